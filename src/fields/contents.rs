//! Checking a table of contents against the headings. Page numbers are never checked.

use std::ops::{Range, RangeInclusive};
use std::rc::Rc;

use rustc_hash::{FxHashMap, FxHashSet};

use super::evaluate::{Depth, Evaluator};
use super::fault::{Outcome, broken};
use super::reach::Scope;
use super::source::result_range;
use super::value::{Corrections, same_result};
use super::{Code, FieldStatus, Scene};
use crate::document::{Content, Place, Stretches, View};
use crate::numbering::Suffix;
use crate::revisions::Splice;
use crate::words::{count, excerpt};
use crate::xml::w;

/// What belongs in a table, in order: a paragraph, and the TC field in it if that is what puts it there.
pub struct Headings(Vec<(usize, Option<usize>)>);

fn levels(range: Option<&str>) -> Outcome<RangeInclusive<u8>> {
    let range = range.unwrap_or("1-9");
    let (first, last) = range.split_once('-').unwrap_or((range, range));
    match (first.trim().parse(), last.trim().parse()) {
        (Ok(first @ 1..=9), Ok(last @ 1..=9)) => Ok(first..=last),
        _ => broken(format!("{range} is not a range of heading levels")),
    }
}

impl Headings {
    fn find(scene: &Scene<'_>, code: &Code, within: Range<usize>) -> Outcome<Headings> {
        let (index, styles) = (scene.page.index, scene.page.document.styles(View::Markup));
        let by_heading = code.has('o') || !"acfltu".chars().any(|letter| code.has(letter));
        let (heading_levels, marked_levels) = (levels(code.value('o'))?, levels(code.value('l'))?);
        let named: Vec<_> =
            code.value('t').unwrap_or_default().split([',', ';']).filter_map(|name| styles.named(name)).collect();
        let live = |n: usize| scene.labels.fates[n].is_some() && index.entries[n].facts.mark.shown_in(View::Final);
        let belongs = |&n: &usize| {
            let listing = &index.entries[n].facts.listing[View::Final.side()];
            let outline = listing.outline_level(styles).filter(|level| heading_levels.contains(level));
            let heading = styles.get(listing.style).heading.is_some_and(|level| heading_levels.contains(&level));
            let has_text = index.entries[n].facts.content[View::Final.side()] == Content::Something;
            let chosen = if code.has('u') && listing.outline.is_some() {
                outline.is_some()
            } else {
                by_heading && heading || code.has('u') && outline.is_some()
            };
            (chosen || listing.style.is_some_and(|style| named.contains(&style)))
                && has_text
                && live(n)
                && !scene.page.text(scene.page.whole(n), View::Final).trim().is_empty()
        };
        let mut found: Vec<(usize, Option<usize>)> = within.clone().filter(belongs).map(|n| (n, None)).collect();

        let same =
            |one: Option<&str>, other: Option<&str>| one.unwrap_or("C").eq_ignore_ascii_case(other.unwrap_or("C"));
        let caption = code.value('c').or(code.value('a'));
        for (field, source) in
            scene.sources.influential().filter(|_| caption.is_some() || code.has('f') || code.has('l'))
        {
            let (begin, own) = (scene.page.fields.spans[field].begin, &source.code);
            let marked =
                own.keyword == "TC" && (code.has('f') || code.has('l')) && same(own.value('f'), code.value('f'));
            let marked =
                marked && u8::try_from(own.number('l').unwrap_or(1)).is_ok_and(|level| marked_levels.contains(&level));
            let captioned = own.keyword == "SEQ" && caption.is_some() && same(own.argument(0), caption);
            if (marked || captioned)
                && within.contains(&scene.in_body(begin).paragraph)
                && !index.presence(begin).deleted
            {
                found.push((begin.paragraph, marked.then_some(field)));
            }
        }
        found.sort_unstable();
        found.dedup();
        Ok(Headings(found))
    }

    fn in_paragraph(&self, paragraph: usize) -> Range<usize> {
        self.0.partition_point(|row| row.0 < paragraph)..self.0.partition_point(|row| row.0 <= paragraph)
    }
}

/// Whether some of these paragraphs belong in a table of contents. It may say so of others too.
pub fn would_list(scene: &Scene<'_>, table: usize, paragraphs: &Stretches) -> bool {
    let (source, body) = (&scene.sources.list[table], scene.page.index.body_len());
    let has_headings = |own: Range<usize>| {
        Headings::find(scene, &source.code, own.start..own.end.min(body)).is_ok_and(|found| !found.0.is_empty())
    };
    source.code.keyword != "TOC" || source.has_nested_code() || paragraphs.ranges().any(has_headings)
}

/// A line of the table as it is stored, without its page number.
struct Line {
    paragraph: usize,
    text: String,
    /// The offset of each byte of the text.
    offsets: Vec<u32>,
    bookmark: Option<String>,
}

impl Evaluator<'_> {
    pub fn contents(&mut self, field: usize, code: &Code) -> Outcome<()> {
        let (scene, span) = (self.scene, &self.scene.page.fields.spans[field]);
        let within = match code.value('b') {
            Some(name) => self.bookmark(name).map(|span| span.start.paragraph..span.end.paragraph + 1)?,
            None => 0..scene.page.index.body_len(),
        };
        let headings = match self.headings.get(&scene.sources.instruction(field)) {
            Some(known) => Rc::clone(known),
            None => Rc::new(Headings::find(scene, code, within)?),
        };
        self.headings.insert(scene.sources.instruction(field), headings.clone());

        if self.checks == Depth::Status
            && let Some(heading) = self.unlisted(field, &headings)
        {
            // It stays stale until the table or that heading changes.
            self.findings.reach.read(heading.saturating_sub(1)..heading + 1);
            self.findings.verdict = Some(FieldStatus::Stale);
            return Ok(());
        }
        self.findings.reach.widen(Scope::Headings);
        if code.has('c') || code.has('a') || code.has('f') || code.has('l') {
            self.findings.reach.widen(Scope::Counters);
        }

        let mut found = Corrections::default();
        let (mut listed, mut surplus, mut next) = (FxHashMap::<usize, usize>::default(), Vec::new(), 0);
        let lines: Vec<Line> = scene
            .page
            .slices(result_range(&scene.page, span))
            .filter_map(|(n, offsets)| self.line(field, n, offsets))
            .collect();
        let linked = lines.iter().any(|line| line.bookmark.is_some());
        for line in lines.iter().filter(|line| line.bookmark.is_some() || !linked && !headings.0.is_empty()) {
            let bookmark = line.bookmark.as_ref().and_then(|name| self.look_up(name));
            let candidates = match bookmark {
                // Word may start the bookmark at the end of the paragraph before.
                Some(span)
                    if headings.in_paragraph(span.start.paragraph).all(|n| listed.contains_key(&n))
                        && span.end.paragraph > span.start.paragraph =>
                {
                    headings.in_paragraph(span.start.paragraph + 1)
                }
                Some(span) => headings.in_paragraph(span.start.paragraph),
                None if linked => 0..0,
                // With no links, the lines are taken to follow the headings in order.
                None => next..headings.0.len().min(next + 20),
            };
            let mut wanted: Vec<(usize, String, String)> = Vec::new();
            for n in candidates.filter(|n| !listed.contains_key(n)) {
                let (label, title) = self.heading(headings.0[n], code);
                wanted.push((n, label, title));
            }
            let exact =
                wanted.iter().position(|(_, label, title)| same_result(&format!("{label} {title}"), &line.text));
            let titled = || wanted.iter().position(|(_, _, title)| line.text.trim_end().ends_with(title.as_str()));
            match exact.or_else(titled).or(linked.then_some(0)).and_then(|n| wanted.get(n)) {
                Some((n, label, title)) => {
                    listed.insert(*n, line.paragraph);
                    next = n + 1;
                    if exact.is_none() {
                        let tabbed = self.has_tab_after_label(headings.0[*n].0);
                        found.reworded.push((line.paragraph, corrections(line, label, title, tabbed)));
                    }
                }
                // Word also lists a lead-in that has a heading's character style, and then its bookmark is the title.
                None if bookmark.is_some_and(|span| self.is_lead_in(span.start.paragraph)) => {}
                None => {
                    surplus.push(excerpt(&line.text, 30));
                    found.surplus.push(line.paragraph);
                }
            }
        }

        let mut missing: Vec<String> = Vec::new();
        let mut after = None;
        for (n, &(heading, marker)) in headings.0.iter().enumerate() {
            if let Some(&line) = listed.get(&n) {
                after = Some(line);
                continue;
            }
            if missing.len() >= 3 && self.checks != Depth::Corrections {
                self.findings.reach.read(heading..heading + 1);
                continue;
            }
            let (label, title) = self.heading((heading, marker), code);
            missing.push(excerpt(&format!("{label} {title}"), 30));
            let outline = || {
                scene.page.index.entries[heading].facts.listing[View::Final.side()]
                    .outline_level(scene.page.document.styles(View::Markup))
            };
            let level = marker
                .map_or_else(outline, |field| u8::try_from(scene.sources.list[field].code.number('l')?).ok())
                .unwrap_or(1);
            let text = if label.is_empty() {
                title
            } else {
                format!("{label}{}{title}", if self.has_tab_after_label(heading) { '\t' } else { ' ' })
            };
            found.missing.push(super::entries::NewEntry { after, heading, level, text });
        }
        let (stale, absent) = (found.reworded.len(), headings.0.len() - listed.len());
        self.findings.corrections = (self.checks == Depth::Corrections).then(|| Box::new(found));
        let examples = |some: &[String], all: usize| {
            format!("{}{}", some[..some.len().min(3)].join("; "), if all > 3 { "; …" } else { "" })
        };
        let findings = [
            (stale > 0).then(|| format!("{} out of date", count(stale, "entry"))),
            (absent > 0).then(|| format!("{} missing ({})", count(absent, "entry"), examples(&missing, absent))),
            (!surplus.is_empty())
                .then(|| format!("{} surplus ({})", count(surplus.len(), "entry"), examples(&surplus, surplus.len()))),
        ];
        let findings: Vec<String> = findings.into_iter().flatten().collect();
        self.findings.verdict = Some(if findings.is_empty() { FieldStatus::Current } else { FieldStatus::Stale });
        self.findings.remark = Some(if findings.is_empty() {
            "its page numbers are not checked".into()
        } else {
            findings.join(", ").into()
        });
        Ok(())
    }

    /// A heading that no line of a linked table can stand for. It is found without reading the lines.
    fn unlisted(&self, table: usize, headings: &Headings) -> Option<usize> {
        let (scene, span) = (self.scene, &self.scene.page.fields.spans[table]);
        let inner = scene.page.fields.beginning_between(span.begin, span.end);
        let names = inner.filter_map(|field| bookmark_named_by(&scene.sources.list[field].code));
        let linked: FxHashSet<usize> =
            names.filter_map(|name| Some(scene.ranges.bookmark(name)?.start.paragraph)).collect();
        let is_unlisted = |&&(n, marker): &&(usize, Option<usize>)| {
            marker.is_none()
                && n < scene.page.index.body_len()
                && !linked.contains(&n)
                && !linked.contains(&n.wrapping_sub(1))
        };
        let &(heading, _) = headings.0.iter().rfind(is_unlisted)?;
        let mut lines =
            scene.page.slices(result_range(&scene.page, span)).filter_map(|(n, offsets)| self.line(table, n, offsets));
        lines.any(|line| line.bookmark.is_some()).then_some(heading)
    }

    fn line(&self, table: usize, paragraph: usize, mut offsets: Range<u32>) -> Option<Line> {
        let (page, mut line) =
            (&self.scene.page, Line { paragraph, text: String::new(), offsets: Vec::new(), bookmark: None });
        let mut paged = false;
        for field in page.fields.in_paragraph(paragraph).into_iter().filter(|&field| field > table) {
            let (code, begin) =
                (&self.scene.sources.list[field].code, page.index.place(page.fields.spans[field].begin));
            line.bookmark = line.bookmark.take().or(bookmark_named_by(code).map(str::to_owned));
            if code.keyword == "PAGEREF" && begin > Place::new(paragraph, offsets.start) {
                (offsets.end, paged) = (offsets.end.min(begin.offset), true);
            }
        }
        page.visit(paragraph, offsets, View::Final, |inline, text| {
            line.text.push_str(text);
            line.offsets.extend((inline.offset..).take(text.len()));
        });
        let typed_page = line
            .text
            .rsplit_once('\t')
            .filter(|(_, last)| !paged && last.trim().chars().all(|c| "0123456789ivxlc-".contains(c)));
        let separator = self.scene.sources.list[table].code.value('p').unwrap_or("\t");
        let kept =
            typed_page.map_or(line.text.trim_end().trim_end_matches(separator), |(title, _)| title).trim_end().len();
        line.text.truncate(kept);
        (kept > 0 && !page.index.entries[paragraph].presence().deleted).then_some(line)
    }

    /// The label and the title that a heading's entry should have.
    fn heading(&mut self, (paragraph, marker): (usize, Option<usize>), code: &Code) -> (String, String) {
        let scene = self.scene;
        self.findings.reach.read(paragraph..paragraph + 1);
        if let Some(field) = marker {
            let nested = scene.sources.list[field].has_nested_code().then(|| self.nested_code(field).ok()).flatten();
            return (
                String::new(),
                nested
                    .as_ref()
                    .unwrap_or(&scene.sources.list[field].code)
                    .argument(0)
                    .unwrap_or_default()
                    .trim()
                    .to_owned(),
            );
        }
        let label = scene
            .labels
            .number(paragraph)
            .map(|number| scene.numerals(paragraph).label(number).text)
            .unwrap_or_default();
        let mut title = self.paragraph_text(paragraph).unwrap_or_default();
        scene.page.visit(paragraph, 0..u32::MAX, View::Final, |inline, text| {
            if inline.run().and_then(|run| run.child(w::rPr)?.child(w::vanish)).is_some_and(|hidden| hidden.is_on())
                && !text.trim().is_empty()
            {
                title = title
                    .rfind(text)
                    .map_or(title.clone(), |at| format!("{}{}", &title[..at], &title[at + text.len()..]));
            }
        });
        if code.has('a') {
            title = title
                .split_once(|c: char| c.is_ascii_digit())
                .map_or(&*title, |(_, rest)| rest.trim_start_matches(|c: char| !c.is_alphabetic()))
                .to_owned();
        }
        (label.replace('\n', " ").trim().to_owned(), title.replace('\n', " ").trim().to_owned())
    }

    fn has_tab_after_label(&self, paragraph: usize) -> bool {
        let level = self.scene.labels.number(paragraph).and_then(|n| self.scene.definitions.level_of(n));
        level.is_some_and(|level| level.suffix == Suffix::Tab)
    }

    fn is_lead_in(&mut self, paragraph: usize) -> bool {
        self.findings.reach.read(paragraph..paragraph + 1);
        let inlines = self.scene.page.inlines(paragraph);
        let first = inlines.iter().find(|inline| inline.len() > 0 && !inline.context.presence.deleted);
        first.and_then(|first| first.run()?.child(w::rPr)?.child(w::rStyle)).is_some()
    }
}

fn bookmark_named_by(code: &Code) -> Option<&str> {
    if code.keyword == "PAGEREF" { code.argument(0) } else { code.value('l').filter(|_| code.keyword == "HYPERLINK") }
}

/// Splices for the label and for the title, so that each keeps its own formatting and the tab stays between them.
fn corrections(line: &Line, label: &str, title: &str, tabbed: bool) -> Vec<Splice> {
    let splice = |range: Range<usize>, text: String| Splice {
        range: line.offsets[range.start]..line.offsets[range.end - 1] + 1,
        text,
        within_field: true,
    };
    match line.text.find('\t').filter(|&tab| tab > 0 && !label.is_empty()) {
        Some(tab) => [(0..tab, label), (tab + 1..line.text.len(), title)]
            .into_iter()
            .filter(|(range, wanted)| !same_result(&line.text[range.clone()], wanted))
            .map(|(range, wanted)| splice(range, wanted.to_owned()))
            .collect(),
        None if label.is_empty() => vec![splice(0..line.text.len(), title.to_owned())],
        None => vec![splice(0..line.text.len(), format!("{label}{}{title}", if tabbed { '\t' } else { ' ' }))],
    }
}
