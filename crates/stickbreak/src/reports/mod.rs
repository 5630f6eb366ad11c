//! What running a job gives. Each report serialises for programs, and displays for people.

mod bounds;
mod calibration;
mod check;
mod comparison;
mod csv;
mod estimates;
mod layout;
mod levels;
mod named;
mod resolved;
mod total;

pub use bounds::{BoundsReport, PayoffBounds, SticksBound};
pub use calibration::CalibrationReport;
pub use check::CheckReport;
pub use comparison::Comparison;
pub use estimates::Report;
pub use levels::LevelsReport;
pub(crate) use resolved::ResolvedJob;
pub use total::total;

/// The version of the reports' layout. Keys may be added to it, but none is renamed or removed.
pub const FORMAT: u32 = 1;

/// The release that writes a report.
const VERSION: &str = env!("CARGO_PKG_VERSION");
