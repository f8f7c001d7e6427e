//! The commands that write a file. Each is one or two of the commands that the reviewer's keys run.

use std::collections::BTreeMap;

use super::arguments::{Closing, CommentTask, Deciding, Files, Said, Selectors};
use super::config::Config;
use super::output::print;
use super::{author, reading, warn};
use crate::document::Place;
use crate::error::{Error, Result};
use crate::review::Filter;
use crate::session::{self, Hazard};
use crate::words::{count, named, one_line};
use crate::{Command, Decision, FieldStatus, Review, Selection};

/// Opens a file, runs the commands that `plan` gives, and saves. If any of them fails, nothing is written.
pub fn rewrite(files: &Files, plan: impl FnOnce(&Review) -> Result<Vec<Command>>) -> Result<()> {
    let (config, mut review) = (Config::load()?, reading::open(&files.file)?);
    let commands = plan(&review)?;
    let signs = |command: &Command| {
        use Command::{AddComment, Reply, Suggest, SuggestDeletion, SuggestParagraph};
        matches!(
            command,
            AddComment { .. } | Reply { .. } | Suggest { .. } | SuggestDeletion(_) | SuggestParagraph { .. }
        )
    };
    let decides = |command: &Command| matches!(command, Command::Decide { .. } | Command::DecideAll(_));
    author::introduce(&mut review, &files.rights, &config, !commands.iter().all(decides));
    let (mut said, mut notes) = (String::new(), Vec::new());
    for command in commands {
        let signed = signs(&command);
        let outcome = review.apply(command)?;
        let name = if signed && outcome.changed { format!(" as {}", review.author()) } else { String::new() };
        said += &(one_line(&format!(
            "{}{name}{}",
            outcome.summary,
            outcome.comment.map(|id| format!(" (id {id})")).unwrap_or_default()
        )) + "\n");
        notes.extend(outcome.notes);
    }
    let destination = files.output.as_ref().unwrap_or(&files.file);
    if files.output.is_some() || review.last_done().is_some() {
        for hazard in session::hazards(&review, destination, None) {
            match hazard {
                Hazard::OpenIn(_) if !files.force => {
                    return Err(Error::refused(format!(
                        "{}: {hazard}; close it there, or add --force",
                        destination.display()
                    )));
                }
                _ => notes.push(hazard.to_string()),
            }
        }
        // The fields are counted while the file is compressed.
        crate::parallel::both(|| review.last_done().map(|_| review.values()), || review.save(destination)).1?;
    }
    let values = review.last_done().map(|_| review.values()).filter(|values| values.stale + values.broken > 0);
    notes.extend(values.map(|values| {
        format!("{} stale and {} broken; `docxrev fields` lists them", count(values.stale, "field"), values.broken)
    }));
    notes.iter().for_each(|note| warn(note));
    // Freeing a long document piece by piece would only delay the exit.
    std::mem::forget(review);
    print(&said)
}

pub fn decide(decision: Decision, Deciding { selectors, files }: &Deciding) -> Result<()> {
    rewrite(files, |review| {
        Ok(vec![
            selected(review, selectors)?
                .map_or(Command::DecideAll(decision), |changes| Command::Decide { decision, changes }),
        ])
    })
}

/// The ids of the changes that the selectors choose, or nothing if they choose all.
fn selected(review: &Review, selectors: &Selectors) -> Result<Option<Vec<String>>> {
    let known = || review.changes().by_author.keys().map(|author| named(author));
    let author = |name: &String| {
        let found = known()
            .find(|author| author == name)
            .or_else(|| known().find(|author| author.to_lowercase() == name.to_lowercase()));
        found.map(str::to_owned).ok_or_else(|| match known().collect::<Vec<&str>>().join(", ") {
            all if all.is_empty() => {
                Error::refused(format!("there is no change by {name}; the document has no changes"))
            }
            all => Error::refused(format!("there is no change by {name}; the authors are {all}")),
        })
    };
    let filter = Filter {
        authors: selectors.author.iter().map(author).collect::<Result<_>>()?,
        kinds: selectors.kind.clone(),
        since: selectors.since,
        until: selectors.until,
        text: selectors.containing.clone().unwrap_or_default(),
        within: None,
    };
    if filter.is_empty() {
        return Ok(Some(selectors.id.clone()).filter(|ids| !ids.is_empty()));
    }
    let (ids, page) = (review.changes().ids(), review.page());
    let chosen = if selectors.id.is_empty() {
        (0..ids.len()).map(|n| (n, None)).collect()
    } else {
        review.chosen(&selectors.id)?
    };
    let matching = chosen.into_iter().filter(|row| review.matches(&page, &filter, row.0));
    Ok(Some(matching.map(|(n, half)| format!("{}{}", ids[n], half.map_or("", |half| half.suffix()))).collect()))
}

pub fn update_fields(files: &Files, values: BTreeMap<String, String>, clock: bool) -> Result<()> {
    rewrite(files, |review| {
        let values_now = &review.values().list;
        let requested = |&field: &usize| {
            let value = &values_now[field];
            value.on_request && value.status == FieldStatus::Current && !value.approximate
        };
        let fields: Vec<usize> =
            (0..values_now.len()).filter(|_| clock).filter(requested).map(|field| field + 1).collect();
        let on_request = (!fields.is_empty()).then(|| Command::UpdateFields { fields, values: values.clone() });
        Ok(on_request.into_iter().chain([Command::UpdateFields { fields: Vec::new(), values }]).collect())
    })
}

pub fn comment(task: CommentTask) -> Result<()> {
    let close = |Closing { text, comment }: Closing, resolved: bool| {
        let reply = text.map(|text| Command::Reply { id: comment.id.clone(), text });
        rewrite(&comment.files, |_| {
            Ok(reply.into_iter().chain([Command::Resolve { id: comment.id.clone(), resolved }]).collect())
        })
    };
    match task {
        CommentTask::Add { paragraph, quote, text, files } => rewrite(&files, |review| {
            Ok(vec![Command::AddComment { on: review.select(paragraph, quote.as_deref())?, text }])
        }),
        CommentTask::Reply(Said { text, comment }) => {
            rewrite(&comment.files, |_| Ok(vec![Command::Reply { id: comment.id, text }]))
        }
        CommentTask::Edit(Said { text, comment }) => {
            rewrite(&comment.files, |_| Ok(vec![Command::EditComment { id: comment.id, text }]))
        }
        CommentTask::Resolve(closing) => close(closing, true),
        CommentTask::Reopen(closing) => close(closing, false),
        CommentTask::Delete(comment) => rewrite(&comment.files, |_| Ok(vec![Command::DeleteComment(comment.id)])),
    }
}

pub fn suggest(files: &Files, paragraph: usize, text: Option<String>, add: bool) -> Result<()> {
    rewrite(files, |review| {
        Ok(vec![match text {
            Some(text) if add => Command::SuggestParagraph { after: paragraph, text },
            Some(text) => Command::Suggest { paragraph, text },
            None => {
                let n = review.numbered(paragraph)?;
                Command::SuggestDeletion(Selection::new(Place::new(n, 0)..review.index().end_of(n)))
            }
        }])
    })
}
