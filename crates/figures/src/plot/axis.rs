//! The range and the ticks of an axis.

use std::sync::Arc;

use kuva::render::layout::TickFormat;
use kuva::render::render_utils::compute_tick_step;

const TICKS: usize = 6;
const PADDING: f64 = 0.04;

/// A labelled axis, whose range follows the data.
#[derive(Clone, Debug, PartialEq)]
pub struct Axis {
    pub(super) label: String,
    scale: Scale,
    range: Option<[f64; 2]>,
}

#[derive(Clone, Copy, Debug, PartialEq)]
enum Scale {
    Linear,
    /// Linear, with ticks at whole numbers only.
    Whole,
    /// kuva's own logarithmic axes stop at 1e-10, so this is a linear axis of exponents.
    Logarithmic,
}

/// An axis that was fitted to its data.
pub(super) struct Ruler {
    pub(super) range: [f64; 2],
    pub(super) step: f64,
    pub(super) format: TickFormat,
}

impl Axis {
    /// An axis with even spacing.
    pub fn linear(label: impl Into<String>) -> Self {
        Self { label: label.into(), scale: Scale::Linear, range: None }
    }

    /// An axis with ticks at powers of ten. Values that are not positive are left out.
    pub fn logarithmic(label: impl Into<String>) -> Self {
        Self { scale: Scale::Logarithmic, ..Self::linear(label) }
    }

    /// An axis with even spacing, and ticks at whole numbers only.
    pub fn whole(label: impl Into<String>) -> Self {
        Self { scale: Scale::Whole, ..Self::linear(label) }
    }

    pub(super) fn between(self, low: f64, high: f64) -> Self {
        Self { range: Some([low, high]), ..self }
    }

    /// Where a value goes. That is not finite if it cannot be shown.
    pub(super) fn place(&self, value: f64) -> f64 {
        if self.scale == Scale::Logarithmic { libm::log10(value) } else { value }
    }

    pub(super) fn fit(&self, places: impl Iterator<Item = f64>) -> Ruler {
        let [low, high] = self.range.unwrap_or_else(|| self.span(places));
        let step = compute_tick_step(low, high, TICKS);
        let step = match self.scale {
            Scale::Linear => step,
            Scale::Whole | Scale::Logarithmic => step.floor().max(1.0),
        };
        let format = match self.scale {
            Scale::Logarithmic => TickFormat::Custom(Arc::new(power_of_ten)),
            _ if step < 1e-6 || high.abs().max(low.abs()) > 1e7 => TickFormat::Sci,
            _ => {
                let decimals = decimals(step);
                // Adding 0 turns -0 into 0.
                let tick = move |at: f64| (at / step).round() * step + 0.0;
                TickFormat::Custom(Arc::new(move |at| {
                    format!("{:.decimals$}", tick(at)).replace('-', "−")
                }))
            }
        };
        Ruler { range: [low, high], step, format }
    }

    fn span(&self, places: impl Iterator<Item = f64>) -> [f64; 2] {
        let ends = places.map(|at| [at, at]).reduce(|a, b| [a[0].min(b[0]), a[1].max(b[1])]);
        let [mut low, mut high] = ends.unwrap_or([0.0, 1.0]);
        if self.scale != Scale::Linear {
            (low, high) = (low.floor(), high.ceil());
        }
        let is_flat = high - low <= 1e-12 * high.abs();
        let padding = if is_flat { 1f64.max(PADDING * high.abs()) } else { PADDING * (high - low) };
        [low - padding, high + padding]
    }
}

/// The fewest decimals that show every multiple of `step`.
fn decimals(step: f64) -> usize {
    let is_whole = |value: f64| (value - value.round()).abs() < 1e-6 * value;
    (0..8).find(|&digits| is_whole(step * 10f64.powi(digits))).unwrap_or(8) as usize
}

fn power_of_ten(exponent: f64) -> String {
    const RAISED: [char; 10] = ['⁰', '¹', '²', '³', '⁴', '⁵', '⁶', '⁷', '⁸', '⁹'];
    let digits = (exponent.round() as i32).to_string();
    let raised = digits.chars().map(|c| c.to_digit(10).map_or('⁻', |d| RAISED[d as usize]));
    "10".chars().chain(raised).collect()
}
