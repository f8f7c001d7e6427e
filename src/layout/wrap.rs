//! Breaking glyphs into lines, by Unicode's line-breaking rules (UAX #14) and the width of each grapheme.

use super::content::Breakable;
use super::line::{graphemes, width_of};
use super::{Glyph, Line, Look, Role};
use crate::document::Alignment;

/// Columns between default tab stops.
const TAB: usize = 4;

#[derive(Default)]
pub struct Measure {
    pub width: usize,
    /// Where lines after the first start.
    pub indent: usize,
    pub alignment: Alignment,
    /// Each a column, its alignment and its leader.
    pub tabs: Vec<(usize, Alignment, char)>,
}

impl Measure {
    /// The glyphs that a tab at a column stands for, given the text up to the next tab.
    fn tab(&self, tab: &Glyph, column: usize, following: &[Breakable]) -> Vec<Glyph> {
        let text = following
            .iter()
            .take(self.width)
            .map(|next| &next.0)
            .take_while(|next| !matches!(&*next.text, "\t" | "\n"));
        let text: usize = text.map(|next| usize::from(next.width)).sum();
        let reach = |&(stop, alignment, leader): &(usize, Alignment, char)| match alignment {
            Alignment::Left => (stop, leader),
            Alignment::Centre => (stop.saturating_sub(text / 2), leader),
            Alignment::Right => (stop.saturating_sub(text), leader),
        };
        // A short lead, such as a number, takes the next default stop even where that is before the first set one.
        let usual = ((column / TAB + 1) * TAB, ' ');
        let lead = |stop: &&(usize, Alignment, char)| {
            stop.1 == Alignment::Right && following.iter().take(4 * self.width).any(|next| next.0.text == "\t")
        };
        let (target, leader) =
            self.tabs.iter().find(|stop| stop.0 > column).filter(|stop| !lead(stop)).map_or(usual, reach);
        let fill = Glyph { text: leader.to_string().into(), ..tab.clone() };
        let fill = if leader == ' ' || fill.look.author.is_some() {
            fill
        } else {
            Glyph { look: Look::of(Role::Frame), ..fill }
        };
        vec![fill; target.min(self.width).saturating_sub(column).max(1)]
    }

    /// `line` holds the first line's indent and label.
    pub fn wrap(&self, mut line: Line, glyphs: &[Breakable]) -> Vec<Line> {
        let (mut lines, mut column) = (Vec::new(), line.width());
        line.glyphs.reserve(glyphs.len().min(self.width));
        // Where the line's own text starts, and the last point in it where it may be broken.
        let (mut first, mut opportunity) = (line.glyphs.len(), None);
        // Each line is copied out of the one being filled, so that it has no spare room.
        let mut break_at = |line: &mut Line, at: usize| {
            let indent = std::iter::repeat_n(Glyph::new(" ", Look::default()), self.indent);
            lines.push(Line { glyphs: line.glyphs.splice(..at, indent).collect(), starts: line.starts.take() });
            (line.width(), self.indent, None)
        };
        for (n, (glyph, may_break)) in glyphs.iter().enumerate() {
            if *may_break && line.glyphs.len() > first {
                opportunity = Some(line.glyphs.len());
            }
            let blank = matches!(&*glyph.text, " " | "\t" | "\n");
            while !blank
                && column + usize::from(glyph.width) > self.width
                && (line.glyphs.len() > first || first > self.indent)
            {
                let at = opportunity.unwrap_or(line.glyphs.len());
                (column, first, opportunity) = break_at(&mut line, at);
            }
            match &*glyph.text {
                "\n" => {
                    line.glyphs.push(Glyph {
                        text: if glyph.look.presence.is_tracked() { "↵" } else { " " }.into(),
                        ..glyph.clone()
                    });
                    let end = line.glyphs.len();
                    (column, first, opportunity) = break_at(&mut line, end);
                }
                // White space at the end of a line hangs in the margin.
                _ if blank && column > self.width => {}
                "\t" => {
                    let fill = self.tab(glyph, column, &glyphs[n + 1..]);
                    column += fill.len();
                    line.glyphs.extend(fill);
                }
                _ => {
                    column += usize::from(glyph.width);
                    line.glyphs.push(glyph.clone());
                }
            }
        }
        lines.push(Line { glyphs: line.glyphs.to_vec(), starts: line.starts });
        lines.iter_mut().for_each(|line| self.align(line));
        lines
    }

    fn align(&self, line: &mut Line) {
        let text = line.glyphs.iter().rposition(|glyph| glyph.text != " ").map_or(0, |last| last + 1);
        let spare = self.width.saturating_sub(width_of(&line.glyphs[..text]));
        let shift = match self.alignment {
            _ if text == 0 => return,
            Alignment::Left => return,
            Alignment::Centre => spare / 2,
            Alignment::Right => spare,
        };
        line.glyphs.splice(0..0, vec![Glyph::new(" ", Look::default()); shift]);
    }
}

/// Plain, harmless text in lines of at most `width` columns.
pub fn wrap_plain(text: &str, width: usize) -> Vec<String> {
    let text = crate::words::harmless(text);
    let mut breaks = unicode_linebreak::linebreaks(&text).map(|found| found.0).peekable();
    let glyph = |(at, grapheme): (usize, &str)| {
        (Glyph::new(grapheme, Look::default()), std::iter::from_fn(|| breaks.next_if(|&next| next <= at)).count() > 0)
    };
    let glyphs: Vec<Breakable> = graphemes(&text).map(glyph).collect();
    let lines = Measure { width: width.max(1), ..Measure::default() }.wrap(Line::default(), &glyphs);
    lines
        .iter()
        .map(|line| line.glyphs.iter().map(|glyph| glyph.text.as_str()).collect::<String>().trim_end().to_owned())
        .collect()
}
