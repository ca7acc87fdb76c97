//! What the names of columns say: which are the coordinates, and which never are.

use std::collections::BTreeMap;

use crate::support::sorting;

/// The names of a field that holds all the coordinates of a record, as in `pos.1` or `pos_x`.
#[rustfmt::skip]
const POSITIONS: [&str; 10] = [
    "coordinates", "coordinate", "coords", "coord", "position", "pos", "points", "point", "xyz",
    "geometry",
];

/// What else is followed by the number of an axis, as in `x1` or `PC1`.
const NUMBERED: [&str; 6] = ["x", "dim", "axis", "pc", "umap", "tsne"];

/// The words for the first and the second axis of each system, the Cartesian one first.
const SYSTEMS: [[&[&str]; 2]; 3] = [
    [&["x"], &["y"]],
    [&["lat", "latitude"], &["lon", "lng", "long", "longitude"]],
    [&["easting"], &["northing"]],
];

/// Beside two named coordinates, these may name a third or only describe the point.
const HEIGHTS: [&str; 8] = ["z", "alt", "altitude", "ele", "elev", "elevation", "height", "depth"];

/// What scanners and meshes store beside a position.
#[rustfmt::skip]
const ATTRIBUTES: [&str; 19] = [
    "nx", "ny", "nz", "normal", "normals", "curvature", "red", "green", "blue", "rgb", "rgba",
    "color", "colors", "colour", "rf", "gf", "bf", "intensity", "reflectance",
];

/// The words of a name, in lower case and without a unit in brackets. `Points:0` and `points[0]`
/// give "points" and "0", and `posX (mm)` gives "pos" and "x".
fn words(name: &str) -> Vec<String> {
    let starts_unit = |&(at, _): &(usize, &str)| !name[at + 1..].starts_with(char::is_numeric);
    let end = name.match_indices(['(', '[']).find(starts_unit).map_or(name.len(), |unit| unit.0);
    let (mut spaced, mut before) = (String::new(), ' ');
    for letter in name[..end].chars() {
        if before.is_numeric() != letter.is_numeric()
            || (before.is_lowercase() && letter.is_uppercase())
        {
            spaced.push(' ');
        }
        spaced.extend(if letter.is_alphanumeric() { letter } else { ' ' }.to_lowercase());
        before = letter;
    }
    spaced.split_whitespace().map(str::to_owned).collect()
}

fn ends_in(name: &str, endings: &[&str]) -> bool {
    words(name).last().is_some_and(|last| endings.contains(&last.as_str()))
}

/// Whether a name is that of a row's number, such as `index` or `point_id`.
pub(super) fn is_index(name: &str) -> bool {
    let names = ["index", "idx", "level_0", "fid", "objectid", "#"];
    ends_in(name, &["id"]) || names.iter().any(|known| known.eq_ignore_ascii_case(name))
}

/// Whether a name is that of a group of rows, such as `cluster`.
pub(super) fn is_label(name: &str) -> bool {
    ends_in(name, &["id", "class", "classification", "label", "cluster", "category", "target"])
}

/// Whether a name is that of a ball's radius, such as `r` or `radius_km`.
pub(super) fn is_radius(name: &str) -> bool {
    let words = words(name);
    words.iter().any(|word| word == "radius") || words == ["r"]
}

/// Whether two names are of one axis of a map, as `lat` and `pickup_latitude` are.
pub(super) fn are_one_map_axis(a: &str, b: &str) -> bool {
    let [a, b] = [a, b].map(|name| axis(name, false).map(|(group, number)| (group.1, number)));
    a == b && a.is_some_and(|(system, _)| (1..SYSTEMS.len()).contains(&system))
}

pub(super) fn is_attribute(name: &str) -> bool {
    words(name).iter().any(|word| ATTRIBUTES.contains(&word.as_str()))
}

/// How surely some names are those of the coordinates. Only the surest names in a header count.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Certainty {
    /// The members of a field, such as `Points:0`.
    Field,
    /// `x`, `x1` or `latitude`.
    Bare,
    /// `pos_x` or `pickup_latitude`.
    Position,
    /// `x_m` or `velocity_x`.
    Vector,
}

/// The names of one position share a certainty, a place in [`SYSTEMS`] and their other words.
type Group = (Certainty, usize, Vec<String>);

/// The position that a name belongs to, and the number of its axis.
fn axis(name: &str, has_numbered_y: bool) -> Option<(Group, usize)> {
    let is_position = |word: &String| POSITIONS.contains(&word.as_str());
    let mut words = words(name);
    if let [.., stem, last] = &words[..]
        && let Ok(number) = last.parse()
        && (is_position(stem) || (words.len() == 2 && NUMBERED.contains(&&**stem)))
        && !(has_numbered_y && stem == "x")
    {
        let certainty = match is_position(stem) {
            true if name.contains(['.', ':', '[']) => Certainty::Field,
            false if stem == "x" => Certainty::Bare,
            _ => Certainty::Position,
        };
        words.pop();
        return Some(((certainty, SYSTEMS.len(), words), number));
    }
    let (at, system, number) = words.iter().enumerate().find_map(|(at, word)| {
        let found = SYSTEMS.as_flattened().iter().position(|axis| axis.contains(&word.as_str()));
        found.map(|found| (at, found / 2, found % 2)).or((word == "z").then_some((at, 0, 2)))
    })?;
    words.remove(at);
    let certainty = match words.last() {
        None => Certainty::Bare,
        Some(last) if system > 0 || is_position(last) => Certainty::Position,
        Some(_) => Certainty::Vector,
    };
    Some(((certainty, system, words), number))
}

/// Each list of columns that the names may mean by the coordinates: none if they name none, and
/// several if they are ambiguous. `names` has the name of each column, empty if it is ruled out.
/// `all` is the reading that ignores the names.
///
/// Letters and numbers give the order of the axes. Latitude and longitude keep the file's.
pub(super) fn readings(names: &[&str], all: &[usize]) -> Vec<Vec<usize>> {
    // `x1,y1,x2,y2` are two points of the plane, and not x₁ and x₂.
    let has_numbered_y = names.iter().any(|name| words(name) == ["y", "1"]);
    let mut groups: BTreeMap<Group, BTreeMap<usize, usize>> = BTreeMap::new();
    let mut has_twins = false;
    for (column, name) in names.iter().enumerate().filter(|entry| !is_attribute(entry.1)) {
        if let Some((group, number)) = axis(name, has_numbered_y) {
            has_twins |=
                *groups.entry(group).or_default().entry(number).or_insert(column) != column;
        }
    }
    groups.retain(|group, axes| match group.1 < SYSTEMS.len() {
        true => axes.contains_key(&0) && axes.contains_key(&1),
        false => axes.len() > 1,
    });
    let Some(&(surest, ..)) = groups.keys().next() else { return Vec::new() };
    groups.retain(|group, _| group.0 == surest);
    if surest == Certainty::Vector && groups.len() > 1 {
        return Vec::new();
    }
    let mut readings = Vec::new();
    for ((_, system, _), axes) in &groups {
        let mut columns: Vec<usize> = axes.values().copied().collect();
        if (1..SYSTEMS.len()).contains(system) {
            sorting::sort_by(&mut columns, Ord::cmp);
        }
        let is_next_axis = |name: &&str| match columns.len() {
            _ if *system == SYSTEMS.len() => false,
            2 => words(name).iter().any(|word| HEIGHTS.contains(&word.as_str())),
            _ => words(name) == ["w"],
        };
        let longer =
            names.iter().position(is_next_axis).map(|next| [&columns[..], &[next]].concat());
        readings.extend([columns].into_iter().chain(longer));
    }
    let is_open = has_twins || groups.len() > 1 || surest == Certainty::Vector;
    if is_open && readings.iter().all(|reading| reading.len() < all.len()) {
        readings.push(all.to_vec());
    }
    readings
}

/// Whether a name is that of some position's axis.
pub(super) fn may_be_axis(name: &str) -> bool {
    axis(name, false).is_some_and(|(group, _)| group.0 != Certainty::Vector)
}

/// Whether some of the names are those of the coordinates.
pub(super) fn name_coordinates<'a>(names: impl IntoIterator<Item = &'a str>) -> bool {
    !readings(&Vec::from_iter(names), &[]).is_empty()
}

/// Whether a name is that of a line's or a polygon's coordinate, such as `coordinates.2.1`.
pub(super) fn is_in_a_shape(name: &str) -> bool {
    words(name).windows(3).any(|three| {
        POSITIONS.contains(&&*three[0]) && three[1..].iter().all(|word| word.parse::<u64>().is_ok())
    })
}
