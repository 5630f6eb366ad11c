//! Why a job is refused, and where in it.

use std::fmt;

use stickbreak_book::BookError;
use stickbreak_estimators::EstimateError;

/// Why a job cannot be read or run.
///
/// It displays as `line 5: model.sigma = -1 is not allowed: it must be …`. Lists are numbered from
/// 0, as in `payoffs[0].strike`.
#[derive(Clone, Debug, PartialEq, thiserror::Error)]
pub struct JobError {
    place: Place,
    message: String,
    cause: Option<Box<EstimateError>>,
}

impl JobError {
    /// The line of the file, from 1, where it is known.
    pub fn line(&self) -> Option<usize> {
        self.place.line
    }

    /// The path of the key or the table that is at fault, as the job spells it.
    pub fn path(&self) -> Option<&str> {
        Some(self.place.path.as_str()).filter(|path| !path.is_empty())
    }

    /// What is wrong, with the path but without the line.
    pub fn message(&self) -> &str {
        &self.message
    }

    /// The estimator's own error, if the job was read but could not be run.
    pub fn estimate_error(&self) -> Option<&EstimateError> {
        self.cause.as_deref()
    }

    /// An error about no key in particular.
    pub(crate) fn new(line: Option<usize>, message: impl fmt::Display) -> Self {
        let place = Place { line, ..Place::default() };
        Self { place, message: message.to_string(), cause: None }
    }

    pub(crate) fn followed_by(self, remark: &str) -> Self {
        Self { message: format!("{}; {remark}", self.message), ..self }
    }

    pub(crate) fn caused_by(self, cause: EstimateError) -> Self {
        Self { cause: Some(Box::new(cause)), ..self }
    }
}

impl fmt::Display for JobError {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        if let Some(line) = self.place.line {
            write!(f, "line {line}: ")?;
        }
        f.write_str(&self.message)
    }
}

/// A key or a table of a job. The top level has an empty path.
#[derive(Clone, Debug, Default, PartialEq)]
pub(crate) struct Place {
    pub(crate) path: String,
    /// Of the job, even within a file that it names.
    pub(crate) line: Option<usize>,
    within: Within,
}

#[derive(Clone, Copy, Debug, Default, PartialEq)]
enum Within {
    #[default]
    Job,
    Row,
    Cell,
}

impl Place {
    pub(crate) fn key(&self, key: &str, line: Option<usize>) -> Self {
        match self.within {
            Within::Row => {
                Self { within: Within::Cell, ..self.then(format_args!(", column {key}"), line) }
            }
            _ if self.path.is_empty() => self.then(key, line),
            _ => self.then(format_args!(".{key}"), line),
        }
    }

    pub(crate) fn item(&self, index: usize, line: Option<usize>) -> Self {
        self.then(format_args!("[{index}]"), line)
    }

    /// A row of the file of data that this is.
    pub(crate) fn row(&self, row: usize) -> Self {
        Self { within: Within::Row, ..self.then(format_args!(", row {row}"), None) }
    }

    fn then(&self, step: impl fmt::Display, line: Option<usize>) -> Self {
        let line = line.filter(|_| self.within == Within::Job).or(self.line);
        Self { path: format!("{}{step}", self.path), line, within: self.within }
    }

    /// The error whose sentence starts with this path and goes on with `rest`.
    pub(crate) fn error(&self, rest: impl fmt::Display) -> JobError {
        let subject = if self.path.is_empty() { "the job" } else { &self.path };
        JobError { place: self.clone(), message: format!("{subject}{rest}"), cause: None }
    }
}

/// Where a table and its keys stand, kept so that later errors can point at them.
#[derive(Clone, Debug, Default)]
pub(crate) struct Places {
    pub(crate) table: Place,
    /// Every key that the table may have, under its proper name.
    pub(crate) keys: Vec<(&'static str, Place)>,
}

impl Places {
    pub(crate) fn find(&self, key: &str) -> Option<&Place> {
        self.keys.iter().find(|(name, _)| *name == key).map(|(_, place)| place)
    }

    pub(crate) fn locate_in_book(&self, error: &BookError) -> JobError {
        match error {
            BookError::Parameter(parameter) => self.locate(parameter.name, error),
            BookError::Conflict { key, .. } => self.locate(key, error),
            _ => self.locate("", error),
        }
    }

    /// Places an error of a lower crate, whose sentence starts with the name of `key`.
    pub(crate) fn locate(&self, key: &str, error: &impl fmt::Display) -> JobError {
        let sentence = error.to_string();
        match self.find(key).zip(sentence.strip_prefix(key)) {
            Some((place, rest)) => place.error(rest),
            None => self.table.error(format_args!(": {sentence}")),
        }
    }
}
