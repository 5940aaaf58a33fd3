//! Which column holds which of a job's values, by their names or by `--columns`.

use super::ReadOptions;
use super::field::{Field, Heading};
use super::notes::Notes;
use schedlab_base::escape::excerpt;

/// The field in each column, from left to right.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Columns {
    pub fields: Vec<Option<Field>>,
    /// Whether the ids are only an index, which is dropped if it does not tell the jobs apart.
    pub has_index: bool,
}

/// The names above a table's columns, or before its rows if the jobs are the columns.
pub(crate) struct Names<'a> {
    pub names: Vec<&'a str>,
    /// The column that labels the jobs without a name that says so, as a pandas index does.
    pub index: Option<usize>,
    /// The columns that begin with a word, and so are no misnamed numbers.
    pub textual: Vec<usize>,
    /// The columns at the start that `--columns` need not list.
    pub unlisted: usize,
    /// "column" or "row".
    pub noun: &'static str,
    /// The flags that must stand before `--columns`, with a blank after them.
    pub flags: &'static str,
}

impl Columns {
    pub(crate) fn new(fields: impl IntoIterator<Item = Field>) -> Self {
        Self {
            fields: fields.into_iter().map(Some).collect(),
            has_index: false,
        }
    }

    /// From the value of `--columns`.
    pub(crate) fn of_options(options: &ReadOptions) -> Result<Option<Self>, String> {
        let Some(list) = &options.columns else {
            return Ok(None);
        };
        let field = |name: &&str| match name.trim() {
            "_" | "-" | "" => Ok(None),
            name => Field::named(name).map(Some).ok_or_else(|| {
                schedlab_base::names::unknown(
                    "column in --columns",
                    name,
                    Field::all().map(Field::symbol),
                )
            }),
        };
        let names: Vec<&str> = list.split(',').collect();
        let columns = Self {
            fields: names.iter().map(field).collect::<Result<_, _>>()?,
            has_index: false,
        };
        if !columns.has(Field::Processing) {
            return Err("--columns names no processing time (p)".to_owned());
        }
        match columns.clash() {
            Some((first, second)) => Err(format!(
                "in --columns, `{}` and `{}` both give the same value",
                excerpt(names[first]),
                excerpt(names[second])
            )),
            None => Ok(Some(columns)),
        }
    }

    pub(crate) fn len(&self) -> usize {
        self.fields.len()
    }

    pub(crate) fn has(&self, field: Field) -> bool {
        self.place(field).is_some()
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

    /// Such as `r p q`.
    pub(crate) fn symbols(&self) -> String {
        let symbol = |field: &Option<Field>| field.map_or("_", Field::symbol);
        self.fields.iter().map(symbol).collect::<Vec<_>>().join(" ")
    }

    /// The same fields, `count` columns further right.
    pub(crate) fn shifted(&self, count: usize) -> Self {
        Self {
            fields: [vec![None; count], self.fields.clone()].concat(),
            has_index: self.has_index,
        }
    }

    fn has_role(&self, field: Field) -> bool {
        let mut fields = self.fields.iter().flatten();
        fields.any(|own| own.role() == field.role())
    }

    /// Two columns with one role.
    fn clash(&self) -> Option<(usize, usize)> {
        let mut taken = [None; Field::COUNT];
        (0..self.len()).find_map(|place| {
            let role = self.field(place)?.role();
            Some((taken[role as usize].replace(place)?, place))
        })
    }
}

/// Whether the fields are enough for an instance.
pub(crate) fn are_complete(fields: &[Field]) -> bool {
    let costs = [Field::Due, Field::Tail, Field::Weight];
    fields.contains(&Field::Processing) && costs.iter().any(|field| fields.contains(field))
}

impl<'a> Names<'a> {
    pub(crate) fn of_columns(names: Vec<&'a str>) -> Self {
        Self {
            names,
            index: None,
            textual: Vec::new(),
            unlisted: 0,
            noun: "column",
            flags: "",
        }
    }

    /// The columns that are `listed`, or else those that the names give. Notes what is left out.
    pub(crate) fn resolve(
        &self,
        listed: Option<Columns>,
        notes: &mut Notes,
    ) -> Result<Columns, String> {
        let is_listed = listed.is_some();
        let mut columns = listed.map_or_else(|| self.recognised(), Ok)?;
        if let Some(index) = self.index
            && (!columns.has(Field::Id) && columns.field(index).is_none())
            && index < columns.len()
            && (!is_listed || index < self.unlisted)
        {
            columns.fields[index] = Some(Field::Id);
            columns.has_index = true;
        }
        let noun = self.noun;
        let mut lacks_release = !columns.has(Field::Release);
        for place in self.unused(&columns) {
            let consequence = if std::mem::take(&mut lacks_release) {
                ", and every release is 0"
            } else {
                ""
            };
            let is_first = self.names[..place].iter().all(|name| name.is_empty());
            let numbering = if is_first && !is_listed && !columns.has(Field::Id) {
                "; the jobs are numbered from 1 unless it is renamed `id`"
            } else {
                ""
            };
            let name = excerpt(self.names[place]);
            notes.add(format!(
                "the {noun} `{name}` is unused{consequence}{numbering}"
            ));
        }
        if lacks_release && !is_listed {
            notes.add(format!(
                "there is no {noun} of release dates, so every release is 0"
            ));
        }
        if !columns.has_role(Field::Due) {
            notes.add(format!(
                "there is no {noun} of due dates, so every due date is 0"
            ));
        }
        Ok(columns)
    }

    fn unused(&self, columns: &Columns) -> Vec<usize> {
        let is_unused =
            |&place: &usize| !self.names[place].is_empty() && columns.field(place).is_none();
        (0..self.names.len()).filter(is_unused).collect()
    }

    fn recognised(&self) -> Result<Columns, String> {
        let mut headings: Vec<_> = self.names.iter().map(|name| Heading::of(name)).collect();
        // Further right, numbers under a name such as `jobs` or `index` are seldom ids.
        let first_named = self.names.iter().position(|name| !name.is_empty());
        for (place, heading) in headings.iter_mut().enumerate() {
            let may_be_ids = Some(place) == first_named || self.textual.contains(&place);
            heading.take_if(|heading| {
                heading.field == Field::Id && !heading.is_exact() && !may_be_ids
            });
        }
        let mut best = [usize::MAX; Field::COUNT];
        for heading in headings.iter().flatten() {
            let best = &mut best[heading.field.role() as usize];
            *best = heading.precedence().min(*best);
        }
        for heading in &mut headings {
            heading.take_if(|heading| heading.precedence() > best[heading.field.role() as usize]);
        }
        let used = || headings.iter().flatten();
        let field = |heading: &Option<Heading>| heading.as_ref().map(|heading| heading.field);
        let columns = Columns {
            fields: headings.iter().map(field).collect(),
            has_index: used().any(|heading| heading.field == Field::Id && !heading.is_exact()),
        };
        self.refuse_lookalike(&columns)?;
        self.refuse_missing(&columns)?;
        self.refuse_clash(&columns)?;
        let times = used().filter(|heading| heading.field.is_time());
        let mut units = times.filter_map(|heading| heading.unit.as_ref());
        if let Some(one) = units.next()
            && let Some(other) = units.find(|unit| *unit != one)
        {
            return Err(format!(
                "the {}s are in different units, `{}` and `{}`; convert them to one, or if they are \
                 alike pass {}",
                self.noun,
                excerpt(one),
                excerpt(other),
                self.flag(&columns)
            ));
        }
        Ok(columns)
    }

    /// A default must not take the place of a column whose name is merely misspelt.
    fn refuse_lookalike(&self, columns: &Columns) -> Result<(), String> {
        for place in self.unused(columns) {
            let name = self.names[place];
            if self.textual.contains(&place) || Field::named(name).is_some() {
                continue;
            }
            let is_meant = |field: &Field| {
                *field != Field::Id && !columns.has_role(*field) && field.is_suggested_by(name)
            };
            let Some(field) = Field::all().find(is_meant) else {
                continue;
            };
            let mut mended = columns.clone();
            mended.fields[place] = Some(field);
            let mut cause = format!(
                "no {noun} holds the {}, and `{}` is no known name; did you mean `{}`? Rename it",
                field.meaning(),
                excerpt(name),
                field.usual_name(),
                noun = self.noun
            );
            let fields: Vec<Field> = mended.fields.iter().flatten().copied().collect();
            if are_complete(&fields) && mended.clash().is_none() {
                cause += &format!(", or pass {}", self.flag(&mended));
                if field != Field::Processing {
                    cause += &format!(
                        " (with _ for {} if it holds something else)",
                        field.symbol()
                    );
                }
            }
            return Err(cause);
        }
        Ok(())
    }

    fn refuse_missing(&self, columns: &Columns) -> Result<(), String> {
        let fields: Vec<Field> = columns.fields.iter().flatten().copied().collect();
        if are_complete(&fields) {
            return Ok(());
        }
        let what = if columns.has(Field::Processing) {
            "a due date (d) or a tail (q)"
        } else {
            "the processing time (p)"
        };
        let could_hold_it = |place: usize| {
            place >= self.unlisted
                && Some(place) != self.index
                && columns.field(place).is_none()
                && !self.textual.contains(&place)
        };
        let noun = self.noun;
        let advice = if (0..self.names.len()).any(could_hold_it) {
            let flags = self.flags;
            format!(
                "rename one, or say what each {noun} holds with {flags}--columns, such as r,p,d"
            )
        } else {
            "add one".to_owned()
        };
        let names = excerpt(&self.names[self.unlisted.min(self.names.len())..].join(", "));
        Err(format!("no {noun} holds {what} among `{names}`; {advice}"))
    }

    fn refuse_clash(&self, columns: &Columns) -> Result<(), String> {
        let Some((first, second)) = columns.clash() else {
            return Ok(());
        };
        let mut mended = columns.clone();
        while let Some((_, later)) = mended.clash() {
            mended.fields[later] = None;
        }
        Err(format!(
            "the {}s `{}` and `{}` both give the {}; choose one, as with {}",
            self.noun,
            excerpt(self.names[first]),
            excerpt(self.names[second]),
            columns
                .field(first)
                .map_or("", |field| field.role().meaning()),
            self.flag(&mended)
        ))
    }

    /// The flags that would give these columns.
    fn flag(&self, columns: &Columns) -> String {
        let mut listed = columns.clone();
        if let Some(index) = self.index.filter(|_| !columns.has(Field::Id)) {
            listed.fields[index].get_or_insert(Field::Id);
        }
        listed.fields.drain(..self.unlisted.min(listed.len()));
        let list = excerpt(&listed.symbols().replace(' ', ","));
        format!("{}--columns {list}", self.flags)
    }
}
