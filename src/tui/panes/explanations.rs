//! What the Inspector says of whatever is under the cursor.

use ratatui::style::Style;
use ratatui::text::Span;

use crate::controls::{self, Stored};
use crate::document::inline::{self, Atom, Object};
use crate::document::{FieldForm, View, dates};
use crate::fields::{Control, Form, explain_format};
use crate::revisions::Half;
use crate::tui::app::App;
use crate::tui::keymap::Action;
use crate::tui::state::Pane;
use crate::tui::styled::span;
use crate::words::{capitalised, count, excerpt, named};
use crate::xml::w;
use crate::{ChangeKind, FieldStatus};

/// One statement. It may take more than a line.
pub(super) type Fact = Vec<Span<'static>>;

/// How much of a long text is quoted.
const QUOTED: usize = 1500;

fn plain(text: &str) -> Span<'static> {
    span(text, Style::new())
}

impl App {
    /// How many of the first facts are the highlighted change's headline, comment and consequences, which a small
    /// Inspector shows whole before it quotes the change.
    pub(super) fn vital_facts(&self) -> usize {
        let leads = matches!(self.cursor.picked_pane().unwrap_or(self.panes.focus()), Pane::Document | Pane::Revisions);
        let Some(current) = self.cursor.current().filter(|_| leads) else { return 0 };
        let outcomes =
            self.preview.of(self.review(), current).into_iter().flat_map(|both| [&both.accepting, &both.rejecting]);
        1 + usize::from(self.comment().is_some()) + outcomes.filter(|outcome| !outcome.phrases.is_empty()).count()
    }

    /// The subject of the focused pane comes first.
    pub(super) fn explanations(&self) -> Vec<Fact> {
        let mut subjects = [
            (Pane::Revisions, self.about_change()),
            (Pane::Comments, self.about_thread()),
            (Pane::Fields, self.about_fields()),
        ];
        // A comment on the highlighted change comes before all but its first line.
        if let [(_, change), (_, thread), _] = &mut subjects
            && !change.is_empty()
            && !thread.is_empty()
            && self.panes.focus() != Pane::Comments
        {
            change.insert(1, thread.remove(0));
        }
        subjects.sort_by_key(|(pane, _)| *pane != self.cursor.picked_pane().unwrap_or(self.panes.focus()));
        let mut facts: Vec<Fact> = subjects
            .into_iter()
            .flat_map(|(_, facts)| facts)
            .chain(self.about_wording())
            .chain(self.about_inline())
            .collect();
        let alone = facts.is_empty();
        facts.extend(self.about_paragraph(alone));
        facts
    }

    pub(super) fn labelled(&self, label: &str, text: &str) -> Fact {
        vec![span(&format!("{label} "), self.theme.muted()), plain(text)]
    }

    fn byline(&self, author: &str, date: Option<&str>) -> [Span<'static>; 2] {
        [
            span(named(author), self.author_style(author)),
            span(&date.map(|date| format!(" · {}", dates::shown(date))).unwrap_or_default(), self.theme.muted()),
        ]
    }

    fn about_change(&self) -> Vec<Fact> {
        let (Some(current), review) = (self.cursor.current(), self.review()) else { return Vec::new() };
        let (change, page) = (&review.changes().list[current.change], review.page());
        let headline = current.half.map_or_else(
            || review.headline(current.change),
            |half| format!("Only the {}", review.noun(current.change, Some(half))),
        );
        let mut facts = vec![
            [span(&headline, Style::new().bold()), span(" · ", self.theme.muted())]
                .into_iter()
                .chain(self.byline(&change.author, change.date(&review.document).as_deref()))
                .collect(),
        ];
        if let Some(outcomes) = self.preview.of(review, current) {
            for (verb, consequence) in [("Accepting ", &outcomes.accepting), ("Rejecting ", &outcomes.rejecting)] {
                let style = if consequence.is_harmful { self.theme.warning() } else { Style::new() };
                facts.extend(
                    (!consequence.phrases.is_empty())
                        .then(|| vec![span(verb, style.bold()), span(&consequence.describe(), style)]),
                );
            }
        }
        if change.author == crate::review::UNTRACKED {
            facts.push(vec![span(
                "It came back like this, unmarked. Rejecting restores what you sent.",
                self.theme.warning(),
            )]);
        }
        if let Some(counter) = review.counter_proposal(current.change).map(|n| &review.changes().list[n]) {
            let words = excerpt(&review.text_of_change(&page, counter, Some(Half::Insertion)), 40);
            facts.push(vec![plain(&format!(
                "{}'s “{words}” stays pending either way. Rejecting leaves it alone beside the old words.",
                named(&counter.author)
            ))]);
        }
        if change.kind == ChangeKind::Replacement && current.half.is_none() {
            let [old, new] = [Half::Deletion, Half::Insertion]
                .map(|half| excerpt(&review.text_of_change(&page, change, Some(half)), QUOTED));
            facts.push(self.differing_words(&old, &new).unwrap_or_else(|| vec![plain(&format!("“{old}” → “{new}”"))]));
            return facts;
        }
        let text = match change.kind {
            ChangeKind::Move => excerpt(&review.change_text(&page, current.change), QUOTED),
            _ => excerpt(&review.text_of_change(&page, change, current.half), QUOTED),
        };
        facts.extend((!text.is_empty()).then(|| vec![plain(&format!("“{text}”"))]));
        facts
    }

    /// For a long replacement that keeps many of its words: those that differ, with a few around each.
    fn differing_words(&self, old: &str, new: &str) -> Option<Fact> {
        // Most of the old words cannot be kept in a text half as long.
        let may_keep_most = old.len() > 40 && new.len() * 2 > old.len();
        let hunks = may_keep_most.then(|| crate::drafting::difference::hunks(old, new, &[], &[]))?.ok()?;
        let (mut spans, mut from) = (vec![span("What differs: ", self.theme.muted())], 0);
        for hunk in &hunks {
            let kept = &old[from..hunk.old.start];
            let tail = kept.rmatch_indices(' ').nth(3).map_or(kept.to_owned(), |(at, _)| format!(" …{}", &kept[at..]));
            spans.push(span(&tail, self.theme.muted()));
            spans.extend(
                (!hunk.old.is_empty()).then(|| span(&format!("[-{}-]", &old[hunk.old.clone()]), self.theme.danger())),
            );
            spans.extend(
                (!hunk.new.is_empty()).then(|| span(&format!("{{+{}+}}", &new[hunk.new.clone()]), self.theme.key())),
            );
            from = hunk.old.end;
        }
        spans.push(span(&format!(" {}", excerpt(&old[from..], 24)), self.theme.muted()));
        (!hunks.is_empty() && hunks.iter().map(|hunk| hunk.old.len()).sum::<usize>() * 2 < old.len()).then_some(spans)
    }

    fn about_thread(&self) -> Vec<Fact> {
        let (Some(own), threads) = (self.comment(), self.review().threads()) else { return Vec::new() };
        let fact = |comment: &crate::comments::Comment| {
            let lead = if comment.parent.is_some() {
                "↳ "
            } else if comment.resolved {
                "Resolved · "
            } else {
                "Comment · "
            };
            let text = plain(&format!(": {}", self.review().comment_text(comment)));
            [span(lead, Style::new().bold())]
                .into_iter()
                .chain(self.byline(&comment.author, comment.date.as_deref()))
                .chain([text])
                .collect()
        };
        threads.thread(threads.thread_at(own)).iter().take(50).map(fact).collect()
    }

    fn about_fields(&self) -> Vec<Fact> {
        let (review, mut facts) = (self.review(), Vec::new());
        let mut fields = self.fields();
        fields.sort_by_key(|&n| !review.values().list[n].status.is_wrong() || self.cursor.picked_pane().is_some());
        for n in fields.into_iter().take(3) {
            let (source, value, page) = (&review.sources().list[n], &review.values().list[n], review.page());
            let style = match value.status {
                FieldStatus::Stale => self.theme.warning(),
                FieldStatus::Broken => self.theme.danger(),
                _ => Style::new(),
            };
            let is_link = review.spans().spans[n].form == FieldForm::Link;
            let name = if is_link { "Link".to_owned() } else { format!("{} field", review.field_type(n)) };
            let flags = [(source.dirty, " · marked for update"), (source.locked, " · fldLock")]
                .into_iter()
                .filter(|flag| flag.0)
                .map(|flag| flag.1)
                .collect::<String>();
            let reason = review.reason_of(n).map(|reason| format!(": {reason}")).unwrap_or_default();
            facts.push(vec![
                span(&name, Style::new().bold()),
                span(" · ", self.theme.muted()),
                span(&format!("{}{reason}", value.status.name()), style),
                span(&flags, self.theme.muted()),
            ]);
            match Form::read(review.document.get(source.begin)) {
                Some(form) => facts.extend(self.about_form(&form)),
                None if is_link => {}
                None => {
                    let computed = value
                        .computed
                        .as_deref()
                        .map(|text| self.labelled("  Computed", &format!("“{}”", excerpt(text, 200))));
                    facts.push(
                        [self.labelled(
                            "Stored",
                            &format!("“{}”", excerpt(&source.stored, if computed.is_some() { 60 } else { 200 })),
                        )]
                        .into_iter()
                        .chain(computed)
                        .flatten()
                        .collect(),
                    );
                }
            }
            if let Some(target) = value.target().map(|target| target.paragraph) {
                let text =
                    |view| Some(review.text_of(&page, page.whole(target), view, "")).filter(|text| !text.is_empty());
                let text = text(View::Final).or_else(|| text(View::Markup)).unwrap_or_default();
                facts.push(self.labelled(
                    "Target",
                    format!("{} {}", review.label(target, View::Markup).text, excerpt(&text, 300)).trim_start(),
                ));
            }
            let works = crate::fields::cited_works(&review.document, review.sources(), n);
            facts.extend(works.iter().take(50).map(|work| self.labelled("Cites", work)));
            if !is_link && review.field_type(n) != "ADDIN" {
                self.code_tree(n, "", &mut facts);
            }
        }
        facts
    }

    /// A field's type, then each argument, switch and nested field on a branch.
    fn code_tree(&self, n: usize, indent: &str, facts: &mut Vec<Fact>) {
        let (sources, muted) = (self.review().sources(), self.theme.muted());
        let (code, kind) = (&sources.list[n].code, crate::fields::FieldType::named(self.review().field_type(n)));
        let branch = |stem: &str, head: &str, meaning: &str| {
            vec![span(stem, muted), span(head, self.theme.accent()), span(&format!("  {meaning}"), muted)]
        };
        facts.push(branch(
            indent,
            &format!("{{ {} }}", excerpt(&sources.instruction(n), 300)),
            kind.map_or("not a type that Word defines", |kind| kind.meaning),
        ));
        let stem = format!("{} ├ ", " ".repeat(indent.chars().count()));
        for switch in code.switches.iter().take(30) {
            let argument = switch.argument.as_deref().unwrap_or_default();
            let meaning = match kind.and_then(|kind| kind.switch(switch.letter)) {
                Some((_, meaning)) => meaning.to_owned(),
                None if "*#@".contains(switch.letter) => explain_format(switch.letter, argument),
                None if switch.letter == '!' => "leaves nested fields as they are".to_owned(),
                None => "not a switch that this type has".to_owned(),
            };
            facts.push(branch(&stem, format!("\\{} {argument}", switch.letter).trim_end(), &meaning));
        }
        sources.nested(n).take(30).for_each(|nested| self.code_tree(nested, &stem, facts));
    }

    fn about_form(&self, form: &Form) -> Vec<Fact> {
        let mut traits: Vec<String> = match &form.control {
            Control::CheckBox(checked) => {
                vec![String::from(if *checked { "a check box, ticked" } else { "a check box, not ticked" })]
            }
            Control::DropDown(entries, _) => vec![format!("one of: {}", entries.join(", "))],
            Control::Text(input) => [
                Some(input.kind.replace("regular", "text")),
                input.most_chars.map(|most| format!("at most {}", count(most, "character"))),
            ]
            .into_iter()
            .flatten()
            .chain(
                [("format", &input.format), ("default", &input.default)]
                    .iter()
                    .filter(|row| !row.1.is_empty())
                    .map(|row| format!("{} “{}”", row.0, row.1)),
            )
            .collect(),
        };
        traits.extend(
            [(!form.enabled, "disabled"), (form.calculates, "recalculates the document")]
                .iter()
                .filter(|row| row.0)
                .map(|row| row.1.to_owned()),
        );
        let help = form.help.iter().map(|help| self.labelled("Help", help));
        let macros = form.macros.iter().map(|name| self.labelled("Macro", &format!("{name} (never run here)")));
        [self.labelled(if form.name.is_empty() { "Form field" } else { &form.name }, &traits.join(" · "))]
            .into_iter()
            .chain(help)
            .chain(macros)
            .collect()
    }

    fn about_control(&self, control: crate::document::Control<'_>) -> Vec<Fact> {
        let entries: Vec<String> = controls::entries(control).into_iter().map(|entry| entry.text).collect();
        let traits = [
            (true, control.kind().name().to_owned()),
            (!entries.is_empty(), format!("one of: {}", entries.join(", "))),
            (control.shows_placeholder(), "not filled in".to_owned()),
            (control.locks_content(), "locked".to_owned()),
            (control.is_temporary(), "goes when it is edited".to_owned()),
            (control.binding().is_some(), "bound to a stored value".to_owned()),
        ];
        let traits: Vec<String> = traits.into_iter().filter_map(|(has, words)| has.then_some(words)).collect();
        let name = Some(control.name()).filter(|name| !name.is_empty()).unwrap_or_else(|| "Content control".to_owned());
        let warning = match controls::stored(&self.review().document, control.element) {
            Stored::Same => None,
            Stored::Other(text) => Some(format!("Word will show the stored value instead: “{}”", excerpt(&text, 200))),
            Stored::Unknown(why) => Some(format!("Word may show a stored value instead: {why}")),
        };
        warning
            .map(|text| vec![span(&text, self.theme.warning())])
            .into_iter()
            .chain([self.labelled(&name, &traits.join(" · "))])
            .collect()
    }

    /// A link, note, picture or content control.
    fn about_inline(&self) -> Vec<Fact> {
        let (review, mut facts) = (self.review(), Vec::new());
        facts.extend(self.address().map(|address| self.labelled("Link to", &address)));
        let Some(inline) = self.inline() else { return facts };
        let (entry, page) = (&review.index().entries[self.cursor.place().paragraph], review.page());
        let element = |node| review.document.get(entry.node(node));
        let tooltip = inline.context.link.and_then(|link| element(link).attr(w::tooltip)).map(String::from);
        let tooltip = tooltip.or_else(|| self.link_code()?.value('o').map(String::from));
        facts.extend(tooltip.map(|tooltip| self.labelled("Tooltip", &tooltip)));
        if let Some(first) = self.referent() {
            let entries = &review.index().entries;
            let inside =
                (first..entries.len()).take_while(|&n| entries[n].container() == entries[first].container()).take(50);
            let text: String = inside.map(|n| review.text_of(&page, page.whole(n), View::Final, "") + " ").collect();
            facts.push(vec![
                span(&format!("{} ", capitalised(&review.clause(first))), Style::new().bold()),
                plain(&excerpt(&text, QUOTED)),
            ]);
        } else if matches!(inline.atom, Atom::Object(Object::Graphic)) {
            let words = inline::describe_graphic(inline.element);
            let can_view = ["[picture", "[chart", "[diagram"].iter().any(|kind| words.starts_with(kind));
            facts.push(self.labelled(if can_view { "Enter shows" } else { "Kept as it is:" }, &words));
        }
        if let Some(control) = crate::document::Control::around(inline.element).next() {
            facts.extend(self.about_control(control));
        }
        let styles = review.document.styles(View::Markup);
        if styles
            .run_format(
                styles.get(entry.facts.listing[View::Final.side()].style).run,
                inline.run().and_then(|run| run.child(w::rPr)),
            )
            .hidden
        {
            facts.push(self.labelled("Hidden text:", "Word does not show or print it unless asked"));
        }
        facts
    }

    /// The ranges at the cursor and what refers here. With nothing else to say, where the cursor is and how to begin.
    fn about_paragraph(&self, alone: bool) -> Vec<Fact> {
        let (Some(n), review) = (self.paragraph(), self.review()) else { return Vec::new() };
        let (index, mut facts) = (review.index(), Vec::new());
        if alone {
            let style = &review
                .document
                .styles(View::Markup)
                .get(index.entries[n].facts.listing[View::Final.side()].style)
                .name;
            let details = [
                Some(review.clause(n)).filter(|clause| !clause.starts_with('¶')),
                Some(format!("style {style}")).filter(|_| !style.is_empty()),
            ];
            let details: String = details.into_iter().flatten().map(|detail| format!(" · {detail}")).collect();
            facts.push(vec![
                span(&format!("Paragraph {}", n + 1), Style::new().bold()),
                span(&details, self.theme.muted()),
            ]);
        }
        if review.label(n, self.presentation.view()).approximate {
            facts.push(self.labelled(
                "The label is approximate:",
                "it is spelled in English, where Word would use the text's language",
            ));
        }
        let here = |range: &&crate::ranges::Span| {
            range.within(&review.document, index, n).is_some_and(|range| {
                range.contains(&self.cursor.place().offset) || range.start == self.cursor.place().offset
            })
        };
        facts.extend(review.ranges().around(n).filter(here).take(5).map(|range| {
            vec![
                plain(&capitalised(&range.describe())),
                span(if review.may_edit(range) { " · open to you" } else { "" }, self.theme.accent()),
            ]
        }));
        let mut referrers: Vec<usize> =
            review.values().referring_to(n).map(|field| review.spans().spans[field].begin.paragraph).collect();
        referrers.extend(
            review
                .typed_if_known()
                .into_iter()
                .flat_map(|all| &all.list)
                .filter(|typed| typed.target == Some(n) && typed.paragraph != n)
                .map(|typed| typed.paragraph),
        );
        referrers.sort_unstable();
        if !referrers.is_empty() {
            let places: Vec<String> = referrers.iter().take(200).map(|&paragraph| review.clause(paragraph)).collect();
            let counted = places.chunk_by(|one, next| one == next).map(|same| {
                if same.len() > 1 { format!("{} ({} times)", same[0], same.len()) } else { same[0].clone() }
            });
            facts.push(self.labelled("Referred to in", &counted.collect::<Vec<String>>().join(", ")));
        }
        if let Some(summary) = self.audit_summary().filter(|_| alone && self.preview.is_unused()) {
            facts.push(vec![
                span(&summary, self.theme.warning()),
                plain(&format!(" · {} lists them", self.keymap.way(Action::Audit))),
            ]);
        }
        let changes = review.changes().list.len();
        if alone && changes > 0 && review.generation == 0 && self.preview.is_unused() {
            let [next, accept, reject] =
                [Action::Next, Action::Accept, Action::Reject].map(|action| self.keymap.way(action));
            facts.push(vec![plain(&format!(
                "{} to decide: {next} goes to the next, then {accept} accepts and {reject} rejects it.",
                count(changes, "change")
            ))]);
        }
        facts
    }
}
