//! Each model's triplet, integrated, must give back the model's closed forms.

use std::f64::consts::{FRAC_PI_2, PI};

use stickbreak_increments::*;

use crate::{Outcome, assert_close, bounds};

fn models() -> Result<Vec<Box<dyn Process>>, ParameterError> {
    let mut models: Vec<Box<dyn Process>> = vec![
        Box::new(Brownian::new(0.3)?.with_drift(-0.2)?),
        Box::new(Gamma::new(2.0, 3.0)?),
        Box::new(InverseGaussian::new(0.7, 2.0)?),
        Box::new(Nig::new(0.1836, -0.1313, 1.2819)?),
        Box::new(VarianceGamma::new(0.1213, -0.1436, 0.1686)?),
        Box::new(Kou::new(0.2, 3.0, 0.3, 5.0, 4.0)?),
        Box::new(Merton::new(0.2, 2.0, -0.1, 0.4)?),
        Box::new(Merton::new(0.0, 2.0, 1.5, 1e-6)?),
        Box::new(Stable::new(2.0, 0.0, 0.7)?),
        Box::new(Sum::new().plus(Gamma::new(2.0, 3.0)?).plus(Nig::new(0.3, 0.1, 0.5)?)),
    ];
    for alpha in [-1.5, -0.01, 0.0, 0.5, 1.0, 1.5, 1.99] {
        models.push(Box::new(TemperedStable::new(0.8, 3.0, alpha, 0.5, 2.0, alpha)?));
    }
    for alpha in [0.0, 0.25, 0.5, 0.75] {
        models.push(Box::new(NormalTemperedStable::new(alpha, 0.6, 4.0, 0.3, 0.9, -0.4)?));
        models.push(Box::new(NormalTemperedStable::new(alpha, 0.6, 4.0, 0.3, 0.0, -0.4)?));
    }
    for jumps in [
        Jumps::exponential(0.5)?,
        Jumps::gamma(400.0, 300.0)?,
        Jumps::normal(0.3, 0.8)?,
        Jumps::normal(-1.0, 0.0)?,
        Jumps::lognormal(-0.2, 1.1)?,
        Jumps::pareto(2.01, 0.4)?,
    ] {
        models.push(Box::new(CompoundPoisson::new(1.7, jumps)?));
    }
    Ok(models)
}

#[test]
fn triplets_give_the_mean_and_the_variance() -> Outcome {
    for model in models()? {
        let (law, bounds) = (model.characteristics().unwrap(), bounds(&*model, 1.0));
        println!("{:?}", law.triplet());
        let large = |side, p| bounds.large_jump_moment(side, p);
        let mean = bounds.triplet_drift()? + large(Side::Up, 1.0)? - large(Side::Down, 1.0)?;
        assert_close(mean, law.cumulant(1).unwrap(), 1e-8);
        let jumps =
            bounds.small_jump_moment(2.0)? + large(Side::Up, 2.0)? + large(Side::Down, 2.0)?;
        assert_close(law.triplet().unwrap().sigma.powi(2) + jumps, law.cumulant(2).unwrap(), 1e-8);
    }
    Ok(())
}

#[test]
fn triplets_give_the_exponent_up_to_where_it_ends() -> Outcome {
    for model in models()? {
        let (law, bounds) = (model.characteristics().unwrap(), bounds(&*model, 1.0));
        for u in [-30.0, -2.0, -0.7, 0.01, 1.3, 2.99, 3.0, 12.0] {
            println!("{u} in {:?}", law.triplet());
            match law.exponent(u) {
                f64::INFINITY => assert!(bounds.exponent(u).is_err()),
                exact => assert_close(bounds.exponent(u)?, exact, 1e-8),
            }
        }
    }
    Ok(())
}

/// With no downward jumps the Laplace transform is known: Samorodnitsky and Taqqu, 1.2.12.
#[test]
fn skewed_stable_triplets_give_the_laplace_transform() -> Outcome {
    for alpha in [0.1, 0.6, 1.0, 1.4, 1.95] {
        let bounds = bounds(&Stable::new(alpha, 1.0, 0.7)?, 1.0);
        for u in [0.3_f64, 4.0] {
            let exact = if alpha == 1.0 {
                0.7 * u * u.ln() / FRAC_PI_2
            } else {
                -(0.7 * u).powf(alpha) / (FRAC_PI_2 * alpha).cos()
            };
            assert_close(bounds.exponent(-u)?, exact, 1e-8);
        }
    }
    Ok(())
}

/// Samorodnitsky and Taqqu, 1.2.15.
#[test]
fn stable_triplets_split_their_tails_by_the_skewness() -> Outcome {
    for alpha in [0.6, 1.0, 1.4] {
        let bounds = bounds(&Stable::new(alpha, -0.4, 0.7)?, 1.0);
        let both = 2.0 / PI * special::Gamma::gamma(alpha) * (FRAC_PI_2 * alpha).sin();
        assert_close(bounds.large_jump_rate()?, both * 0.7_f64.powf(alpha), 1e-9);
        assert_close(
            bounds.large_jump_moment(Side::Up, 0.0)?,
            0.3 * bounds.large_jump_rate()?,
            1e-9,
        );
    }
    Ok(())
}
