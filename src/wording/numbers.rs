//! Clause numbers as they are written, in a label or in a reference: `7.2(a)`, `IV`, `Fourth`.

use compact_str::{CompactString, ToCompactString};

/// From one up, each with its ordinal.
const WORDS: [[&str; 2]; 20] = [
    ["one", "first"],
    ["two", "second"],
    ["three", "third"],
    ["four", "fourth"],
    ["five", "fifth"],
    ["six", "sixth"],
    ["seven", "seventh"],
    ["eight", "eighth"],
    ["nine", "ninth"],
    ["ten", "tenth"],
    ["eleven", "eleventh"],
    ["twelve", "twelfth"],
    ["thirteen", "thirteenth"],
    ["fourteen", "fourteenth"],
    ["fifteen", "fifteenth"],
    ["sixteen", "sixteenth"],
    ["seventeen", "seventeenth"],
    ["eighteen", "eighteenth"],
    ["nineteen", "nineteenth"],
    ["twenty", "twentieth"],
];

/// How a list counts.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Series {
    /// With so many parts.
    Figures(u8),
    Letters {
        capital: bool,
    },
    Roman {
        capital: bool,
    },
    Words,
}

pub fn roman(text: &str) -> Option<u32> {
    const TENS: [&str; 9] = ["", "x", "xx", "xxx", "xl", "l", "lx", "lxx", "lxxx"];
    const ONES: [&str; 10] = ["", "i", "ii", "iii", "iv", "v", "vi", "vii", "viii", "ix"];
    let cut = text.bytes().take_while(|byte| b"xlXL".contains(byte)).count();
    let find = |list: &[&str], part: &str| list.iter().position(|own| own.eq_ignore_ascii_case(part));
    Some((find(&TENS, &text[..cut])? * 10 + find(&ONES, &text[cut..])?) as u32).filter(|&value| value > 0)
}

/// `c` is 3, and `cc` 29.
fn letters(text: &str) -> Option<u32> {
    let first = text
        .bytes()
        .next()
        .filter(|first| first.is_ascii_alphabetic() && text.len() <= 3 && text.bytes().all(|own| own == *first))?;
    Some(u32::from(first.to_ascii_lowercase() - b'a') + 1 + 26 * (text.len() as u32 - 1))
}

fn spelled(text: &str) -> Option<u32> {
    WORDS.iter().position(|forms| forms.iter().any(|word| word.eq_ignore_ascii_case(text))).map(|n| n as u32 + 1)
}

/// Each way in which a number can be read, with its value, which for `7.2` is 2.
pub fn readings(number: &str) -> impl Iterator<Item = (Series, u32)> {
    let (capital, last) = (number.starts_with(char::is_uppercase), number.rsplit('.').next().unwrap_or(number));
    let figures = last.trim_end_matches(|c: char| c.is_ascii_uppercase()).parse().ok();
    let figures = figures.map(|value| (Series::Figures(number.split('.').count().min(9) as u8), value));
    let others = || {
        [
            (Series::Letters { capital }, letters(number)),
            (Series::Roman { capital }, roman(number)),
            (Series::Words, spelled(number)),
        ]
    };
    figures.into_iter().chain(
        figures.is_none().then(others).into_iter().flatten().filter_map(|(series, value)| Some((series, value?))),
    )
}

/// The same for `1.01` and `1.1`, and for `FOURTH` and `Fourth`.
pub fn plain(number: &str) -> CompactString {
    if number.starts_with(|c: char| c.is_ascii_digit()) && !number.starts_with('0') && !number.contains(".0") {
        return number.into();
    }
    let mut out = CompactString::default();
    for (n, part) in number.split('.').enumerate() {
        out.push_str(if n > 0 { "." } else { "" });
        out.push_str(part.strip_prefix('0').filter(|rest| !rest.is_empty()).unwrap_or(part));
    }
    if out.len() > 2 && spelled(&out).is_some() { out.to_lowercase() } else { out }
}

/// An article's number in figures, however it is written.
pub fn in_figures(number: &str) -> Option<CompactString> {
    let number = Some(number).filter(|number| !number.starts_with(|c: char| c.is_ascii_digit()))?;
    roman(number).or_else(|| spelled(number)).map(|value| value.to_compact_string())
}

/// The length of the number that a text starts with, before any items. Only a name such as an article's may be in
/// letters or words.
pub fn head_at(text: &str, is_name: bool) -> usize {
    let part = |text: &str| {
        let digits = text.bytes().take_while(u8::is_ascii_digit).count();
        digits + usize::from(digits > 0 && text[digits..].starts_with(|c: char| c.is_ascii_uppercase()))
    };
    let word = &text[..text.bytes().take_while(u8::is_ascii_alphabetic).count()];
    let is_capitals = word.bytes().all(|byte| byte.is_ascii_uppercase()) && (word.len() == 1 || roman(word).is_some());
    let is_spelled = word.starts_with(char::is_uppercase) && spelled(word).is_some();
    let mut end = if is_name && (is_capitals || is_spelled) { word.len() } else { part(text) };
    while let Some(more) = text[end..].strip_prefix('.').map(part).filter(|&more| end > 0 && more > 0) {
        end += more + 1;
    }
    if text[end..].starts_with(char::is_alphanumeric) { 0 } else { end }
}

/// The `b` of a `(b)` that a text starts with.
pub fn item_at(text: &str) -> Option<&str> {
    let inside = text.strip_prefix('(')?;
    let item = &inside[..inside.bytes().take(7).position(|byte| byte == b')')?];
    readings(item).any(|(series, value)| series != Series::Words && value < 100 && !item.contains('.')).then_some(item)
}
