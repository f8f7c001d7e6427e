//! What one paragraph says, read once and kept with its facts.

use std::borrow::Cow;
use std::ops::Range;
use std::sync::Arc;

use compact_str::CompactString;

use super::definitions::{self, Definition};
use super::keywords::{self, Unit, word_at};
use super::mentions::{self, Mention};
use super::numbers::{head_at, item_at, readings};
use crate::document::inline::Atom;
use crate::document::{Document, Entry, Page, Place, View, key_of};
use crate::xml::{Element, NodeId, w};

const OPENING_BYTES: usize = 200;
/// How a contract's last clause is seen to have ended.
const CLOSINGS: [&str; 6] = ["in witness", "executed ", "[signature", "signed for", "signed by", "as witness"];

/// A label as it is written.
#[derive(Clone, Debug, PartialEq)]
pub struct Label {
    pub unit: Option<Unit>,
    pub keyword: CompactString,
    pub number: CompactString,
    /// It is in brackets, as an item is.
    pub is_item: bool,
    pub len: usize,
}

impl Label {
    /// One that is all name, as a definition's is.
    pub fn bare(name: &str) -> Label {
        Label { unit: None, keyword: "".into(), number: name.into(), is_item: false, len: 0 }
    }
    /// The label that a text starts with, whatever follows.
    pub fn at(text: &str) -> Option<Label> {
        let start = text.len() - text.trim_start_matches(|c: char| c.is_whitespace() || c == '[').len();
        let keyword = keywords::keyword_at(&text[start..]).filter(|keyword| !keyword.is_plural);
        let word = &text[start..start + keyword.as_ref().map_or(0, |keyword| keyword.len)];
        let rest = text[start + word.len()..].trim_start();
        let lettered = Some(word_at(rest)).filter(|word| {
            word.len() < 6 && rest[word.len()..].starts_with(['.', ')']) && readings(word).next().is_some()
        });
        let (number, written) = match item_at(rest) {
            Some(item) => (item, item.len() + 2),
            None => Some(&rest[..head_at(rest, true)])
                .filter(|head| !head.is_empty())
                .or(lettered)
                .map(|head| (head, head.len()))?,
        };
        let closer = rest[written..].chars().next().filter(|c| matches!(c, '.' | ')' | ':'));
        let (is_item, len) = (
            written > number.len() || closer == Some(')'),
            text.len() - rest.len() + written + usize::from(closer.is_some()),
        );
        Some(Label {
            unit: keyword.map(|keyword| keyword.unit),
            keyword: word.into(),
            number: number.into(),
            is_item,
            len,
        })
    }

    /// The label that was typed at the start of a paragraph, if its first words look like one.
    fn typed(text: &str) -> Option<Label> {
        let label = Label::at(text)?;
        let (after, is_closed) = (&text[label.len..], text[..label.len].ends_with(['.', ')', ':']));
        let words = after.trim_start_matches(|c: char| c.is_whitespace() || matches!(c, '-' | '–' | '—' | ':' | ']'));
        let is_title = words.starts_with(|c: char| c.is_uppercase() || matches!(c, '“' | '"' | '['));
        let is_label = match label.unit {
            Some(_) if words.is_empty() => true,
            Some(Unit::Attachment(_) | Unit::Part) => {
                text.len() < OPENING_BYTES
                    && (is_title || words.starts_with('(') || is_closed)
                    && !text.trim_end().ends_with('.')
            }
            Some(_) => is_title,
            None if label.is_item => !words.is_empty() && !keywords::among(keywords::HERE, word_at(words)),
            None => {
                !words.is_empty()
                    && (after.starts_with('\t')
                        || is_title && (is_closed || label.number.contains('.')) && after.len() > words.len())
            }
        };
        is_label.then_some(label)
    }
}

/// How a paragraph starts in one view.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Opening {
    pub label: Option<Arc<Label>>,
    /// The term that it defines, if that is the first thing in it.
    pub term: Option<Arc<Label>>,
    /// It looks like a title.
    pub is_short: bool,
    pub closes: bool,
    /// Equal for a moved paragraph's two places.
    pub key: u64,
}

fn leading_text(holder: Element<'_>, view: View, text: &mut String) {
    for child in holder.children() {
        match child.name() {
            _ if text.len() >= OPENING_BYTES => return,
            w::t | w::delText => {
                let own = child.text();
                text.push_str(&own[..own.ceil_char_boundary(OPENING_BYTES - text.len())]);
            }
            w::tab | w::br => text.push('\t'),
            w::del | w::moveFrom if view == View::Final => {}
            w::ins | w::moveTo if view == View::Original => {}
            w::pPr | w::rPr | w::drawing | w::pict | w::object | w::sdtPr => {}
            _ => leading_text(child, view, text),
        }
    }
}

impl Opening {
    fn read(document: &Document, entry: &Entry, view: View) -> Opening {
        let mut text = String::new();
        leading_text(document.get(entry.at), view, &mut text);
        let (label, start) = (Label::typed(&text), text.trim_start());
        let is_quoted = start.trim_start_matches('[').starts_with(['“', '"', '„', '«']) || text.contains(" means ");
        let term = is_quoted
            .then(|| definitions::find(&text, 0, false).into_iter().find(|definition| definition.opens))
            .flatten();
        Opening {
            label: label.map(Arc::new),
            term: term.map(|definition| Arc::new(Label::bare(&definition.term))),
            is_short: text.len() < 100
                && !text.trim_end().ends_with([',', ';', ':'])
                && !start.starts_with(char::is_lowercase),
            closes: CLOSINGS
                .iter()
                .any(|words| start.get(..words.len()).is_some_and(|own| own.eq_ignore_ascii_case(words))),
            key: key_of(start),
        }
    }

    /// Whether the two have the same say in an outline.
    pub fn reads_as(&self, other: &Opening) -> bool {
        *self == Opening { key: self.key, ..other.clone() }
    }

    /// A paragraph with no marks starts alike in both views.
    fn side(entry: &Entry, view: View) -> usize {
        if entry.facts.marks.is_empty() { View::Final.side() } else { view.side() }
    }

    /// That of a paragraph which may have changed since, if it was read.
    pub fn kept_with(entry: &Entry, view: View) -> Option<&Opening> {
        entry.facts.recall(Opening::side(entry, view))
    }

    pub fn of<'a>(document: &Document, entry: &'a Entry, view: View) -> &'a Opening {
        let side = Opening::side(entry, view);
        entry.facts.memo(side, || Opening::read(document, entry, View::SIDES[side]))
    }
}

/// A stretch of text from one element.
#[derive(Clone, Debug)]
struct Stretch {
    byte: u32,
    offset: u32,
    leaf: NodeId,
    is_inserted: bool,
}

#[derive(Clone, Debug, Default)]
pub struct Scan {
    /// As the Final view has it.
    pub text: String,
    stretches: Vec<Stretch>,
    pub mentions: Vec<Mention>,
    /// By mention: whether it is a label or a field's result, and so is not typed text that could go stale.
    pub is_live: Vec<bool>,
    pub definitions: Vec<Definition>,
    /// The terms that the Original view defines.
    pub earlier_terms: Vec<Definition>,
}

const SCAN: usize = 2;

impl Scan {
    pub fn of<'a>(page: &Page<'a>, paragraph: usize) -> &'a Scan {
        page.index.entries[paragraph].facts.memo(SCAN, || Scan::read(page, paragraph))
    }

    /// That of a paragraph which may have changed since, if it was read.
    pub fn kept_with(entry: &Entry) -> Option<&Scan> {
        entry.facts.recall(SCAN)
    }

    /// The same, without keeping it.
    pub fn peek<'a>(page: &Page<'a>, paragraph: usize) -> Cow<'a, Scan> {
        Scan::kept_with(&page.index.entries[paragraph])
            .map_or_else(|| Cow::Owned(Scan::read(page, paragraph)), Cow::Borrowed)
    }

    /// A copy is kept, which has no spare room.
    pub(super) fn keep(entry: &Entry, scan: Cow<'_, Scan>) {
        entry.facts.memo(SCAN, || Scan::clone(&scan));
    }

    fn read(page: &Page<'_>, paragraph: usize) -> Scan {
        let (mut scan, entry, mut original) = (Scan::default(), &page.index.entries[paragraph], String::new());
        scan.text.reserve(entry.facts.len as usize);
        page.visit(paragraph, 0..u32::MAX, View::Markup, |inline, text| {
            let presence = inline.context.presence;
            if !presence.inserted && !entry.facts.marks.is_empty() {
                original.push_str(text);
            }
            if !presence.deleted && matches!(inline.atom, Atom::Text(_)) {
                scan.stretches.push(Stretch {
                    byte: scan.text.len() as u32,
                    offset: inline.offset,
                    leaf: inline.element.id,
                    is_inserted: presence.inserted,
                });
                scan.text.push_str(text);
            }
        });
        let (label, in_table) = (Label::typed(&scan.text).map_or(0, |label| label.len), entry.setting.row.is_some());
        scan.mentions = mentions::find(&scan.text);
        let fields = if scan.mentions.is_empty() { Vec::new() } else { page.fields.in_paragraph(paragraph) };
        let fields: Vec<Range<Place>> = fields
            .into_iter()
            .map(|field| &page.fields.spans[field])
            .filter(|span| span.form != crate::document::FieldForm::Link)
            .map(|span| span.extent(page.index))
            .collect();
        let is_live = |mention: &Mention| {
            let own = scan.places(paragraph, &mention.bytes);
            mention.bytes.start < label || fields.iter().any(|field| field.start < own.end && own.start < field.end)
        };
        scan.is_live = scan.mentions.iter().map(is_live).collect();
        scan.definitions = definitions::find(&scan.text, label, in_table);
        scan.earlier_terms = match entry.facts.marks.is_empty() {
            true => scan.definitions.clone(),
            false => definitions::find(&original, Label::typed(&original).map_or(0, |label| label.len), in_table),
        };
        scan
    }

    fn stretches_in(&self, bytes: &Range<usize>) -> &[Stretch] {
        let count = |end: usize| self.stretches.partition_point(|stretch| (stretch.byte as usize) < end);
        &self.stretches[count(bytes.start + 1).saturating_sub(1)..count(bytes.end)]
    }

    /// The places of some bytes, of which there must be at least one.
    pub fn places(&self, paragraph: usize, bytes: &Range<usize>) -> Range<Place> {
        let (stretches, place) = (self.stretches_in(bytes), |stretch: &Stretch, byte: usize| {
            Place::new(paragraph, stretch.offset + byte as u32 - stretch.byte)
        });
        place(&stretches[0], bytes.start)..place(&stretches[stretches.len() - 1], bytes.end)
    }

    /// The first byte at or after an offset.
    pub fn byte_at(&self, offset: u32) -> usize {
        let after = self.stretches.partition_point(|stretch| stretch.offset <= offset);
        let end = self.stretches.get(after).map_or(self.text.len(), |next| next.byte as usize);
        self.stretches[..after].last().map_or(0, |own| end.min(own.byte as usize + (offset - own.offset) as usize))
    }

    pub fn is_inserted(&self, bytes: &Range<usize>) -> bool {
        self.stretches_in(bytes).iter().any(|stretch| stretch.is_inserted)
    }

    /// The element that holds a byte.
    pub fn leaf(&self, byte: usize) -> Option<NodeId> {
        self.stretches_in(&(byte..byte + 1)).first().map(|stretch| stretch.leaf)
    }

    /// Whether the text has an item of its own with this number, as "(ii)" in a sentence.
    pub fn has_item(&self, item: &str) -> bool {
        self.text
            .match_indices(&format!("({item})"))
            .any(|(at, _)| self.mentions.iter().all(|mention| !mention.bytes.contains(&at)))
    }
}
