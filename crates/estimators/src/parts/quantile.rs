//! A quantile of the extremum, in constant memory.
//!
//! Let S(y) be the chance that the extremum gets further than y from 0. The quantile is at the least
//! y with S(y) ≤ α, for a tail probability α. Each *stage* estimates S on a grid, from fresh paths.
//! Its interval runs from the last level at which S is surely above α to the first at which it is
//! surely not. That needs no density, so it holds at an atom too. The next stage puts its grid
//! around that interval, with more paths unless the grid was what kept it wide.

use stickbreak_increments::Side;

use super::director::{Director, Found};
use super::forever;
use crate::description::{Description, Life};
use crate::estimator::Fresh;
use crate::part::{Item, Part};
use crate::statistics::student_radius;
use crate::target::Target;
use crate::{Estimate, EstimateError, Estimator, Interval, Level};

/// The cells of a grid. Evaluating its levels then costs about as much as drawing the paths.
const CELLS: u32 = 32;
/// An interval of fewer cells owes much of its width to the grid.
const RESOLVED_CELLS: usize = 6;
/// The next grid reaches this share of the interval's width beyond each end, in case it missed.
const MARGIN: f64 = 0.2;
/// The paths of the first stage, and the most by which they grow, so that the next interval still
/// spans several cells.
const FIRST_PATHS: u64 = 4096;
const MOST_GROWTH: f64 = 8.0;
/// Aims a little past the target, since a stage that just misses it is wasted.
const OVERSHOOT: f64 = 1.3;
/// While no level is surely beyond the quantile, the grid reaches this many times further, and it
/// is spaced by ratios if its ends are this far apart.
const EXPANSION: f64 = 16.0;
/// The largest level, and the narrowest interval as a share of it.
const FURTHEST: f64 = 1e30;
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

/// The quantile that is a part's only item.
pub(super) fn find(
    director: &mut Director<'_>,
    settings: &Estimator,
    part: &Part,
) -> Result<Found, EstimateError> {
    let Some(first_guess) = first_guess(director.asked(), part)? else {
        return forever::means(director, settings, part.clone());
    };
    let (result, levels) = search(director, settings, &part.clone().values_only(), first_guess)?;
    Ok(Found { results: vec![(part.items[0], result)], levels })
}

/// The estimate, and the levels of the stage that it comes from.
fn search(
    director: &mut Director<'_>,
    settings: &Estimator,
    part: &Part,
    first_guess: f64,
) -> Result<(Estimate, Vec<Level>), EstimateError> {
    let number = part.items[0].number;
    let profile = director.asked().requests[&number].payoff.profile();
    let (side, probability) = (profile.side, profile.quantile.unwrap_or(0.5));
    let tail = if side == Side::Up { 1.0 - probability } else { probability };
    let most_paths = settings.target.paths().unwrap_or(u64::MAX);
    let mut plan = Plan { low: 0.0, high: first_guess, paths: FIRST_PATHS.min(most_paths) };
    let (mut best, mut open_ended, mut levels) = (None, None, Vec::new());
    let mut blind_stages = 0;
    let mut warning = "the search for the quantile did not settle".to_owned();

    for count in 0..MOST_STAGES {
        let reaches = plan.grid();
        let items = reaches.iter().map(|&reach| Item { number, reach: Some(reach) }).collect();
        let mut stage_settings = settings.reseeded(Fresh::Stage, count);
        stage_settings.target = Target::Paths(plan.paths);
        let mut found = forever::means(director, &stage_settings, part.with_items(items))?;
        let stage = Stage { reaches, chances: found.take_results(), tail };
        let stopped = stage
            .chances
            .iter()
            .find(|chance| !chance.converged)
            .map(|chance| chance.warnings.last().cloned());

        let Some(located) = stage.locate() else {
            if best.is_none() {
                open_ended = Some(stage.open_ended(open_ended, side, settings.confidence));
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
        let result = stage.estimate(located, side, settings.confidence);
        let excess = settings
            .target
            .tolerance(result.value)
            .map(|tolerance| libm::hypot(result.std_error, result.bias) / tolerance);
        let width = stage.reaches[located.after] - stage.reaches[located.before];
        let is_point = width <= NARROWEST * result.value.abs();
        let is_resolved = located.after - located.before >= RESOLVED_CELLS;
        let is_done = is_point
            || excess.map_or(plan.paths == most_paths && is_resolved, |excess| excess <= 1.0);
        if is_done && (stopped.is_none() || excess.is_some()) {
            return Ok((result, found.levels));
        }
        // A stage that was cut short may know less than the one before it.
        let is_wider = |best: &Estimate| best.interval[1] - best.interval[0] > width;
        if stopped.is_none() || best.as_ref().is_none_or(is_wider) {
            best = Some(result);
            levels = found.levels;
        }
        if let Some(reason) = stopped {
            warning = reason.unwrap_or(warning);
            break;
        }
        let wanted = excess.map_or(MOST_GROWTH, |excess| OVERSHOOT * excess * excess);
        let growth = if is_resolved { wanted.min(MOST_GROWTH) } else { 1.0 };
        plan = Plan {
            low: (stage.reaches[located.before] - MARGIN * width).max(0.0),
            high: (stage.reaches[located.after] + MARGIN * width).min(FURTHEST),
            paths: ((plan.paths as f64 * growth) as u64).min(most_paths),
        };
    }

    let mut result = best.or(open_ended).expect("the first stage gives one or the other");

    result.converged = false;
    result.warnings.push(warning);
    Ok((result, levels))
}

/// A reach of the right order, if the model states its variance. Any other only costs a few stages.
/// There is none if the quantile is certain.
fn first_guess(asked: &Description<'_>, part: &Part) -> Result<Option<f64>, EstimateError> {
    let Life::Finite(_) = asked.lives[&part.life] else { return Ok(Some(1.0)) };
    part.with_group(asked, |group| {
        let variance = group.paths.cumulant(2).filter(|&variance| variance > 0.0);
        let reach = variance.map_or(1.0, |variance| (4.0 * variance.sqrt()).min(FURTHEST));
        Ok(group.certain.is_empty().then_some(reach))
    })
}

/// The grid and the paths of a stage.
#[derive(Clone, Copy)]
struct Plan {
    low: f64,
    high: f64,
    paths: u64,
}

impl Plan {
    fn grid(self) -> Vec<f64> {
        let Self { low, high, .. } = self;
        let is_by_ratios = low > 0.0 && high >= EXPANSION * low;
        let reach = |cell: u32| {
            let share = f64::from(cell) / f64::from(CELLS);
            let reach = if is_by_ratios {
                low * libm::pow(high / low, share)
            } else {
                low + share * (high - low)
            };
            reach.min(high)
        };
        (0..=CELLS).map(reach).collect()
    }
}

/// Estimates of S on a grid.
struct Stage {
    reaches: Vec<f64>,
    chances: Vec<Estimate>,
    tail: f64,
}

/// The places on a grid between which the quantile surely lies.
#[derive(Clone, Copy)]
struct Located {
    before: usize,
    after: usize,
}

impl Stage {
    fn is_surely_short(&self, index: usize) -> bool {
        self.chances[index].interval[0] > self.tail
    }

    fn first_surely_beyond(&self) -> Option<usize> {
        self.chances.iter().position(|chance| chance.interval[1] <= self.tail)
    }

    fn locate(&self) -> Option<Located> {
        let after = self.first_surely_beyond()?;
        // Nothing lies before 0.
        let start = (self.reaches[0] == 0.0).then_some(0);
        let before = (0..after).rev().find(|&index| self.is_surely_short(index)).or(start)?;
        Some(Located { before, after })
    }

    /// The next plan, when the quantile may lie outside this grid.
    fn search_on(&self, plan: Plan, most_paths: u64) -> Plan {
        let (width, last) = (plan.high - plan.low, self.reaches.len() - 1);
        let lower = (plan.low - width).max(0.0);
        if let Some(after) = self.first_surely_beyond() {
            return Plan { low: lower, high: self.reaches[after], ..plan };
        }
        if self.is_surely_short(last) {
            return Plan {
                low: self.reaches[last - 1],
                high: (EXPANSION * plan.high).min(FURTHEST),
                ..plan
            };
        }
        // The paths are too few to tell, or the grid ends within the interval.
        let last_short = (0..last).rev().find(|&index| self.is_surely_short(index));
        let low = last_short.map_or(lower, |index| self.reaches[index.saturating_sub(1)]);
        let paths = ((plan.paths as f64 * MOST_GROWTH / 2.0) as u64).min(most_paths);
        Plan { low, high: (plan.high + width).min(FURTHEST), paths }
    }

    /// Whether no path got to the last level, and yet it may not be beyond the quantile.
    fn is_blind(&self) -> bool {
        self.first_surely_beyond().is_none()
            && self.chances.last().is_some_and(|chance| chance.value == 0.0)
    }

    /// The result if the search ends before any stage has located the quantile. Its interval starts
    /// at the furthest level that was surely short, here or in the `earlier` such result.
    fn open_ended(&self, earlier: Option<Estimate>, side: Side, confidence: f64) -> Estimate {
        let last = self.reaches.len() - 1;
        let short = (0..=last).rfind(|&index| self.is_surely_short(index));
        let known =
            earlier.map_or(0.0, |found| found.interval[0].abs().min(found.interval[1].abs()));
        let least = short.map_or(known, |index| self.reaches[index].max(known));
        let passed = self.chances.iter().position(|chance| chance.value <= self.tail);
        let passed = passed.unwrap_or(last);

        let [value, near, far] = [self.reaches[passed].max(least), least, FURTHEST]
            .map(|reach| side.sign() * reach + 0.0);
        Estimate {
            value,
            std_error: FURTHEST / student_radius(confidence, f64::INFINITY),
            bias: 0.0,
            interval: [near.min(far), near.max(far)],
            warnings: vec![format!(
                "the quantile lies at {near:.3e} or beyond, but no level was found that surely \
                 bounds it, so its interval ends at {far:e}"
            )],
            ..self.chances[passed].clone()
        }
    }

    /// The value is where the estimates of S pass α. Half the interval's width is shared between
    /// the standard error and the bias, as the radius of that estimate is.
    fn estimate(
        &self,
        Located { before, after }: Located,
        side: Side,
        confidence: f64,
    ) -> Estimate {
        let passed =
            (before..after).find(|&index| self.chances[index].value <= self.tail).unwrap_or(after);
        let mut reach = self.reaches[passed];
        if passed > before {
            let (above, below) = (self.chances[passed - 1].value, self.chances[passed].value);
            let share = ((self.tail - below) / (above - below)).clamp(0.0, 1.0);
            reach -= share * (reach - self.reaches[passed - 1]);
        }

        let nearest = &self.chances[passed];
        let z = student_radius(confidence, f64::INFINITY);
        let radius = (self.reaches[after] - self.reaches[before]) / 2.0;
        let slope = radius / (z * nearest.std_error + nearest.bias).max(f64::MIN_POSITIVE);
        // Adding 0 turns -0 into 0.
        let signed = |reach: f64| side.sign() * reach + 0.0;
        let ends = [self.reaches[before], self.reaches[after]].map(signed);
        Estimate {
            value: signed(reach),
            std_error: slope * nearest.std_error,
            bias: slope * nearest.bias,
            interval: [ends[0].min(ends[1]), ends[0].max(ends[1])],
            converged: true,
            warnings: Vec::new(),
            ..nearest.clone()
        }
    }
}
