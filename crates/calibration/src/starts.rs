//! Where the search starts: at points around the family's typical values, each moved until its
//! variance is that of the quotes.

use libm::log;
use stickbreak_random::{Stream, Variate};

use crate::objective::over_forward;
use crate::quote::Target;
use crate::space::{Axis, Space};

/// A start lies within this of the typical coordinates, before it is moved.
const SCATTER: f64 = 1.5;
/// Points are drawn until there are enough, or this many for each that is wanted.
const DRAWS_PER_START: usize = 20;
/// Any seed would do. It is fixed, so that the same quotes give the same fit.
const SEED: u64 = 0;
/// Newton's steps towards the quotes' variance, and the longest of them.
const LEVELLING_STEPS: usize = 8;
const LONGEST_STEP: f64 = 0.7;
/// The step for the derivatives that they need.
const DIFFERENCE: f64 = 1e-4;

/// The starts, the likeliest first. If the caller gave numbers, the first has them.
pub(crate) fn starts(space: &Space, targets: &[Target]) -> Vec<Vec<f64>> {
    let axes = &space.axes;
    let variance = variance_at_the_money(targets);
    let mut starts = Vec::new();
    if axes.iter().any(|axis| axis.start.is_some()) {
        let given = axes.iter().map(|axis| axis.start.unwrap_or(axis.typical)).collect();
        starts.extend(levelled(space, given, variance, |axis| axis.start.is_none()));
    }

    // The more parameters, the more hollows in which a search can end.
    let wanted = 1 + axes.len() * axes.len().min(6) / 3;
    let mut stream = Stream::new(SEED);
    let scattered = std::iter::repeat_with(|| {
        let mut uniforms = vec![0.0; axes.len()];
        stream.fill(Variate::Uniform, &mut uniforms);
        let coordinate = |(axis, uniform): (&Axis, f64)| {
            let [low, high] = axis.ends;
            let (low, high) = (low.max(axis.typical - SCATTER), high.min(axis.typical + SCATTER));
            low + (high - low) * uniform
        };
        axes.iter().zip(uniforms).map(coordinate).collect()
    });
    let typical: Vec<f64> = axes.iter().map(|axis| axis.typical).collect();
    let points = [typical].into_iter().chain(scattered).take(DRAWS_PER_START * wanted);
    starts
        .extend(points.filter_map(|point| levelled(space, point, variance, |_| true)).take(wanted));
    starts
}

/// The squared volatility of the quote nearest the forward, in the mean over the expiries.
fn variance_at_the_money(targets: &[Target]) -> f64 {
    let distance = |target: &&Target| target.black.level.abs();
    let smiles = targets.chunk_by(|one, other| one.expiry == other.expiry);
    let nearest =
        smiles.filter_map(|smile| smile.iter().min_by(|a, b| distance(a).total_cmp(&distance(b))));
    let variances: Vec<f64> = nearest.map(|target| target.volatility * target.volatility).collect();
    variances.iter().sum::<f64>() / variances.len() as f64
}

/// A point near this one with about this variance, unless this one is no model.
fn levelled(
    space: &Space,
    mut point: Vec<f64>,
    variance: f64,
    may_move: impl Fn(&Axis) -> bool,
) -> Option<Vec<f64>> {
    // -8ψ(1/2) is σ² for Brownian motion, and is finite even where the variance is not.
    let excess = |point: &[f64]| {
        let law = over_forward(&space.model(point).ok()?)?;
        Some(log(-8.0 * law.characteristics()?.exponent(0.5) / variance))
    };
    let mut here = excess(&point)?;
    for _ in 0..LEVELLING_STEPS {
        let slope = |(index, axis): (usize, &Axis)| {
            let mut moved = point.clone();
            moved[index] += DIFFERENCE;
            excess(&moved)
                .filter(|_| may_move(axis))
                .map_or(0.0, |there| (there - here) / DIFFERENCE)
        };
        let slopes: Vec<f64> = space.axes.iter().enumerate().map(slope).collect();
        let steepness = slopes.iter().map(|slope| slope * slope).sum::<f64>().sqrt();
        let length = (here / steepness).clamp(-LONGEST_STEP, LONGEST_STEP);
        let moved = point.iter().zip(&slopes).zip(&space.axes).map(|((at, slope), axis)| {
            (at - length * slope / steepness).clamp(axis.ends[0], axis.ends[1])
        });
        let next: Vec<f64> = moved.collect();
        match excess(&next) {
            Some(there) if there.abs() < here.abs() => (point, here) = (next, there),
            _ => break,
        }
    }
    Some(point)
}
