//! The outcomes of a difference: those of its payoff, whose stakes each rung then weights.
//!
//! It also has *flips*: paths that have a jump, or pass a barrier, in one copy and not in the next.
//! They move it by a whole stake, and are far rarer than the outcome itself.

use std::collections::BTreeMap;

use stickbreak_bounds::Regularity;
use stickbreak_core::Triplet;

use super::{JumpKind, Model, Outcome, RARE_JUMP};
use crate::Group;
use crate::entry::Entry;
use crate::paths::Paths;
use crate::per_payoff::PerPayoff;

/// The share of the jumps that flip, when their intensity or the horizon is bumped by a short step.
const FLIPPING_JUMPS: f64 = 0.01;
/// Between positions this near a break, a change of this share of the payoff's scale is no slope.
const BESIDE: f64 = 1e-10;
const LEAST_JUMP: f64 = 1e-6;

pub(crate) fn outcomes_of_differences(group: &Group<'_>) -> PerPayoff<Vec<Outcome>> {
    let mut models = BTreeMap::new();
    group.derivatives.simulated.map(|_, difference| {
        let leg = difference.typical_leg().filter(|_| group.paths.tilt().is_none());
        let Some(leg) = leg else { return Vec::new() };
        let model = models.entry(leg.paths).or_insert_with(|| match leg.paths {
            Some(_) => with_flipping_jumps(group.paths_of(leg.paths)),
            None => Model::new(&group.paths),
        });
        model.outcomes(group.source(leg))
    })
}

/// The model in which a jump that is counted, as in a Poisson process, is as rare as its flips.
fn with_flipping_jumps<'a>(paths: &'a Paths<'a>) -> Model<'a> {
    let mut model = Model::new(paths);
    for (triplet, duration) in paths.triplets() {
        let counted = triplet.jumps.into_iter().filter(|part| part.is_finite());
        for mut kind in JumpKind::all(&counted.collect::<Vec<_>>(), duration) {
            kind.large_per_path *= FLIPPING_JUMPS;
            if kind.large_per_path < RARE_JUMP {
                model.rare_jumps.push(kind);
            }
        }
    }
    model
}

/// If a payoff has one, no number of paths on each side of it shows how many flip.
pub(crate) fn has_jump(entry: &Entry<'_>) -> bool {
    let is_continuous_in_extremum = matches!(
        entry.profile.regularity,
        Some(Regularity::Lipschitz { .. } | Regularity::LocallyLipschitz { .. })
    );
    !is_continuous_in_extremum
        || entry.profile.position_breaks.iter().any(|&at| jumps_at(entry, at))
}

/// Whether the payoff jumps at this position, as a digital option does, and does not only bend.
fn jumps_at(entry: &Entry<'_>, position: f64) -> bool {
    let sign = entry.profile.side.sign();
    let [below, above] = [position - BESIDE, position + BESIDE].map(|position| {
        let extremum = sign * (sign * position).max(0.0);
        entry.payoff.value(Triplet { position, extremum, time: 0.0 })
    });
    (above - below).abs() > LEAST_JUMP * entry.profile.scale
}

/// A size of jump that most paths have, or 0 if there are none: a scale that needs no moments.
pub(crate) fn commonest_jump(paths: &Paths<'_>) -> f64 {
    let parts = paths.law().and_then(|law| law.triplet()).map_or(Vec::new(), |law| law.jumps);
    let kinds = JumpKind::all(&parts, paths.horizon).into_iter();
    kinds.filter_map(|kind| Some(kind.sizes.last()?.size)).fold(0.0, f64::max)
}
