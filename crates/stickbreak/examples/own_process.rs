//! A process of your own needs one method. This one is a Cauchy process with a drift.

use rand::{Rng, RngExt};
use stickbreak::{Estimator, ExtremumTime, Process, Side};

struct Cauchy {
    drift: f64,
}

impl Process for Cauchy {
    fn sample(&self, t: f64, rng: &mut dyn Rng) -> f64 {
        let angle = std::f64::consts::PI * (rng.random::<f64>() - 0.5);
        t * (self.drift + angle.tan())
    }
}

fn main() -> Result<(), Box<dyn std::error::Error>> {
    let time =
        Estimator::rmse(1e-3).estimate(&Cauchy { drift: 1.0 }, &ExtremumTime(Side::Up), 1.0)?;
    println!("the supremum comes at {time} on average; the exact value is 3/4");
    Ok(())
}
