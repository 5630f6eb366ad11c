//! Proven bounds against simulation, and certified intervals.

use stickbreak_bounds::{Bounds, Holder, Remainder};
use stickbreak_core::{Block, Sampler, Triplets};
use stickbreak_estimators::*;
use stickbreak_increments::*;
use stickbreak_payoffs::*;

use crate::cases::*;

fn models() -> Vec<(&'static str, Box<dyn Process>)> {
    fn drifted(
        process: Result<impl Process + 'static, ParameterError>,
        drift: f64,
    ) -> Box<dyn Process> {
        Box::new(process.unwrap().with_drift(drift).unwrap())
    }
    let poisson = |jumps: Result<Jumps, _>| CompoundPoisson::new(3.0, jumps.unwrap());
    vec![
        ("brownian", drifted(Brownian::new(0.25), 0.02)),
        ("nig", drifted(Nig::new(0.1836, -0.1313, 1.2819), 0.1571)),
        ("variance-gamma", drifted(VarianceGamma::new(0.1213, -0.1436, 0.1686), 0.18)),
        (
            "normal-tempered-stable",
            drifted(NormalTemperedStable::new(0.75, 0.1, 40.0, 0.05, 1.0, 0.0), -0.05),
        ),
        ("cgmy, y = 0.5", drifted(TemperedStable::cgmy(1.0, 9.0, 8.0, 0.5), 0.0)),
        ("cgmy, y = 1.3", drifted(TemperedStable::cgmy(0.05, 4.0, 10.0, 1.3), 0.1)),
        ("stable", drifted(Stable::new(1.5, -1.0, 0.2), 0.0)),
        ("merton", drifted(Merton::new(0.15, 0.8, -0.1, 0.12), 0.1)),
        ("kou", drifted(Kou::new(0.2, 3.0, 0.3, 50.0, 25.0), 0.05)),
        ("compound-poisson, exponential", drifted(poisson(Jumps::exponential(0.1)), -0.3)),
        ("compound-poisson, pareto", drifted(poisson(Jumps::pareto(2.5, 0.1)), -0.5)),
        ("gamma", drifted(Gamma::new(3.0, 10.0), -0.3)),
        ("inverse-gaussian", drifted(InverseGaussian::new(0.3, 3.0), -0.3)),
        (
            "sum",
            drifted(
                Ok(Sum::new()
                    .plus(Brownian::new(0.1).unwrap())
                    .plus(Gamma::new(3.0, 10.0).unwrap())),
                -0.2,
            ),
        ),
    ]
}

/// For each n from 0 to 20, the mean of |g(χ_50) - g(χ_n)|^p and its standard error.
fn simulated_errors(
    process: &dyn Process,
    horizon: f64,
    payoff: &dyn Payoff,
    p: i32,
    blocks: usize,
) -> Vec<(f64, f64)> {
    let (mut block, mut triplets, mut stream) = (Block::new(), Triplets::new(), Stream::new(1));
    let (side, mut sums) = (payoff.profile().side, [(0.0, 0.0); 21]);
    let (mut deep, mut values) = ([0.0; 256], [0.0; 256]);
    for _ in 0..blocks {
        Sampler::new(process, horizon, 50).unwrap().fill(&mut block, 256, &mut stream);
        block.triplets(side, &mut triplets);
        payoff.values(&triplets, &mut deep);
        for (sticks, sum) in sums.iter_mut().enumerate().rev() {
            block.coarsen(sticks as u32);
            block.triplets(side, &mut triplets);
            payoff.values(&triplets, &mut values);
            for error in deep.iter().zip(values).map(|(deep, value)| (deep - value).abs().powi(p)) {
                *sum = (sum.0 + error, sum.1 + error * error);
            }
        }
    }
    let paths = (256 * blocks) as f64;
    sums.iter().map(|(sum, squares)| (sum / paths, squares.sqrt() / paths)).collect()
}

/// A bound that is attained exactly would fail with probability 3e-6.
#[test]
fn every_bound_is_at_least_the_simulated_error() {
    let market = Market::new(100.0, 0.0, 0.0).unwrap();
    let payoffs: [Box<dyn Payoff>; 6] = [
        Box::new(Extremum(Side::Up)),
        Box::new(Drawdown),
        Box::new(ExtremumTime(Side::Down)),
        Box::new(Lookback::new(&market, OptionType::Put)),
        Box::new(Hindsight::new(&market, OptionType::Put, Side::Up, 120.0).unwrap()),
        Box::new(Hindsight::new(&market, OptionType::Call, Side::Down, 80.0).unwrap()),
    ];
    let mut checked = 0;
    for (name, process) in models() {
        let triplet = process.characteristics().unwrap().triplet().unwrap();
        for (horizon, p) in [(0.3, 1), (2.0, 2)] {
            for (index, payoff) in payoffs.iter().enumerate() {
                let profile = payoff.profile();
                let oriented =
                    if profile.side == Side::Up { triplet.clone() } else { triplet.reflected() };
                let bounds = Bounds::new(&oriented, horizon).unwrap();
                for (sticks, (error, noise)) in
                    (0..).zip(simulated_errors(&process, horizon, &**payoff, p, 12))
                {
                    let Ok(bound) =
                        bounds.payoff_error(&profile.regularity.unwrap(), p.into(), sticks)
                    else {
                        break;
                    };
                    assert!(
                        bound >= error - 4.5 * noise - 1e-12,
                        "{name}, payoff {index}, p = {p}, n = {sticks}"
                    );
                    checked += 1;
                }
            }
        }
    }
    assert!(checked > 3300, "{checked}");
}

/// The supremum of a standard Brownian motion has a density below 0.8, which gives Hölder constants.
#[test]
fn the_barrier_and_tail_bounds_are_at_least_the_simulated_errors() {
    let process = Brownian::new(1.0).unwrap();
    let crossing =
        Crossing::new(Side::Up, 0.5).unwrap().with_holder(Holder::new(0.8, 1.0).unwrap());
    let bound =
        Problem::new(&process, &[&crossing], 1.0).unwrap().bias_bounds(None).remove(0).unwrap();
    for (sticks, (error, _)) in (0..).zip(simulated_errors(&process, 1.0, &crossing, 1, 100)) {
        assert!(bound.at(sticks).unwrap() >= error);
    }

    for (name, process) in models() {
        let bounds =
            Bounds::new(&process.characteristics().unwrap().triplet().unwrap(), 1.0).unwrap();
        let (sampler, mut rng) = (Sampler::new(&process, 1.0, 40).unwrap(), Stream::new(1));
        let paths: Vec<_> = (0..2000).map(|_| sampler.faces(&mut rng).levels(Side::Up)).collect();
        for sticks in 0..=20 {
            let gaps = || {
                paths.iter().map(|levels| {
                    (
                        levels[40].extremum - levels[sticks as usize].extremum,
                        (levels[40].time - levels[sticks as usize].time).abs(),
                    )
                })
            };
            let holds = |bound: Result<f64, _>, f: &dyn Fn((f64, f64)) -> f64| {
                let noise = gaps().map(|gap| f(gap).powi(2)).sum::<f64>().sqrt();
                assert!(
                    bound.unwrap() * 2000.0 >= gaps().map(f).sum::<f64>() - 4.5 * noise,
                    "{name}, n = {sticks}"
                );
            };
            holds(bounds.error_tail(Remainder::Kept, 0.01, 1.0, sticks), &|(y, _)| {
                f64::from(y >= 0.01)
            });
            holds(bounds.truncated_error(Remainder::Kept, 0.01, 2.0, sticks), &|(y, _)| {
                y.min(0.01).powi(2)
            });
            holds(bounds.wasserstein_distance(1.0, sticks), &|(y, t)| y + t);
        }
    }
}

/// Prints the manual's table of the bound over the simulated bias.
#[test]
#[ignore = "long"]
fn bounds_are_loose_but_hold() {
    let lookback = Lookback::new(&Market::new(100.0, 0.0, 0.0).unwrap(), OptionType::Put);
    for (name, process) in models() {
        print!("| {name} |");
        for payoff in [&Extremum(Side::Up) as &dyn Payoff, &lookback] {
            let Ok(problem) = Problem::new(&process, &[payoff], 1.0) else { continue };
            let (bound, errors) = (
                problem.bias_bounds(None).remove(0).unwrap(),
                simulated_errors(&process, 1.0, payoff, 1, 4000),
            );
            for sticks in [0, 5, 10] {
                let ratio = bound.at(sticks).unwrap() / errors[sticks as usize].0;
                assert!(ratio >= 1.0);
                print!(" {ratio:.0} |");
            }
        }
        println!();
    }
}

#[test]
fn certified_intervals_hold_the_value_and_put_the_bias_on_one_side() {
    for case in [lookback(), brownian_supremum()] {
        let estimator = Estimator::rmse(case.spread / 300.0).interval(Interval::Certified);
        let estimate = case.estimate(&estimator);
        assert!(
            estimate.converged
                && (estimate.interval[0]..estimate.interval[1]).contains(&case.value)
        );

        let shallow = case.estimate(&estimator.sticks(1));
        let [below, above] =
            [shallow.value - shallow.interval[0], shallow.interval[1] - shallow.value];
        assert!((above - below - shallow.bias).abs() < 1e-9 && shallow.value + above > case.value);
        assert!(shallow.value + below < case.value || case.name == "NIG lookback");
    }
}

#[test]
fn certified_intervals_of_unbounded_payoffs_are_narrow_and_within_their_range() {
    for case in [lookback(), brownian_supremum()] {
        let plain = Estimator::paths(1_000_000).method(Method::MonteCarlo);
        let [asymptotic, certified] = [Interval::Asymptotic, Interval::Certified]
            .map(|kind| case.estimate(&plain.clone().interval(kind)).interval);
        assert!(certified[0] < case.value && case.value < certified[1]);
        assert!(certified[1] - certified[0] < 3.0 * (asymptotic[1] - asymptotic[0]));
        assert_eq!(
            case.estimate(&Estimator::paths(4).interval(Interval::Certified)).interval[0],
            0.0
        );
    }
}

/// The hindsight put of the paper's Figure 3.2, whose value is from Wiener-Hopf inversion.
#[test]
fn a_bounded_payoff_gets_the_empirical_bernstein_interval() {
    let process = Nig::new(1.0, 0.1, 0.1).unwrap().with_drift(-0.05).unwrap();
    let put = Hindsight::new(&Market::new(2.0, 0.0, 0.0).unwrap(), OptionType::Put, Side::Up, 3.0)
        .unwrap();
    let estimate = Estimator::paths(100_000)
        .interval(Interval::Certified)
        .estimate(&process, &put, 1.0)
        .unwrap();
    let log = 400f64.ln();
    let radius = estimate.std_error * (2.0 * log).sqrt() + 7.0 * log / (3.0 * 99_999.0);
    assert!((estimate.interval[1] - estimate.value - radius).abs() < 1e-12);
    assert!((estimate.interval[0]..estimate.interval[1]).contains(&0.228_933_633));
}

#[test]
fn a_barrier_without_holder_constants_cannot_be_certified() {
    let estimator = Estimator::default().interval(Interval::Certified);
    let error = estimator.run(&barrier().problem(), &mut Threads::new()).unwrap_err();
    assert!(error.to_string().contains("holder_constant"), "{error}");
}
