//! Working space that each thread keeps, so that a kernel allocates nothing for each point.

use std::cell::Cell;

thread_local! {
    static SCRATCH: Cell<Vec<f64>> = const { Cell::new(Vec::new()) };
}

/// Lends `work` some columns of one length above 0. They hold what their last user left.
#[inline(always)]
pub fn with_columns<const COUNT: usize, T>(length: usize, work: impl FnOnce([&mut [f64]; COUNT]) -> T) -> T {
    let mut scratch = SCRATCH.take();
    scratch.resize(scratch.len().max(COUNT * length), 0.0);
    let mut columns = scratch.chunks_exact_mut(length);
    let found = work(std::array::from_fn(|_| columns.next().unwrap_or_default()));
    SCRATCH.set(scratch);
    found
}
