//! Any schedule: periods, windows, steps, two barriers and any list of dates.
//!
//! A law is carried along two contours, R and L, from one step of a [`plan`] to the next. A free
//! move multiplies its transform by exp(tψ). A date takes off the part beyond a barrier, which is a
//! Cauchy integral. A run that is watched throughout, or on many equal dates, does the same between
//! the Wiener–Hopf [`factors`].

mod barriers;
mod batch;
mod dates;
mod exponent;
mod factors;
mod grid;
mod law;
mod layout;
mod pieces;
mod plan;
mod records;
mod route;
mod statistics;
mod wall;

use std::hash::{DefaultHasher, Hasher};

use stickbreak_book::Monitoring;
use stickbreak_increments::{Complex, Side};
use stickbreak_payoffs::Terms;
use stickbreak_payoffs::terms::{Payout, Style, Window};

use self::batch::{Batch, Distinct, Readings};
use self::exponent::Exponent;
use self::grid::index;
use self::layout::{Layout, Needs};
use self::plan::{Step, Watch};
use crate::case::{Case, Fate};
use crate::method::{Answer, Asked, Fit, Method, Nodes, Number, Precision, Reason};

pub(crate) struct Chained;

impl Method for Chained {
    fn fit(&self, case: &Case<'_>) -> Fit {
        let has_exponent =
            case.stretches().all(|own| own.law().complex_exponent(Complex::I).is_some());
        let Some(watch) = watch(case).filter(|_| has_exponent && case.expiry.is_finite()) else {
            return Fit::Other;
        };
        let mut numbers = vec![case.expiry, watch.window.from, watch.window.until];
        let kind = match &case.terms {
            Terms::Barriers(terms) => {
                let has_option = |payout| matches!(payout, Payout::Option(_));
                if terms.on_lower != terms.on_upper
                    && [terms.on_lower, terms.on_upper].into_iter().any(has_option)
                {
                    return Fit::Refused("no transform is known for an option that only one of two barriers brings to life".into());
                }
                numbers.extend([terms.on_lower, terms.on_upper].map(barriers::cash));
                numbers.extend([watch.is_paid_at_hit, terms.market.is_some()].map(f64::from));
                numbers.push(terms.lower.len() as f64);
                let steps = terms.lower.iter().chain(&terms.upper);
                numbers.extend(steps.flat_map(|step| [step.after, step.level]));
                0
            }
            Terms::Lookback { record } => 1 + index(record.side),
            Terms::Hindsight { record, .. } => 3 + index(record.side),
            terms => 5 + statistics::side_of(terms).map_or(0, index),
        };
        let mut dates = DefaultHasher::new();
        match case.monitoring.dates_until(case.expiry) {
            Some(listed) => listed.iter().for_each(|date| dates.write_u64(date.to_bits())),
            None => dates.write_u8(0),
        }
        let count = if let Monitoring::Count(count) = case.monitoring { count } else { 0 };
        let numbers = numbers.into_iter().map(f64::to_bits);
        Fit::Batch([kind as u64, count, dates.finish()].into_iter().chain(numbers).collect())
    }

    fn prepare(&self, cases: &[Case<'_>], precision: Precision) -> Result<Box<dyn Nodes>, Reason> {
        let (exponents, steps) = plan(&cases[0])?;
        let pays_price = |case: &Case<'_>| match &case.terms {
            Terms::Barriers(terms) => [terms.on_upper, terms.on_miss].iter().any(
                |payout| matches!(payout, Payout::Option(option) if option.style != Style::Digital),
            ),
            terms => terms.market().is_some(),
        };
        // A price is a difference of amounts about as large as the spot.
        let spot_over_size = |case: &Case<'_>| Some(case.spot()? / case.size()?);
        let cancellations = cases.iter().filter(|case| pays_price(case)).filter_map(spot_over_size);
        let distances = cases.iter().filter_map(watch).flat_map(|watch| watch.levels).flatten();
        let needs = Needs {
            exponents: &exponents,
            steps: &steps,
            top_pole: f64::from(cases.iter().any(pays_price)),
            cancellation: cancellations.fold(1.0, f64::max),
            nearest: distances
                .map(|step| step.level.abs())
                .filter(|&distance| distance > 0.0)
                .fold(f64::INFINITY, f64::min),
        };
        Ok(Box::new(Layout::new(&needs, precision)?))
    }
}

/// What a case watches, in distances from its spot, unless it is none for this method.
fn watch(case: &Case<'_>) -> Option<Watch> {
    match &case.terms {
        Terms::Barriers(terms) if Fate::of(terms, case).is_none() => {
            Some(barriers::watch(terms, case))
        }
        Terms::Lookback { record } => Some(records::watch(record.side, record.window)),
        Terms::Hindsight { record, .. } => {
            Some(records::watch(record.side.opposite(), record.window))
        }
        terms => Some(records::watch(statistics::side_of(terms)?.opposite(), Window::ALL)),
    }
}

const UNSTEADY: &str = "its barriers cease to matter as soon as it moves";

/// The exponents and the steps of a case, and so of its batch.
fn plan<'a>(case: &Case<'a>) -> Result<(Vec<Exponent<'a>>, Vec<Step>), Reason> {
    let mut exponents = Exponent::all_of(case);
    if case.monitoring != Monitoring::Continuous && statistics::side_of(&case.terms).is_none() {
        exponents.iter_mut().for_each(|exponent| exponent.drift = exponent.ruling_drift());
    }
    let drifts = Vec::from_iter(exponents.iter().map(|exponent| exponent.drift));
    Ok((exponents, plan::steps(case, &watch(case).ok_or(UNSTEADY)?, &drifts)?))
}

impl Nodes for Layout {
    fn evaluate(&self, cases: &[Case<'_>], asked: Asked<'_>) -> Vec<Result<Answer, Reason>> {
        let readings =
            self.read(cases, asked).unwrap_or_else(|reason| vec![Err(reason); cases.len()]);
        let answer = |(readings, case): (Result<Readings, Reason>, &Case<'_>)| {
            let mut readings = readings?;
            let mut least =
                self.least_error * case.size().unwrap_or(0.0).max(readings[0].value.abs());
            for reading in &mut readings {
                reading.error += least;
                least *= self.frequency;
            }
            let ([Number { value, error }, slope, bend], [low, high]) = (readings, range(case));
            let within = value.clamp(low, high);
            let error = error + (within - value).abs();
            Ok(Answer { value: Number { value: within, error }, slope, bend })
        };
        readings.into_iter().zip(cases).map(answer).collect()
    }

    fn has_inversion(&self) -> bool {
        self.has_runs
    }
}

impl Layout {
    fn read(
        &self,
        cases: &[Case<'_>],
        asked: Asked<'_>,
    ) -> Result<Vec<Result<Readings, Reason>>, Reason> {
        let (exponents, steps) = plan(&cases[0])?;
        let batch = Batch::new(self, &exponents, cases, asked);
        if let Some(side) = statistics::side_of(&cases[0].terms) {
            return statistics::values(&batch, cases, side, steps);
        }
        let (mut contracts, mut lookbacks, mut hindsights) = (Vec::new(), Vec::new(), Vec::new());
        for case in cases {
            match case.terms {
                Terms::Barriers(ref terms) => contracts.push(terms),
                Terms::Lookback { record } => lookbacks.push(record),
                Terms::Hindsight { record, option, strike } => {
                    hindsights.push((record, option, strike))
                }
                _ => return Err(UNSTEADY.to_owned()),
            }
        }
        match cases[0].terms {
            Terms::Lookback { .. } => records::lookback(&batch, &lookbacks, steps),
            Terms::Hindsight { .. } => {
                Ok(records::hindsight(&batch, &hindsights, steps)?.into_iter().map(Ok).collect())
            }
            _ => Ok(barriers::values(&batch, &contracts, steps)?.into_iter().map(Ok).collect()),
        }
    }
}

/// The least and the most that a case can be worth.
fn range(case: &Case<'_>) -> [f64; 2] {
    match &case.terms {
        Terms::Barriers(terms) if terms.market.is_none() => {
            [0.0, case.size().unwrap_or(f64::INFINITY)]
        }
        // If the expiry is no date, the last price may lie beyond the record.
        Terms::Lookback { .. } | Terms::Drawdown
            if case.monitoring.dates_until(case.expiry).is_some() =>
        {
            [f64::NEG_INFINITY, f64::INFINITY]
        }
        Terms::Extremum { side: Side::Down } | Terms::Quantile { side: Side::Down, .. } => {
            [f64::NEG_INFINITY, 0.0]
        }
        _ => [0.0, f64::INFINITY],
    }
}
