//! Discounting at a rate that is constant between some times.

#[derive(Clone, Debug)]
pub(super) struct Discount {
    /// Rising, from the start.
    stretches: Vec<Stretch>,
    horizon: f64,
}

#[derive(Clone, Copy, Debug)]
struct Stretch {
    from: f64,
    rate: f64,
    /// The integral of the rate up to `from`.
    accrued: f64,
}

impl Stretch {
    fn accrued_at(&self, time: f64) -> f64 {
        self.accrued + self.rate * (time - self.from)
    }
}

impl Discount {
    /// From each time at which a rate starts, with that rate.
    pub(super) fn new(rates: &[(f64, f64)], horizon: f64) -> Self {
        let mut stretches: Vec<Stretch> = Vec::new();
        for &(from, rate) in rates.iter().filter(|(from, _)| *from <= horizon) {
            let accrued = stretches.last().map_or(0.0, |last| last.accrued_at(from));
            stretches.push(Stretch { from, rate, accrued });
        }
        Self { stretches, horizon }
    }

    fn stretch_at(&self, time: f64) -> &Stretch {
        let later = self.stretches.partition_point(|stretch| stretch.from <= time);
        &self.stretches[later.saturating_sub(1)]
    }

    pub(super) fn rate_at(&self, time: f64) -> f64 {
        self.stretch_at(time).rate
    }

    /// What 1 at this time is worth at the start.
    pub(super) fn factor(&self, time: f64) -> f64 {
        libm::exp(-self.stretch_at(time).accrued_at(time))
    }

    /// The constant rate that gives the same factor at the horizon.
    pub(super) fn mean_rate(&self) -> f64 {
        match self.stretches[..] {
            [only] => only.rate,
            _ => self.stretch_at(self.horizon).accrued_at(self.horizon) / self.horizon,
        }
    }

    /// The times at which a rate starts.
    pub(super) fn changes(&self) -> impl Iterator<Item = f64> {
        self.stretches.iter().map(|stretch| stretch.from)
    }

    /// The least and the greatest factor up to the horizon.
    pub(super) fn range(&self) -> [f64; 2] {
        let factors = self.changes().chain([self.horizon]).map(|time| self.factor(time));
        factors.fold([1.0; 2], |[low, high], factor| [low.min(factor), high.max(factor)])
    }

    pub(super) fn is_trivial(&self) -> bool {
        self.stretches.iter().all(|stretch| stretch.rate == 0.0)
    }
}
