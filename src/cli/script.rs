//! `apply`: a file of actions. Each is addressed against the document as it was opened.

use std::path::Path;

use serde::Deserialize;
use serde_json::{Map, Value};

use super::drafting::Suggestion;
use super::options::Files;
use super::writing::{Step, carry_out};
use crate::document::{NodeRef, Place};
use crate::error::{Error, Result};
use crate::xml::w;
use crate::{Command, Decision, Review};

#[derive(Clone, Deserialize)]
#[serde(tag = "action", deny_unknown_fields, rename_all = "kebab-case")]
enum Act {
    Accept {
        id: Option<String>,
        quote: Option<String>,
    },
    Reject {
        id: Option<String>,
        quote: Option<String>,
        reason: Option<String>,
    },
    Suggest(Box<Suggestion>),
    Comment {
        quote: Option<String>,
        text: String,
    },
    Reply {
        id: String,
        text: String,
    },
    Resolve {
        id: String,
    },
    Replace {
        find: String,
        with: String,
        #[serde(default)]
        regex: bool,
    },
    UpdateFields {},
    MendReferences {},
}

/// A paragraph, by its first text and by itself, since edits may move the one out of the other.
#[derive(Clone, Copy)]
struct Pin([NodeRef; 2]);

impl Pin {
    fn of(review: &Review, number: usize) -> Result<Pin> {
        let entry = &review.index().entries[review.numbered(number)?];
        let first = review.document.get(entry.at).subtree().find(|e| matches!(e.name(), w::t | w::delText));
        Ok(Pin([first.map_or(entry.at, |first| entry.node(first.id)), entry.at]))
    }

    fn number(self, review: &Review) -> Result<usize> {
        let Pin(nodes) = self;
        let holder = |at: NodeRef| {
            review
                .document
                .get(at)
                .lineage()
                .find(|e| e.is(w::p))
                .and_then(|paragraph| review.index().position(NodeRef { node: paragraph.id, ..at }))
        };
        nodes
            .into_iter()
            .find_map(holder)
            .map(|n| n + 1)
            .ok_or_else(|| Error::refused("an earlier action removed that paragraph"))
    }
}

/// The ids of the changes in a paragraph, or in a quote from it.
fn changes_at(review: &Review, paragraph: usize, quote: Option<&str>) -> Result<Vec<String>> {
    let range = if quote.is_some() {
        review.select(paragraph, quote)?.range()
    } else {
        Place::new(paragraph - 1, 0)..review.index().end_of(paragraph - 1)
    };
    let ids: Vec<String> = review
        .changes()
        .around(paragraph - 1)
        .filter(|&n| review.changes().list[n].overlaps(&range))
        .map(|n| review.changes().id(n))
        .collect();
    if ids.is_empty() { Err(Error::refused("there is no tracked change there")) } else { Ok(ids) }
}

pub fn read(review: &Review, line: &str) -> Result<Step> {
    let unread = |error: serde_json::Error| Error::refused(error.to_string().replace(" line 1", ""));
    let mut object: Map<String, Value> = serde_json::from_str(line).map_err(unread)?;
    let number = match (object.remove("paragraph"), object.remove("clause")) {
        (Some(number), None) => Some(serde_json::from_value(number).map_err(unread)?),
        (None, Some(address)) => {
            Some(review.paragraph_of(&serde_json::from_value::<String>(address).map_err(unread)?)?)
        }
        (None, None) => None,
        _ => return Err(Error::refused("give a paragraph or a clause, not both")),
    };
    let needed = || {
        number
            .ok_or_else(|| Error::refused("that action needs a clause or a paragraph"))
            .and_then(|number| Ok((number, Pin::of(review, number)?)))
    };
    let ids = |id: Option<String>, quote: Option<String>| {
        id.map_or_else(
            || needed().and_then(|(number, _)| changes_at(review, number, quote.as_deref())),
            |id| Ok(vec![id]),
        )
    };
    let command = match serde_json::from_value(Value::Object(object)).map_err(unread)? {
        Act::Accept { id, quote } => Command::Decide { decision: Decision::Accept, changes: ids(id, quote)? },
        Act::Reject { id, quote, reason: None } => {
            Command::Decide { decision: Decision::Reject, changes: ids(id, quote)? }
        }
        Act::Reject { id, quote, reason: Some(text) } => match &ids(id, quote)?[..] {
            [change] => Command::RejectWithReason { change: change.clone(), text },
            _ => return Err(Error::refused("a reason goes with one change, and there are several; add a quote")),
        },
        Act::Reply { id, text } => Command::Reply { id, text },
        Act::Resolve { id } => Command::Resolve { id, resolved: true },
        Act::Replace { find, with, regex } => Command::Replace { find, with, regex, within: None },
        Act::UpdateFields {} => Command::UpdateFields { fields: Vec::new(), values: Default::default() },
        Act::MendReferences {} => Command::MendReferences(None),
        Act::Comment { quote, text } => {
            let (number, pin) = needed()?;
            review.select(number, quote.as_deref())?;
            return Ok(Box::new(move |review| {
                Ok(Command::AddComment { on: review.select(pin.number(review)?, quote.as_deref())?, text })
            }));
        }
        Act::Suggest(suggestion) => {
            let (number, pin) = needed()?;
            review.select(number, suggestion.quote.as_deref())?;
            let other = suggestion
                .move_after
                .iter()
                .chain(&suggestion.cross_reference)
                .next()
                .map(|address| Pin::of(review, review.paragraph_of(address)?))
                .transpose()?;
            return Ok(Box::new(move |review| {
                suggestion.command(review, pin.number(review)?, &|_| other.unwrap_or(pin).number(review))
            }));
        }
    };
    Ok(Box::new(move |_| Ok(command)))
}

pub fn apply(files: &Files, path: &Path) -> Result<()> {
    let text = std::fs::read_to_string(path).map_err(Error::io("read", path))?;
    let lines: Vec<(usize, &str)> =
        (1..).zip(text.trim_start_matches('\u{FEFF}').lines()).filter(|(_, line)| !line.trim().is_empty()).collect();
    let in_line = |n: usize, error: Error| {
        let text = format!("{}, line {}: {error}", path.display(), lines.get(n).map_or(0, |&(number, _)| number));
        if matches!(error, Error::Protected(_)) { Error::Protected(text) } else { Error::Refused(text) }
    };
    let plan = |review: &Review| {
        // Typed references are to keep the meanings that they have now.
        review.typed();
        lines.iter().enumerate().map(|(n, (_, line))| read(review, line).map_err(|error| in_line(n, error))).collect()
    };
    carry_out(files, plan, in_line)
}
