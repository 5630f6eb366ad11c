//! Shows how fast the differences between levels decay, beside the rate that is proven.

use stickbreak::{Estimator, Lookback, Market, Merton, OptionType, Problem, Process, Threads};

fn main() -> Result<(), Box<dyn std::error::Error>> {
    let market = Market::new(100.0, 0.05, 0.0)?;
    let model = Merton::new(0.15, 0.8, -0.1, 0.12)?.risk_neutral(market.carry())?;
    let put = Lookback::new(&market, OptionType::Put);
    let problem = Problem::new(&model, &[&put], 1.0)?;

    let found = Estimator::paths(100_000).levels(&problem, &mut Threads::new())?.results.remove(0);
    println!("sticks      mean  variance");
    for level in &found.levels {
        println!("{:6} {:9.2e} {:9.2e}", level.sticks, level.mean, level.variance);
    }
    println!("fitted {:.2?}\nproven {:.2?}", found.fitted_rates, found.theoretical_rates);
    Ok(())
}
