//! Cash that is sure to be paid, which needs no transform.

use stickbreak_payoffs::Terms;
use stickbreak_payoffs::terms::Payout;

use crate::case::{Case, Fate};
use crate::method::{Answer, Asked, Fit, Method, Nodes, Precision, Reason};

pub(crate) struct Settled;

impl Method for Settled {
    fn fit(&self, case: &Case<'_>) -> Fit {
        sure_cash(case).map_or(Fit::Other, |_| Fit::Batch(Vec::new()))
    }

    fn prepare(&self, _: &[Case<'_>], _: Precision) -> Result<Box<dyn Nodes>, Reason> {
        Ok(Box::new(Self))
    }
}

impl Nodes for Settled {
    fn evaluate(&self, cases: &[Case<'_>], _: Asked<'_>) -> Vec<Result<Answer, Reason>> {
        let answer = |case| {
            let cash = sure_cash(case).ok_or("its barriers come to matter as soon as it moves")?;
            Ok(Answer { value: cash.into(), ..Answer::default() })
        };
        cases.iter().map(answer).collect()
    }
}

fn sure_cash(case: &Case<'_>) -> Option<f64> {
    let Terms::Barriers(terms) = &case.terms else { return None };
    let fate = Fate::of(terms, case)?;
    let Payout::Cash(amount) = fate.payout(terms) else { return None };
    let is_paid_now = terms.is_paid_at_hit && matches!(fate, Fate::HitAtStart(_));
    Some(if is_paid_now { amount } else { amount * case.discount() })
}
