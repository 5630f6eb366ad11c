//! Exponents, cumulants and tails against the formulas, and the refusal of bad parameters.

mod common;

use approx::assert_relative_eq;
use num_complex::Complex64 as C;
use stickbreak_increments::*;

#[test]
fn exponents_and_cumulants_follow_the_formulas() {
    let mut checked = 0;
    for case in common::cases() {
        let Some(law) = case.process.characteristics() else { continue };
        if (case.exponent)(C::from(0.01)).is_nan() {
            continue;
        }
        let limit = |side| law.tail(side).exponential_limit().min(3.0);
        for u in [-0.9, -0.01, 0.01, 0.3, 0.9]
            .map(|share: f64| share * limit(if share > 0.0 { Side::Up } else { Side::Down }))
        {
            let expected = (case.exponent)(C::from(u)).re;
            assert_relative_eq!(law.exponent(u), expected, max_relative = 1e-8);
        }
        // Cauchy's integral formula on a circle inside the strip.
        let radius = limit(Side::Up).min(limit(Side::Down)) / 2.0;
        for (order, factorial) in [(1, 1.0), (2, 2.0), (3, 6.0), (4, 24.0)] {
            let circle =
                (0..64).map(|i| C::from_polar(radius, f64::from(i) * std::f64::consts::PI / 32.0));
            let expected =
                circle.map(|z| (case.exponent)(z) / z.powu(order)).sum::<C>().re * factorial / 64.0;
            assert_relative_eq!(
                law.cumulant(order).unwrap(),
                expected,
                max_relative = 1e-7,
                epsilon = 1e-11
            );
        }
        for side in [Side::Up, Side::Down] {
            let edge = side.sign() * law.tail(side).exponential_limit();
            if edge.is_finite() {
                assert!(law.exponent(edge * 0.999).is_finite(), "{}", case.name);
                assert_eq!(law.exponent(edge * 1.001), f64::INFINITY, "{}", case.name);
            }
        }
        checked += 1;
    }
    assert!(checked > 30);
}

#[test]
fn complex_exponents_follow_the_formulas() {
    let mut checked = 0;
    for case in common::cases() {
        let Some(law) = case.process.characteristics() else { continue };
        for (size, angle) in [0.01, 1.0, 7.0, 1e4]
            .into_iter()
            .flat_map(|size| [0.0, 0.4, -0.4].map(|angle| (size, angle)))
        {
            let u = C::I * C::from_polar(size, angle);
            let (ours, expected) = (law.complex_exponent(u).unwrap(), (case.exponent)(u));
            assert!(
                expected.is_nan() || (ours - expected).norm() < 1e-8 * expected.norm(),
                "{} at {u}",
                case.name
            );
            let mirrored = law.complex_exponent(u.conj()).unwrap().conj();
            assert!((ours - mirrored).norm() <= 1e-14 * ours.norm(), "{} at {u}", case.name);
            checked += u32::from(!expected.is_nan());
        }
    }
    assert!(checked > 500);
}

/// Five standard errors of a bounded or light-tailed mean.
#[test]
fn a_stable_law_without_upward_jumps_has_a_risk_neutral_drift() {
    for alpha in [0.6, 1.0, 1.5, 2.0] {
        let process = Stable::new(alpha, -1.0, 0.2).unwrap().risk_neutral(0.03).unwrap();
        let mut sample = vec![0.0; 200_000];
        process.sample_slice(&vec![2.0; 200_000], &mut sample, &mut Stream::new(1));
        let moment = |k: f64| sample.iter().map(|x| (k * x).exp()).sum::<f64>() / 2e5;
        let error = ((moment(2.0) - moment(1.0).powi(2)) / 2e5).sqrt();
        assert!((moment(1.0) - 0.06f64.exp()).abs() < 5.0 * error, "{alpha}");
    }
}

#[test]
fn exponents_do_not_cancel_near_the_normal_limit() {
    let drift = |process: Box<dyn Process>| process.risk_neutral(0.0).unwrap().drift();
    let clock_rate = 1e8 / libm::tgamma(0.5);
    let cgmy_c = 0.09 * 1e12 / (2.0 * libm::tgamma(1.5));
    for process in [
        Box::new(Nig::new(0.3, 0.0, 1e-16).unwrap()) as Box<dyn Process>,
        Box::new(Nig::from_alpha_beta_delta(1e12, 0.0, 0.09e12).unwrap()),
        Box::new(VarianceGamma::new(0.3, 0.0, 1e-16).unwrap()),
        Box::new(NormalTemperedStable::new(0.5, clock_rate, 1e16, 0.0, 0.3, 0.0).unwrap()),
        Box::new(TemperedStable::cgmy(cgmy_c, 1e8, 1e8, 0.5).unwrap()),
        Box::new(Merton::new(0.0, 1e16, 0.0, 0.3e-8).unwrap()),
    ] {
        assert_relative_eq!(drift(process), -0.045, max_relative = 1e-12);
    }
}

#[test]
fn cgmy_is_continuous_through_its_limits() {
    let exponent = |y| {
        TemperedStable::cgmy(1.0, 4.0, 10.0, y).unwrap().characteristics().unwrap().exponent(1.0)
    };
    for limit in [0.0, 1.0] {
        for gap in [-1e-6, -1e-9, -1e-14, 1e-14, 1e-9, 1e-6] {
            assert_relative_eq!(exponent(limit + gap), exponent(limit), max_relative = 1e-5);
        }
    }
}

#[test]
fn a_missing_exponential_moment_is_refused() {
    let poisson = |jumps: Result<Jumps, _>| CompoundPoisson::new(1.0, jumps.unwrap()).unwrap();
    for process in [
        Box::new(Kou::new(0.2, 1.0, 0.5, 0.9, 5.0).unwrap()) as Box<dyn Process>,
        Box::new(Kou::new(0.2, 1.0, 0.5, 1.0, 5.0).unwrap()),
        Box::new(poisson(Jumps::lognormal(0.0, 0.1))),
        Box::new(poisson(Jumps::pareto(9.0, 0.1))),
        Box::new(Stable::new(1.9, -0.99, 0.1).unwrap()),
    ] {
        assert_eq!(process.risk_neutral(0.0).unwrap_err(), RiskNeutralError::InfiniteMoment);
    }
    assert!(Kou::new(0.2, 1.0, 0.0, 0.9, 5.0).unwrap().risk_neutral(0.0).is_ok());
}

#[test]
fn a_bad_parameter_is_refused_with_its_name_value_and_range() {
    let one_by_one = CompoundPoisson::new(1e5, Jumps::pareto(2.0, 1.0).unwrap()).unwrap();
    for (error, start) in [
        (
            Nig::new(f64::NAN, 0.0, 1.0).unwrap_err(),
            "sigma = NaN is not allowed: it must be at least 0 and",
        ),
        (Nig::new(0.1, f64::INFINITY, 1.0).unwrap_err(), "theta = inf is not allowed"),
        (Nig::new(0.1, 0.0, 0.0).unwrap_err(), "kappa = 0 is not allowed: it must be positive"),
        (
            Nig::from_alpha_beta_delta(2.0, -3.0, 1.0).unwrap_err(),
            "beta = -3 is not allowed: it must be above -2 and below 2",
        ),
        (TemperedStable::cgmy(1.0, 1.0, 1.0, 2.0).unwrap_err(), "y = 2 is not allowed"),
        (Merton::new(0.1, 1e306, 0.0, 0.1).unwrap_err(), "intensity = 1e306 is not allowed"),
        (
            one_by_one.increment(11.0).unwrap_err(),
            "time = 11 is not allowed: it must be at most 1e1",
        ),
        (one_by_one.increment(-1.0).unwrap_err(), "time = -1 is not allowed"),
    ] {
        assert!(error.to_string().starts_with(start), "{error}");
    }
}
