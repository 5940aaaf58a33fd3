use std::io::{self, Write};

use schedlab::{Instance, Job};
use serde_json::{Value, json};

use schedlab_base::error::{Error, Result};
use schedlab_base::units::counted;
use schedlab_search::claims::{self, Cause, Claim, Kind, Origin};
use schedlab_search::search::Finding;

/// Test each checkable statement of the four papers by searching for a counterexample
#[derive(clap::Args)]
#[command(after_help = "Example:\n  schedlab claims --json")]
pub(super) struct Claims {
    /// Test only the claims whose ids start so, such as 2020 or li-theorem
    prefix: Option<String>,
    /// The instances to try for each claim
    #[arg(long, default_value_t = 50_000, value_parser = clap::value_parser!(u64).range(1..))]
    tries: u64,
    /// Another seed searches other instances
    #[arg(long, default_value_t = 1)]
    seed: u64,
    /// Print one line of JSON for each claim
    #[arg(long)]
    json: bool,
}

impl Claims {
    pub(super) fn run(self, out: &mut dyn Write) -> Result<()> {
        let prefix = self.prefix.unwrap_or_default();
        let chosen: Vec<&Claim> = claims::all()
            .filter(|claim| claim.id.starts_with(&prefix))
            .collect();
        if chosen.is_empty() {
            return Err(Error::Input(schedlab_base::names::unknown(
                "claim",
                &prefix,
                claims::all().map(|claim| claim.id),
            )));
        }
        let mut paper = "";
        let mut tally = Tally::default();
        for claim in chosen {
            let finding = claim.check(self.tries, self.seed);
            tally.add(claim, &finding);
            if self.json {
                writeln!(out, "{}", as_json(claim, &finding))?;
            } else {
                if std::mem::replace(&mut paper, claim.paper) != claim.paper {
                    writeln!(out, "{paper}\n")?;
                }
                write_text(claim, &finding, out)?;
            }
            out.flush()?;
        }
        if !self.json {
            tally.write(out)?;
        }
        Ok(())
    }
}

#[derive(Default)]
struct Count {
    held: usize,
    tested: usize,
}

/// What the closing lines say.
#[derive(Default)]
struct Tally {
    papers: Count,
    ours: Count,
    causes: Vec<&'static Cause>,
    unexplained: Vec<&'static str>,
}

impl Tally {
    fn add(&mut self, claim: &Claim, finding: &Finding) {
        let count = match claim.origin {
            Origin::Paper => &mut self.papers,
            Origin::Ours => &mut self.ours,
        };
        count.tested += 1;
        match claim.cause {
            _ if finding.counterexample.is_none() => count.held += 1,
            Some(cause) if self.causes.contains(&cause) => {}
            Some(cause) => self.causes.push(cause),
            None => self.unexplained.push(claim.id),
        }
    }

    fn write(&self, out: &mut dyn Write) -> io::Result<()> {
        if self.papers.tested > 0 {
            let held = counted(self.papers.held, "statement");
            write!(out, "Of the papers, {held} held.")?;
            match self.papers.tested - self.papers.held {
                0 => writeln!(out)?,
                failed => writeln!(out, " {failed} failed, through these causes:")?,
            }
        }
        for kind in Kind::ALL {
            let of_kind = self.causes.iter().filter(|cause| cause.kind == kind);
            let mut ids: Vec<&str> = of_kind.map(|cause| cause.id).collect();
            ids.sort_by_key(|id| (id.len(), *id));
            if !ids.is_empty() {
                writeln!(
                    out,
                    "  {}: {}",
                    counted(ids.len(), kind.noun()),
                    ids.join(", ")
                )?;
            }
        }
        if !self.unexplained.is_empty() {
            writeln!(
                out,
                "Refuted through no known cause: {}.",
                self.unexplained.join(", ")
            )?;
        }
        if self.ours.tested > 0 {
            let tested = counted(self.ours.tested, "statement");
            writeln!(
                out,
                "Of {tested} of ours or only cited, {} held.",
                self.ours.held
            )?;
        }
        writeln!(out, "A claim that held is not thereby proved.")
    }
}

fn write_text(claim: &Claim, finding: &Finding, out: &mut dyn Write) -> io::Result<()> {
    let whose = if claim.origin == Origin::Ours {
        ", ours"
    } else {
        ""
    };
    writeln!(
        out,
        "  {} [{}]{whose}: {}",
        claim.place, claim.id, claim.statement
    )?;
    let sample = sample_text(claim, finding);
    match &finding.counterexample {
        None => {
            writeln!(out, "    held on {sample}")?;
            if let Some(cause) = claim.cause {
                writeln!(
                    out,
                    "    A counterexample is known ({}); raise --tries to find one.",
                    cause.id
                )?;
            }
        }
        Some((instance, found)) => {
            writeln!(out, "    refuted after {sample},")?;
            writeln!(out, "    by the jobs {}", jobs_text(instance))?;
            writeln!(out, "    {found}")?;
            if let Some(cause) = claim.cause {
                writeln!(
                    out,
                    "    Cause {} ({}): {}.",
                    cause.id,
                    cause.kind.noun(),
                    cause.summary
                )?;
            }
        }
    }
    if let Some(reading) = claim.reading {
        writeln!(out, "    Reading: {reading}")?;
    }
    writeln!(out)
}

/// Such as `500 instances (480 distinct) of 2 to 8 jobs from uniform`.
fn sample_text(claim: &Claim, finding: &Finding) -> String {
    let mut text = counted(finding.tried, "instance");
    if finding.distinct as u64 != finding.tried {
        text += &format!(" ({} distinct)", finding.distinct);
    }
    if let Some(sizes) = &finding.sizes {
        text += " of ";
        if sizes.start() < sizes.end() {
            text += &format!("{} to ", sizes.start());
        }
        text += &counted(*sizes.end(), "job");
    }
    format!("{text} from {}", claim.scope.source())
}

/// The job's numbers by their letters. Weights and positional deadlines are left out where no job has any.
fn numbers(instance: &Instance, job: &Job) -> Vec<(&'static str, i64)> {
    let mut numbers = vec![("r", job.release), ("p", job.processing), ("d", job.due)];
    if instance.jobs().iter().any(|job| job.weight != 1) {
        numbers.push(("w", job.weight));
    }
    if instance.has_positional_deadlines() {
        let last = instance.jobs().len() as i64;
        numbers.push(("k", job.positional_deadline.map_or(last, i64::from)));
    }
    numbers
}

fn jobs_text(instance: &Instance) -> String {
    let text = |job: &Job| {
        let numbers = numbers(instance, job).into_iter();
        let numbers: Vec<String> = numbers.map(|(_, number)| number.to_string()).collect();
        format!("({})", numbers.join(","))
    };
    let letters = numbers(instance, &instance.jobs()[0]).into_iter();
    let letters: Vec<&str> = letters.map(|(letter, _)| letter).collect();
    let jobs: Vec<String> = instance.jobs().iter().map(text).collect();
    format!("({}) = {}", letters.join(","), jobs.join(" "))
}

/// `counterexample` is itself a file that `solve` reads.
fn as_json(claim: &Claim, finding: &Finding) -> Value {
    let jobs = |instance: &Instance| {
        let job = |job: &Job| numbers(instance, job).into_iter().collect::<Value>();
        instance.jobs().iter().map(job).collect::<Value>()
    };
    let counterexample = finding.counterexample.as_ref();
    let cause = counterexample.and(claim.cause);
    json!({
        "id": claim.id,
        "claim": claim.statement,
        "source": format!("{}, {}", claim.paper, claim.place),
        "verdict": if counterexample.is_some() { "refuted" } else { "held" },
        "tried": finding.tried,
        "counterexample": counterexample.map(|(instance, _)| jobs(instance)),
        "found": counterexample.map(|(_, found)| found),
        "reading": claim.reading,
        "origin": claim.origin.name(),
        "kind": cause.map(|cause| cause.kind.name()),
        "cause": cause.map(|cause| cause.id),
        "sample": {
            "source": claim.scope.source(),
            "distinct": finding.distinct,
            "fewest_jobs": finding.sizes.as_ref().map(|sizes| sizes.start()),
            "most_jobs": finding.sizes.as_ref().map(|sizes| sizes.end()),
        },
    })
}
