//! The pictures of `--plot`.

mod curves;
mod ladder;
mod smiles;

use std::path::Path;

use stickbreak::{CalibrationReport, LevelsReport, Report};
use stickbreak_figures::{ImageFormat, named_levels_picture, panels_picture};

use crate::failure::Failure;
use crate::output::Output;

#[derive(Debug)]
pub(crate) struct Plot {
    output: Output,
    format: ImageFormat,
}

impl Plot {
    /// Call this before the work, so that a bad name costs no time.
    pub(crate) fn open(path: &Path, beside: &Output) -> Result<Self, Failure> {
        let format = match path.extension().unwrap_or_default().to_ascii_lowercase().to_str() {
            Some("svg") => ImageFormat::Svg,
            Some("png") => ImageFormat::Png,
            _ => {
                let message = format!("--plot {} must end in .svg or .png", path.display());
                return Err(Failure::bad_input(message));
            }
        };
        let output = Output::open(Some(path))?;
        if output.target().is_some() && output.target() == beside.target() {
            let message = format!("--plot and --output are both {}", path.display());
            return Err(Failure::bad_input(message));
        }
        Ok(Self { output, format })
    }

    pub(crate) fn draw_estimates(self, report: &Report) -> Result<(), Failure> {
        let (panels, mut notes) = match report.job()["market"]["spot"].as_array() {
            Some(spots) => ladder::arrange(report, spots),
            None => curves::arrange(report),
        };
        notes.splice(0..0, curves::notes(report));
        self.output.finish(&panels_picture(panels, notes, self.format).map_err(Failure::system)?)
    }

    pub(crate) fn draw_smiles(self, report: &CalibrationReport) -> Result<(), Failure> {
        let (panels, notes) =
            report.fit().map(|fit| smiles::arrange(report, fit)).unwrap_or_default();
        self.output.finish(&panels_picture(panels, notes, self.format).map_err(Failure::system)?)
    }

    pub(crate) fn draw_levels(self, report: &LevelsReport) -> Result<(), Failure> {
        let picture = named_levels_picture(report.diagnostics(), &report.labels(), self.format);
        self.output.finish(&picture.map_err(Failure::system)?)
    }
}
