//! The OR-Library's weighted tardiness files: bare numbers, with n lengths, n weights and n due dates for
//! each instance. Nothing in the file tells n, so it takes `--jobs`.

use super::layout::{Claim, Evidence, Layout};
use super::parts;
use crate::input::{Cells, Columns, Draft, Fault, Field, LayoutName, Loaded, Reading, Result, Row};

pub(crate) const LAYOUT: Layout = Layout {
    name: LayoutName::OrLibrary,
    description: "the OR-Library's lists of p, w and d",
    claim: |_, reading| reading.options.jobs.map(|_| Claim::by(Evidence::Possible)),
    read,
};

fn read(cells: &mut Cells<'_>, reading: &mut Reading<'_>) -> Result<Vec<Loaded>> {
    let advice = "--layout or-library needs --jobs N, the number of jobs in each instance";
    let job_count = reading.options.jobs.ok_or(Fault::whole(advice))? as usize;
    let usual = Columns::new([Field::Processing, Field::Weight, Field::Due]);
    let columns = reading.listed.unwrap_or(&usual);
    let mut rows = parts::bare_rows(cells);
    let mut instances = Vec::new();
    let mut jobs: Vec<Row> = Vec::new();
    let mut count = 0;
    let mut are_lists_aligned = true;
    while let Some(row) = rows.next()? {
        for place in 0..row.width() {
            are_lists_aligned &= place == 0 || count % job_count != 0;
            jobs.extend((jobs.len() < job_count).then(|| Row::empty(row.line)));
            jobs[count % job_count].push_from(&row, place);
            count += 1;
            if count % (job_count * columns.len()) == 0 {
                let mut draft = Draft::new(columns);
                jobs.drain(..)
                    .try_for_each(|job| draft.push(&job, reading))?;
                let name = format!("{}-{}", reading.about.name, instances.len() + 1);
                instances.push(draft.finish(&name, reading)?);
            }
        }
    }
    if !jobs.is_empty() {
        let cause =
            format!("its {count} numbers are no whole instances of {job_count} jobs; check --jobs");
        return Err(Fault::whole(cause));
    }
    // A wrong number of jobs often divides the file too, but then takes lengths or due dates for weights.
    let has_odd_weights = |loaded: &Loaded| {
        let jobs = || loaded.instance.jobs().iter();
        jobs().map(|job| job.weight).max() > jobs().map(|job| job.processing.max(10)).max()
    };
    if instances.iter().any(has_odd_weights) {
        let doubt = format!("with --jobs {job_count}, some weights exceed all lengths");
        if !are_lists_aligned {
            return Err(Fault::whole(doubt + ", and lists begin inside a line"));
        }
        reading.note(format!("{doubt}; check that number"));
    }
    Ok(instances)
}
