//! Draws one schedule.
//!
//! A small instance gets a lane for each job, with its release and due date. The lanes are in the order of
//! the releases, so that the schedules of a front are easy to compare. A large instance gets one lane for all
//! jobs, one for the jobs that set the cost, and one for the jobs that an explanation blames.

use schedlab::{Criterion, Instance, Measure, Objective, Slot, Values};
use schedlab_base::escape::{excerpt, xml};
use schedlab_base::units::{Units, counted};
use schedlab_formats::input::Ids;

use super::axis::ExactAxis;
use crate::figure::canvas::{CHARACTER, Canvas, Frame, RIGHT_ALIGNED};

pub(super) const MOST_LANES: usize = 60;
const LANE: f64 = 15.0;
const LABEL_CHARACTERS: usize = 11;
const JOB_COLOUR: &str = "#56b4e9";
const MARKED_COLOUR: &str = "#d55e00";
const BLAMED_BACKGROUND: &str = "#fbf3b9";

/// An order, timed.
pub(super) struct Schedule {
    /// What its title begins with.
    pub name: String,
    pub values: Values,
    pub slots: Vec<Slot>,
}

/// Which jobs stand out.
#[derive(Clone, Copy, PartialEq)]
enum Marking {
    /// The last job that sets the maximum.
    Critical,
    Tardy,
    /// Every job adds to a sum of completion times.
    Nothing,
}

impl Marking {
    fn of(criterion: Criterion) -> Self {
        match criterion.measure {
            Measure::Makespan | Measure::Max(_) => Self::Critical,
            Measure::Sum(_) if criterion.uses_due_dates() => Self::Tardy,
            Measure::Sum(_) => Self::Nothing,
        }
    }
}

/// What the schedules of one instance have in common.
pub(super) struct Lanes<'a> {
    instance: &'a Instance,
    ids: &'a Ids,
    units: Units,
    objective: Objective,
    marking: Marking,
    /// By rising index.
    blamed: &'a [usize],
    /// The job of each lane, if each has its own.
    jobs: Option<Vec<usize>>,
}

/// Where one lane is drawn.
#[derive(Clone, Copy)]
struct Lane<'a> {
    axis: &'a ExactAxis,
    frame: Frame,
    y: f64,
}

impl<'a> Lanes<'a> {
    pub(super) fn new(
        instance: &'a Instance,
        ids: &'a Ids,
        units: Units,
        objective: Objective,
        blamed: &'a [usize],
    ) -> Self {
        let all = instance.jobs();
        let jobs = (all.len() <= MOST_LANES).then(|| {
            let mut jobs: Vec<usize> = (0..all.len()).collect();
            jobs.sort_by_key(|&job| (all[job].release, all[job].due));
            jobs
        });
        Self {
            instance,
            ids,
            units,
            objective,
            marking: Marking::of(objective.cost_criterion()),
            blamed,
            jobs,
        }
    }

    /// Explains the symbols and the colours.
    pub(super) fn key(&self) -> String {
        let due_dates = match self.objective.uses_due_dates() {
            true => ", ◆ due date (◇ if off the axis)",
            false => "",
        };
        let colour = match self.marking {
            Marking::Critical => " The critical job, which sets the maximum, is orange.",
            Marking::Tardy => " Tardy jobs are orange.",
            Marking::Nothing => "",
        };
        format!("▷ release{due_dates}.{colour}")
    }

    /// The room that the labels need on the left of the time axis.
    pub(super) fn margin(&self) -> f64 {
        let jobs = self.jobs.iter().flatten();
        let longest = jobs.map(|&job| self.label(job).chars().count()).max();
        34.0 + CHARACTER * longest.unwrap_or(LABEL_CHARACTERS) as f64
    }

    pub(super) fn height(&self) -> f64 {
        let shared = 1
            + usize::from(self.marking != Marking::Nothing)
            + usize::from(!self.blamed.is_empty());
        LANE * self.jobs.as_ref().map_or(shared, Vec::len) as f64 + 4.0
    }

    /// It spans all the schedules.
    pub(super) fn time_axis(&self, schedules: &[Schedule], length: f64) -> ExactAxis {
        let ends = schedules
            .iter()
            .filter_map(|schedule| Some(schedule.slots.last()?.end));
        let times = ends.chain([self.instance.start()]);
        ExactAxis::spanning("time", times, |time| self.units.time(time), length)
    }

    /// Returns how far down the drawing goes.
    pub(super) fn draw(
        &self,
        canvas: &mut Canvas,
        schedule: &Schedule,
        axis: &ExactAxis,
        frame: Frame,
    ) -> f64 {
        let marked = self.marked(schedule);
        let corner = (frame.left - self.margin() + 10.0, frame.top - 8.0);
        canvas.text(
            corner,
            r#"font-weight="bold""#,
            &self.title(schedule, &marked),
        );
        let bottom = canvas.x_axis(&axis.ruler, frame, true);
        let lane = |place: usize| Lane {
            axis,
            frame,
            y: frame.top + LANE * (place as f64 + 0.5),
        };
        if let Some(lane_jobs) = &self.jobs {
            for slot in &schedule.slots {
                let place = lane_jobs.iter().take_while(|&&job| job != slot.job).count();
                self.own_lane(canvas, lane(place), slot, marked.contains(&slot));
            }
            return bottom;
        }
        self.shared_lane(canvas, lane(0), "all jobs", JOB_COLOUR, &schedule.slots);
        match (self.marking, &marked[..]) {
            (Marking::Critical, [critical]) => self.own_lane(canvas, lane(1), critical, true),
            (Marking::Tardy, _) => {
                self.shared_lane(canvas, lane(1), "tardy jobs", MARKED_COLOUR, marked)
            }
            _ => {}
        }
        if !self.blamed.is_empty() {
            let blamed = schedule
                .slots
                .iter()
                .filter(|slot| self.is_blamed(slot.job));
            lane(2).highlight(canvas);
            self.shared_lane(canvas, lane(2), "explanation", JOB_COLOUR, blamed);
        }
        bottom
    }

    fn marked<'s>(&self, schedule: &'s Schedule) -> Vec<&'s Slot> {
        let mut slots = schedule.slots.iter();
        let is_critical = |slot: &&Slot| self.cost_of(slot) == schedule.values.cost;
        let is_tardy = |slot: &&Slot| slot.end > self.instance.jobs()[slot.job].due;
        match self.marking {
            Marking::Critical => slots.rfind(is_critical).into_iter().collect(),
            Marking::Tardy => slots.filter(is_tardy).collect(),
            Marking::Nothing => Vec::new(),
        }
    }

    fn cost_of(&self, slot: &Slot) -> i64 {
        let job = &self.instance.jobs()[slot.job];
        self.objective.cost_criterion().job_cost(job, slot.end)
    }

    fn title(&self, schedule: &Schedule, marked: &[&Slot]) -> String {
        let [first_title, second_title] = self.objective.value_titles();
        let [first, second] = self.units.values(self.objective, schedule.values);
        let remark = match (self.marking, marked) {
            (Marking::Critical, [critical]) => {
                format!(", critical job {}", excerpt(&self.ids.get(critical.job)))
            }
            (Marking::Tardy, _) => format!(", {}", counted(marked.len(), "tardy job")),
            _ => String::new(),
        };
        format!(
            "{} {first_title} {first}, {second_title} {second}{remark}",
            schedule.name
        )
    }

    fn is_blamed(&self, job: usize) -> bool {
        self.blamed.binary_search(&job).is_ok()
    }

    fn label(&self, job: usize) -> String {
        self.ids.get(job).chars().take(LABEL_CHARACTERS).collect()
    }

    fn own_lane(&self, canvas: &mut Canvas, lane: Lane<'_>, slot: &Slot, is_marked: bool) {
        let job = &self.instance.jobs()[slot.job];
        let due = Some(job.due).filter(|_| self.objective.uses_due_dates());
        if self.is_blamed(slot.job) {
            lane.highlight(canvas);
        }
        lane.label(canvas, &self.label(slot.job));
        let window = [job.release, due.unwrap_or(slot.start)];
        canvas.line(
            window.map(|time| (lane.at(time), lane.y)),
            r##"stroke="#999""##,
        );
        let colour = if is_marked { MARKED_COLOUR } else { JOB_COLOUR };
        self.bar(canvas, lane, slot, colour);
        lane.release(canvas, job.release);
        if let Some(due) = due {
            lane.due_date(canvas, due);
        }
    }

    fn shared_lane<'s>(
        &self,
        canvas: &mut Canvas,
        lane: Lane<'_>,
        label: &str,
        colour: &str,
        slots: impl IntoIterator<Item = &'s Slot>,
    ) {
        lane.label(canvas, label);
        let mut drawn_to = f64::MIN;
        for slot in slots {
            // Jobs within a pixel of the last one drawn would only swell the file.
            if lane.at(slot.end) >= drawn_to + 1.0 {
                drawn_to = lane.at(slot.end);
                self.bar(canvas, lane, slot, colour);
            }
        }
    }

    fn bar(&self, canvas: &mut Canvas, lane: Lane<'_>, slot: &Slot, colour: &str) {
        let job = &self.instance.jobs()[slot.job];
        let x = lane.at(slot.start);
        let width = (lane.at(slot.end) - x - 0.5).max(1.5);
        let height = LANE - 4.0;
        let [start, end, release, due] =
            [slot.start, slot.end, job.release, job.due].map(|time| self.units.time(time));
        let id = xml(&self.ids.get(slot.job));
        let due = match self.objective.uses_due_dates() {
            true => format!(", due {due}"),
            false => String::new(),
        };
        let cost = self.units.cost(self.objective, self.cost_of(slot));
        let title = format!(
            "<title>{id}: runs {start} to {end}, release {release}{due}, cost {cost}</title>"
        );
        canvas.element(&format!(
            r#"<rect x="{x:.1}" y="{}" width="{width:.1}" height="{height}" fill="{colour}">{title}</rect>"#,
            lane.y - height / 2.0
        ));
    }
}

impl Lane<'_> {
    fn at(self, time: i64) -> f64 {
        self.axis.across(self.frame, time)
    }

    fn label(self, canvas: &mut Canvas, text: &str) {
        canvas.text((self.frame.left - 20.0, self.y + 4.0), RIGHT_ALIGNED, text);
    }

    fn highlight(self, canvas: &mut Canvas) {
        let width = LANE - 1.0;
        canvas.line(
            [(self.frame.left, self.y), (self.frame.right, self.y)],
            &format!(r#"class="blamed" stroke="{BLAMED_BACKGROUND}" stroke-width="{width}""#),
        );
    }

    fn release(self, canvas: &mut Canvas, time: i64) {
        canvas.element(&format!(
            r#"<path d="M{:.1} {} l-6 -3.5 v7 z" fill="white" stroke="black"/>"#,
            self.at(time),
            self.y
        ));
    }

    /// One beyond the axis is drawn hollow at its edge.
    fn due_date(self, canvas: &mut Canvas, time: i64) {
        let outside = 12.0 * (f64::from(time > self.axis.most) - f64::from(time < self.axis.least));
        let fill = if outside == 0.0 { "black" } else { "white" };
        canvas.element(&format!(
            r#"<path d="M{:.1} {} l3 3 l-3 3 l-3 -3 z" fill="{fill}" stroke="black"/>"#,
            self.at(time) + outside,
            self.y - 3.0
        ));
    }
}
