//! A model that a program supplies. The job says only which one it is.

use std::sync::Arc;

use stickbreak_increments::Process;

use crate::input::{Fault, Table};
use crate::limits::MAX_NAME_BYTES;

/// The key that holds a model's place among those supplied.
pub(super) const INDEX: &str = "index";

/// What a program supplies for the models of the kind `function`.
pub(crate) type SuppliedModels = [Arc<dyn Process>];

pub(super) fn read(t: &mut Table<'_>, models: &SuppliedModels) -> Result<Arc<dyn Process>, Fault> {
    if models.is_empty() {
        return Err(t.give_up(
            " is a function, which a file or a report cannot hold: \
             put the model itself in its place, from Python or Rust",
        ));
    }
    t.free_text("name", MAX_NAME_BYTES);
    let index = t.count(INDEX, models.len() as u64 - 1).unwrap_or_else(|| t.record(INDEX, 0));
    Ok(Arc::clone(&models[index as usize]))
}
