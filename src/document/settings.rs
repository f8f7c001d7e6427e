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
    pub decimal_symbol: char,
    pub list_separator: char,
    pub variables: Vec<(String, String)>,
}

impl Default for Settings {
    fn default() -> Settings {
        Settings {
            tracks_changes: false,
            restriction: None,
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
        Settings {
            tracks_changes: root.child(w::trackRevisions).is_some_and(Element::is_on)
                || restriction == Some(Restriction::TrackedChanges),
            restriction,
            decimal_symbol,
            list_separator: symbol(w::listSeparator).unwrap_or(if decimal_symbol == ',' { ';' } else { ',' }),
            variables: variables.map(|e| (e.string(w::name).into_owned(), e.string(w::val).into_owned())).collect(),
        }
    }
}
