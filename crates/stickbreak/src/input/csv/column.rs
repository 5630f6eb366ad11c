//! One column of a file, such as claims or holidays.

use super::notation::{Notation, is_date, is_number};
use super::sheet::{File, Row, Sheet};
use super::{Remarks, is_total};
use crate::JobError;
use crate::input::spelling::same_name;
use crate::input::tree::excerpt;

/// What spreadsheets and programs write for no value. At the top of a column, these are no header.
const NO_VALUES: [&str; 7] = ["na", "n/a", "#n/a", "nan", "null", "none", "inf"];
const NAMING: &str = "as in { file = \"data.csv\", column = \"loss\" }";
/// A total may differ by this share from the sum of its rows, which are rounded.
const ROUNDING: f64 = 1e-4;

/// What a column holds.
#[derive(Clone, Copy, PartialEq)]
pub(in crate::input) enum Wanted {
    Numbers,
    Dates,
}

impl Wanted {
    fn fits(self, cell: &str) -> bool {
        if self == Self::Numbers { is_number(cell) } else { is_date(cell) }
    }
}

/// What `parse` makes of each cell in the column of this name, or else in the only one that holds
/// what is wanted. The error of `parse` is the words that follow "it must be".
pub(in crate::input) fn column<T>(
    file: &File,
    name: Option<&str>,
    wanted: Wanted,
    parse: impl Fn(&str) -> Result<T, String>,
) -> Result<(Vec<T>, Remarks), JobError> {
    let mut remarks = Remarks::default();
    let (sheet, chosen) = match name {
        Some(name) => {
            let sheet = file.with_column(name)?;
            let chosen = named(&sheet, name)?;
            (sheet, chosen)
        }
        None => only(file, wanted, &mut remarks)?,
    };

    let (mut cells, mut notation) = (Vec::new(), Notation::of(&sheet));
    let (mut empty, mut labelled) = (Vec::new(), Vec::new());
    sheet.read(&mut remarks, |row| {
        let cell = row.cell(chosen);
        if cell.is_empty() {
            empty.push(row.number);
        } else {
            labelled.extend(row.cells().any(is_total).then_some(row.number));
            notation.learn(cell);
            cells.push((row.number, cell.to_owned()));
        }
        Ok(())
    })?;
    if cells.is_empty() {
        let name = excerpt(&sheet.name(chosen));
        return Err(file.place.error(format_args!(" has nothing in the column \"{name}\"")));
    }
    remarks.passed_over_rows(&empty, "with nothing in the column");

    let (mut values, mut totals, mut sum) = (Vec::new(), Vec::new(), 0.0);
    for (row, cell) in &cells {
        let refuse = |allowed| {
            let rest = format!(" = \"{}\" is not allowed: it must be {allowed}", excerpt(cell));
            sheet.place(*row).key(&excerpt(&sheet.name(chosen)), None).error(rest)
        };
        let text = notation.read(cell).map_err(refuse)?;
        let number = text.parse().unwrap_or(f64::NAN);
        let is_sum = values.len() > 1 && (number - sum).abs() <= ROUNDING * sum.abs();
        let is_labelled = labelled.binary_search(row).is_ok();
        if is_labelled && is_sum {
            totals.push(*row);
            continue;
        }
        let is_last = cells.last().is_some_and(|(last, _)| last == row);
        if is_labelled || (is_sum && is_last && values.len() > 2) {
            remarks.doubt(format!("row {row} is read with the others, but looks like a total"));
        }
        values.push(parse(&text).map_err(refuse)?);
        sum += number;
    }
    remarks.passed_over_rows(&totals, "as a total");
    Ok((values, remarks))
}

fn named(sheet: &Sheet<'_>, name: &str) -> Result<usize, JobError> {
    let cells = sheet.header.iter().flat_map(Row::cells).enumerate();
    match cells.filter(|(_, cell)| same_name(cell, name)).collect::<Vec<_>>()[..] {
        [(column, _)] => Ok(column),
        _ => Err(sheet.file.place.error(format_args!(" has several columns \"{name}\""))),
    }
}

/// The sheet, and its only column that holds what is wanted.
fn only<'a>(
    file: &'a File,
    wanted: Wanted,
    remarks: &mut Remarks,
) -> Result<(Sheet<'a>, usize), JobError> {
    let sheet = file.with_data(|row| {
        // As in "Exported:, 2027-01-06".
        let is_detail = row.cell(0).ends_with(':') || row.cell(0).starts_with("# ");
        // A mistyped value is no header either.
        let is_digits =
            |cell: &str| cell.contains(char::is_numeric) && !cell.contains(char::is_alphabetic);
        let is_value = |cell: &str| is_digits(cell) || is_number(cell) || is_date(cell);
        let is_no_value = NO_VALUES.contains(&&*row.cell(0).to_lowercase()) && row.width() == 1;
        is_no_value || (!is_detail && row.cells().any(is_value))
    });
    let rows = sheet.opening();
    let width = rows.iter().map(Row::width).max().unwrap_or(0);
    let (fitting, others): (Vec<_>, Vec<_>) = (0..width)
        .filter(|&column| rows.iter().any(|row| !row.cell(column).is_empty()))
        .partition(|&column| width == 1 || rows.iter().any(|row| wanted.fits(row.cell(column))));
    let names = |columns: &[usize]| Vec::from_iter(columns.iter().map(|&at| sheet.name(at)));
    let what = if wanted == Wanted::Numbers { "numbers" } else { "dates" };
    let chosen = match fitting[..] {
        [chosen] => chosen,
        [] => {
            let such = if wanted == Wanted::Numbers { "1250.5" } else { "2027-04-16" };
            return Err(file.place.error(format_args!(" has no column of {what} such as {such}")));
        }
        _ if sheet.header.is_none() && sheet.separator == b',' => {
            return Err(file.place.error(format_args!(
                " has several {what} in a row, and no header. If its commas are decimal commas, put \
                 a name above the column; if not, give each value a row of its own"
            )));
        }
        _ => {
            return Err(file.place.error(format_args!(
                " has {what} in the columns {}: choose one, {NAMING}",
                excerpt(&names(&fitting).join(", "))
            )));
        }
    };
    remarks.passed_over_columns(&Vec::from_iter(names(&others).iter().map(String::as_str)));
    if let Some(header) = &sheet.header {
        let (row, name) = (header.number, excerpt(header.cell(chosen)));
        match (name.contains(char::is_numeric), row > 1) {
            (false, false) => {}
            (true, true) => {
                return Err(sheet.place(row).error(format_args!(
                    " has \"{name}\", which may be a header or a mistyped value: mend it, or name \
                     the column, {NAMING}"
                )));
            }
            _ => remarks.doubt(format!("\"{name}\" in row {row} is taken for the header")),
        }
    }
    Ok((sheet, chosen))
}
