//! The laws of jumps, limited or scaled too, against their definitions.

use approx::assert_relative_eq;
use stickbreak_increments::*;

/// A law of positive jumps beside P(J > x).
type Claim = (Jumps, fn(f64) -> f64);

fn claims() -> [Claim; 4] {
    [
        (Jumps::lomax(4.5, 2.0).unwrap(), |x| (1.0 + x / 2.0).powf(-4.5)),
        (Jumps::weibull(0.6, 0.5).unwrap(), |x| (-(x / 0.5).powf(0.6)).exp()),
        (Jumps::weibull(1.0, 0.5).unwrap(), |x| (-x / 0.5).exp()),
        (Jumps::weibull(2.5, 1.5).unwrap(), |x| (-(x / 1.5).powf(2.5)).exp()),
    ]
}

fn integrate(f: impl Fn(f64) -> f64) -> f64 {
    (-4000..2000).map(|i| (f64::from(i) / 100.0).exp()).map(|x| f(x) * x / 100.0).sum()
}

/// By Hoeffding's inequality, each comparison raises a false alarm less than once in 1e8.
fn assert_laplace_transform(process: &dyn Process, u: f64, expected: f64) {
    const DRAWS: usize = 100_000;
    let (mut draws, mut stream) = (vec![0.0; DRAWS], Stream::new(1));
    process.sample_slice(&vec![1.0; DRAWS], &mut draws, &mut stream);
    let single: Vec<f64> = (0..DRAWS).map(|_| process.sample(1.0, &mut stream)).collect();
    for sample in [draws, single] {
        let observed = sample.iter().map(|x| (u * x).exp()).sum::<f64>() / DRAWS as f64;
        assert!((observed - expected).abs() < 3.1 / (DRAWS as f64).sqrt(), "{observed} {expected}");
    }
}

#[test]
fn continuous_claims_follow_their_tails() {
    for (jumps, tail) in claims() {
        let process = CompoundPoisson::new(2.0, jumps).unwrap();
        let law = process.characteristics().unwrap();
        for u in [-1.0, 1.5] {
            if law.tail(Side::Up).has_exponential_moment(u) {
                let expected = 2.0 * u * integrate(|x| (u * x + tail(x).ln()).exp());
                assert_relative_eq!(law.exponent(u), expected, max_relative = 1e-9);
            } else {
                assert_eq!(law.exponent(u), f64::INFINITY);
            }
        }
        let jumps = &law.triplet().unwrap().jumps[0];
        for order in 1..=3 {
            let expected = 2.0 * f64::from(order) * integrate(|x| x.powi(order - 1) * tail(x));
            assert_relative_eq!(law.cumulant(order as u32).unwrap(), expected, max_relative = 1e-9);
            let from_density = integrate(|x| x.powi(order - 1) * jumps.ln_weight(x).exp());
            assert_relative_eq!(from_density, expected, max_relative = 1e-9);
        }
        assert_laplace_transform(
            &process,
            -1.0,
            (-2.0 * integrate(|x| (-x).exp() * tail(x))).exp(),
        );
    }
}

#[test]
fn claims_know_which_moments_they_have() {
    let [lomax, heavy, exponential, light] = claims().map(|(jumps, _)| {
        CompoundPoisson::new(1.0, jumps).unwrap().characteristics().unwrap().tail(Side::Up)
    });
    assert_eq!(lomax, Tail::power(4.5));
    assert_eq!(heavy, Tail::power(f64::INFINITY));
    assert_eq!(exponential, Tail::exponential(2.0, false));
    assert_eq!(light, Tail::LIGHT);
}

#[test]
fn empirical_values_are_equally_likely() {
    let process =
        CompoundPoisson::new(2.0, Jumps::empirical(&[3.0, 0.0, 0.2, 3.0]).unwrap()).unwrap();
    let exponent = ((-0.2f64).exp_m1() + 2.0 * (-3.0f64).exp_m1()) / 2.0;
    assert_relative_eq!(process.characteristics().unwrap().exponent(-1.0), exponent);
    assert_laplace_transform(&process, -1.0, exponent.exp());

    let both_ways =
        CompoundPoisson::new(3.0, Jumps::empirical(&[2.0, -1.0, 2.0]).unwrap()).unwrap();
    let law = both_ways.characteristics().unwrap();
    assert_eq!((law.cumulant(1), law.cumulant(2)), (Some(3.0), Some(9.0)));
    let atoms: Vec<_> =
        law.triplet().unwrap().jumps.iter().map(|jumps| (jumps.side(), jumps.atom())).collect();
    assert_eq!(atoms, [(Side::Down, Some((1.0, 1.0))), (Side::Up, Some((2.0, 2.0)))]);
}

#[test]
fn one_empirical_value_is_a_constant_size_at_any_intensity() {
    let process = CompoundPoisson::new(1e9, Jumps::empirical(&[0.5, 0.5]).unwrap()).unwrap();
    assert_eq!(process.single_jump_rate(), 0.0);
    assert_eq!(process.sample(1.0, &mut Stream::new(1)) % 0.5, 0.0);
}

#[test]
fn bad_lists_are_refused_with_the_position() {
    assert!(Jumps::empirical(&[]).unwrap_err().to_string().contains("length of values"));
    let message = Jumps::empirical(&[1.0, f64::INFINITY]).unwrap_err().to_string();
    assert!(message.contains("inf") && message.contains("values[1]"), "{message}");
}

/// ∫ f from `low` to `high` by Simpson's rule, in steps that crowd towards `low`.
fn simpson(low: f64, high: f64, f: impl Fn(f64) -> Complex) -> Complex {
    const STEPS: u32 = 20_000;
    let term = |step: u32| {
        let t = f64::from(step) / f64::from(STEPS);
        let weight = if step == STEPS { 1.0 } else { f64::from(2 + 2 * (step % 2)) };
        weight * 3.0 * t * t * f(low + (high - low) * t * t * t)
    };
    (1..=STEPS).map(term).sum::<Complex>() * (high - low) / f64::from(3 * STEPS)
}

/// Every kind of law, wide and narrow. Each is smooth but at 0 and 1.
fn all_claims() -> Vec<Claim> {
    fn normal_tail(z: f64) -> f64 {
        libm::erfc(z / 2f64.sqrt()) / 2.0
    }
    let own: fn(f64) -> f64 = |x| 1.0 / (1.0 + x * x);
    let draw =
        |rng: &mut dyn rand::Rng| (1.0 / (1.0 - rand::RngExt::random::<f64>(rng)) - 1.0).sqrt();
    let more: [Claim; 7] = [
        (Jumps::pareto(0.7, 1.0).unwrap(), |x| x.max(1.0).powf(-0.7)),
        (Jumps::pareto(60.0, 1.0).unwrap(), |x| x.max(1.0).powf(-60.0)),
        (Jumps::lognormal(0.0, 2.0).unwrap(), |x| normal_tail(x.ln() / 2.0)),
        (Jumps::lognormal(0.0, 0.01).unwrap(), |x| normal_tail(x.ln() / 0.01)),
        (Jumps::weibull(40.0, 1.0).unwrap(), |x| (-x.powi(40)).exp()),
        (Jumps::gamma(2.0, 1.5).unwrap(), |x| (1.0 + 1.5 * x) * (-1.5 * x).exp()),
        (Jumps::from_law(draw, own, Tail::power(2.0)).unwrap(), own),
    ];
    claims().into_iter().chain(more).collect()
}

fn transform_up_to(limit: f64, tail: fn(f64) -> f64, u: Complex) -> Complex {
    let integrand = |x: f64| u * (u * x).exp() * tail(x);
    simpson(0.0, 1.0, integrand) + simpson(1.0, limit, integrand)
}

#[test]
fn every_law_has_its_exponent_in_the_strip_and_no_continuation() {
    for (index, (jumps, tail)) in all_claims().into_iter().enumerate() {
        let process = CompoundPoisson::new(1.0, jumps).unwrap();
        let law = process.characteristics().unwrap();
        assert!(law.can_jump(Side::Up) && !law.can_jump(Side::Down));
        for u in [Complex::new(-1.0, 0.0), Complex::new(-0.7, 3.0), Complex::new(-4.0, -45.0)] {
            let expected = transform_up_to(1.0 - 35.0 / u.re, tail, u);
            let miss = (law.strip_exponent(u).unwrap() - expected).norm();
            assert!(miss < 1e-10, "law {index} at {u}: {miss:e}");
        }
    }
    let heavy = CompoundPoisson::new(1.0, Jumps::lomax(4.5, 2.0).unwrap()).unwrap();
    let law = heavy.characteristics().unwrap();
    assert_eq!(law.complex_exponent(Complex::I), None);
    assert_eq!(law.strip_exponent(Complex::new(0.1, 1.0)), None);
    let slope = law.strip_exponent((-1e-20).into()).unwrap().re / -1e-20;
    assert_relative_eq!(slope, 2.0 / 3.5, max_relative = 1e-13);
}

#[test]
fn limited_claims_are_light_and_can_be_tilted() {
    const DRAWS: u32 = 20_000;
    for (jumps, tail) in all_claims() {
        let process = CompoundPoisson::new(2.0, jumps.limited(3.0).unwrap()).unwrap();
        let law = process.characteristics().unwrap();
        let exponent = |u: f64| 2.0 * transform_up_to(3.0, tail, u.into()).re;
        assert_eq!(law.tail(Side::Up), Tail::LIGHT);
        assert_relative_eq!(law.exponent(2.5), exponent(2.5), max_relative = 1e-10);
        assert_relative_eq!(law.cumulant(1).unwrap(), exponent(1e-12) * 1e12, max_relative = 1e-10);
        assert_eq!(law.exponent(1e6), f64::INFINITY);
        assert_laplace_transform(&process, -0.3, exponent(-0.3).exp());
        for theta in [-0.5, 0.6] {
            let expected = (exponent(theta - 0.2) - exponent(theta)).exp();
            let (tilted, mut stream) = (process.tilted(theta).unwrap(), Stream::new(1));
            let draws = (0..DRAWS).map(|_| (-0.2 * tilted.sample(1.0, &mut stream)).exp());
            // Six standard errors, which raise a false alarm once in 1e7 runs.
            let variance = (exponent(theta - 0.4) - exponent(theta)).exp() - expected * expected;
            let miss = draws.sum::<f64>() / f64::from(DRAWS) - expected;
            assert!(miss.abs() < 6.0 * (variance / f64::from(DRAWS)).sqrt(), "{theta}: {miss}");
        }
    }
}

#[test]
fn limited_normal_jumps_keep_their_lower_side() {
    let jumps = Jumps::normal(0.5, 1.0).unwrap().limited(0.5).unwrap();
    let process = CompoundPoisson::new(1.0, jumps).unwrap();
    let law = process.characteristics().unwrap();
    let generating = 0.5f64.exp() * (0.5 + 0.5f64.exp() * libm::erfc(0.5f64.sqrt()) / 2.0);
    assert_relative_eq!(law.exponent(1.0), generating - 1.0, max_relative = 1e-11);
    let mean = 0.5 - 1.0 / std::f64::consts::TAU.sqrt();
    assert_relative_eq!(law.cumulant(1).unwrap(), mean, max_relative = 1e-11);
    assert_eq!(law.triplet().unwrap().jumps.last().unwrap().atom(), Some((0.5, 0.5)));
}

#[test]
fn a_long_list_has_the_exponent_of_its_plain_sum() {
    let values: Vec<f64> = (1..5000).map(|i| (3e3 / f64::from(i).sqrt()).round() / 64.0).collect();
    let jumps = Jumps::empirical(&values).unwrap().limited(30.0).unwrap();
    let process = CompoundPoisson::new(4999.0, jumps).unwrap();
    for (re, im) in [(-1e-9, 0.0), (-0.02, 0.3), (0.1, -2.0), (-3.0, 80.0)] {
        let u = Complex::new(re, im);
        let plain: Complex = values.iter().map(|x| complex::exp_m1(u * x.min(30.0))).sum();
        let quick = process.characteristics().unwrap().strip_exponent(u).unwrap();
        assert!((quick - plain).norm() < 1e-12 * plain.norm(), "{u}: {quick} {plain}");
    }
}

#[test]
fn a_law_of_ones_own_says_only_what_it_was_told() {
    let process = CompoundPoisson::new(2.0, Jumps::from_sampler(|_| 0.5)).unwrap();
    assert!(process.characteristics().is_none() && process.tilted(-1.0).is_none());
    assert_laplace_transform(&process, -1.0, (2.0 * (-0.5f64).exp_m1()).exp());
    let faulty: [fn(f64) -> f64; 4] = [
        |x| 2.0 / (1.0 + x),
        |x| (-x).exp() * (0.6 + 0.4 * (9.0 * x).cos()),
        |x| 0.5 + (1.0 - x).sqrt() / 2.0,
        |x| 1.0 - x / (1.0 + x),
    ];
    for survival in faulty {
        assert!(Jumps::from_law(|_| 1.0, survival, Tail::LIGHT).is_err());
    }
}

#[test]
fn a_scaled_process_is_the_model_with_scaled_parameters() {
    let scaled = Kou::new(0.3, 2.0, 1.0, 4.0, 3.0).unwrap().scaled(2.0).unwrap();
    let same = Kou::new(0.6, 2.0, 1.0, 2.0, 1.5).unwrap();
    let (ours, theirs) = (scaled.characteristics().unwrap(), same.characteristics().unwrap());
    assert_relative_eq!(ours.exponent(0.7), theirs.exponent(0.7), max_relative = 1e-14);
    assert_relative_eq!(ours.cumulant(3).unwrap(), theirs.cumulant(3).unwrap());
    assert_eq!(ours.tail(Side::Up), theirs.tail(Side::Up));
    let density = |law: &dyn Characteristics| law.triplet().unwrap().jumps[0].ln_weight(0.4);
    assert_relative_eq!(density(ours), density(theirs), max_relative = 1e-14);

    let gamma = Gamma::new(2.0, 3.0).unwrap().scaled(2.0).unwrap();
    assert_laplace_transform(&gamma, -1.0, 0.36);
    assert_laplace_transform(&gamma.tilted(0.5).unwrap(), -1.0, 0.25);

    // At index 1 the cutoff of the compensation moves: 3X is stable with a drift.
    let drift = |process: &dyn Process| process.characteristics().unwrap().triplet().unwrap().drift;
    let tripled = Stable::new(1.0, 0.5, 1.0).unwrap().scaled(3.0).unwrap();
    let shift = 3.0 * 3f64.ln() / std::f64::consts::PI;
    let expected = drift(&Stable::new(1.0, 0.5, 3.0).unwrap()) - shift;
    assert_relative_eq!(drift(&tripled), expected, max_relative = 1e-13);
}
