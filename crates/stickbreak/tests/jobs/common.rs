//! Short ways to write and run a job.

use stickbreak::{Estimate, Job, JobError, Report, Threads};

pub(crate) const FIXTURE: &str = include_str!("../data/format-1-job.toml");

/// A job from the insides of its tables. An empty `market` leaves that table out.
pub(crate) fn text(
    horizon: f64,
    model: &str,
    market: &str,
    payoffs: &[&str],
    estimator: &str,
) -> String {
    let market = if market.is_empty() { String::new() } else { format!("market = {{{market}}}") };
    let payoffs: Vec<_> = payoffs.iter().map(|payoff| format!("{{{payoff}}}")).collect();
    let payoffs = payoffs.join(", ");
    format!(
        "horizon = {horizon:?}\nmodel = {{{model}}}\n{market}\npayoffs = [{payoffs}]\n\
         estimator = {{{estimator}}}\n"
    )
}

#[track_caller]
pub(crate) fn parse(text: &str) -> Job {
    Job::parse(text.as_bytes()).unwrap_or_else(|error| panic!("{error}\n{text}"))
}

#[track_caller]
pub(crate) fn run(text: &str) -> Report {
    parse(text).estimate(&mut Threads::new()).unwrap_or_else(|error| panic!("{error}\n{text}"))
}

/// The results of a job with plain paths, and then with every shortcut.
pub(crate) fn both_ways(
    horizon: f64,
    model: &str,
    market: &str,
    payoffs: &[&str],
    estimator: &str,
) -> [Vec<Estimate>; 2] {
    ["monte-carlo", "auto"].map(|method| {
        let estimator = format!("method = '{method}', {estimator}");
        run(&text(horizon, model, market, payoffs, &estimator)).results().to_vec()
    })
}

/// The error of a job that must be refused, on reading or on running.
#[track_caller]
pub(crate) fn refusal(text: &str) -> JobError {
    match Job::parse(text.as_bytes()).and_then(|job| job.estimate(&mut Threads::new())) {
        Ok(report) => panic!("accepted:\n{text}\n{report}"),
        Err(error) => error,
    }
}

#[track_caller]
pub(crate) fn assert_refused(text: &str, words: &[&str]) {
    let message = refusal(text).to_string();
    assert!(words.iter().all(|word| message.contains(word)), "{words:?} not in: {message}");
}

pub(crate) fn is_near(estimate: &Estimate, truth: f64, accuracy: f64) -> bool {
    (estimate.value - truth).abs() <= 4.5 * estimate.std_error + accuracy
}

#[track_caller]
pub(crate) fn assert_near(estimate: &Estimate, truth: f64, accuracy: f64) {
    assert!(is_near(estimate, truth, accuracy), "expected {truth}: {estimate:?}");
}

pub(crate) fn json(value: &impl serde::Serialize) -> String {
    serde_json::to_string_pretty(value).unwrap()
}

/// The position, the supremum and the time of many paths.
pub(crate) fn draws(horizon: f64, model: &str, paths: u64, sticks: u32) -> Vec<[f64; 3]> {
    let job = parse(&text(horizon, model, "", &[], ""));
    let (mut samples, mut all) = (job.samples(paths, sticks).unwrap(), Vec::new());
    while let Some(block) = samples.next_block() {
        all.extend(block.iter().map(|path| [path.position, path.extremum, path.time]));
    }
    assert_eq!(all.len() as u64, paths);
    all
}

/// Checks the mean of `f` over the draws.
#[track_caller]
pub(crate) fn assert_mean(draws: &[[f64; 3]], f: impl Fn([f64; 3]) -> f64, truth: f64) {
    let count = draws.len() as f64;
    let mean = draws.iter().map(|&draw| f(draw)).sum::<f64>() / count;
    let error = draws.iter().map(|&draw| (f(draw) - mean).powi(2)).sum::<f64>().sqrt() / count;
    assert!((mean - truth).abs() <= 4.5 * error, "{mean} ± {error} is not {truth}");
}
