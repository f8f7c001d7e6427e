//! A flow in the units that are kept or changed whole: words, signs, objects, the edges of fields, and marks.

use std::ops::Range;

use super::flow::{Kind, Piece, Strand};
use super::keys::{key, plain_code};
use super::reader::Lens;
use crate::drafting::difference::words;

/// The fields whose results Word rewrites by itself.
const PAGES: [&str; 3] = ["PAGE", "NUMPAGES", "SECTIONPAGES"];
const FLEETING: [&str; 13] = [
    "PAGEREF",
    "DATE",
    "TIME",
    "PRINTDATE",
    "SAVEDATE",
    "EDITTIME",
    "FILENAME",
    "FILESIZE",
    "NUMWORDS",
    "NUMCHARS",
    "REVNUM",
    "LASTSAVEDBY",
    "SECTION",
];
/// No such field has a longer result, so one that does was typed.
const FLEETING_BYTES: u32 = 160;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Class {
    Word,
    Space,
    Sign,
    Object,
    /// A field's beginning with its code, and its end.
    Open,
    Close,
    Mark,
    Table,
}

#[derive(Clone, Debug)]
pub struct Token {
    pub key: u64,
    pub span: Range<u32>,
    pub class: Class,
}

impl Token {
    pub fn ends_block(&self) -> bool {
        matches!(self.class, Class::Mark | Class::Table)
    }

    /// How much it counts for, in characters of text.
    pub fn weight(&self) -> u32 {
        match self.class {
            Class::Word | Class::Sign | Class::Space => (self.span.end - self.span.start).min(40),
            Class::Object => 6,
            _ => 0,
        }
    }
}

pub fn key_of(tokens: &[Token]) -> u64 {
    tokens
        .iter()
        .fold(tokens.len() as u64, |all, token| (all.rotate_left(23) ^ token.key).wrapping_mul(0x9E37_79B9_7F4A_7C15))
}

/// The tokens of each paragraph and table.
pub fn blocks(tokens: &[Token]) -> Vec<Range<usize>> {
    let lengths = tokens.split_inclusive(Token::ends_block).map(<[Token]>::len);
    lengths.scan(0, |from, length| Some(std::mem::replace(from, *from + length)..*from)).collect()
}

struct Cutter<'a> {
    strand: &'a Strand,
    lens: &'a Lens<'a>,
    in_margin: bool,
    tokens: Vec<Token>,
    /// The key of each field that is open, mixed with those of the fields around it, and whether it begins struck.
    fields: Vec<(u64, bool)>,
    /// The last field's end is struck but its beginning is not, so an inserted end is that field's too.
    awaits_end: bool,
}

/// `in_margin` says that the flow is in a header or a footer.
pub fn cut(strand: &Strand, lens: &Lens<'_>, in_margin: bool) -> Vec<Token> {
    let mut cutter = Cutter {
        strand,
        lens,
        in_margin,
        tokens: Vec::with_capacity(strand.text.len() / 3),
        fields: Vec::new(),
        awaits_end: false,
    };
    let mut rest = &strand.pieces[..];
    while !rest.is_empty() {
        rest = &rest[cutter.take(rest)..];
    }
    let mut tokens = cutter.tokens;
    // The last mark is always kept, even if it ends a section on one side only.
    if let Some(last) = tokens.last_mut().filter(|last| last.class == Class::Mark) {
        last.key = key(("mark", 0u64));
    }
    if lens.options.ignore_space {
        let is_edge = |n: Option<usize>| n.and_then(|n| tokens.get(n)).is_none_or(Token::ends_block);
        let counts: Vec<bool> = (0..tokens.len())
            .map(|n| tokens[n].class != Class::Space || !is_edge(n.checked_sub(1)) && !is_edge(Some(n + 1)))
            .collect();
        let mut counts = counts.into_iter();
        tokens.retain(|_| counts.next() == Some(true));
    }
    tokens
}

impl Cutter<'_> {
    fn push(&mut self, class: Class, own: u64, context: u64, span: Range<u32>) {
        let around = context ^ self.fields.last().map_or(0, |&(field, _)| field).rotate_left(1);
        self.tokens.push(Token { key: own ^ around, span, class });
    }

    /// Cuts some pieces off the front, and says how many.
    fn take(&mut self, pieces: &[Piece]) -> usize {
        let first = &pieces[0];
        match first.kind {
            Kind::Text => {
                let alike = |piece: &&Piece| {
                    let same_changes = piece.inserted_by.is_some() == first.inserted_by.is_some()
                        && piece.deleted_by.is_some() == first.deleted_by.is_some();
                    piece.kind == Kind::Text
                        && piece.context == first.context
                        && (same_changes || !self.lens.splits_at_changes)
                };
                let count = pieces.iter().take_while(alike).count();
                self.text(first.span.start..pieces[count - 1].span.end, first.context);
                return count;
            }
            Kind::FieldBegin => return self.field(pieces),
            // One that is apart from its code says nothing by itself.
            Kind::FieldSeparator => {}
            Kind::FieldEnd if std::mem::take(&mut self.awaits_end) && first.inserted_by.is_some() => {
                self.push(Class::Object, key("second end"), first.context, first.span.clone())
            }
            Kind::FieldEnd if let Some((field, is_struck)) = self.fields.pop() => {
                self.awaits_end = first.deleted_by.is_some() && !is_struck;
                self.push(Class::Close, key((field, "end")), 0, first.span.clone())
            }
            // A mark belongs to no field, so that the end of a table of contents can be kept.
            Kind::Mark => {
                self.tokens.push(Token { key: key(("mark", first.key)), span: first.span.clone(), class: Class::Mark })
            }
            Kind::Table(_) => self.tokens.push(Token { key: first.key, span: first.span.clone(), class: Class::Table }),
            _ => self.push(
                Class::Object,
                key((first.key, self.strand.slice(first.span.clone()))),
                first.context,
                first.span.clone(),
            ),
        }
        1
    }

    fn text(&mut self, span: Range<u32>, context: u64) {
        let options = self.lens.options;
        for (at, word) in words(self.strand.slice(span.clone())) {
            let start = span.start + at as u32;
            let whole = start..start + word.len() as u32;
            if !word.starts_with(char::is_whitespace) || !word.trim().is_empty() {
                let own = if options.ignore_case { key(word.to_lowercase()) } else { key(word) };
                self.push(
                    if word.contains(char::is_alphanumeric) { Class::Word } else { Class::Sign },
                    own,
                    context,
                    whole,
                );
            } else if !options.ignore_space {
                for (at, space) in word.char_indices() {
                    self.push(
                        Class::Space,
                        u64::from(space),
                        context,
                        start + at as u32..start + (at + space.len_utf8()) as u32,
                    );
                }
            } else if let Some(last) = self.tokens.last_mut().filter(|last| last.class == Class::Space) {
                last.span.end = whole.end;
            } else {
                self.push(Class::Space, 0, context, whole);
            }
        }
    }

    /// A field's beginning and all its code are one token, and so is the whole of one whose result does not count.
    fn field(&mut self, pieces: &[Piece]) -> usize {
        // For this field and each that is open inside its code: whether its own code is still being read.
        let (mut open, mut code, mut count) = (vec![true], String::new(), 1);
        for piece in pieces[1..].iter().take_while(|piece| !piece.ends_block()) {
            match (piece.kind, &mut open[..]) {
                (Kind::FieldEnd, [_]) => break,
                (Kind::FieldSeparator, [_]) => {
                    count += 1;
                    break;
                }
                (Kind::FieldBegin, _) => open.push(true),
                (Kind::FieldEnd, _) => _ = open.pop(),
                (Kind::FieldSeparator, [.., last]) => *last = false,
                (_, open) if open.contains(&false) => {}
                _ => code.push_str(self.strand.slice(piece.span.clone())),
            }
            count += 1;
        }
        let (code, first) = (plain_code(&code), &pieces[0]);
        let (own, is_struck) = (key((&code, first.key)), first.deleted_by.is_some());
        self.awaits_end = false;
        let result = pieces[count..].iter().take_while(|piece| piece.kind == Kind::Text).count();
        if let Some(end) = pieces.get(count + result).filter(|end| end.kind == Kind::FieldEnd) {
            let (keyword, shown) =
                (code.split(' ').next().unwrap_or_default().to_uppercase(), pieces[count].span.start..end.span.start);
            let is_page = PAGES.contains(&&*keyword);
            let is_fleeting = is_page || FLEETING.contains(&&*keyword) || self.in_margin && keyword == "STYLEREF";
            let in_figures = || self.strand.slice(shown.clone()).bytes().all(|byte| byte.is_ascii_digit());
            if self.lens.forgives_results && is_fleeting && shown.len() as u32 <= FLEETING_BYTES
                || self.in_margin && is_page && !shown.is_empty() && in_figures()
            {
                self.push(Class::Object, own, first.context, first.span.start..end.span.end);
                self.awaits_end = end.deleted_by.is_some() && !is_struck;
                return count + result + 1;
            }
        }
        self.push(Class::Open, own, first.context, first.span.start..pieces[count - 1].span.end);
        let around = self.fields.last().map_or(0, |&(field, _)| field);
        // A code may run on into the next paragraph with fields of its own still open.
        self.fields.extend(open.iter().map(|_| (key((own, around)), is_struck)));
        count
    }
}
