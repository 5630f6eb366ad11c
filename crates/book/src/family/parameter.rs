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
    /// An earlier key of the same table, whose value this one's size stays below.
    bound: Option<&'static str>,
    is_held: bool,
}

impl Parameter {
    /// A number within `range`, whose own size is its scale. `typical` is a usual value for the
    /// logarithm of a share's price, with time in years; a calibration may start there.
    pub fn new(key: &'static str, range: Allowed, typical: f64) -> Self {
        let prefix = String::new();
        Self {
            prefix,
            key,
            range,
            typical,
            least_scale: 0.0,
            beside: &[],
            bound: None,
            is_held: false,
        }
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

    /// The same number, whose size must be below the value of an earlier `key`.
    #[must_use]
    pub fn smaller_than(self, key: &'static str) -> Self {
        Self { bound: Some(key), ..self }
    }

    /// The same number, which a calibration leaves as given, or else typical. That suits one that
    /// changes no price that the others cannot, or has only one value with a risk-neutral drift.
    #[must_use]
    pub fn held(self) -> Self {
        Self { is_held: true, ..self }
    }

    /// Whether it is [held](Self::held).
    pub fn is_held(&self) -> bool {
        self.is_held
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

    /// The name of the parameter that it is [smaller than](Self::smaller_than).
    pub(super) fn bound(&self) -> Option<String> {
        Some(format!("{}{}", self.prefix, self.bound?))
    }

    pub(super) fn within(&self, table: &str) -> Self {
        Self { prefix: format!("{table}.{}", self.prefix), ..self.clone() }
    }

    /// How far it must move from `value` to change the model much.
    pub(super) fn scale(&self, value: f64, value_of: impl Fn(&str) -> Option<f64>) -> f64 {
        let others =
            self.beside.iter().filter_map(|key| value_of(&format!("{}{key}", self.prefix)));
        let scale = others.fold(value.abs().max(self.least_scale), f64::max);
        if scale > 0.0 { scale } else { SCALE_OF_SHAPES }
    }
}
