//! Journals of version 1, whose release read a few things differently.

use crate::document::inline::{Atom, Object};
use crate::document::{Control, NodeRef, View};
use crate::review::{Command, Review};

/// Why a command from such a journal would not mean today what it meant then, if that is so.
pub fn obstacle(review: &Review, command: &Command) -> Option<&'static str> {
    let (document, page) = (&review.document, review.page());
    if document
        .parts()
        .any(|(part, _)| ["conflictIns", "conflictDel"].iter().any(|name| document.tree(part).mentions(name)))
    {
        return Some("it was written when co-authoring conflicts were not read as changes");
    }
    let twice = |at: NodeRef| View::SIDES.iter().all(|&view| !Control { element: document.get(at) }.is_shown(view));
    if matches!(command, Command::Decide { .. }) && crate::controls::all(document).into_iter().any(twice) {
        return Some("it was written when a control's insertion and its deletion counted as one change");
    }
    if let Command::Decide { changes, .. } = command
        && review.chosen(changes).into_iter().flatten().any(|(n, _)| review.counter_proposal(n).is_some())
    {
        return Some("it was written when an insertion with someone else's words inside it counted as two changes");
    }
    // Selections count the characters of equations, and fields are counted as they pair.
    let has_equation = |n: usize| {
        n < review.index().numbered
            && document.get(review.index().entries[n].at).subtree().any(|e| e.is(crate::xml::m::oMath))
    };
    let is_beside_equation = match command {
        Command::AddComment { on, .. } | Command::SuggestDeletion(on) => {
            [on.range().start, on.range().end].iter().any(|place| place.offset > 0 && has_equation(place.paragraph))
        }
        Command::Suggest { paragraph, .. } => has_equation(paragraph.wrapping_sub(1)),
        _ => false,
    };
    if is_beside_equation {
        return Some("it was written when equations were spelled differently");
    }
    let Command::Suggest { paragraph, .. } = command else { return None };
    let first = review.numbered(*paragraph).ok()?;
    let joins = |n: &usize| review.fate(*n, View::Final) != Some(crate::document::flow::Fate::Stays);
    let last = (first..review.index().numbered).find(|n| !joins(n)).unwrap_or(first);
    let is_read_anew = |n: usize| {
        page.inlines(n).iter().any(|inline| match inline.atom {
            Atom::Object(Object::PageBreak) => true,
            _ => inline.element.text().contains(['\n', '\r']) && inline.len() > 0,
        })
    };
    (first..=last)
        .any(is_read_anew)
        .then_some("it rewords a paragraph whose page breaks and line feeds were read differently then")
}
