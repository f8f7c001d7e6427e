//! Bounds on what a file may ask of the machine. `docs/limits.md` states them for users.
//!
//! A file past any of them is refused before it has taken 1 GB or two seconds.

use std::sync::atomic::{AtomicUsize, Ordering};

/// Bytes in the file. Most of a large one is pictures, which are never inflated.
pub const FILE_BYTES: u64 = 2 << 30;
/// Bytes in all the XML parts that are read, relationships included, once inflated.
pub const XML_BYTES: usize = 200 << 20;
/// Entries in the zip archive.
pub const ENTRIES: usize = 50_000;
/// Elements and pieces of text in all the parts that are read.
pub const NODES: usize = 6_000_000;
/// Paragraphs in all the parts that are read.
pub const PARAGRAPHS: usize = 500_000;
/// Elements inside one another. Readers recurse, so this also bounds the stack.
pub const NESTING: usize = 256;
/// Fields inside one another, and brackets in a formula.
pub const FIELD_DEPTH: usize = 64;
/// Characters in a list label or a formatted number.
pub const LABEL_CHARS: usize = 1000;
/// Bytes in a computed field result.
pub const RESULT_BYTES: usize = 1 << 20;

/// Set to anything, it makes the limits on XML, nodes and paragraphs ten, ten and a hundred times as high.
const LARGE_FILES: &str = "DOCXREV_LARGE_FILES";

struct Meter {
    used: AtomicUsize,
    limit: usize,
}

impl Meter {
    fn take(&self, count: usize) -> bool {
        count <= self.limit && self.used.fetch_add(count, Ordering::Relaxed) + count <= self.limit
    }
}

/// What the parts of one file may still take, on any thread.
pub struct Allowance {
    bytes: Meter,
    nodes: Meter,
    paragraphs: Meter,
}

impl Default for Allowance {
    fn default() -> Allowance {
        let large = std::env::var_os(LARGE_FILES).is_some();
        let meter = |limit: usize, times: usize| Meter {
            used: AtomicUsize::new(0),
            limit: if large { limit * times } else { limit },
        };
        Allowance { bytes: meter(XML_BYTES, 10), nodes: meter(NODES, 10), paragraphs: meter(PARAGRAPHS, 100) }
    }
}

fn past(what: &str, limit: impl std::fmt::Display) -> Result<(), String> {
    Err(format!("it has more {what} than the limit of {limit}, which {LARGE_FILES}=1 raises"))
}

impl Allowance {
    pub fn take_bytes(&self, count: usize) -> Result<(), String> {
        if self.bytes.take(count) { Ok(()) } else { past("XML", format!("{} MiB", self.bytes.limit >> 20)) }
    }

    pub fn take_markup(&self, nodes: usize, paragraphs: usize) -> Result<(), String> {
        if !self.paragraphs.take(paragraphs) {
            past("paragraphs", self.paragraphs.limit)
        } else if !self.nodes.take(nodes) {
            past("elements and pieces of text", self.nodes.limit)
        } else {
            Ok(())
        }
    }
}
