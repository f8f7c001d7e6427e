//! What can stand over the panes and take the keyboard. These know nothing of the rest of the reviewer.

mod choice;
mod menu;
mod reader;
mod typing;
mod viewer;
mod worklist;

pub use choice::{AfterSave, Asking, Choice};
pub use menu::{Answer, Menu};
pub use reader::{Reader, Topic};
pub use typing::{Composer, Edited, Prompt, edit, text_in};
pub use viewer::Viewer;
pub use worklist::{Task, Worklist};

/// What has the keyboard.
#[derive(Default)]
pub enum Mode {
    #[default]
    Normal,
    Prompt(Box<Prompt>),
    Compose(Box<Composer>),
    Menu(Box<Menu>),
    Reader(Reader),
    Viewer(Box<Viewer>),
    Worklist(Box<Worklist>),
}
