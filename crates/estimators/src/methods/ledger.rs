//! Which payoffs are done. Their results are final, and later paths are not evaluated for them.

use std::collections::BTreeMap;

use super::Run;
use super::conclusion::Conclusion;
use super::standing::Standing;
use crate::execution::{Series, Session};
use crate::per_payoff::PayoffId;
use crate::planning::Design;

pub(super) struct Ledger {
    /// Sorted.
    open: Vec<PayoffId>,
    closed: BTreeMap<PayoffId, Conclusion>,
}

impl Ledger {
    pub(super) fn new(session: &Session<'_>) -> Self {
        Self { open: session.group.simulated.ids().collect(), closed: BTreeMap::new() }
    }

    pub(super) fn open(&self) -> &[PayoffId] {
        &self.open
    }

    /// Concludes the payoffs that `is_final` picks, takes them out of the series, and returns the
    /// other payoffs' standings.
    pub(super) fn close(
        &mut self,
        session: &Session<'_>,
        design: &Design<'_>,
        series: &mut [Series],
        standings: Vec<Standing>,
        is_final: impl Fn(&Standing) -> bool,
    ) -> Vec<Standing> {
        let (closing, open): (Vec<_>, Vec<_>) = standings.into_iter().partition(is_final);
        for standing in &closing {
            self.closed.insert(standing.payoff, Conclusion::new(session, design, standing));
        }
        if !closing.is_empty() {
            self.open = open.iter().map(|standing| standing.payoff).collect();
            series.iter_mut().for_each(|series| series.keep_only(&self.open));
        }
        open
    }

    /// The result, once no payoff is open.
    pub(super) fn into_run(self, series: Vec<Series>) -> Run {
        Run { series, conclusions: self.closed.into_values().collect() }
    }
}
