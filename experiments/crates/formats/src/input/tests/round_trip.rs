//! Random instances with awkward job names, in every layout and container. Each comes back the same or
//! is refused, and the flags that a refusal offers bring it back.

use super::writers::{self, Table, WRITERS};
use super::*;

const AWKWARD: [&str; 30] = [
    "p", "d", "r", "q", "w", "P", "Q", "R", "D", "1", "2", "3", "0", "10", "Total", "Mean", "id",
    "job", "name", "due", "release", "duration", "jobs", "data", "start", "a b", "#7", "order",
    "x", "é",
];
const HEADERS: [[&str; 4]; 5] = [
    ["id", "r", "p", "d"],
    ["Job", "R", "P", "D"],
    ["jobs", "rj", "pj", "dj"],
    ["name", "release", "duration", "due"],
    ["Task", "Release dates", "Proc. time", "Deadlines"],
];

struct Case {
    ids: Vec<String>,
    jobs: Vec<(i64, i64, i64)>,
    is_awkward: bool,
    /// One job a row, under a header.
    table: Table,
    /// The value of `--columns` for the table.
    listed: String,
}

fn case(seed: u64) -> Case {
    let is_awkward = draw(seed, 0, 5) > 0;
    let mut ids: Vec<String> = Vec::new();
    for job in 0..1 + draw(seed, 1, 5) as u64 {
        let choices = [5, 12, AWKWARD.len(), AWKWARD.len()][draw(seed, 2, 4)];
        let id = match is_awkward {
            true => AWKWARD[draw(seed, 10 + job, choices)].to_owned(),
            false => format!("J{job}"),
        };
        if !ids.contains(&id) {
            ids.push(id);
        }
    }
    let number = |purpose: usize, bound| draw(seed, purpose as u64, bound) as i64;
    let job = |job: usize| {
        (
            number(20 + job, 9),
            number(30 + job, 5),
            number(40 + job, 30) - 5,
        )
    };
    let jobs: Vec<_> = (0..ids.len()).map(job).collect();
    let mut table = vec![
        HEADERS[draw(seed, 3, HEADERS.len())]
            .map(str::to_owned)
            .to_vec(),
    ];
    for (id, (release, length, due)) in ids.iter().zip(&jobs) {
        table.push(vec![
            id.clone(),
            release.to_string(),
            length.to_string(),
            due.to_string(),
        ]);
    }
    let mut listed = ["id", "r", "p", "d"];
    let turn = draw(seed, 4, 3);
    listed[1..].rotate_left(turn);
    table.iter_mut().for_each(|row| row[1..].rotate_left(turn));
    Case {
        ids,
        jobs,
        is_awkward,
        table,
        listed: listed.join(","),
    }
}

impl Case {
    /// Returns whether the file was read without more flags than those `given`.
    #[track_caller]
    fn check(&self, what: &str, bytes: &[u8], given: &[(&str, &str)], layout: &str) -> bool {
        let context = format!("{what}, {layout}, {given:?}: {:?}", self.table);
        let assert_same = |instances: &[Loaded]| {
            let found: Vec<_> = instances
                .iter()
                .map(|one| (ids(one), triples(one)))
                .collect();
            assert_eq!(found, [(self.ids.clone(), self.jobs.clone())], "{context}");
        };
        let fault = match read_with(bytes, given) {
            Ok((instances, _)) => {
                assert_same(&instances);
                return true;
            }
            Err(fault) => fault,
        };
        // Keyed lists of jobs may just as well be columns, if there are as many of both.
        let is_square = what == "JSON lists" && fault.cause.contains("--layout rows");
        assert!(self.is_awkward || is_square, "{context}: {fault}");
        let flags = [
            given,
            &[("layout", layout), ("summary", "job"), ("hash", "id")],
        ]
        .concat();
        match read_with(bytes, &flags) {
            Ok((instances, _)) => assert_same(&instances),
            // JSON cannot hold a key twice, as it would for a job named like the column of names.
            Err(fault) => assert!(fault.cause.contains("twice"), "{context}: {fault}"),
        }
        false
    }
}

#[test]
fn jobs_come_back_the_same_or_are_refused() {
    let mut outcomes = Vec::new();
    for seed in 0..160 {
        let case = case(seed);
        let columns = writers::transposed(&case.table);
        for (what, write) in WRITERS {
            // Workbooks take ten times as long as the rest.
            if what == "xlsx" && seed % 8 != 0 {
                continue;
            }
            outcomes.push(case.check(what, &write(&case.table), &[], "rows"));
            outcomes.push(case.check(what, &write(&columns), &[], "columns"));
        }
        let listed = [("columns", case.listed.as_str())];
        let jobs = &case.table[1..];
        outcomes.push(case.check("JSON lists", &writers::json_lists(&columns), &[], "columns"));
        outcomes.push(case.check("listed", &writers::text(&case.table, ","), &listed, "rows"));
        outcomes.push(case.check("listed", &writers::text(&columns, ","), &listed, "columns"));
        outcomes.push(case.check("JSON lists", &writers::json_lists(jobs), &listed, "rows"));
        let bare = writers::text(jobs, " ");
        let counted = [format!("{}\n", jobs.len()).into_bytes(), bare.clone()].concat();
        outcomes.push(case.check("bare", &bare, &listed, "rpq"));
        outcomes.push(case.check("counted", &counted, &listed, "rpq"));
    }
    let read = outcomes.iter().filter(|&&is_read| is_read).count();
    assert!(
        4 * read > 3 * outcomes.len(),
        "only {read} of {} were read",
        outcomes.len()
    );
}

#[test]
fn job_shops_come_back_the_same_in_both_layouts() {
    for seed in 0..300 {
        let job_count = 1 + draw(seed, 0, 4);
        let machine_count = 2 + draw(seed, 1, 3);
        let mut expected = vec![Vec::new(); machine_count];
        let mut pairs = String::new();
        let mut times = String::new();
        let mut machines = String::new();
        for job in 0..job_count {
            let time = |step: usize| draw(seed, (100 + 10 * job + step) as u64, 6) as i64;
            let turn = draw(seed, 10 + job as u64, machine_count);
            for step in 0..machine_count {
                let machine = (step + turn) % machine_count;
                let tail: i64 = (step + 1..machine_count).map(time).sum();
                expected[machine].push(((0..step).map(time).sum(), time(step), -tail));
                let end = if step + 1 == machine_count { '\n' } else { ' ' };
                pairs += &format!("{machine} {}{end}", time(step));
                times += &format!("{}{end}", time(step));
                machines += &format!("{}{end}", machine + 1);
            }
        }
        let shape = format!("{job_count} {machine_count}");
        for text in [
            format!("{shape}\n{pairs}"),
            format!(
                "The job, machine and processing time of 2 shops\n+++\ninstance a\n+++\n3x3, p. 7\n{shape}\n{pairs}+++\nEOF"
            ),
            format!("{shape}\n{times}{machines}"),
            format!(
                "Nb of jobs, Nb of Machines, Time seed\n{shape} 7\nTimes\n{times}Machines\n{machines}"
            ),
        ] {
            match read_with(&text, &[]) {
                Ok((instances, _)) => {
                    assert_eq!(
                        instances.iter().map(triples).collect::<Vec<_>>(),
                        expected,
                        "{text}"
                    )
                }
                Err(fault) => assert!(fault.cause.contains("--layout taillard"), "{text}: {fault}"),
            }
        }
    }
}
