//! What the differences take over from the run of the values.

use std::collections::BTreeMap;
use std::f64::consts::SQRT_2;
use std::ops::Range;

use super::super::Run;
use crate::execution::{Adjustment, Quantity, Series, Session, Stop, Term};
use crate::paths::{Sampling, Smoothing};
use crate::per_payoff::{PayoffId, PerPayoff};
use crate::planning::{BIAS_SHARE, DEEPEST, Design, Levels, first_paths, known_onset, replicates};
use crate::rare::has_jump;
use crate::sensitivities::{Difference, RUNGS, Source};
use crate::{EstimateError, Technique};

/// A certain value says nothing of what its differences need. They get these paths, unless paths
/// are fixed, and so many sticks that no bias is left.
const PATHS_IF_CERTAIN: u64 = 1 << 16;
const STICKS_IF_CERTAIN: u32 = 40;

/// How the values were run.
#[derive(Clone, Copy)]
pub(in crate::methods) struct Values<'a> {
    pub(in crate::methods) design: &'a Design<'a>,
    pub(in crate::methods) run: &'a Run,
}

pub(super) struct Plan<'a> {
    design: Option<&'a Design<'a>>,
    sampling: Sampling,
    /// The values' own depth.
    pub(super) pilot: Quantity,
    /// For each difference, as many as take the work that its payoff took.
    pub(super) paths: PerPayoff<f64>,
    first_paths: u64,
    /// Whether a path can jump from one value to another between the copies.
    pub(super) has_flips: PerPayoff<bool>,
}

impl<'a> Plan<'a> {
    pub(super) fn new(session: &Session<'_>, values: Option<Values<'a>>) -> Self {
        let (differences, settings) = (&session.group.derivatives.simulated, session.settings);
        let (design, copies) = (values.map(|it| it.design), session.group.paths_of_differences());
        let mut sampling = design.map_or(Sampling::PLAIN, |design| design.workload.sampling);
        if sampling.smoothing == Smoothing::Tables && copies.iter().any(|it| it.laws().is_none()) {
            sampling.smoothing = Smoothing::None;
        }

        let ends = copies.iter().map(|paths| Some(paths.end_of_sticks()?.depth));
        let end = ends.reduce(|a, b| Some(a?.max(b?))).flatten();
        let for_all = design.filter(|_| differences.values().all(|it| it.payoff.is_some()));
        let sticks = match for_all {
            Some(design) => design.depth().unwrap_or(design.workload.sticks_for_bias(BIAS_SHARE)),
            None => STICKS_IF_CERTAIN + known_onset(session),
        };
        let has_bridge = for_all.is_some_and(|design| design.levels == Levels::Bridge)
            && copies.iter().all(|paths| paths.have_exact_bridge());
        let pilot = if has_bridge {
            Quantity::Bridge
        } else {
            Quantity::Level(settings.sticks.or(end).unwrap_or(sticks))
        };

        let series = values.map_or(&[][..], |values| &values.run.series);
        let work = |paths: u64, quantity| paths as f64 * session.costs.path_work(quantity);
        let spent: f64 = series.iter().map(|it| work(it.paths(), it.term.quantity)).sum();
        let drawn = series.first().map(Series::paths);
        let share = drawn.map_or(1.0, |paths| (spent / work(paths, pilot)).min(1.0));
        let if_certain = drawn.or(settings.target.paths()).unwrap_or(PATHS_IF_CERTAIN);
        let if_certain = if_certain.min(session.budget.max_increments).max(2);
        let paths = differences.map(|_, difference| match values.zip(difference.payoff) {
            Some((values, payoff)) => share * values.run.conclusions[payoff].paths,
            None => if_certain as f64,
        });
        let never_jumps = session.group.paths.have_exact_bridge();
        let has_flips = differences.map(|_, difference| {
            let of_payoff = design.zip(difference.payoff);
            let used = of_payoff.map_or(Vec::new(), |(design, id)| design.techniques(id, None));
            let is_smoothed =
                sampling.smoothing != Smoothing::None && used.contains(&Technique::Smoothing);
            // A second difference rests on the few paths that end near a strike. Only if paths do
            // not jump do those on each side of it vouch for them.
            let minds_strikes = difference.is_second && !never_jumps;
            let leg = difference.typical_leg().map(|leg| session.group.source(leg));
            !is_smoothed
                && leg.is_some_and(|leg| {
                    has_jump(leg) || (minds_strikes && !leg.profile.position_breaks.is_empty())
                })
        });
        let first_paths = first_paths(sampling).min(if_certain);
        Self { design, sampling, pilot, paths, first_paths, has_flips }
    }

    /// As many as take the effort of each difference's own paths, though the pilot has every rung.
    pub(super) fn pilot_paths(&self, session: &Session<'_>) -> PerPayoff<f64> {
        let (group, costs) = (session.group, &session.costs);
        let payoffs = group.simulated.ids().count();
        let on_own_paths = |rungs: usize| {
            costs.of_payoffs(self.pilot, self.sampling, (2 * rungs + 1) * payoffs).effort
        };
        group.derivatives.simulated.map(|id, difference| match difference.typical_leg() {
            Some(Source { paths: None, .. }) => {
                self.paths[id] * on_own_paths(1) / on_own_paths(RUNGS)
            }
            _ => self.paths[id] / RUNGS as f64,
        })
    }

    /// What rounding and tables may do to a rung. Nothing says that its legs' errors cancel.
    pub(super) fn error_of_evaluation(&self, difference: &Difference<'_>, rung: usize) -> f64 {
        let (rung, of_payoff) = (&difference.rungs[rung], self.design.zip(difference.payoff));
        let of_tables = of_payoff.map_or(0.0, |(design, payoff)| design.table_bias(payoff));
        rung.rounding + rung.total_weight() * of_tables
    }

    /// A value's bias bends no more sharply than the value, so the longest step bounds its effect
    /// on every rung.
    pub(super) fn stick_bias(&self, difference: &Difference<'_>, quantity: Quantity) -> f64 {
        let (Some((design, payoff)), Quantity::Level(sticks)) =
            (self.design.zip(difference.payoff), quantity)
        else {
            return 0.0;
        };
        difference.rungs[0].total_weight() * design.finding(payoff).bias(sticks)
    }

    /// The pilot's depth, or more until that bias is small beside each difference's noise.
    pub(super) fn deep_enough(&self, session: &Session<'_>, noises: &PerPayoff<f64>) -> Quantity {
        let mut quantity = self.pilot;
        for (payoff, difference) in session.group.derivatives.simulated.iter() {
            while session.settings.sticks.is_none()
                && quantity.sticks() < DEEPEST
                && self.stick_bias(difference, quantity) > BIAS_SHARE * noises[payoff]
            {
                quantity = Quantity::Level(quantity.sticks() + 1);
            }
        }
        quantity
    }

    pub(super) fn term(&self, quantity: Quantity, rungs: PerPayoff<Range<usize>>) -> Term {
        let mut term = Term::new(quantity, self.sampling, rungs.ids());
        for (request, rungs) in term.requests.iter_mut().zip(rungs) {
            request.adjustment = Some(Adjustment::Rungs(rungs));
        }
        term
    }

    /// Doubles a term's paths, and concludes each difference once it has about those `wanted`.
    pub(super) fn draw<T>(
        &self,
        session: &mut Session<'_>,
        term: Term,
        wanted: &PerPayoff<f64>,
        conclude: impl Fn(&Session<'_>, &Series, PayoffId) -> T,
    ) -> Result<PerPayoff<T>, EstimateError> {
        let (mut open, mut closed) = (Vec::from_iter(term.payoffs()), BTreeMap::new());
        let mut series = [session.series(term, replicates(self.sampling))];
        session.begin(&mut series, &[self.first_paths])?;
        loop {
            let (paths, is_stopped) = (series[0].paths(), session.stop == Some(Stop::Interrupted));
            let is_done = |id: &mut _| is_stopped || SQRT_2 * paths as f64 >= wanted[*id];
            for payoff in open.extract_if(.., is_done) {
                closed.insert(payoff, conclude(session, &series[0], payoff));
            }
            if open.is_empty() {
                return Ok(closed.into_values().collect());
            }
            series[0].keep_only(&open);
            session.draw(&mut series, &[2 * paths])?;
        }
    }
}
