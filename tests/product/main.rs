//! The product from outside: the library's front door, the command line, and the reviewer on a pseudo-terminal.

#![allow(clippy::unwrap_used, clippy::panic)]

mod command_line;
mod comments;
mod comparing;
mod controls;
mod decisions;
#[path = "../support/docx.rs"]
mod docx;
mod drafting;
mod field_formats;
mod fields;
mod files;
mod forms;
#[path = "../support/generate.rs"]
mod generate;
mod grouping;
mod moves;
mod numbering;
mod properties;
mod protection;
#[cfg(unix)]
#[path = "../support/pty.rs"]
mod pty;
mod reading;
mod rounds;
mod sending;
mod suggestions;
#[cfg(unix)]
mod terminal;
mod wording;

use docx::Docx;
use docxrev::{Command, Decision, Review, View};

impl Docx {
    fn open(&self) -> Review {
        Review::from_bytes(self.bytes()).unwrap()
    }
}

fn open(body: &str) -> Review {
    Docx::new(body).open()
}

fn saved(review: &Review) -> Docx {
    Docx::read(&review.to_bytes().unwrap())
}

fn body(review: &Review) -> String {
    saved(review).inside("document")
}

fn texts(review: &Review, view: View) -> Vec<String> {
    review.paragraphs(view).into_iter().map(|paragraph| paragraph.text).collect()
}

fn labels(review: &Review, view: View) -> String {
    review.paragraphs(view).into_iter().map(|paragraph| paragraph.label).collect::<Vec<_>>().join(" ")
}

fn decide(review: &mut Review, decision: Decision, nth: usize) -> docxrev::Outcome {
    let changes = vec![review.revisions()[nth].id.clone()];
    review.apply(Command::Decide { decision, changes }).unwrap()
}

fn suggest(review: &mut Review, paragraph: usize, text: &str) -> docxrev::Result<docxrev::Outcome> {
    review.apply(Command::Suggest { paragraph, text: text.into() })
}

/// Suggests deleting whole paragraphs.
fn strike(review: &mut Review, first: usize, last: usize) -> docxrev::Result<docxrev::Outcome> {
    let selection = serde_json::from_str(&format!(r#"{{"from":[{first},0],"to":[{last},999999]}}"#)).unwrap();
    review.apply(Command::SuggestDeletion(selection))
}

fn settled(review: &Review, decision: Decision) -> Review {
    let mut copy = saved(review).open();
    copy.apply(Command::DecideAll(decision)).unwrap();
    copy
}

fn update_all(review: &mut Review) -> docxrev::Outcome {
    review.apply(Command::UpdateFields { fields: Vec::new(), values: Default::default() }).unwrap()
}
