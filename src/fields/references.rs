//! Fields that point at something: REF, NOTEREF, STYLEREF and links.

use super::Code;
use super::evaluate::{Evaluator, named};
use super::fault::{Outcome, broken, unavailable};
use super::format::Raw;
use super::reach::Target;
use crate::document::{AnchorKind, AnchorRef, Story, StyleId, View};
use crate::numbering::{Numbered, Wording};
use crate::ranges::Bookmark;
use crate::xml::w;

/// `\p` in the languages that docxrev knows: above, below.
const POSITIONS: &[(&str, &str, &str)] = &[
    ("en", "above", "below"),
    ("de", "oben", "unten"),
    ("fr", "ci-dessus", "ci-dessous"),
    ("es", "más atrás", "más adelante"),
    ("it", "sopra", "sotto"),
    ("pt", "acima", "abaixo"),
    ("nl", "hierboven", "hieronder"),
];

impl<'a> Evaluator<'a> {
    /// The field being computed comes to hang on where the bookmark is, or on its being absent.
    pub fn look_up(&mut self, name: &str) -> Option<&'a Bookmark> {
        let (found, reach) = (self.scene.ranges.bookmark(name), &mut self.findings.reach);
        match found {
            Some(span) => reach.read(span.start.paragraph..span.end.paragraph + 1),
            None => reach.miss(name),
        }
        found
    }

    pub fn bookmark(&mut self, name: &str) -> Outcome<&'a Bookmark> {
        let Some(span) = self.look_up(name) else { return broken(format!("the bookmark {name} is gone")) };
        if self.findings.reach.target().is_none() {
            self.findings.reach.aim_at(Target { paragraph: span.start.paragraph, bookmark: Some(span.start) });
        }
        Ok(span)
    }

    pub fn link(&mut self, code: &Code) -> Outcome<()> {
        match code.value('l').filter(|_| code.argument(0).is_none_or(str::is_empty)) {
            Some(name) if !name.is_empty() && !name.eq_ignore_ascii_case("_top") => self.bookmark(name).map(drop),
            _ => Ok(()),
        }
    }

    pub fn reference(&mut self, field: usize, name: &str, code: &Code) -> Outcome<Raw> {
        if !"nrwp".chars().any(|letter| code.has(letter)) {
            let (page, own) = (&self.scene.page, self.scene.page.fields.spans[field].begin);
            if self.look_up(name).is_some_and(|span| (span.start..span.end).contains(&own)) {
                return broken("it is inside the bookmark that it refers to");
            }
            let text = self.value_of(field, name)?;
            let hollow = self
                .scene
                .ranges
                .bookmark(name)
                .is_some_and(|span| page.index.place(span.start) == page.index.place(span.end));
            if hollow && text.is_empty() && !self.scene.sources.list[field].stored.trim().is_empty() {
                return broken(format!("the text of the bookmark {name} is gone"));
            }
            return Ok(Raw::Text(text));
        }
        let span = self.bookmark(name)?;
        let number = self.paragraph_number(field, span.start.paragraph, code);
        self.with_position(field, number, span.start, span.end, code)
    }

    /// The number that `\n`, `\r`, `\w` or `\s` asks for, if the code has one of them.
    fn paragraph_number(&mut self, field: usize, paragraph: usize, code: &Code) -> Option<String> {
        let switch = "snrw".chars().find(|&letter| code.has(letter))?;
        let (scene, own) = (self.scene, self.scene.page.fields.spans[field].begin.paragraph);
        let inline = || scene.page.index.anchors_in(paragraph).find_map(|found| scene.labels.inline.get(&found.0));
        let Some(number) = scene.labels.number(paragraph).or_else(inline) else {
            return Some("0".to_owned());
        };
        let shared = |context: &Numbered| {
            (0..=usize::from(context.level)).take_while(|&n| context.value(n) == number.value(n)).count()
        };
        let outermost = match switch {
            'n' | 's' => usize::MAX,
            'r' if scene.page.index.entries[own].story() == Story::Body => {
                let latest = scene.labels.latest(scene.definitions.lists[number.list as usize].family, own);
                self.findings.reach.read(latest.unwrap_or(0)..own + 1);
                latest.and_then(|n| scene.labels.number(n)).map_or(0, shared)
            }
            _ => 0,
        };
        let wording = match switch {
            's' => Wording::Counters,
            _ if code.has('t') => Wording::Delimiters,
            _ => Wording::Whole,
        };
        let label =
            scene.numerals(paragraph).reference(number, outermost, wording, code.value('d').unwrap_or_default());
        if label.approximate {
            // The stored words are in the right language, and English must not replace them unasked.
            self.findings.on_request = true;
            self.findings.remark = Some("the number is approximate: it is spelled in English".into());
            self.findings.approximate = true;
        }
        Some(label.text)
    }

    /// Adds "above" or "below" if the code asks for it.
    fn with_position(
        &mut self,
        field: usize,
        number: Option<String>,
        start: AnchorRef,
        end: AnchorRef,
        code: &Code,
    ) -> Outcome<Raw> {
        let (scene, own) = (self.scene, self.scene.page.fields.spans[field].begin);
        let in_flow = matches!(scene.page.index.entries[own.paragraph].story(), Story::Body | Story::Textbox);
        if !code.has('p') || !in_flow {
            return Ok(Raw::Text(number.unwrap_or_default()));
        }
        if (start..end).contains(&own) {
            return broken("it is inside the bookmark that it refers to");
        }
        let language = scene.language(field, false);
        let Some(words) = POSITIONS.iter().find(|row| language.split('-').next() == Some(row.0)) else {
            return unavailable(format!("Word's words for above and below in {language} are not known"));
        };
        let word = if scene.in_body(start) < scene.in_body(own) { words.1 } else { words.2 };
        Ok(Raw::Text(number.map_or(word.to_owned(), |number| format!("{number} {word}"))))
    }

    pub fn note_reference(&mut self, field: usize, code: &Code) -> Outcome<Raw> {
        let (page, span) = (&self.scene.page, self.bookmark(named(code)?)?);
        let note =
            page.index.anchors_between(span.start, span.end).find(|found| found.1.kind == AnchorKind::NoteReference);
        let note = note.map(|found| found.0).or_else(|| page.index.referrer(span.start.paragraph));
        let Some(label) = note.and_then(|note| self.scene.notes().of(note)) else {
            return broken("its bookmark marks no note");
        };
        if label.approximate {
            return unavailable("the notes restart on each page, which needs page layout");
        }
        let number = if label.text.is_empty() { self.text_between(span.start, span.end)? } else { label.text.clone() };
        self.with_position(field, Some(number), span.start, span.end, code)
    }

    pub fn style_reference(&mut self, field: usize, code: &Code) -> Outcome<Raw> {
        let (scene, name) = (self.scene, named(code)?);
        let (index, styles) = (scene.page.index, scene.page.document.styles(View::Markup));
        let style = styles.named(name).or_else(|| styles.named(&format!("heading {name}")));
        let own = scene.in_body(scene.page.fields.spans[field].begin).paragraph;
        if index.entries[own].story() != Story::Body {
            return unavailable("in a header or footer it depends on the page");
        }
        let Some(style) = style else { return broken(format!("the document has no style {name}")) };
        let body = index.body_len();
        let by_character = styles.get(Some(style)).is_character;
        let mut candidates = (0..=own).rev().chain(own + 1..body).filter(|&n| scene.labels.fates[n].is_some());
        let found = candidates.find_map(|n| match by_character {
            true => self.text_in_style(n, style).map(|text| (n, Some(text))),
            false => (index.entries[n].facts.listing[View::Final.side()].style == Some(style)
                && index.entries[n].facts.mark.shown_in(View::Final))
            .then_some((n, None)),
        });
        if by_character {
            self.findings
                .reach
                .read(found.as_ref().filter(|found| found.0 <= own).map_or(0..body, |found| found.0..own + 1));
        }
        let Some((paragraph, text)) = found else { return broken(format!("no text is in the style {name}")) };
        let target = AnchorRef { paragraph, nth: 0 };
        self.findings.reach.aim_at(Target { paragraph, bookmark: None });
        match (self.paragraph_number(field, paragraph, code), text) {
            (None, _) if code.has('p') => self.with_position(field, None, target, target, code),
            (None, text) => {
                Ok(Raw::Text(text.map_or_else(|| self.paragraph_text(paragraph), Ok)?.chars().take(256).collect()))
            }
            (number, _) => self.with_position(field, number, target, target, code),
        }
    }

    /// The last stretch of a paragraph that is in a character style.
    fn text_in_style(&self, paragraph: usize, style: StyleId) -> Option<String> {
        let (page, mut found, mut continuing) = (&self.scene.page, None::<String>, false);
        let wanted = &page.document.styles(View::Markup).get(Some(style)).id;
        page.visit(paragraph, 0..u32::MAX, View::Final, |inline, text| {
            let styled =
                inline.run().and_then(|run| run.child(w::rPr)?.value_of(w::rStyle)).is_some_and(|id| id == **wanted);
            if styled {
                found = Some(found.take().filter(|_| continuing).unwrap_or_default() + text);
            }
            continuing = styled;
        });
        found
    }
}
