//! The question, and the order in which the search answers it.

use rayon::prelude::*;
use stickbreak_book::{BookError, Curve, Family};
use stickbreak_increments::Allowed;

use crate::least_squares::{Minimum, Patience, Search};
use crate::objective::Objective;
use crate::quote::{Asset, Target};
use crate::space::{Given, Space};
use crate::starts::starts;
use crate::threads::on_threads;
use crate::warning::warnings;
use crate::{CalibrationError, Fit, Quote};

/// Each start goes far enough to tell its hollow from the others, and the best goes on to the end.
const SCOUTING: Patience = Patience { least_gain: 1e-4, most_steps: 60 };
const FINISHING: Patience = Patience { least_gain: 1e-10, most_steps: 1000 };
/// A later start must fit better by this share of the sum of squares, or the earlier one stays.
const CLEARLY_BETTER: f64 = 1e-3;
/// And by more than errors of this size in every volatility, which are those of the prices.
const UNSEEN_VOLATILITY: f64 = 1e-8;
/// A step's cost grows as the cube of the number of coordinates.
const MOST_COORDINATES: usize = 400;
/// As many as an estimator may have.
const THREADS: Allowed = Allowed::between(1.0, 1024.0);

/// The errors whose squares a fit makes least.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Errors {
    /// The model's Black-Scholes volatility less the market's. Cheap options count like dear ones.
    #[default]
    Volatility,
    /// The model's price less the market's.
    Price,
}

/// A family of models, a market, and the quotes that a member of the family should match.
#[derive(Clone, Debug)]
pub struct Calibration {
    family: Family,
    asset: Asset,
    quotes: Vec<Quote>,
    given: Vec<(String, Given)>,
    errors: Errors,
    is_by_expiry: bool,
    threads: Option<usize>,
}

impl Calibration {
    /// A fit of one model to all the quotes, by their volatilities. `rates` are the curves of
    /// interest and of dividends.
    pub fn new(
        family: Family,
        spot: f64,
        [interest, dividend]: [Curve; 2],
        quotes: impl IntoIterator<Item = Quote>,
    ) -> Self {
        Self {
            family,
            asset: Asset { spot, interest, dividend },
            quotes: quotes.into_iter().collect(),
            given: Vec::new(),
            errors: Errors::default(),
            is_by_expiry: false,
            threads: None,
        }
    }

    /// Starts the search with this value of a parameter. Other starts are still tried, and win
    /// only if they fit better.
    #[must_use]
    pub fn with_start(mut self, name: impl Into<String>, value: f64) -> Self {
        self.given.push((name.into(), Given::Start(value)));
        self
    }

    /// Keeps a parameter at this value.
    #[must_use]
    pub fn with_fixed(mut self, name: impl Into<String>, value: f64) -> Self {
        self.given.push((name.into(), Given::Fixed(value)));
        self
    }

    /// Chooses the errors whose squares are made least.
    #[must_use]
    pub fn with_errors(self, errors: Errors) -> Self {
        Self { errors, ..self }
    }

    /// Fits a model for each period between two expiries, all at once.
    #[must_use]
    pub fn by_expiry(self) -> Self {
        Self { is_by_expiry: true, ..self }
    }

    /// Shares the starts among this many threads, which changes no digit. The default is one for
    /// each core.
    #[must_use]
    pub fn threads(self, threads: usize) -> Self {
        Self { threads: Some(threads), ..self }
    }

    /// Finds the fit.
    ///
    /// # Errors
    ///
    /// If a quote or a given number is not allowed, or the family has no risk-neutral member with
    /// prices.
    pub fn run(&self) -> Result<Fit, CalibrationError> {
        self.run_watched(|| true)
    }

    /// The same, while `watcher` is asked several times a second whether to go on. After `false`
    /// it soon returns the best fit so far, as not converged.
    ///
    /// # Errors
    ///
    /// As for [`run`](Self::run).
    pub fn run_watched(&self, watcher: impl FnMut() -> bool) -> Result<Fit, CalibrationError> {
        THREADS.check("threads", self.threads.unwrap_or(1) as f64).map_err(BookError::from)?;
        on_threads(self.threads, watcher, |is_stopped| self.fit(is_stopped))
    }

    fn fit(&self, is_stopped: &(dyn Fn() -> bool + Sync)) -> Result<Fit, CalibrationError> {
        let space = self.space()?;
        let (order, all) = self.targets()?;
        let targets: Vec<Target> =
            all.iter().copied().filter(|target| target.weight > 0.0).collect();
        let last_expiry = targets.last().ok_or(CalibrationError::NoQuotes)?.expiry;
        let period_starts = self.period_starts(&targets);
        let count = period_starts.len() * space.axes.len();
        if count > MOST_COORDINATES {
            return Err(CalibrationError::TooManyParameters { count, limit: MOST_COORDINATES });
        }

        let mut objective =
            Objective { space: &space, targets: &targets, errors: self.errors, starts: vec![0.0] };
        let scouted = scout(&objective, is_stopped).ok_or_else(|| match space.given_model() {
            Ok(_) => CalibrationError::NoPrices,
            Err(error) => error.into(),
        })?;
        // Every period starts from the one model that fits all expiries best.
        let point = scouted.point.repeat(period_starts.len());
        objective.starts = period_starts;
        let least =
            descend(&objective, point, FINISHING, is_stopped).ok_or(CalibrationError::NoPrices)?;

        let models = objective.by_period(&least.point).map(|point| space.model(point));
        let mut fit = Fit {
            asset: self.asset.clone(),
            models: models.collect::<Result<_, _>>()?,
            starts: objective.starts.clone(),
            end: self.is_by_expiry.then_some(last_expiry),
            quotes: Vec::new(),
            warnings: warnings(&objective, &least, self.is_by_expiry),
        };
        let compared = fit.compare(&all).ok_or(CalibrationError::NoPrices)?;
        let mut quotes: Vec<_> = order.into_iter().zip(compared).collect();
        quotes.sort_by_key(|&(index, _)| index);
        fit.quotes = quotes.into_iter().map(|(_, quote)| quote).collect();
        Ok(fit)
    }

    fn space(&self) -> Result<Space, CalibrationError> {
        let known: Vec<String> = self.family.parameters().iter().map(|p| p.name()).collect();
        let mut given = vec![Given::Nothing; known.len()];
        for (name, value) in &self.given {
            match known.iter().position(|known| known == name) {
                Some(index) => given[index] = *value,
                None => {
                    return Err(CalibrationError::UnknownParameter { name: name.clone(), known });
                }
            }
        }
        let space = Space::new(self.family.clone(), &given)?;
        if space.axes.iter().all(|axis| axis.start.is_some()) {
            space.given_model()?;
        }
        Ok(space)
    }

    /// The checked quotes by expiry and strike, and the place in which each was given.
    fn targets(&self) -> Result<(Vec<usize>, Vec<Target>), CalibrationError> {
        Allowed::POSITIVE.check("spot", self.asset.spot).map_err(BookError::from)?;
        let mut targets = Vec::with_capacity(self.quotes.len());
        for (index, quote) in self.quotes.iter().enumerate() {
            let target = Target::new(quote, &self.asset);
            targets
                .push((index, target.map_err(|error| CalibrationError::Quote { index, error })?));
        }
        targets.sort_by(|(_, a), (_, b)| {
            a.expiry.total_cmp(&b.expiry).then(a.strike.total_cmp(&b.strike))
        });
        Ok(targets.into_iter().unzip())
    }

    fn period_starts(&self, targets: &[Target]) -> Vec<f64> {
        let mut starts = vec![0.0];
        if self.is_by_expiry {
            starts.extend(targets.iter().map(|target| target.expiry));
            starts.dedup();
            starts.pop();
        }
        starts
    }
}

/// The best of the hollows to which the starts lead.
fn scout(objective: &Objective<'_>, is_stopped: &(dyn Fn() -> bool + Sync)) -> Option<Minimum> {
    let starts = starts(objective.space, objective.targets).into_par_iter();
    let hollows: Vec<Minimum> =
        starts.filter_map(|start| descend(objective, start, SCOUTING, is_stopped)).collect();
    let unseen = objective.mean_square_for(UNSEEN_VOLATILITY) * objective.targets.len() as f64;
    hollows.into_iter().reduce(|best, other| {
        let is_better = other.squares.sum < (1.0 - CLEARLY_BETTER) * best.squares.sum - unseen;
        if is_better { other } else { best }
    })
}

fn descend(
    objective: &Objective<'_>,
    start: Vec<f64>,
    patience: Patience,
    is_stopped: &(dyn Fn() -> bool + Sync),
) -> Option<Minimum> {
    let boxes: Vec<_> = objective.space.axes.iter().map(|axis| axis.ends).collect();
    let squares_at = &|point: &[f64]| objective.squares(point);
    Search { squares_at, boxes: boxes.repeat(objective.starts.len()), is_stopped }
        .descend(start, patience)
}
