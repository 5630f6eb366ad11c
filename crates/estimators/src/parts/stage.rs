//! One stage of the search for a quantile: the chances of a reach beyond each level of a grid.

use crate::Estimate;
use crate::probe::Subject;
use crate::statistics::student_radius;

/// The cells of a grid. Evaluating its levels then costs about as much as drawing the paths.
const CELLS: u32 = 32;
/// While no level is surely beyond the quantile, the grid reaches this many times further, and it
/// is spaced by ratios if its ends are this far apart.
const EXPANSION: f64 = 16.0;
/// The largest level.
pub(super) const FURTHEST: f64 = 1e30;
/// The most by which the paths grow, so that the next interval still spans several cells.
pub(super) const MOST_GROWTH: f64 = 8.0;

/// The least reach.
pub(super) fn floor(subject: Subject) -> f64 {
    if subject == Subject::Position { -FURTHEST } else { 0.0 }
}

/// The grid and the paths of a stage.
#[derive(Clone, Copy)]
pub(super) struct Plan {
    pub(super) low: f64,
    pub(super) high: f64,
    pub(super) paths: u64,
}

impl Plan {
    pub(super) fn grid(self) -> Vec<f64> {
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

/// Estimates of the chance S of a reach beyond each level of a grid.
pub(super) struct Stage {
    pub(super) reaches: Vec<f64>,
    pub(super) chances: Vec<Estimate>,
    pub(super) tail: f64,
    pub(super) subject: Subject,
}

/// The places on a grid between which the quantile surely lies.
#[derive(Clone, Copy)]
pub(super) struct Located {
    pub(super) before: usize,
    pub(super) after: usize,
}

impl Stage {
    fn is_surely_short(&self, index: usize) -> bool {
        self.chances[index].interval[0] > self.tail
    }

    fn first_surely_beyond(&self) -> Option<usize> {
        self.chances.iter().position(|chance| chance.interval[1] <= self.tail)
    }

    pub(super) fn locate(&self) -> Option<Located> {
        let after = self.first_surely_beyond()?;
        let start = (self.reaches[0] == floor(self.subject)).then_some(0);
        let before = (0..after).rev().find(|&index| self.is_surely_short(index)).or(start)?;
        Some(Located { before, after })
    }

    /// The next plan, when the quantile may lie outside this grid.
    pub(super) fn search_on(&self, plan: Plan, most_paths: u64) -> Plan {
        let (width, last) = (plan.high - plan.low, self.reaches.len() - 1);
        let lower = (plan.low - width).max(floor(self.subject));
        if let Some(after) = self.first_surely_beyond() {
            return Plan { low: lower, high: self.reaches[after], ..plan };
        }
        if self.is_surely_short(last) {
            return Plan {
                low: self.reaches[last - 1],
                high: (plan.high + (EXPANSION - 1.0) * plan.high.max(width)).min(FURTHEST),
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
    pub(super) fn is_blind(&self) -> bool {
        self.first_surely_beyond().is_none()
            && self.chances.last().is_some_and(|chance| chance.value == 0.0)
    }

    /// The result if the search ends before any stage has located the quantile. Its interval starts
    /// at the furthest level that was surely short, here or in the `earlier` such result.
    pub(super) fn open_ended(&self, earlier: Option<Estimate>, confidence: f64) -> Estimate {
        let (last, sign) = (self.reaches.len() - 1, self.subject.sign());
        let short = (0..=last).rfind(|&index| self.is_surely_short(index));
        let nearer = |found: Estimate| (sign * found.interval[0]).min(sign * found.interval[1]);
        let known = earlier.map_or(floor(self.subject), nearer);
        let least = short.map_or(known, |index| self.reaches[index].max(known));
        let passed = self.chances.iter().position(|chance| chance.value <= self.tail);
        let passed = passed.unwrap_or(last);

        let [value, near, far] =
            [self.reaches[passed].max(least), least, FURTHEST].map(|reach| sign * reach + 0.0);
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
    pub(super) fn estimate(&self, Located { before, after }: Located, confidence: f64) -> Estimate {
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
        let signed = |reach: f64| self.subject.sign() * reach + 0.0;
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

    /// How far the chance may fall between the two places, as a share of α.
    pub(super) fn fall(&self, Located { before, after }: Located) -> f64 {
        (self.chances[before].interval[1] - self.chances[after].interval[0]) / self.tail
    }
}
