//! Several reviewers' copies of one document, merged into it.

use std::ops::Range;

use rustc_hash::{FxHashMap, FxHashSet};

use super::{Command, Review};
use crate::compare::combine::{Combiner, Copy};
use crate::compare::grafting::{Collision, Edit};
use crate::compare::verdicts::Verdicts;
use crate::compare::{audit, comments};
use crate::document::{Host, NodeRef, Place, Story};
use crate::error::{Error, Result};
use crate::revisions::{Change, Decision, Half, Piece, Signature, half_of};
use crate::words::{excerpt, named};

/// The author of the comments on collisions.
const COMBINER: &str = "Combine";

/// The result of [`Review::combine`].
#[non_exhaustive]
pub struct Combined {
    /// The base with everyone's changes and comments. It has no file yet.
    pub review: Review,
    /// What a person must settle: edits that collide, and anything that could not be merged.
    pub collisions: Vec<String>,
    /// Differences that no page shows, which were not merged.
    pub notes: Vec<String>,
}

/// A comment on a collision, still to be written.
struct Remark {
    edits: Vec<Edit>,
    text: String,
}

/// What the copies did to the base's own comments, by id.
#[derive(Default)]
struct CommentNews {
    texts: Vec<(String, String, String)>,
    states: Vec<(String, bool)>,
    removed: Vec<String>,
}

/// For each mark of the base, what the copies decided: whether any accepted it, and whether any rejected it.
type Votes = FxHashMap<NodeRef, [bool; 2]>;

fn agreed(votes: &Votes, at: NodeRef) -> Option<Decision> {
    match votes.get(&at)? {
        [true, false] => Some(Decision::Accept),
        [false, true] => Some(Decision::Reject),
        _ => None,
    }
}

impl Review {
    /// Merges copies that were made from this document. Authors, dates and threads are kept, and an untracked edit
    /// takes its copy's last author. An edit that two copies make appears once. Edits that collide both stay, with a
    /// comment. A decision on one of this document's own changes is carried out unless another copy contradicts it.
    pub fn combine(mut self, mut copies: Vec<Review>) -> Result<Combined> {
        copies.iter().for_each(|copy| self.share_password_of(copy));
        let verdicts: Vec<Verdicts> = copies.iter_mut().map(|copy| copy.follow(&mut self)).collect::<Result<_>>()?;
        let (changes, mut votes) = (self.followed_changes(), Votes::default());
        for verdict in verdicts.iter().flat_map(|verdicts| &verdicts.list) {
            if let Some(decision) = verdict.fate.decision() {
                changes[verdict.change]
                    .marks(verdict.half)
                    .for_each(|at| votes.entry(at).or_default()[usize::from(decision == Decision::Reject)] = true);
            }
        }
        let contested = changes.iter().filter(|change| change.marks(None).any(|at| votes.get(&at) == Some(&[true; 2])));
        let remark = |change: &Change| Remark {
            edits: vec![Edit { marks: change.marks(None).collect(), ..Edit::at(change.pieces[0].at, String::new()) }],
            text: format!(
                "One copy accepted this change by {} and another rejected it, so it is still pending.",
                named(&change.author)
            ),
        };
        let mut remarks: Vec<Remark> = contested.map(remark).collect();
        let (base_comments, base_traits) = (self.threads().comments.clone(), self.comment_traits());
        let settled: Vec<(Decision, NodeRef)> = changes
            .iter()
            .flat_map(|change| change.marks(None))
            .filter_map(|at| Some((agreed(&votes, at)?, at)))
            .collect();
        audit::decide(&mut self.document, &settled)?;
        let (mut combiner, mut news) = (Combiner::new(&self.document), CommentNews::default());
        let (mut collisions, mut notes, mut prepared) = (Vec::new(), Vec::new(), Vec::new());
        for (copy, verdicts) in copies.into_iter().zip(verdicts) {
            let signature = copy.last_signature(&verdicts.known, &base_traits)?;
            let (copy, own) =
                self.bring_into_line(copy, &changes, &verdicts, &votes, &signature, [&mut collisions, &mut notes])?;
            prepared.push((copy, own, signature.author));
        }
        for (copy, own, author) in prepared {
            self = self.renewed()?;
            let (theirs, traits) = (&copy.threads().comments, copy.comment_traits());
            let mut counterparts: FxHashMap<String, NodeRef> = FxHashMap::default();
            for ((comment, was), partner) in
                base_comments.iter().zip(&base_traits).zip(comments::pair(&base_traits, &traits))
            {
                let Some(n) = partner else {
                    news.removed.push(comment.id.clone());
                    continue;
                };
                counterparts.insert(theirs[n].id.clone(), comment.at);
                news.texts.extend(
                    (traits[n].text != was.text).then(|| (comment.id.clone(), traits[n].text.clone(), author.clone())),
                );
                news.states.extend(
                    (theirs[n].resolved != comment.resolved && comment.parent.is_none())
                        .then(|| (comment.id.clone(), theirs[n].resolved)),
                );
            }
            let here = self.threads().comments.iter().zip(self.comment_traits());
            let anchor =
                |review: &Review, comment: &crate::comments::Comment| review.anchor_text(&review.page(), comment);
            let here: FxHashMap<_, NodeRef> = here
                .map(|(comment, own)| ((own.author, own.date, own.text, anchor(&self, comment)), comment.at))
                .collect();
            for (comment, own) in theirs.iter().zip(traits) {
                if let Some(&at) = here.get(&(own.author, own.date, own.text, anchor(&copy, comment))) {
                    counterparts.entry(comment.id.clone()).or_insert(at);
                }
            }
            let comments = theirs.iter().filter(|comment| !counterparts.contains_key(&comment.id)).collect();
            let (done, _) = self.document.transact(|tx| {
                combiner.add(tx, Copy { document: &copy.document, own: &own, comments, counterparts })
            })?;
            remarks.extend(combiner.grafts.collisions.drain(..).map(|collision| copy.remark_on(collision)));
            for (n, change) in
                copy.changes().list.iter().enumerate().filter(|(_, change)| change.story != Story::Comment)
            {
                let is_left = |piece: &Piece| own.contains(&piece.at) && !done.contains(&piece.at);
                if change.pieces.iter().all(is_left)
                    || change.pieces.iter().any(|piece| piece.host == Host::Content && is_left(piece))
                {
                    let text = excerpt(&copy.change_text(&copy.page(), n), 60);
                    let text = if text.is_empty() { text } else { format!(" “{text}”") };
                    collisions.push(format!(
                        "not merged: {}'s {}{text} ({})",
                        named(&change.author),
                        copy.noun(n, None),
                        copy.clause_of_change(n)
                    ));
                }
            }
        }
        combiner.check(&mut self.document)?;
        audit::finish(&mut self.document)?;
        let mut review = self.renewed()?;
        collisions.extend(review.remark(remarks)?);
        collisions.extend(review.take_news(news, &base_comments));
        review.environment.path = None;
        notes.sort();
        notes.dedup();
        Ok(Combined { review: review.renewed()?, collisions, notes })
    }

    /// That of its latest change or comment of its own, or else of whoever saved it last.
    fn last_signature(&self, known: &FxHashSet<NodeRef>, base: &[comments::Traits]) -> Result<Signature> {
        let marks = self.changes().list.iter().flat_map(|change| change.marks(None)).filter(|at| !known.contains(at));
        let own = self
            .threads()
            .comments
            .iter()
            .filter(|comment| base.iter().all(|old| (&old.author, &old.date) != (&comment.author, &comment.date)));
        let signatures = marks.chain(own.map(|comment| comment.at)).map(|at| Signature::of(self.document.get(at)));
        let last =
            signatures.filter(|signature| !signature.author.is_empty()).max_by_key(|signature| signature.local.clone());
        let saver = || self.document.property("LastSavedBy").filter(|name| !name.trim().is_empty());
        last.map_or_else(|| self.signature_now(&saver().unwrap_or(super::auditing::UNTRACKED.to_owned())), Ok)
    }

    /// Makes in a copy the decisions that were agreed, and tracks its untracked edits. Returns it with its own marks.
    fn bring_into_line(
        &mut self,
        mut copy: Review,
        changes: &[Change],
        verdicts: &Verdicts,
        votes: &Votes,
        signature: &Signature,
        [collisions, notes]: [&mut Vec<String>; 2],
    ) -> Result<(Review, FxHashSet<NodeRef>)> {
        let mut settled: Vec<(Decision, NodeRef)> = Vec::new();
        for verdict in &verdicts.list {
            let on = |half: Option<Half>| agreed(votes, changes[verdict.change].marks(half).next()?);
            settled
                .extend(verdict.marks.iter().filter_map(|&at| Some((on(half_of(copy.document.get(at).name()))?, at))));
        }
        // A move's range markers are known only by its text.
        let whole = copy.changes().list.iter().filter(|change| change.kind == crate::ChangeKind::Move);
        let by_mark: FxHashMap<NodeRef, Decision> = settled.iter().map(|&(decision, at)| (at, decision)).collect();
        settled.extend(
            whole
                .filter_map(|change| Some((*change.marks(None).find_map(|at| by_mark.get(&at))?, change)))
                .flat_map(|(decision, change)| change.marks(None).map(move |at| (decision, at))),
        );
        audit::decide(&mut copy.document, &settled)?;
        let mut own: FxHashSet<NodeRef> =
            crate::document::all_marks(&copy.document).into_iter().filter(|at| !verdicts.known.contains(at)).collect();
        let edits = audit::replay(&mut self.document, changes, &verdicts.list)?;
        let exposed = audit::expose(&self.document, &mut copy.document, &verdicts.known, signature)?;
        edits.iter().rev().for_each(|edits| self.document.undo(edits));
        if let Some(near) = exposed.doubt {
            return Err(Error::refused(format!(
                "{}'s untracked edit near “{near}” cannot be written as a tracked change; combine these in Word",
                signature.author
            )));
        }
        own.extend(exposed.marks);
        let copy = copy.renewed()?;
        for difference in exposed.written.differences {
            let list = if difference.is_visible { &mut *collisions } else { &mut *notes };
            list.push(format!(
                "not merged from {}'s copy: {}",
                signature.author,
                copy.describe_difference(&difference)
            ));
        }
        Ok((copy, own))
    }

    fn remark_on(&self, Collision { edits, left_out }: Collision) -> Remark {
        let [first, second] = edits.each_ref().map(|edit| named(&edit.author));
        let text = match left_out
            .and_then(|at| self.changes().list.iter().position(|change| change.marks(None).any(|own| own == at)))
        {
            Some(n) => format!(
                "{first} and {second} both changed this formatting. {first}'s is shown. {second}'s was: {}.",
                self.description(&self.changes().list[n])
            ),
            None => format!("{first} and {second} edited this differently. Both edits are kept; choose between them."),
        };
        Remark { edits: edits.into(), text }
    }

    /// Writes the comments where Word allows any, and returns a line for each.
    fn remark(&mut self, remarks: Vec<Remark>) -> Result<Vec<String>> {
        let (signature, mut lines) = (self.signature_now(COMBINER)?, Vec::new());
        for Remark { edits, text } in remarks {
            let marks: FxHashSet<NodeRef> = edits.iter().flat_map(|edit| &edit.marks).copied().collect();
            let Some(paragraph) =
                marks.iter().chain(edits.iter().map(|edit| &edit.at)).filter_map(|&at| self.paragraph_around(at)).min()
            else {
                lines.push(text);
                continue;
            };
            let near = self.changes().around(paragraph).flat_map(|n| &self.changes().list[n].pieces);
            let spans = near
                .filter(|piece| marks.contains(&piece.at) && piece.start.paragraph == paragraph)
                .map(|piece| piece.start..piece.end);
            let whole = self.page().whole(paragraph);
            let range: Range<Place> = spans
                .reduce(|all, next| all.start.min(next.start)..all.end.max(next.end).min(whole.end))
                .filter(|range| range.start < range.end && range.end <= whole.end)
                .unwrap_or(whole);
            lines.push(format!("{}: {text}", self.clause(paragraph)));
            if matches!(self.index().entries[paragraph].story(), Story::Body | Story::Footnote | Story::Endnote) {
                let (_, edits) = self
                    .document
                    .transact(|tx| crate::comments::add(tx, &self.derived.index, range, &text, &signature))?;
                self.refresh(&edits);
            }
        }
        Ok(lines)
    }

    /// Returns a line for each thing that could not be done.
    fn take_news(&mut self, mut news: CommentNews, base: &[crate::comments::Comment]) -> Vec<String> {
        let (ignores, user, mut lines) =
            (std::mem::replace(&mut self.ignores_protection, true), self.author().to_owned(), Vec::new());
        let mut reworded: FxHashMap<String, String> = FxHashMap::default();
        for (id, text, author) in news.texts {
            let is_done = match reworded.get(&id) {
                Some(earlier) => *earlier == text,
                None => self.apply(Command::EditComment { id: id.clone(), text: text.clone() }).is_ok(),
            };
            if !is_done {
                self.set_author(&author);
                let _ = self.apply(Command::Reply { id: id.clone(), text: text.clone() });
                lines.push(format!(
                    "{author}'s copy rewords a comment as “{}”, which is added as a reply",
                    excerpt(&text, 60)
                ));
            }
            reworded.entry(id).or_insert(text);
        }
        // A comment that someone has answered or reworded stays, whoever removed it.
        let is_idle = |id: &String| {
            !reworded.contains_key(id)
                && self.threads().find(id).is_some()
                && self.threads().thread_of(id).iter().all(|comment| base.iter().any(|old| old.id == comment.id))
        };
        news.removed.retain(is_idle);
        let states = news.states.into_iter().map(|(id, resolved)| Command::Resolve { id, resolved });
        // One that went with its text or its thread is gone already.
        states.chain(news.removed.into_iter().map(Command::DeleteComment)).for_each(|command| _ = self.apply(command));
        self.ignores_protection = ignores;
        self.set_author(&user);
        lines
    }
}
