//! European options as a method of the driver.

use stickbreak_increments::{Characteristics, Complex, Side};
use stickbreak_payoffs::terms::{OptionTerms, Style};
use stickbreak_payoffs::{OptionType, Terms};

use super::{Integrand, Inverter, Position};
use crate::case::Case;
use crate::method::{Answer, Asked, Fit, Method, Nodes, Number, Precision, Reason};

/// The method. The options of one expiry are a batch.
pub(crate) struct European;

impl Method for European {
    fn fit(&self, case: &Case<'_>) -> Fit {
        let Terms::European { option, .. } = case.terms else { return Fit::Other };
        let laws = || case.stretches().map(|stretch| stretch.law());
        if case.expiry.is_infinite() || laws().any(|law| law.strip_exponent(Complex::I).is_none()) {
            return Fit::Other;
        }
        let is_bounded = option.option == OptionType::Put || option.style == Style::Digital;
        if !is_bounded && !laws().all(|law| law.tail(Side::Up).has_exponential_moment(1.0)) {
            return Fit::Refused("the price has no finite mean under this model".to_owned());
        }
        Fit::Batch(vec![case.expiry.to_bits()])
    }

    fn prepare(&self, _: &[Case<'_>], precision: Precision) -> Result<Box<dyn Nodes>, Reason> {
        Ok(Box::new(AtPrecision(precision)))
    }
}

/// Contours are chosen again for each moved copy, since a strike may then lie on the other side of
/// where the drift leads. Their errors are near rounding, so that differences stay smooth.
struct AtPrecision(Precision);

impl Nodes for AtPrecision {
    fn evaluate(&self, cases: &[Case<'_>], asked: Asked<'_>) -> Vec<Result<Answer, Reason>> {
        let Some(first) = cases.first() else { return Vec::new() };
        let position = Position::after(first.stretches());
        let mut options = Options::new(&position, self.0);
        let answer = |case: &Case<'_>| match case.terms {
            Terms::European { market, option } if !asked.stop.is_set() => {
                options.answer(option, market.spot(), case.discount(), asked)
            }
            _ => Err("it was interrupted".to_owned()),
        };
        cases.iter().map(answer).collect()
    }
}

/// The options on one position. Other methods use it too, as for a knock-in.
pub(crate) struct Options<'a> {
    position: &'a Position<'a>,
    inverter: Inverter<'a>,
}

impl<'a> Options<'a> {
    pub(crate) fn new(position: &'a Position<'a>, precision: Precision) -> Self {
        Self { position, inverter: position.inverter(precision) }
    }

    /// The value of an option on spot·exp(X), times `discount`.
    pub(crate) fn answer(
        &mut self,
        option: OptionTerms,
        spot: f64,
        discount: f64,
        asked: Asked<'_>,
    ) -> Result<Answer, Reason> {
        let side = if option.option == OptionType::Call { Side::Up } else { Side::Down };
        if option.strike == 0.0 {
            return Ok(self.with_no_strike(option.style, side, spot, discount));
        }
        let (integrand, factor) = match option.style {
            Style::Linear => (Integrand::VANILLA, discount * option.strike * side.sign()),
            Style::Digital => (Integrand::CASH, discount),
            Style::Asset => (Integrand::ASSET, discount * option.strike),
        };
        let level = libm::log(option.strike / spot);
        let mut number = |integrand| {
            let mean = self.inverter.mean(integrand, side, level).ok_or(
                "its Fourier integral does not converge, as when the strike is at an atom or an \
                 infinite peak of the price's law, or all jumps have a few sizes",
            )?;
            Ok::<_, Reason>(Number { value: factor * mean.value, error: factor.abs() * mean.error })
        };
        let mut answer = Answer { value: number(integrand)?, ..Answer::default() };
        // No option is worth less than 0, although rounding may say so.
        answer.value.value = answer.value.value.max(0.0);
        if asked.has_spot_derivatives {
            let (slope, rest) = (number(integrand.delta())?, number(integrand.gamma())?);
            answer.slope = slope;
            answer.bend =
                Number { value: slope.value + rest.value, error: slope.error + rest.error };
        }
        Ok(answer)
    }

    /// A call then always pays, and a put never does.
    fn with_no_strike(&self, style: Style, side: Side, spot: f64, discount: f64) -> Answer {
        match (side, style) {
            (Side::Down, _) => Answer::default(),
            (Side::Up, Style::Digital) => Answer { value: discount.into(), ..Answer::default() },
            (Side::Up, _) => {
                let value = (discount * spot * libm::exp(self.position.exponent(1.0))).into();
                Answer { value, slope: value, bend: value }
            }
        }
    }
}
