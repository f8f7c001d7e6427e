//! Clause addresses, typed references and defined terms, as the library and `--json` give them.

use std::ops::Range;

use serde::Serialize;

use super::{Finding, FindingKind};
use crate::document::{Host, Place, Story, View};
use crate::error::{Error, Result};
use crate::review::{Command, Review};
use crate::wording::{self, Manner, ReferenceStatus, Scan, Term, Typed};
use crate::words::{count, excerpt};

/// A clause number that is typed as text, where a field could have been.
#[derive(Clone, Debug, PartialEq, Eq, Serialize)]
#[non_exhaustive]
pub struct Reference {
    /// The paragraph that it is in.
    pub paragraph: usize,
    /// The clause that it is in, such as `7.2`.
    pub clause: String,
    /// The number, with its keyword unless it goes on with a list.
    pub text: String,
    /// The paragraph that it means.
    pub target: Option<usize>,
    /// Whether it still says so.
    pub status: ReferenceStatus,
    /// The number that a stale one should have.
    pub computed: Option<String>,
}

/// A term that the document defines.
#[derive(Clone, Debug, PartialEq, Eq, Serialize)]
#[non_exhaustive]
pub struct DefinedTerm {
    /// Without its quotation marks.
    pub term: String,
    /// The paragraph that defines it.
    pub paragraph: usize,
    /// The clause that that is in.
    pub clause: String,
    /// How often it is used, in either number.
    pub uses: usize,
}

impl Review {
    /// The typed references, in reading order. One whose meaning is unsure is left out.
    pub fn references(&self) -> Vec<Reference> {
        let page = self.page();
        let item = |typed: &Typed| Reference {
            paragraph: typed.paragraph + 1,
            clause: self.clause(typed.paragraph),
            text: typed.text(&page).to_owned(),
            target: typed.target.map(|n| n + 1),
            status: typed.status,
            computed: typed.mended.clone(),
        };
        self.typed().list.iter().map(item).collect()
    }

    /// The terms that are defined with the changes accepted, in the order of their first definitions.
    pub fn terms(&self) -> Vec<DefinedTerm> {
        let list = &self.defined().list;
        let item = |term: &Term| {
            let (paragraph, _) = term.definition(&self.page())?;
            Some(DefinedTerm {
                term: term.name.clone(),
                paragraph: paragraph + 1,
                clause: self.clause(paragraph),
                uses: self.count_uses(&term.name),
            })
        };
        list.iter().filter_map(item).collect()
    }

    pub(crate) fn count_uses(&self, term: &str) -> usize {
        self.defined().count_uses(|| self.page(), term)
    }

    pub(crate) fn uses_of(&self, term: &str) -> Vec<Range<Place>> {
        self.uses_in(term, 0..self.index().numbered)
    }

    pub(crate) fn uses_in(&self, term: &str, paragraphs: Range<usize>) -> Vec<Range<Place>> {
        self.defined().uses(&self.page(), term, paragraphs)
    }

    /// The typed reference at a place.
    pub(crate) fn typed_at(&self, place: Place) -> Option<&Typed> {
        let page = self.page();
        let holds = |typed: &&Typed| {
            Scan::of(&page, typed.paragraph).places(typed.paragraph, &typed.extent(&page)).contains(&place)
        };
        self.typed().in_paragraph(place.paragraph).iter().find(holds)
    }

    /// What is wrong with a typed reference.
    pub(crate) fn fault_of(&self, typed: &Typed) -> String {
        match (&typed.mended, typed.status, typed.target) {
            (Some(mended), ..) => format!("the clause that it means is now {mended}"),
            (_, ReferenceStatus::Broken, Some(_)) => "the clause that it means is struck out".to_owned(),
            (_, ReferenceStatus::Broken, None) => "there is no such clause".to_owned(),
            _ => String::new(),
        }
    }

    /// Every paragraph that an address could mean.
    pub(crate) fn addressed(&self, address: &str) -> Vec<usize> {
        let (outline, page, address) = (self.outline(View::Final), self.page(), address.trim());
        let plain = |text: &str| {
            text.to_lowercase()
                .replace(|c: char| c.is_whitespace() || "“”\"".contains(c), "")
                .trim_end_matches('.')
                .to_owned()
        };
        let (wanted, all) = (plain(address), || 0..self.index().numbered);
        let by_number = || {
            address
                .strip_prefix('¶')
                .and_then(|number| number.trim().parse::<usize>().ok()?.checked_sub(1))
                .filter(|n| all().contains(n))
        };
        let by_label = || {
            wording::addressed(&page, outline, address)
                .into_iter()
                .map(|n| outline.paragraph(n))
                .collect::<Vec<usize>>()
        };
        let by_term = || {
            self.defined()
                .list
                .iter()
                .filter(|term| plain(&term.name) == wanted)
                .filter_map(|term| term.definition(&page))
                .map(|(n, _)| n)
                .collect()
        };
        let opens = |n: usize| n == 0 || self.index().entries[n - 1].container() != self.index().entries[n].container();
        let by_story = || {
            all()
                .filter(|&n| {
                    self.index().entries[n].story() != Story::Body && opens(n) && plain(&self.clause(n)) == wanted
                })
                .collect()
        };
        // As a cross-reference would give it.
        let in_full =
            || all().filter(|&n| self.clause_number(n).is_some_and(|number| plain(&number) == wanted)).collect();
        let ways: [&dyn Fn() -> Vec<usize>; 5] =
            [&|| Vec::from_iter(by_number()), &by_label, &by_term, &by_story, &in_full];
        ways.into_iter().map(|way| way()).find(|found| !found.is_empty()).unwrap_or_default()
    }

    /// The number of the paragraph with an address such as `7.2(a)`, `Article Fourth`, `Schedule 1, 2` or a defined term.
    pub fn paragraph_of(&self, address: &str) -> Result<usize> {
        match &self.addressed(address)[..] {
            [only] => Ok(only + 1),
            [] => Err(Error::refused(format!(
                "there is no clause {address}; `docxrev text --numbers` shows what there is"
            ))),
            several => {
                let options: Vec<String> = several
                    .iter()
                    .take(6)
                    .map(|&n| format!("¶{} ({})", n + 1, excerpt(&self.gist_of(n), 40)))
                    .collect();
                Err(Error::refused(format!("{address} could be {}; give one of those addresses", options.join(" or "))))
            }
        }
    }

    /// A paragraph's address and its first words.
    pub(crate) fn gist_of(&self, paragraph: usize) -> String {
        let page = self.page();
        let text = |view: View| {
            Some(self.text_of(&page, page.whole(paragraph), view, "")).filter(|text| !text.trim().is_empty())
        };
        format!(
            "{} {}",
            self.clause(paragraph),
            excerpt(&text(View::Final).or_else(|| text(View::Markup)).unwrap_or_default(), 400)
        )
    }

    /// Whether a command decides something that clauses are counted by.
    pub(crate) fn may_renumber(&self, command: &Command) -> bool {
        let counts = |n: usize| {
            self.changes().list[n].pieces.iter().any(|piece| {
                matches!(piece.host, Host::ParagraphMark | Host::Numbering | Host::Row)
                    || piece.name == crate::xml::w::pPrChange
            })
        };
        match command {
            Command::DecideAll(_) => (0..self.changes().list.len()).any(counts),
            Command::RejectWithReason { change, .. } => {
                self.chosen(std::slice::from_ref(change)).into_iter().flatten().any(|(n, _)| counts(n))
            }
            Command::Decide { changes, .. } => self.chosen(changes).into_iter().flatten().any(|(n, _)| counts(n)),
            _ => false,
        }
    }

    pub(super) fn finding_in(&self, kind: FindingKind, paragraph: usize, text: String) -> Finding {
        Finding { kind, paragraph: self.number_of(paragraph), clause: self.clause(paragraph), text, fix: None }
    }

    pub(super) fn wording_findings(&self) -> Vec<Finding> {
        let (page, mut all) = (self.page(), Vec::new());
        for typed in self.typed().list.iter().filter(|typed| typed.status.is_wrong()) {
            let kind = if typed.status == ReferenceStatus::Stale {
                FindingKind::StaleReference
            } else {
                FindingKind::BrokenReference
            };
            let fix = typed
                .mended
                .as_ref()
                .map(|_| Command::MendReferences(Some(crate::Selection::new(typed.places(&page)))));
            all.push(Finding {
                fix,
                ..self.finding_in(kind, typed.paragraph, format!("“{}”: {}", typed.text(&page), self.fault_of(typed)))
            });
        }
        for term in &self.defined().list {
            let uses = if term.is_lost { self.uses_of(&term.name) } else { Vec::new() };
            if let Some(first) = uses.first() {
                all.push(self.finding_in(
                    FindingKind::UndefinedTerm,
                    first.start.paragraph,
                    format!("“{}” has lost its definition, and is used {}", term.name, count(uses.len(), "time")),
                ));
            }
            if let Some((first, second)) = self.rival_definitions(term) {
                all.push(self.finding_in(
                    FindingKind::ConflictingDefinition,
                    second,
                    format!("“{}” is defined differently in {}", term.name, self.clause(first)),
                ));
            }
        }
        all
    }

    /// The paragraphs of two definitions that both claim to hold everywhere, and differ.
    fn rival_definitions(&self, term: &Term) -> Option<(usize, usize)> {
        let (page, outline) = (self.page(), self.outline(View::Final));
        let scope =
            |n: usize| outline.lineage(outline.owner(n)).find(|&clause| outline.clauses[clause].is_attachment());
        let is_local = |n: usize| {
            let around = outline
                .lineage(outline.owner(n))
                .take(2)
                .map(|clause| outline.paragraph(clause))
                .chain([n, n.saturating_sub(1)]);
            around.map(|n| &Scan::of(&page, n).text).any(|text| {
                text.starts_with('[')
                    || ["urposes of th", "used in this Sec", "n this clause", "n this Section", "n this Article"]
                        .iter()
                        .any(|words| text.contains(words) && !text.contains("of this Agreement"))
            })
        };
        let words = |&(n, nth): &(usize, usize)| {
            let (scan, definition) = (Scan::of(&page, n), &Scan::of(&page, n).definitions[nth]);
            let words = scan.text[definition.bytes.end..]
                .split(|c: char| !c.is_alphanumeric())
                .filter(|word| !matches!(*word, "" | "and" | "shall" | "mean" | "means"));
            (definition.manner == Manner::Stated && term.name.len() > 3 && !is_local(n))
                .then(|| (n, words.collect::<Vec<&str>>()))
        };
        let mut stated = term.definitions.iter().filter(|_| term.definitions.len() > 1).filter_map(words);
        let (first, said) = stated.next()?;
        stated.find(|(n, other)| *n != first && *other != said && scope(*n) == scope(first)).map(|(n, _)| (first, n))
    }

    pub(super) fn unused_terms(&self) -> Vec<Finding> {
        let unused =
            self.terms().into_iter().filter(|term| term.uses == 0 && term.term.starts_with(char::is_uppercase));
        unused
            .map(|term| {
                self.finding_in(
                    FindingKind::UnusedTerm,
                    term.paragraph - 1,
                    format!("“{}” is defined and never used", term.term),
                )
            })
            .collect()
    }
}
