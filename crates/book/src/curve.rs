//! Rates that change with time.

use std::sync::Arc;

use stickbreak_increments::{Allowed, ParameterError};

const RATE: Allowed = Allowed::between(-100.0, 100.0);

/// A continuous rate of interest or of dividends. Its *forward* rate, which holds at each instant,
/// is flat between some times. Its *zero* rate is the mean of that from now to a time.
#[derive(Clone, Debug, PartialEq)]
pub struct Curve {
    /// The first starts at 0, and the last goes on for ever. Neighbours differ.
    pieces: Arc<[Piece]>,
}

#[derive(Clone, Copy, Debug, PartialEq)]
struct Piece {
    from: f64,
    forward: f64,
    /// The integral of the forward rate up to `from`.
    accrued: f64,
}

impl Piece {
    fn accrued_at(&self, time: f64) -> f64 {
        self.accrued + self.forward * (time - self.from)
    }
}

impl Curve {
    /// One rate at all times.
    ///
    /// # Errors
    ///
    /// Unless it is from -100 to 100. 5% is 0.05.
    pub fn flat(rate: f64) -> Result<Self, ParameterError> {
        Self::of_starts([(0.0, rate)])
    }

    /// The curve through these `(until, zero rate)`. The last forward rate goes on beyond them.
    ///
    /// # Errors
    ///
    /// Unless there is a point, the times rise from above 0, and each forward rate is in range.
    pub fn of_zero_rates(points: &[(f64, f64)]) -> Result<Self, ParameterError> {
        let (mut start, mut accrued, mut forwards) = (0.0, 0.0, Vec::new());
        for &(until, zero) in points {
            RATE.check("zero", zero)?;
            // In this form, equal zero rates give exactly that forward rate.
            forwards.push((until, zero + (zero * start - accrued) / (until - start)));
            (start, accrued) = (until, zero * until);
        }
        Self::of_forward_rates(&forwards)
    }

    /// The curve with these `(until, forward rate)`. The last goes on.
    ///
    /// # Errors
    ///
    /// As for [`of_zero_rates`](Self::of_zero_rates).
    pub fn of_forward_rates(points: &[(f64, f64)]) -> Result<Self, ParameterError> {
        if points.is_empty() {
            return Err(ParameterError::new("the number of points", 0.0, "at least 1"));
        }
        let (mut start, mut starts) = (0.0, Vec::new());
        for &(until, forward) in points {
            if Allowed::TIME.check("until", until)? <= start {
                let allowed = format!("above {start}, as the times must rise");
                return Err(ParameterError::new("until", until, allowed));
            }
            starts.push((start, forward));
            start = until;
        }
        Self::of_starts(starts)
    }

    /// The same curve, but for consecutive `(until, forward rate)` where they give a rate.
    ///
    /// # Errors
    ///
    /// If a rate is out of range.
    pub fn with_forward_rates(
        &self,
        periods: &[(f64, Option<f64>)],
    ) -> Result<Self, ParameterError> {
        let ends = periods.iter().map(|&(until, _)| until);
        let mut times: Vec<_> = self.forward_rates().map(|(from, _)| from).chain(ends).collect();
        times.sort_by(f64::total_cmp);
        times.dedup();
        Self::of_starts(times.into_iter().map(|time| {
            let period = periods.get(periods.partition_point(|&(until, _)| until <= time));
            (time, period.and_then(|&(_, rate)| rate).unwrap_or(self.forward_rate(time)))
        }))
    }

    fn of_starts(starts: impl IntoIterator<Item = (f64, f64)>) -> Result<Self, ParameterError> {
        let mut pieces: Vec<Piece> = Vec::new();
        for (from, forward) in starts {
            RATE.check("rate", forward)?;
            if pieces.last().is_none_or(|last| last.forward != forward) {
                let accrued = pieces.last().map_or(0.0, |last| last.accrued_at(from));
                pieces.push(Piece { from, forward, accrued });
            }
        }
        Ok(Self { pieces: pieces.into() })
    }

    /// Each forward rate, after the time from which it holds.
    pub fn forward_rates(&self) -> impl ExactSizeIterator<Item = (f64, f64)> {
        self.pieces.iter().map(|piece| (piece.from, piece.forward))
    }

    /// The forward rate just after `time`.
    pub fn forward_rate(&self, time: f64) -> f64 {
        self.piece_at(time).forward
    }

    /// The mean of the forward rate up to `time`.
    pub fn zero_rate(&self, time: f64) -> f64 {
        let piece = self.piece_at(time);
        if piece.from == 0.0 || time == f64::INFINITY {
            return piece.forward;
        }
        // Rounding must not take the mean out of range.
        (piece.accrued_at(time) / time).clamp(-100.0, 100.0)
    }

    /// What 1 at `time` is worth now.
    pub fn discount(&self, time: f64) -> f64 {
        libm::exp(-self.piece_at(time).accrued_at(time))
    }

    fn piece_at(&self, time: f64) -> &Piece {
        &self.pieces[self.pieces.partition_point(|piece| piece.from <= time).saturating_sub(1)]
    }

    /// The curve moved in parallel.
    pub(crate) fn raised(&self, by: f64) -> Result<Self, ParameterError> {
        Self::of_starts(self.forward_rates().map(|(from, forward)| (from, forward + by)))
    }

    /// The same forward rates, with each change `by` later. What has passed drops out.
    pub(crate) fn delayed(&self, by: f64) -> Result<Self, ParameterError> {
        let later = self.forward_rates().filter(|&(from, _)| from > 0.0 && from + by > 0.0);
        let first = (0.0, self.forward_rate(-by));
        Self::of_starts([first].into_iter().chain(later.map(|(from, rate)| (from + by, rate))))
    }
}
