//! Writing new results. An update is planned from the derived state, then applied in a transaction.

use std::collections::BTreeMap;

use super::entries::Listing;
use super::evaluate::Evaluator;
use super::fault::Fault;
use super::format::{self, Raw};
use super::forms::{BLANK, TextInput};
use super::source::result_range;
use super::value::Corrections;
use super::{Code, Scene, Value};
use crate::document::inline::{self, Atom, Object};
use crate::document::{FieldForm, NodeRef, Transaction, View, runs};
use crate::revisions::{Signature, Splice, Tracker};
use crate::xml::{At, Editor, NodeId, el, w};

/// A whole new result, for a field that has none to pour the text into.
struct Filling {
    end: NodeRef,
    text: String,
    /// The run properties that it takes.
    model: Option<NodeId>,
    needs_separator: bool,
    /// The bookmark that a SET or ASK must make.
    bookmark: Option<String>,
}

#[derive(Default)]
pub struct Update {
    splices: BTreeMap<NodeRef, Vec<Splice>>,
    fillings: Vec<Filling>,
    listings: Vec<Listing>,
    /// The fields that it changes, with the first node of each.
    pub fields: Vec<(usize, NodeRef)>,
}

impl Update {
    /// Plans to bring a field to its computed value. The error says why that cannot be done safely.
    pub fn add(&mut self, scene: &Scene<'_>, field: usize, value: &Value) -> Result<(), &'static str> {
        let source = &scene.sources.list[field];
        match (&value.computed, &*source.code.keyword) {
            (_, "TOC") => {
                let (Corrections { reworded, surplus, missing }, span, index) = (
                    value.corrections.as_deref().ok_or("its entries were not checked")?,
                    &scene.page.fields.spans[field],
                    scene.page.index,
                );
                if !surplus.is_empty() || !missing.is_empty() {
                    let separator = span
                        .separator
                        .filter(|_| span.form == FieldForm::Complex)
                        .ok_or("it has no entries to add to; update it in Word")?;
                    let node = |n: usize| index.entries[n].at.node;
                    self.listings.push(Listing {
                        edges: [separator, span.end].map(|at| index.node(at)),
                        surplus: surplus.iter().copied().map(node).collect(),
                        missing: missing
                            .iter()
                            .map(|entry| (entry.after.map(node), index.entries[entry.heading].at, entry.clone()))
                            .collect(),
                        has_pages: !source.code.has('n'),
                    });
                }
                for (paragraph, splices) in reworded {
                    self.splices
                        .entry(scene.page.index.entries[*paragraph].at)
                        .or_default()
                        .extend(splices.iter().cloned());
                }
                self.fields.push((field, source.begin));
            }
            (Some(text), _) if *text != source.stored => self.set_result(scene, field, text)?,
            _ => {}
        }
        Ok(())
    }

    /// Plans to put typed text in a form field, in the field's format.
    pub fn fill<'a>(
        &mut self,
        scene: &'a Scene<'a>,
        field: usize,
        input: &TextInput,
        text: &str,
    ) -> Result<(), String> {
        let text = if text.is_empty() { &input.default } else { text };
        input.objection(text, scene.page.document.settings.decimal_symbol).map_or(Ok(()), Err)?;
        let code = Code { switches: input.as_switch().into_iter().collect(), ..Code::default() };
        let formatted = format::apply(
            &mut Evaluator::new(scene, &[], super::Depth::Status),
            field,
            &code,
            Raw::Text(text.to_owned()),
        );
        let formatted = formatted.map_err(|(Fault::Broken(why) | Fault::Unavailable(why))| why.into_owned())?;
        Ok(self.set_result(scene, field, if formatted.is_empty() { BLANK } else { &formatted })?)
    }

    fn set_result(&mut self, scene: &Scene<'_>, field: usize, text: &str) -> Result<(), &'static str> {
        let (page, source) = (&scene.page, &scene.sources.list[field]);
        let (span, code) = (&page.fields.spans[field], &source.code);
        let range = result_range(page, span);
        if page.fields.is_in_code(field) {
            return Err("it is part of another field's code");
        }
        if range.start.paragraph != range.end.paragraph || text.contains('\n') && code.keyword == "REF" {
            return Err("its result spans paragraphs, which only Word can rebuild");
        }
        if crate::xml::unwritable(text).is_some() {
            return Err("its result has a character that a Word file cannot hold");
        }
        // The result's live text, with each character's offset and run.
        let mut characters: Vec<(char, u32, Option<NodeId>)> = Vec::new();
        let mut plain = page.fields.beginning_between(span.code_end(), span.end).is_empty();
        page.visit(range.start.paragraph, range.start.offset..range.end.offset, View::Final, |inline, text| {
            plain &= runs::is_plain(inline) || matches!(inline.atom, Atom::Object(Object::EmptyField));
            characters.extend(
                text.char_indices().map(|(at, c)| (c, inline.offset + at as u32, inline.run().map(|run| run.id))),
            );
        });
        if !plain {
            return Err("its result holds fields or objects, which only Word can rebuild");
        }
        let marks = characters.iter().take_while(|character| matches!(character.0, '\u{200E}' | '\u{200F}')).count();
        let (characters, text) = (&characters[marks..], text.trim_start_matches(['\u{200E}', '\u{200F}']));
        let refilled = characters.is_empty() || code.has_format("CHARFORMAT");
        let several_runs = characters.windows(2).any(|pair| pair[0].2 != pair[1].2);
        let splices =
            pour(characters, if refilled { "" } else { text }, code.has_format("MERGEFORMAT") && several_runs);
        self.splices.entry(page.index.entries[range.start.paragraph].at).or_default().extend(splices);
        if refilled && !text.is_empty() {
            let bookmark = code
                .argument(0)
                .filter(|name| matches!(&*code.keyword, "SET" | "ASK") && scene.ranges.bookmark(name).is_none());
            self.fillings.push(Filling {
                end: page.index.node(span.end),
                text: text.to_owned(),
                model: scene.code_properties(field).map(|properties| properties.id),
                needs_separator: span.form == FieldForm::Complex && span.separator.is_none(),
                bookmark: bookmark.map(str::to_owned),
            });
        }
        self.fields.push((field, source.begin));
        Ok(())
    }

    /// How many new entries of tables of contents will lack their page numbers.
    pub fn unpaged_entries(&self) -> usize {
        self.listings.iter().filter(|listing| listing.has_pages).map(|listing| listing.missing.len()).sum()
    }

    pub fn apply(self, tx: &mut Transaction<'_>, signature: &Signature, tracked: bool) {
        for (paragraph, mut splices) in self.splices {
            splices.sort_by_key(|splice| splice.range.start);
            splices.dedup_by(|later, earlier| later.range.start < earlier.range.end);
            Tracker::on(tx, paragraph, signature, |tracker, paragraph| match tracked {
                true => tracker.splice(paragraph, &splices),
                false => rewrite(&mut tracker.editor, paragraph, &splices),
            });
        }
        for filling in self.fillings {
            let bookmark = filling.bookmark.as_ref().map(|name| (tx.fresh_id(), name));
            Tracker::on(tx, filling.end, tracked.then_some(signature), |tracker, end| {
                let mut at = end_of_result(tracker, end);
                if filling.needs_separator {
                    tracker.editor.add(el(w::r).child(el(w::fldChar).attr(w::fldCharType, "separate")), at);
                }
                if let Some((id, name)) = bookmark {
                    tracker.editor.add(el(w::bookmarkStart).attr(w::id, id).attr(w::name, name), at);
                    at = At::Before(tracker.editor.add(el(w::bookmarkEnd).attr(w::id, id), at));
                }
                tracker.insert_text(filling.model, &filling.text, at);
            });
        }
        self.listings.into_iter().for_each(|listing| listing.apply(tx, tracked.then_some(signature)));
        for (_, begin) in self.fields {
            tx.edit(begin.part).remove_attr(begin.node, w::dirty);
        }
    }
}

/// The place just inside the end of a field.
fn end_of_result(tracker: &mut Tracker<'_>, end: NodeId) -> At {
    let element = tracker.editor.get(end);
    match element.parent().filter(|_| element.is(w::fldChar)).map(|run| run.id) {
        None => At::End(end),
        Some(run) if element.previous_stored().is_none_or(|previous| previous.is(w::rPr)) => At::Before(run),
        Some(run) => At::Before(runs::split_before(&mut tracker.editor, end, &mut tracker.fresh).unwrap_or(run)),
    }
}

/// Splices that turn old characters into new text: word for word if each is to keep its formatting, else as a whole.
fn pour(old: &[(char, u32, Option<NodeId>)], new: &str, by_word: bool) -> Vec<Splice> {
    let together = |one: char, other: char| !by_word || one.is_alphanumeric() == other.is_alphanumeric();
    let new: Vec<char> = new.chars().collect();
    let (mut words, mut old) =
        (new.chunk_by(|a, b| together(*a, *b)), old.chunk_by(|a, b| together(a.0, b.0)).peekable());
    let mut splices = Vec::new();
    while let Some(word) = old.next() {
        let text: String = words.by_ref().take(if old.peek().is_some() { 1 } else { usize::MAX }).flatten().collect();
        let last = word[word.len() - 1];
        if !word.iter().map(|character| character.0).eq(text.chars()) {
            splices.push(Splice { range: word[0].1..last.1 + last.0.len_utf8() as u32, text, within_field: true });
        }
    }
    splices
}

/// Applies splices without tracking. New text takes the place, and so the formatting, of the first old character.
fn rewrite(editor: &mut Editor<'_>, paragraph: NodeId, splices: &[Splice]) {
    let mut changed: Vec<(NodeId, String)> = Vec::new();
    for inline in inline::inlines(editor.get(paragraph))
        .iter()
        .filter(|inline| runs::is_plain(inline) && !inline.context.presence.deleted)
    {
        let Atom::Text(old) = &inline.atom else { continue };
        let mut text = String::new();
        for (offset, c) in old.char_indices().map(|(at, c)| (inline.offset + at as u32, c)) {
            match splices
                .get(splices.partition_point(|splice| splice.range.end <= offset))
                .filter(|splice| splice.range.contains(&offset))
            {
                Some(splice) if splice.range.start == offset => text.push_str(&splice.text),
                Some(_) => {}
                None => text.push(c),
            }
        }
        changed.extend((text != *old).then_some((inline.element.id, text)));
    }
    for (leaf, text) in changed {
        for new in runs::leaves(&text) {
            editor.add(new, At::Before(leaf));
        }
        let run = editor.get(leaf).parent().map(|run| run.id);
        editor.remove(leaf);
        if let Some(run) = run.filter(|&run| editor.get(run).stored().all(|e| e.is(w::rPr))) {
            editor.remove(run);
        }
    }
}
