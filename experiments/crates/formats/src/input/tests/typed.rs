//! Tables as people type them: each gives the right answer, a warning about its flaw, or a refusal whose
//! advice works.

use schedlab::{Objective, Options, algorithms};

use super::*;

enum Expected {
    /// This least Lmax, and a warning with these words, or none if they are empty.
    Read(i64, &'static str),
    Refused(&'static str),
    /// Refused with flags that give this least Lmax.
    Advised(i64),
}

use Expected::{Advised, Read, Refused};

/// The files under `tests/typed`, by the start of their names.
const FILES: [(&str, &str, Expected); 39] = [
    ("01a", "", Advised(1)),
    ("01b", "", Advised(1)),
    (
        "01c",
        "",
        Refused("`deadline (relative)` may not be the due date"),
    ),
    ("01d", "", Refused("`mm` is no known unit of time")),
    ("01e", "", Advised(1)),
    ("02a", "", Read(1, "skipped as a summary with the means")),
    ("02b", "", Read(1, "skipped as a summary with the maxima")),
    ("02c", "--summary skip", Read(1, "skipped as a summary")),
    ("02d", "", Read(1, "skipped as a summary with the means")),
    ("03a", "", Read(9, "line 10 follows a break")),
    ("03b", "--columns r,p,d", Read(9, "second table")),
    ("04a", "--columns r,p,d", Advised(-1)),
    ("04b", "--columns p,d", Advised(-2)),
    ("04c", "", Read(1, "the numbers of the columns")),
    ("05a", "", Read(-50, "clock times")),
    ("05b", "", Read(-68, "dates")),
    ("05c", "", Read(-419_998, "epoch milliseconds")),
    ("06a", "", Read(9, "row 7 is hidden")),
    ("06b", "", Refused("different units, `h` and `min`")),
    ("07a", "", Advised(1)),
    (
        "08a",
        "--columns id,r,p,d",
        Read(3, "contradicts the header"),
    ),
    ("08b", "", Advised(1)),
    ("09a", "--layout columns --columns r,p,d", Read(1, "")),
    ("09b", "--layout columns --columns p,d", Read(-2, "")),
    ("10a", "", Read(1, "row 8 (`Source: planning office`)")),
    ("10b", "", Read(1, "line 8 (`Lmax 1`)")),
    ("10c", "", Refused("line 9: `Case 2` is no job")),
    ("10d", "", Read(1, "below the table")),
    ("11a", "", Refused("write 0")),
    ("11b", "", Read(1, "")),
    ("11c", "", Refused("LaTeX")),
    ("11d", "", Read(1, "")),
    ("11e", "--columns r,p,d", Read(1, "")),
    (
        "11f",
        "",
        Refused("announces 4 values a job, but the rows have 3"),
    ),
    ("11g", "", Read(1, "")),
    ("12a", "--columns id,_,r,p,d,_", Read(1, "")),
    ("12b", "", Read(1, "")),
    ("13a", "", Refused("limit of 500 rows")),
    ("13b", "", Refused("limit of 100 rows")),
];

/// The five jobs of those files, whose least Lmax is 1.
const NAMED: &str = "bolt,2,5,14\ngear,0,3,19\ncam,4,7,13\nrod,9,2,16\nhub,6,4,25\n";
const NUMBERED: &str = "1,2,5,14\n2,0,3,19\n3,4,7,13\n4,9,2,16\n5,6,4,25\n";

/// The first value that the text gives for each flag.
fn flags_in(text: &str) -> Vec<(&str, &str)> {
    let words: Vec<&str> = text.split([' ', ';']).collect();
    let value = |key: &'static str| {
        let pair = words
            .windows(2)
            .find(|pair| pair[0].strip_prefix("--") == Some(key))?;
        Some((key, pair[1]))
    };
    ReadOptions::keys().into_iter().filter_map(value).collect()
}

fn least_lateness(loaded: &Loaded) -> Option<i64> {
    let problem = loaded.problem(Objective::Lmax, Path::new("")).unwrap();
    schedlab::solve(
        algorithms::by_name("exhaustive")?,
        &problem,
        &Options::default(),
    )
    .best_cost()
}

/// What is amiss, if anything.
fn flaw(bytes: &[u8], flags: &str, expected: &Expected) -> Option<String> {
    let flags = flags_in(flags);
    let outcome = read_with(bytes, &flags).map_err(|fault| fault.to_string());
    let outcome =
        outcome.map(|(instances, warnings)| (least_lateness(&instances[0]), warnings.join("\n")));
    let is_right = match (expected, &outcome) {
        (&Read(value, words), Ok((found, told))) => {
            *found == Some(value) && told.contains(words) && told.is_empty() == words.is_empty()
        }
        (Refused(words), Err(message)) => message.contains(words) && flags_in(message).is_empty(),
        (&Advised(value), Err(message)) => {
            let followed = read_with(bytes, &[flags, flags_in(message)].concat());
            followed.is_ok_and(|(instances, _)| least_lateness(&instances[0]) == Some(value))
        }
        _ => false,
    };
    (!is_right).then(|| format!("{outcome:?}"))
}

#[test]
fn every_typed_file_is_read_rightly_or_names_its_flaw() {
    let folder = std::fs::read_dir(concat!(env!("CARGO_MANIFEST_DIR"), "/tests/typed")).unwrap();
    let mut paths: Vec<_> = folder.map(|entry| entry.unwrap().path()).collect();
    paths.sort();
    assert_eq!(paths.len(), FILES.len());
    let flaws = paths
        .iter()
        .zip(&FILES)
        .filter_map(|(path, (start, flags, expected))| {
            Some((start, flaw(&std::fs::read(path).unwrap(), flags, expected)?))
        });
    assert_eq!(flaws.collect::<Vec<_>>(), []);
}

#[test]
fn the_rules_hold_for_other_words_and_places() {
    let with_column = |cell: &str| NAMED.replace('\n', &format!(",{cell}\n"));
    let cases = [
        ("4 1\n".into(), "--columns p,d", Read(3, "")),
        ("1 1\n0 4 1\n".into(), "--columns r,p,d", Read(3, "")),
        (
            format!("job,r,p,d,note\n{}", NAMED.replace("hub", "hub:")),
            "",
            Read(1, "unused"),
        ),
        (
            format!("job,r,p,d\n{NAMED}Alle,0,21,25\n"),
            "--summary skip",
            Read(1, "totals and limits"),
        ),
        (
            format!(
                "job r p d\n{}Best order: 1 3 4 2 5\n",
                NAMED.replace(',', " ")
            ),
            "",
            Read(1, "below the table"),
        ),
        (
            format!("job r p d\n{}// pin 0 12 4\n", NAMED.replace(',', " ")),
            "",
            Advised(1),
        ),
        (
            "job,p,d,waits for\nsaw,1,1,\nglue,1,1,saw\n".into(),
            "",
            Refused("predecessors"),
        ),
        (
            "r,p,d\n250627,3,250702\n250629,2,250703\n250630,4,250704\n".into(),
            "",
            Read(-68, "dates"),
        ),
        (
            format!("job,r,p,d\n{NUMBERED}15,21,21,87\n"),
            "",
            Read(1, "sums"),
        ),
        (
            format!("job,r,p,d\n{NAMED}Celkem,21,21,87\n"),
            "",
            Read(1, "sums"),
        ),
        (
            format!("job,r,p,d\nCelkem,21,21,87\n{NAMED}"),
            "",
            Read(1, "sums"),
        ),
        (
            format!("job,r,p,d\n{NAMED},,21,\nÚnor\n"),
            "",
            Read(1, "sums"),
        ),
        (
            format!("job,r,p,d\n{NUMBERED}Mediana,4,4,16\n"),
            "",
            Read(1, "medians"),
        ),
        (
            format!("job,r,p,d\n{NAMED}klein,0,2,13\ngroß,9,7,25\n"),
            "",
            Read(1, "maxima"),
        ),
        (
            format!("job,r,p,d\n{NAMED}pin,9,7,25\n"),
            "",
            Read(3, "but is read as a job"),
        ),
        (
            "job,a1,a2,a3,Ø\nr,0,0,1,0.33\np,1,2,2,1.67\nd,1,3,4,2.67\n".into(),
            "",
            Read(1, "means"),
        ),
        (
            format!("job,r,p,d\n(1),(2),(3),(4)\n{NAMED}"),
            "",
            Read(1, "numbers of the columns"),
        ),
        (
            format!("job,r,p,d\n{NAMED}~~pin~~,0,0,99\n"),
            "",
            Read(1, "struck out"),
        ),
        (
            format!("job,r,p,d\n{}", NAMED.replace('\n', "\n\n")),
            "",
            Read(1, ""),
        ),
        (
            format!("job,r,p,d\n{NAMED}pin,4,,9\n"),
            "",
            Refused("p is empty"),
        ),
        (
            format!("job,r,p,d\n{NAMED}job,r,p,d\npin,0,1,2\n"),
            "",
            Refused("second table"),
        ),
        (
            format!("P,Arrival,Burst,Deadline\n{NUMBERED}"),
            "",
            Advised(1),
        ),
        (
            format!("job,release,duration,delivery week\n{NAMED}"),
            "",
            Advised(1),
        ),
        (
            format!("job,release,duration,delivery\n{NAMED}"),
            "",
            Read(36, "would fit due dates"),
        ),
        (
            format!("job,release,duration,due (after release)\n{NAMED}"),
            "",
            Refused("same moment"),
        ),
        (
            format!("job,release,duration (Std),due\n{NAMED}"),
            "",
            Read(1, "no known unit"),
        ),
        (
            format!("job,release (Std),duration (Std),due (Std)\n{NAMED}"),
            "",
            Read(1, ""),
        ),
        (
            format!("job,r,length,d,cycle time\n{}", with_column("8")),
            "",
            Read(1, "the same value as `length`"),
        ),
        (
            format!("job,r,p,d,Set-up time\n{}", with_column("8")),
            "",
            Refused("set-up times"),
        ),
        (
            format!("job,r,p,d,Predecessors\n{}", with_column("cam")),
            "",
            Refused("predecessors"),
        ),
        (
            format!("job,r,p,d,pred\n{}", with_column("cam")),
            "--columns id,r,p,d,_",
            Read(1, ""),
        ),
        (
            format!("job,r,p,d,pred\n{}", with_column("-")),
            "",
            Read(1, "unused"),
        ),
        (
            r#"{"jobs":[{"p":1,"d":1}],"precedences":[[1,2]]}"#.into(),
            "",
            Refused("predecessors"),
        ),
        (
            "r,p,d\n08.45,0,09.15\n".into(),
            "",
            Read(-70, "clock times"),
        ),
        (
            "r,p,d\n745,5,830\n815,5,910\n855,5,945\n".into(),
            "",
            Read(-80, "clock times"),
        ),
        (
            "r,p,d\n600,5,700\n800,5,1000\n900,5,1200\n".into(),
            "",
            Read(-95, ""),
        ),
        (
            "2 5 14\n0 3 19\n# 4 7 13\n".into(),
            "--columns r,p,d",
            Read(-7, "commented out"),
        ),
    ];
    let flaws = cases.iter().filter_map(|(text, flags, expected)| {
        Some((text, flaw(text.as_bytes(), flags, expected)?))
    });
    assert_eq!(flaws.collect::<Vec<_>>(), []);
}

#[test]
fn no_family_gets_a_warning() {
    for family in schedlab_generators::all() {
        for seed in 0..200 {
            let instance = family
                .recipe([])
                .unwrap()
                .generate(1 + seed as usize % 25, seed);
            let text = instance_csv::to_string(&instance.unwrap());
            assert_eq!(read_with(&text, &[]).unwrap().1, [""; 0], "{text}");
        }
    }
}

#[test]
fn the_reading_is_told_unless_the_names_are_plain() {
    let read_as = |header: &str| only(format!("{header}\n{NAMED}"), &[]).read_as;
    assert_eq!(read_as("ID,r,P,d"), None);
    assert_eq!(
        read_as("job,r,Duration,q").unwrap(),
        "id = job, r, p = Duration, tail q"
    );
    assert_eq!(
        read_as("id,d,p,k").unwrap(),
        "id, d, p, positional deadline k"
    );
}

#[test]
fn the_or_library_needs_its_flags() {
    let text = "5 3 7 2\n4\n1 2 3 4\n5\n14 19 13 16\n25\n".repeat(2);
    let (instances, warnings) =
        read_with(&text, &flags_in("--layout or-library --jobs 5")).unwrap();
    let last = instances[1].instance.jobs()[4];
    assert_eq!(
        (&*instances[1].name, last.processing, last.weight, last.due),
        ("file-2", 4, 5, 25)
    );
    assert_eq!(warnings, [""; 0]);
    assert!(refusal(&text, &[]).contains("--layout or-library --jobs N"));
    for flags in [
        "--jobs 5",
        "--layout or-library",
        "--layout or-library --jobs 4",
        "--layout or-library --jobs 2",
    ] {
        assert!(refusal(&text, &flags_in(flags)).contains("--jobs"));
    }
}
