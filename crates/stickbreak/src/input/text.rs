//! Decodes a file however an editor saved it.

use std::borrow::Cow;
use std::io::{self, Read};

use encoding_rs::{UTF_16BE, UTF_16LE, WINDOWS_1252};

use crate::JobError;
use crate::limits::{MAX_BYTES, MAX_REPORT_BYTES};

/// Enough bytes to hold a file's first key, in any encoding.
const OPENING: usize = 256;

/// Reads a file for [`Job::parse`](crate::Job::parse). It stops one byte past the
/// [limit](crate::limits), which is enough for a refusal, even of a stream with no end.
///
/// # Errors
///
/// If `file` cannot be read.
pub fn read_bytes(mut file: impl Read) -> io::Result<Vec<u8>> {
    let mut bytes = Vec::new();
    file.by_ref().take(OPENING as u64).read_to_end(&mut bytes)?;
    if bytes.len() == OPENING {
        file.take((limit(&bytes) + 1 - OPENING) as u64).read_to_end(&mut bytes)?;
    }
    Ok(bytes)
}

/// The most bytes of a file that starts with these.
fn limit(bytes: &[u8]) -> usize {
    let opening = to_unicode(&bytes[..bytes.len().min(OPENING)]);
    let first_key = opening.trim_start_matches('\u{feff}').trim_start().strip_prefix('{');
    let is_report = first_key.is_some_and(|key| key.trim_start().starts_with("\"format\""));
    if is_report { MAX_REPORT_BYTES } else { MAX_BYTES }
}

/// The text of a job or a report.
pub(super) fn decode_job(bytes: &[u8]) -> Result<String, JobError> {
    let most = limit(bytes);
    if bytes.len() > most {
        let message = format!("the job is larger than the limit of {} MiB", most >> 20);
        return Err(JobError::new(None, message));
    }
    let text = decode(bytes);
    if text.contains('\0') {
        return Err(JobError::new(None, "the job is not text: it must be TOML or JSON"));
    }
    Ok(text)
}

/// The text, with line feeds.
pub(super) fn decode(bytes: &[u8]) -> String {
    let text = to_unicode(bytes);
    // DOS tools end a file with Ctrl-Z, and some writers pad it with zeros.
    let text = text.trim_end_matches(['\0', '\x1a']).trim_start_matches('\u{feff}');
    if text.contains('\r') { text.replace("\r\n", "\n").replace('\r', "\n") } else { text.into() }
}

fn to_unicode(bytes: &[u8]) -> Cow<'_, str> {
    // A job opens with ASCII, so its zero bytes give away a wide encoding that has no mark.
    match bytes {
        [0xff, 0xfe, 0, 0, ..] | [1..=0xff, 0, 0, 0, ..] => utf32(bytes, u32::from_le_bytes),
        [0, 0, 0xfe, 0xff, ..] | [0, 0, 0, 1..=0xff, ..] => utf32(bytes, u32::from_be_bytes),
        [0xff, 0xfe, ..] | [1..=0xff, 0, ..] => UTF_16LE.decode(bytes).0,
        [0xfe, 0xff, ..] | [0, 1..=0xff, ..] => UTF_16BE.decode(bytes).0,
        [0xef, 0xbb, 0xbf, bytes @ ..] | bytes => {
            str::from_utf8(bytes).map_or_else(|_| mixed(bytes).into(), Cow::from)
        }
    }
}

/// Each line, comment and string on its own: as UTF-8 if it is that, and else as Windows-1252.
/// Only comments and names need more than ASCII, so the wrong code page changes no number.
fn mixed(bytes: &[u8]) -> String {
    let pieces = bytes.split_inclusive(|byte| b"\n\r#\"".contains(byte));
    let legacy = |piece| WINDOWS_1252.decode_without_bom_handling(piece).0;
    pieces.map(|piece| str::from_utf8(piece).map_or_else(|_| legacy(piece), Cow::from)).collect()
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
        // The wide forms that East Asian keyboards type.
        '！'..='～' => char::from_u32(u32::from(c) - u32::from('！') + u32::from('!'))?,
        '\n' | '\t' => c,
        _ if c.is_whitespace() => ' ',
        _ => c,
    })
}
