//! What has no table, and why.

use stickbreak_increments::*;
use stickbreak_tables::{
    GeneralizedHyperbolic, Meixner, PartialMoments, Table, TableError, Tabulated,
};

use crate::common::law;

fn refusal(exponent: fn(Complex) -> Complex) -> TableError {
    Tabulated::from_exponent(exponent, -1.0..1.0).unwrap_err()
}

#[test]
fn an_exponent_that_is_not_finite_is_shown_with_its_argument() {
    let error = refusal(|u| if u.im > 50.0 { f64::NAN.into() } else { u * u });
    assert!(matches!(error, TableError::NotFinite { u, .. } if u.im > 50.0), "{error}");
    assert!(error.to_string().contains("NaN"));
    assert!(matches!(refusal(|_| f64::NAN.into()), TableError::NotFinite { .. }));
}

#[test]
fn what_is_no_levy_exponent_is_called_that() {
    type Exponent = fn(Complex) -> Complex;
    let cases: [(Exponent, &str); 5] = [
        (|u| 1.0 + u * u, "must be 0"),
        (|u| -u * u, "cannot be positive"),
        (|u| u * u - u * u * u * u, "grows like"),
        (|u| Complex::I * u + u * u, "must be real"),
        // A Brownian motion less some jumps.
        (|u| u * u - 0.5 * u * u / (4.0 - u * u), "negative density"),
    ];
    for (exponent, words) in cases {
        let error = refusal(exponent);
        assert!(
            matches!(error, TableError::NotLevy(_)) && error.to_string().contains(words),
            "{words}: {error}"
        );
    }
}

#[test]
fn an_exponent_that_is_right_only_on_the_imaginary_axis_fails_the_check() {
    let error = refusal(|u| (1.0 - (1.0 + u.im * u.im).sqrt()).into());
    assert!(matches!(error, TableError::Inaccurate(_)), "{error}");
}

#[test]
fn hard_laws_are_refused_with_the_reason() -> Result<(), ParameterError> {
    let refusal = |process: &dyn Process| Table::new(law(process), 1.0).unwrap_err();
    assert_eq!(
        refusal(&CompoundPoisson::new(10.0, Jumps::exponential(1.0)?)?.with_drift(-3.0)?),
        TableError::Atoms
    );
    assert_eq!(refusal(&Brownian::new(0.0)?), TableError::Atoms);
    assert_eq!(refusal(&Brownian::new(0.0)?.with_drift(1.0)?), TableError::Atoms);
    assert_eq!(refusal(&Stable::new(0.1, 0.3, 1.0)?), TableError::TooWide);
    assert_eq!(
        refusal(&CompoundPoisson::new(1.0, Jumps::pareto(2.0, 1.0)?)?),
        TableError::UnknownExponent
    );
    assert!(matches!(
        refusal(&Merton::new(0.01, 1.0, 1.0, 0.01)?),
        TableError::Inaccurate(_) | TableError::NotFinite { .. }
    ));
    let moments = PartialMoments::new(law(&Stable::new(1.5, 0.0, 1.0)?), 0.1, 1.0);
    assert_eq!(moments.unwrap_err(), TableError::InfiniteMoment);
    Ok(())
}

#[test]
fn a_process_without_a_table_refuses_its_time() {
    struct Poisson;

    impl Characteristics for Poisson {
        fn exponent(&self, u: f64) -> f64 {
            u / (1.0 - u)
        }
        fn complex_exponent(&self, u: Complex) -> Option<Complex> {
            Some(u / (1.0 - u))
        }
        fn cumulant(&self, _: u32) -> Option<f64> {
            None
        }
        fn tail(&self, _: Side) -> Tail {
            Tail::exponential(1.0, false)
        }
    }

    let message = Tabulated::new(Poisson).increment(2.0).unwrap_err().to_string();
    assert!(
        message.starts_with("time = 2 is not allowed") && message.contains("atoms"),
        "{message}"
    );
}

#[test]
fn parameters_are_checked_by_name() {
    assert_eq!(Meixner::new(0.4, 3.2, 1.0).unwrap_err().name, "beta");
    assert_eq!(Meixner::new(0.4, 0.0, f64::NAN).unwrap_err().name, "delta");
    assert_eq!(GeneralizedHyperbolic::new(1.0, 2.0, -2.0, 1.0).unwrap_err().name, "beta");
    assert_eq!(GeneralizedHyperbolic::new(99.0, 2.0, 0.0, 1.0).unwrap_err().name, "lambda");
    let error = Tabulated::from_exponent(|u| u * u, 1.0..2.0).unwrap_err();
    assert!(matches!(error, TableError::Parameter(error) if error.name == "moments.start"));
}
