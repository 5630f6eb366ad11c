//! Each sampler against its characteristic function, on the scalar, slice, conditional and Sobol
//! paths. Every comparison has a false-alarm level below 1e-8, and the file below 1e-3.

mod common;

use num_complex::Complex64 as C;
use stickbreak_increments::*;
use stickbreak_random::Variate;

const TIMES: [f64; 9] = [1e-12, 1e-6, 1e-2, 0.1, 0.3, 0.7, 2.0, 9.0, 100.0];

#[derive(Clone, Copy, Debug)]
enum Way {
    Scalar,
    Slice,
    Conditional,
    Sobol,
}

fn draws(process: &dyn Process, t: f64, way: Way, count: usize, stream: &mut Stream) -> Vec<f64> {
    let (times, mut out) = (vec![t; count], vec![0.0; count]);
    match way {
        Way::Scalar => out.fill_with(|| process.sample(t, stream)),
        Way::Slice => process.sample_slice(&times, &mut out, stream),
        Way::Conditional => {
            let (mut deviations, mut normals) = (out.clone(), out.clone());
            process.sample_conditional(&times, &mut out, &mut deviations, stream);
            stream.fill(Variate::Normal, &mut normals);
            (0..count).for_each(|i| out[i] += deviations[i] * normals[i]);
        }
        Way::Sobol => {
            let mut stream = stream.clone().with_sobol_points(&[t.to_bits()]);
            for (block, out) in (0..).zip(out.chunks_mut(128)) {
                stream.seek(8 * block);
                process.sample_slice(&times[..out.len()], out, &mut stream);
            }
        }
    }
    out
}

/// Frequencies at which the characteristic function has decayed a little, half-way and far.
fn frequencies(exponent: &dyn Fn(C) -> C, t: f64) -> [f64; 3] {
    [0.08, 0.5, 1.3].map(|decay| {
        let grid = (0..2900).map(|i| 1e-100 * 1.2f64.powi(i));
        // Past a phase of 1e11, rounding decides the comparison.
        let usable = grid.take_while(|&u| (t * exponent(C::new(0.0, u))).norm() < 1e11);
        usable
            .scan(false, |done, u| {
                (!std::mem::replace(done, -t * exponent(C::new(0.0, u)).re >= decay)).then_some(u)
            })
            .last()
            .unwrap()
    })
}

#[track_caller]
fn assert_law(sample: &[f64], exponent: &dyn Fn(C) -> C, t: f64, label: &str) {
    let n = sample.len() as f64;
    for u in frequencies(exponent, t) {
        let expected = (t * exponent(C::new(0.0, u))).exp();
        let observed = sample.iter().map(|x| C::cis((u * x).clamp(-1e300, 1e300))).sum::<C>() / n;
        // Bernstein's inequality, where the two parts have the total variance 1 - |φ|².
        let allowed = 6.4 * ((1.0 - expected.norm_sqr()).max(0.0) / n).sqrt() + 28.0 / n;
        let miss = (observed - expected).norm();
        assert!(miss < allowed, "{label} at t = {t}, u = {u:e}: {observed} against {expected}");
    }
}

fn check_table(count: usize) {
    let mut stream = Stream::new(1);
    for case in common::cases() {
        for t in TIMES {
            for way in [Way::Scalar, Way::Slice, Way::Conditional, Way::Sobol] {
                let count = if matches!(way, Way::Slice) { count } else { count / 16 };
                let sample = draws(&case.process, t, way, count, &mut stream);
                assert_law(&sample, &case.exponent, t, &format!("{} {way:?}", case.name));
            }
        }
    }
}

#[test]
fn every_sampler_has_its_characteristic_function() {
    check_table(1 << 17);
}

#[test]
#[ignore = "long"]
fn every_sampler_has_its_characteristic_function_closely() {
    check_table(1 << 22);
}

#[test]
fn nig_is_cauchy_and_its_clock_is_levy_at_the_shortest_times() {
    let (sigma, kappa) = (0.1836, 1.2819);
    let mut stream = Stream::new(2);
    for t in [1e-20, 1e-300] {
        let sample =
            draws(&Nig::new(sigma, -0.1313, kappa).unwrap(), t, Way::Slice, 1 << 17, &mut stream);
        let scaled: Vec<_> = sample.iter().map(|x| x / t).collect();
        assert_law(&scaled, &|z| C::from(-z.im * sigma / kappa.sqrt()), 1.0, "NIG");
    }
    for t in [1e-9, 1e-20, 1e-100] {
        let sample = draws(
            &InverseGaussian::new(1.0, 1.0 / kappa).unwrap(),
            t,
            Way::Slice,
            1 << 17,
            &mut stream,
        );
        let scaled: Vec<_> = sample.iter().map(|x| x / t / t).collect();
        assert_law(&scaled, &|z| -(-2.0 * z / kappa).sqrt(), 1.0, "inverse Gaussian");
    }
}

#[test]
fn poisson_counts_have_their_law_at_every_rate() {
    let mut stream = Stream::new(3);
    let counter = |rate| CompoundPoisson::new(rate, Jumps::normal(1.0, 0.0).unwrap()).unwrap();
    for rate in [0.01, 1.0, 29.9, 30.1, 1e3, 1e14] {
        let counts = draws(&counter(rate), 1.0, Way::Slice, 1 << 19, &mut stream);
        let centred: Vec<_> = counts.iter().map(|k| k - rate).collect();
        let exponent = |z: C| rate * C::new(-2.0 * (z.im / 2.0).sin().powi(2), z.im.sin() - z.im);
        assert_law(&centred, &exponent, 1.0, "Poisson");
    }
    assert_eq!(draws(&counter(0.0), 1.0, Way::Slice, 99, &mut stream), [0.0; 99]);
}

/// The Laplace transform against the exponent, which comes from quadrature. Hoeffding's inequality.
#[test]
fn jumps_drawn_one_by_one_have_their_laplace_transform() {
    let mut stream = Stream::new(4);
    for jumps in [Jumps::lognormal(-0.5, 1.2), Jumps::pareto(1.5, 0.4)] {
        let process = CompoundPoisson::new(3.0, jumps.unwrap()).unwrap();
        for (t, u, way) in
            [(0.1, -2.0, Way::Slice), (5.0, -0.05, Way::Slice), (1.0, -0.3, Way::Scalar)]
        {
            let sample = draws(&process, t, way, 200_000, &mut stream);
            let observed = sample.iter().map(|x| (u * x).exp()).sum::<f64>() / 2e5;
            let expected = (t * process.characteristics().unwrap().exponent(u)).exp();
            assert!((observed - expected).abs() < 3.1 / 2e5f64.sqrt(), "{observed} {expected}");
        }
    }
}

#[test]
fn laws_near_their_normal_limit_are_normal() {
    let mut stream = Stream::new(5);
    let models: [Box<dyn Process>; 6] = [
        Box::new(Gamma::new(7e7, 7e7).unwrap()),
        Box::new(Nig::new(0.3, 0.0, 1e-16).unwrap()),
        Box::new(VarianceGamma::new(0.3, 0.0, 1e-16).unwrap()),
        Box::new(TemperedStable::cgmy(1e16, 1.0, 1.0, 0.2).unwrap()),
        Box::new(TemperedStable::cgmy(1e16, 1.0, 1.0, 0.8).unwrap()),
        Box::new(TemperedStable::cgmy(1e16, 1.0, 1.0, 1.5).unwrap()),
    ];
    for (index, process) in models.iter().enumerate() {
        let [mean, variance] =
            [1, 2].map(|k| process.characteristics().unwrap().cumulant(k).unwrap());
        let sample = draws(process, 1.0, Way::Slice, 1 << 17, &mut stream);
        let standard: Vec<_> = sample.iter().map(|x| (x - mean) / variance.sqrt()).collect();
        assert_law(&standard, &|z| z * z / 2.0, 1.0, &format!("model {index}"));
    }
}

/// Five standard errors.
#[test]
fn increments_too_small_for_a_float_keep_the_law_of_their_sign() {
    let mut stream = Stream::new(6);
    let models: [(Box<dyn Process>, f64); 4] = [
        (Box::new(VarianceGamma::new(0.2, 0.0, 1000.0).unwrap()), 0.5),
        (Box::new(Gamma::new(1e-9, 1.0).unwrap()), 1.0),
        (Box::new(TemperedStable::new(3.0, 1.0, 0.0, 1.0, 1.0, 0.0).unwrap()), 0.75),
        (Box::new(Stable::new(0.001, 0.5, 1.0).unwrap()), 0.75),
    ];
    for (process, expected) in models {
        let sample = draws(&process, 1e-6, Way::Slice, 100_000, &mut stream);
        let positive = sample.iter().filter(|&&x| x > 0.0).count() as f64 / 1e5;
        assert!((positive - expected).abs() <= 5.0 * (expected * (1.0 - expected) / 1e5).sqrt());
    }
}

#[test]
fn tempered_stable_draws_take_few_proposals_at_any_time() {
    let mut worst: f64 = 0.0;
    for alpha in [1e-6, 0.1, 0.33, 0.34, 0.6, 0.9, 0.999_999, 1.0, 1.2, 1.6, 1.999] {
        let process = TemperedStable::new(1.0, 1.0, alpha, 0.0, 1.0, 0.0).unwrap();
        for t in (-90..120).map(|i| 1.25f64.powi(i)) {
            let mut stream = Stream::new(7);
            draws(&process, t, Way::Slice, 1024, &mut stream);
            worst = worst.max(1.0 + stream.work() as f64 / 1024.0);
        }
    }
    assert!(worst < 8.0, "{worst} proposals for a draw");
}

#[test]
fn every_tilted_sampler_has_the_shifted_exponent() {
    let (mut stream, mut checked) = (Stream::new(3), 0);
    for case in common::cases().iter().filter(|case| !case.name.starts_with("Stable")) {
        for side in [Side::Up, Side::Down] {
            let Some(law) = case.process.characteristics() else { continue };
            let theta = side.sign() * (0.6 * law.tail(side).exponential_limit()).min(1.5);
            let tilted = case.process.tilted(theta).unwrap();
            let exponent = |z: C| (case.exponent)(z + theta) - (case.exponent)(C::from(theta));
            for (t, way) in [(0.1, Way::Slice), (3.0, Way::Scalar)] {
                let sample = draws(&tilted, t, way, 1 << 12, &mut stream);
                assert_law(&sample, &exponent, t, &format!("{} tilted by {theta}", case.name));
            }
            checked += 1;
        }
    }
    assert!(checked > 60);
}

/// The tilted mean and variance are the exponent's first two derivatives. The exponent of these
/// models is a quadrature or a formula of its own, and shares nothing with the tilted sampler.
#[test]
fn tilted_claims_and_stable_processes_have_the_exponents_derivatives() {
    let claims = |jumps: Result<Jumps, _>| -> Box<dyn Process> {
        Box::new(CompoundPoisson::new(2.0, jumps.unwrap()).unwrap())
    };
    let stable =
        |alpha, beta| -> Box<dyn Process> { Box::new(Stable::new(alpha, beta, 0.7).unwrap()) };
    for (process, theta) in [
        (claims(Jumps::weibull(1.5, 2.0)), 0.8),
        (claims(Jumps::weibull(30.0, 2.0)), 0.8),
        (claims(Jumps::weibull(0.5, 2.0)), -0.8),
        (claims(Jumps::lognormal(0.0, 1.0)), -0.5),
        (claims(Jumps::lomax(1.5, 1.0)), -0.5),
        (claims(Jumps::empirical(&[-1.0, 0.5, 0.5, 3.0])), 0.6),
        (stable(0.6, 1.0), -1.0),
        (stable(1.0, -1.0), 2.0),
        (stable(1.5, -1.0), 1.0),
    ] {
        let exponent = |step: f64| process.characteristics().unwrap().exponent(theta + step * 1e-3);
        let mean = (exponent(1.0) - exponent(-1.0)) / 2e-3;
        let variance = (exponent(1.0) - 2.0 * exponent(0.0) + exponent(-1.0)) / 1e-6;
        let sample =
            draws(&process.tilted(theta).unwrap(), 1.0, Way::Slice, 1 << 15, &mut Stream::new(4));
        for (power, expected) in [(1, 0.0), (2, variance)] {
            let gaps = sample.iter().map(|x| (x - mean).powi(power) - expected);
            let (sum, squares) =
                gaps.fold((0.0, 0.0), |(sum, squares), gap| (sum + gap, squares + gap * gap));
            assert!(sum.abs() < 6.0 * f64::sqrt(squares), "{theta}, power {power}: {sum}");
        }
    }
    assert!(stable(1.5, 0.0).tilted(1.0).is_none());
}
