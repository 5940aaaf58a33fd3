//! The layouts of text and JSON, the choice among them, and what is told about it.

use super::*;

/// Each holds [`JOBS`].
pub(crate) const SAME_JOBS: &[&str] = &[
    "jobs 1 2 3\npj 1 3 5\nrj 6 0 1\ndj 0 2 3\n",
    "Table 3.2\nJob j  1 2 3\nRelease date r_j 6 0 1\nProcessing time 1 3 5\nDue date = 0 2 3 # hours\n",
    "  A B C\nr 6 0 1\np 1 3 5\nd 0 2 3\n",
    "r;6;0;1,0\np;1;3;5\nq;0;-2;-3\n",
    "Job,,a,b,c,Total\nRelease,r,6,0,1,7\nDuration,p,1,3,5,9\nDue,d,0,2,3,5\n",
    ",index,a,b,c\n0,r,6,0,1\n1,p,1,3,5\n2,d,0,2,3\n",
    "Job,P,Q,R\nrelease,6,0,1\nduration,1,3,5\ndue,0,2,3\n",
    "release_times,job_durations,Due dates\n6,1,0\n0,3,2\n1,5,3\n",
    "P,Q,R,Job\n6,0,1,release\n1,3,5,duration\n0,2,3,due\n",
    "Rel.,Dur.,DD\n6,1,0\n0,3,2\n1,5,3\n",
    "releaseMin,duration_min,Due date d_j\n6,1,0\n0,3,2\n1,5,3\n",
    "r,p,d,durations,height\n6,1,0,9,9\n0,3,2,9,9\n1,5,3,9,9\n",
    "Jobs with tails\n3\n6 1 0\n0 3 -2\n1 5 -3\n",
    "   r  p  d\n0  6  1  0\n1  0  3  2\n2  1  5  3\n",
    "# 1|r_j|Lmax\n\nFor `1|r_j|Lmax`:\n\n| **Job** | $r_j$ | $p_j$ | $d_j$ |\n|-|-|-|-|\n| a \\| b | 6 | 1 | 0 |\n| c | 0 | **3** | 2 |\n| e | 1 | 5 | 3 |\n\nSee page 12.\n\n| Rule | Value |\n|-|-|\n| EDD | 9 |\n",
    "+---+---+---+\n| r | p | d |\n+===+===+===+\n| 6 | 1 | 0 |\n+---+---+---+\n| 0 | 3 | 2 |\n| 1 | 5 | 3 |\n+---+---+---+\n",
    r#"{"P":{"r":6,"p":1,"d":0},"Q":{"r":0,"p":3,"d":2},"R":{"r":1,"p":5,"d":3}}"#,
    r#"{"data":{"r":6,"p":1,"d":0},"name":{"r":0,"p":3,"d":2},"k":{"d":3,"p":5,"r":1}}"#,
    r#"{"r":{"0":6,"1":0,"2":1},"p":{"0":1,"1":3,"2":5},"d":{"0":0,"1":2,"2":3},"meta":{"by":"x"}}"#,
    r#"{"n":3,"jobs":["a","b","c"],"releases":[6,0,1],"durations":[1,3,5],"deadlines":[0,2,3],"machines":[1]}"#,
];

pub(crate) const TAILLARD: &str = "Nb of jobs, Nb of Machines, Time seed, Machine seed\n 2 2 11 22\nTimes\n 3 4\n 5 0\nMachines\n 1 2\n 2 1\n";

#[test]
fn every_layout_gives_the_same_jobs() {
    for text in SAME_JOBS {
        let (instances, _) = read_with(text, &[]).unwrap_or_else(|fault| panic!("{text}: {fault}"));
        assert_eq!(
            instances.iter().map(triples).collect::<Vec<_>>(),
            [JOBS],
            "{text}"
        );
    }
}

#[test]
fn a_stated_count_does_not_name_the_jobs() {
    let text = "n = 3\nr = 6 0 1\np = 1 3 5\nd = 0 2 3\n";
    assert_eq!(ids(&only(text, &[])), ["1", "2", "3"]);
}

#[test]
fn a_pandas_index_names_the_jobs_if_it_can() {
    assert_eq!(ids(&only(",p,d\n1,1,1\n0,2,2\n", &[])), ["1", "0"]);
    assert_eq!(
        ids(&only("Unnamed: 0,p,d\nb,1,1\na,2,2\n", &[])),
        ["b", "a"]
    );
    assert_eq!(ids(&only(",job,p,d\n0,b,1,1\n1,a,2,2\n", &[])), ["b", "a"]);
    let repeated = only(",r,p,d\n0,0,1,1\n0,0,2,2\n", &[]);
    assert_eq!(ids(&repeated), ["1", "2"]);
    assert!(repeated.notes[0].contains("numbered from 1"));
}

#[test]
fn a_file_with_two_readings_is_refused_with_the_flag_that_settles_it() {
    let text = "id,r,p,d\np,1,2,3\nd,4,5,6\n";
    assert!(refusal(text, &[]).contains("--layout columns"));
    assert_eq!(
        triples(&only(text, &[("layout", "rows")])),
        [(1, 2, 3), (4, 5, 6)]
    );
    assert_eq!(
        triples(&only(text, &[("layout", "columns")])),
        [(0, 1, 4), (0, 2, 5), (0, 3, 6)]
    );
    // Both readings of a symmetric table agree.
    assert_eq!(
        triples(&only("id,p,d\np,1,2\nd,2,3\n", &[])),
        [(0, 1, 2), (0, 2, 3)]
    );
    let total = "id,r,p,d\na,0,1,5\nb,1,2,6\nTotal,0,3,6\n";
    assert!(refusal(total, &[]).contains("--summary"));
    assert_eq!(ids(&only(total, &[("summary", "skip")])), ["a", "b"]);
    assert_eq!(
        ids(&only(total, &[("summary", "job")])),
        ["a", "b", "Total"]
    );
}

#[test]
fn jobs_named_by_the_alphabet_are_no_header() {
    for count in 1..=26 {
        let rows = ('a'..='z').take(count).map(|id| format!("{id},0,1,2\n"));
        let loaded = only(format!("id,r,p,d\n{}", rows.collect::<String>()), &[]);
        assert_eq!(triples(&loaded), vec![(0, 1, 2); count]);
    }
}

#[test]
fn what_is_not_a_list_of_jobs_is_refused_by_name() {
    let cases = [
        (
            "3\n2 5 9\n0 4 3\n6 3 12\n2\n1 0 8\n2 1 11\n",
            "line 5: this block looks like precedence arcs",
        ),
        ("3\n2 5 9\n0 4 3\n6 3 12\n1 2\n2 3\n", "precedence arcs"),
        ("1\n2 5 9\nPrecedences:\n1\n7 8 9\n", "precedence arcs"),
        (
            "2\n1\n4 2 5\n1\n5 5 2\n",
            "line 1: this line counts the instances",
        ),
        ("jobs 1 2 3\np 1 3\nd 0 2 3\n", "line 2: `p` lists 2 jobs"),
        (
            "job,a,b\np,1,3\nd,0,x\n",
            "line 3: job 2: the due date d `x`",
        ),
        (
            "job,a,b\nrelase,1,2\np,1,3\nd,0,2\n",
            "did you mean `release`?",
        ),
        (
            "Job,P,Q,R,S\nrelease,1,1,1,1\ndurtion,1,1,1,1\ndue,1,1,1,1\n",
            "did you mean `duration`?",
        ),
        ("P,Q,R,S\n1,0,3,5\n4,6,2,3\n", "look like the names of jobs"),
        ("id,p,d,note\np,1,2,3\nd,1,2,3\nr,4,5,6\n", "--layout rows"),
        ("earliest_start,p,d\n1,2,3\n", "did you mean `release`?"),
        ("p,d,wieght\n1,2,3\n", "did you mean `weight`?"),
        ("p,r,delivery date\n1,2,3\n", "did you mean `due`?"),
        (
            "# r p d\n6 1 0\n0 3 2\n# p r d\n5 1 3\n",
            "line 4: this comment is a second header",
        ),
        ("p,w,due_by\n1,2,3\n", "did you mean `due`?"),
        ("release_h,duration_min,d\n1,2,3\n", "different units"),
        (
            "of jobs\n2 2 7\nprocessing times :\n3 4\n5 0\n",
            "flow shops",
        ),
        (
            "2 2\n0 3 1 4\n1 5 0 0\nprose\n0 1 1 1\n",
            "line 5: `0 1 1 1` belongs to no job shop",
        ),
        (
            "<?xml version=\"1.0\"?>\n<instance>\n<values m=\"1\" n=\"3\">",
            "LiSA XML",
        ),
        (
            "Shop: Single\nJob: U\n  Release: 1\n  Oper: M;4;A\n",
            "LEKIN",
        ),
        (
            "r\n6 0 1\np\n1 3 5\nd\n0 2 3\n",
            "line 4: this row looks like",
        ),
        (
            "Release dates:\n6 0 1\nProcessing times:\n1 3 5\n",
            "one time for each job",
        ),
        ("r=(6,0,1)\np=(1,3,5)\nd=(0,2,3)\n", "list in brackets"),
        (
            "r = [0, 0, 1,\n 4]\np = [0, 3, 5,\n 3]\nd = [0, 2, 3,\n 3]\n",
            "line 1: a list in brackets",
        ),
        ("% data\nn = 3;\np = [5,2,4];\n", "MiniZinc"),
        ("set JOBS := U V;\nparam p := U 1 V 2;\n", "AMPL"),
    ];
    for (text, cause) in cases {
        let message = refusal(text, &[]);
        assert!(message.contains(cause), "{text}: {message}");
    }
    assert!(refusal(b"\xd0\xcf\x11\xe0\xa1\xb1\x1a\xe1", &[]).contains(".xls"));
    assert!(!refusal("id,r,d\na,0,1\n", &[]).contains("--columns"));
    let arcs = cases[0].0;
    assert_eq!(read_with(arcs, &[("layout", "rpq")]).unwrap().0.len(), 2);
    assert_eq!(
        read_with(cases[3].0, &[("columns", "p,w,d")])
            .unwrap()
            .0
            .len(),
        2
    );
}

#[test]
fn listed_columns_work_in_every_container() {
    let names = ["u", "v", "y", "z"].map(str::to_owned).to_vec();
    let row = |id: &str, cells: [i64; 3]| {
        [
            vec![id.to_owned()],
            cells.map(|cell| cell.to_string()).to_vec(),
        ]
        .concat()
    };
    let table = vec![names, row("a", [1, 0, 6]), row("b", [3, 2, 0])];
    let columns = writers::transposed(&table);
    let listed = [("columns", "id,p,d,r")];
    for (what, write) in writers::WRITERS {
        let loaded = only(write(&table), &listed);
        assert_eq!(
            (triples(&loaded), ids(&loaded)),
            (JOBS[..2].to_vec(), vec!["a".into(), "b".into()]),
            "{what}"
        );
        let loaded = only(write(&columns), &[listed[0], ("layout", "columns")]);
        assert_eq!(triples(&loaded), JOBS[..2], "{what}");
    }
    assert_eq!(
        triples(&only(writers::json_lists(&columns), &listed)),
        JOBS[..2]
    );
    let sideways = SAME_JOBS[0];
    assert!(refusal(sideways, &[("columns", "id,r,p,d")]).contains("each job is a column"));
    assert_eq!(triples(&only(sideways, &[("columns", "id,p,r,d")])), JOBS);
}

#[test]
fn taillards_shops_are_numbered_where_there_are_several() {
    let (instances, _) = read_with(TAILLARD.repeat(2), &[]).unwrap();
    let names: Vec<&str> = instances.iter().map(|one| one.name.as_str()).collect();
    assert_eq!(names, ["file-1.m1", "file-1.m2", "file-2.m1", "file-2.m2"]);
    assert_eq!(triples(&instances[2]), [(0, 3, -4), (5, 0, 0)]);
}

#[test]
fn what_was_assumed_or_skipped_is_data_and_is_told_once() {
    let (instances, warnings) =
        read_with("a1\n1\n0 1 2\nopt: 3\na2\n1\n0 1 2\nopt: 3\n", &[]).unwrap();
    for loaded in &instances {
        assert_eq!(loaded.read_as.as_deref(), Some("r p q"));
        assert!(loaded.notes[0].contains("skipped as answers"));
    }
    assert!(
        warnings.len() == 2 && warnings[0].contains("r p q"),
        "{warnings:?}"
    );
    let notes = only("Week 12\np,d,colour\n1,2,red\n", &[]).notes;
    assert_eq!(
        notes,
        [
            "the column `colour` is unused, and every release is 0",
            "line 1 (`Week 12`) is skipped as text"
        ]
    );
    let notes = only("id,r,p,d\na,6,1,0\nb,0,3,2\nAll,6,4,2\n", &[]).notes;
    assert!(
        notes[0].contains("may be a summary with the sums"),
        "{notes:?}"
    );
    let notes = only("r,p,d,id\n1,2,3,a\n#4,5,6,b\n", &[]).notes;
    assert_eq!(notes, ["line 3 is skipped as a job commented out"]);
    assert_eq!(read_with("id,r,p,d\na,0,1,2\n", &[]).unwrap().1, [""; 0]);
}

#[test]
fn code_pages_are_detected_and_told_where_an_id_depends_on_them() {
    use encoding_rs::{GBK, SHIFT_JIS, WINDOWS_1250, WINDOWS_1251, WINDOWS_1252};
    for (encoding, names) in [
        (WINDOWS_1251, ["Токарная обработка", "Сверление"]),
        (GBK, ["车削加工", "钻孔"]),
        (SHIFT_JIS, ["旋盤", "穴あけ"]),
        (WINDOWS_1250, ["Cięcie", "Wiercenie wału"]),
        (WINDOWS_1252, ["café", "Größe"]),
    ] {
        let text = format!("id;r;p;d\n{};0;1;2\n{};0;1;2\n", names[0], names[1]);
        let loaded = only(encoding.encode(&text).0, &[]);
        assert_eq!(ids(&loaded), names);
        assert!(
            loaded.notes[0].contains(encoding.name()) && loaded.notes[0].contains("--encoding")
        );
    }
    let stray = [&b"# \xff\n"[..], "id,p,d\nżółć,1,2\n".as_bytes()].concat();
    assert_eq!(ids(&only(stray, &[])), ["żółć"]);
    assert_eq!(only(b"# Zak\xb3ad\nr,p,d\n0,1,2\n", &[]).notes, [""; 0]);
    assert_eq!(
        triples(&only(b"r;p;d\n0;1;1\xa0200\n", &[])),
        [(0, 1, 1200)]
    );
    assert_eq!(
        ids(&only(b"id,p,d\nwa\xb3,1,2\n", &[("encoding", "cp1252")])),
        ["wa³"]
    );
}
