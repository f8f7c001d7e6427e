//! Comments that come from another copy of the document.

use super::side_parts::{self, Register};
use super::threads::key_of;
use crate::document::{Document, NodeRef, Role, Transaction};
use crate::error::Result;
use crate::xml::{Element, el, w, w15, w16cex, w16cid};

pub struct Arrival {
    pub at: NodeRef,
    pub parent: Option<NodeRef>,
    pub resolved: bool,
    pub utc: Option<String>,
}

/// The time of a comment in UTC, if Word recorded it.
pub fn utc_of(document: &Document, comment: Element<'_>) -> Option<String> {
    let key = key_of(comment)?;
    let row = document
        .root_of(Role::CommentsIds)?
        .stored()
        .find(|row| row.string(w16cid::paraId).eq_ignore_ascii_case(&key))?;
    let dated = document
        .root_of(Role::CommentsExtensible)?
        .stored()
        .find(|dated| dated.string(w16cex::durableId) == row.string(w16cid::durableId))?;
    dated.attr(w16cex::dateUtc).map(String::from)
}

/// Adds an empty comment with another's author and date.
pub fn make_room(tx: &mut Transaction<'_>, id: &str, like: Element<'_>) -> Result<NodeRef> {
    let comment = [w::author, w::date, w::initials]
        .into_iter()
        .fold(el(w::comment).attr(w::id, id), |comment, name| comment.attr_if(name, like.attr(name)));
    side_parts::append(tx, Role::Comments, comment)
}

/// Gives comments that have their text their rows, and so their threads.
pub fn enrol(tx: &mut Transaction<'_>, arrivals: &[Arrival]) -> Result<()> {
    let mut register = Register::read(tx);
    for arrival in arrivals.iter().filter(|arrival| tx.get(arrival.at).child(w::p).is_some()).collect::<Vec<&Arrival>>()
    {
        let author = tx.get(arrival.at).string(w::author).into_owned();
        side_parts::introduce(tx, &author)?;
        let row = register.enter(tx, arrival.at, arrival.utc.as_deref())?.row;
        if let Some(parent) = arrival.parent {
            let parent = register.enter(tx, parent, None)?.key;
            tx.edit(row.part).set_attr(row.node, w15::paraIdParent, &parent);
        }
        if arrival.resolved {
            tx.edit(row.part).set_attr(row.node, w15::done, "1");
        }
    }
    Ok(())
}
