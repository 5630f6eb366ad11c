use stickbreak_figures::{FigureError, ImageFormat};

/// Draws both formats, checks that they are whole, and returns the SVG after its font.
pub(crate) fn checked_svg(draw: impl Fn(ImageFormat) -> Result<Vec<u8>, FigureError>) -> String {
    let png = draw(ImageFormat::Png).unwrap();
    assert!(png.starts_with(b"\x89PNG\r\n\x1a\n") && png.ends_with(b"IEND\xae\x42\x60\x82"));

    let svg = String::from_utf8(draw(ImageFormat::Svg).unwrap()).unwrap();
    assert!(svg.starts_with("<svg") && svg.trim_end().ends_with("</svg>"));
    let (head, body) = svg.split_once("</style>").unwrap();
    assert!(head.contains("@font-face"));
    assert!(!body.contains("NaN") && !body.contains("inf"));
    body.to_owned()
}
