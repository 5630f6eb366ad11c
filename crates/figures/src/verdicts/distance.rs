//! Three ways to measure a distance between two curves.

use std::ops::RangeInclusive;

use super::{Check, FALSE_ALARM};
use crate::Point;

/// Our points, each with the paper's value at the same x.
pub(super) struct Pairs(pub(super) Vec<(Point, f64)>);

impl Pairs {
    pub(super) fn new(ours: &[Point], paper: &[Point]) -> Self {
        let pair = |our: &Point| Some((*our, paper.iter().find(|it| it.x == our.x)?.y));
        Self(ours.iter().filter_map(pair).collect())
    }

    pub(super) fn within(mut self, range: RangeInclusive<f64>) -> Self {
        self.0.retain(|(our, _)| range.contains(&our.x));
        self
    }

    /// The largest gap, against a fixed tolerance.
    pub(super) fn gap(&self, subject: &str, tolerance: f64) -> Check {
        let distance = largest(self.0.iter().map(|(our, paper)| (our.y - paper).abs()));
        Check { in_standard_errors: false, ..check(subject.into(), distance, tolerance) }
    }

    /// The largest gap in standard errors of the difference, if the paper drew `paths(x)` paths.
    ///
    /// The paper cuts its numbers off, so a gap counts only beyond its `last_digit`.
    pub(super) fn score(
        &self,
        subject: &str,
        paths: impl Fn(f64) -> f64,
        last_digit: f64,
    ) -> Check {
        let scores = self.0.iter().map(|(our, paper)| {
            let paper_error = our.spread / paths(our.x).sqrt();
            let error = libm::hypot(our.std_error.unwrap_or(0.0), paper_error);
            beyond(our.y - paper, last_digit) / error
        });
        let limit = -xsf::ndtri(FALSE_ALARM / 2.0 / self.0.len().max(1) as f64);
        check(subject.into(), largest(scores), limit)
    }

    /// The gap between the two slopes beyond an `allowance`, by Student's test.
    ///
    /// Its standard error comes from the scatter of the differences, which holds both sides' noise.
    pub(super) fn slope(&self, subject: &str, allowance: f64) -> Check {
        if self.0.len() < 3 {
            return check(format!("{subject}: too few points for a slope"), f64::NAN, 0.0);
        }
        let fit = |y: fn(f64, f64) -> f64| {
            fit_line(
                &self.0.iter().map(|(our, paper)| (our.x, y(our.y, *paper))).collect::<Vec<_>>(),
            )
        };
        let ((ours, _), (gap, error)) = (fit(|our, _| our), fit(|our, paper| our - paper));
        let paper = ours - gap;
        let subject = format!("{subject}: slope {ours:.3} against {paper:.3} ± {allowance}");
        let excess = beyond(gap, allowance);
        let distance = if excess == 0.0 { 0.0 } else { excess / error };
        check(subject, distance, student_limit(self.0.len() as f64 - 2.0))
    }
}

fn check(subject: String, distance: f64, limit: f64) -> Check {
    Check { subject, distance, limit, in_standard_errors: true, should_agree: true }
}

/// How far |`gap`| exceeds `allowance`. NaN stays NaN.
fn beyond(gap: f64, allowance: f64) -> f64 {
    if gap.abs() <= allowance { 0.0 } else { gap.abs() - allowance }
}

/// NaN if there are no values or one is NaN, so that missing data never agree.
fn largest(values: impl Iterator<Item = f64>) -> f64 {
    values.reduce(|a, b| if a.is_nan() || a > b { a } else { b }).unwrap_or(f64::NAN)
}

/// The least-squares slope and its standard error.
fn fit_line(points: &[(f64, f64)]) -> (f64, f64) {
    let count = points.len() as f64;
    let sum = |term: &dyn Fn(f64, f64) -> f64| points.iter().map(|&(x, y)| term(x, y)).sum::<f64>();
    let (x0, y0) = (sum(&|x, _| x) / count, sum(&|_, y| y) / count);
    let width = sum(&|x, _| (x - x0).powi(2));
    let slope = sum(&|x, y| (x - x0) * (y - y0)) / width;
    let scatter = sum(&|x, y| (y - y0 - slope * (x - x0)).powi(2)) / (count - 2.0);
    (slope, (scatter / width).sqrt())
}

/// The t with P(|T| > t) = [`FALSE_ALARM`].
fn student_limit(freedom: f64) -> f64 {
    -xsf::stdtri(freedom, FALSE_ALARM / 2.0)
}

#[cfg(test)]
mod tests {
    use std::f64::consts::SQRT_2;

    use super::*;

    #[test]
    fn limits_are_the_quantiles_of_their_laws() {
        // With two degrees of freedom, P(|T| > t) = 1 - t/√(2 + t²).
        let t = student_limit(2.0);
        assert!(((1.0 - t / (2.0 + t * t).sqrt()) / FALSE_ALARM - 1.0).abs() < 1e-6);

        let z = Pairs(vec![(Point::plain(0, 0.0), 0.0); 20]).score("", |_| 1.0, 0.0).limit;
        assert!((20.0 * libm::erfc(z / SQRT_2) / FALSE_ALARM - 1.0).abs() < 1e-6);
    }

    #[test]
    fn a_score_counts_the_errors_of_both_sides() {
        // Errors of 3 from our 16 paths and 4 from the paper's 9 make 5.
        let pairs = Pairs(vec![(Point::average(0, 11.0, 3.0, 16), 0.0)]);
        assert_eq!(pairs.score("", |_| 9.0, 1.0).distance, 2.0);
    }
}
