//! What is simulated: for one path, and for many in parallel arrays.

use stickbreak_random::Buffer;

/// The position of a path at the horizon, one extremum, and when that is attained.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Triplet {
    /// X_T.
    pub position: f64,
    /// The supremum, which is at least 0, or the infimum, which is at most 0.
    pub extremum: f64,
    /// The first time at which the path, or its left limit, is at the extremum.
    pub time: f64,
}

/// The triplets of many paths, as three slices of one length.
#[derive(Clone, Debug, Default)]
pub struct Triplets {
    len: usize,
    /// Longer than `len` where whole vectors are written.
    columns: [Buffer; 3],
}

impl Triplets {
    /// No triplets, ready to be filled.
    pub fn new() -> Self {
        Self::default()
    }

    /// The number of paths.
    pub fn len(&self) -> usize {
        self.len
    }

    /// Whether there are no paths.
    pub fn is_empty(&self) -> bool {
        self.len == 0
    }

    /// Each path's [`Triplet::position`].
    pub fn positions(&self) -> &[f64] {
        &self.columns[0][..self.len]
    }

    /// Each path's [`Triplet::extremum`].
    pub fn extrema(&self) -> &[f64] {
        &self.columns[1][..self.len]
    }

    /// Each path's [`Triplet::time`].
    pub fn times(&self) -> &[f64] {
        &self.columns[2][..self.len]
    }

    /// The paths one by one.
    pub fn iter(&self) -> impl ExactSizeIterator<Item = Triplet> + '_ {
        let columns = self.positions().iter().zip(self.extrema()).zip(self.times());
        columns.map(|((&position, &extremum), &time)| Triplet { position, extremum, time })
    }

    /// Room for `width` positions, extrema and times, of which the first `len` will count.
    pub(crate) fn reset(&mut self, len: usize, width: usize) -> [&mut [f64]; 3] {
        self.len = len;
        self.columns.each_mut().map(|column| {
            column.set_len(width);
            &mut column[..]
        })
    }
}
