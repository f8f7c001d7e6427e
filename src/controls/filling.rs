//! Giving a control a new value.

use super::following::{Cause, follow};
use super::{control_at, describe, value};
use crate::document::{Control, ControlKind, NodeRef, Transaction, View, inline};
use crate::error::{Error, Result};
use crate::revisions::{Signature, Splice, Tracker};
use crate::xml::{Element, NodeId, w};

/// Fills a control with a typed value, as a tracked change if there is a signature. Returns what else to tell.
pub fn fill(tx: &mut Transaction<'_>, at: NodeRef, typed: &str, signature: Option<&Signature>) -> Result<Vec<String>> {
    let control = control_at(tx, at);
    let objection = match control.content() {
        _ if !value::is_live(control) => Some("is deleted"),
        Some(content) if Control::forbidding(content).is_some() => Some("is locked"),
        Some(_) if control.kind().holds_value() => None,
        Some(content) if control.kind() == ControlKind::RichText && content.subtree().all(is_only_text) => None,
        _ => Some("holds more than text; edit its paragraphs instead"),
    };
    if let Some(objection) = objection {
        return Err(Error::refused(format!("{} {objection}", describe(control))));
    }
    let text = value::text_for(control, typed)?;
    value::admit(control, &text)?;
    if text != value::text_of(control) {
        set_text(tx, at, &text, signature);
    } else {
        // The same value again is how a store that is at odds with it is put right.
        return Ok(super::following::spread(tx, at, signature, &mut Default::default()).into_iter().collect());
    }
    follow(tx, Cause::Edit(signature))
}

fn is_only_text(element: Element<'_>) -> bool {
    !matches!(
        element.name(),
        w::tbl
            | w::sdt
            | w::drawing
            | w::pict
            | w::object
            | w::fldChar
            | w::fldSimple
            | w::footnoteReference
            | w::endnoteReference
    )
}

/// Replaces all the text of a control, which stays.
pub(super) fn set_text(tx: &mut Transaction<'_>, at: NodeRef, text: &str, signature: Option<&Signature>) {
    Tracker::on(tx, at, signature, |tracker, control| {
        let Some(content) = tracker.editor.get(control).child(w::sdtContent) else { return };
        let mut holders: Vec<NodeId> = content.subtree().filter(|e| e.is(w::p)).map(|e| e.id).collect();
        let last = holders.pop().unwrap_or(content.id);
        let mut replace = |holder: NodeId, text: &str| {
            let end = inline::walk(tracker.editor.get(holder), &mut |_| {});
            tracker.splice(holder, &[Splice { range: 0..end, text: text.to_owned(), within_field: true }]);
        };
        replace(last, text);
        holders.iter().for_each(|&paragraph| replace(paragraph, ""));
        for paragraph in holders {
            if crate::document::flow::mark_presence(tracker.editor.get(paragraph)).shown_in(View::Final) {
                tracker.strike_mark(paragraph);
            }
        }
    });
}
