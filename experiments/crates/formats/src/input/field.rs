//! What a column's name says that it holds.

use std::collections::HashMap;
use std::sync::LazyLock;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Field {
    Id,
    Release,
    Processing,
    Due,
    Tail,
    Position,
    Weight,
}

/// The words for a field, in lower case and without punctuation.
struct Words {
    field: Field,
    /// The first is the symbol. Among ids, earlier names are preferred.
    exact: &'static str,
    /// Like plurals, these count only where no column has an exact name.
    loose: &'static str,
    /// These suggest the field, but are too vague to be read as it.
    vague: &'static str,
}

const NAMES: [Words; 7] = [
    Words {
        field: Field::Id,
        exact: "id jobid taskid job task name jobname taskname j jobno jobnumber no nr",
        loose: "i jobj jobi orderid orderno ordernumber label index jobindex idx",
        vague: "",
    },
    Words {
        field: Field::Release,
        exact: "r release releasedate releasetime ready readytime readydate arrival arrivaltime head",
        loose: "rel reldate reltime rdate rtime arr arrtime arrivaldate",
        vague: "rs rt rd rls rdy est earliest earlieststart avail available availability arrive",
    },
    Words {
        field: Field::Processing,
        exact: "p processing processingtime processtime proctime duration length",
        loose: "dur proc ptime pt",
        vague: "ps len time times runtime process service",
    },
    Words {
        field: Field::Due,
        exact: "d due duedate duetime deadline",
        loose: "dd ddate ddl",
        vague: "ds dl dt latest deliverydate delivery",
    },
    Words {
        field: Field::Tail,
        exact: "q tail tailtime delivery deliverytime",
        loose: "deliv delivtime",
        vague: "qs",
    },
    Words {
        field: Field::Position,
        exact: "k positionaldeadline positiondeadline",
        loose: "posdeadline",
        vague: "",
    },
    Words {
        field: Field::Weight,
        exact: "w weight",
        loose: "wt wgt",
        vague: "ws",
    },
];

/// The usual name of each comes first.
const UNIT_NAMES: [&str; 6] = [
    "ms milliseconds",
    "s sec secs second seconds",
    "min mins minute minutes",
    "h hr hrs hour hours",
    "d day days",
    "weeks week",
];

/// Ranks from here on are those of loose names.
const LOOSE: usize = 100;
const LONGEST_NAME: usize = 300;

static MEANINGS: LazyLock<HashMap<&str, (Field, usize)>> = LazyLock::new(|| {
    let mut meanings = HashMap::new();
    for names in &NAMES {
        let exact = names.exact.split(' ').zip(0..);
        let loose = names.loose.split(' ').zip(LOOSE..);
        for (word, rank) in exact.chain(loose) {
            meanings.insert(word, (names.field, rank));
        }
    }
    meanings
});

impl Field {
    pub(crate) const COUNT: usize = NAMES.len();

    pub(crate) fn all() -> impl Iterator<Item = Self> {
        NAMES.iter().map(|names| names.field)
    }

    /// All but the id.
    pub(crate) fn values() -> impl Iterator<Item = Self> {
        Self::all().filter(|&field| field != Self::Id)
    }

    pub(crate) fn named(name: &str) -> Option<Self> {
        Heading::of(name).map(|heading| heading.field)
    }

    pub(crate) fn symbol(self) -> &'static str {
        self.exact_names().next().unwrap_or_default()
    }

    fn exact_names(self) -> impl Iterator<Item = &'static str> {
        NAMES[self as usize].exact.split(' ')
    }

    /// The name that messages suggest.
    pub(crate) fn usual_name(self) -> &'static str {
        match self {
            Self::Processing => "duration",
            Self::Id | Self::Position => self.symbol(),
            _ => self.exact_names().nth(1).unwrap_or_default(),
        }
    }

    pub(crate) fn meaning(self) -> &'static str {
        match self {
            Self::Id => "id",
            Self::Release => "release r",
            Self::Processing => "processing time p",
            Self::Due => "due date d",
            Self::Tail => "tail q",
            Self::Position => "positional deadline k",
            Self::Weight => "weight w",
        }
    }

    pub(crate) fn is_time(self) -> bool {
        !matches!(self, Self::Id | Self::Position | Self::Weight)
    }

    /// A tail stands in place of the due date, so a table has only one of them.
    pub(crate) fn role(self) -> Self {
        if self == Self::Tail { Self::Due } else { self }
    }

    /// Whether an unknown name may be a misspelling or a paraphrase of this field's.
    pub(crate) fn is_suggested_by(self, name: &str) -> bool {
        if name.len() > LONGEST_NAME {
            return false;
        }
        let names = &NAMES[self as usize];
        let is_near = |word: &str, known: &str| {
            let edits = if known.len() < 7 { 1 } else { 2 };
            let is_long = known.len() > 4 || known == "due";
            // "height" is no slip for "weight", but "elease" is one for "release".
            let starts_alike = known.len() >= 7 || word.starts_with(&known[..1]);
            is_long && starts_alike && strsim::damerau_levenshtein(word, known) <= edits
                || known.len() >= 6 && word.contains(known)
                || word.len() >= 4 && known.starts_with(word)
        };
        let suggests = |word: &str| {
            let mut others = names.loose.split(' ').chain(names.vague.split(' '));
            let is_like = |known: &str| word == known || is_near(word, known);
            !word.is_empty() && others.any(|one| one == word) || self.exact_names().any(is_like)
        };
        let unbracketed = name.split(['(', '[']).next().unwrap_or(name);
        suggests(&letters(name)) || words(unbracketed).iter().any(|word| suggests(word))
    }
}

/// A recognised column name such as `Release date (min)`.
pub(crate) struct Heading {
    pub field: Field,
    rank: usize,
    /// Whatever else stands in its brackets, be it a unit of time or not.
    pub unit: Option<String>,
}

impl Heading {
    pub(crate) fn of(name: &str) -> Option<Self> {
        if name.len() > LONGEST_NAME || name.parse::<i64>().is_ok() {
            return None;
        }
        let (base, bracketed) = name.split_once(['(', '[', '（']).unwrap_or((name, ""));
        let bracketed = bracketed.trim_end_matches([')', ']', '）']);
        let bracketed = bracketed.trim().to_lowercase();
        // "Ready at (r)" names its field in the brackets, but in "Setup (d)" they may hold days.
        let in_brackets = Self::by_word(&bracketed).filter(|_| bracketed != "d");
        let field_in_brackets = in_brackets.as_ref().map(|heading| heading.field);
        let in_brackets = in_brackets.filter(|heading| heading.is_exact() && bracketed != "w");
        let mut heading = match Self::by_word(base) {
            Some(heading) if heading.is_exact() => heading,
            loose => in_brackets.or(loose).or_else(|| Self::by_phrase(base))?,
        };
        let is_index = bracketed.len() <= 1 && "ij".contains(&bracketed);
        if !is_index && field_in_brackets != Some(heading.field) {
            heading.unit = Some(time_unit(&bracketed).map_or(bracketed, str::to_owned));
        }
        Some(heading)
    }

    pub(crate) fn is_exact(&self) -> bool {
        self.rank < LOOSE
    }

    /// Among the columns for one role, those of the least precedence are used.
    pub(crate) fn precedence(&self) -> usize {
        match self.field {
            Field::Id => self.rank,
            _ if self.is_exact() => 0,
            _ => LOOSE,
        }
    }

    /// A listed name or its plural.
    fn by_word(text: &str) -> Option<Self> {
        let letters = letters(text);
        let word = match letters.as_bytes() {
            [b'r' | b'p' | b'd' | b'q' | b'k' | b'w', b'i' | b'j'] => &letters[..1],
            _ if text.trim() == "#" => "no",
            _ => &letters,
        };
        let as_plural = || {
            let singular = word.strip_suffix('s').filter(|word| word.len() > 1)?;
            let &(field, rank) = MEANINGS.get(singular)?;
            Some((field, LOOSE + rank))
        };
        let (field, rank) = MEANINGS.get(word).copied().or_else(as_plural)?;
        let unit = None;
        Some(Self { field, rank, unit })
    }

    /// Such as `job_durations`, `Due date d_j` or `release_min`.
    fn by_phrase(text: &str) -> Option<Self> {
        let words = words(text);
        let mut words = &words[..];
        if words.len() < 2 {
            return None;
        }
        if ["job", "jobs", "task", "tasks"].contains(&words[0].as_str()) {
            words = &words[1..];
        }
        let named = |words: &[String]| Self::by_word(&words.concat());
        let with_more = |split: usize| {
            let (first, second) = words.split_at(split);
            let mut heading = named(first)?;
            let is_spelled_out = first.concat().len() > 2;
            let rest = second.concat();
            let is_same_field = named(second).is_some_and(|other| other.field == heading.field);
            if is_same_field || is_spelled_out && ["i", "j"].contains(&rest.as_str()) {
                return Some(heading);
            }
            // A delivery in days is a tail, but a delivery day is a due date.
            let is_moment = ["hour", "day", "week"].contains(&rest.as_str());
            let takes_unit =
                heading.field.is_time() && !(heading.field == Field::Tail && is_moment);
            let unit = time_unit(&rest).filter(|_| is_spelled_out && takes_unit)?;
            heading.unit = Some(unit.to_owned());
            Some(heading)
        };
        // "Job P" is a job, whereas "job duration" is a column.
        let whole = named(words).filter(|_| words.concat().len() > 2);
        let heading = whole.or_else(|| (1..words.len()).rev().find_map(with_more))?;
        let rank = heading.rank + LOOSE;
        Some(Self { rank, ..heading })
    }
}

/// The usual name of a unit of time such as `minutes`, `in min.` or `Hours`.
pub(crate) fn time_unit(text: &str) -> Option<&'static str> {
    let letters = letters(text);
    let unit = letters.strip_prefix("in").unwrap_or(&letters);
    let is_among = |names: &&&str| names.split(' ').any(|name| name == unit);
    UNIT_NAMES.iter().find(is_among)?.split(' ').next()
}

/// The constraints that a column or a key of this name holds, if they make it another problem.
pub(crate) fn unsupported(name: &str) -> Option<&'static str> {
    let name = letters(name.split(['(', '[']).next()?);
    let is_among = |names: &str| names.split(' ').any(|known| name == known);
    let has = |stems: &str| stems.split(' ').any(|stem| name.contains(stem));
    let is_arcs = is_among("pred preds prec precs succ succs deps after")
        || has("predecess preced successor depend prerequisit");
    let arcs = is_arcs.then_some("predecessors or successors");
    arcs.or((is_among("sij") || has("setup changeover")).then_some("set-up times"))
}

/// Whether the value says that there is none, as `0`, `-`, `[]` and `None` do.
pub(crate) fn is_nothing(value: &str) -> bool {
    ["", "none", "null", "false"].contains(&letters(value).trim_matches('0'))
}

fn letters(text: &str) -> String {
    let mut letters = text.to_lowercase();
    letters.retain(char::is_alphanumeric);
    letters
}

/// In lower case. A capital after a small letter starts a word, as in `jobDuration`.
fn words(text: &str) -> Vec<String> {
    let mut words = vec![String::new()];
    let mut follows_small = false;
    for character in text.chars() {
        if !character.is_alphanumeric() || follows_small && character.is_uppercase() {
            words.push(String::new());
        }
        follows_small = character.is_lowercase();
        if let Some(word) = words.last_mut().filter(|_| character.is_alphanumeric()) {
            word.extend(character.to_lowercase());
        }
    }
    words.retain(|word| !word.is_empty());
    words
}
