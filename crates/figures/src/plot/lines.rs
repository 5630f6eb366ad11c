//! Labelled lines on any axes.

use super::chart::{COLOURS, Chart, Curve, LEGEND_ROW, Mark, Sheet, Style};
use super::levels::spread;
use crate::{Axis, FigureError, ImageFormat};

/// The width and the height of a panel, without its legend.
const PANEL: [f64; 2] = [720.0, 460.0];
/// A longer legend would dwarf its panel.
const MOST_LABELS: usize = 24;
/// From dark blue through green to gold, as red, green and blue, for lines that outnumber the colours.
const RAMP: [[f64; 3]; 4] =
    [[50.0, 20.0, 110.0], [0.0, 114.0, 178.0], [0.0, 158.0, 115.0], [230.0, 180.0, 0.0]];

/// A labelled series for [`lines_picture`] or a [`Panel`].
#[derive(Clone, Debug, PartialEq)]
pub struct Line {
    label: String,
    points: Vec<Mark>,
    /// What the line was fitted to, if anything.
    crosses: Vec<Mark>,
}

impl Line {
    /// The line through these points (x, y), in their order.
    pub fn new(label: impl Into<String>, points: impl IntoIterator<Item = (f64, f64)>) -> Self {
        let points = points.into_iter().map(|(x, y)| Mark::new(x, y, 0.0));
        Self { label: label.into(), points: points.collect(), crosses: Vec::new() }
    }

    /// Makes it a curve with no dots of its own, and adds a cross at each of these points.
    #[must_use]
    pub fn fitted_to(self, points: impl IntoIterator<Item = (f64, f64)>) -> Self {
        Self { crosses: Self::new("", points).points, ..self }
    }

    /// Adds to each point a bar `[low, high]`. One that would hide behind its dot is left out.
    /// An infinite end is an arrow to the edge of the panel.
    #[must_use]
    pub fn with_intervals(mut self, intervals: impl IntoIterator<Item = [f64; 2]>) -> Self {
        for (point, [low, high]) in self.points.iter_mut().zip(intervals) {
            (point.low, point.high) = (low, high);
        }
        self
    }
}

/// Lines on one pair of axes, for [`panels_picture`].
#[derive(Clone, Debug)]
pub struct Panel(Chart);

impl Panel {
    /// The panel of these lines. Points that are not finite are left out. More than eight lines get
    /// shades in their order, and of more than 24 the legend lists some that are evenly spread.
    pub fn new(title: impl Into<String>, x: Axis, y: Axis, lines: Vec<Line>) -> Self {
        let count = lines.len();
        let listed = spread(&(0..count).collect::<Vec<_>>(), MOST_LABELS);
        let curves = lines.into_iter().enumerate().flat_map(|(index, line)| {
            let curve =
                |label, style, points| Curve { label, colour: colour(index, count), style, points };
            let label = if listed.contains(&index) { line.label } else { String::new() };
            let style = if line.crosses.is_empty() { Style::Joined } else { Style::Thin };
            [curve(label, style, line.points), curve(String::new(), Style::Crosses, line.crosses)]
        });
        Self(Chart { title: title.into(), x, y, curves: curves.collect() })
    }
}

fn colour(index: usize, count: usize) -> String {
    if count <= COLOURS.len() {
        return COLOURS[index].into();
    }
    let place = (index * (RAMP.len() - 1)) as f64 / (count - 1) as f64;
    let stop = (place as usize).min(RAMP.len() - 2);
    let (from, to, share) = (RAMP[stop], RAMP[stop + 1], place - stop as f64);
    let [red, green, blue] = [0, 1, 2].map(|k| (from[k] + share * (to[k] - from[k])) as u8);
    format!("#{red:02x}{green:02x}{blue:02x}")
}

/// The bytes of a picture of `panels`, two to a row, above some lines of notes.
///
/// # Errors
///
/// If the picture cannot be encoded.
pub fn panels_picture(
    panels: Vec<Panel>,
    notes: Vec<String>,
    format: ImageFormat,
) -> Result<Vec<u8>, FigureError> {
    let charts: Vec<_> = panels.into_iter().map(|Panel(chart)| chart).collect();
    let legend_rows = charts.iter().map(|chart| chart.legend_rows(PANEL[0])).max().unwrap_or(0);
    let cell = [PANEL[0], PANEL[1] + LEGEND_ROW * legend_rows as f64];
    Sheet { columns: charts.len().clamp(1, 2), charts, cell, notes }.draw(format)
}

/// The bytes of a picture of one [`Panel`].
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
    panels_picture(vec![Panel::new(title, x, y, lines.to_vec())], Vec::new(), format)
}
