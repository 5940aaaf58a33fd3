//! Draws a front and its schedules as SVG.

mod axis;
mod schedule;

use schedlab::{Instance, Objective, Outcome, Point, Problem, check, timetable};
use schedlab_base::escape::excerpt;
use schedlab_base::units::Units;
use schedlab_formats::input::{Ids, Loaded};

use self::axis::ExactAxis;
use self::schedule::{Lanes, MOST_LANES, Schedule};
use crate::figure::canvas::{Canvas, Frame};

const WIDTH: f64 = 900.0;
const MOST_SCHEDULES: usize = 12;
const MOST_POINTS: usize = 2000;
const FRONT_HEIGHT: f64 = 140.0;
const FRONT_COLOUR: &str = "#0072b2";
const RIGHT_MARGIN: f64 = 30.0;

/// The charts of one or more instances, one below the other.
pub struct Chart {
    canvas: Canvas,
    bottom: f64,
}

impl Default for Chart {
    fn default() -> Self {
        Self {
            canvas: Canvas::new(WIDTH),
            bottom: 0.0,
        }
    }
}

/// Draws named orders of one instance one above the other, on one time axis. An invalid order is left out.
pub fn comparison(
    title: &str,
    instance: &Instance,
    objective: Objective,
    orders: &[(&str, &[usize])],
) -> String {
    let schedule = |&(name, order): &(&str, &[usize])| {
        Some(Schedule {
            name: format!("{}:", excerpt(name)),
            values: check(&Problem::new(instance, objective).ok()?, order).ok()?,
            slots: timetable(instance, order).ok()?,
        })
    };
    let schedules: Vec<Schedule> = orders.iter().filter_map(schedule).collect();
    let ids = Ids::default();
    let lanes = Lanes::new(instance, &ids, Units::default(), objective, &[]);
    let mut chart = Chart::default();
    chart.write_title(title);
    chart.write_line(22.0, "", &lanes.key());
    chart.schedules(&lanes, &schedules, 1);
    chart.into_svg()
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
        self.write_title(&title);
        let points = &outcome.points;
        if points.len() > 1 {
            self.front(loaded.units, objective, points);
        }
        let schedules = spread_schedules(&loaded.instance, points);
        if schedules.is_empty() {
            return;
        }
        let lanes = Lanes::new(
            &loaded.instance,
            &loaded.ids,
            loaded.units,
            objective,
            blamed,
        );
        self.write_line(22.0, "", &lanes.key());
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
        // Schedules with a lane for each job are tall, so they stand side by side.
        let is_tall = loaded.instance.jobs().len() <= MOST_LANES;
        let columns = if is_tall { schedules.len().min(2) } else { 1 };
        self.schedules(&lanes, &schedules, columns);
    }

    pub fn into_svg(self) -> String {
        self.canvas.into_svg(self.bottom + 16.0, "Gantt chart")
    }

    fn write_title(&mut self, title: &str) {
        self.write_line(28.0, r#"font-size="16" font-weight="bold""#, title);
    }

    fn write_line(&mut self, height: f64, attributes: &str, text: &str) {
        self.bottom += height;
        self.canvas.text((10.0, self.bottom), attributes, text);
    }

    fn front(&mut self, units: Units, objective: Objective, points: &[Point]) {
        let [across_title, up_title] = objective.value_titles();
        let costs = points.iter().map(|point| point.values.cost);
        let mut up = ExactAxis::spanning(
            up_title,
            costs,
            |cost| units.cost(objective, cost),
            2.0 * FRONT_HEIGHT,
        );
        up.ruler = up.ruler.with_margins();
        let top = self.bottom + 24.0;
        let frame = Frame {
            left: Frame::margin_for(&up.ruler),
            right: WIDTH - RIGHT_MARGIN,
            top,
            bottom: top + FRONT_HEIGHT,
        };
        let completions = points.iter().map(|point| point.values.completion);
        let mut across = ExactAxis::spanning(
            across_title,
            completions,
            |time| units.time(time),
            frame.width(),
        );
        across.ruler = across.ruler.with_margins();
        self.canvas.y_axis(&up.ruler, frame, true);
        self.bottom = self.canvas.x_axis(&across.ruler, frame, true);
        let mut staircase: Vec<(f64, f64)> = Vec::new();
        let numbered = points.iter().zip(1..);
        for (point, number) in numbered.step_by(points.len().div_ceil(MOST_POINTS)) {
            let x = across.across(frame, point.values.completion);
            let y = up.up(frame, point.values.cost);
            staircase.extend(staircase.last().map(|&(_, held)| (x, held)));
            staircase.push((x, y));
            self.canvas.element(&format!(
                r#"<circle cx="{x:.1}" cy="{y:.1}" r="4" fill="{FRONT_COLOUR}"/>"#
            ));
            if points.len() <= MOST_SCHEDULES {
                self.canvas.text(
                    (x + 6.0, y - 6.0),
                    r#"font-weight="bold""#,
                    &format!("{number}"),
                );
            }
        }
        self.canvas
            .line(staircase, &format!(r#"stroke="{FRONT_COLOUR}""#));
    }

    fn schedules(&mut self, lanes: &Lanes<'_>, schedules: &[Schedule], columns: usize) {
        let width = WIDTH / columns as f64;
        let axis = lanes.time_axis(schedules, width - lanes.margin() - RIGHT_MARGIN);
        for row in schedules.chunks(columns) {
            let top = self.bottom + 32.0;
            for (column, schedule) in row.iter().enumerate() {
                let left = width * column as f64;
                let frame = Frame {
                    left: left + lanes.margin(),
                    right: left + width - RIGHT_MARGIN,
                    top,
                    bottom: top + lanes.height(),
                };
                self.bottom = lanes.draw(&mut self.canvas, schedule, &axis, frame);
            }
        }
    }
}

/// The schedules of both ends of the front, and of points evenly between them.
fn spread_schedules(instance: &Instance, points: &[Point]) -> Vec<Schedule> {
    let shown = points.len().min(MOST_SCHEDULES);
    let schedule = |step: usize| {
        let place = step * (points.len() - 1) / (shown - 1).max(1);
        let order = points[place].order.as_ref()?.to_vec();
        Some(Schedule {
            name: format!("{}.", place + 1),
            values: points[place].values,
            slots: timetable(instance, &order).ok()?,
        })
    };
    (0..shown).filter_map(schedule).collect()
}

#[cfg(test)]
mod tests {
    use schedlab::Job;

    use super::*;

    #[test]
    fn compared_schedules_stand_above_each_other_on_one_axis() {
        let instance = Instance::new(vec![Job::new(0, 10, 30), Job::new(5, 1, 6)]).unwrap();
        let orders: [(&str, &[usize]); 2] = [("<mine>", &[0, 1]), ("optimum", &[1, 0])];
        let chart = comparison("worst case", &instance, Objective::Lmax, &orders);
        assert!(chart.contains("&lt;mine&gt;: Cmax 11, Lmax 5, critical job 2"));
        assert!(chart.contains("optimum: Cmax 16, Lmax 0, critical job 2"));
        let last_ticks = chart.lines().filter(|line| line.ends_with(">16</text>"));
        let places: Vec<&str> = last_ticks
            .filter_map(|line| line.split('"').nth(1))
            .collect();
        assert!(places.len() == 2 && places[0] == places[1], "{places:?}");
    }
}
