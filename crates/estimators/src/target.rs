//! When to stop.

#[derive(Clone, Debug, PartialEq)]
pub(crate) enum Target {
    /// A root mean square error. At least one is given, and a payoff is done when it meets either.
    Error {
        rmse: Option<f64>,
        relative_rmse: Option<f64>,
    },
    Paths(u64),
    /// The paths at each level of the paper's ladder.
    Allocation(Vec<u64>),
}

impl Target {
    /// The error allowed at this value, unless the work is fixed instead.
    pub(crate) fn tolerance(&self, value: f64) -> Option<f64> {
        let Self::Error { rmse, relative_rmse } = *self else { return None };
        let relative = relative_rmse.map_or(0.0, |share| share * value.abs());
        Some(relative.max(rmse.unwrap_or(0.0)))
    }

    /// The same target with its errors multiplied by `factor`.
    pub(crate) fn scaled(&self, factor: f64) -> Self {
        let Self::Error { rmse, relative_rmse } = *self else { return self.clone() };
        let scale = |error: f64| error * factor;
        Self::Error { rmse: rmse.map(scale), relative_rmse: relative_rmse.map(scale) }
    }

    /// The paths at the first level, if they are fixed.
    pub(crate) fn paths(&self) -> Option<u64> {
        match self {
            Self::Paths(paths) => Some(*paths),
            Self::Allocation(paths) => paths.first().copied(),
            Self::Error { .. } => None,
        }
    }
}
