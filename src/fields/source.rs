//! Each field as it is stored: its code and its result.

use std::ops::Range;
use std::sync::Arc;

use rustc_hash::FxHashMap;

use super::code::{NESTED_CLOSE, NESTED_OPEN};
use super::{Code, Control, Form};
use crate::document::inline::{self, Atom};
use crate::document::{
    AnchorKind, AnchorRef, Facts, FieldForm, FieldSpan, NodeRef, Page, Place, Shift, Stretches, View, symbols,
};
use crate::numbering::InlineNumber;
use crate::xml::w;

/// A stretch of a field's code.
#[derive(Clone, Debug, PartialEq)]
pub enum Segment {
    Text(String),
    /// A nested field, counted from the field that holds it.
    Field(usize),
}

pub struct Source {
    pub begin: NodeRef,
    pub segments: Box<[Segment]>,
    /// The code, with nested fields giving their stored results.
    pub code: Code,
    pub stored: String,
    pub locked: bool,
    pub dirty: bool,
    /// The paragraph that it was read from, if that is all it depends on.
    read_from: Option<Arc<Facts>>,
}

/// The places of a field's result.
pub fn result_range(page: &Page<'_>, span: &FieldSpan) -> Range<Place> {
    page.index.place(span.code_end())..page.index.place(span.end)
}

/// A field on its way out is read with its deleted text, and any other without.
pub fn view_of(page: &Page<'_>, span: &FieldSpan) -> View {
    if page.index.presence(span.begin).deleted { View::Markup } else { View::Final }
}

/// The code between two anchors: code elements, the fields nested there, and any ordinary text.
fn segments(page: &Page<'_>, field: usize, from: AnchorRef, to: AnchorRef, view: View) -> Vec<Segment> {
    let (index, mut segments) = (page.index, Vec::new());
    let mut push = |segment: Segment| match (segments.last_mut(), segment) {
        (Some(Segment::Text(last)), Segment::Text(more)) => last.push_str(&more),
        (_, segment) => segments.push(segment),
    };
    let (mut done, mut text_from) = (from, index.place(from));
    for (at, anchor) in index.anchors_between(from, to).chain([(to, &index.anchor(to))]).filter(|_| from < to) {
        if at <= done {
            continue;
        }
        let place = Place::new(at.paragraph, anchor.offset);
        if text_from < place {
            push(Segment::Text(raw_text(page, text_from..place, view)));
        }
        text_from = place;
        let shown = anchor.presence().shown_in(view);
        if anchor.kind == AnchorKind::FieldCode && shown {
            push(Segment::Text(page.document.get(index.entries[at.paragraph].node(anchor.node)).text().into_owned()));
        } else if let Some(nested) = page.fields.beginning_at(at).filter(|nested| *nested > field && at < to) {
            done = page.fields.spans[nested].end;
            text_from = index.place(done);
            if shown {
                push(Segment::Field(nested - field));
            }
        }
    }
    segments
}

/// Text as it is stored, whether or not it is in a field's code.
fn raw_text(page: &Page<'_>, range: Range<Place>, view: View) -> String {
    let mut out = String::new();
    for (n, offsets) in page.slices(range) {
        let entry = &page.index.entries[n];
        // A lone object is the usual case here: the one that stands for a missing result.
        let mut only_object = false;
        page.visit(n, offsets.clone(), View::Markup, |_, text| only_object = text.is_empty() && offsets.len() == 1);
        if !only_object {
            inline::walk(page.document.get(entry.at), &mut |inline| match &inline.atom {
                Atom::Text(text) if offsets.contains(&inline.offset) && inline.context.presence.shown_in(view) => {
                    out.push_str(text)
                }
                _ => {}
            });
        }
        out.extend((offsets.end > entry.facts.len).then_some('\n'));
    }
    out
}

/// The code as one text, with `nested` giving each nested field's part in it.
pub fn assemble<E>(
    field: usize,
    segments: &[Segment],
    mut nested: impl FnMut(usize) -> Result<String, E>,
) -> Result<String, E> {
    let piece = |segment: &Segment| match segment {
        Segment::Text(text) => Ok(text.clone()),
        Segment::Field(ahead) => Ok(format!("{NESTED_OPEN}{}{NESTED_CLOSE}", nested(field + ahead)?)),
    };
    segments.iter().map(piece).collect()
}

/// The result of a field whose separator and end are in runs side by side with only runs of text between, as most
/// are. It is read without a walk of the paragraph.
fn plain_result(page: &Page<'_>, field: usize) -> Option<String> {
    let span = &page.fields.spans[field];
    let [separator, end] = [span.separator?, span.end].map(|at| page.document.get(page.index.node(at)));
    let is_plain = span.parent.is_none() && page.fields.replaced.is_empty() && stands_alone(page, field);
    let is_live = page.index.presence(span.end).shown_in(view_of(page, span));
    if !is_plain
        || !is_live
        || separator.next_stored().is_some()
        || end.previous_stored().is_some_and(|e| !e.is(w::rPr))
    {
        return None;
    }
    let (mut text, mut run, last) = (String::new(), separator.parent()?.next_stored()?, end.parent()?);
    while run != last {
        for child in Some(run).filter(|run| run.is(w::r))?.stored() {
            match child.name() {
                w::t | w::delText => text.push_str(&child.significant_text()),
                w::rPr => {}
                _ => return None,
            }
        }
        run = run.next_stored()?;
    }
    Some(text)
}

fn stored_result(page: &Page<'_>, field: usize) -> String {
    let span = &page.fields.spans[field];
    let view = view_of(page, span);
    match span.separator {
        None if span.form == FieldForm::Complex => String::new(),
        // Inside another field's code, a result is stored as code.
        Some(separator) if page.fields.is_in_code(field) => {
            let piece = |segment: Segment| match segment {
                Segment::Text(text) => text,
                Segment::Field(ahead) => stored_result(page, field + ahead),
            };
            segments(page, field, separator, span.end, view).into_iter().map(piece).collect()
        }
        _ => plain_result(page, field).unwrap_or_else(|| page.text(result_range(page, span), view)),
    }
}

/// Whether a field's source depends on nothing outside its one paragraph.
fn stands_alone(page: &Page<'_>, field: usize) -> bool {
    let FieldSpan { begin, end, .. } = page.fields.spans[field];
    begin.paragraph == end.paragraph
        && !page.index.entries[begin.paragraph].presence().is_tracked()
        && !page.fields.is_in_code(field)
}

impl Source {
    fn read(page: &Page<'_>, field: usize) -> Source {
        let span = &page.fields.spans[field];
        let begin = page.index.node(span.begin);
        let element = page.document.get(begin);
        let segments = match span.form {
            FieldForm::Complex => segments(page, field, span.begin, span.code_end(), view_of(page, span)),
            FieldForm::Simple => vec![Segment::Text(element.string(w::instr).into_owned())],
            FieldForm::Link => {
                vec![Segment::Text(format!("HYPERLINK \\l \"{}\"", element.string(w::anchor).replace('"', "\\\"")))]
            }
        };
        let Ok(text) =
            assemble(field, &segments, |nested| Ok::<String, std::convert::Infallible>(stored_result(page, nested)));
        let mut code = Code::parse(&text);
        code.arguments.shrink_to_fit();
        code.switches.shrink_to_fit();
        Source {
            begin,
            segments: segments.into(),
            code,
            stored: stored_result(page, field),
            locked: element.flag(w::fldLock) == Some(true),
            dirty: element.flag(w::dirty) == Some(true),
            read_from: stands_alone(page, field).then(|| page.index.entries[span.begin.paragraph].facts.clone()),
        }
    }

    pub fn sets_a_name(&self) -> bool {
        matches!(&*self.code.keyword, "SET" | "ASK")
    }

    pub fn is_influential(&self) -> bool {
        self.sets_a_name()
            || matches!(&*self.code.keyword, "SEQ" | "TC" | "LISTNUM" | "AUTONUM" | "AUTONUMLGL" | "AUTONUMOUT")
    }

    pub fn has_nested_code(&self) -> bool {
        self.segments.iter().any(|segment| matches!(segment, Segment::Field(_)))
    }

    /// What Word draws for a field that stores no result, other than a list number.
    pub fn drawn(&self, page: &Page<'_>) -> Option<String> {
        match &*self.code.keyword {
            "FORMCHECKBOX" | "FORMDROPDOWN" => {
                Form::read(page.document.get(self.begin)).as_ref().and_then(|form| match &form.control {
                    Control::CheckBox(checked) => Some(String::from(if *checked { "☒" } else { "☐" })),
                    Control::DropDown(entries, chosen) => entries.get(*chosen).cloned(),
                    Control::Text(_) => None,
                })
            }
            "MACROBUTTON" | "GOTOBUTTON" => {
                Some(self.code.arguments.iter().skip(1).map(|word| &*word.text).collect::<Vec<&str>>().join(" "))
            }
            "EQ" => Some(super::older::equation(
                &self
                    .segments
                    .iter()
                    .filter_map(|segment| if let Segment::Text(text) = segment { Some(&**text) } else { None })
                    .collect::<String>(),
            )),
            "SYMBOL" => symbol(&self.code).map(String::from),
            _ => None,
        }
    }
}

pub fn symbol(code: &Code) -> Option<char> {
    let text = code.argument(0)?;
    let number = match text.strip_prefix("0x").or(text.strip_prefix("0X")) {
        Some(hex) => u32::from_str_radix(hex, 16).ok()?,
        None if text.chars().count() == 1 && text.parse::<u8>().is_err() => u32::from(text.chars().next()?),
        None => text.parse().ok()?,
    };
    let decoded = |encoding: &'static encoding_rs::Encoding| {
        let bytes = u16::try_from(number).ok()?.to_be_bytes();
        encoding
            .decode_without_bom_handling_and_without_replacement(&bytes[usize::from(number < 256)..])?
            .chars()
            .next()
    };
    let (font, plain) = (code.value('f').unwrap_or_default(), char::from_u32(number)?);
    let symbol = match symbols::in_font(font, plain) {
        _ if code.has('j') => decoded(encoding_rs::SHIFT_JIS),
        Some(same) if same == plain && number < 256 && !code.has('u') => decoded(encoding_rs::WINDOWS_1252),
        mapped => mapped.or(Some('□')),
    };
    symbol.filter(|c| !c.is_control())
}

/// By field.
pub struct Sources {
    pub list: Vec<Arc<Source>>,
    /// The few that other fields or labels hang on from afar.
    influential: Vec<usize>,
}

impl Sources {
    /// Fields in paragraphs that have not changed since `earlier` are not read again.
    pub fn read(page: &Page<'_>, earlier: Option<&Sources>) -> Sources {
        let known: FxHashMap<NodeRef, &Arc<Source>> =
            earlier.iter().flat_map(|all| &all.list).map(|source| (source.begin, source)).collect();
        let source = |page: &Page<'_>, field: usize| {
            let span = &page.fields.spans[field];
            let entry = &page.index.entries[span.begin.paragraph];
            let same = |source: &&&Arc<Source>| {
                source.read_from.as_ref().is_some_and(|facts| Arc::ptr_eq(facts, &entry.facts))
            };
            let known = known.get(&page.index.node(span.begin)).filter(same).filter(|_| stands_alone(page, field));
            known.map_or_else(|| Arc::new(Source::read(page, field)), |source| Arc::clone(source))
        };
        let (document, index, fields) = (page.document, page.index, page.fields);
        let list: Vec<Arc<Source>> = crate::parallel::halves(fields.spans.len(), |some| {
            let page = Page::new(document, index, fields);
            some.map(|field| source(&page, field)).collect()
        });
        Sources { influential: (0..list.len()).filter(|&field| list[field].is_influential()).collect(), list }
    }

    /// Reads again the fields that have some part in these paragraphs. Gives the influential ones that came or went.
    pub fn patch(&mut self, page: &Page<'_>, fields: &Shift, paragraphs: &Stretches) -> Vec<Arc<Source>> {
        let gone = self.influential.extract_if(.., |field| fields.replaces(*field));
        let mut changed: Vec<Arc<Source>> = gone.map(|field| self.list[field].clone()).collect();
        self.influential.iter_mut().for_each(|field| fields.carry(field));
        fields.splice(&mut self.list, |window| window.new.clone().map(|field| Arc::new(Source::read(page, field))));
        let (fresh, mut others) = (fields.fresh(), Vec::new());
        others.extend(paragraphs.positions().flat_map(|n| page.fields.in_paragraph(n)).filter(|&n| !fresh.holds(n)));
        others.sort_unstable();
        others.dedup();
        for field in others {
            let old = std::mem::replace(&mut self.list[field], Arc::new(Source::read(page, field)));
            let new = &self.list[field];
            if (old.is_influential() || new.is_influential()) && (old.segments != new.segments || old.has_nested_code())
            {
                changed.extend([old, new.clone()]);
                self.influential.retain(|&known| known != field);
                self.influential.extend(new.is_influential().then_some(field));
            }
        }
        for field in fresh.positions().filter(|&field| self.list[field].is_influential()) {
            self.influential.push(field);
            changed.push(self.list[field].clone());
        }
        self.influential.sort();
        changed
    }

    pub fn influential(&self) -> impl Iterator<Item = (usize, &Source)> {
        self.influential.iter().map(|&field| (field, &*self.list[field]))
    }

    /// A field's code as Word shows it, with nested fields in braces.
    pub fn instruction(&self, field: usize) -> String {
        let piece = |segment: &Segment| match segment {
            Segment::Text(text) => text.clone(),
            Segment::Field(ahead) => format!("{{ {} }}", self.instruction(field + ahead)),
        };
        self.list[field].segments.iter().map(piece).collect::<String>().trim().to_owned()
    }

    /// The fields directly in a field's code.
    pub fn nested(&self, field: usize) -> impl Iterator<Item = usize> {
        self.list[field]
            .segments
            .iter()
            .filter_map(move |segment| if let Segment::Field(ahead) = segment { Some(field + ahead) } else { None })
    }

    /// It must be that of an influential type.
    pub fn with_keyword(&self, keyword: &str) -> impl Iterator<Item = usize> {
        self.influential().filter(move |(_, source)| source.code.keyword == keyword).map(|(field, _)| field)
    }

    pub fn inline_numbers(&self, page: &Page<'_>) -> Vec<InlineNumber> {
        let number = |field: usize| {
            let code = &self.list[field].code;
            let level = code.number('l').and_then(|level| usize::try_from(level).ok()?.checked_sub(1));
            InlineNumber {
                at: page.fields.spans[field].begin,
                list: code.argument(0).map(str::to_owned),
                level,
                start: code.number('s'),
            }
        };
        self.with_keyword("LISTNUM").map(number).collect()
    }
}
