//! The progress bar and Ctrl-C.

use std::time::{Duration, Instant};

use indicatif::{ProgressBar, ProgressFinish, ProgressStyle};

use crate::signals;

/// A run shorter than this shows no bar.
const PATIENCE: Duration = Duration::from_millis(500);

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
        signals::defer();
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
        !signals::stop_is_requested()
    }
}

fn bar(elapsed: Duration) -> ProgressBar {
    let style = ProgressStyle::with_template("{wide_bar} {percent:>3}% in {elapsed}, Ctrl-C stops");
    ProgressBar::no_length()
        .with_style(style.unwrap_or_else(|_| ProgressStyle::default_bar()))
        .with_elapsed(elapsed)
        .with_finish(ProgressFinish::AndClear)
}
