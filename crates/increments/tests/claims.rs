//! Lomax, Weibull and empirical jumps against their definitions.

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
fn assert_laplace_transform(process: &CompoundPoisson, u: f64, expected: f64) {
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
