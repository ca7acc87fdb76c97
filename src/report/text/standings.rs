//! How the algorithms stand, as a table for each quantity.

use super::listing::{Listing, Notes, printed, size};
use crate::claims::Standing;
use crate::report::page::document::{Cell, Value};

pub(in crate::report) const READING: &str = "Figures are geometric means at the largest size, with 95 % intervals over the seeds. The best is the lowest.";

pub(in crate::report) fn by_quantity(all: &[Standing]) -> impl Iterator<Item = &[Standing]> {
    all.chunk_by(|a, b| a.quantity == b.quantity)
}

/// The table of the standings on one quantity.
pub(in crate::report) fn listing(standings: &[Standing], notes: &mut Notes) -> Listing {
    let quantity = &standings[0].quantity;
    let row = |standing: &Standing| {
        let mut ratio = notes.figure(standing.ratio);
        if let Some((shared, best)) = &standing.best {
            let is_best = *best == standing.algorithm;
            let (mut text, mut values) = match is_best {
                true => (
                    "best".to_owned(),
                    ["", "low", "high"].map(|ending| (ending, Value::Number(1.0))).into(),
                ),
                false => (ratio.plain(), ratio.values()),
            };
            if *shared != standings[0].size && !text.is_empty() {
                let other = if is_best { "" } else { &format!(" to {best}") };
                let place = format!("{other} at {} = {}", quantity.size_variable, size(*shared));
                values.push(("note", Value::Text(place.trim().to_owned())));
                text += &place;
            }
            ratio = Cell::Figures(text).with(values);
        }
        vec![
            Cell::Figures(standing.algorithm.clone()),
            Cell::number(size(standing.size), standing.size),
            notes.figure(Some(standing.figure)),
            notes.exponent(standing.exponent),
            ratio,
            notes.figure(standing.to_floor),
            notes.refer(&standing.remarks),
        ]
    };
    let header = [
        "Algorithm",
        quantity.size_variable,
        "Figure",
        "Exponent",
        "Ratio to the best",
        "Ratio to the floor",
        "Notes",
    ];
    Listing::new(quantity.to_string(), &header, standings.iter().map(row).collect())
}

/// As many tables as fit in about so many lines, and at least one.
pub(in crate::report) fn text(all: &[Standing], room: usize) -> String {
    let (mut lines, mut notes, mut left_out) = (Vec::new(), Notes::default(), 0);
    for standings in by_quantity(all) {
        if left_out > 0 || !lines.is_empty() && lines.len() + standings.len() + 2 > room {
            left_out += 1;
        } else {
            lines.extend(listing(standings, &mut notes).lines());
        }
    }
    if !all.is_empty() {
        lines.extend([String::new(), READING.to_owned()]);
    }
    lines.extend(notes.lines());
    lines.extend(
        (left_out > 0).then(|| format!("Tables not shown: {left_out}; --verbose gives all.")),
    );
    printed(&lines)
}
