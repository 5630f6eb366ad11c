//! The transforms on one thread, with their set-up and their error estimate.

use stickbreak_benches::cases::{Fallible, cases};
use stickbreak_book::{Book, Greek, Model, Monitoring, Request, TermStructure};
use stickbreak_estimators::{Estimator, Threads};
use stickbreak_increments::{Brownian, Nig, Process, Side};
use stickbreak_payoffs::{Barrier, Knock, Market, OptionType, Pays, Touch, Watched};
use stickbreak_transforms::Solver;

use crate::{fastest, print_header, tick, timed};

const ERROR: f64 = 1e-6;

/// Jobs under the model of the paper's Figure 3.3, and the one that QuantLib is timed on.
pub(crate) fn in_ticks() -> Fallible<()> {
    let [case, ..] = cases()?;
    let solver = Solver::new().error(ERROR).threads(1);
    print_header(&["job, to 1e-6", "milliseconds", "ticks", "largest error"]);
    let mut times = Vec::new();
    for (name, book) in books()? {
        // The tick is taken again for each, so that a slow spell of the machine meets both.
        let tick = tick()?;
        let seconds = fastest(|| solver.run(&book));
        let solutions = solver.run(&book)?.into_iter().collect::<Result<Vec<_>, _>>()?;
        let error = solutions.iter().map(|solution| solution.error).fold(0.0, f64::max);
        println!("| {name} | {:.1} | {:.2} | {error:.0e} |", 1e3 * seconds, seconds / tick);
        times.push(seconds);
    }
    let mut thread = Threads::with_count(1)?;
    let (seconds, estimate) = timed(|| case.run(&Estimator::rmse(2e-4), &mut thread));
    estimate?;
    println!("\nSimulating the first to 2e-4 takes {:.0} times as long.", seconds / times[0]);
    Ok(())
}

fn books() -> Fallible<Vec<(&'static str, Book)>> {
    let market = Market::new(100.0, 0.05, 0.0)?;
    let nig = Model::of_process(Nig::new(0.1836, -0.1313, 1.2819)?.with_drift(0.1571)?);
    let structure = TermStructure::new(nig).with_rates_of(&market)?;
    let book = |requests: Vec<Request>| Book::new(structure.clone(), requests);
    let call = |strike, barrier| {
        Barrier::new(&market, OptionType::Call, Knock::UpAndOut, strike, barrier)
            .map(|call| Request::new(call, 1.0))
    };
    let first = call(100.0, 115.0)?;
    let on_dates = |count| book(vec![first.clone().with_monitoring(Monitoring::Count(count))]);
    let no_touch = Watched::from(Touch::new(&market, Side::Up, 120.0, Pays::NoTouch)?);
    let grid = (0..1000).map(|k| call(80.0 + 0.6 * f64::from(k / 20), 111.0 + f64::from(k % 20)));

    let brownian = TermStructure::new(Model::of_process(Brownian::new(0.25)?).risk_neutral()?)
        .with_rates_of(&Market::new(100.0, 0.05, 0.02)?)?;
    let greeks = [Greek::Delta, Greek::Gamma];
    Ok(vec![
        ("its up-and-out call", book(vec![first.clone()])),
        ("with delta and gamma", book(vec![first.clone()]).with_greeks(greeks)),
        ("on 252 dates", on_dates(252)),
        ("on a million dates", on_dates(1_000_000)),
        ("double no-touch", book(vec![Request::new(no_touch.with_opposite_barrier(80.0)?, 1.0)])),
        ("50 strikes by 20 barriers", book(grid.collect::<Result<_, _>>()?)),
        ("the Brownian call of quantlib_barrier.py", Book::new(brownian, [call(100.0, 130.0)?])),
    ])
}
