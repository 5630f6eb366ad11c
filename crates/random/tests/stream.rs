//! The laws of the streams, and the equidistribution of the Sobol points.

use stickbreak_random::{LANES, Stream, Variate};

fn draws(stream: &mut Stream, variate: Variate, len: usize) -> Vec<f64> {
    let mut out = vec![0.0; len];
    stream.fill(variate, &mut out);
    out
}

/// Kolmogorov-Smirnov at a false-alarm level of 1e-6 for each law.
#[test]
fn variates_have_their_laws() {
    for variate in [Variate::Uniform, Variate::Normal, Variate::Exponential] {
        let cdf = |x: f64| match variate {
            Variate::Uniform => x,
            Variate::Normal => libm::erfc(-x / 2f64.sqrt()) / 2.0,
            _ => -(-x).exp_m1(),
        };
        for mut stream in [Stream::new(1), Stream::new(1).with_sobol_points(&[2])] {
            let mut sample = draws(&mut stream, variate, 400_007);
            sample.sort_by(f64::total_cmp);
            let n = sample.len() as f64;
            let gaps = sample.iter().enumerate().map(|(i, &x)| cdf(x) - (i as f64 + 0.5) / n);
            let distance = gaps.fold(0.0, |worst, gap| gap.abs().max(worst));
            assert!(distance * n.sqrt() < 2.7, "{variate:?}: {distance}");
        }
    }
}

/// Five standard errors: a false-alarm level of 6e-7 for each pair.
#[test]
fn keys_and_box_muller_partners_are_uncorrelated() {
    let normals = |key: &[u64]| draws(&mut Stream::from_key(key), Variate::Normal, 100_000);
    let first = normals(&[1, 2]);
    for other in [&normals(&[2, 1]), &normals(&[1, 2, 0]), &normals(&[1, 3]), &first[LANES..]] {
        for centred in [|z: f64| z, |z: f64| (z * z - 1.0) / 2f64.sqrt()] {
            let sum: f64 = first.iter().zip(other).map(|(&a, &b)| centred(a) * centred(b)).sum();
            assert!(sum.abs() < 5.0 * (other.len() as f64).sqrt());
        }
    }
}

#[test]
fn sobol_points_form_nets_in_64_dimensions_and_then_turn_pseudo_random() {
    let mut stream = Stream::new(1).with_sobol_points(&[5]);
    stream.seek(3 * 1024 / LANES as u64);
    let columns: Vec<_> = (0..65).map(|_| draws(&mut stream, Variate::Uniform, 1024)).collect();
    let one_in_each_box = |x: &[f64], y: &[f64], x_bits: u32| {
        let cell = |u: f64, bits: u32| (u * f64::from(1 << bits)) as u32;
        let boxes = x.iter().zip(y).map(|(&x, &y)| (cell(x, x_bits), cell(y, 10 - x_bits)));
        boxes.collect::<std::collections::HashSet<_>>().len() == 1024
    };
    assert!(columns[..64].iter().all(|column| one_in_each_box(column, column, 10)));
    assert!(!one_in_each_box(&columns[64], &columns[64], 10));
    assert!((0..=10).all(|bits| one_in_each_box(&columns[0], &columns[1], bits)));
}

#[test]
fn a_sobol_point_depends_on_its_key_and_number_alone() {
    let points = |seed, key, vector, len| {
        let mut stream = Stream::new(seed).with_sobol_points(&[key]);
        stream.seek(vector);
        stream.pseudo_random(|stream| draws(stream, Variate::Uniform, seed as usize));
        draws(&mut stream, Variate::Uniform, len)
    };
    assert_eq!(points(1, 5, 0, 1000)[7 * LANES..], points(2, 5, 7, 1000 - 7 * LANES));
    assert_ne!(points(1, 5, 0, 10), points(1, 6, 0, 10));
}
