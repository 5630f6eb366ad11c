//! The settings of a solution, and its entry points.

use std::num::NonZero;

use stickbreak_book::{Book, BookError, Monitoring};
use stickbreak_increments::{Allowed, Process};
use stickbreak_payoffs::Payoff;

use crate::case::{Case, Stretch};
use crate::driver::{self, Target};
use crate::overnight::with_change;
use crate::{Solution, SolveError};

/// As many as an estimator may have.
const THREADS: Allowed = Allowed::between(1.0, 1024.0);

/// A target for the error. Settings are checked when the solver runs.
///
/// The result has the same bits on any number of threads and at any SIMD level.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Solver {
    target: Target,
    threads: Option<usize>,
}

impl Solver {
    /// Aims at about seven digits of each payoff's usual size. A value has converged if its error is
    /// at most a thousandth of itself.
    pub fn new() -> Self {
        Self::default()
    }

    /// Aims at this error instead, which may be quicker. If there is a
    /// [relative one](Self::relative_error) too, either will do.
    #[must_use]
    pub fn error(mut self, error: f64) -> Self {
        self.target.error = Some(error);
        self
    }

    /// Aims at an error of this share of the value instead.
    #[must_use]
    pub fn relative_error(mut self, share: f64) -> Self {
        self.target.relative_error = Some(share);
        self
    }

    /// Solves a book on this many threads. The default is one for each core.
    #[must_use]
    pub fn threads(self, threads: usize) -> Self {
        Self { threads: Some(threads), ..self }
    }

    /// The value of one payoff under continuous monitoring. For dates, periods and Greeks, see
    /// [`run`](Self::run).
    ///
    /// # Errors
    ///
    /// If a number is out of range, or no transform can do it. A missed target is not an error: see
    /// [`Solution::converged`].
    pub fn solve(
        &self,
        process: &dyn Process,
        payoff: &dyn Payoff,
        horizon: f64,
    ) -> Result<Solution, SolveError> {
        self.check()?;
        if horizon != f64::INFINITY {
            Allowed::TIME.check("horizon", horizon)?;
        }
        let terms = payoff.terms();
        let rate =
            terms.as_ref().and_then(|terms| terms.market()).map_or(0.0, |market| market.rate());
        let whole =
            [Stretch { from: 0.0, until: horizon, process, driftless: process, drift: 0.0, rate }];
        let case = terms.map(|terms| Case::new(&whole, horizon, Monitoring::Continuous, terms));
        driver::solve(&[case.transpose()?], None, self.target, 1, &mut |_| true).remove(0)
    }

    /// The value and the Greeks of each request, or why no transform can do it. Requests share their
    /// work where they can.
    ///
    /// # Errors
    ///
    /// If a setting is out of range, or the book does not [fit together](Book::check).
    pub fn run(&self, book: &Book) -> Result<Vec<Result<Solution, SolveError>>, BookError> {
        self.run_watched(book, |_| true)
    }

    /// The same, while `watcher` hears several times a second how many requests are done. After
    /// `false` the run ends soon, and the others are [`SolveError::Interrupted`].
    ///
    /// # Errors
    ///
    /// As for [`run`](Self::run).
    pub fn run_watched(
        &self,
        book: &Book,
        mut watcher: impl FnMut(usize) -> bool,
    ) -> Result<Vec<Result<Solution, SolveError>>, BookError> {
        self.check()?;
        book.check()?;
        let Some(next_day) = book.overnight()? else { return self.solve_book(book, &mut watcher) };
        let today = self.solve_book(book, &mut |done| watcher(done / 2))?;
        // What has no transform today needs none for the next day.
        let solved: Vec<_> = (0..today.len()).filter(|&number| today[number].is_ok()).collect();
        let before = 2 * today.len() - solved.len();
        let later =
            self.solve_book(&next_day.only(&solved), &mut |done| watcher((before + done) / 2))?;
        let mut all = today;
        for (number, later) in solved.into_iter().zip(later) {
            all[number] = with_change(all[number].clone(), later);
        }
        Ok(all)
    }

    fn solve_book(
        &self,
        book: &Book,
        watcher: &mut dyn FnMut(usize) -> bool,
    ) -> Result<Vec<Result<Solution, SolveError>>, BookError> {
        let stretches = Stretch::all_of(book.structure())?;
        let cases = Case::all_of(book, &stretches)?;
        let cores = || std::thread::available_parallelism().map_or(1, NonZero::get);
        let threads = self.threads.unwrap_or_else(cores);
        Ok(driver::solve(&cases, Some(book), self.target, threads, watcher))
    }

    fn check(&self) -> Result<(), BookError> {
        for (name, error) in
            [("rmse", self.target.error), ("relative_rmse", self.target.relative_error)]
        {
            error.map(|error| Allowed::POSITIVE.check(name, error)).transpose()?;
        }
        THREADS.check("threads", self.threads.unwrap_or(1) as f64)?;
        Ok(())
    }
}
