//! What the user is told, and what they have been told already.

use crate::fields::Values;

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Tone {
    Done,
    Warning,
    Refusal,
}

/// Its first line is the news, and any others are notes.
pub struct Message {
    pub tone: Tone,
    pub text: String,
}

#[derive(Default)]
pub struct Messages {
    latest: Option<Message>,
    /// How many stale and broken fields the user knows of.
    known_stale: usize,
    known_broken: usize,
    /// How many were broken when the file was opened.
    pub inherited: usize,
    name_shown: bool,
}

impl Messages {
    /// Fields that were broken when the file was opened are not the reviewer's doing.
    pub fn new(values: &Values) -> Messages {
        Messages { known_broken: values.broken, inherited: values.broken, ..Messages::default() }
    }

    pub fn latest(&self) -> Option<&Message> {
        self.latest.as_ref()
    }

    pub fn tell(&mut self, tone: Tone, text: String) {
        self.latest = Some(Message { tone, text });
    }

    pub fn clear(&mut self) {
        self.latest = None;
    }

    pub fn add_to_news(&mut self, more: &str) {
        if let Some(Message { text, .. }) = &mut self.latest {
            text.insert_str(text.find('\n').unwrap_or(text.len()), more);
        }
    }

    /// Warnings join whatever has just been said, so that neither is lost.
    pub fn warn(&mut self, warnings: Vec<String>) {
        if !warnings.is_empty() {
            let said = self.latest.take().map(|message| message.text);
            self.tell(Tone::Warning, said.into_iter().chain(warnings).collect::<Vec<String>>().join(". "));
        }
    }

    /// Notes the fields' faults as known, and says whether there are more than there were.
    pub fn learn_faults(&mut self, values: &Values) -> bool {
        let worse = values.stale > self.known_stale || values.broken > self.known_broken;
        (self.known_stale, self.known_broken) = (values.stale, values.broken);
        worse
    }

    /// Notes that the name which signs for the user is being shown, and says whether this is the first time.
    pub fn show_name(&mut self) -> bool {
        !std::mem::replace(&mut self.name_shown, true)
    }
}
