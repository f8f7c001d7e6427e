//! Paragraphs, labels, changes and comments as plain text.

use std::borrow::Cow;
use std::ops::Range;

use super::critic::Critic;
use crate::comments::Comment;
use crate::document::flow::Fate;
use crate::document::inline::{self, Atom, Inline, Object};
use crate::document::{AnchorKind, AnchorRef, Content, Host, Mapped, Page, Place, RunFormat, Story, View};
use crate::error::{Error, Result};
use crate::numbering::{Label, Numerals, Wording};
use crate::review::{Review, Selection};
use crate::revisions::{self, Change, ChangeKind, Half, Subject};
use crate::words::named;
use crate::xml::{NodeId, w};

impl Review {
    pub(in crate::review) fn numerals(&self, paragraph: usize) -> Numerals<'_> {
        Numerals { document: &self.document, definitions: self.definitions(), entry: &self.index().entries[paragraph] }
    }

    /// The anchor of a kind that belongs to a node, and stands at a place.
    fn anchor_of(&self, place: Place, node: NodeId, kind: AnchorKind) -> Option<AnchorRef> {
        self.index().anchors_at(place).find(|(_, anchor)| anchor.node == node && anchor.kind == kind).map(|(at, _)| at)
    }

    pub(crate) fn note_number(&self, reference: Option<AnchorRef>, view: View) -> &str {
        reference.and_then(|reference| self.note_numbers(view).of(reference)).map_or("", |label| &label.text)
    }

    /// A paragraph's list label, or the number of the note that it opens.
    pub(crate) fn label(&self, paragraph: usize, view: View) -> Label {
        let (index, entry) = (self.index(), &self.index().entries[paragraph]);
        let Some(number) = self.labels(view).number(paragraph) else {
            let first = || {
                (0..paragraph)
                    .rev()
                    .take_while(|&n| index.entries[n].container() == entry.container())
                    .all(|n| self.fate(n, view) != Some(Fate::Stays))
            };
            let opens_note = matches!(entry.story(), Story::Footnote | Story::Endnote) && first();
            return Label {
                text: self.note_number(index.referrer(paragraph).filter(|_| opens_note), view).to_owned(),
                approximate: false,
            };
        };
        // Word adds hidden, empty items to advance a list, and does not show them.
        let hidden = || {
            let mut format = RunFormat::default();
            format.apply(self.document.get(entry.at).child(w::pPr).and_then(|properties| properties.child(w::rPr)));
            format.hidden
        };
        if entry.facts.content[view.side()] == Content::Nothing && hidden() {
            Label::default()
        } else {
            self.numerals(paragraph).label(number)
        }
    }

    /// A paragraph's own clause number in full, such as `9.4(a)`. Bullets have none.
    pub(crate) fn clause_number(&self, paragraph: usize) -> Option<String> {
        let number = self.labels(View::Markup).number(paragraph)?;
        let level = self.definitions().level_of(number)?;
        let text = (level.format.name != "bullet")
            .then(|| self.numerals(paragraph).reference(number, 0, Wording::Whole, "").text)?;
        text.chars().any(char::is_alphanumeric).then(|| text.split_whitespace().collect::<Vec<&str>>().join(" "))
    }

    /// Where a paragraph is, as a reviewer would say it: `7.2`, `footnote 3`, or `¶41` where there are no clauses.
    pub(crate) fn clause(&self, paragraph: usize) -> String {
        let (index, outline) = (self.index(), self.outline(View::Final));
        match index.entries[paragraph].story() {
            Story::Body => {
                outline.owner(paragraph).map_or_else(|| format!("¶{}", paragraph + 1), |clause| outline.name(clause))
            }
            story => format!("{} {}", story.name(), self.note_number(index.referrer(paragraph), View::Markup))
                .trim_end()
                .to_owned(),
        }
    }

    pub(crate) fn clause_of_change(&self, change: usize) -> String {
        let change = &self.changes().list[change];
        if change.start.paragraph < self.index().entries.len() {
            self.clause(change.start.paragraph)
        } else {
            change.story.name().to_owned()
        }
    }

    /// What an object looks like in text.
    pub(crate) fn object_text(&self, paragraph: usize, inline: &Inline<'_>, view: View) -> String {
        let anchor = |kind: AnchorKind| {
            self.anchor_of(
                Place::new(paragraph, if kind == AnchorKind::NoteReference { inline.offset } else { inline.end() }),
                inline.element.id,
                kind,
            )
        };
        match inline.atom {
            Atom::Object(Object::PageBreak) => "\n".to_owned(),
            Atom::Object(Object::Graphic) => inline::describe_graphic(inline.element),
            Atom::Object(Object::NoteReference) => match self.note_number(anchor(AnchorKind::NoteReference), view) {
                "" => String::new(),
                number => format!("[^{number}]"),
            },
            Atom::Object(Object::EmptyField) => {
                let end =
                    anchor(if inline.element.is(w::fldChar) { AnchorKind::FieldEnd } else { AnchorKind::ElementEnd });
                let field = end.and_then(|end| self.spans().ending_at(end));
                let number = field.and_then(|field| self.labels(view).inline.get(&self.spans().spans[field].begin));
                let number = number.map(|number| self.numerals(paragraph).label(number).text);
                number
                    .or_else(|| self.sources().list[field?].drawn(&self.page()))
                    .or_else(|| {
                        self.values().list[field.filter(|&n| self.field_type(n).starts_with("AUTONUM"))?]
                            .computed
                            .clone()
                    })
                    .unwrap_or_default()
            }
            _ => String::new(),
        }
    }

    /// Like [`Page::visit`], but objects have their text.
    pub(crate) fn visit<'a>(
        &self,
        page: &Page<'a>,
        paragraph: usize,
        range: Range<u32>,
        view: View,
        mut visit: impl FnMut(&Inline<'a>, &str),
    ) {
        page.visit(paragraph, range, view, |inline, text| match inline.atom {
            Atom::Object(_) => visit(inline, &self.object_text(paragraph, inline, view)),
            _ => visit(inline, text),
        });
    }

    /// The text of a range in a view, with `mark` for each paragraph mark. The Markup view's is not marked up.
    pub(crate) fn text_of(&self, page: &Page<'_>, range: Range<Place>, view: View, mark: &str) -> String {
        let mut out = String::new();
        for (n, offsets) in page.slices(range).filter(|(n, _)| self.index().entries[*n].presence().shown_in(view)) {
            let facts = &self.index().entries[n].facts;
            self.visit(page, n, offsets.clone(), view, |_, text| out.push_str(text));
            out.push_str(if offsets.contains(&facts.len) && facts.mark.shown_in(view) { mark } else { "" });
        }
        out
    }

    /// A paragraph in CriticMarkup.
    pub(super) fn marked_up(&self, page: &Page<'_>, paragraph: usize) -> String {
        let (entry, mut critic) = (&self.index().entries[paragraph], Critic::default());
        self.visit(page, paragraph, 0..u32::MAX, View::Markup, |inline, text| {
            critic.write(inline.context.presence.or(entry.presence()), text)
        });
        if entry.facts.mark.is_tracked() {
            critic.write_mark(entry.facts.mark.or(entry.presence()));
        }
        critic.finish()
    }

    /// The text that some of a change's marks cover.
    pub(crate) fn text_of_change(&self, page: &Page<'_>, change: &Change, half: Option<Half>) -> String {
        let (mut out, mut done) = (String::new(), Place::default());
        let home = self.index().entries.get(change.start.paragraph).map(|entry| entry.container());
        let pieces = change.pieces.iter().filter(|piece| half.is_none() || piece.half() == half);
        for piece in pieces.filter(|piece| {
            home.is_some()
                && (change.kind == ChangeKind::Move
                    || Some(self.index().entries[piece.start.paragraph].container()) == home)
        }) {
            let mark = if matches!(piece.host, Host::Row | Host::Cell) { " | " } else { "¶" };
            if piece.end > done.max(piece.start) {
                out.push_str(&self.text_of(page, done.max(piece.start)..piece.end, View::Markup, mark));
                done = piece.end;
            }
        }
        if home.is_none() {
            let texts = change
                .marks(half)
                .flat_map(|at| self.document.get(at).subtree())
                .filter(|e| matches!(e.name(), w::t | w::delText));
            out.extend(texts.map(|text| text.significant_text()));
        }
        let code = || {
            let codes = change
                .marks(half)
                .flat_map(|at| self.document.get(at).subtree())
                .filter(|e| matches!(e.name(), w::instrText | w::delInstrText));
            Some(codes.map(|code| code.text()).collect::<String>()).filter(|code| !code.trim().is_empty())
        };
        let framed = if change.kind == ChangeKind::Formatting { "¶" } else { " | " };
        if out.is_empty() {
            code().map(|code| format!("{{ {} }}", code.trim())).unwrap_or_default()
        } else {
            out.trim_end_matches(framed).to_owned()
        }
    }

    /// What a change of formatting or of cells does, in words.
    pub(crate) fn description(&self, change: &Change) -> String {
        let mut all: Vec<String> = Vec::new();
        let described = change.pieces.iter().filter(|piece| piece.half().is_none() || piece.host == Host::Numbering);
        for words in described.take(200).map(|piece| revisions::describe(&self.document, self.document.get(piece.at))) {
            all.extend(
                words
                    .split("; ")
                    .filter(|word| !word.is_empty() && !all.iter().any(|known| known == word))
                    .map(str::to_owned)
                    .collect::<Vec<String>>(),
            );
        }
        if all.len() > 1 {
            all.retain(|words| words != revisions::NO_DIFFERENCE);
        }
        let style = self.document.get(change.pieces[0].at).ancestor(w::style).and_then(|style| style.value_of(w::name));
        style.map_or(Cow::Borrowed(""), |name| name + ": ").into_owned() + &all.join("; ")
    }

    /// "deletion", "inserted row", "paragraph formatting".
    pub(crate) fn noun(&self, change: usize, half: Option<Half>) -> String {
        let change = &self.changes().list[change];
        let whole_table = change.subject == Subject::Row
            && change.pieces.iter().filter(|piece| piece.host == Host::Row).nth(1).is_some();
        let subject = if whole_table { "table" } else { change.subject.name() };
        match (change.kind, half, change.subject) {
            (_, Some(Half::Deletion), _) | (ChangeKind::Deletion, _, Subject::Text) => "deletion".to_owned(),
            (_, Some(Half::Insertion), _) | (ChangeKind::Insertion, _, Subject::Text) => "insertion".to_owned(),
            (ChangeKind::Deletion, ..) => format!("deleted {subject}"),
            (ChangeKind::Insertion, ..) => format!("inserted {subject}"),
            (ChangeKind::Formatting, _, Subject::Style | Subject::Numbering) => format!("{subject} change"),
            (ChangeKind::Formatting, _, Subject::Paragraph | Subject::Section | Subject::Table) => {
                format!("{subject} formatting")
            }
            (ChangeKind::Merge, ..) => "cell merge".to_owned(),
            (kind, ..) => kind.name().to_owned(),
        }
    }

    pub(in crate::review) fn whose(&self, change: usize, half: Option<Half>) -> String {
        match &*self.changes().list[change].author {
            crate::review::UNTRACKED => format!("the untracked {}", self.noun(change, half)),
            author => format!("{}'s {}", named(author), self.noun(change, half)),
        }
    }

    pub(crate) fn whose_comment(&self, comment: &Comment) -> String {
        let place = comment.range(self.index()).map(|range| format!(" on {}", self.clause(range.start.paragraph)));
        format!(
            "{}'s {}{}",
            named(&comment.author),
            if comment.parent.is_some() { "reply" } else { "comment" },
            place.unwrap_or_default()
        )
    }

    pub(crate) fn comment_text(&self, comment: &Comment) -> String {
        let page = self.page();
        let lines = comment.paragraphs.clone().map(|n| self.text_of(&page, page.whole(n), View::Final, ""));
        lines.collect::<Vec<String>>().join("\n")
    }

    /// The text that a comment is about: as it would be with the changes accepted, or struck text if that is all.
    pub(crate) fn anchor_text(&self, page: &Page<'_>, comment: &Comment) -> String {
        let text = |view: View| {
            comment
                .range(self.index())
                .map(|range| self.text_of(page, range, view, "\n"))
                .filter(|text| !text.trim().is_empty())
        };
        text(View::Final).or_else(|| text(View::Markup)).unwrap_or_default().trim_end_matches('\n').to_owned()
    }

    pub(crate) fn field_type(&self, field: usize) -> &str {
        let code = &self.sources().list[field].code;
        let bare_bookmark = code.kind.is_none()
            && (self.ranges().bookmark(&code.keyword).is_some() || code.keyword.starts_with("_REF"));
        if bare_bookmark { "REF" } else { &code.keyword }
    }

    pub(crate) fn mapped_text(&self, page: &Page<'_>, paragraph: usize, view: View) -> Mapped {
        page.mapped(paragraph, 0..u32::MAX, view, &|paragraph, inline, view| self.object_text(paragraph, inline, view))
    }

    /// Selects the first occurrence of `quote` in a paragraph, or the whole paragraph.
    pub fn select(&self, paragraph: usize, quote: Option<&str>) -> Result<Selection> {
        let (n, page) = (self.numbered(paragraph)?, self.page());
        let Some(quote) = quote.filter(|quote| !quote.is_empty()) else { return Ok(Selection::new(page.whole(n))) };
        let found = [View::Final, View::Markup, View::Original].into_iter().find_map(|view| {
            let mapped = self.mapped_text(&page, n, view);
            mapped.text.find(quote).map(|at| mapped.places(n, at..at + quote.len()))
        });
        found.map(Selection::new).ok_or_else(|| {
            Error::refused(format!("paragraph {paragraph} does not say “{quote}”; `docxrev text` shows what it says"))
        })
    }
}
