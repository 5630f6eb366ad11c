//! Keys whose value is one number, truth value or text.

use super::Table;
use crate::input::spelling;

impl Table<'_> {
    pub(crate) fn optional_number(&mut self, key: &'static str) -> Option<f64> {
        self.scalar(key, spelling::number).map(|number| self.record(key, number))
    }

    /// A number that may also be the word `name`, which [`is`](Self::is) must have ruled out.
    pub(crate) fn number_unless(&mut self, key: &'static str, name: &str) -> Option<f64> {
        let parse = |text: &str| spelling::number(text).map_err(|or| format!("\"{name}\" or {or}"));
        self.scalar(key, parse)
    }

    pub(crate) fn number(&mut self, key: &'static str) -> f64 {
        self.optional_number(key).unwrap_or_else(|| {
            self.missing(key, "a number");
            f64::NAN
        })
    }

    pub(crate) fn number_or(&mut self, key: &'static str, default: f64) -> f64 {
        self.optional_number(key).unwrap_or_else(|| self.record(key, default))
    }

    pub(crate) fn count(&mut self, key: &'static str, most: u64) -> Option<u64> {
        self.scalar(key, |text| spelling::count(text, most)).map(|count| self.record(key, count))
    }

    /// A number of dates. The word "continuous" is as good as no value.
    pub(crate) fn dates(&mut self, key: &'static str, most: u64) -> Option<u64> {
        let dates = self.scalar(key, |text| spelling::dates(text, most))?;
        match dates {
            Some(count) => Some(self.record(key, count)),
            None => {
                self.record(key, "continuous");
                None
            }
        }
    }

    pub(crate) fn flag(&mut self, key: &'static str) -> Option<bool> {
        self.scalar(key, spelling::flag).map(|flag| self.record(key, flag))
    }

    /// Allows free text of at most `most` bytes, which is only recorded.
    pub(crate) fn free_text(&mut self, key: &'static str, most: usize) {
        let Some(node) = self.take(key) else { return };
        if let Some(text) = node.typed_text().filter(|text| text.len() <= most) {
            self.record(key, text);
        } else {
            let rest = format!(" = {node} is not allowed: it must be text of at most {most} bytes");
            self.note(self.error(key, rest));
        }
    }
}
