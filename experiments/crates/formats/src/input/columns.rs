//! Which column holds which of a job's values.

use schedlab_base::{escape::excerpt, names};

use super::{Field, ReadOptions, Row};

/// The field in each column, from left to right.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Columns {
    pub fields: Vec<Option<Field>>,
    /// Whether the ids are only an index, which is dropped if it does not tell the jobs apart.
    pub has_index: bool,
    /// For [`Loaded::read_as`](super::Loaded).
    pub read_as: Option<String>,
}

impl Columns {
    /// Columns without names.
    pub(crate) fn new(fields: impl IntoIterator<Item = impl Into<Option<Field>>>) -> Self {
        let fields = fields.into_iter().map(Into::into).collect();
        let mut columns = Self {
            fields,
            has_index: false,
            read_as: None,
        };
        columns.read_as = Some(columns.symbols());
        columns
    }

    /// From the value of `--columns`.
    pub(crate) fn of_options(options: &ReadOptions) -> Result<Option<Self>, String> {
        let Some(list) = &options.columns else {
            return Ok(None);
        };
        let unknown =
            |name| names::unknown("column in --columns", name, Field::all().map(Field::symbol));
        let names: Vec<&str> = list.split(',').map(str::trim).collect();
        let fields = names.iter().map(|&name| match name {
            "_" | "-" | "" => Ok(None),
            name => Field::named(name).map(Some).ok_or_else(|| unknown(name)),
        });
        let columns = Self::new(fields.collect::<Result<Vec<_>, _>>()?);
        if !columns.has(Field::Processing) {
            return Err("--columns names no processing time (p)".to_owned());
        }
        if let Some(pair) = columns.clash() {
            let [first, second] = pair.map(|place| excerpt(names[place]));
            let cause = format!("`{first}` and `{second}` both give the same value");
            return Err(format!("in --columns, {cause}"));
        }
        Ok(Some(columns))
    }

    pub(crate) fn len(&self) -> usize {
        self.fields.len()
    }

    pub(crate) fn has(&self, field: Field) -> bool {
        self.place(field).is_some()
    }

    pub(crate) fn has_role(&self, field: Field) -> bool {
        Field::all().any(|own| own.role() == field.role() && self.has(own))
    }

    pub(crate) fn place(&self, field: Field) -> Option<usize> {
        self.fields.iter().position(|&own| own == Some(field))
    }

    pub(crate) fn field(&self, place: usize) -> Option<Field> {
        self.fields.get(place).copied().flatten()
    }

    /// The columns that hold numbers.
    pub(crate) fn numeric(&self) -> impl Iterator<Item = usize> + '_ {
        (0..self.len()).filter(|&place| self.field(place).is_some_and(|field| field != Field::Id))
    }

    /// The columns of times and weights, which no job may leave empty.
    pub(crate) fn amounts(&self) -> impl Iterator<Item = usize> + '_ {
        self.numeric()
            .filter(|&place| self.field(place) != Some(Field::Position))
    }

    pub(crate) fn are_filled_in(&self, row: &Row) -> bool {
        self.amounts().all(|place| row.is_numeric(place))
    }

    /// Such as `r p q`.
    pub(crate) fn symbols(&self) -> String {
        let symbol = |field: &Option<Field>| field.map_or("_", Field::symbol);
        self.fields.iter().map(symbol).collect::<Vec<_>>().join(" ")
    }

    pub(crate) fn are_complete(&self) -> bool {
        are_complete(&Vec::from_iter(self.fields.iter().flatten().copied()))
    }

    /// The same fields, but for one.
    pub(crate) fn with(&self, place: usize, field: Option<Field>) -> Self {
        let mut changed = self.clone();
        changed.fields[place] = field;
        changed
    }

    /// The same fields, `count` columns further right.
    pub(crate) fn shifted(&self, count: usize) -> Self {
        Self::new([vec![None; count], self.fields.clone()].concat())
    }

    /// Two columns with one role.
    pub(crate) fn clash(&self) -> Option<[usize; 2]> {
        let mut taken = [None; Field::COUNT];
        (0..self.len()).find_map(|place| {
            let role = self.field(place)?.role();
            Some([taken[role as usize].replace(place)?, place])
        })
    }
}

/// Whether the fields are enough for an instance.
pub(crate) fn are_complete(fields: &[Field]) -> bool {
    let costs = [Field::Due, Field::Tail, Field::Weight];
    fields.contains(&Field::Processing) && costs.iter().any(|field| fields.contains(field))
}
