//! From the trees to flows.

use rustc_hash::FxHashMap;

use super::flow::{Cell, Flow, FlowId, Inset, Kind, Marker, Piece, Reading, Row, Strand, Table};
use super::keys::{Keys, key};
use super::{Options, tokens};
use crate::document::flow::Fate;
use crate::document::{Control, Document, NodeRef, PartId, Role, View, inline, properties_in, table};
use crate::revisions::is_range_marker;
use crate::xml::{Element, Name, NodeId, Ns, m, mc, w};

/// How a document is read.
#[derive(Clone, Copy)]
pub struct Lens<'a> {
    pub options: &'a Options,
    /// Whether an insertion is left out. Deleted text never is.
    pub hides: &'a (dyn Fn(PartId, Element<'_>) -> bool + Sync),
    /// The marks with a key here are in both files, and their text matches only that of marks with the same key.
    pub pins: &'a (dyn Fn(Element<'_>) -> Option<u64> + Sync),
    /// A word ends where its tracking does.
    pub splits_at_changes: bool,
    /// The results of fields that Word fills in by itself do not count, wherever they are.
    pub forgives_results: bool,
}

/// What is around a piece.
#[derive(Clone, Copy, Default)]
struct Around {
    context: u64,
    inserted_by: Option<NodeId>,
    deleted_by: Option<NodeId>,
    hidden: bool,
}

pub struct Reader<'a> {
    keys: Keys<'a>,
    lens: Lens<'a>,
    reading: &'a mut Reading,
    notes: FxHashMap<(Name, String), NodeRef>,
}

impl<'a> Reader<'a> {
    pub fn new(document: &'a Document, lens: Lens<'a>, reading: &'a mut Reading) -> Reader<'a> {
        let mut notes = FxHashMap::default();
        for (role, reference) in [(Role::Footnotes, w::footnoteReference), (Role::Endnotes, w::endnoteReference)] {
            let Some(part) = document.part(role) else { continue };
            let all = document.tree(part).root().children();
            notes.extend(
                all.map(|note| ((reference, note.string(w::id).into_owned()), NodeRef { part, node: note.id })),
            );
        }
        Reader { keys: Keys::new(document), lens, reading, notes }
    }

    /// The body, a header or a footer.
    pub fn story(&mut self, part: PartId) -> FlowId {
        if let Some(&known) = self.reading.stories.get(&part) {
            return known;
        }
        let root = self.keys.document.tree(part).root();
        let flow = self.flow(part, root.child(w::body).unwrap_or(root));
        self.reading.stories.insert(part, flow);
        flow
    }

    fn flow(&mut self, part: PartId, holder: Element<'a>) -> FlowId {
        let (shown, hidden, tokens, insets, twins) = Default::default();
        let mut flow = Flow {
            part,
            holder: holder.id,
            shown,
            tokens,
            hidden,
            insets,
            twins,
            is_boxed: holder.lineage().any(|e| e.is(w::txbxContent)),
        };
        self.blocks(&mut flow, holder, Around::default());
        let in_margin =
            self.keys.document.parts().any(|(own, role)| own == part && matches!(role, Role::Header | Role::Footer));
        flow.tokens = tokens::cut(&flow.shown, &self.lens, in_margin);
        self.reading.flows.push(flow);
        self.reading.flows.len() - 1
    }

    /// Some producers put whole paragraphs in an insertion or a deletion, which is then `around` them.
    fn blocks(&mut self, flow: &mut Flow, parent: Element<'a>, around: Around) {
        for child in parent.children() {
            match child.name() {
                w::p => {
                    self.inlines(flow, child, around);
                    self.mark(flow, child, around);
                }
                w::tbl => self.table(flow, child),
                w::sectPr | w::tcPr | w::sdtPr | w::sdtEndPr => {}
                name if is_range_marker(name) => add_marker(flow, child, false),
                _ => {
                    self.note_wrapper(flow.part, child);
                    self.blocks(flow, child, self.tracked(flow.part, around, child));
                }
            }
        }
    }

    fn note_wrapper(&mut self, part: PartId, element: Element<'_>) -> Option<u64> {
        let own = match element.name() {
            w::hyperlink => self.keys.link(part, element),
            _ => self.keys.control(Control::of(element)?)?,
        };
        self.reading.wrappers.insert(NodeRef { part, node: element.id }, own);
        // Tags that were put around old text are hidden like any other insertion.
        let is_hidden = |opener: Element<'_>| opener.is(w::customXmlInsRangeStart) && (self.lens.hides)(part, opener);
        (!element.previous_stored().is_some_and(is_hidden)).then_some(own)
    }

    fn tracked(&self, part: PartId, mut around: Around, marker: Element<'_>) -> Around {
        match marker.name() {
            w::ins | w::moveTo | w::cellIns => {
                (around.inserted_by, around.hidden) =
                    (Some(marker.id), around.hidden || (self.lens.hides)(part, marker));
            }
            w::del | w::moveFrom | w::cellDel => around.deleted_by = Some(marker.id),
            _ => {}
        }
        around
    }

    /// What the markers among some properties say of their owner.
    fn marked(&self, part: PartId, properties: Option<Element<'_>>) -> Around {
        properties
            .into_iter()
            .flat_map(Element::stored)
            .fold(Around::default(), |around, marker| self.tracked(part, around, marker))
    }

    fn format(&self, owner: Element<'_>, properties: Name) -> u64 {
        if self.lens.options.ignore_formatting {
            0
        } else {
            self.keys.properties(properties_in(owner, properties, View::Original))
        }
    }

    fn mark(&mut self, flow: &mut Flow, paragraph: Element<'a>, around: Around) {
        let properties = paragraph.child(w::pPr);
        let markers = properties.and_then(|p| p.child(w::rPr)).into_iter().flat_map(Element::stored);
        let own = markers.fold(around, |around, marker| self.tracked(flow.part, around, marker));
        // A mark that has nothing to join stays, however it is tracked.
        let around = Around { hidden: around.hidden || own.hidden && self.can_go(flow, paragraph), ..own };
        // Its section break goes all the same.
        let ends_section = properties.is_some_and(|p| p.child(w::sectPr).is_some()) && own.hidden == around.hidden;
        let (format, piece) = (self.format(paragraph, w::pPr), add(flow, Kind::Mark, paragraph, "\n", around));
        (piece.key, piece.format) = (ends_section.into(), format);
    }

    fn can_go(&self, flow: &Flow, paragraph: Element<'_>) -> bool {
        let is_empty = flow.shown.pieces.last().is_none_or(Piece::ends_block);
        match crate::document::flow::fate(paragraph, View::Original) {
            Fate::Joins
                if crate::document::flow::next_block(paragraph, View::Original).is_some_and(|next| next.is(w::p)) =>
            {
                true
            }
            Fate::Stays => false,
            _ => is_empty,
        }
    }

    fn inlines(&mut self, flow: &mut Flow, parent: Element<'a>, around: Around) {
        for child in parent.stored() {
            match child.name() {
                w::r => {
                    let format = self.format(child, w::rPr);
                    child.stored().for_each(|leaf| self.leaf(flow, leaf, format, around));
                }
                w::ins | w::del | w::moveFrom | w::moveTo => {
                    let context = (self.lens.pins)(child).map_or(around.context, |pin| key((around.context, pin)));
                    self.inlines(flow, child, Around { context, ..self.tracked(flow.part, around, child) })
                }
                m::oMath | m::oMathPara | mc::AlternateContent | w::subDoc => self.object(flow, child, 0, around),
                name if is_range_marker(name) => add_marker(flow, child, around.hidden),
                _ if child.local().ends_with("Pr") => {}
                _ => {
                    let context =
                        self.note_wrapper(flow.part, child).map_or(around.context, |own| key((around.context, own)));
                    self.inlines(flow, child, Around { context, ..around });
                }
            }
        }
    }

    fn leaf(&mut self, flow: &mut Flow, leaf: Element<'a>, format: u64, around: Around) {
        let (kind, text) = match leaf.name() {
            w::t | w::delText => (Kind::Text, leaf.significant_text()),
            w::instrText | w::delInstrText => (Kind::Code, leaf.text()),
            w::tab => (Kind::Text, "\t".into()),
            w::br | w::cr if leaf.attr(w::kind).is_none_or(|kind| kind == "textWrapping") => (Kind::Text, "\r".into()),
            w::noBreakHyphen => (Kind::Text, "\u{2011}".into()),
            w::softHyphen => (Kind::Text, "\u{AD}".into()),
            w::fldChar => match &*leaf.string(w::fldCharType) {
                "begin" => (Kind::FieldBegin, "\0".into()),
                "separate" => (Kind::FieldSeparator, "\0".into()),
                _ => (Kind::FieldEnd, "\0".into()),
            },
            w::commentReference => return add_marker(flow, leaf, around.hidden),
            w::rPr | w::annotationRef => return,
            name if leaf.local() == "lastRenderedPageBreak" || name.ns() == Ns::Other => return,
            _ => return self.object(flow, leaf, format, around),
        };
        if !text.is_empty() {
            // A form field's entries and state are in its first character.
            let data = leaf.child(w::ffData).map_or(0, |data| self.keys.object(flow.part, data));
            let piece = add(flow, kind, leaf, &text, around);
            (piece.format, piece.key) = (format, data);
        }
    }

    fn object(&mut self, flow: &mut Flow, element: Element<'a>, format: u64, mut around: Around) {
        let (part, mut boxes, mut inner) = (flow.part, Vec::new(), Vec::new());
        let shown =
            if element.is(mc::AlternateContent) { element.selected_branch().unwrap_or(element) } else { element };
        inline::text_boxes(shown, &mut |found| boxes.push(found));
        let own = match element.name() {
            w::footnoteReference | w::endnoteReference => {
                // A note is read once, so one that refers to itself ends there.
                let note = self.notes.remove(&(element.name(), element.string(w::id).into_owned()));
                inner.extend(note.map(|note| self.flow(note.part, self.keys.document.get(note))));
                key((element.local(), element.flag(w::customMarkFollows)))
            }
            m::oMath | m::oMathPara => {
                let hides =
                    |mark: Element<'_>| matches!(mark.name(), w::ins | w::moveTo) && (self.lens.hides)(part, mark);
                // An equation that is inserted run by run is hidden whole when all its runs are.
                let mut texts = element.subtree().filter(|e| e.is(m::t)).peekable();
                around.hidden |= texts.peek().is_some()
                    && texts
                        .all(|text| text.ancestors().take_while(|e| *e != element).any(|e| e.is(w::ins) && hides(e)));
                self.keys.equation(part, element, &hides)
            }
            _ if boxes.is_empty() => self.keys.object(part, element),
            _ => key(("text box", boxes.len(), self.keys.pictures(part, shown))),
        };
        for content in boxes {
            let twins =
                content.twins().into_iter().filter(|twin| !content.is_in_unselected_branch() && element.holds(twin.id));
            let twins = twins.collect::<Vec<Element<'a>>>().into_iter().map(|twin| self.flow(part, twin)).collect();
            let flow = self.flow(part, content);
            self.reading.flows[flow].twins = twins;
            inner.push(flow);
        }
        let piece = add(flow, Kind::Object, element, "\0", around);
        (piece.key, piece.format, piece.inner) = (own, format, inner);
    }

    fn table(&mut self, flow: &mut Flow, element: Element<'a>) {
        let (part, mut rows, mut hidden_rows) = (flow.part, Vec::new(), Vec::new());
        for row in table::rows(element) {
            if self.marked(part, row.child(w::trPr)).hidden {
                hidden_rows.push((rows.len(), row.id));
                continue;
            }
            let (mut cells, mut column) = (Vec::new(), 0);
            for cell in table::cells(row) {
                if !self.marked(part, cell.child(w::tcPr)).hidden {
                    let (format, continues) =
                        (self.format(cell, w::tcPr), table::continues_above(cell, View::Original));
                    cells.push(Cell { node: cell.id, flow: self.flow(part, cell), format, column, continues });
                    column += table::span(cell, View::Original);
                }
            }
            rows.push(Row {
                node: row.id,
                format: self.format(row, w::trPr).wrapping_add(self.format(row, w::tblPrEx)),
                cells,
            });
        }
        let text = |row: &Row| {
            key(row
                .cells
                .iter()
                .map(|cell| tokens::key_of(&self.reading.flows[cell.flow].tokens))
                .collect::<Vec<u64>>())
        };
        let (own, hidden) =
            (key(rows.iter().map(text).collect::<Vec<u64>>()), rows.is_empty() && !hidden_rows.is_empty());
        add(flow, Kind::Table(self.reading.tables.len()), element, "\0", Around { hidden, ..Around::default() }).key =
            own;
        self.reading.tables.push(Table {
            node: element.id,
            part,
            format: self.format(element, w::tblPr),
            rows,
            hidden_rows,
        });
    }
}

fn add<'f>(flow: &'f mut Flow, kind: Kind, element: Element<'_>, text: &str, around: Around) -> &'f mut Piece {
    let (offset, Around { context, inserted_by, deleted_by, hidden }) = (flow.shown.len(), around);
    let strand: &mut Strand = if hidden { &mut flow.hidden } else { &mut flow.shown };
    let span = strand.len()..strand.len() + text.len() as u32;
    match flow.insets.last_mut().filter(|last| last.offset == offset) {
        _ if !hidden => {}
        Some(last) => last.span.end = span.end,
        None => flow.insets.push(Inset { offset, span: span.clone() }),
    }
    strand.text.push_str(text);
    strand.pieces.push(Piece {
        span,
        kind,
        node: element.id,
        key: 0,
        context,
        format: 0,
        inner: Vec::new(),
        inserted_by,
        deleted_by,
    });
    let last = strand.pieces.len() - 1;
    &mut strand.pieces[last]
}

/// A marker that stands after hidden text, with none that is shown between, goes with that text.
fn add_marker(flow: &mut Flow, element: Element<'_>, hidden: bool) {
    let follows_hidden = flow.insets.last().is_some_and(|last| last.offset == flow.shown.len());
    let strand = if follows_hidden && (hidden || !element.local().ends_with("Start")) {
        &mut flow.hidden
    } else {
        &mut flow.shown
    };
    strand.markers.push(Marker { offset: strand.len(), node: element.id, follows_hidden });
}
