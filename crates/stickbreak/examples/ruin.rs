//! The probability that an insurer is ruined within 100 years, for several initial reserves.

use stickbreak::{CompoundPoisson, Crossing, Estimator, Jumps, Process, Side};

fn main() -> Result<(), Box<dyn std::error::Error>> {
    // Claims less premiums: one claim a year of mean 1, and premiums of 1.1 a year.
    let losses = CompoundPoisson::new(1.0, Jumps::exponential(1.0)?)?.with_drift(-1.1)?;

    for reserve in [0.0, 10.0, 30.0] {
        let ruin = Crossing::new(Side::Up, reserve)?;
        let probability = Estimator::relative_rmse(0.01).estimate(&losses, &ruin, 100.0)?;
        println!("reserve {reserve:2}: {probability}");
    }
    Ok(())
}
