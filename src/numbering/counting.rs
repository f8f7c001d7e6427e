//! One pass over the paragraphs that gives each its counters. Labels are worded from these when asked for.

use rustc_hash::{FxHashMap, FxHashSet};

use super::Definitions;
use super::definitions::LEVELS;
use crate::document::flow::{self, Fate};
use crate::document::{AnchorRef, Content, Document, Index, Story, View};

/// A place in a list.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Numbered {
    pub list: u32,
    pub level: u8,
    pub values: [i32; LEVELS],
    /// A bit for each level above that no item has used since it last restarted.
    pub skipped: u16,
    /// A paragraph that holds only a page break is counted, but shows no label.
    pub silent: bool,
}

/// A LISTNUM field.
pub struct InlineNumber {
    pub at: AnchorRef,
    pub list: Option<String>,
    pub level: Option<usize>,
    pub start: Option<i32>,
}

#[derive(Clone, Copy, Default)]
struct Counters {
    values: [Option<i32>; LEVELS],
    skipped: u16,
}

#[derive(Debug, Default, PartialEq)]
pub struct Labels {
    /// By paragraph.
    pub numbers: Vec<Option<Numbered>>,
    /// By paragraph: what becomes of it in this view, and nothing if its row, note or text box is outside the view.
    pub fates: Vec<Option<Fate>>,
    pub inline: FxHashMap<AnchorRef, Numbered>,
    /// The paragraphs that each family of lists counts.
    members: FxHashMap<usize, Vec<usize>>,
}

struct Counter<'a> {
    definitions: &'a Definitions,
    counters: FxHashMap<(Story, usize), Counters>,
    /// A start override acts once, when its level of its list is first used.
    overridden: FxHashSet<(Story, usize, usize)>,
}

impl Counter<'_> {
    /// The next number. Unless it `counts`, the number is only borrowed, as by a struck paragraph.
    fn next(&mut self, story: Story, (id, level): (usize, usize), forced: Option<i32>, counts: bool) -> Numbered {
        let list = &self.definitions.lists[id];
        let stored = self.counters.entry((story, list.family)).or_default();
        let mut counters = *stored;
        for n in 0..=level {
            let start = list.start_override[n].or(list.levels[n].as_ref().map(|level| level.start)).unwrap_or(0);
            let restarts = list.start_override[n].is_some() && !self.overridden.contains(&(story, id, n));
            counters.values[n] = Some(match counters.values[n] {
                Some(_) if n < level => continue,
                Some(value) if !restarts => value.saturating_add(1),
                _ => start,
            });
            counters.skipped = counters.skipped & !(1 << n) | u16::from(n < level) << n;
            if restarts && counts {
                self.overridden.insert((story, id, n));
            }
        }
        counters.values[level] = forced.or(counters.values[level]);
        let values = std::array::from_fn(|n| counters.values[n].filter(|_| n <= level).unwrap_or(0));
        for deeper in level + 1..LEVELS {
            if list.levels[deeper].as_ref().and_then(|deeper| deeper.restart).is_none_or(|after| level < after) {
                counters.values[deeper] = None;
            }
        }
        if counts {
            *stored = counters;
        }
        Numbered {
            list: id as u32,
            level: level as u8,
            values,
            skipped: counters.skipped & ((1 << level) - 1),
            silent: false,
        }
    }
}

impl Labels {
    /// The Markup view has the numbers of the Final view.
    pub fn count(
        document: &Document,
        index: &Index,
        definitions: &Definitions,
        inline: &[InlineNumber],
        view: View,
    ) -> Labels {
        let (side, view) = (view.side(), View::SIDES[view.side()]);
        let mut counter = Counter { definitions, counters: FxHashMap::default(), overridden: FxHashSet::default() };
        let (mut labels, mut inline) = (Labels::default(), inline.iter().peekable());
        let (mut latest, mut joined) = (None, Content::Nothing);
        for (n, entry) in index.entries.iter().enumerate() {
            let (facts, setting) = (&entry.facts, &entry.setting);
            let fate = entry.presence().shown_in(view).then(|| match facts.mark.shown_in(view) {
                true => Fate::Stays,
                false => flow::fate(document.get(entry.at), view),
            });
            let content = match (joined, facts.content[side]) {
                (Content::Nothing, content) | (content, Content::Nothing) => content,
                _ => Content::Something,
            };
            if fate.is_some() {
                joined = if fate == Some(Fate::Joins) { content } else { Content::Nothing };
            }
            let counts = fate == Some(Fate::Stays);
            let only_section_break =
                counts && facts.ends_section && facts.mark.shown_in(view) && content == Content::Nothing;
            let listed = definitions.of_paragraph(&facts.listing[side], document.styles(view));
            let listed = listed.filter(|_| !only_section_break && !setting.merged_away[side]);
            let silent = content == Content::PageBreak && setting.row.is_none();
            labels
                .numbers
                .push(listed.map(|listed| Numbered { silent, ..counter.next(setting.story, listed, None, counts) }));
            labels.fates.push(fate);
            if let Some((list, _)) = listed.filter(|_| counts) {
                labels.members.entry(definitions.lists[list].family).or_default().push(n);
                latest = listed;
            }

            let mut above = listed;
            while let Some(field) = inline.next_if(|field| field.at.paragraph == n) {
                let list = field.list.as_deref().and_then(|name| definitions.named(name));
                let list = list.or(latest.map(|(list, _)| list)).unwrap_or(0);
                let family = |list: usize| definitions.lists[list].family;
                let level = match (above, latest) {
                    (Some((outer, level)), _) if family(outer) == family(list) => level + usize::from(above == listed),
                    (_, Some((last, level))) if family(last) == family(list) => level,
                    _ => 0,
                };
                let place = (list, field.level.unwrap_or(level).min(LEVELS - 1));
                let counts = index.presence(field.at).shown_in(view);
                labels.inline.insert(field.at, counter.next(setting.story, place, field.start, counts));
                if counts {
                    (above, latest) = (Some(place), Some(place));
                }
            }
        }
        labels
    }

    /// The last counted item of a family of lists, at or before a paragraph.
    pub fn latest(&self, family: usize, paragraph: usize) -> Option<&Numbered> {
        let members = self.members.get(&family)?;
        self.numbers[*members[..members.partition_point(|&member| member <= paragraph)].last()?].as_ref()
    }
}
