//! Copying markup from one tree into another.

use rustc_hash::FxHashMap;

use super::name::{Ns, mc};
use super::scope::{Binding, ScopeId};
use super::tree::{NodeId, Tag};
use super::{Editor, Element, encoding};

/// Copies from one tree into one other, and remembers how their prefixes relate.
#[derive(Default)]
pub struct Importer {
    scopes: FxHashMap<ScopeId, ScopeId>,
}

impl Importer {
    /// A deep copy, with no place yet.
    pub fn element(&mut self, editor: &mut Editor<'_>, source: Element<'_>) -> NodeId {
        let copy = self.tag(editor, source);
        for child in source.nodes() {
            let child = self.element(editor, source.beside(child));
            // The copy is in no document yet, so there is nothing in this to undo.
            editor.tree.link(child, copy, None);
        }
        copy
    }

    /// A copy of an element's tag, with no content and no place yet.
    pub fn tag(&mut self, editor: &mut Editor<'_>, source: Element<'_>) -> NodeId {
        let tag = source.tree.tag_of(source.id);
        let scope = *self.scopes.entry(tag.scope).or_insert_with(|| scope_for(editor, source));
        let open = editor.tree.store(&encoding::escape(source.tree.slice(tag.open), editor.encoding));
        let name = if tag.name.is_text() && editor.slice(open).contains('&') { super::Name::MIXED } else { tag.name };
        editor.tree.allocate(Tag { name, scope, open })
    }
}

/// The source's own prefixes are declared on the root where they are free. The rest go with whatever uses them.
fn scope_for(editor: &mut Editor<'_>, source: Element<'_>) -> ScopeId {
    let (root, from, own) = (editor.root, source.tree.root(), source.tree.tag_of(source.id).scope);
    let (outer, ignorable, mut carried) = (editor.tag_of(root).scope, from.string(mc::Ignorable), Vec::new());
    for binding in source.tree.scopes.bindings(own).filter(|binding| source.binding(&binding.prefix) == Some(binding)) {
        let is_same = |known: &Binding| {
            known.uri == binding.uri || known.ns == binding.ns && !matches!(known.ns, Ns::Other | Ns::Shapes)
        };
        match editor.scopes.resolve(outer, &binding.prefix) {
            Some(known) if is_same(known) => {}
            None if from.binding(&binding.prefix) == Some(binding) => {
                editor.tree.scopes.add(outer, binding.clone());
            }
            _ => {
                carried.push(binding.clone());
                continue;
            }
        }
        if !matches!(&*binding.prefix, "" | "xml") {
            editor.add_declaration(root, binding);
        }
        if ignorable.split_whitespace().any(|prefix| prefix == &*binding.prefix) {
            editor.make_ignorable(&binding.prefix);
        }
    }
    if carried.is_empty() { outer } else { editor.tree.scopes.open(outer, carried).unwrap_or(outer) }
}
