//! The changes and threads as Markdown, by clause.

use crate::document::dates;
use crate::revisions::Half;
use crate::words::{count, excerpt, named, one_line};
use crate::{ChangeKind, Review};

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

pub fn markdown(review: &Review) -> String {
    let (page, comments) = (review.page(), review.comments());
    let mut items: Vec<(usize, String, String)> = Vec::new();
    for (change, item) in review.changes().list.iter().zip(review.revisions()) {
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
            format!("- {}: {what}\n", byline(&item.author, item.date.as_ref())),
        ));
    }
    let threads: Vec<&[crate::Comment]> = comments.chunk_by(|_, next| next.parent.is_some()).collect();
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
    let (changes, open) = (count(review.changes().list.len(), "tracked change"), review.threads().open);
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
