//! Bookmarks (§17.13.6) and permission ranges (§17.13.7).

mod intervals;
mod patching;

use std::ops::RangeInclusive;

use compact_str::CompactString;
use rustc_hash::FxHashMap;

pub use intervals::Intervals;

use crate::document::{AnchorKind, AnchorRef, Document, Index, PartId, Place, key_of, table};
use crate::xml::{Element, w};

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Purpose {
    Bookmark(CompactString),
    /// §17.13.7.2: this user may edit it. `w:ed` beats `w:edGrp`.
    User(CompactString),
    Group(CompactString),
}

#[derive(Clone, Debug, PartialEq)]
pub struct Span {
    pub purpose: Purpose,
    pub start: AnchorRef,
    pub end: AnchorRef,
    /// The columns that it covers, if it is a range of table cells.
    pub columns: Option<RangeInclusive<usize>>,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Bookmark {
    pub start: AnchorRef,
    pub end: AnchorRef,
}

/// Each kind of range: its start, its end, and its name.
const KINDS: [(AnchorKind, AnchorKind, &str); 3] = [
    (AnchorKind::BookmarkStart, AnchorKind::BookmarkEnd, "bookmark"),
    (AnchorKind::PermissionStart, AnchorKind::PermissionEnd, "editable range"),
    (AnchorKind::CommentStart, AnchorKind::CommentEnd, "comment range"),
];

#[derive(Debug, Default, PartialEq)]
pub struct Ranges {
    /// Markers that lack their other end, each with the kind of its range.
    pub broken: Vec<(AnchorRef, &'static str)>,
    /// The ranges that the body and the outline show: editable ones, and bookmarks that Word does not hide.
    pub shown: Vec<Span>,
    /// The paragraphs of each of those.
    reach: Intervals,
    /// The bookmarks that count, by name.
    bookmarks: FxHashMap<u64, Bookmark>,
    /// The names that several bookmarks have.
    repeated: Vec<u64>,
    /// The ranges that leave their first paragraph, in order, each with its id.
    long: Vec<(Bookmark, u64)>,
}

impl Ranges {
    pub fn read(document: &Document, index: &Index) -> Ranges {
        let mut ranges = Ranges::default();
        let mut open: FxHashMap<(PartId, usize, u64), AnchorRef> = FxHashMap::default();
        let mut pairs: Vec<(AnchorRef, AnchorRef)> = Vec::new();
        for (at, anchor) in index.anchors() {
            let Some(kind) = KINDS.iter().position(|row| row.0 == anchor.kind || row.1 == anchor.kind) else {
                continue;
            };
            let key = (index.entries[at.paragraph].at.part, kind, anchor.id);
            if anchor.kind == KINDS[kind].0 {
                ranges.broken.extend(open.insert(key, at).map(|displaced| (displaced, KINDS[kind].2)));
            } else {
                match open.remove(&key) {
                    Some(start) => pairs.push((start, at)),
                    None => ranges.broken.push((at, KINDS[kind].2)),
                }
            }
        }
        ranges.broken.extend(open.into_iter().map(|(key, start)| (start, KINDS[key.1].2)));
        ranges.broken.sort();
        // A bookmark with no end still marks a place.
        let endless = ranges.broken.iter().filter(|row| index.anchor(row.0).kind == AnchorKind::BookmarkStart);
        pairs.extend(endless.map(|row| (row.0, row.0)));
        pairs.sort();
        for (start, end) in pairs {
            let anchor = index.anchor(start);
            if anchor.kind == AnchorKind::BookmarkStart {
                let known = ranges.bookmarks.entry(anchor.name).or_insert(Bookmark { start, end });
                ranges.repeated.extend((known.start != start).then_some(anchor.name));
                // Of two with one name the first counts, unless it is on its way out.
                if known.start != start && index.presence(known.start).deleted {
                    *known = Bookmark { start, end };
                }
            }
            ranges.add(document, index, start, end);
        }
        ranges.repeated.sort_unstable();
        ranges.reach = ranges.shown.iter().map(|span| span.paragraphs(document, index)).collect();
        ranges
    }

    fn add(&mut self, document: &Document, index: &Index, start: AnchorRef, end: AnchorRef) {
        let anchor = index.anchor(start);
        if anchor.kind != AnchorKind::CommentStart && !anchor.hidden {
            self.shown.push(Span::read(document.get(index.node(start)), start, end));
        }
        self.long.extend((start.paragraph != end.paragraph).then_some((Bookmark { start, end }, anchor.id)));
    }

    /// The shown ranges that may have some part in a paragraph.
    pub fn around(&self, paragraph: usize) -> impl Iterator<Item = &Span> {
        self.reach.holding(paragraph).map(|n| &self.shown[n])
    }

    /// Names match in any letter case.
    pub fn bookmark(&self, name: &str) -> Option<&Bookmark> {
        self.bookmarks.get(&key_of(name))
    }
}

impl Span {
    fn read(element: Element<'_>, start: AnchorRef, end: AnchorRef) -> Span {
        let column = |name| usize::try_from(element.number(name)?).ok();
        let purpose = match element.attr(w::ed) {
            _ if element.is(w::bookmarkStart) => Purpose::Bookmark(element.string(w::name).into()),
            Some(user) => Purpose::User(user.into()),
            None => Purpose::Group(element.string(w::edGrp).into()),
        };
        Span { purpose, start, end, columns: column(w::colFirst).and_then(|first| Some(first..=column(w::colLast)?)) }
    }

    pub fn describe(&self) -> String {
        let columns = self.columns.as_ref().map(|columns| match (columns.start() + 1, columns.end() + 1) {
            (first, last) if first == last => format!(", column {first}"),
            (first, last) => format!(", columns {first}–{last}"),
        });
        let what = match &self.purpose {
            Purpose::Bookmark(name) => format!("bookmark {name}"),
            Purpose::User(user) => format!("editable by {user}"),
            Purpose::Group(group) if matches!(group.as_str(), "" | "none") => "editable by no one".to_owned(),
            Purpose::Group(group) if group == "everyone" => "editable by everyone".to_owned(),
            Purpose::Group(group) => format!("editable by the group {group}"),
        };
        what + &columns.unwrap_or_default()
    }

    /// The table whose cells it covers, if it is a range of cells.
    fn table<'a>(&self, document: &'a Document, index: &Index) -> Option<Element<'a>> {
        let first = || document.get(index.entries[self.start.paragraph].at).ancestor(w::tbl);
        self.columns.as_ref().and_then(|_| document.get(index.node(self.start)).ancestor(w::tbl).or_else(first))
    }

    /// Its first and last paragraphs. The markers of a range of cells name only its first and last rows.
    fn paragraphs(&self, document: &Document, index: &Index) -> RangeInclusive<usize> {
        let Some(table) = self.table(document, index) else { return self.start.paragraph..=self.end.paragraph };
        let row_around = |element: Element<'_>| {
            let row = element.ancestors().find(|e| e.is(w::tr) && e.ancestor(w::tbl) == Some(table))?;
            Some(index.extent(document, index.entries[self.start.paragraph].node(row.id)))
        };
        let first = row_around(document.get(index.entries[self.start.paragraph].at))
            .map_or(self.start.paragraph, |row| row.start);
        // An end between rows belongs to the row before it.
        let after = usize::from(index.anchor(self.end).offset == u32::MAX);
        let end = row_around(document.get(index.node(self.end))).map_or(self.end.paragraph + after, |row| row.end);
        first..=end.saturating_sub(1)
    }

    /// The offsets that it covers in a paragraph.
    pub fn within(&self, document: &Document, index: &Index, paragraph: usize) -> Option<std::ops::Range<u32>> {
        if !self.paragraphs(document, index).contains(&paragraph) {
            return None;
        }
        let whole = index.end_of(paragraph);
        if let Some((columns, table)) = self.columns.as_ref().zip(self.table(document, index)) {
            // A table inside a cell is in that cell's column.
            let mut around = document.get(index.entries[paragraph].at).ancestors();
            let cell = around.find(|e| e.is(w::tc) && e.ancestor(w::tbl) == Some(table))?;
            let column = table::cells(cell.ancestor(w::tr)?).position(|own| own == cell)?;
            return columns.contains(&column).then_some(0..whole.offset);
        }
        let (from, to) = (index.place(self.start).max(Place::new(paragraph, 0)), index.place(self.end).min(whole));
        (from <= to).then_some(from.offset..to.offset)
    }
}
