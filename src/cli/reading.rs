//! The commands that only read.

use std::path::{Path, PathBuf};
use std::process::ExitCode;

use serde::Serialize;

use super::arguments::{Input, Rights};
use super::config::Config;
use super::output::{json, print, table};
use super::{author, complain, warn};
use crate::document::dates;
use crate::error::Result;
use crate::words::{capitalised, one_line};
use crate::{ChangeKind, FieldStatus, Finding, Review, View};

pub fn open(path: &Path) -> Result<Review> {
    let review = Review::open(path)?;
    review.document.mismatches().iter().for_each(|mismatch| warn(&format!("{}: {mismatch}", path.display())));
    Ok(review)
}

pub fn text(review: &Review, view: View, as_json: bool) -> Result<()> {
    let paragraphs = review.paragraphs(view);
    if as_json {
        return json("paragraphs", &paragraphs);
    }
    let mut out = String::new();
    for story in paragraphs.chunk_by(|one, next| one.story == next.story) {
        let is_body = story[0].story == crate::Story::Body;
        let lines = story.iter().filter(|paragraph| is_body || !paragraph.text.trim().is_empty());
        let lines: String = lines
            .map(|p| if p.label.is_empty() { format!("{}\n", p.text) } else { format!("{}\t{}\n", p.label, p.text) })
            .collect();
        if !is_body && !lines.is_empty() {
            out += &format!("\n[{}]\n", story[0].story.plural());
        }
        out += &lines;
    }
    if paragraphs.iter().any(|paragraph| paragraph.approximate) {
        warn("some labels are approximate: they spell numbers in English, where Word would use the text's language");
    }
    print(&out)
}

fn shown(date: Option<String>) -> String {
    date.map(|date| dates::shown(&date)).unwrap_or_default()
}

pub fn revisions(input: &Input) -> Result<()> {
    let revisions = open(&input.file)?.revisions();
    if input.json {
        return json("revisions", &revisions);
    }
    let rows = revisions.into_iter().map(|change| {
        let plain = matches!(change.kind, ChangeKind::Insertion | ChangeKind::Deletion | ChangeKind::Replacement)
            && !change.text.is_empty();
        let text = if plain || change.text.is_empty() {
            None
        } else {
            Some(format!("{} (“{}”)", change.description, change.text))
        };
        let text = text.unwrap_or(if plain { change.text } else { change.description });
        [change.id, change.clause, change.author, shown(change.date), change.kind.name().to_owned(), text]
    });
    table(["id", "where", "author", "date", "kind", "change"], rows.collect(), "No tracked changes.")
}

pub fn comments(input: &Input) -> Result<()> {
    let comments = open(&input.file)?.comments();
    if input.json {
        return json("comments", &comments);
    }
    let rows = comments.into_iter().map(|comment| {
        let state = comment.parent.map_or(String::from(if comment.resolved { "resolved" } else { "open" }), |parent| {
            format!("reply to {parent}")
        });
        [comment.id, comment.clause, comment.author, shown(comment.date), state, comment.text]
    });
    table(["id", "where", "author", "date", "state", "comment"], rows.collect(), "No comments.")
}

pub fn fields(input: &Input) -> Result<()> {
    let mut review = open(&input.file)?;
    author::introduce(&mut review, &Rights::default(), &Config::load()?, true);
    if input.json {
        return json("fields", &review.fields());
    }
    let rows = review.fields().into_iter().map(|field| {
        let result = match (field.status, field.computed, field.reason) {
            (FieldStatus::Stale, Some(computed), _) => format!("{} → {computed}", field.result),
            (FieldStatus::Stale | FieldStatus::Broken, _, Some(reason)) => reason,
            (_, Some(computed), _) if field.result.is_empty() => computed,
            _ => field.result,
        };
        [field.number.to_string(), field.clause, field.status.name().to_owned(), field.instruction, result]
    });
    table(["field", "where", "status", "code", "result"], rows.collect(), "No fields.")
}

#[derive(Serialize)]
struct InFile {
    file: String,
    #[serde(flatten)]
    finding: Finding,
}

/// A file that cannot be read does not stop the others from being checked.
pub fn check(files: &[PathBuf], as_json: bool) -> Result<ExitCode> {
    let (mut all, mut unread) = (Vec::new(), 0);
    for path in files {
        let Ok(review) = Review::open(path).inspect_err(complain) else {
            unread += 1;
            continue;
        };
        let (file, findings) = (path.display().to_string(), review.check());
        // Each line names its file and is written whole, so that checks can run side by side.
        for finding in findings.iter().filter(|_| !as_json) {
            let place = if finding.clause.is_empty() { String::new() } else { format!(" {}:", finding.clause) };
            print(
                &(one_line(&format!("{file}:{place} {}: {}", capitalised(finding.kind.name()), finding.text)) + "\n"),
            )?;
        }
        if findings.is_empty() && !as_json {
            print(&(one_line(&format!("{file}: ready to send")) + "\n"))?;
        }
        all.extend(findings.into_iter().map(|finding| InFile { file: file.clone(), finding }));
    }
    if as_json && unread < files.len() {
        json("findings", &all)?;
    }
    Ok(ExitCode::from(if unread > 0 { 2 } else { u8::from(!all.is_empty()) }))
}
