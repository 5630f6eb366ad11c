//! The three figures of experiments: our curves under the paper's points.

use super::chart::{COLOURS, Chart, Curve, Mark, Sheet, Style};
use super::illustrations;
use crate::paper::{
    self, ASYMPTOTIC, BARRIER, CERTIFIED, COST, LOOKBACK, MEANS, SAMPLES, VARIANCES,
};
use crate::{Axis, Figure, FigureError, ImageFormat, Point, Reproduction};

const BLUE: &str = COLOURS[0];
const RED: &str = COLOURS[1];
const GREEN: &str = COLOURS[2];
const BLACK: &str = COLOURS[6];
const GREY: &str = COLOURS[7];

/// Error bars reach this many standard errors either way.
const BAR: f64 = 2.0;

/// The bytes of a picture of our data, with error bars, and of the paper's points as crosses.
///
/// # Errors
///
/// If the picture cannot be encoded.
pub fn figure_picture(data: &Reproduction, format: ImageFormat) -> Result<Vec<u8>, FigureError> {
    let sheet = match data.figure {
        Figure::Sticks => illustrations::sticks(data),
        Figure::Majorant => illustrations::majorant(data),
        Figure::RandomWalk => random_walk(data),
        Figure::Intervals => intervals(data),
        Figure::Multilevel => multilevel(data),
    };
    sheet.draw(format)
}

/// A series to draw: its name, its label, its colour, and the style of our curve.
type Entry<'a> = (&'a str, &'a str, &'static str, Style);

/// Our curves, whose names end in `suffix`, and over them the paper's.
fn curves(data: &Reproduction, panel: &str, suffix: &str, entries: &[Entry<'_>]) -> Vec<Curve> {
    let (mut ours, mut papers) = (vec![], vec![]);
    for &(name, label, colour, style) in entries {
        let points = data.points(panel, &format!("{name}{suffix}"));
        let bar = |at: &Point| at.std_error.filter(|_| style == Style::Joined).unwrap_or(0.0) * BAR;
        let with_bars = points.iter().map(|at| Mark::new(at.x, at.y, bar(at))).collect();
        ours.push(Curve { label: label.into(), colour: colour.into(), style, points: with_bars });

        let published = paper::points(panel, name);
        // The ends of a limit's line mean nothing, so the paper's go where ours are.
        let places = if name == "limit" { points } else { published };
        let crosses = places.iter().zip(published).map(|(place, at)| (place.x, at.y));
        papers.push(Curve::new("", colour, Style::Crosses, crosses));
    }
    let key = Curve::new("paper", GREY, Style::Crosses, []);
    [ours, papers, vec![key]].concat()
}

fn sheet(charts: Vec<Chart>, note: &str) -> Sheet {
    let notes = vec![
        note.into(),
        format!(
            "Dots and lines are ours. Bars are ±{BAR} standard errors, where that is more than the dot."
        ),
        format!("Crosses, in the same colours, are from {}.", paper::CREDIT),
    ];
    Sheet { charts, columns: 2, cell: [500.0, 410.0], notes }
}

fn random_walk(data: &Reproduction) -> Sheet {
    let entries = [
        ("stick-breaking", "n sticks", BLUE, Style::Joined),
        ("random-walk", "walk of 2ⁿ steps", RED, Style::Joined),
        ("limit", "limit", BLACK, Style::Dashed),
    ];
    let rows = [("", "as captioned"), ("-fitted", "fitted parameters")].map(|(suffix, row)| {
        [(LOOKBACK, "Lookback put"), (BARRIER, "Up-and-out call")].map(|(panel, payoff)| Chart {
            title: format!("{payoff}, {row}"),
            x: Axis::whole("n"),
            y: Axis::linear("price"),
            curves: curves(data, panel, suffix, &entries),
        })
    });
    let note = "The parameters in the paper's caption (top) do not give its plot. \
        The fitted ones (bottom) are a guess: γ = 0.283 for 0.1, and M = 10 for 5.";
    sheet(rows.concat(), note)
}

fn intervals(data: &Reproduction) -> Sheet {
    let entries = [
        ("upper", "upper", RED, Style::Thin),
        ("lower", "lower", GREEN, Style::Thin),
        ("limit", "limit", BLACK, Style::Dashed),
        ("estimate", "estimate", BLUE, Style::Joined),
    ];
    let chart = |panel, title: &str, x: &str| Chart {
        title: title.into(),
        x: Axis::whole(x),
        y: Axis::linear("price"),
        curves: curves(data, panel, "", &entries),
    };
    let put = chart(CERTIFIED, "Hindsight put: certified 99% interval", "sticks n");
    let call = chart(ASYMPTOTIC, "Up-and-out call: asymptotic 99% interval", "log₂ N, for N paths");
    let details = [detail(&put, 13.0), detail(&call, 16.0)];
    // The paper's first lower ends are so far down that they would flatten all the rest.
    let put = Chart { y: put.y.between(-0.1, 0.45), ..put };
    let note = "Our certified interval uses the bound proven from the Lévy triplet. \
        Our intervals stop at 0, below which no price lies.";
    sheet([[put, call], details].concat(), note)
}

/// The part of a chart from x = `start` on. A dashed line is a limit, and is shortened.
fn detail(chart: &Chart, start: f64) -> Chart {
    let mut curves = chart.curves.clone();
    for curve in &mut curves {
        if curve.style == Style::Dashed {
            curve.points.iter_mut().for_each(|at| at.x = at.x.max(start));
        }
        curve.points.retain(|at| at.x >= start);
    }
    Chart { title: "The same, enlarged".into(), curves, ..chart.clone() }
}

fn multilevel(data: &Reproduction) -> Sheet {
    let chart = |panel, title: &str, x: &str, y: &str, entries: &[Entry<'_>]| Chart {
        title: title.into(),
        x: Axis::whole(x),
        y: Axis::whole(y),
        curves: curves(data, panel, "", entries),
    };
    let decay = [
        ("observed", "observed", BLUE, Style::Joined),
        ("bound", "proven rate", RED, Style::Dashed),
    ];
    let samples = [
        ("eps=2^-7", "ε = 2⁻⁷", BLUE, Style::Joined),
        ("eps=2^-9", "ε = 2⁻⁹", RED, Style::Joined),
        ("eps=2^-11", "ε = 2⁻¹¹", GREEN, Style::Joined),
    ];
    let costs = [
        ("mlmc-predicted", "c/ε²", COLOURS[5], Style::Dashed),
        ("mc-predicted", "c·log(1/ε)/ε²", COLOURS[4], Style::Dashed),
        ("mlmc-observed", "multilevel", BLUE, Style::Joined),
        ("mc-observed", "Monte Carlo", RED, Style::Joined),
    ];
    let charts = vec![
        chart(MEANS, "Level means", "level n", "log₂ |mean|", &decay),
        chart(VARIANCES, "Level variances", "level n", "log₂ variance", &decay),
        chart(SAMPLES, "Samples at each level", "level n", "log₂ paths", &samples),
        chart(COST, "Cost", "log₂(1/ε)", "log₂ cost", &costs),
    ];
    sheet(
        charts,
        "Our cost is in increments. The paper does not state its unit, so in the lower panels only the slopes compare.",
    )
}
