//! Choosing changes on the command line.

use clap::Args;
use jiff::civil::Date;

use crate::error::{Error, Result};
use crate::review::Filter;
use crate::words::named;
use crate::{ChangeKind, Review};

/// A change must match every selector that is given, and any one value of a selector that is repeated.
#[derive(Args)]
#[group(multiple = true)]
pub struct Selectors {
    /// Every change
    #[arg(long)]
    pub all: bool,
    /// These changes, by the ids that `revisions` lists; ID.del or ID.ins is half of a replacement
    #[arg(long, num_args = 1.., value_name = "ID")]
    pub id: Vec<String>,
    /// Changes by this author
    #[arg(long, value_name = "NAME")]
    pub author: Vec<String>,
    /// Changes of this kind
    #[arg(long)]
    pub kind: Vec<ChangeKind>,
    /// Changes made on or after this day (2026-03-31)
    #[arg(long, value_name = "DAY")]
    pub since: Option<Date>,
    /// Changes made on or before this day
    #[arg(long, value_name = "DAY")]
    pub until: Option<Date>,
    /// Changes whose text or description has this in it, in any letter case
    #[arg(long, value_name = "TEXT")]
    pub containing: Option<String>,
}

/// The ids of the changes that the selectors choose, or nothing if they choose all.
pub fn selected(review: &Review, selectors: &Selectors) -> Result<Option<Vec<String>>> {
    let known = || review.changes().by_author.keys().map(|author| named(author));
    let author = |name: &String| {
        let found = known()
            .find(|author| author == name)
            .or_else(|| known().find(|author| author.to_lowercase() == name.to_lowercase()));
        found.map(str::to_owned).ok_or_else(|| match known().collect::<Vec<&str>>().join(", ") {
            all if all.is_empty() => {
                Error::refused(format!("there is no change by {name}; the document has no changes"))
            }
            all => Error::refused(format!("there is no change by {name}; the authors are {all}")),
        })
    };
    let filter = Filter {
        authors: selectors.author.iter().map(author).collect::<Result<_>>()?,
        kinds: selectors.kind.clone(),
        since: selectors.since,
        until: selectors.until,
        text: selectors.containing.clone().unwrap_or_default(),
        within: None,
    };
    if filter.is_empty() {
        return Ok(Some(selectors.id.clone()).filter(|ids| !ids.is_empty()));
    }
    let (ids, page) = (review.changes().ids(), review.page());
    let chosen = if selectors.id.is_empty() {
        (0..ids.len()).map(|n| (n, None)).collect()
    } else {
        review.chosen(&selectors.id)?
    };
    let matching = chosen.into_iter().filter(|&(n, _)| review.matches(&page, &filter, n));
    Ok(Some(matching.map(|(n, half)| format!("{}{}", ids[n], half.map_or("", |half| half.suffix()))).collect()))
}

/// The changes that the selectors choose, each with its position.
pub fn listed(review: &Review, selectors: &Selectors) -> Result<Vec<(usize, crate::Revision)>> {
    let chosen = selected(review, selectors)?.map(|ids| review.chosen(&ids)).transpose()?;
    let is_chosen =
        |n: usize| chosen.as_ref().is_none_or(|chosen| chosen.binary_search_by_key(&n, |&(own, _)| own).is_ok());
    Ok(review.revisions().into_iter().enumerate().filter(|&(n, _)| is_chosen(n)).collect())
}
