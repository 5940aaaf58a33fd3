//! One description of a figure, from which its SVG, its pgfplots code and its CSV are all made.

mod axis;
pub(crate) mod canvas;
mod data;
mod pgfplots;
mod svg;

use std::collections::HashSet;

pub(crate) use self::axis::{Axis, Ruler};
use super::palette::Style;
use schedlab_analysis::statistics::Estimate;
use schedlab_base::escape::file_name;

/// Stands in a comment at the end of every figure, so that it can be told from a user's file.
pub(crate) const SIGNATURE: &str = "drawn by schedlab";

/// Points nearer to each other than this share of both axes are drawn as one, which bounds a figure's size.
const RESOLUTION: f64 = 1.0 / 160.0;

pub(crate) struct Figure {
    /// Its file name, without the extension.
    pub name: String,
    pub title: String,
    /// How to read it, where the axes do not say.
    pub caption: String,
    /// It takes a whole line of the report. In print, every figure fits one column.
    pub is_wide: bool,
    x: Ruler,
    y: Ruler,
    series: Vec<Series>,
    tiles: Vec<Tile>,
}

#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Mark {
    /// Markers joined by a line, with a bar for each interval.
    Line,
    /// A line that keeps each value until the next, with a band for the intervals.
    Steps,
    /// Markers alone.
    Markers,
    /// A cloud of small markers.
    Dots,
    /// A thin line without markers.
    Guide,
    /// A thick line without markers.
    Bar,
}

#[derive(Clone, Copy)]
pub(crate) struct Point {
    pub x: f64,
    pub y: f64,
    /// The lowest and highest y.
    pub interval: Option<(f64, f64)>,
}

pub(crate) struct Series {
    pub label: String,
    pub is_in_legend: bool,
    pub style: Style,
    pub mark: Mark,
    pub points: Vec<Point>,
    /// A fitted curve. If there is one, the line follows it rather than the points.
    pub trend: Vec<(f64, f64)>,
}

/// A grey rectangle in a named row: a cell of a heat map, or a job of a schedule.
pub(crate) struct Tile {
    pub row: usize,
    pub from: f64,
    pub to: f64,
    /// From 0 for white to 1 for black.
    pub darkness: f64,
    /// Written into it if there is room.
    pub text: String,
    pub value: f64,
}

impl From<(f64, f64)> for Point {
    fn from((x, y): (f64, f64)) -> Self {
        Self {
            x,
            y,
            interval: None,
        }
    }
}

impl From<(f64, Estimate)> for Point {
    fn from((x, estimate): (f64, Estimate)) -> Self {
        Self {
            x,
            y: estimate.value,
            interval: Some((estimate.low, estimate.high)),
        }
    }
}

impl Series {
    pub(crate) fn new(
        label: &str,
        style: Style,
        mark: Mark,
        points: impl IntoIterator<Item = impl Into<Point>>,
    ) -> Self {
        Self {
            label: label.to_owned(),
            is_in_legend: true,
            style,
            mark,
            points: points.into_iter().map(Into::into).collect(),
            trend: Vec::new(),
        }
    }

    pub(crate) fn outside_legend(self) -> Self {
        Self {
            is_in_legend: false,
            ..self
        }
    }

    fn thin(&mut self, x: &Ruler, y: &Ruler) {
        let coarseness = if self.mark == Mark::Dots { 3.0 } else { 1.0 };
        let cell =
            |ruler: &Ruler, value: f64| (ruler.share(value) / RESOLUTION / coarseness) as i32;
        if self.points.len() < 100 {
            return;
        }
        let last = self.points.pop();
        let mut taken = HashSet::new();
        self.points
            .retain(|point| taken.insert((cell(x, point.x), cell(y, point.y))));
        self.points.extend(last);
    }

    /// The corners of its line, with `height` taken at each point that has one.
    fn path(&self, height: impl Fn(&Point) -> Option<f64>) -> Vec<(f64, f64)> {
        let mut corners: Vec<(f64, f64)> = Vec::new();
        for point in &self.points {
            let Some(y) = height(point) else { continue };
            let held = corners
                .last()
                .filter(|last| self.mark == Mark::Steps && last.1 != y);
            corners.extend(held.map(|&(_, held)| (point.x, held)));
            corners.push((point.x, y));
        }
        corners
    }

    /// The corners of the line that is drawn.
    fn line(&self) -> Vec<(f64, f64)> {
        match self.trend.is_empty() {
            true => self.path(|point| Some(point.y)),
            false => self.trend.clone(),
        }
    }

    /// The outline of the intervals of a line of steps.
    fn band(&self) -> Vec<(f64, f64)> {
        let interval = |point: &Point| point.interval.filter(|_| self.mark == Mark::Steps);
        let mut outline = self.path(|point| Some(interval(point)?.0));
        outline.extend(
            self.path(|point| Some(interval(point)?.1))
                .into_iter()
                .rev(),
        );
        outline
    }

    /// The two ends of each error bar.
    fn bars(&self) -> impl Iterator<Item = [(f64, f64); 2]> + '_ {
        let points = self.points.iter().filter(|_| self.mark == Mark::Line);
        points.filter_map(|point| {
            point
                .interval
                .map(|(low, high)| [(point.x, low), (point.x, high)])
        })
    }
}

impl Tile {
    /// Of a heat map, whose axes both name their places. `darkness` is eased to keep the text readable.
    pub(crate) fn cell(column: usize, row: usize, darkness: f64, text: String, value: f64) -> Self {
        Self {
            row,
            from: column as f64 - 0.5,
            to: column as f64 + 0.5,
            darkness: 0.04 + 0.72 * darkness,
            text,
            value,
        }
    }

    fn has_white_text(&self) -> bool {
        self.darkness > 0.52
    }
}

/// Lines without markers can be told apart in black and white only by their dashes.
fn vary_dashes(series: &mut [Series]) {
    let mut taken = Vec::new();
    for series in series {
        if series.mark == Mark::Steps && series.is_in_legend {
            series.style = series.style.with_free_dashes(&taken);
            taken.push(series.style.dashes);
        }
    }
}

impl Figure {
    /// `None` if it would say nothing: if its lines are all level, or its points all above each other.
    pub(crate) fn of_series(
        name: &str,
        title: &str,
        x: Axis,
        y: Axis,
        mut series: Vec<Series>,
    ) -> Option<Self> {
        for series in &mut series {
            series
                .points
                .retain(|point| x.shows(point.x) && y.shows(point.y));
        }
        series.retain(|series| !series.points.is_empty());
        let data = series.iter().filter(|series| series.mark != Mark::Guide);
        let data = data.flat_map(|series| &series.points);
        let first = data.clone().next()?;
        let is_scatter = series.iter().any(|series| series.mark == Mark::Markers);
        let varies_in_x = data.clone().any(|point| point.x != first.x);
        let varies_in_y = data.clone().any(|point| point.y != first.y);
        if !(varies_in_x && varies_in_y || is_scatter && (varies_in_x || varies_in_y)) {
            return None;
        }
        let is_level = |series: &Series| {
            series
                .points
                .iter()
                .all(|point| point.y == series.points[0].y)
        };
        if series.iter().all(|series| {
            series.mark == Mark::Guide || series.mark == Mark::Line && is_level(series)
        }) {
            return None;
        }
        let points = || series.iter().flat_map(|series| &series.points);
        let ends = points()
            .filter_map(|point| point.interval)
            .flat_map(<[f64; 2]>::from);
        let trends = series.iter().flat_map(|series| &series.trend);
        let heights = ends.chain(trends.map(|&(_, y)| y));
        let x = x.fitted(points().map(|point| point.x));
        let y = y.fitted(points().map(|point| point.y).chain(heights));
        vary_dashes(&mut series);
        series.iter_mut().for_each(|series| series.thin(&x, &y));
        Some(Self {
            series,
            ..Self::empty(name, title, x, y)
        })
    }

    pub(crate) fn of_tiles(name: &str, title: &str, x: Axis, rows: Axis, tiles: Vec<Tile>) -> Self {
        let x = x.fitted(tiles.iter().flat_map(|tile| [tile.from, tile.to]));
        let y = rows.fitted(tiles.iter().map(|tile| tile.row as f64));
        Self {
            tiles,
            ..Self::empty(name, title, x, y)
        }
    }

    fn empty(name: &str, title: &str, x: Ruler, y: Ruler) -> Self {
        let name = name.replace(" (", "-").replace([')', ']'], "");
        Self {
            name: file_name(&name.replace([' ', '=', '[', ','], "-")),
            title: title.to_owned(),
            caption: String::new(),
            is_wide: false,
            x,
            y,
            series: Vec::new(),
            tiles: Vec::new(),
        }
    }

    pub(crate) fn with_caption(self, caption: impl Into<String>) -> Self {
        Self {
            caption: caption.into(),
            ..self
        }
    }

    fn legend(&self) -> impl Iterator<Item = &Series> {
        self.series.iter().filter(|series| series.is_in_legend)
    }

    /// How many times the usual size the markers of a series are. Each series of markers alone is larger
    /// than the one before, so that those in the same place all show.
    fn marker_scale(&self, series: &Series) -> f64 {
        let earlier = self
            .series
            .iter()
            .take_while(|other| !std::ptr::eq(*other, series));
        let nested = earlier.filter(|other| other.mark == Mark::Markers && other.is_in_legend);
        match series.mark {
            Mark::Markers => 1.25 + 0.3 * nested.count().min(4) as f64,
            Mark::Dots => 0.55,
            _ => 1.0,
        }
    }

    /// Half the height of a tile. The rows of a schedule stand apart, and those of a heat map touch.
    fn tile_radius(&self) -> f64 {
        if self.x.names.is_empty() { 0.34 } else { 0.5 }
    }

    /// Whether the tile's text fits, in a plot that is `characters` wide.
    fn has_room(&self, tile: &Tile, characters: f64) -> bool {
        let width = self.x.share(tile.to) - self.x.share(tile.from);
        width * characters >= tile.text.chars().count() as f64
    }
}
