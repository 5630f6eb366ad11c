//! One payoff of a problem, and what is known of it before any path is drawn.

use std::sync::Arc;

use stickbreak_bounds::Regularity;
use stickbreak_core::{Calendar, Needs, Triplet};
use stickbreak_increments::{Characteristics, LevyTriplet, ParameterError, Side};
use stickbreak_payoffs::{Corridor, Growth, Payoff, PeriodPayoff, Profile, Terms};

use crate::EstimateError;
use crate::paths::Paths;

/// The most different times at which payoffs may cut a path. Each costs a block of memory.
const MOST_CUTS: usize = 10_000;

#[derive(Clone, Debug)]
pub(crate) struct Entry<'a> {
    /// The place in the user's list.
    pub(crate) number: usize,
    /// The place among its group's payoffs, certain or not.
    pub(crate) place: usize,
    pub(crate) payoff: &'a dyn Payoff,
    /// What stands in for it on chained paths, unless the whole path's triplet will do.
    pub(crate) periods: Option<Arc<dyn PeriodPayoff + 'a>>,
    pub(crate) profile: Profile,
    pub(crate) discount: f64,
    /// The least and the greatest discounted value. Either may be infinite.
    pub(crate) range: [f64; 2],
    /// A typical size of the discounted payoff on one path, with its accrual and its weight.
    pub(crate) scale: f64,
    /// A typical size of the accrual's part in one path's value.
    pub(crate) accrual_scale: f64,
    /// The moments whose absence makes the mean or the variance infinite, in words.
    pub(crate) infinite_mean: Option<String>,
    pub(crate) infinite_variance: Option<String>,
}

impl<'a> Entry<'a> {
    pub(crate) fn new(
        number: usize,
        place: usize,
        payoff: &'a dyn Payoff,
        paths: &Paths<'_>,
    ) -> Result<Self, EstimateError> {
        let (periods, mut profile, accrual) = match paths.chain() {
            Some(chain) => {
                let (periods, profile) = on_chain(payoff, chain.schedule.calendar())?;
                (periods, profile, None)
            }
            None => (None, payoff.profile(), payoff.accrual()),
        };
        if let Some(reason) = profile.refusal {
            return Err(EstimateError::Unsupported { payoff: number, reason: reason.into() });
        }
        if is_passed_without_overshoot(payoff, &profile, paths) {
            profile.growth = Some(Growth::Bounded { low: 0.0, high: 0.0 });
        }
        let horizon = paths.horizon;
        let discount = libm::exp(-profile.rate * horizon);
        let (range, scale, accrual_scale) = match accrual {
            None => {
                let [low, high] = range_at_horizon(&profile, horizon);
                let is_bounded = (high - low).is_finite();
                let scale = if is_bounded { high - low } else { profile.scale };
                ([discounted(low, discount), discounted(high, discount)], scale * discount, 0.0)
            }
            // Money may be paid at any time, and so be discounted by anything up to `discount`.
            Some(accrual) => {
                let [low, high] = profile.range;
                let range =
                    [low.min(discounted(low, discount)), high.max(discounted(high, discount))];
                let accrual_scale = accrual.profile().scale * horizon * discount.max(1.0);
                (range, (profile.scale * discount.max(1.0)).max(accrual_scale), accrual_scale)
            }
        };
        // Under a tilt, the paths that pay are common and their weights are small.
        let weight = match paths.tilt().zip(profile.least_reach) {
            Some((tilt, reach)) => tilt.large_weight(reach, horizon),
            None => 1.0,
        };
        Ok(Self {
            number,
            place,
            payoff,
            periods: periods.map(Arc::from),
            discount,
            range,
            scale: scale * weight,
            accrual_scale,
            infinite_mean: paths.law().and_then(|law| missing_moment(&profile, law, 1.0)),
            infinite_variance: paths.law().and_then(|law| missing_moment(&profile, law, 2.0)),
            profile,
        })
    }

    /// Whether the payoff sees the position alone, which is exact with any number of sticks.
    pub(crate) fn ignores_sticks(&self) -> bool {
        is_flat(&self.profile) && self.payoff.accrual().is_none()
    }

    /// Its barriers, on chained paths.
    pub(crate) fn corridor(&self) -> Option<&Corridor> {
        self.periods.as_ref()?.corridor()
    }

    /// Bounds on the discounted payment at the horizon, and on what an accrual adds to one path.
    pub(crate) fn ranges_of_parts(&self, horizon: f64) -> [[f64; 2]; 2] {
        let at_horizon = range_at_horizon(&self.profile, horizon);
        let of_accrual = self.payoff.accrual().map_or([0.0; 2], |accrual| {
            let profile = accrual.profile();
            let [low, high] = range_at_horizon(&profile, horizon);
            let most_weight = horizon * libm::exp(-profile.rate * horizon).max(1.0);
            [low.min(0.0) * most_weight, high.max(0.0) * most_weight]
        });
        [at_horizon.map(|end| discounted(end, self.discount)), of_accrual]
    }

    /// The nearest value that the payoff can have.
    pub(crate) fn clip(&self, value: f64) -> f64 {
        let [low, high] = self.range;
        // Adding 0 turns -0 into 0.
        value.max(low).min(high) + 0.0
    }

    /// The discounted value, if every path gives the same one.
    pub(crate) fn certain_value(&self, triplet: Option<&LevyTriplet>, horizon: f64) -> Option<f64> {
        let value = self.certain_payment(triplet, horizon)?;
        // Adding 0 turns -0 into 0.
        Some(value * self.discount + 0.0)
    }

    fn certain_payment(&self, triplet: Option<&LevyTriplet>, horizon: f64) -> Option<f64> {
        if horizon == 0.0 {
            return Some(self.payoff.value(Triplet::default()));
        }
        if self.payoff.accrual().is_some() {
            return None;
        }
        if let Some(Growth::Bounded { low, high }) = self.profile.growth
            && low == high
        {
            return Some(low);
        }
        let triplet = triplet.filter(|_| !self.profile.needs_faces)?;
        let position = triplet.drift * horizon;
        let is_straight = triplet.sigma == 0.0 && triplet.jumps.is_empty();
        if !triplet.can_move(self.profile.side) && (is_straight || !self.profile.uses_position) {
            return Some(self.payoff.value(Triplet { position, extremum: 0.0, time: 0.0 }));
        }
        is_straight
            .then(|| self.payoff.value(Triplet { position, extremum: position, time: horizon }))
    }
}

/// Whether it is an overshoot of a level that no jump leads to. Its faces would give only noise.
fn is_passed_without_overshoot(payoff: &dyn Payoff, profile: &Profile, paths: &Paths<'_>) -> bool {
    profile.needs_faces
        && matches!(payoff.terms(), Some(Terms::Overshoot { .. }))
        && paths.end_of_sticks().is_none()
        && paths.law().is_some_and(|law| !law.can_jump(profile.side))
}

/// Whether a payoff ignores the extremum and its time.
pub(crate) fn is_flat(profile: &Profile) -> bool {
    matches!(profile.regularity, Some(Regularity::Lipschitz { extremum: 0.0, time: 0.0, .. }))
}

/// An end of a range, which stays infinite even if the discount underflows.
fn discounted(end: f64, discount: f64) -> f64 {
    if end.is_finite() && end != 0.0 { end * discount } else { end }
}

pub(crate) fn range_at_horizon(profile: &Profile, horizon: f64) -> [f64; 2] {
    let [least, most] = profile.range;
    match profile.growth {
        Some(Growth::Bounded { low, high }) => [low.max(least), high.min(most)],
        Some(Growth::Time) => [least.max(0.0), most.min(horizon)],
        _ => [least, most],
    }
}

/// The moment of the process that E|g|^order needs and lacks, in words.
fn missing_moment(profile: &Profile, law: &dyn Characteristics, order: f64) -> Option<String> {
    let tail = law.tail(profile.side);
    match profile.growth? {
        Growth::Linear { .. } if !tail.has_moment(order) => {
            let jumps = if profile.side == Side::Up { "upward" } else { "downward" };
            let limit = tail.moment_limit();
            Some(format!(
                "a finite moment of order {order} of the {jumps} jumps (they end at order {limit})"
            ))
        }
        Growth::Exponential { .. } if !law.tail(Side::Up).has_exponential_moment(order) => {
            let factor = if order == 1.0 { String::new() } else { order.to_string() };
            Some(format!("a finite exponential moment E exp({factor}X)"))
        }
        _ => None,
    }
}

/// What stands in for a payoff on a chain, and its profile there.
fn on_chain<'a>(
    payoff: &'a dyn Payoff,
    calendar: &Calendar,
) -> Result<(Option<Box<dyn PeriodPayoff + 'a>>, Profile), EstimateError> {
    let periods = payoff.over_periods(calendar)?;
    if periods.is_none() && payoff.accrual().is_some() {
        let reason = "a payoff with an accrual of its own needs one period, and equally spaced dates or none";
        return Err(EstimateError::Conflict { setting: "periods", reason });
    }
    let profile = match &periods {
        Some(periods) => periods.profile(),
        None if calendar.watches(calendar.horizon(), calendar.horizon()) => payoff.profile(),
        None => with_end_unwatched(payoff.profile()),
    };
    Ok((periods, profile))
}

/// The range of a payoff of both the position and the extremum may rest on the one lying within the
/// other, as a lookback's does.
fn with_end_unwatched(mut profile: Profile) -> Profile {
    if profile.uses_position && !is_flat(&profile) {
        profile.range = Profile::default().range;
        profile.growth = profile.growth.filter(|growth| !matches!(growth, Growth::Bounded { .. }));
    }
    profile
}

/// Where a chain must be cut and watched for these entries.
pub(crate) fn needs<'e>(
    entries: impl Iterator<Item = &'e Entry<'e>>,
    horizon: f64,
) -> Result<Needs, ParameterError> {
    let (mut cuts, mut watched, mut split) = (Vec::new(), Vec::new(), Vec::new());
    for entry in entries {
        cuts.extend(entry.periods.iter().flat_map(|periods| periods.cuts()));
        match entry.corridor() {
            Some(corridor) if corridor.is_double() => split.extend(corridor.window()),
            Some(corridor) => watched.extend(corridor.window()),
            None if entry.ignores_sticks() => {}
            None => watched.push([0.0, horizon]),
        }
    }
    if let Some(&cut) = cuts.iter().find(|cut| !(0.0..=horizon).contains(*cut)) {
        return Err(ParameterError::new("cuts", cut, format!("from 0 to the horizon, {horizon}")));
    }
    let needs = Needs::new(cuts, &watched, &split);
    if needs.cut_count() > MOST_CUTS {
        let allowed = format!("at most {MOST_CUTS}");
        let name = "the number of different times in windows and steps";
        return Err(ParameterError::new(name, needs.cut_count() as f64, allowed));
    }
    Ok(needs)
}
