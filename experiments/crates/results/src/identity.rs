//! Which rows of `instances.parquet` hold the same jobs.

use std::collections::HashMap;

use crate::tables::record::InstanceRow;
use schedlab_base::key::Key;

/// Two rows hold the same jobs if they agree in either part.
#[derive(Clone, Copy)]
pub struct Identity {
    /// A hash of the jobs themselves, which format 1 lacks.
    pub fingerprint: Option<u64>,
    /// A hash of where the jobs came from: the recipe and seed, or the place in a file.
    pub origin: u64,
}

impl Identity {
    pub fn of(row: &InstanceRow) -> Self {
        let source = match row.seed {
            Some(_) => &row.family,
            None => place_in_file(row),
        };
        // The size and the offset tell most files apart that were changed under the same name.
        let numbers = [row.seed.unwrap_or(0), row.n, row.delivery_offset as u64];
        let numbers = numbers.map(u64::to_le_bytes);
        let parts = [
            source.as_bytes(),
            row.settings.as_bytes(),
            numbers.as_flattened(),
        ];
        Self {
            fingerprint: row.fingerprint,
            origin: Key::of(&parts).leading_bits(64),
        }
    }
}

/// The id without its repetition and its objective.
fn place_in_file(row: &InstanceRow) -> &str {
    let repetition = format!(":rep={}", row.repetition);
    let id = row.id.strip_suffix(&repetition).unwrap_or(&row.id);
    id.strip_suffix(&format!(":{}:{}", row.objective, row.cost.name()))
        .or_else(|| id.strip_suffix(&format!(":{}", row.objective)))
        .unwrap_or(id)
}

/// Numbers the distinct instances from 0, as they first appear.
#[derive(Default)]
pub struct Numbering {
    by_fingerprint: HashMap<u64, usize>,
    /// With the fingerprint of the first row of that origin.
    by_origin: HashMap<u64, (usize, Option<u64>)>,
    pub count: usize,
}

impl Numbering {
    pub fn number(&mut self, identity: Identity) -> usize {
        let Identity {
            fingerprint,
            origin,
        } = identity;
        let same_jobs = fingerprint.and_then(|fingerprint| self.by_fingerprint.get(&fingerprint));
        // Where both rows have a fingerprint, it alone decides.
        let same_origin = self.by_origin.get(&origin);
        let same_origin = same_origin.filter(|(_, other)| other.is_none() || fingerprint.is_none());
        let known = same_jobs.or(same_origin.map(|(number, _)| number));
        let number = known.copied().unwrap_or(self.count);
        self.count = self.count.max(number + 1);
        self.by_fingerprint
            .extend(fingerprint.map(|fingerprint| (fingerprint, number)));
        self.by_origin
            .entry(origin)
            .or_insert((number, fingerprint));
        number
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn repeats_and_objectives_of_a_file_are_one_instance_without_fingerprints() {
        let mut numbering = Numbering::default();
        let mut number = |id: &str, repetition, objective: &str, fingerprint| {
            numbering.number(Identity::of(&InstanceRow {
                id: id.to_owned(),
                repetition,
                objective: schedlab::Objective::from_name(objective).unwrap(),
                fingerprint,
                ..InstanceRow::default()
            }))
        };
        assert_eq!(number("a.txt:1", 0, "lmax-cmax", None), 0);
        assert_eq!(number("a.txt:1:rep=7", 7, "lmax-cmax", None), 0);
        assert_eq!(number("a.txt:1:lmax:rep=2", 2, "lmax", None), 0);
        assert_eq!(
            number("a.txt:1:sumc-fmax:lateness", 0, "sumc-fmax", Some(5)),
            0
        );
        assert_eq!(number("copy.txt", 0, "lmax-cmax", Some(5)), 0);
        assert_eq!(number("a.txt:2", 0, "lmax-cmax", Some(6)), 1);
        assert_eq!(number("a.txt:2", 0, "lmax-cmax", Some(7)), 2);
    }
}
