//! The rows of a file, its separator and its header.

use ::csv::{ReaderBuilder, StringRecord};

use super::Remarks;
use crate::JobError;
use crate::error::Place;
use crate::input::spelling::same_name;
use crate::input::text;
use crate::input::tree::excerpt;
use crate::limits::{MAX_BYTES, MAX_ROWS};

/// A comma comes last, since it may also stand within numbers.
const SEPARATORS: [u8; 4] = *b"\t;|,";
/// ASCII's own separator, which no file uses: with it, each row is one cell.
const NO_SEPARATOR: u8 = 0x1f;
/// The rows within which the header must stand, and which show the habits of the whole file.
const OPENING_ROWS: usize = 200;

/// The text of a file of data.
pub(in crate::input) struct File {
    /// Its path is the name of the file.
    pub(in crate::input) place: Place,
    text: String,
}

/// A row with something in it.
pub(super) struct Row {
    /// The line on which it starts, from 1.
    pub(super) number: usize,
    cells: StringRecord,
    /// Whether a quote that is never closed has taken later rows into one of its cells.
    has_open_quote: bool,
}

impl Row {
    /// The cell with no padding, which is empty beyond the end of the row.
    pub(super) fn cell(&self, column: usize) -> &str {
        self.cells.get(column).map_or("", trimmed)
    }

    pub(super) fn cells(&self) -> impl Iterator<Item = &str> + Clone {
        (0..self.cells.len()).map(|column| self.cell(column))
    }

    /// The cells up to the last that is not empty.
    pub(super) fn width(&self) -> usize {
        (0..self.cells.len()).rfind(|&column| !self.cell(column).is_empty()).map_or(0, |at| at + 1)
    }
}

fn trimmed(cell: &str) -> &str {
    cell.trim_matches(|c: char| c.is_whitespace() || matches!(c, '\0' | '\u{feff}'))
}

impl File {
    pub(in crate::input) fn new(place: Place, bytes: &[u8]) -> Result<Self, JobError> {
        if bytes.len() > MAX_BYTES {
            let limit = MAX_BYTES >> 20;
            return Err(place.error(format_args!(" is larger than the limit of {limit} MiB")));
        }
        // The formats of Excel, and gzip.
        if [&b"PK\x03\x04"[..], b"\xd0\xcf\x11\xe0", b"\x1f\x8b"]
            .iter()
            .any(|it| bytes.starts_with(it))
        {
            return Err(place.error(" is a workbook or an archive: save it as CSV"));
        }
        let text = text::decode(bytes);
        if text.lines().nth(MAX_ROWS).is_some() {
            return Err(place.error(format_args!(" has more rows than the limit of {MAX_ROWS}")));
        }
        Ok(Self { place, text })
    }

    fn rows(&self, separator: u8) -> impl Iterator<Item = Row> {
        let mut builder = ReaderBuilder::new();
        builder.has_headers(false).flexible(true).delimiter(separator);
        // From text, and with rows of any length, there can be no error.
        let records = builder.from_reader(self.text.as_bytes()).into_records().flatten();
        let rows = records.filter_map(|cells| {
            let start = cells.position()?;
            let rest = self.text.get(start.byte() as usize..)?;
            let empty_lines = rest.len() - rest.trim_start_matches('\n').len();
            let is_quoted =
                |cell: &str| rest.contains(&format!("\"{}\"", cell.replace('"', "\"\"")));
            let has_open_quote = cells.iter().any(|cell| cell.contains('\n') && !is_quoted(cell));
            Some(Row { number: start.line() as usize + empty_lines, cells, has_open_quote })
        });
        rows.filter(|row| row.width() > 0)
    }

    fn opening(&self, separator: u8) -> Vec<Row> {
        self.rows(separator).take(OPENING_ROWS).collect()
    }

    /// The sheet whose header is the first row with a cell that is this name.
    pub(super) fn with_column(&self, name: &str) -> Result<Sheet<'_>, JobError> {
        let header = |separator| {
            let mut rows = self.rows(separator).take(OPENING_ROWS);
            let header = rows.find(|row| row.cells().any(|cell| same_name(cell, name)))?;
            Some(Sheet::new(self, separator, Some(header)))
        };
        let sheets = SEPARATORS.into_iter().filter_map(header);
        sheets.max_by_key(|sheet| sheet.header.as_ref().map(|row| row.cells.len())).ok_or_else(
            || {
                let first = self.text.lines().find(|line| !line.trim().is_empty());
                let found = first.map_or("it is empty".to_owned(), |line| {
                    format!("its first row is `{}`", excerpt(line))
                });
                self.place.error(format_args!(" has no header with a column \"{name}\": {found}"))
            },
        )
    }

    /// The sheet whose data start at the first row that `is_data`. The row before is its header.
    pub(super) fn with_data(&self, is_data: impl Fn(&Row) -> bool) -> Sheet<'_> {
        let splits_most = |&separator: &u8| {
            let rows = self.opening(separator);
            2 * rows.iter().filter(|row| row.cells.len() > 1).count() >= rows.len()
        };
        let separator = SEPARATORS.into_iter().find(splits_most).unwrap_or(NO_SEPARATOR);
        let header = self.opening(separator).into_iter().take_while(|row| !is_data(row)).last();
        Sheet::new(self, separator, header)
    }
}

/// A file, with its separator and its header.
pub(super) struct Sheet<'a> {
    pub(super) file: &'a File,
    pub(super) separator: u8,
    pub(super) header: Option<Row>,
}

impl<'a> Sheet<'a> {
    fn new(file: &'a File, separator: u8, header: Option<Row>) -> Self {
        // Under a header of one cell, a comma is part of a number.
        let is_one_column = header.as_ref().is_some_and(|header| header.cells.len() == 1);
        let separator = if is_one_column && separator == b',' { NO_SEPARATOR } else { separator };
        Self { file, separator, header }
    }

    fn header_row(&self) -> usize {
        self.header.as_ref().map_or(0, |header| header.number)
    }

    /// The name of a column, or else its number.
    pub(super) fn name(&self, column: usize) -> String {
        let name = self.header.as_ref().map_or("", |header| header.cell(column));
        if name.is_empty() { (column + 1).to_string() } else { name.to_owned() }
    }

    /// The first rows of data.
    pub(super) fn opening(&self) -> Vec<Row> {
        let rows = self.file.rows(self.separator).skip_while(|row| row.number <= self.header_row());
        rows.take(OPENING_ROWS).collect()
    }

    pub(super) fn place(&self, row: usize) -> Place {
        self.file.place.row(row)
    }

    /// Visits each row below the header, once it is known to fit under that.
    pub(super) fn read(
        &self,
        remarks: &mut Remarks,
        mut visit: impl FnMut(Row) -> Result<(), JobError>,
    ) -> Result<(), JobError> {
        let opening = self.opening();
        let Some(model) = self.header.as_ref().or(opening.first()) else { return Ok(()) };
        // Every row may end in a separator that the header lacks.
        let shortest = opening.iter().map(|row| row.cells.len()).min().unwrap_or(0);
        let mut titles = Vec::new();
        for row in self.file.rows(self.separator) {
            if row.has_open_quote {
                let rest = " opens a quote that is not closed, and would take in the rows below";
                return Err(self.place(row.number).error(rest));
            } else if row.number <= self.header_row() {
                titles.push(row.number);
            } else if row.width() > model.cells.len()
                || row.cells.len() > model.cells.len().max(shortest)
            {
                let (cells, most, other) = (row.cells.len(), model.cells.len(), model.number);
                return Err(self.place(row.number).error(format_args!(
                    " has {cells} cells, and row {other} has {most}: a decimal comma, a thousands \
                     separator or a comma in a text splits a cell, unless that is in quotes"
                )));
            } else {
                visit(row)?;
            }
        }
        titles.pop();
        remarks.passed_over_rows(&titles, "as a title above the header");
        Ok(())
    }
}
