//! Choosing changes by author, kind, date, text and place.

use std::borrow::Cow;
use std::ops::Range;

use jiff::civil::Date;

use crate::document::{Page, Place, Story, View, dates};
use crate::review::Review;
use crate::revisions::ChangeKind;
use crate::words::named;

/// A change must match every part that is set, and any one of the authors and kinds.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Filter {
    pub authors: Vec<String>,
    pub kinds: Vec<ChangeKind>,
    pub since: Option<Date>,
    pub until: Option<Date>,
    pub text: String,
    pub within: Option<Range<Place>>,
}

impl Filter {
    pub fn is_empty(&self) -> bool {
        *self == Filter::default()
    }
}

impl Review {
    pub(crate) fn matches(&self, page: &Page<'_>, filter: &Filter, n: usize) -> bool {
        let change = &self.changes().list[n];
        let in_time = || {
            let date = change.date(&self.document).and_then(|date| dates::parse(&date)).map(|time| time.date());
            date.is_some_and(|date| {
                filter.since.is_none_or(|since| since <= date) && filter.until.is_none_or(|until| date <= until)
            })
        };
        let says = || {
            format!("{} {}", self.change_text(page, n), self.description(change))
                .to_lowercase()
                .contains(&filter.text.to_lowercase())
        };
        (filter.authors.is_empty() || filter.authors.iter().any(|author| author == named(&change.author)))
            && (filter.kinds.is_empty() || filter.kinds.contains(&change.kind))
            && filter.within.as_ref().is_none_or(|range| change.overlaps(range))
            && (filter.since.or(filter.until).is_none() || in_time())
            && (filter.text.is_empty() || says())
    }

    pub(crate) fn filtered(&self, filter: &Filter) -> Vec<usize> {
        let (page, all) = (self.page(), 0..self.changes().list.len());
        if filter.is_empty() { all.collect() } else { all.filter(|&n| self.matches(&page, filter, n)).collect() }
    }

    /// How deep in the document's structure a paragraph is, from 1, if it is a heading or a top-level clause.
    pub(crate) fn heading_level(&self, paragraph: usize) -> Option<u8> {
        let entry = &self.index().entries[paragraph];
        let top_clause = || {
            let number = self
                .labels(View::Markup)
                .number(paragraph)
                .filter(|number| number.level == 0 && entry.setting.row.is_none())?;
            let level = |level: usize| self.definitions().level(number.list as usize, level);
            // A list whose second level repeats the first one's number is a list of clauses.
            (level(1)?.text.contains("%1") || level(0)?.style.is_some() && level(1)?.style.is_some())
                .then_some(1)
                .filter(|_| level(0).is_some_and(|level| level.format.name != "bullet"))
        };
        entry.facts.listing[View::Final.side()]
            .outline_level(self.document.styles(View::Markup))
            .or_else(top_clause)
            .filter(|_| entry.facts.len > 0)
    }

    /// The paragraphs from the heading above this one to the next heading that is no deeper.
    pub(crate) fn section(&self, paragraph: usize) -> Range<usize> {
        let entries = &self.index().entries;
        let story = entries[paragraph].story();
        let (start, end) = (
            entries.partition_point(|entry| entry.story() < story),
            entries.partition_point(|entry| entry.story() <= story),
        );
        let headings: Cow<'_, [(u32, u8)]> = match story {
            Story::Body => self.headings().into(),
            _ => (start..end).filter_map(|n| Some((n as u32, self.heading_level(n)?))).collect(),
        };
        // A numbered clause that is styled as a heading is still part of its article.
        let is_title = |&&(n, level): &&(u32, u8)| level == 1 || entries[n as usize].facts.len < 120;
        let (above, below) = headings.split_at(headings.partition_point(|&(n, _)| n as usize <= paragraph));
        let (first, level) = above.iter().rfind(is_title).map_or((start, u8::MAX), |&(n, level)| (n as usize, level));
        first..below.iter().filter(is_title).find(|&&(_, next)| next <= level).map_or(end, |&(n, _)| n as usize)
    }
}
