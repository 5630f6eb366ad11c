//! The law of the random level R of the unbiased methods, and stratified draws from it.

use rand::RngExt;
use stickbreak_random::{Stream, Variate};

use crate::execution::{Cost, Quantity, Session};
use crate::per_payoff::PayoffId;
use crate::planning::Design;
use crate::{LevelLaw, Method};

/// A level with less weight would need a uniform below 2⁻⁵³ even in 1e18 draws, so it is never
/// drawn. Nor does a level beyond `MAX_STICKS` differ from the one before, in floating point.
const NEVER: f64 = 1e-40;
/// A weight for the first level that leaves room for all the others to be floats.
const LEAST_FIRST_WEIGHT: f64 = 1e-100;
/// A chance at most halves with each stick, as the square of the fastest variance does. Past this
/// many halvings in one step it falls no further, so that a long step keeps its levels.
const MOST_HALVINGS: u32 = 60;
/// The key that sets the stream of the levels apart from those of the series.
const LEVEL_STREAM: u64 = u64::MAX;

pub(super) struct RandomLevel {
    pub(super) levels: Vec<LevelChance>,
    /// Whether a draw gives a path to level R alone, or to every level up to it.
    is_single_term: bool,
}

/// One level, whose number of paths N is random.
pub(super) struct LevelChance {
    pub(super) quantity: Quantity,
    /// P(R ≥ this level).
    tail: f64,
    /// The probability that a draw gives this level a path.
    chance: f64,
    /// E N so far, and a bound on Var N.
    pub(super) expected_paths: f64,
    pub(super) paths_variance: f64,
}

impl RandomLevel {
    pub(super) fn new(session: &Session<'_>, design: &Design<'_>) -> Self {
        let mut levels: Vec<LevelChance> = Vec::new();
        for (number, quantity) in (1..).zip(design.quantities()) {
            let weight = weight(session, design, quantity, number);
            let chance = match levels.last() {
                Some(before) => {
                    let halvings =
                        (quantity.sticks() - before.quantity.sticks()).min(MOST_HALVINGS);
                    weight.clamp(libm::ldexp(before.chance, -(halvings as i32)), before.chance)
                }
                None => weight.max(LEAST_FIRST_WEIGHT),
            };
            if levels.first().is_some_and(|first| chance < NEVER * first.chance) {
                break;
            }
            let (expected_paths, paths_variance) = (0.0, 0.0);
            levels.push(LevelChance {
                quantity,
                tail: chance,
                chance,
                expected_paths,
                paths_variance,
            });
        }

        let is_single_term = design.method == Method::SingleTerm;
        if is_single_term {
            for index in (1..levels.len()).rev() {
                levels[index - 1].tail += levels[index].tail;
            }
        }
        let total = levels[0].tail;
        for level in &mut levels {
            level.tail /= total;
            level.chance /= total;
        }
        Self { levels, is_single_term }
    }

    /// The mean cost of one draw, for these payoffs.
    pub(super) fn cost_of_draw(
        &self,
        session: &Session<'_>,
        design: &Design<'_>,
        payoffs: &[PayoffId],
    ) -> Cost {
        let sampling = design.workload.sampling;
        let cost = |level: &LevelChance| {
            session.costs.of_payoffs(level.quantity, sampling, payoffs.len()).times(level.chance)
        };
        self.levels.iter().map(cost).sum()
    }

    /// The paths that `draws` stratified draws give each level, up to the last that any reaches.
    pub(super) fn draw(&self, draws: f64, seed: u64, round: u64) -> Vec<u64> {
        // Strata are counted from the deep end. Only the one that a level's boundary cuts is random.
        let reaching = |level: &LevelChance| {
            let boundary = draws * level.tail;
            let mut stream = Stream::from_key(&[seed, LEVEL_STREAM, round, boundary as u64]);
            boundary as u64 + u64::from(stream.sample(Variate::Uniform) < boundary.fract())
        };
        let mut counts: Vec<_> =
            self.levels.iter().map(reaching).take_while(|&count| count > 0).collect();
        if self.is_single_term {
            for index in 1..counts.len() {
                counts[index - 1] -= counts[index];
            }
        }
        counts
    }

    /// Adds a round of that many draws to each level's mean and variance.
    pub(super) fn record(&mut self, draws: f64) {
        let mut of_deeper_boundary = 0.0;
        for level in self.levels.iter_mut().rev() {
            let cut = (draws * level.tail).fract();
            let of_boundary = cut * (1.0 - cut);
            level.expected_paths += draws * level.chance;
            level.paths_variance += (of_boundary + of_deeper_boundary).min(draws * level.chance);
            if self.is_single_term {
                of_deeper_boundary = of_boundary;
            }
        }
    }
}

/// A level's chance before it is scaled. Levels are numbered from 1.
fn weight(session: &Session<'_>, design: &Design<'_>, quantity: Quantity, number: u32) -> f64 {
    let square = match session.settings.level_law {
        LevelLaw::Tuned => {
            design.workload.paths_alone(quantity) / session.costs.path_work(quantity)
        }
        LevelLaw::Paper => {
            let group = session.group;
            // An unknown payoff gets the slowest of the bounded: a barrier under Brownian motion.
            let rate = |entry| group.proven_rate(entry, 2.0).unwrap_or_else(|| libm::cbrt(2.0));
            let slowest = group.simulated.values().map(rate).fold(2.0, f64::min);
            libm::pow(slowest, -f64::from(number)) / f64::from(number)
        }
    };
    square.sqrt()
}
