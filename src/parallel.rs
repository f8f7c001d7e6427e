//! Using a second core, where there is enough work to pay for a thread.

use std::ops::Range;

/// Fewer items than this are done sooner on one thread.
const WORTHWHILE: usize = 512;

/// Runs two jobs side by side, or one after the other if no thread can be had.
pub fn both<A: Send, B>(one: impl Fn() -> A + Sync, other: impl FnOnce() -> B) -> (A, B) {
    std::thread::scope(|scope| {
        let thread = std::thread::Builder::new().stack_size(8 << 20).spawn_scoped(scope, &one);
        let second = other();
        let first = thread
            .map_or_else(|_| one(), |thread| thread.join().unwrap_or_else(|panic| std::panic::resume_unwind(panic)));
        (first, second)
    })
}

/// What `work` makes of the positions up to `count`, in order.
pub fn halves<T: Send>(count: usize, work: impl Fn(Range<usize>) -> Vec<T> + Sync) -> Vec<T> {
    if count < WORTHWHILE {
        return work(0..count);
    }
    let (later, mut all) = both(|| work(count / 2..count), || work(0..count / 2));
    all.extend(later);
    all
}
