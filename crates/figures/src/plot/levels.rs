//! The picture of an estimator's level diagnostics.

use libm::log2;
use stickbreak_estimators::{DecayRates, LevelDiagnostics, LevelStatistics, PayoffLevels};

use super::chart::{COLOURS, Chart, Curve, LEGEND_ROW, Sheet, Style};
use crate::{Axis, FigureError, ImageFormat};

const GREY: &str = COLOURS[7];
/// The width and the height of a chart, without its legend.
const CHART: [f64; 2] = [520.0, 380.0];

/// The same as [`named_levels_picture`], with the payoffs numbered from 1.
///
/// # Errors
///
/// If the picture cannot be encoded.
pub fn levels_picture(
    diagnostics: &LevelDiagnostics,
    format: ImageFormat,
) -> Result<Vec<u8>, FigureError> {
    named_levels_picture(diagnostics, &[], format)
}

/// The bytes of a picture of each level's mean, variance, kurtosis and cost, against its sticks.
/// Dashed lines have the slopes that are proven for the means and the variances.
///
/// A payoff beyond `names` is numbered. Of more than eight, it shows eight that are evenly spread
/// through the list. It leaves out payoffs without levels and logarithms of 0, and says so in a note.
///
/// # Errors
///
/// If the picture cannot be encoded.
pub fn named_levels_picture(
    diagnostics: &LevelDiagnostics,
    names: &[String],
    format: ImageFormat,
) -> Result<Vec<u8>, FigureError> {
    let numbered = diagnostics.results.iter().enumerate();
    let simulated: Vec<_> = numbered.filter(|(_, payoff)| drawn(payoff).next().is_some()).collect();
    let chosen = spread(&simulated, COLOURS.len()).into_iter().zip(COLOURS);
    let shown = chosen.map(|((index, payoff), colour)| {
        let name = names.get(index).cloned().unwrap_or_else(|| format!("payoff {}", index + 1));
        Shown { name, colour, payoff }
    });
    let shown: Vec<_> = shown.collect();

    let chart =
        |title: &str, y, curves| Chart { title: title.into(), x: Axis::whole("sticks"), y, curves };
    let means = decays(&shown, |level| log2(level.mean.abs()), |rates| rates.mean);
    let variances = decays(&shown, |level| log2(level.variance), |rates| rates.variance);
    let kurtoses = shown.iter().map(|it| it.curve(|level| level.kurtosis.map_or(f64::NAN, log2)));
    // The payoffs share their paths, and so their cost.
    let cost = shown
        .first()
        .map(|it| Curve { label: "all payoffs".into(), ..it.curve(|level| level.cost) });
    let charts = vec![
        chart("Level means", Axis::whole("log₂ |mean|"), means),
        chart("Level variances", Axis::whole("log₂ variance"), variances),
        chart("Kurtosis", Axis::whole("log₂ kurtosis"), kurtoses.collect()),
        chart("Cost of a path", Axis::linear("increments"), Vec::from_iter(cost)),
    ];

    let legend_rows = charts.iter().map(|chart| chart.legend_rows(CHART[0])).max().unwrap_or(0);
    let cell = [CHART[0], CHART[1] + LEGEND_ROW * legend_rows as f64];
    let notes = notes(&shown, simulated.len(), diagnostics.results.len());
    Sheet { charts, columns: 2, cell, notes }.draw(format)
}

/// A payoff that the picture has.
struct Shown<'a> {
    name: String,
    colour: &'static str,
    payoff: &'a PayoffLevels,
}

type Statistic = fn(&LevelStatistics) -> f64;

impl Shown<'_> {
    fn curve(&self, statistic: Statistic) -> Curve {
        let points = drawn(self.payoff).map(|level| (level.sticks.into(), statistic(level)));
        Curve::new(&self.name, self.colour, Style::Joined, points)
    }

    /// The line that falls by `rate` for each stick. A rate comes with no constant, so the line
    /// starts from the first change between levels, as in the paper.
    fn slope(&self, statistic: Statistic, rate: f64) -> Option<Curve> {
        let first = drawn(self.payoff).skip(1).find(|level| statistic(level).is_finite())?;
        let last = drawn(self.payoff).last().filter(|last| last.sticks > first.sticks)?;
        let fall = rate * f64::from(last.sticks - first.sticks);
        let start = statistic(first);
        let ends = [(first.sticks.into(), start), (last.sticks.into(), start - fall)];
        Some(Curve::new("", self.colour, Style::Dashed, ends))
    }
}

/// A statistic in log₂ for each payoff, with its proven slope if there is one.
fn decays(
    shown: &[Shown<'_>],
    statistic: Statistic,
    rate: fn(&DecayRates) -> Option<f64>,
) -> Vec<Curve> {
    let slope = |it: &Shown<'_>| it.slope(statistic, rate(&it.payoff.theoretical_rates)?);
    let slopes: Vec<_> = shown.iter().filter_map(slope).collect();
    let key = (!slopes.is_empty()).then(|| Curve::new("proven slope", GREY, Style::Dashed, []));
    shown.iter().map(|it| it.curve(statistic)).chain(slopes).chain(key).collect()
}

fn notes(shown: &[Shown<'_>], simulated: usize, payoffs: usize) -> Vec<String> {
    let mut notes = vec![
        "The first level is the payoff itself. Each later one is its change from the level before."
            .to_owned(),
    ];
    if shown.iter().any(|it| it.payoff.theoretical_rates != DecayRates::default()) {
        notes.push(
            "A dashed line has a proven slope, but no proven height. The levels may fall faster."
                .into(),
        );
    }
    if shown.len() < simulated {
        notes.push(format!("Only {} of {simulated} payoffs are shown.", shown.len()));
    }
    if simulated < payoffs || simulated == 0 {
        notes.push("A payoff whose value is certain has no levels to show.".into());
    }
    let mut levels = shown.iter().flat_map(|it| drawn(it.payoff));
    if levels.any(|level| level.mean == 0.0 || level.variance == 0.0) {
        notes.push("A mean or a variance of 0 has no logarithm, and is left out.".into());
    }
    notes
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

#[cfg(test)]
mod tests {
    use serde_json::json;

    use super::*;

    #[test]
    fn a_proven_slope_runs_from_the_first_change_that_is_not_0() {
        let level = |(sticks, mean): (u32, f64)| json!({"sticks": sticks, "paths": 9, "mean": mean, "variance": 1, "cost": 1});
        let levels = [(1, 64.0), (3, 0.0), (5, -8.0), (9, 1.0)].map(level);
        let payoff =
            json!({"levels": levels, "fitted_rates": {}, "theoretical_rates": {"mean": 0.5}});
        let payoff = &serde_json::from_value(payoff).unwrap();
        let shown = [Shown { name: "put".into(), colour: GREY, payoff }];

        let means = decays(&shown, |level| log2(level.mean.abs()), |rates| rates.mean);
        let ends: Vec<_> = means[1].points.iter().map(|at| (at.x, at.y)).collect();
        assert_eq!(ends, [(5.0, 3.0), (9.0, 1.0)]);
        assert_eq!(decays(&shown, |level| level.variance, |rates| rates.variance).len(), 1);
    }
}
