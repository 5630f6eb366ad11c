//! The mean of a passage over the tabulated law of the longest face.

use stickbreak_core::{Block, Limits, Marginals};
use stickbreak_tables::FaceLaws;

use super::{Passage, Payment, State};
use crate::free_face::{FreeFace, option_error};

/// A level must be this many of the table's resolutions away. Nearer, the faces that are too small
/// to resolve would decide whether it is hit.
const LEAST_RESOLUTIONS: f64 = 1e3;

pub(super) fn error(passage: &Passage, laws: &FaceLaws) -> Option<f64> {
    if let State::Ahead { distance } = passage.level.state
        && distance < LEAST_RESOLUTIONS * laws.table().resolution()
    {
        return None;
    }
    passage.option().map_or(Some(0.0), |option| option_error(&option, laws))
}

pub(super) fn means(passage: &Passage, paths: Marginals<'_>, out: &mut [f64]) {
    let (side, distance) = (passage.level.side, passage.level.distance());
    let remains = paths.without_longest(side, limits(passage));
    let face = FreeFace::new(paths.laws(), &remains, out.len());

    // The free face hits the level beyond this edge, and anywhere if the others have hit it.
    let edges = remains.extrema.map(|extremum| match distance - extremum.abs() {
        room if room >= 0.0 => side.sign() * room,
        _ => side.sign() * f64::NEG_INFINITY,
    });
    // Paths beyond the limits have no weight, so their cash is counted for all and taken out here.
    let base = if let Payment::Cash(amount) = passage.on_hit { amount } else { 0.0 };
    let mean_over_base = |payment, side| match payment {
        Payment::Cash(amount) if amount == base => [0.0; Block::MAX_PATHS],
        Payment::Cash(amount) => face.chance(&edges, side).map(|chance| chance * (amount - base)),
        Payment::Option(option) => {
            let mut means = face.option_mean(&option, &remains.positions, &edges, side);
            if base != 0.0 {
                let chances = face.chance(&edges, side);
                means.iter_mut().zip(chances).for_each(|(mean, chance)| *mean -= base * chance);
            }
            means
        }
    };
    let on_hit = mean_over_base(passage.on_hit, side);
    let on_miss = mean_over_base(passage.on_miss, side.opposite());
    for (path, out) in out.iter_mut().enumerate() {
        *out = base + remains.weights[path] * (on_hit[path] + on_miss[path]);
    }
}

/// The limits beyond which a path pays just the cash for a hit.
fn limits(passage: &Passage) -> Limits {
    let side = passage.level.side;
    let (State::Ahead { distance }, Payment::Cash(cash)) = (passage.level.state, passage.on_hit)
    else {
        return Limits::NONE;
    };
    // An option that pays only between its strike and the level needs a path that falls back less.
    let inward = match passage.on_miss {
        Payment::Option(option) if cash == 0.0 && option.paying_side() == side => {
            distance - side.sign() * option.log_strike
        }
        _ => f64::INFINITY,
    };
    Limits { outward: distance, inward }
}
