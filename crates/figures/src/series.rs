//! Plotted points: ours and the paper's.

/// One curve of one panel.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Series {
    /// The panel, such as `3.2-hindsight-put`.
    pub panel: &'static str,
    /// The curve within the panel, such as `estimate`.
    pub name: String,
    /// From left to right.
    pub points: Vec<Point>,
}

/// One point of a [`Series`].
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Point {
    /// The abscissa.
    pub x: f64,
    /// The value, as it is plotted.
    pub y: f64,
    /// The standard error of `y`, if it is an average over our paths.
    pub std_error: Option<f64>,
    /// The standard error that one path would give, from which follows that of the paper's sample.
    pub(crate) spread: f64,
}

impl Series {
    pub(crate) fn new(
        panel: &'static str,
        name: impl Into<String>,
        points: impl IntoIterator<Item = Point>,
    ) -> Self {
        Self { panel, name: name.into(), points: points.into_iter().collect() }
    }
}

impl Point {
    pub(crate) fn plain(x: impl Into<f64>, y: f64) -> Self {
        Self { x: x.into(), y, std_error: None, spread: 0.0 }
    }

    /// An average over independent `paths`.
    pub(crate) fn average(x: impl Into<f64>, y: f64, std_error: f64, paths: u64) -> Self {
        let spread = std_error * (paths as f64).sqrt();
        Self { x: x.into(), y, std_error: Some(std_error), spread }
    }

    pub(crate) fn at(self, x: impl Into<f64>) -> Self {
        Self { x: x.into(), ..self }
    }
}

/// The points of a series, or none if it is missing.
pub(crate) fn find<'a>(all: &'a [Series], panel: &str, name: &str) -> &'a [Point] {
    let series = all.iter().find(|series| series.panel == panel && series.name == name);
    series.map_or(&[], |series| &series.points)
}
