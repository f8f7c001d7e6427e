//! Writing tracked moves, rows and changes of formatting.

use std::ops::Range;

use super::track::Tracker;
use crate::document::{NodeRef, Transaction, inline, is_revision, is_snapshot_holder, order, runs, table};
use crate::xml::{At, Build, Element, Name, NodeId, el, w, w14};

/// Word's own names for moves have no zero here.
const OWN_MOVE: &str = "move0";

fn runs_in(holder: Element<'_>) -> Vec<NodeId> {
    holder.subtree().filter(|e| e.is(w::r)).map(|run| run.id).collect()
}

impl Tracker<'_> {
    /// Inserts runs at an offset. `make` is given a way to make the properties of the text before them.
    pub fn insert_runs(
        &mut self,
        paragraph: NodeId,
        offset: u32,
        make: impl FnOnce(&dyn Fn() -> Option<Build>) -> Vec<Build>,
    ) {
        runs::cut(&mut self.editor, paragraph, &[offset], &mut self.fresh);
        let inlines = inline::inlines(self.editor.get(paragraph));
        let model = inlines
            .iter()
            .rfind(|inline| inline.len() > 0 && inline.end() <= offset)
            .and_then(|inline| inline.run()?.child(w::rPr));
        let (at, made) = (
            runs::after(&inlines, offset).or_else(|| runs::before(&inlines, 0)),
            make(&|| runs::untracked_properties(model)),
        );
        self.insert(at.unwrap_or(At::End(paragraph)), |editor, holder| {
            made.into_iter().for_each(|run| _ = editor.add(run, At::End(holder)))
        });
    }

    /// An owner's properties, with a record of what they are now unless a pending change has one.
    fn recorded(&mut self, owner: NodeId, name: Name, change: Name) -> NodeId {
        let properties = order::properties_of(&mut self.editor, owner);
        if self.editor.get(properties).stored().all(|e| !is_snapshot_holder(e.name())) {
            let old: Vec<NodeId> = self
                .editor
                .get(properties)
                .stored()
                .filter(|e| !matches!(e.name(), w::rPr | w::sectPr))
                .map(|e| e.id)
                .collect();
            let mark = self.mark(change, vec![el(name).copies(old)], At::End(properties));
            self.remove_where(mark, |e| e.id != mark && is_revision(e.name()));
        }
        properties
    }

    fn remove_where(&mut self, holder: NodeId, test: impl Fn(&Element<'_>) -> bool) {
        let doomed: Vec<NodeId> = self.editor.get(holder).subtree().filter(test).map(|e| e.id).collect();
        doomed.into_iter().for_each(|node| self.editor.remove(node));
    }

    /// Turns a property of some text on or off, or with no value leaves it to the style.
    pub fn format_text(&mut self, paragraph: NodeId, offsets: Range<u32>, property: Name, value: Option<bool>) {
        runs::cut(&mut self.editor, paragraph, &[offsets.start, offsets.end], &mut self.fresh);
        let inlines = inline::inlines(self.editor.get(paragraph));
        let inside = inlines.iter().filter(|inline| {
            inline.len() > 0
                && offsets.contains(&inline.offset)
                && !inline.context.presence.deleted
                && inline.context.compound.is_none()
        });
        let is_set = |run: &Element<'_>| {
            run.child(w::rPr)
                .and_then(|properties| properties.child(property))
                .map(|own| own.is_on() && own.string(w::val) != "none")
                == value
        };
        let mut own: Vec<NodeId> = inside
            .filter_map(|inline| inline.run())
            .filter(|run| run.is(w::r) && !is_set(run))
            .map(|run| run.id)
            .collect();
        own.dedup();
        for run in own {
            let properties = self.recorded(run, w::rPr, w::rPrChange);
            self.remove_where(properties, |e| {
                e.is(property) && e.parent().is_some_and(|parent| parent.id == properties)
            });
            if let Some(on) = value {
                let said =
                    if property == w::u { Some(if on { "single" } else { "none" }) } else { (!on).then_some("0") };
                order::set(&mut self.editor, properties, el(property).attr_if(w::val, said));
            }
        }
    }

    /// Gives a paragraph a style, or a list by its id and level. Its own indents and list give way to those.
    pub fn restyle(&mut self, paragraph: NodeId, style: Option<&str>, list: Option<(i32, usize)>) {
        let properties = self.recorded(paragraph, w::pPr, w::pPrChange);
        let is_own = |e: &Element<'_>| e.parent().is_some_and(|parent| parent.id == properties);
        self.remove_where(properties, |e| {
            is_own(e) && (e.is(w::ind) || e.is(w::numPr) && list.is_none() && e.child(w::ins).is_none())
        });
        if let Some(style) = style {
            order::set(&mut self.editor, properties, el(w::pStyle).attr(w::val, style));
        }
        if let Some((id, level)) = list {
            let list = order::child(&mut self.editor, properties, w::numPr);
            order::set(&mut self.editor, list, el(w::ilvl).attr(w::val, level));
            order::set(&mut self.editor, list, el(w::numId).attr(w::val, id));
        }
    }

    /// Adds a row below another, with cells that look like its own.
    pub fn add_row(&mut self, model: NodeId, texts: &[String]) {
        let own = |holder: Element<'_>, names: &[Name]| {
            holder.stored().filter(|e| names.contains(&e.name())).map(|e| e.id).collect::<Vec<NodeId>>()
        };
        let cell = |cell: Element<'_>| {
            let first = cell.subtree().find(|e| e.is(w::p));
            let format =
                first.and_then(|first| first.subtree().find(|e| e.is(w::r))?.child(w::rPr)).map(|format| format.id);
            (
                el(w::tc)
                    .copies(own(cell, &[w::tcPr]))
                    .child(el(w::p).copies(first.map(|first| own(first, &[w::pPr])).unwrap_or_default())),
                format,
            )
        };
        let (cells, formats): (Vec<Build>, Vec<Option<NodeId>>) =
            table::cells(self.editor.get(model)).map(cell).unzip();
        let row = el(w::tr).copies(own(self.editor.get(model), &[w::tblPrEx, w::trPr])).children(cells);
        let row = self.editor.add(row, At::After(model));
        self.remove_where(row, |e| {
            is_revision(e.name()) || matches!(e.name(), w::vMerge | w::sectPr) || e.local() == "tblHeader"
        });
        self.mark_row(row, w::ins);
        let paragraphs: Vec<NodeId> = self.editor.get(row).subtree().filter(|e| e.is(w::p)).map(|e| e.id).collect();
        for (n, (paragraph, format)) in paragraphs.into_iter().zip(formats).enumerate() {
            self.mark_paragraph(paragraph, w::ins);
            self.insert_text(format, texts.get(n).map_or("", String::as_str), At::End(paragraph));
        }
    }

    /// Moves paragraphs to after another. Their bookmarks go with them.
    pub fn move_paragraphs(&mut self, sources: &[NodeId], after: NodeId, serial: u32) {
        let (mut copies, mut previous): (Vec<NodeId>, NodeId) = (Vec::new(), after);
        let ids = |e: Element<'_>, name: Name| {
            e.subtree().filter(|e| e.is(name)).map(|e| e.string(w::id).into_owned()).collect::<Vec<String>>()
        };
        let [starts, ends] = [w::bookmarkStart, w::bookmarkEnd]
            .map(|name| sources.iter().flat_map(|&source| ids(self.editor.get(source), name)).collect::<Vec<String>>());
        let travels = |e: &Element<'_>| {
            matches!(e.name(), w::bookmarkStart | w::bookmarkEnd)
                && [&starts, &ends].iter().all(|ids| ids.iter().any(|id| *id == e.string(w::id)))
        };
        for &source in sources {
            let copy = self.editor.copy(source);
            self.editor.put(copy, At::After(previous));
            [w14::paraId, w14::textId].into_iter().for_each(|name| self.editor.remove_attr(copy, name));
            self.remove_where(copy, |e| super::is_range_marker(e.name()) && !travels(e));
            self.remove_where(source, travels);
            copies.push(copy);
            previous = copy;
        }
        for (paragraphs, name, start, end) in [
            (sources, w::moveFrom, w::moveFromRangeStart, w::moveFromRangeEnd),
            (&copies[..], w::moveTo, w::moveToRangeStart, w::moveToRangeEnd),
        ] {
            for &paragraph in paragraphs {
                let mut open: Option<NodeId> = None;
                for run in runs_in(self.editor.get(paragraph)) {
                    let wrapper =
                        open.filter(|&open| self.editor.get(run).previous_stored().is_some_and(|e| e.id == open));
                    let wrapper = *open.insert(wrapper.unwrap_or_else(|| self.mark(name, Vec::new(), At::Before(run))));
                    self.editor.put(run, At::End(wrapper));
                }
                self.mark_paragraph(paragraph, name);
            }
            let start = self.mark(start, Vec::new(), At::Before(paragraphs[0]));
            self.editor.set_attr(start, w::name, &format!("{OWN_MOVE}{serial}"));
            let end = self.editor.add(el(end).attr(w::id, 0), At::After(paragraphs[paragraphs.len() - 1]));
            self.fresh.push(end);
        }
    }
}

/// Before marks are rejected, takes the bookmarks of each move that was made here back to where they were.
pub(super) fn return_bookmarks(tx: &mut Transaction<'_>, marks: &[NodeRef]) {
    let is_own =
        |at: &&NodeRef| tx.get(**at).is(w::moveToRangeStart) && tx.get(**at).string(w::name).starts_with(OWN_MOVE);
    for &to in marks.iter().filter(is_own).collect::<Vec<&NodeRef>>() {
        let Some(&from) = marks
            .iter()
            .find(|&&at| tx.get(at).is(w::moveFromRangeStart) && tx.get(at).attr(w::name) == tx.get(to).attr(w::name))
        else {
            continue;
        };
        let within = |at: NodeRef, end: Name| {
            std::iter::successors(tx.get(at).next_stored(), |e| e.next_stored())
                .take_while(|e| !e.is(end))
                .filter(|e| e.is(w::p))
                .map(|e| e.id)
                .collect::<Vec<NodeId>>()
        };
        let pairs: Vec<(NodeId, NodeId)> =
            within(from, w::moveFromRangeEnd).into_iter().zip(within(to, w::moveToRangeEnd)).collect();
        let mut editor = tx.edit(to.part);
        for (source, copy) in pairs {
            let (runs, mut passed, mut markers) = (runs_in(editor.get(source)), 0, Vec::new());
            for element in editor.get(copy).subtree() {
                passed += usize::from(element.is(w::r));
                markers.extend(
                    matches!(element.name(), w::bookmarkStart | w::bookmarkEnd)
                        .then(|| (element.id, runs.get(passed).map_or(At::End(source), |&run| At::Before(run)))),
                );
            }
            markers.into_iter().for_each(|(marker, at)| editor.put(marker, at));
        }
    }
}
