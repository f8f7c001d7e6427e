//! `update-fields` and `fill`.

use std::collections::BTreeMap;

use clap::Subcommand;

use super::options::Files;
use super::writing::rewrite;
use crate::error::{Error, Result};
use crate::{Command, FieldStatus, Review};

#[derive(Subcommand)]
pub enum Task {
    /// Update the fields that are stale
    UpdateFields {
        /// A value for a MERGEFIELD, ASK or FILLIN, by its column, bookmark or question
        #[arg(long, num_args = 1.., value_name = "NAME=VALUE", value_parser = assignment)]
        set: Vec<(String, String)>,
        /// Also update the fields that follow the clock or the user
        #[arg(long)]
        clock: bool,
        /// Also mend stale typed references, as tracked changes
        #[arg(long)]
        typed: bool,
        #[command(flatten)]
        files: Files,
    },
    /// Fill in a form field or a content control
    Fill {
        /// Its number, as `fields` or `controls` lists it
        #[arg(long, value_name = "N", required_unless_present = "control")]
        field: Option<usize>,
        /// The title or tag of a content control
        #[arg(long, value_name = "NAME", conflicts_with = "field")]
        control: Option<String>,
        /// Text, a date, an entry of a list, or yes or no for a check box
        #[arg(long, allow_hyphen_values = true)]
        value: String,
        #[command(flatten)]
        files: Files,
    },
}

fn assignment(text: &str) -> std::result::Result<(String, String), &'static str> {
    text.split_once('=').map(|(name, value)| (name.to_owned(), value.to_owned())).ok_or("write it as NAME=VALUE")
}

pub fn perform(task: Task) -> Result<()> {
    match task {
        Task::UpdateFields { set, clock, typed, files } => {
            update_fields(&files, set.into_iter().collect(), clock, typed)
        }
        Task::Fill { field, control, value, files } => rewrite(&files, |review| {
            let field = field.map_or_else(|| control_named(review, &control.unwrap_or_default()), Ok)?;
            Ok(vec![Command::Fill { field, value }])
        }),
    }
}

fn update_fields(files: &Files, values: BTreeMap<String, String>, clock: bool, typed: bool) -> Result<()> {
    rewrite(files, |review| {
        let values_now = &review.values().list;
        let requested = |&field: &usize| {
            let value = &values_now[field];
            value.on_request && value.status == FieldStatus::Current && !value.approximate
        };
        let fields: Vec<usize> =
            (0..values_now.len()).filter(|_| clock).filter(requested).map(|field| field + 1).collect();
        let on_request = (!fields.is_empty()).then(|| Command::UpdateFields { fields, values: values.clone() });
        Ok(typed
            .then_some(Command::MendReferences(None))
            .into_iter()
            .chain(on_request)
            .chain([Command::UpdateFields { fields: Vec::new(), values }])
            .collect())
    })
}

fn control_named(review: &Review, name: &str) -> Result<usize> {
    let mut named = review.controls();
    named.retain(|control| control.name.to_lowercase() == name.trim().to_lowercase());
    let numbers: Vec<String> = named.iter().map(|control| control.number.to_string()).collect();
    match &named[..] {
        [only] => Ok(only.number),
        [] => Err(Error::refused(format!("there is no control named {name}; `docxrev controls` lists them"))),
        _ => Err(Error::refused(format!(
            "several controls are named {name}; choose with --field {}",
            numbers.join(" or ")
        ))),
    }
}
