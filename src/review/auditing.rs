//! What the other side did to a file that was sent to them, apart from what they tracked.

use rustc_hash::{FxHashMap, FxHashSet};
use serde::Serialize;

use super::Review;
use crate::comments::key_of;
use crate::compare::audit::{self, Exposed};
use crate::compare::comments::{self, Traits};
use crate::compare::verdicts::{Fate, Verdicts};
use crate::document::{Document, NodeRef, View};
use crate::error::{Error, Result};
use crate::revisions::{self, Change, ChangeKind, Decision, Half};
use crate::words::named;
use crate::xml::{Element, w};

/// The author of the changes that stand for untracked edits.
pub const UNTRACKED: &str = "Untracked";

/// What an audit can find.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize)]
#[serde(rename_all = "kebab-case")]
#[non_exhaustive]
pub enum AuditKind {
    /// A difference that no tracked change accounts for.
    UntrackedEdit,
    /// A change that was sent has been accepted.
    Accepted,
    /// A change that was sent has been rejected.
    Rejected,
    /// A comment that was sent is gone.
    CommentRemoved,
    /// A comment that was sent says something else.
    CommentEdited,
    /// A change or a comment bears another name than it did.
    Reattributed,
}

impl AuditKind {
    pub(crate) fn name(self) -> &'static str {
        match self {
            AuditKind::UntrackedEdit => "untracked-edit",
            AuditKind::Accepted => "accepted",
            AuditKind::Rejected => "rejected",
            AuditKind::CommentRemoved => "comment-removed",
            AuditKind::CommentEdited => "comment-edited",
            AuditKind::Reattributed => "reattributed",
        }
    }

    /// Whether it puts words before the reader that nobody has owned to.
    pub fn is_unmarked_edit(self) -> bool {
        matches!(self, AuditKind::UntrackedEdit | AuditKind::CommentEdited)
    }
}

/// One thing that an audit found, as a person would count.
#[derive(Clone, Debug, PartialEq, Eq, Serialize)]
#[non_exhaustive]
pub struct AuditFinding {
    /// What it is.
    pub kind: AuditKind,
    /// Where it is in the returned file, if it is in a paragraph.
    pub paragraph: Option<usize>,
    /// The clause that it is in there, such as `7.2`.
    pub clause: String,
    /// The text that was replaced or removed. For `Reattributed`, the earlier author.
    pub old: String,
    /// The text that was put in. For `Reattributed`, the present author.
    pub new: String,
    /// In words: "Deleted paragraph", "Buyer's replacement".
    pub description: String,
    #[serde(skip)]
    pub(crate) at: Option<NodeRef>,
    /// The first mark and the kind of the change that an untracked edit has become.
    #[serde(skip)]
    pub(crate) change: Option<(NodeRef, ChangeKind)>,
}

impl AuditFinding {
    /// `old → new`, or whichever there is.
    pub(crate) fn text(&self) -> String {
        match (self.old.is_empty(), self.new.is_empty()) {
            (false, false) if self.old != self.new => format!("{} → {}", self.old, self.new),
            (false, _) => self.old.clone(),
            _ => self.new.clone(),
        }
    }
}

/// The result of [`Review::audit`].
#[non_exhaustive]
pub struct Audit {
    /// In the returned file's reading order.
    pub findings: Vec<AuditFinding>,
    /// Differences that no page shows, such as in the file's properties.
    pub notes: Vec<String>,
    /// The returned file, with each untracked edit as a change by "Untracked". It is an error if those changes fail
    /// their check; the findings hold all the same.
    pub marked: Result<Review>,
}

/// A finding that does not yet have its clause. `paragraph` counts from 0.
struct Found {
    kind: AuditKind,
    paragraph: Option<usize>,
    texts: [String; 2],
    description: String,
    /// The first mark and the kind of the change that stands for it.
    change: Option<(NodeRef, ChangeKind)>,
}

fn decided(decision: Decision) -> AuditKind {
    if decision == Decision::Accept { AuditKind::Accepted } else { AuditKind::Rejected }
}

/// The text at one end of a move, with or without what is struck in it.
fn moved_text(document: &Document, change: &Change, half: Half, struck: bool) -> String {
    let leaves = change
        .marks(Some(half))
        .map(|at| document.get(at))
        .filter(|mark| matches!(mark.name(), w::moveFrom | w::moveTo))
        .flat_map(Element::subtree);
    leaves.filter(|e| e.is(w::t) || struck && e.is(w::delText)).map(Element::text).collect()
}

impl Review {
    pub(super) fn comment_traits(&self) -> Vec<Traits> {
        let traits = |comment: &crate::comments::Comment| Traits {
            author: comment.author.clone(),
            date: comment.date.clone(),
            key: key_of(self.document.get(comment.at)),
            text: self.comment_text(comment),
        };
        self.threads().comments.iter().map(traits).collect()
    }

    /// What a change, or one side of it, takes away and adds.
    fn old_and_new(&self, change: &Change, half: Option<Half>) -> [String; 2] {
        let page = self.page();
        [Half::Deletion, Half::Insertion].map(|own| match change.kind {
            ChangeKind::Formatting | ChangeKind::Merge => self.text_of_change(&page, change, None),
            _ if half.is_none_or(|half| half == own) => self.text_of_change(&page, change, Some(own)),
            _ => String::new(),
        })
    }

    /// The changes, and after them the paragraph marks that wait for those. Verdicts are by position in this list.
    pub(super) fn followed_changes(&self) -> Vec<Change> {
        self.changes().list.iter().cloned().chain(revisions::waiting(&self.document, self.index())).collect()
    }

    /// What became here of each change of `sent`. Both documents are left with their simple fields expanded.
    pub(super) fn follow(&mut self, sent: &mut Review) -> Result<Verdicts> {
        for review in [&mut *self, &mut *sent] {
            review.expand_fields()?;
        }
        let [ours, theirs] = [&*sent, &*self].map(Review::followed_changes);
        audit::follow(&mut sent.document, &mut self.document, [&ours, &theirs])
    }

    /// Compares this document, as it came back, with the one that was `sent`. Changes that the other side tracked are
    /// no findings.
    pub fn audit(mut self, mut sent: Review) -> Result<Audit> {
        self.share_password_of(&sent);
        let verdicts = self.follow(&mut sent)?;
        let mut remains: Vec<(usize, usize)> = verdicts
            .remains
            .iter()
            .filter_map(|&(ours, theirs)| Some((sent.index().position(ours)?, self.paragraph_around(theirs)?)))
            .collect();
        remains.sort_unstable();
        let locate = |paragraph: usize| {
            let story = sent.index().entries.get(paragraph)?.story();
            let (before, after) = remains.split_at(remains.partition_point(|&(own, _)| own < paragraph));
            after
                .first()
                .filter(|&&(own, _)| sent.index().entries[own].story() == story)
                .or(before.last())
                .map(|&(_, theirs)| theirs)
        };
        let mut found = self.decisions_on(&sent, &verdicts, locate);
        found.extend(self.comments_since(&sent, locate));
        found.extend(self.unsent_changes(&sent, &verdicts.known));
        let clauses: Vec<(String, NodeRef)> =
            self.index().entries.iter().enumerate().map(|(n, entry)| (self.clause(n), entry.at)).collect();
        let (numbers, numbered): (FxHashMap<NodeRef, usize>, usize) =
            (self.index().entries.iter().map(|entry| entry.at).zip(0..).collect(), self.index().numbered);

        let changes = sent.followed_changes();
        audit::replay(&mut sent.document, &changes, &verdicts.list)?;
        let signature = self.signature_now(UNTRACKED)?;
        let Exposed { written, marks, accepted, doubt } =
            audit::expose(&sent.document, &mut self.document, &verdicts.known, &signature)?;
        audit::finish(&mut self.document)?;
        let marked = self.renewed()?;
        // A paragraph that was brought back is found at the next that the returned file has.
        let returned = |paragraph: Option<usize>| {
            marked.index().entries.get(paragraph?..)?.iter().find_map(|entry| numbers.get(&entry.at).copied())
        };
        let around = |at: Option<NodeRef>| returned(at.and_then(|at| marked.paragraph_around(at)));
        let edit = |paragraph: Option<usize>, texts: [String; 2], description: String| Found {
            change: None,
            kind: AuditKind::UntrackedEdit,
            paragraph,
            texts,
            description,
        };
        let (altered, mut notes): (FxHashSet<NodeRef>, Vec<String>) =
            (written.overridden.into_iter().chain(verdicts.reformatted).collect(), Vec::new());
        for (n, change) in marked.changes().list.iter().enumerate() {
            let (paragraph, has) = (
                || returned(Some(change.start.paragraph)),
                |set: &FxHashSet<NodeRef>| change.marks(None).any(|at| set.contains(&at)),
            );
            if has(&marks) {
                let own = edit(paragraph(), marked.old_and_new(change, None), marked.headline(n));
                found.push(Found { change: change.marks(None).next().map(|at| (at, change.kind)), ..own });
            } else if has(&altered) {
                found.push(edit(
                    paragraph(),
                    marked.old_and_new(change, None),
                    format!("Formatting altered within {}'s change", named(&change.author)),
                ));
            }
        }
        found.extend(accepted.into_iter().map(|(text, at)| Found {
            change: None,
            kind: AuditKind::Accepted,
            paragraph: around(at),
            texts: [text, String::new()],
            description: "Part of a deletion".to_owned(),
        }));
        for difference in written.differences {
            match difference.is_visible {
                true => found.push(edit(
                    around(difference.at),
                    Default::default(),
                    crate::words::capitalised(&difference.text),
                )),
                false => notes.push(marked.describe_difference(&difference)),
            }
        }
        found.sort_by_key(|found| found.paragraph.unwrap_or(usize::MAX));
        let finding = |Found { kind, paragraph, texts: [old, new], description, change }: Found| AuditFinding {
            change,
            kind,
            paragraph: paragraph.filter(|&n| n < numbered).map(|n| n + 1),
            clause: paragraph.map(|n| &clauses[n]).map(|(clause, _)| clause.clone()).unwrap_or_default(),
            at: paragraph.map(|n| &clauses[n]).map(|&(_, at)| at),
            old,
            new,
            description,
        };
        let unmarkable = |near: String| {
            Error::refused(format!(
                "the untracked edit near “{near}” cannot be written as a tracked change; `docxrev audit` without -o lists it"
            ))
        };
        Ok(Audit {
            findings: found.into_iter().map(finding).collect(),
            notes,
            marked: doubt.map_or(Ok(marked), |near| Err(unmarkable(near))),
        })
    }

    fn decisions_on(&self, sent: &Review, verdicts: &Verdicts, locate: impl Fn(usize) -> Option<usize>) -> Vec<Found> {
        let mut found = Vec::new();
        for verdict in verdicts.list.iter().filter(|verdict| verdict.fate != Fate::Pending) {
            let Some(change) = sent.changes().list.get(verdict.change) else { continue };
            let (texts, whose) = (
                sent.old_and_new(change, verdict.half),
                format!("{}'s {}", named(&change.author), sent.noun(verdict.change, verdict.half)),
            );
            let (kind, texts, description) = match &verdict.fate {
                Fate::Decided(decision) if change.kind == ChangeKind::Formatting => {
                    (decided(*decision), texts, format!("{whose}: {}", sent.description(change)))
                }
                Fate::Decided(decision) => (decided(*decision), texts, whose),
                Fate::PartlyDecided(Decision::Accept, text) => {
                    (AuditKind::Accepted, [String::new(), text.clone()], format!("Part of {whose}"))
                }
                Fate::PartlyDecided(Decision::Reject, text) => {
                    (AuditKind::Rejected, [text.clone(), String::new()], format!("Part of {whose}"))
                }
                Fate::Reattributed(author) => (
                    AuditKind::Reattributed,
                    [change.author.to_string(), author.clone()],
                    format!("{whose} “{}”", sent.change_text(&sent.page(), verdict.change)),
                ),
                Fate::Pending => continue,
            };
            found.push(Found { change: None, kind, paragraph: locate(change.start.paragraph), texts, description });
        }
        found
    }

    fn comments_since(&self, sent: &Review, locate: impl Fn(usize) -> Option<usize>) -> Vec<Found> {
        let (ours, theirs, mut found) = (sent.comments(), self.comments(), Vec::new());
        // A comment may have tracked changes of its own.
        let readings = |review: &Review, n: usize| {
            let paragraphs = review.threads().comments[n].paragraphs.clone();
            [View::Final, View::Original].map(|view| {
                paragraphs
                    .clone()
                    .map(|n| review.text_of(&review.page(), review.page().whole(n), view, ""))
                    .collect::<String>()
            })
        };
        for (n, (comment, partner)) in
            ours.iter().zip(comments::pair(&sent.comment_traits(), &self.comment_traits())).enumerate()
        {
            let is_reworded =
                partner.is_some_and(|other| readings(sent, n).iter().all(|text| !readings(self, other).contains(text)));
            let (partner, whose) = (partner.map(|n| &theirs[n]), format!("{}'s comment", named(&comment.author)));
            let (kind, texts, description) = match partner {
                None => (AuditKind::CommentRemoved, [comment.text.clone(), String::new()], whose),
                Some(now) if is_reworded => (AuditKind::CommentEdited, [comment.text.clone(), now.text.clone()], whose),
                Some(now) if now.author != comment.author => (
                    AuditKind::Reattributed,
                    [comment.author.clone(), now.author.clone()],
                    format!("{whose} “{}”", comment.text),
                ),
                Some(_) => continue,
            };
            let paragraph = partner
                .and_then(|now| now.paragraph)
                .map(|number| number - 1)
                .or_else(|| locate(comment.paragraph? - 1));
            found.push(Found { change: None, kind, paragraph, texts, description });
        }
        found
    }

    /// The tracked changes that are not what they seem: one under the name and time of a sent change, and a move whose
    /// two ends differ.
    fn unsent_changes(&self, sent: &Review, known: &FxHashSet<NodeRef>) -> Vec<Found> {
        let stamp =
            |review: &Review, change: &Change| Some((change.author.to_string(), change.date(&review.document)?));
        let stamps: FxHashSet<(String, String)> =
            sent.changes().list.iter().filter_map(|change| stamp(sent, change)).collect();
        // Without a new name, nothing tells the other side's work from ours.
        let has_new_author =
            self.changes().by_author.keys().any(|author| !sent.changes().by_author.contains_key(author));
        let mut found = Vec::new();
        for (n, change) in self
            .changes()
            .list
            .iter()
            .enumerate()
            .filter(|(_, change)| change.marks(None).all(|at| !known.contains(&at)))
        {
            let paragraph = Some(change.start.paragraph).filter(|&n| n < self.index().entries.len());
            if has_new_author && stamp(self, change).is_some_and(|stamp| stamps.contains(&stamp)) {
                let description = format!(
                    "{} “{}”, which was not sent, has the name and time of a change that was",
                    self.headline(n),
                    self.change_text(&self.page(), n)
                );
                found.push(Found {
                    change: None,
                    kind: AuditKind::Reattributed,
                    paragraph,
                    texts: [String::new(), change.author.to_string()],
                    description,
                });
            }
            let ends = |struck: bool| {
                [Half::Deletion, Half::Insertion].map(|half| moved_text(&self.document, change, half, struck))
            };
            let differ = |[from, to]: [String; 2]| {
                !from.is_empty()
                    && !to.is_empty()
                    && from.split_whitespace().collect::<String>() != to.split_whitespace().collect::<String>()
            };
            if change.kind == ChangeKind::Move && differ(ends(true)) && differ(ends(false)) {
                found.push(Found {
                    change: None,
                    kind: AuditKind::UntrackedEdit,
                    paragraph,
                    texts: ends(true),
                    description: format!("The two ends of {}'s move differ", named(&change.author)),
                });
            }
        }
        found
    }
}
