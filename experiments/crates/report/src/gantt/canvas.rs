//! The few SVG shapes and the axis that the charts are made of.

use std::fmt::{self, Write};

use schedlab::Time;

use schedlab_base::escape::xml;
use schedlab_base::units::Units;

pub(super) const WIDTH: f64 = 900.0;
/// Of a character, on average, in pixels.
pub(super) const CHARACTER_WIDTH: f64 = 7.5;
pub(super) const GRID: &str = r##"stroke="#e5e5e5""##;
pub(super) const RIGHT_ALIGNED: &str = r#"text-anchor="end""#;
const CENTRED: &str = r#"text-anchor="middle""#;

/// Maps the values `least..=most` to the pixels `from..=to`.
pub(super) struct Axis {
    pub least: Time,
    pub most: Time,
    pub from: f64,
    pub to: f64,
}

impl Axis {
    pub(super) fn spanning(values: impl Iterator<Item = Time> + Clone, from: f64, to: f64) -> Self {
        Self {
            least: values.clone().min().unwrap_or(0),
            most: values.max().unwrap_or(0),
            from,
            to,
        }
    }

    pub(super) fn at(&self, value: Time) -> f64 {
        let span = self.most.abs_diff(self.least) as f64;
        let share = if span == 0.0 {
            0.5
        } else {
            value.clamp(self.least, self.most).abs_diff(self.least) as f64 / span
        };
        self.from + share * (self.to - self.from)
    }

    /// Round values that lie at least `spacing` pixels apart.
    pub(super) fn ticks(&self, spacing: f64) -> impl Iterator<Item = Time> {
        let least_step =
            self.most.abs_diff(self.least) as f64 * spacing / (self.to - self.from).abs();
        let mut steps =
            (0..19).flat_map(|power| [1, 2, 5].map(|factor| factor * 10_i64.pow(power)));
        let step = steps
            .find(|&step| step as f64 >= least_step)
            .unwrap_or(Time::MAX);
        (-(-self.least).div_euclid(step)..=self.most.div_euclid(step))
            .map(move |multiple| multiple * step)
    }
}

#[derive(Default)]
pub(super) struct Canvas {
    body: String,
}

impl Canvas {
    pub(super) fn into_svg(self, height: f64) -> String {
        let size = format!(r#"width="{WIDTH}" height="{height}" viewBox="0 0 {WIDTH} {height}""#);
        let start = format!(
            r#"<svg xmlns="http://www.w3.org/2000/svg" {size} font-family="sans-serif" font-size="12">"#
        );
        format!(
            "{start}\n<rect width=\"100%\" height=\"100%\" fill=\"white\"/>\n{}</svg>\n",
            self.body
        )
    }

    /// Users' text in `element` must have been escaped.
    pub(super) fn element(&mut self, element: fmt::Arguments<'_>) {
        let _ = writeln!(self.body, "{element}");
    }

    pub(super) fn line(&mut self, [x1, y1, x2, y2]: [f64; 4], attributes: &str) {
        self.element(format_args!(
            r#"<path d="M{x1:.1} {y1:.1} L{x2:.1} {y2:.1}" {attributes}/>"#
        ));
    }

    pub(super) fn text(&mut self, x: f64, y: f64, attributes: &str, text: &str) {
        self.element(format_args!(
            r#"<text x="{x:.1}" y="{y:.1}" {attributes}>{}</text>"#,
            xml(text)
        ));
    }

    /// Draws `axis` at `bottom`, with grid lines up to `top`. Returns how far down its title goes.
    pub(super) fn time_axis(
        &mut self,
        axis: &Axis,
        units: Units,
        top: f64,
        bottom: f64,
        title: &str,
    ) -> f64 {
        let characters = |value| units.time(value).to_string().len() as f64;
        let label_width = CHARACTER_WIDTH * characters(axis.least).max(characters(axis.most));
        for tick in axis.ticks(label_width + 30.0) {
            let x = axis.at(tick);
            self.line([x, top, x, bottom + 4.0], GRID);
            self.text(x, bottom + 16.0, CENTRED, &units.time(tick).to_string());
        }
        self.line([axis.from, bottom, axis.to, bottom], r#"stroke="black""#);
        self.text((axis.from + axis.to) / 2.0, bottom + 30.0, CENTRED, title);
        bottom + 30.0
    }
}
