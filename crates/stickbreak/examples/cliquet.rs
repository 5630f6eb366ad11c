//! A payoff of several periods: each quarter pays its highest return, up to 10%.

use stickbreak::{
    Estimator, Nig, Period, PeriodFunction, Problem, Process, Profile, Schedule, Side, Threads,
};

fn main() -> Result<(), Box<dyn std::error::Error>> {
    let rate = 0.05;
    let calm = Nig::new(0.12, -0.1, 0.5)?.risk_neutral(rate)?;
    let wild = Nig::new(0.25, -0.1, 0.5)?.risk_neutral(rate)?;
    let periods = [Period { until: 0.5, process: &calm }, Period { until: 1.0, process: &wild }];

    let mut profile = Profile::new(Side::Up);
    (profile.rate, profile.range) = (rate, [0.0, 0.4]);
    let cliquet = PeriodFunction::new(profile, &[0.25, 0.5, 0.75], |quarters| {
        quarters.iter().map(|quarter| quarter.extremum.exp_m1().min(0.1)).sum()
    })?;

    let problem = Problem::over_periods(&Schedule::new(&periods)?, &[&cliquet])?;
    let price = Estimator::rmse(2e-4).run(&problem, &mut Threads::new())?.results.remove(0);
    println!("{:.4} ± {:.4}", price.value, price.std_error);
    Ok(())
}
