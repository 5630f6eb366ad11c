//! Σ (exp(ux) - 1) over a long sorted list, at a cost that does not grow with its length.
//!
//! Values that are close together on the scale 1/|u| count as one cluster, by a Taylor series in
//! their moments. Clusters are split, and their moments taken, only when some u needs that.

use std::ops::Range;
use std::sync::OnceLock;

use super::panels::LN_NEGLIGIBLE;
use crate::{Complex, complex};

/// The series serves while |u| times half the cluster's width is at most this.
const RADIUS: f64 = 1.5;
/// RADIUS^n/n! is below the rounding from here on.
const TERMS: usize = 22;
/// So few values are quicker one by one.
const FEW: usize = 2;
/// Moments are summed in halves down to this many values, so that rounding does not pile up.
const RUN: usize = 64;

#[derive(Debug)]
pub(super) struct Cluster {
    indices: Range<usize>,
    /// Σ t^n/n! from n = 1, where t runs from -1 to 1 over the cluster.
    moments: OnceLock<Box<[f64; TERMS]>>,
    halves: OnceLock<Box<[Cluster; 2]>>,
}

impl Cluster {
    /// For these indices of the list, at least one.
    pub(super) fn new(indices: Range<usize>) -> Self {
        Self { indices, moments: OnceLock::new(), halves: OnceLock::new() }
    }

    /// Σ (exp(ux) - 1) over this cluster of `list`.
    pub(super) fn sum_m1(&self, list: &[f64], u: Complex) -> Complex {
        let values = &list[self.indices.clone()];
        let (low, high, count) = (values[0], values[values.len() - 1], values.len() as f64);
        let (middle, half) = ((low + high) / 2.0, (high - low) / 2.0);
        if (u.re * low).max(u.re * high) < LN_NEGLIGIBLE {
            return (-count).into();
        }
        if half == 0.0 {
            return count * complex::exp_m1(u * low);
        }
        if values.len() <= FEW {
            return values.iter().map(|&value| complex::exp_m1(u * value)).sum();
        }
        let z = u * half;
        if z.norm_sqr() <= RADIUS * RADIUS {
            let moments = self.moments.get_or_init(|| Box::new(moments(values, middle, half)));
            let rest = moments.iter().rev().fold(Complex::ZERO, |sum, moment| (sum + moment) * z);
            return complex::exp_m1(u * middle) * (count + rest) + rest;
        }
        let halves = self.halves.get_or_init(|| {
            let Range { start, end } = self.indices;
            let cut = start + values.partition_point(|&value| value <= middle && value < high);
            Box::new([Self::new(start..cut), Self::new(cut..end)])
        });
        halves[0].sum_m1(list, u) + halves[1].sum_m1(list, u)
    }
}

fn moments(values: &[f64], middle: f64, half: f64) -> [f64; TERMS] {
    if values.len() > RUN {
        let (left, right) = values.split_at(values.len() / 2);
        let (left, right) = (moments(left, middle, half), moments(right, middle, half));
        return std::array::from_fn(|n| left[n] + right[n]);
    }
    let mut sums = [0.0; TERMS];
    for value in values {
        let (t, mut power) = ((value - middle) / half, 1.0);
        for sum in &mut sums {
            power *= t;
            *sum += power;
        }
    }
    let mut factorial = 1.0;
    for (n, sum) in sums.iter_mut().enumerate() {
        factorial *= (n + 1) as f64;
        *sum /= factorial;
    }
    sums
}
