//! Finite differences. Each has an error of the order of the square of its step.

#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Derivative {
    First,
    MinusFirst,
    Second,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Stencil {
    Central {
        step: f64,
    },
    /// On the side of the step's sign.
    OneSided {
        step: f64,
    },
}

/// A place, in steps from the parameter's value, and the weight of the payoff there.
pub(super) type Point = (i32, f64);

impl Stencil {
    pub(super) fn step(self) -> f64 {
        let (Self::Central { step } | Self::OneSided { step }) = self;
        step
    }

    /// Every place but 0 that a derivative uses, with this step or with twice it.
    pub(super) fn places(self) -> &'static [i32] {
        match self {
            Self::Central { .. } => &[-2, -1, 1, 2],
            Self::OneSided { .. } => &[1, 2, 3, 4, 6],
        }
    }

    /// The difference whose step is `multiple` times this one.
    pub(super) fn points(self, derivative: Derivative, multiple: i32) -> Vec<Point> {
        let points: &[Point] = match (self, derivative) {
            (Self::Central { .. }, Derivative::Second) => &[(-1, 1.0), (0, -2.0), (1, 1.0)],
            (Self::Central { .. }, _) => &[(-1, -0.5), (1, 0.5)],
            (Self::OneSided { .. }, Derivative::Second) => {
                &[(0, 2.0), (1, -5.0), (2, 4.0), (3, -1.0)]
            }
            (Self::OneSided { .. }, _) => &[(0, -1.5), (1, 2.0), (2, -0.5)],
        };
        let step = self.step() * f64::from(multiple);
        let divisor = match derivative {
            Derivative::First => step,
            Derivative::MinusFirst => -step,
            Derivative::Second => step * step,
        };
        points.iter().map(|&(place, weight)| (place * multiple, weight / divisor)).collect()
    }

    /// The difference with twice the step, less that with the step.
    pub(super) fn step_error(self, derivative: Derivative) -> Vec<Point> {
        let fine = self.points(derivative, 1).into_iter().map(|(place, weight)| (place, -weight));
        fine.chain(self.points(derivative, 2)).collect()
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    /// Every derivative of exp at 0 is 1.
    #[test]
    fn the_second_step_shows_three_times_the_error() {
        let step = 0.01;
        let sides = [step, -step].map(|step| Stencil::OneSided { step });
        for stencil in sides.into_iter().chain([Stencil::Central { step }]) {
            let sum = |points: Vec<Point>| -> f64 {
                assert!(points.iter().all(|(at, _)| *at == 0 || stencil.places().contains(at)));
                let value = |place| libm::exp(f64::from(place) * stencil.step());
                points.into_iter().map(|(place, weight)| weight * value(place)).sum()
            };
            for (derivative, truth) in [
                (Derivative::First, 1.0),
                (Derivative::MinusFirst, -1.0),
                (Derivative::Second, 1.0),
            ] {
                let error = sum(stencil.points(derivative, 1)) - truth;
                assert!(error.abs() < step * step, "{stencil:?} {derivative:?}");
                let ratio = sum(stencil.step_error(derivative)) / error;
                assert!((ratio - 3.0).abs() < 0.1, "{stencil:?} {derivative:?}: {ratio}");
            }
        }
    }
}
