//! The words that references are made of: English in full, and the usual ones of German, French and Spanish.

use std::borrow::Cow;
use std::sync::LazyLock;

use compact_str::CompactString;
use rustc_hash::{FxHashMap, FxHashSet};

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Unit {
    Article,
    Part,
    Section,
    Clause,
    Paragraph,
    /// A schedule, an exhibit or the like, by its row in the table. It is a scope of its own.
    Attachment(u8),
}

const UNITS: [(Unit, &str); 10] = [
    (Unit::Article, "article art. artikel artículo articulo"),
    (Unit::Part, "part chapter teil kapitel partie chapitre parte capítulo"),
    (Unit::Section, "section subsection sub-section sec. § §§ abschnitt sección seccion"),
    (Unit::Clause, "clause subclause sub-clause klausel ziffer ziff. cláusula clausula estipulación"),
    (
        Unit::Paragraph,
        "paragraph subparagraph sub-paragraph para. absatz absätze abs. alinéa paragraphe párrafo apartado",
    ),
    (Unit::Attachment(0), "schedule"),
    (Unit::Attachment(1), "exhibit"),
    (Unit::Attachment(2), "annex annexure annexe anexo anlage"),
    (Unit::Attachment(3), "appendix appendices anhang apéndice"),
    (Unit::Attachment(4), "attachment"),
];

pub const JOINERS: &str = "and or and/or through thru to und oder bis et ou à y o a al";
/// Before the name of whatever holds the thing that is meant.
pub const OF: &str = "of under des der du de del";
pub const THIS: &str = "this these dieses dieser diesem présent présente este esta presente";
pub const THE: &str = "the la le l' el los";
/// What a contract calls itself, though it may call another so too.
pub const SELF_NAMES: &str =
    "agreement contract deed lease terms conditions vertrages vertrags vereinbarung contrat contrato acuerdo";
pub const HERE: &str = "above below hereof herein hereto hereunder oben unten ci-dessus ci-dessous anterior siguiente";
pub const ELSEWHERE: &str = "thereof therein thereto thereunder";
/// Words that name a law when they come just before its section.
pub const LAWS: &str =
    "code act regulation regulations reg. regs. rule rules statute statutes law directive u.s.c. c.f.r. stat. form";
/// A number before one of these is an amount.
pub const MEASURES: &str = "day days business working calendar week weeks month months year years hour hours per percent times million billion shares tage jours días";
/// A number with a point in it, after one of these, may be a clause with no keyword.
pub const POINTERS: &str = "in under see";
/// Only a word with a letter or a sign first can be in a list.
pub fn among(list: &str, word: &str) -> bool {
    if word.as_bytes().first().is_none_or(u8::is_ascii_digit) {
        return false;
    }
    let word: Cow<'_, str> = if word.is_ascii() { word.into() } else { word.to_lowercase().into() };
    list.as_bytes().split(|&byte| byte == b' ').any(|own| own.eq_ignore_ascii_case(word.as_bytes()))
}

fn unit_named(word: &str) -> Option<Unit> {
    static ALL: LazyLock<FxHashMap<&str, Unit>> = LazyLock::new(|| {
        UNITS.iter().flat_map(|&(unit, words)| words.split(' ').map(move |word| (word, unit))).collect()
    });
    ALL.get(&*CompactString::from_str_to_lowercase(word)).copied()
}

/// Rules out most words by their first two bytes.
fn may_name_a_unit(word: &str) -> bool {
    fn start(word: &str) -> Option<[u8; 2]> {
        word.as_bytes().first_chunk().map(|bytes| bytes.map(|byte| byte.to_ascii_lowercase()))
    }
    static ALL: LazyLock<FxHashSet<[u8; 2]>> =
        LazyLock::new(|| UNITS.iter().flat_map(|(_, words)| words.split(' ')).filter_map(start).collect());
    start(word).is_some_and(|own| ALL.contains(&own))
}

/// The word that a text starts with.
pub fn word_at(text: &str) -> &str {
    let end = text.find(|c: char| !c.is_alphabetic() && !matches!(c, '-' | '/' | '§')).unwrap_or(text.len());
    text[..end].trim_end_matches(['-', '/'])
}

pub struct Keyword {
    pub unit: Unit,
    pub len: usize,
    pub is_plural: bool,
}

/// The keyword that a text starts with.
pub fn keyword_at(text: &str) -> Option<Keyword> {
    let word = may_name_a_unit(text).then(|| word_at(text));
    let (word, unit) = (word.filter(|word| (1..20).contains(&word.len()))?, unit_named);
    if let Some(unit) = unit(word) {
        return Some(Keyword { unit, len: word.len(), is_plural: word == "§§" || word.ends_with("ces") });
    }
    let singular = |ending: &str| {
        unit(
            word.get(..word.len().checked_sub(ending.len())?)
                .filter(|stem| word[stem.len()..].eq_ignore_ascii_case(ending))?,
        )
    };
    let plural = ["s", "es", "n", "e"].into_iter().find_map(singular).map(|unit| Keyword {
        unit,
        len: word.len(),
        is_plural: true,
    });
    plural.or_else(|| Some(Keyword { unit: unit(text.get(..=word.len())?)?, len: word.len() + 1, is_plural: false }))
}
