//! Jumps of nearly one size, or on a lattice, put ripples on the law of the extremum.
//!
//! A lone kink has every frequency, so an inversion that is too short shows it. A ripple has only
//! its own, and may pass unseen. It is found where |E exp(iωY₁)| comes back towards 1.

use std::f64::consts::TAU;

use stickbreak_increments::Complex;

use super::exponent::Exponent;

/// √(-Re Ψ(iω)) changes by at most this share of itself in a step of the search.
const STEP: f64 = 0.25;
/// These reach a lattice whose span is a thirtieth of a jump. Finer ones are tried as powers of ten.
const MOST_STEPS: u32 = 600;
/// -Re Ψ must fall below this share of its highest value. Otherwise a path with enough jumps to
/// hide the ripple also damps it.
const DIP: f64 = 0.5;
/// Parabolas that find the bottom of a dip, each this many times narrower than the last.
const PARABOLAS: u32 = 3;
const NARROWING: f64 = 8.0;

#[derive(Clone, Copy, Debug)]
pub(super) struct Ripple {
    /// Its frequency in the level.
    pub(super) frequency: f64,
    /// The distance from the last one that is about as strong, or else from 0.
    pub(super) spacing: f64,
    /// Its frequency in time.
    pub(super) beat: f64,
    /// The share of it that is left at the time that matters.
    pub(super) strength: f64,
}

/// Where to look.
pub(super) struct Search<'a> {
    pub(super) psi: &'a Exponent<'a>,
    /// The real part of s, by which the paths that matter are tilted.
    pub(super) tilt: f64,
    pub(super) time: f64,
    pub(super) highest_frequency: f64,
    /// Weaker ripples are left out.
    pub(super) least_strength: f64,
}

impl Search<'_> {
    /// The ripples, by rising frequency.
    pub(super) fn ripples(&self) -> Vec<Ripple> {
        let least_step = STEP / jump_size(self.psi);
        if !(least_step.is_normal() && self.time.is_finite()) {
            return Vec::new();
        }
        let top = self.psi.real(self.tilt);
        let decay = |frequency: f64| top - self.psi.at(Complex::new(self.tilt, frequency)).re;
        let steepest = decay(least_step).sqrt() / least_step;

        let (mut dips, mut highest, mut last) = (Vec::new(), 0.0f64, 0.0);
        let (mut frequency, mut step, mut is_falling) = (0.0, least_step, false);
        for _ in 0..MOST_STEPS {
            if frequency > self.highest_frequency {
                break;
            }
            let next = decay(frequency + step);
            if is_falling && next >= last && last < DIP * highest {
                dips.push(bottom(decay, frequency, step));
            }
            (frequency, is_falling) = (frequency + step, next < last);
            (last, highest) = (next, highest.max(next));
            step = least_step.max(STEP * next.sqrt() / steepest);
        }
        let first_decimal = TAU * libm::exp10(libm::log10(frequency / TAU).ceil());
        let decimals = std::iter::successors(Some(first_decimal), |last| Some(10.0 * last));
        let decimals = decimals.take_while(|&own| 0.0 < own && own <= self.highest_frequency);
        dips.extend(decimals.filter(|&own| decay(own) < DIP * highest).take(1));

        let mut ripples: Vec<Ripple> = Vec::new();
        for frequency in dips {
            let value = self.psi.at(Complex::new(self.tilt, frequency));
            let strength = libm::exp(-self.time * (top - value.re).max(0.0));
            let peer = ripples.iter().rfind(|earlier| earlier.strength >= strength / 2.0);
            let spacing = frequency - peer.map_or(0.0, |peer| peer.frequency);
            if strength > self.least_strength {
                ripples.push(Ripple { frequency, spacing, beat: value.im.abs(), strength });
            }
        }
        ripples
    }
}

/// The size of the jumps that make the variance. It is 0, ∞ or NaN if they have none.
pub(super) fn jump_size(psi: &Exponent<'_>) -> f64 {
    (psi.cumulant(4) / psi.cumulant(2)).sqrt()
}

/// The least point of a smooth function within `width` of `middle`.
fn bottom(function: impl Fn(f64) -> f64, mut middle: f64, mut width: f64) -> f64 {
    for _ in 0..PARABOLAS {
        let [left, here, right] = [middle - width, middle, middle + width].map(&function);
        let bend = left - 2.0 * here + right;
        if bend > 0.0 {
            middle += width * ((left - right) / (2.0 * bend)).clamp(-1.0, 1.0);
        }
        width /= NARROWING;
    }
    middle
}
