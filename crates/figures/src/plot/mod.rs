//! Data to pictures. Only `axis` and `chart` know the plotting library.

mod axis;
mod chart;
mod figures;
mod illustrations;
mod levels;
mod lines;

pub use axis::Axis;
pub use chart::ImageFormat;
pub use figures::figure_picture;
pub use levels::{levels_picture, named_levels_picture};
pub use lines::{Line, Panel, lines_picture, panels_picture};
