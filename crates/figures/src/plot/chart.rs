//! Curves on axes, drawn by kuva.

use kuva::backend::raster::RasterBackend;
use kuva::backend::svg::SvgBackend;
use kuva::plot::legend::{LegendEntry, LegendPosition, LegendShape};
use kuva::plot::scatter::MarkerShape;
use kuva::plot::{LinePlot, LineStyle, ScatterPlot};
use kuva::render::figure::Figure;
use kuva::render::layout::Layout;
use kuva::render::plots::Plot;
use kuva::render::render::{Primitive, Scene, TextAnchor};

use super::Axis;
use crate::FigureError;

/// Okabe and Ito's colours, which stay apart for colour-blind readers, and a grey.
pub(super) const COLOURS: [&str; 8] =
    ["#0072b2", "#d55e00", "#009e73", "#cc79a7", "#e69f00", "#56b4e9", "#000000", "#777777"];

const PIXELS_PER_POINT: f32 = 2.0;
const DASHES: &str = "4 4";
/// As a share of the axis. The caps of a shorter bar would only blur its dot.
const SHORTEST_BAR: f64 = 0.008;
const NOTE_HEIGHT: f64 = 17.0;

/// The kind of file that a picture is. Neither needs an installed font.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum ImageFormat {
    /// Vector graphics, with the font embedded.
    Svg,
    /// Pixels.
    Png,
}

impl ImageFormat {
    /// The usual extension of a file name, without the dot.
    pub fn extension(self) -> &'static str {
        match self {
            Self::Svg => "svg",
            Self::Png => "png",
        }
    }
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Style {
    /// A line with a dot and an error bar at each point.
    Joined,
    Thin,
    Thick,
    Dashed,
    Crosses,
}

#[derive(Clone, Debug)]
pub(super) struct Curve {
    /// An empty label stays out of the legend.
    pub(super) label: String,
    pub(super) colour: &'static str,
    pub(super) style: Style,
    /// x, y and half the height of the error bar.
    pub(super) points: Vec<[f64; 3]>,
}

impl Curve {
    pub(super) fn new(
        label: impl Into<String>,
        colour: &'static str,
        style: Style,
        points: impl IntoIterator<Item = (f64, f64)>,
    ) -> Self {
        let points = points.into_iter().map(|(x, y)| [x, y, 0.0]).collect();
        Self { label: label.into(), colour, style, points }
    }

    fn plots(&self, height: f64) -> Vec<Plot> {
        let data = || self.points.iter().map(|&[x, y, _]| (x, y));
        let line = |width| {
            LinePlot::new().with_data(data()).with_color(self.colour).with_stroke_width(width)
        };
        let marks =
            |size| ScatterPlot::new().with_data(data()).with_color(self.colour).with_size(size);
        let dashes = LineStyle::Custom(DASHES.into());
        match self.style {
            _ if self.points.is_empty() => vec![],
            Style::Joined => {
                let mut dots = marks(2.4);
                for (dot, &[.., bar]) in dots.data.iter_mut().zip(&self.points) {
                    dot.y_err = (bar > SHORTEST_BAR * height).then_some((bar, bar));
                }
                vec![Plot::Line(line(1.3)), Plot::Scatter(dots)]
            }
            Style::Thin => vec![Plot::Line(line(1.0))],
            Style::Thick => vec![Plot::Line(line(5.0))],
            Style::Dashed => vec![Plot::Line(line(1.3).with_line_style(dashes))],
            Style::Crosses => vec![Plot::Scatter(marks(4.0).with_marker(MarkerShape::Cross))],
        }
    }

    fn legend_entry(&self) -> Option<LegendEntry> {
        (!self.label.is_empty()).then(|| LegendEntry {
            label: self.label.clone(),
            color: self.colour.into(),
            shape: match self.style {
                Style::Joined => LegendShape::Marker(MarkerShape::Circle),
                Style::Crosses => LegendShape::Marker(MarkerShape::Cross),
                Style::Thick => LegendShape::Rect,
                Style::Thin | Style::Dashed => LegendShape::Line,
            },
            dasharray: (self.style == Style::Dashed).then(|| DASHES.into()),
        })
    }
}

#[derive(Clone, Debug)]
pub(super) struct Chart {
    pub(super) title: String,
    pub(super) x: Axis,
    pub(super) y: Axis,
    pub(super) curves: Vec<Curve>,
}

impl Chart {
    fn into_parts(self) -> (Vec<Plot>, Layout) {
        let Self { title, x, y, mut curves } = self;
        for Curve { points, .. } in &mut curves {
            points.iter_mut().for_each(|at| *at = [x.place(at[0]), y.place(at[1]), at[2]]);
            points.retain(|at| at.iter().all(|value| value.is_finite()));
        }
        let points = || curves.iter().flat_map(|curve| &curve.points);
        let across = x.fit(points().map(|at| at[0]));
        let up = y.fit(points().flat_map(|[_, y, bar]| [y - bar, y + bar]));
        let ([left, right], [bottom, top]) = (across.range, up.range);
        let mut layout = Layout::new((left, right), (bottom, top))
            .with_title(title)
            .with_title_size(15)
            .with_label_size(13)
            .with_x_label(x.label)
            .with_x_axis_min(left)
            .with_x_axis_max(right)
            .with_x_tick_step(across.step)
            .with_x_tick_format(across.format)
            .with_y_label(y.label)
            .with_y_axis_min(bottom)
            .with_y_axis_max(top)
            .with_y_tick_step(up.step)
            .with_y_tick_format(up.format)
            .with_grid_line_width(0.4);
        let entries: Vec<_> = curves.iter().filter_map(Curve::legend_entry).collect();
        if !entries.is_empty() {
            layout = layout
                .with_legend_entries(entries)
                .with_legend_position(LegendPosition::OutsideBottomColumns)
                .with_legend_box(false);
        }
        // kuva leaves out the axes of a chart with no plot.
        let frame = Plot::Scatter(ScatterPlot::new());
        (curves.iter().flat_map(|curve| curve.plots(top - bottom)).chain([frame]).collect(), layout)
    }
}

/// Charts in a grid, above a few lines of notes.
#[derive(Clone, Debug)]
pub(super) struct Sheet {
    pub(super) charts: Vec<Chart>,
    pub(super) columns: usize,
    /// The width and the height of each chart.
    pub(super) cell: [f64; 2],
    pub(super) notes: Vec<String>,
}

impl Sheet {
    pub(super) fn draw(self, format: ImageFormat) -> Result<Vec<u8>, FigureError> {
        let scene = self.into_scene();
        match format {
            ImageFormat::Svg => {
                let svg = SvgBackend::new().with_embedded_font(true).render_scene(&scene);
                Ok(without_spare_fonts(svg).into_bytes())
            }
            ImageFormat::Png => RasterBackend::new()
                .with_scale(PIXELS_PER_POINT)
                .render_scene(&scene)
                .map_err(FigureError::Drawing),
        }
    }

    fn into_scene(self) -> Scene {
        let rows = self.charts.len().div_ceil(self.columns);
        let (plots, layouts) = self.charts.into_iter().map(Chart::into_parts).unzip();
        let mut scene = Figure::new(rows, self.columns)
            .with_plots(plots)
            .with_layouts(layouts)
            .with_cell_size(self.cell[0], self.cell[1])
            .render();
        for content in self.notes {
            scene.add(Primitive::Text {
                x: 20.0,
                y: scene.height + 4.0,
                content,
                size: 11,
                anchor: TextAnchor::Start,
                rotate: None,
                bold: false,
                color: None,
            });
            scene.height += NOTE_HEIGHT;
        }
        scene
    }
}

/// kuva embeds four fonts of about a megabyte each. We use only the first, which is the regular one.
fn without_spare_fonts(mut svg: String) -> String {
    let second = svg.match_indices("@font-face").nth(1).map(|(start, _)| start);
    if let Some((start, end)) = second.zip(svg.find("</style>")).filter(|(start, end)| start < end)
    {
        svg.replace_range(start..end, "");
    }
    svg
}
