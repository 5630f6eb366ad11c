//! Tables against the exact samplers.

use stickbreak_increments::*;
use stickbreak_tables::Table;

use crate::common::{TIMES, law, probability, quantile};

const DRAWS: usize = 20_000;

/// Counts the draws below quantiles in both tails. Each count may be off by 5.5 standard
/// deviations and 4 more, so that all of them together raise a false alarm less than once in 10,000.
pub(crate) fn assert_has_the_law(table: &Table, process: &dyn Process, time: f64, name: &str) {
    let mut draws = vec![0.0; DRAWS];
    process.sample_slice(&vec![time; DRAWS], &mut draws, &mut Stream::new(time.to_bits()));
    for p in [0.001, 0.02, 0.2, 0.5, 0.8, 0.98, 0.999] {
        let x = quantile(table, time, p);
        let slack = (5.5 * (p * (1.0 - p) * DRAWS as f64).sqrt() + 4.0) / DRAWS as f64;
        let [low, high] = [-1.0, 1.0].map(|sign| {
            draws.iter().filter(|&&draw| draw <= x + sign * table.resolution()).count() as f64
                / DRAWS as f64
        });
        for expected in [p, probability(table, time, x)] {
            assert!(
                low - slack < expected && expected < high + slack,
                "{name} at t = {time}: {low} to {high}, not {expected}"
            );
        }
    }
}

#[test]
fn exact_draws_have_the_tabulated_law() -> Result<(), ParameterError> {
    let models: [(&str, &dyn Process); 8] = [
        ("variance gamma", &VarianceGamma::new(0.1213, -0.1436, 0.1686)?.with_drift(0.16)?),
        ("cgmy 0.5", &TemperedStable::cgmy(1.0, 9.0, 8.0, 0.5)?),
        ("cgmy 1", &TemperedStable::cgmy(0.2, 4.0, 10.0, 1.0)?),
        ("cgmy 1.3", &TemperedStable::cgmy(0.05, 5.0, 10.0, 1.3)?.with_drift(0.03)?),
        ("normal tempered stable", &NormalTemperedStable::new(0.6, 0.9, 3.0, 0.0, 0.2, -0.1)?),
        ("kou", &Kou::new(0.2, 3.0, 0.3, 50.0, 25.0)?),
        ("stable", &Stable::new(1.5, -0.5, 1.0)?),
        ("inverse Gaussian", &InverseGaussian::new(1.0, 2.0)?),
    ];
    for (name, process) in models {
        for time in TIMES {
            let table = Table::new(law(process), 3.0 * time).unwrap();
            assert_has_the_law(&table, process, time, name);
        }
    }
    Ok(())
}

#[test]
fn draws_too_small_to_resolve_keep_their_signs() -> Result<(), ParameterError> {
    // Three upward jumps for each downward one, at every size near 0.
    let process = TemperedStable::new(3.0, 5.0, 0.0, 1.0, 5.0, 0.0)?;
    let table = Table::new(law(&process), 1.0).unwrap();
    assert!(quantile(&table, 1e-4, 0.249) < 0.0 && quantile(&table, 1e-4, 0.251) > 0.0);
    assert!((probability(&table, 1e-4, 0.0) - 0.25).abs() < 1e-3);
    // The check cannot see that, and says so.
    assert!(table.error().time > 1e-3);
    Ok(())
}
