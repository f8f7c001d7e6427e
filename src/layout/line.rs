//! What layout makes: lines of glyphs, each with its look and its place in the document.

use std::ops::Range;

use compact_str::CompactString;
use unicode_segmentation::UnicodeSegmentation;
use unicode_width::UnicodeWidthStr;

use crate::document::{Place, Presence, RunFormat};
use crate::words::is_printable_ascii;

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Role {
    #[default]
    Text,
    Heading,
    Label,
    Link,
    /// A picture, a note's number, an equation.
    Object,
    /// Borders, rules, leaders and the brackets of ranges.
    Frame,
    CommentMark,
    Misspelt,
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Look {
    pub role: Role,
    pub format: RunFormat,
    pub presence: Presence,
    /// Who inserted, deleted or reformatted it.
    pub author: Option<u32>,
}

impl Look {
    pub fn of(role: Role) -> Look {
        Look { role, ..Look::default() }
    }
}

/// One grapheme.
#[derive(Clone, Debug)]
pub struct Glyph {
    pub text: CompactString,
    pub width: u8,
    pub look: Look,
    /// A paragraph and an offset. A screen has thousands of glyphs, so this is half the size of a [`Place`].
    pub(super) place: Option<(u32, u32)>,
    /// Whether the cursor can stand on it.
    pub is_stop: bool,
}

impl Glyph {
    pub fn new(text: &str, look: Look) -> Glyph {
        let width = if text.len() == 1 { 1 } else { text.width().min(2) as u8 };
        Glyph { text: text.into(), width, look, place: None, is_stop: false }
    }

    /// Nothing for what the layout adds. The glyphs of a label or a bracket have the place of the text beside them.
    pub fn place(&self) -> Option<Place> {
        self.place.map(|(paragraph, offset)| Place::new(paragraph as usize, offset))
    }

    pub fn set_place(&mut self, place: Place, is_stop: bool) {
        (self.place, self.is_stop) = (Some((place.paragraph as u32, place.offset)), is_stop);
    }
}

#[derive(Clone, Debug, Default)]
pub struct Line {
    pub glyphs: Vec<Glyph>,
    /// The paragraph that starts on it. In a table, the leftmost that does.
    pub starts: Option<usize>,
}

impl Line {
    pub fn width(&self) -> usize {
        width_of(&self.glyphs)
    }

    pub fn push(&mut self, text: &str, look: Look) {
        self.glyphs
            .extend(text.graphemes(true).map(|grapheme| Glyph::new(grapheme, look)).filter(|glyph| glyph.width > 0));
    }

    pub fn repeat(&mut self, text: &str, look: Look, count: usize) {
        self.glyphs.extend(std::iter::repeat_n(Glyph::new(text, look), count));
    }

    pub fn pad_to(&mut self, width: usize) {
        self.repeat(" ", Look::default(), width.saturating_sub(self.width()));
    }

    /// A line across the page with a few words in it.
    pub fn rule(title: &str, width: usize) -> Line {
        let (mut line, look) = (Line::default(), Look::of(Role::Frame));
        line.push(&fit(&format!("── {title} "), width), look);
        line.repeat("─", look, width.saturating_sub(line.width()));
        line
    }

    /// Each glyph with its column.
    pub fn columns(&self) -> impl Iterator<Item = (usize, &Glyph)> {
        self.glyphs
            .iter()
            .scan(0, |column, glyph| Some((std::mem::replace(column, *column + usize::from(glyph.width)), glyph)))
    }

    /// The least and the greatest of its places.
    pub fn extent(&self) -> Option<Range<Place>> {
        let places = self.glyphs.iter().filter_map(Glyph::place);
        places.map(|place| place..place).reduce(|all, one| all.start.min(one.start)..all.end.max(one.end))
    }

    /// The places where the cursor can stand, each with its column.
    pub fn stops(&self) -> impl Iterator<Item = (usize, Place)> {
        self.columns().filter_map(|(column, glyph)| Some((column, glyph.place().filter(|_| glyph.is_stop)?)))
    }
}

/// Each with its first byte. Between two ASCII characters there is no need to look at the tables.
pub fn graphemes(text: &str) -> impl Iterator<Item = (usize, &str)> {
    let mut at = 0;
    std::iter::from_fn(move || {
        let grapheme = match text.as_bytes()[at..] {
            [b' '..=b'~', ..=0x7F, ..] => &text[at..=at],
            _ => text[at..].graphemes(true).next()?,
        };
        at += grapheme.len();
        Some((at - grapheme.len(), grapheme))
    })
}

pub fn width_of(glyphs: &[Glyph]) -> usize {
    glyphs.iter().map(|glyph| usize::from(glyph.width)).sum()
}

/// The text, cut with an ellipsis if it is wider than `width`.
pub fn fit(text: &str, width: usize) -> String {
    if text.len() <= width && is_printable_ascii(text) || text.width() <= width {
        return text.to_owned();
    }
    let mut used = 0;
    let fits = |grapheme: &&str| {
        used += grapheme.width();
        used < width
    };
    graphemes(text).map(|(_, grapheme)| grapheme).take_while(fits).chain((width > 0).then_some("…")).collect()
}
