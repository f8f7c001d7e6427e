//! Where fields begin and end (§17.16.2). What they mean is the business of `fields`.

use std::ops::Range;

use super::{AnchorKind, AnchorRef, Document, Index, Patch, Place, Shift};
use crate::xml::w;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum FieldForm {
    Complex,
    Simple,
    /// A `w:hyperlink` to a bookmark, which is a HYPERLINK field to Word.
    Link,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct FieldSpan {
    pub form: FieldForm,
    pub begin: AnchorRef,
    pub separator: Option<AnchorRef>,
    pub end: AnchorRef,
    pub parent: Option<usize>,
}

impl FieldSpan {
    /// The places from its beginning to its end.
    pub fn extent(&self, index: &Index) -> Range<Place> {
        index.place(self.begin)..index.place(self.end)
    }

    pub fn code_end(&self) -> AnchorRef {
        match self.form {
            FieldForm::Complex => self.separator.unwrap_or(self.end),
            _ => self.begin,
        }
    }
}

#[derive(Debug, Default, PartialEq)]
pub struct FieldSpans {
    /// In the order in which they begin.
    pub spans: Vec<FieldSpan>,
    /// Field characters that have no partner.
    pub strays: Vec<AnchorRef>,
    /// The deleted separators and ends of live fields that have inserted ones instead.
    pub replaced: Vec<AnchorRef>,
}

/// Whether the next live field character after a deleted one, past any separator, is an inserted one of its kind.
fn has_successor(index: &Index, at: AnchorRef, kind: AnchorKind) -> bool {
    let mut later = index
        .anchors_in(at.paragraph)
        .skip(at.nth as usize + 1)
        .take(64)
        .map(|(_, anchor)| anchor)
        .filter(|anchor| !anchor.presence().deleted);
    later
        .find(|anchor| anchor.kind == kind || matches!(anchor.kind, AnchorKind::FieldBegin | AnchorKind::FieldEnd))
        .is_some_and(|next| next.kind == kind && next.presence().inserted)
}

impl FieldSpans {
    pub fn find(document: &Document, index: &Index) -> FieldSpans {
        FieldSpans::within(document, index, 0..index.entries.len())
    }

    /// Finds the fields in a patch's windows again, and gives how the numbers of the others move. It changes nothing
    /// and gives nothing if a field crosses the edge of a window.
    pub fn patch(&mut self, document: &Document, index: &Index, patch: &Patch) -> Option<Shift> {
        let (paragraphs, mut shift, mut arrivals) = (&patch.shift, Shift::default(), Vec::new());
        let is_inside = |at: &AnchorRef| paragraphs.replaces(at.paragraph);
        for window in &paragraphs.windows {
            let first = |paragraph: usize| self.spans.partition_point(|span| span.begin.paragraph < paragraph);
            let (old, found) = (
                first(window.old.start)..first(window.old.end),
                FieldSpans::within(document, index, window.new.clone()),
            );
            let mut outer = self.lineage(old.start.checked_sub(1)).map(|n| &self.spans[n]);
            if outer.any(|span| is_inside(&span.end) || span.separator.iter().any(is_inside))
                || self.spans[old.clone()].iter().any(|span| span.end.paragraph >= window.old.end)
                || !found.strays.is_empty()
                || !found.replaced.is_empty()
            {
                return None;
            }
            let around =
                self.lineage(old.start.checked_sub(1)).find(|&n| self.spans[n].end.paragraph >= window.old.end);
            shift.push(old, found.spans.len());
            arrivals.push((found.spans, around));
        }
        if self.strays.iter().chain(&self.replaced).any(is_inside) {
            return None;
        }
        if paragraphs.is_still() && !shift.is_still() {
            self.spans.iter_mut().filter_map(|span| span.parent.as_mut()).for_each(|n| shift.carry(n));
        } else if !paragraphs.is_still() {
            for span in &mut self.spans {
                paragraphs.carry_anchor(&mut span.begin);
                paragraphs.carry_anchor(&mut span.end);
                span.separator.iter_mut().for_each(|at| paragraphs.carry_anchor(at));
                span.parent = span.parent.map(|n| shift.moved(n));
            }
            self.strays.iter_mut().chain(&mut self.replaced).for_each(|at| paragraphs.carry_anchor(at));
        }
        shift.splice(&mut self.spans, |window| {
            let ((spans, around), first) = (arrivals.pop().unwrap_or_default(), window.new.start);
            let around = around.map(|n| shift.moved(n));
            spans.into_iter().map(move |span| FieldSpan { parent: span.parent.map(|n| first + n).or(around), ..span })
        });
        Some(shift)
    }

    /// Whether fields are nested deeper than this.
    pub fn is_deeper_than(&self, limit: usize) -> bool {
        (0..self.spans.len()).any(|n| self.lineage(Some(n)).nth(limit).is_some())
    }

    fn within(document: &Document, index: &Index, paragraphs: Range<usize>) -> FieldSpans {
        let mut found = FieldSpans::default();
        let (mut complex, mut elements) = (Vec::<(AnchorRef, Option<AnchorRef>)>::new(), Vec::<AnchorRef>::new());
        let mut container = None;
        for (paragraph, entry) in paragraphs.clone().zip(&index.entries[paragraphs]) {
            if container.replace(entry.container()) != Some(entry.container()) {
                found.strays.extend(complex.drain(..).map(|open| open.0));
            }
            for (at, anchor) in index.anchors_in(paragraph) {
                match (anchor.kind, complex.last_mut()) {
                    (AnchorKind::FieldBegin, _) => complex.push((at, None)),
                    (AnchorKind::FieldSeparator | AnchorKind::FieldEnd, Some(&mut (begin, _)))
                        if anchor.presence().deleted
                            && !index.presence(begin).deleted
                            && has_successor(index, at, anchor.kind) =>
                    {
                        found.replaced.push(at)
                    }
                    (AnchorKind::FieldSeparator, Some((_, separator))) => *separator = separator.or(Some(at)),
                    (AnchorKind::FieldEnd, Some(&mut (begin, separator))) => {
                        complex.pop();
                        found.spans.push(FieldSpan {
                            form: FieldForm::Complex,
                            begin,
                            separator,
                            end: at,
                            parent: None,
                        });
                    }
                    (AnchorKind::FieldSeparator | AnchorKind::FieldEnd, None) => found.strays.push(at),
                    (AnchorKind::ElementBegin, _) => elements.push(at),
                    (AnchorKind::ElementEnd, _) => {
                        let simple = document.get(entry.node(anchor.node)).is(w::fldSimple);
                        let (form, begin) =
                            (if simple { FieldForm::Simple } else { FieldForm::Link }, elements.pop().unwrap_or(at));
                        found.spans.push(FieldSpan { form, begin, separator: None, end: at, parent: None });
                    }
                    _ => {}
                }
            }
        }
        found.strays.extend(complex.into_iter().map(|open| open.0));
        found.spans.sort_by_key(|span| span.begin);
        let mut open: Vec<usize> = Vec::new();
        for n in 0..found.spans.len() {
            while open.pop_if(|outer| found.spans[*outer].end < found.spans[n].begin).is_some() {}
            found.spans[n].parent = open.last().copied();
            open.push(n);
        }
        found.spans.shrink_to_fit();
        found
    }

    /// A field and those around it, from the inside out.
    pub fn lineage(&self, field: Option<usize>) -> impl Iterator<Item = usize> {
        std::iter::successors(field, |&n| self.spans[n].parent)
    }

    /// Whether a field is part of another's code, so that its result is not on the page.
    pub fn is_in_code(&self, field: usize) -> bool {
        self.lineage(Some(field)).skip(1).any(|outer| self.spans[field].begin < self.spans[outer].code_end())
    }

    /// The fields that begin after `from` and before `to`.
    pub fn beginning_between(&self, from: AnchorRef, to: AnchorRef) -> Range<usize> {
        let first = self.spans.partition_point(|span| span.begin <= from);
        first..self.spans.partition_point(|span| span.begin < to).max(first)
    }

    pub fn beginning_at(&self, begin: AnchorRef) -> Option<usize> {
        self.spans.binary_search_by_key(&begin, |span| span.begin).ok()
    }

    pub fn ending_at(&self, end: AnchorRef) -> Option<usize> {
        self.lineage(self.spans.partition_point(|span| span.begin < end).checked_sub(1))
            .find(|&n| self.spans[n].end == end)
    }

    /// The fields that have some part in a paragraph, in the order in which they begin.
    pub fn in_paragraph(&self, paragraph: usize) -> Vec<usize> {
        let first = self.spans.partition_point(|span| span.begin.paragraph < paragraph);
        let mut fields: Vec<usize> =
            self.lineage(first.checked_sub(1)).filter(|&n| self.spans[n].end.paragraph >= paragraph).collect();
        fields.reverse();
        fields.extend((first..self.spans.len()).take_while(|&n| self.spans[n].begin.paragraph == paragraph));
        fields
    }

    /// The offsets in a paragraph that are field code, in order and apart. Text there is not on the page.
    pub fn code_in(&self, index: &Index, paragraph: usize) -> Vec<Range<u32>> {
        let mut ranges: Vec<Range<u32>> = Vec::new();
        for span in self.in_paragraph(paragraph).into_iter().map(|n| &self.spans[n]) {
            let (from, to) = (index.place(span.begin), index.place(span.code_end()));
            let start = if from.paragraph < paragraph { 0 } else { from.offset };
            let end = match span.separator {
                _ if to.paragraph < paragraph => continue,
                _ if to.paragraph > paragraph => u32::MAX,
                // The object that stands for the missing result comes last, and is not code.
                None if from.paragraph == paragraph => to.offset.saturating_sub(1),
                _ => to.offset,
            };
            if start < end && ranges.last().is_none_or(|last| last.end <= start) {
                ranges.push(start..end);
            }
        }
        ranges
    }
}
