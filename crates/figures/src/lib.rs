//! Pictures for stickbreak.
//!
//! ```
//! use stickbreak_figures::{Axis, ImageFormat, Line, lines_picture};
//!
//! let line = Line::new("Monte Carlo", [(0.01, 1e-2), (1.0, 1e-3)]);
//! let (x, y) = (Axis::logarithmic("seconds"), Axis::logarithmic("error"));
//! let svg = lines_picture("Error against time", x, y, &[line], ImageFormat::Svg)?;
//! assert!(svg.starts_with(b"<svg"));
//! # Ok::<(), stickbreak_figures::FigureError>(())
//! ```

mod error;
mod plot;

pub use error::FigureError;
pub use plot::{Axis, ImageFormat, Line, levels_picture, lines_picture};
