use stickbreak_increments::Side;

use super::Window;
use crate::Market;

/// The highest or the lowest price.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct RecordTerms {
    /// The asset and the rate.
    pub market: Market,
    /// Up for the maximum.
    pub side: Side,
    /// The record from before the start, if one was given. It counts whatever the window is.
    pub running_extremum: Option<f64>,
    /// When the price is watched.
    pub window: Window,
}

impl RecordTerms {
    pub(super) fn delay(&mut self, by: f64) {
        // A record needs some price, so the spot stands for a window that has passed.
        let window = self.window.delayed(by);
        self.window = Window { until: window.until.max(0.0), ..window };
    }
}
