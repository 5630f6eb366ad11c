//! Names the technique whose absence may have cost a result its target.

use crate::group::Group;
use crate::{Estimate, Estimator, Method};

/// A value below this share of what its payoff pays comes from an event that a tilt would help.
const RARE: f64 = 0.01;

/// Adds to the warning of each result of a group that has missed its target.
pub(super) fn name(settings: &Estimator, group: &Group<'_>, results: &mut [Estimate]) {
    let can_meet = group.simulated.values().filter(|entry| entry.infinite_variance.is_none());
    let can_meet: std::collections::BTreeMap<_, _> =
        can_meet.rev().map(|it| (it.place, it)).collect();
    for (place, entry) in can_meet {
        let result = &mut results[place];
        let is_passage = entry.profile.least_reach.is_some() || entry.corridor().is_some();
        let is_rare = is_passage && result.value.abs() < RARE * entry.scale;
        let omission = omission(settings, group, is_rare).filter(|_| !result.converged);
        if let Some((warning, omission)) = result.warnings.last_mut().zip(omission) {
            *warning = format!("{warning}; {omission}");
        }
    }
}

fn omission(settings: &Estimator, group: &Group<'_>, is_rare: bool) -> Option<&'static str> {
    let is_chained = group.paths.is_chained();
    let may_tilt = matches!(settings.method, Method::Auto | Method::MonteCarlo);
    Some(match is_rare {
        _ if group.paths.tilt().is_some() || !settings.reduces_variance() => return None,
        true if is_chained => {
            "tilting towards a rare passage was left out, as it is for paths that periods, listed \
             dates, a window, a step or a second barrier cut into several stretches"
        }
        true if !may_tilt => {
            "tilting towards a rare passage was left out: it needs method = \"auto\""
        }
        true => {
            "tilting towards a rare passage was left out, as no tilt that helps was found for this \
             model, its sensitivities and the budget"
        }
        false if is_chained => {
            "smoothing was left out, as it is for paths that periods, listed dates, a window, a step \
             or a second barrier cut into several stretches"
        }
        false => return None,
    })
}
