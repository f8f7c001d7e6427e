//! The archive's list of entries, read for what the zip library passes over in silence.

use rustc_hash::FxHashSet;

use super::part_key;

/// A name that two entries of the central directory share. Programs differ on which of the two they read.
pub fn repeated_name(mut directory: &[u8]) -> Option<String> {
    const FIXED: usize = 46;
    let mut seen: FxHashSet<String> = FxHashSet::default();
    while directory.starts_with(b"PK\x01\x02") {
        let length = |at: usize| Some(usize::from(u16::from_le_bytes(*directory.get(at..)?.first_chunk()?)));
        let (name, rest) = (length(28)?, length(30)? + length(32)?);
        let written = String::from_utf8_lossy(directory.get(FIXED..FIXED + name)?);
        if !written.ends_with(['/', '\\']) && !seen.insert(part_key(&written)) {
            return Some(written.into_owned());
        }
        directory = directory.get(FIXED + name + rest..)?;
    }
    None
}
