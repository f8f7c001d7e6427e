//! A paragraph's indents, label and alignment, scaled to a terminal.

use super::content::Content;
use super::wrap::Measure;
use super::{Layout, Line, Look, Role};
use crate::document::{Alignment, ParagraphFormat, Place, properties_in};
use crate::numbering::Suffix;
use crate::words::one_line;
use crate::xml::w;

/// The width of the text on a usual page, in twentieths of a point.
const PAGE: i32 = 9000;

/// The columns that text keeps at any depth, if the pane has them.
const LEAST_MEASURE: usize = 60;

impl Layout<'_> {
    pub(super) fn format(&self, n: usize) -> ParagraphFormat {
        let view = self.options.view;
        let mut format =
            self.review.document.styles(view).get(self.entry(n).facts.listing[view.side()].style).paragraph.clone();
        format.apply(properties_in(self.element(n), w::pPr, view));
        format
    }

    /// The lines of paragraphs that the view makes one. The last gives it its properties.
    pub(super) fn paragraph(&self, joined: &[usize], width: usize, bold: bool) -> Vec<Line> {
        let Some(&last) = joined.last() else { return Vec::new() };
        let (view, review, entry) = (self.options.view, self.review, self.entry(last));
        let (styles, listing, format) =
            (review.document.styles(view), &entry.facts.listing[view.side()], self.format(last));
        let level = review.labels(view).number(last).and_then(|number| review.definitions().level_of(number));
        // Contracts give whole clauses an outline level. Those are long or have nothing under them, unlike headings.
        let next = review.index().entries.get(last + 1);
        let next = next.and_then(|next| next.facts.listing[view.side()].outline_level(styles));
        let heads = |own: u8| level.is_none() || own == 0 || next.is_none_or(|next| next > own);
        let is_title = listing.outline_level(styles).is_some_and(heads) && entry.facts.len < 100
            || styles.get(listing.style).name.eq_ignore_ascii_case("title");
        let mut base = Look {
            format: styles.get(listing.style).run,
            ..Look::of(if is_title { Role::Heading } else { Role::Text })
        };
        base.format.bold |= bold;

        let mut content = Content::default();
        joined.iter().for_each(|&n| self.add_content(&mut content, n, base, n == last));
        let first = joined
            .iter()
            .copied()
            .find(|&n| self.entry(n).facts.content[view.side()] != crate::document::Content::Nothing)
            .unwrap_or(last);

        // Indents shrink more than the page does, so that deep clauses keep room for their words.
        let spare = width.checked_sub(LEAST_MEASURE).unwrap_or(width / 2);
        let deepest =
            if width < LEAST_MEASURE { width / 3 } else { spare.saturating_sub(8).max(spare.min(3)).min(width / 3) };
        let indent = |twips: i32| ((twips.max(0) as usize * width.max(64) + 7000) / 14_000).min(deepest);
        let left = format.left.or(level.and_then(|level| level.paragraph.left)).unwrap_or(0);
        let first_line = format.first_line.or(level.and_then(|level| level.paragraph.first_line)).unwrap_or(0);
        // In a right-to-left paragraph, "left" is the side on which lines start.
        let alignment = match (format.alignment, format.right_to_left) {
            (Alignment::Left, true) => Alignment::Right,
            (Alignment::Right, true) => Alignment::Left,
            (alignment, _) => alignment,
        };
        let centred = alignment != Alignment::Left;
        let tab =
            |twips: i32| if twips > PAGE * 9 / 10 { width } else { twips.max(0) as usize * width / PAGE as usize };
        let mut measure = Measure {
            width: width
                - if centred || (LEAST_MEASURE..90).contains(&width) {
                    0
                } else {
                    (indent(format.right) / 2).min(spare / 4)
                },
            indent: if centred { 0 } else { indent(left) },
            alignment,
            tabs: format.tabs.iter().map(|stop| (tab(stop.position), stop.alignment, stop.leader)).collect(),
        };
        let mut line = Line { starts: Some(first), ..Line::default() };
        line.pad_to(if centred { 0 } else { indent(left + first_line) });

        let label = review.label(last, view);
        let mut text = one_line(label.text.trim_end()) + if label.approximate { "~" } else { "" };
        if !text.trim().is_empty() {
            if level.is_some_and(|level| level.run.caps) {
                text = text.to_uppercase();
            }
            let mut look = Look { role: Role::Label, ..self.mark_look(last) };
            look.format.bold = level.is_some_and(|level| level.run.bold) || base.format.bold || is_title;
            let (start, mut shown) = (line.width(), Line::default());
            shown.push(&super::fit(&text, measure.width.saturating_sub(start)), look);
            for glyph in shown.glyphs.iter_mut().filter(|_| look.author.is_some()) {
                glyph.set_place(Place::new(last, entry.facts.len), false);
            }
            let slot = match level.map_or(Suffix::Space, |level| level.suffix) {
                Suffix::Nothing if !label.text.ends_with(' ') => 0,
                Suffix::Tab if !centred && width > 30 && level.is_some_and(|level| level.format.name != "bullet") => {
                    (shown.width() + 1).max(5)
                }
                _ => shown.width() + 1,
            };
            if level.is_some_and(|level| level.alignment == Alignment::Right) {
                line.pad_to(start + slot.saturating_sub(shown.width() + 1));
            }
            line.glyphs.extend(shown.glyphs);
            line.pad_to((start + slot).min(measure.width));
            if !centred && slot > 0 && line.width() <= (start + 11).min(spare - (width - measure.width).min(spare)) {
                measure.indent = line.width();
            }
        }
        let mut lines = measure.wrap(line, &content.glyphs());
        if entry.facts.ends_section {
            lines.push(Line::rule("section break", width));
        }
        lines
    }
}
