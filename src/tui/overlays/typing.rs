//! The one-line prompt, and the text box for comments and suggestions.

use crossterm::event::{KeyCode, KeyEvent, KeyModifiers};
use ratatui::style::Style;
use ratatui_textarea::{CursorMove, TextArea, WrapMode};

use super::choice::Asking;
use crate::tui::keymap::Key;
use crate::{Command, Restructuring};

pub struct Prompt {
    pub asking: Asking,
    pub area: TextArea<'static>,
    /// The completion that the arrows have chosen.
    pub selected: usize,
}

pub struct Composer {
    /// The command that the text will go into.
    pub command: Command,
    pub title: String,
    pub area: TextArea<'static>,
    /// The file that holds the text while the user's editor has it.
    pub outside: Option<std::path::PathBuf>,
    original: String,
}

/// Text from the user's editor.
pub struct Edited {
    pub text: String,
    /// It was not UTF-8, and was read as Windows-1252.
    pub guessed: bool,
}

fn text_area(text: &str) -> TextArea<'static> {
    let mut area = TextArea::from(text.split('\n'));
    area.set_cursor_line_style(Style::new());
    area.move_cursor(CursorMove::Bottom);
    area.move_cursor(CursorMove::End);
    area
}

/// Ctrl-U clears to the start of the line, as in a shell, and Ctrl-Z undoes.
pub fn edit(area: &mut TextArea<'static>, event: KeyEvent) {
    match Key::of(event) {
        Key(KeyCode::Char('u'), KeyModifiers::CONTROL) => area.delete_line_by_head(),
        Key(KeyCode::Char('z'), KeyModifiers::CONTROL) => area.undo(),
        _ => area.input(event),
    };
}

pub fn text_in(command: &mut Command) -> Option<&mut String> {
    use Command::{AddComment, EditComment, Fill, Reply, Suggest, SuggestParagraph};
    match command {
        AddComment { text, .. }
        | Reply { text, .. }
        | EditComment { text, .. }
        | Suggest { text, .. }
        | SuggestParagraph { text, .. } => Some(text),
        Fill { value, .. } => Some(value),
        Command::SuggestText { text, .. } | Command::RejectWithReason { text, .. } => Some(text),
        Command::Restructure(Restructuring::AddRow(_, text) | Restructuring::AddFootnote(_, text)) => Some(text),
        _ => None,
    }
}

impl Prompt {
    pub fn new(asking: Asking, text: &str) -> Prompt {
        Prompt { asking, area: text_area(&text.replace('\n', " ")), selected: 0 }
    }
    pub fn text(&self) -> &str {
        self.area.lines().first().map_or("", String::as_str)
    }

    pub fn label(&self) -> String {
        match &self.asking {
            Asking::Command => ":".to_owned(),
            Asking::Search => "/".to_owned(),
            Asking::Find => "Replace: ".to_owned(),
            Asking::ReplaceWith => "With: ".to_owned(),
            Asking::FilterText => "Changes containing: ".to_owned(),
            Asking::Since => "Changes since (2026-03-31): ".to_owned(),
            Asking::Until => "Changes until (2026-03-31): ".to_owned(),
            Asking::SavePath(_) => "Save as: ".to_owned(),
            Asking::Name => "Your name: ".to_owned(),
            Asking::Answer(_, question) => format!("{}: ", crate::words::excerpt(question, 40)),
        }
    }
}

impl Composer {
    /// A box with the text that the command has.
    pub fn new(mut command: Command, title: String) -> Composer {
        let original = text_in(&mut command).cloned().unwrap_or_default();
        let mut composer =
            Composer { command, title, area: TextArea::default(), outside: None, original: original.clone() };
        composer.set_text(&original);
        composer
    }

    /// A box with text that was typed before, which is not to be dropped without a question.
    pub fn resumed(draft: Command, title: String) -> Composer {
        Composer { original: String::new(), ..Composer::new(draft, title) }
    }

    /// The text that is being changed, if the change will be tracked.
    pub fn before(&self) -> Option<&str> {
        Some(&*self.original).filter(|text| {
            !text.is_empty() && matches!(self.command, Command::Suggest { .. } | Command::SuggestText { .. })
        })
    }

    pub fn is_untouched(&self) -> bool {
        self.text() == self.original
    }
    pub fn text(&self) -> String {
        self.area.lines().join("\n")
    }

    pub fn set_text(&mut self, text: &str) {
        self.area = text_area(text);
        self.area.set_hard_tab_indent(true);
        self.area.set_wrap_mode(WrapMode::WordOrGlyph);
    }

    /// The command with the text as it stands.
    pub fn filled(&self) -> Command {
        let mut command = self.command.clone();
        if let Some(text) = text_in(&mut command) {
            *text = self.text();
        }
        command
    }
}
