//! Runs the search on threads of its own, while the caller's stays free to watch.

use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::mpsc::{self, RecvTimeoutError};
use std::time::Duration;

/// How often the watcher is asked.
const PATIENCE: Duration = Duration::from_millis(100);

/// The result of `work`, which is given a way to hear that `watcher` has said `false`.
pub(crate) fn on_threads<T: Send>(
    threads: Option<usize>,
    mut watcher: impl FnMut() -> bool,
    work: impl FnOnce(&(dyn Fn() -> bool + Sync)) -> T + Send,
) -> T {
    let stop = AtomicBool::new(!watcher());
    let work = || work(&|| stop.load(Ordering::Relaxed));
    let (sender, receiver) = mpsc::channel::<()>();
    std::thread::scope(|scope| {
        let worker = scope.spawn(move || {
            // Dropping it, even in a panic, ends the wait below.
            let _sender = sender;
            // The global pool would hang in a child that was forked.
            match rayon::ThreadPoolBuilder::new().num_threads(threads.unwrap_or(0)).build() {
                Ok(pool) => pool.install(work),
                Err(_) => work(),
            }
        });
        while receiver.recv_timeout(PATIENCE) == Err(RecvTimeoutError::Timeout) {
            stop.fetch_or(!watcher(), Ordering::Relaxed);
        }
        worker.join().unwrap_or_else(|panic| std::panic::resume_unwind(panic))
    })
}
