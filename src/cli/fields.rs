//! `update-fields` and `fill`.

use std::collections::BTreeMap;

use clap::Subcommand;

use super::options::Files;
use super::writing::rewrite;
use crate::error::Result;
use crate::{Command, FieldStatus};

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
        #[command(flatten)]
        files: Files,
    },
    /// Fill in a form field
    Fill {
        /// The field's number, as `fields` lists it
        #[arg(long, value_name = "N")]
        field: usize,
        /// Text, a drop-down entry, or yes or no for a check box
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
        Task::UpdateFields { set, clock, files } => update_fields(&files, set.into_iter().collect(), clock),
        Task::Fill { field, value, files } => rewrite(&files, |_| Ok(vec![Command::Fill { field, value }])),
    }
}

fn update_fields(files: &Files, values: BTreeMap<String, String>, clock: bool) -> Result<()> {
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
