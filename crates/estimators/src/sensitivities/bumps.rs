//! Copies of a problem on a ladder of values of one parameter.

use std::collections::BTreeMap;
use std::collections::btree_map::Entry;
use std::error::Error;

use stickbreak_increments::{Allowed, ParameterError};

use super::Scenario;
use super::bends::{Bends, MOST_STRAIN, width};
use super::stencil::{Derivative, Place, Stencil};
use super::steps::{Choice, FURTHEST, Search};
use crate::EstimateError;
use crate::paths::Paths;

/// The furthest that a parameter moves, as a share of its scale.
const REACH: f64 = 0.25;
/// The furthest that a drift moves X_T, as a share of its width or its mean.
const DRIFT_REACH: f64 = 0.5;
/// Prices bend as exp(X) does, however wide the law of X is.
const WIDEST: f64 = 0.5;

type Built<S> = Result<S, Box<dyn Error>>;

/// A problem on a ladder of values of one parameter, and the derivatives to take in it.
///
/// Each constructor takes a function from the parameter to a [`Scenario`], which must fail outside
/// the parameter's range. Each payoff's steps shrink, or go to one side, so as to cross neither the
/// edge of that range nor a barrier, and a run picks the one that suits its paths. Give the result to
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
    /// For each of a scenario's payoffs.
    pub(super) choices: Vec<Choice>,
    /// At every place that they use.
    pub(crate) scenarios: BTreeMap<Place, Box<dyn Scenario>>,
    /// How far the place 1 moves the parameter.
    pub(super) unit: f64,
    /// Whether the parameter changes the paths, and not only the payoffs.
    pub(crate) moves_paths: bool,
    /// The number in the problem of each of a scenario's payoffs, unless they are the same.
    pub(crate) payoffs: Option<Vec<usize>>,
    pub(super) derivatives: Vec<(String, Derivative)>,
}

impl Bumps {
    /// For any parameter. It moves by up to a quarter of `scale`, which for a positive parameter
    /// is usually its `value`.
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
        Self::reaching(value, build, |_| REACH * scale)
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
        let reach = |paths: &Paths<'_>| MOST_STRAIN * width(paths).min(WIDEST) * spot;
        Ok(Self { moves_paths: false, ..Self::reaching(spot, build, reach)? })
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
        Self::reaching(value, build, |paths| drift_reach(paths, f64::INFINITY))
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
        Self::reaching(value, build, |paths| drift_reach(paths, WIDEST))
    }

    /// For the mean of `later` less that of `today`, under this name.
    pub(crate) fn of_change(
        name: &str,
        today: &dyn Scenario,
        later: impl Scenario + 'static,
    ) -> Result<Self, EstimateError> {
        let today = today.problem()?;
        today.as_one_group()?;
        Ok(Self {
            choices: vec![
                Choice { stencil: Stencil::Change, warning: None };
                today.asked.requests.len()
            ],
            scenarios: BTreeMap::from([(1, Box::new(later) as _)]),
            unit: 1.0,
            moves_paths: true,
            payoffs: None,
            derivatives: vec![(name.to_owned(), Derivative::First)],
        })
    }

    /// Whether it is for a change, over which dates may pass, and not for derivatives.
    pub(crate) fn is_change(&self) -> bool {
        self.choices.first().is_some_and(|choice| choice.stencil == Stencil::Change)
    }

    fn reaching<S: Scenario + 'static>(
        value: f64,
        build: impl Fn(f64) -> Built<S>,
        reach: impl Fn(&Paths<'_>) -> f64,
    ) -> Result<Self, EstimateError> {
        let refuse = |allowed: String| ParameterError::new("the parameter", value, allowed);
        let built = |at: f64| {
            build(at).map_err(|error| refuse(format!("within its range, but at {at}: {error}")))
        };
        let base = built(value)?;
        let base = base.problem()?;
        let base = base.as_one_group()?;
        let (bends, unit) = (Bends::of(&base), reach(&base.paths) / FURTHEST as f64);
        let moved = |place: Place| value + place as f64 * unit;

        let mut tried = BTreeMap::new();
        let mut compare = |place| {
            let scenario =
                Some(moved(place)).filter(|&at| at != value).and_then(|at| build(at).ok());
            let found = scenario
                .as_ref()
                .and_then(|copy| Some(bends.compare(&copy.problem().ok()?.as_one_group().ok()?)));
            tried.extend(scenario.map(|scenario| (place, scenario)));
            found.unwrap_or_default()
        };
        let mut search = Search::new(&bends, &mut compare);
        let choices: Option<Vec<_>> = (0..bends.payoffs()).map(|it| search.choose(it)).collect();
        let choices = choices.ok_or_else(|| refuse("free to move to one side at least".into()))?;

        let mut scenarios: BTreeMap<_, Box<dyn Scenario>> = BTreeMap::new();
        for place in choices.iter().flat_map(|choice| choice.stencil.places()) {
            if let Entry::Vacant(free) = scenarios.entry(place) {
                free.insert(Box::new(
                    tried.remove(&place).map_or_else(|| built(moved(place)), Ok)?,
                ));
            }
        }
        Ok(Self { choices, scenarios, unit, moves_paths: true, payoffs: None, derivatives: vec![] })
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

    /// Says that the scenarios hold only these of the problem's payoffs, numbered from 0. A payoff
    /// that no bumps of some name hold is taken not to depend on that parameter.
    #[must_use]
    pub fn for_payoffs(self, numbers: &[usize]) -> Self {
        Self { payoffs: Some(numbers.to_vec()), ..self }
    }
}

/// The change of drift that moves X_T by a share of its width or its mean, or of `furthest`.
fn drift_reach(paths: &Paths<'_>, furthest: f64) -> f64 {
    let distance = width(paths).max(paths.cumulant(1).unwrap_or(0.0).abs()).min(furthest);
    let speed = if paths.horizon > 0.0 { distance / paths.horizon } else { distance };
    DRIFT_REACH * speed
}
