//! A figure as SVG, for the report and for slides.

use super::{Figure, Mark, SIGNATURE, Series};
use crate::palette::{Marker, Style, grey};
use crate::typeset::{with_superscripts, wrapped};
use schedlab_base::escape::xml;

const WIDTH: f64 = 420.0;
const WIDE: f64 = 900.0;
const PLOT_HEIGHT: f64 = 230.0;
const NAMED_ROW: f64 = 24.0;
const LINE: f64 = 17.0;
const TIGHT_LINE: f64 = 12.5;
/// The width of a digit, which is also about that of an average letter.
const CHARACTER: f64 = 6.9;
const LEGEND_SAMPLE: f64 = 34.0;
const INK: &str = "#1a1a1a";

/// The drawing so far, and where its plot lies.
struct Canvas<'a> {
    figure: &'a Figure,
    body: String,
    width: f64,
    left: f64,
    right: f64,
    top: f64,
    bottom: f64,
}

impl Figure {
    pub(crate) fn to_svg(&self) -> String {
        let y_labels: Vec<Vec<String>> = self.y.ticks.iter().map(|tick| tick.lines()).collect();
        let longest_label = y_labels.iter().flatten().map(|line| text_width(line));
        let label_room = if self.y.label.is_empty() { 12.0 } else { 32.0 };
        let left = label_room + longest_label.fold(0.0, f64::max);
        // Long names widen the figure and leave the plot as it is.
        let width = if self.is_wide { WIDE } else { WIDTH } + (left - 0.3 * WIDTH).max(0.0).round();
        let most_lines = y_labels.iter().map(Vec::len).max().unwrap_or(1);
        let row_height = NAMED_ROW.max(TIGHT_LINE * most_lines as f64 + 5.0);
        let title = wrapped(&self.title, (width / (1.15 * CHARACTER)) as usize);
        let top = 12.0 + LINE * title.len() as f64;
        let rows = self.y.ends.1 - self.y.ends.0;
        let mut canvas = Canvas {
            figure: self,
            body: String::new(),
            width,
            left,
            right: width - 16.0,
            top,
            bottom: top
                + match self.y.names.is_empty() {
                    true => PLOT_HEIGHT,
                    false if self.is_wide => (row_height + 10.0) * rows,
                    false => (row_height * rows).max(PLOT_HEIGHT.min(60.0 * rows)),
                },
        };
        for (place, line) in title.iter().enumerate() {
            let style = r#"text-anchor="middle" font-size="13" font-weight="bold""#;
            canvas.text((width / 2.0, LINE * (place + 1) as f64), style, line);
        }
        canvas.axes();
        canvas.tiles();
        self.series.iter().for_each(|series| canvas.band(series));
        self.series.iter().for_each(|series| canvas.series(series));
        let height = canvas.legend().ceil();
        format!(
            "<svg xmlns=\"http://www.w3.org/2000/svg\" width=\"{width}\" height=\"{height}\" \
             viewBox=\"0 0 {width} {height}\" role=\"img\" aria-label=\"{}\" fill=\"{INK}\" \
             font-family=\"Helvetica, Arial, 'Liberation Sans', sans-serif\" font-size=\"11.5\">\n\
             <rect width=\"100%\" height=\"100%\" fill=\"white\"/>\n{}</svg>\n<!-- {SIGNATURE} -->\n",
            xml(&self.title),
            canvas.body
        )
    }
}

fn text_width(text: &str) -> f64 {
    text.chars().count() as f64 * CHARACTER
}

fn coordinates(pixels: impl IntoIterator<Item = (f64, f64)>) -> String {
    let mut pairs: Vec<String> = pixels
        .into_iter()
        .map(|(x, y)| format!("{x:.1},{y:.1}"))
        .collect();
    pairs.dedup();
    pairs.join(" ")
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

impl Canvas<'_> {
    fn at(&self, (x, y): (f64, f64)) -> (f64, f64) {
        (self.across(x), self.up(y))
    }

    fn across(&self, x: f64) -> f64 {
        self.left + self.figure.x.share(x) * (self.right - self.left)
    }

    fn up(&self, y: f64) -> f64 {
        self.bottom - self.figure.y.share(y) * (self.bottom - self.top)
    }

    fn text(&mut self, (x, y): (f64, f64), attributes: &str, text: &str) {
        if !text.is_empty() {
            let text =
                with_superscripts(&xml(text), r#"<tspan dy="-5" font-size="9">"#, "</tspan>");
            self.body += &format!("<text x=\"{x:.1}\" y=\"{y:.1}\" {attributes}>{text}</text>\n");
        }
    }

    fn line(&mut self, pixels: impl IntoIterator<Item = (f64, f64)>, attributes: &str) {
        let points = coordinates(pixels);
        self.body += &format!("<polyline points=\"{points}\" fill=\"none\" {attributes}/>\n");
    }

    fn axes(&mut self) {
        let Figure { x, y, tiles, .. } = self.figure;
        let Self {
            left,
            right,
            top,
            bottom,
            ..
        } = *self;
        let grid = r##"stroke="#e8e8e8""##;
        let rule = format!(r#"stroke="{INK}" stroke-width="0.8""#);
        let centred = r#"text-anchor="middle""#;
        for (tick, label) in x
            .ticks
            .iter()
            .zip(x.spaced_labels((right - left) / CHARACTER))
        {
            let across = self.across(tick.value);
            if tiles.is_empty() {
                self.line([(across, top), (across, bottom)], grid);
            }
            self.line([(across, bottom), (across, bottom + 4.0)], &rule);
            let centre = across.min(self.width - text_width(label) / 2.0);
            self.text((centre, bottom + LINE), centred, label);
        }
        for tick in &y.ticks {
            let up = self.up(tick.value);
            if tiles.is_empty() {
                self.line([(left, up), (right, up)], grid);
            }
            self.line([(left - 4.0, up), (left, up)], &rule);
            let lines = tick.lines();
            for (place, line) in lines.iter().enumerate() {
                let offset = TIGHT_LINE * (place as f64 - (lines.len() - 1) as f64 / 2.0);
                self.text(
                    (left - 7.0, up + 4.0 + offset),
                    r#"text-anchor="end""#,
                    line,
                );
            }
        }
        self.line([(left, top), (left, bottom), (right, bottom)], &rule);
        let centre = left
            .midpoint(right)
            .min(self.width - text_width(&x.label) / 2.0);
        self.text((centre, bottom + 2.0 * LINE + 1.0), centred, &x.label);
        let turned = format!(r#"{centred} transform="rotate(-90)""#);
        self.text((-top.midpoint(bottom), 14.0), &turned, &y.label);
    }

    fn tiles(&mut self) {
        let figure = self.figure;
        for tile in &figure.tiles {
            let row = tile.row as f64;
            let (left, top) = self.at((tile.from, row + figure.tile_radius()));
            let (right, bottom) = self.at((tile.to, row - figure.tile_radius()));
            self.body += &format!(
                "<rect x=\"{left:.1}\" y=\"{top:.1}\" width=\"{:.1}\" height=\"{:.1}\" fill=\"{}\" \
                 stroke=\"white\" stroke-width=\"0.6\"/>\n",
                (right - left).max(if tile.has_white_text() { 4.0 } else { 1.5 }),
                bottom - top,
                grey(tile.darkness)
            );
            if figure.has_room(tile, (self.right - self.left) / CHARACTER) {
                let colour = if tile.has_white_text() { "white" } else { INK };
                let style = format!(r#"text-anchor="middle" font-size="10.5" fill="{colour}""#);
                self.text(
                    (left.midpoint(right), top.midpoint(bottom) + 4.0),
                    &style,
                    &tile.text,
                );
            }
        }
    }

    fn band(&mut self, series: &Series) {
        let points = coordinates(series.band().into_iter().map(|corner| self.at(corner)));
        if !points.is_empty() {
            let colour = series.style.colour;
            self.body +=
                &format!("<polygon points=\"{points}\" fill=\"{colour}\" opacity=\"0.13\"/>\n");
        }
    }

    fn series(&mut self, series: &Series) {
        for ends in series.bars() {
            let style = format!(r#"stroke="{}" opacity="0.6""#, series.style.colour);
            self.line(ends.map(|end| self.at(end)), &style);
        }
        let pixels =
            |corners: Vec<(f64, f64)>| corners.into_iter().map(|corner| self.at(corner)).collect();
        let path: Vec<_> = pixels(series.path(|point| Some(point.y)));
        self.marks(series, &path, &path);
    }

    /// The line along `path` and the markers at `places`, as far as the series has them.
    fn marks(&mut self, series: &Series, path: &[(f64, f64)], places: &[(f64, f64)]) {
        let Series { style, mark, .. } = *series;
        if !matches!(mark, Mark::Markers | Mark::Dots) {
            self.line(path.iter().copied(), &stroke(style, mark));
        }
        if matches!(mark, Mark::Steps | Mark::Guide | Mark::Bar) {
            return;
        }
        let radius = 3.2 * self.figure.marker_scale(series);
        // See-through, so that markers in the same place all show.
        self.body += &format!(
            "<g stroke=\"{0}\" stroke-width=\"1.2\" fill=\"{0}\" fill-opacity=\"0.2\">",
            style.colour
        );
        for &place in places {
            self.body += &marker(style.marker, place, radius);
        }
        self.body += "</g>\n";
    }

    /// Draws the legend below the plot, and returns the height of the whole figure.
    fn legend(&mut self) -> f64 {
        let entries: Vec<&Series> = self
            .figure
            .series
            .iter()
            .filter(|series| series.is_in_legend)
            .collect();
        let widths = entries
            .iter()
            .map(|series| 0.92 * text_width(&series.label));
        let column = LEGEND_SAMPLE + widths.fold(0.0, f64::max) + 10.0;
        let columns = ((self.width / column) as usize).clamp(1, entries.len().max(1));
        let start = ((self.width - column * columns as f64) / 2.0).max(0.0) + 6.0;
        let top = self.bottom + 2.0 * LINE + 22.0;
        for (place, series) in entries.iter().enumerate() {
            let x = start + column * (place % columns) as f64;
            let y = top + LINE * (place / columns) as f64;
            self.marks(series, &[(x, y), (x + 28.0, y)], &[(x + 14.0, y)]);
            self.text((x + LEGEND_SAMPLE, y + 4.0), "", &series.label);
        }
        top + LINE * entries.len().div_ceil(columns) as f64 - 6.0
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
        Marker::Cross => format!(
            "<path d=\"M{:.1},{:.1}l8,8m0,-8l-8,8\" stroke-width=\"1.6\"/>",
            x - 4.0,
            y - 4.0
        ),
    }
}
