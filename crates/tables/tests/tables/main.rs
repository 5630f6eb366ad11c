//! Tables against closed forms and exact samplers, the models on them, and their refusals.

mod closed_forms;
mod common;
mod models;
mod properties;
mod refusals;
mod samplers;
