//! What a document holds, as the library and `--json` give it. Keys may be added; none may go.

use serde::Serialize;

use crate::document::flow::Fate;
use crate::document::{FieldForm, Page, Story, View};
use crate::fields::FieldStatus;
use crate::review::Review;
use crate::revisions::{ChangeKind, Half};

/// A paragraph of the body, a note, a header, a footer or a text box.
#[derive(Clone, Debug, PartialEq, Eq, Serialize)]
#[non_exhaustive]
pub struct Paragraph {
    /// Where it is.
    pub story: Story,
    /// From 1, through all stories, the body first. It is the same in every view.
    pub number: usize,
    /// Its list label, or the number of the note that it opens, or nothing.
    pub label: String,
    /// Whether the label spells a number in English where Word would use another language.
    pub approximate: bool,
    /// Its text. The Markup view writes changes in CriticMarkup.
    pub text: String,
}

/// A tracked change, as a person would count one.
#[derive(Clone, Debug, PartialEq, Eq, Serialize)]
#[non_exhaustive]
pub struct Revision {
    /// The same for the same file.
    pub id: String,
    /// What it does.
    pub kind: ChangeKind,
    /// Who made it.
    pub author: String,
    /// As stored: the author's wall-clock time.
    pub date: Option<String>,
    /// Where it starts.
    pub story: Story,
    /// The paragraph where it starts, unless it is in a comment, a style or a list definition.
    pub paragraph: Option<usize>,
    /// The clause that it is in, such as `7.2`.
    pub clause: String,
    /// The text that it covers. A replacement gives `old → new`.
    pub text: String,
    /// What it is, in words: "Deleted paragraph", "Formatting: bold on; 11 → 12 pt".
    pub description: String,
}

/// A comment or a reply.
#[derive(Clone, Debug, PartialEq, Eq, Serialize)]
#[non_exhaustive]
pub struct Comment {
    /// Its `w:id`.
    pub id: String,
    /// The comment that opened its thread, if it is a reply.
    pub parent: Option<String>,
    /// Who wrote it.
    pub author: String,
    /// As stored: the author's wall-clock time.
    pub date: Option<String>,
    /// Whether its thread is resolved.
    pub resolved: bool,
    /// The paragraph where its anchor starts, if it has one.
    pub paragraph: Option<usize>,
    /// The clause that it is in, such as `7.2`.
    pub clause: String,
    /// The text that it is about.
    pub anchor: String,
    /// What it says.
    pub text: String,
}

/// A field.
#[derive(Clone, Debug, PartialEq, Eq, Serialize)]
#[non_exhaustive]
pub struct Field {
    /// From 1, for commands. Links to bookmarks take numbers too, though they are listed only when broken.
    pub number: usize,
    /// Its type in capitals, such as `REF`.
    #[serde(rename = "type")]
    pub kind: String,
    /// Its code, with nested fields in braces.
    pub instruction: String,
    /// Its result as stored.
    pub result: String,
    /// What its result should be, if that can be computed.
    pub computed: Option<String>,
    /// How the two compare.
    pub status: FieldStatus,
    /// Why it has that status.
    pub reason: Option<String>,
    /// Whether it follows the clock or the user, and so is updated only when it is named.
    pub on_request: bool,
    /// The paragraph where it begins, unless it is in a comment.
    pub paragraph: Option<usize>,
    /// The clause that it is in, such as `7.2`.
    pub clause: String,
}

impl Review {
    pub(crate) fn number_of(&self, paragraph: usize) -> Option<usize> {
        (paragraph < self.index().numbered).then_some(paragraph + 1)
    }

    /// The paragraphs of a view. Those outside it are absent, and those that it joins are one.
    pub fn paragraphs(&self, view: View) -> Vec<Paragraph> {
        let (page, mut paragraphs) = (self.page(), Vec::new());
        let (mut text, mut first) = (String::new(), None);
        for (n, entry) in self.index().entries[..self.index().numbered].iter().enumerate() {
            let Some(fate) = self.fate(n, view) else {
                continue;
            };
            text += &if view == View::Markup {
                self.marked_up(&page, n)
            } else {
                self.text_of(&page, page.whole(n), view, "")
            };
            first = first.or((!text.is_empty()).then_some(n));
            if fate == Fate::Stays {
                let (label, number) = (self.label(n, view), first.take().unwrap_or(n) + 1);
                paragraphs.push(Paragraph {
                    story: entry.story(),
                    number,
                    label: label.text,
                    approximate: label.approximate,
                    text: std::mem::take(&mut text),
                });
            }
        }
        paragraphs
    }

    /// The tracked changes, in reading order.
    pub fn revisions(&self) -> Vec<Revision> {
        let page = self.page();
        let revision = |(n, id): (usize, String)| {
            let change = &self.changes().list[n];
            Revision {
                id,
                kind: change.kind,
                author: change.author.to_string(),
                date: change.date(&self.document),
                story: change.story,
                paragraph: self.number_of(change.start.paragraph),
                clause: self.clause_of_change(n),
                text: self.change_text(&page, n),
                description: self.headline(n),
            }
        };
        self.changes().ids().into_iter().enumerate().map(revision).collect()
    }

    pub(crate) fn change_text(&self, page: &Page<'_>, change: usize) -> String {
        let change = &self.changes().list[change];
        let side = |half: Half| self.text_of_change(page, change, Some(half));
        match change.kind {
            ChangeKind::Replacement => format!("{} → {}", side(Half::Deletion), side(Half::Insertion)),
            ChangeKind::Move => {
                Some(side(Half::Insertion)).filter(|text| !text.is_empty()).unwrap_or_else(|| side(Half::Deletion))
            }
            _ => self.text_of_change(page, change, None),
        }
    }

    /// The change by which someone else put words inside a change's inserted text.
    pub(crate) fn counter_proposal(&self, n: usize) -> Option<usize> {
        let (list, inserted) =
            (&self.changes().list, |piece: &&crate::revisions::Piece| piece.name == crate::xml::w::ins);
        let resumes = |place| list[n].pieces.iter().filter(inserted).skip(1).any(|piece| piece.start == place);
        let inside = (n + 1..list.len()).take_while(|&other| list[other].start < list[n].end).take(50);
        inside.into_iter().find(|&other| {
            list[other].author != list[n].author
                && list[other].pieces.iter().filter(inserted).any(|piece| resumes(piece.end))
        })
    }

    /// Where a move is from and where it is to, as far as the file says.
    pub(crate) fn route(&self, change: usize) -> String {
        let end = |half: Half, word: &str| {
            let mut pieces = self.changes().list[change].pieces.iter().filter(|piece| piece.half() == Some(half));
            let piece = pieces.clone().find(|piece| piece.start < piece.end).or(pieces.next());
            piece
                .filter(|piece| piece.start.paragraph < self.index().entries.len())
                .map(|piece| format!(" {word} {}", self.clause(piece.start.paragraph)))
        };
        [end(Half::Deletion, "from"), end(Half::Insertion, "to")].into_iter().flatten().collect()
    }

    /// "Deleted paragraph", "Moved from 3.2 to 9.4", "Formatting: bold on".
    pub(crate) fn headline(&self, n: usize) -> String {
        let (change, noun) = (&self.changes().list[n], crate::words::capitalised(&self.noun(n, None)));
        let headline = match change.kind {
            ChangeKind::Move => format!("Moved{}", self.route(n)),
            ChangeKind::Formatting | ChangeKind::Merge => format!("{noun}: {}", self.description(change)),
            _ => noun,
        };
        let marks = || change.marks(None).map(|at| self.document.get(at));
        if marks().take(8).any(crate::document::is_conflict) {
            headline + ", in conflict with a co-author's edit"
        } else if marks().take(1).any(|mark| mark.is_in_unselected_branch()) {
            headline + ", only in a copy kept for other programs"
        } else {
            headline
        }
    }

    /// The comments in reading order, each thread's replies after the comment that opened it.
    pub fn comments(&self) -> Vec<Comment> {
        let page = self.page();
        let item = |comment: &crate::comments::Comment| {
            // Some producers give a reply no anchor of its own.
            let anchored = Some(comment)
                .filter(|comment| !comment.markers.is_empty())
                .or_else(|| self.threads().find(comment.parent.as_ref()?));
            let start = anchored.and_then(|comment| comment.range(self.index())).map(|range| range.start.paragraph);
            Comment {
                id: comment.id.clone(),
                parent: comment.parent.clone(),
                author: comment.author.clone(),
                date: comment.date.clone(),
                resolved: comment.resolved,
                paragraph: start.and_then(|paragraph| self.number_of(paragraph)),
                clause: start.map(|paragraph| self.clause(paragraph)).unwrap_or_default(),
                anchor: anchored.map(|comment| self.anchor_text(&page, comment)).unwrap_or_default(),
                text: self.comment_text(comment),
            }
        };
        self.threads().comments.iter().map(item).collect()
    }

    /// Whether a field is worth a row: a link to a bookmark is only if it is broken.
    pub(crate) fn is_listed(&self, field: usize) -> bool {
        self.spans().spans[field].form != FieldForm::Link || self.values().list[field].status == FieldStatus::Broken
    }

    /// The fields in the order in which they begin, nested ones included.
    pub fn fields(&self) -> Vec<Field> {
        let field = |n: usize| {
            let (value, paragraph) = (&self.values().list[n], self.spans().spans[n].begin.paragraph);
            Field {
                number: n + 1,
                kind: self.field_type(n).to_owned(),
                instruction: self.sources().instruction(n),
                result: self.sources().list[n].stored.clone(),
                computed: value.computed.clone(),
                status: value.status,
                reason: self.reason_of(n),
                on_request: value.on_request,
                paragraph: self.number_of(paragraph),
                clause: self.clause(paragraph),
            }
        };
        (0..self.spans().spans.len()).filter(|&n| self.is_listed(n)).map(field).collect()
    }
}
