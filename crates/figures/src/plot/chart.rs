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
/// Half the width of an arrow's head, and its length, as shares of the axes.
const ARROW_HEAD: [f64; 2] = [0.008, 0.025];
const NOTE_HEIGHT: f64 = 17.0;
/// The most characters of a title or a label that fit across a chart.
const LONGEST_TEXT: usize = 80;
/// Generous widths of a character of a legend, and of the mark and the gap beside a label.
const LEGEND_CHARACTER: f64 = 8.5;
const LEGEND_MARK: f64 = 50.0;
/// The height of one row of a legend.
pub(super) const LEGEND_ROW: f64 = 18.0;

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

/// A point, with the ends of its error bar.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) struct Mark {
    pub(super) x: f64,
    pub(super) y: f64,
    pub(super) low: f64,
    pub(super) high: f64,
}

impl Mark {
    pub(super) fn new(x: f64, y: f64, radius: f64) -> Self {
        Self { x, y, low: y - radius, high: y + radius }
    }
}

#[derive(Clone, Debug)]
pub(super) struct Curve {
    /// An empty label stays out of the legend.
    pub(super) label: String,
    pub(super) colour: String,
    pub(super) style: Style,
    pub(super) points: Vec<Mark>,
}

impl Curve {
    pub(super) fn new(
        label: impl Into<String>,
        colour: &'static str,
        style: Style,
        points: impl IntoIterator<Item = (f64, f64)>,
    ) -> Self {
        let points = points.into_iter().map(|(x, y)| Mark::new(x, y, 0.0)).collect();
        Self { label: label.into(), colour: colour.into(), style, points }
    }

    fn plots(&self, [left, right]: [f64; 2], [bottom, top]: [f64; 2]) -> Vec<Plot> {
        let data = || self.points.iter().map(|at| (at.x, at.y));
        let stroke = |width| LinePlot::new().with_color(&self.colour).with_stroke_width(width);
        let line = |width| stroke(width).with_data(data());
        let marks =
            |size| ScatterPlot::new().with_data(data()).with_color(&self.colour).with_size(size);
        let dashes = LineStyle::Custom(DASHES.into());
        match self.style {
            _ if self.points.is_empty() => vec![],
            Style::Joined => {
                let mut dots = marks(2.4);
                let mut arrows = Vec::new();
                for (dot, at) in dots.data.iter_mut().zip(&self.points) {
                    // An open end is an arrow to the edge, and so is 0 on a logarithmic axis.
                    let [below, above] = [(at.low, bottom), (at.high, top)].map(|(end, edge)| {
                        if end.is_finite() {
                            return (end.clamp(bottom, top) - at.y).abs();
                        }
                        let wing = ARROW_HEAD[0] * (right - left);
                        let neck = edge - (ARROW_HEAD[1] * (top - bottom)).copysign(edge - at.y);
                        let tip = (at.x, edge);
                        let path =
                            [(at.x, at.y), tip, (at.x - wing, neck), tip, (at.x + wing, neck)];
                        arrows.push(Plot::Line(stroke(1.0).with_data(path)));
                        0.0
                    });
                    let shows = below.max(above) > SHORTEST_BAR * (top - bottom);
                    dot.y_err = shows.then_some((below, above));
                }
                [Plot::Line(line(1.3)), Plot::Scatter(dots)].into_iter().chain(arrows).collect()
            }
            Style::Thin => vec![Plot::Line(line(1.0))],
            Style::Thick => vec![Plot::Line(line(5.0))],
            Style::Dashed => vec![Plot::Line(line(1.3).with_line_style(dashes))],
            Style::Crosses => vec![Plot::Scatter(marks(4.0).with_marker(MarkerShape::Cross))],
        }
    }

    fn legend_entry(&self) -> Option<LegendEntry> {
        (!self.label.is_empty()).then(|| LegendEntry {
            label: literal(&self.label),
            color: self.colour.clone(),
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
    /// At most how many rows the legend takes at this width.
    pub(super) fn legend_rows(&self, width: f64) -> usize {
        let lengths = self.curves.iter().map(|curve| curve.label.chars().count());
        let lengths: Vec<_> = lengths.filter(|&length| length > 0).collect();
        let longest = lengths.iter().copied().max().unwrap_or(0);
        let columns = (width / (LEGEND_MARK + LEGEND_CHARACTER * longest as f64)) as usize;
        lengths.len().div_ceil(columns.max(1))
    }

    fn into_parts(self) -> (Vec<Plot>, Layout) {
        let Self { title, x, y, mut curves } = self;
        for Curve { points, .. } in &mut curves {
            for at in points.iter_mut() {
                let [middle, low, high] = [at.y, at.low, at.high].map(|value| y.place(value));
                *at = Mark { x: x.place(at.x), y: middle, low, high };
            }
            points.retain(|at| at.x.is_finite() && at.y.is_finite());
        }
        let points = || curves.iter().flat_map(|curve| &curve.points);
        let across = x.fit(points().map(|at| at.x));
        let up = y.fit(points().flat_map(|at| [at.low, at.y, at.high]).filter(|y| y.is_finite()));
        let ([left, right], [bottom, top]) = (across.range, up.range);
        let mut layout = Layout::new((left, right), (bottom, top))
            .with_title(literal(&title))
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
        (
            curves
                .iter()
                .flat_map(|curve| curve.plots(across.range, up.range))
                .chain([frame])
                .collect(),
            layout,
        )
    }
}

/// Any text, made fit to be drawn as it is. kuva reads what stands between dollars as mathematics,
/// and XML has no way to write control characters.
fn literal(text: &str) -> String {
    let is_unwritable = |c: char| c.is_control() || matches!(c, '\u{fffe}' | '\u{ffff}');
    let mut chars = text.chars().map(|c| if is_unwritable(c) { ' ' } else { c });
    let mut shown: String = chars.by_ref().take(LONGEST_TEXT).collect();
    shown.extend(chars.next().map(|_| '…'));
    shown.replace('$', "\\$")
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
