//! The clauses of the body as a tree, from their labels as a reader sees them, whether counted or typed.
//!
//! List levels are only a hint. Many contracts keep unrelated labels in one list, or one series in several.

mod patching;

use std::hash::BuildHasher;
use std::sync::{Arc, OnceLock};

use compact_str::CompactString;
use rustc_hash::{FxBuildHasher, FxHashMap};

use super::keywords::Unit;
use super::numbers::{self, Series};
use super::scan::{Label, Opening};
use crate::document::flow::Fate;
use crate::document::{Content, Document, Index, View};
use crate::numbering::{Definitions, Labels, Numerals};
use crate::words::capitalised;

/// Deeper than this, a clause is beside its parent.
const DEEPEST: usize = 16;

#[derive(Clone, Debug, PartialEq)]
pub struct Clause {
    /// A definition's number is its term.
    pub label: Arc<Label>,
    pub series: Option<Series>,
    value: u32,
    /// Its family of lists and its level, unless it is typed.
    pub list: Option<(u32, u8)>,
    /// It is outside the view, and has only borrowed its number.
    pub is_gone: bool,
}

impl Clause {
    pub fn is_attachment(&self) -> bool {
        matches!(self.label.unit, Some(Unit::Attachment(_)))
    }

    pub fn is_definition(&self) -> bool {
        self.series.is_none()
    }

    /// Whether its number means something without those above it.
    fn stands_alone(&self) -> bool {
        self.label.unit.is_some() || matches!(self.series, None | Some(Series::Words | Series::Figures(2..)))
    }

    /// The keys of the numbers by which it can be found, unless it is an item or is gone.
    fn keys(&self) -> impl Iterator<Item = u64> {
        let (number, is_named) = (&self.label.number, !self.is_gone && !self.label.is_item);
        let is_article = self.label.unit == Some(Unit::Article) || self.series == Some(Series::Words);
        let figures = (is_named && is_article).then(|| numbers::in_figures(number)).flatten();
        figures.into_iter().chain(is_named.then(|| numbers::plain(number))).map(|text| key_of(&text))
    }

    fn is_like(&self, other: &Clause) -> bool {
        (self.series, self.label.is_item, self.label.unit) == (other.series, other.label.is_item, other.label.unit)
    }
}

#[derive(Debug, Default)]
pub struct Outline {
    pub clauses: Vec<Clause>,
    /// By clause, and apart so that they are quick to shift: see the methods of these names.
    paragraphs: Vec<u32>,
    parents: Vec<u32>,
    ends: Vec<u32>,
    /// The labels of counted items, which repeat, by their text.
    items: FxHashMap<CompactString, Arc<Label>>,
    /// By paragraph of the body.
    homes: Vec<Home>,
    /// The key of each clause's number with its paragraph, in order.
    by_number: OnceLock<Vec<(u64, usize)>>,
}

impl PartialEq for Outline {
    fn eq(&self, other: &Outline) -> bool {
        self.described().eq(other.described()) && (&self.homes, self.keys()) == (&other.homes, other.keys())
    }
}

const NO_CLAUSE: u32 = u32::MAX;

/// The clause that a paragraph is or is in, and the innermost that is open after it, so that reading can go on from there.
type Home = [u32; 2];

const NO_HOME: Home = [NO_CLAUSE; 2];

fn clause_at(n: u32) -> Option<usize> {
    (n != NO_CLAUSE).then_some(n as usize)
}

fn key_of(number: &str) -> u64 {
    FxBuildHasher.hash_one(number)
}

/// What an outline is read from.
#[derive(Clone, Copy)]
pub struct Ground<'a> {
    pub document: &'a Document,
    pub index: &'a Index,
    pub definitions: &'a Definitions,
    pub labels: &'a Labels,
    pub view: View,
}

/// How far a reading has come.
#[derive(Default)]
struct Reading {
    /// What is open, and the same while a run of paragraphs that are outside the view lasts.
    open: Vec<usize>,
    ghosts: Option<Vec<usize>>,
    /// The first of the paragraphs that are being joined.
    start: Option<usize>,
    /// For each paragraph so far.
    homes: Vec<Home>,
}

/// A list's own word for how it counts.
fn series_named(format: &str) -> Option<Series> {
    let capital = format.starts_with("upper");
    match format {
        "upperLetter" | "lowerLetter" => Some(Series::Letters { capital }),
        "upperRoman" | "lowerRoman" => Some(Series::Roman { capital }),
        _ => None,
    }
}

impl Outline {
    pub fn read(ground: Ground<'_>) -> Outline {
        let (mut outline, mut reading, body) = (Outline::default(), Reading::default(), ground.index.body_len());
        (0..body).for_each(|n| outline.take(ground, &mut reading, n));
        outline.clauses.shrink_to_fit();
        Outline { homes: reading.homes, ..outline }
    }

    /// Reads the next paragraph.
    fn take(&mut self, ground: Ground<'_>, reading: &mut Reading, n: usize) {
        let (Ground { document, index, definitions, labels, view }, Reading { open, ghosts, start, homes }) =
            (ground, reading);
        let (entry, styles) = (&index.entries[n], document.styles(View::Markup));
        homes.push(NO_HOME);
        let (has_text, listing) =
            (entry.facts.content[view.side()] == Content::Something, entry.facts.listing[view.side()]);
        if labels.fates[n] == Some(Fate::Joins) && has_text || start.is_some() && labels.fates[n] != Some(Fate::Stays) {
            start.get_or_insert(n);
            return;
        }
        let (paragraph, is_gone) = (start.take().unwrap_or(n), labels.fates[n] != Some(Fate::Stays));
        let stack = if is_gone { ghosts.get_or_insert_with(|| open.clone()) } else { &mut *open };
        let counted = labels.number(n).and_then(|number| {
            let level = definitions.level_of(number).filter(|level| level.format.name != "bullet")?;
            let label = self.counted_label(&Numerals { document, definitions, entry }.label(number).text)?;
            let series = series_named(level.format.name)
                .filter(|_| !label.number.contains('.'))
                .or_else(|| numbers::readings(&label.number).next().map(|(series, _)| series));
            let (value, list) = (
                number.value(usize::from(number.level)).unsigned_abs(),
                Some((definitions.lists[number.list as usize].family as u32, number.level)),
            );
            Some(Clause { label, series: series.or(Some(Series::Figures(1))), value, list, is_gone })
        });
        let is_contents = styles.get(listing.style).name.get(..3).is_some_and(|name| name.eq_ignore_ascii_case("toc"));
        let other = if view == View::Final { View::Original } else { View::Final };
        let opening = (counted.is_none() && !is_contents && (has_text || is_gone || paragraph < n))
            .then(|| Opening::of(document, &index.entries[paragraph], if is_gone { other } else { view }));
        match (counted.or_else(|| self.typed(opening?, stack, is_gone)), opening) {
            (Some(clause), _) => self.add(clause, paragraph, stack),
            (_, Some(opening)) if opening.closes || opening.is_short && listing.outline_level(styles).is_some() => {
                stack.retain(|&n| self.clauses[n].is_attachment());
            }
            _ => {}
        }
        // Unnumbered text ends a list of items, but not the clause that holds the list.
        let is_own = stack.last().is_some_and(|&last| self.paragraph(last) == paragraph);
        let owner = stack.iter().rev().copied().find(|&n| is_own || !self.clauses[n].label.is_item);
        let own = [owner, open.last().copied()].map(|clause| clause.map_or(NO_CLAUSE, |n| n as u32));
        homes.iter_mut().rev().take(n + 1 - paragraph).for_each(|home| *home = own);
        *ghosts = ghosts.take().filter(|_| is_gone);
    }

    fn counted_label(&mut self, text: &str) -> Option<Arc<Label>> {
        if let Some(known) = self.items.get(text) {
            return Some(known.clone());
        }
        // A label in another script has no parts that could be referred to, but it names its clause.
        let whole = || text.contains(char::is_alphanumeric).then(|| Label::bare(text.trim().trim_end_matches('.')));
        let label = Arc::new(
            Label::at(text).filter(|label| !text[label.len..].contains(char::is_alphanumeric)).or_else(whole)?,
        );
        self.items.extend(label.is_item.then(|| (text.into(), label.clone())));
        Some(label)
    }

    fn typed(&self, opening: &Opening, stack: &[usize], is_gone: bool) -> Option<Clause> {
        let clause = |label: Arc<Label>, series: Option<Series>, value: u32| Clause {
            label,
            series,
            value,
            list: None,
            is_gone,
        };
        let Some(label) = &opening.label else {
            return Some(clause(opening.term.clone()?, None, 0));
        };
        let options: Vec<Clause> = numbers::readings(&label.number)
            .map(|(series, value)| clause(label.clone(), Some(series), value))
            .collect();
        // "(i)" goes on from "(h)" or starts a list. A number that does neither is likely no label.
        let follows = |option: &Clause, gap: u32| {
            stack.iter().rposition(|&n| {
                self.clauses[n].is_like(option) && (1..=gap).contains(&option.value.wrapping_sub(self.clauses[n].value))
            })
        };
        let is_sure = |option: &Clause| {
            option.stands_alone()
                && (option.label.unit.is_some() || option.series != Some(Series::Words) && option.value < 100)
        };
        let merit = |option: &Clause| {
            (
                follows(option, 1),
                option.value == 1,
                follows(option, 3).is_some(),
                is_sure(option),
                std::cmp::Reverse(option.value),
            )
        };
        options
            .into_iter()
            .filter(|option| option.value == 1 || follows(option, 3).is_some() || is_sure(option))
            .max_by_key(merit)
    }

    /// How many of the open clauses stay open above a new one.
    fn depth_for(&self, new: &Clause, stack: &[usize]) -> usize {
        let last = |test: &dyn Fn(&Clause) -> bool| stack.iter().rposition(|&n| test(&self.clauses[n]));
        let floor = last(&Clause::is_attachment).map_or(0, |n| n + 1);
        let prefix = new.label.number.rsplit_once('.').map(|(prefix, _)| prefix);
        let is_prefix = |own: &Clause| {
            let number =
                if own.label.unit == Some(Unit::Article) { numbers::in_figures(&own.label.number) } else { None };
            !own.label.is_item
                && new
                    .label
                    .number
                    .strip_prefix(number.as_deref().unwrap_or(&own.label.number))
                    .is_some_and(|rest| rest.starts_with('.'))
        };
        let same_level = last(&|own| own.list.is_some() && own.list == new.list);
        let sibling = last(&|own| {
            own.is_like(new) && (new.value > 1 || new.label.is_item || own.list.is_none() && new.list.is_none())
        });
        let below_items = || last(&|own| !own.label.is_item && !own.is_definition()).map_or(0, |n| n + 1);
        let depth = match new.series {
            _ if new.is_attachment() => return 0,
            None => last(&Clause::is_definition).unwrap_or_else(below_items),
            _ if prefix.is_some() => last(&is_prefix)
                .map(|n| n + 1)
                .or(last(&|own| own.is_like(new)))
                .or(last(&|own| own.label.number.starts_with(char::is_numeric) && !own.label.is_item))
                .unwrap_or_else(below_items),
            _ if let Some(depth) = same_level
                .filter(|&n| new.value > 1 || stack[n..].iter().all(|&n| !self.clauses[n].is_definition())) =>
            {
                depth
            }
            _ => {
                let is_deeper = |n: usize| {
                    self.clauses[stack[n]]
                        .list
                        .zip(new.list)
                        .is_some_and(|((family, level), (own, deeper))| family == own && level < deeper)
                };
                let is_beyond_definition =
                    |n: usize| new.value == 1 && stack[n..].iter().any(|&n| self.clauses[n].is_definition());
                let shallower = stack.iter().position(|&n| {
                    self.clauses[n]
                        .list
                        .zip(new.list)
                        .is_some_and(|((family, level), (own, higher))| family == own && level > higher)
                });
                let is_top = !new.label.is_item
                    && (new.list.is_some_and(|(_, level)| level == 0)
                        && matches!(new.series, Some(Series::Figures(_)))
                        || new.label.unit == Some(Unit::Article));
                let top = is_top.then(|| {
                    last(&|own| {
                        own.label.unit == Some(Unit::Part)
                            || own.label.unit == Some(Unit::Article) && new.label.unit != own.label.unit
                    })
                    .map_or(0, |n| n + 1)
                });
                let fresh =
                    if new.label.is_item || !new.stands_alone() && !matches!(new.series, Some(Series::Figures(_))) {
                        stack.len()
                    } else {
                        below_items()
                    };
                sibling.filter(|&n| !is_deeper(n) && !is_beyond_definition(n)).or(top).or(shallower).unwrap_or(fresh)
            }
        };
        depth.max(floor).min(DEEPEST)
    }

    fn add(&mut self, clause: Clause, paragraph: usize, stack: &mut Vec<usize>) {
        stack.truncate(self.depth_for(&clause, stack));
        self.parents.push(stack.last().map_or(NO_CLAUSE, |&n| n as u32));
        stack.push(self.clauses.len());
        self.clauses.push(clause);
        self.paragraphs.push(paragraph as u32);
        self.ends.push(0);
        stack.iter().for_each(|&n| self.ends[n] = self.clauses.len() as u32);
    }

    /// Where a clause's text starts.
    pub fn paragraph(&self, clause: usize) -> usize {
        self.paragraphs[clause] as usize
    }

    pub fn parent(&self, clause: usize) -> Option<usize> {
        clause_at(self.parents[clause])
    }

    /// The position after the last clause that is under one.
    pub fn end(&self, clause: usize) -> usize {
        self.ends[clause] as usize
    }

    /// Each clause with its paragraph, parent and end.
    pub fn described(&self) -> impl Iterator<Item = (&Clause, usize, Option<usize>, usize)> {
        self.clauses.iter().enumerate().map(|(n, clause)| (clause, self.paragraph(n), self.parent(n), self.end(n)))
    }

    /// The clause that a paragraph is, or is in.
    pub fn owner(&self, paragraph: usize) -> Option<usize> {
        clause_at(self.homes.get(paragraph)?[0])
    }

    /// A clause and those above it.
    pub fn lineage(&self, clause: Option<usize>) -> impl Iterator<Item = usize> {
        std::iter::successors(clause, |&n| self.parent(n))
    }

    pub fn under(&self, clause: usize) -> impl Iterator<Item = usize> {
        (clause + 1..self.end(clause)).filter(|&n| !self.clauses[n].is_gone)
    }

    /// The clauses, other than items, that have a number.
    pub fn numbered(&self, number: &str) -> impl Iterator<Item = usize> + use<'_> {
        let (keys, wanted) = (self.keys(), key_of(&numbers::plain(number)));
        let same =
            keys[keys.partition_point(|&(key, _)| key < wanted)..].iter().take_while(move |&&(key, _)| key == wanted);
        same.map(|&(_, paragraph)| self.first_from(paragraph))
    }

    fn keys_of(&self, clause: usize) -> impl Iterator<Item = (u64, usize)> {
        self.clauses[clause].keys().map(move |key| (key, self.paragraph(clause)))
    }

    fn keys(&self) -> &[(u64, usize)] {
        self.by_number.get_or_init(|| {
            let mut keys: Vec<(u64, usize)> = (0..self.clauses.len()).flat_map(|n| self.keys_of(n)).collect();
            keys.shrink_to_fit();
            keys.sort_unstable();
            keys
        })
    }

    /// The position of the first clause that does not start before a paragraph.
    pub fn first_from(&self, paragraph: usize) -> usize {
        self.paragraphs.partition_point(|&own| (own as usize) < paragraph)
    }

    /// A clause's address, as the document would give it: `7.2(a)`, `Article Fourth`, `Schedule 1, 2.1`.
    pub fn name(&self, n: usize) -> String {
        let attachment = self.lineage(self.parent(n)).find(|&n| self.clauses[n].is_attachment());
        attachment.map(|attachment| self.own_name(attachment) + ", ").unwrap_or_default() + &self.own_name(n)
    }

    fn own_name(&self, n: usize) -> String {
        let (clause, Label { unit, keyword, number, is_item, .. }) = (&self.clauses[n], &*self.clauses[n].label);
        let parent = self.parent(n).filter(|&parent| !self.clauses[parent].is_attachment());
        match (clause.series, parent) {
            (None, _) => format!("“{number}”"),
            _ if unit.is_some() => format!("{} {number}", capitalised(&keyword.to_lowercase())),
            (Some(Series::Words), _) => format!("Article {}", capitalised(&number.to_lowercase())),
            _ if *is_item => format!("{}({number})", parent.map(|parent| self.own_name(parent)).unwrap_or_default()),
            (_, Some(parent)) if !clause.stands_alone() => match &self.clauses[parent] {
                above
                    if above.label.unit.is_some()
                        || matches!(above.series, Some(Series::Words | Series::Letters { capital: true })) =>
                {
                    format!("{}.{number}", above.label.number)
                }
                _ => format!("{}.{number}", self.own_name(parent)),
            },
            _ => number.to_string(),
        }
    }

    /// A clause's number as a reference would type it: with so many parts before its items, or only so many items.
    pub fn written(&self, n: usize, parts: usize, items: Option<usize>) -> String {
        let (mut text, mut parts_left) = (String::new(), parts);
        for (depth, clause) in self.lineage(Some(n)).map(|n| &self.clauses[n]).enumerate() {
            let Label { number, is_item, .. } = &*clause.label;
            if items.is_some_and(|items| depth >= items) || parts_left == 0 && items.is_none() {
                break;
            } else if *is_item {
                text.insert_str(0, &format!("({number})"));
            } else {
                text.insert_str(0, &format!("{number}{}", if parts_left < parts { "." } else { "" }));
                parts_left = if clause.stands_alone() { 0 } else { parts_left.saturating_sub(1) };
            }
        }
        text
    }
}
