//! Which rows a folder's tables are to hold.

use schedlab_base::error::Result;
use schedlab_results::store::Store;
use schedlab_results::store::index::IndexEntry;
use schedlab_results::tables::manifest::Manifest;

use crate::study::plan::{Plan, Unit};

/// Lists the shard's own `units`, and whatever else of the plan the folder has already finished.
pub(super) fn write(
    plan: &Plan,
    units: Vec<Unit>,
    store: &Store,
    mut manifest: Manifest,
) -> Result<()> {
    let journal = &store.journal;
    let entry = |unit: Unit| {
        let instance = plan.instance_key(unit);
        IndexEntry {
            position: plan.position(unit),
            instance,
            runs: plan.runs(unit).map(|(_, run)| run.key(instance)).collect(),
        }
    };
    if units.len() as u64 == plan.instance_count() {
        return store.plan(&manifest, plan.units().map(entry));
    }

    let mut entries: Vec<IndexEntry> = units.into_iter().map(entry).collect();
    entries.sort_by_key(|entry| entry.position);
    let keys = entries.iter().flat_map(IndexEntry::keys);
    // Usually the journal holds nothing else, and the rest of the plan need not be looked at.
    if keys.filter(|&key| journal.contains(key)).count() < journal.key_count() {
        let own_count = entries.len();
        for unit in plan.units() {
            if !journal.contains(plan.instance_key(unit)) {
                continue;
            }
            let mut other = entry(unit);
            let own =
                entries[..own_count].binary_search_by_key(&other.position, |own| own.position);
            if own.is_err() {
                other.runs.retain(|&key| journal.contains(key));
                manifest.shard_runs += other.runs.len() as u64;
                entries.push(other);
            }
        }
        entries.sort_by_key(|entry| entry.position);
    }
    store.plan(&manifest, entries.into_iter())
}
