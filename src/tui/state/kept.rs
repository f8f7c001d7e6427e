//! What was worded for an earlier frame, for as long as it holds.

use std::cell::RefCell;
use std::hash::Hash;
use std::ops::Range;

use rustc_hash::FxHashMap;

use crate::Review;

/// A few screens' worth.
const MOST: usize = 256;

/// Each value has the paragraphs of the body that it was worded from. It outlives the rewording of others, and no other
/// change to the document.
pub struct Kept<K, V>(RefCell<Values<K, V>>);

struct Values<K, V> {
    generation: u64,
    by_key: FxHashMap<K, (Range<usize>, V)>,
}

impl<K, V> Default for Kept<K, V> {
    fn default() -> Kept<K, V> {
        Kept(RefCell::new(Values { generation: 0, by_key: FxHashMap::default() }))
    }
}

impl<K: Eq + Hash, V: Clone> Kept<K, V> {
    pub fn get(&self, review: &Review, key: K, paragraphs: Range<usize>, word: impl FnOnce() -> V) -> V {
        let Values { generation, by_key } = &mut *self.0.borrow_mut();
        match std::mem::replace(generation, review.generation) {
            _ if by_key.len() > MOST => by_key.clear(),
            earlier if earlier == review.generation => {}
            earlier if let Some(reworded) = review.reworded_since(earlier) => {
                by_key.retain(|_, (paragraphs, _)| !reworded.meets(paragraphs.clone()));
            }
            _ => by_key.clear(),
        }
        by_key.entry(key).or_insert_with(|| (paragraphs, word())).1.clone()
    }
}
