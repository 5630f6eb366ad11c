//! Periods, lists of dates, windows, steps and double barriers.

use serde_json::json;
use stickbreak::payoffs::PeriodPayoff;
use stickbreak::sticks::{Chain, ChainBlock, Needs};
use stickbreak::{
    Brownian, Estimate, Estimator, Job, Market, Payoff, Pays, Period, PeriodFunction, Problem,
    Process, Profile, Schedule, Side, Stream, Threads, Touch, Watched,
};

use crate::common::{assert_mean, assert_near, assert_refused, json, parse, run, text};
use crate::coverage::{BlackScholes, Killed};
use crate::known_values::check_file;

const KNOWN: &str = include_str!("../data/periods.json");
const NIG: &str = "kind = 'nig', sigma = 0.1836, theta = -0.1313, kappa = 1.2819";
const BROWNIAN: &str = "kind = 'brownian', sigma = 0.2";
const MARKET: &str = "spot = 100, rate = 0.05";
const CALL: &str = "kind = 'barrier', option = 'call', knock = 'up-and-out', strike = 100";
const NO_TOUCH: &str = "kind = 'double-touch', pays = 'no-touch', lower = 80, upper = 120";
const PLAIN: &str = "method = 'monte-carlo', paths = 4e4";

fn job(keys: &str, model: &str, payoffs: &[&str], estimator: &str) -> String {
    format!("{keys}\n{}", text(1.0, model, MARKET, payoffs, estimator))
}

fn results(keys: &str, model: &str, payoffs: &[&str], estimator: &str) -> Vec<Estimate> {
    run(&job(keys, model, payoffs, estimator)).results().to_vec()
}

fn equal_periods(count: u32) -> String {
    let until = |number| format!("{{ until = {:?} }}", f64::from(number) / f64::from(count));
    format!("periods = [{}]", (1..=count).map(until).collect::<Vec<_>>().join(", "))
}

#[track_caller]
fn assert_agree(ours: &[Estimate], theirs: &[Estimate]) {
    assert_eq!(ours.len(), theirs.len());
    for (ours, theirs) in ours.iter().zip(theirs) {
        let allowed = 4.5 * ours.std_error.hypot(theirs.std_error) + ours.bias + theirs.bias;
        assert!((ours.value - theirs.value).abs() <= allowed, "{ours:?}\n{theirs:?}");
    }
}

fn check_known(method: &str, paths: u64) {
    // Between two barriers, more paths also take more pieces, and so exceed the default budget.
    let estimator = json!({ "method": method, "paths": paths, "max_increments": 1e12 });
    let results = check_file(KNOWN, "", &estimator);
    assert_eq!(results.len(), 42);
    assert!(results.iter().all(|result| result.converged), "{results:#?}");
}

#[test]
fn known_values_hold() {
    check_known("monte-carlo", 1 << 16);
    check_known("auto", 1 << 16);
}

#[test]
#[ignore = "takes minutes"]
fn known_values_hold_precisely() {
    check_known("monte-carlo", 1 << 22);
    check_known("auto", 1 << 22);
}

#[test]
fn every_method_has_the_known_term_structures() {
    for method in ["multilevel", "single-term", "independent-sum", "quasi-monte-carlo"] {
        let results =
            check_file(KNOWN, "term", &json!({ "method": method, "relative_rmse": 0.02 }));
        assert!(results.iter().all(|result| result.converged), "{method}: {results:?}");
    }
}

#[test]
fn equal_periods_change_no_value() {
    let call = format!("{CALL}, barrier = 115, rebate = 3, rebate_at = 'hit'");
    let payoffs = [
        "kind = 'supremum'",
        "kind = 'infimum-time'",
        "kind = 'drawdown'",
        "kind = 'lookback', option = 'call'",
        "kind = 'hindsight', option = 'call', on = 'maximum', strike = 105",
        "kind = 'european', option = 'put', strike = 100",
        &call,
    ];
    // On ten dates, each period ends between two.
    for monitoring in ["", "monitoring = 10\n"] {
        let split = results(&(monitoring.to_owned() + &equal_periods(3)), NIG, &payoffs, PLAIN);
        assert_agree(&split, &results(monitoring, NIG, &payoffs, PLAIN));
    }
}

/// Generalised hyperbolic with λ = -1/2 is NIG, but has no exact sampler.
#[test]
fn a_model_with_no_exact_sampler_counts_its_error_in_any_period() {
    let keys = "alpha = 10, beta = -3, delta = 0.3";
    let [tabulated, exact] = ["'generalized-hyperbolic', lambda = -0.5", "'nig'"].map(|kind| {
        let late = format!("{{ until = 1, model = {{ kind = {kind}, {keys} }} }}");
        let schedule = format!("monitoring = 4\nperiods = [{{ until = 0.5 }}, {late}]");
        results(&schedule, BROWNIAN, &[NO_TOUCH], PLAIN)
    });
    assert_agree(&tabulated, &exact);
    assert!(exact[0].bias == 0.0 && 0.0 < tabulated[0].bias && tabulated[0].bias < 1e-3);
}

/// A fall and then a steep rise end at the peak, while the infimum is far down.
#[test]
fn a_drawdown_over_unlike_periods_is_not_the_infimum() {
    let period =
        |until, drift| format!("{{ until = {until}, model = {{ {BROWNIAN}, drift = {drift} }} }}");
    let periods = format!("periods = [{}, {}]", period(0.5, -2), period(1.0, 10));
    // The fall from the peak is then exponential, with the mean σ²/(2·drift).
    assert_near(&results(&periods, BROWNIAN, &["kind = 'drawdown'"], PLAIN)[0], 0.002, 0.0);
}

#[test]
fn a_far_second_barrier_gives_the_single_one() {
    let far = "kind = 'double-barrier', option = 'call', knock = 'out', strike = 100, lower = 1e-9, upper = 115";
    let found = &results("", &format!("{NIG}, drift = 0.1571"), &[far], "rmse = 5e-3")[0];
    assert_near(found, 1.784588, found.bias);
    assert!(found.converged && found.bias < 1.5e-3, "{found:?}");
}

#[test]
fn in_and_out_add_up_to_the_european_option() {
    let kinds = [
        "kind = 'double-barrier', lower = 90, upper = 115, knock = '",
        "kind = 'double-barrier', lower = 90, upper = 115, window = [0.2, 0.7], knock = '",
        "kind = 'barrier', barrier = [{ until = 0.4, level = 95 }, { until = 1, level = 85 }], knock = 'down-and-",
    ];
    for (kind, option) in kinds.into_iter().zip(["call", "digital-put", "put"]) {
        let option = format!("option = '{option}', strike = 100");
        let [out, into] = ["out", "in"].map(|knock| format!("{option}, {kind}{knock}'"));
        let payoffs = [&out[..], &into, &format!("kind = 'european', {option}")];
        let [out, into, whole] =
            &results("", NIG, &payoffs, "method = 'monte-carlo', paths = 4e3")[..]
        else {
            panic!()
        };
        assert!(out.value > 0.0 && into.value > 0.0);
        assert!((out.value + into.value - whole.value).abs() < 1e-10, "{kind}");
    }
}

/// With one piece the lower bound is below 0, and with four the two are within a factor of 2.
#[test]
fn the_two_bounds_enclose_the_truth_on_a_narrow_corridor() {
    let model = BlackScholes { sigma: 0.2, rate: 0.0, horizon: 1.0 };
    let truth = Killed { model, room: [0.9f64.ln(), 1.1f64.ln()] }.no_touch();
    let process = Brownian::new(0.2).unwrap().risk_neutral(0.0).unwrap();
    let schedule = Schedule::new(&[Period { until: 1.0, process: &process }]).unwrap();
    let touch = Touch::new(&Market::new(100.0, 0.0, 0.0).unwrap(), Side::Up, 110.0, Pays::NoTouch);
    let double = Watched::from(touch.unwrap()).with_opposite_barrier(90.0).unwrap();
    let payoff = double.over_periods(schedule.calendar()).unwrap().unwrap();
    let corridor = payoff.corridor().unwrap();

    let bounds = |pieces| {
        const BLOCKS: u32 = 800;
        let chain = Chain::new(&schedule, &Needs::new(Vec::new(), &[], &[[0.0, 1.0]]), pieces, 30);
        let (chain, mut block, mut stream) =
            (chain.unwrap(), ChainBlock::default(), Stream::new(1));
        let (mut lower, mut gap, mut values) = (0.0, 0.0, [0.0; 128]);
        for _ in 0..BLOCKS {
            assert_eq!(chain.fill(&mut block, 128, &mut stream), 128);
            corridor.values(&block, &mut values);
            lower += values.iter().sum::<f64>();
            corridor.gaps(&block, &mut values);
            gap += values.iter().sum::<f64>();
        }
        [lower, lower + gap].map(|sum| sum / f64::from(128 * BLOCKS))
    };
    let [lower, upper] = bounds(1);
    assert!(lower < 0.0 && truth < upper, "{lower} {truth} {upper}");
    // The standard errors are below 5e-4.
    let [lower, upper] = bounds(4);
    assert!(
        (lower - truth).abs() < 0.003 && truth < upper && upper - lower < 0.012,
        "{lower} {upper}"
    );
}

#[test]
fn the_gap_enters_the_bias_unless_every_date_is_a_knot() {
    // The exact sampler of Brownian motion leaves no other bias.
    let found = &results("", BROWNIAN, &[NO_TOUCH], "rmse = 1e-3")[0];
    let model = BlackScholes { sigma: 0.2, rate: 0.05, horizon: 1.0 };
    assert_near(found, Killed { model, room: [0.8f64.ln(), 1.2f64.ln()] }.no_touch(), 0.0);
    assert!(found.converged && 0.0 < found.bias && found.bias <= 4e-4, "{found:?}");
    assert_eq!(results("monitoring = 4", BROWNIAN, &[NO_TOUCH], "rmse = 1e-3")[0].bias, 0.0);
}

/// With one date before the horizon, the price then decides the barrier, and the last price is free.
#[test]
fn a_list_of_dates_need_not_end_at_the_horizon() {
    let above_barrier =
        "kind = 'barrier', option = 'call', knock = 'up-and-out', strike = 120, barrier = 115";
    let european = "kind = 'european', option = 'call', strike = 120";
    let found = results(
        "monitoring = [1e-9]",
        BROWNIAN,
        &[above_barrier, european, "kind = 'drawdown'"],
        PLAIN,
    );
    assert!(found[0].value > 3.0 && (found[0].value - found[1].value).abs() < 1e-10, "{found:?}");
    assert_near(&found[2], -0.03, 1e-5);
}

#[test]
fn a_list_of_equal_steps_costs_what_a_count_does() {
    let list = |count: u32| {
        format!("monitoring = {:?}", Vec::from_iter((1..=count).map(|k| f64::from(k) / 1e4)))
    };
    let call = format!("{CALL}, barrier = 115");
    let whole = run(&job(&list(10_000), NIG, &[&call], PLAIN));
    assert_eq!(whole.results(), results("monitoring = 10000", NIG, &[&call], PLAIN));
    let short = run(&job(&list(9_999), NIG, &[&call], PLAIN));
    assert!(short.increments() < 2 * whole.increments());
    assert_agree(short.results(), whole.results());
}

#[test]
fn at_a_step_the_earlier_level_applies_and_a_window_includes_its_ends() {
    let touch = |keys| format!("kind = 'touch', direction = 'up', pays = 'expiry', {keys}");
    let payoffs = [
        touch(
            "barrier = [{ until = 0.3, level = 1e9 }, { until = 0.4, level = 110 }, { until = 1, level = 1e9 }]",
        ),
        touch("barrier = 110, window = [0.4, 0.4]"),
        touch("barrier = 110, window = [0.31, 0.49]"),
        touch("barrier = 110, window = [0.3, 0.4]"),
        touch("barrier = 110, window = [0.31, 0.39]"),
    ];
    let found = results("monitoring = 10", NIG, &payoffs.each_ref().map(String::as_str), PLAIN);
    assert!(found[0].value == found[1].value && found[1].value == found[2].value, "{found:?}");
    assert!(found[3].value > found[2].value && found[2].value > 0.1);
    assert!(found[4].interval == [0.0; 2] && found[4].warnings[0].contains("no date"));
}

#[test]
fn a_spot_outside_the_corridor_is_knocked_unless_the_window_is_still_to_come() {
    let touch = "kind = 'double-touch', pays = 'no-touch', lower = 100, upper = 150";
    let found = results("", NIG, &[touch, &format!("{touch}, window = [0.9, 1]")], PLAIN);
    assert!(found[0].interval == [0.0; 2] && found[0].warnings[0].contains("already reached"));
    assert!(found[1].value > 0.3 && found[1].warnings.is_empty(), "{found:?}");
}

#[test]
fn each_period_has_its_own_rates_and_a_report_runs_again() {
    let periods = "periods = [{ until = 0.25, rate = 0.4 }, { until = 1, dividend = 0.2 }]";
    let payoffs = [
        "kind = 'european', option = 'call', strike = 0",
        "kind = 'european', option = 'digital-call', strike = 0",
        NO_TOUCH,
    ];
    let report = run(&job(periods, NIG, &payoffs, PLAIN));
    assert_near(&report.results()[0], 100.0 * (-0.15f64).exp(), 0.0);
    assert_near(&report.results()[1], (-0.1375f64).exp(), 1e-12);
    assert_eq!(report.warnings().filter(|warning| warning.contains("drift")).count(), 0);
    let again = Job::parse(json(&report).as_bytes())
        .unwrap()
        .estimate(&mut Threads::with_count(1).unwrap());
    assert_eq!(json(&again.unwrap()), json(&report));

    let fixed = results(periods, &format!("{BROWNIAN}, drift = 0.03"), &payoffs[..1], PLAIN);
    assert!(fixed[0].warnings[0].contains("periods[0], model.drift"), "{fixed:?}");
}

/// Each period's mean supremum is σ√(2t/π), and the periods are independent.
#[test]
fn a_function_sees_each_period_from_its_own_start() {
    let product = PeriodFunction::new(Profile::default(), &[0.2], |periods| {
        periods[0].extremum * periods[1].extremum
    });
    let found =
        Estimator::rmse(2e-3).estimate(&Brownian::new(1.0).unwrap(), &product.unwrap(), 1.0);
    assert_near(&found.unwrap(), 0.8 / std::f64::consts::PI, 0.0);

    let late = PeriodFunction::new(Profile::default(), &[2.0], |_| 0.0).unwrap();
    let error = Problem::new(&Brownian::new(1.0).unwrap(), &[&late], 1.0).unwrap_err();
    assert!(error.to_string().starts_with("resets = 2"), "{error}");
}

#[track_caller]
fn assert_sensitivity(result: &Estimate, name: &str, truth: f64, share: f64) {
    let found = &result.sensitivities[name];
    let allowed = 4.5 * found.std_error + found.bias + 1e-9;
    assert!(
        (found.value - truth).abs() <= allowed && allowed < share * truth.abs(),
        "{name} is {truth}: {found:?}"
    );
}

fn slope(value: impl Fn(f64) -> f64) -> f64 {
    (value(1e-5) - value(-1e-5)) / 2e-5
}

#[test]
fn two_barriers_windows_and_their_neighbours_have_sensitivities() {
    let model = BlackScholes { sigma: 0.2, rate: 0.05, horizon: 1.0 };
    let no_touch = |model, spot: f64| {
        Killed { model, room: [80.0, 120.0].map(|end: f64| (end / spot).ln()) }.no_touch()
    };
    let names = "sensitivities = ['delta', 'theta', 'vega']";
    let touch = "kind = 'touch', direction = 'up', pays = 'hit', barrier = 110";
    let payoffs = [NO_TOUCH, touch, &format!("{touch}, window = [0, 0.5]")];
    let found = results(names, BROWNIAN, &payoffs, "paths = 2e5");

    assert_sensitivity(
        &found[0],
        "theta",
        slope(|h| no_touch(BlackScholes { horizon: 1.0 - h, ..model }, 100.0)),
        0.5,
    );
    assert_sensitivity(
        &found[0],
        "vega",
        slope(|h| no_touch(BlackScholes { sigma: 0.2 + h, ..model }, 100.0)),
        0.3,
    );
    for (result, horizon) in found[1..].iter().zip([1.0, 0.5]) {
        let paid = |horizon, spot: f64| {
            BlackScholes { horizon, ..model }.passage((110.0 / spot).ln(), 0.05)
        };
        assert_sensitivity(result, "delta", slope(|h| paid(horizon, 100.0 + h)), 0.1);
        assert_sensitivity(result, "theta", slope(|h| paid(horizon - h, 100.0)), 0.25);
    }
}

/// Nothing is smoothed over periods, so that only a long step resolves a barrier's gamma. The rate
/// hardly changes, and the truth is that of `data/sensitivities.json`.
#[test]
fn gamma_is_resolved_under_a_rate_curve() {
    let keys =
        "sensitivities = ['gamma']\nperiods = [{ until = 0.5, rate = 0.05001 }, { until = 1 }]";
    let found = results(keys, NIG, &[&format!("{CALL}, barrier = 115")], "rmse = 0.005");
    assert_sensitivity(&found[0], "gamma", -0.015_736, 0.75);
    assert!(found[0].sensitivities["gamma"].step.is_some_and(|step| step > 1.0));
}

/// The put is sure to pay its strike less the price. Time passes at the first period's rates.
#[test]
fn theta_shortens_the_first_period_and_rho_moves_every_rate() {
    let keys = "sensitivities = ['theta', 'rho']\nmonitoring = [0.5, 1]\nperiods = [{ until = 0.25, rate = 0.4 }, { until = 1 }]";
    let put = "kind = 'european', option = 'put', strike = 1e4";
    let (found, cash) = (&results(keys, BROWNIAN, &[put], PLAIN)[0], 1e4 * (-0.1375f64).exp());
    assert_sensitivity(found, "theta", 0.4 * cash, 0.01);
    assert_sensitivity(found, "rho", -cash, 0.01);

    let window = format!("{NO_TOUCH}, window = [0.5, 1]");
    let slipping = job("sensitivities = ['theta']\nmonitoring = 12", NIG, &[&window], "");
    assert_refused(&slipping, &["theta", "window", "list of dates"]);
}

#[test]
fn samples_follow_periods_and_dates() {
    let draws = |keys: &str| {
        let job =
            parse(&format!("{keys}\n{}", text(1.0, "kind = 'brownian', sigma = 1", "", &[], "")));
        let (mut samples, mut all) =
            (job.samples(30_000, job.sticks_for_samples()).unwrap(), Vec::new());
        while let Some(block) = samples.next_block() {
            all.extend(block.iter().map(|path| [path.position, path.extremum, path.time]));
        }
        assert_eq!(all.len(), 30_000);
        all
    };
    // Both periods have the variance 0.8, so the supremum is as likely in the one as in the other.
    let wild = draws(
        "periods = [{ until = 0.2, model = { kind = 'brownian', sigma = 2 } }, { until = 1 }]",
    );
    assert_mean(&wild, |[_, supremum, _]| supremum, (3.2 / std::f64::consts::PI).sqrt());
    assert_mean(&wild, |[_, _, time]| f64::from(time < 0.2), 0.5);
    let once = draws("monitoring = [0.25]");
    assert_mean(&once, |[position, _, _]| position * position, 1.0);
    assert_mean(&once, |[_, supremum, _]| supremum, 0.5 / std::f64::consts::TAU.sqrt());
    assert_mean(&once, |[_, _, time]| time, 0.125);
}

#[test]
fn a_thousand_periods_and_ten_thousand_uneven_dates_run() {
    let dates = Vec::from_iter((1..=10_000).map(|k| (f64::from(k) / 1e4).powi(2)));
    for keys in [equal_periods(1000), format!("monitoring = {dates:?}")] {
        let found = results(
            &keys,
            BROWNIAN,
            &["kind = 'european', option = 'call', strike = 100", "kind = 'supremum'"],
            "paths = 500, max_increments = 2e7",
        );
        assert_near(&found[0], 10.450584, 0.0);
        assert_near(&found[1], 0.175174, 0.002 + found[1].bias);
    }
}

#[test]
fn bad_times_and_corridors_are_refused() {
    let call = format!("{CALL}, barrier = 115");
    let keys: [(&str, &[&str]); 9] = [
        (
            "periods = [{ until = 0.5 }, { until = 0.5 }, { until = 1 }]",
            &["periods[1].until = 0.5", "above 0.5"],
        ),
        ("periods = [{ until = 0.5 }]", &["periods must reach the horizon, 1", "0.5"]),
        ("periods = [{ until = 0 }, { until = 1 }]", &["periods[0].until = 0", "above 0"]),
        ("periods = [{ until = 1, rate = nan }]", &["periods[0].rate"]),
        ("monitoring = [0.5, 0.2]", &["line 1: monitoring = 0.2", "above 0.5", "monitoring[1]"]),
        ("monitoring = [0, 1]", &["monitoring = 0", "above 0"]),
        ("monitoring = [0.5, 2]", &["monitoring = 2", "at most 1"]),
        ("monitoring = []", &["monitoring", "1 to 100000"]),
        ("monitoring = [0.5, 'end']", &["monitoring[1]", "a number"]),
    ];
    for (keys, words) in keys {
        assert_refused(&job(keys, NIG, &[&call], ""), words);
    }
    assert_refused(&job(&equal_periods(2001), NIG, &[&call], ""), &["periods", "2000"]);
    let payoffs: [(String, &[&str]); 8] = [
        (format!("{call}, window = [0.5, 2]"), &["payoffs[0].window = 2", "horizon"]),
        (format!("{call}, window = [-1, 1]"), &["payoffs[0].window = -1"]),
        (format!("{call}, window = [0.5, 0.2]"), &["window = 0.2", "at least 0.5"]),
        (format!("{call}, window = 0.5"), &["window = 0.5", "[from, until]"]),
        (
            format!("{CALL}, barrier = [{{ until = 0.5, level = 110 }}]"),
            &["barrier must reach the horizon"],
        ),
        (format!("{CALL}, barrier = [{{ until = 1, level = 0 }}]"), &["barrier[0].level = 0"]),
        (NO_TOUCH.replace("80", "120"), &["payoffs[0].lower = 120", "below upper"]),
        ("kind = 'exit-probability', lower = 1, upper = -1".into(), &["lower = 1", "below upper"]),
    ];
    for (payoff, words) in payoffs {
        assert_refused(&job("", NIG, &[&payoff], ""), words);
    }
    assert_refused(
        &job("", NIG, &[NO_TOUCH], "interval = 'certified'"),
        &["estimator.interval", "double barrier"],
    );
    let exit =
        text(f64::INFINITY, NIG, "", &["kind = 'exit-probability', lower = -1, upper = 1"], "");
    assert_refused(&exit, &["horizon", "second barrier"]);
    assert_refused(&format!("{}\n{exit}", equal_periods(2)), &["periods", "infinite horizon"]);
    let bounds = parse(&job(&equal_periods(2), NIG, &[&call], "")).bounds(None, None);
    assert_eq!(bounds.unwrap_err().path(), Some("periods"));
}

#[test]
fn a_time_that_misses_the_horizon_by_rounding_is_the_horizon() {
    let values = |end: f64| {
        let keys = format!(
            "monitoring = [0.1, 0.6, {end}]\nperiods = [{{ until = 0.5 }}, {{ until = {end} }}]"
        );
        let steps = format!("[{{ until = 0.5, level = 120 }}, {{ until = {end}, level = 130 }}]");
        let call = format!("{CALL}, barrier = {steps}, window = [0.2, {end}]");
        results(&keys, BROWNIAN, &[&call], "paths = 1000")
    };
    assert_eq!(values(1.0 + 7e-16), values(1.0));
    assert_eq!(values(1.0 - 9e-14), values(1.0));
}
