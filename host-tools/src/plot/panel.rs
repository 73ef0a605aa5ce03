//! Panels with a logarithmic vertical axis, side by side over one legend.

use std::error::Error;
use std::ops::Range;

use plotters::coord::Shift;
use plotters::element::DashedPathElement;
use plotters::prelude::*;

use crate::system::inert;

const PANEL_SIZE: (u32, u32) = (480, 400);
const TITLE_HEIGHT: u32 = 36;
const LEGEND_ROW: u32 = 20;
const LONGEST_TEXT: usize = 64;

type Area<'a> = DrawingArea<SVGBackend<'a>, Shift>;
type Drawn = Result<(), Box<dyn Error>>;

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Stroke {
    Solid,
    /// Solid, with a dot at each point.
    Marked,
    Dashed,
    Dotted,
}

impl Stroke {
    /// The lengths of a dash and a gap.
    fn dashes(self) -> Option<(u32, u32)> {
        match self {
            Self::Solid | Self::Marked => None,
            Self::Dashed => Some((8, 5)),
            Self::Dotted => Some((2, 4)),
        }
    }
}

pub(super) struct Line {
    label: String,
    colour: RGBColor,
    stroke: Stroke,
    points: Vec<(f64, f64)>,
}

impl Line {
    /// Points that a logarithmic axis cannot show are dropped.
    pub(super) fn new(
        label: &str,
        colour: RGBColor,
        stroke: Stroke,
        points: impl Iterator<Item = (f64, f64)>,
    ) -> Self {
        let mut points: Vec<_> = points
            .filter(|(x, y)| x.is_finite() && (1e-300..1e300).contains(y))
            .collect();
        points.sort_by(|a, b| a.0.total_cmp(&b.0));
        Self {
            label: printable(label),
            colour,
            stroke,
            points,
        }
    }
}

pub(super) struct Panel {
    x_label: &'static str,
    y_label: &'static str,
    x: Range<f64>,
    y: Range<f64>,
    lines: Vec<Line>,
}

impl Panel {
    /// The axes are fitted to `lines`.
    pub(super) fn new(x_label: &'static str, y_label: &'static str, lines: Vec<Line>) -> Self {
        let extent = |coordinate: fn(&(f64, f64)) -> f64| {
            let values = || lines.iter().flat_map(|line| &line.points).map(coordinate);
            values().reduce(f64::min).zip(values().reduce(f64::max))
        };
        let (left, right) = extent(|point| point.0).unwrap_or((0.0, 1.0));
        let margin = if right > left {
            0.03 * (right - left)
        } else {
            0.5
        };
        let (low, high) = extent(|point| point.1.log10()).unwrap_or((-1.0, 0.0));
        let (low, high) = (low.floor(), high.ceil().max(low.floor() + 1.0));
        Self {
            x_label,
            y_label,
            x: left - margin..right + margin,
            // The slack keeps rounding from dropping the outermost labels.
            y: 0.999 * 10_f64.powf(low)..1.001 * 10_f64.powf(high),
            lines,
        }
    }

    pub(super) fn is_empty(&self) -> bool {
        self.lines.iter().all(|line| line.points.is_empty())
    }

    /// Adds as much of a function as falls within the axes.
    pub(super) fn add_guide(
        &mut self,
        label: &str,
        colour: RGBColor,
        stroke: Stroke,
        f: impl Fn(f64) -> f64,
    ) {
        const SEGMENTS: u32 = 40;
        let x = |index| {
            self.x.start + (self.x.end - self.x.start) * f64::from(index) / f64::from(SEGMENTS)
        };
        let points = (0..=SEGMENTS)
            .map(x)
            .map(|x| (x, f(x)))
            .filter(|(_, y)| self.y.contains(y));
        self.lines.push(Line::new(label, colour, stroke, points));
    }

    fn draw(&self, area: &Area) -> Drawn {
        let mut chart = ChartBuilder::on(area)
            .margin(10)
            .margin_right(20)
            .x_label_area_size(40)
            .y_label_area_size(60)
            .build_cartesian_2d(self.x.clone(), self.y.clone().log_scale())?;
        // Within one decade the main lines already mark every digit.
        let few_decades = (11.0..1e8).contains(&(self.y.end / self.y.start));
        let y_label = |y: &f64| {
            if self.y.start > 0.9 {
                format!("{y:.0}")
            } else {
                format!("{y:.0e}")
            }
        };
        chart
            .configure_mesh()
            .x_desc(self.x_label)
            .y_desc(self.y_label)
            .x_labels(9)
            .x_max_light_lines(0)
            .y_max_light_lines(if few_decades { 10 } else { 0 })
            .x_label_formatter(&|x| format!("{}", (x * 1e3).round() / 1e3 + 0.0))
            .y_label_formatter(&y_label)
            .label_style(("sans-serif", 15))
            .bold_line_style(RGBColor(205, 205, 205))
            .light_line_style(RGBColor(238, 238, 238))
            .draw()?;
        for line in &self.lines {
            let pixels = line.points.iter().map(|point| chart.backend_coord(point));
            let (left, top) = area.get_base_pixel();
            draw_line(
                area,
                line,
                &pixels.map(|(x, y)| (x - left, y - top)).collect::<Vec<_>>(),
            )?;
        }
        Ok(())
    }
}

fn draw_line(area: &Area, line: &Line, pixels: &[(i32, i32)]) -> Drawn {
    let style = line.colour.stroke_width(2);
    match line.stroke.dashes() {
        Some((dash, gap)) => area.draw(&DashedPathElement::new(
            pixels.iter().copied(),
            dash,
            gap,
            style,
        ))?,
        None => area.draw(&PathElement::new(pixels, style))?,
    }
    for &pixel in pixels.iter().filter(|_| line.stroke == Stroke::Marked) {
        area.draw(&Circle::new(pixel, 3, line.colour.filled()))?;
    }
    Ok(())
}

/// The SVG text of the panels. The legend is that of the first.
pub(super) fn render(title: &str, panels: &[Panel]) -> String {
    let legend = &panels[0].lines;
    let columns = panels.len();
    let width = PANEL_SIZE.0 * columns as u32 + if columns == 1 { 160 } else { 0 };
    let height =
        TITLE_HEIGHT + PANEL_SIZE.1 + LEGEND_ROW * (legend.len().div_ceil(columns) as u32) + 10;
    let draw = |root: Area| -> Drawn {
        root.fill(&WHITE)?;
        root.draw(&Text::new(printable(title), (70, 14), ("sans-serif", 20)))?;
        let (charts, below) = root
            .split_vertically(TITLE_HEIGHT)
            .1
            .split_vertically(PANEL_SIZE.1);
        for (panel, area) in panels.iter().zip(charts.split_evenly((1, columns))) {
            panel.draw(&area)?;
        }
        let rows = legend.len().div_ceil(columns);
        for (index, line) in legend.iter().enumerate() {
            let x = 70 + (index / rows) as i32 * PANEL_SIZE.0 as i32;
            let y = 10 + (index % rows) as i32 * LEGEND_ROW as i32;
            draw_line(&below, line, &[(x, y), (x + 30, y)])?;
            below.draw(&Text::new(
                line.label.as_str(),
                (x + 40, y - 5),
                ("sans-serif", 15),
            ))?;
        }
        Ok(root.present()?)
    };
    let mut svg = String::new();
    draw(SVGBackend::with_string(&mut svg, (width, height)).into_drawing_area())
        .expect("drawing into a string cannot fail");
    svg
}

/// The back end escapes markup, but XML cannot hold control characters even when escaped.
fn printable(text: &str) -> String {
    inert::line(text).chars().take(LONGEST_TEXT).collect()
}
