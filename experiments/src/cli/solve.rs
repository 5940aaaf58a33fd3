use std::io::{IsTerminal, Write};
use std::path::{Path, PathBuf};
use std::sync::mpsc::{self, RecvTimeoutError};
use std::sync::{Arc, Mutex};
use std::time::{Duration, Instant};

use indicatif::{ProgressBar, ProgressStyle};
use schedlab::{Algorithm, Objective, Observer, Options, Outcome, Settings, Standing, Status};

use super::arguments::{self, Goal};
use schedlab_base::error::{Error, Result, note};
use schedlab_base::escape::{excerpt, terminal};
use schedlab_base::units::counted;
use schedlab_base::{files, names};
use schedlab_formats::certificate::{self, Unproved};
use schedlab_formats::input::{self, Loaded, ReadOptions};
use schedlab_formats::output::{self, Solved};
use schedlab_report::gantt::Chart;

const MOST_CHARTS: usize = 50;
/// A proof gets this long even where the run itself gets less.
const LEAST_PROOF_TIME: Duration = Duration::from_secs(1);

/// A run shows its progress once it has taken this long, and then again and again.
const PROGRESS_INTERVAL: Duration = Duration::from_millis(500);

/// Solve each instance in a file
#[derive(clap::Args)]
#[command(
    after_help = "Example:\n  schedlab solve jobs.csv --objective lmax --time-limit 10 --json"
)]
pub(super) struct Solve {
    /// A table (CSV, xlsx, JSON, Parquet), RPQ text, a job shop or an OR-Library file; - is standard input
    file: PathBuf,
    #[command(flatten)]
    goal: Goal,
    /// auto is the fastest algorithm that is proved exact on the instance
    #[arg(long, default_value = "auto", value_parser = arguments::algorithm())]
    algorithm: &'static dyn Algorithm,
    /// Stop each instance after this long, with the best schedules and a bound
    #[arg(long, value_name = "SECONDS", value_parser = arguments::seconds, allow_negative_numbers = true)]
    time_limit: Option<Duration>,
    /// Stop after this many steps, which is the same point on every machine
    #[arg(long, value_name = "STEPS")]
    work_limit: Option<u64>,
    /// Stop a heuristic that searches after it has evaluated this many schedules
    #[arg(long, value_name = "COUNT")]
    evaluation_limit: Option<u64>,
    /// Sets a parameter of the algorithm; `schedlab list` names them
    #[arg(long = "set", value_name = "KEY=VALUE", value_parser = arguments::setting)]
    settings: Vec<(String, String)>,
    /// The memory for search states, and again for the orders of a front
    #[arg(long, value_name = "MIB", default_value_t = Options::default().memory_limit >> 20)]
    memory_limit: usize,
    /// The seed of a randomised algorithm
    #[arg(long, value_name = "S", default_value_t = 0)]
    seed: u64,
    /// Print one line of JSON for each instance
    #[arg(long)]
    json: bool,
    /// Print the values without the orders, which for a huge front are most of the output
    #[arg(long, conflicts_with = "gantt")]
    no_orders: bool,
    /// Draw the front and its schedules
    #[arg(long, value_name = "OUT.svg")]
    gantt: Option<PathBuf>,
    /// Write a proof of the answer, or of its lower bound, that `schedlab check` verifies
    #[arg(long, value_name = "OUT")]
    certificate: Option<PathBuf>,
    /// Say why Lmax cannot be lower, and mark the jobs to blame in the --gantt chart
    #[arg(long)]
    explain: bool,
    /// The time for each certificate and each explanation [default: the time limit but at least 1, or else 10]
    #[arg(long, value_name = "SECONDS", value_parser = arguments::seconds, allow_negative_numbers = true)]
    certify_limit: Option<Duration>,
    #[command(flatten)]
    tracing: super::trace::Tracing,
    #[command(flatten)]
    reading: ReadOptions,
}

/// What is gathered over the instances of a file, and written or raised after the last.
#[derive(Default)]
struct Gathered {
    chart: Chart,
    certificates: String,
    failure: Option<String>,
}

impl Solve {
    pub(super) fn run(self, out: &mut dyn Write) -> Result<()> {
        let objective = self.goal.objective_or(Objective::LmaxCmax)?;
        self.refuse_bad_usage(objective)?;
        self.settings()?;
        let instances = input::read(&self.file, &self.reading)?;
        for loaded in &instances {
            loaded.problem(objective, &self.file)?;
        }
        let mut gathered = Gathered::default();
        for (place, loaded) in instances.iter().enumerate() {
            if place > 0 && !self.json {
                writeln!(out)?;
            }
            self.answer(loaded, objective, place < MOST_CHARTS, &mut gathered, out)?;
            out.flush()?;
        }
        if let Some(path) = &self.gantt {
            if instances.len() > MOST_CHARTS {
                note!(
                    "warning: the chart shows the first {MOST_CHARTS} of {} instances",
                    instances.len()
                );
            }
            files::write_atomically(path, gathered.chart.into_svg().as_bytes())?;
        }
        if let Some(path) = self
            .certificate
            .as_ref()
            .filter(|_| !gathered.certificates.is_empty())
        {
            files::write_atomically(path, gathered.certificates.as_bytes())?;
            if gathered.certificates.len() > certificate::MOST_BYTES {
                note!(
                    "warning: {} is too large for check; split it and the instances' file",
                    path.display()
                );
            }
        }
        gathered
            .failure
            .map_or(Ok(()), |reason| Err(Error::Failure(reason)))
    }

    fn refuse_bad_usage(&self, objective: Objective) -> Result<()> {
        let proof_flags = [
            ("--certificate", self.certificate.is_some()),
            ("--explain", self.explain),
            (
                "--certify-limit",
                self.certify_limit.is_some() && objective.summand().is_some(),
            ),
        ];
        if let Some((flag, _)) = proof_flags.iter().find(|(_, is_given)| *is_given)
            && !objective.can_be_certified()
        {
            return Err(Error::input(format!(
                "{flag} is for lmax and lmax-cmax, not for {objective}"
            )));
        }
        if self.gantt.is_some() && self.gantt == self.certificate {
            return Err(Error::input("--gantt and --certificate name the same file"));
        }
        self.refuse_unwritable("--gantt", self.gantt.as_deref())?;
        self.refuse_unwritable("--certificate", self.certificate.as_deref())
    }

    fn refuse_unwritable(&self, flag: &str, path: Option<&Path>) -> Result<()> {
        let Some(path) = path else {
            return Ok(());
        };
        let is_input = path
            .canonicalize()
            .is_ok_and(|path| self.file.canonicalize().is_ok_and(|input| input == path));
        if is_input || path.exists() && !path.is_file() {
            return Err(Error::input(format!(
                "{flag} {} would replace a folder, a device or the input",
                path.display()
            )));
        }
        files::file_beside(path).map_err(|cause| Error::input(format!("{flag}: {cause}")))?;
        Ok(())
    }

    fn answer(
        &self,
        loaded: &Loaded,
        objective: Objective,
        is_drawn: bool,
        gathered: &mut Gathered,
        out: &mut dyn Write,
    ) -> Result<()> {
        let problem = loaded.problem(objective, &self.file)?;

        let mut options = self.options();
        options.settings = self.settings()?;
        let (outcome, seconds) = showing_progress(loaded, objective, options, |options| {
            let started = Instant::now();
            let outcome = self
                .tracing
                .solve(self.algorithm, loaded, &problem, options, out);
            (outcome, started.elapsed().as_secs_f64())
        });
        let mut outcome = outcome?;
        if outcome.status == Status::Failed {
            gathered.failure = gathered.failure.take().or(outcome.reason.clone());
        }
        let is_certified = self.certificate.is_some();
        let certificate = is_certified
            .then(|| certificate::write(loaded, objective, &outcome, &self.proof_options()));
        let certificate = gathered.unless_unproved(certificate, "certificate", loaded);
        let explanation = self
            .explain
            .then(|| certificate::explain(loaded, objective, &outcome, &self.proof_options()));
        let explanation = gathered.unless_unproved(explanation, "explanation", loaded);
        if let Some(certificate) = &certificate {
            gathered.certificates += &certificate.json;
        }
        if self.gantt.is_some() && is_drawn {
            match &explanation {
                Some(explanation) => {
                    gathered
                        .chart
                        .add_explained(loaded, objective, &outcome, &explanation.jobs)
                }
                None => gathered.chart.add(loaded, objective, &outcome),
            }
        }
        if self.no_orders {
            drop_orders(&mut outcome);
        }
        let solved = Solved {
            loaded,
            objective,
            outcome: &outcome,
            seconds,
            seed: self.algorithm.is_randomised().then_some(self.seed),
            certificate: certificate.as_ref(),
            explanation: explanation.as_ref(),
        };
        if self.json {
            return Ok(output::json::write(&solved, out)?);
        }
        Ok(output::text::write(&solved, out)?)
    }

    fn settings(&self) -> Result<Settings> {
        let texts = self.settings.iter().map(|(key, value)| (&**key, &**value));
        names::settings(self.algorithm, texts).map_err(Error::Input)
    }

    fn options(&self) -> Options {
        let mut options = Options::default();
        options.time_limit = self.time_limit;
        options.work_limit = self.work_limit;
        options.evaluation_limit = self.evaluation_limit;
        options.memory_limit = self.memory_limit.saturating_mul(1 << 20);
        options.seed = self.seed;
        options.keep_orders = !self.no_orders || self.certificate.is_some();
        options
    }

    fn proof_options(&self) -> Options {
        let like_the_run = self.time_limit.map(|limit| limit.max(LEAST_PROOF_TIME));
        let mut options = self.options();
        options.time_limit = self
            .certify_limit
            .or(like_the_run)
            .or(Some(certificate::USUAL_TIME_LIMIT));
        options.work_limit = None;
        options.evaluation_limit = None;
        options
    }
}

impl Gathered {
    /// The other instances still get their answers, and the command fails after them.
    fn unless_unproved<T>(
        &mut self,
        attempt: Option<Result<T, Unproved>>,
        wanted: &str,
        loaded: &Loaded,
    ) -> Option<T> {
        let record = |cause: Unproved| {
            let message = format!("no {wanted} for {}: {cause}", excerpt(&loaded.name));
            if let Some(earlier) = self.failure.replace(message) {
                note!("error: {earlier}");
            }
        };
        attempt?.map_err(record).ok()
    }
}

fn drop_orders(outcome: &mut Outcome) {
    for point in &mut outcome.points {
        point.order = None;
    }
}

/// Does the `work`. While it lasts, a terminal shows for how long it has run and what it has found.
fn showing_progress<T>(
    loaded: &Loaded,
    objective: Objective,
    mut options: Options,
    work: impl FnOnce(&Options) -> T,
) -> T {
    if !std::io::stderr().is_terminal() {
        return work(&options);
    }
    let latest = Arc::new(Mutex::new(None));
    let noted = Arc::clone(&latest);
    options.observer = Some(Observer::new(move |standing| {
        if let Ok(mut noted) = noted.lock() {
            *noted = Some(standing);
        }
    }));
    let (running, ended) = mpsc::channel::<()>();
    let show = move || {
        let style = ProgressStyle::with_template("{spinner} {elapsed} {wide_msg}");
        let line = ProgressBar::no_length().with_style(style.expect("the template is valid"));
        while ended.recv_timeout(PROGRESS_INTERVAL) == Err(RecvTimeoutError::Timeout) {
            let standing = latest.lock().map_or(None, |latest| *latest);
            line.tick();
            line.set_message(progress_text(loaded, objective, standing));
        }
        line.finish_and_clear();
    };
    std::thread::scope(|scope| {
        scope.spawn(show);
        let _running = running;
        work(&options)
    })
}

fn progress_text(loaded: &Loaded, objective: Objective, standing: Option<Standing>) -> String {
    let mut text = format!("solving {}", terminal(&loaded.name));
    let Some(standing) = standing else {
        return text;
    };
    let [_, title] = objective.value_titles();
    if let Some(best) = standing.best_cost {
        text += &format!(", best {title} {}", loaded.units.cost(objective, best));
    }
    if let Some(bound) = standing.lower_bound {
        text += &format!(", lower bound {}", loaded.units.cost(objective, bound));
    }
    if objective.is_front() {
        text += &format!(", {}", counted(standing.points, "point"));
    }
    text
}
