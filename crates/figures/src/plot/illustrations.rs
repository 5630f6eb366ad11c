//! The pictures of the sticks and of the concave majorant.

use super::chart::{COLOURS, Chart, Curve, Sheet, Style};
use crate::{Axis, Reproduction, Series};

const BLACK: &str = COLOURS[6];
const GREY: &str = COLOURS[7];

pub(super) fn sticks(data: &Reproduction) -> Sheet {
    let remainders = named(data, "remainder").enumerate().map(|(index, series)| {
        curve(series, if index == 0 { "time left" } else { "" }, GREY, Style::Thin)
    });
    let curves = remainders.chain(numbered(data, "stick")).collect();
    let y = Axis::whole("step").between(0.5, named(data, "stick").count() as f64 + 0.5);
    let note = "Each step breaks the time that is left at a uniform point, and keeps the piece on the right.";
    sheet(
        Chart { title: "Breaking sticks".into(), x: Axis::linear("time"), y, curves },
        340.0,
        note,
    )
}

pub(super) fn majorant(data: &Reproduction) -> Sheet {
    let path = named(data, "path").map(|series| curve(series, "path", GREY, Style::Thin));
    let hull =
        named(data, "majorant").map(|series| curve(series, "majorant", BLACK, Style::Joined));
    let chart = Chart {
        title: "A NIG path and its concave majorant".into(),
        x: Axis::linear("time"),
        y: Axis::linear("position"),
        curves: path.chain(hull).chain(numbered(data, "face")).collect(),
    };
    sheet(chart, 440.0, "Faces are picked in turn, each with a chance in proportion to its length.")
}

fn named<'a>(data: &'a Reproduction, prefix: &'a str) -> impl Iterator<Item = &'a Series> {
    data.series.iter().filter(move |series| series.name.starts_with(prefix))
}

/// Pieces in the order of their drawing, which has the same colours in both pictures.
fn numbered<'a>(data: &'a Reproduction, prefix: &'a str) -> impl Iterator<Item = Curve> {
    let pieces = named(data, prefix).zip(COLOURS);
    pieces
        .map(|(series, colour)| curve(series, &series.name.replace('-', " "), colour, Style::Thick))
}

fn curve(series: &Series, label: &str, colour: &'static str, style: Style) -> Curve {
    Curve::new(label, colour, style, series.points.iter().map(|at| (at.x, at.y)))
}

fn sheet(chart: Chart, height: f64, note: &str) -> Sheet {
    Sheet { charts: vec![chart], columns: 1, cell: [720.0, height], notes: vec![note.into()] }
}
