//! The change of each value until the next business day.

use stickbreak_book::Book;

use crate::{Derivative, Solution, SolveError};

type Solved = Result<Solution, SolveError>;

/// Today's solution, with its change to the `later` one among its sensitivities.
pub(crate) fn with_change(today: Solved, later: Solved) -> Solved {
    let (mut today, mut later) = (today?, later?);
    later.warnings.retain(|warning| !today.warnings.contains(warning));
    let change = Derivative {
        value: later.value - today.value,
        error: later.error + today.error,
        warnings: later
            .warnings
            .iter()
            .map(|warning| format!("on the next day, {warning}"))
            .collect(),
    };
    today.sensitivities.insert(Book::OVERNIGHT.to_owned(), change);
    Ok(today)
}
