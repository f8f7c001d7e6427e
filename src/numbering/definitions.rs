//! Lists as the numbering part defines them, with overrides and style links resolved.

use std::sync::Arc;

use rustc_hash::FxHashMap;

use super::NumberFormat;
use crate::document::{Alignment, Document, Listing, ParagraphFormat, Role, RunFormat, StyleId, Styles, View, symbols};
use crate::xml::{Element, NodeId, w};

pub const LEVELS: usize = 9;

/// What stands between a label and its paragraph (§17.9.28).
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Suffix {
    #[default]
    Tab,
    Space,
    Nothing,
}

pub struct Level {
    pub start: i32,
    pub format: NumberFormat,
    /// The label, with `%1` to `%9` for the counters.
    pub text: String,
    /// It restarts after any of this many levels from the top, or after every level above it.
    pub restart: Option<usize>,
    pub legal: bool,
    pub suffix: Suffix,
    pub alignment: Alignment,
    pub style: Option<StyleId>,
    pub paragraph: ParagraphFormat,
    pub run: RunFormat,
    pub language: Option<String>,
}

impl Level {
    fn plain(format: &str, text: &str) -> Level {
        Level {
            start: 1,
            format: NumberFormat::named(format),
            text: text.to_owned(),
            restart: None,
            legal: false,
            suffix: Suffix::Tab,
            alignment: Alignment::Left,
            style: None,
            paragraph: ParagraphFormat::default(),
            run: RunFormat::default(),
            language: None,
        }
    }

    fn read(element: Element<'_>, styles: &Styles) -> Level {
        let mut level = Level::plain(&element.value_of(w::numFmt).unwrap_or_default(), "");
        if level.format.name == "custom" {
            // The fallback beside a custom format names the nearest standard one.
            let formats = || element.subtree().filter(|e| e.is(w::numFmt));
            let fallback = || formats().last().map(|e| NumberFormat::named(&e.string(w::val)));
            level.format = formats()
                .find_map(|e| NumberFormat::custom(&e.attr(w::format)?))
                .or_else(fallback)
                .unwrap_or(level.format);
        }
        let (properties, bullet) = (element.child(w::rPr), level.format.name == "bullet");
        let (font, text) = (symbols::font_of(properties), element.value_of(w::lvlText).unwrap_or_default());
        let shown =
            |c: char| if bullet || symbols::is_private(c) { symbols::in_font(&font, c).unwrap_or('•') } else { c };
        level.text = if element.child(w::lvlPicBulletId).is_some() {
            "•".to_owned()
        } else {
            text.chars().map(shown).collect()
        };
        level.start = element.number_of(w::start).unwrap_or(0);
        level.restart = element.number_of(w::lvlRestart).and_then(|n| usize::try_from(n).ok());
        level.legal = element.child(w::isLgl).is_some_and(Element::is_on);
        level.suffix = match element.value_of(w::suff).as_deref() {
            Some("space") => Suffix::Space,
            Some("nothing") => Suffix::Nothing,
            _ => Suffix::Tab,
        };
        level.alignment = Alignment::named(&element.value_of(w::lvlJc).unwrap_or_default());
        level.style = element.value_of(w::pStyle).and_then(|id| styles.find(&id));
        level.language = properties.and_then(|p| p.value_of(w::lang)).map(|tag| tag.into_owned());
        level.paragraph.apply(element.child(w::pPr));
        level.run.apply(properties);
        level
    }
}

/// A `w:num`: an abstract definition with its overrides.
#[derive(Clone, Default)]
pub struct List {
    /// The abstract definition, whose lists all share one set of counters.
    pub family: usize,
    pub levels: [Option<Arc<Level>>; LEVELS],
    pub start_override: [Option<i32>; LEVELS],
    /// Where it is defined, unless it is built in.
    pub source: Option<Source>,
}

/// A list's `w:numId`, its `w:num`, and the `w:abstractNum` that holds its levels.
#[derive(Clone, Copy)]
pub struct Source {
    pub id: i32,
    pub num: NodeId,
    pub definition: NodeId,
}

/// The lists that LISTNUM knows by name without a definition: each level's format and text.
const BUILT_IN: [(&str, &str); 3] = [
    ("numberdefault", "d%1) a%2) i%3) d(%4) a(%5) i(%6) d%7. a%8. i%9."),
    ("outlinedefault", "I%1. A%2. d%3. a%4) d(%5) a(%6) i(%7) a(%8) i(%9)"),
    (
        "legaldefault",
        "d%1. d%1.%2. d%1.%2.%3. d%1.%2.%3.%4. d%1.%2.%3.%4.%5. d%1.%2.%3.%4.%5.%6. d%1.%2.%3.%4.%5.%6.%7. \
         d%1.%2.%3.%4.%5.%6.%7.%8. d%1.%2.%3.%4.%5.%6.%7.%8.%9.",
    ),
];

#[derive(Default)]
pub struct Definitions {
    pub lists: Vec<List>,
    by_id: FxHashMap<i32, usize>,
    by_name: FxHashMap<String, usize>,
}

impl Definitions {
    pub fn read(document: &Document) -> Definitions {
        let mut all = Definitions::default();
        for (family, (name, levels)) in BUILT_IN.into_iter().enumerate() {
            let mut list = List { family, ..List::default() };
            for (slot, (format, text)) in list.levels.iter_mut().zip(levels.split(' ').map(|level| level.split_at(1))) {
                let formats = [("a", "lowerLetter"), ("A", "upperLetter"), ("i", "lowerRoman"), ("I", "upperRoman")];
                *slot = Some(Arc::new(Level::plain(
                    formats.iter().find(|row| row.0 == format).map_or("", |row| row.1),
                    text,
                )));
            }
            all.by_name.insert(name.to_owned(), all.lists.len());
            all.lists.push(list);
        }
        if let Some(root) = document.root_of(Role::Numbering) {
            all.read_part(root, document.styles(View::Markup));
        }
        all
    }

    fn read_part(&mut self, root: Element<'_>, styles: &Styles) {
        let mut abstracts: FxHashMap<i32, (Element<'_>, List)> = FxHashMap::default();
        for (family, element) in (BUILT_IN.len()..).zip(root.children_named(w::abstractNum)) {
            let mut list = List { family, ..List::default() };
            for (slot, level) in element.children_named(w::lvl).filter_map(|level| Some((level_index(level)?, level))) {
                list.levels[slot] = Some(Arc::new(Level::read(level, styles)));
            }
            abstracts.entry(element.number(w::abstractNumId).unwrap_or(0)).or_insert((element, list));
        }
        let numbered = |num: Element<'_>| Some((num.number(w::numId)?, num.number_of(w::abstractNumId)?));
        let bases: FxHashMap<i32, i32> = root.children_named(w::num).filter_map(numbered).collect();
        // §17.9.21: a definition may only point, through a numbering style, at the one that holds the levels.
        let linked = |id: &i32| {
            let link = abstracts.get(id)?.0.value_of(w::numStyleLink)?;
            let by_style = styles.get(styles.find(&link)).paragraph.num_id.and_then(|num| bases.get(&num).copied());
            let holders = abstracts.iter().filter(|row| row.1.0.value_of(w::styleLink).as_ref() == Some(&link));
            by_style.filter(|next| next != id).or_else(|| holders.map(|row| *row.0).min())
        };
        for num in root.children_named(w::num) {
            let Some((id, base)) = numbered(num) else { continue };
            let Some((element, list)) =
                std::iter::successors(Some(base), linked).take(8).last().and_then(|id| abstracts.get(&id))
            else {
                continue;
            };
            let mut list = List { source: Some(Source { id, num: num.id, definition: element.id }), ..list.clone() };
            for (slot, change) in
                num.children_named(w::lvlOverride).filter_map(|change| Some((level_index(change)?, change)))
            {
                list.start_override[slot] = change.number_of(w::startOverride);
                if let Some(level) = change.child(w::lvl) {
                    // Word ignores `w:lvlRestart` in an override.
                    let restart = list.levels[slot].as_ref().and_then(|level| level.restart);
                    list.levels[slot] = Some(Arc::new(Level { restart, ..Level::read(level, styles) }));
                }
            }
            if let Some(name) = element.value_of(w::name) {
                self.by_name.entry(name.to_lowercase()).or_insert(self.lists.len());
            }
            self.by_id.entry(id).or_insert(self.lists.len());
            self.lists.push(list);
        }
    }

    pub(super) fn named(&self, name: &str) -> Option<usize> {
        self.by_name.get(&name.to_lowercase()).copied()
    }

    pub fn level(&self, list: usize, level: usize) -> Option<&Level> {
        self.lists.get(list)?.levels.get(level)?.as_deref()
    }

    pub fn level_of(&self, number: &super::Numbered) -> Option<&Level> {
        self.level(number.list as usize, number.level.into())
    }

    /// The list and level of a paragraph. Each is inherited on its own, and list 0 is no list.
    pub fn of_paragraph(&self, listing: &Listing, styles: &Styles) -> Option<(usize, usize)> {
        let inherited = &styles.get(listing.style).paragraph;
        let list = *self.by_id.get(&listing.num_id.or(inherited.num_id).filter(|id| *id != 0)?)?;
        // §17.9.23: the level that names the paragraph's style counts before the level that the style names.
        let naming =
            |style: StyleId| (0..LEVELS).find(|&n| self.level(list, n).is_some_and(|level| level.style == Some(style)));
        let level = match (listing.level.map(i32::from), listing.style.and_then(naming), inherited.level) {
            (None, Some(level), _) => level,
            (Some(level), ..) | (_, _, Some(level)) => usize::try_from(level).ok()?,
            _ => styles.chain(listing.style).find_map(naming).unwrap_or(0),
        };
        self.level(list, level).map(|_| (list, level))
    }

    pub fn longest_label(&self) -> usize {
        self.lists
            .iter()
            .flat_map(|list| list.levels.iter().flatten())
            .map(|level| level.text.chars().count())
            .max()
            .unwrap_or(0)
    }
}

fn level_index(element: Element<'_>) -> Option<usize> {
    usize::try_from(element.number(w::ilvl)?).ok().filter(|level| *level < LEVELS)
}
