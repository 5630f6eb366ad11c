//! What Greeks cost, and how accurate they are.

use stickbreak_benches::cases::Fallible;
use stickbreak_estimators::{Bumps, Estimator, Scenario, Setup, Threads};
use stickbreak_increments::{Nig, Process};
use stickbreak_payoffs::{Barrier, Knock, Market, OptionType};

use crate::{print_header, timed};

const SEEDS: u64 = 10;
const RMSE: f64 = 5e-4;
/// By Wiener–Hopf inversion, to 0.2%.
const TRUTHS: [(&str, f64); 5] = [
    ("delta", -0.097_747_2),
    ("gamma", -0.015_736),
    ("theta", 2.692_48),
    ("rho", -7.469_56),
    ("vega", -11.489_9),
];

/// The option of the paper's Figure 3.3, with the risk-neutral drift.
#[derive(Clone, Copy)]
struct Inputs {
    spot: f64,
    horizon: f64,
    rate: f64,
    sigma: f64,
}

impl Inputs {
    fn setup(self) -> Result<Setup, Box<dyn std::error::Error>> {
        let market = Market::new(self.spot, self.rate, 0.0)?;
        let model = Nig::new(self.sigma, -0.1313, 1.2819)?.risk_neutral(market.carry())?;
        let call = Barrier::new(&market, OptionType::Call, Knock::UpAndOut, 100.0, 115.0)?;
        Ok(Setup::new(model, call, self.horizon))
    }
}

/// Each cell has the root mean square over the seeds of the stated error, bias included, and then
/// that of the true error.
pub(crate) fn cost_of_greeks() -> Fallible<()> {
    let base = Inputs { spot: 100.0, horizon: 1.0, rate: 0.05, sigma: 0.1836 };
    let Inputs { spot, horizon, rate, sigma } = base;
    let bumps = [
        Bumps::of_spot(spot, |spot| Inputs { spot, ..base }.setup())?
            .first("delta")
            .second("gamma"),
        Bumps::new(horizon, horizon, |horizon| Inputs { horizon, ..base }.setup())?
            .minus_first("theta"),
        Bumps::of_rate(rate, |rate| Inputs { rate, ..base }.setup())?.first("rho"),
        Bumps::new(sigma, sigma, |sigma| Inputs { sigma, ..base }.setup())?.first("vega"),
    ];
    let (setup, mut threads) = (base.setup()?, Threads::with_count(1)?);

    print_header(
        &[&["asked for", "time", "in prices"][..], &TRUTHS.map(|(name, _)| name)].concat(),
    );
    let mut price_seconds = None;
    for (asked, count) in [("the price", 0), ("delta and gamma", 1), ("all five", bumps.len())] {
        // Each run gets a new problem, so that it pays for its own tables.
        let run = |seed| {
            let problem = setup.problem()?.with_sensitivities(&bumps[..count])?;
            Estimator::rmse(RMSE).seed(seed).run(&problem, &mut threads)
        };
        let (seconds, runs) = timed(|| (0..SEEDS).map(run).collect::<Result<Vec<_>, _>>());
        let (runs, prices) = (runs?, seconds / *price_seconds.get_or_insert(seconds));
        print!("| {asked} | {:.2} s | {prices:.1} |", seconds / SEEDS as f64);
        for (name, truth) in TRUTHS {
            let (mut stated, mut real) = (0.0, 0.0);
            for found in runs.iter().filter_map(|run| run.results[0].sensitivities.get(name)) {
                stated += found.std_error.powi(2) + found.bias.powi(2);
                real += (found.value - truth).powi(2);
            }
            let percent = |squares: f64| 100.0 * (squares / SEEDS as f64).sqrt() / truth.abs();
            if stated > 0.0 {
                print!(" {:.2}% ({:.2}%)", percent(stated), percent(real));
            }
            print!(" |");
        }
        println!();
    }
    Ok(())
}
