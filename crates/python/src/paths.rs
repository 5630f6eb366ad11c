//! Sampled paths, as flat arrays that hold the numbers of one path after another.

use std::hint::black_box;
use std::iter;

use pyo3::prelude::*;
use rayon::prelude::*;
use stickbreak::{CoupledSamples, FaceSamples, Triplets};

use crate::background::Watch;
use crate::draws::{Column, PIECES_PER_THREAD, pool, reserve};

/// Paths that threads can share, and whose numbers go into `N` arrays.
pub(crate) trait Paths<const N: usize>: Sized + Send {
    fn count(&self) -> u64;
    fn split_off(&mut self) -> Option<Self>;
    /// Draws them all, and appends their numbers.
    fn append_to(self, arrays: &mut [Vec<f64>; N]);
}

/// The arrays, in each of which a path has `width` numbers. If stopped, they hold the paths so far.
pub(crate) fn arrays<P: Paths<N>, const N: usize>(
    mut paths: P,
    width: usize,
    threads: usize,
    watch: &Watch,
) -> PyResult<[Column; N]> {
    let total = paths.count();
    let len = u128::from(total) * width as u128;
    // A system that overcommits would grant each array alone, and kill the process later.
    drop(black_box(reserve(N as u128 * len)?));
    let mut arrays = [const { Vec::new() }; N];
    for array in &mut arrays {
        *array = reserve(len)?;
    }

    let draw = |piece: P| {
        let mut arrays = [(); N].map(|()| Vec::with_capacity(piece.count() as usize * width));
        piece.append_to(&mut arrays);
        arrays
    };
    let mut next_batch = || -> Vec<_> {
        iter::from_fn(|| paths.split_off()).take(PIECES_PER_THREAD * threads).collect()
    };
    let mut batch = next_batch();
    pool(threads, batch.len() as u64)?.install(|| {
        while !batch.is_empty() {
            for piece in batch.par_drain(..).map(draw).collect::<Vec<_>>() {
                arrays.iter_mut().zip(piece).for_each(|(array, new)| array.extend(new));
            }
            if watch.proceed((arrays[0].len() / width) as u64, total) {
                batch = next_batch();
            }
        }
    });
    Ok(arrays.map(Column))
}

/// The positions, the extrema and their times.
impl Paths<3> for CoupledSamples<'_> {
    fn count(&self) -> u64 {
        self.remaining()
    }

    fn split_off(&mut self) -> Option<Self> {
        self.next_piece()
    }

    fn append_to(mut self, arrays: &mut [Vec<f64>; 3]) {
        while let Some(levels) = self.next_block() {
            let parts = [Triplets::positions, Triplets::extrema, Triplets::times];
            for (array, part) in arrays.iter_mut().zip(parts) {
                interleave(&levels.iter().map(part).collect::<Vec<_>>(), array);
            }
        }
    }
}

/// The lengths and the increments.
impl Paths<2> for FaceSamples<'_> {
    fn count(&self) -> u64 {
        self.remaining()
    }

    fn split_off(&mut self) -> Option<Self> {
        self.next_piece()
    }

    fn append_to(mut self, [lengths, increments]: &mut [Vec<f64>; 2]) {
        while let Some(block) = self.next_block() {
            let (length_rows, increment_rows): (Vec<_>, Vec<_>) = block.face_rows().unzip();
            interleave(&length_rows, lengths);
            interleave(&increment_rows, increments);
        }
    }
}

/// Appends the first number of every row, then the second, and so on.
fn interleave(rows: &[&[f64]], array: &mut Vec<f64>) {
    if let [only] = rows {
        return array.extend_from_slice(only);
    }
    for path in 0..rows[0].len() {
        array.extend(rows.iter().map(|row| row[path]));
    }
}
