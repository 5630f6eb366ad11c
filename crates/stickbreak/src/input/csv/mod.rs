//! Files of data, as spreadsheets and people save them.
//!
//! A [`Sheet`] finds the separator and the header. A column's [`notation`] is what its own cells show
//! of how they write numbers and dates. A file is then read as a table of [`rows`], or as one
//! [`column`]. Whatever is passed over goes into one warning.

mod column;
mod notation;
mod rows;
mod sheet;

pub(super) use self::column::{Wanted, column};
pub(super) use self::rows::rows;
pub(super) use self::sheet::File;
use super::tree::excerpt;

/// More rows or columns than this would bury a warning.
const MOST_NAMED: usize = 30;

/// The parts of a file that were not read, and what else its owner should hear.
#[derive(Default)]
pub(super) struct Remarks(Vec<String>);

impl Remarks {
    pub(super) fn passed_over_columns(&mut self, names: &[&str]) {
        let names = names.iter().map(|name| format!("\"{}\"", excerpt(name)));
        self.0.extend(listed("column", names).map(|list| format!("{list} not used")));
    }

    fn passed_over_rows(&mut self, rows: &[usize], why: &str) {
        let rows = listed("row", rows.iter().map(usize::to_string));
        self.0.extend(rows.map(|list| format!("{list} passed over, {why}")));
    }

    pub(super) fn doubt(&mut self, remark: String) {
        if self.0.len() < MOST_NAMED {
            self.0.push(remark);
        }
    }

    pub(super) fn warning(&self, file: &str) -> Option<String> {
        (!self.0.is_empty()).then(|| format!("{file}: {}", self.0.join("; ")))
    }
}

/// As in `rows 1, 2 are`.
fn listed(what: &str, items: impl ExactSizeIterator<Item = String>) -> Option<String> {
    let count = items.len();
    let named = items.take(MOST_NAMED).collect::<Vec<_>>().join(", ");
    match count {
        0 => None,
        1 => Some(format!("{what} {named} is")),
        2..=MOST_NAMED => Some(format!("{what}s {named} are")),
        _ => Some(format!("{what}s {named} and {} more are", count - MOST_NAMED)),
    }
}

/// Whether a cell labels a row that sums up the others.
fn is_total(cell: &str) -> bool {
    let word = cell.trim_end_matches(':').to_lowercase();
    ["total", "totals", "grand total", "subtotal", "sum", "summe", "gesamt"].contains(&&*word)
}
