//! From marks to changes.
//!
//! Marks join when they touch and share an author and a kind; when they are the ends of one range, move or control;
//! when one is inside a row, cell, note or text box that the other tracks; and when they reshape the same table.

use std::borrow::Cow;
use std::ops::Range;

use rustc_hash::FxHashMap;

use super::change::half_of;
use super::{Change, ChangeKind, Half, Piece, Subject, describe, tags};
use crate::document::{
    Document, Entry, Host, Index, Mark, NodeRef, PartId, Patch, Place, Story, Stretches, View, flow, is_conflict, table,
};
use crate::xml::{Element, Name, w};

/// Marks can touch only others of their lane.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Lane {
    Insertion,
    Deletion,
    MoveFrom,
    MoveTo,
    RunFormat,
    ParagraphFormat,
}

impl Lane {
    fn of(mark: &Mark) -> Option<Lane> {
        Some(match (mark.name, mark.host) {
            (_, Host::Row | Host::Cell) => return None,
            (w::pPrChange, _) | (_, Host::Numbering) => Lane::ParagraphFormat,
            (w::rPrChange, _) => Lane::RunFormat,
            (w::ins | w::customXmlInsRangeStart, _) => Lane::Insertion,
            (w::del | w::customXmlDelRangeStart, _) => Lane::Deletion,
            (w::moveFrom | w::moveFromRangeStart | w::customXmlMoveFromRangeStart, _) => Lane::MoveFrom,
            (w::moveTo | w::moveToRangeStart | w::customXmlMoveToRangeStart, _) => Lane::MoveTo,
            _ => return None,
        })
    }
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Rules {
    Present,
    /// The same, but giving only what those leave out: paragraph marks that wait for other changes to be decided.
    Waiting,
    /// Those behind the ids in a version 1 journal. Conflicts are no changes, a control's insertion and its deletion
    /// are one, and an insertion ends where someone else wrote into it.
    Older,
}

/// The last mark in a lane, how far the lane reaches, and what the next mark must share: a move's name, or a
/// formatting change's description.
struct Tail {
    item: usize,
    reach: Place,
    likeness: Option<String>,
}

#[derive(PartialEq, Eq, Hash)]
enum Link<'a> {
    Move(String),
    Control(NodeRef, Option<Name>),
    WholeTable(NodeRef, Name, &'a str),
    TableShape(NodeRef, &'a str),
}

struct Item<'a> {
    mark: &'a Mark,
    piece: Piece,
    /// Union-find. A group's root is its first item.
    parent: usize,
    linked: bool,
}

struct Grouper<'a> {
    document: &'a Document,
    rules: Rules,
    items: Vec<Item<'a>>,
    lanes: FxHashMap<(Lane, &'a str), Tail>,
    links: FxHashMap<Link<'a>, usize>,
    /// The marks that can track a whole row, cell, note or text box.
    holders: FxHashMap<NodeRef, usize>,
    open_ranges: FxHashMap<(PartId, Name, Cow<'a, str>), usize>,
    open_moves: Vec<(Lane, usize, String)>,
    tables_gone: FxHashMap<(NodeRef, Name), bool>,
    /// A grid change has no author, so it waits for the next change to its table.
    grids: FxHashMap<NodeRef, usize>,
}

/// The paragraphs around this one that touching marks can reach.
fn stretch(index: &Index, paragraph: usize) -> Range<usize> {
    let open = |n: &usize| index.entries[*n].facts.marks.iter().any(|mark| mark.end > index.entries[*n].facts.len);
    let first = (0..paragraph).rev().take_while(open).last().unwrap_or(paragraph);
    let last = (paragraph..index.entries.len() - 1).take_while(open).last().map_or(paragraph, |n| n + 1);
    first..last + 1
}

/// The paragraphs whose changes a patch may have altered, with all that those changes can reach.
pub fn region(index: &Index, patch: &Patch) -> Stretches {
    let mut region = patch.shift.fresh();
    if !patch.is_local {
        region = index.surroundings(&region);
    }
    loop {
        let mut more: Vec<Range<usize>> = Vec::new();
        let alike = |n: usize, is_alike: &dyn Fn(&Entry, &Entry) -> bool| {
            let same = |other: &usize| is_alike(&index.entries[n], &index.entries[*other]);
            (0..=n).rev().take_while(same).last().unwrap_or(n)
                ..(n..index.entries.len()).take_while(same).last().unwrap_or(n) + 1
        };
        let story = |n: usize| alike(n, &|one, other| one.container() == other.container());
        for own in region.ranges() {
            for n in [own.start, own.end - 1] {
                more.push(stretch(index, n));
                if index.entries[n].setting.row.is_some() {
                    more.push(alike(n, &|one, other| {
                        (one.at.part, one.setting.row) == (other.at.part, other.setting.row)
                    }));
                }
            }
            let first = index.references.partition_point(|lead| lead.at.paragraph < own.start);
            let references = index.references[first..].iter().take_while(|lead| lead.at.paragraph < own.end);
            more.extend(references.filter_map(|lead| index.referent(lead.at)).map(story));
            more.extend(own.filter_map(|n| index.referrer(n)).map(|at| at.paragraph..at.paragraph + 1));
        }
        let wider = region.and(more);
        if wider == region {
            return region;
        }
        region = wider;
    }
}

/// Whether a table that has some of these paragraphs comes or goes whole, which makes its rows one change.
pub fn meets_whole_table(document: &Document, index: &Index, paragraphs: &Stretches) -> bool {
    let entries = paragraphs.positions().map(|n| &index.entries[n]).filter(|entry| entry.setting.row.is_some());
    let mut tables: Vec<Element<'_>> =
        entries.flat_map(|entry| document.get(entry.at).ancestors().filter(|e| e.is(w::tbl))).collect();
    tables.dedup();
    tables.into_iter().any(|table| View::SIDES.into_iter().any(|view| !table::is_shown(table, view)))
}

pub fn group(document: &Document, index: &Index, paragraphs: impl Iterator<Item = usize>) -> Vec<Change> {
    group_some(document, index, paragraphs, Rules::Present, |_| true)
}

pub fn group_older(document: &Document, index: &Index) -> Vec<Change> {
    group_some(document, index, 0..index.entries.len(), Rules::Older, |_| true)
}

/// The paragraph marks that are in no change, as changes of their own.
pub fn waiting(document: &Document, index: &Index) -> Vec<Change> {
    group_some(document, index, 0..index.entries.len(), Rules::Waiting, |_| true)
}

/// The marks that are left out must touch none of the others.
pub fn group_some(
    document: &Document,
    index: &Index,
    paragraphs: impl Iterator<Item = usize>,
    rules: Rules,
    is_wanted: impl Fn(&Mark) -> bool,
) -> Vec<Change> {
    let mut grouper = Grouper {
        document,
        rules,
        items: Vec::new(),
        lanes: FxHashMap::default(),
        links: FxHashMap::default(),
        holders: FxHashMap::default(),
        open_ranges: FxHashMap::default(),
        open_moves: Vec::new(),
        tables_gone: FxHashMap::default(),
        grids: FxHashMap::default(),
    };
    for n in paragraphs {
        let entry = &index.entries[n];
        let counts = |mark: &Mark| rules != Rules::Older || !is_conflict(document.get(entry.node(mark.node)));
        entry.marks().filter(|mark| is_wanted(mark) && counts(mark)).for_each(|mark| grouper.add(index, n, mark));
        for holder in [entry.setting.inserted_by, entry.setting.deleted_by].iter().flatten() {
            if let Some(item) = grouper
                .holders
                .get(holder)
                .map(|&item| &mut grouper.items[item])
                .filter(|item| item.mark.host != Host::Content)
            {
                item.piece.end = index.end_of(n);
            }
        }
    }
    pair_replacements(index, grouper.finish(index))
}

/// The changes that are in no paragraph: one for each mark.
pub fn loose(index: &Index) -> Vec<Change> {
    let nowhere = Place::new(index.entries.len(), 0);
    let change = |(story, part, mark): &(Story, PartId, Mark)| {
        let piece = Piece {
            at: NodeRef { part: *part, node: mark.node },
            name: mark.name,
            host: mark.host,
            start: nowhere,
            end: nowhere,
        };
        let (subject, kind) = classify(mark);
        let subject = match story {
            Story::Styles => Subject::Style,
            Story::Numbering => Subject::Numbering,
            _ => subject,
        };
        let (author, pieces) = (mark.author.clone(), Box::new([piece]));
        Change {
            kind,
            subject,
            author,
            story: *story,
            start: nowhere,
            end: nowhere,
            pieces,
            key: mark.key,
            linked: true,
        }
    };
    index.loose.iter().map(change).collect()
}

/// The place after a paragraph's mark is the start of the next paragraph in its story.
fn onward(index: &Index, place: Place) -> Place {
    let same_story = |next: &Entry| next.container() == index.entries[place.paragraph].container();
    let crosses =
        place >= index.end_of(place.paragraph) && index.entries.get(place.paragraph + 1).is_some_and(same_story);
    if crosses { Place::new(place.paragraph + 1, 0) } else { place }
}

impl<'a> Grouper<'a> {
    fn root(&mut self, mut item: usize) -> usize {
        while self.items[item].parent != item {
            self.items[item].parent = self.items[self.items[item].parent].parent;
            item = self.items[item].parent;
        }
        item
    }

    fn join(&mut self, one: usize, other: usize) {
        let (one, other) = (self.root(one), self.root(other));
        self.items[one.max(other)].parent = one.min(other);
    }

    fn link(&mut self, item: usize, link: Link<'a>) {
        let first = *self.links.entry(link).or_insert(item);
        self.items[item].linked = true;
        self.join(first, item);
    }

    fn add(&mut self, index: &Index, paragraph: usize, mark: &'a Mark) {
        let (entry, item) = (&index.entries[paragraph], self.items.len());
        let place = |offset: u32| Place::new(paragraph, offset).min(index.end_of(paragraph));
        let piece = Piece {
            at: entry.node(mark.node),
            name: mark.name,
            host: mark.host,
            start: place(mark.start),
            end: place(mark.end),
        };
        let element = self.document.get(piece.at);
        let holder = match half_of(mark.name) {
            Some(Half::Insertion) => entry.setting.inserted_by,
            Some(Half::Deletion) => entry.setting.deleted_by,
            None => None,
        };
        let is_held_from_afar = holder.is_some_and(|holder| holder != piece.at && !self.holders.contains_key(&holder));
        self.items.push(Item { mark, piece, parent: item, linked: is_held_from_afar || mark.host == Host::Range });
        if matches!(mark.host, Host::Row | Host::Cell)
            || mark.host == Host::Content && element.subtree().any(|e| leads_to_story(e.name()))
        {
            self.holders.insert(piece.at, item);
        }
        let table = || element.ancestor(w::tbl).map(|table| entry.node(table.id));
        match (mark.host, mark.name) {
            (Host::Range, _) => self.range_marker(item, element, entry),
            (Host::Row, name) if let Some(table) = table() => self.row(item, table, name),
            (_, w::tblGridChange) => {
                self.grids.extend(table().map(|table| (table, item)));
                self.items[item].linked = true;
            }
            (Host::Cell, _) | (_, w::tblPrChange | w::tblPrExChange | w::trPrChange | w::tcPrChange)
                if let Some(table) = table() =>
            {
                self.link(item, Link::TableShape(table, &mark.author))
            }
            _ => {}
        }
        let holder = holder.and_then(|holder| self.holders.get(&holder).copied());
        match (holder.filter(|&holder| self.items[holder].mark.author == mark.author), Lane::of(mark)) {
            (Some(holder), _) => self.join(holder, item),
            (None, Some(lane)) => self.touch(index, item, lane, element),
            (None, None) => {}
        }
    }

    /// Rows are changes of their own, unless the whole table comes or goes.
    fn row(&mut self, item: usize, table: NodeRef, name: Name) {
        let view = if name == w::del { View::Final } else { View::Original };
        if *self.tables_gone.entry((table, name)).or_insert_with(|| !table::is_shown(self.document.get(table), view)) {
            self.link(item, Link::WholeTable(table, name, &self.items[item].mark.author));
        }
    }

    fn range_marker(&mut self, item: usize, element: Element<'a>, entry: &Entry) {
        let Some((start, _)) = tags::range_of(element.name()) else { return };
        let key = (entry.at.part, start, element.string(w::id));
        if element.is(start) {
            self.open_ranges.insert(key, item);
            if let Some((name, lane)) = element.attr(w::name).zip(Lane::of(self.items[item].mark)) {
                self.open_moves.push((lane, item, name.into_owned()));
            }
        } else if let Some(opener) = self.open_ranges.remove(&key) {
            self.join(opener, item);
            self.open_moves.retain(|open| open.1 != opener);
            if tags::is_tag_marker(start) {
                let controls = tags::tagged(self.document.get(self.items[opener].piece.at), element);
                let kind = (self.rules != Rules::Older).then_some(start);
                controls.into_iter().for_each(|control| self.link(item, Link::Control(entry.node(control.id), kind)));
            }
        }
    }

    fn touch(&mut self, index: &Index, item: usize, lane: Lane, element: Element<'a>) {
        let (mark, piece) = (self.items[item].mark, self.items[item].piece);
        let mut likeness = match lane {
            Lane::RunFormat | Lane::ParagraphFormat => Some(describe(self.document, element)),
            _ => self.open_moves.iter().rfind(|open| open.0 == lane).map(|open| open.2.clone()),
        };
        if matches!(lane, Lane::MoveFrom | Lane::MoveTo) {
            self.items[item].linked = true;
            if let Some(name) = &likeness {
                self.link(item, Link::Move(name.clone()));
            }
        }
        let mut reach = onward(index, piece.end);
        if let Some(tail) = self.lanes.remove(&(lane, mark.author.as_str())) {
            let alike = tail.likeness.is_none() || likeness.is_none() || tail.likeness == likeness;
            // An insertion that someone else has written into is still one.
            let (earlier, is_split) = (
                self.items[tail.item].piece,
                lane == Lane::Insertion && piece.host == Host::Content && tail.reach.paragraph == piece.start.paragraph,
            );
            let fills = |other: &Item<'_>| {
                other.piece.name == w::ins
                    && other.mark.author != mark.author
                    && other.piece.start == tail.reach
                    && other.piece.end == piece.start
            };
            let is_countered = is_split
                && self.rules != Rules::Older
                && self.items[tail.item..item].iter().rev().take(4).any(fills)
                && self.document.get(earlier.at).attr(w::date) == element.attr(w::date);
            if (piece.start <= tail.reach || is_countered) && alike {
                self.join(tail.item, item);
                (reach, likeness) = (reach.max(tail.reach), likeness.or(tail.likeness));
            }
        }
        self.lanes.insert((lane, &mark.author), Tail { item, reach, likeness });
    }

    fn finish(mut self, index: &Index) -> Vec<Change> {
        let mut shapes: FxHashMap<NodeRef, usize> = FxHashMap::default();
        for (link, &item) in &self.links {
            if let Link::TableShape(table, _) = link {
                shapes.entry(*table).and_modify(|first| *first = item.min(*first)).or_insert(item);
            }
        }
        for (table, grid) in std::mem::take(&mut self.grids) {
            self.join(grid, shapes.get(&table).copied().unwrap_or(grid));
        }
        let mut order: Vec<(usize, usize)> = (0..self.items.len()).map(|item| (self.root(item), item)).collect();
        order.sort_unstable();
        let groups = order.chunk_by(|a, b| a.0 == b.0).map(|group| group.iter().map(|member| &self.items[member.1]));
        let waits = |item: &Item<'_>| {
            let view = if item.piece.half() == Some(Half::Deletion) { View::Final } else { View::Original };
            let paragraph = || self.document.get(index.entries[item.piece.start.paragraph].at);
            let is_before_text = || flow::next_block(paragraph(), View::Markup).is_some_and(|next| next.is(w::p));
            item.mark.host == Host::ParagraphMark
                && flow::waits(paragraph(), view)
                && (self.rules != Rules::Older || !is_before_text())
        };
        let wanted = groups.filter(|items| items.clone().all(waits) == (self.rules == Rules::Waiting));
        wanted.filter_map(|items| change_of(index, items)).collect()
    }
}

fn leads_to_story(name: Name) -> bool {
    matches!(name, w::footnoteReference | w::endnoteReference | w::txbxContent)
}

fn classify(mark: &Mark) -> (Subject, ChangeKind) {
    let kind = match half_of(mark.name) {
        _ if mark.name == w::cellMerge => ChangeKind::Merge,
        _ if mark.host == Host::Numbering => ChangeKind::Formatting,
        Some(_) if ["move", "Move"].iter().any(|word| mark.name.local().contains(word)) => ChangeKind::Move,
        Some(Half::Insertion) => ChangeKind::Insertion,
        Some(Half::Deletion) => ChangeKind::Deletion,
        None => ChangeKind::Formatting,
    };
    let subject = match (mark.host, mark.name) {
        (Host::ParagraphMark, _) | (_, w::pPrChange) => Subject::Paragraph,
        (Host::Row, _) => Subject::Row,
        (Host::Cell, _) => Subject::Cell,
        (Host::Numbering, _) => Subject::Numbering,
        (Host::MathControl, _) => Subject::Equation,
        (_, w::sectPrChange) => Subject::Section,
        (_, name) if tags::is_tag_marker(name) => Subject::Control,
        (Host::Properties, name) if name != w::rPrChange => Subject::Table,
        _ => Subject::Text,
    };
    (subject, kind)
}

fn change_of<'a>(index: &Index, items: impl Iterator<Item = &'a Item<'a>> + Clone) -> Option<Change> {
    let first = items.clone().next()?;
    // An inserted note is an insertion, though its paragraphs joined a list as they came.
    let classes = items.clone().map(|item| classify(item.mark));
    let (subject, kind) = classes.max_by_key(|&(subject, kind)| (kind != ChangeKind::Formatting, subject))?;
    Some(Change {
        kind,
        subject,
        author: items
            .clone()
            .map(|item| &item.mark.author)
            .find(|author| !author.is_empty())
            .cloned()
            .unwrap_or_default(),
        story: index.entries[first.piece.start.paragraph].story(),
        start: first.piece.start,
        end: items.clone().map(|item| item.piece.end).max()?,
        key: first.mark.key,
        linked: items.clone().any(|item| item.linked),
        pieces: items.map(|item| item.piece).collect(),
    })
}

/// Makes one change of a deletion and the insertion that its author put beside it.
fn pair_replacements(index: &Index, changes: Vec<Change>) -> Vec<Change> {
    let mut paired: Vec<Change> = Vec::with_capacity(changes.len());
    let mut single: Option<usize> = None;
    for change in changes {
        if !matches!(change.kind, ChangeKind::Insertion | ChangeKind::Deletion) || change.subject > Subject::Paragraph {
            paired.push(change);
            continue;
        }
        let own_end = |change: &Change| {
            let story = index.entries[change.start.paragraph].container();
            let own = change.pieces.iter().filter(|piece| index.entries[piece.end.paragraph].container() == story);
            own.map(|piece| onward(index, piece.end)).max()
        };
        let beside = |other: &&mut Change| {
            other.kind != change.kind && other.author == change.author && own_end(other) == Some(change.start)
        };
        match single.take().map(|n| &mut paired[n]).filter(beside) {
            Some(other) => {
                (other.kind, other.subject) = (ChangeKind::Replacement, other.subject.max(change.subject));
                (other.end, other.linked) = (other.end.max(change.end), other.linked || change.linked);
                other.pieces = other.pieces.iter().chain(&change.pieces).copied().collect();
            }
            None => {
                single = Some(paired.len());
                paired.push(change);
            }
        }
    }
    paired
}
