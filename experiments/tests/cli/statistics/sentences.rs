//! On random results, no sentence of the report contradicts one of its tables.

use std::collections::BTreeSet;
use std::path::Path;

use schedlab::Objective;
use schedlab_base::key::Key;
use schedlab_results::tables::manifest::Manifest;
use schedlab_results::tables::record::{InstanceRow, Record, RunRow};
use schedlab_results::tables::write::TableWriter;

use crate::support::{Row, Sandbox};

/// As many as [`Tables::check`] knows. The test goes on until it has met each.
const KINDS_OF_CLAIM: usize = 9;

struct Dice(u64);

impl Dice {
    fn below(&mut self, limit: u64) -> u64 {
        self.0 += 1;
        Key::of(&[&self.0.to_le_bytes()]).leading_bits(32) % limit
    }

    fn pick<T: Copy>(&mut self, choices: &[T]) -> T {
        choices[self.below(choices.len() as u64) as usize]
    }
}

/// A made-up heuristic. One that is mostly good but sometimes awful sets mean ranks against the tests.
struct Habits {
    name: String,
    usual_gap: u64,
    blunders_in_100: u64,
    failures_in_100: u64,
}

impl Habits {
    fn run(&self, dice: &mut Dice) -> RunRow {
        let blunder = if dice.below(100) < self.blunders_in_100 {
            50 + dice.below(50)
        } else {
            0
        };
        let gap = self.usual_gap + dice.below(3) + blunder;
        match dice.below(100) < self.failures_in_100 {
            true => run(&self.name, "failed", None),
            false => run(&self.name, "heuristic", Some(100 + gap as i64)),
        }
    }
}

fn run(algorithm: &str, status: &str, cost: Option<i64>) -> RunRow {
    RunRow {
        algorithm: algorithm.to_owned(),
        status: status.to_owned(),
        points: Vec::from_iter(cost.map(|cost| (0, cost))),
        ..RunRow::default()
    }
}

fn write_random_results(folder: &Path, dice: &mut Dice) {
    let habits = |place| Habits {
        name: format!("h{place}"),
        usual_gap: dice.pick(&[0, 3, 3, 4]),
        blunders_in_100: dice.pick(&[0, 0, 40, 44]),
        failures_in_100: dice.pick(&[0, 0, 0, 0, 0, 0, 20, 100]),
    };
    let mut heuristics: Vec<Habits> = (0..5).map(habits).collect();
    heuristics.truncate(dice.pick(&[2, 3, 3, 5]));
    let names = heuristics.iter().map(|habits| habits.name.clone());
    let manifest = Manifest {
        algorithms: names.chain(["exact".to_owned()]).collect(),
        ..Manifest::default()
    };
    let mut tables = TableWriter::new(folder, &manifest).unwrap();
    for position in 0..dice.pick(&[4, 7, 9, 25, 300, 300]) {
        let mut runs: Vec<RunRow> = heuristics.iter().map(|habits| habits.run(dice)).collect();
        runs.push(run("exact", "optimal", Some(100)));
        let instance = InstanceRow {
            id: position.to_string(),
            family: "made-up".to_owned(),
            objective: Objective::Lmax,
            fingerprint: Some(position),
            ..InstanceRow::default()
        };
        let runs = runs.into_iter().map(|run| (Key::default(), run)).collect();
        tables
            .push(Record {
                position,
                instance,
                runs,
                ..Record::default()
            })
            .unwrap();
    }
    tables.finish().unwrap();
}

struct Tables {
    summary: Vec<Row>,
    ranking: Vec<Row>,
    pairs: Vec<Row>,
}

fn number(row: &Row, column: &str) -> f64 {
    row[column].parse().unwrap()
}

/// The heuristics that a text names, in its order.
fn named(text: &str) -> Vec<&str> {
    let words = text.split(|character: char| !character.is_alphanumeric());
    words
        .filter(|word| word.len() == 2 && word.starts_with('h'))
        .collect()
}

/// The clause that follows `words`.
fn after<'a>(sentence: &'a str, words: &str) -> Option<&'a str> {
    sentence
        .split_once(words)?
        .1
        .split(", and ")
        .next()?
        .split(", though")
        .next()
}

fn row_of<'a>(rows: &'a [Row], algorithm: &str) -> &'a Row {
    rows.iter()
        .find(|row| row["algorithm"] == algorithm)
        .unwrap()
}

impl Tables {
    fn is_better(&self, one: &str, other: &str) -> bool {
        self.pairs.iter().any(|row| {
            let effect = number(row, "effect_size");
            let (ahead, behind) = if effect < 0.0 {
                ("first", "second")
            } else {
                ("second", "first")
            };
            number(row, "p_after_holm") < 0.05 && row[ahead] == one && row[behind] == other
        })
    }

    fn share_a_letter(&self, one: &str, other: &str) -> bool {
        let letters = |algorithm| {
            Some(&row_of(&self.ranking, algorithm)["group"]).filter(|group| !group.contains(' '))
        };
        let both = letters(one).zip(letters(other));
        both.is_some_and(|(own, others)| own.chars().any(|letter| others.contains(letter)))
    }

    fn has_schedules(&self, algorithm: &str) -> bool {
        let row = row_of(&self.summary, algorithm);
        row["failed"] != row["runs"]
    }

    /// Whether winning every instance would be significant, by the definition of the test and of the correction.
    fn could_differ(&self, instances: f64) -> bool {
        self.pairs.len() as f64 * 2.0 / instances.exp2() < 0.05
    }

    fn instances(&self) -> f64 {
        number(&self.summary[0], "instances")
    }

    fn check_letters(&self) {
        for row in &self.pairs {
            let pair = [&row["first"], &row["second"]];
            let is_tested = self.could_differ(self.instances())
                && pair.iter().all(|name| self.has_schedules(name));
            let is_indistinct = is_tested && number(row, "p_after_holm") >= 0.05;
            assert_eq!(
                self.share_a_letter(pair[0], pair[1]),
                is_indistinct,
                "{row:?}"
            );
        }
    }

    /// Returns the kinds of claim that it found in the sentence.
    fn check(&self, sentence: &str) -> Vec<&'static str> {
        let names = named(sentence);
        let mut kinds = Vec::new();
        let mut claim = |words: &'static str, holds: &dyn Fn(&str) -> bool| {
            if let Some(clause) = after(sentence, words) {
                assert!(holds(clause), "{words:?} is wrong in: {sentence}");
                kinds.push(words);
            }
        };
        let rank = |algorithm: &str| number(row_of(&self.ranking, algorithm), "mean_rank");
        let rivals = || {
            let algorithms = self.ranking.iter().map(|row| row["algorithm"].as_str());
            algorithms.filter(|&name| name != "exact" && name != names[0])
        };
        let figure = |clause: &str, place: usize| -> f64 {
            let word = clause.split([' ', '%']).nth(place).unwrap();
            word.replace(',', "").trim_end_matches('.').parse().unwrap()
        };
        claim("is significantly better than ", &|clause| {
            named(clause)
                .iter()
                .all(|other| self.is_better(names[0], other))
        });
        claim("it is significantly better (", &|_| {
            self.is_better(names[0], names[1])
        });
        claim("cannot be told apart from ", &|clause| {
            named(clause)
                .iter()
                .all(|other| self.share_a_letter(names[0], other))
        });
        claim("the two cannot be told apart", &|_| {
            self.share_a_letter(names[0], names[1])
        });
        claim("ranks first", &|_| {
            rivals().all(|rival| rank(rival) > rank(names[0]) && !self.is_better(rival, names[0]))
        });
        claim("mean ranks by Lmax disagree", &|_| {
            rank(names[1]) <= rank(names[0])
        });
        claim("takes at least ", &|clause| {
            let needed = figure(clause, 0);
            self.instances() < needed
                && self.could_differ(needed)
                && !self.could_differ(needed - 1.0)
        });
        claim("gave no schedule in ", &|clause| {
            let row = row_of(&self.summary, names[0]);
            [figure(clause, 0), figure(clause, 2)] == [number(row, "failed"), number(row, "runs")]
        });
        claim("worst relative gap was ", &|clause| {
            let tabled = 100.0 * number(row_of(&self.summary, names[0]), "worst_relative_gap");
            (figure(clause, 0) - tabled).abs() <= 0.005 * tabled
        });
        kinds
    }
}

#[test]
fn no_sentence_contradicts_a_table() {
    let mut kinds = BTreeSet::new();
    for seed in 0..200 {
        if seed >= 25 && kinds.len() == KINDS_OF_CLAIM {
            break;
        }
        let sandbox = Sandbox::new();
        let folder = sandbox.path("");
        write_random_results(&folder, &mut Dice(seed << 32));
        schedlab_report::export(&folder, &folder.join("export")).unwrap();
        let table = |name: &str| super::csv_rows(&folder.join(format!("export/{name}.csv")));
        let tables = Tables {
            summary: table("summary"),
            ranking: table("ranking"),
            pairs: table("pairwise-by-family"),
        };
        tables.check_letters();
        for sentence in schedlab_report::findings(&folder).unwrap() {
            kinds.extend(tables.check(&sentence));
        }
    }
    assert_eq!(
        kinds.len(),
        KINDS_OF_CLAIM,
        "some kind of claim was never made: {kinds:?}"
    );
}
