//! Labelled lines on any axes.

use super::chart::{COLOURS, Chart, Curve, Sheet, Style};
use crate::{Axis, FigureError, ImageFormat};

/// A labelled series for [`lines_picture`].
#[derive(Clone, Debug, PartialEq)]
pub struct Line {
    label: String,
    points: Vec<(f64, f64)>,
}

impl Line {
    /// The line through these points (x, y), in their order.
    pub fn new(label: impl Into<String>, points: impl IntoIterator<Item = (f64, f64)>) -> Self {
        Self { label: label.into(), points: points.into_iter().collect() }
    }
}

/// The bytes of a picture of `lines`, with a legend. Points that are not finite are left out, and
/// colours repeat after eight lines.
///
/// # Errors
///
/// If the picture cannot be encoded.
pub fn lines_picture(
    title: &str,
    x: Axis,
    y: Axis,
    lines: &[Line],
    format: ImageFormat,
) -> Result<Vec<u8>, FigureError> {
    let curves = lines.iter().zip(COLOURS.into_iter().cycle()).map(|(line, colour)| {
        Curve::new(&line.label, colour, Style::Joined, line.points.iter().copied())
    });
    let chart = Chart { title: title.into(), x, y, curves: curves.collect() };
    // The legend may need a row for each line.
    let cell = [720.0, 460.0 + 18.0 * lines.len() as f64];
    Sheet { charts: vec![chart], columns: 1, cell, notes: vec![] }.draw(format)
}
