//! The styles that imported content needs.

use rustc_hash::FxHashMap;

use crate::document::{Document, Style, View};

/// What a style is known by in any file. Its id may be in the language of whoever saved it.
pub fn identity(style: &Style) -> String {
    if style.name.is_empty() { &style.id } else { &style.name }.split(',').next().unwrap_or_default().to_lowercase()
}

/// The id that each style of one document has in another, or will have once it is imported.
pub struct StyleMap {
    ids: FxHashMap<String, String>,
    by_identity: FxHashMap<String, String>,
    taken: Vec<String>,
    /// The ids, in the source, of the styles that have been asked for and must be imported.
    pub pending: Vec<String>,
}

impl StyleMap {
    pub fn new(target: &Document) -> StyleMap {
        let styles = target.styles(View::Markup).all();
        StyleMap {
            ids: FxHashMap::default(),
            by_identity: styles.iter().map(|style| (identity(style), style.id.clone())).collect(),
            taken: styles.iter().map(|style| style.id.clone()).collect(),
            pending: Vec::new(),
        }
    }

    /// Nothing for an id that names no style.
    pub fn id_for(&mut self, source: &Document, id: &str) -> Option<String> {
        let styles = source.styles(View::Markup);
        let style = styles.get(Some(styles.find(id)?));
        if let Some(known) = self.ids.get(id).or_else(|| self.by_identity.get(&identity(style))) {
            return Some(known.clone());
        }
        let free = [id.to_owned()]
            .into_iter()
            .chain((1..).map(|n: u32| format!("{id}{n}")))
            .find(|id| !self.taken.contains(id))?;
        self.taken.push(free.clone());
        self.pending.push(id.to_owned());
        self.ids.insert(id.to_owned(), free.clone());
        Some(free)
    }
}
