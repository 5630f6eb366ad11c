//! What is asked of a Lévy model, as plain data.
