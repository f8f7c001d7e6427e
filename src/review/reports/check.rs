//! The last look before sending.

use serde::Serialize;

use crate::document::View;
use crate::fields::FieldStatus;
use crate::review::Review;
use crate::words::{excerpt, named};
use crate::xml::w;

/// What [`Review::check`] looks for.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize)]
#[serde(rename_all = "kebab-case")]
#[non_exhaustive]
pub enum FindingKind {
    /// A tracked change that is not decided.
    PendingChange,
    /// A thread that is not resolved.
    OpenComment,
    /// A field that an update would change.
    StaleField,
    /// A field whose target is gone or whose code is wrong.
    BrokenField,
    /// A bookmark, comment range, editable range or field that lacks one of its ends.
    BrokenRange,
    /// Text that Word does not show or print unless asked.
    HiddenText,
    /// Markup that the file says a reader must understand, and docxrev does not.
    NotUnderstood,
    /// A content control whose text Word will replace with the different value that it is bound to.
    StaleControl,
    /// A typed reference to a clause that now has another number.
    StaleReference,
    /// A typed reference to a clause that is struck out, or is not there.
    BrokenReference,
    /// A term that is used, and has lost its definition.
    UndefinedTerm,
    /// A term with two definitions that differ.
    ConflictingDefinition,
    /// A note: a term that is defined and never used.
    UnusedTerm,
}

impl FindingKind {
    pub(crate) fn name(self) -> &'static str {
        match self {
            FindingKind::PendingChange => "pending change",
            FindingKind::OpenComment => "open comment",
            FindingKind::StaleField => "stale field",
            FindingKind::BrokenField => "broken field",
            FindingKind::BrokenRange => "broken range",
            FindingKind::HiddenText => "hidden text",
            FindingKind::StaleControl => "stale control",
            FindingKind::NotUnderstood => "markup not understood",
            FindingKind::StaleReference => "stale reference",
            FindingKind::BrokenReference => "broken reference",
            FindingKind::UndefinedTerm => "undefined term",
            FindingKind::ConflictingDefinition => "conflicting definition",
            FindingKind::UnusedTerm => "unused term",
        }
    }
}

/// Something to deal with before the document is sent.
#[derive(Clone, Debug, PartialEq, Eq, Serialize)]
#[non_exhaustive]
pub struct Finding {
    /// What sort of thing it is.
    pub kind: FindingKind,
    /// The paragraph that it is in, if it is in one.
    pub paragraph: Option<usize>,
    /// The clause that it is in, such as `7.2`.
    pub clause: String,
    /// What it is, in a line.
    pub text: String,
}

impl Review {
    /// All that should be dealt with before the document is sent, in reading order.
    pub fn check(&self) -> Vec<Finding> {
        let mut findings = Vec::new();
        let mut add = |kind, paragraph, clause, text| findings.push(Finding { kind, paragraph, clause, text });
        for change in self.revisions() {
            let text = format!("{}: {} {}", named(&change.author), change.description, quoted(&change.text));
            add(FindingKind::PendingChange, change.paragraph, change.clause, text.trim_end().to_owned());
        }
        for comment in self.comments().into_iter().filter(|comment| comment.parent.is_none() && !comment.resolved) {
            add(
                FindingKind::OpenComment,
                comment.paragraph,
                comment.clause,
                format!("{}: {}", named(&comment.author), quoted(&comment.text)),
            );
        }
        for field in self.fields() {
            let (kind, detail) = match (field.status, field.computed) {
                (FieldStatus::Stale, Some(computed)) => (
                    FindingKind::StaleField,
                    format!("says “{}”, should say “{}”", excerpt(&field.result, 40), excerpt(&computed, 40)),
                ),
                (FieldStatus::Stale, None) => (FindingKind::StaleField, field.reason.unwrap_or_default()),
                (FieldStatus::Broken, _) => (FindingKind::BrokenField, field.reason.unwrap_or_default()),
                _ => continue,
            };
            add(kind, field.paragraph, field.clause, format!("{}: {detail}", field.kind));
        }
        for control in self.controls() {
            if let Some(stored) = control.stored {
                let instead = Some(quoted(&stored))
                    .filter(|text| !text.is_empty())
                    .unwrap_or_else(|| "its placeholder".to_owned());
                let text = format!(
                    "says “{}”, but Word will show {instead}, from the value that it is bound to",
                    excerpt(&control.text, 60)
                );
                add(FindingKind::StaleControl, control.paragraph, control.clause, text);
            }
        }
        let mut add_at = |kind, n: usize, text| add(kind, self.number_of(n), self.clause(n), text);
        for (at, what) in
            self.ranges().broken.iter().copied().chain(self.spans().strays.iter().map(|&at| (at, "field")))
        {
            add_at(FindingKind::BrokenRange, at.paragraph, format!("this {what} lacks its other end"));
        }
        let (page, styles) = (self.page(), self.document.styles(View::Markup));
        for (n, entry) in self.index().entries[..self.index().numbered].iter().enumerate() {
            let (around, mut hidden) = (styles.get(entry.facts.listing[View::Final.side()].style).run, String::new());
            page.visit(n, 0..u32::MAX, View::Final, |inline, text| {
                hidden.push_str(if styles.run_format(around, inline.run().and_then(|run| run.child(w::rPr))).hidden {
                    text
                } else {
                    " "
                });
            });
            if !hidden.trim().is_empty() {
                add_at(FindingKind::HiddenText, n, quoted(&hidden));
            }
        }
        self.document
            .mismatches()
            .into_iter()
            .for_each(|why| add(FindingKind::NotUnderstood, None, String::new(), why));
        findings.extend(self.wording_findings());
        findings.sort_by_key(|finding| finding.paragraph.unwrap_or(usize::MAX));
        findings
    }

    /// What else a recipient could learn or notice, which may well be meant.
    pub fn notes(&self) -> Vec<Finding> {
        self.unused_terms()
    }
}

fn quoted(text: &str) -> String {
    if text.trim().is_empty() { String::new() } else { format!("“{}”", excerpt(text, 60)) }
}
