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
    /// other payoffs' standings. A difference ends with the payoff that it follows.
    pub(super) fn close(
        &mut self,
        session: &Session<'_>,
        design: &Design<'_>,
        series: &mut [Series],
        standings: Vec<Standing>,
        is_final: impl Fn(&Standing) -> bool,
    ) -> Vec<Standing> {
        let difference_of = |payoff| session.group.simulated[payoff].difference.as_ref();
        let is_payoff = |standing: &Standing| difference_of(standing.payoff).is_none();
        let staying =
            standings.iter().filter(|standing| is_payoff(standing) && !is_final(standing));
        let staying: Vec<_> = staying.map(|standing| standing.payoff).collect();
        let closes = |standing: &Standing| {
            let leader =
                difference_of(standing.payoff).map_or(Some(standing.payoff), |of| of.leader);
            leader.map_or(staying.is_empty(), |leader| staying.binary_search(&leader).is_err())
        };
        let (closing, mut open): (Vec<_>, Vec<_>) = standings.into_iter().partition(closes);
        for standing in &closing {
            self.closed.insert(standing.payoff, Conclusion::new(session, design, standing));
        }
        if !closing.is_empty() {
            self.open = open.iter().map(|standing| standing.payoff).collect();
            series.iter_mut().for_each(|series| series.keep_only(&self.open));
        }
        open.retain(is_payoff);
        open
    }

    /// The result, once no payoff is open.
    pub(super) fn into_run(self, series: Vec<Series>) -> Run {
        Run { series, conclusions: self.closed.into_values().collect() }
    }
}
