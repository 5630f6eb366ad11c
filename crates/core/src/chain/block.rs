//! Many chained paths at once.

use std::sync::Arc;

use stickbreak_increments::{Process, Side, Stream};
use stickbreak_random::{Buffer, LANES};

use super::{Chain, Draw, Link};
use crate::{Block, Sampler, Triplets};

/// Up to [`Block::MAX_PATHS`] paths from [`Chain::fill`].
///
/// The ends of the links are the *knots*: link k runs from knot k to knot k + 1, and knot 0 is the
/// start.
#[derive(Clone, Debug, Default)]
pub struct ChainBlock {
    links: Arc<[Link]>,
    paths: usize,
    /// The paths, padded to whole vectors.
    width: usize,
    work: u64,
    /// A row for each knot.
    positions: Buffer,
    /// For each link, its place in `insides` and in `early`, if it has sticks.
    places: Vec<Option<usize>>,
    insides: Vec<Extrema>,
    early: Vec<Extrema>,
    /// Serves every link in turn, unless their faces are kept.
    shared: Block,
}

/// The triplets of one link on each path, counted from the link's start.
///
/// Both sides come from the same faces. Each has the right law given the link's increment, but the
/// two together do not: the supremum and the infimum add up to that increment.
#[derive(Clone, Debug, Default)]
pub struct Extrema {
    faces: Block,
    horizons: Vec<f64>,
    supremum: Triplets,
    infimum: Triplets,
}

impl Extrema {
    /// The triplets of the supremum or of the infimum.
    pub fn on(&self, side: Side) -> &Triplets {
        if side == Side::Up { &self.supremum } else { &self.infimum }
    }

    /// The faces, which are empty unless the chain [keeps them](Chain::keeping_faces).
    pub fn block(&self) -> &Block {
        &self.faces
    }

    /// The time that each path covers.
    pub fn horizons(&self) -> &[f64] {
        &self.horizons
    }

    /// Draws into `shared` if it is given, and else into its own faces. Returns the work.
    fn draw(
        &mut self,
        sampler: &Sampler<'_>,
        shared: Option<&mut Block>,
        paths: usize,
        stream: &mut Stream,
    ) -> u64 {
        let faces = shared.unwrap_or(&mut self.faces);
        sampler.fill(faces, paths as u64, stream);
        faces.horizons().clone_into(&mut self.horizons);
        faces.triplets(Side::Up, &mut self.supremum);
        faces.triplets(Side::Down, &mut self.infimum);
        faces.work()
    }

    fn coarsen(&mut self, sticks: u32) {
        self.faces.coarsen(sticks);
        self.faces.triplets(Side::Up, &mut self.supremum);
        self.faces.triplets(Side::Down, &mut self.infimum);
    }
}

impl ChainBlock {
    pub(super) fn draw(&mut self, chain: &Chain<'_>, paths: usize, stream: &mut Stream) {
        let (width, with_sticks) =
            (paths.max(1).next_multiple_of(2 * LANES), chain.samplers().count());
        (self.links, self.paths, self.width, self.work) = (chain.links.clone(), paths, width, 0);
        self.positions.set_len((chain.links.len() + 1) * width);
        self.positions[..width].fill(0.0);
        self.places.clear();
        for all in [&mut self.insides, &mut self.early] {
            if !chain.keeps_faces {
                all.iter_mut().for_each(|extrema| extrema.faces = Block::new());
            }
        }
        self.insides.resize_with(with_sticks, Extrema::default);
        self.early
            .resize_with(if chain.has_early_paths { with_sticks } else { 0 }, Extrema::default);

        let mut next_place = 0;
        for (index, (link, draw)) in chain.links.iter().zip(chain.draws.iter()).enumerate() {
            let (starts, ends) = self.positions[index * width..][..2 * width].split_at_mut(width);
            match draw {
                Draw::Increment(process) => {
                    draw_increments(*process, link.until - link.from, paths, ends, stream);
                    self.work += paths as u64;
                    self.places.push(None);
                }
                Draw::Sticks(sampler) => {
                    let inside = &mut self.insides[next_place];
                    let shared = (!chain.keeps_faces).then_some(&mut self.shared);
                    self.work += inside.draw(sampler, shared, paths, stream);
                    ends[..paths].copy_from_slice(inside.supremum.positions());
                    self.places.push(Some(next_place));
                    next_place += 1;
                }
            }
            ends[..paths].iter_mut().zip(starts).for_each(|(end, start)| *end += *start);
        }
        for (early, sampler) in self.early.iter_mut().zip(chain.samplers()) {
            let shared = (!chain.keeps_faces).then_some(&mut self.shared);
            self.work += early.draw(&sampler.with_uniform_horizon(), shared, paths, stream);
        }
    }

    /// The number of paths.
    pub fn paths(&self) -> usize {
        self.paths
    }

    /// The work that filling it took, as [`Block::work`] counts it.
    pub fn work(&self) -> u64 {
        self.work
    }

    /// The links, in order.
    pub fn links(&self) -> &[Link] {
        &self.links
    }

    /// The knot nearest to a time. There is one at each cut that the chain was asked for.
    pub fn knot_at(&self, time: f64) -> usize {
        self.links.partition_point(|link| link.from.midpoint(link.until) < time)
    }

    /// Each path's position at a knot.
    pub fn positions(&self, knot: usize) -> &[f64] {
        &self.positions[knot * self.width..][..self.paths]
    }

    /// The extrema of a link, if it is watched between its ends. Its ends are then watched too.
    pub fn inside(&self, link: usize) -> Option<&Extrema> {
        self.insides.get(self.places[link]?)
    }

    /// The same for independent paths that are cut off at a uniform time within the link, if the
    /// chain [draws those](Chain::with_early_paths).
    pub fn early(&self, link: usize) -> Option<&Extrema> {
        self.early.get(self.places[link]?)
    }

    /// Leaves the same paths with `sticks` sticks in each link, as [`Block::coarsen`] does. It has
    /// no effect unless the chain [keeps its faces](Chain::keeping_faces).
    pub fn coarsen(&mut self, sticks: u32) {
        let all = self.insides.iter_mut().chain(&mut self.early);
        for extrema in all.filter(|extrema| extrema.faces.paths() > 0) {
            extrema.coarsen(sticks);
        }
    }

    /// Writes each path's triplet between two cuts, as if it started from 0 at the first. The
    /// extremum is over that start and what is watched after it.
    pub fn triplets(&self, from: f64, until: f64, side: Side, out: &mut Triplets) {
        let (first, last, sign) = (self.knot_at(from), self.knot_at(until), side.sign());
        let [positions, extrema, times] = out.reset(self.paths, self.paths);
        extrema.copy_from_slice(self.positions(first));
        times.fill(0.0);
        let mut offer = |path: usize, level: f64, time: f64| {
            let is_record = sign * level > sign * extrema[path];
            extrema[path] = if is_record { level } else { extrema[path] };
            times[path] = if is_record { time } else { times[path] };
        };
        for index in first..last {
            let link = &self.links[index];
            if let Some(inside) = self.inside(index) {
                let starts = self.positions(index).iter().zip(inside.on(side).iter());
                for (path, (start, own)) in starts.enumerate() {
                    offer(path, start + own.extremum, link.from - from + own.time);
                }
            } else if link.is_end_watched {
                for (path, &end) in self.positions(index + 1).iter().enumerate() {
                    offer(path, end, link.until - from);
                }
            }
        }
        for (path, (start, end)) in
            self.positions(first).iter().zip(self.positions(last)).enumerate()
        {
            positions[path] = end - start;
            extrema[path] -= start;
        }
    }
}

/// Fills a row with increments over one length. Those beyond the paths are over no time.
fn draw_increments(
    process: &dyn Process,
    length: f64,
    paths: usize,
    row: &mut [f64],
    stream: &mut Stream,
) {
    stream.with_scratch(row.len(), |stream, lengths| {
        lengths.fill(0.0);
        if length >= crate::sampler::SHORTEST {
            lengths[..paths].fill(length);
        }
        process.sample_slice(lengths, row, stream);
    });
}
