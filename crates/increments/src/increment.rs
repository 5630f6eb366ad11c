//! The law of a process at one time.

use rand::Rng;
use rand::distr::Distribution;

use crate::{Allowed, ParameterError, Process};

/// The most single jumps that one draw may add up, on average.
const MAX_SINGLE_JUMPS: f64 = 1e6;

/// The law of X_t at a time that has been checked. See [`Process::increment`].
#[derive(Clone, Copy, Debug)]
pub struct Increment<'a> {
    process: &'a dyn Process,
    time: f64,
}

impl<'a> Increment<'a> {
    /// The law of `process` at `time`, which an error calls `name`.
    ///
    /// # Errors
    ///
    /// If `time` is out of range, a draw would add up more than a million single jumps, or an
    /// approximate sampler cannot serve it.
    pub fn new(
        process: &'a dyn Process,
        name: &'static str,
        time: f64,
    ) -> Result<Self, ParameterError> {
        Allowed::TIME.check(name, time)?;
        let rate = process.single_jump_rate();
        if rate * time > MAX_SINGLE_JUMPS {
            let allowed = format!(
                "at most {:e}: at intensity {rate:e} that makes {MAX_SINGLE_JUMPS:e} jumps per \
                 path, the limit for jumps that are drawn one by one",
                MAX_SINGLE_JUMPS / rate
            );
            return Err(ParameterError::new(name, time, allowed));
        }
        process.approximation(time).map_err(|error| ParameterError { name, ..error })?;
        Ok(Self { process, time })
    }
}

impl Distribution<f64> for Increment<'_> {
    fn sample<R: Rng + ?Sized>(&self, mut rng: &mut R) -> f64 {
        self.process.sample(self.time, &mut rng)
    }
}
