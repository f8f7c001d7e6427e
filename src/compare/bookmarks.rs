//! Which of the old document's bookmarks come along with its deleted content.

use rustc_hash::{FxHashMap, FxHashSet};

use super::align::{FlowPair, Script};
use super::flow::{Flow, Kind, Marker, Reading};
use crate::document::Document;
use crate::xml::w;

/// The names of a document's bookmarks, in lower case.
pub fn names_in(document: &Document) -> FxHashSet<String> {
    let stories = document.parts().filter(|(_, role)| role.holds_markup()).map(|(part, _)| document.tree(part).root());
    stories
        .flat_map(|root| root.subtree())
        .filter(|e| e.is(w::bookmarkStart))
        .map(|start| start.string(w::name).to_lowercase())
        .collect()
}

pub struct Bookmarks {
    /// Those that the new document has.
    taken: FxHashSet<String>,
    /// Every word of the deleted field codes and links, any of which may name one.
    referred: FxHashSet<String>,
}

impl Bookmarks {
    pub fn new(old: &Document, taken: FxHashSet<String>, before: &Reading, script: &Script) -> Bookmarks {
        let pairs: FxHashMap<usize, &FlowPair> =
            script.flows.iter().filter_map(|pair| Some((pair.old?, pair))).collect();
        let mut words = String::new();
        for (id, flow) in before.flows.iter().enumerate() {
            for piece in flow
                .shown
                .pieces
                .iter()
                .filter(|piece| pairs.get(&id).is_none_or(|pair| pair.kept_at(piece.span.start).is_none()))
            {
                words.push_str(if piece.kind == Kind::Code { flow.shown.slice(piece.span.clone()) } else { " " });
                if piece.context != 0
                    && piece.kind == Kind::Text
                    && let Some(link) = old.get(flow.node(piece.node)).ancestor(w::hyperlink)
                {
                    words.extend([&*link.string(w::anchor), " "]);
                }
            }
        }
        Bookmarks {
            taken,
            referred: words.split([' ', '"']).filter(|word| !word.is_empty()).map(str::to_lowercase).collect(),
        }
    }

    /// The markers, in order, of the bookmarks that the new document lacks and that are in deleted content or that
    /// deleted content refers to.
    pub fn wanted_in(&self, old: &Document, pair: &FlowPair, flow: &Flow) -> Vec<Marker> {
        let (mut open, mut wanted): (FxHashMap<String, Marker>, Vec<Marker>) = Default::default();
        for &marker in &flow.shown.markers {
            let element = old.get(flow.node(marker.node));
            if element.is(w::bookmarkStart) && !self.taken.contains(&element.string(w::name).to_lowercase()) {
                open.insert(element.string(w::id).into_owned(), marker);
            } else if element.is(w::bookmarkEnd)
                && let Some(start) = open.remove(&*element.string(w::id))
            {
                let change = pair.changes.get(pair.changes.partition_point(|change| change.old.end < marker.offset));
                let is_deleted =
                    change.is_some_and(|change| change.old.start <= start.offset && start.offset < marker.offset);
                if is_deleted || self.referred.contains(&old.get(flow.node(start.node)).string(w::name).to_lowercase())
                {
                    wanted.extend([start, marker]);
                }
            }
        }
        wanted.sort_by_key(|marker| (marker.offset, marker.node));
        wanted
    }
}
