//! The differences that tracked changes cannot express.

use rustc_hash::FxHashSet;

use super::align::Script;
use super::flow::{Kind, Reading};
use super::formats::overlaps;
use super::keys::{Keys, key};
use super::styles::identity;
use crate::document::{Control, Document, NodeRef, PartId, Role, View, properties_in};
use crate::xml::{Element, bare, w};

pub struct Difference {
    pub text: String,
    /// Whether it changes what the pages show.
    pub is_visible: bool,
    /// Where it is in the new document, if it is anywhere.
    pub at: Option<NodeRef>,
}

impl Difference {
    pub fn visible(text: impl Into<String>, at: Option<NodeRef>) -> Difference {
        Difference { text: text.into(), is_visible: true, at }
    }
}

/// The parts that are compared whole, by the kind of their relationship, with whether they show and what they are.
const PARTS: [(&str, bool, &str); 3] = [
    ("theme", false, "the theme's fonts or colours differ"),
    ("vbaProject", false, "the macros differ"),
    ("aFChunk", true, "imported content differs"),
];
const SETTINGS: [(&str, &str); 6] = [
    ("documentProtection", "the protection differs"),
    ("trackRevisions", "one file tracks changes and the other does not"),
    ("evenAndOddHeaders", "one file has separate headers for even pages and the other does not"),
    ("docVars", "the document variables differ"),
    ("defaultTabStop", "the default tab stops differ"),
    ("mirrorMargins", "one file mirrors its margins and the other does not"),
];
const PROPERTIES: [&str; 6] = ["Title", "Subject", "Keywords", "Category", "Comments", "Company"];

/// Those in the parts around the text.
pub fn in_parts([old, new]: [&Document; 2], formatting: bool) -> Vec<Difference> {
    let mut all = if formatting { in_styles([old, new]) } else { Vec::new() };
    let mut note = |text: String, is_visible: bool| all.push(Difference { text, is_visible, at: None });
    let differs = |read: &dyn Fn(&Document) -> u64| read(old) != read(new);
    for (kind, is_visible, text) in PARTS {
        let content = |document: &Document| {
            let links = document.links_of(document.name_of(PartId::MAIN));
            let own =
                |link: &crate::package::Relationship| match document.peek(&link.target).filter(|_| kind == "theme") {
                    Some(theme) => theme.root().first_stored().map_or(0, |elements| {
                        elements
                            .stored()
                            .take(2)
                            .fold(0, |sum, scheme| sum ^ Keys::new(document).object(PartId::MAIN, scheme))
                    }),
                    None => Keys::new(document).linked(link),
                };
            key(links.iter().filter(|link| link.kind == kind).map(own).collect::<Vec<u64>>())
        };
        if (formatting || kind != "theme") && differs(&content) {
            note(text.to_owned(), is_visible);
        }
    }
    for (name, text) in SETTINGS {
        let setting = |document: &Document| {
            Keys::new(document).some_properties(
                document.root_of(Role::Settings).into_iter().flat_map(Element::stored).filter(|e| e.local() == name),
            )
        };
        if differs(&setting) {
            note(text.to_owned(), false);
        }
    }
    let custom = [old, new]
        .into_iter()
        .filter_map(|document| document.root_of(Role::CustomProperties))
        .flat_map(Element::stored);
    let mut names: Vec<String> = custom.map(|property| property.string(bare::name).into_owned()).collect();
    names.sort_unstable();
    names.dedup();
    let differ = PROPERTIES
        .into_iter()
        .chain(names.iter().map(String::as_str))
        .filter(|name| old.property(name).unwrap_or_default() != new.property(name).unwrap_or_default());
    let mut names: Vec<&str> =
        differ.map(|name| if name.starts_with("MSIP_Label_") { "sensitivity label" } else { name }).collect();
    names.dedup();
    if !names.is_empty() {
        note(format!("the file's properties differ: {}", names.join(", ")), false);
    }
    all
}

/// The definitions that differ, of the styles that the new document uses and the old one has too.
fn in_styles([old, new]: [&Document; 2]) -> Vec<Difference> {
    let (styles, mut used) = (new.styles(View::Markup), FxHashSet::default());
    for (part, _) in new.parts().filter(|&(_, role)| {
        role.holds_markup()
            && !matches!(role, Role::Styles | Role::StylesWithEffects | Role::Numbering | Role::Comments)
    }) {
        let named = new.tree(part).root().subtree().filter(|e| matches!(e.name(), w::pStyle | w::rStyle | w::tblStyle));
        used.extend(named.filter_map(|e| styles.find(&e.string(w::val))));
    }
    let used: FxHashSet<String> = used
        .into_iter()
        .chain(styles.of_paragraph(None))
        .flat_map(|style| styles.chain(Some(style)))
        .map(|style| identity(styles.get(Some(style))))
        .collect();
    let formats = |document: &Document, holder: Element<'_>| {
        [w::pPr, w::rPr, w::tblPr]
            .map(|name| Keys::new(document).properties(properties_in(holder, name, View::Original)))
    };
    let definition = |document: &Document, name: &str| {
        let styles = document.styles(View::Markup);
        let element = document
            .tree(document.part(Role::Styles)?)
            .get(styles.all().iter().find(|style| identity(style) == name)?.node?);
        let base =
            element.value_of(w::basedOn).and_then(|id| styles.find(&id)).map(|base| identity(styles.get(Some(base))));
        Some((formats(document, element), base))
    };
    let changed = styles.all().iter().filter(|style| {
        let name = identity(style);
        used.contains(&name) && definition(old, &name).is_some_and(|before| Some(before) != definition(new, &name))
    });
    let names: Vec<&str> = changed.map(|style| &*style.name).collect();
    let mut all = Vec::from_iter(
        (!names.is_empty())
            .then(|| Difference::visible(format!("styles are defined differently: {}", names.join(", ")), None)),
    );
    let defaults = |document: &Document| {
        let holders = document
            .root_of(Role::Styles)
            .and_then(|root| root.child(w::docDefaults))
            .into_iter()
            .flat_map(Element::stored);
        holders.flat_map(|holder| formats(document, holder)).fold(0u64, u64::wrapping_add)
    };
    all.extend(
        (defaults(old) != defaults(new)).then(|| Difference::visible("the default font or spacing differs", None)),
    );
    all
}

/// Those in the text: charts, the frames of text boxes, and controls around paragraphs that are kept.
pub fn in_content(
    [old, new]: [&Document; 2],
    [before, after]: [&Reading; 2],
    script: &Script,
    formatting: bool,
) -> Vec<Difference> {
    let (mut all, mut told): (Vec<Difference>, FxHashSet<(bool, NodeRef)>) = Default::default();
    let (old_keys, new_keys) = (Keys::new(old), Keys::new(new));
    for pair in &script.flows {
        let Some((from, to)) = pair.old.map(|from| (&before.flows[from], &after.flows[pair.new])) else { continue };
        for change in &pair.changes {
            let is_chart = |element: Element<'_>| element.subtree().any(|e| e.local() == "chart");
            let was = from
                .shown
                .pieces_in(change.old.clone())
                .iter()
                .any(|piece| piece.kind == Kind::Object && is_chart(old.get(from.node(piece.node))));
            let charts = to
                .shown
                .pieces_in(change.new.clone())
                .iter()
                .filter(|piece| was && piece.kind == Kind::Object && is_chart(new.get(to.node(piece.node))));
            all.extend(charts.map(|chart| Difference {
                text: "a chart's data or design differs, so it is marked as replaced whole".to_owned(),
                is_visible: false,
                at: Some(to.node(chart.node)),
            }));
        }
        for (_, one, other) in overlaps(pair, from, to) {
            let (was, is) = (old.get(from.node(one.node)), new.get(to.node(other.node)));
            let is_box = other.inner.first().is_some_and(|&inner| after.flows[inner].part == to.part);
            if formatting && is_box && old_keys.object(from.part, was) != new_keys.object(to.part, is) {
                all.push(Difference {
                    text: "the size, place or look of a text box differs".to_owned(),
                    is_visible: false,
                    at: Some(to.node(other.node)),
                });
            }
            if one.kind != Kind::Mark {
                continue;
            }
            all.extend((one.key != other.key).then(|| {
                Difference::visible(
                    "only one file has a section break after its last paragraph",
                    Some(to.node(other.node)),
                )
            }));
            let controls = |element: Element<'_>, flow: &super::flow::Flow, reading: &Reading| -> Vec<(NodeRef, u64)> {
                let around = element.ancestors().take_while(|e| e.id != flow.holder).map(|e| flow.node(e.id));
                around.filter_map(|at| Some((at, *reading.wrappers.get(&at)?))).collect()
            };
            let (olds, news) = (controls(was, from, before), controls(is, to, after));
            for (document, own, others, added) in [(old, &olds, &news, false), (new, &news, &olds, true)] {
                for &(at, _) in own
                    .iter()
                    .filter(|&&(at, key)| others.iter().all(|&(_, other)| other != key) && told.insert((added, at)))
                {
                    let (name, what) = (
                        crate::controls::describe(Control { element: document.get(at) }),
                        if added { "put around" } else { "taken from around" },
                    );
                    all.push(Difference {
                        text: format!("{name} was {what} text that is kept"),
                        is_visible: false,
                        at: Some(to.node(other.node)),
                    });
                }
            }
        }
    }
    all
}
