//! One path, as its faces.

use stickbreak_increments::Side;

use crate::Triplet;

/// A stick and the increment over it: one face of the concave majorant.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Face {
    /// The length ℓ of the stick.
    pub length: f64,
    /// The increment ξ.
    pub increment: f64,
}

/// The n faces of one path in the order drawn, which is biased by size, and the remainder.
///
/// Merging the last faces into the remainder gives the same path with fewer sticks. So one path
/// holds χ_0 to χ_n, all with the same position and with extrema that only move outwards.
#[derive(Clone, Debug, PartialEq)]
pub struct Faces {
    pub(crate) sticks: Vec<Face>,
    pub(crate) remainder: Face,
}

impl Faces {
    /// The n faces, or on dates as many of them as it took.
    pub fn sticks(&self) -> &[Face] {
        &self.sticks
    }

    /// The time that is left, and the increment over it.
    pub fn remainder(&self) -> Face {
        self.remainder
    }

    /// χ_n.
    pub fn triplet(&self, side: Side) -> Triplet {
        self.level(self.sticks.len(), side)
    }

    /// (χ_{n-1}, χ_n), unless n is 0.
    pub fn coupled_pair(&self, side: Side) -> Option<(Triplet, Triplet)> {
        Some((self.level(self.sticks.len().checked_sub(1)?, side), self.triplet(side)))
    }

    /// χ_0 to χ_n.
    pub fn levels(&self, side: Side) -> Vec<Triplet> {
        (0..=self.sticks.len()).map(|sticks| self.level(sticks, side)).collect()
    }

    /// The faces and the remainder by falling slope. End to end they draw the concave majorant.
    pub fn concave_majorant(&self) -> Vec<Face> {
        let all = self.sticks.iter().chain([&self.remainder]);
        let mut faces: Vec<Face> = all.filter(|face| face.length > 0.0).copied().collect();
        faces.sort_by(|a, b| (b.increment / b.length).total_cmp(&(a.increment / a.length)));
        faces
    }

    /// Sums run from the last face back. Then rounding cannot change the position between levels,
    /// or move an extremum inwards.
    fn level(&self, sticks: usize, side: Side) -> Triplet {
        let (kept, merged) = self.sticks.split_at(sticks);
        let remainder = merged.iter().rev().fold(self.remainder, |rest, face| Face {
            length: rest.length + face.length,
            increment: rest.increment + face.increment,
        });
        let mut triplet = Triplet::default();
        for face in [&remainder].into_iter().chain(kept.iter().rev()) {
            triplet.position += face.increment;
            if face.increment * side.sign() > 0.0 {
                triplet.extremum += face.increment;
                triplet.time += face.length;
            }
        }
        triplet
    }
}
