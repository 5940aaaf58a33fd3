//! The text of the study, which alone knows its limits. It is not checked anew, as its files may be gone.

use schedlab_analysis::results::Results;
use toml::{Table, Value};

pub(crate) struct StudyFile(Table);

impl StudyFile {
    pub(crate) fn of(results: &Results) -> Self {
        Self(results.manifest.study.parse().unwrap_or_default())
    }

    /// Its tables `[[instances]]`.
    pub(crate) fn blocks(&self) -> impl Iterator<Item = &Table> {
        let blocks = self.0.get("instances").and_then(Value::as_array);
        blocks.into_iter().flatten().filter_map(Value::as_table)
    }

    /// The block's own value, or else the study's.
    pub(crate) fn value<'a>(&'a self, block: &'a Table, key: &str) -> Option<&'a Value> {
        block.get(key).or_else(|| self.0.get(key))
    }

    /// Whether the key has a value for any instances.
    pub(crate) fn sets(&self, key: &str) -> bool {
        self.blocks().any(|block| self.value(block, key).is_some())
    }
}
