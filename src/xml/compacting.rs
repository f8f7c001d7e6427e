//! Storing a tree's text in less room. Most of a part is end tags, which follow from their start tags, and the same few
//! start tags over and over.

use std::hash::BuildHasher;

use rustc_hash::FxBuildHasher;

use super::tree::{OUTSIZE, Tree};

/// Each tag has one slot, and takes it from whichever had it. The loser is only stored again.
const SLOTS: usize = 4096;

impl Tree {
    /// Does nothing to a tree that has had an editor, since edits hold spans, or to one with end tags of its own.
    pub fn compact(&mut self) {
        if !std::mem::take(&mut self.is_as_read) || !self.spaced_ends.is_empty() {
            return;
        }
        let (mut bytes, mut end) = (std::mem::take(&mut self.stored).into_bytes(), 0);
        let mut recent: Vec<(u32, u32)> = vec![(0, 0); SLOTS];
        let mut outsize = Vec::from_iter(self.outsize.iter_mut());
        outsize.sort_unstable_by_key(|(id, _)| **id);
        let mut outsize = outsize.into_iter().map(|(_, tag)| &mut tag.open);
        // Nodes are in the order of their text, so none of it is overwritten before it has moved.
        for node in &mut self.nodes {
            let long = if node.len == OUTSIZE { outsize.next() } else { None };
            let len = long.as_ref().map_or(node.len.into(), |span| span.end - span.start);
            let (own, mut unshared) = (node.start as usize..(node.start + len) as usize, (0, 0));
            let slot = match node.name.is_text() {
                true => &mut unshared,
                false => &mut recent[FxBuildHasher.hash_one(&bytes[own.clone()]) as usize % SLOTS],
            };
            if slot.1 != len || bytes[slot.0 as usize..][..own.len()] != bytes[own.clone()] {
                bytes.copy_within(own, end as usize);
                (*slot, end) = ((end, len), end + len);
            }
            node.start = slot.0;
            if let Some(span) = long {
                (span.start, span.end) = (node.start, node.start + len);
            }
        }
        bytes.truncate(end as usize);
        bytes.shrink_to_fit();
        // Whole tags and texts were moved, so this is no more than a check.
        self.stored = String::from_utf8(bytes).unwrap_or_else(|error| String::from_utf8_lossy(error.as_bytes()).into());
    }
}
