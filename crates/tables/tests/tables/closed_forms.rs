//! Tables against distribution functions that are known.

use std::f64::consts::{SQRT_2, TAU};

use approx::assert_abs_diff_eq;
use stickbreak_increments::{Brownian, Gamma, Merton, Nig, Process, Side};
use stickbreak_tables::{OutwardMeans, PartialMoments, Table};

use crate::common::{TIMES, integrate, law, probability, quantile};

const TAILS: [f64; 9] = [1e-7, 1e-6, 1e-5, 1e-4, 1e-3, 0.01, 0.1, 0.27, 0.48];

fn normal(z: f64) -> f64 {
    libm::erfc(-z / SQRT_2) / 2.0
}

/// Holds both look-ups to twice the error that the table states, at the end of a table and deep
/// inside one. Far quantiles must have their tails to 2% as well.
fn assert_agrees(process: &dyn Process, most_stated: f64, truth: impl Fn(f64, f64) -> f64) {
    for (time, horizon) in TIMES.into_iter().flat_map(|time| [(time, time), (time, 777.0 * time)]) {
        let table = Table::new(law(process), horizon).unwrap();
        assert!(table.worst_error() < most_stated, "{} at {horizon}", table.worst_error());
        assert!(table.bytes() < 10_000_000);
        for (tail, p) in TAILS.into_iter().flat_map(|tail| [(tail, tail), (tail, 1.0 - tail)]) {
            let x = quantile(&table, time, p);
            let tolerance = (2.0 * table.worst_error()).min(0.02 * tail);
            let [low, high] = [-1.0, 1.0].map(|sign| truth(time, x + sign * table.resolution()));
            let context =
                format!("t = {time} of {horizon}, p = {p}, x = {x}: truth {low} to {high}");
            assert!(low - tolerance <= p && p <= high + tolerance, "{context}");
            let (found, tolerance) =
                (probability(&table, time, x), 2.0 * table.distribution_error());
            assert!(low - tolerance <= found && found <= high + tolerance, "{found}, {context}");
        }
    }
}

#[test]
fn brownian_motion_is_normal() {
    let process = Brownian::new(0.2).unwrap().with_drift(0.1).unwrap();
    assert_agrees(&process, 1e-7, |t, x| normal((x - 0.1 * t) / (0.2 * t.sqrt())));
}

#[test]
fn nig_is_a_mixture_of_normals() {
    let (sigma, theta, kappa, drift) = (0.1836, -0.1313, 1.2819, 0.1571);
    let process = Nig::new(sigma, theta, kappa).unwrap().with_drift(drift).unwrap();
    assert_agrees(&process, 1e-6, |t, x| {
        let given_clock = |z: f64| {
            let density =
                t / (TAU * kappa * z.powi(3)).sqrt() * (-(z - t).powi(2) / (2.0 * kappa * z)).exp();
            density * normal((x - drift * t - theta * z) / (sigma * z.sqrt()))
        };
        integrate(
            (t * t).min(t).ln() - 6.0,
            (t + 20.0).ln() + 2.0,
            0.2 / (1.0 + t).sqrt(),
            given_clock,
        )
    });
}

#[test]
fn the_gamma_process_is_gamma() {
    let truth = |t: f64, x: f64| if x > 0.0 { xsf::gammainc(0.3 * t, 2.0 * x) } else { 0.0 };
    assert_agrees(&Gamma::new(0.3, 2.0).unwrap(), 1e-4, truth);
}

/// E[exp(tilt·X_t); X_t ≤ x] for the model of [`merton`].
fn merton_partial_moment(tilt: f64, t: f64, x: f64) -> f64 {
    let term = |jumps: f64| {
        let ln_weight = jumps * (0.8 * t).ln() - 0.8 * t - libm::lgamma(jumps + 1.0);
        let (mean, variance) = (-0.1 * jumps, 0.15 * 0.15 * t + 0.12 * 0.12 * jumps);
        (ln_weight + tilt * mean + tilt * variance / 2.0).exp()
            * normal((x - mean - tilt * variance) / variance.sqrt())
    };
    (0..40 + (1.5 * t) as u32).map(|jumps| term(jumps.into())).sum()
}

fn merton() -> Merton {
    Merton::new(0.15, 0.8, -0.1, 0.12).unwrap()
}

#[test]
fn merton_is_a_poisson_mixture_of_normals() {
    assert_agrees(&merton(), 3e-5, |t, x| merton_partial_moment(0.0, t, x));
}

#[test]
fn partial_moments_are_those_of_the_mixture() {
    let moments = PartialMoments::new(law(&merton()), 1e-9, 5.0).unwrap();
    assert!(moments.worst_error() < 1e-7);
    for time in [1e-9, 1e-4, 0.3, 5.0_f64] {
        let values = [-30.0, -3.0, -0.4, 0.0, 0.1, 1.0, 4.0].map(|z| z * 0.15 * time.sqrt());
        let mut shares = [0.0; 7];
        moments.shares(&[time; 7], &values, &mut shares);
        for (x, share) in values.into_iter().zip(shares) {
            let [low, high] = [-1.0, 1.0].map(|sign| {
                merton_partial_moment(1.0, time, x + sign * moments.resolution())
                    / (time * moments.growth_rate()).exp()
            });
            let tolerance = 2.0 * moments.worst_error();
            assert!(low - tolerance < share && share < high + tolerance, "{share} at {time}, {x}");
        }
    }
}

#[test]
fn outward_means_are_those_of_a_normal() {
    for drift in [-0.3, 0.0, 0.1] {
        let process = Brownian::new(0.4).unwrap().with_drift(drift).unwrap();
        let table = Table::new(law(&process), 2.0).unwrap();
        let linear = OutwardMeans::linear(&table, law(&process)).unwrap();
        let exponential = OutwardMeans::exponential(&table, law(&process)).unwrap();
        for (time, side) in [0.0, 1e-12, 1e-5, 0.3, 2.0_f64]
            .into_iter()
            .flat_map(|t| [(t, Side::Up), (t, Side::Down)])
        {
            let (mean, deviation, sign) = (drift * time, 0.4 * time.sqrt(), side.sign());
            let score = drift * time.sqrt() / 0.4;
            let part = mean * normal(sign * score)
                + sign * deviation * (-score * score / 2.0).exp() / TAU.sqrt();
            let growth = normal(-sign * score)
                + (mean + deviation * deviation / 2.0).exp() * normal(sign * (score + deviation));
            for (means, truth) in [(&linear, part), (&exponential, growth.ln())] {
                let mut found = [0.0];
                means.means(side, &[time], &mut found);
                let stated = means.error() + table.error().distance;
                assert!(stated < 1e-5);
                assert_abs_diff_eq!(found[0], truth, epsilon = 2.0 * stated);
            }
        }
    }
}
