//! Counter-proposals: edits that come back as tracked changes.
//!
//! A [`Drafter`] reads the document as it stands and makes a [`Plan`], or refuses. The plan is then written in a
//! transaction, so a refusal changes nothing.

mod deletion;
mod difference;
mod paragraphs;
mod plan;
mod rewording;
mod wholes;

pub use plan::Plan;

use crate::document::flow::Fate;
use crate::document::{NodeRef, ObjectText, Page};
use crate::error::{Error, Result};
use crate::fields::Sources;
use crate::xml::{Element, w};

/// All that drafting reads.
pub struct Drafter<'a> {
    pub page: Page<'a>,
    /// What the Final view makes of each paragraph.
    pub fates: &'a [Option<Fate>],
    pub sources: &'a Sources,
    pub objects: Box<ObjectText<'a>>,
}

impl Drafter<'_> {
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
