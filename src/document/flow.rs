//! How paragraphs follow one another, and what becomes of one whose mark goes.
//!
//! The views and the decisions share these rules, which is why they agree.

use super::{Content, Control, Presence, View, table};
use crate::xml::{Element, mc, w};

pub fn mark_presence(paragraph: Element<'_>) -> Presence {
    Presence::marked_in(paragraph.child(w::pPr).and_then(|properties| properties.child(w::rPr)))
}

fn is_wrapper(element: Element<'_>) -> bool {
    matches!(element.name(), w::sdt | w::sdtContent | w::customXml)
}

fn neighbour(block: Element<'_>, forwards: bool, view: View) -> Option<Element<'_>> {
    let mut at = block;
    loop {
        let sibling = if forwards { at.next_stored() } else { at.previous_stored() };
        let Some(sibling) = sibling else {
            at = at.parent().filter(|parent| is_wrapper(*parent))?;
            continue;
        };
        at = sibling;
        while let Some(inner) = (if forwards { at.first_stored() } else { at.last_stored() }).filter(|_| is_wrapper(at))
        {
            at = inner;
        }
        if matches!(at.name(), w::p | w::altChunk | mc::AlternateContent) || at.is(w::tbl) && table::is_shown(at, view)
        {
            return Some(at);
        }
    }
}

/// The next paragraph or table in the same cell or story, looking through content controls.
pub fn next_block(block: Element<'_>, view: View) -> Option<Element<'_>> {
    neighbour(block, true, view)
}

pub fn previous_block(block: Element<'_>, view: View) -> Option<Element<'_>> {
    neighbour(block, false, view)
}

/// Whether a block is a paragraph that this one can join. No text enters or leaves a sealed control that way.
pub fn can_join(paragraph: Element<'_>, next: Element<'_>, view: View) -> bool {
    let parts = |one: Element<'_>, other: Element<'_>| {
        Control::around(one)
            .take_while(|control| !control.element.holds(other.id))
            .any(|control| control.is_sealed() && control.is_shown(view))
    };
    next.is(w::p) && (paragraph.parent() == next.parent() || !parts(paragraph, next) && !parts(next, paragraph))
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Fate {
    Stays,
    /// Its content goes to the front of the next paragraph, whose properties hold.
    Joins,
    /// It is empty, has nothing to join, and its container can do without it.
    Vanishes,
}

/// What becomes of a paragraph whose mark goes, along with all else that is outside the view.
pub fn fate(paragraph: Element<'_>, view: View) -> Fate {
    let next = next_block(paragraph, view);
    if next.is_some_and(|next| can_join(paragraph, next, view)) {
        return Fate::Joins;
    }
    let mut first = paragraph;
    loop {
        if Content::of(first, view) != Content::Nothing {
            return Fate::Stays;
        }
        match previous_block(first, view).filter(|block| block.is(w::p)) {
            Some(previous) if !mark_presence(previous).shown_in(view) && can_join(previous, first, view) => {
                first = previous
            }
            // A cell or story must end with a paragraph.
            None if next.is_none() => return Fate::Stays,
            _ => return Fate::Vanishes,
        }
    }
}

/// Whether the fate of a mark that is outside `view` hangs on other changes which are outside it too.
///
/// Such a mark is decided last. Otherwise the order of decisions would choose whether an empty paragraph is left.
pub fn waits(paragraph: Element<'_>, view: View) -> bool {
    let doomed = |block: Element<'_>| match block.name() {
        w::p => !mark_presence(block).shown_in(view),
        w::tbl => !table::is_shown(block, view),
        _ => false,
    };
    match next_block(paragraph, View::Markup) {
        Some(next) if can_join(paragraph, next, View::Markup) => false,
        Some(next) if can_join(paragraph, next, view) || next.is(w::tbl) && doomed(next) => true,
        _ => {
            Content::of(paragraph, view) == Content::Nothing
                && (Content::of(paragraph, View::Markup) != Content::Nothing
                    || previous_block(paragraph, View::Markup).is_some_and(doomed))
        }
    }
}
