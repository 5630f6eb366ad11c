//! Lists a payoff's outcomes, and finds what is at stake in each by evaluating the payoff on a few
//! made-up paths, the *probes*.

mod corridor;
pub(super) mod differences;
mod growth;

use std::cell::OnceCell;

use stickbreak_core::Triplet;
use stickbreak_increments::Side;

use self::corridor::CorridorProber;
pub(crate) use self::corridor::{gap_allowances, mark};
pub(crate) use self::growth::far_position;
use super::jumps::JumpKind;
use super::region::{Region, Span};
use super::tails::Tails;
use super::{Allowance, ENOUGH_SIGHTINGS};
use crate::Group;
use crate::entry::Entry;
use crate::paths::Paths;
use crate::per_payoff::PerPayoff;

/// Jumps that more than this share of the paths have are part of the bulk.
const RARE_JUMP: f64 = 0.1;
/// Probes end this many spreads from the centre, a strike or a barrier. Two spreads is about the
/// root mean square end of a path that stays clear of a near barrier, with a margin.
const SPREADS: [f64; 4] = [0.25, 0.5, 1.0, 2.0];
/// A path that jumps over a level overshoots it by up to about the size of a large jump.
const JUMP_SIZES: [f64; 2] = [0.5, 1.0];
/// An outcome that can move the mean by less than this share of the payoff's size is not counted.
const NEGLIGIBLE: f64 = 1e-18;

/// Something that paths may do, and that would matter to one payoff.
#[derive(Clone, Debug)]
pub(crate) struct Outcome {
    pub(crate) region: Region,
    /// The most often that it can happen on a path. For a jump this is known beforehand, while the
    /// paths that end in its region may have got there with no jump.
    most_per_path: f64,
    /// One for each probe that no other beats in both its stake and its tail bound.
    allowances: Vec<Allowance>,
}

impl Outcome {
    /// Under a tilt, any way of passing that the paths have missed is at most about the payoff's scale,
    /// which counts a large weight. That is small enough to allow for always.
    pub(crate) fn of_weights(scale: f64) -> Self {
        let region = Region { position: Span::ALL, reach: Span::ALL };
        Self { region, most_per_path: 0.0, allowances: vec![Allowance::of_stake(scale)] }
    }

    /// What to allow for in a mean of `paths` paths, of which `sightings` lay in the region.
    pub(crate) fn allowance(&self, sightings: u64, paths: f64) -> Allowance {
        let seen = (sightings as f64).min(self.most_per_path * paths);
        if seen >= ENOUGH_SIGHTINGS as f64 {
            return Allowance::default();
        }
        Allowance::largest(self.allowances.iter().copied(), paths)
    }
}

pub(crate) fn outcomes_of(group: &Group<'_>) -> PerPayoff<Vec<Outcome>> {
    if group.paths.tilt().is_some() {
        return group.simulated.map(|_, entry| vec![Outcome::of_weights(entry.scale)]);
    }
    let model = Model::new(&group.paths);
    group.simulated.map(|_, entry| model.outcomes(entry))
}

/// Where a model's paths go.
struct Model<'a> {
    centre: f64,
    /// How far probes end from a landmark, to either side. Empty if the model states no scale.
    offsets: Vec<f64>,
    rare_jumps: Vec<JumpKind>,
    tails: Tails<'a>,
    paths: &'a Paths<'a>,
    /// Computed when first needed, since some exponents are integrals.
    far_ends: OnceCell<Vec<growth::FarEnd>>,
}

impl<'a> Model<'a> {
    fn outcomes(&self, entry: &Entry<'_>) -> Vec<Outcome> {
        let mut outcomes = match CorridorProber::new(self, entry) {
            Some(prober) => prober.outcomes(),
            None => Prober { model: self, entry }.outcomes(),
        };
        let far_ends = || &self.far_ends.get_or_init(|| growth::far_ends(self.paths))[..];
        outcomes.extend(growth::outcome(entry, self.paths.horizon, far_ends));
        outcomes
    }

    fn new(paths: &'a Paths<'a>) -> Self {
        let (mut centre, mut spread, mut jumps) = (0.0, 0.0, Vec::new());
        for (triplet, duration) in paths.triplets() {
            jumps.extend(JumpKind::all(&triplet.jumps, duration));
            centre += triplet.drift * duration;
            spread = libm::hypot(spread, triplet.sigma * duration.sqrt());
        }
        let commonest = jumps.iter().filter_map(|kind| kind.sizes.last()).map(|jump| jump.size);
        spread = commonest.fold(spread, f64::max);
        // The moments are the better guide, where they exist.
        centre = paths.cumulant(1).unwrap_or(centre);
        spread = paths.cumulant(2).map_or(spread, f64::sqrt);

        let mut offsets = Vec::new();
        if spread > 0.0 {
            offsets.extend(SPREADS.map(|count| count * spread));
            if let Some(fourth) = paths.cumulant(4).filter(|&fourth| fourth > 0.0) {
                offsets.extend(JUMP_SIZES.map(|count| count * fourth.sqrt() / spread));
            }
        }
        jumps.retain(|kind| kind.large_per_path < RARE_JUMP);
        let (tails, far_ends) = (Tails::new(paths, spread), OnceCell::new());
        Self { centre, offsets, rare_jumps: jumps, tails, paths, far_ends }
    }
}

struct Prober<'a> {
    model: &'a Model<'a>,
    entry: &'a Entry<'a>,
}

impl Prober<'_> {
    fn outcomes(&self) -> Vec<Outcome> {
        let profile = &self.entry.profile;
        let mut outcomes = Vec::new();
        for reach in on_either_side(&profile.extremum_breaks) {
            for position in on_either_side(&profile.position_breaks) {
                outcomes.extend(self.of_contract(Region { position, reach }));
            }
            for kind in self.model.rare_jumps.iter().filter(|_| profile.uses_position) {
                let position = match kind.side {
                    Side::Up => Span::above(self.model.centre + kind.large),
                    Side::Down => Span::up_to(self.model.centre - kind.large),
                };
                outcomes.push(self.of_jump(kind, Region { position, reach }, reach));
            }
        }
        for kind in self.model.rare_jumps.iter().filter(|kind| kind.side == profile.side) {
            let region = Region { position: Span::ALL, reach: Span::above(kind.large) };
            outcomes.push(self.of_jump(kind, region, Span::ALL));
        }
        let matters = |allowance: &Allowance| allowance.most > NEGLIGIBLE * self.entry.scale;
        outcomes.retain(|outcome| outcome.allowances.iter().any(matters));
        outcomes
    }

    /// An outcome that the payoff's own barrier and strike mark out.
    fn of_contract(&self, region: Region) -> Option<Outcome> {
        if region.position == Span::ALL && region.reach == Span::ALL {
            return None;
        }
        if self.model.offsets.is_empty() {
            let allowances = vec![Allowance::of_stake(self.entry.scale)];
            return Some(Outcome { region, most_per_path: 1.0, allowances });
        }
        let profile = &self.entry.profile;
        let barriers = profile.extremum_breaks.iter().map(|reach| reach * profile.side.sign());
        let landmarks = barriers.chain(profile.position_breaks.iter().copied());
        let mut positions = Vec::new();
        for landmark in landmarks.chain([self.model.centre]) {
            positions.push(landmark);
            positions.extend(self.model.offsets.iter().flat_map(|x| [landmark - x, landmark + x]));
        }
        positions.retain(|&position| region.position.contains(position));
        let allowances = positions.into_iter().filter_map(|position| {
            let probe = self.probe(position, region.reach)?;
            let stake = self.stake(probe);
            Some(Allowance { stake, most: stake * self.chance(probe) })
        });
        Some(Outcome { region, most_per_path: 1.0, allowances: undominated(allowances) })
    }

    /// An outcome in which a path has one jump of this kind, and its extremum in `reach`. Each size
    /// is probed as it is, and not at the edge of the region in which sightings are counted: under a
    /// power tail that lies far beyond any run.
    fn of_jump(&self, kind: &JumpKind, region: Region, reach: Span) -> Outcome {
        let profile = &self.entry.profile;
        let allowances = kind.sizes.iter().filter_map(|jump| {
            let position = self.model.centre + kind.side.sign() * jump.size;
            // The jump may come before the drift has had its effect.
            let early = if kind.side == profile.side { jump.size } else { 0.0 };
            let low = reach.low.max(early).min(reach.high.next_down());
            let probe = self.probe(position, Span { low, ..reach })?;
            let stake = self.stake(probe);
            Some(Allowance { stake, most: stake * jump.per_path.min(self.chance(probe)) })
        });
        Outcome { region, most_per_path: kind.large_per_path, allowances: undominated(allowances) }
    }

    /// The path that ends at `position` with the least extremum in `reach`, if there is one.
    fn probe(&self, position: f64, reach: Span) -> Option<Triplet> {
        let sign = self.entry.profile.side.sign();
        let outwards = (sign * position).max(0.0);
        let distance = outwards.max(reach.low.next_up());
        let time = if outwards > 0.0 { self.model.paths.horizon } else { 0.0 };
        reach.contains(distance).then_some(Triplet { position, extremum: sign * distance, time })
    }

    /// How much the probe's value differs from that of a typical path, or from that of the nearest
    /// path on the other side of a barrier. The second is what Sobol points or controls would assume.
    fn stake(&self, probe: Triplet) -> f64 {
        let profile = &self.entry.profile;
        let sign = profile.side.sign();
        let across = profile.extremum_breaks.iter().map(|&barrier| {
            let reach = if probe.extremum.abs() > barrier { barrier } else { barrier.next_up() };
            let position = sign * (sign * probe.position).min(reach);
            Triplet { position, extremum: sign * reach, ..probe }
        });
        let typical = self.probe(self.model.centre, Span::ALL);
        let value = |path| self.entry.discount * self.entry.payoff.value(path);
        let gaps = across.chain(typical).map(|other| (value(probe) - value(other)).abs());
        gaps.filter(|gap| gap.is_finite()).fold(0.0, f64::max) + self.entry.accrual_scale
    }

    /// A bound on the chance of a path that goes as far as the probe.
    fn chance(&self, probe: Triplet) -> f64 {
        let (tails, profile) = (&self.model.tails, &self.entry.profile);
        let of_extremum = tails.of_extremum(profile.side, probe.extremum.abs());
        if !profile.uses_position {
            return of_extremum;
        }
        let side = if probe.position > self.model.centre { Side::Up } else { Side::Down };
        of_extremum.min(tails.of_position(side, probe.position))
    }
}

/// The two sides of each break, or everything if there is none.
fn on_either_side(breaks: &[f64]) -> Vec<Span> {
    let finite = breaks.iter().filter(|place| place.is_finite());
    let spans: Vec<_> =
        finite.flat_map(|&place| [Span::up_to(place), Span::above(place)]).collect();
    if spans.is_empty() { vec![Span::ALL] } else { spans }
}

/// Those allowances that count for most at some number of paths.
fn undominated(allowances: impl Iterator<Item = Allowance>) -> Vec<Allowance> {
    let mut all: Vec<_> = allowances.collect();
    all.sort_by(|a, b| b.stake.total_cmp(&a.stake));
    let mut kept: Vec<Allowance> = Vec::new();
    for allowance in all {
        if kept.last().is_none_or(|larger| allowance.most > larger.most) {
            kept.push(allowance);
        }
    }
    kept
}

#[cfg(test)]
mod tests {
    use stickbreak_increments::{Brownian, Merton, Process};
    use stickbreak_payoffs::{Barrier, Knock, Lookback, Market, OptionType, Payoff};

    use super::*;

    /// The error allowed for in a mean of `paths` paths that have shown no outcome at all.
    fn allowed(process: &dyn Process, payoff: &dyn Payoff, horizon: f64, paths: f64) -> f64 {
        let group = Group::new(Paths::new(process, horizon).unwrap(), [(0, payoff)]).unwrap();
        let outcomes = outcomes_of(&group).into_iter().flatten();
        Allowance::largest(outcomes.map(|outcome| outcome.allowance(0, paths)), paths).at(paths)
    }

    #[test]
    fn a_far_barrier_counts_for_the_option_that_it_cancels_unless_it_is_out_of_reach() {
        let (market, process) =
            (Market::new(100.0, 0.0, 0.0).unwrap(), Brownian::new(0.2).unwrap());
        let stake = |barrier| {
            let call = Barrier::new(&market, OptionType::Call, Knock::UpAndOut, 100.0, barrier);
            1e3 * allowed(&process, &call.unwrap(), 1.0, 1e3)
        };
        approx::assert_relative_eq!(stake(180.0), 80.0, max_relative = 1e-9);
        // What remains is the option's own range, which the first paths will show.
        assert!(stake(1e6) < 60.0, "{}", stake(1e6));
    }

    /// A fall of 0.3 comes once in 5,000 days, and would pay 26.
    #[test]
    fn a_rare_jump_counts_for_what_it_would_pay() {
        let process = Merton::new(0.15, 0.1, -0.3, 0.2).unwrap();
        let put = Lookback::new(&Market::new(100.0, 0.0, 0.0).unwrap(), OptionType::Put);
        let stake = 1e4 * allowed(&process, &put, 1.0 / 252.0, 1e4);
        assert!((26.0..50.0).contains(&stake), "{stake}");
    }
}
