//! What is on the page: a paragraph's content in a view, without the field codes.

use std::borrow::Cow;
use std::cell::RefCell;
use std::ops::Range;
use std::rc::Rc;

use super::inline::{self, Atom, Inline};
use super::{Document, FieldSpans, Index, Place, View, waypoints};

/// Gives the text that stands for an object of a paragraph, in a view.
pub type ObjectText<'a> = dyn Fn(usize, &Inline<'_>, View) -> String + 'a;

/// Some of a paragraph's text, with the offset that each of its bytes stands for.
#[derive(Default)]
pub struct Mapped {
    pub text: String,
    pub offsets: Vec<u32>,
}

impl Mapped {
    /// The first byte that is not before an offset.
    pub fn byte_at(&self, offset: u32) -> usize {
        self.offsets.partition_point(|&own| own < offset)
    }

    /// The places of some bytes, of which there must be at least one.
    pub fn places(&self, paragraph: usize, bytes: Range<usize>) -> Range<Place> {
        Place::new(paragraph, self.offsets[bytes.start])..Place::new(paragraph, self.offsets[bytes.end - 1] + 1)
    }
}

/// A reader that remembers the last few paragraphs, since the fields of one paragraph are read one after another.
pub struct Page<'a> {
    pub document: &'a Document,
    pub index: &'a Index,
    pub fields: &'a FieldSpans,
    recent: RefCell<Vec<(Legs, Rc<[Inline<'a>]>)>>,
}

/// A paragraph, and some of its legs if it has any.
type Legs = (usize, Range<usize>);

impl<'a> Page<'a> {
    pub fn new(document: &'a Document, index: &'a Index, fields: &'a FieldSpans) -> Page<'a> {
        Page { document, index, fields, recent: RefCell::default() }
    }

    /// A paragraph's content, less any text in a field's code and any text of no length.
    pub fn inlines(&self, paragraph: usize) -> Rc<[Inline<'a>]> {
        self.inlines_around(paragraph, 0..u32::MAX)
    }

    /// The same, but of a very long paragraph only the legs that hold some offsets.
    pub fn inlines_around(&self, paragraph: usize, offsets: Range<u32>) -> Rc<[Inline<'a>]> {
        let (mut recent, entry) = (self.recent.borrow_mut(), &self.index.entries[paragraph]);
        let (element, waypoints) = (self.document.get(entry.at), &entry.facts.waypoints);
        let legs = waypoints::legs_of(waypoints, offsets);
        let known = recent.iter().position(|(own, _)| *own == (paragraph, legs.clone())).map(|n| recent.remove(n).1);
        let inlines = known.unwrap_or_else(|| {
            let code = self.fields.code_in(self.index, paragraph);
            let in_code = |offset: u32| {
                code.get(code.partition_point(|range| range.end <= offset)).is_some_and(|range| range.contains(&offset))
            };
            let has_old_result = self.fields.replaced.binary_search_by_key(&paragraph, |at| at.paragraph).is_ok();
            let mut inlines = Vec::new();
            match waypoints.get(legs.start) {
                None => inlines = inline::inlines(element),
                Some(from) => {
                    let children = if legs.start == 0 { element.children() } else { element.children_from(from.node) };
                    let until = waypoints.get(legs.end).map(|next| next.node);
                    let visit = &mut |inline| inlines.push(inline);
                    inline::walk_children(children, from.offset, visit, |child, _, _| Some(child.id) == until);
                }
            }
            inlines.retain(|inline| {
                if inline.len() > 0 {
                    !in_code(inline.offset) || has_old_result && inline.context.presence.deleted
                } else {
                    !matches!(inline.atom, Atom::Text(_))
                }
            });
            inlines.into()
        });
        recent.truncate(3);
        recent.insert(0, ((paragraph, legs), inlines.clone()));
        inlines
    }

    /// Calls `visit` for the text and objects between two offsets that are in a view. Text is cut to fit.
    pub fn visit(&self, paragraph: usize, range: Range<u32>, view: View, mut visit: impl FnMut(&Inline<'a>, &str)) {
        let inlines = self.inlines_around(paragraph, range.clone());
        let from = inlines.partition_point(|inline| inline.end() <= range.start);
        let inside = inlines[from..].iter().take_while(|inline| inline.offset < range.end);
        for inline in inside.filter(|inline| inline.len() > 0 && inline.context.presence.shown_in(view)) {
            let text = if let Atom::Text(text) = &inline.atom { text } else { &Cow::Borrowed("") };
            let cut = |offset: u32| text.floor_char_boundary(offset.saturating_sub(inline.offset) as usize);
            visit(inline, &text[cut(range.start)..cut(range.end).max(cut(range.start))]);
        }
    }

    pub fn mapped(&self, paragraph: usize, range: Range<u32>, view: View, objects: &ObjectText<'_>) -> Mapped {
        let (mut mapped, from) = (Mapped::default(), range.start);
        self.visit(paragraph, range, view, |inline, text| {
            if let Atom::Object(_) = inline.atom {
                mapped.text.push_str(&objects(paragraph, inline, view));
                mapped.offsets.resize(mapped.text.len(), inline.offset);
            } else {
                mapped.text.push_str(text);
                mapped.offsets.extend((inline.offset.max(from)..).take(text.len()));
            }
        });
        mapped
    }

    /// The offsets that a range covers in each of its paragraphs. The mark is among them if it is in the range.
    pub fn slices(&self, range: Range<Place>) -> impl Iterator<Item = (usize, Range<u32>)> {
        (range.start.paragraph..=range.end.paragraph).map(move |n| {
            let (from, to) = (range.start.max(Place::new(n, 0)), range.end.min(self.index.end_of(n)));
            (n, from.offset..to.offset.max(from.offset))
        })
    }

    /// The plain text of a range, with a line feed for each paragraph mark and nothing for objects. A page break
    /// keeps the words around it apart.
    pub fn text(&self, range: Range<Place>, view: View) -> String {
        let mut out = String::new();
        for (n, offsets) in self.slices(range) {
            let entry = &self.index.entries[n];
            if entry.presence().shown_in(view) && !offsets.is_empty() {
                let mut broken = false;
                self.visit(n, offsets.clone(), view, |inline, text| {
                    let glued = |c: char| !c.is_whitespace();
                    if !text.is_empty()
                        && std::mem::take(&mut broken)
                        && out.ends_with(glued)
                        && text.starts_with(glued)
                    {
                        out.push(' ');
                    }
                    broken |= matches!(inline.atom, Atom::Object(inline::Object::PageBreak));
                    out.push_str(text);
                });
                out.extend((offsets.end > entry.facts.len && entry.facts.mark.shown_in(view)).then_some('\n'));
            }
        }
        out
    }

    /// A paragraph without its mark.
    pub fn whole(&self, paragraph: usize) -> Range<Place> {
        Place::new(paragraph, 0)..Place::new(paragraph, self.index.entries[paragraph].facts.len)
    }
}
