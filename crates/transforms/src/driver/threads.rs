//! Runs batches on threads, while the caller's own thread stays free to watch.

use std::sync::atomic::{AtomicUsize, Ordering};
use std::sync::mpsc::{self, RecvTimeoutError};
use std::time::Duration;

/// How long the watcher goes without news at most.
const PATIENCE: Duration = Duration::from_millis(100);

/// `work` of each item, in order. `watch` hears of each item that is done, and of each pause.
pub(super) fn map<I: Sync, O: Send>(
    items: &[I],
    threads: usize,
    work: impl Fn(&I) -> O + Sync,
    mut watch: impl FnMut(Option<usize>),
) -> Vec<O> {
    let (next, (sender, receiver)) = (AtomicUsize::new(0), mpsc::channel());
    let mut outputs = Vec::new();
    std::thread::scope(|scope| {
        for _ in 0..threads.min(items.len()) {
            let (sender, next, work) = (sender.clone(), &next, &work);
            scope.spawn(move || {
                loop {
                    let index = next.fetch_add(1, Ordering::Relaxed);
                    if items.get(index).is_none_or(|item| sender.send((index, work(item))).is_err())
                    {
                        break;
                    }
                }
            });
        }
        drop(sender);
        loop {
            match receiver.recv_timeout(PATIENCE) {
                Ok((index, output)) => {
                    outputs.push((index, output));
                    watch(Some(index));
                }
                Err(RecvTimeoutError::Timeout) => watch(None),
                Err(RecvTimeoutError::Disconnected) => break,
            }
        }
    });
    outputs.sort_by_key(|&(index, _)| index);
    outputs.into_iter().map(|(_, output)| output).collect()
}
