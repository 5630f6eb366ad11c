//! The families of the built-in processes.

use std::f64::consts::PI;
use std::sync::Arc;

use stickbreak_increments::{
    Allowed, Brownian, CompoundPoisson, Gamma, InverseGaussian, Jumps, Kou, Merton, Nig,
    NormalTemperedStable, ParameterError, Process, Stable, Sum, TemperedStable, VarianceGamma,
};
use stickbreak_tables::{GeneralizedHyperbolic, Meixner};

use super::{Family, Parameter};
use crate::model::{LOADING, drifted, premiums};

/// The index of a tempered stable law's jumps. Below 0 they are finitely many.
const TEMPERED_INDEX: Allowed = Allowed::between(-5.0, 2.0).excluding_high();

impl Family {
    /// The family of one process, which has no parameters.
    pub fn of_process(process: Arc<dyn Process>) -> Self {
        Self::new([], move |_| Ok(process.clone()))
    }

    /// [`Brownian`]: `sigma`.
    pub fn brownian() -> Self {
        family([size("sigma", 0.2)], |[sigma]| Brownian::new(sigma))
    }

    /// [`Nig`]: `sigma`, `theta`, `kappa`.
    pub fn nig() -> Self {
        family(on_a_clock(), |[sigma, theta, kappa]| Nig::new(sigma, theta, kappa))
    }

    /// [`Nig::from_alpha_beta_delta`]: `alpha`, `beta`, `delta`.
    pub fn nig_alpha_beta_delta() -> Self {
        family(hyperbolic(), |[alpha, beta, delta]| Nig::from_alpha_beta_delta(alpha, beta, delta))
    }

    /// [`VarianceGamma`]: `sigma`, `theta`, `kappa`.
    pub fn variance_gamma() -> Self {
        family(on_a_clock(), |[sigma, theta, kappa]| VarianceGamma::new(sigma, theta, kappa))
    }

    /// [`NormalTemperedStable`]: `alpha`, `gamma`, `lambda`, `clock_drift`, `sigma`, `theta`.
    pub fn normal_tempered_stable() -> Self {
        let parameters = [
            Parameter::new("alpha", Allowed::between(0.0, 1.0).excluding_high(), 0.5),
            Parameter::positive("gamma", 0.1),
            Parameter::positive("lambda", 30.0),
            size("clock_drift", 0.005),
            // The clock's own numbers set the scale.
            size("sigma", 1.0).held(),
            Parameter::location("theta", &["sigma"], -3.0),
        ];
        family(parameters, |[alpha, gamma, lambda, clock_drift, sigma, theta]| {
            NormalTemperedStable::new(alpha, gamma, lambda, clock_drift, sigma, theta)
        })
    }

    /// [`TemperedStable::cgmy`]: `c`, `g`, `m`, `y`.
    pub fn cgmy() -> Self {
        let parameters = [
            size("c", 0.5),
            Parameter::positive("g", 5.0),
            Parameter::positive("m", 10.0),
            Parameter::shape("y", TEMPERED_INDEX, 0.5),
        ];
        family(parameters, |[c, g, m, y]| TemperedStable::cgmy(c, g, m, y))
    }

    /// [`TemperedStable`]: `c_plus`, `lambda_plus`, `alpha_plus`, and the same with `minus`.
    pub fn tempered_stable() -> Self {
        let parameters = [
            size("c_plus", 0.5),
            Parameter::positive("lambda_plus", 10.0),
            Parameter::shape("alpha_plus", TEMPERED_INDEX, 0.5),
            size("c_minus", 0.5),
            Parameter::positive("lambda_minus", 5.0),
            Parameter::shape("alpha_minus", TEMPERED_INDEX, 0.5),
        ];
        family(parameters, |[c_up, lambda_up, alpha_up, c_down, lambda_down, alpha_down]| {
            TemperedStable::new(c_up, lambda_up, alpha_up, c_down, lambda_down, alpha_down)
        })
    }

    /// [`Stable`]: `alpha`, `beta`, `scale`.
    pub fn stable() -> Self {
        let parameters = [
            Parameter::new("alpha", Allowed::between(1e-30, 2.0), 1.6),
            Parameter::shape("beta", Allowed::between(-1.0, 1.0), -1.0).held(),
            Parameter::positive("scale", 0.1),
        ];
        family(parameters, |[alpha, beta, scale]| Stable::new(alpha, beta, scale))
    }

    /// [`Merton`]: `sigma`, `intensity`, `jump_mean`, `jump_std`.
    pub fn merton() -> Self {
        let parameters = [
            size("sigma", 0.15),
            size("intensity", 0.5),
            Parameter::location("jump_mean", &["jump_std", "sigma"], -0.1),
            size("jump_std", 0.15),
        ];
        family(parameters, |[sigma, intensity, mean, std]| Merton::new(sigma, intensity, mean, std))
    }

    /// [`Kou`]: `sigma`, `intensity`, `p_up`, `eta_up`, `eta_down`.
    pub fn kou() -> Self {
        let parameters = [
            size("sigma", 0.15),
            size("intensity", 1.0),
            Parameter::shape("p_up", Allowed::between(0.0, 1.0), 0.3),
            Parameter::positive("eta_up", 20.0),
            Parameter::positive("eta_down", 8.0),
        ];
        family(parameters, |[sigma, intensity, p_up, eta_up, eta_down]| {
            Kou::new(sigma, intensity, p_up, eta_up, eta_down)
        })
    }

    /// [`Gamma`]: `shape`, `rate`.
    pub fn gamma() -> Self {
        let parameters = [Parameter::positive("shape", 2.0), Parameter::positive("rate", 15.0)];
        family(parameters, |[shape, rate]| Gamma::new(shape, rate))
    }

    /// [`InverseGaussian`]: `mean`, `shape`.
    pub fn inverse_gaussian() -> Self {
        let parameters = [Parameter::positive("mean", 0.2), Parameter::positive("shape", 1.0)];
        family(parameters, |[mean, shape]| InverseGaussian::new(mean, shape))
    }

    /// [`Meixner`]: `alpha`, `beta`, `delta`.
    pub fn meixner() -> Self {
        let skews = Allowed::between(-PI, PI).excluding_low().excluding_high();
        let parameters = [
            Parameter::positive("alpha", 0.4),
            Parameter::shape("beta", skews, -1.0),
            Parameter::positive("delta", 0.4),
        ];
        family(parameters, |[alpha, beta, delta]| Meixner::new(alpha, beta, delta))
    }

    /// [`GeneralizedHyperbolic`]: `lambda`, `alpha`, `beta`, `delta`.
    pub fn generalized_hyperbolic() -> Self {
        let [alpha, beta, delta] = hyperbolic();
        let parameters =
            [Parameter::shape("lambda", Allowed::between(-25.0, 25.0), -0.5), alpha, beta, delta];
        family(parameters, |[lambda, alpha, beta, delta]| {
            GeneralizedHyperbolic::new(lambda, alpha, beta, delta)
        })
    }

    /// [`CompoundPoisson`]: `intensity`, and then the parameters of its `jumps`, as `jumps.mean`.
    pub fn compound_poisson(jumps: Family<Jumps>) -> Self {
        let mut parameters = vec![size("intensity", 1.0)];
        parameters.extend(jumps.parameters().iter().map(|parameter| parameter.within("jumps")));
        Self::new(parameters, move |values| {
            Ok(Arc::new(CompoundPoisson::new(values[0], jumps.member(&values[1..])?)?) as _)
        })
    }

    /// The same claims less their premiums, for a part of a [`sum`](Self::sum): one more parameter,
    /// `loading`, as in [`Drift::Loading`](crate::Drift::Loading).
    pub fn loaded(self) -> Self {
        let loading = Parameter::shape("loading", LOADING, 0.1).held();
        let count = self.parameters().len();
        let parameters = [self.parameters(), &[loading]].concat();
        Self::new(parameters, move |values| {
            let claims = self.member(&values[..count])?;
            let drift = premiums(&*claims, values[count])?;
            drifted(claims, drift)
        })
    }

    /// A [`Sum`]: the parameters of each part and then its drift, as `parts[0].sigma` and
    /// `parts[0].drift`.
    pub fn sum(parts: Vec<Self>) -> Self {
        let mut parameters = Vec::new();
        for (index, part) in parts.iter().enumerate() {
            let drift = Parameter::location("drift", &[], 0.0).held();
            let own = part.parameters().iter().chain([&drift]);
            parameters.extend(own.map(|parameter| parameter.within(&format!("parts[{index}]"))));
        }
        Self::new(parameters, move |mut values| {
            let mut sum = Sum::new();
            for part in &parts {
                let (own, rest) = values.split_at(part.parameters().len());
                sum = sum.plus(drifted(part.member(own)?, rest[0])?);
                values = &rest[1..];
            }
            Ok(Arc::new(sum) as _)
        })
    }
}

fn family<const N: usize, P: Process + 'static>(
    parameters: [Parameter; N],
    new: fn([f64; N]) -> Result<P, ParameterError>,
) -> Family {
    Family::new(parameters, move |x| Ok(Arc::new(new(std::array::from_fn(|i| x[i]))?) as _))
}

/// A number that may be 0, but not negative.
pub(super) fn size(key: &'static str, typical: f64) -> Parameter {
    Parameter::new(key, Allowed::NON_NEGATIVE, typical)
}

/// Brownian motion on a random clock of mean 1.
fn on_a_clock() -> [Parameter; 3] {
    let theta = Parameter::location("theta", &["sigma"], -0.15);
    [size("sigma", 0.2), theta, Parameter::positive("kappa", 0.4)]
}

fn hyperbolic() -> [Parameter; 3] {
    let beta = Parameter::shape("beta", Allowed::REAL, -4.0).smaller_than("alpha");
    [Parameter::positive("alpha", 9.0), beta, Parameter::positive("delta", 0.3)]
}
