//! Checks the text of certificates against the instances of a file.

use std::collections::HashMap;
use std::fs::File;
use std::io::Read;
use std::path::Path;

use schedlab::certificate::{Claim, Flaw};
use schedlab::{CheckError, Values};

use super::format::{Document, MOST_BYTES, late_start};
use super::statement;
use crate::input::Loaded;
use schedlab_base::error::Error;
use schedlab_base::escape::{excerpt, terminal};
use schedlab_base::units::Amount;

/// What the certificate of one instance proves, or why it proves nothing.
pub struct Verdict {
    pub instance: String,
    pub result: Result<Proved, String>,
}

/// Its values are in the units of the [`Loaded`] instance.
pub struct Proved {
    pub claim: Claim,
    pub lower_bound: i64,
    pub points: Vec<Values>,
    /// The claim in words.
    pub statement: String,
}

/// The text of a file of certificates. One that is too large is refused before it takes up memory.
pub fn read(path: &Path) -> Result<String, Error> {
    let unreadable = |cause: &dyn std::fmt::Display| {
        Error::input(format!(
            "{}: {cause}",
            terminal(&path.display().to_string())
        ))
    };
    let file = File::open(path).map_err(|cause| unreadable(&cause))?;
    if file
        .metadata()
        .is_ok_and(|metadata| metadata.len() > MOST_BYTES as u64)
    {
        return Err(unreadable(&too_large()));
    }
    let mut text = String::new();
    // A pipe has no length to ask for.
    file.take(MOST_BYTES as u64 + 1)
        .read_to_string(&mut text)
        .map_err(|cause| unreadable(&cause))?;
    Ok(text)
}

fn too_large() -> String {
    format!(
        "the file is larger than the limit of {} MiB",
        MOST_BYTES >> 20
    )
}

/// A verdict for each instance, and then for each certificate that has no instance.
///
/// Fails if `text` cannot be read as certificates.
pub fn check(text: &str, instances: &[Loaded]) -> Result<Vec<Verdict>, String> {
    let documents = parse(text)?;
    let mut verdicts = Vec::new();
    let mut is_taken = vec![false; documents.len()];
    for (loaded, place) in instances.iter().zip(pairing(&documents, instances)) {
        let result = match place {
            Some(place) => {
                is_taken[place] = true;
                judge(&documents[place], loaded)
            }
            None => Err("it has no certificate".to_owned()),
        };
        verdicts.push(Verdict {
            instance: loaded.name.clone(),
            result,
        });
    }
    let left_over = documents
        .iter()
        .zip(is_taken)
        .filter(|(_, is_taken)| !is_taken);
    verdicts.extend(left_over.map(|(document, _)| Verdict {
        instance: document.instance.clone(),
        result: Err("the file has no instance for this certificate".to_owned()),
    }));
    Ok(verdicts)
}

fn parse(text: &str) -> Result<Vec<Document<'_>>, String> {
    if text.len() > MOST_BYTES {
        return Err(too_large());
    }
    let stream =
        serde_json::Deserializer::from_str(text.trim_start_matches('\u{feff}')).into_iter();
    let documents: Vec<Document<'_>> = stream.collect::<Result<_, _>>().map_err(|error| {
        // The message can quote any length of the text.
        let message: String = error.to_string().chars().take(200).collect();
        let cause = message.split(" at line ").next().unwrap_or_default();
        format!(
            "line {}, column {}: this is no certificate: {}",
            error.line(),
            error.column(),
            terminal(cause)
        )
    })?;
    if documents.is_empty() {
        return Err("the file holds no certificate".to_owned());
    }
    Ok(documents)
}

/// The place of each instance's certificate. Names come from the file's name, so if that has changed, the
/// certificates are taken in order. No pairing can make a false claim pass.
fn pairing(documents: &[Document<'_>], instances: &[Loaded]) -> Vec<Option<usize>> {
    let places: HashMap<&str, usize> = documents
        .iter()
        .map(|document| document.instance.as_str())
        .zip(0..)
        .collect();
    let by_name: Vec<_> = instances
        .iter()
        .map(|loaded| places.get(loaded.name.as_str()).copied())
        .collect();
    if by_name.contains(&None) && documents.len() == instances.len() {
        (0..documents.len()).map(Some).collect()
    } else {
        by_name
    }
}

fn judge(document: &Document<'_>, loaded: &Loaded) -> Result<Proved, String> {
    let decimals = loaded.units.time_decimals;
    if document.decimals != decimals {
        return Err(format!(
            "the certificate is for times with {} decimals, but the instance's have {decimals}; give the same --start and --round as to solve",
            document.decimals
        ));
    }
    if document.start != late_start(&loaded.instance) {
        return Err(match document.start.map(|scaled| Amount { scaled, decimals }) {
            Some(start) => format!("the certificate is for a machine that is free from {start}; give --start {start} if that is meant"),
            None => "the certificate is for a machine that is free from the first release, but this one starts later".to_owned(),
        });
    }
    let (certificate, packings) = document.certificate(loaded)?;
    schedlab::certificate::check_with_packings(&loaded.instance, &certificate, &packings)
        .map_err(|flaw| with_ids(&flaw, loaded))?;
    Ok(Proved {
        claim: certificate.claim,
        lower_bound: certificate.lower_bound,
        points: certificate
            .schedules
            .iter()
            .map(|schedule| schedule.values)
            .collect(),
        statement: statement(loaded, &certificate),
    })
}

fn with_ids(flaw: &Flaw, loaded: &Loaded) -> String {
    let about = |place: usize, job: usize, fault: &str| {
        format!(
            "point {}: job `{}` {fault}",
            place + 1,
            excerpt(&loaded.ids.get(job))
        )
    };
    match *flaw {
        Flaw::Order(place, CheckError::RepeatedJob(job)) => {
            about(place, job, "stands twice in the order")
        }
        Flaw::Order(place, CheckError::PositionalDeadline(job)) => {
            about(place, job, "stands behind its positional deadline")
        }
        _ => flaw.to_string(),
    }
}
