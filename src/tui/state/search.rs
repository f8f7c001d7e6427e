//! What is being searched for, where it is, and what was searched for before.

use std::ops::Range;

use crate::document::{Page, Place};
use crate::drafting::Pattern;
use crate::{Result, Review, View};

/// The regular expression in a query, if it is one.
pub fn as_regex(query: &str) -> Option<&str> {
    query.strip_prefix("re:")
}

#[derive(Default)]
pub struct Search {
    query: String,
    /// With none, the query is a defined term, and its uses are what match.
    pattern: Option<Pattern>,
    /// The latest last.
    history: Vec<String>,
}

impl Search {
    pub fn query(&self) -> &str {
        &self.query
    }

    pub fn history(&self) -> &[String] {
        &self.history
    }

    /// An empty query repeats the last one. Letters match in any case, unless one is a capital or it is `exact`.
    pub fn ask(&mut self, query: &str, exact: bool) -> Result<()> {
        let Some(query) =
            Some(query).filter(|query| !query.is_empty()).or(self.history.last().map(String::as_str)).map(String::from)
        else {
            return Ok(());
        };
        self.history.retain(|earlier| *earlier != query);
        self.history.push(query.clone());
        let pattern = Pattern::new(
            as_regex(&query).unwrap_or(&query),
            as_regex(&query).is_some(),
            !exact && !query.contains(char::is_uppercase),
        )?;
        (self.query, self.pattern) = (query, Some(pattern));
        Ok(())
    }

    pub fn ask_for_term(&mut self, term: String) {
        (self.query, self.pattern) = (term, None);
    }

    /// Returns whether anything was being searched for.
    pub fn clear(&mut self) -> bool {
        !std::mem::take(&mut self.query).is_empty()
    }

    /// The matches of the search in a paragraph.
    pub fn matches(&self, review: &Review, page: &Page<'_>, view: View, paragraph: usize) -> Vec<Range<Place>> {
        match &self.pattern {
            _ if self.query.is_empty() => Vec::new(),
            None => review.uses_in(&self.query, paragraph..paragraph + 1),
            Some(pattern) if pattern.find(&review.text_of(page, page.whole(paragraph), view, "")).next().is_none() => {
                Vec::new()
            }
            Some(pattern) => {
                let mapped = review.mapped_text(page, paragraph, view);
                pattern.find(&mapped.text).map(|bytes| mapped.places(paragraph, bytes)).collect()
            }
        }
    }

    /// Every match, in reading order.
    pub fn all(&self, review: &Review, view: View) -> Vec<Range<Place>> {
        crate::parallel::halves(review.index().numbered, |some| {
            let page = review.page();
            some.flat_map(|n| self.matches(review, &page, view, n)).collect()
        })
    }
}
