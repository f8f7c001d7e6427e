//! Places from which a very long paragraph can be read, so that a screen or an edit costs what it touches.

use std::ops::Range;

use rustc_hash::{FxHashMap, FxHashSet};

use super::Content;
use crate::xml::{Element, NodeId, w};

/// A leg has at least so many children and bytes of text.
const LEG_CHILDREN: usize = 16;
const LEG_BYTES: u32 = 512;
/// Each seam's leg is found by a walk, so with more than this one reading of the whole is quicker.
const MOST_SEAMS: usize = 64;
/// A paragraph with less text has no waypoints.
pub const LONG: u32 = 32_768;

/// The start of a leg: a run of plain text directly in the paragraph and in no field. So no mark reaches across it.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Waypoint {
    pub node: NodeId,
    pub offset: u32,
    /// How many marks and anchors come before it.
    pub marks: usize,
    pub anchors: usize,
    /// What its leg holds, by side.
    pub content: [Content; 2],
}

/// Whether a leg of this size should end before a child of the paragraph. It ends after a space if it can.
pub fn is_due(children: usize, bytes: u32, follows_space: bool, child: Element<'_>) -> bool {
    let is_plain = || {
        child.is(w::r)
            && child.subtree().all(|e| !super::is_revision(e.name()))
            && child.stored().find(|e| !e.is(w::rPr)).is_some_and(|e| e.is(w::t) && !e.significant_text().is_empty())
    };
    children >= LEG_CHILDREN && bytes >= LEG_BYTES * if follows_space { 1 } else { 2 } && is_plain()
}

/// The legs that hold some offsets. The first waypoint is the paragraph's start.
pub fn legs_of(waypoints: &[Waypoint], offsets: Range<u32>) -> Range<usize> {
    let after = |offset: u32| waypoints.partition_point(|waypoint| waypoint.offset <= offset);
    after(offsets.start).saturating_sub(1)..after(offsets.end.saturating_sub(1).max(offsets.start))
}

/// An element that was edited, with the child that came or went and the node after that.
pub type Seam<'a> = (Element<'a>, Option<(NodeId, Option<NodeId>)>);

/// The legs that some edits in a paragraph touched, and those between. Nothing, if they are many or reach its
/// properties.
pub fn touched(paragraph: Element<'_>, waypoints: &[Waypoint], seams: &[Seam<'_>]) -> Option<Range<usize>> {
    if seams.len() > MOST_SEAMS {
        return None;
    }
    let legs: FxHashMap<NodeId, usize> = waypoints.iter().map(|waypoint| waypoint.node).zip(0..).skip(1).collect();
    let (mut children, mut all): (FxHashSet<NodeId>, Vec<usize>) = Default::default();
    for &(element, ends) in seams {
        match ends.filter(|_| element == paragraph) {
            Some((node, next)) => {
                children.extend([node].into_iter().chain(next));
                all.extend(next.is_none().then_some(waypoints.len() - 1));
            }
            None => _ = children.insert(element.lineage().find(|e| e.parent() == Some(paragraph))?.id),
        }
    }
    for child in children.iter().map(|&id| paragraph.beside(id)) {
        if child.is(w::pPr) {
            return None;
        }
        all.extend(legs.get(&child.id).into_iter().flat_map(|&leg| [leg - 1, leg]));
        if child.parent() == Some(paragraph) {
            let mut before = std::iter::successors(Some(child), |e| e.previous_stored());
            all.push(before.find_map(|e| legs.get(&e.id).filter(|_| !children.contains(&e.id))).map_or(0, |&leg| leg));
        }
    }
    Some(*all.iter().min()?..all.iter().max()? + 1)
}
