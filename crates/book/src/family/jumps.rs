//! The families of the built-in laws of jumps.

use stickbreak_increments::{Allowed, Jumps};

use super::processes::size;
use super::{Family, Parameter};

impl Family<Jumps> {
    /// The family of one law, such as a list of claims, which has no parameters.
    pub fn of_jumps(jumps: Jumps) -> Self {
        Self::new([], move |_| Ok(jumps.clone()))
    }

    /// The same laws, each [limited](Jumps::limited) by one more parameter, `limit`.
    #[must_use]
    pub fn limited(self) -> Self {
        let count = self.parameters().len();
        let parameters = [self.parameters(), &[Parameter::positive("limit", 1.0)]].concat();
        Self::new(parameters, move |x| self.member(&x[..count])?.limited(x[count]))
    }

    /// [`Jumps::exponential`]: `mean`.
    pub fn exponential_jumps() -> Self {
        Self::new([Parameter::positive("mean", 0.05)], |x| Jumps::exponential(x[0]))
    }

    /// [`Jumps::gamma`]: `shape`, `rate`.
    pub fn gamma_jumps() -> Self {
        let parameters = [Parameter::positive("shape", 1.0), Parameter::positive("rate", 20.0)];
        Self::new(parameters, |x| Jumps::gamma(x[0], x[1]))
    }

    /// [`Jumps::normal`]: `mean`, `std`.
    pub fn normal_jumps() -> Self {
        let parameters = [Parameter::location("mean", &["std"], -0.1), size("std", 0.15)];
        Self::new(parameters, |x| Jumps::normal(x[0], x[1]))
    }

    /// [`Jumps::lognormal`]: `log_mean`, `log_std`.
    pub fn lognormal_jumps() -> Self {
        let log_std = Parameter::new("log_std", Allowed::between(0.0, 10.0), 0.5);
        let parameters = [Parameter::location("log_mean", &["log_std"], -3.0), log_std];
        Self::new(parameters, |x| Jumps::lognormal(x[0], x[1]))
    }

    /// [`Jumps::pareto`]: `shape`, `scale`.
    pub fn pareto_jumps() -> Self {
        Self::new(shape_and_scale(), |x| Jumps::pareto(x[0], x[1]))
    }

    /// [`Jumps::lomax`]: `shape`, `scale`.
    pub fn lomax_jumps() -> Self {
        Self::new(shape_and_scale(), |x| Jumps::lomax(x[0], x[1]))
    }

    /// [`Jumps::weibull`]: `shape`, `scale`.
    pub fn weibull_jumps() -> Self {
        Self::new(shape_and_scale(), |x| Jumps::weibull(x[0], x[1]))
    }
}

fn shape_and_scale() -> [Parameter; 2] {
    [Parameter::new("shape", Allowed::between(0.1, 1e30), 2.5), Parameter::positive("scale", 0.05)]
}
