//! What a calibration finds.

use stickbreak_book::{Model, TermStructure};
use stickbreak_payoffs::OptionType;

use crate::objective::{over_forward, price_each};
use crate::quote::{Asset, Target};
use crate::{Quote, Warning};

/// The fitted models, and how well they match the quotes.
#[derive(Clone, Debug)]
pub struct Fit {
    pub(crate) asset: Asset,
    pub(crate) models: Vec<Model>,
    /// When each model's period starts.
    pub(crate) starts: Vec<f64>,
    /// When the last ends, in a fit by expiry.
    pub(crate) end: Option<f64>,
    pub(crate) quotes: Vec<FittedQuote>,
    pub(crate) warnings: Vec<Warning>,
}

/// A quote, with the market's numbers and the model's.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct FittedQuote {
    /// Its expiry.
    pub expiry: f64,
    /// Its strike.
    pub strike: f64,
    /// The option whose prices these are.
    pub option: OptionType,
    /// The price that the fit aimed at.
    pub market_price: f64,
    /// The model's price.
    pub model_price: f64,
    /// The Black-Scholes volatility that gives the market's price.
    pub market_volatility: f64,
    /// And the one that gives the model's.
    pub model_volatility: f64,
}

impl Fit {
    /// The fitted model, or one for each period of a fit by expiry. Each is risk-neutral.
    pub fn models(&self) -> &[Model] {
        &self.models
    }

    /// When each period ends, in a fit by expiry.
    pub fn period_ends(&self) -> Option<Vec<f64>> {
        Some(self.starts[1..].iter().copied().chain([self.end?]).collect())
    }

    /// The models with the market's rates, ready for a book. Periods end at the last expiry.
    pub fn structure(&self) -> TermStructure {
        let structure = match self.period_ends() {
            Some(ends) => TermStructure::of_periods(ends.into_iter().zip(self.models.clone())),
            None => TermStructure::new(self.models[0].clone()),
        };
        structure.with_rates(self.asset.interest.clone(), self.asset.dividend.clone())
    }

    /// Every quote, in the order given.
    pub fn quotes(&self) -> &[FittedQuote] {
        &self.quotes
    }

    /// The root mean square error in price, with no weights.
    pub fn price_rmse(&self) -> f64 {
        self.rmse(|quote| quote.model_price - quote.market_price)
    }

    /// The same in volatility.
    pub fn volatility_rmse(&self) -> f64 {
        self.rmse(|quote| quote.model_volatility - quote.market_volatility)
    }

    /// Whether the search ended where no small step fits better.
    pub fn has_converged(&self) -> bool {
        !self.warnings.contains(&Warning::NotConverged)
    }

    /// What the fit cannot know.
    pub fn warnings(&self) -> &[Warning] {
        &self.warnings
    }

    /// The model's Black-Scholes volatility at each strike, if they all have a price. The last
    /// period goes on beyond its end.
    pub fn smile(&self, expiry: f64, strikes: &[f64]) -> Option<Vec<f64>> {
        /// Where the search for each volatility starts.
        const GUESS: f64 = 0.2;
        let target =
            |&strike| Target::new(&Quote::volatility(expiry, strike, GUESS), &self.asset).ok();
        let targets: Vec<Target> = strikes.iter().map(target).collect::<Option<_>>()?;
        Some(self.compare(&targets)?.iter().map(|quote| quote.model_volatility).collect())
    }

    /// The model's numbers for each target.
    pub(crate) fn compare(&self, targets: &[Target]) -> Option<Vec<FittedQuote>> {
        let laws: Vec<_> = self.models.iter().map(over_forward).collect::<Option<_>>()?;
        let mut quotes = Vec::with_capacity(targets.len());
        price_each(&laws, &self.starts, targets, |target, _, price| {
            let price = price.value().max(0.0);
            quotes.push(FittedQuote {
                expiry: target.expiry,
                strike: target.strike,
                option: target.option,
                market_price: target.price,
                model_price: target.intrinsic + target.unit * price,
                market_volatility: target.volatility,
                model_volatility: target.volatility_at(price),
            });
        })?;
        Some(quotes)
    }

    fn rmse(&self, error: impl Fn(&FittedQuote) -> f64) -> f64 {
        let squares = self.quotes.iter().map(error).map(|error| error * error);
        (squares.sum::<f64>() / self.quotes.len() as f64).sqrt()
    }
}
