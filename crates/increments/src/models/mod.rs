//! The named models, one to a file.

mod brownian;
mod compound_poisson;
mod gamma;
mod inverse_gaussian;
mod jumps;
mod kou;
mod merton;
mod nig;
mod normal_tempered_stable;
mod stable;
mod tempered_stable;
mod variance_gamma;

pub use brownian::Brownian;
pub use compound_poisson::CompoundPoisson;
pub use gamma::Gamma;
pub use inverse_gaussian::InverseGaussian;
pub use jumps::Jumps;
pub use kou::Kou;
pub use merton::Merton;
pub use nig::Nig;
pub use normal_tempered_stable::NormalTemperedStable;
pub use stable::Stable;
pub use tempered_stable::TemperedStable;
pub use variance_gamma::VarianceGamma;
