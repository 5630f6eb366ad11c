//! Both engines on the contracts that need a schedule.

use rand::RngExt;
use stickbreak::{Method, Stream, Threads};

use crate::common::{parse, text};

const MARKET: &str = "spot = 100, rate = 0.04, dividend = 0.01";
const KOU: &str =
    "kind = 'kou', sigma = 0.15, intensity = 3, p_up = 0.3, eta_up = 25, eta_down = 12";
const NIG: &str = "kind = 'nig', sigma = 0.18, theta = -0.13, kappa = 0.4";
const VARIANCE_GAMMA: &str = "kind = 'variance-gamma', sigma = 0.12, theta = -0.14, kappa = 0.17";

fn pick<'a>(rng: &mut Stream, options: &[&'a str]) -> &'a str {
    options[rng.random_range(0..options.len())]
}

fn random_job(seed: u64) -> String {
    let rng = &mut Stream::new(seed);
    let (monitoring, late) = match seed % 3 {
        0 => ("'continuous'", NIG),
        1 => ("12", VARIANCE_GAMMA),
        _ => ("[0.13, 0.2, 0.5, 0.55, 0.9]", pick(rng, &[NIG, VARIANCE_GAMMA])),
    };
    let windows = ["", ", window = [0, 0.6]", ", window = [0.17, 0.7]", ", window = [0.5, 1]"];
    let mut words = |options: &[&str]| pick(rng, options).to_owned();
    let payoffs = [
        format!("kind = 'lookback', option = '{}'{}", words(&["call", "put"]), words(&windows)),
        format!(
            "kind = 'hindsight', option = '{}', on = '{}', strike = {}{}",
            words(&["call", "put"]),
            words(&["maximum", "minimum"]),
            words(&["93", "108"]),
            words(&windows)
        ),
        format!(
            "kind = 'barrier', option = '{}', knock = 'down-and-out', strike = 100, rebate = 2, \
             rebate_at = 'hit', barrier = [{{ until = 0.5, level = 90 }}, {{ until = 1, level = 82 }}]{}",
            words(&["call", "asset-put"]),
            words(&windows)
        ),
    ];
    let mut keys = format!(
        "monitoring = {monitoring}\nsensitivities = ['delta', 'rho', 'periods[0].model.sigma']\n\
         periods = [{{ until = 0.3, rate = 0.01, model = {{ {KOU} }} }}, {{ until = 1 }}]\n"
    );
    if late == VARIANCE_GAMMA && rng.random() {
        keys += "watch_start = false\n";
    }
    let estimator = format!("paths = 20000, seed = {seed}");
    keys + &text(1.0, late, MARKET, &payoffs.each_ref().map(String::as_str), &estimator)
}

fn disagreeing(jobs: u64) -> Vec<String> {
    let disagrees = |job: String| {
        let report = parse(&job).check(&mut Threads::new()).unwrap();
        assert!(report.results().iter().all(|both| both.agrees.is_some()), "{job}{report}");
        (!report.agrees()).then(|| format!("{job}{report}"))
    };
    (0..jobs).map(random_job).filter_map(disagrees).collect()
}

/// Honest engines fail this one time in 170.
#[test]
fn records_and_steps_agree_with_their_greeks() {
    assert_eq!(disagreeing(6).join("\n"), "");
}

/// Honest engines fail this one time in 220.
#[test]
#[ignore = "takes a minute"]
fn many_more_records_and_steps_agree() {
    let jobs = disagreeing(100);
    assert!(jobs.len() <= 1, "{}", jobs.join("\n"));
}

#[test]
fn only_solve_tells_when_or_where_a_corridor_is_left() {
    for keys in ["pays = 'hit'", "pays = 'expiry', first = 'lower'"] {
        let touch = format!("kind = 'double-touch', lower = 90, upper = 112, {keys}");
        let job = parse(&text(1.0, NIG, MARKET, &[&touch], ""));
        let refusal = job.estimate(&mut Threads::new()).unwrap_err().to_string();
        assert!(
            refusal.contains("two barriers") && refusal.contains("transforms of solve"),
            "{refusal}"
        );
        assert_eq!(job.solve(&mut Threads::new()).unwrap().results()[0].method, Method::Transform);
    }
}
