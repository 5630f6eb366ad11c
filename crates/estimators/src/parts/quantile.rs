//! A quantile of an extremum or of the position, in constant memory.
//!
//! Let S(y) be the chance that the subject's reach is above y. The quantile is at the least
//! y with S(y) ≤ α, for a tail probability α. Each *stage* estimates S on a grid, from fresh paths.
//! Its interval runs from the last level at which S is surely above α to the first at which it is
//! surely not. That needs no density, so it holds at an atom too. The next stage puts its grid
//! around that interval, with more paths unless the grid was what kept it wide.

use stickbreak_payoffs::Terms;

use super::director::{Director, Found};
use super::forever;
use super::shortfall::{self, Anchor, QUANTILE_SHARE};
use super::stage::{FURTHEST, MOST_GROWTH, Plan, Stage, floor};
use crate::description::{Description, Life};
use crate::estimator::Fresh;
use crate::part::{Item, Part};
use crate::probe::{Probe, Subject};
use crate::target::Target;
use crate::{EstimateError, Estimator, Interval, Level};

/// An interval of fewer cells owes much of its width to the grid.
const RESOLVED_CELLS: usize = 6;
/// The next grid reaches this share of the interval's width beyond each end, in case it missed.
const MARGIN: f64 = 0.2;
/// The paths of the first stage.
const FIRST_PATHS: u64 = 4096;
/// Aims a little past the target, since a stage that just misses it is wasted.
const OVERSHOOT: f64 = 1.3;
/// The narrowest interval, as a share of the level.
const NARROWEST: f64 = 1e-9;
/// Enough to go from any first guess to any scale, and then to the narrowest interval.
const MOST_STAGES: u32 = 100;
/// With all the paths that a job allows, this many stages in which no path gets to the end of the
/// grid show that they are too few.
const MOST_BLIND_STAGES: u32 = 8;

pub(super) fn check(settings: &Estimator, part: &Part) -> Result<(), EstimateError> {
    if settings.interval == Interval::Certified {
        let reason = "a quantile has no certified interval: set interval = \"asymptotic\"".into();
        return Err(EstimateError::Unsupported { payoff: part.items[0].number, reason });
    }
    Ok(())
}

/// The quantile or the shortfall that is a part's only item.
pub(super) fn find(
    director: &mut Director<'_>,
    settings: &Estimator,
    part: &Part,
) -> Result<Found, EstimateError> {
    let Some(first_guess) = first_guess(director.asked(), part)? else {
        return forever::means(director, settings, part.clone());
    };
    let part = &part.clone().values_only();
    if is_shortfall(director.asked(), part) {
        // The mean beyond the quantile has a claim on the budget too.
        let (anchor, _) =
            director.within_share(2, |own| search(own, settings, part, first_guess))?;
        return shortfall::beyond(director, settings, part, anchor);
    }
    let (anchor, levels) = search(director, settings, part, first_guess)?;
    Ok(Found { results: vec![(part.items[0], anchor.quantile)], levels })
}

fn is_shortfall(asked: &Description<'_>, part: &Part) -> bool {
    let terms = asked.requests[&part.items[0].number].payoff.terms();
    matches!(terms, Some(Terms::Shortfall { .. } | Terms::PositionShortfall { .. }))
}

/// The estimate, and the levels of the stage that it comes from.
fn search(
    director: &mut Director<'_>,
    settings: &Estimator,
    part: &Part,
    [low, high]: [f64; 2],
) -> Result<(Anchor, Vec<Level>), EstimateError> {
    let number = part.items[0].number;
    let payoff = director.asked().requests[&number].payoff;
    let (subject, probability) = (Subject::of(payoff), payoff.profile().quantile.unwrap_or(0.5));
    let (sign, is_shortfall) = (subject.sign(), is_shortfall(director.asked(), part));
    let tail = if sign > 0.0 { 1.0 - probability } else { probability };
    let most_paths = settings.target.paths().unwrap_or(u64::MAX);
    let mut plan = Plan { low, high, paths: FIRST_PATHS.min(most_paths) };
    let (mut best, mut open_ended, mut levels) = (None, None, Vec::new());
    let (mut blind_stages, of_others) = (0, director.later_work);
    let mut warning = "the search for the quantile did not settle".to_owned();

    for count in 0..MOST_STAGES {
        let reaches = plan.grid();
        let items = reaches
            .iter()
            .map(|&reach| Item { number, probe: Some(Probe::Beyond(reach)) })
            .collect();
        let mut stage_settings = settings.reseeded(Fresh::Stage, count);
        stage_settings.target = Target::Paths(plan.paths);
        let before = director.budget.work;
        let mut found = forever::means(director, &stage_settings, part.with_items(items))?;
        let stage = Stage { reaches, chances: found.take_results(), tail, subject };
        let stopped = stage
            .chances
            .iter()
            .find(|chance| !chance.converged)
            .map(|chance| chance.warnings.last().cloned());

        let Some(located) = stage.locate() else {
            if best.is_none() {
                open_ended = Some(stage.open_ended(open_ended, settings.confidence));
                levels = found.levels;
            }
            if let Some(reason) = stopped {
                warning = reason.unwrap_or(warning);
                break;
            }
            blind_stages += u32::from(plan.paths == most_paths && stage.is_blind());
            if blind_stages == MOST_BLIND_STAGES {
                warning = format!("paths = {most_paths} are too few for a chance of {tail:.1e}");
                break;
            }
            plan = stage.search_on(plan, most_paths);
            continue;
        };
        let result = stage.estimate(located, settings.confidence);
        let width = stage.reaches[located.after] - stage.reaches[located.before];
        let slack = width * stage.fall(located);
        // The error over what is allowed, in a measure that falls with the root of the paths.
        let excess = if is_shortfall {
            let usual = result.value.abs().max(width / stage.fall(located));
            settings.target.tolerance(usual).map(|own| (slack / (QUANTILE_SHARE * own)).sqrt())
        } else {
            let error = libm::hypot(result.std_error, result.bias);
            settings.target.tolerance(result.value).map(|tolerance| error / tolerance)
        };
        let is_point = width <= NARROWEST * result.value.abs();
        let is_resolved = located.after - located.before >= RESOLVED_CELLS;
        let is_done = is_point
            || excess.map_or(plan.paths == most_paths && is_resolved, |excess| excess <= 1.0);
        let result = Anchor { quantile: result, sign, tail, slack, paths: plan.paths };
        if is_done && (stopped.is_none() || excess.is_some()) {
            return Ok((result, found.levels));
        }
        // A stage that was cut short may know less than the one before it.
        let is_wider =
            |best: &Anchor| best.quantile.interval[1] - best.quantile.interval[0] > width;
        if stopped.is_none() || best.as_ref().is_none_or(is_wider) {
            best = Some(result);
            levels = found.levels;
        }
        if let Some(reason) = stopped {
            warning = reason.unwrap_or(warning);
            break;
        }
        let wanted = excess.map_or(MOST_GROWTH, |excess| OVERSHOOT * excess * excess);
        // Where the grid is not what keeps it wide, the last stage will need this much more.
        let beyond_next = if is_resolved { (wanted - MOST_GROWTH).max(0.0) } else { 0.0 };
        director.later_work = of_others + beyond_next * (director.budget.work - before) as f64;
        let growth = if is_resolved { wanted.min(MOST_GROWTH) } else { 1.0 };
        plan = Plan {
            low: (stage.reaches[located.before] - MARGIN * width).max(floor(subject)),
            high: (stage.reaches[located.after] + MARGIN * width).min(FURTHEST),
            paths: ((plan.paths as f64 * growth) as u64).min(most_paths),
        };
    }

    let unbounded =
        |quantile| Anchor { quantile, sign, tail, slack: f64::INFINITY, paths: plan.paths };
    let mut result =
        best.or(open_ended.map(unbounded)).expect("the first stage gives one or the other");

    result.quantile.converged = false;
    result.quantile.warnings.push(warning);
    Ok((result, levels))
}

/// Reaches of the right order, if the model states its variance. Any others only cost a few stages.
/// There are none if the quantile is certain.
fn first_guess(asked: &Description<'_>, part: &Part) -> Result<Option<[f64; 2]>, EstimateError> {
    let Life::Finite(_) = asked.lives[&part.life] else { return Ok(Some([0.0, 1.0])) };
    part.with_group(asked, |group| {
        let variance = group.paths.cumulant(2).filter(|&variance| variance > 0.0);
        let reach = variance.map_or(1.0, |variance| (4.0 * variance.sqrt()).min(FURTHEST));
        let mean = group.paths.cumulant(1).unwrap_or(0.0);
        let ends = match Subject::of(asked.requests[&part.items[0].number].payoff) {
            Subject::Position => {
                [mean - reach, mean + reach].map(|end| end.clamp(-FURTHEST, FURTHEST))
            }
            Subject::Extremum(_) => [0.0, reach],
        };
        Ok(group.certain.is_empty().then_some(ends))
    })
}
