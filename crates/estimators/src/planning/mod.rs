//! Decisions made before the main run, in two steps: [`measure`] draws pilot paths, and [`choose`]
//! turns what they show into a [`Design`], which a method then runs.

mod choose;
mod curve;
mod design;
mod finding;
mod ladder;
mod measure;
mod measurements;
mod pieces;
mod survey;
mod trial;
mod workload;

pub(crate) use choose::{BIAS_SHARE, choose, choose_for_tolerances};
pub(crate) use design::{Design, Levels, first_paths, replicates};
pub(crate) use finding::Finding;
pub(crate) use ladder::Spacing;
pub(crate) use measure::measure;
pub(crate) use measurements::{HEAVY_TAIL_PATHS, LEAST_TOLERANCE, Measurements};
pub(crate) use survey::{DEEPEST, known_onset};
