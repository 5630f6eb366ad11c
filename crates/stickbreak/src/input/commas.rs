//! The commas in a typed list of numbers, which may be missing or may mean something else.

use std::ops::Range;

use super::spelling::is_in_thousands;
use super::tree::excerpt;

/// A list in the text of a job that starts with a number, and holds no other list.
pub(super) struct TypedList {
    /// From the opening bracket to the closing one, or to whatever came in its place.
    pub(super) span: Range<usize>,
    /// What lies between, less comments and strings.
    pub(super) body: String,
}

/// The lists of numbers in TOML or JSON, which need not be valid.
pub(super) fn typed_lists(text: &str) -> Vec<TypedList> {
    let (mut lists, mut open) = (Vec::new(), None::<TypedList>);
    let mut chars = text.char_indices().chain([(text.len(), ']')]);
    while let Some((offset, c)) = chars.next() {
        match c {
            '#' => drop(chars.find(|&(_, c)| c == '\n')),
            // Between digits, an apostrophe separates thousands.
            '"' | '\'' if !text[..offset].ends_with(|c: char| c.is_ascii_digit()) => {
                let rest = &text[offset..];
                let end = offset + string_length(rest, c);
                chars.by_ref().take(text[offset..end].chars().count() - 1).for_each(drop);
            }
            '[' | ']' | '{' | '}' => {
                let ended = open.take().filter(|list| is_numeric(list.body.trim_start()));
                lists.extend(
                    ended.map(|list| TypedList { span: list.span.start..offset + 1, ..list }),
                );
                open = (c == '[').then(|| TypedList { span: offset..offset, body: String::new() });
            }
            _ => open.iter_mut().for_each(|list| list.body.push(c)),
        }
    }
    lists
}

/// The bytes of the string that `text` starts with, quotes included.
fn string_length(text: &str, quote: char) -> usize {
    let is_multiline = text.chars().take(3).eq([quote; 3]);
    let mark = &text[..if is_multiline { 3 } else { 1 }];
    let mut inner = text.char_indices().skip(mark.len());
    while let Some((offset, c)) = inner.next() {
        if text[offset..].starts_with(mark) {
            return offset + mark.len();
        } else if c == '\n' && !is_multiline {
            return offset;
        } else if c == '\\' && quote == '"' {
            inner.next();
        }
    }
    text.len()
}

pub(super) fn is_numeric(word: &str) -> bool {
    word.trim_start_matches(['-', '+', '.']).starts_with(|c: char| c.is_ascii_digit())
}

/// A valid list that its writer may have meant otherwise.
pub(super) struct Doubt {
    pub(super) line: usize,
    pub(super) warning: String,
}

/// The first list like `[0,2, 0,7]`, whose commas with no space may lie within numbers.
pub(super) fn doubt(text: &str) -> Option<Doubt> {
    let mut doubtful = typed_lists(text).into_iter().filter_map(|list| {
        let words = || list.body.split_whitespace().map(|word| word.trim_matches(','));
        let words = || words().filter(|word| !word.is_empty());
        let (word, meant) = words().find_map(|word| Some((word, as_one_number(word)?)))?;
        let (as_read, as_meant) =
            (words().flat_map(|word| word.split(',')).count(), words().count());
        let rest = format!(
            "mixes commas with and without a space, and was read as {as_read} numbers, with {} as \
             {}. If a bare comma is a decimal comma or a thousands separator, there are \
             {as_meant}: then write {}",
            excerpt(word),
            excerpt(&word.replace(',', " and ")),
            excerpt(&meant),
        );
        (as_meant > 1).then_some((list.span.start, rest))
    });
    let (start, rest) = doubtful.next()?;
    let line = 1 + text[..start].matches('\n').count();
    let others = match doubtful.count() {
        0 => String::new(),
        count => format!(". The same goes for {count} more of the job's lists"),
    };
    Some(Doubt { line, warning: format!("the list on line {line} {rest}{others}") })
}

/// What `word` is if its commas lie within one number.
fn as_one_number(word: &str) -> Option<String> {
    let (whole, decimals) = word.split_once(',')?;
    let digits = whole.trim_start_matches(['-', '+']);
    let is_whole = digits.bytes().all(|byte| byte.is_ascii_digit()) || is_in_thousands(digits, '.');
    let decimal = format!("{}.{decimals}", whole.replace('.', ""));
    let decimal = (is_whole && decimal.parse::<f64>().is_ok()).then_some(decimal);

    let whole = word.trim_start_matches(['-', '+']).split('.').next()?;
    let thousands = is_in_thousands(whole, ',').then(|| word.replace(',', ""));
    decimal.into_iter().chain(thousands).reduce(|a, b| format!("{a} or {b}"))
}
