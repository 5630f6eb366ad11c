//! The numbers here come from 20-digit quadrature of the Lévy densities.

use stickbreak_bounds::{Bounds, optimal_q};
use stickbreak_increments::{Kou, Nig, Process, VarianceGamma};

use crate::{Outcome, assert_close, bounds};

/// `integrals` holds I_0, I_+ and eta_p, and `constants` C_p1 to C_p4 and C_p.
#[track_caller]
fn check(bounds: &Bounds, p: f64, integrals: [f64; 3], constants: [f64; 5]) {
    let row = bounds.constants(p).unwrap();
    let found = [row.i_0, row.i_plus, row.eta_p, row.c_p1, row.c_p2, row.c_p3, row.c_p4, row.c_p];
    for (value, expected) in found.into_iter().zip(integrals.into_iter().chain(constants)) {
        assert_close(value, expected, 1e-7);
    }
}

#[test]
fn nig_constants() -> Outcome {
    let model = Nig::new(0.1836, -0.1313, 1.2819)?.with_drift(0.1571)?;
    let bounds = bounds(&model, 2.0).with_beta_plus(1.25)?;
    assert_close(bounds.triplet_drift()?, 0.03212858072, 1e-7);
    let constants = [1.273937681, 0.0, 0.03212858072, 0.1338840612, 1.44472779];
    check(&bounds, 1.0, [0.3151335426, 6.705375664e-07, 1.8], constants);
    let constants = [1.093720822, 0.0, 0.002064491398, 0.1437220419, 7.222487176];
    check(&bounds, 2.0, [0.3151335426, 7.341028649e-07, 2.0], constants);
    let constants = [3.418485356, 0.0, 0.0001326583571, 0.2043937183, 147.6217807];
    check(&bounds, 3.0, [0.3151335426, 8.097602408e-07, 2.0], constants);
    Ok(())
}

#[test]
fn variance_gamma_constants() -> Outcome {
    let model = VarianceGamma::new(0.1213, -0.1436, 0.1686)?.with_drift(0.18)?;
    let bounds = bounds(&model, 0.5).with_beta_plus(0.5)?;
    let constants = [19.32067631, 0.0, 0.18, 1.666721357, 11.50705951];
    check(&bounds, 1.0, [4.002040933, 7.860509246e-19, 2.0], constants);
    let constants = [256.1959629, 0.0, 0.0648, 3.055701397, 140.450387];
    check(&bounds, 2.0, [4.002040933, 8.058088778e-19, 2.0], constants);
    Ok(())
}

#[test]
fn kou_constants() -> Outcome {
    let model = Kou::new(0.2, 3.0, 0.3, 5.0, 4.0)?.with_drift(0.1)?;
    let bounds = bounds(&model, 1.0).with_beta_plus(1.0)?;
    let constants = [2.261654968, 0.1595769122, 0.1, 0.18, 2.70123188];
    check(&bounds, 1.0, [0.6496444652, 0.007276982759, 1.5], constants);
    let constants = [3.442653723, 0.04, 0.02, 0.2141832271, 14.8673478];
    check(&bounds, 2.0, [0.6496444652, 0.008974945403, 2.0], constants);
    Ok(())
}

#[test]
fn optimal_q_values() -> Outcome {
    assert_close(optimal_q(2.0, 1.0)?, 2.0, 1e-10);
    assert_close(optimal_q(2.0, 0.5)?, 1.57254625976, 1e-10);
    assert_close(optimal_q(1.5, 0.25)?, 0.945863136888, 1e-10);
    assert_close(optimal_q(1.0, 0.1)?, 0.479432717433, 1e-10);
    Ok(())
}

#[test]
fn no_q_beats_the_optimal_one() -> Outcome {
    for alpha_plus in [0.1, 0.7, 1.0, 1.6, 2.0] {
        for gamma in [1e-12, 1e-7, 1e-3, 0.05, 0.38, 0.5, 1.0, 3.0] {
            let ln_rate = |q: f64| (q / alpha_plus).min(1.0).ln_1p() * gamma / (gamma + q);
            let grid = (0..20_000).map(|step| 4.0 * (-f64::from(step) / 1000.0).exp());
            let best = grid.map(ln_rate).fold(0.0, f64::max);
            assert!(ln_rate(optimal_q(alpha_plus, gamma)?) >= best * (1.0 - 1e-14));
        }
    }
    Ok(())
}
