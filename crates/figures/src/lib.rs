//! The experiments of the stick-breaking paper, computed again and set beside its published points.
//!
//! [`reproduce`] runs the experiment behind a [`Figure`] and returns data. From that data,
//! [`verdicts`] measures the distance to the [paper's points](paper_series), [`figure_picture`]
//! draws both, and [`points_csv`] and [`report`] write text. Nothing here prints or touches a file:
//! the binary `reproduce-figures` does that.
//!
//! ```
//! use stickbreak_figures::{Effort, Figure, ImageFormat, figure_picture, reproduce, verdicts};
//!
//! let data = reproduce(Figure::Intervals, Effort::Trial, 1, &mut |_progress| {})?;
//! for verdict in verdicts(&data) {
//!     println!("{}: {}", verdict.panel, verdict.outcome());
//! }
//! assert!(figure_picture(&data, ImageFormat::Svg)?.starts_with(b"<svg"));
//! # Ok::<(), stickbreak_figures::FigureError>(())
//! ```
//!
//! [`levels_picture`], [`lines_picture`] and [`panels_picture`] draw other data in the same style.
//!
//! The paper is González Cázares, Mijatović and Uribe Bravo, Mathematics of Operations Research
//! 47(2), 2022, arXiv:1810.11039.

mod error;
mod experiments;
mod figure;
mod paper;
mod plot;
mod series;
mod text;
mod verdicts;

pub use error::FigureError;
pub use experiments::{Effort, Progress, Reproduction, reproduce};
pub use figure::Figure;
pub use paper::paper_series;
pub use plot::{
    Axis, ImageFormat, Line, Panel, figure_picture, levels_picture, lines_picture,
    named_levels_picture, panels_picture,
};
pub use series::{Point, Series};
pub use text::{points_csv, report};
pub use verdicts::{Check, FALSE_ALARM, Outcome, Verdict, verdicts};
