//! A figure as a `tikzpicture` that needs only pgfplots, and so takes the paper's own fonts.

use super::axis::{Ruler, Scale};
use super::{Figure, Mark, SIGNATURE, Series};
use crate::palette::Marker;
use crate::typeset::{COLUMN_WIDTH, PRINTED_FONT, latex, printed_width, wrapped};

// Lengths are in points.
const PLOT_HEIGHT: f64 = 125.0;
/// Rows with names grow to this height, which leaves a page room for a caption.
const TALLEST_PLOT: f64 = 440.0;
const LINE: f64 = 9.5;
const DIGIT: f64 = 4.3;
/// Around a label, and for a tick.
const PADDING: f64 = 8.0;
const WIDEST_TICK_LABEL: f64 = 100.0;
const MOST_TICK_LINES: f64 = 4.0;
/// Between the names of two rows.
const ROW_GAP: f64 = 6.0;
/// The sample of a line, with the gaps around it.
const LEGEND_SAMPLE: f64 = 32.0;

/// The sizes that make a figure, with its labels and its legend, as wide as a column.
struct Layout {
    left: f64,
    width: f64,
    height: f64,
}

/// Breaks the text into lines of at most this width.
fn lines(text: &str, most: f64) -> Vec<String> {
    wrapped(text, most, printed_width)
}

fn stacked(lines: &[String]) -> String {
    let lines: Vec<String> = lines.iter().map(|line| latex(line)).collect();
    lines.join("\\\\")
}

fn widest<'a>(lines: impl IntoIterator<Item = &'a String>) -> f64 {
    let widths = lines.into_iter().map(|line| printed_width(line));
    widths.fold(0.0, f64::max)
}

impl Layout {
    fn of(figure: &Figure, y_ticks: &[Vec<String>]) -> Self {
        let Figure { x, y, .. } = figure;
        let most_lines = y_ticks.iter().map(Vec::len).fold(1, usize::max);
        let row = LINE * most_lines as f64 + ROW_GAP;
        let height = match y.names.is_empty() {
            true => PLOT_HEIGHT,
            false => (row * (y.ends.1 - y.ends.0)).clamp(50.0, TALLEST_PLOT),
        };
        let title = LINE * lines(&y.label, height + 2.0 * LINE).len() as f64 + PADDING;
        let left = title + widest(y_ticks.iter().flatten()) + PADDING + 4.0;
        // The last tick's label may stand out on the right.
        let overhang = x.ticks.last().map_or(0.0, |tick| {
            let room = (1.0 - x.share(tick.value)) * (COLUMN_WIDTH - left) / 2.0;
            (printed_width(&tick.label) + PADDING) / 2.0 - room
        });
        Self {
            left,
            width: COLUMN_WIDTH - left - overhang.clamp(2.0, WIDEST_TICK_LABEL / 2.0),
            height,
        }
    }
}

/// A name that would run into its neighbours loses its middle, since the names of a sweep differ at the end.
fn row_name(name: &str, rows: &Ruler) -> Vec<String> {
    let height = TALLEST_PLOT / (rows.ends.1 - rows.ends.0) - ROW_GAP;
    let most = match rows.names.is_empty() {
        true => MOST_TICK_LINES,
        false => (height / LINE).clamp(1.0, MOST_TICK_LINES),
    };
    let letters: Vec<char> = name.chars().collect();
    let shortened = (1..letters.len()).rev().map(|kept| {
        let start: String = letters[..kept / 3].iter().collect();
        let end: String = letters[letters.len() - (kept - kept / 3)..]
            .iter()
            .collect();
        format!("{start}...{end}")
    });
    let mut candidates = [name.to_owned()]
        .into_iter()
        .chain(shortened)
        .map(|name| lines(&name, WIDEST_TICK_LABEL));
    candidates
        .find(|lines| lines.len() <= most as usize)
        .unwrap_or_default()
}

fn legend_lines(series: &Series) -> Vec<String> {
    lines(&series.label, COLUMN_WIDTH - LEGEND_SAMPLE - PADDING)
}

impl Figure {
    pub(crate) fn to_pgfplots(&self) -> String {
        let y_ticks = self
            .y
            .ticks
            .iter()
            .map(|tick| row_name(&tick.label, &self.y));
        let y_ticks: Vec<Vec<String>> = y_ticks.collect();
        let Layout {
            left,
            width,
            height,
        } = Layout::of(self, &y_ticks);
        let characters = width / DIGIT;
        let x_ticks = self.x.level_labels(characters);
        let x_title = lines(&self.x.label, width - PADDING);
        let y_title = lines(&self.y.label, height + 2.0 * LINE);
        let entries: Vec<String> = self.legend().flat_map(legend_lines).collect();
        let columns = ((COLUMN_WIDTH - PADDING) / (widest(&entries) + LEGEND_SAMPLE)) as usize;
        let columns = columns.clamp(1, 4);
        let tick_lines = x_ticks.iter().map(Vec::len).fold(1, usize::max);
        let below = LINE * (tick_lines + x_title.len()) as f64 + 12.0;
        let to_middle = COLUMN_WIDTH / 2.0 - left;
        let mut code = format!(
            "% {}. {}\n\\noindent\\begin{{tikzpicture}}\n",
            latex(&self.title),
            latex(&self.caption)
        );
        for (place, series) in self.series.iter().enumerate() {
            let colour = series.style.colour[1..].to_uppercase();
            code += &format!("\\definecolor{{series{place}}}{{HTML}}{{{colour}}}\n");
        }
        code += &format!(
            "\\begin{{axis}}[\n  scale only axis, width={width:.0}pt, height={height:.0}pt, font={PRINTED_FONT},\n  \
             axis x line*=bottom, axis y line*=left, tick align=outside, scaled ticks=false, clip=false,\n  \
             xlabel near ticks, ylabel near ticks, label style={{align=center}},\n  \
             xticklabel style={{align=center}}, yticklabel style={{align=right}},\n  \
             grid={}, grid style={{black!10}},\n{}{}  \
             legend columns={columns}, legend cell align=left,\n  \
             legend style={{draw=none, cells={{align=left}}, column sep=2pt, inner sep=1pt,\n    \
             anchor=north, at={{(0,0)}}, xshift={to_middle:.0}pt, yshift=-{below:.0}pt}},\n]\n",
            if self.tiles.is_empty() {
                "major"
            } else {
                "none"
            },
            self.x.options('x', &x_title, &x_ticks),
            self.y.options('y', &y_title, &y_ticks),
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
                    " node[midway, font=\\fontsize{{7}}{{8}}\\selectfont, inner sep=0pt, text={colour}] {{{}}}",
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
            Marker::Triangle | Marker::Wedge => "triangle*",
            Marker::Diamond => "diamond*",
            Marker::Pentagon => "pentagon*",
            Marker::Plus => "+",
            Marker::Cross => "x",
        };
        let turn = match series.style.marker {
            Marker::Wedge => ", rotate=180",
            _ => "",
        };
        let size = 1.8 * self.marker_scale(series);
        let marker = format!(
            "mark={shape}, mark size={size:.1}pt, mark options={{solid, thin, fill opacity=0.2{turn}}}"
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
        if !series.trend.is_empty() {
            let places = series.path(|point| Some(point.y));
            code += &self.plot(&format!("{options}, only marks, forget plot"), places);
            options += &format!(", mark=none, legend image post style={{mark={shape}}}");
        }
        code += &self.plot(&options, series.line());
        if series.is_in_legend {
            code += &format!("\\addlegendentry{{{}}}\n", stacked(&legend_lines(series)));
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

    fn options(&self, axis: char, title: &[String], labels: &[Vec<String>]) -> String {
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
        let labels: Vec<String> = labels
            .iter()
            .map(|lines| format!("{{{}}}", stacked(lines)))
            .collect();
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
            stacked(title),
            ticks.join(","),
            labels.join(","),
        )
    }
}

/// With the digits that pgfplots can use.
fn short(value: f64) -> String {
    (value as f32).to_string()
}
