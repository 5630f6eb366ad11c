//! Periods with their own models and rates, and lists of dates.

use std::sync::Arc;

use stickbreak_core::{Period, Schedule};
use stickbreak_increments::{Allowed, Increment, ParameterError, Process};
use stickbreak_payoffs::Market;

use super::{Asset, Contents, SuppliedModels, model};
use crate::input::{Fault, Node, Table};
use crate::limits::{MAX_LISTED_DATES, MAX_PERIODS};
use crate::{JobError, drift};

/// What adding up as many steps as there may be dates can lose, as a share of the sum.
const ROUNDING: f64 = 1e-11;

/// One of a job's `[[periods]]`.
#[derive(Clone, Debug)]
pub(crate) struct JobPeriod {
    pub(super) until: f64,
    pub(super) rate: f64,
    process: Arc<dyn Process>,
    /// The rate less the dividend yield, if there is a market.
    carry: Option<f64>,
}

/// The job's own model, which a period keeps unless it has one.
pub(super) struct BaseModel {
    pub(super) process: Arc<dyn Process>,
    is_risk_neutral: bool,
}

/// With periods, one number cannot stand for a risk-neutral drift, so the resolved job has the word.
pub(super) fn base_model(
    t: &mut Table<'_>,
    asset: Option<&Asset>,
    supplied: &SuppliedModels,
) -> Result<BaseModel, JobError> {
    let has_periods = t.has("periods");
    t.table("model", |t| {
        let process = model(t, asset, supplied)?;
        let is_risk_neutral = asset.is_some() && (!t.has("drift") || t.is("drift", "risk-neutral"));
        if is_risk_neutral && has_periods {
            t.record("drift", "risk-neutral");
        }
        Ok(BaseModel { process, is_risk_neutral })
    })
}

pub(super) fn listed_dates(t: &mut Table<'_>, horizon: f64) -> Option<Vec<f64>> {
    let allowed =
        format!("a list of 1 to {MAX_LISTED_DATES} rising dates, a count, or \"continuous\"");
    let dates = t.times("monitoring", 1..=MAX_LISTED_DATES, &allowed)?;
    Some(dates.into_iter().map(|date| snapped(date, horizon)).collect())
}

/// The horizon if `time` differs from it only by rounding, as a sum of steps may, and else `time`.
pub(super) fn snapped(time: f64, horizon: f64) -> f64 {
    if (time / horizon - 1.0).abs() <= ROUNDING { horizon } else { time }
}

pub(super) fn periods(
    t: &mut Table<'_>,
    horizon: f64,
    base: Option<&BaseModel>,
    asset: Option<&Asset>,
    supplied: &SuppliedModels,
) -> Result<Vec<JobPeriod>, JobError> {
    let is_given = t.allow("periods");
    let Some(base) = base.filter(|_| is_given) else { return Ok(Vec::new()) };
    let mut start = 0.0;
    let periods = t.tables("periods", MAX_PERIODS, |t| {
        let mut period = period(t, base, asset, supplied)?;
        period.until = snapped(period.until, horizon);
        check_until(start, period.until, horizon)?;
        Increment::new(&*period.process, "until", period.until - start)?;
        start = period.until;
        Ok(period)
    })?;
    check_cover(t, "periods", start, horizon)?;
    Ok(periods)
}

fn period(
    t: &mut Table<'_>,
    base: &BaseModel,
    asset: Option<&Asset>,
    supplied: &SuppliedModels,
) -> Result<JobPeriod, Fault> {
    let until = t.number("until");
    let [rate, dividend] = ["rate", "dividend"].map(|key| t.optional_number(key));
    let own = asset.map(|asset| asset.with_rates(rate, dividend)).transpose();
    let known_asset = own.as_ref().map_or(asset, Option::as_ref);
    let process = t.optional_table("model", |t| model(t, known_asset, supplied));
    if let Some(key) = ["rate", "dividend"].into_iter().find(|key| asset.is_none() && t.has(key)) {
        return Err(t.error(key, " replaces the market's, and [market] is missing").into());
    }
    let own = own?;
    let carry = own.map(|own| own.market.carry());
    let extra_carry = carry.zip(asset).map_or(0.0, |(own, asset)| own - asset.market.carry());
    let process = match process? {
        Some(process) => process,
        None if base.is_risk_neutral && extra_carry != 0.0 => {
            Arc::new(base.process.clone().with_drift(extra_carry)?)
        }
        None => base.process.clone(),
    };
    Ok(JobPeriod { until, rate: own.map_or(0.0, |own| own.rate), process, carry })
}

/// Requires a period or a step to end after the one before it, and by the horizon.
pub(super) fn check_until(start: f64, until: f64, horizon: f64) -> Result<(), ParameterError> {
    let rising = Allowed::between(start, horizon).excluding_low();
    let allowed = || format!("{rising}, as the times rise up to the horizon");
    rising
        .check("until", until)
        .map(drop)
        .map_err(|_| ParameterError::new("until", until, allowed()))
}

/// Requires the periods or the steps under `key`, which end at `end`, to reach the horizon.
pub(super) fn check_cover(
    t: &Table<'_>,
    key: &str,
    end: f64,
    horizon: f64,
) -> Result<(), JobError> {
    if end == horizon && end > 0.0 {
        return Ok(());
    }
    Err(t.error(
        key,
        format_args!(" must reach the horizon, {horizon}, but the last until is {end}"),
    ))
}

impl Asset {
    fn with_rates(&self, rate: Option<f64>, dividend: Option<f64>) -> Result<Self, ParameterError> {
        let (rate, dividend) = (rate.unwrap_or(self.rate), dividend.unwrap_or(self.dividend));
        Ok(Self { market: Market::new(self.spot, rate, dividend)?, rate, dividend, ..*self })
    }

    /// With the constant rate that discounts from the horizon as the periods' rates do.
    pub(super) fn over(&self, periods: &[JobPeriod]) -> Self {
        let (mut start, mut excess) = (0.0, 0.0);
        for period in periods {
            excess += (period.rate - self.rate) * (period.until - start);
            start = period.until;
        }
        let rates = periods.iter().map(|period| period.rate);
        let (least, most) =
            (rates.clone().fold(self.rate, f64::min), rates.fold(self.rate, f64::max));
        // Rounding must not take the mean out of range. With no periods it is NaN, and drops out.
        let mean = (self.rate + excess / start).max(least).min(most);
        self.with_rates(Some(mean), None).unwrap_or(*self)
    }
}

impl Contents {
    /// The job's periods, or else its one model, and when they are watched.
    pub(crate) fn schedule(&self) -> Result<Schedule<'_>, ParameterError> {
        let own = self
            .periods
            .iter()
            .map(|period| Period { until: period.until, process: &*period.process });
        let mut periods: Vec<_> = own.collect();
        if periods.is_empty() {
            periods.push(Period { until: self.horizon, process: &*self.process });
        }
        let schedule = Schedule::new(&periods)?;
        match (&self.listed_dates, self.dates) {
            (Some(dates), _) => schedule.on_listed_dates(dates),
            (None, Some(count)) => schedule.on_dates(count),
            (None, None) => Ok(schedule),
        }
    }

    /// The key that gives the job a schedule of its own, if one does.
    pub(crate) fn schedule_key(&self) -> Option<&'static str> {
        let periods = (!self.periods.is_empty()).then_some("periods");
        periods.or(self.listed_dates.as_ref().map(|_| "monitoring"))
    }

    /// The warning for the first period whose numeric drift is not risk-neutral.
    pub(crate) fn drift_warning_of_periods(&self, resolved: &Node) -> Option<String> {
        let tables = resolved.get("periods")?.items();
        self.periods.iter().zip(tables).enumerate().find_map(|(index, (period, table))| {
            let model = table.get("model").or(resolved.get("model"))?;
            let drift = model.get("drift")?.to_value().as_f64()?;
            let warning = drift::warning(&*period.process, drift, period.carry?, self.horizon)?;
            Some(format!("in periods[{index}], {warning}"))
        })
    }
}
