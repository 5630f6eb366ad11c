//! How much the barrier options of a problem have in common.

use std::collections::BTreeSet;

use stickbreak_increments::Side;

use crate::Group;

/// Over tables, sharing gives up the conditioning on each contract's own barrier and strike, and
/// has about four times the variance. It pays once there is at most this much to cut for each.
const MOST_CUTS_IN_A_GRID: f64 = 0.25;

/// The distinct barriers and strikes, as a share of those of all payoffs.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Sharing {
    pub(super) cuts: f64,
}

impl Sharing {
    pub(crate) const NONE: Self = Self { cuts: 1.0 };

    pub(super) fn of(group: &Group<'_>) -> Self {
        let (mut barriers, mut strikes) = (BTreeSet::new(), BTreeSet::new());
        let (mut payoffs, mut others) = (0, 0);
        for entry in group.simulated.values() {
            payoffs += 1;
            match (&entry.profile.extremum_breaks[..], &entry.profile.position_breaks[..]) {
                ([barrier], [strike]) => {
                    barriers.insert((entry.profile.side == Side::Up, barrier.to_bits()));
                    strikes.insert(strike.to_bits());
                }
                _ => others += 1,
            }
        }
        if payoffs == 0 {
            return Self::NONE;
        }
        let distinct = (barriers.len() + strikes.len()) as f64 / 2.0 + f64::from(others);
        Self { cuts: distinct / f64::from(payoffs) }
    }

    /// Whether payoffs share their cuts over tables too. Over normals they always do.
    pub(super) fn is_grid(self) -> bool {
        self.cuts <= MOST_CUTS_IN_A_GRID
    }
}
