//! Bookmarks (§17.13.6) and permission ranges (§17.13.7).

use std::ops::RangeInclusive;

use compact_str::CompactString;
use rustc_hash::FxHashMap;

use crate::document::{AnchorKind, AnchorRef, Document, Index, PartId, Place, View, key_of, table};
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
    bookmarks: FxHashMap<u64, Bookmark>,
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
                // Of two with one name the first counts, unless it is on its way out.
                if known.start != start && index.presence(known.start).deleted {
                    *known = Bookmark { start, end };
                }
            }
            if anchor.kind != AnchorKind::CommentStart && !anchor.hidden {
                ranges.shown.push(Span::read(document.get(index.node(start)), start, end));
            }
        }
        ranges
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

    /// The offsets that it covers in a paragraph.
    pub fn within(&self, document: &Document, index: &Index, paragraph: usize) -> Option<std::ops::Range<u32>> {
        if self.columns.is_none() && !(self.start.paragraph..=self.end.paragraph).contains(&paragraph) {
            return None;
        }
        let (start, end, whole) = (index.place(self.start), index.place(self.end), index.end_of(paragraph));
        let row_of = |n: usize| index.entries[n].setting.row;
        let cell = self.columns.as_ref().and_then(|_| document.get(index.entries[paragraph].at).ancestor(w::tc));
        if let (Some(columns), Some(cell)) = (&self.columns, cell) {
            // The markers only name the first and last rows. An end between rows belongs to the row before it.
            let in_row = |marker: AnchorRef| document.get(index.node(marker)).ancestor(w::tr).is_some();
            let same_row = |marker: AnchorRef| row_of(marker.paragraph) == row_of(paragraph);
            let after_start = paragraph >= start.paragraph || same_row(self.start);
            let before_end = if same_row(self.end) {
                in_row(self.end) || self.end.paragraph + 1 == index.numbered
            } else {
                paragraph < end.paragraph
            };
            let cells = table::placed_cells(cell.ancestor(w::tr)?, View::Markup);
            let inside =
                after_start && before_end && columns.contains(&cells.iter().position(|placed| placed.1 == cell)?);
            return inside.then_some(0..whole.offset);
        }
        let (from, to) = (start.max(Place::new(paragraph, 0)), end.min(whole));
        (from <= to).then_some(from.offset..to.offset)
    }
}
