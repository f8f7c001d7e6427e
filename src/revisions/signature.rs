//! Who acts, and when.

use jiff::ZonedDateTime;

use crate::document::dates;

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

    pub fn initials(&self) -> String {
        self.author
            .split_whitespace()
            .filter_map(|word| word.chars().next())
            .flat_map(char::to_uppercase)
            .take(9)
            .collect()
    }
}
