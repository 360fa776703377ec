//! Work on every core, with the GIL released and Ctrl-C heard.
//!
//! The threads live only as long as a call. A pool's would be missing after `fork`, and work handed
//! to them would wait for ever.

use pyo3::prelude::*;
use std::{
    sync::{Mutex, PoisonError},
    thread,
    time::{Duration, Instant},
};

const BETWEEN_SIGNAL_CHECKS: Duration = Duration::from_millis(50);

/// Calls `work` on each item, on at most `threads` threads, or one for each core.
pub(crate) fn for_each<Items>(
    py: Python<'_>,
    threads: Option<usize>,
    items: Items,
    work: impl Fn(Items::Item) + Sync,
) -> PyResult<()>
where
    Items: ExactSizeIterator + Send,
{
    let work = &work;
    if items.len() <= 1 {
        py.detach(|| items.for_each(work));
        return Ok(());
    }
    let cores = || thread::available_parallelism().map_or(1, usize::from);
    let (threads, queue) = (threads.unwrap_or_else(cores).min(items.len()), Mutex::new(Some(items)));
    let queue = || queue.lock().unwrap_or_else(PoisonError::into_inner);
    let next = || queue().as_mut()?.next();
    py.detach(|| {
        thread::scope(|scope| {
            for _ in 1..threads {
                // If the system has no thread to give, those that there are do the work.
                thread::Builder::new().spawn_scoped(scope, || std::iter::from_fn(next).for_each(work)).ok();
            }
            let mut checked = Instant::now();
            while let Some(item) = next() {
                work(item);
                if checked.elapsed() > BETWEEN_SIGNAL_CHECKS {
                    Python::attach(|py| py.check_signals()).inspect_err(|_| *queue() = None)?;
                    checked = Instant::now();
                }
            }
            Ok(())
        })
    })
}
