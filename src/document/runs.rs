//! Cutting runs at an offset, and writing new ones.

use super::AnchorKind::{self, ElementBegin, ElementEnd, FieldBegin, FieldEnd};
use super::inline::{self, Atom, Inline};
use super::{Control, direction};
use crate::xml::{At, Build, Editor, Element, NodeId, el, m, mc, w};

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
        if matches!(inline.element.name(), w::t | w::delText) && is_plain(&inline) && !inner.is_empty() {
            let text = inline.element.trimmed_text();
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

fn is_tracking(element: Element<'_>) -> bool {
    matches!(element.name(), w::ins | w::del | w::moveFrom | w::moveTo)
}

/// Makes a place outside the revision wrappers around `at`, however deep in them it is, splitting those that it is in
/// the middle of.
pub fn outside_revisions(editor: &mut Editor<'_>, mut at: At, fresh_ids: &mut Vec<NodeId>) -> At {
    loop {
        let (At::Before(node) | At::After(node)) = at else { return at };
        let (element, forwards) = (editor.get(node), matches!(at, At::After(_)));
        let Some(wrapper) = element.ancestors().take_while(|e| !e.is(w::p)).find(|e| is_tracking(*e)) else {
            return at;
        };
        let between: Vec<Element<'_>> = element.lineage().take_while(|e| *e != wrapper).collect();
        let top = between[between.len() - 1];
        let is_edge = |e: &Element<'_>| {
            let beside = if forwards { e.next_stored() } else { e.previous_stored() };
            beside.is_none_or(|beside| beside.local().ends_with("Pr")) || e.is_child_of(mc::AlternateContent)
        };
        if !between[..between.len() - 1].iter().all(is_edge) {
            let (wrapper, top) = (wrapper.id, top.id);
            track_inside(editor, wrapper, top, fresh_ids);
            continue;
        }
        let next = if forwards { top.next_stored() } else { Some(top) };
        let (wrapper, first) = (wrapper.id, next == wrapper.first_stored());
        at = match next.map(|next| next.id) {
            Some(_) if first => At::Before(wrapper),
            Some(next) => split_before(editor, next, fresh_ids).map_or(At::After(wrapper), At::Before),
            None => At::After(wrapper),
        };
    }
}

/// Moves the tracking of a control or the like from around it to around its content, and onto its tags.
fn track_inside(editor: &mut Editor<'_>, mut wrapper: NodeId, container: NodeId, fresh_ids: &mut Vec<NodeId>) {
    if let Some(next) = editor.get(container).next_stored() {
        split_before(editor, next.id, fresh_ids);
    }
    if editor.get(container).previous_stored().is_some() {
        wrapper = split_before(editor, container, fresh_ids).unwrap_or(wrapper);
    }
    editor.unwrap(wrapper);
    let element = editor.get(container);
    let holders: Vec<NodeId> = match element.name() {
        mc::AlternateContent => element.stored().map(|branch| branch.id).collect(),
        _ => vec![element.child(w::sdtContent).unwrap_or(element).id],
    };
    for holder in holders {
        let content: Vec<NodeId> =
            editor.get(holder).stored().filter(|e| !e.local().ends_with("Pr")).map(|e| e.id).collect();
        let inner = editor.copy_tag(wrapper);
        editor.put(inner, At::End(holder));
        content.into_iter().for_each(|node| editor.put(node, At::End(inner)));
        fresh_ids.push(inner);
    }
    if matches!(editor.get(container).name(), w::sdt | w::customXml) {
        let (mark, adds) = (editor.get(wrapper), matches!(editor.get(wrapper).name(), w::ins | w::moveTo));
        let (author, date) = (mark.string(w::author).into_owned(), mark.attr(w::date).map(String::from));
        track_tags(editor, container, adds, &author, date.as_deref(), fresh_ids);
    }
}

/// Marks the tags of a control as inserted or deleted (§17.13.5.4). Each end follows its start in `fresh_ids`.
pub fn track_tags(
    editor: &mut Editor<'_>,
    control: NodeId,
    inserted: bool,
    author: &str,
    date: Option<&str>,
    fresh_ids: &mut Vec<NodeId>,
) {
    let (start, end) = match inserted {
        true => (w::customXmlInsRangeStart, w::customXmlInsRangeEnd),
        false => (w::customXmlDelRangeStart, w::customXmlDelRangeEnd),
    };
    let content = editor.get(control).child(w::sdtContent).map_or(control, |content| content.id);
    let first =
        editor.get(content).child(w::customXmlPr).map_or(At::Start(content), |properties| At::After(properties.id));
    for (opening, closing) in [(At::Before(control), first), (At::End(content), At::After(control))] {
        let marker = el(start).attr(w::id, 0).attr(w::author, author).attr_if(w::date, date);
        fresh_ids.extend([editor.add(marker, opening), editor.add(el(end).attr(w::id, 0), closing)]);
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

/// Appends runs with some text to a holder, in the formatting of `model` and the direction of their script.
pub fn append(editor: &mut Editor<'_>, holder: NodeId, model: Option<NodeId>, text: &str) {
    for (text, right_to_left) in direction::stretches(text) {
        let properties = untracked_properties(model.map(|model| editor.get(model)));
        let run = editor.add(el(w::r).children(properties).children(leaves(text)), At::End(holder));
        if let Some(right_to_left) = right_to_left {
            direction::direct(editor, run, right_to_left);
        }
    }
}

/// Gives the text and field codes in a unit the names that they have in a deletion. A text box's stay as they are.
pub fn spell_as_deleted(editor: &mut Editor<'_>, unit: NodeId) {
    let element = editor.get(unit);
    let own = element
        .subtree()
        .filter(|e| matches!(e.name(), w::t | w::instrText) && e.ancestor(w::p) == element.ancestor(w::p));
    for (text, is_code) in own.map(|e| (e.id, e.is(w::instrText))).collect::<Vec<(NodeId, bool)>>() {
        editor.rename(text, if is_code { w::delInstrText } else { w::delText });
    }
}

/// The place at the start of a paragraph's content.
pub fn start_of(paragraph: Element<'_>) -> At {
    // The properties are at the front if anywhere. Looking further would make joining many paragraphs quadratic.
    paragraph
        .children()
        .take(64)
        .find(|child| child.is(w::pPr))
        .map_or(At::Start(paragraph.id), |properties| At::After(properties.id))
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
    Some(At::After(outside_wrappers(edge, inlines[last + 1..].iter().find(|next| next.len() > 0))))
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
    Some(At::Before(outside_wrappers(edge, inlines[..first].iter().rfind(|previous| previous.len() > 0))))
}

/// Whether what is typed at the edge of an element goes outside it: a link, alternatives, or a control that is not open.
pub fn is_closed(element: Element<'_>) -> bool {
    matches!(element.name(), w::hyperlink | mc::AlternateContent)
        || Control::of(element).is_some_and(|control| !control.is_open())
}

/// An inline's unit, or the outermost closed element around it that does not hold the text on its other side.
pub fn outside_wrappers(edge: &Inline<'_>, beyond: Option<&Inline<'_>>) -> NodeId {
    let unit = unit_of(edge);
    let wrappers =
        unit.ancestors().take_while(|e| !e.is(w::p) && beyond.is_none_or(|beyond| !e.holds(beyond.element.id)));
    wrappers.filter(|e| is_closed(*e)).last().unwrap_or(unit).id
}

/// Takes a control, custom XML or a smart tag away from around its content.
pub fn remove_tags(editor: &mut Editor<'_>, control: NodeId) {
    for (node, name) in
        editor.get(control).stored().map(|e| (e.id, e.name())).collect::<Vec<(NodeId, crate::xml::Name)>>()
    {
        match name {
            w::sdtContent => editor.unwrap(node),
            w::sdtPr | w::sdtEndPr | w::customXmlPr | w::smartTagPr => editor.remove(node),
            _ => {}
        }
    }
    editor.unwrap(control);
}
