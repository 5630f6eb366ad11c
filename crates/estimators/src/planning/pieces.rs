//! Into how many pieces to split what lies between two barriers.
//!
//! A double barrier's value is only known to within a gap, which shrinks as the pieces do. Pilots
//! measure it with more and more pieces, until it fits the target. It then counts as bias.

use super::LEAST_TOLERANCE;
use super::survey::known_onset;
use crate::EstimateError;
use crate::execution::{Output, PILOT_BUDGET_SHARE, Quantity, Series, Session, Term};
use crate::paths::Sampling;
use crate::per_payoff::{PayoffId, PerPayoff};
use crate::rare::{Allowance, gap_allowances};

/// The share of the error that is left to the gap. Halving a gap takes about half as many pieces
/// again, which puts the optimum near here.
const GAP_SHARE: f64 = 0.4;
/// A gap that is clearly above this share of what is allowed would take too many paths to pass.
const NEAR_ALLOWED: f64 = 0.45;
/// The factor by which a pilot's paths grow, and the pieces from one pilot to the next.
const GROWTH: f64 = 1.5;
const MOST_PIECES: u32 = 2_000;
/// The sticks in each piece. They leave 4% or less of how far its extrema lie beyond its ends.
const STICKS: u32 = 8;
/// The sticks in each piece that a main run is taken to need on average.
const MAIN_STICKS: u32 = 2;
const FIRST_PATHS: u64 = 1024;
/// A pilot of a value that hardly any path shows stops here, as the main run would.
const MOST_PATHS_IF_RARE: u64 = 1 << 21;
/// The share of a fixed number of paths that a pilot may have.
const SHARE_OF_FIXED_PATHS: f64 = 0.25;
/// A gap is taken to be at most its mean, these standard errors, and these paths that were not seen.
const STANDARD_ERRORS: f64 = 2.0;
const UNSEEN_PATHS: f64 = 3.0;

/// Sets the session's pieces, and its gaps with that many.
pub(super) fn choose_pieces(session: &mut Session<'_>) -> Result<(), EstimateError> {
    let group = session.group;
    let is_double = |&payoff: &PayoffId| {
        let entry = &group.simulated[payoff];
        entry.corridor().is_some_and(|corridor| corridor.is_double())
    };
    let doubles: Vec<_> = group.simulated.ids().filter(is_double).collect();
    if doubles.is_empty() {
        return Ok(());
    }
    let allowances = gap_allowances(group);
    loop {
        if session.costs.links.of_sticks == 0.0 {
            // Every date is a knot, which leaves nothing in doubt.
            session.gaps = group.simulated.map(|_, _| 0.0);
            return Ok(());
        }
        let needs_more = pilot(session, &doubles, &allowances)?;
        if !needs_more || session.pieces == MOST_PIECES {
            return Ok(());
        }
        let more = (f64::from(session.pieces) * GROWTH).ceil() as u32;
        session.split_into(more.min(MOST_PIECES));
    }
}

/// Measures the gaps with the session's pieces, and says whether to try more.
fn pilot(
    session: &mut Session<'_>,
    doubles: &[PayoffId],
    allowances: &PerPayoff<Vec<Allowance>>,
) -> Result<bool, EstimateError> {
    let quantity = Quantity::Level(STICKS + known_onset(session));
    let plain = Term::new(quantity, Sampling::PLAIN, doubles.iter().copied());
    let mut series = [session.series(Term { has_gaps: true, ..plain }, 1)];
    session.start(&mut series, &[FIRST_PATHS], PILOT_BUDGET_SHARE)?;
    loop {
        let (mut is_too_wide, mut is_undecided) = (false, false);
        for &payoff in doubles {
            let gap = Gap::new(session, &series[0], payoff, &allowances[payoff]);
            session.gaps[payoff] = gap.most;
            if gap.most > gap.allowed {
                is_too_wide |= gap.least > NEAR_ALLOWED * gap.allowed;
                is_undecided |= gap.deserves_paths;
            }
        }
        let (paths, cost) = (series[0].paths(), session.costs.of_path(&series[0].term));
        let affords = |paths: f64| {
            session.stop.is_none()
                && PILOT_BUDGET_SHARE * session.budget.affords(cost.times(paths)) >= 1.0
        };
        if is_too_wide {
            // The next pilot must see as much as this one, on longer paths.
            return Ok(affords(GROWTH * paths as f64));
        }
        if !is_undecided || !affords(GROWTH * paths as f64) {
            return Ok(false);
        }
        session.extend(&mut series, &[(GROWTH * paths as f64).ceil() as u64])?;
    }
}

/// What a pilot says of one payoff's gap.
struct Gap {
    least: f64,
    most: f64,
    allowed: f64,
    /// Whether a larger pilot is in proportion to the main run.
    deserves_paths: bool,
}

impl Gap {
    fn new(session: &Session<'_>, series: &Series, payoff: PayoffId, unseen: &[Allowance]) -> Self {
        let (gap, value) =
            (series.pooled(Output::Gap(payoff)), series.pooled(Output::Value(payoff)));
        let (paths, target) = (gap.count(), &session.settings.target);
        let per_unseen = paths / UNSEEN_PATHS;
        let unseen = Allowance::largest(unseen.iter().copied(), per_unseen).at(per_unseen);
        let error = (gap.variance() / paths).sqrt();

        // As for the sticks: a cautious size of the value, and no less error than can be reached.
        let (size, value_error) = (value.mean().abs(), (value.variance() / paths).sqrt());
        let wanted = target.tolerance((size - 2.0 * value_error).max(size / 4.0)).unwrap_or(0.0);
        let affordable =
            session.budget.work_left() / session.costs.path_work(Quantity::Level(MAIN_STICKS));
        let fixed = target.paths().map_or(f64::INFINITY, |paths| paths as f64);
        let reachable = (value.variance() / affordable.min(fixed).max(2.0)).sqrt();

        let is_rare = value.is_sparse(size);
        Self {
            least: gap.mean() - error,
            most: gap.mean() + STANDARD_ERRORS * error + unseen,
            allowed: GAP_SHARE * wanted.max(reachable).max(LEAST_TOLERANCE),
            deserves_paths: GROWTH * paths <= SHARE_OF_FIXED_PATHS * fixed
                && (!is_rare || series.paths() < MOST_PATHS_IF_RARE),
        }
    }
}
