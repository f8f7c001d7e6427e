//! The reviewer: its state, one table of actions and keys, the panes, and the terminal.

mod actions;
mod app;
mod keymap;
mod overlays;
mod panes;
mod state;
mod styled;
mod terminal;
#[cfg(test)]
pub mod tests;
mod theme;

#[cfg(test)]
pub use keymap::Action;
pub use keymap::{ACTIONS, Keymap, action_named};
pub use terminal::{Start, Subject, run};
pub use theme::{Background, Colours};

/// What the configuration says of the reviewer. Where it says nothing, the environment decides.
#[derive(Clone, Default)]
pub struct Preferences {
    pub keymap: Keymap,
    pub background: Background,
    pub colours: Colours,
    pub ascii: Option<bool>,
    pub strikethrough: Option<bool>,
    pub mouse: bool,
}
