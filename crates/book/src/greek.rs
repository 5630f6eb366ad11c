//! Derivatives by name, and the numbers in which they are taken.

/// A derivative of a request's value V.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Greek {
    /// ∂V/∂spot.
    Delta,
    /// ∂²V/∂spot².
    Gamma,
    /// Minus the derivative in [`Input::Time`]: the change of V as time passes.
    Theta,
    /// ∂V/∂rate.
    Rho,
    /// ∂V/∂dividend.
    DividendRho,
    /// ∂V/∂`sigma` of the structure's own model.
    Vega,
    /// The derivative in [`Input::Scale`]. For Brownian motion it is sigma times vega.
    RelativeVega,
    /// The derivative in one number of a model.
    Key {
        /// The period whose own model it is, numbered from 0, or else the structure's.
        period: Option<usize>,
        /// The [name](crate::Parameter::name) of a parameter, `drift` or `loading`.
        name: String,
    },
}

/// A number of a [`Book`](crate::Book) that can be [moved](crate::Book::moved).
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
#[non_exhaustive]
pub enum Input {
    /// The spot. Strikes, barriers and a given running extremum stay.
    Spot,
    /// Every time but 0: expiries, listed dates, windows, steps, and the ends of periods and of
    /// forward rates. A count of dates stays.
    Time,
    /// The interest rate, at all times.
    Rate,
    /// The dividend yield, at all times.
    Dividend,
    /// A factor λ, now 1, by which every model X becomes λX before its drift is added.
    Scale,
    /// One number of a model, as in [`Greek::Key`].
    Key {
        /// The period whose own model it is, or else the structure's.
        period: Option<usize>,
        /// The name of the number.
        name: String,
    },
}

impl Greek {
    /// The derivative in one number of the structure's own model, such as `kappa`.
    pub fn key(name: &str) -> Self {
        Self::Key { period: None, name: name.to_owned() }
    }

    /// Its name in jobs and results, such as `delta`, `model.kappa` or `periods[0].model.kappa`.
    pub fn name(&self) -> String {
        let name = match self {
            Self::Delta => "delta",
            Self::Gamma => "gamma",
            Self::Theta => "theta",
            Self::Rho => "rho",
            Self::DividendRho => "dividend-rho",
            Self::Vega => "vega",
            Self::RelativeVega => "relative-vega",
            Self::Key { period: None, name } => return format!("model.{name}"),
            Self::Key { period: Some(period), name } => {
                return format!("periods[{period}].model.{name}");
            }
        };
        name.to_owned()
    }

    /// The number in which it is a derivative.
    pub fn input(&self) -> Input {
        match self {
            Self::Delta | Self::Gamma => Input::Spot,
            Self::Theta => Input::Time,
            Self::Rho => Input::Rate,
            Self::DividendRho => Input::Dividend,
            Self::Vega => Input::Key { period: None, name: "sigma".to_owned() },
            Self::RelativeVega => Input::Scale,
            Self::Key { period, name } => Input::Key { period: *period, name: name.clone() },
        }
    }
}

impl Input {
    /// Whether it is the drift of a model, or of a part of one.
    pub fn is_drift(&self) -> bool {
        matches!(self, Self::Key { name, .. } if name.rsplit('.').next() == Some("drift"))
    }
}
