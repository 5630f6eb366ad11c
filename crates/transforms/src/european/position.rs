//! The law of X at the end of some stretches.

use stickbreak_increments::{Characteristics, Complex, Side, Tail};

use super::inverter::{Digits, Inverter};
use crate::case::Stretch;
use crate::method::Precision;

/// One integral is so cheap that its step always aims beyond rounding. Then a difference between
/// two of them needs no common nodes.
const FIRST_DIGITS: f64 = 17.0;
/// Each precision adds enough that its error is far below the last one's, even if the rule
/// converges slowly.
const DIGITS_PER_RUNG: f64 = 3.0;
const LOST_DIGITS: f64 = 3.0;

/// The position, as a process would have it at time 1.
pub(crate) struct Position<'a> {
    /// Each model before its drift, and how long it holds.
    parts: Vec<(&'a dyn Characteristics, f64)>,
    /// Where the drifts lead.
    shift: f64,
}

impl<'a> Position<'a> {
    pub(crate) fn after(stretches: impl Iterator<Item = Stretch<'a>>) -> Self {
        let stretches: Vec<_> = stretches.collect();
        let models = stretches.chunk_by(|a, b| std::ptr::addr_eq(a.driftless, b.driftless));
        let part = |run: &[Stretch<'a>]| {
            let law = Stretch { process: run[0].driftless, ..run[0] }.law();
            (law, run[run.len() - 1].until - run[0].from)
        };
        let shift = stretches.iter().map(|stretch| stretch.drift * stretch.length()).sum();
        Self { parts: models.map(part).collect(), shift }
    }

    /// What gives the means of its payoffs.
    pub(crate) fn inverter(&self, precision: Precision) -> Inverter<'_> {
        let aimed = FIRST_DIGITS + DIGITS_PER_RUNG * precision.rung as f64;
        let digits = Digits { aimed, lost: LOST_DIGITS };
        Inverter::new(vec![self], vec![1.0], digits)
    }
}

impl Characteristics for Position<'_> {
    fn exponent(&self, u: f64) -> f64 {
        self.parts.iter().fold(self.shift * u, |sum, (law, time)| sum + time * law.exponent(u))
    }

    fn complex_exponent(&self, u: Complex) -> Option<Complex> {
        let mut parts = self.parts.iter();
        parts.try_fold(self.shift * u, |sum, (law, time)| {
            Some(sum + time * law.complex_exponent(u)?)
        })
    }

    fn strip_exponent(&self, u: Complex) -> Option<Complex> {
        let mut parts = self.parts.iter();
        parts.try_fold(self.shift * u, |sum, (law, time)| Some(sum + time * law.strip_exponent(u)?))
    }

    fn cumulant(&self, order: u32) -> Option<f64> {
        let shift = if order == 1 { self.shift } else { 0.0 };
        self.parts
            .iter()
            .try_fold(shift, |sum, (law, time)| Some(sum + time * law.cumulant(order)?))
    }

    fn tail(&self, side: Side) -> Tail {
        let weight = |tail: &Tail| {
            let rate = tail.exponential_limit();
            (tail.moment_limit(), rate, tail.has_exponential_moment(rate))
        };
        let tails = self.parts.iter().map(|(law, _)| law.tail(side));
        tails
            .fold(Tail::LIGHT, |most, tail| if weight(&tail) < weight(&most) { tail } else { most })
    }
}
