//! A figure as SVG, for the report and for slides.

use super::canvas::{
    CENTRED, CHARACTER, Canvas, Frame, INK, LINE, TIGHT_LINE, coordinates, label_lines, text_width,
};
use super::{Figure, Mark, SIGNATURE, Series};
use crate::palette::{Marker, Style, grey};
use crate::typeset::wrapped;

const WIDTH: f64 = 420.0;
const WIDE: f64 = 900.0;
const PLOT_HEIGHT: f64 = 230.0;
const NAMED_ROW: f64 = 24.0;
const LEGEND_SAMPLE: f64 = 34.0;

/// A figure's drawing so far, and where its plot lies.
struct Drawing<'a> {
    figure: &'a Figure,
    canvas: Canvas,
    frame: Frame,
}

impl Figure {
    pub(crate) fn to_svg(&self) -> String {
        let left = Frame::margin_for(&self.y);
        // Long names widen the figure and leave the plot as it is.
        let width = if self.is_wide { WIDE } else { WIDTH } + (left - 0.3 * WIDTH).max(0.0).round();
        let line_counts = self.y.ticks.iter().map(|tick| label_lines(tick).len());
        let row_height = NAMED_ROW.max(TIGHT_LINE * line_counts.max().unwrap_or(1) as f64 + 5.0);
        let title = wrapped(&self.title, width / 1.15, text_width);
        let top = 12.0 + LINE * title.len() as f64;
        let rows = self.y.ends.1 - self.y.ends.0;
        let plot_height = match self.y.names.is_empty() {
            true => PLOT_HEIGHT,
            false if self.is_wide => (row_height + 10.0) * rows,
            false => (row_height * rows).max(PLOT_HEIGHT.min(60.0 * rows)),
        };
        let frame = Frame {
            left,
            right: width - 16.0,
            top,
            bottom: top + plot_height,
        };
        let mut canvas = Canvas::new(width);
        for (place, line) in title.iter().enumerate() {
            let style = format!(r#"{CENTRED} font-size="13" font-weight="bold""#);
            canvas.text((width / 2.0, LINE * (place + 1) as f64), &style, line);
        }
        canvas.y_axis(&self.y, frame, self.tiles.is_empty());
        let below_axis = canvas.x_axis(&self.x, frame, self.tiles.is_empty());
        let mut drawing = Drawing {
            figure: self,
            canvas,
            frame,
        };
        drawing.tiles();
        self.series.iter().for_each(|series| drawing.band(series));
        self.series.iter().for_each(|series| drawing.series(series));
        let height = drawing.legend(below_axis + 21.0).ceil();
        let svg = drawing.canvas.into_svg(height, &self.title);
        format!("{svg}<!-- {SIGNATURE} -->\n")
    }
}

fn stroke(style: Style, mark: Mark) -> String {
    let width = match mark {
        Mark::Guide => 1.0,
        Mark::Bar => 4.0,
        _ => 1.7,
    };
    let mut attributes = format!(r#"stroke="{}" stroke-width="{width}""#, style.colour);
    if !style.dashes.is_empty() {
        let dashes: Vec<String> = style.dashes.iter().map(f64::to_string).collect();
        attributes += &format!(r#" stroke-dasharray="{}""#, dashes.join(" "));
    }
    attributes
}

impl Drawing<'_> {
    fn at(&self, (x, y): (f64, f64)) -> (f64, f64) {
        (
            self.frame.across(&self.figure.x, x),
            self.frame.up(&self.figure.y, y),
        )
    }

    fn pixels(&self, points: impl IntoIterator<Item = (f64, f64)>) -> Vec<(f64, f64)> {
        points.into_iter().map(|point| self.at(point)).collect()
    }

    fn tiles(&mut self) {
        let figure = self.figure;
        for tile in &figure.tiles {
            let row = tile.row as f64;
            let (left, top) = self.at((tile.from, row + figure.tile_radius()));
            let (right, bottom) = self.at((tile.to, row - figure.tile_radius()));
            self.canvas.element(&format!(
                "<rect x=\"{left:.1}\" y=\"{top:.1}\" width=\"{:.1}\" height=\"{:.1}\" fill=\"{}\" \
                 stroke=\"white\" stroke-width=\"0.6\"/>",
                (right - left).max(if tile.has_white_text() { 4.0 } else { 1.5 }),
                bottom - top,
                grey(tile.darkness)
            ));
            if figure.has_room(tile, self.frame.width() / CHARACTER) {
                let colour = if tile.has_white_text() { "white" } else { INK };
                let style = format!(r#"{CENTRED} font-size="10.5" fill="{colour}""#);
                let middle = (left.midpoint(right), top.midpoint(bottom) + 4.0);
                self.canvas.text(middle, &style, &tile.text);
            }
        }
    }

    fn band(&mut self, series: &Series) {
        let points = coordinates(self.pixels(series.band()));
        if !points.is_empty() {
            let colour = series.style.colour;
            self.canvas.element(&format!(
                r#"<polygon points="{points}" fill="{colour}" opacity="0.13"/>"#
            ));
        }
    }

    fn series(&mut self, series: &Series) {
        for ends in series.bars() {
            let style = format!(r#"stroke="{}" opacity="0.6""#, series.style.colour);
            self.canvas.line(self.pixels(ends), &style);
        }
        let places = self.pixels(series.points.iter().map(|point| (point.x, point.y)));
        self.marks(series, &self.pixels(series.line()), &places);
    }

    /// The line along `path` and the markers at `places`, as far as the series has them.
    fn marks(&mut self, series: &Series, path: &[(f64, f64)], places: &[(f64, f64)]) {
        let Series { style, mark, .. } = *series;
        if !matches!(mark, Mark::Markers | Mark::Dots) {
            self.canvas.line(path.iter().copied(), &stroke(style, mark));
        }
        if matches!(mark, Mark::Steps | Mark::Guide | Mark::Bar) {
            return;
        }
        let radius = 3.2 * self.figure.marker_scale(series);
        let markers = places
            .iter()
            .map(|&place| marker(style.marker, place, radius));
        // See-through, so that markers in the same place all show.
        self.canvas.element(&format!(
            r#"<g stroke="{0}" stroke-width="1.2" fill="{0}" fill-opacity="0.2">{1}</g>"#,
            style.colour,
            markers.collect::<String>()
        ));
    }

    /// Draws the legend from `top` down, and returns the height of the whole figure.
    fn legend(&mut self, mut top: f64) -> f64 {
        let width = self.canvas.width;
        let lines = |label| wrapped(label, width - LEGEND_SAMPLE - 16.0, text_width);
        let entries = self
            .figure
            .legend()
            .map(|series| (series, lines(&series.label)));
        let entries: Vec<(&Series, Vec<String>)> = entries.collect();
        let widths = entries
            .iter()
            .flat_map(|(_, lines)| lines)
            .map(|line| text_width(line));
        let column = LEGEND_SAMPLE + widths.fold(0.0, f64::max) + 4.0;
        let columns = ((width / column) as usize).clamp(1, entries.len().max(1));
        let start = ((width - column * columns as f64) / 2.0).max(0.0) + 6.0;
        for row in entries.chunks(columns) {
            for (place, (series, lines)) in row.iter().enumerate() {
                let x = start + column * place as f64;
                self.marks(series, &[(x, top), (x + 28.0, top)], &[(x + 14.0, top)]);
                self.canvas
                    .lines_of_text((x + LEGEND_SAMPLE, top + 4.0), "", lines);
            }
            let most_lines = row.iter().map(|(_, lines)| lines.len()).fold(1, usize::max);
            top += LINE + TIGHT_LINE * (most_lines - 1) as f64;
        }
        top - 6.0
    }
}

fn marker(shape: Marker, (x, y): (f64, f64), radius: f64) -> String {
    let polygon = |corners: u32, turn: f64, stretch: f64| {
        let corner = |place: u32| {
            let angle = (f64::from(place) + turn) * std::f64::consts::TAU / f64::from(corners);
            (
                x + stretch * radius * angle.sin(),
                y - stretch * radius * angle.cos(),
            )
        };
        format!(
            "<polygon points=\"{}\"/>",
            coordinates((0..corners).map(corner))
        )
    };
    match shape {
        Marker::Circle => format!("<circle cx=\"{x:.1}\" cy=\"{y:.1}\" r=\"{radius:.1}\"/>"),
        Marker::Square => polygon(4, 0.5, 1.25),
        Marker::Triangle => polygon(3, 0.0, 1.35),
        Marker::Diamond => polygon(4, 0.0, 1.3),
        Marker::Pentagon => polygon(5, 0.0, 1.15),
        Marker::Wedge => polygon(3, 0.5, 1.35),
        Marker::Plus => format!("<path d=\"M{:.1},{y:.1}h9m-4.5,-4.5v9\"/>", x - 4.5),
        Marker::Cross => format!(
            "<path d=\"M{:.1},{:.1}l8,8m0,-8l-8,8\" stroke-width=\"1.6\"/>",
            x - 4.0,
            y - 4.0
        ),
    }
}
