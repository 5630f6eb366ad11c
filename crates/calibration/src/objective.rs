//! The errors of a model, or of one for each period, and their derivatives.

use std::sync::Arc;

use stickbreak_book::Model;
use stickbreak_increments::Process;
use stickbreak_transforms::{Surface, SurfacePrice};

use crate::Errors;
use crate::least_squares::Squares;
use crate::quote::Target;
use crate::space::Space;

/// The step in a coordinate for the derivative of the exponent, which has nearly all its digits.
const STEP: f64 = 1e-7;

/// The weighted squared errors at a point, which has the coordinates of each period in turn.
pub(crate) struct Objective<'a> {
    pub(crate) space: &'a Space,
    /// By rising expiry.
    pub(crate) targets: &'a [Target],
    pub(crate) errors: Errors,
    /// The time at which each period starts. The last goes on.
    pub(crate) starts: Vec<f64>,
}

impl Objective<'_> {
    /// The coordinates of each period.
    pub(crate) fn by_period<'p>(&self, point: &'p [f64]) -> impl Iterator<Item = &'p [f64]> {
        let count = self.space.axes.len();
        (0..self.starts.len()).map(move |period| &point[period * count..][..count])
    }

    /// The squares, unless the point is no model or has no prices.
    pub(crate) fn squares(&self, point: &[f64]) -> Option<Squares> {
        let (periods, axes) = (self.starts.len(), self.space.axes.len());
        let mut laws: Vec<_> =
            self.by_period(point).map(|at| self.law(at)).collect::<Option<_>>()?;
        let mut steps = Vec::with_capacity(point.len());
        for (period, at) in self.by_period(point).enumerate() {
            for axis in 0..axes {
                // A parameter that cannot move either way has no slope.
                let (law, step) = self.moved(at, axis).unwrap_or((laws[period].clone(), STEP));
                laws.push(law);
                steps.push(step);
            }
        }

        let mut squares = Squares::new(point.len());
        let mut slopes = Vec::with_capacity(point.len());
        price_each(&laws, &self.starts, self.targets, |target, times, mut price| {
            let (error, per_price) = self.error(target, price.value());
            let root = target.weight.sqrt();
            slopes.clear();
            for (index, step) in steps.iter().enumerate().take(times.len() * axes) {
                let period = index / axes;
                let slope = times[period] * price.change(period, periods + index) / step;
                slopes.push(root * per_price * slope);
            }
            if !slopes.iter().all(|slope| slope.is_finite()) {
                // The price is so small that it has no volatility to speak of.
                slopes.clear();
            }
            squares.add(root * error, &slopes);
        })?;
        squares.sum.is_finite().then_some(squares)
    }

    /// The mean weighted square of the error that this change in volatility would make.
    pub(crate) fn mean_square_for(&self, change: f64) -> f64 {
        let error = |target: &Target| match self.errors {
            Errors::Volatility => change,
            Errors::Price => change * target.unit * target.vega_at(target.volatility),
        };
        let squares =
            self.targets.iter().map(|target| target.weight * error(target) * error(target));
        squares.sum::<f64>() / self.targets.len() as f64
    }

    /// The error of a price over the forward, and its derivative in that price.
    fn error(&self, target: &Target, price: f64) -> (f64, f64) {
        match self.errors {
            Errors::Volatility => {
                let volatility = target.volatility_at(price);
                (volatility - target.volatility, 1.0 / target.vega_at(volatility))
            }
            Errors::Price => (target.intrinsic + target.unit * price - target.price, target.unit),
        }
    }

    fn law(&self, point: &[f64]) -> Option<Arc<dyn Process>> {
        over_forward(&self.space.model(point).ok()?)
    }

    /// The law a step along an axis, and that step.
    fn moved(&self, point: &[f64], axis: usize) -> Option<(Arc<dyn Process>, f64)> {
        [STEP, -STEP].into_iter().find_map(|step| {
            let mut moved = point.to_vec();
            moved[axis] += step;
            Some((self.law(&moved)?, step))
        })
    }
}

/// The process ln(price/forward) of a risk-neutral model.
pub(crate) fn over_forward(model: &Model) -> Option<Arc<dyn Process>> {
    model.process_at(0.0).ok()
}

/// Gives `take` each target, the time that it spends in each period, and its price. The first laws
/// are those of the periods. It is `None` if some target has no price.
pub(crate) fn price_each(
    laws: &[Arc<dyn Process>],
    starts: &[f64],
    targets: &[Target],
    mut take: impl FnMut(&Target, &[f64], SurfacePrice<'_, '_>),
) -> Option<()> {
    let laws = laws.iter().map(|law| law.characteristics()).collect::<Option<_>>()?;
    let mut surface = Surface::new(laws);
    for smile in targets.chunk_by(|one, other| one.expiry == other.expiry) {
        let expiry = smile[0].expiry;
        let begun = &starts[..starts.partition_point(|&start| start < expiry)];
        let ends = begun.iter().skip(1).chain([&expiry]);
        let times: Vec<f64> = begun.iter().zip(ends).map(|(start, end)| end - start).collect();
        surface.set_expiry(times.clone());
        for target in smile {
            take(target, &times, surface.price(target.black.side(), target.black.level)?);
        }
    }
    Some(())
}
