//! Turns bumps into entries of a problem.

use super::Bumps;
use super::stencil::{Derivative, Point};
use crate::Group;
use crate::entry::Entry;
use crate::paths::Paths;
use crate::per_payoff::PayoffId;

/// What a problem holds for its sensitivities, besides their entries.
#[derive(Debug, Default)]
pub(crate) struct Derivatives<'a> {
    pub(crate) copies: Vec<Group<'a>>,
    /// The differences of certain values, after the place of their payoff.
    pub(crate) certain: Vec<(usize, Difference<'a>)>,
}

/// One sensitivity of one payoff.
#[derive(Clone, Debug)]
pub(crate) struct Difference<'a> {
    pub(crate) name: &'a str,
    pub(crate) is_second: bool,
    pub(crate) estimate: Combination,
    /// What doubling the step adds to the estimate.
    pub(crate) step_error: Combination,
    /// The payoff that it follows. If that is certain, it follows all that are not.
    pub(crate) leader: Option<PayoffId>,
    pub(crate) warning: Option<&'a str>,
}

/// A weighted sum of discounted payoffs on one path.
#[derive(Clone, Debug, Default)]
pub(crate) struct Combination {
    /// The part that comes from certain values.
    pub(crate) constant: f64,
    pub(crate) legs: Vec<(Source, f64)>,
}

/// A simulated payoff of the problem or of a copy.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Source {
    pub(crate) copy: Option<usize>,
    pub(crate) payoff: PayoffId,
    /// The copy on whose paths it is evaluated, unless they are the problem's.
    pub(crate) paths: Option<usize>,
}

impl Combination {
    /// The most that a change of 1 in one leg moves the sum.
    pub(crate) fn largest_weight(&self) -> f64 {
        self.legs.iter().map(|(_, weight)| weight.abs()).fold(0.0, f64::max)
    }
}

/// Where a problem keeps one of the user's payoffs.
#[derive(Clone, Copy)]
enum Kept {
    Simulated(PayoffId),
    Certain(f64),
}

impl<'a> Group<'a> {
    /// Adds the derivatives that `bumps` ask of the payoffs at these places. There is a copy for
    /// each of its scenarios, which holds just those payoffs.
    pub(crate) fn add_differences(
        &mut self,
        bumps: &'a Bumps,
        places: &[usize],
        copies: Vec<Self>,
    ) {
        let (own, copied): (_, Vec<_>) = (self.kept(), copies.iter().map(Self::kept).collect());
        let (first_copy, mut entries) = (self.derivatives.copies.len(), Vec::new());
        self.derivatives.copies.extend(copies);
        for (index, &own_place) in places.iter().enumerate() {
            let at = |place| match bumps.stencil.places().iter().position(|&x| x == place) {
                Some(copy) => (Some(first_copy + copy), copied[copy][index]),
                None => (None, own[own_place]),
            };
            for (name, derivative) in &bumps.derivatives {
                let difference = Difference {
                    name,
                    is_second: *derivative == Derivative::Second,
                    estimate: combine(bumps, bumps.stencil.points(*derivative, 1), at),
                    step_error: combine(bumps, bumps.stencil.step_error(*derivative), at),
                    leader: match own[own_place] {
                        Kept::Simulated(payoff) => Some(payoff),
                        Kept::Certain(_) => None,
                    },
                    warning: bumps.warning.as_deref(),
                };
                match self.entry_of(own_place, &difference) {
                    Some(entry) => entries.push(entry),
                    None => self.derivatives.certain.push((own_place, difference)),
                }
            }
        }
        // Differences come after every payoff, which so keeps its id.
        self.simulated.extend(entries);
    }

    /// By their places.
    fn kept(&self) -> Vec<Kept> {
        let simulated = self.simulated.map(|payoff, _| Kept::Simulated(payoff));
        self.in_order(simulated, |_, value| Kept::Certain(value))
    }

    /// The entry of a difference, unless all its parts are certain.
    fn entry_of(&self, place: usize, difference: &Difference<'a>) -> Option<Entry<'a>> {
        let legs = || difference.step_error.legs.iter().map(|(source, _)| self.source(*source));
        let like = legs().next()?.clone();
        Some(Entry {
            place,
            range: [f64::NEG_INFINITY, f64::INFINITY],
            scale: like.scale * difference.step_error.largest_weight(),
            infinite_variance: legs().find_map(|leg| leg.infinite_variance.clone()),
            difference: Some(difference.clone()),
            ..like
        })
    }

    pub(crate) fn source(&self, source: Source) -> &Entry<'a> {
        &source.copy.map_or(self, |copy| &self.derivatives.copies[copy]).simulated[source.payoff]
    }

    /// A bias of an entry, from that of a payoff on its paths. Those of a difference's legs add up,
    /// since nothing says that they cancel.
    pub(crate) fn bias_over_legs(
        &self,
        entry: &Entry<'_>,
        bias: impl Fn(&Entry<'_>, &Paths<'_>) -> Option<f64>,
    ) -> Option<f64> {
        let Some(difference) = &entry.difference else { return bias(entry, &self.paths) };
        let of_leg = |&(source, weight): &(Source, f64)| {
            let owner = source.paths.map_or(self, |copy| &self.derivatives.copies[copy]);
            Some(weight.abs() * bias(self.source(source), &owner.paths)?)
        };
        difference.estimate.legs.iter().map(of_leg).sum()
    }

    /// The entries that are differences.
    pub(crate) fn differences(&self) -> impl Iterator<Item = (PayoffId, &Difference<'a>)> {
        let entries = self.simulated.iter();
        entries.filter_map(|(payoff, entry)| Some((payoff, entry.difference.as_ref()?)))
    }

    /// Whether every copy that draws paths has tables for them.
    pub(crate) fn copies_have_tables(&self) -> bool {
        let legs = self.differences().flat_map(|(_, difference)| &difference.step_error.legs);
        let mut copies = legs.filter_map(|(source, _)| source.paths);
        copies.all(|copy| self.derivatives.copies[copy].paths.laws().is_some())
    }

    /// Whether the problem and all its copies have the exact Brownian sampler.
    pub(crate) fn has_exact_bridge(&self) -> bool {
        self.paths.have_exact_bridge() && self.derivatives.copies.iter().all(Self::has_exact_bridge)
    }
}

/// `at` gives the copy at a place, and where that keeps the payoff.
fn combine(
    bumps: &Bumps,
    points: Vec<Point>,
    at: impl Fn(i32) -> (Option<usize>, Kept),
) -> Combination {
    // The weights add up to 0, so any value may be taken off all. Equal ones then give exactly 0.
    let certain = |&(place, _): &Point| match at(place) {
        (_, Kept::Certain(value)) => Some(value),
        (_, Kept::Simulated(_)) => None,
    };
    let values: Option<Vec<f64>> = points.iter().map(certain).collect();
    let origin = values.map_or(0.0, |values| values[0]);

    let mut sum = Combination::default();
    for (place, weight) in points {
        match at(place) {
            (_, Kept::Certain(value)) => sum.constant += weight * (value - origin),
            (copy, Kept::Simulated(payoff)) => {
                let paths = copy.filter(|_| bumps.moves_paths);
                sum.legs.push((Source { copy, payoff, paths }, weight));
            }
        }
    }
    sum
}
