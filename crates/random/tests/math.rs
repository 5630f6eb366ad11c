//! The vector functions against libm, and against their own scalar form at every SIMD level.

use std::f64::consts::{PI, SQRT_2};

use stickbreak_random::{Formula, Real, SimdLevel, Stream, Variate, math};

macro_rules! values {
    ($function:ident, $inputs:expr) => {{
        struct Function;
        impl Formula<1, 1> for Function {
            #[inline(always)]
            fn apply<R: Real>(&self, [x]: [R; 1]) -> [R; 1] {
                [math::$function(x)]
            }
        }
        on_every_level(&Function, $inputs)
    }};
}

fn on_every_level(function: &impl Formula<1, 1>, inputs: &[f64]) -> Vec<(f64, f64)> {
    let mut outputs = vec![0.0; inputs.len()];
    for level in SimdLevel::available() {
        level.set_as_limit();
        function.map([inputs], [&mut outputs]);
        for (&x, &y) in inputs.iter().zip(&outputs) {
            let [scalar] = function.at([x]);
            assert!(
                y.to_bits() == scalar.to_bits() || y.is_nan() && scalar.is_nan(),
                "{level} {x}"
            );
        }
    }
    inputs.iter().copied().zip(outputs).collect()
}

fn between(low: f64, high: f64) -> Vec<f64> {
    let mut uniforms = vec![0.0; 50_003];
    Stream::new(1).fill(Variate::Uniform, &mut uniforms);
    uniforms.iter().map(|u| low + (high - low) * u).collect()
}

fn magnitudes(low: f64, high: f64) -> Vec<f64> {
    between(low.ln(), high.ln()).into_iter().map(f64::exp).collect()
}

#[track_caller]
fn assert_within(units: impl Fn(f64) -> f64, values: Vec<(f64, f64)>, exact: impl Fn(f64) -> f64) {
    for (x, y) in values {
        let error = ((y - exact(x)) / exact(x) / f64::EPSILON).abs();
        assert!(error <= units(x), "at {x}: {y} is {error} units from {}", exact(x));
    }
}

#[test]
fn logarithms() {
    let inputs = [magnitudes(1e-320, 1e308), between(0.5, 2.0)].concat();
    assert_within(|_| 3.0, values!(ln, &inputs), libm::log);
    let inputs = [magnitudes(1e-300, 1e300), between(-1.0, 1.0)].concat();
    assert_within(|_| 4.0, values!(ln_1p, &inputs), libm::log1p);

    let edges = values!(ln, &[0.0, 1.0, f64::INFINITY, -1.0, f64::NAN]);
    assert_eq!([edges[0].1, edges[1].1, edges[2].1], [f64::NEG_INFINITY, 0.0, f64::INFINITY]);
    assert!(edges[3].1.is_nan() && edges[4].1.is_nan());
}

#[test]
fn exponentials() {
    let inputs = [between(-708.0, 709.0), between(-1.0, 1.0), magnitudes(1e-300, 1.0)].concat();
    assert_within(|_| 2.0, values!(exp, &inputs), libm::exp);
    assert_within(|_| 4.0, values!(exp_m1, &inputs), libm::expm1);

    let edges = [f64::NEG_INFINITY, -1e300, 0.0, 1e300, f64::INFINITY];
    let outputs = |pairs: Vec<(f64, f64)>| pairs.into_iter().map(|p| p.1).collect::<Vec<_>>();
    assert_eq!(outputs(values!(exp, &edges)), edges.map(libm::exp));
    assert_eq!(outputs(values!(exp_m1, &edges)), edges.map(libm::expm1));
    assert!(values!(exp, &[f64::NAN])[0].1.is_nan());
}

#[test]
fn sines_and_floor() {
    let sin_pi = |x: f64| libm::sin(PI * (x - x.round())) * (1.0 - 2.0 * x.round().rem_euclid(2.0));
    assert_within(|_| 3.0, values!(sin_pi, &between(-5.0, 5.0)), sin_pi);
    assert_within(|_| 4.0, values!(sinc_pi, &between(0.0, 1.0)), |x| sin_pi(x) / (PI * x));
    for (x, y) in values!(floor, &[between(-9.0, 9.0), magnitudes(1.0, 1e20)].concat()) {
        assert_eq!(y, x.floor());
    }
}

#[test]
fn normal_functions() {
    let cdf = |x: f64| libm::erfc(-x / SQRT_2) / 2.0;
    // Rounding x/√2 moves the reference by x²/2 units too.
    assert_within(|x| 8.0 + 1.5 * x * x, values!(normal_cdf, &between(-37.0, 9.0)), cdf);
    let scaled = |x: f64| cdf(-x) * libm::exp(x * x / 2.0);
    assert_within(|_| 8.0, values!(scaled_normal_tail, &between(0.0, 2.0)), scaled);
    let asymptote = |x: f64| (1.0 - 1.0 / (x * x)) / (x * (2.0 * PI).sqrt());
    assert_within(|_| 8.0, values!(scaled_normal_tail, &magnitudes(1e5, 1e150)), asymptote);

    for (u, x) in values!(normal_quantile, &[magnitudes(3e-17, 0.3), between(0.3, 0.7)].concat()) {
        let miss = if u < 0.3 { cdf(x) - u } else { libm::erf(x / SQRT_2) / 2.0 - (u - 0.5) };
        let error = miss * (2.0 * PI).sqrt() * libm::exp(x * x / 2.0) / x / f64::EPSILON;
        assert!(error.abs() <= 8.0, "at {u}: {error} units");
    }
}
