//! The style hierarchy, resolved once.

use rustc_hash::FxHashMap;

use super::{Document, ParagraphFormat, Role, RunFormat, View, properties_in};
use crate::xml::{Element, Name, NodeId, Tree, w};

/// The longest chain of `w:basedOn` that is followed. It also ends a cycle.
const CHAIN: usize = 32;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct StyleId(u32);

#[derive(Default)]
pub struct Style {
    pub id: String,
    pub name: String,
    pub node: Option<NodeId>,
    parent: Option<StyleId>,
    /// The style of a paragraph that is typed after one in this style.
    pub next: Option<StyleId>,
    pub is_character: bool,
    pub paragraph: ParagraphFormat,
    pub run: RunFormat,
    /// From 1, if it is a built-in heading or is based on one.
    pub heading: Option<u8>,
}

#[derive(Default)]
pub struct Styles {
    styles: Vec<Style>,
    by_id: FxHashMap<String, StyleId>,
    default: Option<StyleId>,
    /// The document's defaults alone.
    base: Style,
}

impl Styles {
    pub(super) fn read(tree: &Tree, view: View) -> Styles {
        let mut all = Styles::default();
        let defaults =
            |holder: Name, name: Name| properties_in(tree.root().child(w::docDefaults)?.child(holder)?, name, view);
        all.base.paragraph.apply(defaults(w::pPrDefault, w::pPr));
        all.base.run.apply(defaults(w::rPrDefault, w::rPr));

        let elements: Vec<Element<'_>> = tree.root().children_named(w::style).collect();
        for (id, element) in (0..).map(StyleId).zip(&elements) {
            all.by_id.insert(element.string(w::styleId).into_owned(), id);
            if element.flag(w::default) == Some(true) && element.attr(w::kind).is_none_or(|kind| kind == "paragraph") {
                all.default = Some(id);
            }
        }
        all.styles = (elements.iter())
            .map(|element| Style {
                id: element.string(w::styleId).into_owned(),
                name: element.value_of(w::name).unwrap_or_default().into_owned(),
                node: Some(element.id),
                parent: element.value_of(w::basedOn).and_then(|parent| all.find(&parent)),
                next: element.value_of(w::next).and_then(|next| all.find(&next)),
                is_character: element.string(w::kind) == "character",
                ..Style::default()
            })
            .collect();

        for index in 0..all.styles.len() {
            let chain: Vec<StyleId> = all.chain(Some(StyleId(index as u32))).collect();
            let heading = chain.iter().find_map(|&id| heading_level(&all.get(Some(id)).name));
            let mut paragraph = all.base.paragraph.clone();
            let mut run = if all.styles[index].is_character { RunFormat::default() } else { all.base.run };
            for element in chain.iter().rev().map(|id| elements[id.0 as usize]) {
                paragraph.apply(properties_in(element, w::pPr, view));
                run.apply(properties_in(element, w::rPr, view));
            }
            // "TOC Heading" is based on a heading, but is body text.
            let heading = heading.filter(|_| paragraph.outline != Some(9));
            let style = &mut all.styles[index];
            (style.paragraph, style.run, style.heading) = (paragraph, run, heading);
        }
        all
    }

    pub fn all(&self) -> &[Style] {
        &self.styles
    }

    pub fn find(&self, id: &str) -> Option<StyleId> {
        self.by_id.get(id).copied()
    }

    /// A style by the name that a user would type, or by one of its aliases.
    pub fn named(&self, name: &str) -> Option<StyleId> {
        let name = name.trim().to_lowercase();
        let matches = |style: &Style| style.name.to_lowercase().split(',').any(|alias| alias.trim() == name);
        let found = self.styles.iter().position(matches);
        found
            .or_else(|| self.styles.iter().position(|style| style.id.to_lowercase() == name))
            .map(|n| StyleId(n as u32))
    }

    /// The style of a paragraph with these properties.
    pub fn of_paragraph(&self, properties: Option<Element<'_>>) -> Option<StyleId> {
        properties.and_then(|p| self.find(&p.value_of(w::pStyle)?)).or(self.default)
    }

    pub fn get(&self, id: Option<StyleId>) -> &Style {
        id.and_then(|id| self.styles.get(id.0 as usize)).unwrap_or(&self.base)
    }

    /// A style and those it is based on.
    pub fn chain(&self, id: Option<StyleId>) -> impl Iterator<Item = StyleId> {
        std::iter::successors(id, |&id| self.get(Some(id)).parent).take(CHAIN)
    }

    /// The format of a run with these direct properties, in a paragraph whose style gives `around`.
    pub fn run_format(&self, around: RunFormat, properties: Option<Element<'_>>) -> RunFormat {
        let character = properties.and_then(|p| self.find(&p.value_of(w::rStyle)?));
        let mut format = character.map_or(around, |id| around.toggled_by(self.get(Some(id)).run));
        format.apply(properties);
        format
    }
}

fn heading_level(name: &str) -> Option<u8> {
    name.to_ascii_lowercase().strip_prefix("heading ")?.parse().ok().filter(|level| (1..=9).contains(level))
}

impl Document {
    /// The language tag of a run or paragraph mark with these properties, in a paragraph of this style.
    pub fn language(&self, properties: Option<Element<'_>>, style: Option<StyleId>, east_asian: bool) -> String {
        let styles = self.styles(View::Markup);
        let has = |name: Name| properties.and_then(|p| p.child(name));
        let attribute = if east_asian || has(w::rFonts).is_some_and(|fonts| fonts.string(w::hint) == "eastAsia") {
            w::eastAsia
        } else if has(w::rtl).is_some_and(Element::is_on) {
            w::bidi
        } else {
            w::val
        };
        let tree = self.part(Role::Styles).map(|part| self.tree(part));
        let character = properties.and_then(|p| styles.find(&p.value_of(w::rStyle)?));
        let inherited = styles.chain(character).chain(styles.chain(style));
        let inherited = inherited.filter_map(|id| tree?.get(styles.get(Some(id)).node?).child(w::rPr));
        let default = tree.and_then(|tree| tree.root().child(w::docDefaults)?.child(w::rPrDefault)?.child(w::rPr));
        let tag = |p: Element<'_>| Some(p.child(w::lang)?.attr(attribute)?.into_owned());
        properties
            .and_then(tag)
            .or_else(|| inherited.chain(default).find_map(tag))
            .unwrap_or_else(|| "en-US".to_owned())
    }

    /// Whether the style of a table makes its first row bold.
    pub fn bolds_first_row(&self, table: Element<'_>) -> bool {
        let styles = self.styles(View::Markup);
        let (Some(part), Some(properties)) = (self.part(Role::Styles), super::table::head(table, w::tblPr)) else {
            return false;
        };
        let first_row = |look: Element<'_>| {
            look.flag(w::firstRow).or_else(|| Some(u32::from_str_radix(&look.string(w::val), 16).ok()? & 0x20 != 0))
        };
        let chain = styles.chain(properties.value_of(w::tblStyle).and_then(|id| styles.find(&id)));
        let conditions = chain
            .filter_map(|id| styles.get(Some(id)).node)
            .flat_map(|node| self.tree(part).get(node).children_named(w::tblStylePr));
        let bold = conditions.filter(|c| c.string(w::kind) == "firstRow").find_map(|c| c.child(w::rPr)?.child(w::b));
        properties.child(w::tblLook).and_then(first_row) != Some(false) && bold.is_some_and(Element::is_on)
    }
}
