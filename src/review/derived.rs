//! All that is derived from the trees. Each layer is worked out when it is first asked for.
//!
//! After a transaction that changes only text and formatting, just the touched paragraphs are read again, with the
//! changes around them and the fields that read them. Any other transaction starts the layers afresh, from the facts
//! that are cached for each untouched paragraph.

use std::sync::{Arc, OnceLock};

use super::Review;
use crate::comments::Threads;
use crate::document::flow::Fate;
use crate::document::{Document, Edits, Facts, FieldSpans, Index, Page, Reread, Role, View};
use crate::error::{Error, Result};
use crate::fields::{Environment, Scene, Source, Sources, Value, Values};
use crate::numbering::{Definitions, Labels, NoteNumbers};
use crate::ranges::Ranges;
use crate::revisions::Changes;
use crate::wording::{Outline, References, Terms, same_wording};
use crate::{limits, parallel};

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
    wording: Wording,
}

/// The layers that hang on labels, references and definitions in the text.
#[derive(Default)]
struct Wording {
    outlines: [OnceLock<Outline>; 2],
    references: OnceLock<References>,
    terms: OnceLock<Terms>,
    /// Whether the review's memory has what these say.
    is_learnt: bool,
}

/// What a local change replaced, for a preview to put back.
pub struct Replaced {
    facts: Vec<(usize, Arc<Facts>)>,
    sources: Vec<(usize, Arc<Source>)>,
    wording: Option<Wording>,
}

impl Replaced {
    pub fn changes_wording(&self) -> bool {
        self.wording.is_some()
    }
}

impl Derived {
    pub fn read(document: &Document) -> Result<Derived> {
        Derived::with_index(document, Index::read(document))
    }

    pub fn with_index(document: &Document, index: Index) -> Result<Derived> {
        let derived = Derived::over(document, index, Arc::new(Definitions::read(document)));
        let past = |what: &str, limit: usize| {
            Err(Error::Unreadable(format!("{what} than the limit of {limit}; simplify it in Word")))
        };
        if derived.fields.deepest > limits::FIELD_DEPTH {
            past("its fields are nested deeper", limits::FIELD_DEPTH)
        } else if derived.definitions.longest_label() > limits::LABEL_CHARS {
            past("a list label has more characters", limits::LABEL_CHARS)
        } else {
            Ok(derived)
        }
    }

    fn over(document: &Document, index: Index, definitions: Arc<Definitions>) -> Derived {
        Derived { fields: FieldSpans::find(document, &index), index, definitions, ..Derived::default() }
    }

    /// The layers over a new index.
    pub fn successor(&self, document: &Document, index: Index, edits: &Edits) -> Derived {
        let redefined = edits.touches(document.part(Role::Numbering)) || edits.touches(document.part(Role::Styles));
        let next = Derived::over(
            document,
            index,
            if redefined { Arc::new(Definitions::read(document)) } else { self.definitions.clone() },
        );
        if let Some(earlier) = self.sources.get() {
            next.sources.get_or_init(|| Sources::read(&Page::new(document, &next.index, &next.fields), Some(earlier)));
        }
        next
    }

    pub fn forget_values(&mut self) {
        self.values.take();
    }

    pub fn put_back(&mut self, mut replaced: Replaced) {
        self.index.swap(&mut replaced.facts);
        if let Some(wording) = replaced.wording {
            self.wording = wording;
        }
        if let Some(sources) = self.sources.get_mut() {
            sources.swap(&mut replaced.sources);
        }
    }
}

impl Review {
    pub(super) fn refresh(&mut self, edits: &Edits) {
        self.generation += 1;
        match self.derived.index.reread(&self.document, edits) {
            Reread::Whole(index) => {
                self.derived = self.derived.successor(&self.document, index, edits);
                self.structure = self.generation;
            }
            Reread::Local(facts) => {
                let paragraphs: Vec<usize> = facts.iter().map(|row| row.0).collect();
                let (_, fresh) = self.take_in(facts);
                let Derived { values, changes, index, .. } = &mut self.derived;
                if let Some(values) = values.get_mut() {
                    values.replace(fresh);
                }
                if let Some(changes) = changes.get_mut() {
                    changes.refresh(&self.document, index, &paragraphs);
                }
                if edits.touches(self.document.part(Role::Comments)) {
                    self.derived.threads.take();
                }
            }
        }
    }

    /// Takes in new facts for some paragraphs, and works out the new values of the fields that read them.
    pub(super) fn take_in(&mut self, mut facts: Vec<(usize, Arc<Facts>)>) -> (Replaced, Vec<(usize, Value)>) {
        let paragraphs: Vec<usize> = facts.iter().map(|row| row.0).collect();
        let emptied = facts.iter().any(|(n, facts)| {
            facts.content[View::Final.side()] != self.index().entries[*n].facts.content[View::Final.side()]
        });
        self.derived.index.swap(&mut facts);
        let mut sources =
            if self.derived.sources.get().is_some() { Sources::reread(&self.page(), &paragraphs) } else { Vec::new() };
        if let Some(all) = self.derived.sources.get_mut() {
            all.swap(&mut sources);
        }
        let fresh = self.derived.values.get().map(|values| {
            let scene = self.scene(&self.environment);
            values.recompute(&scene, &paragraphs, emptied)
        });
        let page = self.page();
        let is_same = facts.iter().all(|(n, before)| {
            same_wording(&page, *n, before) && before.content == self.index().entries[*n].facts.content
        });
        drop(page);
        let wording = (!is_same).then(|| std::mem::take(&mut self.derived.wording));
        // The same reference may now be in another element.
        self.derived.wording.is_learnt &= self
            .derived
            .wording
            .references
            .get()
            .is_none_or(|known| paragraphs.iter().all(|&n| known.in_paragraph(n).is_empty()));
        (Replaced { facts, sources, wording }, fresh.unwrap_or_default())
    }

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
            Labels::count(
                &self.document,
                self.index(),
                self.definitions(),
                &self.sources().inline_numbers(&self.page()),
                view,
            )
        })
    }

    /// What a view makes of a paragraph, or nothing if it is outside the view.
    pub(crate) fn fate(&self, paragraph: usize, view: View) -> Option<Fate> {
        if view == View::Markup { Some(Fate::Stays) } else { self.labels(view).fates[paragraph] }
    }

    pub(crate) fn note_numbers(&self, view: View) -> &NoteNumbers {
        self.derived.notes[view.side()].get_or_init(|| NoteNumbers::count(&self.document, self.index(), view))
    }

    pub(crate) fn outline(&self, view: View) -> &Outline {
        let view = View::SIDES[view.side()];
        self.derived.wording.outlines[view.side()]
            .get_or_init(|| Outline::read(&self.document, self.index(), self.definitions(), self.labels(view), view))
    }

    pub(crate) fn typed(&self) -> &References {
        self.derived.wording.references.get_or_init(|| {
            let (original, last) = parallel::both(|| self.outline(View::Original), || self.outline(View::Final));
            References::find(
                || self.page(),
                View::SIDES.map(|view| if view == View::Final { last } else { original }),
                &self.memory,
            )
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
        if !self.derived.wording.is_learnt {
            let defined: Vec<String> = self
                .defined()
                .defined(&self.page())
                .filter(|name| !self.memory.terms.contains(*name))
                .map(String::from)
                .collect();
            self.typed();
            let Review { document, derived, memory, .. } = self;
            memory.terms.extend(defined);
            if let Some(references) = derived.wording.references.get() {
                memory.learn(&Page::new(document, &derived.index, &derived.fields), references);
            }
            derived.wording.is_learnt = true;
        }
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
        self.derived.values.get_or_init(|| self.values_in(&self.environment))
    }

    pub(super) fn values_in(&self, environment: &Environment) -> Values {
        self.sources();
        Values::from_list(parallel::halves(self.spans().spans.len(), |fields| {
            let scene = self.scene(environment);
            Values::compute(&scene, fields)
        }))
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
            notes: self.note_numbers(View::Final),
            ranges: self.ranges(),
            sources: self.sources(),
            environment,
        }
    }
}
