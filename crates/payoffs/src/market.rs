use stickbreak_increments::{Allowed, ParameterError};

const RATE: Allowed = Allowed::between(-100.0, 100.0);

/// The asset S_t = spot·exp(X_t), and the rates that go with it. Rates are continuous, per unit of
/// the model's time, and fractions: 5% is 0.05.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Market {
    pub(crate) spot: f64,
    pub(crate) rate: f64,
    dividend: f64,
}

impl Market {
    /// The market with this spot price, interest rate and dividend yield.
    ///
    /// # Errors
    ///
    /// If `spot` is not positive, or a number is out of range.
    pub fn new(spot: f64, rate: f64, dividend: f64) -> Result<Self, ParameterError> {
        Allowed::POSITIVE.check("spot", spot)?;
        Ok(Self {
            spot,
            rate: RATE.check("rate", rate)?,
            dividend: RATE.check("dividend", dividend)?,
        })
    }

    /// The price at the start.
    pub fn spot(&self) -> f64 {
        self.spot
    }

    /// The interest rate.
    pub fn rate(&self) -> f64 {
        self.rate
    }

    /// The dividend yield.
    pub fn dividend(&self) -> f64 {
        self.dividend
    }

    /// The rate less the dividend yield, for
    /// [`Process::risk_neutral`](stickbreak_increments::Process::risk_neutral). The dividend yield
    /// has no other effect.
    pub fn carry(&self) -> f64 {
        self.rate - self.dividend
    }

    /// The X at which the asset has this price.
    pub fn log_return(&self, price: f64) -> f64 {
        libm::log(price / self.spot)
    }
}
