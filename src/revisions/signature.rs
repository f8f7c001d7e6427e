//! Who acts, and when.

use jiff::ZonedDateTime;

use crate::document::dates;
use crate::xml::{Element, w, w16du};

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Signature {
    pub author: String,
    /// The author's wall-clock time and the same moment in UTC, as Word writes them.
    pub local: Option<String>,
    pub utc: Option<String>,
}

impl Signature {
    pub fn new(author: &str, now: &ZonedDateTime) -> Signature {
        let (local, utc) = dates::stamps(now);
        Signature { author: author.to_owned(), local: Some(local), utc: Some(utc) }
    }

    pub fn undated(author: &str) -> Signature {
        Signature { author: author.to_owned(), local: None, utc: None }
    }

    /// The one that a mark bears.
    pub fn of(mark: Element<'_>) -> Signature {
        let [local, utc] = [w::date, w16du::dateUtc].map(|name| mark.attr(name).map(String::from));
        Signature { author: mark.string(w::author).into_owned(), local, utc }
    }

    pub fn initials(&self) -> String {
        self.author
            .split_whitespace()
            .filter_map(|word| word.chars().next())
            .flat_map(char::to_uppercase)
            .take(9)
            .collect()
    }
}
