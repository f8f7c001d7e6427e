//! Counter-proposals: edits that come back as tracked changes.
//!
//! A [`Drafter`] reads the document as it stands and makes a [`Plan`], or refuses. The plan is then written in a
//! transaction, so a refusal changes nothing.

mod deletion;
pub mod difference;
mod inserts;
mod paragraphs;
mod pattern;
mod plan;
mod rewording;
mod structure;
mod wholes;

pub use pattern::{Pattern, curled};
pub use plan::Plan;

use std::ops::Range;

use crate::document::flow::Fate;
use crate::document::{AnchorKind, NodeRef, ObjectText, Page, Place};
use crate::error::{Error, Result};
use crate::fields::Sources;
use crate::revisions::Splice;
use crate::xml::{Element, w};
use plan::Step;

/// All that drafting reads.
pub struct Drafter<'a> {
    pub page: Page<'a>,
    /// What the Final view makes of each paragraph.
    pub fates: &'a [Option<Fate>],
    pub sources: &'a Sources,
    pub objects: Box<ObjectText<'a>>,
}

impl Drafter<'_> {
    /// Plans splices in a paragraph. A note whose reference they strike is struck inside too.
    fn splice(&self, plan: &mut Plan, paragraph: usize, splices: Vec<Splice>) -> Result<()> {
        let index = self.page.index;
        for (at, anchor) in index.anchors_in(paragraph).filter(|(_, anchor)| anchor.kind == AnchorKind::NoteReference) {
            let struck =
                !anchor.presence().deleted && splices.iter().any(|splice| splice.range.contains(&anchor.offset));
            if let Some(first) = index.referent(at).filter(|_| struck) {
                plan.push(index.entries[first].container(), Step::StrikeAll);
            }
        }
        plan.push(self.single(paragraph)?, Step::Splice(splices));
        Ok(())
    }

    /// Plans new text for some ranges, which are in order, apart, and each within a paragraph.
    pub fn put(&self, texts: &[(Range<Place>, String)]) -> Result<Plan> {
        let mut plan = Plan { places: texts.iter().map(|(range, _)| range.clone()).collect(), ..Plan::default() };
        for group in texts.chunk_by(|(one, _), (next, _)| one.start.paragraph == next.start.paragraph) {
            let splices = group.iter().map(|(range, text)| Splice {
                range: range.start.offset..range.end.offset,
                text: text.clone(),
                within_field: false,
            });
            let (first, _) = &group[0];
            self.splice(&mut plan, first.start.paragraph, splices.collect())?;
        }
        Ok(plan)
    }

    /// A paragraph's node, if the same edit fits every copy of it that a text box keeps.
    fn single(&self, paragraph: usize) -> Result<NodeRef> {
        let at = self.page.index.entries[paragraph].at;
        let element = self.page.document.get(at);
        let text = |e: Element<'_>| {
            e.subtree().filter(|e| matches!(e.name(), w::t | w::delText)).map(Element::text).collect::<String>()
        };
        if !element.is(w::p) {
            Err(Error::refused(format!("paragraph {} is imported content, which only Word can open", paragraph + 1)))
        } else if element.twins().into_iter().any(|twin| text(twin) != text(element)) {
            Err(Error::refused("this text box is stored twice with different text; edit it in Word"))
        } else {
            Ok(at)
        }
    }
}
