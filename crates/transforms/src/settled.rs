//! What needs no transform: cash that is sure to be paid, and whatever expires now.

use stickbreak_payoffs::Terms;
use stickbreak_payoffs::terms::Payout;

use crate::case::{Case, Fate};
use crate::method::{Answer, Asked, Fit, Method, Nodes, Precision, Reason};

pub(crate) struct Settled;

impl Method for Settled {
    fn fit(&self, case: &Case<'_>) -> Fit {
        let is_settled = case.expiry == 0.0 || sure_cash(case).is_some();
        if is_settled { Fit::Batch(Vec::new()) } else { Fit::Other }
    }

    fn prepare(&self, _: &[Case<'_>], _: Precision) -> Result<Box<dyn Nodes>, Reason> {
        Ok(Box::new(Self))
    }
}

impl Nodes for Settled {
    fn evaluate(&self, cases: &[Case<'_>], asked: Asked<'_>) -> Vec<Result<Answer, Reason>> {
        let answer = |case| {
            let value = sure_cash(case).map_or_else(|| paid_now(case, asked), Ok)?;
            Ok(Answer { value: value.into(), ..Answer::default() })
        };
        cases.iter().map(answer).collect()
    }
}

fn paid_now(case: &Case<'_>, asked: Asked<'_>) -> Result<f64, Reason> {
    if case.expiry > 0.0 {
        return Err("its barriers come to matter as soon as it moves".to_owned());
    }
    // Only contracts are a function of the start alone. Their kinks need a difference.
    if asked.has_spot_derivatives || case.spot().is_none() {
        return Err("it expires now, and is worth what it pays".to_owned());
    }
    let payoff = case.terms.payoff(None, &[]).map_err(|error| error.to_string())?;
    Ok(payoff.value(Default::default()))
}

fn sure_cash(case: &Case<'_>) -> Option<f64> {
    let Terms::Barriers(terms) = &case.terms else { return None };
    let fate = Fate::of(terms, case)?;
    let Payout::Cash(amount) = fate.payout(terms) else { return None };
    let is_paid_now = terms.is_paid_at_hit && matches!(fate, Fate::HitAtStart(_));
    Some(if is_paid_now { amount } else { amount * case.discount() })
}
