//! What a figure shows, as a table for other plotting tools.

use super::axis::Ruler;
use super::{Figure, Point};
use crate::table::{Cell, Table};

impl Figure {
    pub(crate) fn to_table(&self) -> Table {
        let row = |label: &str, point: Point| {
            vec![
                ("series", Cell::text(label)),
                ("x", self.x.cell(point.x)),
                ("y", self.y.cell(point.y)),
                ("low", Cell::Number(point.interval.map(|(low, _)| low))),
                ("high", Cell::Number(point.interval.map(|(_, high)| high))),
            ]
        };
        let mut points = Vec::new();
        for series in &self.series {
            let fitted = format!("{}, fitted", series.label);
            points.extend(series.points.iter().map(|&point| row(&series.label, point)));
            points.extend(series.trend.iter().map(|&point| row(&fitted, point.into())));
        }
        let tiles = self.tiles.iter().map(|tile| {
            let row = self.y.cell(tile.row as f64);
            if self.x.names.is_empty() {
                vec![
                    ("schedule", row),
                    ("job", Cell::count(tile.value as u64)),
                    ("start", Cell::Number(Some(tile.from))),
                    ("end", Cell::Number(Some(tile.to))),
                ]
            } else {
                let column = self.x.cell(tile.from.midpoint(tile.to));
                vec![
                    ("x", column),
                    ("y", row),
                    ("value", Cell::Number(Some(tile.value))),
                ]
            }
        });
        Table::new("", &self.title, points.into_iter().chain(tiles))
    }
}

impl Ruler {
    fn cell(&self, value: f64) -> Cell {
        if self.names.is_empty() {
            return Cell::Number(Some(value));
        }
        let name = self.names.get(value as usize).filter(|_| value >= 0.0);
        Cell::text(name.cloned().unwrap_or_default())
    }
}
