//! Putting new text in the place of old within a paragraph: what is struck, where the new text goes, and how it looks.

use std::ops::Range;

use super::simple_fields;
use super::track::Tracker;
use crate::document::inline::{self, Atom, Inline, Object};
use crate::document::{AnchorKind, Control, View, runs};
use crate::xml::{At, Element, NodeId, m, mc, w};

/// Text to put in place of a range of offsets. Either may be empty.
#[derive(Clone, Debug, PartialEq)]
pub struct Splice {
    pub range: Range<u32>,
    pub text: String,
    /// The range is in a field's result or in a control, which stays even if that is all of it.
    pub within_field: bool,
}

impl Splice {
    pub fn strike(range: Range<u32>) -> Splice {
        Splice { range, text: String::new(), within_field: false }
    }

    /// Whether it takes away a field with these offsets, and not just that field's result.
    fn removes(&self, field: &Range<u32>) -> bool {
        self.range.start <= field.start && field.end <= self.range.end && !(self.within_field && self.range == *field)
    }
}

/// What one splice comes to in the tree.
struct Operation {
    struck: Vec<NodeId>,
    at: At,
    model: Option<NodeId>,
    /// The controls that lose all their content, and so go too.
    controls: Vec<NodeId>,
    /// The same splice in the branches of `mc:AlternateContent` that are not shown.
    echoes: Vec<(NodeId, Splice)>,
}

impl Tracker<'_> {
    /// Applies splices, which are in order and apart, to a paragraph or to a holder of runs. None may cut an object or
    /// an equation.
    pub fn splice(&mut self, paragraph: NodeId, splices: &[Splice]) {
        self.expand_simple_fields(paragraph, splices);
        let offsets: Vec<u32> = splices.iter().flat_map(|splice| [splice.range.start, splice.range.end]).collect();
        runs::cut(&mut self.editor, paragraph, &offsets, &mut self.fresh);
        let content = Content::read(self.editor.get(paragraph));
        let operations: Vec<Operation> = splices.iter().map(|splice| content.plan(splice)).collect();
        for (operation, splice) in operations.into_iter().zip(splices).rev() {
            self.insert_text(operation.model, &splice.text, operation.at);
            self.strike(&operation.struck);
            operation.controls.into_iter().for_each(|control| self.track_tags(control, false));
            operation.echoes.into_iter().for_each(|(branch, echo)| self.splice(branch, &[echo]));
        }
    }

    /// Readies the simple fields that go for being tracked.
    fn expand_simple_fields(&mut self, paragraph: NodeId, splices: &[Splice]) {
        if !self.editor.get(paragraph).subtree().any(|e| e.is(w::fldSimple)) {
            return;
        }
        let content = Content::read(self.editor.get(paragraph));
        let goes = |(inline, field): &(&Inline<'_>, &Option<Range<u32>>)| {
            inline.element.is(w::fldSimple)
                && matches!(inline.atom, Atom::Anchor(AnchorKind::ElementBegin))
                && field.as_ref().is_some_and(|field| splices.iter().any(|splice| splice.removes(field)))
        };
        let fields: Vec<NodeId> =
            content.inlines.iter().zip(&content.fields).filter(goes).map(|(inline, _)| inline.element.id).collect();
        fields.into_iter().for_each(|field| simple_fields::expand(&mut self.editor, field));
    }
}

/// The run properties for text that follows all of a paragraph's.
pub(super) fn model_after(paragraph: Element<'_>) -> Option<NodeId> {
    let content = Content::read(paragraph);
    let end = content.inlines.last().map_or(0, Inline::end);
    content.model(&Splice::strike(end..end), paragraph)
}

struct Content<'a> {
    paragraph: Element<'a>,
    inlines: Vec<Inline<'a>>,
    /// By inline: the offsets of the innermost field that it begins or is in.
    fields: Vec<Option<Range<u32>>>,
}

fn is_live(inline: &Inline<'_>) -> bool {
    inline.len() > 0 && !inline.context.presence.deleted
}

fn text_in(holder: Element<'_>) -> String {
    let inlines = inline::inlines(holder).into_iter().filter(|inline| inline.len() > 0);
    inlines.map(|inline| if let Atom::Text(text) = inline.atom { text } else { "\0".into() }).collect()
}

impl<'a> Content<'a> {
    fn read(paragraph: Element<'a>) -> Content<'a> {
        let inlines = inline::inlines(paragraph);
        let (mut open, mut extents, mut owners) = (Vec::<usize>::new(), Vec::<Range<u32>>::new(), Vec::new());
        for inline in &inlines {
            match inline.atom {
                Atom::Anchor(AnchorKind::FieldBegin | AnchorKind::ElementBegin) => {
                    open.push(extents.len());
                    extents.push(inline.offset..u32::MAX);
                }
                Atom::Anchor(AnchorKind::FieldEnd | AnchorKind::ElementEnd) if let Some(field) = open.pop() => {
                    extents[field].end = inline.offset
                }
                _ => {}
            }
            owners.push(open.last().copied());
        }
        Content { paragraph, inlines, fields: owners.into_iter().map(|owner| Some(extents[owner?].clone())).collect() }
    }

    /// The elements between the paragraph and a unit, from the inside out.
    fn wrappers(&self, unit: Element<'a>) -> impl Iterator<Item = Element<'a>> {
        unit.ancestors().take_while(|e| *e != self.paragraph)
    }

    fn inside(&self, wrapper: Element<'a>) -> impl Iterator<Item = &Inline<'a>> {
        self.inlines.iter().filter(move |inline| wrapper.holds(inline.element.id))
    }

    fn plan(&self, splice: &Splice) -> Operation {
        let struck = struck_by(&self.inlines, splice);
        let at = self.place(splice, &struck);
        let holder = match at {
            At::Before(node) | At::After(node) => self.paragraph.beside(node).parent().unwrap_or(self.paragraph),
            At::Start(_) | At::End(_) => self.paragraph,
        };
        let receives = |wrapper: Element<'_>| !splice.text.is_empty() && holder.lineage().any(|e| e == wrapper);
        let mut wrappers: Vec<Element<'a>> = Vec::new();
        for wrapper in struck
            .iter()
            .flat_map(|unit| self.wrappers(*unit))
            .chain(holder.lineage().take_while(|e| *e != self.paragraph))
        {
            if matches!(wrapper.name(), w::sdt | mc::AlternateContent) && !wrappers.contains(&wrapper) {
                wrappers.push(wrapper);
            }
        }
        let emptied = |control: &Control<'a>| {
            let covered = |inline: &Inline<'_>| splice.range.start <= inline.offset && inline.end() <= splice.range.end;
            let stays = splice.within_field || receives(control.element) || control.locks_tags();
            !stays
                && control.is_shown(View::Final)
                && self.inside(control.element).filter(|inline| is_live(inline)).all(covered)
        };
        let alternatives = wrappers.iter().filter(|e| e.is(mc::AlternateContent));
        Operation {
            at,
            model: self.model(splice, holder),
            controls: wrappers
                .iter()
                .filter_map(|e| Control::of(*e))
                .filter(emptied)
                .map(|control| control.element.id)
                .collect(),
            echoes: alternatives.flat_map(|&all| self.echoes(splice, all, receives(all))).collect(),
            struck: struck.iter().map(|unit| unit.id).collect(),
        }
    }

    /// New text stays inside a link or a control only if all that it replaces is in there too.
    fn place(&self, splice: &Splice, struck: &[Element<'a>]) -> At {
        let (Some(&first), Some(&last)) = (struck.first(), struck.last()) else {
            let beside = runs::after(&self.inlines, splice.range.end).or_else(|| runs::before(&self.inlines, 0));
            // A holder of runs is not to be left, though it be the edge of what is around it.
            return match beside {
                Some(At::After(node) | At::Before(node)) if self.paragraph.holds(node) => beside,
                Some(At::Before(_)) => Some(At::Start(self.paragraph.id)),
                _ => None,
            }
            .unwrap_or(At::End(self.paragraph.id));
        };
        let left = |wrapper: &Element<'a>| match wrapper.name() {
            w::fldSimple => !splice.within_field,
            mc::AlternateContent if !branches_agree(*wrapper) => true,
            w::sdt | w::hyperlink | mc::AlternateContent => !wrapper.holds(first.id),
            _ => false,
        };
        match self.wrappers(last).filter(left).last() {
            Some(wrapper)
                if self.inside(wrapper).any(|inline| is_live(inline) && inline.offset >= splice.range.end) =>
            {
                At::Before(wrapper.id)
            }
            wrapper => At::After(wrapper.unwrap_or(last).id),
        }
    }

    /// Branches with the same text get the same edit. Any other goes whole.
    fn echoes(&self, splice: &Splice, alternatives: Element<'a>, receives: bool) -> Vec<(NodeId, Splice)> {
        let start = self.inside(alternatives).next().map_or(0, |first| first.offset);
        let echo = match branches_agree(alternatives) {
            true => Splice {
                range: splice.range.start.saturating_sub(start)..splice.range.end.saturating_sub(start),
                text: if receives { splice.text.clone() } else { String::new() },
                within_field: splice.within_field,
            },
            false => Splice::strike(0..u32::MAX),
        };
        let others = alternatives.stored().filter(|branch| Some(*branch) != alternatives.selected_branch());
        others.map(|branch| (branch.id, echo.clone())).collect()
    }

    /// The properties that new text in `holder` takes: those of the text that it replaces, else of the text before
    /// it, else after it. Text in a link, field or control is no model for text outside, nor is a placeholder.
    fn model(&self, splice: &Splice, holder: Element<'a>) -> Option<NodeId> {
        let (range, from) = (&splice.range, self.inlines.partition_point(|inline| inline.offset < splice.range.start));
        let takes_it = |field: &Range<u32>| {
            field.start < range.end
                && (range.end < field.end || range.end == field.end && !range.is_empty() && !splice.removes(field))
        };
        let suits = |&n: &usize| {
            let inline = &self.inlines[n];
            let apart = |e: Element<'_>| {
                e.name() != mc::AlternateContent && runs::is_closed(e) && holder.lineage().all(|around| around != e)
            };
            runs::is_plain(inline)
                && is_live(inline)
                && self.fields[n].as_ref().is_none_or(takes_it)
                && !self.wrappers(inline.element).any(apart)
                && !Control::around(inline.element).any(Control::shows_placeholder)
        };
        let replaced = (from..self.inlines.len()).take_while(|&n| self.inlines[n].offset < range.end);
        let own = Control::around(holder).next().and_then(|control| control.property(w::rPr));
        let nearest = || (0..from).rev().chain(from..self.inlines.len()).find(suits);
        let properties = match replaced.into_iter().find(suits).or_else(|| nearest().filter(|_| own.is_none())) {
            Some(n) => self.inlines[n].run()?.child(w::rPr),
            None => own.or_else(|| self.paragraph.lineage().find(|e| e.is(w::p))?.child(w::pPr)?.child(w::rPr)),
        };
        properties.map(|properties| properties.id)
    }
}

/// Whether all the branches of some alternatives have the same text.
pub fn branches_agree(alternatives: Element<'_>) -> bool {
    let texts: Vec<String> = alternatives.stored().map(text_in).collect();
    texts.windows(2).all(|pair| pair[0] == pair[1])
}

/// The live runs in a range, with the characters and code of the fields that lie wholly in it. Comment references
/// stay, and so does a note's own number.
fn struck_by<'a>(inlines: &[Inline<'a>], splice: &Splice) -> Vec<Element<'a>> {
    let range = &splice.range;
    let near = &inlines[inlines.partition_point(|inline| inline.offset < range.start)..];
    let near = &near[..near.partition_point(|inline| inline.offset <= range.end)];
    let mut chosen: Vec<bool> = near
        .iter()
        .map(|inline| {
            inline.len() > 0 && inline.end() <= range.end && !matches!(inline.atom, Atom::Object(Object::NoteNumber))
        })
        .collect();
    let mut open: Vec<Vec<usize>> = Vec::new();
    for (n, inline) in near.iter().enumerate() {
        match inline.atom {
            Atom::Anchor(AnchorKind::FieldBegin) => open.push(vec![n]),
            Atom::Anchor(AnchorKind::FieldCode | AnchorKind::FieldSeparator) if let Some(parts) = open.last_mut() => {
                parts.push(n)
            }
            Atom::Anchor(AnchorKind::FieldEnd) => {
                let parts = open.pop().filter(|parts| splice.removes(&(near[parts[0]].offset..inline.offset)));
                parts.into_iter().flat_map(|parts| parts.into_iter().chain([n])).for_each(|n| chosen[n] = true);
            }
            _ => {}
        }
    }
    let live = near.iter().zip(chosen).filter(|(inline, chosen)| *chosen && !inline.context.presence.deleted);
    let mut units: Vec<Element<'a>> = live.map(|(inline, _)| runs::unit_of(inline)).collect();
    units.retain(|unit| matches!(unit.name(), w::r | m::oMath | m::oMathPara));
    units.dedup();
    units
}
