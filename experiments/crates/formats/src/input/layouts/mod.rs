//! The ways in which jobs are laid out in a grid, and the choice among them.
//!
//! Every layout first says from the grid's head whether the grid looks like its own: its [`Claim`].
//! Each claimant then reads the whole grid, and either explains it or names a fault. If those that
//! explain it give different instances, the file is refused.
//!
//! To add a layout, write a file like `taillard.rs` and add it to [`REGISTRY`] and to `LayoutName`.
//! Layouts do not know of each other; what they share is in `parts`.

mod columns;
mod job_shop;
mod layout;
mod or_library;
mod orientation;
mod parts;
mod rows;
mod rpq;
mod taillard;

use self::layout::{Claim, Evidence, Layout};
pub(crate) use self::orientation::is_alphabet;
use super::{Columns, Fault, Field, Grid, Loaded, ReadOptions, Reading, Result, Row};

const REGISTRY: [Layout; 6] = [
    rows::LAYOUT,
    columns::LAYOUT,
    job_shop::LAYOUT,
    taillard::LAYOUT,
    rpq::LAYOUT,
    or_library::LAYOUT,
];

struct Claimant {
    layout: &'static Layout,
    claim: Claim,
}

/// The instances in the grid. Only one sheet or table among several may have none.
pub(crate) fn read(
    grid: &mut Grid<'_>,
    options: &ReadOptions,
    listed: Option<&Columns>,
) -> Result<Vec<Loaded>> {
    let reading = || Reading::new(options, listed, &grid.about);
    let mut claimants = claimants(&grid.cells.head, &reading());
    let set_aside = set_aside_job_names(&mut claimants);
    // Names outweigh shapes. A table with a spoilt cell must not pass for something else either.
    let has = |evidence| claimants.iter().any(|one| one.claim.evidence == evidence);
    let binding = if has(Evidence::AllNames) {
        Some(Evidence::AllNames)
    } else {
        Some(Evidence::SomeNames).filter(|&some| listed.is_some() && has(some))
    };
    claimants.retain(|one| binding.is_none_or(|evidence| one.claim.evidence == evidence));

    let mut explained = Vec::new();
    let mut faults = Vec::new();
    for Claimant { layout, .. } in &claimants {
        let mut reading = reading();
        if let Some(other) = set_aside {
            reading.note(format!(
                "it is read as {}, although the jobs' names resemble a header; --layout {} overrides it",
                layout.description, other.name
            ));
        }
        match (layout.read)(&mut grid.cells, &mut reading) {
            Ok(mut instances) => {
                let notes = reading.into_notes();
                for loaded in &mut instances {
                    loaded.notes.extend_from_slice(&notes);
                }
                explained.push((*layout, instances));
            }
            Err(fault) => faults.push(fault),
        }
    }
    match (faults.into_iter().next(), explained.first()) {
        (Some(fault), None) => Err(fault),
        (Some(mut fault), Some((layout, _))) if binding.is_some() => {
            fault.cause += &format!(
                "; or, if the file is meant as {}, pass --layout {}",
                layout.description, layout.name
            );
            Err(fault)
        }
        _ => agreed(explained),
    }
}

/// The layouts that claim the grid, the strongest first.
fn claimants(head: &[Row], reading: &Reading<'_>) -> Vec<Claimant> {
    let chosen = reading.options.layout;
    let claimant = |layout: &'static Layout| {
        let claim = match chosen {
            Some(name) if name != layout.name => None,
            Some(_) if reading.about.part.is_none() => Some(Claim::by(Evidence::Possible)),
            _ => (layout.claim)(head, reading),
        }?;
        // Among several sheets, bare numbers are more often a calculation than jobs.
        (reading.about.part.is_none() || claim.is_by_names()).then_some(Claimant { layout, claim })
    };
    let mut claimants: Vec<Claimant> = REGISTRY.iter().filter_map(claimant).collect();
    claimants.sort_by_cached_key(|Claimant { claim, .. }| {
        let known = claim.names.iter().filter_map(|name| Field::named(name));
        std::cmp::Reverse((claim.evidence, known.count()))
    });
    claimants
}

/// Drops the claimant whose "header" is plainly the list of the other's jobs, such as P, Q, R and S.
/// Returns its layout if it could have read the grid.
fn set_aside_job_names(claimants: &mut Vec<Claimant>) -> Option<&'static Layout> {
    let is_doubtful = |own: &Claimant, other: &Claimant| {
        let is_on_top = own.layout.name == rows::LAYOUT.name;
        let is_usual = is_on_top && own.claim.evidence == Evidence::AllNames;
        orientation::are_job_names(&own.claim.names, &other.claim.names, is_usual)
    };
    let yields =
        |own: &Claimant, other: &Claimant| is_doubtful(own, other) && !is_doubtful(other, own);
    let place = claimants.iter().position(|own| {
        let mut others = claimants.iter();
        others.any(|other| !other.claim.names.is_empty() && yields(own, other))
    })?;
    let dropped = claimants.remove(place);
    (dropped.claim.evidence == Evidence::AllNames).then_some(dropped.layout)
}

fn agreed(explained: Vec<(&Layout, Vec<Loaded>)>) -> Result<Vec<Loaded>> {
    let is_same = |(one, other): (&Loaded, &Loaded)| {
        one.instance == other.instance && one.units == other.units && one.ids == other.ids
    };
    let mut explained = explained.into_iter();
    let Some((layout, instances)) = explained.next() else {
        return Ok(Vec::new());
    };
    for (other_layout, others) in explained {
        if instances.len() != others.len() || !instances.iter().zip(&others).all(is_same) {
            return Err(Fault::whole(format!(
                "the file is ambiguous: it can be read as {} or as {}; settle it with --layout {} or \
                 --layout {}",
                layout.description, other_layout.description, layout.name, other_layout.name
            )));
        }
    }
    Ok(instances)
}
