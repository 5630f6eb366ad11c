//! For any accepted parameters and any time, a draw ends and is a finite number.

use proptest::prelude::*;
use proptest::test_runner::RngSeed;
use stickbreak_increments::*;

fn positive() -> impl Strategy<Value = f64> {
    prop_oneof![-3.0..3.0, -30.0..30.0, Just(-30.0), Just(30.0)]
        .prop_map(|power: f64| 10f64.powf(power))
}

fn non_negative() -> impl Strategy<Value = f64> {
    prop_oneof![6 => positive(), 1 => Just(0.0), 1 => Just(1e-300)]
}

/// From 0 to 1, with the ends and their neighbourhoods.
fn fraction() -> impl Strategy<Value = f64> {
    let near = || (-20.0..0.0).prop_map(|power: f64| 10f64.powf(power));
    prop_oneof![0.0..1.0, near(), near().prop_map(|gap| 1.0 - gap), Just(0.0), Just(0.5), Just(1.0)]
}

fn boxed<P: Process + 'static>(made: Result<P, ParameterError>) -> Option<Box<dyn Process>> {
    Some(Box::new(made.ok()?))
}

proptest! {
    #![proptest_config(ProptestConfig { cases: 3000, rng_seed: RngSeed::Fixed(1), failure_persistence: None, ..ProptestConfig::default() })]

    #[test]
    fn a_draw_is_finite(
        (a, b, c) in (positive(), positive(), positive()),
        (sigma, size, sign) in (non_negative(), non_negative(), prop_oneof![Just(-1.0), Just(1.0)]),
        (p, q, whole) in (fraction(), fraction(), -2..2),
        power in -300.0..12.0,
    ) {
        let (theta, index) = (sign * size, f64::from(whole) + p);
        let poisson = |jumps: Result<Jumps, _>| boxed(CompoundPoisson::new(size, jumps.ok()?));
        let models = [
            boxed(Brownian::new(sigma)),
            boxed(Nig::new(sigma, theta, a)),
            boxed(Nig::from_alpha_beta_delta(a, sign * a * p, b)),
            boxed(VarianceGamma::new(sigma, theta, a)),
            boxed(NormalTemperedStable::new(p, a, b, q, sigma, theta)),
            boxed(TemperedStable::cgmy(size, a, b, index)),
            boxed(Stable::new(index.abs(), sign * q, a)),
            boxed(Merton::new(sigma, a, theta, b)),
            boxed(Kou::new(sigma, a, p, b, c)),
            boxed(Gamma::new(a, b)),
            boxed(InverseGaussian::new(a, b)),
            poisson(Jumps::gamma(a, b)),
            poisson(Jumps::lognormal(sign * 70.0 * p, 10.0 * q)),
            poisson(Jumps::pareto(a, b)),
        ];
        let mut stream = Stream::new(1);
        for (model, process) in models.iter().enumerate() {
            let Some(process) = process else { continue };
            let all = [0.0, 5e-324, 1e-300, 10f64.powf(power), 1e-9, 1.0, 1e12];
            let times: Vec<_> = all.into_iter().filter(|t| t * process.single_jump_rate() < 100.0).collect();
            let mut draws = times.clone();
            process.sample_slice(&times, &mut draws, &mut stream);
            prop_assert_eq!(draws[0], 0.0);
            for (&t, x) in times.iter().zip(draws) {
                let single = process.sample(t, &mut stream);
                prop_assert!(x.is_finite() && single.is_finite(), "model {model} at {t:e}: {x} {single}");
            }
        }
    }
}
