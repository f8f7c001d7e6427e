//! Content controls (§17.5.2): filling them, and keeping true whatever else the file stores of their values.
//!
//! Word replaces a bound control's text with its store's when it opens the file. So the store, the other controls
//! bound to the same node, a date's `w:fullDate` and a check box's state all follow the text of the Final view.

mod binding;
mod filling;
mod following;
mod placeholder;
mod value;
mod xpath;

pub use binding::{Stored, stored};
pub use filling::fill;
pub use following::{Cause, companions, follow};
pub use value::{entries, is_ticked};

use crate::document::{Control, Document, NodeRef, PartId};
use crate::xml::Element;

/// The controls of every story, as they are shown, the body's first.
pub fn all(document: &Document) -> Vec<NodeRef> {
    fn gather(part: PartId, parent: Element<'_>, found: &mut Vec<NodeRef>) {
        for child in parent.children() {
            found.extend(Control::of(child).map(|_| NodeRef { part, node: child.id }));
            gather(part, child, found);
        }
    }
    let mut found = Vec::new();
    for (part, _) in
        document.parts().filter(|&(part, role)| role.holds_markup() && document.tree(part).mentions("sdtContent"))
    {
        gather(part, document.tree(part).root(), &mut found);
    }
    found
}

fn control_at(document: &Document, at: NodeRef) -> Control<'_> {
    Control { element: document.get(at) }
}

/// "the date control “Closing”".
pub fn describe(control: Control<'_>) -> String {
    let name = Some(control.name())
        .filter(|name| !name.is_empty())
        .map(|name| format!(" “{}”", crate::words::excerpt(&name, 40)));
    format!("the {} control{}", control.kind().name(), name.unwrap_or_default())
}
