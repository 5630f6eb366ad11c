//! Keys whose value may be a file of CSV: its path, or a table with `file` or `csv`.

use std::collections::BTreeMap;
use std::io::Read;

use super::{Fault, Table};
use crate::JobError;
use crate::error::Place;
use crate::input::csv::{self, File, Remarks, Wanted};
use crate::input::spelling::same_name;
use crate::input::suggestions::meant;
use crate::input::tree::{Content, Node, excerpt, too_many};
use crate::limits::{MAX_BYTES, MAX_VALUES};

/// What a job says of a file.
enum Source<'a> {
    Path(&'a str),
    /// The text itself, as Python gives a data frame.
    Text(&'a str),
}

/// Whether a text has more than the digits and marks of numbers and dates, mistyped ones too.
fn is_path(node: &Node) -> bool {
    let is_of_number =
        |c: char| c.is_ascii_digit() || c.is_whitespace() || ".,;:+-/_%'".contains(c);
    let text = node.text().unwrap_or_default();
    let is_value = text.parse::<f64>().is_ok() || crate::input::dates::iso(&text).is_some();
    matches!(node.content, Content::Quoted(_)) && !is_value && !text.chars().all(is_of_number)
}

impl<'a> Table<'a> {
    /// The file under `key` and the name of its column, if the value is a file.
    fn file(&mut self, key: &'static str) -> Result<Option<(File, Option<&'a str>)>, JobError> {
        let Some(node) = self.take(key) else { return Ok(None) };
        let place = self.places.find(key).cloned().unwrap_or_default();
        let text = |key| node.entries().find(|(name, _)| same_name(name, key))?.1.typed_text();
        let source = match (text("file"), text("csv")) {
            (Some(path), _) => Source::Path(path),
            (None, Some(text)) => Source::Text(text),
            _ if is_path(node) => Source::Path(node.typed_text().unwrap_or_default()),
            _ => return Ok(None),
        };
        if node.typed_text().is_none() {
            let own_key = if matches!(source, Source::Path(_)) { "file" } else { "csv" };
            Table::read(node, place.clone(), |t| Ok([own_key, "column"].map(|key| t.allow(key))))?;
        }
        let file = match source {
            Source::Text(text) => File::new(place, text.as_bytes()),
            Source::Path(path) => {
                let shown = path.replace(char::is_control, " ");
                let refuse =
                    |why: String| place.error(format_args!(" names the file {shown}, {why}"));
                let no_way = "and this program reads none: put the data in the job itself";
                let files = self.context.and_then(|context| context.files);
                let files = files.ok_or_else(|| refuse(no_way.to_owned()))?;
                // One byte past the limit is enough for a refusal, even of a stream with no end.
                let (mut bytes, most) = (Vec::new(), MAX_BYTES as u64 + 1);
                let read =
                    files.open(path).and_then(|file| file.take(most).read_to_end(&mut bytes));
                read.map_err(|error| refuse(format!("which cannot be read: {error}")))?;
                File::new(Place::default().key(&shown, place.line), &bytes)
            }
        };
        Ok(Some((file?, text("column"))))
    }

    /// Counts the values of a file against the limit, and keeps its warning.
    fn close(&self, file: &File, values: usize, remarks: &Remarks) -> Result<(), JobError> {
        let Some(context) = self.context else { return Ok(()) };
        let mut warnings = context.warnings.borrow_mut();
        let warning = remarks.warning(&file.place.path).filter(|new| !warnings.contains(new));
        warnings.extend(warning);
        context.values.update(|sum| sum + values);
        if context.values.get() > MAX_VALUES {
            return Err(Place::default().error(too_many()));
        }
        Ok(())
    }

    /// What `parse` makes of each item of a list, of one value alone, or of each cell of a column.
    pub(super) fn items<T>(
        &mut self,
        key: &'static str,
        wanted: Wanted,
        parse: impl Fn(&str) -> Result<T, String>,
    ) -> Result<Vec<T>, JobError> {
        if let Some((file, column)) = self.file(key)? {
            let (items, remarks) = csv::column(&file, column, wanted, parse)?;
            return self.close(&file, items.len(), &remarks).map(|()| items);
        }
        let nodes = self.take(key).map_or(&[][..], Node::as_list);
        let list = self.places.find(key).cloned().unwrap_or_default();
        let read = |(index, node): (usize, &Node)| {
            node.reading().and_then(|text| parse(&text)).map_err(|allowed| {
                let rest = format!(" = {node} is not allowed: it must be {allowed}");
                list.item(index, node.line()).error(rest)
            })
        };
        nodes.iter().enumerate().map(read).collect()
    }

    /// As [`grids`](Self::grids), or else the rows of a file whose header has the key `anchor`.
    pub(crate) fn rows<T>(
        &mut self,
        key: &'static str,
        anchor: &str,
        most: usize,
        listable: &[&str],
        mut build: impl FnMut(&mut Table<'_>) -> Result<T, Fault>,
    ) -> Result<Vec<T>, JobError> {
        let file = match self.file(key)? {
            None => return self.grids(key, most, listable, build),
            Some((file, None)) => file,
            Some(_) => return Err(self.error(key, ".column is not allowed: every column is read")),
        };
        let (rows, mut remarks) = csv::rows(&file, anchor, most)?;
        let mut columns = Columns::default();
        let tables = rows.iter().map(|(node, place)| (node, place.clone()));
        let built = self.expand(key, tables, most, listable, |t| {
            let built = build(t);
            if std::mem::take(&mut t.knows_keys) {
                columns.note(t);
            }
            built
        })?;
        remarks.passed_over_columns(&columns.unused()?);
        for (name, column) in columns.0.iter().filter(|(_, column)| !column.is_read) {
            if let Some(key) = column.meant {
                remarks.doubt(format!("if \"{}\" is the {key}, call it so", excerpt(name)));
            }
        }
        self.close(&file, rows.iter().map(|(node, _)| node.size()).sum(), &remarks).map(|()| built)
    }
}

/// Tells the user's own columns, which no row reads, from a key in a row that does not have it.
#[derive(Default)]
struct Columns(BTreeMap<String, Column>);

#[derive(Default)]
struct Column {
    is_read: bool,
    /// Of the first row that has a value here and does not read it.
    stray: Option<JobError>,
    /// A key that this row lacks, and that the column may be meant for.
    meant: Option<&'static str>,
}

impl Columns {
    fn note(&mut self, row: &Table<'_>) {
        for (name, node) in row.entries {
            let column = self.0.entry(name.clone()).or_default();
            if row.knows(name) {
                column.is_read = true;
            } else if column.stray.is_none() {
                let keys: Vec<_> = row.places.keys.iter().map(|(key, _)| *key).collect();
                let rest = format!(
                    " = {node} must be empty: the keys of this row are {}",
                    keys.join(", ")
                );
                column.stray = Some(row.error(name, rest));
                column.meant = meant(name, &keys).filter(|key| !row.has(key));
            }
        }
    }

    fn unused(&self) -> Result<Vec<&str>, JobError> {
        let mut unused = Vec::new();
        for (name, column) in &self.0 {
            match &column.stray {
                Some(error) if column.is_read => return Err(error.clone()),
                Some(_) => unused.push(name.as_str()),
                None => {}
            }
        }
        Ok(unused)
    }
}
