//! Barrier, lookback and ruin problems of Lévy processes, by transforms.

#[allow(dead_code)]
mod numerics;
