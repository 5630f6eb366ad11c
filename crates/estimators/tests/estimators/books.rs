//! Payoffs together: none spoils another, whatever their expiries, dates and Greeks.

use rand::rngs::SmallRng;
use rand::{RngExt, SeedableRng};
use stickbreak_book::{Book, Family, Greek, Model, Monitoring, Request, TermStructure};
use stickbreak_core::{Period, Schedule};
use stickbreak_estimators::*;
use stickbreak_increments::*;
use stickbreak_payoffs::*;

use crate::cases::assert_agrees;

/// The most work of a book, over that of its payoffs alone.
const MOST_LOSS: f64 = 1.3;

fn market() -> Market {
    Market::new(100.0, 0.05, 0.0).unwrap()
}

fn priced(model: Model) -> TermStructure {
    TermStructure::new(model.risk_neutral().unwrap()).with_rates_of(&market()).unwrap()
}

fn nig() -> TermStructure {
    priced(Model::new(Family::nig(), &[0.1836, -0.1313, 1.2819]).unwrap())
}

fn brownian(sigma: f64) -> Model {
    Model::new(Family::brownian(), &[sigma]).unwrap()
}

fn call(barrier: f64) -> Barrier {
    Barrier::new(&market(), OptionType::Call, Knock::UpAndOut, 100.0, barrier).unwrap()
}

fn touch(barrier: f64) -> Watched {
    Touch::new(&market(), Side::Up, barrier, Pays::Expiry).unwrap().into()
}

fn crossing(level: f64) -> Crossing {
    Crossing::new(Side::Up, level).unwrap()
}

fn run(estimator: &Estimator, book: &Book) -> Estimates {
    estimator.run_book(book, &mut Threads::with_count(1).unwrap()).unwrap()
}

/// The work of a book over that of its payoffs alone. Whatever converges alone must in the book.
fn loss(estimator: &Estimator, book: &Book) -> f64 {
    let (together, mut work) = (run(estimator, book), 0);
    for (number, result) in together.results.iter().enumerate() {
        let alone = run(estimator, &book.only(&[number]));
        assert!(result.converged || !alone.results[0].converged, "{result:?}\n{book:?}");
        work += alone.increments;
    }
    together.increments as f64 / work.max(1) as f64
}

#[test]
fn a_window_a_knocked_corridor_and_idle_periods_leave_the_call_as_it_is_alone() {
    let estimator = Estimator::rmse(1e-3);
    let own = Request::new(call(115.0), 1.0);
    let alone = run(&estimator, &Book::new(nig(), [own.clone()]));
    let window = touch(120.0).within(0.25, 0.5).unwrap();
    let knocked = touch(120.0).with_opposite_barrier(105.0).unwrap();
    for neighbour in [window, knocked] {
        let book = Book::new(nig(), [own.clone(), Request::new(neighbour, 1.0)]);
        let (together, other) = (run(&estimator, &book), run(&estimator, &book.only(&[1])));
        assert_eq!(together.results[0], alone.results[0]);
        assert_eq!(together.increments, alone.increments + other.increments);
    }
    let idle = nig().with_periods([(0.5, None), (1.0, None)]);
    assert_eq!(run(&estimator, &Book::new(idle, [own])), alone);
}

/// Standard Brownian motion passes 6 with the chance 2Φ(-6), whose vega is 12φ(6).
#[test]
fn a_rare_crossing_is_tilted_beside_a_corridor_and_with_its_vega() {
    let exit = Watched::from(crossing(1.0)).with_opposite_barrier(-1.0).unwrap();
    let requests = [Request::new(crossing(6.0), 1.0), Request::new(exit, 1.0)];
    let book = Book::new(TermStructure::new(brownian(1.0)), requests);
    let estimator = Estimator::relative_rmse(0.01);
    for book in [book.only(&[0]).with_greeks([Greek::Vega]), book] {
        let rare = run(&estimator, &book).results.remove(0);
        assert!(rare.converged && rare.techniques.contains(&Technique::ImportanceSampling));
        assert_agrees(&rare, 1.973_175_290e-9);
        if let Some(vega) = rare.sensitivities.get("vega") {
            let [low, high] = vega.interval;
            assert!(low < 7.291_059e-8 && 7.291_059e-8 < high && high < 2.0 * low, "{vega:?}");
        }
    }
}

#[test]
fn the_easy_payoff_is_done_before_the_hard_one_is_interrupted() {
    let windows = [3.0, 0.5].map(|level| Watched::from(crossing(level)).within(0.0, 0.5).unwrap());
    let [hard, easy] = windows;
    let requests = [Request::new(hard, 0.5), Request::new(easy, 1.0)];
    let book = Book::new(TermStructure::new(brownian(1.0)), requests);
    let mut threads = Threads::with_count(1).unwrap().watched(|now| now.done < 5_000_000);
    let found = Estimator::relative_rmse(1e-3).run_book(&book, &mut threads).unwrap().results;
    assert!(!found[0].converged && found[1].converged, "{found:?}");
    let warning = found[0].warnings.last().unwrap();
    assert!(warning.contains("interrupted") && warning.contains("tilting"), "{warning}");
}

#[test]
fn the_likelier_of_two_rare_ruins_is_no_dearer() {
    let [rarer, likelier] = [-1.0, -0.9].map(|drift| {
        let process = Kou::new(0.0, 2.0, 0.5, 1.0, 1.0).unwrap().with_drift(drift).unwrap();
        let structure = TermStructure::new(Model::of_process(process));
        let book = Book::new(structure, [Request::new(crossing(10.0), 10.0)]);
        run(&Estimator::relative_rmse(9e-3), &book)
    });

    assert!((likelier.increments as f64) < MOST_LOSS * rarer.increments as f64);
}

fn random_request(rng: &mut SmallRng) -> Request {
    let barrier = rng.random_range(108.0..140.0);
    let (market, strike) = (market(), rng.random_range(90.0..110.0));
    let expiry = [1.0, 1.0, 1.0, 0.5][rng.random_range(0..4)];
    let request = match rng.random_range(0..10) {
        0 => Request::new(European::new(&market, OptionType::Put, strike).unwrap(), expiry),
        1 => Request::new(Lookback::new(&market, OptionType::Put), expiry),
        2 => Request::new(ExtremumTime(Side::Up), expiry),
        3 => Request::new(Touch::new(&market, Side::Up, barrier, Pays::Hit).unwrap(), expiry),
        4 => Request::new(touch(barrier).within(0.1, 0.5).unwrap(), expiry),
        5 => Request::new(touch(barrier).with_opposite_barrier(strike - 20.0).unwrap(), expiry),
        6 => Request::new(Quantile::new(Side::Up, 0.9).unwrap(), expiry),
        7 => Request::new(crossing(0.9), expiry),
        _ => Request::new(call(barrier), expiry),
    };
    let is_on_dates = rng.random_bool(0.2);
    request.with_monitoring(if is_on_dates {
        Monitoring::Count(50)
    } else {
        Monitoring::Continuous
    })
}

fn random_books_lose_little(count: u64, [loosest, tightest]: [f64; 2]) {
    let mut worst = 0.0f64;
    for seed in 0..count {
        let rng = &mut SmallRng::seed_from_u64(seed);
        let structure = match seed % 4 {
            0 => priced(brownian(0.2)),
            1 => nig().with_periods([(0.3, brownian(0.3).risk_neutral().ok()), (1.0, None)]),
            _ => nig(),
        };
        let requests: Vec<_> = (0..rng.random_range(2..5)).map(|_| random_request(rng)).collect();
        let share = loosest * libm::pow(tightest / loosest, rng.random());
        let estimator = Estimator::rmse_or_relative(share / 10.0, share).seed(seed);
        let found = loss(&estimator, &Book::new(structure, requests));

        worst = worst.max(found);
    }
    assert!(worst <= MOST_LOSS, "{worst}");
}

#[test]
fn a_random_book_costs_little_more_than_its_payoffs_alone() {
    random_books_lose_little(16, [3e-2, 5e-3]);
}

#[test]
#[ignore = "takes a minute"]
fn so_do_books_with_tight_targets() {
    random_books_lose_little(40, [3e-3, 1e-3]);
}

/// Each of these would keep the call from tables, and make it four times dearer or more.
#[test]
fn a_european_option_and_a_closure_leave_the_call_its_tables() {
    let put = European::new(&market(), OptionType::Put, 100.0).unwrap();
    let closure = |path: stickbreak_core::Triplet| path.extremum;
    let requests =
        [Request::new(call(115.0), 1.0), Request::new(put, 1.0), Request::new(closure, 1.0)];
    assert!(loss(&Estimator::rmse(4e-4), &Book::new(nig(), requests)) <= MOST_LOSS);
}

/// Black and Scholes give these calls, and their deltas and thetas.
#[test]
fn each_request_has_its_own_expiry_and_its_own_greeks() {
    let european = European::new(&market(), OptionType::Call, 100.0).unwrap();
    let requests = [0.25, 1.0].map(|expiry| Request::new(european.clone(), expiry));
    let requests = requests.into_iter().chain([Request::new(Extremum(Side::Up), 1.0)]);
    let book = Book::new(priced(brownian(0.2)), requests).with_greeks([Greek::Delta, Greek::Theta]);
    let found = run(&Estimator::rmse(3e-3), &book).results;
    let truths = [[4.614_997, 0.569_460, -10.474_151], [10.450_584, 0.636_831, -6.414_028]];
    for (result, [value, delta, theta]) in found.iter().zip(truths) {
        assert_agrees(result, value);
        for (name, truth) in [("delta", delta), ("theta", theta)] {
            let [low, high] = result.sensitivities[name].interval;
            assert!(low < truth && truth < high && high - low < 0.1 * truth.abs(), "{result:?}");
        }
    }
    assert_eq!(found[2].sensitivities["delta"], Sensitivity::default());
}

/// Runs each task, by way of JSON, on another problem than the one that it was planned for.
struct Elsewhere<'a>(Problem<'a>);

impl Executor for Elsewhere<'_> {
    fn batch_size(&self) -> usize {
        5
    }

    fn execute(&mut self, _: &Problem<'_>, tasks: &[Task]) -> Result<Vec<Tally>, EstimateError> {
        let sent = |task| serde_json::from_str(&serde_json::to_string(task).unwrap()).unwrap();
        tasks.iter().map(|task| self.0.execute(&sent(task))).collect()
    }
}

#[test]
fn some_requests_of_a_book_run_on_a_worker_that_has_them_all() {
    let dates = Monitoring::Dates([0.1, 0.25, 0.7].into());
    let requests = [
        Request::new(call(130.0), 1.0),
        Request::new(Quantile::new(Side::Up, 0.5).unwrap(), 1.0),
        Request::new(call(115.0), 1.0),
        Request::new(call(120.0), 0.5).with_monitoring(dates),
    ];
    let book = Book::new(nig(), requests).with_greeks([Greek::Delta, Greek::Vega]);
    let [own, other] = [(); 2].map(|()| Setup::of_book(&book).unwrap());
    assert!(own.refusal(1).unwrap().to_string().contains("vega: a quantile"));
    assert!(own.refusal(0).is_none() && own.problem().is_err());

    let (estimator, problem) = (Estimator::rmse(0.05), own.problem_of(&[2, 3]).unwrap());
    let mut worker = Elsewhere(other.problem_of(&[0, 2, 3]).unwrap());
    assert_eq!(estimator.run(&problem, &mut worker), estimator.run(&problem, &mut Threads::new()));
}

/// The variances add up to 1, and the median of |N(0, 1)| is 0.674490.
#[test]
fn a_quantile_runs_over_periods() {
    let structure = TermStructure::of_periods([(1.0, brownian(0.6)), (2.0, brownian(0.8))]);
    let book = Book::new(structure, [Request::new(Quantile::new(Side::Up, 0.5).unwrap(), 2.0)]);
    assert_agrees(&run(&Estimator::rmse(3e-3), &book).results[0], 0.674_490);
}

#[test]
fn the_order_of_calls_does_not_matter() {
    let setup = |sigma| Ok(Setup::new(Brownian::new(sigma)?, touch(120.0).within(0.0, 0.5)?, 1.0));
    let on_dates = |sigma| setup(sigma).map(|setup: Setup| setup.on_dates(12));
    let (base, estimator) = (setup(0.2).unwrap(), Estimator::paths(4096));
    let outcomes = [Bumps::new(0.2, 0.2, on_dates), Bumps::new(0.2, 0.2, setup)].map(|bumps| {
        let bumps = [bumps.unwrap().first("vega")];
        let first = base.problem().unwrap().on_dates(12).unwrap().with_sensitivities(&bumps);
        let last = base.problem().unwrap().with_sensitivities(&bumps).unwrap().on_dates(12);
        let [first, last] = [first, last].map(|it| estimator.run(&it?, &mut Threads::new()));
        assert_eq!(first, last);
        first
    });
    assert!(outcomes[0].is_ok());
    assert!(outcomes[1].as_ref().unwrap_err().to_string().contains("monitoring"));
}

#[test]
fn an_infinite_horizon_knows_a_level_that_is_passed_and_speaks_of_itself() {
    let (rising, passed) = (Brownian::new(1.0).unwrap().with_drift(0.1).unwrap(), crossing(-0.1));
    let found = Estimator::default().estimate(&rising, &passed, f64::INFINITY).unwrap();
    assert_eq!(found.interval, [1.0; 2]);

    let claims = Jumps::empirical(&[0.5, 1.5]).unwrap();
    let thin = CompoundPoisson::new(2000.0, claims).unwrap().with_drift(-2001.0).unwrap();
    let error = Estimator::default().estimate(&thin, &crossing(100.0), f64::INFINITY).unwrap_err();
    assert!(error.to_string().starts_with("horizon = \"infinite\""), "{error}");
}

#[test]
fn the_least_budget_is_overspent_by_only_some_thousands_for_each_link() {
    let double =
        |upper: f64| Watched::from(call(upper)).with_opposite_barrier(1e4 / upper).unwrap();
    let nigs = [0.1, 0.3].map(|sigma| Nig::new(sigma, -0.1, 1.0).unwrap());
    let periods =
        [Period { until: 0.5, process: &nigs[0] }, Period { until: 1.0, process: &nigs[1] }];
    for (seed, upper) in (0..40).zip([101.0, 110.0, 125.0, 300.0].into_iter().cycle()) {
        let double = double(upper);
        let problem = Problem::over_periods(&Schedule::new(&periods).unwrap(), &[&double]).unwrap();
        for method in [Method::Auto, Method::SingleTerm, Method::IndependentSum] {
            for estimator in [Estimator::default(), Estimator::rmse(1e-3), Estimator::paths(1000)] {
                let estimator = estimator.method(method).max_increments(1).seed(seed);
                let work = estimator.run(&problem, &mut Threads::new()).unwrap().increments;
                assert!(work < 10_000, "{estimator:?}: {work}");
            }
        }
    }
}
