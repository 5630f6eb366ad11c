//! The picture of `levels --plot`.

use std::path::Path;

use stickbreak::LevelDiagnostics;
use stickbreak_figures::{ImageFormat, levels_picture};

use crate::failure::Failure;
use crate::output::Output;

#[derive(Debug)]
pub(crate) struct Plot {
    output: Output,
    format: ImageFormat,
}

impl Plot {
    /// Call this before the work, so that a bad name costs no time.
    pub(crate) fn open(path: &Path) -> Result<Self, Failure> {
        let format = match path.extension().unwrap_or_default().to_ascii_lowercase().to_str() {
            Some("svg") => ImageFormat::Svg,
            Some("png") => ImageFormat::Png,
            _ => {
                let message = format!("--plot {} must end in .svg or .png", path.display());
                return Err(Failure::bad_input(message));
            }
        };
        Ok(Self { output: Output::open(Some(path))?, format })
    }

    pub(crate) fn draw(self, levels: &LevelDiagnostics) -> Result<(), Failure> {
        self.output.finish(&levels_picture(levels, self.format).map_err(Failure::system)?)
    }
}
