//! Draws one schedule.
//!
//! A small instance gets a lane for each job, with its release and due date. The lanes are in the order of
//! the releases, so that the schedules of a front are easy to compare. A large instance gets one lane for all
//! jobs, one for the critical job, and one for the jobs that an explanation blames.

use schedlab::{Objective, Slot, Time, Values};

use super::canvas::{Axis, CHARACTER_WIDTH, Canvas, RIGHT_ALIGNED};
use schedlab_base::escape::{excerpt, xml};
use schedlab_formats::input::Loaded;
use schedlab_formats::output::text::value_titles;

pub(super) const MOST_LANES: usize = 60;
const LANE: f64 = 15.0;
const LABEL_CHARACTERS: usize = 11;
const JOB_COLOUR: &str = "#56b4e9";
const CRITICAL_COLOUR: &str = "#d55e00";
const BLAMED_BACKGROUND: &str = "#fbf3b9";

/// A point of the front, timed.
pub(super) struct Schedule {
    /// The point's place on the front, from 1.
    pub number: usize,
    pub values: Values,
    pub slots: Vec<Slot>,
}

/// What the schedules of one instance have in common.
pub(super) struct Lanes<'a> {
    loaded: &'a Loaded,
    objective: Objective,
    /// By rising index.
    blamed: &'a [usize],
    /// The job of each lane, if each has its own.
    jobs: Option<Vec<usize>>,
}

impl<'a> Lanes<'a> {
    pub(super) fn new(loaded: &'a Loaded, objective: Objective, blamed: &'a [usize]) -> Self {
        let all = loaded.instance.jobs();
        let jobs = (all.len() <= MOST_LANES).then(|| {
            let mut jobs: Vec<usize> = (0..all.len()).collect();
            jobs.sort_by_key(|&job| (all[job].release, all[job].due));
            jobs
        });
        Self {
            loaded,
            objective,
            blamed,
            jobs,
        }
    }

    /// The room that the labels need on the left of the time axis.
    pub(super) fn margin(&self) -> f64 {
        let longest = self.jobs.as_ref().and_then(|jobs| {
            jobs.iter()
                .map(|&job| self.label(job).chars().count())
                .max()
        });
        34.0 + CHARACTER_WIDTH * longest.unwrap_or(LABEL_CHARACTERS) as f64
    }

    /// Returns how far down the drawing goes.
    pub(super) fn draw(
        &self,
        canvas: &mut Canvas,
        schedule: &Schedule,
        axis: &Axis,
        above: f64,
    ) -> f64 {
        let jobs = self.loaded.instance.jobs();
        let is_critical = |slot: &&Slot| {
            self.objective.cost().of(&jobs[slot.job], slot.end) == schedule.values.cost
        };
        let Some(critical) = schedule.slots.iter().rfind(is_critical) else {
            return above;
        };
        let [first_title, second_title] = value_titles(self.objective);
        let [first, second] = self.loaded.units.values(self.objective, schedule.values);
        let title = format!(
            "{}. {first_title} {first}, {second_title} {second}, critical job {}",
            schedule.number,
            excerpt(&self.loaded.ids.get(critical.job))
        );
        canvas.text(
            axis.from - self.margin() + 10.0,
            above + 24.0,
            r#"font-weight="bold""#,
            &title,
        );

        let top = above + 32.0;
        let middle_of = |lane: usize| top + LANE * (lane as f64 + 0.5);
        let lane_count = self
            .jobs
            .as_ref()
            .map_or(2 + usize::from(!self.blamed.is_empty()), Vec::len);
        let bottom = canvas.time_axis(
            axis,
            self.loaded.units,
            top,
            middle_of(lane_count) - 4.0,
            "time",
        );
        if let Some(lane_jobs) = &self.jobs {
            for slot in &schedule.slots {
                let lane = lane_jobs.iter().take_while(|&&job| job != slot.job).count();
                self.own_lane(canvas, axis, slot, slot == critical, middle_of(lane));
            }
        } else {
            self.shared_lane(
                canvas,
                axis,
                "all jobs",
                schedule.slots.iter(),
                middle_of(0),
            );
            self.own_lane(canvas, axis, critical, true, middle_of(1));
            if !self.blamed.is_empty() {
                let blamed = schedule
                    .slots
                    .iter()
                    .filter(|slot| self.is_blamed(slot.job));
                highlight(canvas, axis, middle_of(2));
                self.shared_lane(canvas, axis, "explanation", blamed, middle_of(2));
            }
        }
        bottom
    }

    fn is_blamed(&self, job: usize) -> bool {
        self.blamed.binary_search(&job).is_ok()
    }

    fn label(&self, job: usize) -> String {
        self.loaded
            .ids
            .get(job)
            .chars()
            .take(LABEL_CHARACTERS)
            .collect()
    }

    fn own_lane(&self, canvas: &mut Canvas, axis: &Axis, slot: &Slot, is_critical: bool, y: f64) {
        let job = &self.loaded.instance.jobs()[slot.job];
        if self.is_blamed(slot.job) {
            highlight(canvas, axis, y);
        }
        canvas.text(
            axis.from - 20.0,
            y + 4.0,
            RIGHT_ALIGNED,
            &self.label(slot.job),
        );
        canvas.line(
            [axis.at(job.release), y, axis.at(job.due), y],
            r##"stroke="#999""##,
        );
        let colour = if is_critical {
            CRITICAL_COLOUR
        } else {
            JOB_COLOUR
        };
        self.bar(canvas, axis, slot, colour, y);
        marks(canvas, axis, job.release, job.due, y);
    }

    fn shared_lane<'s>(
        &self,
        canvas: &mut Canvas,
        axis: &Axis,
        label: &str,
        slots: impl Iterator<Item = &'s Slot>,
        y: f64,
    ) {
        canvas.text(axis.from - 20.0, y + 4.0, RIGHT_ALIGNED, label);
        let mut drawn_to = f64::MIN;
        for slot in slots {
            // Jobs within a pixel of the last one drawn would only swell the file.
            if axis.at(slot.end) >= drawn_to + 1.0 {
                drawn_to = axis.at(slot.end);
                self.bar(canvas, axis, slot, JOB_COLOUR, y);
            }
        }
    }

    fn bar(&self, canvas: &mut Canvas, axis: &Axis, slot: &Slot, colour: &str, y: f64) {
        let job = &self.loaded.instance.jobs()[slot.job];
        let x = axis.at(slot.start);
        let width = (axis.at(slot.end) - x - 0.5).max(1.5);
        let height = LANE - 4.0;
        let [start, end, release, due] =
            [slot.start, slot.end, job.release, job.due].map(|time| self.loaded.units.time(time));
        let id = xml(&self.loaded.ids.get(slot.job));
        let title =
            format!("<title>{id}: runs {start} to {end}, release {release}, due {due}</title>");
        canvas.element(format_args!(
            r#"<rect x="{x:.1}" y="{}" width="{width:.1}" height="{height}" fill="{colour}">{title}</rect>"#,
            y - height / 2.0
        ));
    }
}

fn highlight(canvas: &mut Canvas, axis: &Axis, y: f64) {
    canvas.line(
        [axis.from, y, axis.to, y],
        &format!(
            r#"class="blamed" stroke="{BLAMED_BACKGROUND}" stroke-width="{}""#,
            LANE - 1.0
        ),
    );
}

/// A due date beyond the axis is drawn hollow at its edge.
fn marks(canvas: &mut Canvas, axis: &Axis, release: Time, due: Time, y: f64) {
    let outside = 12.0 * (f64::from(due > axis.most) - f64::from(due < axis.least));
    let fill = if outside == 0.0 { "black" } else { "white" };
    canvas.element(format_args!(
        r#"<path d="M{:.1} {y} l-6 -3.5 v7 z" fill="white" stroke="black"/>"#,
        axis.at(release)
    ));
    canvas.element(format_args!(
        r#"<path d="M{:.1} {} l3 3 l-3 3 l-3 -3 z" fill="{fill}" stroke="black"/>"#,
        axis.at(due) + outside,
        y - 3.0
    ));
}
