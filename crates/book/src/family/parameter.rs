use stickbreak_increments::Allowed;

/// How far a number with no unit, such as an index or a probability, must move to matter.
pub(super) const SCALE_OF_SHAPES: f64 = 0.5;

/// One number of a [`Family`](super::Family).
#[derive(Clone, Debug, PartialEq)]
pub struct Parameter {
    /// The tables around it, such as `parts[0].jumps.`.
    prefix: String,
    key: &'static str,
    range: Allowed,
    typical: f64,
    least_scale: f64,
    /// Keys of the same table whose size is a scale for this one.
    beside: &'static [&'static str],
}

impl Parameter {
    /// A number within `range`, whose own size is its scale. `typical` is a usual value for the
    /// logarithm of a share's price, with time in years; a calibration may start there.
    pub fn new(key: &'static str, range: Allowed, typical: f64) -> Self {
        Self { prefix: String::new(), key, range, typical, least_scale: 0.0, beside: &[] }
    }

    /// The same for a positive number.
    pub fn positive(key: &'static str, typical: f64) -> Self {
        Self::new(key, Allowed::POSITIVE, typical)
    }

    /// A number with no unit, such as an index, which matters as much near 0 as elsewhere.
    pub fn shape(key: &'static str, range: Allowed, typical: f64) -> Self {
        Self { least_scale: SCALE_OF_SHAPES, ..Self::new(key, range, typical) }
    }

    /// A number of either sign, such as a mean, whose scale is at least that of the keys `beside` it.
    pub fn location(key: &'static str, beside: &'static [&'static str], typical: f64) -> Self {
        Self { beside, ..Self::new(key, Allowed::REAL, typical) }
    }

    /// Its name within the whole model, such as `sigma` or `parts[0].jumps.mean`.
    pub fn name(&self) -> String {
        format!("{}{}", self.prefix, self.key)
    }

    /// The last word of its name.
    pub fn key(&self) -> &'static str {
        self.key
    }

    /// The values that it may have, unless another parameter narrows them.
    pub fn range(&self) -> Allowed {
        self.range
    }

    /// A usual value.
    pub fn typical(&self) -> f64 {
        self.typical
    }

    pub(super) fn within(&self, table: &str) -> Self {
        Self { prefix: format!("{table}.{}", self.prefix), ..self.clone() }
    }

    /// How far it must move from `value` to change the model much.
    pub(crate) fn scale(&self, value: f64, value_of: impl Fn(&str) -> Option<f64>) -> f64 {
        let others =
            self.beside.iter().filter_map(|key| value_of(&format!("{}{key}", self.prefix)));
        let scale = others.fold(value.abs().max(self.least_scale), f64::max);
        if scale > 0.0 { scale } else { SCALE_OF_SHAPES }
    }
}
