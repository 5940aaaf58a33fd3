//! A figure as a `tikzpicture` that needs only pgfplots, and so takes the paper's own fonts.

use super::axis::{Ruler, Scale};
use super::{Figure, Mark, SIGNATURE, Series};
use crate::palette::Marker;
use crate::typeset::latex;

/// Of the plot alone. With its labels, the narrow one fits a column of a two-column paper.
const WIDTH_CM: f64 = 6.6;
const WIDE_CM: f64 = 12.0;
const CHARACTER_CM: f64 = 0.14;

impl Figure {
    pub(crate) fn to_pgfplots(&self) -> String {
        let width = if self.is_wide { WIDE_CM } else { WIDTH_CM };
        let characters = width / CHARACTER_CM;
        let height = match self.y.names.is_empty() {
            true => 4.6,
            false => (0.7 * (self.y.ends.1 - self.y.ends.0)).min(18.0),
        };
        let entries = self.series.iter().filter(|series| series.is_in_legend);
        let longest = entries.map(|series| series.label.chars().count()).max();
        let columns = (characters as usize / (longest.unwrap_or(0) + 6)).clamp(1, 3);
        let x_labels = self.x.spaced_labels(characters).into_iter().map(latex);
        let y_labels = self.y.ticks.iter().map(|tick| {
            let lines: Vec<String> = tick.lines().iter().map(|line| latex(line)).collect();
            lines.join("\\\\")
        });
        let mut code = format!(
            "% {}. {}\n\\begin{{tikzpicture}}\n",
            latex(&self.title),
            latex(&self.caption)
        );
        for (place, series) in self.series.iter().enumerate() {
            let colour = series.style.colour[1..].to_uppercase();
            code += &format!("\\definecolor{{series{place}}}{{HTML}}{{{colour}}}\n");
        }
        code += &format!(
            "\\begin{{axis}}[\n  scale only axis, width={width}cm, height={height:.1}cm, font=\\footnotesize,\n  \
             axis x line*=bottom, axis y line*=left, tick align=outside, scaled ticks=false, clip=false,\n  \
             xlabel near ticks, ylabel near ticks, yticklabel style={{align=right}},\n  \
              grid={}, grid style={{black!10}},\n{}{}  \
             legend columns={columns}, legend cell align=left,\n  \
             legend style={{draw=none, at={{(0.5,0)}}, anchor=north, yshift=-1.05cm, column sep=3pt}},\n]\n",
            if self.tiles.is_empty() {
                "major"
            } else {
                "none"
            },
            self.x.options('x', x_labels),
            self.y.options('y', y_labels),
        );
        code += &self.tile_code(characters);
        for (place, series) in self.series.iter().enumerate() {
            code += &self.series_code(series, &format!("series{place}"));
        }
        code + &format!("\\end{{axis}}\n\\end{{tikzpicture}}%\n% {SIGNATURE}\n")
    }

    fn coordinate(&self, (x, y): (f64, f64)) -> String {
        format!("{},{}", self.x.coordinate(x), self.y.coordinate(y))
    }

    fn plot(&self, options: &str, points: impl IntoIterator<Item = (f64, f64)>) -> String {
        let points: Vec<String> = points
            .into_iter()
            .map(|point| format!("({})", self.coordinate(point)))
            .collect();
        let lines: Vec<String> = points.chunks(6).map(|line| line.join(" ")).collect();
        match lines.is_empty() {
            true => String::new(),
            false => format!(
                "\\addplot[{options}] coordinates {{{}}};\n",
                lines.join("\n  ")
            ),
        }
    }

    fn tile_code(&self, characters: f64) -> String {
        let mut code = String::new();
        if !self.tiles.is_empty() {
            // An axis without any plot would ignore its limits.
            let corners = self
                .tiles
                .iter()
                .take(1)
                .map(|tile| (tile.from, tile.row as f64));
            code += &self.plot("draw=none, forget plot", corners);
        }
        for tile in &self.tiles {
            let row = tile.row as f64;
            // A white border would hide a short job altogether.
            let border = match self.is_wide {
                true if tile.has_white_text() => "black",
                true => "black!50",
                false => "white",
            };
            code += &format!(
                "\\filldraw[fill=black!{:.0}, draw={}, very thin] (axis cs:{}) rectangle (axis cs:{})",
                100.0 * tile.darkness,
                border,
                self.coordinate((tile.from, row - self.tile_radius())),
                self.coordinate((tile.to, row + self.tile_radius())),
            );
            if self.has_room(tile, characters) {
                let colour = if tile.has_white_text() {
                    "white"
                } else {
                    "black"
                };
                code += &format!(
                    " node[midway, font=\\scriptsize, text={colour}] {{{}}}",
                    latex(&tile.text)
                );
            }
            code += ";\n";
        }
        code
    }

    fn series_code(&self, series: &Series, colour: &str) -> String {
        let shape = match series.style.marker {
            Marker::Circle => "*",
            Marker::Square => "square*",
            Marker::Triangle => "triangle*",
            Marker::Diamond => "diamond*",
            Marker::Pentagon => "pentagon*",
            Marker::Cross => "x",
        };
        let size = 1.8 * self.marker_scale(series);
        let marker = format!(
            "mark={shape}, mark size={size:.1}pt, mark options={{solid, thin, fill opacity=0.2}}"
        );
        let mut options = format!("color={colour}, ");
        options += &match series.mark {
            Mark::Line => format!("semithick, {marker}"),
            Mark::Markers | Mark::Dots => format!("only marks, {marker}"),
            Mark::Steps => "semithick, no marks".to_owned(),
            Mark::Guide => "thin, no marks".to_owned(),
            Mark::Bar => "line width=2pt, no marks".to_owned(),
        };
        let dash = |pair: &[f64]| format!("on {:.1}pt off {:.1}pt", 0.6 * pair[0], 0.6 * pair[1]);
        let dashes: Vec<String> = series.style.dashes.chunks(2).map(dash).collect();
        if !dashes.is_empty() {
            options += &format!(", dash pattern={}", dashes.join(" "));
        }
        if !series.is_in_legend {
            options += ", forget plot";
        }
        let band = format!("draw=none, fill={colour}, fill opacity=0.13, forget plot");
        let mut code = self.plot(&band, series.band());
        for ends in series.bars() {
            code += &self.plot(
                &format!("color={colour}, thin, no marks, forget plot"),
                ends,
            );
        }
        code += &self.plot(&options, series.path(|point| Some(point.y)));
        if series.is_in_legend {
            code += &format!("\\addlegendentry{{{}}}\n", latex(&series.label));
        }
        code
    }
}

impl Ruler {
    /// Whether pgfplots can take the values themselves. It knows two scales, and only about six digits.
    fn takes_values(&self) -> bool {
        let (least, most) = self.ends;
        match self.scale {
            Scale::Linear => most - least > 1e-3 * most.abs().max(least.abs()),
            Scale::Logarithmic => true,
            Scale::LogarithmicFrom(_) => false,
        }
    }

    fn coordinate(&self, value: f64) -> String {
        short(if self.takes_values() {
            value
        } else {
            self.share(value)
        })
    }

    fn options(&self, axis: char, labels: impl Iterator<Item = String>) -> String {
        let is_logarithmic = self.scale == Scale::Logarithmic;
        let [least, most] = match self.takes_values() {
            true if is_logarithmic => [self.ends.0, self.ends.1].map(|end| 10_f64.powf(end)),
            true => [self.ends.0, self.ends.1],
            false => [0.0, 1.0],
        };
        let ticks: Vec<String> = self
            .ticks
            .iter()
            .map(|tick| self.coordinate(tick.value))
            .collect();
        let labels: Vec<String> = labels.map(|label| format!("{{{label}}}")).collect();
        let remark = match self.takes_values() {
            true => String::new(),
            false => format!(
                "  % The {axis} coordinates are shares of the axis. The CSV file has the values.\n"
            ),
        };
        format!(
            "{remark}  {axis}mode={}, {axis}min={}, {axis}max={}, {axis}label={{{}}}, {axis}minorticks=false,\n  \
             {axis}tick={{{}}},\n  {axis}ticklabels={{{}}},\n",
            if is_logarithmic { "log" } else { "normal" },
            short(least),
            short(most),
            latex(&self.label),
            ticks.join(","),
            labels.join(","),
        )
    }
}

/// With the digits that pgfplots can use.
fn short(value: f64) -> String {
    (value as f32).to_string()
}
