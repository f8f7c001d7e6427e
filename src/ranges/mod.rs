//! Bookmarks (§17.13.6) and permission ranges (§17.13.7).

use std::ops::RangeInclusive;

use compact_str::CompactString;
use rustc_hash::FxHashMap;

use crate::document::{AnchorKind, AnchorRef, Document, Index, PartId, Place, View, table};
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

#[derive(Debug, Default, PartialEq)]
pub struct Ranges {
    /// Both in the order in which they start.
    pub bookmarks: Vec<Span>,
    pub permissions: Vec<Span>,
    /// Markers that lack their other end, each with the kind of its range.
    pub broken: Vec<(AnchorRef, &'static str)>,
    /// The ranges that the body and the outline show: editable ones, and bookmarks that Word does not hide.
    pub shown: Vec<Span>,
    by_name: FxHashMap<CompactString, usize>,
}

impl Ranges {
    pub fn read(document: &Document, index: &Index) -> Ranges {
        let mut ranges = Ranges::default();
        let mut open: FxHashMap<(PartId, &'static str, CompactString), (AnchorRef, Element<'_>)> = FxHashMap::default();
        for (at, anchor) in index.anchors() {
            let (kind, starts) = match anchor.kind {
                AnchorKind::BookmarkStart | AnchorKind::BookmarkEnd => {
                    ("bookmark", anchor.kind == AnchorKind::BookmarkStart)
                }
                AnchorKind::PermissionStart | AnchorKind::PermissionEnd => {
                    ("editable range", anchor.kind == AnchorKind::PermissionStart)
                }
                AnchorKind::CommentStart | AnchorKind::CommentEnd => {
                    ("comment range", anchor.kind == AnchorKind::CommentStart)
                }
                _ => continue,
            };
            let node = index.entries[at.paragraph].node(anchor.node);
            let key = (node.part, kind, document.get(node).string(w::id).into());
            if starts {
                let displaced = open.insert(key, (at, document.get(node)));
                displaced.into_iter().for_each(|start| ranges.unpaired(start, kind));
            } else if let Some(start) = open.remove(&key) {
                ranges.add(start, at);
            } else {
                ranges.broken.push((at, kind));
            }
        }
        open.into_iter().for_each(|(key, start)| ranges.unpaired(start, key.1));
        ranges.broken.sort();
        ranges.bookmarks.sort_by_key(|span| span.start);
        ranges.permissions.sort_by_key(|span| span.start);
        ranges.shown =
            ranges.bookmarks.iter().chain(&ranges.permissions).filter(|span| !span.is_hidden()).cloned().collect();
        ranges.shown.sort_by_key(|span| span.start);
        for (n, span) in ranges.bookmarks.iter().enumerate() {
            let known = ranges.by_name.entry(CompactString::from_str_to_lowercase(span.name())).or_insert(n);
            // Of two with one name the first counts, unless it is on its way out.
            if *known != n && index.presence(ranges.bookmarks[*known].start).deleted {
                *known = n;
            }
        }
        ranges
    }

    /// A bookmark with no end still marks a place.
    fn unpaired(&mut self, start: (AnchorRef, Element<'_>), kind: &'static str) {
        self.broken.push((start.0, kind));
        if start.1.is(w::bookmarkStart) {
            self.add(start, start.0);
        }
    }

    fn add(&mut self, (start, element): (AnchorRef, Element<'_>), end: AnchorRef) {
        let column = |name| usize::try_from(element.number(name)?).ok();
        let columns = column(w::colFirst).and_then(|first| Some(first..=column(w::colLast)?));
        let (list, purpose) = match (element.name(), element.attr(w::ed)) {
            (w::bookmarkStart, _) => (&mut self.bookmarks, Purpose::Bookmark(element.string(w::name).into())),
            (w::permStart, Some(user)) => (&mut self.permissions, Purpose::User(user.into())),
            (w::permStart, None) => (&mut self.permissions, Purpose::Group(element.string(w::edGrp).into())),
            _ => return,
        };
        list.push(Span { purpose, start, end, columns });
    }

    /// Names match in any letter case.
    pub fn bookmark(&self, name: &str) -> Option<&Span> {
        self.by_name.get(&CompactString::from_str_to_lowercase(name)).map(|&n| &self.bookmarks[n])
    }
}

impl Span {
    /// The bookmark's name, or who may edit.
    pub fn name(&self) -> &str {
        let (Purpose::Bookmark(name) | Purpose::User(name) | Purpose::Group(name)) = &self.purpose;
        name
    }

    /// Word hides the bookmarks that it makes for itself.
    pub fn is_hidden(&self) -> bool {
        matches!(&self.purpose, Purpose::Bookmark(name) if name.starts_with('_'))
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
