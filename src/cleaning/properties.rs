//! What a file says about itself: properties, variables, its template and custom XML.

use rustc_hash::FxHashSet;

use super::{Account, links};
use crate::document::{Control, Document, NodeRef, Role, Transaction};
use crate::error::Result;
use crate::package::Relationship;
use crate::words::count;
use crate::xml::{Element, bare, w};

/// Each built-in property that may tell something: its element, and the name that fields know it by.
const TELLING: [(&str, &str); 16] = [
    ("title", "Title"),
    ("subject", "Subject"),
    ("creator", "Author"),
    ("lastModifiedBy", "LastSavedBy"),
    ("keywords", "Keywords"),
    ("description", "Comments"),
    ("category", "Category"),
    ("contentStatus", "Status"),
    ("lastPrinted", "LastPrinted"),
    ("Company", "Company"),
    ("Manager", "Manager"),
    ("Template", "Template"),
    ("HyperlinkBase", "HyperlinkBase"),
    ("TotalTime", "TotalEditingTime"),
    ("TitlesOfParts", "Titles"),
    ("HLinks", "Links"),
];
/// The fields that show a property of another name.
const ALIASES: [(&str, &str); 2] = [("printdate", "lastprinted"), ("edittime", "totaleditingtime")];

/// What fields and controls show, which must therefore stay.
#[derive(Default)]
pub struct Shown {
    /// In lower case: the keywords and arguments of fields, the elements that controls are bound to, and their stores.
    words: FxHashSet<String>,
}

impl Shown {
    /// `words` are the keyword and the first argument of each field.
    pub fn new<'a>(document: &Document, words: impl Iterator<Item = &'a str>) -> Shown {
        let mut words: FxHashSet<String> = words.map(str::to_lowercase).collect();
        words.extend(
            ALIASES
                .into_iter()
                .filter(|(field, _)| words.contains(*field))
                .map(|(_, name)| name.to_owned())
                .collect::<Vec<String>>(),
        );
        for binding in
            crate::controls::all(document).into_iter().filter_map(|at| Control { element: document.get(at) }.binding())
        {
            let path = binding.string(w::xpath).to_lowercase();
            words.extend([
                path.rsplit([':', '/']).next().unwrap_or_default().split('[').next().unwrap_or_default().to_owned(),
                binding.string(w::storeItemID).to_lowercase(),
            ]);
        }
        Shown { words }
    }

    pub fn has(&self, name: &str, element: &str) -> bool {
        [name, element].iter().any(|word| self.words.contains(&word.to_lowercase()))
    }

    fn needs_store(&self, document: &Document, store: &Relationship) -> bool {
        let root = |name: &str| document.peek(name);
        let is_sources = root(&store.target).is_some_and(|tree| tree.root().local() == "Sources")
            && self.has("citation", "bibliography");
        let ids = document
            .links_of(&store.target)
            .iter()
            .filter_map(|link| root(&link.target))
            .flat_map(|tree| tree.root().attributes().map(|(_, value)| value.to_lowercase()).collect::<Vec<String>>())
            .collect::<Vec<String>>();
        is_sources || ids.iter().any(|id| self.words.contains(id))
    }
}

pub struct Property {
    pub at: NodeRef,
    pub name: String,
    pub value: String,
    pub is_variable: bool,
}

pub fn text_in(element: Element<'_>) -> String {
    let leaves = element.subtree().filter(|e| e.first_stored().is_none()).map(|e| e.text().trim().to_owned());
    leaves.filter(|text| !text.is_empty()).collect::<Vec<String>>().join(" ")
}

/// The properties and variables that have something in them.
pub fn all(document: &Document) -> Vec<Property> {
    let mut all = Vec::new();
    for (part, role) in document.parts() {
        let root = document.tree(part).root();
        let holder = match role {
            Role::CoreProperties | Role::AppProperties | Role::CustomProperties => Some(root),
            Role::Settings => root.child(w::docVars),
            _ => None,
        };
        for element in holder.into_iter().flat_map(Element::stored) {
            let (name, value) = match role {
                Role::Settings => (Some(element.string(w::name).into_owned()), element.string(w::val).into_owned()),
                Role::CustomProperties => (Some(element.string(bare::name).into_owned()), text_in(element)),
                _ => (
                    TELLING.iter().find(|(local, _)| *local == element.local()).map(|(_, name)| (*name).to_owned()),
                    text_in(element),
                ),
            };
            let is_usual = matches!(role, Role::CoreProperties | Role::AppProperties)
                && ["", "0", "Normal", "Normal.dotm", "Normal.dot", super::names::NEUTRAL].contains(&&*value);
            all.extend(name.filter(|_| !is_usual).map(|name| Property {
                at: NodeRef { part, node: element.id },
                name,
                value,
                is_variable: role == Role::Settings,
            }));
        }
    }
    all
}

pub fn remove(tx: &mut Transaction<'_>, shown: &Shown, account: &mut Account) -> Result<()> {
    let (kept, gone): (Vec<Property>, Vec<Property>) =
        all(tx).into_iter().partition(|property| shown.has(&property.name, tx.get(property.at).local()));
    account
        .kept
        .extend(kept.iter().map(|property| format!("{} is kept, since a field or a control shows it", property.name)));
    let mut doomed: Vec<NodeRef> = gone.iter().map(|property| property.at).collect();
    if let Some(part) = tx.part(Role::AppProperties).filter(|_| gone.iter().any(|property| property.name == "Titles")) {
        doomed.extend(
            tx.tree(part).root().stored().filter(|e| e.local() == "HeadingPairs").map(|e| NodeRef { part, node: e.id }),
        );
    }
    doomed.into_iter().for_each(|at| tx.edit(at.part).remove(at.node));
    if let Some(part) = tx.part(Role::Settings) {
        let goes = |e: &Element<'_>| {
            matches!(e.name(), w::attachedTemplate | w::mailMerge) || e.is(w::docVars) && e.first_stored().is_none()
        };
        tx.tree(part)
            .root()
            .stored()
            .filter(goes)
            .map(|e| e.id)
            .collect::<Vec<_>>()
            .into_iter()
            .for_each(|node| tx.edit(part).remove(node));
    }
    let settings = tx.part(Role::Settings).map(|part| tx.name_of(part).to_owned());
    let mut paths = links::links_where(tx, |link| {
        ["attachedTemplate", "mailMergeSource", "mailMergeHeaderSource", "recipientData"].contains(&&*link.kind)
    });
    paths.retain(|(source, _)| Some(source) == settings.as_ref());
    let (stores, all_stores) = (
        links::links_where(tx, |link| link.kind == "customXml" && !shown.needs_store(tx, link)),
        links::links_where(tx, |link| link.kind == "customXml").len(),
    );
    account.kept.extend(
        (all_stores > stores.len()).then(|| "custom XML that a control or a citation shows is kept".to_owned()),
    );
    let mut names: Vec<&str> = gone.iter().take(8).map(|property| &*property.name).collect();
    names.extend((gone.len() > 8).then_some("…"));
    account.removed.extend(
        (!gone.is_empty())
            .then(|| format!("the propert{} {}", if gone.len() == 1 { "y" } else { "ies" }, names.join(", "))),
    );
    account.removed.extend((!paths.is_empty()).then(|| "the path of the template or data source".to_owned()));
    account.removed.extend((!stores.is_empty()).then(|| count(stores.len(), "custom XML part")));
    links::unlink(tx, &[paths, stores].concat())
}
