//! Gives each case to a method, in batches that share their work.

mod moves;
mod refine;
mod target;
mod threads;

use std::collections::BTreeMap;

use stickbreak_book::Book;
use stickbreak_increments::Complex;

pub(crate) use self::target::Target;
use self::target::usual_aim;
use crate::case::Case;
use crate::method::{Fit, Reason, Stop};
use crate::{METHODS, Solution, SolveError};

/// Cases that are solved together.
struct Batch {
    /// The place in `METHODS`.
    method: usize,
    numbers: Vec<usize>,
}

/// How far one case has got.
#[derive(Default)]
struct Standing {
    /// The place in `METHODS` from which they have not been tried.
    next_method: usize,
    best: Option<Solution>,
    /// That of the first method that refused or failed.
    reason: Option<Reason>,
}

/// The solution of each case. A function has no case. The `book` is theirs, and has the Greeks.
pub(crate) fn solve(
    cases: &[Option<Case<'_>>],
    book: Option<&Book>,
    target: Target,
    threads: usize,
    watcher: &mut dyn FnMut(usize) -> bool,
) -> Vec<Result<Solution, SolveError>> {
    let mut standings: Vec<_> = cases.iter().map(|case| Standing::new(case.as_ref())).collect();
    let stop = Stop::default();
    if !watcher(0) {
        stop.set();
    }
    loop {
        let batches = next_batches(cases, &mut standings);
        if batches.is_empty() || stop.is_set() {
            return standings.into_iter().map(|standing| standing.into_result(&stop)).collect();
        }
        let solve_batch = |Batch { method, numbers }: &Batch| {
            let own: Vec<_> = numbers.iter().filter_map(|&number| cases[number].clone()).collect();
            let book = book.map(|book| book.only(numbers));
            refine::solve(METHODS[*method], own, book, target, &stop)
        };
        let mut done = cases.len() - batches.iter().map(|batch| batch.numbers.len()).sum::<usize>();
        let solved = threads::map(&batches, threads, solve_batch, |finished| {
            done += finished.map_or(0, |batch| batches[batch].numbers.len());
            if !watcher(done) {
                stop.set();
            }
        });
        for (Batch { numbers, .. }, results) in batches.iter().zip(solved) {
            numbers
                .iter()
                .zip(results)
                .for_each(|(&number, result)| standings[number].record(result));
        }
    }
}

/// The open cases' numbers, by their next method and their key in it.
fn next_batches(cases: &[Option<Case<'_>>], standings: &mut [Standing]) -> Vec<Batch> {
    let mut batches: BTreeMap<_, Vec<usize>> = BTreeMap::new();
    for (number, (case, standing)) in cases.iter().zip(standings).enumerate() {
        if let Some(key) = case.as_ref().and_then(|case| standing.advance(case)) {
            batches.entry(key).or_default().push(number);
        }
    }
    batches.into_iter().map(|((method, _), numbers)| Batch { method, numbers }).collect()
}

impl Standing {
    fn new(case: Option<&Case<'_>>) -> Self {
        let reason = match case {
            None => "a function of the path has no transform",
            Some(case)
                if !case.stretches().all(|stretch| stretch.process.characteristics().is_some()) =>
            {
                "the model does not state its exponent"
            }
            Some(_) => return Self::default(),
        };
        Self { next_method: METHODS.len(), best: None, reason: Some(reason.to_owned()) }
    }

    /// The next method that takes the case, with the case's key, unless it is done.
    fn advance(&mut self, case: &Case<'_>) -> Option<(usize, Vec<u64>)> {
        if self.best.as_ref().is_some_and(|best| best.converged) {
            return None;
        }
        let is_fine =
            self.best.as_ref().is_some_and(|best| best.error <= usual_aim(case, best.value));
        // Only the first method does without time.
        let methods = if case.expiry == 0.0 { &METHODS[..1] } else { METHODS };
        while let Some(method) = methods.get(self.next_method) {
            self.next_method += 1;
            if is_fine && !method.follows_rare_values() {
                continue;
            }
            match method.fit(case) {
                Fit::Batch(key) => return Some((self.next_method - 1, key)),
                Fit::Refused(reason) => drop(self.reason.get_or_insert(reason)),
                Fit::Other => {}
            }
        }
        let has_exponent = |stretch: crate::case::Stretch<'_>| {
            stretch.law().complex_exponent(Complex::I).is_some()
        };
        if self.reason.is_none() && !case.stretches().all(has_exponent) {
            self.reason = Some("the model does not state its exponent at complex arguments".into());
        }
        None
    }

    fn record(&mut self, result: Result<Solution, Reason>) {
        match result {
            Ok(found) if self.best.as_ref().is_none_or(|best| found.error < best.error) => {
                self.best = Some(found);
            }
            Ok(_) => {}
            Err(reason) => drop(self.reason.get_or_insert(reason)),
        }
    }

    fn into_result(self, stop: &Stop) -> Result<Solution, SolveError> {
        const UNKNOWN: &str =
            "no transform is known for this payoff with this model and monitoring";
        match self.best {
            Some(best) if best.converged || !stop.is_set() => Ok(best),
            _ if stop.is_set() => Err(SolveError::Interrupted),
            _ => Err(SolveError::Unsupported(self.reason.unwrap_or_else(|| UNKNOWN.to_owned()))),
        }
    }
}
