//! The two illustrations, each from one draw of the process of Figure 3.2.

use stickbreak_core::Sampler;
use stickbreak_increments::Process;
use stickbreak_random::{Stream, Variate};

use super::Runner;
use super::intervals::model;
use crate::{Figure, FigureError, Point, Series};

const STICKS: u32 = 5;
const STEPS: usize = 2000;
const PICKED: usize = 3;

/// For each k, the two ends of stick k and of what it leaves, at the height k.
pub(super) fn sticks(runner: &mut Runner<'_>) -> Result<Vec<Series>, FigureError> {
    let faces = Sampler::new(&model()?, 1.0, STICKS)?.faces(&mut Stream::new(runner.seed()));
    let (mut series, mut left) = (vec![], 1.0);
    for (k, face) in (1..=STICKS).zip(faces.sticks()) {
        let span = |name, ends: [f64; 2]| {
            let points = ends.map(|time| Point::plain(time, k.into()));
            Series::new(Figure::Sticks.name(), format!("{name}-{k}"), points)
        };
        let rest = left - face.length;
        series.extend([span("remainder", [0.0, rest]), span("stick", [rest, left])]);
        left = rest;
    }
    Ok(series)
}

/// A path on a fine grid, the corners of its concave majorant, and the ends of the picked faces.
pub(super) fn majorant(runner: &mut Runner<'_>) -> Result<Vec<Series>, FigureError> {
    let mut stream = Stream::new(runner.seed());
    let step = 1.0 / STEPS as f64;
    let (mut increments, mut uniforms) = (vec![0.0; STEPS], [0.0; PICKED]);
    model()?.sample_slice(&[step; STEPS], &mut increments, &mut stream);
    stream.fill(Variate::Uniform, &mut uniforms);

    let mut path = vec![Point::plain(0, 0.0)];
    for (k, increment) in increments.into_iter().enumerate() {
        path.push(Point::plain((k + 1) as f64 * step, path[k].y + increment));
    }
    let corners = upper_hull(&path);
    let mut faces: Vec<_> = corners.windows(2).map(|ends| [ends[0], ends[1]]).collect();

    let panel = Figure::Majorant.name();
    let mut series =
        vec![Series::new(panel, "path", path), Series::new(panel, "majorant", corners)];
    for (k, uniform) in (1..).zip(uniforms) {
        let picked = pick_by_length(&mut faces, uniform);
        series.extend(picked.map(|ends| Series::new(panel, format!("face-{k}"), ends)));
    }
    Ok(series)
}

/// The corners of the least concave function above a path.
fn upper_hull(path: &[Point]) -> Vec<Point> {
    let mut corners: Vec<Point> = vec![];
    for &next in path {
        while let [.., a, b] = corners[..]
            && (b.y - a.y) * (next.x - a.x) <= (next.y - a.y) * (b.x - a.x)
        {
            corners.pop();
        }
        corners.push(next);
    }
    corners
}

/// Removes a face, with a chance in proportion to its length.
fn pick_by_length(faces: &mut Vec<[Point; 2]>, uniform: f64) -> Option<[Point; 2]> {
    let lengths = || faces.iter().map(|[start, end]| end.x - start.x);
    let (time, mut passed) = (uniform * lengths().sum::<f64>(), 0.0);
    let index = lengths().position(|length| {
        passed += length;
        passed >= time
    })?;
    Some(faces.remove(index))
}
