//! The file's title, author and other properties.

use super::{Document, Role};
use crate::xml::bare;

/// The names that fields use, and where each is stored.
const BUILT_IN: &[(&str, Role, &str)] = &[
    ("Author", Role::CoreProperties, "creator"),
    ("Category", Role::CoreProperties, "category"),
    ("Comments", Role::CoreProperties, "description"),
    ("CreateTime", Role::CoreProperties, "created"),
    ("Keywords", Role::CoreProperties, "keywords"),
    ("LastPrinted", Role::CoreProperties, "lastPrinted"),
    ("LastSavedBy", Role::CoreProperties, "lastModifiedBy"),
    ("LastSavedTime", Role::CoreProperties, "modified"),
    ("RevisionNumber", Role::CoreProperties, "revision"),
    ("Subject", Role::CoreProperties, "subject"),
    ("Title", Role::CoreProperties, "title"),
    ("Characters", Role::AppProperties, "Characters"),
    ("CharactersWithSpaces", Role::AppProperties, "CharactersWithSpaces"),
    ("Company", Role::AppProperties, "Company"),
    ("HyperlinkBase", Role::AppProperties, "HyperlinkBase"),
    ("Lines", Role::AppProperties, "Lines"),
    ("Manager", Role::AppProperties, "Manager"),
    ("NameOfApplication", Role::AppProperties, "Application"),
    ("Pages", Role::AppProperties, "Pages"),
    ("Paragraphs", Role::AppProperties, "Paragraphs"),
    ("Security", Role::AppProperties, "DocSecurity"),
    ("Template", Role::AppProperties, "Template"),
    ("TotalEditingTime", Role::AppProperties, "TotalTime"),
    ("Words", Role::AppProperties, "Words"),
];

impl Document {
    /// A built-in property (empty if it is not set) or a custom one, by its name in any letter case.
    pub fn property(&self, name: &str) -> Option<String> {
        if let Some(&(_, role, local)) = BUILT_IN.iter().find(|row| row.0.eq_ignore_ascii_case(name)) {
            let stored = self.root_of(role).and_then(|root| root.stored().find(|e| e.local() == local));
            return Some(stored.map(|e| e.text().into_owned()).unwrap_or_default());
        }
        let mut custom = self.root_of(Role::CustomProperties)?.stored();
        let value = custom.find(|e| e.string(bare::name).to_lowercase() == name.to_lowercase())?.first_stored()?;
        Some(match (value.local(), &*value.text()) {
            ("bool", "true" | "1") => "Y".to_owned(),
            ("bool", _) => "N".to_owned(),
            (_, text) => text.to_owned(),
        })
    }
}
