//! Text on its way to a person: made harmless, shortened, counted.

use std::borrow::Cow;

/// Whether a terminal would act on the character, or reorder its neighbours, rather than show it.
pub fn is_control(c: char) -> bool {
    c.is_control() || matches!(c, '\u{202A}'..='\u{202E}' | '\u{2066}'..='\u{2069}' | '\u{2028}' | '\u{2029}')
}

fn stand_in(c: char) -> char {
    match c {
        '\0'..='\x1F' => char::from_u32(0x2400 + u32::from(c)).unwrap_or(char::REPLACEMENT_CHARACTER),
        '\x7F' => '␡',
        _ => char::REPLACEMENT_CHARACTER,
    }
}

/// Such text is harmless, and has a column for each byte.
pub fn is_printable_ascii(text: &str) -> bool {
    text.bytes().fold(true, |all, byte| all & matches!(byte, b' '..=b'~'))
}

/// The text with a visible stand-in for each control character, except tabs and line feeds.
pub fn harmless(text: &str) -> Cow<'_, str> {
    let harmful = |c: char| is_control(c) && !matches!(c, '\t' | '\n');
    if !is_printable_ascii(text) && text.chars().any(harmful) {
        text.chars().map(|c| if harmful(c) { stand_in(c) } else { c }).collect()
    } else {
        Cow::Borrowed(text)
    }
}

/// The text as one harmless line.
pub fn one_line(text: &str) -> String {
    if is_printable_ascii(text) { text.to_owned() } else { harmless(text).replace(['\t', '\n'], " ") }
}

/// JSON in which no control character stands as itself. Its value is the same.
pub fn harmless_json(json: &str) -> String {
    let mut out = String::with_capacity(json.len());
    for c in json.chars() {
        if is_control(c) && c != '\n' {
            out.push_str(&format!("\\u{:04x}", u32::from(c)));
        } else {
            out.push(c);
        }
    }
    out
}

/// The start of the text, with its white space collapsed and an ellipsis if it was cut.
pub fn excerpt(text: &str, most_chars: usize) -> String {
    let mut chars = text.split_whitespace().flat_map(|word| [" ", word]).skip(1).flat_map(str::chars);
    let mut out: String = chars.by_ref().take(most_chars).collect();
    if chars.next().is_some() {
        out.pop();
        out.push('…');
    }
    out
}

/// "1 change", "2 changes".
pub fn count(n: usize, noun: &str) -> String {
    match noun.strip_suffix('y') {
        _ if n == 1 => format!("1 {noun}"),
        Some(stem) if !stem.ends_with(['a', 'e', 'o']) => format!("{n} {stem}ies"),
        _ => format!("{n} {noun}s"),
    }
}

/// The text with its first letter a capital.
pub fn capitalised(text: &str) -> String {
    let mut chars = text.chars();
    chars.next().into_iter().flat_map(char::to_uppercase).chain(chars).collect()
}

/// An author's name, for a sentence.
pub fn named(author: &str) -> &str {
    if author.trim().is_empty() { "Unknown" } else { author }
}

/// The candidate that a mistyped word most likely meant.
pub fn nearest<'a>(word: &str, candidates: impl IntoIterator<Item = &'a str>) -> Option<&'a str> {
    candidates
        .into_iter()
        .min_by_key(|candidate| strsim::damerau_levenshtein(&word.to_lowercase(), &candidate.to_lowercase()))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn escapes_and_overrides_become_visible() {
        assert_eq!(harmless("a\x1b[2J\u{9b}\u{202e}\x7f\tb\n"), "a␛[2J��␡\tb\n");
        assert_eq!(harmless_json("\"\u{9b}\u{202e}é\""), r#""\u009b\u202eé""#);
    }

    #[test]
    fn an_excerpt_is_cut_only_when_it_must_be() {
        assert_eq!(excerpt(" one\n two ", 7), "one two");
        assert_eq!(excerpt("one two three", 7), "one tw…");
    }
}
