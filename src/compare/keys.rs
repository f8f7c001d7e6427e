//! Numbers that are equal for things that are the same to a reader, however two files write them.

use std::cell::RefCell;
use std::hash::{BuildHasher, Hash, RandomState};
use std::sync::LazyLock;

use rustc_hash::FxHashMap;

use crate::document::{Control, ControlKind, Document, PartId, View, is_revision};
use crate::package::Relationship;
use crate::revisions::is_range_marker;
use crate::xml::{Element, Ns, m, mc, w};

/// The largest picture or embedded file that is read to be compared.
pub const ENTRY_BYTES: usize = 256 << 20;

/// Keyed afresh for each run, so that no document can be written to make two different things seem alike.
static HASHER: LazyLock<RandomState> = LazyLock::new(RandomState::new);

pub fn key(value: impl Hash) -> u64 {
    HASHER.hash_one(value)
}

/// Properties that no reader sees, that follow from others, or that are compared on their own.
const PASSED_OVER: [&str; 11] = [
    "lang",
    "noProof",
    "webHidden",
    "cnfStyle",
    "rPr",
    "sectPr",
    "numPr",
    "headerReference",
    "footerReference",
    "printerSettings",
    "tblPrEx",
];

/// What a section has when it says nothing: the property, and its `w:val` if it takes one.
pub const SECTION_DEFAULTS: [(&str, &str); 16] = [
    ("type", "nextPage"),
    ("vAlign", "top"),
    ("textDirection", "lrTb"),
    ("titlePg", "0"),
    ("bidi", "0"),
    ("rtlGutter", "0"),
    ("noEndnote", "0"),
    ("formProt", "1"),
    ("cols", ""),
    ("docGrid", ""),
    ("lnNumType", ""),
    ("pgNumType", ""),
    ("pgBorders", ""),
    ("paperSrc", ""),
    ("footnotePr", ""),
    ("endnotePr", ""),
];

/// The attributes of a drawing that Word makes up anew when it saves.
const MADE_UP: [&str; 13] = [
    "id",
    "name",
    "anchorId",
    "editId",
    "gfxdata",
    "spid",
    "relativeHeight",
    "ShapeID",
    "ObjectID",
    "cstate",
    "space",
    "Ignorable",
    "history",
];

fn plain_value(value: &str) -> &str {
    match value {
        "true" | "on" => "1",
        "false" | "off" => "0",
        _ => value,
    }
}

/// A field's code or a link's anchor without what is spacing, or a number that Word gave a bookmark.
pub fn plain_code(code: &str) -> String {
    let word = |word: &str| {
        let bare = word.trim_matches('"');
        let is_generated = |stem: &&str| {
            bare.strip_prefix(*stem)
                .is_some_and(|rest| rest.len() > 4 && rest.bytes().all(|byte| byte.is_ascii_digit()))
        };
        ["_Ref", "_Toc", "_Hlk"].into_iter().find(is_generated).unwrap_or(word).to_owned()
    };
    let words: Vec<String> = code.replace("\\* MERGEFORMAT", "").split_whitespace().map(word).collect();
    words.join(" ")
}

pub struct Keys<'a> {
    pub document: &'a Document,
    links: RefCell<FxHashMap<PartId, FxHashMap<String, Relationship>>>,
    entries: RefCell<FxHashMap<String, u64>>,
}

impl<'a> Keys<'a> {
    pub fn new(document: &'a Document) -> Keys<'a> {
        Keys { document, links: RefCell::default(), entries: RefCell::default() }
    }

    /// The same in any order. No properties at all are 0.
    pub fn properties(&self, properties: Option<Element<'_>>) -> u64 {
        properties.map_or(0, |properties| self.some_properties(properties.children()))
    }

    pub fn some_properties<'e>(&self, properties: impl Iterator<Item = Element<'e>>) -> u64 {
        let counts = |e: &Element<'_>| !is_revision(e.name()) && !PASSED_OVER.contains(&e.local());
        let own = properties.filter(counts).filter(|e| !e.is_child_of(w::sectPr) || !is_section_default(*e));
        own.fold(0, |sum, property| sum.wrapping_add(self.property(property)))
    }

    fn property(&self, property: Element<'_>) -> u64 {
        if matches!(property.name(), w::pStyle | w::rStyle | w::tblStyle) {
            let (styles, id) = (self.document.styles(View::Markup), property.string(w::val));
            let style = styles.find(&id).filter(|&style| Some(style) != styles.of_paragraph(None));
            return style.map_or(0, |style| key(super::styles::identity(styles.get(Some(style)))));
        }
        let said = property.attributes().filter(|(name, value)| {
            let is_noise = name.starts_with("rsid")
                || matches!(*name, "hint" | "Unid")
                || property.is(w::tblLook) && *name != "val";
            !is_noise && (*name, plain_value(value)) != ("val", "1")
        });
        let attributes = said.fold(0u64, |sum, (name, value)| sum.wrapping_add(key((name, plain_value(&value)))));
        if attributes == 0 && property.is(w::rFonts) {
            return 0;
        }
        let inner =
            property.children().fold(0u64, |sum, child| sum.wrapping_mul(31).wrapping_add(self.property(child)));
        key((property.local(), attributes, inner))
    }

    /// Where a link leads.
    pub fn link(&self, part: PartId, link: Element<'_>) -> u64 {
        let targets: Vec<u64> = link.relationship_ids().map(|id| self.target(part, &id)).collect();
        key(("link", targets, plain_code(&link.string(w::anchor))))
    }

    /// Nothing for a control that only frames its text, such as those that Google Docs adds.
    pub fn control(&self, control: Control<'_>) -> Option<u64> {
        let (kind, name) = (control.kind(), control.name());
        let is_frame = kind == ControlKind::RichText && name.starts_with("goog_rdk");
        (!is_frame).then(|| key((kind.name(), name, control.binding().map(|binding| binding.string(w::xpath)))))
    }

    /// A picture, an equation or the like, by all that it holds and shows but the text of its text boxes.
    pub fn object(&self, part: PartId, element: Element<'_>) -> u64 {
        match element.name() {
            w::txbxContent | w::bookmarkStart | w::bookmarkEnd | w::proofErr => return 0,
            w::rPr => return self.properties(Some(element)),
            mc::AlternateContent => return element.selected_branch().map_or(0, |branch| self.content(part, branch)),
            _ if matches!(
                element.local(),
                "effectExtent" | "extLst" | "shapetype" | "lastRenderedPageBreak" | "ctrlPr"
            ) =>
            {
                return 0;
            }
            _ => {}
        }
        let ids: Vec<_> = element.relationship_ids().collect();
        let said = element.attributes().filter(|(name, value)| {
            !MADE_UP.contains(name) && !name.starts_with("rsid") && *name != "Unid" && !ids.contains(value)
        });
        let attributes = said.fold(0u64, |sum, (name, value)| sum.wrapping_add(key((name, plain_value(&value)))));
        let targets = ids.iter().fold(0u64, |sum, id| sum.wrapping_add(self.target(part, id)));
        let text = if element.first_stored().is_none() { element.text() } else { "".into() };
        let name = if element.name().ns() == Ns::W {
            element.local().replace("delText", "t")
        } else {
            element.local().to_owned()
        };
        key((name, attributes, targets, text, self.content(part, element)))
    }

    /// An equation, however its text is cut into runs and tracked, without what the marks that `hides` names cover.
    pub fn equation(&self, part: PartId, element: Element<'_>, hides: &dyn Fn(Element<'_>) -> bool) -> u64 {
        let mut keys = Vec::new();
        self.spell(part, element, hides, &mut keys);
        key(keys)
    }

    fn spell(&self, part: PartId, element: Element<'_>, hides: &dyn Fn(Element<'_>) -> bool, keys: &mut Vec<u64>) {
        let is_hidden =
            |mark: Element<'_>| matches!(mark.name(), w::ins | w::del | w::moveFrom | w::moveTo) && hides(mark);
        let children = |keys: &mut Vec<u64>| element.stored().for_each(|child| self.spell(part, child, hides, keys));
        match element.name() {
            _ if is_hidden(element) || is_range_marker(element.name()) => {}
            m::t | w::t | w::delText => {
                let run = element.ancestors().find(|e| matches!(e.name(), m::r | w::r));
                let style = run.and_then(|run| run.child(m::rPr)).map_or(0, |style| self.content(part, style));
                keys.extend(element.text().chars().map(|c| key((c, style))));
            }
            w::ins | w::del | w::moveFrom | w::moveTo | w::r | m::r => children(keys),
            w::rPr | m::rPr | m::ctrlPr => {}
            _ if element.name().ns() != m::r.ns() => {
                keys.extend(Some(self.object(part, element)).filter(|&own| own != 0))
            }
            _ if element.local().ends_with("Pr") => {
                keys.extend(Some(self.content(part, element)).filter(|&own| own != 0))
            }
            // The frame of an object that is hidden goes, and what is left in its arguments stays.
            _ if element
                .first_stored()
                .filter(|first| first.local().ends_with("Pr"))
                .is_some_and(|properties| properties.subtree().any(is_hidden)) =>
            {
                let arguments = element.stored().skip(1).flat_map(Element::stored);
                arguments.for_each(|child| self.spell(part, child, hides, keys));
            }
            _ => {
                keys.push(key(element.local()));
                children(keys);
                keys.push(0);
            }
        }
    }

    fn content(&self, part: PartId, parent: Element<'_>) -> u64 {
        let keys = parent.stored().map(|child| self.object(part, child)).filter(|&own| own != 0);
        keys.reduce(|all, next| key((all, next))).unwrap_or(0)
    }

    /// The pictures in a graphic, whatever frames them.
    pub fn pictures(&self, part: PartId, graphic: Element<'_>) -> u64 {
        let own = graphic.children().filter(|child| !child.is(w::txbxContent));
        let inner = own.fold(0u64, |sum, child| sum.wrapping_add(self.pictures(part, child)));
        graphic.relationship_ids().fold(inner, |sum, id| sum.wrapping_add(self.target(part, &id)))
    }

    fn target(&self, part: PartId, id: &str) -> u64 {
        let read = || {
            self.document
                .links_of(self.document.name_of(part))
                .iter()
                .map(|link| (link.id.clone(), link.clone()))
                .collect()
        };
        let link = self.links.borrow_mut().entry(part).or_insert_with(read).get(id).cloned();
        link.map_or(0, |link| self.linked(&link))
    }

    /// What a relationship leads to: an address, or a part's content with that of the parts it needs.
    pub fn linked(&self, link: &Relationship) -> u64 {
        if link.external {
            return key(&link.target);
        }
        // Parts may lead to one another in a circle, which the zero ends.
        if let Some(&known) = self.entries.borrow().get(&link.target) {
            return known;
        }
        self.entries.borrow_mut().insert(link.target.clone(), 0);
        let mut bytes = self.document.entry(&link.target, ENTRY_BYTES).unwrap_or_default();
        if let Some(id) = drawing_id(link, &bytes) {
            bytes.to_mut().drain(id);
        }
        let further =
            self.document.links_of(&link.target).iter().fold(0u64, |sum, link| sum.wrapping_add(self.linked(link)));
        let own = key((&*bytes, further));
        self.entries.borrow_mut().insert(link.target.clone(), own);
        own
    }
}

/// Where a diagram's data names its drawing, by a relationship of the part that holds the diagram.
pub fn drawing_id(link: &Relationship, bytes: &[u8]) -> Option<std::ops::Range<usize>> {
    const NAME: &[u8] = b" relId=\"";
    let start = memchr::memmem::rfind(bytes, NAME).filter(|_| link.kind == "diagramData")? + NAME.len();
    Some(start..start + memchr::memchr(b'"', &bytes[start..])?)
}

fn is_section_default(property: Element<'_>) -> bool {
    let is_bare = || property.first_stored().is_none();
    match SECTION_DEFAULTS.iter().find(|(name, _)| *name == property.local()) {
        Some(("cols", _)) => is_bare() && property.attributes().all(|(name, value)| name != "num" || value == "1"),
        Some(("docGrid", _)) => property.attr(w::kind).is_none_or(|kind| kind == "default"),
        Some((_, "")) => is_bare() && property.attributes().next().is_none(),
        Some((_, value)) => plain_value(&property.attr(w::val).unwrap_or("1".into())) == *value,
        None => false,
    }
}
