//! Which columns of a table hold the coordinates. The first rule that applies decides:
//!
//! 1. the columns that the user names;
//! 2. those that the format fixes, such as x, y and z of a PLY file;
//! 3. those that the header names, as [`names`] tells;
//! 4. every column of numbers, less an index and a scan's normals, colours and intensities.
//!
//! A rule gives every *reading* that the file allows: a list of columns. If there are several, the
//! file is refused, with the flag for each.

use super::number::{self, is_text};
use super::table::{are_labels, are_ordinals};
use super::{Format, Medium, Reader, Row, Table, names, quoted};
use crate::error::{Error, Result};
use crate::geometry::DIMENSIONS;

pub(super) const FLAG: &str = "choose the columns with `--columns`";

/// In fewer rows, a column may count them, or three may hold unit vectors, by chance.
const LEAST_TELLING_ROWS: usize = 5;

/// The extensions of tables whose first three columns are the coordinates.
const CLOUDS: [&str; 5] = ["xyz", "xyzn", "xyzi", "xyzrgb", "pts"];

/// A note lists at most this many columns.
const LISTED_COLUMNS: usize = 12;

pub(super) fn choose(table: &mut Table, reader: &Reader) -> Result<Vec<usize>> {
    let is_asked = !reader.columns.is_empty();
    let chosen = if is_asked { asked(table, &reader.columns)? } else { unasked(table, reader)? };
    let (least, most, found) = (DIMENSIONS.start(), DIMENSIONS.end(), chosen.len());
    let cause = if !DIMENSIONS.contains(&found) {
        format!("a point has {least} to {most} coordinates, not {found}; {FLAG}")
    } else if let Some(last) = chosen.iter().max().filter(|&&last| last >= table.width) {
        format!("the rows have {} cells, where this format has {}", table.width, last + 1)
    } else if let Some(place) = (1..found).find(|&at| chosen[..at].contains(&chosen[at])) {
        format!("column {} is chosen twice", table.label(chosen[place]))
    } else {
        let skipped: Vec<usize> = (0..table.width).filter(|at| !chosen.contains(at)).collect();
        let note =
            format!("using columns {}; skipping {}", list(table, &chosen), list(table, &skipped));
        table.layout.notes.extend((!is_asked && !skipped.is_empty()).then_some(note));
        return Ok(chosen);
    };
    Err(table.fault(cause))
}

/// The columns that are named like the coordinates of other points, in their order, if each has one.
pub(super) fn named_like(table: &Table, axes: &[String]) -> Option<Vec<usize>> {
    let column = |axis: &String| {
        let mut alike =
            (0..table.width).filter(|&at| names::are_one_map_axis(axis, table.name(at)));
        table.named(axis).ok()?.or_else(|| alike.next().filter(|_| alike.next().is_none()))
    };
    axes.iter().map(column).collect::<Option<Vec<_>>>().filter(|found| !found.is_empty())
}

/// The columns with these names. Unless all are names, a number is a position from 1.
fn asked(table: &Table, wanted: &[String]) -> Result<Vec<usize>> {
    let (wanted, width) = (wanted.iter().map(|name| name.trim()), table.width);
    let are_names = wanted.clone().all(|name| matches!(table.named(name), Ok(Some(_))));
    let column = |name: &str| match (name.parse::<usize>(), table.named(name)) {
        (Ok(position), _) if !are_names && (1..=width).contains(&position) => Ok(position - 1),
        (Err(_), Ok(None)) if table.has_header() => {
            Err(table.fault(Error::unknown("column", name, (0..width).map(|at| table.name(at)))))
        }
        (_, found) => found?.ok_or_else(|| {
            table.fault(format!("no column {}; give a position from 1 to {width}", quoted(name)))
        }),
    };
    wanted.map(column).collect()
}

fn unasked(table: &Table, reader: &Reader) -> Result<Vec<usize>> {
    let fixed = &table.layout.readings;
    let mut readings = if fixed.is_empty() { of_table(table, reader)? } else { fixed.clone() };
    let is_expected = |reading: &Vec<usize>| reader.dimension == Some(reading.len());
    if readings.iter().any(is_expected) {
        readings.retain(is_expected);
    }
    let flags: Vec<String> = readings.iter().map(|reading| flag(table, reading)).collect();
    let cause = format!("the coordinates are not clear; choose with {}", flags.join(" or "));
    if readings.len() > 1 { Err(table.fault_at(0, &cause)) } else { Ok(readings.remove(0)) }
}

/// The readings of a table whose format leaves the coordinates open.
fn of_table(table: &Table, reader: &Reader) -> Result<Vec<Vec<usize>>> {
    let (mut all, format) = (table.numeric_columns(), reader.format);
    // In the first three columns, the colours may be what the table is about.
    let third = all.get(2).copied();
    all.retain(|&at| third.is_none_or(|third| at <= third) || !names::is_attribute(table.name(at)));
    // A column of words, or of nothing, is no coordinate whatever it is called.
    let is_value =
        |cell: &str| cell.contains(char::is_numeric) || !(cell.is_empty() || is_text(cell));
    let name = |at: usize| if table.cells(at).any(is_value) { table.name(at) } else { "" };
    let named = names::readings(&Vec::from_iter((0..table.width).map(name)), &all);
    if !named.is_empty() {
        return Ok(named);
    }
    if table.head.len() <= *DIMENSIONS.end() && names::name_coordinates(table.cells(0)) {
        return Err(table.fault("its rows are named like coordinates; save a row for each point"));
    }
    check_texts(table, &all)?;

    let is_in_text = table.layout.medium != Medium::Array && format != Some(Format::Table);
    let cut = if is_in_text && !table.has_header() { 3 } else { all.len() };
    let (position, rest) = all.split_at(cut.min(all.len()));
    let is_scan = matches!(format, Some(Format::Xyz | Format::Pts))
        || (is_in_text && CLOUDS.contains(&&*table.source.extension()))
        || rest.windows(3).any(|three| are_normals(table, three));
    let mut sure = all.clone();
    sure.retain(|&column| !may_be_label(table, column, &all));
    let mut readings = vec![sure, all.clone()];
    readings.iter_mut().filter(|_| is_scan).for_each(|reading| reading.truncate(3));
    // A scanner follows a position with an intensity, a colour, or both.
    let is_counted = table.layout.announced.is_some();
    let is_coloured = rest.len() > 2 && are_colours(table, position, &rest[rest.len() - 3..]);
    if !is_scan && [1, 3, 4].contains(&rest.len()) && (is_counted || is_coloured) {
        readings.push(position.to_vec());
    }
    readings.retain(|reading| reading.len() >= all.len().min(*DIMENSIONS.start()));
    readings.dedup();
    Ok(readings)
}

/// Whether one of these columns may number or group the rows, as well as be a coordinate.
fn may_be_label(table: &Table, column: usize, all: &[usize]) -> bool {
    let (cells, rows) = (table.cells(column), table.head.len());
    let has_fractions = |&other: &usize| values(table, other).all(|x| x.fract() != 0.0);
    let stands_out = column == all[0] && rows > 1 && all[1..].iter().all(has_fractions);
    (are_ordinals(cells.clone()) && (stands_out || rows >= LEAST_TELLING_ROWS))
        || (stands_out && !table.has_header() && are_labels(cells))
        || (names::is_label(table.name(column)) && values(table, column).all(|x| x.fract() == 0.0))
}

/// Refuses to pass over text that was probably meant for the coordinates.
fn check_texts(table: &Table, numeric: &[usize]) -> Result<()> {
    let odd_rows = |at: usize| table.head.iter().filter(move |row| is_text(row.get(at)));
    let texts = table.data_columns().into_iter().filter(|&column| !table.is_numeric(column));
    let texts: Vec<(usize, &Row)> =
        texts.filter_map(|at| Some((at, odd_rows(at).next()?))).collect();
    let bears_a_unit = |&&(at, first): &&(usize, &Row)| {
        let unit = number::affixes(first.get(at));
        unit.is_some() && odd_rows(at).all(|row| number::affixes(row.get(at)) == unit)
    };
    // If too few columns are left, the one with the most digits is to blame.
    let digits = |&&(at, row): &&(usize, &Row)| row.get(at).matches(char::is_numeric).count();
    let blamed = texts.iter().filter(|_| numeric.len() < *DIMENSIONS.start()).max_by_key(digits);
    let tuple = texts.iter().find(|(at, row)| number::is_tuple(row.get(*at)));
    let why =
        tuple.map_or("is not a number; mend it", |_| "holds several numbers; give each a column");
    let suspect = tuple.or(texts.iter().find(bears_a_unit)).or(blamed);
    suspect.map_or(Ok(()), |&(at, row)| Err(table.bad_cell(row, at, &format!("{why}, or {FLAG}"))))
}

fn values(table: &Table, column: usize) -> impl Iterator<Item = f64> {
    table.cells(column).map(number::approximate)
}

/// Whether three columns hold vectors of length 1, as far as a few decimals can.
fn are_normals(table: &Table, columns: &[usize]) -> bool {
    let [x, y, z] = [0, 1, 2].map(|at| values(table, columns[at]));
    table.head.len() >= LEAST_TELLING_ROWS
        && x.zip(y).zip(z).all(|((x, y), z)| (x * x + y * y + z * z - 1.0).abs() < 0.02)
        && columns.iter().any(|&column| values(table, column).any(|x| x.fract() != 0.0 || x < 0.0))
}

/// Whether three columns hold bytes, some of them bright, beside a position that does not.
fn are_colours(table: &Table, position: &[usize], columns: &[usize]) -> bool {
    let all = |of: &[usize], is: fn(f64) -> bool| of.iter().all(|&at| values(table, at).all(is));
    let is_byte = |x: f64| x.fract() == 0.0 && (0.0..256.0).contains(&x);
    all(columns, is_byte) && !all(columns, |x| x <= 100.0) && !all(position, is_byte)
}

/// The flag for a reading, with names if a shell takes them as they are, or else with positions.
fn flag(table: &Table, columns: &[usize]) -> String {
    let is_safe = |letter: char| letter.is_alphanumeric() || "_.:".contains(letter);
    let is_plain =
        |name: &str| name.chars().all(is_safe) && matches!(table.named(name), Ok(Some(_)));
    let by_name = columns.iter().all(|&column| is_plain(table.name(column)));
    let word = |&at: &usize| if by_name { table.name(at).to_owned() } else { (at + 1).to_string() };
    format!("`--columns {}`", columns.iter().map(word).collect::<Vec<_>>().join(","))
}

fn list(table: &Table, columns: &[usize]) -> String {
    let labels = columns.iter().take(LISTED_COLUMNS).map(|&column| table.label(column));
    let rest = if columns.len() > LISTED_COLUMNS { ", …" } else { "" };
    labels.collect::<Vec<_>>().join(", ") + rest
}
