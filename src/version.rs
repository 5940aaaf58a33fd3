//! The versions of the algorithms, from the hashes that `build.rs` takes of their code.

/// This library's version and a hash of all its sources.
///
/// It is the [version](crate::Algorithm::version) of an algorithm from another crate that states none.
pub const SOURCE_VERSION: &str =
    concat!(env!("CARGO_PKG_VERSION"), "+", env!("SCHEDLAB_SOURCE_HASH"));

/// The version of the algorithm whose type has this path, such as `schedlab::algorithms::edd::Edd`.
pub(crate) fn of_type(path: &str) -> String {
    let module = path
        .strip_prefix("schedlab::algorithms::")
        .and_then(|rest| rest.split("::").next());
    let hash = env!("SCHEDLAB_MODULE_HASHES")
        .split(',')
        .filter_map(|entry| entry.split_once('='))
        .find(|&(name, _)| Some(name) == module);
    match hash {
        Some((_, hash)) => format!("{}+{hash}", env!("CARGO_PKG_VERSION")),
        None => SOURCE_VERSION.to_owned(),
    }
}
