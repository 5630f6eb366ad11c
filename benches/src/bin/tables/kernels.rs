//! Time for each increment.

use std::time::Instant;

use stickbreak_benches::cases::{Fallible, cases, models, stick_lengths};
use stickbreak_estimators::{Estimator, Method, Threads};
use stickbreak_increments::Stream;
use stickbreak_random::SimdLevel;

use crate::{fastest, print_header, timed};

/// The whole plain estimator with 15 sticks, against the baseline.
pub(crate) fn plain_estimator() -> Fallible<()> {
    const PATHS: u64 = 1 << 19;
    const ROUNDS: usize = 8;
    let estimator = |paths| Estimator::paths(paths).sticks(15).method(Method::MonteCarlo);
    let nanoseconds = |seconds: f64| seconds * 1e9 / (16 * PATHS) as f64;
    let levels: Vec<String> = SimdLevel::available().iter().map(SimdLevel::to_string).collect();
    print_header(
        &[
            vec!["ns per increment", "baseline"],
            levels.iter().map(String::as_str).collect(),
            vec!["two threads"],
        ]
        .concat(),
    );

    let (mut one, mut two) = (Threads::with_count(1)?, Threads::with_count(2)?);
    for case in &cases()?[..3] {
        // Rounds take turns, so that a slow spell of the machine meets all alike.
        let mut best = vec![f64::INFINITY; levels.len() + 3];
        for _ in 0..ROUNDS {
            let mut seconds = vec![timed(|| (case.baseline)(PATHS, 15)).0];
            for level in SimdLevel::available() {
                level.set_as_limit();
                let (time, run) = timed(|| case.run(&estimator(PATHS), &mut one));
                seconds.push(run.map(|_| time)?);
            }
            for threads in [&mut one, &mut two] {
                let start = Instant::now();
                case.run(&estimator(8 * PATHS), threads)?;
                seconds.push(start.elapsed().as_secs_f64());
            }
            best.iter_mut().zip(seconds).for_each(|(best, seconds)| *best = seconds.min(*best));
        }
        print!("| {} | {:.1} ", case.name, nanoseconds(best[0]));
        for &seconds in &best[1..=levels.len()] {
            print!("| {:.1} ({:.1}×) ", nanoseconds(seconds), best[0] / seconds);
        }
        println!("| {:.2}× one |", best[levels.len() + 1] / best[levels.len() + 2]);
    }
    Ok(())
}

/// Each model's sampler, on the times that stick-breaking asks for.
pub(crate) fn increments() -> Fallible<()> {
    const ROUNDS: usize = 500;
    let (times, mut stream) = (stick_lengths(), Stream::new(1));
    let mut out = times.clone();
    let nanoseconds = |seconds: f64| seconds * 1e9 / (ROUNDS * times.len()) as f64;
    print_header(&["ns per increment", "scalar", "slice", "ratio"]);
    for (name, process) in models()? {
        let all_times = || std::iter::repeat_n(&times, ROUNDS);
        let scalar =
            fastest(|| all_times().flatten().map(|&t| process.sample(t, &mut stream)).sum::<f64>());
        let slice = fastest(|| {
            all_times().for_each(|times| process.sample_slice(times, &mut out, &mut stream))
        });
        println!(
            "| {name} | {:.1} | {:.1} | {:.1}× |",
            nanoseconds(scalar),
            nanoseconds(slice),
            scalar / slice
        );
    }
    Ok(())
}
