//! The transforms of the extremum at the nodes of a plan, and their inversion.

use stickbreak_increments::{Complex, complex};

use super::exponent::{FAR, Root};
use super::extremum::{Extremum, LN_NOTHING, Plan};
use super::ripple::jump_size;
use super::rule::{AT_A_JUMP, Node, Total, unsettled};
use crate::method::{Number, Reason};
use crate::tails::Measure;

/// An infinite horizon is an exponential one whose rate, or its root, is this small.
const VANISHING: f64 = 1e-60;

/// The rules add 10^-digits of the values at five times the horizon and the level. Near the most that
/// a chance or a time can be, those are at most this many times its own.
const ALIASES: f64 = 6.0;

/// One exponential horizon.
#[derive(Clone, Copy)]
struct Killing {
    /// Its rate q. The weights include the factor 1/q.
    node: Node,
    /// 1/Φ(q), which is 0 if the process never moves against its jumps.
    reach: Complex,
    /// The error of that, as a share of it.
    noise: f64,
    /// The mean of the extremum that the jumps lead to, and its error.
    mean: Complex,
    mean_noise: f64,
}

pub(super) struct Grid<'a> {
    extremum: &'a Extremum<'a>,
    plan: &'a Plan,
    killings: Vec<Killing>,
    /// Each s with Ψ(s), if the level needs an inversion of its own.
    levels: Vec<(Node, Complex)>,
    /// The time that the drift alone needs to reach the level. Nothing happens before it, and the
    /// law may jump there, so time is inverted from then on.
    delay: f64,
}

impl<'a> Grid<'a> {
    pub(super) fn new(extremum: &'a Extremum<'a>, plan: &'a Plan) -> Result<Self, Reason> {
        let psi = &extremum.psi;
        let mut grid =
            Self { extremum, plan, killings: Vec::new(), levels: Vec::new(), delay: 0.0 };
        if plan.level >= extremum.furthest() || grid.ln_bound() < LN_NOTHING {
            return Ok(grid);
        }
        if !extremum.is_jumped_to {
            grid.delay = plan.level / psi.speed;
        } else if plan.level > 0.0 {
            let nodes = plan.in_level.nodes(plan.level).into_iter();
            grid.levels = nodes.map(|node| (node, psi.at(node.at))).collect();
        }
        grid.killings = grid.killings()?;
        Ok(grid)
    }

    fn killings(&self) -> Result<Vec<Killing>, Reason> {
        let (psi, mean) = (&self.extremum.psi, self.extremum.psi.mean());
        let killing = |node: Node, root: Option<Root>| {
            let (reach, noise) = root.map_or((Complex::ZERO, 0.0), |own| (1.0 / own.at, own.noise));
            let node =
                Node { weight: node.weight / node.at, excess: node.excess / node.at, ..node };
            let mean_noise = noise * reach.l1_norm() + psi.mean_noise() / complex::abs(node.at);
            Killing { node, reach, noise, mean: reach + mean / node.at, mean_noise }
        };
        let vanishing =
            |rate: f64| Node { at: rate.into(), weight: rate.into(), excess: 0.0.into() };
        let nodes = if self.extremum.horizon.is_finite() {
            self.plan.in_time.nodes(self.extremum.horizon - self.delay)
        } else if mean > 0.0 {
            vec![vanishing(VANISHING)]
        } else if mean == 0.0 {
            // Near 0, Ψ(s) is variance·s²/2 - mean·s.
            let rate = psi.cumulant(2).min(1.0 / VANISHING) * VANISHING * VANISHING / 2.0;
            let own = killing(vanishing(rate), Some(Root { at: VANISHING.into(), noise: 0.0 }));
            return Ok(vec![Killing { mean_noise: 0.0, ..own }]);
        } else {
            let noise = psi.mean_noise() / -mean;
            let own =
                killing(vanishing(-mean * VANISHING), Some(Root { at: VANISHING.into(), noise }));
            let limit = psi.cumulant(2) / (-2.0 * mean);
            return Ok(vec![Killing { mean: limit.into(), mean_noise: noise * limit, ..own }]);
        };
        if psi.speed <= 0.0 {
            return Ok(nodes.into_iter().map(|node| killing(node, None)).collect());
        }
        let roots = psi.roots(&nodes.iter().map(|node| node.at).collect::<Vec<_>>())?;
        Ok(nodes.into_iter().zip(roots).map(|(node, root)| killing(node, Some(root))).collect())
    }

    /// The logarithm of the factor that the rule in time leaves out.
    fn ln_growth(&self) -> f64 {
        let growth = self.plan.in_time.growth;
        if growth == 0.0 { 0.0 } else { growth * (self.extremum.horizon - self.delay) }
    }

    /// The same for both rules, which is Chernoff's bound on the chance.
    fn ln_bound(&self) -> f64 {
        self.ln_growth() + self.plan.in_level.growth * self.plan.level
    }

    pub(super) fn measure(&self, measure: Measure) -> Number {
        let Extremum { is_jumped_to, horizon, .. } = *self.extremum;
        if measure == Measure::Overshoot && !is_jumped_to {
            return Number::default();
        }
        if self.killings.is_empty() {
            let is_out_of_reach = self.plan.level >= self.extremum.furthest();
            let error = if is_out_of_reach {
                0.0
            } else {
                libm::exp(LN_NOTHING) * self.plan.level.max(1.0)
            };
            return if measure == Measure::Time {
                horizon.into()
            } else {
                Number { value: 0.0, error }
            };
        }
        let mut found = if measure == Measure::Time && self.plan.in_level.growth < 0.0 {
            let passed = self.inverse(Measure::Chance, |q| 1.0 / q);
            Number { value: horizon - passed.value, error: passed.error + f64::EPSILON * horizon }
        } else {
            let found = self.inverse(measure, |_| Complex::ONE);
            let before = if measure == Measure::Time { self.delay } else { 0.0 };
            Number { value: before + found.value, ..found }
        };
        // Two precisions would show this too, unless both are cut off at the most that it can be.
        found.error += ALIASES * libm::exp10(-self.plan.in_time.digits) * found.value.abs();
        found.error += self.ripple_in(measure);
        found
    }

    /// A bound on what the rules miss of the ripples.
    fn ripple_in(&self, measure: Measure) -> f64 {
        let Some(ripple) = self.plan.ripple else { return 0.0 };
        let rate = self.inverse(Measure::Chance, |q| q);
        let of_chance = self.plan.missed * (rate.value.abs() + rate.error / AT_A_JUMP);
        match measure {
            Measure::Chance => of_chance,
            // It only scales a small step and an error.
            Measure::Density => 0.0,
            Measure::Time => of_chance * self.extremum.horizon.min(1.0 / ripple.beat),
            Measure::Excess => of_chance / ripple.frequency,
            Measure::Overshoot if self.extremum.psi.speed > 0.0 => {
                of_chance * jump_size(&self.extremum.psi)
            }
            // Rising paths may pass every level by a whole jump or by none.
            Measure::Overshoot => {
                let chance = self.inverse(Measure::Chance, |_| Complex::ONE).value.abs();
                ripple.strength * chance * jump_size(&self.extremum.psi)
            }
        }
    }

    /// The measure at the horizon, after its transform in time is multiplied by `factor`.
    fn inverse(&self, measure: Measure, factor: impl Fn(Complex) -> Complex) -> Number {
        let (mut total, mut in_level) = (Total::default(), Complex::ZERO);
        for killing in &self.killings {
            let (node, factor) = (&killing.node, factor(killing.node.at));
            let (value, noise) = if !self.extremum.is_jumped_to {
                self.without_jump(measure, killing)
            } else if self.levels.is_empty() {
                self.at_level_zero(measure, killing)
            } else {
                // The transform in time is complex, so it takes the mirror images of the levels' nodes.
                let [own, mirror] =
                    [*killing, killing.mirrored()].map(|own| self.over_levels(measure, &own));
                let weight = node.weight * factor / 2.0;
                in_level += weight * own.excess + weight.conj() * mirror.excess;
                ((own.value + mirror.value.conj()) / 2.0, own.rounding.max(mirror.rounding))
            };
            total.add(node, factor * value, factor.l1_norm() * noise);
        }
        let scale = if self.levels.is_empty() { 1.0 } else { libm::exp(self.ln_bound()) };
        let Number { value, error } = total.number();
        Number { value: scale * value, error: scale * (error + unsettled(in_level)) }
    }

    /// The measure at an exponential horizon, with its rounding, if M is exponential with the rate Φ.
    fn without_jump(&self, measure: Measure, killing: &Killing) -> (Complex, f64) {
        let (rate, root) = (killing.node.at, 1.0 / killing.reach);
        let ln_chance = rate * self.delay - root * self.plan.level + self.ln_growth();
        let chance = complex::exp(ln_chance);
        let ln_noise = (killing.noise + f64::EPSILON) * root.l1_norm() * self.plan.level;
        let (value, factor) = match measure {
            Measure::Chance | Measure::Overshoot => (chance, Complex::ONE),
            Measure::Density => (chance, root),
            Measure::Excess => (chance, killing.reach),
            Measure::Time => (-complex::exp_m1(ln_chance), 1.0 / rate),
        };
        let noise = ln_noise * chance.l1_norm() + killing.noise * value.l1_norm();
        (value * factor, noise * factor.l1_norm())
    }

    /// The same at the level 0, from P(M = 0), which is the limit of E exp(-sM).
    fn at_level_zero(&self, measure: Measure, killing: &Killing) -> (Complex, f64) {
        let (psi, rate) = (&self.extremum.psi, killing.node.at);
        let [atom, nearer] = FAR.map(|s| {
            let slope =
                if psi.speed.is_finite() && psi.speed > 0.0 { psi.speed } else { psi.real(s) / s };
            (rate / s - rate * killing.reach) / (rate / s - slope)
        });
        let noise = (atom - nearer).l1_norm() + (killing.noise + f64::EPSILON) * atom.l1_norm();
        match measure {
            Measure::Chance | Measure::Density => (1.0 - atom, noise),
            Measure::Time => (atom / rate, noise / complex::abs(rate)),
            Measure::Overshoot => {
                let noise = noise * killing.mean.l1_norm() + atom.l1_norm() * killing.mean_noise;
                (atom * killing.mean, noise)
            }
            Measure::Excess => (killing.mean, killing.mean_noise),
        }
    }

    /// The same at any other level, as the sum of its transform over the nodes in the level.
    fn over_levels(&self, measure: Measure, killing: &Killing) -> Total {
        let (rate, mean, mut total) = (killing.node.at, killing.mean, Total::default());
        let pace = rate * killing.reach;
        for &(ref node, psi) in &self.levels {
            let (s, over_gap) = (node.at, (rate - psi).inv());
            // E exp(-sM), and 1 less that with no cancellation.
            let (law, rest) = ((rate - pace * s) * over_gap, (pace * s - psi) * over_gap);
            let of_root = (killing.noise + f64::EPSILON) * (pace * s).l1_norm();
            let noise =
                (of_root + law.l1_norm() * self.extremum.psi.noise(s, psi)) * over_gap.l1_norm();
            let over_s = s.inv();
            let (value, noise) = match measure {
                Measure::Chance => (rest, noise),
                Measure::Density => (-rest * s, noise * s.l1_norm()),
                Measure::Time => (law / rate, noise / rate.l1_norm()),
                Measure::Overshoot => {
                    let of_mean = law.l1_norm() * killing.mean_noise;
                    (
                        law * mean - rest * over_s,
                        noise * (mean.l1_norm() + over_s.l1_norm()) + of_mean,
                    )
                }
                Measure::Excess => {
                    (mean - rest * over_s, noise * over_s.l1_norm() + killing.mean_noise)
                }
            };
            total.add(node, value * over_s, noise * over_s.l1_norm());
        }
        total
    }
}

impl Killing {
    /// At the conjugate rate.
    fn mirrored(self) -> Self {
        let node = Node { at: self.node.at.conj(), ..self.node };
        Self { node, reach: self.reach.conj(), mean: self.mean.conj(), ..self }
    }
}
