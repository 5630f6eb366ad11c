//! Owners of what a problem borrows.

use std::fmt;
use std::sync::Arc;

use stickbreak_increments::Process;
use stickbreak_payoffs::Payoff;

use crate::{EstimateError, Problem};

/// Whatever owns the parts of a [`Problem`], as a [`Setup`] does.
pub trait Scenario: fmt::Debug + Send + Sync {
    /// The problem that these parts make.
    ///
    /// # Errors
    ///
    /// As for [`Problem::new`].
    fn problem(&self) -> Result<Problem<'_>, EstimateError>;
}

/// A process, payoffs and a horizon: the usual [`Scenario`].
#[derive(Clone, Debug)]
pub struct Setup {
    process: Arc<dyn Process>,
    payoffs: Vec<Arc<dyn Payoff>>,
    horizon: f64,
    dates: Option<u64>,
}

impl Setup {
    /// One payoff, watched continuously.
    pub fn new(
        process: impl Process + 'static,
        payoff: impl Payoff + 'static,
        horizon: f64,
    ) -> Self {
        Self { process: Arc::new(process), payoffs: vec![Arc::new(payoff)], horizon, dates: None }
    }

    /// Adds a payoff.
    #[must_use]
    pub fn with_payoff(mut self, payoff: impl Payoff + 'static) -> Self {
        self.payoffs.push(Arc::new(payoff));
        self
    }

    /// Watches the paths as [`Problem::on_dates`] does.
    #[must_use]
    pub fn on_dates(self, count: u64) -> Self {
        Self { dates: Some(count), ..self }
    }
}

impl Scenario for Setup {
    fn problem(&self) -> Result<Problem<'_>, EstimateError> {
        let payoffs: Vec<&dyn Payoff> = self.payoffs.iter().map(|payoff| &**payoff).collect();
        let problem = Problem::new(&*self.process, &payoffs, self.horizon)?;
        match self.dates {
            Some(count) => problem.on_dates(count),
            None => Ok(problem),
        }
    }
}
