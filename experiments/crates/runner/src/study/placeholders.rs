//! Placeholders such as `{seed}` in a program's command.
//!
//! Commands also hold braces of their own, as JSON and shell scripts do. So only a known name is replaced,
//! never after a `$`, and `{{seed}}` stands for the text `{seed}`.

pub(crate) const SEED: &str = "seed";
pub(crate) const TIME_LIMIT: &str = "time_limit";
pub(crate) const INSTANCE: &str = "instance";
/// It is not reserved, since older studies may have a parameter of this name.
pub(crate) const EVALUATION_LIMIT: &str = "evaluation_limit";
pub(crate) const BUILT_IN: [&str; 3] = [SEED, TIME_LIMIT, INSTANCE];

pub(crate) fn is_name(text: &str) -> bool {
    let is_inner = |character: char| character.is_alphanumeric() || "_-".contains(character);
    text.starts_with(char::is_alphabetic) && text.chars().all(is_inner)
}

/// Replaces each placeholder for which `value_of` has a value. Values are not searched again.
pub(crate) fn fill(word: &str, value_of: impl Fn(&str) -> Option<String>) -> String {
    let mut filled = String::new();
    let mut rest = word;
    while let Some((before, after_brace)) = rest.split_once('{') {
        filled.push_str(before);
        let inner = after_brace.strip_prefix('{').unwrap_or(after_brace);
        let is_doubled = inner.len() < after_brace.len();
        let known = inner
            .split_once(if is_doubled { "}}" } else { "}" })
            .filter(|_| !before.ends_with('$'))
            .and_then(|(name, after)| Some((name, value_of(name)?, after)));
        match known {
            Some((name, value, after)) => {
                filled.push_str(&if is_doubled {
                    format!("{{{name}}}")
                } else {
                    value
                });
                rest = after;
            }
            None => {
                filled.push('{');
                rest = after_brace;
            }
        }
    }
    filled + rest
}

pub(crate) fn occurs(name: &str, word: &str) -> bool {
    let filled_with = |value: &str| fill(word, |found| (found == name).then(|| value.to_owned()));
    filled_with("a") != filled_with("b")
}

/// The name in a word such as `{heat}` or `--heat={heat}`, which can hardly be anything but a placeholder.
pub(crate) fn lone_name(word: &str) -> Option<&str> {
    let (before, name) = word.strip_suffix('}')?.split_once('{')?;
    let is_option = before.ends_with('=') && !before.contains(' ');
    (is_name(name) && (before.is_empty() || is_option)).then_some(name)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn only_known_names_are_replaced() {
        let value_of = |name: &str| (name == "seed").then(|| "{seed}7".to_owned());
        for (word, filled) in [
            ("--seed={seed},{seed}", "--seed={seed}7,{seed}7"),
            (r#"{"order":[{seed}]}"#, r#"{"order":[{seed}7]}"#),
            ("${seed} {{seed}} {other} {", "${seed} {seed} {other} {"),
            ("{{seed}", "{{seed}7"),
        ] {
            assert_eq!(fill(word, value_of), filled);
        }
        assert!(occurs("seed", "x{seed}") && !occurs("seed", "{{seed}} ${seed}"));
    }
}
