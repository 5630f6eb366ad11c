//! What `solve` takes for contracts on business days, under curves and four periods of NIG.

use std::sync::Arc;
use std::time::Instant;

use stickbreak_benches::cases::Fallible;
use stickbreak_book::{Book, Curve, Family, Greek, Model, Monitoring, Request, TermStructure};
use stickbreak_increments::Side;
use stickbreak_payoffs::{Barrier, Knock, Market, OptionType, Pays, Touch};
use stickbreak_transforms::Solver;

use crate::{fastest, print_header, tick, timed};

const SPOT: f64 = 100.0;
const SPOT_GREEKS: &[Greek] = &[Greek::Delta, Greek::Gamma];

fn structure() -> Fallible<TermStructure> {
    let mut periods = Vec::new();
    for (until, values) in [
        (0.1, [0.14, -0.35, 0.06]),
        (0.25, [0.16, -0.25, 0.25]),
        (0.5, [0.17, -0.17, 0.8]),
        (1.0, [0.18, -0.13, 1.28]),
    ] {
        periods.push((until, Model::new(Family::nig(), &values)?.risk_neutral()?));
    }
    let rates = Curve::of_zero_rates(&[(0.09, 0.043), (0.5, 0.04), (1.0, 0.037)])?;
    let dividends = Curve::of_zero_rates(&[(0.09, 0.005), (0.5, 0.022), (1.0, 0.016)])?;
    Ok(TermStructure::of_periods(periods).with_rates(rates, dividends))
}

/// The 261 weekdays of a year, each divided into this many dates.
fn weekdays(parts: u32) -> Arc<[f64]> {
    let is_weekday = |part: &u32| (part - 1) / parts % 7 < 5;
    (1..=365 * parts)
        .filter(is_weekday)
        .map(|part| f64::from(part) / f64::from(365 * parts))
        .collect()
}

fn solve(solver: &Solver, book: &Book) -> Fallible<()> {
    for result in solver.run(book)? {
        if !result?.converged {
            return Err("a contract did not converge".into());
        }
    }
    Ok(())
}

pub(crate) fn one_contract() -> Fallible<()> {
    let tick = tick()?;
    let market = Market::new(SPOT, 0.0, 0.0)?;
    let call = |strike: f64, dates: Monitoring| -> Fallible<Request> {
        let call = Barrier::new(&market, OptionType::Call, Knock::UpAndOut, strike, 120.0)?;
        Ok(Request::new(call, 1.0).with_monitoring(dates))
    };
    let daily = Monitoring::Dates(weekdays(1));
    let single = call(SPOT, daily.clone())?;
    let strikes = (0..50).map(|number| call(80.0 + 0.7 * f64::from(number), daily.clone()));
    let spots = (0..41).map(|number| single.clone().at_spot(90.0 + 0.5 * f64::from(number)));
    let all = [Greek::Delta, Greek::Gamma, Greek::Theta, Greek::Rho, Greek::RelativeVega];
    let on = |dates| call(SPOT, dates).map(|request| vec![request]);
    let rows: [(_, _, &[Greek]); _] = [
        ("261 business days, the price", vec![single.clone()], &[]),
        ("with delta and gamma", vec![single.clone()], SPOT_GREEKS),
        ("and theta, rho and vega", vec![single.clone()], &all),
        ("50 strikes, the prices", strikes.collect::<Fallible<_>>()?, &[]),
        ("41 spots, with delta and gamma", spots.collect::<Result<_, _>>()?, SPOT_GREEKS),
        ("2,610 listed dates, the price", on(Monitoring::Dates(weekdays(10)))?, &[]),
        ("10,000 equal dates, the price", on(Monitoring::Count(10_000))?, &[]),
        ("a million equal dates, the price", on(Monitoring::Count(1_000_000))?, &[]),
        ("continuous, the price", on(Monitoring::Continuous)?, &[]),
    ];

    print_header(&["up-and-out call under four periods, to 1e-5", "time", "ticks", "prices"]);
    let (solver, mut price) = (Solver::new().error(1e-5).threads(1), None);
    for (name, requests, greeks) in rows {
        let book = Book::new(structure()?, requests).with_greeks(greeks.iter().cloned());
        solve(&solver, &book)?;
        let seconds = fastest(|| solver.run(&book));
        let prices = seconds / *price.get_or_insert(seconds);
        println!("| {name} | {:.1} ms | {:.1} | {prices:.1} |", 1e3 * seconds, seconds / tick);
    }
    Ok(())
}

/// Barriers and touches with 50 expiries, no two of which have the same barrier.
fn trades(count: u32) -> Fallible<Book> {
    let (market, dates) = (Market::new(SPOT, 0.0, 0.0)?, weekdays(1));
    let mut requests = Vec::new();
    for number in 0..count {
        let expiry = dates[(number as usize % 50 + 1) * dates.len() / 50 - 1];
        let distance = 3.0 + 20.0 * f64::from(number) / f64::from(count);
        let (up, down) = (SPOT + distance, SPOT - distance);
        let barrier = |option, knock, level| Barrier::new(&market, option, knock, SPOT, level);
        let request = match number / 50 % 4 {
            0 => Request::new(barrier(OptionType::Call, Knock::UpAndOut, up)?, expiry),
            1 => Request::new(barrier(OptionType::Put, Knock::DownAndIn, down)?, expiry),
            2 => Request::new(Touch::new(&market, Side::Up, up, Pays::Hit)?, expiry),
            _ => Request::new(Touch::new(&market, Side::Down, down, Pays::NoTouch)?, expiry),
        };
        requests.push(request.with_monitoring(Monitoring::Dates(dates.clone())));
    }
    Ok(Book::new(structure()?, requests).with_greeks(SPOT_GREEKS.iter().cloned()))
}

pub(crate) fn many_trades() -> Fallible<()> {
    print_header(&["daily trades with delta and gamma, to 1e-4", "threads", "CPU", "on the clock"]);
    for (count, threads) in [(500, 1), (500, 2), (5000, 1)] {
        let (book, solver) = (trades(count)?, Solver::new().error(1e-4).threads(threads));
        let start = Instant::now();
        let (seconds, solved) = timed(|| solve(&solver, &book));
        solved?;
        println!(
            "| {count} | {threads} | {seconds:.2} s | {:.2} s |",
            start.elapsed().as_secs_f64()
        );
    }
    Ok(())
}
