use std::io::Write;
use std::path::{Path, PathBuf};

use schedlab_base::error::{Error, Result, note};
use schedlab_base::escape::{file_name, spreadsheet, terminal};
use schedlab_base::units::{Amount, counted};
use schedlab_formats::input::Loaded;
use schedlab_results::tables::record::InstanceRow;
use schedlab_runner::runner::case::{Case, without_start};
use schedlab_runner::study::plan::Plan;

const INDEX: &str = "index.csv";
const INDEX_COLUMNS: [&str; 12] = [
    "instance_id",
    "file",
    "family",
    "n",
    "seed",
    "repetition",
    "settings",
    "source",
    "objective",
    "cost",
    "fingerprint",
    "label",
];

/// Write a study's instances as CSV files with an index, for other tools
#[derive(clap::Args)]
#[command(after_help = "Example:\n  schedlab instances mine.toml --out instances/mine")]
pub(super) struct Instances {
    /// A TOML file, a built-in study, or a results folder
    study: PathBuf,
    /// The folder for the files and index.csv
    #[arg(long, value_name = "DIR")]
    out: PathBuf,
    /// Write into a folder that is not empty, replacing files of the same names
    #[arg(long)]
    overwrite: bool,
}

impl Instances {
    pub(super) fn run(self, out: &mut dyn Write) -> Result<()> {
        let plan = Plan::new(&crate::source::load_or_stored(&self.study, None)?)?;
        self.prepare_folder()?;
        let index_path = self.out.join(INDEX);
        let unwritable = || Error::on_file::<csv::Error>("write", &index_path);
        let mut index = csv::Writer::from_path(&index_path).map_err(unwritable())?;
        index.write_record(INDEX_COLUMNS).map_err(unwritable())?;
        let digits = plan.instance_count().to_string().len();
        let mut written = 0_u64;
        // Keeps the latest file in memory, since the next instance is likely in it too.
        let mut latest = None;
        for (unit, number) in plan.units().zip(1_u64..) {
            let case = &*latest.insert(Case::make(&plan, unit)?);
            let row = case.describe(&plan, unit);
            let loaded = match case.loaded() {
                Ok(loaded) => loaded,
                Err(cause) => {
                    note!("warning: {} is left out: {cause}", terminal(&row.id));
                    continue;
                }
            };
            // The number keeps apart ids that differ only in what a file's name cannot hold.
            let name = format!("{number:0digits$}-{}.csv", file_name(&row.id));
            let path = self.out.join(&name);
            write_jobs(loaded, &path).map_err(Error::on_file("write", &path))?;
            let cells = INDEX_COLUMNS.map(|column| index_cell(column, &row, &name));
            index.write_record(cells).map_err(unwritable())?;
            written += 1;
        }
        index
            .flush()
            .map_err(Error::on_file("write", &index_path))?;
        let written = counted(written, "instance");
        Ok(writeln!(
            out,
            "Wrote {written}, listed in {}.",
            index_path.display()
        )?)
    }

    fn prepare_folder(&self) -> Result<()> {
        let shown = self.out.display();
        let is_used = std::fs::read_dir(&self.out).is_ok_and(|mut files| files.next().is_some());
        if is_used && !self.overwrite {
            return Err(Error::input(format!(
                "{shown} is not empty; choose another folder with --out, or pass --overwrite"
            )));
        }
        std::fs::create_dir_all(&self.out)
            .map_err(|cause| Error::input(format!("cannot create the folder {shown}: {cause}")))
    }
}

fn index_cell(column: &str, row: &InstanceRow, file: &str) -> String {
    let text = match column {
        "instance_id" => Some(row.id.clone()),
        "file" => Some(file.to_owned()),
        "family" => Some(row.family.clone()),
        "n" => Some(row.n.to_string()),
        "seed" => row.seed.map(|seed| seed.to_string()),
        "repetition" => Some(row.repetition.to_string()),
        "settings" => Some(row.settings.clone()),
        "source" => row.file.clone(),
        "objective" => Some(row.objective.name().to_owned()),
        "cost" => Some(row.cost.name().to_owned()),
        "fingerprint" => row.fingerprint.map(|hash| format!("{hash:016x}")),
        "label" => row.label.clone(),
        _ => unreachable!("the index has no column {column}"),
    };
    spreadsheet(&text.unwrap_or_default())
}

/// As `generate` writes them, but with a file's own ids and decimals.
fn write_jobs(loaded: &Loaded, path: &Path) -> csv::Result<()> {
    let instance = without_start(&loaded.instance);
    let jobs = instance.jobs();
    let has_positions = jobs.iter().any(|job| job.positional_deadline.is_some());
    let has_weights = jobs.iter().any(|job| job.weight != 1) || loaded.units.weight_decimals > 0;
    let mut file = csv::Writer::from_path(path)?;
    let mut header = vec!["id", "r", "p", "d"];
    header.extend(has_positions.then_some("k"));
    header.extend(has_weights.then_some("w"));
    file.write_record(header)?;
    for (index, job) in jobs.iter().enumerate() {
        let times = [job.release, job.processing, job.due];
        let last_position = job.positional_deadline.unwrap_or(jobs.len() as u32);
        let weight = Amount {
            scaled: job.weight,
            decimals: loaded.units.weight_decimals,
        };
        let mut cells = vec![spreadsheet(&loaded.ids.get(index))];
        cells.extend(times.map(|time| loaded.units.time(time).to_string()));
        cells.extend(has_positions.then(|| last_position.to_string()));
        cells.extend(has_weights.then(|| weight.to_string()));
        file.write_record(cells)?;
    }
    Ok(file.flush()?)
}
