//! Planning changes to paragraphs, rows, notes, cross-references and formatting.

use std::ops::Range;

use super::plan::Step;
use super::{Drafter, Plan};
use crate::document::inline::Atom;
use crate::document::{Control, Place, RunFormat, Story, View, flow, is_revision, table};
use crate::error::{Error, Result};
use crate::xml::{Element, Name, w};

impl Drafter<'_> {
    fn plan_at(&self, range: Range<Place>, step: Step) -> Result<Plan> {
        let n = range.start.paragraph;
        if self.page.index.entries[n].presence().deleted || self.page.index.entries[n].facts.mark.deleted {
            return Err(Error::refused("that paragraph is deleted; reject its deletion first"));
        }
        let mut plan = Plan { places: vec![range], ..Plan::default() };
        plan.push(self.single(n)?, step);
        Ok(plan)
    }

    /// The place, if something can be put there.
    fn gap(&self, place: Place) -> Result<Place> {
        let place = place.min(self.page.whole(place.paragraph).end);
        let in_field = self
            .page
            .fields
            .in_paragraph(place.paragraph)
            .into_iter()
            .map(|field| self.page.fields.spans[field].extent(self.page.index))
            .any(|field| field.start < place && place < field.end);
        let is_inside = self
            .wholes(place.paragraph)
            .iter()
            .any(|whole| whole.offsets.start < place.offset && place.offset < whole.offsets.end);
        let inlines = self.page.inlines(place.paragraph);
        let mut beside = inlines
            .iter()
            .filter(|inline| inline.len() > 0 && inline.offset <= place.offset && place.offset <= inline.end());
        let is_wrapped = beside.clone().count() > 0
            && beside.all(|inline| {
                inline.context.link.is_some()
                    || Control::around(inline.element)
                        .any(|control| !control.is_open() || control.element.ancestor(w::p).is_some())
            });
        if in_field || is_inside || is_wrapped {
            Err(Error::refused("that place is inside a field, a link or a control; choose one beside it"))
        } else {
            Ok(place)
        }
    }

    pub fn split(&self, place: Place) -> Result<Plan> {
        let place = self.gap(place)?;
        self.plan_at(place..place, Step::Split(place.offset))
    }

    pub fn join(&self, paragraph: usize) -> Result<Plan> {
        let (element, end) = (self.page.document.get(self.single(paragraph)?), self.page.whole(paragraph).end);
        let joins = flow::next_block(element, View::Markup)
            .is_some_and(|next| next.is(w::p) && flow::can_join(element, next, View::Markup));
        if !joins || self.page.index.entries[paragraph].facts.ends_section {
            return Err(Error::refused("there is no paragraph after this one that it could join"));
        }
        let mut plan = self.plan_at(end..self.page.index.end_of(paragraph), Step::StrikeMark)?;
        let [own, next] = [paragraph, paragraph + 1].map(|n| self.page.text(self.page.whole(n), View::Final));
        if own.ends_with(|c: char| !c.is_whitespace()) && next.starts_with(|c: char| c.is_ascii_graphic() || c == '“')
        {
            self.splice(
                &mut plan,
                paragraph,
                vec![crate::revisions::Splice {
                    text: " ".to_owned(),
                    ..crate::revisions::Splice::strike(end.offset..end.offset)
                }],
            )?;
        }
        Ok(plan)
    }

    pub fn move_after(&self, paragraphs: Range<usize>, after: usize) -> Result<Plan> {
        let (index, get) = (self.page.index, |n: usize| self.page.document.get(self.page.index.entries[n].at));
        let is_followed = |n: usize| {
            flow::next_block(get(n), View::Markup).is_some_and(|next| next.is(w::p) && next.parent() == get(n).parent())
        };
        let is_movable = |e: Element<'_>| {
            !is_revision(e.name())
                && !matches!(
                    e.name(),
                    w::sectPr
                        | w::sdt
                        | w::fldSimple
                        | w::footnoteReference
                        | w::endnoteReference
                        | w::commentReference
                        | w::drawing
                        | w::pict
                        | w::object
                        | crate::xml::m::oMath
                )
        };
        let is_in_field = |n: usize| {
            self.page
                .fields
                .in_paragraph(n)
                .into_iter()
                .map(|field| &self.page.fields.spans[field])
                .any(|span| span.begin.paragraph != span.end.paragraph)
        };
        let why = if (paragraphs.start.saturating_sub(1)..paragraphs.end).contains(&after)
            && after + 1 >= paragraphs.start
        {
            "they are there already"
        } else if paragraphs.clone().chain([after]).any(|n| {
            index.entries[n].story() != Story::Body
                || !is_followed(n)
                || is_in_field(n)
                || index.entries[n].presence().deleted
        }) {
            "a move can only be between plain paragraphs of the body, and not from or to the end of a cell or of the document"
        } else if index.entries[after].facts.mark.is_tracked() || index.entries[after].facts.ends_section {
            "the end of that paragraph is a pending change or a section break; choose another"
        } else if !paragraphs.clone().all(|n| get(n).subtree().all(is_movable)) {
            "they hold a pending change, a comment, a note, a control or a picture, which a move cannot carry; delete and add them instead"
        } else {
            let (end, sources) =
                (self.page.whole(after).end, paragraphs.clone().map(|n| index.entries[n].at.node).collect());
            let mut plan = self.plan_at(end..end, Step::MoveHere(sources))?;
            plan.places.push(Place::new(paragraphs.start, 0)..index.end_of(paragraphs.end - 1));
            return Ok(plan);
        };
        Err(Error::refused(why))
    }

    /// `list` is an id and a level.
    pub fn restyle(&self, paragraph: usize, style: Option<String>, list: Option<(i32, usize)>) -> Result<Plan> {
        self.plan_at(Place::new(paragraph, 0)..self.page.index.end_of(paragraph), Step::Restyle(style, list))
    }

    fn row_of(&self, paragraph: usize) -> Result<Element<'_>> {
        let element = self.page.document.get(self.page.index.entries[paragraph].at);
        let row = element.ancestors().take_while(|e| !e.is(w::txbxContent)).find(|e| e.is(w::tr));
        row.filter(|_| element.twins().is_empty()).ok_or_else(|| Error::refused("that paragraph is not in a table"))
    }

    pub fn add_row(&self, paragraph: usize, text: &str) -> Result<Plan> {
        let (row, cells): (_, Vec<String>) = (self.row_of(paragraph)?, text.split('\t').map(String::from).collect());
        let room = table::cells(row).count();
        if cells.len() > room {
            return Err(Error::refused(format!("the row has only {}", crate::words::count(room, "cell"))));
        }
        let below = std::iter::successors(row.next_stored(), |e| e.next_stored()).find(|e| e.is(w::tr));
        if below.is_some_and(|below| table::cells(below).any(|cell| table::continues_above(cell, View::Final))) {
            return Err(Error::refused("a cell of this row is merged with the one below; add the row elsewhere"));
        }
        let mut plan = Plan { places: vec![self.page.whole(paragraph)], ..Plan::default() };
        plan.push(self.page.index.entries[paragraph].node(row.id), Step::AddRow(cells));
        Ok(plan)
    }

    /// The rows that some paragraphs are in.
    pub fn delete_rows(&self, paragraphs: Range<usize>) -> Result<Plan> {
        let (mut plan, index, mut next) = (Plan::default(), self.page.index, paragraphs.start);
        while next < paragraphs.end {
            let row = index.entries[next].node(self.row_of(next)?.id);
            let inside = index.extent(self.page.document, row);
            for n in inside.clone().filter(|&n| !index.entries[n].presence().deleted) {
                let whole = 0..index.entries[n].facts.len;
                self.spares_wholes(n, &whole)?;
                self.splice(&mut plan, n, vec![crate::revisions::Splice::strike(whole)])?;
            }
            plan.push(row, Step::StrikeAll);
            plan.places.push(Place::new(inside.start, 0)..index.end_of(inside.end - 1));
            next = inside.end.max(next + 1);
        }
        Ok(plan)
    }

    pub fn add_footnote(&self, place: Place, text: &str) -> Result<Plan> {
        if self.page.index.entries[place.paragraph].story() != Story::Body || text.trim().is_empty() {
            return Err(Error::refused("a footnote needs some text, and a place in the body"));
        }
        let place = self.gap(place)?;
        self.plan_at(place..place, Step::Footnote(place.offset, text.to_owned()))
    }

    /// `number` is what the field shows.
    pub fn add_cross_reference(&self, place: Place, target: usize, number: String) -> Result<Plan> {
        let (place, at) = (self.gap(place)?, self.page.index.entries[target].at);
        let own = self
            .page
            .document
            .get(at)
            .children_named(w::bookmarkStart)
            .map(|start| start.string(w::name).into_owned())
            .find(|name| name.starts_with("_Ref"));
        self.plan_at(place..place, Step::CrossReference { offset: place.offset, target: at, bookmark: own, number })
    }

    /// Also says whether the property is being put on.
    pub fn format(&self, range: Range<Place>, property: Name, has: fn(&RunFormat) -> bool) -> Result<(Plan, bool)> {
        let (styles, mut is_everywhere, mut plan) = (self.page.document.styles(View::Markup), true, Plan::default());
        let slices: Vec<(usize, Range<u32>)> =
            self.page.slices(range.clone()).filter(|(n, _)| !self.page.index.entries[*n].presence().deleted).collect();
        for (n, offsets) in &slices {
            let around = styles.get(self.page.index.entries[*n].facts.listing[View::Final.side()].style).run;
            self.page.visit(*n, offsets.clone(), View::Final, |inline, _| {
                is_everywhere &= !matches!(inline.atom, Atom::Text(_))
                    || has(&styles.run_format(around, inline.run().and_then(|run| run.child(w::rPr))))
            });
        }
        for (n, offsets) in slices {
            let is_inherited = has(&styles.get(self.page.index.entries[n].facts.listing[View::Final.side()].style).run);
            plan.push(
                self.single(n)?,
                Step::Format { offsets, property, value: Some(!is_everywhere).filter(|&on| on || is_inherited) },
            );
        }
        plan.places.push(range);
        Ok((plan, !is_everywhere))
    }
}
