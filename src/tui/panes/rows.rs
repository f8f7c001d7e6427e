//! The rows of the Revisions, Comments, Fields and Outline panes.

use std::sync::Arc;

use ratatui::style::Style;
use ratatui::text::{Line, Span};
use unicode_width::UnicodeWidthStr;

use crate::document::inline::{Atom, Inline, Object};
use crate::document::{NodeRef, Page, Story, View, dates};
use crate::layout::{fit, wrap_plain};
use crate::revisions::Half;
use crate::tui::app::App;
use crate::tui::state::{Kept, Landmark, Pane};
use crate::tui::styled::{fitted, span};
use crate::words::{excerpt, named, one_line};
use crate::{ChangeKind, FieldStatus};

/// The lines of one item.
type Rows = Arc<[Line<'static>]>;

/// Most rows read the same after a key as before it.
#[derive(Default)]
pub struct KeptRows {
    /// By a change's first mark, and the room for its words.
    gists: Kept<(NodeRef, usize), String>,
    /// By the comment, the width, whether it is shown whole, and its clause.
    comments: Kept<(usize, usize, bool, Option<String>), Rows>,
}

/// Cells of one width: that of the widest, up to a limit that gives way until no two read alike that are not.
fn column(texts: Vec<String>, most: usize) -> Vec<String> {
    let cut = |most: usize| texts.iter().map(|text| fit(&one_line(text), most)).collect::<Vec<String>>();
    let kinds = |texts: &[String]| texts.iter().collect::<rustc_hash::FxHashSet<&String>>().len();
    let is_clear = |short: &Vec<String>| *short == texts || kinds(short) == kinds(&texts);
    let texts = (most..most + 60).map(cut).find(is_clear).unwrap_or_else(|| cut(most));
    let width = texts.iter().map(|text| text.width()).max().unwrap_or(0);
    texts.iter().map(|text| format!("{text}{:1$}", "", width - text.width() + 1)).collect()
}

fn initials(name: &str) -> String {
    name.split([' ', ',']).filter_map(|word| word.chars().next()).take(2).collect()
}

/// A name that fits: whole, else its first word, else its initials.
fn short_name(name: &str, most: usize) -> String {
    let first = name.split([' ', ',']).next().unwrap_or(name);
    [name, first].into_iter().find(|form| form.width() <= most).map_or_else(|| initials(name), str::to_owned)
}

impl App {
    /// The lines of each item. Those that would start below `height` may be left out.
    pub(super) fn rows(&self, pane: Pane, items: &[usize], width: usize, height: usize) -> Vec<Rows> {
        let (review, page) = (self.review(), self.review().page());
        let clauses =
            |of: &dyn Fn(usize) -> String| column(items.iter().map(|&n| of(n)).collect(), (width / 4).clamp(6, 14));
        match pane {
            Pane::Revisions => {
                let (author, most) = (|n: usize| &review.changes().list[n].author, (width / 5).clamp(7, 16));
                let names = |short: &dyn Fn(&str) -> String| {
                    // A name that would read as another's is given in full.
                    let is_shared = |name: &str| {
                        review
                            .changes()
                            .by_author
                            .keys()
                            .take(200)
                            .any(|other| named(other) != name && short(named(other)) == short(name))
                    };
                    column(
                        items
                            .iter()
                            .map(|&n| named(author(n)))
                            .map(|name| if is_shared(name) { name.to_owned() } else { short(name) })
                            .collect(),
                        most,
                    )
                };
                // In a narrow pane the text matters more than the name, which the pane's foot spells out.
                let authors = if width < 36 { names(&initials) } else { names(&|name| short_name(name, most)) };
                let alone = width < 36 && review.changes().by_author.len() == 1;
                let row = |((&n, clause), name): ((&usize, String), String)| {
                    let name = if alone { String::new() } else { name };
                    let is_untracked = author(n) == crate::review::UNTRACKED;
                    let name = if is_untracked {
                        format!(
                            "{:1$}",
                            fit(if name.width() > 9 { "Untracked" } else { "!" }, name.width().max(2) - 1),
                            name.width().max(2)
                        )
                    } else {
                        name
                    };
                    let room = width.saturating_sub(clause.width() + name.width());
                    let style = if is_untracked { self.theme.danger().bold() } else { Style::new() };
                    let cells = [
                        span(&clause, self.theme.muted()),
                        span(&name, self.author_style(author(n))),
                        span(&self.kept_gist(&page, n, room), style),
                    ];
                    Rows::from([fitted(cells, width + 1)])
                };
                items.iter().zip(clauses(&|n| review.clause_of_change(n))).zip(authors).map(row).collect()
            }
            Pane::Fields => {
                let types =
                    column(items.iter().map(|&n| review.field_type(n).to_owned()).collect(), (width / 4).clamp(4, 12));
                let row = |((&n, clause), kind): ((&usize, String), String)| {
                    let cells = [span(&clause, self.theme.muted()), span(&kind, self.theme.accent()), self.result(n)];
                    Rows::from([fitted(cells, width + 1)])
                };
                items
                    .iter()
                    .zip(clauses(&|n| review.clause(review.spans().spans[n].begin.paragraph)))
                    .zip(types)
                    .map(row)
                    .collect()
            }
            Pane::Comments => {
                let own = self.comment().map(|comment| review.threads().thread_at(comment));
                let next = |used: &mut usize, &n: &usize| {
                    (*used < height)
                        .then(|| self.kept_comment_rows(n, width, own))
                        .inspect(|lines| *used += lines.len())
                };
                items.iter().scan(0, next).collect()
            }
            _ => items
                .iter()
                .map(|&n| Rows::from([self.outline_row(&page, self.lists.landmark(self.review(), n), width)]))
                .collect(),
        }
    }

    fn kept_gist(&self, page: &Page<'_>, n: usize, room: usize) -> String {
        let change = &self.review().changes().list[n];
        // A move names clauses elsewhere, and a neighbour's marks may join a change or leave it.
        if change.kind == ChangeKind::Move || change.story != Story::Body {
            return self.gist(page, n, room);
        }
        let paragraphs = change.start.paragraph.saturating_sub(1)..change.end.paragraph + 2;
        self.kept_rows.gists.get(self.review(), (change.pieces[0].at, room), paragraphs, || self.gist(page, n, room))
    }

    /// A change in a few words.
    fn gist(&self, page: &Page<'_>, n: usize, room: usize) -> String {
        let (review, change) = (self.review(), &self.review().changes().list[n]);
        let text = |half: Option<Half>| {
            Some(excerpt(&review.text_of_change(page, change, half), room.max(2))).filter(|text| !text.is_empty())
        };
        let or_blank = |half: Option<Half>| {
            text(half).unwrap_or_else(|| {
                format!("({})", if change.start < change.end { "space".to_owned() } else { review.noun(n, half) })
            })
        };
        match change.kind {
            ChangeKind::Insertion => format!("+ {}", or_blank(None)),
            ChangeKind::Deletion => format!("− {}", or_blank(None)),
            ChangeKind::Replacement => {
                let (old, new) = (or_blank(Some(Half::Deletion)), or_blank(Some(Half::Insertion)));
                let whole = |half: Half| excerpt(&review.text_of_change(page, change, Some(half)), usize::MAX);
                if old == new && whole(Half::Deletion) == whole(Half::Insertion) {
                    let is_graphic = |inline: &Inline<'_>| {
                        matches!(inline.atom, Atom::Object(Object::Graphic)) && inline.offset == change.start.offset
                    };
                    let shows_graphic = page
                        .inlines_around(change.start.paragraph, change.start.offset..change.end.offset)
                        .iter()
                        .any(is_graphic);
                    return format!("{}: {old}", if shows_graphic { "replaced" } else { "same words" });
                }
                format!("{} → {new}", fit(&old, (room.saturating_sub(2) / 2).max(room.saturating_sub(new.width() + 2))))
            }
            ChangeKind::Move => {
                // The row's first column says where it starts already.
                let own = |word: &str| format!(" {word} {}", review.clause_of_change(n));
                let (route, from) = (review.route(n), own("from"));
                format!("moved{}", route.strip_prefix(&from).or(route.strip_suffix(&own("to"))).unwrap_or(&route))
            }
            _ => review.description(change),
        }
    }

    /// A field's result, with what is wrong with it.
    fn result(&self, n: usize) -> Span<'static> {
        let (value, stored) = (&self.review().values().list[n], excerpt(&self.review().sources().list[n].stored, 80));
        let (computed, reason) =
            (value.computed.as_deref().map(|text| excerpt(text, 80)), self.review().reason_of(n).unwrap_or_default());
        match (value.status, computed) {
            (FieldStatus::Stale, Some(computed)) => {
                span(&format!("{} → {computed}", excerpt(&stored, 20)), self.theme.warning())
            }
            (FieldStatus::Stale, None) => span(&format!("stale: {reason}"), self.theme.warning()),
            (FieldStatus::Broken, _) => {
                span(&format!("broken: {}", if stored.is_empty() { &reason } else { &stored }), self.theme.danger())
            }
            (FieldStatus::Locked, _) => span(&format!("locked: {stored}"), self.theme.muted()),
            (FieldStatus::Unavailable, _) => span(&format!("{stored} (unavailable)"), self.theme.muted()),
            (_, Some(computed)) if stored.is_empty() => span(&computed, Style::new()),
            _ => span(&stored, Style::new()),
        }
    }

    /// The thread under the cursor is shown whole, and the others by their first lines.
    fn kept_comment_rows(&self, n: usize, width: usize, under_cursor: Option<usize>) -> Rows {
        let (review, threads) = (self.review(), self.review().threads());
        let (comment, whole) = (&threads.comments[n], under_cursor == Some(threads.thread_at(n)));
        let clause = comment
            .range(review.index())
            .filter(|_| comment.parent.is_none())
            .map(|range| format!(" · {}", review.clause(range.start.paragraph)));
        let key = (n, width, whole, clause.clone());
        self.kept_rows.comments.get(review, key, 0..0, || self.comment_rows(n, width, whole, clause).into())
    }

    fn comment_rows(&self, n: usize, width: usize, whole: bool, clause: Option<String>) -> Vec<Line<'static>> {
        let (review, muted) = (self.review(), self.theme.muted());
        let (comment, thread) = (&review.threads().comments[n], review.threads().thread_at(n));
        let is_reply = comment.parent.is_some();
        let date = comment
            .date
            .as_deref()
            .and_then(dates::parse)
            .map(|date| format!(" · {}", date.strftime(if width < 36 { "%-d %b" } else { "%-d %b %H:%M" })));
        let lead = if is_reply {
            "↳ "
        } else if comment.resolved {
            "✓ "
        } else {
            ""
        };
        let state = (comment.resolved && !is_reply).then(|| " · resolved".to_owned());
        let details: String = [clause, state, date].into_iter().flatten().collect();
        let mut lines = vec![fitted(
            [
                span(lead, muted),
                span(named(&comment.author), self.author_style(&comment.author).bold()),
                span(&details, muted),
            ],
            width + 1,
        )];

        let (text, indent) = (review.comment_text(comment), if is_reply { "  " } else { "" });
        let most = if whole {
            200
        } else if comment.resolved {
            1
        } else {
            3
        };
        let mut text = wrap_plain(
            &text.chars().take(most * (width + 1) + 1).collect::<String>(),
            width.saturating_sub(indent.len()),
        );
        if text.len() > most {
            text.truncate(most);
            text[most - 1].push('…');
        }
        lines.extend(text.iter().map(|line| {
            Line::from(span(&format!("{indent}{line}"), if comment.resolved { muted } else { Style::new() }))
        }));
        lines.extend((n + 1 == review.threads().threads[thread].end).then(Line::default));
        lines
    }

    /// A heading has the numbers of the pending changes and open threads under it at its right.
    fn outline_row(&self, page: &Page<'_>, landmark: Landmark, width: usize) -> Line<'static> {
        let (review, Landmark::Heading(n, _)) = (self.review(), landmark) else {
            return fitted(self.landmark(page, landmark), width + 1);
        };
        let (section, threads) = (review.section(n), review.threads());
        let before =
            |paragraph: usize| review.changes().list.partition_point(|change| change.start.paragraph < paragraph);
        let is_here = |first: &&crate::comments::Comment| {
            !first.resolved && first.markers.first().is_some_and(|(_, at)| section.contains(&at.paragraph))
        };
        let (changes, open) = (
            before(section.end) - before(section.start),
            threads.threads.iter().map(|thread| &threads.comments[thread.start]).filter(is_here).count(),
        );
        let signs = [
            (self.lists.is_folded(review, n), " ⊞".to_owned()),
            (changes > 0, format!(" ▌{changes}")),
            (open > 0, format!(" ◆{open}")),
        ];
        let counts: String = signs.into_iter().filter_map(|(shows, sign)| shows.then_some(sign)).collect();
        let mut line = fitted(self.landmark(page, landmark), (width + 1).saturating_sub(counts.width()));
        line.push_span(span(
            &format!("{counts:>0$}", if counts.is_empty() { 0 } else { (width + 1).saturating_sub(line.width()) }),
            self.theme.warning(),
        ));
        line
    }

    fn landmark(&self, page: &Page<'_>, landmark: Landmark) -> Vec<Span<'static>> {
        let (review, view) = (self.review(), self.presentation.view());
        match landmark {
            Landmark::Heading(n, level) => {
                let text = |view: View| {
                    Some(excerpt(&review.text_of(page, page.whole(n), view, ""), 200)).filter(|text| !text.is_empty())
                };
                let title = text(if view == View::Markup { View::Final } else { view })
                    .or_else(|| text(View::Markup))
                    .unwrap_or_default();
                // A clause that runs on from its caption is known by the caption.
                let title = title
                    .split_once(". ")
                    .filter(|(caption, _)| caption.len() > 3 && title.len() > 80)
                    .map_or(&*title, |(caption, _)| caption);
                let label = format!("{}{} ", " ".repeat(usize::from(level - 1)), review.label(n, view).text.trim());
                let style = if review.index().entries[n].facts.mark.deleted {
                    self.theme.muted().crossed_out()
                } else if level == 1 {
                    Style::new().bold()
                } else {
                    Style::new()
                };
                vec![
                    span(if label.trim().is_empty() { &label[1..] } else { &label }, self.theme.accent()),
                    span(title, style),
                ]
            }
            Landmark::Range(n) => {
                let range = &review.ranges().shown[n];
                vec![span(
                    &format!("  {}", range.describe()),
                    if review.may_edit(range) { self.theme.accent() } else { self.theme.muted() },
                )]
            }
            Landmark::Story(n) => vec![span(&review.index().entries[n].story().plural(), self.theme.muted())],
        }
    }
}
