//! Reading comments into threads.

use std::ops::Range;

use rustc_hash::FxHashMap;

use crate::document::{AnchorKind, AnchorRef, Document, Index, NodeRef, Patch, Place, Role, Story};
use crate::ranges::Intervals;
use crate::xml::{Element, w, w14, w15};

#[derive(Clone, Debug, PartialEq)]
pub struct Comment {
    /// Its `w:id`.
    pub id: String,
    pub at: NodeRef,
    /// The id of the comment that opened its thread.
    pub parent: Option<String>,
    pub author: String,
    pub date: Option<String>,
    pub resolved: bool,
    /// The paragraphs of its own text.
    pub paragraphs: Range<usize>,
    /// Its markers in the document, in order.
    pub markers: Vec<(AnchorKind, AnchorRef)>,
}

impl Comment {
    pub fn marker(&self, kind: AnchorKind) -> Option<AnchorRef> {
        self.markers.iter().find(|marker| marker.0 == kind).map(|marker| marker.1)
    }

    /// The first and last markers of the text that it is about. Without an end marker the reference stands in.
    fn ends(&self) -> Option<(AnchorRef, AnchorRef)> {
        let end = self.marker(AnchorKind::CommentEnd).or(self.marker(AnchorKind::CommentReference));
        let start = self.marker(AnchorKind::CommentStart).or(end)?;
        Some((start, end.unwrap_or(start).max(start)))
    }

    pub fn range(&self, index: &Index) -> Option<Range<Place>> {
        self.ends().map(|(start, end)| index.place(start)..index.place(end))
    }
}

fn is_marker(kind: AnchorKind) -> bool {
    matches!(kind, AnchorKind::CommentStart | AnchorKind::CommentEnd | AnchorKind::CommentReference)
}

/// The key that the side parts know a comment by: the `w14:paraId` of its last paragraph.
pub fn key_of(comment: Element<'_>) -> Option<String> {
    Some(comment.subtree().filter(|e| e.is(w::p)).last()?.attr(w14::paraId)?.to_uppercase())
}

#[derive(Debug, Default, PartialEq)]
pub struct Threads {
    /// In reading order, with each thread's replies after the comment that opened it.
    pub comments: Vec<Comment>,
    /// Each thread's comments.
    pub threads: Vec<Range<usize>>,
    /// Each thread's first and last paragraph.
    reach: Intervals,
    positions: FxHashMap<String, usize>,
    pub open: usize,
}

impl Threads {
    pub fn read(document: &Document, index: &Index) -> Threads {
        let Some(part) = document.part(Role::Comments) else { return Threads::default() };
        let mut markers: FxHashMap<String, Vec<(AnchorKind, AnchorRef)>> = FxHashMap::default();
        for (at, anchor) in index.anchors() {
            if is_marker(anchor.kind) {
                let id = document.get(index.entries[at.paragraph].node(anchor.node)).string(w::id);
                markers.entry(id.into_owned()).or_default().push((anchor.kind, at));
            }
        }
        let rows = document.root_of(Role::CommentsExtended).into_iter().flat_map(Element::children);
        let rows: FxHashMap<String, Element<'_>> =
            rows.map(|row| (row.string(w15::paraId).to_uppercase(), row)).collect();
        let elements: Vec<Element<'_>> = document.tree(part).root().children_named(w::comment).collect();
        let keys: Vec<Option<String>> = elements.iter().map(|element| key_of(*element)).collect();
        let by_key: FxHashMap<&str, usize> =
            keys.iter().zip(0..).filter_map(|(key, n)| Some((key.as_deref()?, n))).collect();
        let row = |n: usize| rows.get(keys[n].as_ref()?);
        let parent = |n: &usize| by_key.get(row(*n)?.attr(w15::paraIdParent)?.to_uppercase().as_str()).copied();
        // Threads are one level deep, though some producers chain replies.
        let root = |n: usize| {
            std::iter::successors(Some(n), parent).take(64).last().filter(|root| parent(root).is_none()).unwrap_or(n)
        };

        let mut comments: Vec<(usize, Comment)> = Vec::new();
        for (n, element) in elements.iter().enumerate() {
            let (id, at, root) = (element.string(w::id).into_owned(), NodeRef { part, node: element.id }, root(n));
            let comment = Comment {
                at,
                parent: (root != n).then(|| elements[root].string(w::id).into_owned()),
                author: element.string(w::author).into_owned(),
                date: element.attr(w::date).map(|date| date.into_owned()),
                resolved: row(root).and_then(|row| row.flag(w15::done)) == Some(true),
                paragraphs: index.extent(document, at),
                markers: markers.remove(&id).unwrap_or_default(),
                id,
            };
            comments.push((root, comment));
        }
        let starts: Vec<Option<AnchorRef>> = comments.iter().map(|row| row.1.ends().map(|ends| ends.0)).collect();
        comments
            .sort_by_key(|(root, comment)| (starts[*root].is_none(), starts[*root], *root, comment.parent.is_some()));

        let mut all = Threads { comments: comments.into_iter().map(|row| row.1).collect(), ..Threads::default() };
        for thread in all.comments.chunk_by(|_, next| next.parent.is_some()) {
            let first = all.threads.last().map_or(0, |last| last.end);
            all.threads.push(first..first + thread.len());
            all.open += usize::from(!thread[0].resolved);
        }
        all.measure();
        all.positions = all.comments.iter().enumerate().rev().map(|(n, comment)| (comment.id.clone(), n)).collect();
        all
    }

    fn measure(&mut self) {
        let reach = |thread: &Range<usize>| {
            self.comments[thread.start]
                .ends()
                .map_or(usize::MAX..=usize::MAX, |(start, end)| start.paragraph..=end.paragraph)
        };
        self.reach = self.threads.iter().map(reach).collect();
    }

    /// Carries the threads over a change of structure. Returns false if they must be read again, because a comment's
    /// paragraphs or markers came or went.
    pub fn patch(&mut self, index: &Index, patch: &Patch) -> bool {
        let [old, new] = patch.anchors(index, is_marker);
        if patch.has(index, |entry| entry.story() == Story::Comment)
            || !old.iter().map(|(_, node, _)| node).eq(new.iter().map(|(_, node, _)| node))
        {
            return false;
        }
        if self.comments.is_empty() {
            return true;
        }
        let moves = old.iter().zip(&new).map(|((old, ..), (new, ..))| (*old, *new)).collect();
        for comment in &mut self.comments {
            comment.markers.iter_mut().for_each(|(_, at)| patch.carry(at, &moves));
            let start = patch.shift.moved(comment.paragraphs.start);
            comment.paragraphs =
                if comment.paragraphs.is_empty() { 0..0 } else { start..start + comment.paragraphs.len() };
        }
        self.measure();
        true
    }

    pub fn find(&self, id: &str) -> Option<&Comment> {
        self.positions.get(id).map(|&n| &self.comments[n])
    }

    pub fn thread(&self, n: usize) -> &[Comment] {
        &self.comments[self.threads[n].clone()]
    }

    /// The thread that the comment at this position in the list is in.
    pub fn thread_at(&self, comment: usize) -> usize {
        self.threads.partition_point(|thread| thread.end <= comment)
    }

    /// The whole thread of a comment.
    pub fn thread_of(&self, id: &str) -> &[Comment] {
        self.positions.get(id).map_or(&[], |&n| self.thread(self.thread_at(n)))
    }

    /// The threads whose text has some part in a paragraph.
    pub fn around(&self, paragraph: usize) -> impl Iterator<Item = usize> {
        self.reach.holding(paragraph)
    }
}
