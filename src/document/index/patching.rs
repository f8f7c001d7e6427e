//! Bringing an index up to date by reading again only what some edits touched.

use std::ops::Range;
use std::sync::Arc;

use rustc_hash::{FxHashMap, FxHashSet};

use super::builder::Builder;
use super::damage::Damage;
use super::{AnchorRef, Entry, Index, Story};
use crate::document::waypoints::Seam;
use crate::document::{Anchor, AnchorKind, Document, Edits, Facts, NodeRef, Role, Shift, Stretches, View};
use crate::parallel;

/// With more places than this where paragraphs come or go, one walk of the whole is quicker.
const MOST_WINDOWS: usize = 8;

/// How an index has changed. No window is empty, before or after.
pub struct Patch {
    pub shift: Shift,
    /// By window: the entries that were there.
    pub replaced: Vec<Vec<Entry>>,
    /// Only text and formatting changed, so that every paragraph and anchor is where it was.
    pub is_local: bool,
    /// If it was all in some of one very long paragraph: those offsets as they were and as they are.
    pub offsets: Option<[Range<u32>; 2]>,
}

/// Why an index is refreshed.
#[derive(Clone, Copy)]
pub enum Occasion<'a> {
    Lasting,
    /// The edits will be undone before any others are made. The paragraphs that went from the body leave ghosts, so
    /// that no other position moves.
    Trial,
    /// They have been undone, so the facts that this patch replaced hold again.
    AfterTrial(&'a Patch),
}

/// An anchor in a window, with its element.
pub type Located = (AnchorRef, NodeRef, Anchor);

impl Patch {
    /// The entries that were in the windows, each with the position that it had.
    pub fn old_entries(&self) -> impl Iterator<Item = (usize, &Entry)> {
        self.shift.windows.iter().zip(&self.replaced).flat_map(|(window, entries)| window.old.clone().zip(entries))
    }

    pub fn new_entries<'a>(&self, index: &'a Index) -> impl Iterator<Item = (usize, &'a Entry)> {
        self.shift.windows.iter().flat_map(|window| window.new.clone()).map(|n| (n, &index.entries[n]))
    }

    /// Whether a test holds for any entry in the windows, before or after.
    pub fn has(&self, index: &Index, test: impl Fn(&Entry) -> bool) -> bool {
        self.old_entries().any(|(_, entry)| test(entry)) || self.new_entries(index).any(|(_, entry)| test(entry))
    }

    /// Moves an anchor that is still there. `moves` has those that were in the windows.
    #[inline]
    pub fn carry(&self, at: &mut AnchorRef, moves: &FxHashMap<AnchorRef, AnchorRef>) {
        let moved = self.shift.replaces(at.paragraph).then(|| moves.get(at).copied()).flatten();
        *at = moved.unwrap_or(AnchorRef { paragraph: self.shift.moved(at.paragraph), ..*at });
    }

    /// Some kinds of anchor in the windows, before and after.
    pub fn anchors(&self, index: &Index, wanted: impl Fn(AnchorKind) -> bool) -> [Vec<Located>; 2] {
        let of = |(paragraph, entry): (usize, &Entry)| -> Vec<Located> {
            let anchors = (0..).zip(entry.anchors()).filter(|(_, anchor)| wanted(anchor.kind));
            anchors.map(|(nth, anchor)| (AnchorRef { paragraph, nth }, entry.node(anchor.node), *anchor)).collect()
        };
        [self.old_entries().flat_map(of).collect(), self.new_entries(index).flat_map(of).collect()]
    }
}

impl Index {
    /// Nothing, if the index had to be read again whole.
    pub fn refresh(&mut self, document: &Document, edits: &Edits, occasion: Occasion<'_>) -> Option<Patch> {
        if edits.touches(document.part(Role::Styles)) {
            *self = Index::read(document);
            return None;
        }
        let (damage, is_bounded) = self.damage(document, edits);
        let styles = document.styles(View::Markup);
        let earlier: FxHashMap<NodeRef, &Arc<Facts>> = match occasion {
            Occasion::AfterTrial(patch) => patch.old_entries().map(|(_, entry)| (entry.at, &entry.facts)).collect(),
            _ => FxHashMap::default(),
        };
        let amended = match damage.stale[..] {
            [n] if !self.entries[n].facts.waypoints.is_empty() && earlier.is_empty() => {
                let Entry { at, facts, .. } = &self.entries[n];
                let seams =
                    edits.seams().filter(|(own, _)| own.part == at.part).map(|(own, ends)| (document.get(own), ends));
                let seams: Vec<Seam<'_>> =
                    seams.filter(|(element, _)| document.get(*at).holds(element.id) || element.id == at.node).collect();
                facts.amended(document.get(*at), &seams).map(|(facts, offsets)| (Arc::new(facts), offsets))
            }
            _ => None,
        };
        let read = |&n: &usize| {
            let at = self.entries[n].at;
            let known = earlier.get(&at).copied().or(amended.as_ref().map(|(facts, _)| facts));
            (at, known.cloned().unwrap_or_else(|| Arc::new(Facts::read(document.get(at), styles))))
        };
        let fresh = parallel::halves(damage.stale.len(), |some| damage.stale[some].iter().map(read).collect());
        let is_same = |(&n, (_, facts)): (&usize, &(NodeRef, Arc<Facts>))| facts.same_shape(&self.entries[n].facts);
        if is_bounded
            && damage.gaps.is_empty()
            && !damage.reaches_stories
            && damage.stale.iter().zip(&fresh).all(is_same)
        {
            let offsets = amended.map(|(_, offsets)| offsets);
            let mut patch = Patch { shift: Shift::default(), replaced: Vec::new(), is_local: true, offsets };
            for (n, (_, facts)) in damage.stale.into_iter().zip(fresh) {
                patch.shift.push(n..n + 1, 1);
                patch.replaced.push(vec![self.entries[n].clone()]);
                self.entries[n].facts = facts;
            }
            return Some(patch);
        }
        let fresh: FxHashMap<NodeRef, Arc<Facts>> = fresh.into_iter().collect();
        let patch =
            is_bounded.then(|| self.patch(document, &damage, &fresh, matches!(occasion, Occasion::Trial))).flatten();
        if patch.is_none() {
            *self = Builder::run(document, &|at| fresh.get(&at).cloned().or_else(|| self.facts_of(at)));
        }
        patch
    }

    fn facts_of(&self, paragraph: NodeRef) -> Option<Arc<Facts>> {
        self.position(paragraph).map(|n| self.entries[n].facts.clone())
    }

    /// If this gives nothing, the index is good only for its facts.
    fn patch(
        &mut self,
        document: &Document,
        damage: &Damage,
        fresh: &FxHashMap<NodeRef, Arc<Facts>>,
        on_trial: bool,
    ) -> Option<Patch> {
        let body = self.body_len();
        let stale = damage.stale.iter().filter(|&&n| n < body).map(|&n| n..n + 1);
        let windows: Stretches = damage.gaps.iter().cloned().chain(stale).collect();
        let is_in_stories = |&(story, ..): &(Story, _, _)| !matches!(story, Story::Styles | Story::Numbering);
        if body == 0 || windows.ranges().count() > MOST_WINDOWS || self.loose.iter().any(is_in_stories) {
            return None;
        }
        let cached = |at: NodeRef| fresh.get(&at).cloned().or_else(|| self.facts_of(at));
        let (mut shift, mut arrivals) = (Shift::default(), Vec::new());
        for old in windows.ranges() {
            let (after, through) = (old.start.checked_sub(1), Some(old.end - 1).filter(|_| old.end < body));
            let [after, through] = [after, through].map(|n| n.map(|n| document.get(self.entries[n].at)));
            let entries = Builder::stretch(document, &cached, after, through)?;
            if entries.iter().any(|entry| self.position(entry.at).is_some_and(|n| !old.contains(&n))) {
                return None;
            }
            let entries = if on_trial { self.with_ghosts(old.clone(), entries) } else { entries };
            if let Some((old, entries)) = self.difference(old, entries, |_| false)? {
                shift.push(old, entries.len());
                arrivals.push(entries);
            }
        }
        let homes = |index: &Index, shift: &Shift, is_old: bool| -> FxHashSet<NodeRef> {
            let fresh = shift.fresh();
            let is_moved = |n: usize| if is_old { shift.replaces(n) } else { fresh.holds(n) };
            let rows = index.referrers.iter().filter(|(_, anchor)| is_moved(anchor.paragraph));
            rows.map(|&(first, _)| index.entries[first].container()).collect()
        };
        let mut rehomed = homes(self, &shift, true);
        let mut patch =
            Patch { replaced: self.replace(document, &shift, arrivals), shift, is_local: false, offsets: None };
        let leads_away = |anchor: &Anchor| matches!(anchor.kind, AnchorKind::NoteReference | AnchorKind::TextBox);
        if damage.reaches_stories
            || damage.stale.last().is_some_and(|&n| n >= body)
            || patch.has(self, |entry| entry.anchors().any(leads_away))
        {
            let start = self.body_len();
            let held: FxHashMap<NodeRef, Arc<Facts>> =
                self.entries[start..].iter().map(|entry| (entry.at, entry.facts.clone())).collect();
            let old = self.entries.split_off(start);
            let is_sound = Builder::stories(document, &|at| fresh.get(&at).or(held.get(&at)).cloned(), self);
            rehomed.extend(homes(self, &patch.shift, false));
            let entries = self.entries.split_off(start);
            self.entries.extend(old);
            let changed = |entry: &Entry| rehomed.contains(&entry.container());
            let found = self.difference(start..self.entries.len(), entries, changed).filter(|_| is_sound)?;
            if let Some((old, entries)) = found {
                let mut own = Shift::default();
                own.push(old.clone(), entries.len());
                patch.shift.push(old.start - start + body..old.end - start + body, entries.len());
                patch.replaced.extend(self.exchange(&own, vec![entries]));
            }
        }
        self.referents = self.referrers.iter().map(|&(first, anchor)| (anchor, first)).collect();
        Some(patch)
    }

    fn with_ghosts(&self, old: Range<usize>, new: Vec<Entry>) -> Vec<Entry> {
        let mut kept = new.iter().peekable();
        let each = |own: &Entry| kept.next_if(|next| next.at == own.at).cloned().unwrap_or_else(|| own.ghost());
        let padded: Vec<Entry> = self.entries[old].iter().map(each).collect();
        if kept.next().is_none() { padded } else { new }
    }

    /// The least window, with an entry on each side, that makes some entries into others. The inner option is
    /// nothing if they are the same, and the outer if there is no such window.
    fn difference(
        &self,
        old: Range<usize>,
        mut new: Vec<Entry>,
        is_changed: impl Fn(&Entry) -> bool,
    ) -> Option<Option<(Range<usize>, Vec<Entry>)>> {
        let held = &self.entries[old.clone()];
        let is_same = |&(one, other): &(&Entry, &Entry)| {
            (one.at, one.setting, &one.around) == (other.at, other.setting, &other.around)
                && Arc::ptr_eq(&one.facts, &other.facts)
                && !is_changed(one)
        };
        let head = held.iter().zip(&new).take_while(is_same).count();
        if head == held.len() && head == new.len() {
            return Some(None);
        }
        let most = held.len().min(new.len()).checked_sub(1)?;
        let head = head.min(most);
        let tail = held.iter().rev().zip(new.iter().rev()).take(most - head).take_while(is_same).count();
        new.truncate(new.len() - tail);
        new.drain(..head);
        Some(Some((old.start + head..old.end - tail, new)))
    }

    /// Puts entries in the windows, and gives those that were there.
    fn exchange(&mut self, shift: &Shift, mut arrivals: Vec<Vec<Entry>>) -> Vec<Vec<Entry>> {
        let replaced: Vec<Vec<Entry>> =
            shift.windows.iter().map(|window| self.entries[window.old.clone()].to_vec()).collect();
        replaced.iter().flatten().for_each(|entry| _ = self.positions.remove(&entry.at));
        if !shift.is_still() {
            self.positions.values_mut().for_each(|n| shift.carry_small(n));
        }
        shift.splice(&mut self.entries, |_| arrivals.pop().unwrap_or_default());
        self.positions.extend(
            shift.fresh().positions().filter(|&n| !self.entries[n].is_ghost).map(|n| (self.entries[n].at, n as u32)),
        );
        replaced
    }

    /// The same for windows in the body, with all that counts from there.
    fn replace(&mut self, document: &Document, shift: &Shift, arrivals: Vec<Vec<Entry>>) -> Vec<Vec<Entry>> {
        let (replaced, fresh) = (self.exchange(shift, arrivals), shift.fresh());
        shift.carry(&mut self.numbered);
        for (first, anchor) in &mut self.referrers {
            shift.carry(first);
            shift.carry_anchor(anchor);
        }
        self.section_ends.retain(|&n| !shift.replaces(n));
        self.section_ends.iter_mut().for_each(|n| shift.carry(n));
        self.section_ends
            .extend(fresh.positions().filter(|&n| self.entries[n].facts.ends_section && !self.entries[n].is_ghost));
        self.section_ends.sort();
        self.references.iter_mut().for_each(|lead| shift.carry_anchor(&mut lead.at));
        let found = fresh.positions().flat_map(|n| self.references_in(document, n)).collect();
        fresh.replace(&mut self.references, found, |lead| lead.at.paragraph);
        replaced
    }
}
