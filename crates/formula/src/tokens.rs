//! From text to numbers, names and marks.

use crate::spelling::{greek, without_module};

#[derive(Clone, Debug, PartialEq)]
pub(crate) enum Kind {
    Number(f64),
    Name(String),
    /// One of `+ - * / ^ , |` or a bracket.
    Mark(char),
    /// `**`, which unlike `^` is known to group from the right.
    Stars,
    /// A power in raised digits.
    Superscript(f64),
    /// LaTeX's `\frac`.
    Fraction,
}

#[derive(Clone, Debug)]
pub(crate) struct Token<'a> {
    pub(crate) kind: Kind,
    pub(crate) text: &'a str,
    /// In characters, from 1.
    pub(crate) column: usize,
}

/// A token, unless the text starts with something that means nothing, and the text after it.
type Read<'a> = Result<(Option<Kind>, &'a str), String>;

fn split_while(text: &str, is_inside: impl Fn(char) -> bool) -> (&str, &str) {
    text.split_at(text.find(|character| !is_inside(character)).unwrap_or(text.len()))
}

/// With Fortran's `1.5d0` and `1.5_dp`.
fn number(text: &str) -> Read<'_> {
    let (digits, mut rest) = split_while(text, |character| character.is_ascii_digit() || character == '.');
    let mut plain = digits.to_owned();
    if let Some(signed) = rest.strip_prefix(['e', 'E', 'd', 'D']) {
        let unsigned = signed.strip_prefix(['+', '-', '\u{2212}']).unwrap_or(signed);
        let (exponent, after) = split_while(unsigned, |character| character.is_ascii_digit());
        if !exponent.is_empty() {
            plain += if signed.starts_with(['-', '\u{2212}']) { "e-" } else { "e" };
            (plain, rest) = (plain + exponent, after);
        }
    }
    let rest =
        ["_dp", "_wp", "_dl", "_real64"].iter().find_map(|kind| rest.strip_prefix(kind)).unwrap_or(rest);
    match plain.parse::<f64>() {
        Ok(value) if value.is_finite() => Ok((Some(Kind::Number(value)), rest)),
        _ => Err(format!("`{}` is no finite number", &text[..text.len() - rest.len()])),
    }
}

fn is_a_letter(character: char) -> bool {
    character.is_ascii_alphabetic() || greek(character).is_some()
}

/// With Greek letters spelt out, and LaTeX's `M_{\rm Pl}` as `M_Pl`.
fn name(text: &str) -> Read<'_> {
    let (word, mut rest) =
        split_while(text, |next| is_a_letter(next) || next.is_ascii_digit() || next == '_');
    let mut name: String = word.chars().map(|letter| greek(letter).unwrap_or(letter.into())).collect();
    let braces =
        rest.strip_prefix('{').and_then(|inner| inner.split_once('}')).filter(|_| word.ends_with('_'));
    if let Some((subscript, after)) = braces {
        let subscript = subscript.trim_start_matches("\\rm").trim();
        if !subscript.chars().all(|character| character.is_ascii_alphanumeric()) {
            return Err("a subscript may hold only letters and digits".into());
        }
        (name, rest) = (name + subscript, after);
    }
    Ok((Some(Kind::Name(name)), rest))
}

fn latex_command(text: &str) -> Read<'_> {
    match split_while(text, |character| character.is_ascii_alphabetic()) {
        ("left" | "right", rest) => Ok((None, rest)),
        ("cdot" | "times", rest) => Ok((Some(Kind::Mark('*')), rest)),
        ("frac", rest) => Ok((Some(Kind::Fraction), rest)),
        ("", _) => Err("a backslash needs a name after it".into()),
        _ => name(text),
    }
}

const RAISED: &str = "⁰¹²³⁴⁵⁶⁷⁸⁹⁻";

fn superscript(text: &str) -> Read<'_> {
    let (raised, rest) = split_while(text, |character| RAISED.contains(character));
    let lowered = |mark: char| RAISED.chars().zip("0123456789-".chars()).find(|pair| pair.0 == mark);
    let digits: String = raised.chars().filter_map(lowered).map(|pair| pair.1).collect();
    let power = digits.parse().map_err(|_| format!("`{raised}` is no power"))?;
    Ok((Some(Kind::Superscript(power)), rest))
}

fn first_of(text: &str, first: char) -> Read<'_> {
    let rest = &text[first.len_utf8()..];
    let mark = |mark: char| Ok((Some(Kind::Mark(mark)), rest));
    match first {
        '0'..='9' | '.' => number(text),
        '*' if rest.starts_with('*') => Ok((Some(Kind::Stars), &rest[1..])),
        '+' | '-' | '*' | '/' | '^' | ',' | '|' | '(' | ')' | '[' | ']' | '{' | '}' => mark(first),
        '\u{2212}' | '\u{2013}' => mark('-'),
        '×' | '·' | '⋅' | '∗' => mark('*'),
        '÷' => mark('/'),
        '√' => Ok((Some(Kind::Name("sqrt".into())), rest)),
        '\\' => latex_command(rest),
        _ if first.is_whitespace() => Ok((None, rest)),
        _ if RAISED.contains(first) => superscript(text),
        _ if is_a_letter(first) => {
            name(without_module(text).filter(|rest| rest.starts_with(is_a_letter)).unwrap_or(text))
        }
        _ => Err(format!("`{}` is no number, name or operator", first.escape_debug())),
    }
}

pub(crate) fn of(mut text: &str) -> Result<Vec<Token<'_>>, String> {
    let (mut tokens, mut column) = (Vec::new(), 1);
    while let Some(first) = text.chars().next() {
        let (kind, rest) =
            first_of(text, first).map_err(|problem| format!("at character {column}, {problem}"))?;
        let taken = &text[..text.len() - rest.len()];
        tokens.extend(kind.map(|kind| Token { kind, text: taken, column }));
        (text, column) = (rest, column + taken.chars().count());
    }
    Ok(tokens)
}
