//! The command `check`: both engines, and whether they agree.

use stickbreak_estimators::Executor;

use super::Job;
use crate::{CheckReport, JobError};

impl Job {
    /// Gives each payoff to a transform and to simulation on `executor`, and compares the two.
    ///
    /// # Errors
    ///
    /// As for [`solve`](Self::solve). A disagreement is not an error: see [`CheckReport::agrees`].
    pub fn check(&self, executor: &mut dyn Executor) -> Result<CheckReport, JobError> {
        self.check_has_payoffs()?;
        let book = self.book()?;
        let attempts = self.attempts(&book, executor)?;
        let (numbers, refused) = self.split_by_refusal(0..attempts.len())?;

        let mut simulated = vec![Err(String::new()); attempts.len()];
        for (number, error) in refused {
            if attempts[number].found.is_none() {
                return Err(self.refusal_of_both(number, &attempts[number], error));
            }
            simulated[number] = Err(error.to_string());
        }
        let mut all = self.simulate(&numbers, executor)?;
        for (&number, found) in numbers.iter().zip(std::mem::take(&mut all.results)) {
            simulated[number] = Ok(found);
        }
        let solved = attempts
            .into_iter()
            .map(|attempt| attempt.found.ok_or(attempt.reason.unwrap_or_default()));

        let mut pairs: Vec<_> = solved.zip(simulated).map(<[_; 2]>::from).collect();
        let results = pairs.iter_mut().enumerate();
        let results = results
            .flat_map(|(number, pair)| pair.iter_mut().flatten().map(move |found| (number, found)));
        self.add_warnings(&book, results);
        let confidence = self.contents.settings.confidence;
        Ok(CheckReport::new(self.for_report_of_transforms(), &all, pairs, confidence))
    }
}
