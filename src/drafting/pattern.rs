//! What is searched for: plain text or a regular expression, in which quotation marks and spaces are all alike.

use std::ops::Range;

use regex::{Regex, RegexBuilder};

use crate::error::{Error, Result};

#[derive(Clone)]
pub struct Pattern {
    regex: Regex,
    is_plain: bool,
}

impl Pattern {
    pub fn new(find: &str, is_regex: bool, any_case: bool) -> Result<Pattern> {
        let (mut source, mut escaped, mut classes) = (String::new(), false, 0u32);
        for c in find.chars() {
            let is_free = !is_regex || !escaped && classes == 0;
            match c {
                '\'' | '‘' | '’' if is_free => source.push_str("['‘’]"),
                '"' | '“' | '”' if is_free => source.push_str("[\"“”]"),
                '-' | '\u{2011}' | '–' if !is_regex => source.push_str("[-\u{2011}–]"),
                _ if c.is_whitespace() && is_free => source.push_str(r"\s"),
                _ if is_regex => source.push(c),
                _ => source.push_str(&regex::escape(c.encode_utf8(&mut [0; 4]))),
            }
            classes =
                if escaped { classes } else { (classes + u32::from(c == '[')).saturating_sub(u32::from(c == ']')) };
            escaped = c == '\\' && !escaped;
        }
        let refusal = |error: regex::Error| {
            Error::refused(format!(
                "that is not a regular expression ({})",
                error.to_string().lines().last().unwrap_or_default().trim_start_matches("error: ")
            ))
        };
        match find {
            "" => Err(Error::refused("say what to find")),
            _ => Ok(Pattern {
                regex: RegexBuilder::new(&source).case_insensitive(any_case).build().map_err(refusal)?,
                is_plain: !is_regex,
            }),
        }
    }

    pub fn find<'a>(&'a self, text: &'a str) -> impl Iterator<Item = Range<usize>> + 'a {
        self.regex.find_iter(text).filter(|found| !found.is_empty()).map(|found| found.range())
    }

    /// Each match, with what takes its place.
    pub fn replacements(&self, text: &str, with: &str) -> Vec<(Range<usize>, String)> {
        if self.is_plain {
            return self.find(text).map(|bytes| (bytes, with.to_owned())).collect();
        }
        let replacement = |groups: regex::Captures<'_>| {
            let mut new = String::new();
            groups.expand(with, &mut new);
            groups.get(0).filter(|found| !found.is_empty()).map(|found| (found.range(), new))
        };
        self.regex.captures_iter(text).filter_map(replacement).collect()
    }
}

/// The curly form of a straight quotation mark that follows a character.
pub fn curled(mark: char, before: Option<char>) -> char {
    let opens = before.is_none_or(|c| c.is_whitespace() || "([{“‘—–".contains(c));
    match (mark, opens) {
        ('"', true) => '“',
        ('"', false) => '”',
        ('\'', true) => '‘',
        ('\'', false) => '’',
        _ => mark,
    }
}
