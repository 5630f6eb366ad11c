//! A file whose header has keys, and whose rows are tables.

use super::notation::Notation;
use super::sheet::{File, Row, Sheet};
use super::{Remarks, is_total};
use crate::JobError;
use crate::error::Place;
use crate::input::spelling::same_name;
use crate::input::tree::{Cell, Content, Node};
use crate::input::{commas, json, toml};

/// A table for each of at most `most` rows, with no key for an empty cell. The header is the row
/// that has `anchor`, a key that no table can do without.
pub(in crate::input) fn rows(
    file: &File,
    anchor: &str,
    most: usize,
) -> Result<(Vec<(Node, Place)>, Remarks), JobError> {
    let sheet = file.with_column(anchor)?;
    let mut remarks = Remarks::default();
    let rows = rows_of_data(&sheet, anchor, most, &mut remarks)?;

    let width = rows.iter().map(Row::width).max().unwrap_or(0);
    let names: Vec<_> = (0..width).map(|column| sheet.name(column)).collect();
    let mut notations = vec![Notation::of(&sheet); width];
    for row in &rows {
        notations.iter_mut().zip(row.cells()).for_each(|(notation, cell)| notation.learn(cell));
    }
    let table = |row: &Row| {
        let cells = names.iter().zip(&notations).zip(row.cells());
        let entries = cells.filter(|(_, cell)| !cell.is_empty());
        let entries =
            entries.map(|((name, notation), cell)| (name.clone(), node(name, cell, notation)));
        (Content::Table(entries.collect()).into(), sheet.place(row.number))
    };
    Ok((rows.iter().map(table).collect(), remarks))
}

/// All but totals, and but the later spots of a ladder that `--csv` has written.
fn rows_of_data(
    sheet: &Sheet<'_>,
    anchor: &str,
    most: usize,
    remarks: &mut Remarks,
) -> Result<Vec<Row>, JobError> {
    let find = |name| sheet.header.as_ref()?.cells().position(|cell| same_name(cell, name));
    let (anchor, spot) = (find(anchor).unwrap_or(0), find("std_error").and(find("spot")));
    let expiry = find("expiry");
    let (mut rows, mut totals, mut repeats) = (Vec::<Row>::new(), Vec::new(), Vec::new());
    sheet.read(remarks, |row| {
        // A trade may well be called Total, but then it has a kind.
        let is_labelled = row.cell(anchor).is_empty() && row.cells().any(is_total);
        let is_in_key =
            [Some(anchor), expiry].into_iter().flatten().any(|at| is_total(row.cell(at)));
        if is_labelled || is_in_key {
            totals.push(row.number);
        } else if spot.zip(rows.first()).is_some_and(|(at, first)| first.cell(at) != row.cell(at)) {
            repeats.push(row.number);
        } else if rows.len() == most {
            return Err(sheet
                .file
                .place
                .error(format_args!(" has more rows than the limit of {most}")));
        } else {
            rows.push(row);
        }
        Ok(())
    })?;
    if rows.is_empty() {
        return Err(sheet.file.place.error(" has no rows below its header"));
    }
    remarks.passed_over_rows(&totals, "as a total");
    remarks.passed_over_rows(&repeats, "as the same book at another spot");
    Ok(rows)
}

/// A cell may hold a list, such as a window, as TOML or JSON writes it.
fn node(key: &str, cell: &str, notation: &Notation) -> Node {
    let is_list = cell.starts_with('[') && !same_name(key, "name");
    let reading = match is_list.then(|| commas::doubt(cell)) {
        None => notation.read(cell),
        Some(Some(_)) => Err("a list with a space after each comma, and decimal points".to_owned()),
        Some(None) => match list(cell) {
            Some(list) => return list,
            None => Err("a list such as [0.25, 0.5] or [2027-01-06, 2027-04-16]".to_owned()),
        },
    };
    // An apostrophe tells a spreadsheet that what follows is text.
    let typed = cell.strip_prefix('\'').unwrap_or(cell).to_owned();
    Content::Cell(Box::new(Cell { typed, reading })).into()
}

fn list(cell: &str) -> Option<Node> {
    json::parse(cell)
        .ok()
        .or_else(|| toml::parse(&format!("list = {cell}")).ok()?.get("list").cloned())
}
