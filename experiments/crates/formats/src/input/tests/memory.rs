//! Jobs from columns in memory.

use super::*;

fn named(name: &str, values: Values) -> Column {
    Column {
        name: Some(name.to_owned()),
        values,
    }
}

fn load(columns: Vec<Column>) -> Result<Loaded, Error> {
    from_columns("jobs", columns, &ReadOptions::default())
}

#[test]
fn whole_numbers_floats_and_texts_give_the_same_jobs_as_a_file() {
    let file = only("id,r,p,q,w,k\n7,6,1,0,2,1\n3,0,3,-2,5,2\n", &[]);
    let table = [
        ("id", [7, 3]),
        ("releases", [6, 0]),
        ("p", [1, 3]),
        ("q", [0, -2]),
        ("w", [2, 5]),
        ("k", [1, 2]),
    ];
    let forms: [fn([i64; 2]) -> Values; 3] = [
        |values| Values::Whole(values.to_vec()),
        |values| Values::Real(values.map(|value| value as f64).to_vec()),
        |values| {
            Values::Spelt(
                values
                    .map(|value| Spelling::Text(value.to_string()))
                    .to_vec(),
            )
        },
    ];
    for form in forms {
        let loaded = load(
            table
                .map(|(name, values)| named(name, form(values)))
                .to_vec(),
        )
        .unwrap();
        assert_eq!(
            (&loaded.instance, ids(&loaded)),
            (&file.instance, ids(&file))
        );
    }
}

#[test]
fn columns_without_names_are_r_p_d_and_floats_are_decimals() {
    let column = |value| Column {
        name: None,
        values: Values::Real(vec![value]),
    };
    let loaded = load([0.1, 0.2, 1.234].map(column).to_vec()).unwrap();
    assert_eq!(triples(&loaded), [(100, 200, 1234)]);
    assert_eq!(loaded.read_as.as_deref(), Some("r p d"));
    assert!(
        load([0.1; 4].map(column).to_vec())
            .unwrap_err()
            .to_string()
            .contains("found 4")
    );
}

#[test]
fn errors_name_the_job_and_the_cause() {
    let message = |name, values| {
        let columns = vec![named("d", Values::Whole(vec![1, 2])), named(name, values)];
        load(columns).unwrap_err().to_string()
    };
    assert_eq!(
        message("p", Values::Whole(vec![1, -1])),
        "job 2: the processing time is negative"
    );
    assert_eq!(
        message("p", Values::Real(vec![1.0, f64::NAN])),
        "job 2: the processing time p is empty"
    );
    assert!(message("p", Values::Whole(vec![1])).contains("column 2 has 1 values"));
    assert!(message("duraton", Values::Whole(vec![1, 2])).contains("did you mean `duration`?"));
}
