//! What a table's names mean. A name counts only if all of it is understood, and its values fit.

use schedlab_base::escape::excerpt;

use super::field::{self, Heading};
use super::{Columns, Field, Notes, Row};

pub(crate) const LIST_ADVICE: &str = "--columns: id, r, p, d, q, k, w, or _ to skip it";

type Result<T = ()> = std::result::Result<T, String>;

/// A refusal, a warning or nothing.
type Doubt = Result<Option<String>>;

/// The names above a table's columns, or before its rows if the jobs are the columns.
pub(crate) struct Names<'a> {
    pub names: Vec<&'a str>,
    /// The first jobs, with a cell for each name.
    pub sample: Vec<&'a Row>,
    /// The column that labels the jobs without a name that says so, as a pandas index does.
    pub index: Option<usize>,
    /// The columns at the start that `--columns` need not list.
    pub unlisted: usize,
    /// "column" or "row".
    pub noun: &'static str,
    /// The flags that must stand before `--columns`, with a blank after them.
    pub flags: &'static str,
}

impl<'a> Names<'a> {
    pub(crate) fn new(names: Vec<&'a str>, rows: impl IntoIterator<Item = &'a Row>) -> Self {
        let sample = rows.into_iter().filter(|row| row.numbers() > 0).collect();
        Self {
            names,
            sample,
            index: None,
            unlisted: 0,
            noun: "column",
            flags: "",
        }
    }

    /// The columns that are `listed`, or else those that the names give. Notes what is left out.
    pub(crate) fn resolve(&self, listed: Option<Columns>, notes: &mut Notes) -> Result<Columns> {
        let listed_count = listed.as_ref().map_or(0, Columns::len);
        let mut columns = listed.map_or_else(|| self.recognised(notes), Ok)?;
        if let Some(index) = self.index
            && (!columns.has(Field::Id) && columns.fields.get(index) == Some(&None))
            && (listed_count == 0 || index < self.unlisted)
        {
            columns.fields[index] = Some(Field::Id);
            columns.has_index = true;
        }
        for (place, name) in self.names.iter().enumerate().take(listed_count) {
            let named = Field::named(name).filter(|&named| columns.field(place) != Some(named));
            if let Some((named, given)) = named.zip(columns.field(place)) {
                let [named, given] = [named, given].map(Field::meaning);
                let name = self.quoted(place);
                let reading = format!("{name} is read as the {given}, not the {named}");
                notes.add(format!("--columns contradicts the header: {reading}"));
            }
        }
        let noun = self.noun;
        let mut no_release = (!columns.has(Field::Release)).then_some("every release is 0");
        for place in self.unused(&columns).filter(|&place| place >= listed_count) {
            self.refuse_other_problem(place, &columns)?;
            let mut note = format!("the {noun} {} is unused", self.quoted(place));
            let mut alike = Field::values().filter(|&field| self.suggests(place, field));
            let used = alike.find_map(|field| columns.place(field));
            if let Some(used) = used.filter(|_| !self.is_textual(place)) {
                note += &format!(", but could give the same value as {}", self.quoted(used));
            }
            note.extend(no_release.take().map(|result| format!(", and {result}")));
            if Some(place) == self.first_named() && !columns.has(Field::Id) {
                note += "; the jobs are numbered from 1 unless it is renamed `id`";
            }
            notes.add(note);
        }
        let mut note_lack = |lack: String| notes.add(format!("there is no {noun} of {lack}"));
        if let Some(result) = no_release.filter(|_| listed_count == 0) {
            note_lack(format!("release dates, so {result}"));
        }
        if !columns.has_role(Field::Due) {
            note_lack("due dates, so every due date is 0".to_owned());
        }
        if self.first_named().is_some() {
            columns.read_as = self.described(&columns);
        }
        Ok(columns)
    }

    /// Such as `id = job, r, p = duration, tail q`. The plain names id, r, p, d and w need no telling.
    fn described(&self, columns: &Columns) -> Option<String> {
        let mut parts = Vec::new();
        let mut is_plain = true;
        for (name, field) in self.names.iter().zip(&columns.fields) {
            let Some(field) = *field else { continue };
            let mut part = match field {
                Field::Tail | Field::Position => field.meaning().to_owned(),
                _ => field.symbol().to_owned(),
            };
            if !name.is_empty() && !name.eq_ignore_ascii_case(field.symbol()) {
                part += &format!(" = {}", excerpt(name));
            }
            is_plain &= part == field.symbol();
            parts.push(part);
        }
        (!is_plain).then(|| parts.join(", "))
    }

    fn recognised(&self, notes: &mut Notes) -> Result<Columns> {
        let heading = |place: usize| {
            // Further right, numbers under a name such as `jobs` or `index` are seldom ids.
            Heading::of(self.names[place]).filter(|heading| match heading.field {
                _ if heading.is_exact() => true,
                Field::Id => Some(place) == self.first_named() || self.is_textual(place),
                _ => !self.is_textual(place),
            })
        };
        let mut headings: Vec<_> = (0..self.names.len()).map(heading).collect();
        let mut best = [usize::MAX; Field::COUNT];
        for heading in headings.iter().flatten() {
            let best = &mut best[heading.field.role() as usize];
            *best = heading.precedence().min(*best);
        }
        for heading in &mut headings {
            heading.take_if(|heading| heading.precedence() > best[heading.field.role() as usize]);
        }
        let fields = headings.iter().map(|heading| Some(heading.as_ref()?.field));
        let mut columns = Columns::new(fields);
        let used = || headings.iter().flatten();
        columns.has_index = used().any(|one| one.field == Field::Id && !one.is_exact());
        for place in self.unused(&columns) {
            self.refuse_other_problem(place, &columns)?;
        }
        self.refuse_lookalike(&columns)?;
        self.refuse_missing(&columns)?;
        self.refuse_clash(&columns)?;
        let times = used().filter(|heading| heading.field.is_time());
        let units: Vec<&str> = times.filter_map(|one| one.unit.as_deref()).collect();
        let values = used().filter(|heading| heading.field != Field::Id);
        for (place, heading) in columns.numeric().zip(values) {
            // What several times have in brackets is their unit, in whatever language.
            let is_shared = |text: &str| units.iter().filter(|&&unit| unit == text).count() > 1;
            let is_unknown = |&text: &&str| field::time_unit(text).is_none() && !is_shared(text);
            let rest = heading.unit.as_deref().filter(is_unknown);
            notes.extend(self.doubt_ids(place, &columns)?);
            notes.extend(self.doubt_meaning(place, rest, &columns)?);
        }
        refuse_different_units(&units, self.noun)?;
        Ok(columns)
    }

    /// A first column that runs from 1 to n is likely the ids, whatever its name means elsewhere.
    fn doubt_ids(&self, place: usize, columns: &Columns) -> Doubt {
        // Jobs often arrive at 0, 1, 2 and so on.
        let may_be_ids = |one: &Heading| one.field != Field::Release && !columns.has(Field::Id);
        let heading = Heading::of(self.names[place]).filter(may_be_ids);
        let Some(heading) = heading.filter(|_| self.counts_jobs(place)) else {
            return Ok(None);
        };
        let (name, meaning) = (self.quoted(place), heading.field.meaning());
        let doubt = format!("{name} counts the jobs, so it may be their ids, not the {meaning}");
        let is_first = Some(place) == self.first_named();
        let is_k = heading.field == Field::Position;
        let may_be_chance = heading.is_exact() && self.sample.len() < 4;
        if is_first && (is_k || !may_be_chance && self.spare(columns).next().is_some()) {
            let advice = self.advice(columns.with(place, Some(Field::Id)));
            return Err(format!("{doubt}; if it does, {advice}; if not, add ids"));
        }
        Ok((is_k || is_first && !heading.is_exact()).then(|| doubt + ", as which it is read"))
    }

    /// Looks at a name that has two meanings, or whose `rest` is not understood.
    fn doubt_meaning(&self, place: usize, rest: Option<&str>, columns: &Columns) -> Doubt {
        let name = self.quoted(place);
        let field = columns.field(place).unwrap_or(Field::Id);
        let time = |job: &Row, field| columns.place(field).map_or(0.0, |place| job.rough(place));
        let end = |job: &Row| time(job, Field::Release) + time(job, Field::Processing);
        let fits_due_dates = !self.sample.iter().any(|job| end(job) > job.rough(place));
        let Some(rest) = rest else {
            let is_delivery = field == Field::Tail && name.to_lowercase().contains("deliv");
            let doubt = "is read as the tail q, but would fit due dates; if so, rename it `due`";
            let is_doubtful = is_delivery && fits_due_dates && self.sample.len() > 2;
            return Ok(is_doubtful.then(|| format!("{name} {doubt}")));
        };
        let (meaning, symbol, text) = (field.meaning(), field.symbol(), excerpt(rest));
        let doubt =
            format!("{name} may not be the {meaning}, as `{text}` is no known unit of time");
        let is_relative = rest.contains("relat") || Field::Release.is_suggested_by(rest);
        let is_unfit =
            field == Field::Tail || field == Field::Due && (is_relative || !fits_due_dates);
        if is_unfit || field.is_time() && self.spare(columns).next().is_some() {
            let rule = "in the unit of the others, and for dates counted from the same moment";
            return Err(format!("{doubt}; give it as `{symbol}`, {rule}"));
        }
        Ok(Some(doubt + ", but it is read so"))
    }

    /// Dropping predecessors or set-up times would give the optimum of another problem.
    fn refuse_other_problem(&self, place: usize, columns: &Columns) -> Result {
        // Under any name, a column holds predecessors if it names other jobs, but not for all of them.
        let id = columns.place(Field::Id).filter(|&id| self.is_textual(id));
        let jobs = || self.sample.iter().copied();
        let ids = || jobs().filter_map(|job| Some(job.cell(id?)));
        let names_jobs = |job: &&Row| {
            let mut words = job.cell(place).split([',', ';']).map(str::trim);
            words.all(|word| ids().any(|id| id == word) && Some(word) != id.map(|at| job.cell(at)))
        };
        let is_free = |job: &&Row| field::is_nothing(job.cell(place));
        let (free, bound): (Vec<_>, Vec<_>) = jobs().partition(is_free);
        let are_arcs = !free.is_empty() && !bound.is_empty() && bound.iter().all(names_jobs);
        let named = field::unsupported(self.names[place]).filter(|_| !bound.is_empty());
        let Some(what) = named.or(are_arcs.then_some("predecessors")) else {
            return Ok(());
        };
        let cause = format!("the {} {} holds {what}", self.noun, self.quoted(place));
        let advice = "to solve the jobs without them, remove it, or skip it with _ in --columns";
        Err(format!("{cause}, which are not supported; {advice}"))
    }

    /// A default must not take the place of a column whose name is merely misspelt.
    fn refuse_lookalike(&self, columns: &Columns) -> Result {
        let is_unknown = |&place: &usize| Field::named(self.names[place]).is_none();
        for place in self.spare(columns).filter(is_unknown) {
            let is_meant = |&field: &Field| !columns.has_role(field) && self.suggests(place, field);
            let Some(field) = Field::values().find(is_meant) else {
                continue;
            };
            let (noun, name, meaning) = (self.noun, self.quoted(place), field.meaning());
            let cause = format!("no {noun} holds the {meaning}, and {name} is no known name");
            let guess = format!("did you mean `{}`? Rename it", field.usual_name());
            let advice = self.advice(columns.with(place, Some(field)));
            let other = match field {
                Field::Processing => "",
                Field::Due => " (with q for it if it holds tails, or _ if something else)",
                _ => " (with _ for it if it holds something else)",
            };
            return Err(format!("{cause}; {guess}, or {advice}{other}"));
        }
        Ok(())
    }

    fn refuse_missing(&self, columns: &Columns) -> Result {
        let what = match columns.has(Field::Processing) {
            _ if columns.are_complete() => return Ok(()),
            true => "a due date (d) or a tail (q)",
            false => "the processing time (p)",
        };
        let is_open =
            |at| columns.field(at).is_none() && Some(at) != self.index && !self.is_textual(at);
        let advice = match (self.unlisted..self.names.len()).any(is_open) {
            true => format!("rename one, or {}", self.advice(columns.clone())),
            false => "add one".to_owned(),
        };
        let names = excerpt(&self.names[self.unlisted.min(self.names.len())..].join(", "));
        let noun = self.noun;
        Err(format!("no {noun} holds {what} among `{names}`; {advice}"))
    }

    fn refuse_clash(&self, columns: &Columns) -> Result {
        let Some([first, second]) = columns.clash() else {
            return Ok(());
        };
        let meaning = columns.field(first).map_or("", |one| one.role().meaning());
        let advice = self.advice(columns.with(second, None));
        let [first, second] = [first, second].map(|place| self.quoted(place));
        let noun = self.noun;
        let cause = format!("the {noun}s {first} and {second} both give the {meaning}");
        Err(format!("{cause}; to choose the first, {advice}"))
    }

    /// The flags that would give these columns. A value that they lack goes to the spare column that
    /// resembles it, or to the only one. Where it is less plain, no list is offered.
    fn advice(&self, mut columns: Columns) -> String {
        let is_id = |&place: &usize| self.is_textual(place) || self.counts_jobs(place);
        let id = self.index.or(self.first_named().filter(is_id));
        if let Some(place) = id.filter(|_| !columns.has(Field::Id)) {
            columns.fields[place].get_or_insert(Field::Id);
        }
        for field in [Field::Release, Field::Processing, Field::Due] {
            let spare: Vec<usize> = self.spare(&columns).collect();
            let alike = spare.iter().find(|&&place| self.suggests(place, field));
            let is_needed = field != Field::Release && !columns.are_complete();
            let only = spare.first().filter(|_| spare.len() == 1 && is_needed);
            if let Some(&place) = alike.or(only).filter(|_| !columns.has_role(field)) {
                columns.fields[place] = Some(field);
            }
        }
        let (noun, flags) = (self.noun, self.flags);
        if !columns.are_complete() || columns.clash().is_some() || columns.len() > 30 {
            return format!("say what each {noun} holds with {flags}{LIST_ADVICE}");
        }
        columns.fields.drain(..self.unlisted.min(columns.len()));
        let list = columns.symbols().replace(' ', ",");
        format!("pass {flags}--columns {list}")
    }

    fn quoted(&self, place: usize) -> String {
        format!("`{}`", excerpt(self.names.get(place).unwrap_or(&"")))
    }

    fn suggests(&self, place: usize, field: Field) -> bool {
        field.is_suggested_by(self.names[place])
    }

    fn first_named(&self) -> Option<usize> {
        self.names.iter().position(|name| !name.is_empty())
    }

    fn unused(&self, columns: &Columns) -> impl Iterator<Item = usize> {
        let places = 0..self.names.len();
        places.filter(|&place| !self.names[place].is_empty() && columns.field(place).is_none())
    }

    /// The unused columns of numbers, without a first one that counts the jobs.
    fn spare(&self, columns: &Columns) -> impl Iterator<Item = usize> {
        let is_id = |place| Some(place) == self.first_named() && self.counts_jobs(place);
        let unused = self.unused(columns);
        unused.filter(move |&place| !self.is_textual(place) && !is_id(place))
    }

    fn is_textual(&self, place: usize) -> bool {
        let jobs = || self.sample.iter();
        jobs().any(|job| !job.cell(place).is_empty()) && !jobs().any(|job| job.is_numeric(place))
    }

    /// Whether the column runs from 0 or 1 to the last job.
    fn counts_jobs(&self, place: usize) -> bool {
        let jobs = self.sample.iter().filter(|job| job.is_numeric(place));
        let numbers: Vec<f64> = jobs.map(|job| job.rough(place)).collect();
        matches!(numbers[..], [0.0 | 1.0, _, _, ..])
            && numbers.is_sorted_by(|one, next| one + 1.0 == *next)
    }
}

pub(crate) fn refuse_different_units(units: &[&str], noun: &str) -> Result {
    let usual = |unit| field::time_unit(unit).unwrap_or(unit);
    let Some(other) = units.iter().find(|&&unit| usual(unit) != usual(units[0])) else {
        return Ok(());
    };
    let [one, other] = [units[0], other].map(excerpt);
    let advice = "convert them to one, or if they are alike say what each holds with --columns";
    let cause = format!("the {noun}s are in different units, `{one}` and `{other}`");
    Err(format!("{cause}; {advice}"))
}
