//! Quantiles and shortfalls of the position at the expiry, under any periods.

use stickbreak_increments::{Characteristics, Complex, Side, Tail};
use stickbreak_payoffs::Terms;

use crate::case::Case;
use crate::european::{Integrand, Position};
use crate::method::{Answer, Asked, Fit, Method, Nodes, Number, Precision, Reason};
use crate::one_sided::Aggregate;
use crate::tails::{Measure, Reading, UNRESOLVED, locate};

/// The search for a level below the quantile goes this many times further each time, and gives up
/// after so many.
const EXPANSION: f64 = 8.0;
const MOST_EXPANSIONS: usize = 60;

pub(crate) struct PositionQuantile;

struct Plans {
    /// For each case.
    levels: Vec<Result<Level, Reason>>,
    precision: Precision,
}

/// A level, as a positive distance above one that is below the quantile.
#[derive(Clone, Copy)]
struct Level {
    floor: f64,
    height: f64,
    /// None where the contours of European options serve.
    line: Option<Aggregate>,
}

impl Method for PositionQuantile {
    fn fit(&self, case: &Case<'_>) -> Fit {
        let Some((chance, is_shortfall)) = question(case) else { return Fit::Other };
        let position = Position::after(case.stretches());
        let reason = if case.expiry.is_infinite() {
            "the position has no law after an infinite horizon"
        } else if is_shortfall && !position.tail(Side::Up).has_moment(1.0) {
            "the upward jumps have no mean, so the value is infinite"
        } else if position.strip_exponent(Complex::ZERO).is_some() {
            return Fit::Batch(vec![case.expiry.to_bits(), chance.to_bits()]);
        } else {
            return Fit::Other;
        };
        Fit::Refused(reason.to_owned())
    }

    fn prepare(&self, cases: &[Case<'_>], precision: Precision) -> Result<Box<dyn Nodes>, Reason> {
        let levels = cases.iter().map(|case| Level::near_quantile(case, precision)).collect();
        Ok(Box::new(Plans { levels, precision }))
    }
}

impl Nodes for Plans {
    fn evaluate(&self, cases: &[Case<'_>], _: Asked<'_>) -> Vec<Result<Answer, Reason>> {
        let answer = |(case, level): (&Case<'_>, &Result<Level, Reason>)| {
            let (level, position) = (level.clone()?, Position::after(case.stretches()));
            let (chance, is_shortfall) = question(case).ok_or(UNRESOLVED)?;
            let reading = level.read(&position, self.precision)?;
            let mut value = if is_shortfall {
                let [excess] = level.measure(&position, self.precision, [Measure::Excess])?;
                reading.shortfall(chance, excess)?
            } else {
                reading.quantile(chance)?
            };
            value.value += level.floor;
            value.error += Number::from(level.floor).error;
            Ok(Answer { value, ..Answer::default() })
        };
        cases.iter().zip(&self.levels).map(answer).collect()
    }
}

/// The chance of a position above the quantile, and whether its shortfall is wanted.
fn question(case: &Case<'_>) -> Option<(f64, bool)> {
    match case.terms {
        Terms::PositionQuantile { probability } => Some((1.0 - probability, false)),
        Terms::PositionShortfall { probability } => Some((1.0 - probability, true)),
        _ => None,
    }
}

impl Level {
    fn near_quantile(case: &Case<'_>, precision: Precision) -> Result<Self, Reason> {
        let (chance, _) = question(case).ok_or(UNRESOLVED)?;
        let position = &Position::after(case.stretches());
        // A line needs no continuation of the exponent, and minds no atom away from its level.
        let can_fall = case.stretches().any(|stretch| stretch.law().can_jump(Side::Down));
        let is_continued = position.complex_exponent(Complex::I).is_some();
        let is_on_line = position.tail(Side::Down) == Tail::LIGHT && !(can_fall && is_continued);
        let at = |floor: f64, height: f64| {
            let line = is_on_line.then(|| Aggregate::new(position, floor + height, precision));
            Self { floor, height, line }
        };

        let middle = position.cumulant(1).unwrap_or(0.0);
        let spread =
            position.cumulant(2).map(f64::sqrt).filter(|own| own.is_normal()).unwrap_or(1.0);
        let depths = std::iter::successors(Some(spread), |depth| Some(EXPANSION * depth));
        for depth in depths.take(MOST_EXPANSIONS) {
            // One step more keeps the quantile well clear of the floor.
            let floor = middle - 2.0 * depth;
            if at(floor, depth).read(position, precision)?.chance.value > chance {
                let read = |height| at(floor, height).read(position, precision);
                let found = at(floor, locate(chance, 2.0 * depth, read)?);
                let line = found.line.map(|line| line.with_stairs(position, precision));
                return Ok(Self { line, ..found });
            }
        }
        Err(UNRESOLVED.to_owned())
    }

    fn read(&self, position: &Position<'_>, precision: Precision) -> Result<Reading, Reason> {
        let [chance, density] =
            self.measure(position, precision, [Measure::Chance, Measure::Density])?;
        Ok(Reading { level: self.height, chance, density })
    }

    fn measure<const N: usize>(
        &self,
        position: &Position<'_>,
        precision: Precision,
        measures: [Measure; N],
    ) -> Result<[Number; N], Reason> {
        if let Some(line) = &self.line {
            return Ok(measures.map(line.measures(position)));
        }
        let (mut inverter, mut numbers) = (position.inverter(precision), [Number::default(); N]);
        for (number, measure) in numbers.iter_mut().zip(measures) {
            let integrand = match measure {
                Measure::Density => Integrand::CASH.delta(),
                Measure::Excess => Integrand::EXCESS,
                _ => Integrand::CASH,
            };
            let mean = inverter.mean(integrand, Side::Up, self.floor + self.height);
            *number =
                mean.map(|own| Number { value: own.value, error: own.error }).ok_or(UNRESOLVED)?;
        }
        Ok(numbers)
    }
}
