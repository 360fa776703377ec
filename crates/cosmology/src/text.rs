//! Numbers and users' text in messages.

/// A number as people write it: plain when it is of ordinary size, else with an exponent.
pub fn readable(value: f64) -> String {
    if value == 0.0 || (1e-3..1e6).contains(&value.abs()) { format!("{value}") } else { format!("{value:e}") }
}

/// As [`readable`], to four figures.
pub fn rounded(value: f64) -> String {
    readable(format!("{value:.3e}").parse().unwrap_or(value))
}

/// A user's text in a message: quoted, cut short, and with control characters made visible.
pub fn quoted(text: &str) -> String {
    const MOST_CHARACTERS: usize = 40;
    let visible = |character: char| {
        if character.is_control() { character.escape_default().to_string() } else { character.to_string() }
    };
    let shown: String = text.chars().take(MOST_CHARACTERS).map(visible).collect();
    format!("`{shown}{}`", if text.chars().nth(MOST_CHARACTERS).is_some() { "..." } else { "" })
}

/// Cuts spaces of every kind from the ends, and the invisible marks that copying leaves.
pub fn trimmed(text: &str) -> &str {
    text.trim_matches(|character: char| {
        character.is_whitespace() || matches!(character, '\u{feff}' | '\u{200b}' | '\u{1a}')
    })
}
