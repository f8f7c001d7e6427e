//! Revision markup (§17.13.5) as it is stored: one mark for each element.

use std::borrow::Cow;

use compact_str::CompactString;
use rustc_hash::FxHashMap;

use super::{Document, NodeRef, PartId};
use crate::xml::{Element, Name, NodeId, m, w};

/// What a mark is about.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Host {
    /// The runs inside it.
    Content,
    ParagraphMark,
    Row,
    Cell,
    /// A paragraph's membership of a list, or an old number.
    Numbering,
    /// The frame of a mathematical object, such as a fraction's bar.
    MathControl,
    /// The properties that hold it.
    Properties,
    /// One end of a move, or of the tags of a content control.
    Range,
}

impl Host {
    /// Nothing, if the element is not revision markup.
    pub fn of(element: Element<'_>) -> Option<Host> {
        Some(match element.name() {
            w::ins | w::del | w::moveFrom | w::moveTo => {
                let holder = element.ancestors().find(|e| !matches!(e.name(), w::ins | w::del))?;
                match holder.name() {
                    w::rPr if holder.is_child_of(w::pPr) => Host::ParagraphMark,
                    w::rPr if holder.is_child_of(m::ctrlPr) => Host::MathControl,
                    w::trPr => Host::Row,
                    w::numPr => Host::Numbering,
                    m::ctrlPr => Host::MathControl,
                    _ => Host::Content,
                }
            }
            w::cellIns | w::cellDel | w::cellMerge => Host::Cell,
            w::numberingChange => Host::Numbering,
            name if is_snapshot_holder(name) => Host::Properties,
            name if is_revision(name) => Host::Range,
            _ => return None,
        })
    }
}

/// Whether the element holds earlier properties. Markers inside it are copies, and do not count.
pub fn is_snapshot_holder(name: Name) -> bool {
    matches!(
        name,
        w::rPrChange
            | w::pPrChange
            | w::sectPrChange
            | w::tblPrChange
            | w::tblPrExChange
            | w::tblGridChange
            | w::trPrChange
            | w::tcPrChange
    )
}

/// Whether a mark is of an edit that co-authors made in conflict. Those have the names of ordinary marks.
pub fn is_conflict(mark: Element<'_>) -> bool {
    mark.local().contains("onflict")
}

pub fn is_revision(name: Name) -> bool {
    is_snapshot_holder(name)
        || matches!(
            name,
            w::ins | w::del | w::moveFrom | w::moveTo | w::cellIns | w::cellDel | w::cellMerge | w::numberingChange
        )
        || matches!(name, w::moveFromRangeStart | w::moveFromRangeEnd | w::moveToRangeStart | w::moveToRangeEnd)
        || matches!(
            name,
            w::customXmlInsRangeStart | w::customXmlInsRangeEnd | w::customXmlDelRangeStart | w::customXmlDelRangeEnd
        )
        || matches!(
            name,
            w::customXmlMoveFromRangeStart
                | w::customXmlMoveFromRangeEnd
                | w::customXmlMoveToRangeStart
                | w::customXmlMoveToRangeEnd
        )
}

/// Calls `found` for all the revision markup stored under an element, in every branch.
pub fn marks_within<'a>(holder: Element<'a>, found: &mut impl FnMut(Element<'a>)) {
    holder.stored().for_each(|child| marks_from(child, found));
}

/// The same, from an element that may itself be one.
fn marks_from<'a>(element: Element<'a>, found: &mut impl FnMut(Element<'a>)) {
    if is_revision(element.name()) {
        found(element);
    }
    if !is_snapshot_holder(element.name()) {
        marks_within(element, found);
    }
}

/// Every mark of a document, in every part and branch. The blocks of a body are searched on two cores.
pub fn all_marks(document: &Document) -> Vec<NodeRef> {
    let of_part = |part: PartId| {
        let blocks_of = |child| if Element::is(child, w::body) { Vec::from_iter(child.stored()) } else { vec![child] };
        let blocks: Vec<Element<'_>> = document.tree(part).root().stored().flat_map(blocks_of).collect();
        crate::parallel::halves(blocks.len(), |some| {
            let mut marks = Vec::new();
            for &block in &blocks[some] {
                marks_from(block, &mut |mark| marks.push(NodeRef { part, node: mark.id }));
            }
            marks
        })
    };
    document.parts().filter(|(_, role)| role.holds_markup()).flat_map(|(part, _)| of_part(part)).collect()
}

#[derive(Clone, Debug, PartialEq)]
pub struct Mark {
    pub node: NodeId,
    pub name: Name,
    pub host: Host,
    /// The offsets in its paragraph that it covers.
    pub start: u32,
    pub end: u32,
    pub author: CompactString,
    /// A hash of its name and attributes: the same in any copy of the file, and after other changes are decided.
    pub key: u32,
}

impl Mark {
    pub fn read(element: Element<'_>, start: u32, end: u32) -> Mark {
        let (mut author, mut key) = (CompactString::default(), crc32fast::hash(element.name().local().as_bytes()));
        for (local, value) in element.attributes().filter(|found| matches!(found.0, "id" | "author")) {
            key ^= crc32fast::hash(value.as_bytes());
            if local == "author" {
                author = value.into();
            }
        }
        Mark {
            node: element.id,
            name: element.name(),
            host: Host::of(element).unwrap_or(Host::Range),
            start,
            end,
            author,
            key,
        }
    }
}

/// The marks in the unselected branches of some alternatives that say something which the selected branch does not.
pub fn unseen_marks(alternatives: Element<'_>) -> Vec<Element<'_>> {
    let text = |mark: Element<'_>| -> String {
        mark.subtree().filter(|e| matches!(e.name(), w::t | w::delText)).map(Element::text).collect()
    };
    let (selected, mut unseen) = (alternatives.selected_branch(), Vec::new());
    for branch in alternatives.stored().filter(|branch| Some(*branch) != selected) {
        marks_within(branch, &mut |mark| unseen.push(mark));
    }
    if let Some(selected) = selected.filter(|_| !unseen.is_empty()) {
        let mut said: FxHashMap<(Name, Cow<'_, str>), String> = FxHashMap::default();
        marks_within(selected, &mut |mark| {
            said.entry((mark.name(), mark.string(w::author))).or_default().push_str(&text(mark))
        });
        unseen.retain(|mark| {
            said.get(&(mark.name(), mark.string(w::author))).is_none_or(|all| !all.contains(&text(*mark)))
        });
    }
    unseen
}
