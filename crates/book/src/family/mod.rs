//! A model with its numbers left open.

mod jumps;
mod parameter;
mod processes;

use std::fmt;
use std::sync::Arc;

use stickbreak_increments::{ParameterError, Process};

pub use self::parameter::Parameter;

type Constructor<T> = dyn Fn(&[f64]) -> Result<T, ParameterError> + Send + Sync;

/// Named numbers, and the process that they make. A `Family<Jumps>` makes a law of jumps instead.
///
/// Every kind of model in a job is one. For your own, name its parameters:
///
/// ```
/// use std::sync::Arc;
/// use stickbreak_book::{Family, Model, Parameter};
/// use stickbreak_increments::Nig;
///
/// let parameters = [Parameter::positive("sigma", 0.2), Parameter::positive("kappa", 0.5)];
/// let symmetric: Family = Family::new(parameters, |x| Ok(Arc::new(Nig::new(x[0], 0.0, x[1])?) as _));
/// assert_eq!(Model::new(symmetric, &[0.3, 1.0])?.value("kappa"), Some(1.0));
/// # Ok::<(), stickbreak_increments::ParameterError>(())
/// ```
pub struct Family<T = Arc<dyn Process>> {
    parameters: Arc<[Parameter]>,
    constructor: Arc<Constructor<T>>,
}

impl<T> Family<T> {
    /// The family whose `constructor` takes one value for each of `parameters`, in their order, and
    /// refuses those that make nothing.
    pub fn new(
        parameters: impl IntoIterator<Item = Parameter>,
        constructor: impl Fn(&[f64]) -> Result<T, ParameterError> + Send + Sync + 'static,
    ) -> Self {
        Self { parameters: parameters.into_iter().collect(), constructor: Arc::new(constructor) }
    }

    /// Its parameters, in the order of their values.
    pub fn parameters(&self) -> &[Parameter] {
        &self.parameters
    }

    /// The member with these values.
    ///
    /// # Errors
    ///
    /// Unless there is one value for each parameter, and the constructor takes them.
    pub fn member(&self, values: &[f64]) -> Result<T, ParameterError> {
        if values.len() != self.parameters.len() {
            let names: Vec<_> = self.parameters.iter().map(Parameter::name).collect();
            let allowed = format!("{}, one for each of [{}]", names.len(), names.join(", "));
            return Err(ParameterError::new("the number of values", values.len() as f64, allowed));
        }
        (self.constructor)(values)
    }

    /// How far the parameter at `index` must move from these `values` to change the member much.
    ///
    /// # Panics
    ///
    /// Unless there is such a parameter, and a value for each.
    pub fn scale(&self, index: usize, values: &[f64]) -> f64 {
        self.parameters[index].scale(values[index], |name| Some(values[self.position(name)?]))
    }

    /// The place of the earlier parameter that the one at `index` is
    /// [smaller than](Parameter::smaller_than), if any.
    pub fn bound_of(&self, index: usize) -> Option<usize> {
        self.position(&self.parameters.get(index)?.bound()?).filter(|&bound| bound < index)
    }

    /// The place of the parameter with this name.
    pub(crate) fn position(&self, name: &str) -> Option<usize> {
        self.parameters.iter().position(|parameter| parameter.name() == name)
    }
}

impl<T> Clone for Family<T> {
    fn clone(&self) -> Self {
        Self { parameters: self.parameters.clone(), constructor: self.constructor.clone() }
    }
}

impl<T> fmt::Debug for Family<T> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let names: Vec<_> = self.parameters.iter().map(Parameter::name).collect();
        f.debug_tuple("Family").field(&names).finish()
    }
}
