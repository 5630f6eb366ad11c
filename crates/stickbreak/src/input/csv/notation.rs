//! How a column writes its numbers and dates. A cell with two readings takes the one that the other
//! cells of its column show, and is refused if they show none or both.

use super::sheet::Sheet;
use crate::input::spelling::is_in_thousands;
use crate::input::{dates, text};

/// What the cells of a column show, from those that have only one reading.
#[derive(Clone, Copy, Default)]
pub(super) struct Notation {
    decimal_point: bool,
    decimal_comma: bool,
    thousands_comma: bool,
    day_first: bool,
    month_first: bool,
    /// Whether the file as a whole may come from where 1.250 is a whole number.
    is_continental: bool,
}

impl Notation {
    /// Before any cell of the column is seen.
    pub(super) fn of(sheet: &Sheet<'_>) -> Self {
        let mut all = Self::default();
        sheet.opening().iter().flat_map(|row| row.cells()).for_each(|cell| all.learn(cell));
        let is_continental = match sheet.separator {
            b',' => false,
            b';' => all.decimal_comma || !all.decimal_point,
            _ => all.decimal_comma,
        };
        Self { is_continental, ..Self::default() }
    }

    pub(super) fn learn(&mut self, cell: &str) {
        let cell = plain(cell);
        match numbers(&cell) {
            [Some(_), None] => {
                self.decimal_point |= cell.contains('.');
                self.thousands_comma |= cell.contains(',');
            }
            [None, Some(_)] => self.decimal_comma = true,
            [Some(_), Some(_)] => {}
            [None, None] => {
                let [day_first, month_first] = dates::readings(&cell).map(|date| date.is_some());
                self.day_first |= day_first && !month_first;
                self.month_first |= month_first && !day_first;
            }
        }
    }

    /// The cell as a job would spell it, or else the words that follow "it must be".
    pub(super) fn read(&self, cell: &str) -> Result<String, String> {
        let cell = plain(cell);
        match numbers(&cell) {
            [Some(point), Some(comma)] if point != comma => {
                let has_point = if cell.contains(',') {
                    self.thousands_comma
                } else {
                    self.decimal_point || !(self.decimal_comma || self.is_continental)
                };
                let cause = "a decimal comma or a thousands separator";
                choose([(has_point, point), (self.decimal_comma, comma)], cause)
            }
            [Some(number), _] | [_, Some(number)] => Ok(number),
            [None, None] => match dates::readings(&cell).map(|date| Some(date?.to_string())) {
                [Some(day), Some(month)] if day != month => {
                    let cause = "the order of day and month";
                    choose([(self.day_first, day), (self.month_first, month)], cause)
                }
                [Some(date), _] | [_, Some(date)] => Ok(date),
                [None, None] => Ok(cell),
            },
        }
    }
}

fn choose(readings: [(bool, String); 2], cause: &str) -> Result<String, String> {
    match readings {
        [(true, reading), (false, _)] | [(false, _), (true, reading)] => Ok(reading),
        [(_, one), (_, other)] => Err(format!(
            "written as {one} or as {other}, since {cause} makes it ambiguous, and the rest of \
             the column does not settle that"
        )),
    }
}

fn plain(cell: &str) -> String {
    cell.chars().filter_map(text::plain).collect()
}

pub(super) fn is_number(cell: &str) -> bool {
    numbers(&plain(cell)) != [None, None]
}

pub(super) fn is_date(cell: &str) -> bool {
    dates::readings(&plain(cell)) != [None, None]
}

/// The number if its decimals follow a point, and the number if they follow a comma.
fn numbers(cell: &str) -> [Option<String>; 2] {
    let in_brackets = cell.strip_prefix('(').and_then(|rest| rest.strip_suffix(')'));
    let (sign, size) = match in_brackets.or(cell.strip_suffix('-')).or(cell.strip_prefix('-')) {
        Some(size) => ("-", size),
        None => ("", cell.strip_prefix('+').unwrap_or(cell)),
    };
    [('.', ','), (',', '.')].map(|(point, other)| {
        let (whole, decimals) = size.split_at(size.find([point, 'e', 'E']).unwrap_or(size.len()));
        let marks = [other, ' ', '\''];
        let is_whole = whole.bytes().all(|byte| byte.is_ascii_digit())
            || marks.into_iter().any(|mark| is_in_thousands(whole, mark));
        let number =
            || [sign, &whole.replace(marks, ""), &decimals.replacen(point, ".", 1)].concat();
        is_whole.then(number).filter(|number| number.parse::<f64>().is_ok())
    })
}
