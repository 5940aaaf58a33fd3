use std::io::{self, Write};
use std::path::PathBuf;

use schedlab::areas::{self, Area, beta_interval};
use schedlab::{Budget, Values, printed};
use serde_json::{Value, json};

use schedlab_base::error::Result;

use schedlab_base::units::counted;
use schedlab_formats::input::{self, Loaded, ReadOptions};
use schedlab_formats::output::text;
use schedlab_search::classification::{self, omega_size, time_as_json, violation};

/// Name the areas that an instance lies in, and the jobs that keep it out of the others
#[derive(clap::Args)]
#[command(after_help = "Example:\n  schedlab generate uniform --n 20 | schedlab classify -")]
pub(super) struct Classify {
    /// Any file that solve reads; - is standard input
    file: PathBuf,
    /// Print one line of JSON for each instance
    #[arg(long)]
    json: bool,
    /// Also run two procedures as the papers print them: Algorithm 4 of 2016, the membership test, and
    /// Algorithm M, for equal processing times
    #[arg(long)]
    printed: bool,
    #[command(flatten)]
    reading: ReadOptions,
}

impl Classify {
    pub(super) fn run(self, out: &mut dyn Write) -> Result<()> {
        for loaded in input::read(&self.file, &self.reading)? {
            if self.json {
                let mut object = classification::json(&loaded);
                if self.printed {
                    object["printed"] = printed_as_json(&loaded);
                }
                writeln!(out, "{object}")?;
            } else {
                write_text(&loaded, out)?;
                if self.printed {
                    write_printed(&loaded, out)?;
                }
            }
        }
        Ok(())
    }
}

fn write_text(loaded: &Loaded, out: &mut dyn Write) -> io::Result<()> {
    writeln!(out, "{}", text::reading(loaded))?;
    let row = |&area: &Area| {
        let verdict = violation(loaded, area).map_or("yes".to_owned(), |pairs| {
            format!(
                "no: jobs {}",
                pairs
                    .iter()
                    .map(|pair| pair.join(" and "))
                    .collect::<Vec<_>>()
                    .join(", with ")
            )
        });
        vec![area.name().to_owned(), verdict, area.condition().to_owned()]
    };
    writeln!(out, "{}", text::table(Area::ALL.iter().map(row), |_| false))?;
    let distance = loaded.units.time(areas::distance(&loaded.instance));
    writeln!(out, "  The distance to short-inversions is {distance}.")?;
    if let Some(beta) = beta_interval(&loaded.instance) {
        let end = beta
            .most
            .map_or("infinity)".to_owned(), |most| format!("{most}]"));
        writeln!(
            out,
            "  With alpha = 1, beta may lie in [{}, {end}.",
            beta.least
        )?;
    }
    omega_size(loaded).map_or(Ok(()), |size| {
        writeln!(out, "  Omega holds {}.", counted(size, "order"))
    })
}

/// `None` unless the processing times are equal.
fn algorithm_m(loaded: &Loaded) -> Option<Vec<Values>> {
    printed::algorithm_m(&loaded.instance, &mut Budget::default()).ok()
}

fn printed_as_json(loaded: &Loaded) -> Value {
    let test = printed::membership_test(&loaded.instance);
    let point = |values: &Values| json!({"cmax": time_as_json(loaded, values.completion), "lmax": time_as_json(loaded, values.cost)});
    json!({
        "algorithm_4": {
            "accepts": test.is_some(),
            "alpha": test.map(|(alpha, _)| alpha.to_string()),
            "beta": test.map(|(_, beta)| beta.to_string()),
        },
        "algorithm_m": algorithm_m(loaded).map(|schedules| schedules.iter().map(point).collect::<Value>()),
    })
}

fn write_printed(loaded: &Loaded, out: &mut dyn Write) -> io::Result<()> {
    let test = printed::membership_test(&loaded.instance);
    let verdict = test.map_or("rejects it".to_owned(), |(alpha, beta)| {
        format!("accepts it with alpha = {alpha}, beta = {beta}")
    });
    let is_right = test.is_some() == Area::Lazarev2016.contains(&loaded.instance);
    let remark = if is_right { "" } else { ", which is wrong" };
    writeln!(out, "  Algorithm 4 as printed {verdict}{remark}.")?;
    let Some(schedules) = algorithm_m(loaded) else {
        return writeln!(out, "  Algorithm M needs equal processing times.");
    };
    let point = |values: &Values| {
        format!(
            "({}, {})",
            loaded.units.time(values.completion),
            loaded.units.time(values.cost)
        )
    };
    let points: Vec<String> = schedules.iter().map(point).collect();
    writeln!(
        out,
        "  Algorithm M as printed gives {} as (Cmax, Lmax).",
        points.join(" ")
    )
}
