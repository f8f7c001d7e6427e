//! The start tags that were read lately. Most of a part is the same few tags over and over, and each is stored once.

use std::hash::Hasher;

use rustc_hash::FxHasher;

use super::scope::ScopeId;
use super::tree::Tag;

const MOST_SLOTS: usize = 4096;

/// A tag as it was written, and as it is stored.
type Slot<'a> = Option<(&'a str, Tag)>;

/// Each tag has one slot, and takes it from whichever had it. The loser is only stored again.
pub struct Repeats<'a>(Vec<Slot<'a>>);

impl<'a> Repeats<'a> {
    /// For a text of so many bytes.
    pub fn new(bytes: usize) -> Repeats<'a> {
        Repeats(vec![None; (bytes / 64).next_power_of_two().min(MOST_SLOTS)])
    }

    /// The tag that is written so in a scope, as it was stored before or as `store` stores it now.
    #[inline]
    pub fn share<E>(
        &mut self,
        text: &'a str,
        scope: ScopeId,
        store: impl FnOnce() -> Result<Tag, E>,
    ) -> Result<Tag, E> {
        let mut hasher = FxHasher::default();
        hasher.write(text.as_bytes());
        let n = hasher.finish() as usize & (self.0.len() - 1);
        match self.0[n] {
            Some((known, tag)) if tag.scope == scope && known == text => Ok(tag),
            _ => Ok(self.0[n].insert((text, store()?)).1),
        }
    }
}
