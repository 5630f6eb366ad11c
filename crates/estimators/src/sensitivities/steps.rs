//! Chooses a stencil that crosses no edge, by building the problem at trial values.
//!
//! An *edge* is a value of the parameter beyond which the problem cannot be built, or at which a
//! payoff gains or loses a break, as when the spot passes a barrier.

use super::stencil::Stencil;
use crate::Group;

/// A central stencil reaches 2 steps, and a one-sided one 6. Each stays one more from an edge.
const CENTRAL_REACH: f64 = 3.0;
const ONE_SIDED_REACH: f64 = 7.0;
/// A value that leaves less than a millionth of the step is at the edge.
const MOST_HALVINGS: i32 = 20;
/// A one-sided difference is about as noisy as a central one with this share of its step.
const ONE_SIDED_WORTH: f64 = 0.25;
/// The user hears of an edge that leaves less than this share of the step.
const NEAR_EDGE: f64 = 0.05;
/// How far a stencil may move the mean of X_T, in standard deviations. If the mean leads away from
/// all that the payoffs see, it may move by a share of itself instead.
const MOST_SHIFT: f64 = 0.5;
const MOST_SHIFT_OF_MEAN: f64 = 0.4;

/// The steps to take where nothing is in the way.
#[derive(Clone, Copy)]
pub(super) struct Wish {
    pub(super) step: f64,
    /// The step away from a near edge, if the mean is known to be smooth up to it, and else 0.
    pub(super) step_from_edge: f64,
}

/// What must stay alike over a stencil.
pub(super) struct Shape {
    /// The number of each payoff's breaks, after its place in the user's list.
    breaks: Vec<(usize, usize)>,
    mean: Option<f64>,
    most_shift: f64,
}

impl Shape {
    pub(super) fn of(group: &Group<'_>) -> Self {
        let certain = group.certain.iter().map(|(entry, _)| entry);
        let entries: Vec<_> = group.simulated.values().chain(certain).collect();
        let mut breaks: Vec<_> = entries
            .iter()
            .map(|entry| (entry.number, entry.profile.extremum_breaks.len()))
            .collect();
        breaks.sort_unstable();

        let mean = group.paths.cumulant(1);
        let variance = group.paths.cumulant(2).filter(|&variance| variance > 0.0);
        let mut most_shift = MOST_SHIFT * variance.unwrap_or(f64::INFINITY).sqrt();
        if let Some(mean) = mean {
            let mut profiles = entries.iter().map(|entry| &entry.profile);
            if profiles.all(|profile| !profile.uses_position && mean * profile.side.sign() < 0.0) {
                most_shift = most_shift.max(MOST_SHIFT_OF_MEAN * mean.abs());
            }
        }
        Self { breaks, mean, most_shift }
    }

    fn is_like(&self, other: &Self) -> bool {
        let has_like_mean = match (self.mean, other.mean) {
            (Some(own), Some(other)) => (own - other).abs() <= self.most_shift,
            (own, other) => own == other,
        };
        has_like_mean && self.breaks == other.breaks
    }
}

pub(super) struct Choice {
    pub(super) stencil: Stencil,
    pub(super) warning: Option<String>,
}

/// `shape_at` takes a distance from the parameter's value. There is no choice if it fails on both sides.
pub(super) fn choose(
    wish: Wish,
    base: &Shape,
    shape_at: &dyn Fn(f64) -> Option<Shape>,
) -> Option<Choice> {
    let is_like = |shape: &Shape, offset| shape_at(offset).is_some_and(|at| shape.is_like(&at));
    let least = libm::ldexp(CENTRAL_REACH * wish.step, -MOST_HALVINGS);
    let mut sides: Vec<_> =
        [1.0, -1.0].into_iter().filter_map(|sign| Some((sign, shape_at(sign * least)?))).collect();
    for (_, shape) in &mut sides {
        // Beside a process that does not move, one that hardly does would allow no shift.
        shape.most_shift = base.most_shift;
    }
    // At an edge, the side that the value itself belongs to comes first.
    sides.sort_by_key(|(_, shape)| !base.is_like(shape));
    let one_sided = |first_step: f64| {
        halvings(first_step).find_map(|step| {
            let mut usable = sides.iter().filter(|(_, shape)| sides[0].1.is_like(shape));
            let fits = usable.find(|(sign, shape)| is_like(shape, sign * ONE_SIDED_REACH * step));
            fits.map(|(sign, _)| sign * step)
        })
    };

    if !matches!(&sides[..], [_, (_, shape)] if base.is_like(shape)) {
        let step =
            one_sided(if wish.step_from_edge > 0.0 { wish.step_from_edge } else { wish.step })?;
        let warning = format!(
            "the parameter is at a barrier, a strike or the edge of its range, where the derivative \
             may not exist or may be infinite: this is a difference from {} only",
            if step > 0.0 { "above" } else { "below" }
        );
        return Some(Choice { stencil: Stencil::OneSided { step }, warning: Some(warning) });
    }
    let fits = |step: &f64| [CENTRAL_REACH, -CENTRAL_REACH].iter().all(|x| is_like(base, x * step));
    let central = halvings(wish.step).find(fits)?;
    let is_better = |step: &f64| ONE_SIDED_WORTH * step.abs() > central;
    if let Some(step) =
        Some(wish.step_from_edge).filter(is_better).and_then(one_sided).filter(is_better)
    {
        return Some(Choice { stencil: Stencil::OneSided { step }, warning: None });
    }
    let warning = (central < NEAR_EDGE * wish.step).then(|| {
        format!(
            "the step is only {central:.1e}, since the parameter is near a barrier, a strike or the \
             edge of its range, where the derivative may be infinite"
        )
    });
    Some(Choice { stencil: Stencil::Central { step: central }, warning })
}

fn halvings(step: f64) -> impl Iterator<Item = f64> {
    (0..=MOST_HALVINGS).map(move |count| libm::ldexp(step, -count))
}
