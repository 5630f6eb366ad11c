//! The picture of an estimator's level diagnostics.

use libm::log2;
use stickbreak_estimators::{LevelDiagnostics, LevelStatistics, PayoffLevels};

use super::chart::{COLOURS, Chart, Curve, Sheet, Style};
use crate::{Axis, FigureError, ImageFormat};

/// The bytes of a picture of each level's mean, variance, kurtosis and cost, against its sticks.
///
/// Payoffs are numbered from 1. Of more than eight, it shows eight that are evenly spread through
/// the list. It leaves out payoffs without levels and logarithms of 0, and says so in a note.
///
/// # Errors
///
/// If the picture cannot be encoded.
pub fn levels_picture(
    diagnostics: &LevelDiagnostics,
    format: ImageFormat,
) -> Result<Vec<u8>, FigureError> {
    let numbered = (1..).zip(&diagnostics.results);
    let simulated: Vec<_> = numbered.filter(|(_, payoff)| drawn(payoff).next().is_some()).collect();
    let shown = spread(&simulated, COLOURS.len());

    let chart = |title: &str, y: Axis, value: fn(&LevelStatistics) -> f64| {
        let curves = shown.iter().zip(COLOURS).map(|((number, payoff), colour)| {
            let points = drawn(payoff).map(|level| (level.sticks.into(), value(level)));
            let is_alone = diagnostics.results.len() == 1;
            let label = if is_alone { String::new() } else { format!("payoff {number}") };
            Curve::new(label, colour, Style::Joined, points)
        });
        Chart { title: title.into(), x: Axis::whole("sticks"), y, curves: curves.collect() }
    };
    let mut charts = vec![
        chart("Level means", Axis::whole("log₂ |mean|"), |level| log2(level.mean.abs())),
        chart("Level variances", Axis::whole("log₂ variance"), |level| log2(level.variance)),
        chart("Kurtosis", Axis::whole("log₂ kurtosis"), |level| {
            level.kurtosis.map_or(f64::NAN, log2)
        }),
        chart("Cost of a path", Axis::linear("increments"), |level| level.cost),
    ];
    // The payoffs share their paths, and so their cost.
    charts[3].curves.truncate(1);
    if let Some(curve) = charts[3].curves.first_mut().filter(|curve| !curve.label.is_empty()) {
        curve.label = "all payoffs".into();
    }

    let mut notes = vec![
        "The first level is the payoff itself. Each later one is its change from the level before."
            .to_owned(),
    ];
    if shown.len() < simulated.len() {
        notes.push(format!("Only {} of {} payoffs are shown.", shown.len(), simulated.len()));
    }
    if simulated.len() < diagnostics.results.len() || simulated.is_empty() {
        notes.push("A payoff whose value is certain has no levels to show.".into());
    }
    let mut levels = shown.iter().flat_map(|(_, payoff)| drawn(payoff));
    if levels.any(|level| level.mean == 0.0 || level.variance == 0.0) {
        notes.push("A mean or a variance of 0 has no logarithm, and is left out.".into());
    }
    Sheet { charts, columns: 2, cell: [520.0, 400.0], notes }.draw(format)
}

fn drawn(payoff: &PayoffLevels) -> impl Iterator<Item = &LevelStatistics> {
    payoff.levels.iter().filter(|level| level.paths > 0)
}

/// At most `most` items, evenly spaced from the first to the last.
pub(super) fn spread<T: Copy>(items: &[T], most: usize) -> Vec<T> {
    if items.len() <= most {
        return items.to_vec();
    }
    (0..most).map(|k| items[k * (items.len() - 1) / (most - 1)]).collect()
}
