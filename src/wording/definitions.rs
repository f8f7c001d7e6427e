//! Finding the definitions in a paragraph's text.

use std::ops::Range;

use super::keywords::{among, word_at};

const VERBS: &str = "means mean bedeutet bezeichnet signifie désigne significa";
/// These define only where the term opens its paragraph.
const WEAK_VERBS: &str = "includes include refers is are";
const INTRODUCERS: &str = "the a an this each collectively together individually as called hereinafter or and der die das le la les el los nachfolgend";
const LONGEST: usize = 90;

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Manner {
    /// “Goods” means …
    Stated,
    /// … (the “Goods”)
    Bracketed,
    /// “Goods” has the meaning given in …
    Referred,
}

#[derive(Clone, Debug, PartialEq)]
pub struct Definition {
    pub term: String,
    pub bytes: Range<usize>,
    pub manner: Manner,
    /// Nothing comes before it in its paragraph.
    pub opens: bool,
}

/// The bytes between each pair of quotation marks.
fn quoted(text: &str) -> Vec<(Range<usize>, usize)> {
    let (mut all, mut open): (Vec<(Range<usize>, usize)>, Option<usize>) = Default::default();
    for (at, mark) in text.match_indices(['“', '”', '"', '„', '«', '»']) {
        let opens = match mark {
            "\"" => text[..at].chars().next_back().is_none_or(|c| c.is_whitespace() || "([".contains(c)),
            "“" => !open.is_some_and(|start| text[..start].ends_with('„')),
            _ => matches!(mark, "„" | "«"),
        };
        if opens {
            open = Some(at + mark.len());
        } else if let Some(start) = open.take().filter(|start| at - start <= LONGEST) {
            let inside = text[start..at].trim_end().trim_end_matches(',');
            let inside = inside.strip_suffix('.').filter(|rest| !rest.contains('.')).unwrap_or(inside);
            all.push((start + inside.len() - inside.trim_start().len()..start + inside.len(), at + mark.len()));
        }
    }
    all.retain(|(inside, _)| inside.start < inside.end);
    all
}

/// How the words after a term define it, if they do.
fn verb_in(after: &str, opens: bool) -> Option<Manner> {
    let reach = after.floor_char_boundary(if opens { 140 } else { 40 });
    let words: Vec<&str> = after[..reach]
        .split(['.', ';'])
        .next()?
        .split(|c: char| !c.is_alphabetic())
        .filter(|word| !word.is_empty())
        .collect();
    let is_near = |n: usize| opens || words[..n].iter().all(|word| among("shall has have the will", word));
    let referred = words
        .iter()
        .position(|word| matches!(*word, "meaning" | "meanings" | "defined"))
        .filter(|&n| n < 6 && is_near(n) && n > 0);
    let stated = words.iter().position(|word| among(VERBS, word)).filter(|&n| is_near(n));
    let is_weak = opens
        && (words.iter().find(|word| **word != "shall").is_some_and(|word| among(WEAK_VERBS, word))
            || after.trim_start().starts_with(':'));
    match (referred, stated) {
        (Some(referred), stated) if stated.is_none_or(|stated| referred < stated) => Some(Manner::Referred),
        (_, stated) => (stated.is_some() || is_weak).then_some(Manner::Stated),
    }
}

/// `from` is where the words start, after any typed label. `in_table` lets a term stand alone in its cell.
pub fn find(text: &str, from: usize, in_table: bool) -> Vec<Definition> {
    let mut all: Vec<Definition> = Vec::new();
    let mut last_end = 0;
    for (bytes, end) in quoted(text) {
        let (term, before, after) = (&text[bytes.clone()], &text[from.min(bytes.start)..bytes.start], &text[end..]);
        let is_alternative = all.last().is_some_and(|last| last.opens)
            && among("or and", text[last_end.min(bytes.start)..bytes.start].trim_matches(|c: char| !c.is_alphabetic()));
        let (opens, is_capital) = (
            !before.contains(char::is_alphanumeric) || is_alternative,
            term.starts_with(|c: char| c.is_uppercase() || c.is_numeric() || c == '['),
        );
        let near = &before[before.floor_char_boundary(before.len().saturating_sub(200))..];
        let (lead, is_bracketed) = (
            near.trim_end_matches(|c: char| !c.is_alphanumeric() && c != '('),
            near.matches('(').count() > near.matches(')').count(),
        );
        let is_introduced = lead.ends_with('(')
            || among(INTRODUCERS, lead.rsplit(|c: char| !c.is_alphabetic()).next().unwrap_or_default());
        let is_named = ["referred to", "called", "known as"]
            .iter()
            .any(|words| near[near.floor_char_boundary(near.len().saturating_sub(50))..].contains(words));
        let closes = after.trim_start_matches([' ', ',', ']']).starts_with(')')
            || after.starts_with([',', ';'])
            || among("and or", word_at(after.trim_start()));
        let manner = match verb_in(after, opens).filter(|_| is_capital || opens && !after.trim_start().starts_with(':'))
        {
            None if opens && in_table && is_capital && after.trim().is_empty() => Some(Manner::Stated),
            None if is_capital && is_introduced && (is_bracketed && closes || is_named) => Some(Manner::Bracketed),
            manner => manner,
        };
        all.extend(manner.map(|manner| Definition { term: term.to_owned(), bytes, manner, opens }));
        last_end = end;
    }
    // Some contracts put their terms in bold, with no quotation marks.
    let rest = text.get(from..).unwrap_or_default().trim_start();
    let bare = [" means ", " has the meaning ", ": means "]
        .into_iter()
        .find_map(|verb| Some((&rest[..rest[..rest.floor_char_boundary(70)].find(verb)?], verb)));
    let is_term = |term: &str| {
        term.split(' ').all(|word| word.starts_with(char::is_uppercase) || among("of and in", word))
            && !term.contains(['.', '“', '"'])
            && !among("this that it", term)
    };
    if let Some((term, verb)) = bare.filter(|(term, _)| is_term(term)) {
        let (start, manner) =
            (text.len() - rest.len(), if verb.contains("has") { Manner::Referred } else { Manner::Stated });
        all.insert(0, Definition { term: term.to_owned(), bytes: start..start + term.len(), manner, opens: true });
    }
    all
}
