//! Patching the derived layers after a transaction.
//!
//! The index says which stretches of paragraphs were replaced. Each layer reads those again, moves the positions that
//! it holds, and says what else changed with them, for the layers above it. A layer that cannot do so is dropped, with
//! those that hang on it, and is worked out again when it is next asked for.

use std::mem::take;
use std::sync::{Arc, OnceLock};

use super::{Derived, Wording};
use crate::document::{Edits, Entry, FieldSpans, Occasion, Page, Patch, Role, Shift, Story, Stretches, View};
use crate::fields::{Disturbance, Source, Sources, Values};
use crate::numbering::Definitions;
use crate::ranges::Ranges;
use crate::review::Review;
use crate::wording::{Topics, says_the_same};

/// The most renumbering that a quick look takes on: one for each paragraph, and a few for each run of them.
const QUICK: usize = 400;

/// With more windows than this, working the layers out afresh on two cores is quicker.
const MANY: usize = 500;

/// Some positions as they were before a transaction, and as they are after it.
#[derive(Default)]
pub struct Sides {
    pub before: Stretches,
    pub after: Stretches,
}

impl Sides {
    fn new(shift: &Shift, after: Stretches) -> Sides {
        Sides { before: shift.earlier(&after), after }
    }
}

/// Where a transaction may have made a difference. Nothing means anywhere.
#[derive(Default)]
pub struct Touched {
    /// The fields with another status.
    pub fields: Option<Sides>,
    /// The paragraphs whose clauses have other names.
    pub clauses: Option<Sides>,
    /// The paragraphs whose typed references say something else.
    pub references: Option<Sides>,
}

/// What became of the lower layers: the index, the fields as they are stored, and the labels.
struct Groundwork {
    patch: Patch,
    fields: Shift,
    /// The influential fields that came or went.
    influential: Vec<Arc<Source>>,
    /// By side: the windows and the paragraphs with other numbers.
    renumbered: [Option<Stretches>; 2],
}

impl Groundwork {
    fn is_slight(&self) -> bool {
        let weight = |changed: &Stretches| changed.ranges().map(|run| run.len() + 4).sum::<usize>();
        self.renumbered.iter().all(|changed| changed.as_ref().is_some_and(|changed| weight(changed) <= QUICK))
    }
}

/// Patches a layer if it has been worked out, and drops it if that gives nothing.
fn patched<T, R>(layer: &mut OnceLock<T>, patch: impl FnOnce(&mut T) -> Option<R>) -> Option<R> {
    let outcome = layer.get_mut().and_then(patch);
    if outcome.is_none() {
        layer.take();
    }
    outcome
}

impl Review {
    pub(in crate::review) fn refresh(&mut self, edits: &Edits) {
        let groundwork = self.lay_groundwork(edits, Occasion::Lasting);
        self.next_generation(groundwork.as_ref().and_then(|groundwork| self.only_reworded(groundwork)));
        self.build_on(groundwork.as_ref(), edits, true);
        let Review { document, derived: Derived { index, threads, changes, .. }, .. } = self;
        let patch = groundwork.as_ref().map(|groundwork| &groundwork.patch);
        patched(changes, |changes| changes.patch(document, index, patch?).then_some(()));
        let is_threaded =
            [Role::Comments, Role::CommentsExtended].into_iter().any(|role| edits.touches(document.part(role)));
        patched(threads, |threads| {
            let patch = patch.filter(|_| !is_threaded)?;
            (patch.is_local || threads.patch(index, patch)).then_some(())
        });
    }

    fn only_reworded(&self, Groundwork { patch, influential, .. }: &Groundwork) -> Option<Stretches> {
        let (windows, spans) = (patch.shift.fresh(), self.spans());
        let is_contained = |n: usize| {
            let is_own = |field: usize| spans.spans[field].begin.paragraph == spans.spans[field].end.paragraph;
            self.index().entries[n].story() == Story::Body && spans.in_paragraph(n).into_iter().all(is_own)
        };
        (patch.is_local && influential.is_empty() && windows.positions().all(is_contained)).then_some(windows)
    }

    /// Looks at the document as some edits have left it, and then undoes them. `look` must not ask for the changes or
    /// the threads, which stay as they were. In a `hurry` there is no look at edits that renumber much.
    pub(in crate::review) fn look_and_undo<T>(
        &mut self,
        edits: &Edits,
        hurry: bool,
        look: impl FnOnce(&Review, Touched) -> T,
    ) -> Option<T> {
        let groundwork = self.lay_groundwork(edits, Occasion::Trial);
        let looks = !hurry || groundwork.as_ref().is_some_and(Groundwork::is_slight);
        let patch = groundwork.as_ref().map(|groundwork| &groundwork.patch);
        let is_reworded = patch.is_none_or(|patch| {
            !patch.is_local || !patch.old_entries().all(|(n, old)| says_the_same(&self.page(), n, old))
        });
        let seen =
            looks.then(|| self.build_on(groundwork.as_ref(), edits, is_reworded)).map(|touched| look(self, touched));
        self.document.undo(edits);
        let back = self.lay_groundwork(edits, patch.map_or(Occasion::Lasting, Occasion::AfterTrial));
        if looks {
            self.build_on(back.as_ref(), edits, is_reworded);
        } else if let Some((back, terms)) = back.zip(self.derived.wording.terms.get()) {
            // The counts of uses are kept by what each paragraph was read to say.
            terms.look_ahead(&self.page(), back.patch.shift.fresh().positions());
        }
        seen
    }

    /// Nothing, if the lower layers were started afresh, from what is cached of each paragraph and field.
    fn lay_groundwork(&mut self, edits: &Edits, occasion: Occasion<'_>) -> Option<Groundwork> {
        let Review {
            document, derived: Derived { index, fields: spans, definitions, sources, labels, notes, .. }, ..
        } = self;
        let patched_fields = index.refresh(document, edits, occasion).and_then(|patch| {
            if patch.shift.windows.len() > MANY {
                sources.take();
                return None;
            }
            let fields = if patch.is_local { Shift::default() } else { spans.patch(document, index, &patch)? };
            Some((patch, fields))
        });
        let Some((patch, fields)) = patched_fields else {
            if [Role::Numbering, Role::Styles].into_iter().any(|role| edits.touches(document.part(role))) {
                *definitions = Arc::new(Definitions::read(document));
            }
            (*spans, *labels, *notes) = (FieldSpans::find(document, index), Default::default(), Default::default());
            if let Some(sources) = sources.get_mut() {
                *sources = Sources::read(&Page::new(document, index, spans), Some(sources));
            }
            return None;
        };
        let (windows, page) = (patch.shift.fresh(), Page::new(document, index, spans));
        let influential = sources.get_mut().map(|sources| sources.patch(&page, &fields, &windows)).unwrap_or_default();
        let counts_inline = influential.iter().any(|source| source.code.keyword == "LISTNUM");
        let renumbered = View::SIDES.map(|view| {
            patched(&mut labels[view.side()], |labels| match patch.is_local {
                _ if counts_inline => None,
                true => Some(windows.clone()),
                false => labels.inline.is_empty().then(|| labels.patch(document, index, definitions, &patch, view)),
            })
        });
        for notes in notes.iter_mut().filter(|_| !patch.is_local) {
            patched(notes, |notes| notes.patch(index, &patch).then_some(()));
        }
        Some(Groundwork { patch, fields, influential, renumbered })
    }

    /// Patches the ranges, the values, the headings and the wording. Each is out of its place while it is patched,
    /// since it reads the others through the review.
    fn build_on(&mut self, groundwork: Option<&Groundwork>, edits: &Edits, is_reworded: bool) -> Touched {
        let Derived { ranges, values, headings, reasons, wording, .. } = &mut self.derived;
        let (ranges, values, mut headings, wording) = (take(ranges), take(values), take(headings), take(wording));
        *reasons = Default::default();
        let Some(groundwork @ Groundwork { patch, renumbered, .. }) = groundwork else { return Touched::default() };
        patched(&mut headings, |headings| {
            let changed = renumbered[View::Final.side()].as_ref()?;
            if !patch.shift.is_still() {
                headings.iter_mut().for_each(|(n, _)| patch.shift.carry_small(n));
            }
            let found = changed.positions().filter_map(|n| self.heading(n)).collect();
            Some(changed.replace(headings, found, |&(n, _)| n as usize))
        });
        self.derived.headings = headings;
        let fields = self.carry_fields(groundwork, edits, ranges, values);
        if patch.offsets.is_some() && is_reworded {
            // Reading so long a paragraph again can wait until its words are asked for.
            let Wording { outlines, .. } = wording;
            let touched = self.carry_wording(groundwork, Wording { outlines, ..Wording::default() });
            return Touched { fields, ..touched };
        } else if is_reworded {
            return Touched { fields, ..self.carry_wording(groundwork, wording) };
        }
        self.derived.wording = wording;
        Touched { fields, clauses: Some(Sides::default()), references: Some(Sides::default()) }
    }

    fn carry_fields(
        &mut self,
        groundwork: &Groundwork,
        edits: &Edits,
        mut ranges: OnceLock<Ranges>,
        mut values: OnceLock<Values>,
    ) -> Option<Sides> {
        let (Groundwork { patch, fields, influential, renumbered }, document) = (groundwork, &self.document);
        let index = &self.derived.index;
        let names =
            patched(
                &mut ranges,
                |ranges| if patch.is_local { Some(Vec::new()) } else { ranges.patch(document, index, patch) },
            );
        self.derived.ranges = ranges;
        let is_heading = |entry: &Entry| {
            entry.facts.listing[View::Final.side()].outline_level(document.styles(View::Markup)).is_some()
        };
        let is_in_stories = || patch.shift.fresh().meets(index.body_len()..index.numbered);
        let counters = !influential.is_empty() || !patch.is_local && (patch.has(index, is_heading) || is_in_stories());
        let is_unbounded = document.parts().any(|(part, role)| edits.touches(Some(part)) && role.informs_fields())
            || influential.iter().any(|source| source.sets_a_name());
        let restated = patched(&mut values, |values| {
            let (changed, names) =
                renumbered[View::Final.side()].as_ref().zip(names.as_ref()).filter(|_| !is_unbounded)?;
            let (paragraphs, structure) = (&patch.shift, !patch.is_local);
            let disturbance = Disturbance { paragraphs, fields, changed, names, counters, structure };
            let disturbed = values.disturb(&self.scene(&self.environment), &disturbance);
            let fresh = values.recompute(&self.scene(&self.environment), disturbed);
            Some(values.replace(fresh).and(fields.fresh().ranges()))
        });
        self.derived.values = values;
        restated.map(|restated| Sides::new(fields, restated))
    }

    fn carry_wording(&mut self, Groundwork { patch, renumbered, .. }: &Groundwork, mut wording: Wording) -> Touched {
        let (mut topics, shift) = (Topics::default(), &patch.shift);
        let renamed = View::SIDES.map(|view| {
            patched(&mut wording.outlines[view.side()], |outline| {
                let dirty = renumbered[view.side()].as_ref()?;
                Some(outline.patch(self.ground(view), shift, dirty, &mut topics))
            })
        });
        let (page, Wording { outlines: [first, second], references, terms, .. }) = (self.page(), &mut wording);
        let judged = patched(references, |references| {
            let [one, other] = &renamed;
            let renamed = one.as_ref()?.and(other.as_ref()?.ranges());
            Some(references.patch((&page, [first.get()?, second.get()?], &self.memory), shift, &renamed, topics))
        });
        if let Some(terms) = terms.get_mut() {
            terms.patch(&page, patch, &self.memory);
        }
        drop(page);
        self.derived.wording = wording;
        let clauses = renamed[View::Final.side()].as_ref().map(|renamed| renamed.and(shift.fresh().ranges()));
        let [clauses, references] = [clauses, judged].map(|after| Some(Sides::new(shift, after?)));
        Touched { fields: None, clauses, references }
    }
}
