//! Barrier, lookback and ruin problems of Lévy processes, by transforms.
