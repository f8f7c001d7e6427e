//! All that is derived from the trees. Each layer is worked out when it is first asked for, and from then on is
//! patched after each transaction: see [`refreshing`].

#[cfg(test)]
mod checking;
mod refreshing;

use std::ops::Range;
use std::sync::{Arc, Mutex, OnceLock, PoisonError};

use rustc_hash::FxHashMap;

pub use refreshing::{Sides, Touched};

use super::Review;
use crate::comments::Threads;
use crate::document::flow::Fate;
use crate::document::{Document, FieldSpans, Index, Page, View};
use crate::error::{Error, Result};
use crate::fields::{Depth, Environment, Scene, Sources, Values};
use crate::numbering::{Definitions, Labels, NoteNumbers};
use crate::ranges::Ranges;
use crate::revisions::Changes;
use crate::wording::{Gist, Ground, Outline, References, Terms};
use crate::{limits, parallel};

/// How many paragraphs are read ahead at a time.
const STEP: usize = 1024;

#[derive(Default)]
pub struct Derived {
    pub index: Index,
    pub fields: FieldSpans,
    definitions: Arc<Definitions>,
    sources: OnceLock<Sources>,
    labels: [OnceLock<Labels>; 2],
    notes: [OnceLock<NoteNumbers>; 2],
    ranges: OnceLock<Ranges>,
    threads: OnceLock<Threads>,
    changes: OnceLock<Changes>,
    values: OnceLock<Values>,
    /// The body's headings, each a paragraph and its level.
    headings: OnceLock<Vec<(u32, u8)>>,
    /// By field, for those that have been asked about.
    reasons: Mutex<FxHashMap<usize, Option<String>>>,
    wording: Wording,
}

/// The layers that hang on labels, references and definitions in the text.
#[derive(Default)]
struct Wording {
    outlines: [OnceLock<Outline>; 2],
    references: OnceLock<References>,
    terms: OnceLock<Terms>,

    /// How many paragraphs have been read ahead of need, over both passes.
    studied: usize,
}

impl Derived {
    pub fn read(document: &Document) -> Result<Derived> {
        Derived::with_index(document, Index::read(document))
    }

    pub fn with_index(document: &Document, index: Index) -> Result<Derived> {
        let (fields, definitions) = (FieldSpans::find(document, &index), Arc::new(Definitions::read(document)));
        let past = |what: &str, limit: usize| {
            Err(Error::Unreadable(format!("{what} than the limit of {limit}; simplify it in Word")))
        };
        if fields.is_deeper_than(limits::FIELD_DEPTH) {
            past("its fields are nested deeper", limits::FIELD_DEPTH)
        } else if definitions.longest_label() > limits::LABEL_CHARS {
            past("a list label has more characters", limits::LABEL_CHARS)
        } else {
            Ok(Derived { index, fields, definitions, ..Derived::default() })
        }
    }

    pub fn forget_values(&mut self) {
        self.values.take();
        self.reasons = Mutex::default();
    }
}

impl Review {
    pub(crate) fn index(&self) -> &Index {
        &self.derived.index
    }

    pub(crate) fn spans(&self) -> &FieldSpans {
        &self.derived.fields
    }

    pub(crate) fn definitions(&self) -> &Definitions {
        &self.derived.definitions
    }

    pub(crate) fn page(&self) -> Page<'_> {
        Page::new(&self.document, self.index(), self.spans())
    }

    pub(crate) fn sources(&self) -> &Sources {
        self.derived.sources.get_or_init(|| Sources::read(&self.page(), None))
    }

    pub(crate) fn labels(&self, view: View) -> &Labels {
        self.derived.labels[view.side()].get_or_init(|| {
            let inline = self.sources().inline_numbers(&self.page());
            Labels::count(&self.document, self.index(), self.definitions(), &inline, view)
        })
    }

    /// What a view makes of a paragraph, or nothing if it is outside the view.
    pub(crate) fn fate(&self, paragraph: usize, view: View) -> Option<Fate> {
        if view == View::Markup { Some(Fate::Stays) } else { self.labels(view).fates[paragraph] }
    }

    pub(crate) fn note_numbers(&self, view: View) -> &NoteNumbers {
        self.derived.notes[view.side()].get_or_init(|| NoteNumbers::count(&self.document, self.index(), view))
    }

    fn heading(&self, paragraph: usize) -> Option<(u32, u8)> {
        let is_in_body = self.index().entries[paragraph].story() == crate::document::Story::Body;
        self.heading_level(paragraph).filter(|_| is_in_body).map(|level| (paragraph as u32, level))
    }

    pub(crate) fn headings(&self) -> &[(u32, u8)] {
        self.derived.headings.get_or_init(|| (0..self.index().body_len()).filter_map(|n| self.heading(n)).collect())
    }

    fn ground(&self, view: View) -> Ground<'_> {
        let (document, index, definitions) = (&self.document, self.index(), self.definitions());
        Ground { document, index, definitions, labels: self.labels(view), view: View::SIDES[view.side()] }
    }

    pub(crate) fn outline(&self, view: View) -> &Outline {
        self.derived.wording.outlines[view.side()].get_or_init(|| Outline::read(self.ground(view)))
    }

    fn outlines(&self) -> [&Outline; 2] {
        View::SIDES.map(|view| self.outline(view))
    }

    pub(crate) fn typed(&self) -> &References {
        self.derived.wording.references.get_or_init(|| {
            parallel::both(|| self.outline(View::Original), || self.outline(View::Final));
            References::find(|| self.page(), self.outlines(), &self.memory)
        })
    }

    /// The typed references, unless nothing has needed them yet.
    pub(crate) fn typed_if_known(&self) -> Option<&References> {
        self.derived.wording.references.get()
    }

    pub(crate) fn defined(&self) -> &Terms {
        self.derived.wording.terms.get_or_init(|| Terms::find(&self.page(), &self.memory))
    }

    /// Notes what the references and terms mean, so that they keep their meanings through the next change.
    pub(crate) fn learn_wording(&mut self) {
        self.typed();
        self.defined();
        let Review { document, derived: Derived { index, fields, wording, .. }, memory, .. } = self;
        if let Some((references, terms)) = wording.references.get_mut().zip(wording.terms.get_mut()) {
            memory.learn(&Page::new(document, index, fields), references, terms);
        }
    }

    /// Takes a short step towards knowing all of the wording that a screen may ask for, so that a key need not wait
    /// for the whole.
    pub(crate) fn study_wording(&mut self) {
        let (count, Wording { outlines, references, terms, studied, .. }) =
            (self.index().numbered, &self.derived.wording);
        // There are two passes over the paragraphs: uses can be found only once the terms are known.
        let (pass, from) = (studied / count.max(1), studied % count.max(1));
        let next = from..count.min(from + STEP);
        let read = |work: &(dyn Fn(&Page<'_>, Range<usize>) + Sync)| {
            parallel::halves::<()>(next.len(), |some| {
                work(&self.page(), from + some.start..from + some.end);
                Vec::new()
            });
            next.len().max(1)
        };
        let done = match (pass, terms.get()) {
            (0, _) => read(&|page, some| some.for_each(|n| _ = Gist::of(page, n))),
            _ if outlines.iter().any(|outline| outline.get().is_none()) => {
                self.outlines();
                0
            }
            (1, Some(terms)) if references.get().is_some() => read(&|page, some| terms.look_ahead(page, some)),
            (_, known) => {
                let is_last = known.is_some() && references.get().is_some();
                self.learn_wording();
                if is_last {
                    self.defined().counts(|| self.page());
                }
                0
            }
        };
        self.derived.wording.studied += done;
    }

    pub(crate) fn is_wording_known(&self) -> bool {
        self.typed_if_known().is_some() && self.derived.wording.terms.get().is_some_and(Terms::is_counted)
    }

    pub(crate) fn ranges(&self) -> &Ranges {
        self.derived.ranges.get_or_init(|| Ranges::read(&self.document, self.index()))
    }

    pub(crate) fn threads(&self) -> &Threads {
        self.derived.threads.get_or_init(|| Threads::read(&self.document, self.index()))
    }

    pub(crate) fn changes(&self) -> &Changes {
        self.derived.changes.get_or_init(|| Changes::read(&self.document, self.index()))
    }

    pub(crate) fn values(&self) -> &Values {
        self.derived.values.get_or_init(|| self.values_in(&self.environment, Depth::Status))
    }

    /// Why a field has its status.
    pub(crate) fn reason_of(&self, field: usize) -> Option<String> {
        let (values, reasons) = (self.values(), &self.derived.reasons);
        values.list[field].reason.as_deref().map(str::to_owned).or_else(|| {
            let mut known = reasons.lock().unwrap_or_else(PoisonError::into_inner);
            known.entry(field).or_insert_with(|| values.reason(&self.scene(&self.environment), field)).clone()
        })
    }

    pub(super) fn values_in(&self, environment: &Environment, depth: Depth) -> Values {
        self.sources();
        let some = |fields| Values::compute(&self.scene(environment), fields, depth);
        Values::from_list(parallel::halves(self.spans().spans.len(), some))
    }

    /// Works out now, on two cores, the layers that a screen is about to ask for one by one.
    pub(crate) fn derive_all(&self) {
        if self.derived.changes.get().is_none() {
            parallel::both(|| (self.changes(), self.threads(), self.outline(View::Final)), || self.values());
        }
    }

    pub(super) fn scene<'a>(&'a self, environment: &'a Environment) -> Scene<'a> {
        Scene {
            page: self.page(),
            definitions: self.definitions(),
            labels: self.labels(View::Final),
            notes: &self.derived.notes[View::Final.side()],
            ranges: self.ranges(),
            sources: self.sources(),
            environment,
        }
    }
}
