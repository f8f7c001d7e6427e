//! The smallest word-level changes that give a paragraph a new text.

use std::ops::Range;

use super::difference::{self, Hunk};
use super::pattern::{Pattern, curled};
use super::wholes::{Grip, Whole};
use super::{Drafter, Plan};
use crate::document::flow::Fate;
use crate::document::inline::{Atom, Object};
use crate::document::{Content, Control, Place, View};
use crate::error::{Error, Result};
use crate::revisions::Splice;

#[derive(Default)]
pub struct Replaced {
    pub plan: Plan,
    pub count: usize,
    pub skipped: usize,
}

/// What a byte of the text stands for.
struct Origin {
    paragraph: usize,
    offset: u32,
}

/// Something that goes only whole, where it is in the text.
struct Placed {
    paragraph: usize,
    whole: Whole,
    bytes: Range<usize>,
}

/// A paragraph's text as the Final view has it, with whatever that view joins to it.
#[derive(Default)]
struct Editable {
    text: String,
    origins: Vec<Origin>,
    wholes: Vec<Placed>,
    /// The bytes at which a control that is not open begins or ends.
    seams: Vec<usize>,
    /// Whether it starts, and whether it ends, with a page break.
    opens_page: bool,
    closes_page: bool,
}

impl Editable {
    /// What has an offset strictly inside it.
    fn around(&self, paragraph: usize, offset: u32) -> Option<&Whole> {
        let wholes = self.wholes.iter().filter(|placed| placed.paragraph == paragraph).map(|placed| &placed.whole);
        wholes.into_iter().find(|whole| whole.offsets.start < offset && offset < whole.offsets.end)
    }

    /// The offsets that some bytes stand for. What is not in the text, such as an index mark, is left out.
    fn stretches(&self, bytes: Range<usize>) -> impl Iterator<Item = (usize, Range<u32>)> {
        let unseen_between = |one: &Origin, next: &Origin| {
            one.offset + 1 < next.offset
                && self.wholes.iter().any(|placed| {
                    placed.paragraph == one.paragraph
                        && placed.bytes.is_empty()
                        && (one.offset + 1..next.offset).contains(&placed.whole.offsets.start)
                })
        };
        let together = move |one: &Origin, next: &Origin| one.paragraph == next.paragraph && !unseen_between(one, next);
        self.origins[bytes].chunk_by(together).map(|stretch| {
            let (n, start, end) = (stretch[0].paragraph, stretch[0].offset, stretch[stretch.len() - 1].offset + 1);
            let start = self.around(n, start).map_or(start, |whole| whole.offsets.start);
            (n, start..self.around(n, end).map_or(end, |whole| whole.offsets.end))
        })
    }

    /// Where text goes that is typed before a byte. An empty paragraph has no bytes, and takes it at its `end`.
    fn insertion_point(&self, byte: usize, end: Place) -> Result<Place> {
        let before = byte.checked_sub(1).map(|before| &self.origins[before]);
        let beside = before.map(|origin| Place::new(origin.paragraph, origin.offset + 1));
        let place =
            beside.or(self.origins.first().map(|first| Place::new(first.paragraph, first.offset))).unwrap_or(end);
        let offset = match self.around(place.paragraph, place.offset) {
            Some(whole) if whole.grip == Grip::Fixed => return Err(whole.refusal(&self.text)),
            Some(whole) if byte == 0 => whole.offsets.start,
            Some(whole) => whole.offsets.end,
            None => place.offset,
        };
        Ok(Place { offset, ..place })
    }
}

impl Drafter<'_> {
    fn editable(&self, paragraph: usize) -> Result<Editable> {
        let (fates, mut editable) = (self.fates, Editable::default());
        let empty = self.page.index.entries[paragraph].facts.content[View::Final.side()] == Content::Nothing;
        if fates[paragraph].is_none_or(|fate| fate != Fate::Stays && empty) {
            return Err(Error::refused("that paragraph is deleted; reject its deletion first"));
        }
        for n in (paragraph..fates.len()).filter(|&n| fates[n].is_some()) {
            let mapped = self.page.mapped(n, 0..u32::MAX, View::Final, &self.objects);
            let byte = |offset: u32| editable.text.len() + mapped.byte_at(offset);
            for whole in self.wholes(n) {
                let bytes = byte(whole.offsets.start)..byte(whole.offsets.end);
                editable.wholes.push(Placed { paragraph: n, whole, bytes });
            }
            let (mut control, inlines) = (None, self.page.inlines(n));
            for inline in inlines.iter().filter(|inline| inline.len() > 0 && !inline.context.presence.deleted) {
                let closed = Control::around(inline.element).find(|control| !control.is_open());
                if std::mem::replace(&mut control, closed) != closed {
                    editable.seams.push(byte(inline.offset));
                }
                editable.closes_page = matches!(inline.atom, Atom::Object(Object::PageBreak));
                editable.opens_page |= editable.closes_page && byte(inline.offset) == 0;
            }
            editable.origins.extend(mapped.offsets.iter().map(|&offset| Origin { paragraph: n, offset }));
            editable.text.push_str(&mapped.text);
            if fates[n] != Some(Fate::Joins) {
                break;
            }
        }
        Ok(editable)
    }

    /// The text that [`Drafter::reword`] compares with.
    pub fn editable_text(&self, paragraph: usize) -> Result<String> {
        Ok(self.editable(paragraph)?.text)
    }

    /// Whether a range is the whole text of a HYPERLINK field. New words there are the link's new text.
    fn is_link_text(&self, range: Range<Place>) -> bool {
        self.page.fields.in_paragraph(range.start.paragraph).into_iter().any(|field| {
            self.sources.list[field].code.keyword == "HYPERLINK"
                && self.page.fields.spans[field].extent(self.page.index) == range
        })
    }

    /// Plans new text for the part of a paragraph that is between two places.
    pub fn reword_part(&self, range: Range<Place>, new: &str) -> Result<Plan> {
        let editable = self.editable(range.start.paragraph)?;
        let [from, to] = [range.start, range.end].map(|place| {
            editable.text.floor_char_boundary(
                editable.origins.partition_point(|origin| Place::new(origin.paragraph, origin.offset) < place),
            )
        });
        let new = [&editable.text[..from], new, &editable.text[to..]].concat();
        self.reword_as(range.start.paragraph, editable, &new)
    }

    /// Plans the replacements in a paragraph that start `within` some places. Those in a field or the like are only
    /// counted. With `curls`, straight quotation marks in the new text become curly.
    pub fn replace(
        &self,
        paragraph: usize,
        pattern: &Pattern,
        with: &str,
        within: Option<&Range<Place>>,
        curls: bool,
    ) -> Result<Replaced> {
        let mut quick = String::new();
        self.page.visit(paragraph, 0..u32::MAX, View::Final, |_, text| quick.push_str(text));
        let joins = |n: usize| {
            self.fates[n] == Some(Fate::Joins)
                && self.page.index.entries[n].facts.content[View::Final.side()] != Content::Nothing
        };
        let is_continued =
            (0..paragraph).rev().take_while(|&n| self.fates[n] != Some(Fate::Stays)).take(100).any(joins);
        if is_continued
            || !joins(paragraph)
                && (self.fates[paragraph] != Some(Fate::Stays) || pattern.find(&quick).next().is_none())
        {
            return Ok(Replaced::default());
        }
        let editable = self.editable(paragraph)?;
        let (mut new, mut from, mut replaced) = (String::new(), 0, Replaced::default());
        for (bytes, text) in pattern.replacements(&editable.text, with) {
            let Origin { paragraph, offset } = editable.origins[bytes.start];
            if within.is_some_and(|within| !within.contains(&Place::new(paragraph, offset))) {
                continue;
            } else if editable
                .wholes
                .iter()
                .any(|placed| placed.bytes.start < bytes.end && bytes.start < placed.bytes.end)
            {
                replaced.skipped += 1;
                continue;
            }
            new.push_str(&editable.text[from..bytes.start]);
            text.chars().for_each(|c| new.push(if curls { curled(c, new.chars().next_back()) } else { c }));
            (from, replaced.count) = (bytes.end, replaced.count + 1);
        }
        new.push_str(&editable.text[from..]);
        Ok(Replaced { plan: self.reword_as(paragraph, editable, &new)?, ..replaced })
    }

    pub fn reword(&self, paragraph: usize, new: &str) -> Result<Plan> {
        self.reword_as(paragraph, self.editable(paragraph)?, new)
    }

    fn reword_as(&self, paragraph: usize, editable: Editable, new: &str) -> Result<Plan> {
        // A page break at either end is easily left out of the new text, and is not meant to go.
        let lead = if editable.opens_page && !new.starts_with('\n') { "\n" } else { "" };
        let new = format!("{lead}{new}");
        let new = if editable.closes_page && !new.ends_with('\n') { new + "\n" } else { new };
        let visible: Vec<&Placed> = editable.wholes.iter().filter(|placed| !placed.bytes.is_empty()).collect();
        let atom = |placed: &&Placed| difference::Atom {
            bytes: placed.bytes.clone(),
            may_be_edited: placed.whole.grip == Grip::Replaceable,
        };
        let atoms: Vec<difference::Atom> = visible.iter().map(atom).collect();
        let refusal = |placed: &Placed| placed.whole.refusal(&editable.text[placed.bytes.clone()]);
        let mut splices: Vec<(usize, Splice)> = Vec::new();
        let hunks =
            difference::hunks(&editable.text, &new, &atoms, &editable.seams).map_err(|atom| refusal(visible[atom]))?;
        for Hunk { old, new: inserted } in hunks {
            let fixed = |placed: &&&Placed| {
                placed.whole.grip == Grip::Fixed && placed.bytes.start < old.end && old.start < placed.bytes.end
            };
            if let Some(placed) = visible.iter().find(fixed) {
                return Err(refusal(placed));
            }
            splices.extend(editable.stretches(old.clone()).map(|(n, range)| (n, Splice::strike(range))));
            if old.is_empty() {
                let at = editable.insertion_point(old.start, self.page.whole(paragraph).end)?;
                splices.push((at.paragraph, Splice::strike(at.offset..at.offset)));
            }
            if let Some((n, last)) = splices.last_mut().filter(|_| !inserted.is_empty()) {
                last.text = new[inserted].to_owned();
                last.within_field = self.is_link_text(Place::new(*n, last.range.start)..Place::new(*n, last.range.end));
            }
        }
        let mut plan = Plan::default();
        for group in splices.chunk_by(|(one, _), (next, _)| one == next) {
            let (n, _) = group[0];
            plan.places.extend(
                group.iter().map(|(_, splice)| Place::new(n, splice.range.start)..Place::new(n, splice.range.end)),
            );
            self.splice(&mut plan, n, group.iter().map(|(_, splice)| splice.clone()).collect())?;
        }
        Ok(plan)
    }
}
