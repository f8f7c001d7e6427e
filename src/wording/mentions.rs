//! Finding typed references in a paragraph's text.

use std::ops::Range;

use compact_str::CompactString;

use super::keywords::{
    self, ELSEWHERE, HERE, JOINERS, Keyword, LAWS, MEASURES, OF, POINTERS, SELF_NAMES, THE, THIS, Unit, among, word_at,
};
use super::numbers::{self, head_at, item_at};

/// What the words around a reference say of where to look.
#[derive(Clone, Debug, PartialEq)]
pub enum Home {
    Unsaid,
    /// "of this Agreement", "above".
    Here,
    /// "of the Agreement", which may be this one. A number with no keyword is as unsure.
    Unsure,
    /// In what this later mention of the paragraph names.
    Within(usize),
    Definition(String),
    Elsewhere,
}

/// One typed number.
#[derive(Clone, Debug, PartialEq)]
pub struct Mention {
    pub unit: Option<Unit>,
    /// Empty for "(b) above".
    pub head: CompactString,
    pub items: Vec<CompactString>,
    /// How many of the items are written here. "(b)" in "2.1(a) and (b)" has one, and no head.
    pub own_items: Option<usize>,
    pub home: Home,
    /// The number, and all the words of its list.
    pub bytes: Range<usize>,
    pub phrase: Range<usize>,
}

fn skip_space(text: &str, at: usize) -> usize {
    text.len() - text[at..].trim_start_matches(|c: char| c.is_whitespace() || matches!(c, '[' | ']' | '\u{200E}')).len()
}

fn number_at(text: &str, at: usize, unit: Option<Unit>) -> Option<Mention> {
    let is_name = matches!(unit, Some(Unit::Article | Unit::Part | Unit::Section | Unit::Attachment(_)));
    let head = &text[at..at + head_at(&text[at..], is_name)];
    let (mut end, mut items) = (at + head.len(), Vec::new());
    while let Some(item) = item_at(&text[end..]) {
        end += item.len() + 2;
        items.push(item.into());
    }
    let own_items = head.is_empty().then_some(items.len());
    (end > at).then(|| Mention {
        unit,
        head: head.into(),
        items,
        own_items,
        home: Home::Unsaid,
        bytes: at..end,
        phrase: at..end,
    })
}

/// Past a caption such as "(Winding Up)".
fn skip_caption(text: &str, at: usize) -> usize {
    let start = skip_space(text, at + usize::from(text[at..].starts_with(", (")));
    let is_caption = text[start..].strip_prefix('(').is_some_and(|rest| rest.starts_with(char::is_alphabetic))
        && item_at(&text[start..]).is_none();
    text[start..]
        .bytes()
        .take(120)
        .position(|byte| byte == b')')
        .filter(|_| is_caption)
        .map_or(at, |close| start + close + 1)
}

/// The next number of a list.
fn next_in_list(text: &str, last: &Mention, is_plural: bool) -> Option<Mention> {
    let after = skip_space(text, skip_caption(text, last.bytes.end));
    let sign = text[after..].chars().next().filter(|c| matches!(c, ',' | '-' | '–' | '\u{2011}'));
    let joiner_at = skip_space(text, after + sign.map_or(0, char::len_utf8));
    let joiner =
        Some(word_at(&text[joiner_at..])).filter(|word| among(JOINERS, word) && word.starts_with(char::is_lowercase));
    let mut next = number_at(text, skip_space(text, joiner_at + joiner.map_or(0, str::len)), last.unit)
        .filter(|_| sign.is_some() || joiner.is_some())?;
    let following = &text[skip_space(text, next.bytes.end)..];
    let word = word_at(following);
    let is_closed = word.is_empty() || [OF, HERE, JOINERS].iter().any(|list| among(list, word));
    if next.head.is_empty() {
        // "Section 2(a), and (b) the Seller" starts an item of the sentence instead.
        let (kept, first) = (last.items.len().checked_sub(next.items.len())?, &next.items[0]);
        let follows = numbers::readings(first).any(|(series, value)| {
            numbers::readings(&last.items[kept]).any(|(own, before)| own == series && before < value)
        });
        (next.head, next.items) = (last.head.clone(), [&last.items[..kept], &next.items[..]].concat());
        return (follows && (is_plural && sign != Some(',') || is_closed)).then_some(next);
    }
    let is_alike =
        last.head.starts_with(char::is_numeric) == next.head.starts_with(char::is_numeric) && !last.head.is_empty();
    let is_plain = !next.head.contains('.') && next.items.is_empty();
    let is_amount = among(MEASURES, word)
        || following.starts_with('%')
        || text[next.bytes.end..].strip_prefix(',').is_some_and(|rest| rest.starts_with(char::is_numeric));
    (is_alike && !is_amount && (is_plural || !is_plain || is_closed && joiner.is_some())).then_some(next)
}

/// `next` is the position that a mention which follows would have.
fn home_after(text: &str, end: usize, next: usize) -> Home {
    let step = |at: usize| {
        let at = skip_space(text, at);
        (at + word_at(&text[at..]).len(), word_at(&text[at..]))
    };
    let (at, first) = step(skip_caption(text, end));
    if among(HERE, first) {
        return Home::Here;
    }
    if !among(OF, first) {
        // "§ 433 BGB".
        let is_law = (2..6).contains(&first.len())
            && first.chars().filter(char::is_ascii_uppercase).count() > 1
            && text.contains(char::is_lowercase);
        return if is_law || among(ELSEWHERE, first) { Home::Elsewhere } else { Home::Unsaid };
    }
    let (after, second) = step(at);
    let start = skip_space(text, if among(THIS, second) || among(THE, second) { after } else { at });
    let name = word_at(&text[start..]);
    match keywords::keyword_at(&text[start..]) {
        Some(Keyword { unit, len, .. }) if number_at(text, skip_space(text, start + len), Some(unit)).is_some() => {
            Home::Within(next)
        }
        _ if among(THIS, second) || among(THIS, name) => Home::Here,
        _ if name == "definition" => {
            let term = text[start + name.len()..].trim_start().trim_start_matches("of ").trim_start_matches(['“', '"']);
            Home::Definition(term.chars().take(80).collect())
        }
        _ if among(SELF_NAMES, name) => Home::Unsure,
        _ if first == "under" && !name.starts_with(char::is_uppercase) => Home::Unsaid,
        _ => Home::Elsewhere,
    }
}

/// Where the keyword before a number starts, and that keyword.
fn keyword_before(text: &str, number: usize) -> Option<(usize, Keyword)> {
    let before = text[..number].trim_end_matches(|c: char| c.is_whitespace() || matches!(c, '[' | '\u{200E}'));
    let stem = before.strip_suffix('.').unwrap_or(before);
    let start = stem.trim_end_matches(|c: char| c.is_alphabetic() || matches!(c, '-' | '§')).len();
    let keyword = keywords::keyword_at(&text[start..]).filter(|keyword| start + keyword.len == before.len())?;
    (before.len() < number || before.ends_with(['§', '.'])).then_some((start, keyword))
}

fn word_before(text: &str, at: usize) -> &str {
    text[..at].trim_end().rsplit(|c: char| c.is_whitespace() || c == '(').next().unwrap_or_default()
}

/// "[RFC3986] section 4" cites another work, and so does an "and section 5" after it.
fn cites(text: &str, start: usize, last_cited: Option<usize>) -> bool {
    let before = word_before(text, start).trim_end_matches(',');
    let goes_on = |end: usize| {
        let between =
            text.get(end..start).filter(|between| between.len() < 12).unwrap_or(".").trim_start_matches(',').trim();
        between.is_empty() || among(JOINERS, between)
    };
    before.starts_with('[') && before.ends_with(']') && before.contains(char::is_numeric)
        || last_cited.is_some_and(goes_on)
}

/// "Conformance Clause 2: Producers" is a title with a number of its own, and refers to nothing.
fn is_own_title(text: &str, phrase: Range<usize>) -> bool {
    let (name, rest) =
        (text[..phrase.start].trim_start_matches(|c: char| !c.is_alphabetic()).trim_end(), &text[phrase.end..]);
    name.starts_with(char::is_uppercase)
        && word_at(name) == name
        && ![POINTERS, THIS].iter().any(|list| among(list, name))
        && rest.strip_prefix(": ").is_some_and(|title| title.starts_with(char::is_uppercase) && !title.contains('.'))
}

pub fn find(text: &str) -> Vec<Mention> {
    let mut last_cited = None;
    let (mut all, mut done, bytes): (Vec<Mention>, usize, &[u8]) = (Vec::new(), 0, text.as_bytes());
    for at in 1..bytes.len() {
        let may_start = (bytes[at].is_ascii_digit() || bytes[at].is_ascii_uppercase() || bytes[at] == b'(')
            && !bytes[at - 1].is_ascii_alphanumeric();
        if at < done || !may_start || head_at(&text[at..], true) == 0 && item_at(&text[at..]).is_none() {
            continue;
        }
        let keyword = keyword_before(text, at);
        let Some(first) = number_at(text, at, keyword.as_ref().map(|(_, keyword)| keyword.unit)) else { continue };
        let (start, is_plural) =
            keyword.as_ref().map_or((at, first.head.is_empty()), |(start, keyword)| (*start, keyword.is_plural));
        let mut list = vec![first];
        while let Some(next) =
            list.last().filter(|_| list.len() < 100).and_then(|last| next_in_list(text, last, is_plural))
        {
            list.push(next);
        }
        let (end, before) = (list[list.len() - 1].bytes.end, word_before(text, start));
        let is_initials = before.len() > 2
            && before.bytes().all(|byte| byte.is_ascii_uppercase())
            && text[start..at].contains(char::is_lowercase);
        let is_cited = cites(text, start, last_cited);
        let is_law = among(LAWS, before) && before.starts_with(char::is_uppercase) || is_initials || is_cited;
        let runs_on =
            text[end..].strip_prefix(['-', '\u{2011}']).is_some_and(|rest| rest.starts_with(char::is_alphanumeric));
        let (following, home) = (&text[skip_space(text, end)..], home_after(text, end, all.len() + list.len()));
        let home = match (&keyword, &list[0]) {
            (Some(_), _) if is_own_title(text, start..end) => continue,
            (Some(_), _) if home == Home::Here && last_cited.is_some() && is_cited => Home::Here,
            (Some(_), _) if is_law || runs_on => Home::Elsewhere,
            (Some(_), _) => home,
            (None, first)
                if first.head.is_empty() && among(HERE, word_at(following)) && !among(MEASURES, word_at(following)) =>
            {
                Home::Unsure
            }
            (None, first)
                if first.head.contains('.')
                    && among(POINTERS, before)
                    && !among(MEASURES, word_at(following))
                    && !following.starts_with('%')
                    && matches!(home, Home::Unsaid | Home::Here) =>
            {
                Home::Unsure
            }
            (None, _) => continue,
        };
        all.extend(list.into_iter().map(|mention| Mention { home: home.clone(), phrase: start..end, ..mention }));
        (done, last_cited) = (end, (home == Home::Elsewhere && is_cited).then_some(end));
    }
    all
}
