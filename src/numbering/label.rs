//! Counters into words: a paragraph's label, and the forms that cross-references give it.

use super::definitions::Level;
use super::{Definitions, NumberFormat, Numbered};
use crate::document::{Document, Entry, View};
use crate::words::capitalised;
use crate::xml::w;

#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Label {
    pub text: String,
    /// It spells a number in English, where Word would use the paragraph's language.
    pub approximate: bool,
}

/// How much of a level's own wording is kept.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Wording {
    Whole,
    /// `\t`: only the punctuation.
    Delimiters,
    /// `\s`: from the first counter to the last.
    Counters,
}

/// Words the numbers of one paragraph.
pub struct Numerals<'a> {
    pub document: &'a Document,
    pub definitions: &'a Definitions,
    pub entry: &'a Entry,
}

enum Token {
    Counter(usize),
    Literal(char),
}

fn tokens(text: &str) -> impl Iterator<Item = Token> {
    let mut chars = text.chars().peekable();
    std::iter::from_fn(move || {
        let c = chars.next()?;
        let digit = chars.next_if(|digit| c == '%' && ('1'..='9').contains(digit));
        Some(digit.map_or(Token::Literal(c), |digit| Token::Counter(digit as usize - '1' as usize)))
    })
}

impl Numerals<'_> {
    /// The label as it stands before the paragraph.
    pub fn label(&self, number: &Numbered) -> Label {
        let level = usize::from(number.level);
        let hidden = self.definitions.level(number.list as usize, level).is_some_and(|level| level.run.hidden);
        if hidden || number.silent { Label::default() } else { self.piece(number, level, Wording::Whole) }
    }

    fn piece(&self, number: &Numbered, depth: usize, wording: Wording) -> Label {
        let mut label = Label::default();
        let Some(level) = self.definitions.level(number.list as usize, depth) else { return label };
        let mut counters: Option<(usize, usize)> = None;
        for token in tokens(&level.text) {
            match token {
                Token::Literal(c) if wording == Wording::Delimiters && !".,:;-/\\|()[]{}".contains(c) => {}
                Token::Literal(c) => label.text.push(c),
                // §17.9.11: a level below this one is ignored.
                Token::Counter(n) if n > depth => {}
                Token::Counter(n) => {
                    let start = counters.map_or(label.text.len(), |span| span.0);
                    self.counter(number, n, level, &mut label);
                    counters = Some((start, label.text.len()));
                }
            }
        }
        if let Some((start, end)) = counters.filter(|_| wording == Wording::Counters) {
            label.text = label.text[start..end].to_owned();
        }
        if let Some((cut, _)) = label.text.char_indices().nth(crate::limits::LABEL_CHARS) {
            label.text.truncate(cut);
        }
        label
    }

    fn counter(&self, number: &Numbered, n: usize, within: &Level, label: &mut Label) {
        let Some(level) = self.definitions.level(number.list as usize, n) else { return };
        let kept = !within.legal || matches!(level.format.name, "decimalZero" | "none" | "bullet");
        let (format, value) = (if kept { level.format } else { NumberFormat::DECIMAL }, number.value(n).into());
        if format.is_spelled() {
            let mark = self.document.get(self.entry.at).child(w::pPr).and_then(|p| p.child(w::rPr));
            let language = within.language.clone().unwrap_or_else(|| {
                self.document.language(mark, self.entry.facts.listing[View::Final.side()].style, false)
            });
            let (format, approximate) = format.in_language(&language);
            label.text.push_str(&capitalised(&format.write(value)));
            label.approximate |= approximate;
        } else {
            label.text.push_str(&format.write(value));
        }
    }

    /// The number as REF gives it: the label, led by those of the levels above it down from `outermost`.
    pub fn reference(&self, number: &Numbered, outermost: usize, wording: Wording, separator: &str) -> Label {
        let mut depth = usize::from(number.level);
        let mut label = self.piece(number, depth, wording);
        loop {
            let used =
                self.definitions.level(number.list as usize, depth).filter(|_| number.skipped & (1 << depth) == 0);
            let text = used.map_or("", |level| &level.text);
            let mentioned = tokens(text).filter_map(|token| if let Token::Counter(n) = token { Some(n) } else { None });
            let Some(above) = mentioned.fold(depth, usize::min).checked_sub(1).filter(|above| *above >= outermost)
            else {
                break;
            };
            depth = above;
            if number.skipped & (1 << depth) == 0 {
                let piece = self.piece(number, depth, wording);
                let head = piece.text.trim_end();
                let head = head.strip_suffix('.').filter(|_| label.text.starts_with('(')).unwrap_or(head);
                label = Label {
                    text: format!("{head}{separator}{}", label.text),
                    approximate: label.approximate || piece.approximate,
                };
            }
        }
        let text = label.text.trim();
        Label { text: text.strip_suffix('.').unwrap_or(text).to_owned(), ..label }
    }
}
