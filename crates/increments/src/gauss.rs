//! The Gauss-Legendre rule of 16 points.

/// The number of points.
pub(crate) const POINTS: usize = 16;

/// The positive nodes, each with its weight.
const HALF: [(f64, f64); POINTS / 2] = [
    (0.095_012_509_837_637_44, 0.189_450_610_455_068_5),
    (0.281_603_550_779_258_9, 0.182_603_415_044_923_58),
    (0.458_016_777_657_227_37, 0.169_156_519_395_002_54),
    (0.617_876_244_402_643_8, 0.149_595_988_816_576_74),
    (0.755_404_408_355_003, 0.124_628_971_255_533_88),
    (0.865_631_202_387_831_8, 0.095_158_511_682_492_79),
    (0.944_575_023_073_232_6, 0.062_253_523_938_647_894),
    (0.989_400_934_991_649_9, 0.027_152_459_411_754_096),
];

/// The nodes from `low` to `high`, each with its weight.
pub(crate) fn rule(low: f64, high: f64) -> impl Iterator<Item = (f64, f64)> {
    let half = (high - low) / 2.0;
    HALF.into_iter()
        .flat_map(|(node, weight)| [(-node, weight), (node, weight)])
        .map(move |(node, weight)| (low + half * (1.0 + node), half * weight))
}
