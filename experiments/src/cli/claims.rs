use std::io::{self, Write};

use schedlab_base::error::{Error, Result};
use schedlab_base::units::counted;
use schedlab_search::claims::{self, Cause, Claim, Effort, Growth, Kind, Origin};
use schedlab_search::{Finding, JobNumbers, job_numbers, jobs_text};
use serde::Serialize;

/// Unless `--climb` is set, there are so many drawn instances for each one in the climb.
const TRIES_PER_STEP: u64 = 10;

/// Test each checkable statement of the four papers by searching for a counterexample
#[derive(clap::Args)]
#[command(after_help = "Example:\n  schedlab claims --json")]
pub(super) struct Claims {
    /// Test only the claims whose ids start so, such as 2020 or li-theorem
    prefix: Option<String>,
    /// The random instances to try for each claim
    #[arg(long, default_value_t = 50_000, value_parser = clap::value_parser!(u64).range(1..))]
    tries: u64,
    /// The further instances in a climb towards a counterexample [default: a tenth of --tries]
    #[arg(long, value_name = "TRIES")]
    climb: Option<u64>,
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
        let effort = Effort {
            tries: self.tries,
            climb: self.climb.unwrap_or(self.tries / TRIES_PER_STEP),
            seed: self.seed,
        };
        let mut paper = "";
        let mut tally = Tally::default();
        for claim in chosen {
            let (finding, growth) = claim.test(effort)?;
            tally.add(claim, &finding);
            if self.json {
                serde_json::to_writer(&mut *out, &Verdict::new(claim, &finding, growth))
                    .map_err(io::Error::from)?;
                writeln!(out)?;
            } else {
                if std::mem::replace(&mut paper, claim.paper) != claim.paper {
                    writeln!(out, "{paper}\n")?;
                }
                write_text(claim, &finding, growth.as_ref(), out)?;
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

fn write_text(
    claim: &Claim,
    finding: &Finding,
    growth: Option<&Growth>,
    out: &mut dyn Write,
) -> io::Result<()> {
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
    let sample = finding.sample();
    match (growth, &finding.counterexample) {
        (Some(growth), _) => {
            writeln!(out, "    measured on {sample}:")?;
            writeln!(out, "    {}", growth.sentence())?;
        }
        (None, None) => writeln!(out, "    held on {sample}")?,
        (None, Some((instance, found))) => {
            writeln!(out, "    refuted after {sample},")?;
            writeln!(out, "    by the jobs {}", jobs_text(instance))?;
            writeln!(out, "    {found}")?;
        }
    }
    match claim.cause {
        Some(Cause { id, .. }) if finding.counterexample.is_none() => {
            writeln!(
                out,
                "    A counterexample is known ({id}); raise --tries to find one."
            )?;
        }
        Some(Cause { id, kind, summary }) => {
            writeln!(out, "    Cause {id} ({}): {summary}.", kind.noun())?
        }
        None => {}
    }
    if let Some(reading) = claim.reading {
        writeln!(out, "    Reading: {reading}")?;
    }
    writeln!(out)
}

/// One line of `--json`.
#[derive(Serialize)]
struct Verdict<'a> {
    id: &'a str,
    claim: &'a str,
    source: String,
    verdict: &'a str,
    tried: u64,
    /// It is itself a file that `solve` reads.
    counterexample: Option<Vec<JobNumbers>>,
    found: Option<&'a str>,
    reading: Option<&'a str>,
    origin: &'a str,
    kind: Option<&'a str>,
    cause: Option<&'a str>,
    sample: Sample<'a>,
    climbed: u64,
    growth: Option<Growth>,
}

#[derive(Serialize)]
struct Sample<'a> {
    source: &'a str,
    distinct: usize,
    fewest_jobs: Option<usize>,
    most_jobs: Option<usize>,
}

impl<'a> Verdict<'a> {
    fn new(claim: &'a Claim, finding: &'a Finding, growth: Option<Growth>) -> Self {
        let counterexample = finding.counterexample.as_ref();
        let cause = counterexample.and(claim.cause);
        Self {
            id: claim.id,
            claim: claim.statement,
            source: format!("{}, {}", claim.paper, claim.place),
            verdict: if counterexample.is_some() {
                "refuted"
            } else {
                "held"
            },
            tried: finding.drawn(),
            counterexample: counterexample.map(|(instance, _)| job_numbers(instance)),
            found: counterexample.map(|(_, found)| found.as_str()),
            reading: claim.reading,
            origin: claim.origin.name(),
            kind: cause.map(|cause| cause.kind.name()),
            cause: cause.map(|cause| cause.id),
            sample: Sample {
                source: &finding.source,
                distinct: finding.distinct(),
                fewest_jobs: finding.sizes.as_ref().map(|sizes| *sizes.start()),
                most_jobs: finding.sizes.as_ref().map(|sizes| *sizes.end()),
            },
            climbed: finding.climbed,
            growth,
        }
    }
}
