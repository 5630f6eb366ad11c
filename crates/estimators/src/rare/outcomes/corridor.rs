//! The outcomes of a contract whose barriers have windows, steps or two sides.
//!
//! No one extremum decides such a contract. So a path gets a *mark*, the sum of those of the sides
//! on which it passes a barrier, and that takes the place of the reach in a region.

use stickbreak_increments::Side;
use stickbreak_payoffs::Corridor;

use super::{Model, NEGLIGIBLE, Outcome, on_either_side, undominated};
use crate::Group;
use crate::entry::Entry;
use crate::per_payoff::PerPayoff;
use crate::rare::Allowance;
use crate::rare::region::{Region, Span};

pub(crate) fn mark(side: Side) -> f64 {
    if side == Side::Up { 1.0 } else { 2.0 }
}

impl Region {
    /// How many paths with these positions and marks lie in it.
    pub(crate) fn count_marked(self, positions: &[f64], marks: &[f64]) -> u64 {
        let lies_in =
            |(&end, &mark): (&f64, &f64)| self.position.contains(end) & self.reach.contains(mark);
        positions.iter().zip(marks).map(|path| u64::from(lies_in(path))).sum()
    }
}

/// What a path that is in doubt between two barriers would add to the gap, for each payoff.
pub(crate) fn gap_allowances(group: &Group<'_>) -> PerPayoff<Vec<Allowance>> {
    let model = Model::new(&group.paths);
    group.simulated.map(|_, entry| {
        let prober = CorridorProber::new(&model, entry);
        prober.map(|prober| prober.gap_allowances()).unwrap_or_default()
    })
}

/// Which barriers a path passes. One that passes both says nothing of either on its own.
#[derive(Clone, Copy)]
enum Fate {
    Miss,
    HitOnly(Side),
}

impl Fate {
    fn marks(self) -> Span {
        let mark = if let Self::HitOnly(side) = self { mark(side) } else { 0.0 };
        Span { low: mark.next_down(), high: mark }
    }
}

pub(super) struct CorridorProber<'a> {
    model: &'a Model<'a>,
    entry: &'a Entry<'a>,
    corridor: &'a Corridor,
}

impl<'a> CorridorProber<'a> {
    /// None unless the payoff has barriers that may yet be hit.
    pub(super) fn new(model: &'a Model<'a>, entry: &'a Entry<'a>) -> Option<Self> {
        let corridor = entry.corridor().filter(|corridor| corridor.window().is_some())?;
        Some(Self { model, entry, corridor })
    }

    pub(super) fn outcomes(&self) -> Vec<Outcome> {
        let profile = &self.entry.profile;
        let sides = [Side::Up, Side::Down].into_iter();
        let hits = sides.filter(|&side| self.corridor.distance(side).is_some()).map(Fate::HitOnly);
        let mut outcomes = Vec::new();
        for fate in hits.chain([Fate::Miss]) {
            for position in on_either_side(&profile.position_breaks) {
                let ends = self.ends().into_iter().filter(|&end| position.contains(end));
                let mut allowances =
                    undominated(ends.filter_map(|end| self.allowance(fate, end, 1.0)));
                if self.model.offsets.is_empty() {
                    allowances = vec![Allowance::of_stake(self.entry.scale)];
                }
                let region = Region { position, reach: fate.marks() };
                outcomes.push(Outcome { region, most_per_path: 1.0, allowances });
            }
            for kind in self.model.rare_jumps.iter().filter(|_| profile.uses_position) {
                let position = match kind.side {
                    Side::Up => Span::above(self.model.centre + kind.large),
                    Side::Down => Span::up_to(self.model.centre - kind.large),
                };
                let allowances = kind.sizes.iter().filter_map(|jump| {
                    let end = self.model.centre + kind.side.sign() * jump.size;
                    self.allowance(fate, end, jump.per_path)
                });
                outcomes.push(Outcome {
                    region: Region { position, reach: fate.marks() },
                    most_per_path: kind.large_per_path,
                    allowances: undominated(allowances),
                });
            }
        }
        let matters = |allowance: &Allowance| allowance.most > NEGLIGIBLE * self.entry.scale;
        outcomes.retain(|outcome| outcome.allowances.iter().any(matters));
        outcomes
    }

    fn gap_allowances(&self) -> Vec<Allowance> {
        if self.model.offsets.is_empty() {
            return vec![Allowance::of_stake(self.entry.scale)];
        }
        let allowances = self.ends().into_iter().filter_map(|end| {
            let end = self.nearest_miss(end);
            let stake = self.entry.discount
                * (self.corridor.on_miss(end) - self.corridor.on_hit(end)).abs();
            let [up, down] =
                [Side::Up, Side::Down].map(|side| self.chance(Fate::HitOnly(side), end));
            stake.is_finite().then_some(Allowance { stake, most: stake * up.min(down) })
        });
        undominated(allowances)
    }

    /// Where probes end: around the centre, the strike and the barriers.
    fn ends(&self) -> Vec<f64> {
        let nearest =
            [Side::Up, Side::Down].map(|side| Some(side.sign() * self.corridor.distance(side)?));
        let barriers = nearest.into_iter().flatten().chain(self.corridor.ends_of_miss());
        let strikes = self.entry.profile.position_breaks.iter().copied();
        let mut ends = Vec::new();
        for landmark in barriers.chain(strikes).chain([self.model.centre]).filter(|x| x.is_finite())
        {
            ends.push(landmark);
            ends.extend(self.model.offsets.iter().flat_map(|x| [landmark - x, landmark + x]));
        }
        ends
    }

    fn nearest_miss(&self, end: f64) -> f64 {
        let [lowest, highest] = self.corridor.ends_of_miss();
        end.max(lowest).min(highest)
    }

    /// For a path with this fate and this end, if there is one, whose chance is at most `chance`.
    /// Its stake is its distance from a typical path, or from the nearest with the other payment.
    fn allowance(&self, fate: Fate, end: f64, chance: f64) -> Option<Allowance> {
        let (corridor, nearest, centre) =
            (self.corridor, self.nearest_miss(end), self.model.centre);
        let (value, across) = match fate {
            Fate::Miss if end == nearest => (corridor.on_miss(end), corridor.on_hit(end)),
            Fate::HitOnly(side) if side.sign() * (end - nearest) >= 0.0 => {
                (corridor.on_hit(end), corridor.on_miss(nearest))
            }
            _ => return None,
        };
        let is_centre_a_miss = self.nearest_miss(centre) == centre;
        let typical =
            if is_centre_a_miss { corridor.on_miss(centre) } else { corridor.on_hit(centre) };
        let gaps = [across, typical].map(|other| self.entry.discount * (value - other).abs());
        let mut stake = gaps.into_iter().filter(|gap| gap.is_finite()).fold(0.0, f64::max);
        if corridor.is_paid_at_hit() {
            // When the cash comes matters too, even if the other payment is as large.
            stake = stake.max(corridor.on_hit(end));
        }
        Some(Allowance { stake, most: stake * chance.min(self.chance(fate, end)) })
    }

    /// A bound on the chance of a path that goes as far.
    fn chance(&self, fate: Fate, end: f64) -> f64 {
        let tails = &self.model.tails;
        let of_fate = match fate {
            Fate::Miss => 1.0,
            Fate::HitOnly(side) => self
                .corridor
                .distance(side)
                .map_or(0.0, |distance| tails.of_extremum(side, distance)),
        };
        if !self.entry.profile.uses_position {
            return of_fate;
        }
        let side = if end > self.model.centre { Side::Up } else { Side::Down };
        of_fate.min(tails.of_position(side, end))
    }
}
