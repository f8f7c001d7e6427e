//! The document's own settings.

use crate::xml::{Element, w};

/// What enforced protection lets a reviewer do (§17.15.1.29).
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Restriction {
    ReadOnly,
    Comments,
    TrackedChanges,
    Forms,
}

impl Restriction {
    pub fn name(self) -> &'static str {
        match self {
            Restriction::ReadOnly => "read-only",
            Restriction::Comments => "comments only",
            Restriction::TrackedChanges => "tracked changes only",
            Restriction::Forms => "forms only",
        }
    }
}

pub struct Settings {
    pub tracks_changes: bool,
    pub restriction: Option<Restriction>,
    /// `w:removeDateAndTime`: changes and comments bear no date.
    pub omits_dates: bool,
    /// What the file asks of Word, and so of whoever changes it.
    pub cautions: Vec<&'static str>,
    pub decimal_symbol: char,
    pub list_separator: char,
    pub variables: Vec<(String, String)>,
}

impl Default for Settings {
    fn default() -> Settings {
        Settings {
            tracks_changes: false,
            restriction: None,
            omits_dates: false,
            cautions: Vec::new(),
            decimal_symbol: '.',
            list_separator: ',',
            variables: Vec::new(),
        }
    }
}

impl Settings {
    pub(super) fn read(root: Element<'_>) -> Settings {
        // Word enforces protection that has no `w:enforcement`, where the standard would not.
        let protection = root.child(w::documentProtection).filter(|e| e.flag(w::enforcement) != Some(false));
        let restriction = protection.and_then(|e| match &*e.string(w::edit) {
            "readOnly" => Some(Restriction::ReadOnly),
            "comments" => Some(Restriction::Comments),
            "trackedChanges" => Some(Restriction::TrackedChanges),
            "forms" => Some(Restriction::Forms),
            _ => None,
        });
        let symbol = |name| root.value_of(name).and_then(|value| value.chars().next());
        let decimal_symbol = symbol(w::decimalSymbol).unwrap_or('.');
        let variables = root.child(w::docVars).into_iter().flat_map(|all| all.children_named(w::docVar));
        let is_on = |name| root.child(name).is_some_and(Element::is_on);
        let guard = root.child(w::writeProtection);
        let cautions = [
            (
                is_on(w::removePersonalInformation),
                "the file tells Word to remove personal information, so Word's next save will replace every name in it with “Author”",
            ),
            (
                guard.is_some_and(|e| e.flag(w::recommended) == Some(true)),
                "the file's author recommends opening it read-only",
            ),
            (
                guard.is_some_and(|e| e.attributes().any(|(name, _)| name.starts_with("hash"))),
                "Word asks for a password before it changes this file; docxrev does not",
            ),
        ];
        Settings {
            tracks_changes: is_on(w::trackRevisions) || restriction == Some(Restriction::TrackedChanges),
            restriction,
            omits_dates: is_on(w::removeDateAndTime),
            cautions: cautions.into_iter().filter_map(|(applies, words)| applies.then_some(words)).collect(),
            decimal_symbol,
            list_separator: symbol(w::listSeparator).unwrap_or(if decimal_symbol == ',' { ';' } else { ',' }),
            variables: variables.map(|e| (e.string(w::name).into_owned(), e.string(w::val).into_owned())).collect(),
        }
    }
}
