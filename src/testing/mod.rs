//! What the crate's own tests share with those in `tests/`, and the fuzzers.

mod dice;
#[path = "../../tests/support/docx.rs"]
pub mod docx;
mod fuzz;
#[path = "../../tests/support/generate.rs"]
pub mod generate;
#[path = "../../tests/support/pty.rs"]
pub mod pty;
mod refreshing;

pub const DEMO: &[u8] = include_bytes!("../../assets/sample.docx");
