//! The last look before sending.

use serde::Serialize;

use crate::cleaning::{Exposure, Leak};
use crate::document::View;
use crate::fields::FieldStatus;
use crate::review::Review;
use crate::words::{count, excerpt, named};
use crate::xml::w;
use crate::{Command, Residue, cleaning};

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
    /// A thread that is resolved, and can still be read.
    ResolvedComment,
    /// A note: a person's name or account.
    Name,
    /// A note: the title, the company or another property.
    Property,
    /// A note: a document variable.
    Variable,
    /// A note: the path of the template.
    Template,
    /// A note: a custom XML part.
    CustomXml,
    /// A note: a workbook or other file inside this one.
    EmbeddedFile,
    /// A note: a VBA project.
    Macros,
    /// A note: the address of a file on someone's computer or network.
    LocalAddress,
    /// A note: a picture of which only part is shown.
    CroppedPicture,
    /// A note: white or tiny text.
    FaintText,
    /// A note: highlighted text.
    Highlighting,
    /// A note: a blank such as `[___]`.
    Blank,
}

/// What a check with so many findings and notes comes to.
pub fn verdict(findings: usize, notes: usize) -> String {
    match (findings, notes) {
        (0, 0) => "ready to send, as far as its text and properties go".to_owned(),
        (0, n) => format!("nothing is unfinished in its text and properties, but read the {}", count(n, "note")),
        (left, n) => format!("{left} to deal with, and {}", count(n, "note")),
    }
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
            FindingKind::ResolvedComment => "resolved comment",
            FindingKind::Name => "name",
            FindingKind::Property => "property",
            FindingKind::Variable => "variable",
            FindingKind::Template => "template",
            FindingKind::CustomXml => "custom XML",
            FindingKind::EmbeddedFile => "embedded file",
            FindingKind::Macros => "macros",
            FindingKind::LocalAddress => "local address",
            FindingKind::CroppedPicture => "cropped picture",
            FindingKind::FaintText => "white or tiny text",
            FindingKind::Highlighting => "highlighting",
            FindingKind::Blank => "blank",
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
    #[serde(skip)]
    pub(crate) fix: Option<Command>,
}

fn cleaning(what: Residue) -> Option<Command> {
    Some(Command::Clean { what: vec![what], comments_by: None })
}

impl Review {
    /// All that should be dealt with before the document is sent, in reading order.
    pub fn check(&self) -> Vec<Finding> {
        let mut findings = Vec::new();
        for comment in self.comments().into_iter().filter(|comment| comment.parent.is_none()) {
            let kind = if comment.resolved { FindingKind::ResolvedComment } else { FindingKind::OpenComment };
            let text = format!("{}: {}", named(&comment.author), quoted(&comment.text));
            findings.push(Finding {
                kind,
                paragraph: comment.paragraph,
                clause: comment.clause,
                text,
                fix: Some(Command::DeleteComment(comment.id)),
            });
        }
        let comments = std::mem::take(&mut findings);
        let mut add = |kind, paragraph, clause, text| {
            let fix = match kind {
                FindingKind::StaleField => {
                    Some(Command::UpdateFields { fields: Vec::new(), values: Default::default() })
                }
                FindingKind::HiddenText => cleaning(Residue::HiddenText),
                _ => None,
            };
            findings.push(Finding { kind, paragraph, clause, text, fix });
        };
        for change in self.revisions() {
            let text = format!("{}: {} {}", named(&change.author), change.description, quoted(&change.text));
            add(FindingKind::PendingChange, change.paragraph, change.clause, text.trim_end().to_owned());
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
        let pending = findings.partition_point(|finding| finding.kind == FindingKind::PendingChange);
        findings.splice(pending..pending, comments);
        findings.extend(self.wording_findings());
        findings.sort_by_key(|finding| finding.paragraph.unwrap_or(usize::MAX));
        findings
    }

    /// What else a recipient could learn or notice, which may well be meant.
    pub fn notes(&self) -> Vec<Finding> {
        let note = |Exposure { leak, text }: Exposure| {
            let (kind, fix) = match leak {
                Leak::Name => (FindingKind::Name, cleaning(Residue::Names)),
                Leak::Property => (FindingKind::Property, cleaning(Residue::Properties)),
                Leak::Variable => (FindingKind::Variable, cleaning(Residue::Properties)),
                Leak::Template => (FindingKind::Template, cleaning(Residue::Properties)),
                Leak::CustomXml => (FindingKind::CustomXml, cleaning(Residue::Properties)),
                Leak::EmbeddedFile => (FindingKind::EmbeddedFile, None),
                Leak::Macros => (FindingKind::Macros, None),
                Leak::LocalAddress => (FindingKind::LocalAddress, None),
                Leak::CroppedPicture => (FindingKind::CroppedPicture, None),
                Leak::FaintText => (FindingKind::FaintText, None),
                Leak::Highlighting => (FindingKind::Highlighting, None),
                Leak::Blank => (FindingKind::Blank, None),
            };
            Finding { kind, paragraph: None, clause: String::new(), text, fix }
        };
        let page = self.page();
        let in_text = |n: usize| {
            cleaning::in_text(&page, n).into_iter().map(note).map(move |own| self.finding_in(own.kind, n, own.text))
        };
        let in_package = cleaning::in_package(&self.document).into_iter().map(note);
        in_package.chain((0..self.index().numbered).flat_map(in_text)).chain(self.unused_terms()).collect()
    }
}

fn quoted(text: &str) -> String {
    if text.trim().is_empty() { String::new() } else { format!("“{}”", excerpt(text, 60)) }
}
