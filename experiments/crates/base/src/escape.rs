//! Keeps users' text as text in every output format.

/// For HTML and SVG, in text and in quoted attributes.
pub fn xml(text: &str) -> String {
    let mut escaped = String::with_capacity(text.len());
    for character in terminal(text).chars() {
        match character {
            '&' => escaped.push_str("&amp;"),
            '<' => escaped.push_str("&lt;"),
            '>' => escaped.push_str("&gt;"),
            '"' => escaped.push_str("&quot;"),
            '\'' => escaped.push_str("&#39;"),
            other => escaped.push(other),
        }
    }
    escaped
}

/// Replaces control characters, which a terminal would obey and XML forbids.
pub fn terminal(text: &str) -> String {
    text.replace(
        |character: char| character.is_control() || matches!(character, '\u{fffe}' | '\u{ffff}'),
        "\u{fffd}",
    )
}

/// The start of a user's text, short enough to quote in a message.
pub fn excerpt(text: &str) -> String {
    let end = text
        .char_indices()
        .nth(60)
        .map_or(text.len(), |(end, _)| end);
    format!(
        "{}{}",
        terminal(&text[..end]),
        if end < text.len() { "..." } else { "" }
    )
}

/// For a CSV cell: a leading apostrophe keeps a spreadsheet from running text as a formula.
pub fn spreadsheet(text: &str) -> String {
    let is_formula =
        text.trim_start().starts_with(['=', '+', '-', '@']) && text.parse::<f64>().is_err();
    format!("{}{}", if is_formula { "'" } else { "" }, terminal(text))
}

pub fn markdown(text: &str) -> String {
    let escaped = |character| match character {
        '<' => "&lt;".to_owned(),
        '>' => "&gt;".to_owned(),
        '&' => "&amp;".to_owned(),
        '\\' | '`' | '*' | '_' | '[' | ']' | '|' | '#' | '~' | '$' => format!("\\{character}"),
        other => other.to_string(),
    };
    terminal(text).chars().map(escaped).collect()
}

pub fn latex(text: &str) -> String {
    let escaped = |character| match character {
        '&' | '%' | '$' | '#' | '_' | '{' | '}' => format!("\\{character}"),
        '\\' => "\\textbackslash{}".to_owned(),
        '~' => "\\textasciitilde{}".to_owned(),
        '^' => "\\textasciicircum{}".to_owned(),
        '<' => "\\textless{}".to_owned(),
        '>' => "\\textgreater{}".to_owned(),
        '|' => "\\textbar{}".to_owned(),
        // At the start of a row these would be read as arguments of the line break before.
        '[' | ']' | '*' => format!("{{{character}}}"),
        other => other.to_string(),
    };
    terminal(text).chars().map(escaped).collect()
}

/// One word of a POSIX shell command.
pub fn shell(text: &str) -> String {
    let text = text.replace('\0', "");
    shlex::try_quote(&text)
        .map(|word| word.into_owned())
        .unwrap_or_default()
}

/// A file or folder name that is safe on every system.
pub fn file_name(text: &str) -> String {
    let is_unsafe = |character: char| !character.is_alphanumeric() && !"-_.".contains(character);
    let name: String = text
        .replace(is_unsafe, "_")
        .trim_start_matches(['.', '-'])
        .chars()
        .take(60)
        .collect();
    if name.is_empty() {
        "_".to_owned()
    } else {
        name
    }
}
