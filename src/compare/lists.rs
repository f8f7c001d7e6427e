//! Which list of the new document each of the old one's has become. Word renumbers them as it saves, so their ids
//! tell nothing: a list is the one that most of its kept paragraphs are in, if that one counts and labels alike.

use rustc_hash::{FxHashMap, FxHashSet};

use super::align::Script;
use super::flow::{Kind, Reading};
use super::formats::overlaps;
use super::keys::{Keys, key};
use crate::document::{Document, Listing, Role, View};
use crate::numbering::Definitions;
use crate::xml::{Element, w};

pub struct Lists {
    pub old: Definitions,
    pub new: Definitions,
    /// From old to new, by position among the definitions.
    pub lists: FxHashMap<usize, usize>,
    /// From an old family to some list of the new one.
    pub families: FxHashMap<usize, usize>,
    /// Some list that is kept has other indents or fonts.
    pub restyled: bool,
}

fn place(definitions: &Definitions, document: &Document, paragraph: Element<'_>) -> Option<(usize, usize)> {
    let styles = document.styles(View::Original);
    definitions.of_paragraph(&Listing::read(paragraph, styles, View::Original), styles)
}

impl Lists {
    pub fn map([old, new]: [&Document; 2], [before, after]: [&Reading; 2], script: &Script) -> Lists {
        let (lists, families) = Default::default();
        let mut all =
            Lists { old: Definitions::read(old), new: Definitions::read(new), lists, families, restyled: false };
        let (mut votes, mut depths): (FxHashMap<(usize, usize), usize>, FxHashMap<usize, usize>) = Default::default();
        for flow in &before.flows {
            for mark in flow.shown.pieces.iter().filter(|piece| piece.kind == Kind::Mark) {
                if let Some((list, level)) = place(&all.old, old, old.get(flow.node(mark.node))) {
                    depths.entry(list).and_modify(|deepest| *deepest = level.max(*deepest)).or_insert(level);
                }
            }
        }
        for pair in &script.flows {
            let Some((from, to)) = pair.old.map(|from| (&before.flows[from], &after.flows[pair.new])) else { continue };
            for (_, one, other) in overlaps(pair, from, to).filter(|(_, one, _)| one.kind == Kind::Mark) {
                let places = place(&all.old, old, old.get(from.node(one.node))).zip(place(
                    &all.new,
                    new,
                    new.get(to.node(other.node)),
                ));
                if let Some(((one, _), (other, _))) = places {
                    *votes.entry((one, other)).or_default() += 1;
                }
            }
        }
        let mut votes: Vec<((usize, usize), usize)> = votes.into_iter().collect();
        votes.sort_by_key(|&(lists, count)| (std::cmp::Reverse(count), lists));
        let (mut taken, mut adopted): (FxHashSet<usize>, FxHashMap<usize, usize>) = Default::default();
        for ((one, other), _) in votes {
            let (from, to, depth) =
                (&all.old.lists[one], &all.new.lists[other], depths.get(&one).copied().unwrap_or(0));
            let is_bulleted =
                (0..=depth).all(|level| all.old.level(one, level).is_none_or(|level| level.format.name == "bullet"));
            // Bullets count nothing, so any two lists of the same ones are alike.
            let is_free = !taken.contains(&other)
                && adopted.get(&to.family).is_none_or(|&family| family == from.family)
                && all.families.get(&from.family).is_none_or(|&list| all.new.lists[list].family == to.family);
            if all.lists.contains_key(&one)
                || !(is_free || is_bulleted)
                || counting(&all.old, one, depth) != counting(&all.new, other, depth)
            {
                continue;
            }
            all.restyled |= looks(old, &all.old, one, depth) != looks(new, &all.new, other, depth);
            all.lists.insert(one, other);
            if is_free {
                taken.insert(other);
                adopted.insert(to.family, from.family);
                all.families.insert(from.family, other);
            }
        }
        all
    }

    /// Whether an old and a new paragraph are at the same place in the same list, and whether either is in any.
    pub fn agree(&self, [old, new]: [&Document; 2], [one, other]: [Element<'_>; 2]) -> (bool, bool) {
        match (place(&self.old, old, one), place(&self.new, new, other)) {
            (None, None) => (true, false),
            (Some((from, level)), Some((to, same))) => {
                let is_bullet = self.old.level(from, level).is_some_and(|level| level.format.name == "bullet");
                let label = |definitions: &Definitions, list: usize| {
                    definitions.level(list, level).map(|level| (level.format.name, level.text.clone()))
                };
                let stays = self.lists.get(&from) == Some(&to)
                    || is_bullet
                        && level == 0
                        && label(&self.old, from) == label(&self.new, to)
                        && self.counts_nothing(from, to);
                (level == same && stays, true)
            }
            _ => (false, true),
        }
    }

    fn counts_nothing(&self, old: usize, new: usize) -> bool {
        let is_bulleted = |definitions: &Definitions, list: usize| {
            definitions.lists[list].levels.iter().flatten().all(|level| level.format.name == "bullet")
        };
        is_bulleted(&self.old, old) && is_bulleted(&self.new, new)
    }

    /// Whether a list of the old document can share the definition that its family has become.
    pub fn shared_definition(&self, [old, new]: [&Document; 2], list: usize) -> Option<usize> {
        let other = *self.families.get(&self.old.lists[list].family)?;
        let levels = |document: &Document, definitions: &Definitions, list: usize| {
            let definition =
                document.tree(document.part(Role::Numbering)?).get(definitions.lists[list].source?.definition);
            let own = |level: Element<'_>| {
                [w::start, w::numFmt, w::lvlText, w::lvlRestart].map(|name| level.value_of(name).map(String::from))
            };
            Some(definition.children_named(w::lvl).map(own).next())
        };
        (levels(old, &self.old, list) == levels(new, &self.new, other)).then_some(other)
    }
}

/// All that decides the labels of a list, down to a level.
fn counting(definitions: &Definitions, list: usize, depth: usize) -> u64 {
    let level = |n: usize| {
        let own = definitions
            .level(list, n)
            .map(|level| (level.start, level.format.name, &level.text, level.restart, level.legal, level.run.hidden));
        (own, definitions.lists[list].start_override[n])
    };
    key((0..=depth).map(level).collect::<Vec<_>>())
}

/// The indents and fonts of a list's definition, down to a level.
fn looks(document: &Document, definitions: &Definitions, list: usize, depth: usize) -> Option<u64> {
    let definition = document.tree(document.part(Role::Numbering)?).get(definitions.lists[list].source?.definition);
    let own = |level: Element<'_>| [w::pPr, w::rPr].map(|name| Keys::new(document).properties(level.child(name)));
    Some(key(definition.children_named(w::lvl).take(depth + 1).map(own).collect::<Vec<[u64; 2]>>()))
}
