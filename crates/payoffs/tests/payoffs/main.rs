//! Every built-in payoff against its definition, its own profile, and its smoothed form.

mod terms;

use approx::assert_relative_eq;
use stickbreak_bounds::Regularity;
use stickbreak_core::{Block, Sampler, Triplet, Triplets};
use stickbreak_increments::*;
use stickbreak_payoffs::OptionType::{Call, Put};
use stickbreak_payoffs::*;

type Definition = Box<dyn Fn(Triplet) -> f64>;

/// Each payoff, beside what it should pay in plain arithmetic.
fn catalogue() -> Vec<(Box<dyn Payoff>, Definition)> {
    let market = Market::new(100.0, 0.05, 0.0).unwrap();
    let price = |x: f64| 100.0 * x.exp();
    let mut all: Vec<(Box<dyn Payoff>, Definition)> =
        vec![(Box::new(Drawdown), Box::new(|p| -p.extremum))];
    for (side, s) in [(Side::Up, 1.0), (Side::Down, -1.0)] {
        let (option, knock) =
            if s > 0.0 { (Put, Knock::UpAndOut) } else { (Call, Knock::DownAndIn) };
        let asset =
            move |p: Triplet| price(p.position) * f64::from(s * price(p.position) < s * 98.0);
        let european = European::new(&market, option, 98.0).unwrap().asset_or_nothing();
        all.push((Box::new(european), Box::new(asset)));
        let barrier = Barrier::new(&market, option, knock, 98.0, 100.0 + 5.0 * s).unwrap();
        all.push((
            Box::new(barrier.asset_or_nothing()),
            Box::new(move |p| asset(p) * f64::from(price(p.extremum) < 100.0 + 5.0 * s)),
        ));
        all.push((Box::new(Extremum(side)), Box::new(|p| p.extremum)));
        all.push((Box::new(ExtremumTime(side)), Box::new(|p| p.time)));
        for level in [0.0, 0.1 * s, -0.1 * s] {
            all.push((
                Box::new(Crossing::new(side, level).unwrap()),
                Box::new(move |p| f64::from(s * p.extremum > s * level)),
            ));
        }
        for barrier in [100.0 + 12.0 * s, 100.0, 100.0 - 5.0 * s] {
            let touched = move |p: Triplet| s * price(p.extremum) >= s * barrier;
            for (pays, on) in [(Pays::Expiry, true), (Pays::NoTouch, false)] {
                all.push((
                    Box::new(Touch::new(&market, side, barrier, pays).unwrap()),
                    Box::new(move |p| f64::from(touched(p) == on)),
                ));
            }
            let knocks = if s > 0.0 {
                [Knock::UpAndOut, Knock::UpAndIn]
            } else {
                [Knock::DownAndOut, Knock::DownAndIn]
            };
            for (knock, alive) in knocks.into_iter().zip([false, true]) {
                for (option, o, strike, rebate) in [
                    (Call, 1.0, 95.0, 0.0),
                    (Put, -1.0, 103.0, 2.0),
                    (Call, 1.0, 120.0, 1.0),
                    (Put, -1.0, 80.0, 0.0),
                ] {
                    let contract = Barrier::new(&market, option, knock, strike, barrier).unwrap();
                    let pays = move |p: Triplet| {
                        if touched(p) == alive {
                            (o * (price(p.position) - strike)).max(0.0)
                        } else {
                            rebate
                        }
                    };
                    all.push((
                        Box::new(contract.with_rebate(rebate, RebateAt::Expiry).unwrap()),
                        Box::new(pays),
                    ));
                }
            }
        }
        for running in [100.0, 100.0 + 6.0 * s] {
            let record = move |p: Triplet| s * (s * price(p.extremum)).max(s * running);
            let lookback = Lookback::new(&market, if s > 0.0 { Put } else { Call });
            all.push((
                Box::new(lookback.with_running_extremum(running).unwrap()),
                Box::new(move |p| s * (record(p) - price(p.position))),
            ));
            for (option, o, strike) in
                [(Call, 1.0, 90.0), (Call, 1.0, 110.0), (Put, -1.0, 90.0), (Put, -1.0, 110.0)]
            {
                let hindsight = Hindsight::new(&market, option, side, strike).unwrap();
                all.push((
                    Box::new(hindsight.with_running_extremum(running).unwrap()),
                    Box::new(move |p| (o * (record(p) - strike)).max(0.0)),
                ));
            }
        }
    }
    all
}

#[test]
fn payoffs_follow_their_definitions_and_their_profiles() {
    let process = Nig::new(0.3, -0.1, 0.5).unwrap();
    let (mut block, mut fine, mut coarse, mut stream) =
        (Block::new(), Triplets::new(), Triplets::new(), Stream::new(1));
    for (index, (payoff, definition)) in catalogue().iter().enumerate() {
        let profile = payoff.profile();
        let mut values =
            vec![0.0; Sampler::new(&process, 1.0, 5).unwrap().fill(&mut block, 250, &mut stream)];
        block.triplets(profile.side, &mut fine);
        block.coarsen(0);
        block.triplets(profile.side, &mut coarse);
        payoff.values(&fine, &mut values);
        for ((path, rough), value) in fine.iter().zip(coarse.iter()).zip(values) {
            assert_eq!(value, payoff.value(path));
            assert_relative_eq!(value, definition(path), epsilon = 1e-11);

            let within = match profile.growth.unwrap() {
                Growth::Bounded { low, high } => low <= value && value <= high + 1e-11,
                Growth::Time => (0.0..1.0 + 1e-11).contains(&value),
                Growth::Linear { constant } => value.abs() <= constant * path.extremum.abs(),
                Growth::Exponential { offset, constant } => {
                    // An asset call equals this bound, but for the last digit of its exponential.
                    let growth = path.extremum.max(path.position).exp().next_up();
                    value.abs() <= offset + constant * growth
                }
                _ => unreachable!(),
            };
            assert!(within, "payoff {index}: {value} against {profile:?}");

            let change = value - payoff.value(rough);
            let (dy, dt) = ((path.extremum - rough.extremum).abs(), (path.time - rough.time).abs());
            let most = match profile.regularity.unwrap() {
                Regularity::Lipschitz { extremum, time, cap } => {
                    (extremum * dy).min(cap) + time * dt
                }
                Regularity::LocallyLipschitz { constant, growth } => {
                    constant * dy * (growth * path.extremum).exp()
                }
                Regularity::Barrier { jump, .. } => jump,
                _ => unreachable!(),
            };
            assert!(change.abs() <= most + 1e-11, "payoff {index}: {change} against {profile:?}");
            assert!(
                profile.monotone.is_none_or(|way| way.sign() * change >= 0.0),
                "payoff {index}"
            );
        }
    }
}

/// The mean difference on common paths, within five standard errors: 6e-7 for each payoff.
#[test]
fn smoothing_keeps_the_mean() {
    let models: [Box<dyn Process>; 3] = [
        Box::new(Nig::new(0.2, -0.1, 0.5).unwrap().with_drift(0.1).unwrap()),
        Box::new(Merton::new(0.0, 2.0, 0.05, 0.15).unwrap()),
        Box::new(VarianceGamma::new(0.2, 0.0, 20.0).unwrap()),
    ];
    let (mut block, mut triplets, mut stream) = (Block::new(), Triplets::new(), Stream::new(2));
    let (mut plain, mut smooth) = ([0.0; 256], [0.0; 256]);
    for process in models {
        let sampler = Sampler::new(&process, 1.0, 4).unwrap().keeping_conditional_laws();
        for (index, (payoff, _)) in catalogue().iter().enumerate() {
            let (mut sum, mut squares) = (0.0, 0.0);
            for _ in 0..400 {
                sampler.fill(&mut block, 256, &mut stream);
                block.coarsen(3);
                block.triplets(payoff.profile().side, &mut triplets);
                payoff.values(&triplets, &mut plain);
                assert!(payoff.smoothed_values(block.conditional().unwrap(), &mut smooth));
                for (plain, smooth) in plain.iter().zip(smooth) {
                    sum += plain - smooth;
                    squares += (plain - smooth).powi(2);
                }
            }
            assert!(
                sum.abs() <= 5.0 * f64::sqrt(squares) + 1e-7,
                "payoff {index}: {sum} against {squares}"
            );
        }
    }
}

/// Likewise, with 1e-6 for each path's error from the tables.
#[test]
fn smoothing_over_tables_keeps_the_mean() {
    let process = Nig::new(0.2, -0.1, 0.5).unwrap().with_drift(0.1).unwrap();
    let laws = stickbreak_tables::FaceLaws::new(process.characteristics().unwrap(), 1.0).unwrap();
    let continuous = Sampler::new(&process, 1.0, 5).unwrap().with_tables(&laws).unwrap();
    let (mut block, mut triplets, mut stream) = (Block::new(), Triplets::new(), Stream::new(3));
    let (mut plain, mut smooth) = ([0.0; 256], [0.0; 256]);
    let payoffs = catalogue();
    for (sampler, sticks) in
        [(continuous, 4), (continuous, 1), (continuous.on_dates(3).unwrap(), 5)]
    {
        let mut totals = vec![(0.0, 0.0); payoffs.len()];
        for _ in 0..200 {
            sampler.fill(&mut block, 256, &mut stream);
            block.coarsen(sticks);
            for ((payoff, _), (sum, squares)) in payoffs.iter().zip(&mut totals) {
                let is_smoothed =
                    payoff.tabulated_values(sampler.marginals(&block).unwrap(), &mut smooth);
                assert_eq!(is_smoothed, payoff.tabulated_error(&laws).is_some());
                // Only a level at 0 is too near for tables.
                assert!(is_smoothed || payoff.profile().extremum_breaks == [0.0]);
                block.triplets(payoff.profile().side, &mut triplets);
                payoff.values(&triplets, &mut plain);
                for (plain, smooth) in plain.iter().zip(smooth).filter(|_| is_smoothed) {
                    *sum += plain - smooth;
                    *squares += (plain - smooth).powi(2);
                }
            }
        }
        for (index, (sum, squares)) in totals.into_iter().enumerate() {
            let allowed = 5.0 * f64::sqrt(squares) + 1e-6 * 200.0 * 256.0;
            assert!(sum.abs() <= allowed, "payoff {index}: {sum} against {squares}");
        }
    }
}

/// One set of cuts serves the whole catalogue, so a payoff that took another's would show.
#[test]
fn shared_cuts_give_each_payoff_its_own_mean() {
    let process = Nig::new(0.2, -0.1, 0.5).unwrap().with_drift(0.1).unwrap();
    let laws = stickbreak_tables::FaceLaws::new(process.characteristics().unwrap(), 1.0).unwrap();
    let sampler = Sampler::new(&process, 1.0, 5).unwrap();
    let (mut block, mut triplets, mut stream) = (Block::new(), Triplets::new(), Stream::new(4));
    let (mut alone, mut shared, payoffs) = ([0.0; 256], [0.0; 256], catalogue());

    sampler.keeping_conditional_laws().fill(&mut block, 256, &mut stream);
    let (paths, mut cuts) = (block.conditional().unwrap(), Cuts::default());
    for (payoff, _) in &payoffs {
        if payoff.shared_values(SmoothedPaths::Normals(paths), &mut cuts, &mut shared) {
            payoff.smoothed_values(paths, &mut alone);
            assert_eq!(shared, alone);
        }
    }

    let (sampler, mut totals) =
        (sampler.with_tables(&laws).unwrap(), vec![(0.0, 0.0); payoffs.len()]);
    for _ in 0..200 {
        sampler.fill(&mut block, 256, &mut stream);
        let paths = SmoothedPaths::Tables(sampler.marginals(&block).unwrap());
        let mut cuts = Cuts::default();
        for ((payoff, _), (sum, squares)) in payoffs.iter().zip(&mut totals) {
            if payoff.shared_values(paths, &mut cuts, &mut shared) {
                block.triplets(payoff.profile().side, &mut triplets);
                payoff.values(&triplets, &mut alone);
                for (plain, smooth) in alone.iter().zip(shared) {
                    *sum += plain - smooth;
                    *squares += (plain - smooth).powi(2);
                }
            }
        }
    }
    assert!(totals.iter().filter(|(_, squares)| *squares > 0.0).count() >= 16);
    for (index, (sum, squares)) in totals.into_iter().enumerate() {
        let allowed = 5.0 * f64::sqrt(squares) + 1e-6 * 200.0 * 256.0;
        assert!(sum.abs() <= allowed, "payoff {index}: {sum} against {squares}");
    }
}

#[test]
fn a_sketch_gives_the_values_of_a_filled_block() {
    let process = Nig::new(0.2, -0.1, 0.5).unwrap();
    let laws = stickbreak_tables::FaceLaws::new(process.characteristics().unwrap(), 1.0).unwrap();
    for sticks in [0, 2, 3, 8, 20] {
        let sampler = Sampler::new(&process, 1.0, sticks).unwrap().with_tables(&laws).unwrap();
        let (mut filled, mut sketched) = (Block::new(), Block::new());
        sampler.fill(&mut filled, 100, &mut Stream::new(5).with_sobol_points(&[5]));
        sampler.sketch(&mut sketched, 100, &mut Stream::new(5).with_sobol_points(&[5]));
        for (payoff, _) in catalogue() {
            let [expected, found] = [&filled, &sketched].map(|block| {
                let mut values = [0.0; 100];
                payoff.tabulated_values(sampler.marginals(block).unwrap(), &mut values);
                values
            });
            assert_eq!(found, expected);
        }
    }
}

#[test]
fn contradictory_terms_are_refused() {
    let market = Market::new(100.0, 0.0, 0.0).unwrap();
    let error = Lookback::new(&market, Put).with_running_extremum(90.0).unwrap_err().to_string();
    assert!(error.contains("running_extremum = 90") && error.contains("spot 100"), "{error}");
    let knock_in = Barrier::new(&market, Call, Knock::UpAndIn, 100.0, 110.0).unwrap();
    assert!(knock_in.with_rebate(1.0, RebateAt::Hit).is_err());
}
