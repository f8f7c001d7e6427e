//! Enough of each field's reach to rule most changes out, laid out so that many fields are tested at a time.

use std::ops::Range;

use super::reach::Reach;
use crate::document::Shift;

const BLOCK: usize = 64;

/// By field.
#[derive(Debug, Default, PartialEq)]
pub struct Hulls {
    ends: Vec<[[u32; 2]; 2]>,
    concerns: Vec<u8>,
}

impl<'a> FromIterator<&'a Reach> for Hulls {
    fn from_iter<I: IntoIterator<Item = &'a Reach>>(reaches: I) -> Hulls {
        let (ends, concerns) = reaches.into_iter().map(|reach| (reach.hull(), reach.concerns())).unzip();
        Hulls { ends, concerns }
    }
}

impl Hulls {
    pub fn set(&mut self, field: usize, reach: &Reach) {
        (self.ends[field], self.concerns[field]) = (reach.hull(), reach.concerns());
    }

    /// The new fields reach nothing yet.
    pub fn shift(&mut self, fields: &Shift, paragraphs: &Shift) {
        fields.splice(&mut self.ends, |window| vec![Reach::default().hull(); window.new.len()]);
        fields.splice(&mut self.concerns, |window| vec![0; window.new.len()]);
        if !paragraphs.is_still() {
            paragraphs.carry_all(self.ends.as_flattened_mut().as_flattened_mut());
        }
    }

    /// The fields that may read some of these paragraphs, or have any of these concerns.
    pub fn meeting(&self, paragraphs: Range<usize>, concerns: u8) -> Vec<usize> {
        // Signed and without branches, so that it is done several at a time. No stretch at all ends before 0.
        let (start, end) = (paragraphs.start as i32, paragraphs.end as i32);
        let meet = |ends: &[[u32; 2]]| {
            ends.iter().fold(false, |any, &[first, last]| any | ((first as i32) < end) & (start <= last as i32))
        };
        let mut found = Vec::new();
        for (block, (ends, own)) in self.ends.chunks(BLOCK).zip(self.concerns.chunks(BLOCK)).enumerate() {
            if meet(ends.as_flattened()) || own.iter().fold(0, |all, own| all | own) & concerns != 0 {
                let here = (0..ends.len()).filter(|&n| meet(&ends[n]) || own[n] & concerns != 0);
                found.extend(here.map(|n| block * BLOCK + n));
            }
        }
        found
    }
}
