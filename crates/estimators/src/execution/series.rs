//! The paths drawn for one term, and what they say.

use std::sync::Arc;

use super::Term;
use crate::statistics::Moments;

/// Below this effective count, a sample variance is not to be trusted.
const FEW: f64 = 10.0;
/// The most by which doubling Sobol points is believed to divide a variance.
const BEST_DOUBLING: f64 = 3.0;

/// Whether too few values stand out for their variance to be known, where `scale` is the size that
/// one might have. Values that differ only by rounding do not count.
pub(crate) fn is_sparse(moments: &Moments, scale: f64) -> bool {
    moments.effective_count() < FEW || moments.outlier_size() < 1e-13 * scale
}

#[derive(Clone, Debug)]
pub(crate) struct Series {
    pub(crate) term: Arc<Term>,
    pub(super) id: u64,
    /// The columns of each independent replicate. Pseudo-random paths need only one.
    pub(super) replicates: Vec<Vec<Moments>>,
    pub(super) work: u64,
    /// The paths, and each column's variance between replicates, before the last extension.
    earlier: Option<(f64, Vec<f64>)>,
}

/// The mean of one column, and its uncertainty.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Summary {
    pub(crate) mean: f64,
    /// The variance of the mean that the paths show.
    pub(crate) seen: f64,
    /// For a sparse column, how far one more path that stands out would move the mean. Else 0.
    pub(crate) unseen: f64,
    /// The degrees of freedom of `seen`.
    pub(crate) freedom: f64,
}

impl Summary {
    pub(crate) fn variance(&self) -> f64 {
        self.seen + self.unseen * self.unseen
    }

    /// `seen`, raised by one standard error of itself. Stopping by this meets a target on average.
    pub(crate) fn cautious(&self) -> f64 {
        self.seen * (1.0 + (2.0 / self.freedom).sqrt())
    }
}

impl Series {
    pub(super) fn new(term: Term, id: u64, replicates: usize, payoffs: usize) -> Self {
        let replicates = vec![vec![Moments::default(); term.columns(payoffs)]; replicates];
        Self { term: Arc::new(term), id, replicates, work: 0, earlier: None }
    }

    pub(crate) fn paths(&self) -> u64 {
        self.replicates.iter().map(|columns| columns[0].count() as u64).sum()
    }

    pub(crate) fn work(&self) -> u64 {
        self.work
    }

    pub(crate) fn pooled(&self, column: usize) -> Moments {
        let mut pooled = Moments::default();
        self.replicates.iter().for_each(|columns| pooled.merge(&columns[column]));
        pooled
    }

    pub(crate) fn replicate_means(&self, column: usize) -> Vec<f64> {
        let started = self.replicates.iter().filter(|columns| columns[column].count() > 0.0);
        started.map(|columns| columns[column].mean()).collect()
    }

    /// Makes room for about `factor` times the paths in new replicates, and returns that number.
    pub(crate) fn add_replicates(&mut self, factor: f64) -> u64 {
        let each = self.replicates[0][0].count() as u64;
        let replicates = (self.replicates.len() as f64 * factor).ceil() as usize;
        self.replicates.resize(replicates, vec![Moments::default(); self.replicates[0].len()]);
        replicates as u64 * each
    }

    pub(super) fn remember_variances(&mut self) {
        if self.term.sobol && self.paths() > 0 {
            let columns = 0..self.replicates[0].len();
            let variances = columns.map(|column| self.between_replicates(column).0).collect();
            self.earlier = Some((self.paths() as f64, variances));
        }
    }

    fn between_replicates(&self, column: usize) -> (f64, f64) {
        let means = Moments::of(&self.replicate_means(column));
        (means.variance() / means.count(), means.count() - 1.0)
    }

    /// `scale` is the size that a value which stands out might have.
    pub(crate) fn summary(&self, column: usize, scale: f64) -> Summary {
        let pooled = self.pooled(column);
        let count = pooled.count().max(1.0);
        let (mut seen, mut freedom) = (pooled.variance() / count, count - 1.0);
        if self.term.sobol {
            (seen, freedom) = self.between_replicates(column);
            // A run would otherwise stop on the estimates that are too low by luck.
            if let Some((paths, variances)) = &self.earlier {
                seen = seen
                    .max(variances[column] * libm::pow(BEST_DOUBLING, libm::log2(paths / count)));
            }
        }
        let unseen =
            if is_sparse(&pooled, scale) { scale.max(pooled.outlier_size()) / count } else { 0.0 };
        // A variance that rests on k outliers is as uncertain as a normal one with 2k values.
        let freedom = freedom.min(2.0 * pooled.effective_count().max(FEW)).max(1.0);
        Summary { mean: pooled.mean(), seen, unseen, freedom }
    }
}
