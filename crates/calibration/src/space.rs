//! The coordinates of the search, in each of which a change of 1 is a large one.

use libm::{atanh, exp, log, tanh};
use stickbreak_book::{BookError, Family, Model, Parameter};

/// A size stays within exp(±this) of its typical value, which is a factor of 100,000.
const LN_WIDEST: f64 = 11.5;
/// Any other number stays within this many of its scales.
const WIDEST: f64 = 100.0;
/// How far it stays from an end that is not allowed itself.
const CLEARANCE: f64 = 1e-3;
/// A share of another parameter stays within tanh(±this), which is 1e-5 from ±1.
const WIDEST_SHARE: f64 = 6.0;

/// What the caller said of one parameter.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Given {
    Nothing,
    Start(f64),
    Fixed(f64),
}

/// How a coordinate z gives a parameter's value.
#[derive(Clone, Copy, Debug)]
pub(crate) enum Map {
    /// typical·exp(z).
    Size { typical: f64 },
    /// scale·z.
    Linear { scale: f64 },
    /// tanh(z) times the value of an earlier parameter.
    Share { of: usize },
}

impl Map {
    pub(crate) fn value(self, coordinate: f64, values: &[f64]) -> f64 {
        match self {
            Self::Size { typical } => typical * exp(coordinate),
            Self::Linear { scale } => scale * coordinate,
            Self::Share { of } => values[of] * tanh(coordinate),
        }
    }

    fn coordinate(self, value: f64, values: &[f64]) -> f64 {
        match self {
            Self::Size { typical } => log(value / typical),
            Self::Linear { scale } => value / scale,
            Self::Share { of } => atanh((value / values[of]).clamp(-1.0, 1.0)),
        }
    }
}

/// A parameter that the search moves.
#[derive(Clone, Debug)]
pub(crate) struct Axis {
    /// Its place in the family.
    pub(crate) parameter: usize,
    pub(crate) map: Map,
    /// The ends of its coordinate, its typical coordinate, and the one that was given.
    pub(crate) ends: [f64; 2],
    pub(crate) typical: f64,
    pub(crate) start: Option<f64>,
}

/// The members of a family that a search may reach.
#[derive(Clone, Debug)]
pub(crate) struct Space {
    pub(crate) family: Family,
    pub(crate) axes: Vec<Axis>,
    /// The given value of each parameter, or else the typical one.
    values: Vec<f64>,
}

impl Space {
    pub(crate) fn new(family: Family, given: &[Given]) -> Result<Self, BookError> {
        let parameters = family.parameters();
        let typical: Vec<f64> = parameters.iter().map(Parameter::typical).collect();
        let mut values = typical.clone();
        let mut axes = Vec::new();
        for (index, (parameter, &given)) in parameters.iter().zip(given).enumerate() {
            if let Given::Start(value) | Given::Fixed(value) = given {
                values[index] = parameter.range().check(parameter.key(), value)?;
            }
            if parameter.is_held() || matches!(given, Given::Fixed(_)) {
                continue;
            }
            let (map, [low, high]) = map_of(&family, index, &typical);
            let start = (given != Given::Nothing).then(|| map.coordinate(values[index], &values));
            // The box holds any start but one at the very end of its range.
            let inner = start.filter(|start| start.is_finite()).unwrap_or(low);
            let [low, high] = [low.min(inner), high.max(inner)];
            axes.push(Axis {
                parameter: index,
                map,
                ends: [low, high],
                typical: map.coordinate(typical[index], &typical).max(low).min(high),
                start: start.map(|start| start.max(low).min(high)),
            });
        }
        Ok(Self { family, axes, values })
    }

    /// The value of every parameter at a point.
    pub(crate) fn values(&self, point: &[f64]) -> Vec<f64> {
        let mut values = self.values.clone();
        for (axis, &coordinate) in self.axes.iter().zip(point) {
            values[axis.parameter] = axis.map.value(coordinate, &values);
        }
        values
    }

    /// The risk-neutral model at a point.
    pub(crate) fn model(&self, point: &[f64]) -> Result<Model, BookError> {
        Model::new(self.family.clone(), &self.values(point))?.risk_neutral()
    }

    /// The risk-neutral model with the very numbers that were given, and else typical ones.
    pub(crate) fn given_model(&self) -> Result<Model, BookError> {
        Model::new(self.family.clone(), &self.values)?.risk_neutral()
    }
}

/// The map of a parameter, and the ends of its coordinate.
fn map_of(family: &Family, index: usize, typical: &[f64]) -> (Map, [f64; 2]) {
    if let Some(of) = family.bound_of(index) {
        return (Map::Share { of }, [-WIDEST_SHARE, WIDEST_SHARE]);
    }
    let range = family.parameters()[index].range();
    let [low, high] = range.ends();
    let usual = typical[index];
    let (map, [least, most]) = if low >= 0.0 && usual > 0.0 && high > WIDEST * usual {
        (Map::Size { typical: usual }, [-LN_WIDEST, LN_WIDEST])
    } else {
        let scale = family.scale(index, typical);
        (Map::Linear { scale }, [usual / scale - WIDEST, usual / scale + WIDEST])
    };
    let inside = |end: f64, inwards: f64| {
        let coordinate = map.coordinate(end, typical);
        let is_allowed = range.check("", map.value(coordinate, typical)).is_ok();
        if is_allowed { coordinate } else { coordinate + inwards }
    };
    (map, [least.max(inside(low, CLEARANCE)), most.min(inside(high, -CLEARANCE))])
}
