//! Copies of a problem at a few values of one parameter.

use std::error::Error;

use stickbreak_increments::{Allowed, ParameterError};

use super::Scenario;
use super::scales::{diffusive_layer, width};
use super::stencil::{Derivative, Stencil};
use super::steps::{Choice, Shape, Wish, choose};
use crate::EstimateError;
use crate::paths::Paths;

/// A step, as a share of the parameter's scale. It leaves a bias of about a thousandth.
const STEP: f64 = 0.02;
/// The shares of the width of X_T by which a drift and the spot move it. The spot's is the larger,
/// since the noise of a second difference grows faster as its step shrinks.
const DRIFT_STEP: f64 = 0.04;
const SPOT_STEP: f64 = 0.07;
/// Prices bend as exp(X) does, however wide the law of X is.
const WIDEST: f64 = 0.5;

type Built<S> = Result<S, Box<dyn Error>>;

/// A problem at a few values of one parameter, and the derivatives to take in it.
///
/// Each constructor takes a function from the parameter to a [`Scenario`], which must fail outside
/// the parameter's range. Steps shrink, or go to one side, so as to cross neither the edge of that
/// range nor a barrier. Give the result to
/// [`Problem::with_sensitivities`](crate::Problem::with_sensitivities).
///
/// ```
/// use stickbreak_estimators::{Bumps, Estimator, Scenario, Setup, Threads};
/// use stickbreak_increments::{Brownian, Process};
/// use stickbreak_payoffs::{European, Market, OptionType};
///
/// let setup = |spot, sigma| {
///     let market = Market::new(spot, 0.05, 0.0)?;
///     let model = Brownian::new(sigma)?.risk_neutral(market.carry())?;
///     Ok(Setup::new(model, European::new(&market, OptionType::Call, 100.0)?, 1.0))
/// };
/// let bumps = [
///     Bumps::of_spot(100.0, |spot| setup(spot, 0.2))?.first("delta").second("gamma"),
///     Bumps::new(0.2, 0.2, |sigma| setup(100.0, sigma))?.first("vega"),
/// ];
/// let base = setup(100.0, 0.2)?;
/// let problem = base.problem()?.with_sensitivities(&bumps)?;
/// let call = Estimator::rmse(1e-3).run(&problem, &mut Threads::new())?.results.remove(0);
/// assert!((call.sensitivities["delta"].value - 0.6368).abs() < 0.003);
/// assert!((call.sensitivities["vega"].value - 37.52).abs() < 0.1);
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Debug)]
pub struct Bumps {
    pub(super) stencil: Stencil,
    /// One for each of the stencil's places.
    pub(crate) scenarios: Vec<Box<dyn Scenario>>,
    /// Whether the parameter changes the paths, and not only the payoffs.
    pub(crate) moves_paths: bool,
    /// The number in the problem of each of a scenario's payoffs, unless they are the same.
    pub(crate) payoffs: Option<Vec<usize>>,
    pub(super) derivatives: Vec<(String, Derivative)>,
    pub(super) warning: Option<String>,
}

impl Bumps {
    /// For any parameter. The step is 2% of `scale`, which for a positive parameter is usually its
    /// `value`.
    ///
    /// # Errors
    ///
    /// If `scale` is not positive, or `build` fails at `value` or on both sides of it.
    pub fn new<S: Scenario + 'static>(
        value: f64,
        scale: f64,
        build: impl Fn(f64) -> Built<S>,
    ) -> Result<Self, EstimateError> {
        Allowed::POSITIVE.check("scale", scale)?;
        Self::wishing(value, build, |_| Wish { step: STEP * scale, step_from_edge: 0.0 })
    }

    /// For the spot price, with a step that suits the process. Only the payoffs may depend on it,
    /// since they are evaluated on the problem's own paths.
    ///
    /// # Errors
    ///
    /// If `build` fails at `spot` or on both sides of it.
    pub fn of_spot<S: Scenario + 'static>(
        spot: f64,
        build: impl Fn(f64) -> Built<S>,
    ) -> Result<Self, EstimateError> {
        let step = |width: f64| SPOT_STEP * width.min(WIDEST) * spot;
        let wish = |paths: &Paths<'_>| Wish {
            step: step(width(paths)),
            step_from_edge: step(diffusive_layer(paths)),
        };
        Ok(Self { moves_paths: false, ..Self::wishing(spot, build, wish)? })
    }

    /// For a drift, with a step that suits the process.
    ///
    /// # Errors
    ///
    /// If `build` fails at `value` or on both sides of it.
    pub fn of_drift<S: Scenario + 'static>(
        value: f64,
        build: impl Fn(f64) -> Built<S>,
    ) -> Result<Self, EstimateError> {
        Self::wishing(value, build, |paths| drift_step(paths, f64::INFINITY))
    }

    /// For an interest rate: as for a drift, but short enough for the discount too.
    ///
    /// # Errors
    ///
    /// If `build` fails at `value` or on both sides of it.
    pub fn of_rate<S: Scenario + 'static>(
        value: f64,
        build: impl Fn(f64) -> Built<S>,
    ) -> Result<Self, EstimateError> {
        Self::wishing(value, build, |paths| drift_step(paths, WIDEST))
    }

    fn wishing<S: Scenario + 'static>(
        value: f64,
        build: impl Fn(f64) -> Built<S>,
        wish: impl Fn(&Paths<'_>) -> Wish,
    ) -> Result<Self, EstimateError> {
        let refuse = |allowed: String| ParameterError::new("the parameter", value, allowed);
        let built = |at: f64| {
            build(at).map_err(|error| refuse(format!("within its range, but at {at}: {error}")))
        };
        let base = built(value)?;
        let base = base.problem()?;
        let base = base.as_one_group()?;
        let shape_at = |offset| {
            Some(Shape::of(&build(value + offset).ok()?.problem().ok()?.as_one_group().ok()?))
        };
        let choice = choose(wish(&base.paths), &Shape::of(&base), &shape_at);
        let choice = choice.filter(|choice| value + choice.stencil.step() != value);
        let Choice { stencil, warning } =
            choice.ok_or_else(|| refuse("free to move to one side at least".into()))?;

        let mut scenarios: Vec<Box<dyn Scenario>> = Vec::new();
        for &place in stencil.places() {
            scenarios.push(Box::new(built(value + f64::from(place) * stencil.step())?));
        }
        let derivatives = Vec::new();
        Ok(Self { stencil, scenarios, moves_paths: true, payoffs: None, derivatives, warning })
    }

    /// Asks for the first derivative, under this name.
    #[must_use]
    pub fn first(self, name: &str) -> Self {
        self.asking(name, Derivative::First)
    }

    /// Asks for minus the first derivative, as theta is of the horizon.
    #[must_use]
    pub fn minus_first(self, name: &str) -> Self {
        self.asking(name, Derivative::MinusFirst)
    }

    /// Asks for the second derivative.
    #[must_use]
    pub fn second(self, name: &str) -> Self {
        self.asking(name, Derivative::Second)
    }

    pub(crate) fn names(&self) -> impl Iterator<Item = &str> {
        self.derivatives.iter().map(|(name, _)| name.as_str())
    }

    fn asking(mut self, name: &str, derivative: Derivative) -> Self {
        self.derivatives.push((name.to_owned(), derivative));
        self
    }

    /// Says that the scenarios hold only these of the problem's payoffs, numbered from 0. Then a
    /// payoff near its barrier need not shorten the steps of the others. A payoff that no bumps of
    /// some name hold is taken not to depend on that parameter.
    #[must_use]
    pub fn for_payoffs(self, numbers: &[usize]) -> Self {
        Self { payoffs: Some(numbers.to_vec()), ..self }
    }
}

/// The change of drift that moves X_T by a share of its width or its mean, or of `furthest`.
fn drift_step(paths: &Paths<'_>, furthest: f64) -> Wish {
    let distance = width(paths).max(paths.cumulant(1).unwrap_or(0.0).abs()).min(furthest);
    let speed = if paths.horizon > 0.0 { distance / paths.horizon } else { distance };
    Wish { step: DRIFT_STEP * speed, step_from_edge: 0.0 }
}
