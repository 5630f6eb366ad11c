//! Prints the speed tables of the manual. Arguments name the tables; with none, it prints all.

mod accuracy;
mod calibration;
mod claims;
mod convergence;
mod dates;
mod grid;
mod kernels;
mod laws;
mod periods;
mod rare;
mod schedules;
mod sensitivities;
mod transforms;

use std::time::Instant;

use cpu_time::ProcessTime;
use stickbreak_benches::cases::{Fallible, cases};

type Table = fn() -> Fallible<()>;

const TABLES: &[(&str, Table)] = &[
    ("kernels", kernels::plain_estimator),
    ("models", kernels::increments),
    ("laws", laws::set_up),
    ("accuracy", accuracy::time_to_rmse),
    ("grid", grid::against_one_contract),
    ("dates", dates::against_the_walk),
    ("rare", rare::work_against_probability),
    ("claims", claims::time_to_solve),
    ("convergence", convergence::error_against_time),
    ("sensitivities", sensitivities::cost_of_greeks),
    ("double-barrier", periods::double_barrier),
    ("periods", periods::many_periods),
    ("schedules", schedules::one_contract),
    ("trades", schedules::many_trades),
    ("transforms", transforms::in_ticks),
    ("calibration", calibration::time_to_fit),
];

fn main() -> Fallible<()> {
    let wanted: Vec<String> = std::env::args().skip(1).collect();
    let names: Vec<_> = TABLES.iter().map(|(name, _)| *name).collect();
    if let Some(unknown) = wanted.iter().find(|name| !names.contains(&name.as_str())) {
        return Err(
            format!("no table is called {unknown}; choose from {}", names.join(", ")).into()
        );
    }
    for (name, table) in TABLES {
        if wanted.is_empty() || wanted.iter().any(|wanted| wanted == name) {
            table()?;
            println!();
        }
    }
    Ok(())
}

/// The CPU seconds that `work` takes, and its result.
fn timed<T>(work: impl FnOnce() -> T) -> (f64, T) {
    let start = ProcessTime::now();
    let result = std::hint::black_box(work());
    (start.elapsed().as_secs_f64(), result)
}

/// The least seconds of five runs, on the clock: the CPU time of a thread that has just ended may
/// not have been counted yet.
fn fastest<T>(mut work: impl FnMut() -> T) -> f64 {
    let seconds = |_| {
        let start = Instant::now();
        std::hint::black_box(work());
        start.elapsed().as_secs_f64()
    };
    (0..5).map(seconds).fold(f64::INFINITY, f64::min)
}

/// The seconds of the unit in which targets are stated: the baseline's time for NIG paths.
fn tick() -> Fallible<f64> {
    const PATHS: u64 = 10_000;
    const STICKS: u32 = 15;
    let [nig, ..] = cases()?;
    Ok(fastest(|| (nig.baseline)(PATHS, STICKS)))
}

fn print_header(columns: &[&str]) {
    println!("| {} |\n|{}", columns.join(" | "), "---|".repeat(columns.len()));
}
