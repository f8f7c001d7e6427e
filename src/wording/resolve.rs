//! From a typed number to the clause that it means, in one view.

use std::cmp::Reverse;

use super::keywords::Unit;
use super::mentions::{self, Home, Mention};
use super::numbers::{self, Series};
use super::outline::Outline;
use super::scan::Scan;
use crate::document::Page;

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Meaning {
    /// With the number of its last items that are within that clause's text.
    Clause(usize, usize),
    /// An item of the same sentence.
    Own,
    /// The document has clauses like it, but not this one.
    Missing,
    Elsewhere,
    Unknown,
}

pub struct Resolver<'a, 'p> {
    pub page: &'a Page<'p>,
    pub outline: &'a Outline,
}

impl Resolver<'_, '_> {
    fn child(&self, parent: usize, number: &str) -> Option<usize> {
        let clauses = &self.outline.clauses;
        self.outline
            .under(parent)
            .find(|&n| self.outline.parent(n) == Some(parent) && clauses[n].label.number == number)
    }

    /// The deepest clause that some items lead to, and how many are left.
    fn descend(&self, from: usize, items: &[compact_str::CompactString]) -> (usize, usize) {
        match items.split_first().and_then(|(first, rest)| Some((self.child(from, first)?, rest))) {
            Some((child, rest)) => self.descend(child, rest),
            None => (from, items.len()),
        }
    }

    /// Every clause that a number before its items could mean.
    fn candidates(&self, mention: &Mention) -> Vec<usize> {
        let (outline, head) = (self.outline, &*mention.head);
        let mut found: Vec<usize> = outline.numbered(head).collect();
        if let Some(figures) =
            numbers::in_figures(head).filter(|_| found.is_empty() && mention.unit == Some(Unit::Article))
        {
            found.extend(outline.numbered(&figures));
        }
        if let Some((first, rest)) = head.split_once('.').filter(|_| found.is_empty()) {
            found.extend(
                outline
                    .numbered(first)
                    .filter_map(|top| rest.split('.').try_fold(top, |parent, part| self.child(parent, part))),
            );
        }
        found.retain(|&n| match (mention.unit, outline.clauses[n].label.unit) {
            (wanted @ Some(Unit::Attachment(_)), own) | (wanted, own @ Some(Unit::Attachment(_))) => wanted == own,
            (Some(Unit::Part), own) => own == Some(Unit::Part) || !head.starts_with(char::is_numeric),
            _ => !outline.clauses[n].is_definition(),
        });
        found
    }

    /// `here` is the clause that the reference is in, and `scan` its paragraph.
    pub fn resolve(&self, scan: &Scan, nth: usize, here: Option<usize>) -> Meaning {
        let (mention, outline) = (&scan.mentions[nth], self.outline);
        let within = match &mention.home {
            Home::Elsewhere => return Meaning::Elsewhere,
            Home::Within(next)
                if *next < scan.mentions.len()
                    && *next < nth + 100
                    && scan.mentions[*next..].iter().take(8).any(|later| !matches!(later.home, Home::Within(_))) =>
            {
                match self.resolve(scan, *next, here) {
                    Meaning::Clause(scope, _) => Some(scope),
                    Meaning::Elsewhere => return Meaning::Elsewhere,
                    _ => return Meaning::Unknown,
                }
            }
            Home::Definition(text) => {
                match outline.clauses.iter().position(|clause| {
                    clause.is_definition() && !clause.is_gone && text.starts_with(&*clause.label.number)
                }) {
                    None => return Meaning::Unknown,
                    found => found,
                }
            }
            _ => None,
        };
        if mention.head.is_empty() {
            return self.relative(scan, mention, within, here);
        }
        let attachment = |clause: Option<usize>| outline.lineage(clause).find(|&n| outline.clauses[n].is_attachment());
        // In a schedule, "clause" is the agreement's word and "paragraph" the schedule's own.
        let scope = attachment(here).filter(|_| mention.unit != Some(Unit::Clause));
        let holds = |outer: usize, inner: usize| (outer..outline.end(outer)).contains(&inner);
        let merit = |&n: &usize| {
            let (clause, (_, left)) = (&outline.clauses[n], self.descend(n, &mention.items));
            let is_called_so = clause.label.unit == mention.unit
                || (mention.unit == Some(Unit::Article)) == (clause.series == Some(Series::Words))
                    && clause.label.unit.is_none();
            let shared = outline.lineage(here).filter(|&outer| holds(outer, n)).count();
            let distance = here.map_or(0, |here| here.abs_diff(n));
            (
                attachment(outline.parent(n)) == scope,
                is_called_so,
                shared,
                Reverse(left),
                clause.list.is_some(),
                outline.end(n) > n + 1,
                Reverse(distance),
            )
        };
        let best = self
            .candidates(mention)
            .into_iter()
            .filter(|&n| within.is_none_or(|scope| holds(scope, n)))
            .max_by_key(merit);
        match best.map(|n| self.descend(n, &mention.items)) {
            Some((clause, left))
                if left > 0
                    && self.lacks(clause, &mention.items[mention.items.len() - left])
                    && mention.home != Home::Unsure =>
            {
                Meaning::Missing
            }
            Some((clause, left)) => Meaning::Clause(clause, left),
            None if mention.unit.is_none() => Meaning::Unknown,
            None if mention.home != Home::Unsure && self.should_have(mention) => Meaning::Missing,
            None if mention.home == Home::Here || within.is_some() => Meaning::Unknown,
            None => Meaning::Elsewhere,
        }
    }

    /// Whether a clause has a list of items like this one, and yet not this one, even within its text.
    fn lacks(&self, clause: usize, item: &str) -> bool {
        let clauses = &self.outline.clauses;
        let is_alike = |n: usize| {
            self.outline.parent(n) == Some(clause)
                && clauses[n].label.is_item
                && numbers::readings(item).any(|(series, _)| Some(series) == clauses[n].series)
        };
        let next = Some(self.outline.end(clause)).filter(|&next| next < clauses.len());
        let end = next.map_or(self.page.index.body_len(), |next| self.outline.paragraph(next));
        self.outline.under(clause).any(is_alike)
            && (self.outline.paragraph(clause)..end).take(300).all(|n| !Scan::peek(self.page, n).has_item(item))
    }

    /// Whether a number that names nothing is just beside one that does.
    fn should_have(&self, mention: &Mention) -> bool {
        let (prefix, last) = mention
            .head
            .rsplit_once('.')
            .map_or((String::new(), &*mention.head), |(prefix, last)| (format!("{prefix}."), last));
        let Some(last) =
            last.parse::<u32>().ok().filter(|_| !matches!(mention.unit, Some(Unit::Attachment(_) | Unit::Part)))
        else {
            return false;
        };
        let reach = if mention.home == Home::Here || !prefix.is_empty() { 100 } else { 3 };
        let is_counted = |number: String| {
            self.outline
                .numbered(&number)
                .any(|n| self.outline.clauses[n].list.is_some() || mention.home == Home::Here || !prefix.is_empty())
        };
        (last.saturating_sub(reach)..last).any(|earlier| is_counted(format!("{prefix}{earlier}")))
    }

    /// "(b) above": the nearest list that has such an item.
    fn relative(&self, scan: &Scan, mention: &Mention, within: Option<usize>, here: Option<usize>) -> Meaning {
        let (first, rest) = (&mention.items[0], &mention.items[1..]);
        let is_own_label = scan.text.trim_start().starts_with(&format!("({first})"));
        if within.is_none() && scan.has_item(first) && !is_own_label {
            return Meaning::Own;
        }
        let clauses = &self.outline.clauses;
        let mut holders = self.outline.lineage(within.or(here)).take(if within.is_some() { 1 } else { usize::MAX });
        // The search ends with the clause that holds the items.
        let mut goes_on = true;
        let found = holders
            .by_ref()
            .take_while(|&n| std::mem::replace(&mut goes_on, clauses[n].label.is_item))
            .find_map(|holder| self.child(holder, first));
        found
            .map(|item| self.descend(item, rest))
            .map_or(Meaning::Unknown, |(clause, left)| Meaning::Clause(clause, left))
    }
}

/// The clauses that an address could mean, as a person would type one: `7.2(a)`, `Article Fourth`, `Schedule 1, 2`.
pub fn addressed(page: &Page<'_>, outline: &Outline, address: &str) -> Vec<usize> {
    let plain = |text: &str| {
        text.to_lowercase()
            .replace(|c: char| c.is_whitespace() || "“”\",".contains(c), "")
            .trim_end_matches('.')
            .to_owned()
    };
    let (wanted, resolver) = (plain(address), Resolver { page, outline });
    let named: Vec<usize> = (0..outline.clauses.len()).filter(|&n| plain(&outline.name(n)) == wanted).collect();
    // A struck clause shares its number with the live one after it.
    let live: Vec<usize> = named.iter().copied().filter(|&n| !outline.clauses[n].is_gone).collect();
    let titled: String = address.split(' ').map(|word| if word.len() > 3 || word.len() == 1 { crate::words::capitalised(word) } else { word.to_owned() } + " ").collect();
    let mentions = [format!(" {titled}"), format!(" Section {titled}")]
        .iter()
        .map(|text| mentions::find(text))
        .find(|found| !found.is_empty())
        .unwrap_or_default();
    let meant = |mention: &Mention| -> Vec<usize> {
        let whole = resolver.candidates(mention).into_iter().map(|n| resolver.descend(n, &mention.items));
        whole.filter(|&(_, left)| left == 0).map(|(n, _)| n).collect()
    };
    // "Article Fourth, Part B, Section 1" and "Section 1 of Part B" name a clause by what it is under.
    let each: Vec<Vec<usize>> = mentions.iter().map(meant).collect();
    let is_under_all =
        |&n: &usize| each.iter().all(|options| outline.lineage(Some(n)).any(|above| options.contains(&above)));
    let mut all: Vec<usize> = each
        .iter()
        .flatten()
        .copied()
        .filter(is_under_all)
        .filter(|_| live.is_empty() || mentions.len() == 1 && !address.contains(','))
        .chain(live.iter().copied())
        .collect();
    all.sort_unstable();
    all.dedup();
    all.retain(|n| {
        live.is_empty()
            || live.contains(n)
            || outline.lineage(Some(*n)).all(|above| !outline.clauses[above].is_attachment())
    });
    if all.is_empty() { named } else { all }
}
