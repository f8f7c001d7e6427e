//! Whether a control's text is its placeholder, which Word knows only from `w:showingPlcHdr`.

use super::control_at;
use crate::document::{Control, Document, NodeRef, PartId, Transaction, View, inline, order};
use crate::xml::{Element, el, w};

/// The words of the building block that the control names.
fn own_words(document: &Document, control: Control<'_>) -> Option<String> {
    let name = control.property(w::placeholder)?.value_of(w::docPart)?;
    let tree = document.peek(document.related(PartId::MAIN, "glossaryDocument").next()?)?;
    let is_named = |block: &Element<'_>| {
        block.child(w::docPartPr).and_then(|p| p.value_of(w::name)).is_some_and(|own| own == name)
    };
    let body = tree.root().subtree().filter(|e| e.is(w::docPart)).find(is_named)?.child(w::docPartBody)?;
    Some(body.subtree().filter(|e| e.is(w::t)).map(Element::significant_text).collect())
}

/// Whether the Final view's text is a placeholder, by its style or its words. Nothing, if neither can tell.
fn recognise(document: &Document, control: Control<'_>) -> Option<bool> {
    let styles = document.styles(View::Markup);
    let style = styles.named("placeholder text").map(|style| styles.get(Some(style)).id.as_str());
    let mut styled: Vec<bool> = Vec::new();
    inline::walk(control.content()?, &mut |inline| {
        let own = || inline.run()?.child(w::rPr)?.value_of(w::rStyle);
        if inline.len() > 0 && !inline.context.presence.deleted {
            styled.push(own().is_some_and(|own| own == style.unwrap_or("PlaceholderText")));
        }
    });
    if styled.is_empty() {
        return None;
    }
    if !styled.contains(&false) {
        return Some(true);
    }
    let words = own_words(document, control).map(|words| words == control.text(View::Final));
    words.or((style.is_some() && !styled.contains(&true)).then_some(false))
}

pub fn set(tx: &mut Transaction<'_>, at: NodeRef, showing: bool) {
    let control = control_at(tx, at);
    if control.shows_placeholder() == showing {
        return;
    }
    let (flag, mut editor) = (control.property(w::showingPlcHdr).map(|flag| flag.id), tx.edit(at.part));
    match flag.filter(|_| !showing) {
        Some(flag) => editor.remove(flag),
        None => {
            let properties = order::properties_of(&mut editor, at.node);
            order::set(&mut editor, properties, el(w::showingPlcHdr));
        }
    }
}

/// After a decision, which may have brought the placeholder back or taken it away.
pub fn settle(tx: &mut Transaction<'_>, at: NodeRef) {
    if let Some(showing) = recognise(tx, control_at(tx, at)) {
        set(tx, at, showing);
    }
}
