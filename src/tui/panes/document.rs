//! The Document pane: the gutter, the text, and the highlights over it.

use std::ops::Range;

use ratatui::Frame;
use ratatui::layout::Rect;
use ratatui::style::{Modifier, Style};
use ratatui::text::Line;

use crate::FieldStatus;
use crate::document::{Place, View};
use crate::layout::Glyph;
use crate::tui::app::App;
use crate::tui::overlays::Mode;
use crate::tui::state::Pane;
use crate::tui::styled::span;

/// The longest line of text.
const MEASURE: usize = 100;

/// The ranges on the screen that are painted over.
#[derive(Default)]
struct Highlights {
    change: Vec<Range<Place>>,
    selection: Vec<Range<Place>>,
    matches: Vec<Range<Place>>,
    /// Each with whether it is the thread under the cursor.
    anchors: Vec<(Range<Place>, bool)>,
    faults: Vec<(Range<Place>, FieldStatus)>,
}

impl Highlights {
    /// From a place up to where a highlight next starts or ends.
    fn alike(&self, place: Place) -> Range<Place> {
        let Highlights { change, selection, matches, anchors, faults } = self;
        let marked = anchors.iter().map(|(range, _)| range).chain(faults.iter().map(|(range, _)| range));
        let edges =
            change.iter().chain(selection).chain(matches).chain(marked).flat_map(|range| [range.start, range.end]);
        place..edges.filter(|&edge| edge > place).min().unwrap_or(Place::new(usize::MAX, 0))
    }
}

impl App {
    /// The paragraph number, and a sign with a space on each side.
    pub fn gutter_width(&self) -> usize {
        // The number of paragraphs is not known while the file is opening, and the text must not shift afterwards.
        self.review().index().numbered.max(if self.is_opening() { 1000 } else { 10 }).ilog10() as usize + 4
    }

    fn highlights(&self, visible: Range<Place>) -> Highlights {
        let (review, mut all) = (self.review(), Highlights::default());
        let (index, page, own) =
            (review.index(), review.page(), self.comment().map(|comment| review.threads().thread_at(comment)));
        let in_sight = |range: &Range<Place>| range.start <= visible.end && range.end >= visible.start;
        let mut threads: Vec<usize> = Vec::new();
        for n in (visible.start.paragraph..=visible.end.paragraph).take(2000) {
            all.matches
                .extend(self.search.matches(review, &page, self.presentation.view(), n).into_iter().filter(in_sight));
            threads.extend(review.threads().around(n));
            let wrong = review
                .typed_if_known()
                .into_iter()
                .flat_map(|all| all.in_paragraph(n))
                .filter(|typed| typed.status.is_wrong());
            all.faults.extend(wrong.map(|typed| {
                (typed.places(&page), if typed.mended.is_some() { FieldStatus::Stale } else { FieldStatus::Broken })
            }));
            for field in review.spans().in_paragraph(n) {
                let (span, status) = (&review.spans().spans[field], review.values().list[field].status);
                if status.is_wrong() && span.begin.paragraph == span.end.paragraph {
                    all.faults.extend(Some(span.extent(index)).filter(in_sight).map(|range| (range, status)));
                }
            }
        }
        threads.sort_unstable();
        threads.dedup();
        let shown = threads
            .into_iter()
            .map(|n| (&review.threads().thread(n)[0], Some(n) == own))
            .filter(|(comment, own)| *own || !comment.resolved);
        all.anchors = shown.filter_map(|(comment, own)| Some((comment.range(index).filter(in_sight)?, own))).collect();
        if let Some(current) = self.cursor.current() {
            let pieces = review.changes().list[current.change]
                .pieces
                .iter()
                .filter(|piece| current.half.is_none() || piece.half() == current.half);
            all.change = pieces.map(|piece| piece.start..piece.end).filter(in_sight).collect();
        }
        let picked = self.cursor.picked_in(Pane::Fields).map(|field| &review.spans().spans[field]);
        all.selection.extend(self.selection().or(picked.map(|span| span.extent(index))));
        all
    }

    fn style_of(&self, glyph: &Glyph, highlights: &Highlights) -> Style {
        let mut style = self.theme.style(&glyph.look);
        let Some(place) = glyph.place() else { return style };
        let within = |ranges: &[Range<Place>]| ranges.iter().any(|range| range.contains(&place));
        if let Some((_, status)) = highlights.faults.iter().find(|fault| fault.0.contains(&place)) {
            style = style
                .patch(if *status == FieldStatus::Broken { self.theme.danger() } else { self.theme.warning() })
                .bold();
        }
        if within(&highlights.selection)
            || within(&highlights.matches)
            || highlights.selection.is_empty() && within(&highlights.change)
        {
            // What goes and what comes must differ in a bar of colour too.
            return if glyph.look.presence.deleted { style.patch(self.theme.muted()).not_dim() } else { style }
                .add_modifier(Modifier::REVERSED);
        }
        let anchor = highlights.anchors.iter().filter(|anchor| anchor.0.contains(&place)).map(|anchor| anchor.1).max();
        anchor.map_or(style, |current| self.theme.anchored(style, current))
    }

    /// What the gutter says of a line: that it has a change, a stale or broken field, or a comment.
    fn sign_of(&self, glyphs: &[Glyph], extent: &Range<Place>, highlights: &Highlights) -> (&'static str, Style) {
        let places = || glyphs.iter().filter_map(Glyph::place);
        let is_here = |range: &Range<Place>| {
            range.start <= extent.end && range.end > extent.start && places().any(|place| range.contains(&place))
        };
        let fault = highlights.faults.iter().find(|fault| is_here(&fault.0));
        let reformatted = || {
            let entry = &self.review().index().entries[places().next()?.paragraph];
            let mark = entry
                .marks()
                .take_while(|mark| mark.start == 0)
                .find(|mark| mark.end == 0 || mark.end > entry.facts.len);
            mark.filter(|_| self.presentation.view() == View::Markup).map(|mark| self.author_style(&mark.author))
        };
        match (
            fault,
            glyphs
                .iter()
                .find_map(|glyph| glyph.look.author)
                .map(|author| self.theme.author(author as usize))
                .or_else(reformatted),
        ) {
            (Some((_, FieldStatus::Broken)), _) => ("!", self.theme.danger().bold()),
            (Some(_), _) => ("!", self.theme.warning().bold()),
            (_, Some(style)) => ("▌", style),
            _ if highlights.anchors.iter().any(|anchor| is_here(&anchor.0)) => ("◆", self.theme.warning()),
            _ => (" ", Style::new()),
        }
    }

    /// Returns the area that holds the gutter and the text.
    pub fn draw_document(&mut self, frame: &mut Frame<'_>, area: Rect) -> Rect {
        let mut block = self.frame_of(Pane::Document, "", area.width);
        if let Some(paragraph) = self.paragraph().filter(|_| !self.is_opening()) {
            let (clause, total) = (self.review().clause(paragraph), self.review().index().numbered);
            let place = format!(" {} · {}% ", crate::layout::fit(&clause, 24), paragraph * 100 / (total - 1).max(1));
            block =
                block.title_bottom(Line::from(span(&place, Style::reset().patch(self.theme.muted()))).right_aligned());
        }
        let mut inner = if area.height > 2 && area.width > 12 { block.inner(area) } else { area };
        if inner != area {
            frame.render_widget(block, area);
        }
        let gutter = if inner.width > 20 { self.gutter_width() } else { 0 };
        let spare = usize::from(inner.width).saturating_sub(gutter + MEASURE + 1) as u16;
        (inner.x, inner.width) = (inner.x + spare / 2, inner.width - spare);
        self.presentation.set_width(usize::from(inner.width).saturating_sub(gutter + 1));
        self.cursor.set_height(usize::from(inner.height));

        let (lines, (column, row)) = self.sheet().screen();
        let extents: Vec<Option<Range<Place>>> = lines.iter().map(|line| line.extent()).collect();
        let visible =
            extents.iter().flatten().cloned().reduce(|all, one| all.start.min(one.start)..all.end.max(one.end));
        let highlights =
            visible.filter(|_| !self.is_opening()).map(|visible| self.highlights(visible)).unwrap_or_default();
        if lines.is_empty() {
            frame.render_widget(Line::from(span(" There is no text in this view.", self.theme.muted())), inner);
        }
        let buffer = frame.buffer_mut();
        for ((y, line), extent) in (inner.y..).zip(&lines).zip(extents) {
            if gutter > 0 {
                let own = line.starts == Some(self.cursor.place().paragraph);
                let number =
                    format!("{:>1$}", line.starts.map(|n| (n + 1).to_string()).unwrap_or_default(), gutter - 3);
                let (sign, style) = self.sign_of(&line.glyphs, &extent.unwrap_or_default(), &highlights);
                buffer.set_string(inner.x, y, number, if own { self.theme.key() } else { self.theme.muted() });
                buffer.set_string(inner.x + gutter as u16 - 2, y, sign, style);
            }
            let room = usize::from(inner.width).saturating_sub(gutter);
            let mut glyphs = line.columns().take_while(|(x, glyph)| x + usize::from(glyph.width) <= room).peekable();
            while let Some(&(_, first)) = glyphs.peek() {
                let (style, reach) =
                    (self.style_of(first, &highlights), first.place().map(|place| highlights.alike(place)));
                let is_alike = |glyph: &Glyph| {
                    glyph.look == first.look
                        && reach
                            .as_ref()
                            .zip(glyph.place())
                            .map_or(glyph.place() == first.place(), |(reach, place)| reach.contains(&place))
                };
                while let Some((x, glyph)) = glyphs.next_if(|(_, glyph)| is_alike(glyph)) {
                    if let Some(cell) = buffer.cell_mut((inner.x + (gutter + x) as u16, y)) {
                        cell.set_symbol(&glyph.text).set_style(style);
                    }
                }
            }
        }
        if self.panes.focus() == Pane::Document && matches!(self.mode, Mode::Normal) && !inner.is_empty() {
            frame.set_cursor_position((
                inner.x + (gutter + column).min(usize::from(inner.width) - 1) as u16,
                inner.y + row as u16,
            ));
        }
        inner
    }
}
