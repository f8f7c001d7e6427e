//! Bounds on what a file may ask of the machine. `docs/limits.md` states them for users.

/// Bytes in one XML part, inflated.
pub const PART_BYTES: u64 = 1 << 30;
/// Bytes in the file, and in all the XML parts that are read, inflated.
pub const TOTAL_BYTES: u64 = 2 << 30;
/// Entries in the zip archive.
pub const ENTRIES: usize = 50_000;
/// Elements and pieces of text in one part.
pub const NODES: usize = 50_000_000;
/// Elements inside one another. Readers recurse, so this also bounds the stack.
pub const NESTING: usize = 256;
/// Fields inside one another, and brackets in a formula.
pub const FIELD_DEPTH: usize = 64;
/// Characters in a list label or a formatted number.
pub const LABEL_CHARS: usize = 1000;
/// Bytes in a computed field result.
pub const RESULT_BYTES: usize = 1 << 20;
