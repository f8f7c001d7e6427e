//! Cutting runs at an offset, and writing new ones.

use super::AnchorKind::{self, ElementBegin, ElementEnd, FieldBegin, FieldEnd};
use super::inline::{self, Atom, Inline};
use crate::xml::{At, Build, Editor, Element, NodeId, el, m, w};

/// The paragraph's child that holds an inline, or the run or equation if that stands in a wrapper.
pub fn unit_of<'a>(inline: &Inline<'a>) -> Element<'a> {
    let inside = inline.element.lineage().take_while(|e| !e.is(w::p));
    inside.filter(|e| matches!(e.name(), w::r | m::oMath | m::oMathPara)).last().unwrap_or(inline.element)
}

/// Whether an inline is ordinary text directly in a run, which can be cut anywhere.
pub fn is_plain(inline: &Inline<'_>) -> bool {
    matches!(inline.atom, Atom::Text(_)) && inline.context.compound.is_none() && inline.element.is_child_of(w::r)
}

/// Cuts runs so that none crosses any of these offsets, and none mixes text with field characters or references
/// between the first offset and the last. An equation or ruby is never cut.
///
/// `fresh_ids` lists the copies of revision markup that were made, for the caller to number.
pub fn cut(editor: &mut Editor<'_>, paragraph: NodeId, offsets: &[u32], fresh_ids: &mut Vec<NodeId>) {
    let mut offsets = offsets.to_vec();
    offsets.sort_unstable();
    offsets.dedup();
    let (Some(&first), Some(&last)) = (offsets.first(), offsets.last()) else { return };
    let mut pieces: Vec<(NodeId, Vec<String>)> = Vec::new();
    let mut boundaries: Vec<NodeId> = Vec::new();
    for inline in inline::inlines(editor.get(paragraph)) {
        if inline.context.compound.is_some() || matches!(inline.atom, Atom::Mark(_)) {
            continue;
        }
        let Some(leaf) = inline.element.lineage().take_while(|e| !e.is(w::p)).find(|e| e.is_child_of(w::r)) else {
            continue;
        };
        let apart = matches!(inline.atom, Atom::Anchor(_)) && (first..=last).contains(&inline.offset);
        if apart || offsets.binary_search(&inline.offset).is_ok() {
            boundaries.push(leaf.id);
        }
        if apart || offsets.binary_search(&inline.end()).is_ok() {
            boundaries.extend(leaf.next_stored().map(|next| next.id));
        }
        let inner = &offsets[offsets.partition_point(|&at| at <= inline.offset)..];
        let inner = &inner[..inner.partition_point(|&at| at < inline.end())];
        if let Atom::Text(text) = &inline.atom
            && is_plain(&inline)
            && !inner.is_empty()
        {
            let cuts = inner.iter().map(|at| text.floor_char_boundary((at - inline.offset) as usize));
            let cuts: Vec<usize> = [0].into_iter().chain(cuts).chain([text.len()]).collect();
            let parts = cuts.windows(2).map(|pair| text[pair[0]..pair[1]].to_owned());
            pieces.push((leaf.id, parts.filter(|part| !part.is_empty()).collect()));
        }
    }
    for (leaf, parts) in pieces.into_iter().filter(|piece| piece.1.len() > 1) {
        editor.set_text(leaf, &parts[0]);
        for part in parts[1..].iter().rev() {
            let copy = editor.copy_tag(leaf);
            editor.set_text(copy, part);
            editor.put(copy, At::After(leaf));
            boundaries.push(copy);
        }
    }
    for leaf in boundaries.into_iter().rev() {
        if editor.get(leaf).previous_stored().is_some_and(|previous| !previous.is(w::rPr)) {
            split_before(editor, leaf, fresh_ids);
        }
    }
}

/// Splits the parent of `child` in two, so that `child` opens the second half, which is returned.
pub fn split_before(editor: &mut Editor<'_>, child: NodeId, fresh_ids: &mut Vec<NodeId>) -> Option<NodeId> {
    let parent = editor.get(child).parent()?;
    let properties = parent.child(w::rPr).map(|e| e.id);
    let moved: Vec<NodeId> =
        std::iter::successors(Some(editor.get(child)), |e| e.next_stored()).map(|e| e.id).collect();
    let parent = parent.id;
    let half = editor.copy_tag(parent);
    if let Some(properties) = properties {
        let copy = editor.copy(properties);
        editor.put(copy, At::End(half));
    }
    fresh_ids.extend(editor.get(half).subtree().filter(|e| super::is_revision(e.name())).map(|e| e.id));
    editor.put(half, At::After(parent));
    moved.into_iter().for_each(|node| editor.put(node, At::End(half)));
    Some(half)
}

/// Makes a place outside the revision wrappers around `at`, splitting those that it is in the middle of.
pub fn outside_revisions(editor: &mut Editor<'_>, mut at: At, fresh_ids: &mut Vec<NodeId>) -> At {
    loop {
        let (At::Before(node) | At::After(node)) = at else { return at };
        let element = editor.get(node);
        let wrapper = element.parent().filter(|e| matches!(e.name(), w::ins | w::del | w::moveFrom | w::moveTo));
        let Some(wrapper) = wrapper else { return at };
        let next = if matches!(at, At::Before(_)) { Some(element) } else { element.next_stored() };
        let (wrapper, first) = (wrapper.id, next == wrapper.first_stored());
        at = match next.map(|next| next.id) {
            Some(_) if first => At::Before(wrapper),
            Some(next) => split_before(editor, next, fresh_ids).map_or(At::After(wrapper), At::Before),
            None => At::After(wrapper),
        };
    }
}

/// A copy of run or paragraph-mark properties without their revision markup, if any properties are left.
pub fn untracked_properties(properties: Option<Element<'_>>) -> Option<Build> {
    let kept: Vec<NodeId> = properties?.stored().filter(|e| !super::is_revision(e.name())).map(|e| e.id).collect();
    (!kept.is_empty()).then(|| el(w::rPr).copies(kept))
}

/// The elements that hold some text in a run.
pub fn leaves(text: &str) -> Vec<Build> {
    let special = |c: char| match c {
        '\t' => Some(w::tab),
        '\n' => Some(w::br),
        '\u{2011}' => Some(w::noBreakHyphen),
        '\u{AD}' => Some(w::softHyphen),
        _ => None,
    };
    let mut leaves = Vec::new();
    for piece in text.split_inclusive(|c| special(c).is_some()) {
        let words = piece.trim_end_matches(|c| special(c).is_some());
        leaves.extend((!words.is_empty()).then(|| el(w::t).text(words)));
        leaves.extend(piece.chars().last().and_then(special).map(el));
    }
    leaves
}

pub fn run(properties: Option<Build>, text: &str) -> Build {
    el(w::r).children(properties).children(leaves(text))
}

/// The place at the start of a paragraph's content.
pub fn start_of(paragraph: Element<'_>) -> At {
    paragraph.child(w::pPr).map_or(At::Start(paragraph.id), |properties| At::After(properties.id))
}

/// The `w:fldSimple` that an element is the result of, or else the element.
pub fn outside_simple_field(element: Element<'_>) -> Element<'_> {
    element.lineage().take_while(|e| !e.is(w::p)).filter(|e| e.is(w::fldSimple)).last().unwrap_or(element)
}

/// The place after the text that ends at an offset, and after any field or link that ends there too.
pub fn after(inlines: &[Inline<'_>], offset: u32) -> Option<At> {
    let last = inlines[..inlines.partition_point(|inline| inline.offset < offset)]
        .iter()
        .rposition(|inline| inline.len() > 0)?;
    let is = |inline: &Inline<'_>, kinds: [AnchorKind; 2]| matches!(inline.atom, Atom::Anchor(kind) if kinds.contains(&kind));
    let trailing =
        inlines[last + 1..].iter().take_while(|next| next.len() == 0 && !is(next, [FieldBegin, ElementBegin]));
    let edge = trailing.filter(|next| is(next, [FieldEnd, ElementEnd])).last().unwrap_or(&inlines[last]);
    Some(At::After(outside_link(edge, inlines[last + 1..].iter().find(|next| next.len() > 0))))
}

/// The place before the text that starts at an offset, and before any field or link that starts there too.
pub fn before(inlines: &[Inline<'_>], offset: u32) -> Option<At> {
    let first = inlines.iter().position(|inline| inline.len() > 0 && inline.end() > offset)?;
    let is = |inline: &Inline<'_>, kinds: [AnchorKind; 2]| matches!(inline.atom, Atom::Anchor(kind) if kinds.contains(&kind));
    let leading = inlines[..first]
        .iter()
        .rev()
        .take_while(|previous| previous.len() == 0 && !is(previous, [FieldEnd, ElementEnd]));
    let edge = leading.filter(|previous| is(previous, [FieldBegin, ElementBegin])).last().unwrap_or(&inlines[first]);
    Some(At::Before(outside_link(edge, inlines[..first].iter().rfind(|previous| previous.len() > 0))))
}

/// An inline's unit, or its link if the text on the other side of it is not in that link.
fn outside_link(edge: &Inline<'_>, beyond: Option<&Inline<'_>>) -> NodeId {
    let links = edge.element.lineage().take_while(|e| !e.is(w::p)).filter(|e| e.is(w::hyperlink));
    links
        .take_while(|link| beyond.is_none_or(|beyond| !link.holds(beyond.element.id)))
        .last()
        .unwrap_or(unit_of(edge))
        .id
}
