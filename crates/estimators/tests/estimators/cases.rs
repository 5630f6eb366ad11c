//! Problems whose values are known.

use stickbreak_estimators::*;
use stickbreak_increments::*;
use stickbreak_payoffs::*;

pub(crate) struct Case {
    pub(crate) name: &'static str,
    pub(crate) process: Box<dyn Process>,
    pub(crate) payoff: Box<dyn Payoff>,
    pub(crate) horizon: f64,
    pub(crate) value: f64,
    /// About the payoff's standard deviation.
    pub(crate) spread: f64,
}

impl Case {
    pub(crate) fn problem(&self) -> Problem<'_> {
        Problem::new(&self.process, &[&*self.payoff], self.horizon).unwrap()
    }

    pub(crate) fn run(&self, estimator: &Estimator) -> Estimates {
        estimator.run(&self.problem(), &mut Threads::new()).unwrap()
    }

    pub(crate) fn estimate(&self, estimator: &Estimator) -> Estimate {
        self.run(estimator).results.remove(0)
    }
}

/// The paper's Figure 3.3. The value is from Wiener-Hopf inversion, to 2e-7.
pub(crate) fn barrier() -> Case {
    let market = Market::new(100.0, 0.05, 0.0).unwrap();
    Case {
        name: "NIG barrier",
        process: Box::new(Nig::new(0.1836, -0.1313, 1.2819).unwrap().with_drift(0.1571).unwrap()),
        payoff: Box::new(
            Barrier::new(&market, OptionType::Call, Knock::UpAndOut, 100.0, 115.0).unwrap(),
        ),
        horizon: 1.0,
        value: 1.784_588_07,
        spread: 3.6,
    }
}

/// The value is from Wiener-Hopf inversion, to 7e-7.
pub(crate) fn lookback() -> Case {
    let market = Market::new(100.0, 0.05, 0.02).unwrap();
    Case {
        name: "NIG lookback",
        process: Box::new(
            Nig::new(0.1836, -0.1313, 1.2819).unwrap().risk_neutral(market.carry()).unwrap(),
        ),
        payoff: Box::new(Lookback::new(&market, OptionType::Put)),
        horizon: 0.5,
        value: 6.495_437_44,
        spread: 10.0,
    }
}

/// By the reflection principle the supremum is half-normal.
pub(crate) fn brownian_supremum() -> Case {
    Case {
        name: "Brownian supremum",
        process: Box::new(Brownian::new(1.0).unwrap()),
        payoff: Box::new(Extremum(Side::Up)),
        horizon: 1.0,
        value: std::f64::consts::FRAC_2_PI.sqrt(),
        spread: 0.6,
    }
}

pub(crate) const METHODS: [Method; 6] = [
    Method::MonteCarlo,
    Method::Multilevel,
    Method::SingleTerm,
    Method::IndependentSum,
    Method::QuasiMonteCarlo,
    Method::Auto,
];

/// Within 4.5 standard errors and the stated bias: a false-alarm level of 7e-6.
#[track_caller]
pub(crate) fn assert_agrees(estimate: &Estimate, value: f64) {
    let allowed = 4.5 * estimate.std_error + estimate.bias;
    assert!((estimate.value - value).abs() <= allowed, "{estimate:?} against {value}");
}
