//! The models that are sampled from tables.

use std::f64::consts::PI;

use approx::{assert_abs_diff_eq, assert_relative_eq};
use stickbreak_increments::*;
use stickbreak_tables::{GeneralizedHyperbolic, Meixner, Table, Tabulated};

use crate::common::{TIMES, integrate, law, probability};
use crate::samplers::assert_has_the_law;

fn nig() -> Nig {
    Nig::from_alpha_beta_delta(6.0, -4.0, 0.5).unwrap()
}

fn assert_is_nig(process: &dyn Process) {
    let nig = nig();
    for u in [-1.9, 0.3, 1.0, 9.9] {
        assert_relative_eq!(law(process).exponent(u), law(&nig).exponent(u), max_relative = 1e-12);
    }
    assert_eq!(law(process).exponent(10.1), f64::INFINITY);
    for order in 1..=6 {
        assert_relative_eq!(
            law(process).cumulant(order).unwrap(),
            law(&nig).cumulant(order).unwrap(),
            max_relative = 1e-10
        );
    }
    for time in TIMES {
        let table = Table::new(law(&nig), time).unwrap();
        assert_has_the_law(&table, process, time, "nig");

        // One uniform makes one draw, so the two must agree draw by draw.
        let (mut ours, mut uniforms) = ([0.0; 64], [0.0; 64]);
        process.sample_slice(&[time; 64], &mut ours, &mut Stream::new(3));
        Stream::new(3).fill(stickbreak_random::Variate::Uniform, &mut uniforms);
        for (x, uniform) in ours.into_iter().zip(uniforms) {
            assert_abs_diff_eq!(probability(&table, time, x), uniform, epsilon = 2e-6);
        }
    }
}

#[test]
fn generalised_hyperbolic_with_lambda_minus_a_half_is_nig() {
    let process = GeneralizedHyperbolic::new(-0.5, 6.0, -4.0, 0.5).unwrap();
    assert_is_nig(&process);
    let nig = nig();
    assert_relative_eq!(
        law(&process).exponent(10.0),
        law(&nig).exponent(10.0),
        max_relative = 1e-12
    );
    let (ours, theirs) = (law(&process).triplet().unwrap(), law(&nig).triplet().unwrap());
    assert_relative_eq!(ours.drift, theirs.drift, max_relative = 1e-12);
    for (ours, theirs) in ours.jumps.iter().zip(&theirs.jumps) {
        for size in [1e-200, 1e-9, 0.01, 1.0, 40.0] {
            assert_abs_diff_eq!(ours.ln_weight(size), theirs.ln_weight(size), epsilon = 1e-7);
        }
    }
}

#[test]
fn a_closure_for_the_exponent_of_nig_is_nig() {
    let exponent = |u: Complex| 0.5 * (20f64.sqrt() - complex::sqrt(36.0 - (u - 4.0) * (u - 4.0)));
    assert_is_nig(&Tabulated::from_exponent(exponent, -2.0..10.0).unwrap());
}

/// The table at time 1 against the integral of a density, with no constant.
fn assert_has_the_density(process: &dyn Process, density: impl Fn(f64) -> f64) {
    let table = Table::new(law(process), 1.0).unwrap();
    for x in [-1.5, -0.4, -0.05, 0.0, 0.1, 0.8] {
        let [below, above] =
            [-1.0, 1.0].map(|sign| integrate(-30.0, 3.0, 0.05, |y| density(x + sign * y)));
        assert_abs_diff_eq!(probability(&table, 1.0, x), below / (below + above), epsilon = 1e-7);
    }
}

#[test]
fn the_laws_at_time_one_have_their_densities() {
    // At delta = 1/2, the |Γ(delta + ix/alpha)|² in Meixner's density is π/cosh(πx/alpha).
    assert_has_the_density(&Meixner::new(0.4, -1.5, 0.5).unwrap(), |x| {
        (-1.5 * x / 0.4).exp() / (PI * x / 0.4).cosh()
    });
    for lambda in [-3.2, 0.0, 0.6, 1.0, 8.0] {
        assert_has_the_density(
            &GeneralizedHyperbolic::new(lambda, 13.0, -5.0, 0.2).unwrap(),
            |x| {
                let radius = x.hypot(0.2);
                radius.powf(lambda - 0.5)
                    * xsf::bessel_ke(lambda - 0.5, 13.0 * radius)
                    * (-5.0 * x - 13.0 * radius).exp()
            },
        );
    }
}

#[test]
fn triplets_give_back_the_exponent() {
    let mut models: Vec<Box<dyn Process>> = vec![Box::new(Meixner::new(0.4, -1.5, 0.35).unwrap())];
    for lambda in [-25.0, -1.3, 0.0, 0.6, 25.0] {
        models.push(Box::new(GeneralizedHyperbolic::new(lambda, 13.0, -5.0, 0.2).unwrap()));
    }
    for (process, u) in models.iter().flat_map(|process| [(process, -2.0), (process, 3.0)]) {
        let triplet = law(process).triplet().unwrap();
        let part = |jumps: &JumpMeasure| {
            let u = u * jumps.side().sign();
            integrate(-22.0, 3.5, 0.1, |x| {
                ((u * x).exp_m1() - u * x) * jumps.ln_weight(x).exp() / (x * x)
            })
        };
        let exponent = triplet.drift * u + triplet.jumps.iter().map(part).sum::<f64>();
        assert_relative_eq!(exponent, law(process).exponent(u), max_relative = 1e-5);
    }
}

#[test]
fn wrappers_pass_the_error_on() {
    let meixner = Meixner::new(0.4, -1.5, 0.35).unwrap();
    let alone = meixner.approximation(1.0).unwrap().unwrap();
    assert!(
        0.0 < alone.probability && alone.probability < 1e-6 && alone.growth < 1e-6,
        "{alone:?}"
    );
    assert_eq!(meixner.clone().risk_neutral(0.05).unwrap().approximation(1.0), Ok(Some(alone)));
    let sum = Sum::new().plus(meixner.clone()).plus(nig()).plus(meixner);
    assert_eq!(sum.approximation(1.0), Ok(Some(alone + alone)));
    assert_eq!(Sum::new().plus(nig()).approximation(1.0), Ok(None));
}
