//! Pieces of a sample can be drawn anywhere.

use std::collections::HashSet;

use stickbreak::{Brownian, Samples, Triplet};

fn drain(mut samples: Samples<'_>) -> Vec<Triplet> {
    let mut all = Vec::new();
    while let Some(block) = samples.next_block() {
        all.extend(block.iter());
    }
    all
}

#[test]
fn pieces_hold_the_same_paths_and_none_twice() {
    let model = Brownian::new(1.0).unwrap();
    for (paths, sticks) in [(10_000, 0), (8192, 40), (1001, 700), (300, 2)] {
        let samples = || Samples::new(&model, 1.0, paths, sticks, 3).unwrap();
        let whole = drain(samples());
        let positions: HashSet<_> = whole.iter().map(|path| path.position.to_bits()).collect();
        assert_eq!(positions.len() as u64, paths);

        // The first piece has been begun.
        let mut rest = samples();
        let mut joined: Vec<_> = rest.next_block().unwrap().iter().collect();
        joined.extend(std::iter::from_fn(|| rest.next_piece()).flat_map(drain));
        assert!(joined == whole, "{paths} paths of {sticks} sticks");
    }
}
