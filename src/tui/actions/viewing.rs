//! Showing the picture, chart or diagram under the cursor.

use ratatui_image::picker::Picker;
use ratatui_image::picker::cap_parser::QueryStdioOptions;

use crate::document::inline::{self, Atom, Inline, Object};
use crate::document::{Graphic, NodeRef};
use crate::tui::app::App;
use crate::tui::overlays::{Mode, Viewer};

impl App {
    /// The graphic under the cursor with a title, or the old and the new if one replaces the other.
    pub fn graphics(&self) -> Vec<(String, NodeRef)> {
        let (review, is_graphic) =
            (self.review(), |inline: &Inline<'_>| matches!(inline.atom, Atom::Object(Object::Graphic)));
        let (Some(n), Some(own)) = (self.paragraph(), self.inline().filter(is_graphic)) else { return Vec::new() };
        let inlines = review.page().inlines(n);
        let is_partner = |other: &&Inline<'_>| {
            let (one, next) = (own.context.presence, other.context.presence);
            is_graphic(other)
                && other.offset.abs_diff(own.offset) == 1
                && one.is_tracked()
                && next.is_tracked()
                && one.deleted != next.deleted
        };
        let mut both: Vec<&Inline<'_>> = [&own].into_iter().chain(inlines.iter().find(is_partner)).collect();
        both.sort_by_key(|inline| !inline.context.presence.deleted);
        let titled = |inline: &&Inline<'_>| {
            let state = if inline.context.presence.deleted {
                "Deleted "
            } else if inline.context.presence.inserted {
                "Inserted "
            } else {
                ""
            };
            let title = format!("{state}{}", inline::describe_graphic(inline.element).trim_matches(['[', ']']));
            (crate::words::capitalised(&title), review.index().entries[n].node(inline.element.id))
        };
        both.iter().map(titled).collect()
    }

    /// Returns whether there was anything to show.
    pub fn view_graphics(&mut self) -> bool {
        let graphics: Vec<(String, Graphic)> = self
            .graphics()
            .into_iter()
            .filter_map(|(title, at)| Some((title, self.review().document.graphic(at)?)))
            .collect();
        let is_any = !graphics.is_empty();
        if is_any {
            // Long enough for an answer over SSH. A multiplexer may never give one.
            let options = QueryStdioOptions { timeout_ms: 600, ..QueryStdioOptions::default() };
            let asked = || {
                crate::tui::terminal::is_taken()
                    .then(|| Picker::from_query_stdio_with_options(options).ok())
                    .flatten()
                    .unwrap_or_else(Picker::halfblocks)
            };
            self.mode = Mode::Viewer(Box::new(Viewer::new(graphics, || self.picker.get_or_insert_with(asked).clone())));
        }
        is_any
    }
}
