//! The changes and threads as Markdown, by clause.

use crate::document::{Page, dates};
use crate::revisions::{Change, Half};
use crate::words::{count, excerpt, named, one_line};
use crate::{ChangeKind, Review, View};

/// Text that no Markdown reader will take for markup, HTML or a link.
fn literal(text: &str) -> String {
    let (line, mut out) = (one_line(text), String::new());
    let mut chars = line.trim().chars().peekable();
    while let Some(c) = chars.next() {
        let makes_link = match c {
            // After a colon, letters may make a link, and anything up to another colon an emoji.
            ':' if chars.clone().take_while(|next| !next.is_whitespace()).take(64).any(|next| next == ':') => true,
            ':' => chars.peek().is_some_and(|next| !next.is_whitespace() && !next.is_ascii_digit()),
            '.' => out.get(out.len().saturating_sub(3)..).is_some_and(|end| end.eq_ignore_ascii_case("www")),
            _ => false,
        };
        match c {
            '<' => out.push_str("&lt;"),
            '>' => out.push_str("&gt;"),
            '&' => out.push_str("&amp;"),
            _ if makes_link || "\\`*_[]{}#|~!@$^".contains(c) => out.extend(['\\', c]),
            _ => out.push(c),
        }
    }
    out
}

fn byline(author: &str, date: Option<&String>) -> String {
    format!(
        "**{}**{}",
        literal(named(author)),
        date.map(|date| format!(", {}", literal(&dates::shown(date)))).unwrap_or_default()
    )
}

/// The sentence that a change is in, with the change struck or in bold.
fn in_sentence(review: &Review, page: &Page<'_>, change: &Change) -> Option<String> {
    let n = Some(change.start.paragraph).filter(|&n| n < review.index().numbered && change.end.paragraph == n)?;
    let [before, after] = [page.whole(n).start..change.start, change.end.min(page.whole(n).end)..page.whole(n).end]
        .map(|range| review.text_of(page, range, View::Final, ""));
    let before = &before[[". ", "; ", "? ", "。"]
        .iter()
        .filter_map(|stop| Some(before.rfind(stop)? + stop.len()))
        .max()
        .unwrap_or(0)..];
    let after = &after[..[". ", "; ", "? ", "。"]
        .iter()
        .filter_map(|stop| Some(after.find(stop)? + stop.trim_end().len()))
        .min()
        .unwrap_or(after.len())];
    let (from, to) = (before.floor_char_boundary(before.len().saturating_sub(200)), after.ceil_char_boundary(200));
    let [old, new] = [Half::Deletion, Half::Insertion].map(|half| review.text_of_change(page, change, Some(half)));
    let (head, tail) = (
        if from > 0 { "…" } else { "" }.to_owned() + &before[from..],
        after[..to].to_owned() + if to < after.len() { "…" } else { "" },
    );
    let mut sentence = String::new();
    for (text, sign) in
        [(&head, ""), (&old, "~~"), (&new, "**"), (&tail, "")].into_iter().filter(|(text, _)| !text.trim().is_empty())
    {
        let gap = |is_spaced: bool| if is_spaced { " " } else { "" };
        let lead = gap(!sentence.ends_with(' ') && (text.starts_with(' ') || sentence.ends_with('~') && sign == "**"));
        sentence += &format!("{lead}{sign}{}{sign}{}", literal(text), gap(text.ends_with(' ')));
    }
    let is_edit = matches!(change.kind, ChangeKind::Insertion | ChangeKind::Deletion | ChangeKind::Replacement)
        && !(old + &new).trim().is_empty();
    (is_edit && !(head + &tail).trim().is_empty()).then(|| format!("  > {}\n", sentence.trim()))
}

/// `changes` are those to tell of, each with its position.
pub fn markdown(review: &Review, changes: Vec<(usize, crate::Revision)>, with_resolved: bool) -> String {
    let total = changes.len();
    let (page, comments) = (review.page(), review.comments());
    let mut items: Vec<(usize, String, String)> = Vec::new();
    for (change, item) in changes.into_iter().map(|(n, item)| (&review.changes().list[n], item)) {
        let quoted =
            |text: &str| if text.trim().is_empty() { String::new() } else { format!(" “{}”", literal(text)) };
        let side = |half: Half| quoted(&review.text_of_change(&page, change, Some(half)));
        let what = match item.kind {
            ChangeKind::Replacement => format!("Replaced{} with{}", side(Half::Deletion), side(Half::Insertion)),
            ChangeKind::Formatting | ChangeKind::Merge => {
                format!("{}{}", literal(&item.description), quoted(&excerpt(&item.text, 60)))
            }
            _ => format!("{}{}", literal(&item.description), quoted(&item.text)),
        };
        items.push((
            item.paragraph.unwrap_or(usize::MAX),
            item.clause,
            format!(
                "- {}: {what}\n{}",
                byline(&item.author, item.date.as_ref()),
                in_sentence(review, &page, change).unwrap_or_default()
            ),
        ));
    }
    let threads: Vec<&[crate::Comment]> = comments
        .chunk_by(|_, next| next.parent.is_some())
        .filter(|thread| with_resolved || !thread[0].resolved)
        .collect();
    for thread in &threads {
        let (first, anchor) = (&thread[0], literal(&excerpt(&thread[0].anchor, 80)));
        let mut text = format!("- {} on “{anchor}”\n", if first.resolved { "Resolved comment" } else { "Comment" })
            .replace(" on “”", "");
        text.extend(thread.iter().map(|comment| {
            format!("  - {}: {}\n", byline(&comment.author, comment.date.as_ref()), literal(&comment.text))
        }));
        items.push((first.paragraph.unwrap_or(usize::MAX), first.clause.clone(), text));
    }
    items.sort_by_key(|item| item.0);

    let name = review.path().and_then(|path| path.file_name()).unwrap_or_default().to_string_lossy();
    let (changes, open) = (count(total, "tracked change"), review.threads().open);
    let mut out = format!(
        "# Review of {}\n\n{changes} and {} ({open} open).\n",
        literal(&name),
        count(threads.len(), "comment thread")
    );
    for clause in items.chunk_by(|one, next| one.1 == next.1) {
        out += &format!(
            "\n## {}\n\n",
            Some(literal(&clause[0].1)).filter(|title| !title.is_empty()).unwrap_or("Elsewhere".to_owned())
        );
        out.extend(clause.iter().map(|item| item.2.as_str()));
    }
    out
}
