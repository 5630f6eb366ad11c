//! Finds each payoff's longest stencil, by building the problem at trial values.
//!
//! An *edge* is a value of the parameter beyond which the problem cannot be built, or at which a
//! mean has a bend with no blur, as when the spot passes a barrier.

use std::collections::BTreeMap;

use super::bends::{Bends, Likeness};
use super::stencil::{Place, RUNGS, Stencil};

/// A value that leaves less than a millionth of the furthest move is at an edge.
const MOST_HALVINGS: usize = 20;
/// The furthest move. It leaves room for all rungs of a one-sided stencil after those halvings.
pub(super) const FURTHEST: Place = 1 << (MOST_HALVINGS + 1 + RUNGS);
const NEAREST: Place = FURTHEST >> MOST_HALVINGS;
/// A one-sided stencil has shorter steps and more noise, so it must reach this many times as far.
const ONE_SIDED_COST: Place = 16;
/// The user hears of an edge that leaves no more room than this.
const NEAR_EDGE: Place = FURTHEST >> 6;

#[derive(Clone, Debug)]
pub(super) struct Choice {
    pub(super) stencil: Stencil,
    pub(super) warning: Option<&'static str>,
}

/// The trial values so far, which all payoffs share.
pub(super) struct Search<'a> {
    base: &'a Bends,
    /// How each payoff compares at a place. There are none where the problem cannot be built.
    compare: &'a mut dyn FnMut(Place) -> Vec<Likeness>,
    tried: BTreeMap<Place, Vec<Likeness>>,
}

impl<'a> Search<'a> {
    pub(super) fn new(base: &'a Bends, compare: &'a mut dyn FnMut(Place) -> Vec<Likeness>) -> Self {
        Self { base, compare, tried: BTreeMap::new() }
    }

    /// There is no choice if the parameter can move to neither side.
    pub(super) fn choose(&mut self, payoff: usize) -> Option<Choice> {
        let [up, down] = [1, -1].map(|sign| self.reach(payoff, sign, |found| found.is_near));
        let Some((up, down)) = up.zip(down) else { return self.at_edge(payoff) };
        let (central, one_sided) = if up < -down { (up, down) } else { (-down, up) };
        if one_sided.abs() >= ONE_SIDED_COST * central {
            return Some(Choice { stencil: Stencil::OneSided { reach: one_sided }, warning: None });
        }
        let warning = (central <= NEAR_EDGE).then_some(
            "the step is short, since the parameter is near a barrier, a sharp bend or the edge of \
             its range, where the derivative may be infinite",
        );
        Some(Choice { stencil: Stencil::Central { reach: central }, warning })
    }

    /// Takes the side that the value itself belongs to, if it can.
    fn at_edge(&mut self, payoff: usize) -> Option<Choice> {
        let beside = |sign| Some((sign, self.at(payoff, sign * NEAREST)?.kind));
        let sides = [1, -1].map(beside).into_iter().flatten();
        let (sign, kind) = sides.min_by_key(|(_, kind)| *kind != self.base.kind(payoff))?;
        let reach = self.reach(payoff, sign, |found| found.kind == kind)?;
        let warning = if sign > 0 {
            "the parameter is at a barrier, a strike or the edge of its range, where the derivative \
             may not exist or may be infinite: this is a difference from above only"
        } else {
            "the parameter is at a barrier, a strike or the edge of its range, where the derivative \
             may not exist or may be infinite: this is a difference from below only"
        };
        Some(Choice { stencil: Stencil::OneSided { reach }, warning: Some(warning) })
    }

    /// The furthest place on one side that fits, unless not even the nearest does.
    fn reach(
        &mut self,
        payoff: usize,
        sign: Place,
        fits: impl Fn(Likeness) -> bool,
    ) -> Option<Place> {
        self.at(payoff, sign * NEAREST).filter(|&found| fits(found))?;
        let mut places = (0..=MOST_HALVINGS).map(|count| sign * (FURTHEST >> count));
        places.find(|&place| self.at(payoff, place).is_some_and(&fits))
    }

    fn at(&mut self, payoff: usize, place: Place) -> Option<Likeness> {
        self.tried.entry(place).or_insert_with(|| (self.compare)(place)).get(payoff).copied()
    }
}
