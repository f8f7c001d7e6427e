//! The commands that only read.

use std::path::Path;

use clap::Subcommand;

use super::author;
use super::config::Config;
use super::options::{Input, Rights};
use super::output::{json, print, table, warn};
use super::selectors::{Selectors, listed};
use crate::document::dates;
use crate::error::Result;
use crate::{ChangeKind, FieldStatus, Review, View};

#[derive(Subcommand)]
pub enum Task {
    /// Print the text, with its clause numbers
    Text {
        #[command(flatten)]
        input: Input,
        /// Which side of the changes to print
        #[arg(long, default_value = "markup")]
        view: View,
        /// Put each paragraph's number before it
        #[arg(long, conflicts_with = "json")]
        numbers: bool,
    },
    /// List the tracked changes
    Revisions {
        #[command(flatten)]
        input: Input,
        #[command(flatten)]
        selectors: Selectors,
    },
    /// List the comments and replies
    Comments(Input),
    /// List the fields, with stored and computed results
    Fields(Input),
    /// List the content controls, with the numbers that `fill` takes
    Controls(Input),
    /// List the clause numbers that are typed as text, with what each means
    References(Input),
    /// List the defined terms, with their numbers of uses
    Terms(Input),
}

pub fn perform(task: Task) -> Result<()> {
    match task {
        Task::Text { input, view, numbers: true } => {
            let line = |p: &crate::Paragraph| format!("{}\t{}\t{}\n", p.number, p.label, p.text);
            print(&open(&input.file)?.paragraphs(view).iter().map(line).collect::<String>())
        }
        Task::Text { input, view, .. } => text(&open(&input.file)?, view, input.json),
        Task::Revisions { input, selectors } => revisions(&input, &selectors),
        Task::Comments(input) => comments(&input),
        Task::Fields(input) => fields(&input),
        Task::Controls(input) => controls(&input),
        Task::References(input) => references(&input),
        Task::Terms(input) => terms(&input),
    }
}

pub fn open(path: &Path) -> Result<Review> {
    let review = Review::open_with_password(path, super::passwords::of(path).as_deref())?;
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

fn revisions(input: &Input, selectors: &Selectors) -> Result<()> {
    let review = open(&input.file)?;
    let revisions: Vec<crate::Revision> =
        listed(&review, selectors)?.into_iter().map(|(_, revision)| revision).collect();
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

fn comments(input: &Input) -> Result<()> {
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

fn fields(input: &Input) -> Result<()> {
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
        [
            field.number.to_string(),
            field.clause,
            field.status.name().to_owned(),
            crate::words::excerpt(&field.instruction, if field.kind == "ADDIN" { 40 } else { usize::MAX }),
            result,
        ]
    });
    table(["field", "where", "status", "code", "result"], rows.collect(), "No fields.")
}

fn controls(input: &Input) -> Result<()> {
    let controls = open(&input.file)?.controls();
    if input.json {
        return json("controls", &controls);
    }
    let rows = controls.into_iter().map(|control| {
        let text = match control.stored {
            Some(stored) => format!("{} (Word will show “{stored}”)", control.text),
            None if control.placeholder => format!("({})", control.text),
            None => control.text,
        };
        [control.number.to_string(), control.clause, control.kind, control.name, text]
    });
    table(["control", "where", "kind", "name", "text"], rows.collect(), "No content controls.")
}

fn references(input: &Input) -> Result<()> {
    let review = open(&input.file)?;
    if input.json {
        return json("references", &review.references());
    }
    let rows = review.references().into_iter().map(|reference| {
        let text = reference.computed.map_or(reference.text.clone(), |number| format!("{} → {number}", reference.text));
        [
            reference.clause,
            reference.status.name().to_owned(),
            text,
            reference.target.map(|number| crate::words::excerpt(&review.gist_of(number - 1), 60)).unwrap_or_default(),
        ]
    });
    table(["where", "status", "reference", "means"], rows.collect(), "No typed references.")
}

fn terms(input: &Input) -> Result<()> {
    let terms = open(&input.file)?.terms();
    if input.json {
        return json("terms", &terms);
    }
    table(
        ["term", "where", "uses"],
        terms.into_iter().map(|term| [term.term, term.clause, term.uses.to_string()]).collect(),
        "No defined terms.",
    )
}
