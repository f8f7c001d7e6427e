//! One pass over the paragraphs that gives each its counters. Labels are worded from these when asked for.

use rustc_hash::FxHashMap;

use super::Definitions;
use super::definitions::LEVELS;
use crate::document::flow::{self, Fate};
use crate::document::{AnchorRef, Content, Document, Index, Patch, Story, Stretches, View};

/// A place in a list, with its family's counters as they are after it, so that counting can go on from there.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Numbered {
    pub list: u32,
    pub level: u8,
    values: [i32; LEVELS],
    /// A bit for each level that has a value.
    started: u16,
    /// A bit for each level that no item has used since it last restarted.
    pub skipped: u16,
    /// A paragraph that holds only a page break is counted, but shows no label.
    pub silent: bool,
}

impl Numbered {
    /// Its counter at a level, which is 0 below its own.
    pub fn value(&self, level: usize) -> i32 {
        if level <= usize::from(self.level) { self.values[level] } else { 0 }
    }
}

/// A LISTNUM field.
pub struct InlineNumber {
    pub at: AnchorRef,
    pub list: Option<String>,
    pub level: Option<usize>,
    pub start: Option<i32>,
}

/// The lists that share their counters in one story.
type Family = (Story, usize);

/// A start override acts once, when its level of its list is first used: by list and level, the paragraph that was.
type Overridden = FxHashMap<(usize, usize), usize>;

#[derive(Debug, Default, PartialEq)]
struct Members {
    /// Those that are outside the view too.
    paragraphs: Vec<u32>,
    overridden: Overridden,
}

#[derive(Debug, Default, PartialEq)]
pub struct Labels {
    /// By paragraph. They are boxed so that the list is quick to shift.
    numbers: Vec<Option<Box<Numbered>>>,
    /// By paragraph: what becomes of it in this view, and nothing if its row, note or text box is outside the view.
    pub fates: Vec<Option<Fate>>,
    pub inline: FxHashMap<AnchorRef, Numbered>,
    families: FxHashMap<Family, Members>,
}

impl Numbered {
    /// The number after this one, at a list and level. `user` is its paragraph, unless the number is only borrowed,
    /// as by a struck paragraph.
    fn next(
        self,
        definitions: &Definitions,
        at: Numbered,
        overridden: &mut Overridden,
        user: Option<usize>,
    ) -> Numbered {
        let (id, level) = (at.list as usize, usize::from(at.level));
        let (list, mut next) =
            (&definitions.lists[id], Numbered { list: at.list, level: at.level, silent: at.silent, ..self });
        for n in 0..=level {
            let start = list.start_override[n].or(list.levels[n].as_ref().map(|level| level.start)).unwrap_or(0);
            let restarts = list.start_override[n].is_some() && !overridden.contains_key(&(id, n));
            next.values[n] = match next.started & 1 << n != 0 {
                true if n < level => continue,
                true if !restarts => next.values[n].saturating_add(1),
                _ => start,
            };
            next.started |= 1 << n;
            next.skipped = next.skipped & !(1 << n) | u16::from(n < level) << n;
            overridden.extend(user.filter(|_| restarts).map(|paragraph| ((id, n), paragraph)));
        }
        for deeper in level + 1..LEVELS {
            if list.levels[deeper].as_ref().and_then(|deeper| deeper.restart).is_none_or(|after| level < after) {
                next.values[deeper] = 0;
                next.started &= !(1 << deeper);
                next.skipped &= !(1 << deeper);
            }
        }
        next
    }

    fn place(&self) -> (u32, u8, bool) {
        (self.list, self.level, self.silent)
    }
}

/// Reads each paragraph's fate and its place in a list. It must be given the paragraphs that are joined in order.
struct Reader<'a> {
    document: &'a Document,
    index: &'a Index,
    definitions: &'a Definitions,
    view: View,
    joined: Content,
}

impl Reader<'_> {
    /// The number has no counters yet.
    fn read(&mut self, paragraph: usize) -> (Option<Fate>, Option<Numbered>) {
        let (entry, view, side) = (&self.index.entries[paragraph], self.view, self.view.side());
        let (facts, setting) = (&entry.facts, &entry.setting);
        let fate = entry.presence().shown_in(view).then(|| match facts.mark.shown_in(view) {
            true => Fate::Stays,
            false => flow::fate(self.document.get(entry.at), view),
        });
        let content = match (self.joined, facts.content[side]) {
            (Content::Nothing, content) | (content, Content::Nothing) => content,
            _ => Content::Something,
        };
        if fate.is_some() {
            self.joined = if fate == Some(Fate::Joins) { content } else { Content::Nothing };
        }
        let only_section_break =
            fate == Some(Fate::Stays) && facts.ends_section && facts.mark.shown_in(view) && content == Content::Nothing;
        let listed = self.definitions.of_paragraph(&facts.listing[side], self.document.styles(view));
        let silent = fate.is_some() && content == Content::PageBreak && setting.row.is_none();
        let number = listed
            .filter(|_| !only_section_break && !setting.merged_away[side])
            .map(|(list, level)| Numbered { list: list as u32, level: level as u8, silent, ..Numbered::default() });
        (fate, number)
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
        let (view, count) = (View::SIDES[view.side()], index.entries.len());
        let mut reader = Reader { document, index, definitions, view, joined: Content::Nothing };
        let mut labels =
            Labels { numbers: Vec::with_capacity(count), fates: Vec::with_capacity(count), ..Labels::default() };
        let (mut counters, mut inline, mut latest) =
            (FxHashMap::<Family, Numbered>::default(), inline.iter().peekable(), None);
        for (n, entry) in index.entries.iter().enumerate() {
            let (fate, number) = reader.read(n);
            let listed = number.map(|number| (number.list as usize, usize::from(number.level)));
            // A paragraph's own number makes it a member. A LISTNUM field may force its value.
            let mut next = |at: Numbered, is_own: bool, forced: Option<i32>, counts: bool| {
                let family = (entry.story(), definitions.lists[at.list as usize].family);
                let (members, last) = (labels.families.entry(family).or_default(), counters.entry(family).or_default());
                let mut next = last.next(definitions, at, &mut members.overridden, counts.then_some(n));
                next.values[usize::from(at.level)] = forced.unwrap_or(next.values[usize::from(at.level)]);
                members.paragraphs.extend(is_own.then_some(n as u32));
                *last = if counts { next } else { *last };
                next
            };
            labels.numbers.push(number.map(|number| Box::new(next(number, true, None, fate == Some(Fate::Stays)))));
            labels.fates.push(fate);
            latest = listed.filter(|_| fate == Some(Fate::Stays)).or(latest);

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
                let at = Numbered { list: list as u32, level: place.1 as u8, ..Numbered::default() };
                labels.inline.insert(field.at, next(at, false, field.start, counts));
                if counts {
                    (above, latest) = (Some(place), Some(place));
                }
            }
        }
        labels
    }

    /// Counts again from each window until the counters are as they were, and gives the paragraphs whose numbers or
    /// fates may have changed. The document must have no LISTNUM field, before or after.
    pub fn patch(
        &mut self,
        document: &Document,
        index: &Index,
        definitions: &Definitions,
        patch: &Patch,
        view: View,
    ) -> Stretches {
        let (shift, fresh) = (&patch.shift, patch.shift.fresh());
        let family_of = |story: Story, number: &Numbered| (story, definitions.lists[number.list as usize].family);
        // For each family, the first and last paragraphs at which it gained, lost or changed a member.
        let mut disturbed: FxHashMap<Family, (usize, usize)> = FxHashMap::default();
        let mut disturb = |family: Family, n: usize| {
            let (first, last) = disturbed.entry(family).or_insert((n, n));
            (*first, *last) = (n.min(*first), n.max(*last));
        };
        for (n, entry) in patch.old_entries() {
            if let Some(family) = self.number(n).map(|number| family_of(entry.story(), number)) {
                self.families.entry(family).or_default().leave(n);
                disturb(family, shift.moved(n));
            }
        }
        for members in self.families.values_mut() {
            members.overridden.values_mut().for_each(|n| shift.carry(n));
            if !shift.is_still() {
                shift.carry_all(&mut members.paragraphs);
            }
        }
        shift.splice(&mut self.numbers, |window| vec![None; window.new.len()]);
        shift.splice(&mut self.fates, |window| vec![None; window.new.len()]);

        let (mut reader, mut changed) =
            (Reader { document, index, definitions, view, joined: Content::Nothing }, Vec::new());
        for n in index.surroundings(&fresh).positions() {
            let ((fate, number), story) = (reader.read(n), index.entries[n].story());
            if fate == self.fates[n] && number.map(|own| own.place()) == self.number(n).map(|own| own.place()) {
                continue;
            }
            if let Some(family) = self.number(n).map(|old| family_of(story, old)) {
                self.families.entry(family).or_default().leave(n);
                disturb(family, n);
            }
            if let Some(family) = number.map(|new| family_of(story, &new)) {
                let members = &mut self.families.entry(family).or_default().paragraphs;
                members.insert(members.partition_point(|&member| (member as usize) < n), n as u32);
                disturb(family, n);
            }
            (self.fates[n], self.numbers[n]) = (fate, number.map(Box::new));
            changed.push(n..n + 1);
        }
        for (family, (first, last)) in disturbed {
            self.recount(definitions, family, first, last, &mut changed);
        }
        self.families.retain(|_, members| !members.paragraphs.is_empty());
        fresh.and(changed)
    }

    fn recount(
        &mut self,
        definitions: &Definitions,
        family: Family,
        first: usize,
        last: usize,
        changed: &mut Vec<std::ops::Range<usize>>,
    ) {
        let before = first.checked_sub(1).and_then(|n| self.counted_by(family, n));
        let mut counters = before.and_then(|n| self.number(n).copied()).unwrap_or_default();
        let Some(Members { paragraphs, overridden }) = self.families.get_mut(&family) else { return };
        let earlier = overridden.clone();
        overridden.retain(|_, n| *n < first);
        for n in paragraphs[paragraphs.partition_point(|&n| (n as usize) < first)..].iter().map(|&n| n as usize) {
            let (Some(old), counts) = (self.numbers[n].as_deref_mut(), self.fates[n] == Some(Fate::Stays)) else {
                continue;
            };
            let new = counters.next(definitions, *old, overridden, counts.then_some(n));
            counters = if counts { new } else { counters };
            if new != std::mem::replace(old, new) {
                changed.push(n..n + 1);
            } else if counts && n > last {
                let acted = || earlier.iter().filter(|&(_, &at)| at <= n);
                if acted().count() == overridden.len() && acted().all(|(key, _)| overridden.contains_key(key)) {
                    return overridden.extend(earlier.iter().filter(|&(_, &at)| at > n));
                }
            }
        }
    }

    fn counted_by(&self, family: Family, paragraph: usize) -> Option<usize> {
        let members = &self.families.get(&family)?.paragraphs;
        let earlier = &members[..members.partition_point(|&member| member as usize <= paragraph)];
        earlier.iter().rev().map(|&n| n as usize).find(|&n| self.fates[n] == Some(Fate::Stays))
    }

    pub fn number(&self, paragraph: usize) -> Option<&Numbered> {
        self.numbers[paragraph].as_deref()
    }

    /// The last counted item of a family of lists in the body, at or before a paragraph.
    pub fn latest(&self, family: usize, paragraph: usize) -> Option<usize> {
        self.counted_by((Story::Body, family), paragraph)
    }
}

impl Members {
    fn leave(&mut self, paragraph: usize) {
        if let Ok(at) = self.paragraphs.binary_search(&(paragraph as u32)) {
            self.paragraphs.remove(at);
        }
    }
}
