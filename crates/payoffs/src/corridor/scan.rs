//! Follows paths through a corridor.
//!
//! A link's two extrema come from the same faces, which makes passing both barriers as likely as it
//! can be. Let a path *stay* if it passes none, and be *doubtful* if its one fault is a single link
//! that passes both and has both ends between them. Given the knots, the true chance of no hit is
//! from P(stays) - P(doubtful) to P(stays). Values use the lower end, which is the nearer by far:
//! true paths seldom cross the whole corridor within a link. `docs/methods/stretches.md` has the proof.

use stickbreak_core::{Block, ChainBlock, Extrema};
use stickbreak_increments::Side;
use stickbreak_random::{Formula, Kernel, Vector};

use super::{Corridor, Room};

type Column = [f64; Block::MAX_PATHS];
const ZEROS: Column = [0.0; Block::MAX_PATHS];

/// What a link that passes both barriers adds to a path's faults, and what a sure hit does. So a
/// path stays with 0 faults, and is doubtful with exactly `DOUBT`.
const DOUBT: f64 = 1.0;
const SURE_HIT: f64 = 2.0;

/// A part of the paths at which barriers apply.
enum Sight<'a> {
    Knot { time: f64, positions: &'a [f64] },
    Inside { link: usize, starts: &'a [f64], extrema: &'a Extrema },
}

impl Corridor {
    /// Hands `visit` everything that is watched, in order of time.
    fn scan<'a>(&self, paths: &'a ChainBlock, mut visit: impl FnMut(Room, Sight<'a>)) {
        let links = paths.links();
        for (number, stretch) in self.stretches.iter().enumerate() {
            let (first, last) = (paths.knot_at(stretch.from), paths.knot_at(stretch.until));
            let is_watched = first == 0 || links[first - 1].is_end_watched;
            if number == 0 && is_watched {
                let positions = paths.positions(first);
                visit(stretch.room, Sight::Knot { time: stretch.from, positions });
            }
            for (link, stated) in links.iter().enumerate().take(last).skip(first) {
                if let Some(extrema) = paths.inside(link) {
                    let starts = paths.positions(link);
                    visit(stretch.room, Sight::Inside { link, starts, extrema });
                }
                if stated.is_end_watched {
                    let positions = paths.positions(link + 1);
                    visit(stretch.room, Sight::Knot { time: stated.until, positions });
                }
            }
        }
    }

    fn faults(&self, paths: &ChainBlock) -> Column {
        let mut faults = ZEROS;
        self.scan(paths, |room, sight| add_faults(room, &sight, &mut faults));
        faults
    }

    /// What is paid on each path if it has a hit, and if it has none.
    fn payments(&self, paths: &ChainBlock) -> [Column; 2] {
        let (ends, mut payments) = (paths.positions(paths.links().len()), [ZEROS; 2]);
        for (payment, out) in [self.on_hit, self.on_miss].iter().zip(&mut payments) {
            payment.map([ends], [&mut out[..ends.len()]]);
        }
        payments
    }

    pub(super) fn values_paid_at_horizon(&self, paths: &ChainBlock, out: &mut [f64]) {
        let (faults, [on_hit, on_miss]) = (self.faults(paths), self.payments(paths));
        for (path, value) in out.iter_mut().enumerate() {
            let (hit, miss) = (on_hit[path], on_miss[path]);
            let otherwise = if faults[path] == DOUBT { hit - (miss - hit) } else { hit };
            *value = if faults[path] == 0.0 { miss } else { otherwise };
        }
    }

    /// Writes what is in doubt on each path. It is 0 throughout unless there are two barriers.
    pub fn gaps(&self, paths: &ChainBlock, out: &mut [f64]) {
        let (faults, [on_hit, on_miss]) = (self.faults(paths), self.payments(paths));
        for (path, gap) in out.iter_mut().enumerate() {
            *gap = if faults[path] == DOUBT { (on_miss[path] - on_hit[path]).abs() } else { 0.0 };
        }
    }

    /// Writes whether each path passes a barrier on `side`.
    pub fn passes(&self, paths: &ChainBlock, side: Side, out: &mut [bool]) {
        out.fill(false);
        let sign = side.sign();
        self.scan(paths, |room, sight| {
            let distance = room.distance(side);
            match sight {
                Sight::Knot { positions, .. } => {
                    out.iter_mut().zip(positions).for_each(|(out, x)| *out |= sign * x > distance);
                }
                Sight::Inside { starts, extrema, .. } => {
                    let reached = starts.iter().zip(extrema.on(side).extrema());
                    for (out, (start, extremum)) in out.iter_mut().zip(reached) {
                        *out |= sign * (start + extremum) > distance;
                    }
                }
            }
        });
    }

    /// A hit within a link is paid at the link's end, plus the interest for as long as it has stood
    /// by then. An early path shows whether it stands at one uniform time.
    pub(super) fn values_paid_at_hit(&self, cash: f64, paths: &ChainBlock, out: &mut [f64]) {
        let mut faults = ZEROS;
        out.fill(0.0);
        self.scan(paths, |room, sight| {
            let before = faults;
            let time = match sight {
                Sight::Knot { time, .. } => time,
                Sight::Inside { link, .. } => {
                    self.add_interest(cash, paths, link, room, &before, out);
                    paths.links()[link].until
                }
            };
            add_faults(room, &sight, &mut faults);
            let paid = cash * self.discount.factor(time);
            for ((value, before), after) in out.iter_mut().zip(before).zip(faults) {
                *value += if before == 0.0 && after > 0.0 { paid } else { 0.0 };
            }
        });
        let ([_, on_miss], factor) = (self.payments(paths), self.own_discount());
        for ((value, faults), payment) in out.iter_mut().zip(faults).zip(on_miss) {
            *value += if faults == 0.0 { factor * payment } else { 0.0 };
        }
    }

    fn add_interest(
        &self,
        cash: f64,
        paths: &ChainBlock,
        link: usize,
        room: Room,
        faults: &Column,
        out: &mut [f64],
    ) {
        let Some(early) = paths.early(link) else { return };
        let (from, until) = (paths.links()[link].from, paths.links()[link].until);
        let rate = self.discount.rate_at(from.midpoint(until));
        let at_start = cash * rate * (until - from) * self.discount.factor(from);
        let (starts, extrema) = (paths.positions(link), early.on(self.side).extrema());
        let (sign, distance) = (self.side.sign(), room.distance(self.side));
        for (path, value) in out.iter_mut().enumerate() {
            if (faults[path] == 0.0) & (sign * (starts[path] + extrema[path]) > distance) {
                *value += at_start * libm::exp(-rate * early.horizons()[path]);
            }
        }
    }
}

fn add_faults(room: Room, sight: &Sight<'_>, faults: &mut Column) {
    AddFaults { room, sight, faults }.dispatch();
}

struct AddFaults<'a> {
    room: Room,
    sight: &'a Sight<'a>,
    faults: &'a mut Column,
}

impl Kernel for AddFaults<'_> {
    type Output = ();

    #[inline(always)]
    fn run<V: Vector>(self, _: V) {
        // Simple enough for the compiler to vectorise at the level that was dispatched.
        let Self { room, sight, faults } = self;
        match *sight {
            Sight::Knot { positions, .. } => {
                for (faults, &position) in faults.iter_mut().zip(positions) {
                    *faults += if room.excludes(position) { SURE_HIT } else { 0.0 };
                }
            }
            Sight::Inside { starts, extrema, .. } => {
                let reaches =
                    extrema.on(Side::Up).extrema().iter().zip(extrema.on(Side::Down).extrema());
                for ((faults, &start), (rise, fall)) in faults.iter_mut().zip(starts).zip(reaches) {
                    let (above, below) = (start + rise > room.upper, start + fall < room.lower);
                    let if_passed =
                        if above & below & !room.excludes(start) { DOUBT } else { SURE_HIT };
                    *faults += if above | below { if_passed } else { 0.0 };
                }
            }
        }
    }
}
