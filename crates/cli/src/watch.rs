//! The progress bar and Ctrl-C.

use std::sync::atomic::{AtomicBool, Ordering};
use std::time::{Duration, Instant};

use indicatif::{ProgressBar, ProgressFinish, ProgressStyle};

/// A run shorter than this shows no bar.
const PATIENCE: Duration = Duration::from_millis(500);
/// What shells report for a process that Ctrl-C has killed.
const KILLED: i32 = 130;

static INTERRUPTED: AtomicBool = AtomicBool::new(false);

/// Watches one run. Dropping it clears the bar.
#[derive(Debug)]
pub(crate) struct Watch {
    start: Instant,
    shows_bar: bool,
    bar: Option<ProgressBar>,
}

impl Watch {
    /// From now on, one Ctrl-C asks the run to stop and a second ends the process.
    pub(crate) fn start(shows_bar: bool) -> Self {
        // Without a handler Ctrl-C just kills the run, which is no reason to refuse it.
        let _ = ctrlc::set_handler(|| {
            if INTERRUPTED.swap(true, Ordering::Relaxed) {
                std::process::exit(KILLED);
            }
        });
        Self { start: Instant::now(), shows_bar, bar: None }
    }

    /// Shows the progress, if standard error is a terminal, and says whether to go on.
    pub(crate) fn proceed(&mut self, done: u64, expected: u64) -> bool {
        if self.shows_bar && self.start.elapsed() > PATIENCE {
            self.bar.get_or_insert_with(|| bar(self.start.elapsed())).update(|state| {
                state.set_len(expected.max(done));
                state.set_pos(done);
            });
        }
        !INTERRUPTED.load(Ordering::Relaxed)
    }
}

fn bar(elapsed: Duration) -> ProgressBar {
    let style = ProgressStyle::with_template("{wide_bar} {percent:>3}% in {elapsed}, Ctrl-C stops");
    ProgressBar::no_length()
        .with_style(style.unwrap_or_else(|_| ProgressStyle::default_bar()))
        .with_elapsed(elapsed)
        .with_finish(ProgressFinish::AndClear)
}
