//! The real terminal: taking it, the loop that serves it, and giving it back.

mod editor;
#[cfg(unix)]
mod ending;
mod places;
mod progress;
mod run;
mod screen;

pub use run::{Start, Subject, run};
#[cfg(test)]
pub use screen::Screen;

pub use screen::is_taken;
