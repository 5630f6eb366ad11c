//! One request as a method sees it.

use std::sync::Arc;

use stickbreak_book::{Book, BookError, Monitoring, TermStructure};
use stickbreak_increments::{Characteristics, Process, Side};
use stickbreak_payoffs::Terms;
use stickbreak_payoffs::terms::{BarrierTerms, Payout, RecordTerms, Style};

/// A stretch of time with one law and one rate. Neighbours differ in one of them.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Stretch<'a> {
    pub(crate) from: f64,
    pub(crate) until: f64,
    /// With its drift.
    pub(crate) process: &'a dyn Process,
    /// The same without `drift`, though it may hold another. Stretches of one model have the same
    /// address here, so that they can share the values of its exponent.
    pub(crate) driftless: &'a dyn Process,
    pub(crate) drift: f64,
    /// The forward rate of interest. A payoff with no market is not discounted, whatever this is.
    pub(crate) rate: f64,
}

impl<'a> Stretch<'a> {
    pub(crate) fn all_of(structure: &'a TermStructure) -> Result<Vec<Self>, BookError> {
        let all = structure.stretches()?;
        let is_same = |a: &stickbreak_book::Stretch, b: &stickbreak_book::Stretch| {
            Arc::ptr_eq(&a.process, &b.process) && a.rate == b.rate
        };
        let mut from = 0.0;
        let merge = |run: &'a [stickbreak_book::Stretch]| {
            let last = &run[run.len() - 1];
            Self {
                from: std::mem::replace(&mut from, last.until),
                until: last.until,
                process: &*last.process,
                driftless: &*last.driftless,
                drift: last.drift,
                rate: last.rate,
            }
        };
        Ok(all.chunk_by(is_same).map(merge).collect())
    }

    /// The law of X₁ within it. The driver gives a method no case that lacks one.
    pub(crate) fn law(&self) -> &'a dyn Characteristics {
        self.process.characteristics().expect("the driver refuses a process with no law")
    }

    pub(crate) fn length(&self) -> f64 {
        self.until - self.from
    }
}

/// What is asked, and under which laws.
#[derive(Clone, Debug)]
pub(crate) struct Case<'a> {
    /// Those that start before the expiry, or else the first. The last may end after it.
    stretches: &'a [Stretch<'a>],
    /// It may be 0 or infinite.
    pub(crate) expiry: f64,
    /// The start is watched too, unless a window opens later.
    pub(crate) monitoring: Monitoring,
    /// Its market's rate is the mean up to the expiry. A contract whose barriers no longer matter has
    /// become a European option, unless it pays cash, which `Settled` takes.
    pub(crate) terms: Terms,
    /// Why its barriers no longer matter.
    pub(crate) warning: Option<String>,
}

impl<'a> Case<'a> {
    pub(crate) fn new(
        stretches: &'a [Stretch<'a>],
        expiry: f64,
        monitoring: Monitoring,
        terms: Terms,
    ) -> Result<Self, BookError> {
        if let Terms::Barriers(BarrierTerms { window, .. })
        | Terms::Lookback { record: RecordTerms { window, .. } }
        | Terms::Hindsight { record: RecordTerms { window, .. }, .. } = &terms
        {
            window.ends(expiry)?;
        }
        let count = stretches.partition_point(|stretch| stretch.from < expiry).max(1);
        let mut case =
            Self { stretches: &stretches[..count], expiry, monitoring, terms, warning: None };
        if let Terms::Barriers(barriers) = &case.terms
            && let Some(fate) = Fate::of(barriers, &case)
        {
            case.warning = fate.warning(barriers, &case.monitoring);
            if let (Payout::Option(option), Some(market)) = (fate.payout(barriers), barriers.market)
            {
                case.terms = Terms::European { market, option };
            }
        }
        Ok(case)
    }

    /// The case of each request, unless it is a function.
    pub(crate) fn all_of(
        book: &Book,
        stretches: &'a [Stretch<'a>],
    ) -> Result<Vec<Option<Self>>, BookError> {
        let mut cases = Vec::new();
        for request in book.requests() {
            let case =
                |terms| Self::new(stretches, request.expiry(), request.monitoring().clone(), terms);
            cases.push(request.terms(book.structure())?.map(case).transpose()?);
        }
        Ok(cases)
    }

    /// In order. The last ends at the expiry.
    pub(crate) fn stretches(&self) -> impl ExactSizeIterator<Item = Stretch<'a>> + Clone + use<'a> {
        let expiry = self.expiry;
        self.stretches
            .iter()
            .map(move |stretch| Stretch { until: stretch.until.min(expiry), ..*stretch })
    }

    pub(crate) fn spot(&self) -> Option<f64> {
        self.terms.market().map(|market| market.spot())
    }

    /// What 1 at the expiry is worth now. It is 1 for a payoff with no market.
    pub(crate) fn discount(&self) -> f64 {
        self.terms.market().map_or(1.0, |market| libm::exp(-market.rate() * self.expiry))
    }

    /// A usual size of the value, to which a precision's digits refer: the most cash that it pays, or
    /// a hundredth of the spot. A statistic of X has none but its own value.
    pub(crate) fn size(&self) -> Option<f64> {
        const USUAL_PRICE_OVER_SPOT: f64 = 0.01;
        self.largest_payout(self.spot().map(|spot| USUAL_PRICE_OVER_SPOT * spot))
    }

    /// The size of the terms that cancel in the value, which for an option is the spot.
    pub(crate) fn size_of_terms(&self) -> Option<f64> {
        self.largest_payout(self.spot())
    }

    /// A payment that depends on the price counts as `of_price`.
    fn largest_payout(&self, of_price: Option<f64>) -> Option<f64> {
        let of_payout = |payout: Payout| match payout {
            Payout::Cash(amount) => amount,
            Payout::Option(option) if option.style == Style::Digital => 1.0,
            Payout::Option(_) => of_price.unwrap_or(1.0),
        };
        match &self.terms {
            Terms::European { option, .. } => Some(of_payout(Payout::Option(*option))),
            Terms::Barriers(terms) => [terms.on_lower, terms.on_upper, terms.on_miss]
                .map(of_payout)
                .into_iter()
                .reduce(f64::max),
            _ => of_price,
        }
    }
}

/// What is sure to become of a contract with barriers.
#[derive(Clone, Copy)]
pub(crate) enum Fate {
    HitAtStart(Side),
    NeverWatched,
}

impl Fate {
    pub(crate) fn of(terms: &BarrierTerms, case: &Case<'_>) -> Option<Self> {
        let (from, until) = (terms.window.from, terms.window.until.min(case.expiry));
        let is_hit = |&side: &Side| {
            terms.steps(side).first().is_some_and(|step| {
                let distance = side.sign() * terms.position_of(step.level);
                distance < 0.0 || (distance == 0.0 && terms.market.is_some())
            })
        };
        if from == 0.0
            && until >= 0.0
            && let Some(side) = [Side::Up, Side::Down].into_iter().find(is_hit)
        {
            return Some(Self::HitAtStart(side));
        }
        (until <= 0.0 || from > until).then_some(Self::NeverWatched)
    }

    pub(crate) fn payout(self, terms: &BarrierTerms) -> Payout {
        match self {
            Self::HitAtStart(side) => terms.on_hit(side),
            Self::NeverWatched => terms.on_miss,
        }
    }

    fn warning(self, terms: &BarrierTerms, monitoring: &Monitoring) -> Option<String> {
        let Self::HitAtStart(side) = self else { return None };
        let (barrier, spot) = (terms.steps(side)[0].level, terms.market?.spot());
        let advice = match monitoring {
            Monitoring::Continuous => "",
            _ => "; if today's spot is no fixing, set watch_start = false",
        };
        Some(format!("the barrier {barrier} is already reached at the spot {spot}{advice}"))
    }
}
