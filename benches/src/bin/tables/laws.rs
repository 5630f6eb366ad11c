//! What tabulating a law costs.

use stickbreak_benches::cases::{Fallible, models, stick_lengths};
use stickbreak_increments::{Process, Stream};
use stickbreak_tables::{FaceLaws, GeneralizedHyperbolic, Meixner, PartialMoments};

use crate::{fastest, print_header};

/// Every model that has tables, over a horizon of 1.
pub(crate) fn set_up() -> Fallible<()> {
    const ROUNDS: usize = 50;
    let mut models = models()?;
    models.push(("meixner", Box::new(Meixner::new(0.4, -1.5, 0.35)?)));
    models.push((
        "generalized-hyperbolic",
        Box::new(GeneralizedHyperbolic::new(0.6, 13.0, -5.0, 0.2)?),
    ));
    let (times, mut stream) = (stick_lengths(), Stream::new(1));
    let mut draws = times.clone();

    print_header(&["model", "set-up, ms", "MB", "a draw, ns", "`probability`"]);
    for (name, process) in models {
        let law = process.characteristics().ok_or("no characteristics")?;
        let Ok(laws) = FaceLaws::new(law, 1.0) else { continue };
        let milliseconds = 1e3 * fastest(|| FaceLaws::new(law, 1.0));
        let bytes = laws.table().bytes() + laws.partial_moments().map_or(0, PartialMoments::bytes);
        let seconds = fastest(|| {
            (0..ROUNDS).for_each(|_| laws.table().sample_slice(&times, &mut draws, &mut stream))
        });
        println!(
            "| {name} | {milliseconds:.0} | {:.1} | {:.0} | {:.0e} |",
            bytes as f64 / 1e6,
            1e9 * seconds / (ROUNDS * times.len()) as f64,
            laws.error().probability,
        );
    }
    Ok(())
}
