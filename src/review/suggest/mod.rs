//! Counter-proposals: edits that come back as tracked changes.

mod difference;

use std::ops::Range;

use super::{Outcome, Review};
use crate::document::flow::{self, Fate};
use crate::document::inline::Atom;
use crate::document::{Content, Edits, NodeRef, Page, Place, View, runs, table};
use crate::error::{Error, Result};
use crate::revisions::{Signature, Splice, Tracker};
use crate::words::{count, excerpt};
use crate::xml::{Element, w};

/// Something that can be deleted only whole, or not at all.
struct Whole {
    offsets: Range<u32>,
    what: &'static str,
    deletable: bool,
}

impl Whole {
    fn refusal(&self, text: &str) -> Error {
        let instead = if self.deletable { "delete it whole, or edit around it" } else { "edit around it" };
        Error::refused(format!(
            "that edit goes through the middle of {} (“{}”); {instead}",
            self.what,
            excerpt(text, 24)
        ))
    }
}

/// A paragraph's text as the Final view has it, with whatever that view joins to it.
#[derive(Default)]
struct Editable {
    text: String,
    /// For each byte of the text: its paragraph and offsets.
    places: Vec<(usize, Range<u32>)>,
    /// Each with its paragraph and its bytes in the text.
    wholes: Vec<(usize, Whole, Range<usize>)>,
}

impl Review {
    /// The fields, objects, equations and locked controls in a paragraph, in order and apart.
    fn wholes(&self, page: &Page<'_>, paragraph: usize) -> Vec<Whole> {
        let mut all: Vec<Whole> = Vec::new();
        for field in self
            .spans()
            .in_paragraph(paragraph)
            .into_iter()
            .filter(|&field| self.sources().0[field].code.keyword != "HYPERLINK")
        {
            let span = &self.spans().spans[field];
            let (from, to) = (
                self.index().place(span.begin).max(Place::new(paragraph, 0)),
                self.index().place(span.end).min(self.index().end_of(paragraph)),
            );
            all.push(Whole {
                offsets: from.offset..to.offset,
                what: "a field",
                deletable: span.begin.paragraph == span.end.paragraph,
            });
        }
        for inline in page.inlines(paragraph).iter().filter(|inline| inline.len() > 0) {
            let lock = |control: Element<'_>| {
                control
                    .child(w::sdtPr)?
                    .value_of(w::lock)
                    .filter(|lock| lock.to_lowercase().contains("contentlocked"))
                    .map(drop)
            };
            let (what, deletable) = match inline.atom {
                _ if inline.element.ancestors().any(|e| e.is(w::sdt) && lock(e).is_some()) => {
                    ("a locked content control", false)
                }
                Atom::Object(_) => ("an object", true),
                _ if inline.context.compound.is_some() => ("an equation or ruby text", true),
                _ if !runs::is_plain(inline) => ("a special character", true),
                _ => continue,
            };
            match all
                .last_mut()
                .filter(|last| last.what == what && last.offsets.end == inline.offset && what != "an object")
            {
                Some(last) => last.offsets.end = inline.end(),
                None => all.push(Whole { offsets: inline.offset..inline.end(), what, deletable }),
            }
        }
        all.sort_by_key(|whole| (whole.offsets.start, std::cmp::Reverse(whole.offsets.end)));
        all.dedup_by(|inner, outer| inner.offsets.start < outer.offsets.end);
        all
    }

    /// Whether a range is the whole text of a HYPERLINK field. New words there are the link's new text.
    fn is_link_text(&self, range: Range<Place>) -> bool {
        self.spans().in_paragraph(range.start.paragraph).into_iter().any(|field| {
            let span = &self.spans().spans[field];
            self.sources().0[field].code.keyword == "HYPERLINK" && span.extent(self.index()) == range
        })
    }

    fn editable(&self, paragraph: usize) -> Result<Editable> {
        let (page, fates, mut editable) = (self.page(), &self.labels(View::Final).fates, Editable::default());
        let empty = self.index().entries[paragraph].facts.content[0] == Content::Nothing;
        if fates[paragraph].is_none_or(|fate| fate != Fate::Stays && empty) {
            return Err(Error::refused("that paragraph is deleted; reject its deletion first"));
        }
        for n in (paragraph..fates.len()).filter(|&n| fates[n].is_some()) {
            let (text, offsets) = self.mapped_text(&page, n, View::Final);
            let byte = |offset: u32| editable.text.len() + offsets.partition_point(|range| range.start < offset);
            let wholes: Vec<_> = self
                .wholes(&page, n)
                .into_iter()
                .map(|whole| (byte(whole.offsets.start)..byte(whole.offsets.end), whole))
                .collect();
            editable.wholes.extend(wholes.into_iter().map(|(bytes, whole)| (n, whole, bytes)));
            editable.places.extend(offsets.into_iter().map(|range| (n, range)));
            editable.text.push_str(&text);
            if fates[n] != Some(Fate::Joins) {
                break;
            }
        }
        Ok(editable)
    }

    /// The text that [`Command::Suggest`](super::Command::Suggest) compares with.
    pub(crate) fn editable_text(&self, paragraph: usize) -> Result<String> {
        Ok(self.editable(self.numbered(paragraph + 1)?)?.text)
    }

    /// The splices, each with its paragraph, that turn a paragraph's text into `new`.
    pub(super) fn plan_suggestion(&self, paragraph: usize, new: &str) -> Result<Vec<(usize, Splice)>> {
        let Editable { text, places, wholes } = self.editable(paragraph)?;
        let visible: Vec<&(usize, Whole, Range<usize>)> = wholes.iter().filter(|whole| !whole.2.is_empty()).collect();
        let atoms: Vec<Range<usize>> = visible.iter().map(|whole| whole.2.clone()).collect();
        let refusal = |atom: usize| visible[atom].1.refusal(&text[atoms[atom].clone()]);
        let mut splices: Vec<(usize, Splice)> = Vec::new();
        for (old, inserted) in difference::hunks(&text, new, &atoms).map_err(refusal)? {
            let fixed = |atom: &usize| {
                !visible[*atom].1.deletable && atoms[*atom].start < old.end && old.start < atoms[*atom].end
            };
            (0..atoms.len()).find(fixed).map_or(Ok(()), |atom| Err(refusal(atom)))?;
            // What is not in the text, such as an index mark, stays: the deletion goes round it.
            let unseen_between = |one: &(usize, Range<u32>), next: &(usize, Range<u32>)| {
                one.1.end < next.1.start
                    && wholes.iter().any(|(n, whole, bytes)| {
                        *n == one.0 && bytes.is_empty() && (one.1.end..next.1.start).contains(&whole.offsets.start)
                    })
            };
            let around = |n: usize, offset: u32| {
                wholes
                    .iter()
                    .find(|row| row.0 == n && row.1.offsets.start < offset && offset < row.1.offsets.end)
                    .map(|row| &row.1)
            };
            for stretch in places[old.clone()].chunk_by(|one, next| one.0 == next.0 && !unseen_between(one, next)) {
                let (n, start, end) = (stretch[0].0, stretch[0].1.start, stretch[stretch.len() - 1].1.end);
                let range = around(n, start).map_or(start, |whole| whole.offsets.start)
                    ..around(n, end).map_or(end, |whole| whole.offsets.end);
                splices.push((n, Splice { range, text: String::new(), within_field: false }));
            }
            if old.is_empty() {
                let beside = old
                    .start
                    .checked_sub(1)
                    .map(|before| (places[before].0, places[before].1.end))
                    .or(places.first().map(|first| (first.0, first.1.start)));
                let (n, at) = beside.unwrap_or((paragraph, self.index().entries[paragraph].facts.len));
                let at = match around(n, at) {
                    Some(whole) if !whole.deletable => return Err(whole.refusal(&text)),
                    Some(whole) if old.start == 0 => whole.offsets.start,
                    Some(whole) => whole.offsets.end,
                    None => at,
                };
                splices.push((n, Splice { range: at..at, text: String::new(), within_field: false }));
            }
            if let Some((n, last)) = splices.last_mut().filter(|_| !inserted.is_empty()) {
                last.text = new[inserted].to_owned();
                last.within_field = self.is_link_text(Place::new(*n, last.range.start)..Place::new(*n, last.range.end));
            }
        }
        Ok(splices)
    }

    pub(super) fn suggest(&mut self, paragraph: usize, text: &str, signature: &Signature) -> Result<(Outcome, Edits)> {
        let splices = self.plan_suggestion(paragraph, text)?;
        let summary = match splices.len() {
            0 => "The text is unchanged".to_owned(),
            n => format!("Suggested {} in {}", count(n, "change"), self.clause(paragraph)),
        };
        let plans: Vec<(NodeRef, Vec<Splice>)> = (splices.chunk_by(|one, next| one.0 == next.0))
            .map(|group| Ok((self.single(group[0].0)?, group.iter().map(|row| row.1.clone()).collect())))
            .collect::<Result<_>>()?;
        let ((), edits) = self.transact(|tx, _| {
            plans.iter().for_each(|(at, splices)| {
                Tracker::on(tx, *at, signature, |tracker, node| tracker.splice(node, splices))
            });
            Ok(())
        })?;
        Ok((Outcome::saying(summary), edits))
    }

    /// A paragraph's node, if the same edit fits every copy of it that a text box keeps.
    fn single(&self, paragraph: usize) -> Result<NodeRef> {
        let at = self.index().entries[paragraph].at;
        let text = |e: Element<'_>| {
            e.subtree().filter(|e| matches!(e.name(), w::t | w::delText)).map(Element::text).collect::<String>()
        };
        let differs = self.document.get(at).twins().into_iter().any(|twin| text(twin) != text(self.document.get(at)));
        if differs {
            Err(Error::refused("this text box is stored twice with different text; edit it in Word"))
        } else {
            Ok(at)
        }
    }

    pub(super) fn suggest_deletion(&mut self, range: Range<Place>, signature: &Signature) -> Result<(Outcome, Edits)> {
        let (page, index) = (self.page(), self.index());
        let mut plans: Vec<(NodeRef, Splice, bool)> = Vec::new();
        for (n, offsets) in page
            .slices(range.clone())
            .filter(|(n, offsets)| !offsets.is_empty() && !index.entries[*n].presence().deleted)
        {
            let (facts, element) = (&index.entries[n].facts, self.document.get(self.single(self.numbered(n + 1)?)?));
            let inside = |whole: &Whole| {
                whole.deletable && offsets.start <= whole.offsets.start && whole.offsets.end <= offsets.end
            };
            if let Some(cut) = self
                .wholes(&page, n)
                .iter()
                .find(|whole| whole.offsets.start < offsets.end && offsets.start < whole.offsets.end && !inside(whole))
            {
                return Err(cut.refusal(&self.text_of(
                    &page,
                    Place::new(n, cut.offsets.start)..Place::new(n, cut.offsets.end),
                    View::Markup,
                    "",
                )));
            }
            // A section break is more than its paragraph's end, and a table cannot be joined to text.
            let next = flow::next_block(element, View::Markup);
            let joins =
                next.is_some_and(|next| next.is(w::p) || offsets.start == 0 && table::rows(next).next().is_some());
            let mark = offsets.end > facts.len && !facts.mark.deleted && !facts.ends_section && joins;
            plans.push((
                index.entries[n].at,
                Splice { range: offsets.start..offsets.end.min(facts.len), text: String::new(), within_field: false },
                mark,
            ));
        }
        // The last mark of a cell or story cannot go, so the one before the deleted paragraphs goes in its place.
        let [first, last] = [range.start, range.end].map(|place| self.document.get(index.entries[place.paragraph].at));
        let to_the_end = range.start.offset == 0
            && range.end == index.end_of(range.end.paragraph)
            && flow::next_block(last, View::Markup).is_none();
        let before = flow::previous_block(first, View::Markup)
            .filter(|block| to_the_end && block.is(w::p) && first.parent() == last.parent());
        let before = before.filter(|block| {
            !flow::mark_presence(*block).deleted && block.child(w::pPr).is_none_or(|p| p.child(w::sectPr).is_none())
        });
        let trailing = before
            .map(|block| (index.entries[range.start.paragraph].node(block.id), index.entries[range.end.paragraph].at));
        let summary = format!("Suggested a deletion in {}", self.clause(range.start.paragraph));
        drop(page);
        let ((), edits) = self.transact(|tx, _| {
            for (at, splice, mark) in &plans {
                Tracker::on(tx, *at, signature, |tracker, node| {
                    tracker.splice(node, std::slice::from_ref(splice));
                    if *mark {
                        tracker.mark_paragraph(node, w::del);
                    }
                });
            }
            if let Some((before, last)) = trailing {
                Tracker::on(tx, last, signature, |tracker, node| tracker.format_like(node, before.node));
                Tracker::on(tx, before, signature, |tracker, node| tracker.mark_paragraph(node, w::del));
            }
            Ok(())
        })?;
        Ok((
            Outcome::saying(if edits.is_empty() { "There is nothing there to delete".to_owned() } else { summary }),
            edits,
        ))
    }

    pub(super) fn suggest_paragraph(
        &mut self,
        after: usize,
        text: &str,
        signature: &Signature,
    ) -> Result<(Outcome, Edits)> {
        let in_field =
            self.spans().in_paragraph(after).into_iter().any(|field| self.spans().spans[field].end.paragraph > after);
        if in_field || self.index().entries[after].presence().deleted {
            return Err(Error::refused(
                "a paragraph cannot be added inside a field or in deleted content; choose another place",
            ));
        }
        let (at, summary) = (self.single(after)?, format!("Suggested a new paragraph after {}", self.clause(after)));
        let ((), edits) = self.transact(|tx, _| {
            Tracker::on(tx, at, signature, |tracker, node| {
                text.split('\n').fold(node, |previous, line| tracker.add_paragraph(previous, line));
            });
            Ok(())
        })?;
        Ok((Outcome::saying(summary), edits))
    }
}
