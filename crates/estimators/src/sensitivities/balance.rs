//! Chooses a rung by weighing its noise against its bias.
//!
//! The bias of a rung is the sum of what every further halving of the step would change. Long steps
//! show their changes clearly. Where noise hides them, they are taken to go on shrinking as they
//! were last seen to.

use super::RUNGS;

/// What a change shrinks by from one rung to the next at a kink. No more is assumed until it is seen.
const AT_KINK: f64 = 0.5;
/// The most that is believed. For a smooth mean the truth is a quarter.
const FASTEST: f64 = 1.0 / 3.0;
/// Changes that shrink no faster than this may never add up.
const SLOWEST: f64 = 0.8;
/// A change is clear if it is this many times its noise. Short steps are very noisy, and one false
/// alarm among them would spoil every rung.
const CLEAR: f64 = 4.5;
/// A change is taken to be at most what was seen and this many times its noise.
const NOISE_MARGIN: f64 = 1.0;
/// Noise is measured and bias only bounded, so an error bar is truer if it is mostly noise. Bias
/// counts this many times in the choice.
const BIAS_WEIGHT: f64 = 2.0;
/// The longest step is taken whose error is within this factor of the least.
const NEAR_BEST: f64 = 1.12;

/// What a pilot shows of one rung.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Rung {
    /// How much it differs from the rung before, and the error of that. The first has neither.
    pub(crate) change: f64,
    pub(crate) change_noise: f64,
    /// The error that its estimate would have, but for the bias of the step.
    pub(crate) noise: f64,
}

#[derive(Clone, Copy, Debug)]
pub(crate) struct Balance {
    pub(crate) rung: usize,
    pub(crate) bias: f64,
    /// Whether the last changes that were clear were shrinking.
    pub(crate) is_settled: bool,
}

pub(crate) fn balance(rungs: &[Rung; RUNGS]) -> Balance {
    let (mut changes, mut ratio) = ([f64::INFINITY; RUNGS], AT_KINK);
    changes[1] = rungs[1].change.abs() + NOISE_MARGIN * rungs[1].change_noise;
    for (index, rung) in rungs.iter().enumerate().skip(2) {
        let (before, seen) = (changes[index - 1], rung.change.abs());
        changes[index] = seen + NOISE_MARGIN * rung.change_noise;
        if seen > CLEAR * rung.change_noise {
            ratio = (seen / before).clamp(FASTEST, SLOWEST);
        } else {
            changes[index] = changes[index].min(ratio * before);
            ratio = ratio.min(changes[index] / before).max(FASTEST);
        }
    }
    let beyond = changes[RUNGS - 1] * ratio / (1.0 - ratio);
    let bias = |rung: usize| changes[rung + 1..].iter().sum::<f64>() + beyond;
    let error = |rung: usize| libm::hypot(BIAS_WEIGHT * bias(rung), rungs[rung].noise);
    let least = (1..RUNGS).map(error).fold(f64::INFINITY, f64::min);
    let rung = (1..RUNGS).find(|&rung| error(rung) <= NEAR_BEST * least);
    let rung = rung.unwrap_or(RUNGS - 1);
    Balance { rung, bias: bias(rung), is_settled: ratio < SLOWEST }
}

#[cfg(test)]
mod tests {
    use super::*;

    /// The first rung has the bias 1, and each has `shrink` times that of the one before.
    fn balanced(shrink: f64, noise: impl Fn(i32) -> f64) -> (Balance, f64) {
        let found = balance(&std::array::from_fn(|rung| Rung {
            change: (1.0 - shrink) * shrink.powi(rung as i32 - 1),
            change_noise: noise(rung as i32),
            noise: noise(rung as i32),
        }));
        (found, shrink.powi(found.rung as i32))
    }

    #[test]
    fn more_noise_takes_a_longer_step_and_the_bias_is_never_understated() {
        for shrink in [0.25, 0.5] {
            let rungs = [1e-6, 1e-5, 1e-4, 3e-4, 1e-3, 3e-3, 1e-2].map(|noise| {
                let (found, truth) = balanced(shrink, |rung| noise * 2.8f64.powi(rung));
                let is_near = (0.9 * truth..4.0 * truth).contains(&found.bias);
                assert!(found.is_settled && is_near, "{shrink} {noise}: {found:?} for {truth}");
                found.rung
            });
            // The shortest step serves all noise below some level, so neighbours may be equal.
            assert!(rungs.is_sorted_by(|a, b| a >= b), "{rungs:?}");
            assert!(rungs[0] == RUNGS - 1 && rungs[6] + 2 <= rungs[0], "{rungs:?}");
        }
    }

    #[test]
    fn changes_that_grow_are_not_settled() {
        assert!(!balanced(2.0, |_| 1e-3).0.is_settled);
    }
}
