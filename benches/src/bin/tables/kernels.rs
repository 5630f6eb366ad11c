//! Time for each increment.

use std::time::Instant;

use stickbreak_benches::cases::{Fallible, cases, models, stick_lengths};
use stickbreak_estimators::{Estimator, Method, Threads};
use stickbreak_increments::Stream;
use stickbreak_random::SimdLevel;

use crate::{fastest, print_header};

/// The whole plain estimator with 15 sticks, against the baseline.
pub(crate) fn plain_estimator() -> Fallible<()> {
    const PATHS: u64 = 1 << 20;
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

    for case in &cases()?[..3] {
        let baseline = fastest(|| (case.baseline)(PATHS, 15));
        print!("| {} | {:.1} ", case.name, nanoseconds(baseline));
        let mut one = Threads::with_count(1)?;
        for level in SimdLevel::available() {
            level.set_as_limit();
            let seconds = fastest(|| case.run(&estimator(PATHS), &mut one));
            print!("| {:.2} ({:.1}×) ", nanoseconds(seconds), baseline / seconds);
        }
        let wall = |threads: &mut Threads<'_>| {
            let once = |_| {
                let start = Instant::now();
                case.run(&estimator(8 * PATHS), threads)
                    .map_or(f64::NAN, |_| start.elapsed().as_secs_f64())
            };
            (0..3).map(once).fold(f64::NAN, f64::min)
        };
        println!("| {:.2}× one |", wall(&mut one) / wall(&mut Threads::with_count(2)?));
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
