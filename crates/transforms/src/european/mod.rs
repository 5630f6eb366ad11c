//! European options, each by one integral and with no inversion in time.
//!
//! If the position X at expiry has the exponent Ψ = Σ tψ, and k = ln(strike/spot), then
//!
//! ```text
//! E (exp(X - k) - 1)⁺ = ∫ exp(Ψ(u) - uk) / (u(u - 1)) du
//! ```
//!
//! along a contour right of 1. Other payoffs and derivatives in the spot change only the
//! denominator, and other contours only add residues. All strikes share the values of Ψ.

mod crossing;
mod fan;
mod integrand;
mod inverter;
mod method;
mod mixture;
mod path;
mod position;
mod sum;
mod surface;

pub(crate) use integrand::Integrand;
pub(crate) use inverter::Inverter;
pub(crate) use method::{European, Options};
pub(crate) use position::Position;
pub use surface::{Surface, SurfacePrice};
