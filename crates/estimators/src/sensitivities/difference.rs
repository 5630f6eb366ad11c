//! Turns bumps into weighted sums over copies of a group.

use std::collections::{BTreeMap, BTreeSet};

use super::stencil::{Derivative, Place};
use super::steps::Choice;
use super::{Bumps, RUNGS};
use crate::entry::Entry;
use crate::paths::Paths;
use crate::per_payoff::{PayoffId, PerPayoff};
use crate::statistics::ROUNDING;
use crate::{EstimateError, Group};

/// What a group holds for its sensitivities.
#[derive(Debug, Default)]
pub(crate) struct Derivatives<'a> {
    pub(crate) copies: Vec<Group<'a>>,
    /// The differences that need paths. In their own terms, they take the place of payoffs.
    pub(crate) simulated: PerPayoff<Difference<'a>>,
    pub(crate) certain: Vec<Difference<'a>>,
}

/// One sensitivity of one payoff.
#[derive(Clone, Debug)]
pub(crate) struct Difference<'a> {
    pub(crate) name: &'a str,
    /// The payoff's place in the group, and its id unless its own value is certain.
    pub(crate) place: usize,
    pub(crate) payoff: Option<PayoffId>,
    pub(crate) is_second: bool,
    pub(crate) rungs: [Combination; RUNGS],
    pub(crate) warning: Option<&'static str>,
}

/// A weighted sum of discounted payoffs on one path.
#[derive(Clone, Debug, Default)]
pub(crate) struct Combination {
    pub(crate) step: f64,
    /// The part that comes from certain values.
    pub(crate) constant: f64,
    pub(crate) legs: Vec<(Source, f64)>,
    /// A sum that is smaller than this is only rounding.
    pub(crate) rounding: f64,
}

/// A simulated payoff of the problem or of a copy.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Source {
    pub(crate) copy: Option<usize>,
    pub(crate) payoff: PayoffId,
    /// The copy on whose paths it is evaluated, unless they are the problem's.
    pub(crate) paths: Option<usize>,
}

impl Difference<'_> {
    /// One simulated payoff that stands for all legs: the one that was moved furthest.
    pub(crate) fn typical_leg(&self) -> Option<Source> {
        let (leg, _) = self.rungs.iter().find_map(|rung| rung.legs.last())?;
        let own = self.payoff.map(|payoff| Source { copy: None, payoff, paths: None });
        Some(own.filter(|_| leg.paths.is_none()).unwrap_or(*leg))
    }
}

impl Combination {
    /// The most that a change of 1 in one leg moves the sum.
    pub(crate) fn largest_weight(&self) -> f64 {
        self.legs.iter().map(|(_, weight)| weight.abs()).fold(0.0, f64::max)
    }

    /// The same for a change of 1 in every leg.
    pub(crate) fn total_weight(&self) -> f64 {
        self.legs.iter().map(|(_, weight)| weight.abs()).sum()
    }
}

/// Where a problem keeps one of the user's payoffs.
#[derive(Clone, Copy)]
enum Kept {
    Simulated { payoff: PayoffId, scale: f64 },
    Certain(f64),
}

impl<'a> Group<'a> {
    /// Adds the derivatives that `bumps` ask of some payoffs, each given by its place here and its
    /// number in their scenarios. There is a copy for each scenario, which holds just those payoffs.
    pub(crate) fn add_differences(
        &mut self,
        bumps: &'a Bumps,
        members: &[(usize, usize)],
        copies: Vec<Self>,
    ) {
        let (own, first_copy) = (self.kept(), self.derivatives.copies.len());
        let copied = (first_copy..).zip(copies.iter().map(Self::kept));
        let copied: BTreeMap<_, _> = bumps.scenarios.keys().copied().zip(copied).collect();
        self.derivatives.copies.extend(copies);
        for (index, &(place, number)) in members.iter().enumerate() {
            let at = |moved| match copied.get(&moved) {
                Some((copy, kept)) => (Some(*copy), kept[index]),
                None => (None, own[place]),
            };
            let Choice { stencil, warning } = bumps.choices[number];
            for (name, derivative) in &bumps.derivatives {
                let rung = |rung| Combination {
                    step: stencil.step(rung).abs() as f64 * bumps.unit,
                    ..combine(bumps, stencil.points(*derivative, rung, bumps.unit), at)
                };
                let difference = Difference {
                    name,
                    place,
                    payoff: match own[place] {
                        Kept::Simulated { payoff, .. } => Some(payoff),
                        Kept::Certain(_) => None,
                    },
                    is_second: *derivative == Derivative::Second,
                    rungs: std::array::from_fn(rung),
                    warning,
                };
                match difference.typical_leg() {
                    Some(_) => self.derivatives.simulated.push(difference),
                    None => self.derivatives.certain.push(difference),
                }
            }
        }
    }

    /// By their places.
    fn kept(&self) -> Vec<Kept> {
        let simulated =
            self.simulated.map(|payoff, entry| Kept::Simulated { payoff, scale: entry.scale });
        self.in_order(simulated, |_, value| Kept::Certain(value))
    }

    pub(crate) fn not_finite(&self, difference: &Difference<'_>) -> EstimateError {
        let mut entries =
            self.simulated.values().chain(self.certain.iter().map(|(entry, _)| entry));
        let entry = entries.find(|entry| entry.place == difference.place);
        EstimateError::NotFinite { payoff: entry.map_or(0, |entry| entry.number) }
    }

    pub(crate) fn source(&self, source: Source) -> &Entry<'a> {
        &source.copy.map_or(self, |copy| &self.derivatives.copies[copy]).simulated[source.payoff]
    }

    /// Those on which some difference is evaluated.
    pub(crate) fn paths_of_differences(&self) -> Vec<&Paths<'a>> {
        let rungs = self.derivatives.simulated.values().flat_map(|difference| &difference.rungs);
        let owners: BTreeSet<_> =
            rungs.flat_map(|rung| &rung.legs).map(|leg| leg.0.paths).collect();
        owners.into_iter().map(|owner| self.paths_of(owner)).collect()
    }

    /// The paths of a copy, or else the problem's.
    pub(crate) fn paths_of(&self, copy: Option<usize>) -> &Paths<'a> {
        &copy.map_or(self, |copy| &self.derivatives.copies[copy]).paths
    }
}

/// `at` gives the copy at a place, and where that keeps the payoff.
fn combine(
    bumps: &Bumps,
    points: Vec<(Place, f64)>,
    at: impl Fn(Place) -> (Option<usize>, Kept),
) -> Combination {
    // The weights add up to 0, so any value may be taken off all. Equal ones then give exactly 0.
    let certain = |&(place, _): &(Place, f64)| match at(place) {
        (_, Kept::Certain(value)) => Some(value),
        (_, Kept::Simulated { .. }) => None,
    };
    let values: Option<Vec<f64>> = points.iter().map(certain).collect();
    let origin = values.map_or(0.0, |values| values[0]);

    let mut sum = Combination::default();
    for (place, weight) in points {
        match at(place) {
            (_, Kept::Certain(value)) if value == origin => {}
            (_, Kept::Certain(value)) => {
                sum.constant += weight * (value - origin);
                sum.rounding += ROUNDING * (weight * value).abs();
            }
            (copy, Kept::Simulated { payoff, scale }) => {
                sum.rounding += ROUNDING * weight.abs() * scale;
                let paths = copy.filter(|_| bumps.moves_paths);
                sum.legs.push((Source { copy, payoff, paths }, weight));
            }
        }
    }
    sum
}
