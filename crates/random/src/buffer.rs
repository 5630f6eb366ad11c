//! Memory that starts on a cache line.

use std::ops::{Deref, DerefMut};

const LINE_BYTES: usize = 64;
const SPARE: usize = LINE_BYTES / size_of::<f64>() - 1;

/// A slice of `f64` that starts on a cache line, so that no vector load straddles two.
#[derive(Debug, Default)]
pub struct Buffer {
    storage: Vec<f64>,
    start: usize,
    len: usize,
}

impl Buffer {
    /// `len` zeros.
    pub fn zeros(len: usize) -> Self {
        let storage = vec![0.0; len + SPARE];
        let start = storage.as_ptr().align_offset(LINE_BYTES).min(SPARE);
        Self { storage, start, len }
    }

    /// Changes the length, and keeps the memory if it is large enough. The contents are arbitrary.
    pub fn set_len(&mut self, len: usize) {
        if self.start + len > self.storage.len() {
            *self = Self::zeros(len);
        }
        self.len = len;
    }
}

impl Clone for Buffer {
    fn clone(&self) -> Self {
        let mut copy = Self::zeros(self.len);
        copy.copy_from_slice(self);
        copy
    }
}

impl Deref for Buffer {
    type Target = [f64];

    #[inline]
    fn deref(&self) -> &[f64] {
        &self.storage[self.start..][..self.len]
    }
}

impl DerefMut for Buffer {
    #[inline]
    fn deref_mut(&mut self) -> &mut [f64] {
        &mut self.storage[self.start..][..self.len]
    }
}
