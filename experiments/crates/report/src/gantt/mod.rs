//! Draws a front and its schedules as SVG.

mod canvas;
mod schedule;

use schedlab::{Objective, Outcome, Point, timetable};

use self::canvas::{Axis, CHARACTER_WIDTH, Canvas, GRID, RIGHT_ALIGNED, WIDTH};
use self::schedule::{Lanes, MOST_LANES, Schedule};
use schedlab_base::escape::excerpt;
use schedlab_formats::input::Loaded;
use schedlab_formats::output::text::value_titles;

const MOST_SCHEDULES: usize = 12;
const MOST_POINTS: usize = 2000;
const FRONT_HEIGHT: f64 = 140.0;
const FRONT_COLOUR: &str = "#0072b2";
const RIGHT_MARGIN: f64 = 30.0;

/// The charts of one or more instances, one below the other.
#[derive(Default)]
pub struct Chart {
    canvas: Canvas,
    bottom: f64,
}

impl Chart {
    pub fn add(&mut self, loaded: &Loaded, objective: Objective, outcome: &Outcome) {
        self.add_explained(loaded, objective, outcome, &[]);
    }

    /// Marks the `blamed` jobs, which must be by rising index.
    pub fn add_explained(
        &mut self,
        loaded: &Loaded,
        objective: Objective,
        outcome: &Outcome,
        blamed: &[usize],
    ) {
        let title = format!(
            "{}: {} by {}",
            excerpt(&loaded.name),
            outcome.status,
            outcome.algorithm
        );
        self.write_line(28.0, r#"font-size="16" font-weight="bold""#, &title);
        let points = &outcome.points;
        if points.len() > 1 {
            self.front(loaded, objective, points);
        }
        let schedules = spread_schedules(loaded, points);
        if schedules.is_empty() {
            return;
        }
        self.write_line(22.0, "", "▷ release, ◆ due date (◇ if off the axis). The critical job, which sets the maximum, is orange.");
        if !blamed.is_empty() {
            self.write_line(
                16.0,
                "",
                "The jobs of the explanation, which force the bound on Lmax, are on yellow.",
            );
        }
        if schedules.len() < points.len() {
            self.write_line(
                16.0,
                "",
                &format!(
                    "{} of the {} schedules are drawn.",
                    schedules.len(),
                    points.len()
                ),
            );
        }
        self.schedules(loaded, &Lanes::new(loaded, objective, blamed), &schedules);
    }

    pub fn into_svg(self) -> String {
        self.canvas.into_svg(self.bottom + 16.0)
    }

    fn write_line(&mut self, height: f64, attributes: &str, text: &str) {
        self.bottom += height;
        self.canvas.text(10.0, self.bottom, attributes, text);
    }

    fn front(&mut self, loaded: &Loaded, objective: Objective, points: &[Point]) {
        let [across_title, up_title] = value_titles(objective);
        self.write_line(22.0, "", up_title);
        let top = self.bottom;
        let bottom = top + FRONT_HEIGHT;
        let label = |cost| loaded.units.cost(objective, cost).to_string();
        let up = Axis::spanning(
            points.iter().map(|point| point.values.cost),
            bottom - 14.0,
            top + 16.0,
        );
        let left = 40.0 + CHARACTER_WIDTH * label(up.least).len().max(label(up.most).len()) as f64;
        let across = Axis::spanning(
            points.iter().map(|point| point.values.completion),
            left,
            WIDTH - RIGHT_MARGIN,
        );
        for tick in up.ticks(18.0) {
            let y = up.at(tick);
            self.canvas.line([across.from, y, across.to, y], GRID);
            self.canvas
                .text(across.from - 10.0, y + 4.0, RIGHT_ALIGNED, &label(tick));
        }
        self.bottom = self
            .canvas
            .time_axis(&across, loaded.units, top, bottom, across_title);
        let mut staircase = format!("M{:.1} {:.1}", across.from, up.to);
        for (place, point) in points
            .iter()
            .enumerate()
            .step_by(points.len().div_ceil(MOST_POINTS))
        {
            let x = across.at(point.values.completion);
            let y = up.at(point.values.cost);
            staircase += &format!("H{x:.1}V{y:.1}");
            self.canvas.element(format_args!(
                r#"<circle cx="{x:.1}" cy="{y:.1}" r="4" fill="{FRONT_COLOUR}"/>"#
            ));
            if points.len() <= MOST_SCHEDULES {
                self.canvas.text(
                    x + 6.0,
                    y - 6.0,
                    r#"font-weight="bold""#,
                    &(place + 1).to_string(),
                );
            }
        }
        self.canvas.element(format_args!(
            r#"<path d="{staircase}" fill="none" stroke="{FRONT_COLOUR}"/>"#
        ));
    }

    /// Schedules with a lane for each job are tall, so they stand side by side.
    fn schedules(&mut self, loaded: &Loaded, lanes: &Lanes<'_>, schedules: &[Schedule]) {
        let columns = if loaded.instance.jobs().len() <= MOST_LANES {
            schedules.len().min(2)
        } else {
            1
        };
        let width = WIDTH / columns as f64;
        let ends = schedules
            .iter()
            .filter_map(|schedule| Some(schedule.slots.last()?.end));
        let times = ends.chain([loaded.instance.start()]);
        for row in schedules.chunks(columns) {
            let above = self.bottom;
            for (column, schedule) in row.iter().enumerate() {
                let left = width * column as f64;
                let axis = Axis::spanning(
                    times.clone(),
                    left + lanes.margin(),
                    left + width - RIGHT_MARGIN,
                );
                self.bottom = lanes.draw(&mut self.canvas, schedule, &axis, above);
            }
        }
    }
}

/// The schedules of both ends of the front, and of points evenly between them.
fn spread_schedules(loaded: &Loaded, points: &[Point]) -> Vec<Schedule> {
    let shown = points.len().min(MOST_SCHEDULES);
    let schedule = |step: usize| {
        let place = step * (points.len() - 1) / (shown - 1).max(1);
        let order = points[place].order.as_ref()?.to_vec();
        Some(Schedule {
            number: place + 1,
            values: points[place].values,
            slots: timetable(&loaded.instance, &order).ok()?,
        })
    };
    (0..shown).filter_map(schedule).collect()
}
