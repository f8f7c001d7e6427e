//! Finding which of many ranges hold a position, at the cost of those that do.

use std::ops::RangeInclusive;

/// A tree over the ranges in the order given, each node with the least start and the greatest end beneath it. It is
/// quickest when they come roughly in the order of their starts.
#[derive(Debug, Default, PartialEq)]
pub struct Intervals(Vec<RangeInclusive<usize>>);

impl FromIterator<RangeInclusive<usize>> for Intervals {
    fn from_iter<I: IntoIterator<Item = RangeInclusive<usize>>>(ranges: I) -> Intervals {
        let leaves: Vec<RangeInclusive<usize>> = ranges.into_iter().collect();
        let width = leaves.len().next_power_of_two();
        let mut nodes = vec![RangeInclusive::new(usize::MAX, 0); 2 * width];
        nodes[width..width + leaves.len()].clone_from_slice(&leaves);
        for n in (1..width).rev() {
            let (left, right) = (&nodes[2 * n], &nodes[2 * n + 1]);
            nodes[n] = *left.start().min(right.start())..=*left.end().max(right.end());
        }
        Intervals(nodes)
    }
}

impl Intervals {
    /// The positions, in order, of the ranges that hold `at`.
    pub fn holding(&self, at: usize) -> impl Iterator<Item = usize> {
        let (width, mut pending) = (self.0.len() / 2, vec![1]);
        std::iter::from_fn(move || {
            loop {
                match pending.pop()? {
                    n if self.0.get(n).is_none_or(|range| !range.contains(&at)) => {}
                    n if n >= width => return Some(n - width),
                    n => pending.extend([2 * n + 1, 2 * n]),
                }
            }
        })
    }
}
