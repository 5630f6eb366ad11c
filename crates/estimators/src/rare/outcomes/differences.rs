//! The outcomes of a difference: those of its payoff, with the stakes that its weights give them.
//!
//! It also has *flips*: paths that have a jump, or pass a barrier, in one copy and not in the next.
//! They move it by a whole stake, and are far rarer than the outcome itself.

use std::collections::BTreeMap;

use stickbreak_bounds::Regularity;
use stickbreak_core::Triplet;

use super::{Allowance, JumpKind, Model, Outcome, RARE_JUMP};
use crate::Group;
use crate::entry::Entry;
use crate::paths::Paths;
use crate::per_payoff::PerPayoff;

/// The share of the jumps that flip, when their intensity or the horizon is bumped.
const FLIPPING_JUMPS: f64 = 0.04;
/// Between positions this near a break, a change of this share of the payoff's scale is no slope.
const BESIDE: f64 = 1e-10;
const LEAST_JUMP: f64 = 1e-6;

/// Replaces the outcomes of every entry that is a difference.
pub(super) fn fill_in(group: &Group<'_>, outcomes: &mut PerPayoff<Vec<Outcome>>) {
    let mut models = BTreeMap::new();
    for (payoff, difference) in group.differences() {
        // A bumped copy, since it may have jumps that the problem lacks.
        let Some(&(source, _)) = difference.step_error.legs.last() else { continue };
        let model = models.entry(source.paths).or_insert_with(|| match source.paths {
            Some(copy) => with_flipping_jumps(&group.derivatives.copies[copy].paths),
            None => Model::new(&group.paths),
        });
        let weight = difference.step_error.largest_weight();
        outcomes[payoff] = model.outcomes(group.source(source));
        for allowance in outcomes[payoff].iter_mut().flat_map(|outcome| &mut outcome.allowances) {
            *allowance =
                Allowance { stake: weight * allowance.stake, most: weight * allowance.most };
        }
    }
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

/// For a difference that is not smoothed. If its payoff has a jump, no number of paths on each side
/// of that shows how many flip, so one more flip is always allowed for.
pub(crate) fn allow_for_flips(group: &Group<'_>, entry: &Entry<'_>, outcomes: &mut [Outcome]) {
    let profile = &entry.profile;
    let is_continuous_in_extremum = matches!(
        profile.regularity,
        Some(Regularity::Lipschitz { .. } | Regularity::LocallyLipschitz { .. })
    );
    // A second difference rests on the few paths that end near a bend. Only if paths do not jump
    // do those on each side of it vouch for them.
    let is_second = entry.difference.as_ref().is_some_and(|difference| difference.is_second);
    let minds_bends = is_second && !group.has_exact_bridge();
    let flips_at = |&position: &f64| minds_bends || jumps_at(entry, position);
    if !is_continuous_in_extremum || profile.position_breaks.iter().any(flips_at) {
        outcomes.iter_mut().for_each(|outcome| outcome.most_per_path = 0.0);
    }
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
