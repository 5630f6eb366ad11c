//! Decodes a file however an editor saved it.

use std::borrow::Cow;

use encoding_rs::{Encoding, UTF_8, UTF_16BE, UTF_16LE, WINDOWS_1252};

use crate::JobError;
use crate::limits::MAX_BYTES;

/// The text, with line feeds.
pub(super) fn decode(bytes: &[u8]) -> Result<String, JobError> {
    if bytes.len() > MAX_BYTES {
        let message = format!("the job is larger than the limit of {} MiB", MAX_BYTES >> 20);
        return Err(JobError::new(None, message));
    }
    let text = to_unicode(bytes);
    // DOS tools end a file with Ctrl-Z, and some writers pad it with zeros.
    let text = text.trim_end_matches(['\0', '\x1a']);
    if text.contains('\0') {
        return Err(JobError::new(None, "the job is not text: it must be TOML or JSON"));
    }
    Ok(text.trim_start_matches('\u{feff}').replace("\r\n", "\n").replace('\r', "\n"))
}

fn to_unicode(bytes: &[u8]) -> Cow<'_, str> {
    // A job opens with ASCII, so its zero bytes give away a wide encoding that has no mark.
    let encoding: &Encoding = match bytes {
        [0xff, 0xfe, 0, 0, ..] | [1..=0xff, 0, 0, 0, ..] => {
            return utf32(bytes, u32::from_le_bytes);
        }
        [0, 0, 0xfe, 0xff, ..] | [0, 0, 0, 1..=0xff, ..] => {
            return utf32(bytes, u32::from_be_bytes);
        }
        [1..=0xff, 0, ..] => UTF_16LE,
        [0, 1..=0xff, ..] => UTF_16BE,
        _ if str::from_utf8(bytes).is_ok() => UTF_8,
        // Only comments and names need more than ASCII, so the wrong code page changes no number.
        _ => WINDOWS_1252,
    };
    // A byte-order mark overrides the guess.
    encoding.decode(bytes).0
}

fn utf32(bytes: &[u8], unit: fn([u8; 4]) -> u32) -> Cow<'static, str> {
    let units = bytes.as_chunks().0.iter().map(|&four| char::from_u32(unit(four)));
    units.map(|c| c.unwrap_or(char::REPLACEMENT_CHARACTER)).collect()
}

/// Undoes what word processors and web pages put in.
pub(super) fn plain(c: char) -> Option<char> {
    Some(match c {
        '\u{feff}' | '\u{200b}'..='\u{200f}' | '\u{2060}' | '\u{ad}' => return None,
        '“' | '”' | '„' => '"',
        '‘' | '’' => '\'',
        '−' | '\u{2010}'..='\u{2013}' => '-',
        '\n' | '\t' => c,
        _ if c.is_whitespace() => ' ',
        _ => c,
    })
}
