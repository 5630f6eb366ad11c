//! The transforms against values that owe nothing to them.

mod european;
