//! Pieces of a sample can be drawn anywhere, and at several depths.

use std::collections::HashSet;

use stickbreak::{Brownian, Period, Samples, Schedule, Side, Triplet};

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

#[test]
fn each_coupled_depth_has_the_law_of_its_own_sample() {
    const PATHS: u64 = 40_000;
    let (calm, wild) = (Brownian::new(1.0).unwrap(), Brownian::new(2.0).unwrap());
    let periods = [Period { until: 0.5, process: &calm }, Period { until: 1.0, process: &wild }];
    let depths = [2, 0, 12, 1, 2];
    for (periods, dates) in [(&periods[1..], None), (&periods[1..], Some(9)), (&periods[..], None)]
    {
        let mut schedule = Schedule::new(periods).unwrap();
        if let Some(count) = dates {
            schedule = schedule.on_dates(count).unwrap();
        }
        let samples = |sticks, seed| {
            Samples::over_periods(&schedule, PATHS, sticks, seed).unwrap().side(Side::Down)
        };
        let mut coupled = samples(12, 1).coupled(&depths).unwrap();
        let mut levels = depths.map(|_| Vec::new());
        while let Some(mut piece) = coupled.next_piece() {
            while let Some(blocks) = piece.next_block() {
                levels.iter_mut().zip(blocks).for_each(|(all, block)| all.extend(block.iter()));
            }
        }

        assert!(levels[2] == drain(samples(12, 1)) && levels[0] == levels[4]);
        for [coarse, fine] in [[1, 3], [3, 0], [0, 2]] {
            let nested =
                |(c, f): (&Triplet, &Triplet)| c.position == f.position && c.extremum >= f.extremum;
            assert!(levels[coarse].iter().zip(&levels[fine]).all(nested));
        }
        // Neighbouring depths differ by 10 standard errors or more. False alarms: 1 in 100,000.
        for (level, sticks) in levels.iter().zip(depths) {
            let pairs = level.iter().zip(drain(samples(sticks, 2)));
            let gaps: Vec<_> = pairs.map(|(a, b)| a.extremum - b.extremum).collect();
            let std_error = gaps.iter().map(|gap| gap * gap).sum::<f64>().sqrt();
            assert!(gaps.iter().sum::<f64>().abs() < 5.0 * std_error, "{sticks} sticks");
        }
    }
    assert!(Samples::new(&calm, 1.0, 1, 12, 0).unwrap().coupled(&[13]).is_err());
}
