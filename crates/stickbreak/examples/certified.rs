//! Chooses the number of sticks from a proven bound on the bias, and certifies the interval.

use stickbreak::{
    Estimator, Hindsight, Interval, Market, Nig, OptionType, Problem, Process, Side, Threads,
};

fn main() -> Result<(), Box<dyn std::error::Error>> {
    let model = Nig::new(1.0, 0.1, 0.1)?.with_drift(-0.05)?;
    let put = Hindsight::new(&Market::new(2.0, 0.0, 0.0)?, OptionType::Put, Side::Up, 3.0)?;
    let problem = Problem::new(&model, &[&put], 1.0)?;

    let bound = problem.bias_bounds(None).remove(0)?;
    let sticks = bound.fewest_sticks(1e-4)?;
    println!("{sticks} sticks leave a bias of at most {:.1e}", bound.at(sticks)?);

    let estimator = Estimator::paths(1_000_000).sticks(sticks).interval(Interval::Certified);
    let [low, high] = estimator.run(&problem, &mut Threads::new())?.results[0].interval;
    println!("the price is in [{low:.4}, {high:.4}] with probability at least 99%");
    Ok(())
}
