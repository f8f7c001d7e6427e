//! Which stretches of new text run right to left. Word reads that from `w:rtl`, not from the letters.

use unicode_bidi::{BidiClass, bidi_class};

use super::order;
use crate::xml::{Editor, Element, NodeId, el, w};

/// Nothing for a space, a figure or a sign.
fn is_right_to_left(c: char) -> Option<bool> {
    match bidi_class(c) {
        BidiClass::R | BidiClass::AL => Some(true),
        BidiClass::L => Some(false),
        _ => None,
    }
}

/// The text in stretches of one direction. What has none goes with the letters before it, or else after it.
pub fn stretches(text: &str) -> Vec<(&str, Option<bool>)> {
    let (mut all, mut from, mut direction) = (Vec::new(), 0, None);
    for (at, own) in text.char_indices().filter_map(|(at, c)| Some((at, is_right_to_left(c)?))) {
        if direction.is_some_and(|known| known != own) {
            all.push((&text[std::mem::replace(&mut from, at)..at], direction));
        }
        direction = Some(own);
    }
    all.push((&text[from..], direction));
    all
}

/// Gives a new run a direction. Right-to-left text takes its weight, slant and size from properties of its own.
pub fn direct(editor: &mut Editor<'_>, run: NodeId, right_to_left: bool) {
    let flag = editor.get(run).child(w::rPr).and_then(|properties| properties.child(w::rtl));
    if flag.is_some_and(Element::is_on) == right_to_left {
        return;
    }
    let properties = order::properties_of(editor, run);
    if !right_to_left {
        let flags = editor.get(properties).stored().filter(|e| matches!(e.name(), w::rtl | w::cs));
        for flag in flags.map(|e| e.id).collect::<Vec<NodeId>>() {
            editor.remove(flag);
        }
        if editor.get(properties).first_stored().is_none() {
            editor.remove(properties);
        }
        return;
    }
    order::set(editor, properties, el(w::rtl));
    for (latin, complex) in [(w::b, w::bCs), (w::i, w::iCs), (w::sz, w::szCs)] {
        let holder = editor.get(properties);
        if let Some(model) = holder.child(latin).filter(|_| holder.child(complex).is_none()) {
            let twin = model.attr(w::val).map_or(el(complex), |value| el(complex).attr(w::val, value));
            order::set(editor, properties, twin);
        }
    }
}
