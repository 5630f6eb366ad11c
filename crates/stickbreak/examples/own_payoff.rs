//! Any closure of the triplet is a payoff. This one asks whether the peak comes in the last month.

use stickbreak::{Custom, Estimator, Profile, Side, Triplet, VarianceGamma};

fn main() -> Result<(), Box<dyn std::error::Error>> {
    let model = VarianceGamma::new(0.12, -0.14, 0.17)?;
    let estimator = Estimator::rmse(1e-3);
    let is_late = |path: Triplet| f64::from(path.time > 11.0 / 12.0);
    println!("late peak   {}", estimator.estimate(&model, &is_late, 1.0)?);

    // A profile turns the same closure to the infimum.
    let late_trough = Custom::new(Profile::new(Side::Down), is_late);
    println!("late trough {}", estimator.estimate(&model, &late_trough, 1.0)?);
    Ok(())
}
