//! The node that a control is bound to (§17.5.2.6), in a custom XML part or among the file's properties.

use super::value;
use super::xpath::{Named, Path};
use crate::document::{Control, Document, NodeRef, PartId, Role, Transaction};
use crate::xml::Element;

/// The stores that every file has.
const BUILT_IN: [(&str, Role); 2] = [
    ("{6C3C8BC8-F283-45AE-878A-BAB7291924A1}", Role::CoreProperties),
    ("{6668398D-A668-4E3E-A5EB-62B293D839F1}", Role::AppProperties),
];

/// Where a value is stored.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum Slot {
    Text(NodeRef),
    Attribute(NodeRef, Named),
    /// A property that is not set. Word reads it as empty.
    Unset(PartId, Named),
}

pub enum Binding {
    /// There is none, or it leads nowhere, and Word then leaves the text alone.
    Inactive,
    To(Slot),
    /// Why docxrev cannot follow it.
    Beyond(&'static str),
}

fn stores(document: &Document, id: &str) -> Vec<PartId> {
    if let Some(&(_, role)) = BUILT_IN.iter().find(|(known, _)| known.eq_ignore_ascii_case(id)) {
        return document.part(role).into_iter().collect();
    }
    let has_id = |&store: &PartId| {
        let mut properties = document.related(store, "customXmlProps").filter_map(|name| document.part_named(name));
        properties.any(|part| {
            document.tree(part).root().attributes().any(|(name, own)| name == "itemID" && own.eq_ignore_ascii_case(id))
        })
    };
    let (all, named): (Vec<PartId>, Vec<PartId>) =
        (document.parts_with(Role::Store).collect(), document.parts_with(Role::Store).filter(has_id).collect());
    // With no store of that id, Word takes the first in which the path leads somewhere.
    if named.is_empty() { all } else { named }
}

pub fn resolve(document: &Document, control: Control<'_>) -> Binding {
    use crate::xml::w;
    let Some(binding) = control.binding() else { return Binding::Inactive };
    let Some(path) = Path::parse(&binding.string(w::xpath), &binding.string(w::prefixMappings)) else {
        return Binding::Beyond("its XPath is more than docxrev reads");
    };
    let slot = |part: PartId| {
        let root = document.tree(part).root();
        match (path.select(root), &path.attribute, &path.steps[..]) {
            (Some(found), Some(name), _) => found
                .foreign_attr(&name.namespace, &name.local)
                .map(|_| Slot::Attribute(NodeRef { part, node: found.id }, name.clone())),
            (Some(found), None, _) => Some(Slot::Text(NodeRef { part, node: found.id })),
            (None, None, [top, property])
                if top.is_named(root) && document.parts_with(Role::Store).all(|store| store != part) =>
            {
                Some(Slot::Unset(part, property.name.clone()))
            }
            _ => None,
        }
    };
    let Some(slot) = stores(document, &binding.string(w::storeItemID)).into_iter().find_map(slot) else {
        return Binding::Inactive;
    };
    let has_elements = matches!(slot, Slot::Text(at) if document.get(at).first_stored().is_some());
    let is_plain = control.kind().holds_value()
        || control.kind() == crate::document::ControlKind::RichText
            && !slot.read(document).trim_start().starts_with('<');
    if is_plain && !has_elements { Binding::To(slot) } else { Binding::Beyond("its store holds more than plain text") }
}

impl Slot {
    pub fn read(&self, document: &Document) -> String {
        match self {
            Slot::Text(at) => document.get(*at).text().into_owned(),
            Slot::Attribute(at, name) => {
                document.get(*at).foreign_attr(&name.namespace, &name.local).unwrap_or_default().into_owned()
            }
            Slot::Unset(..) => String::new(),
        }
    }

    pub fn write(&self, tx: &mut Transaction<'_>, data: &str) {
        match self {
            _ if self.read(tx) == data => {}
            Slot::Text(at) => tx.edit(at.part).set_data(at.node, data),
            Slot::Attribute(at, name) => tx.edit(at.part).set_foreign_attr(at.node, &name.namespace, &name.local, data),
            Slot::Unset(part, name) => {
                let mut editor = tx.edit(*part);
                let property = editor.add_foreign_to_root(&name.namespace, &name.local);
                editor.set_data(property, data);
            }
        }
    }
}

/// How a control's text stands to its store.
pub enum Stored {
    /// They agree, or there is no store.
    Same,
    /// Word will show this instead. Nothing stands for its placeholder.
    Other(String),
    Unknown(&'static str),
}

pub fn stored(document: &Document, element: Element<'_>) -> Stored {
    let control = Control { element };
    match resolve(document, control) {
        _ if !value::is_live(control) => Stored::Same,
        Binding::Inactive => Stored::Same,
        Binding::Beyond(why) => Stored::Unknown(why),
        Binding::To(slot) => {
            let (data, own) = (slot.read(document), value::text_of(control));
            let shown = value::shown_for(control, &data);
            // Word turns a line break into a space where the control takes none.
            let same = shown.split_whitespace().eq(own.split_whitespace()) || value::data_of(control, &own) == data;
            if same { Stored::Same } else { Stored::Other(shown) }
        }
    }
}
