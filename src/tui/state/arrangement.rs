//! Which panes are on the screen, where, and which has the focus.

use ratatui::layout::{Constraint, Layout, Margin, Position, Rect};

use crate::Review;

/// Past this the document pane's lines would be too long to read.
const WIDEST_DOCUMENT: u16 = 112;

/// With its border and gutter, this leaves the text sixty columns and its labels a few.
const NARROWEST_DOCUMENT: u16 = 76;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Pane {
    Document,
    Revisions,
    Comments,
    Fields,
    Outline,
}

impl Pane {
    const ALL: [Pane; 5] = [Pane::Document, Pane::Revisions, Pane::Comments, Pane::Fields, Pane::Outline];

    pub fn name(self) -> &'static str {
        ["Document", "Revisions", "Comments", "Fields", "Outline"][self as usize]
    }

    pub fn neighbour(self, forwards: bool) -> Pane {
        Pane::ALL[(self as usize + if forwards { 1 } else { Pane::ALL.len() - 1 }) % Pane::ALL.len()]
    }
}

pub struct Arrangement {
    focus: Pane,
    /// The list panes, the most recently used first.
    recent: [Pane; 4],
    zoomed: bool,
    /// The inside of each pane, as it was last drawn.
    drawn: Vec<(Pane, Rect)>,
}

impl Arrangement {
    /// Lists with something in them come first. While a file is `opening`, that is not known.
    pub fn new(review: &Review, opening: bool) -> Arrangement {
        let mut recent = [Pane::Revisions, Pane::Comments, Pane::Outline, Pane::Fields];
        recent.sort_by_key(|pane| match pane {
            Pane::Revisions => review.changes().list.is_empty() && !opening,
            Pane::Comments => review.threads().comments.is_empty() && !opening,
            _ => *pane == Pane::Fields,
        });
        Arrangement { focus: Pane::Document, recent, zoomed: false, drawn: Vec::new() }
    }

    pub fn focus(&self) -> Pane {
        self.focus
    }

    pub fn set_focus(&mut self, pane: Pane) {
        self.focus = pane;
    }

    pub fn bring_forward(&mut self, pane: Pane) {
        if let Some(n) = self.recent.iter().position(|other| *other == pane) {
            self.recent[..=n].rotate_right(1);
        }
    }

    pub fn toggle_zoom(&mut self) {
        self.zoomed ^= true;
    }

    /// The panes that fit, and where. The body gets the room.
    pub fn divide(&self, area: Rect, tall: bool, mut is_empty: impl FnMut(Pane) -> bool) -> Vec<(Pane, Rect)> {
        // On a narrow screen a list shows only while it has the focus.
        if self.zoomed || area.width < 64 || area.width < NARROWEST_DOCUMENT + 24 && self.focus == Pane::Document {
            return vec![(self.focus, area)];
        }
        let outline = if area.width >= 180 { (area.width - 146).min(44) } else { 0 };
        let side = ((area.width - outline) * 9 / 25).max((area.width - outline).saturating_sub(WIDEST_DOCUMENT));
        let side = if self.focus == Pane::Document {
            side.min((area.width - outline - NARROWEST_DOCUMENT).saturating_sub(4).max(24))
        } else {
            side
        };
        let [left, middle, right] =
            Layout::horizontal([Constraint::Length(outline), Constraint::Fill(1), Constraint::Length(side)])
                .areas(area);
        let mut lists: Vec<Pane> =
            self.recent.into_iter().filter(|pane| outline == 0 || *pane != Pane::Outline).collect();
        lists.truncate(if tall { 2 } else { 1 });
        lists.sort_by_key(|pane| *pane as usize);
        // An empty list needs only the room to say so.
        let empty: Vec<bool> = lists.iter().map(|&pane| is_empty(pane)).collect();
        let share =
            |&own: &bool| if own && empty.contains(&false) { Constraint::Length(4) } else { Constraint::Fill(1) };
        let rows = Layout::vertical(empty.iter().map(share)).split(right);
        let others = lists.into_iter().zip(rows.iter().copied()).chain((outline > 0).then_some((Pane::Outline, left)));
        [(Pane::Document, middle)].into_iter().chain(others).collect()
    }

    pub fn note_drawn(&mut self, insides: Vec<(Pane, Rect)>) {
        self.drawn = insides;
    }

    /// The pane that has a cell, in its inside or its border, and that inside.
    pub fn pane_at(&self, cell: Position) -> Option<(Pane, Rect)> {
        self.drawn.iter().copied().find(|(_, inside)| inside.outer(Margin::new(1, 1)).contains(cell))
    }
}
