//! Arranges a calibration as smiles: the model's volatilities through the market's.

use serde_json::Value;
use stickbreak::CalibrationReport;
use stickbreak::calibration::{Fit, FittedQuote};
use stickbreak_figures::{Axis, Line, Panel};

/// With more expiries than this, neighbours share a panel.
const MOST_PANELS: usize = 8;
/// The points of a curve, and how many standard deviations it reaches beyond the quoted strikes.
const POINTS: u32 = 80;
const OVERHANG: f64 = 0.15;

/// A quote, with its expiry as the job has it.
type Entry<'a> = (&'a FittedQuote, &'a Value);

/// The panels, and the notes that go below them.
pub(super) fn arrange(report: &CalibrationReport, fit: &Fit) -> (Vec<Panel>, Vec<String>) {
    let entry = |(index, quote)| (quote, &report.job()["quotes"][index]["expiry"]);
    let mut entries: Vec<Entry<'_>> = fit.quotes().iter().enumerate().map(entry).collect();
    entries.sort_by(|(a, _), (b, _)| {
        a.expiry.total_cmp(&b.expiry).then(a.strike.total_cmp(&b.strike))
    });
    let smiles: Vec<_> = entries.chunk_by(|(a, _), (b, _)| a.expiry == b.expiry).collect();

    let panel = |smiles: &[&[Entry<'_>]]| {
        let (first, last) = (expiry(smiles[0]), expiry(smiles[smiles.len() - 1]));
        let is_alone = smiles.len() == 1;
        let title = if is_alone {
            format!("expiry {first}")
        } else {
            format!("expiries {first} to {last}")
        };
        let lines = smiles
            .iter()
            .map(|smile| line(fit, smile, if is_alone { String::new() } else { expiry(smile) }));
        Panel::new(
            title,
            Axis::linear("strike"),
            Axis::linear("implied volatility"),
            lines.collect(),
        )
    };
    let panels = smiles.chunks(smiles.len().div_ceil(MOST_PANELS)).map(panel).collect();

    let mut notes = vec![format!(
        "Crosses are the market, and lines the model. The root mean square error is {:.2} volatility points.",
        100.0 * fit.volatility_rmse()
    )];
    if report.warnings().next().is_some() {
        notes.push("The fit has warnings: see its report.".to_owned());
    }
    (panels, notes)
}

fn expiry(smile: &[Entry<'_>]) -> String {
    let (quote, given) = smile[0];
    given.as_str().map_or_else(|| ((quote.expiry * 1e4).round() / 1e4).to_string(), str::to_owned)
}

fn line(fit: &Fit, smile: &[Entry<'_>], label: String) -> Line {
    let (first, last) = (smile[0].0, smile[smile.len() - 1].0);
    let overhang = 1.0 + OVERHANG * first.market_volatility * first.expiry.sqrt();
    let (low, high) = (first.strike / overhang, last.strike * overhang);
    let strike = |point: u32| low + (high - low) * f64::from(point) / f64::from(POINTS);
    let strikes: Vec<f64> = (0..=POINTS).map(strike).collect();
    let volatilities = fit.smile(first.expiry, &strikes).unwrap_or_default();
    Line::new(label, strikes.into_iter().zip(volatilities))
        .fitted_to(smile.iter().map(|(quote, _)| (quote.strike, quote.market_volatility)))
}
