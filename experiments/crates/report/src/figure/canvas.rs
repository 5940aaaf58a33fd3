//! The SVG shapes and the axes that figures and Gantt charts are made of. Lengths are in pixels.

use schedlab_base::escape::xml;

use super::axis::{Ruler, Tick};
use crate::typeset::{with_superscripts, wrapped};

pub(crate) const LINE: f64 = 17.0;
pub(crate) const TIGHT_LINE: f64 = 12.5;
/// The width of a digit, which is also about that of an average letter.
pub(crate) const CHARACTER: f64 = 6.9;
pub(crate) const INK: &str = "#1a1a1a";
pub(crate) const CENTRED: &str = r#"text-anchor="middle""#;
pub(crate) const RIGHT_ALIGNED: &str = r#"text-anchor="end""#;
const GRID: &str = r##"stroke="#e8e8e8""##;
const RULE: &str = r##"stroke="#1a1a1a" stroke-width="0.8""##;

pub(crate) struct Canvas {
    pub width: f64,
    body: String,
}

/// Where a plot lies on the canvas.
#[derive(Clone, Copy)]
pub(crate) struct Frame {
    pub left: f64,
    pub right: f64,
    pub top: f64,
    pub bottom: f64,
}

pub(crate) fn text_width(text: &str) -> f64 {
    text.chars().count() as f64 * CHARACTER
}

/// The label as it stands beside an upright axis.
pub(crate) fn label_lines(tick: &Tick) -> Vec<String> {
    wrapped(&tick.label, 24.0 * CHARACTER, text_width)
}

pub(crate) fn coordinates(pixels: impl IntoIterator<Item = (f64, f64)>) -> String {
    let mut pairs: Vec<String> = pixels
        .into_iter()
        .map(|(x, y)| format!("{x:.1},{y:.1}"))
        .collect();
    pairs.dedup();
    pairs.join(" ")
}

impl Frame {
    /// The room that an upright axis needs on the left.
    pub(crate) fn margin_for(ruler: &Ruler) -> f64 {
        let lines = ruler.ticks.iter().flat_map(label_lines);
        let title = if ruler.label.is_empty() { 12.0 } else { 32.0 };
        title + lines.map(|line| text_width(&line)).fold(0.0, f64::max)
    }

    pub(crate) fn width(self) -> f64 {
        self.right - self.left
    }

    pub(crate) fn across(self, ruler: &Ruler, value: f64) -> f64 {
        self.left + ruler.share(value) * self.width()
    }

    pub(crate) fn up(self, ruler: &Ruler, value: f64) -> f64 {
        self.bottom - ruler.share(value) * (self.bottom - self.top)
    }
}

impl Canvas {
    pub(crate) fn new(width: f64) -> Self {
        Self {
            width,
            body: String::new(),
        }
    }

    pub(crate) fn into_svg(self, height: f64, title: &str) -> String {
        let Self { width, body } = self;
        format!(
            "<svg xmlns=\"http://www.w3.org/2000/svg\" width=\"{width}\" height=\"{height}\" \
             viewBox=\"0 0 {width} {height}\" role=\"img\" aria-label=\"{}\" fill=\"{INK}\" \
             font-family=\"Helvetica, Arial, 'Liberation Sans', sans-serif\" font-size=\"11.5\">\n\
             <rect width=\"100%\" height=\"100%\" fill=\"white\"/>\n{body}</svg>\n",
            xml(title)
        )
    }

    /// Users' text in `element` must have been escaped.
    pub(crate) fn element(&mut self, element: &str) {
        self.body += element;
        self.body.push('\n');
    }

    pub(crate) fn line(&mut self, pixels: impl IntoIterator<Item = (f64, f64)>, attributes: &str) {
        let points = coordinates(pixels);
        self.element(&format!(
            r#"<polyline points="{points}" fill="none" {attributes}/>"#
        ));
    }

    pub(crate) fn text(&mut self, (x, y): (f64, f64), attributes: &str, text: &str) {
        if !text.is_empty() {
            let raised = r#"<tspan dy="-5" font-size="9">"#;
            let text = with_superscripts(&xml(text), raised, "</tspan>");
            self.element(&format!(
                r#"<text x="{x:.1}" y="{y:.1}" {attributes}>{text}</text>"#
            ));
        }
    }

    pub(crate) fn lines_of_text(&mut self, (x, y): (f64, f64), attributes: &str, lines: &[String]) {
        for (place, line) in lines.iter().enumerate() {
            self.text((x, y + TIGHT_LINE * place as f64), attributes, line);
        }
    }

    /// Draws the ruler along the bottom of the frame, and returns how far down its title goes.
    pub(crate) fn x_axis(&mut self, ruler: &Ruler, frame: Frame, has_grid: bool) -> f64 {
        let bottom = frame.bottom;
        let width = self.width;
        let within = |centre: f64, text: &str| centre.min(width - text_width(text) / 2.0);
        let labels = ruler.level_labels(frame.width() / CHARACTER);
        let most_lines = labels.iter().map(Vec::len).fold(1, usize::max);
        for (tick, lines) in ruler.ticks.iter().zip(labels) {
            let x = frame.across(ruler, tick.value);
            if has_grid {
                self.line([(x, frame.top), (x, bottom)], GRID);
            }
            self.line([(x, bottom), (x, bottom + 4.0)], RULE);
            let centre = lines.iter().fold(x, |centre, line| within(centre, line));
            self.lines_of_text((centre, bottom + LINE), CENTRED, &lines);
        }
        self.line([(frame.left, bottom), (frame.right, bottom)], RULE);
        let centre = within(frame.left.midpoint(frame.right), &ruler.label);
        let baseline = bottom + 2.0 * LINE + TIGHT_LINE * (most_lines - 1) as f64 + 1.0;
        self.text((centre, baseline), CENTRED, &ruler.label);
        baseline
    }

    /// Draws the ruler along the left of the frame.
    pub(crate) fn y_axis(&mut self, ruler: &Ruler, frame: Frame, has_grid: bool) {
        let left = frame.left;
        for tick in &ruler.ticks {
            let y = frame.up(ruler, tick.value);
            if has_grid {
                self.line([(left, y), (frame.right, y)], GRID);
            }
            self.line([(left - 4.0, y), (left, y)], RULE);
            let lines = label_lines(tick);
            let first = y + 4.0 - TIGHT_LINE * (lines.len() as f64 - 1.0) / 2.0;
            self.lines_of_text((left - 7.0, first), RIGHT_ALIGNED, &lines);
        }
        self.line([(left, frame.top), (left, frame.bottom)], RULE);
        let turned = format!(r#"{CENTRED} transform="rotate(-90)""#);
        let middle = frame.top.midpoint(frame.bottom);
        self.text((-middle, 14.0), &turned, &ruler.label);
    }
}
