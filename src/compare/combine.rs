//! Merging reviewers' copies into the document that they were made from, one after another.

use rustc_hash::{FxHashMap, FxHashSet};

use super::adopt::{Adopter, Imports};
use super::align::Grain;
use super::audit::lens;
use super::flow::{FlowId, Reading};
use super::grafting::{Grafter, Grafts};
use super::lists::Lists;
use super::reader::Reader;
use super::{align, bookmarks, verify};
use crate::comments::{self, Arrival, Comment};
use crate::document::{Document, Index, NodeRef, PartId, Role, Transaction, all_marks, is_revision};
use crate::error::{Error, Result};
use crate::revisions::{Decision, Scope};
use crate::xml::{At, Element, w};

/// A copy in which every difference from the base is tracked.
pub struct Copy<'a> {
    pub document: &'a Document,
    /// Its marks that are not the base's.
    pub own: &'a FxHashSet<NodeRef>,
    /// Its comments that are new, each thread's first before the rest.
    pub comments: Vec<&'a Comment>,
    /// The element, in the document that receives, of each of its other comments, by its id.
    pub counterparts: FxHashMap<String, NodeRef>,
}

pub struct Combiner {
    pub grafts: Grafts,
    base: Reading,
    stories: Vec<(PartId, FlowId)>,
}

impl Combiner {
    pub fn new(base: &Document) -> Combiner {
        let mut reading = Reading::default();
        let mut reader = Reader::new(base, lens(&|_, _| false), &mut reading);
        let parts =
            base.parts().filter(|&(part, role)| part == PartId::MAIN || matches!(role, Role::Header | Role::Footer));
        let stories = parts.map(|(part, _)| (part, reader.story(part))).collect();
        Combiner { grafts: Grafts::default(), base: reading, stories }
    }

    /// Returns those of the copy's marks that found a place.
    pub fn add(&mut self, tx: &mut Transaction<'_>, copy: Copy<'_>) -> Result<FxHashSet<NodeRef>> {
        let Copy { document, own, comments: new_comments, mut counterparts } = copy;
        let marks = &self.grafts.marks;
        let theirs = |part: PartId, mark: Element<'_>| own.contains(&NodeRef { part, node: mark.id });
        let ours = |part: PartId, mark: Element<'_>| marks.contains(&NodeRef { part, node: mark.id });
        let aligned = align(document, tx, [lens(&theirs), lens(&ours)], Grain::Raw, false)?;
        let lists = Lists::map([document, tx], [&aligned.before, &aligned.after], &aligned.script);
        let ids: FxHashMap<String, String> =
            new_comments.iter().map(|comment| (comment.id.clone(), tx.fresh_id().to_string())).collect();
        let (taken, mut imports) = (bookmarks::names_in(tx), Imports::default());
        let moves: FxHashSet<String> =
            all_marks(tx).into_iter().filter_map(|at| tx.get(at).attr(w::name).map(String::from)).collect();
        let mut grafter = Grafter {
            copy: document,
            aligned: &aligned,
            own,
            comments: &ids,
            taken: &taken,
            grafts: &mut self.grafts,
            imports: &mut imports,
            done: FxHashSet::default(),
        };
        aligned.script.flows.iter().for_each(|pair| grafter.flow(tx, pair));
        aligned.script.tables.iter().for_each(|pair| grafter.table(tx, pair));
        grafter.last_section(tx);
        let (done, mut arrivals) = (grafter.done, Vec::new());
        for comment in new_comments {
            let (original, at) =
                (document.get(comment.at), comments::make_room(tx, &ids[&comment.id], document.get(comment.at))?);
            let mut editor = tx.edit(at.part);
            for block in original.stored() {
                let block = imports.element(&mut editor, comment.at.part, at.part, block);
                editor.put(block, At::End(at.node));
            }
            counterparts.insert(comment.id.clone(), at);
            let parent = comment.parent.as_ref().and_then(|parent| counterparts.get(parent).copied());
            arrivals.push(Arrival {
                at,
                parent,
                resolved: comment.resolved,
                utc: comments::utc_of(document, original),
            });
        }
        let imported: Vec<NodeRef> = imports.since(0).collect();
        let marks = imported.iter().flat_map(|&at| {
            tx.get(at)
                .subtree()
                .take(if tx.get(at).is(w::p) { 1 } else { usize::MAX })
                .filter(|e| is_revision(e.name()))
                .map(move |e| NodeRef { node: e.id, ..at })
        });
        let (marks, series): (FxHashSet<NodeRef>, u32) = (marks.collect(), tx.fresh_id());
        for &at in &marks {
            if let Some(name) = tx.get(at).attr(w::name).map(String::from).filter(|name| moves.contains(name)) {
                tx.edit(at.part).set_attr(at.node, w::name, &format!("{name}{series}"));
            }
        }
        let mut adopter = Adopter::new(document, tx, &lists, None, taken);
        adopter.comments = ids;
        adopter.adopt(tx, &mut imports)?;
        // The tags of new controls are marked last.
        let openers = imported.iter().filter_map(|&at| {
            Some(NodeRef { node: tx.get(at).previous_stored().filter(|e| e.is(w::customXmlInsRangeStart))?.id, ..at })
        });
        self.grafts.marks.extend(openers.chain(marks));
        comments::enrol(tx, &arrivals).map(|()| done)
    }

    /// Checks that rejecting what the copies brought gives the base back.
    pub fn check(&self, combined: &mut Document) -> Result<()> {
        let marks = all_marks(combined).into_iter().filter(|at| self.grafts.marks.contains(at)).collect();
        let verdict = verify::after(
            combined,
            &Index::read(combined),
            Scope::Marks(marks, Vec::new()),
            Decision::Reject,
            lens(&|_, _| false),
            &self.base,
            &self.stories,
        )?;
        verdict.content.map_or(Ok(()), |near| Err(Error::refused(format!("the changes near “{near}” cannot be merged so that rejecting them gives the base back; combine these in Word"))))
    }
}
