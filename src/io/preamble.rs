//! Formats that announce their points before they list them: Qhull's, OFF and XYZ.

use std::ops::Range;

use super::number;

/// What the first lines of such a file say.
pub(super) struct Preamble {
    pub format: &'static str,
    /// The line that gives the count, from 1.
    pub line: usize,
    pub count: usize,
    /// The columns that hold the coordinates.
    pub coordinates: Range<usize>,
    /// Whether a row may hold more, such as a colour.
    pub has_extras: bool,
    /// The lines of the points, from 0.
    body: Range<usize>,
}

/// A line that holds something: its place from 0, and its words before any `#`.
type Line<'a> = (usize, Vec<&'a str>);

impl Preamble {
    pub fn of(text: &str) -> Option<Self> {
        let start: Vec<Line> = lines(text).take(4).collect();
        off(text, &start).or_else(|| xyz(text, &start)).or_else(|| qhull(text, &start))
    }

    /// The text with all but its points blanked, so that every line keeps its number.
    pub fn body(&self, text: &str) -> String {
        let mut body = "\n".repeat(self.body.start);
        for line in text.lines().take(self.body.end).skip(self.body.start) {
            body.extend([uncommented(line), "\n"]);
        }
        body
    }
}

/// Whether the first line may be a point, or Qhull's `2 N` above N points in the plane.
pub(super) fn may_be_planar_qhull(text: &str) -> bool {
    let mut lines = lines(text);
    let first = lines.next().and_then(|line| counts(&line.1));
    matches!(first.as_deref(), Some(&[2, count]) if lines.count() == count)
}

fn uncommented(line: &str) -> &str {
    line.split_once('#').map_or(line, |parts| parts.0)
}

fn lines(text: &str) -> impl Iterator<Item = Line<'_>> {
    let words = text.lines().map(|line| uncommented(line).split_whitespace().collect::<Vec<_>>());
    words.enumerate().filter(|line| !line.1.is_empty())
}

fn counts(words: &[&str]) -> Option<Vec<usize>> {
    words.iter().map(|word| word.parse().ok()).collect()
}

fn lone_count(line: &Line) -> Option<usize> {
    line.1[0].parse().ok().filter(|_| line.1.len() == 1)
}

fn is_number(word: &str) -> bool {
    number::parse(word).is_some()
}

/// `OFF`, with Geomview's prefixes; the counts of vertices and faces; the vertices; the faces.
fn off(text: &str, start: &[Line]) -> Option<Preamble> {
    let (first, others) = start.split_first()?;
    // `qconvex o` writes the dimension in place of the keyword.
    let is_from_qhull = || {
        let numbers = others.first().and_then(|line| counts(&line.1)).filter(|own| own.len() == 3);
        let rest = || lines(text).count() - 2;
        numbers.is_some_and(|own| {
            own[0].checked_add(own[1]) == Some(rest()) && lone_count(first) != Some(rest() + 1)
        })
    };
    let (prefix, glued) = match lone_count(first) {
        Some(_) if is_from_qhull() => ("n", first.1[0]),
        _ => first.1[0].split_once("OFF")?,
    };
    if !prefix.chars().all(|letter| "STCN4n".contains(letter)) {
        return None;
    }
    let mut numbers =
        counts(&[&[glued][..usize::from(!glued.is_empty())], &first.1[1..]].concat())?;
    let (has_dimension, mut place, mut others) = (prefix.contains('n'), first.0, others.iter());
    while numbers.len() < 2 + usize::from(has_dimension) {
        let next = others.next()?;
        numbers.extend(counts(&next.1)?);
        place = next.0;
    }
    let d = if has_dimension { numbers.remove(0) } else { 3 };
    let (count, d) = (numbers[0], d.saturating_add(usize::from(prefix.contains('4'))));
    let faces = lines(text).filter(|line| line.0 > place).nth(count);
    let body = place + 1..faces.map_or(usize::MAX, |line| line.0);
    Some(Preamble {
        format: "OFF",
        line: place + 1,
        count,
        coordinates: 0..d,
        has_extras: true,
        body,
    })
}

/// The count; a line of any text; then an element and three coordinates on each line. Point clouds
/// leave out the element, and often the line of text.
fn xyz(text: &str, start: &[Line]) -> Option<Preamble> {
    let (place, count) = (start.first()?.0, lone_count(&start[0])?);
    let preamble = |first_row: usize, coordinates: Range<usize>| {
        let body = first_row..usize::MAX;
        Some(Preamble {
            format: "XYZ",
            line: place + 1,
            count,
            coordinates,
            has_extras: true,
            body,
        })
    };
    let rows_from = |first: usize| lines(text).filter(|line| line.0 >= first).count();
    let next = start.get(1)?;
    if next.0 == place + 1
        && next.1.len() >= 2
        && next.1.iter().all(|word| is_number(word))
        && rows_from(place + 1) == count
    {
        return preamble(place + 1, 0..next.1.len());
    }
    let row = &start.iter().find(|line| line.0 > place + 1)?.1;
    let has_element = row.len() >= 4 && !is_number(row[0]);
    let is_cloud = || row.len() >= 3 && lone_count(next).is_none() && rows_from(place + 2) == count;
    match has_element || is_cloud() {
        true => preamble(place + 2, if has_element || row.len() == 4 { 1..4 } else { 0..3 }),
        false => None,
    }
}

/// The dimension, perhaps with a comment; the count, on that line or the next; the points.
fn qhull(text: &str, start: &[Line]) -> Option<Preamble> {
    let [first, second, rest @ ..] = start else { return None };
    let d: usize = first.1[0].parse().ok()?;
    let comment = first.1.get(1).map(|word| !is_number(word));
    let (place, d, count) = match (comment, lone_count(second), rest.first()) {
        // Qhull also takes the two numbers the other way round.
        (None, Some(count), Some(row)) if row.1.len() == count && count != d && count > 1 => {
            (second.0, count, d)
        }
        (Some(true), Some(count), _) => (second.0, d, count),
        (None, Some(count), Some(row)) if row.1.len() > 1 => (second.0, d, count),
        (Some(false), None, _) if first.1.len() == 2 && d > 2 && second.1.len() == d => {
            let count = first.1[1].parse().ok()?;
            (first.0, d, (lines(text).count() - 1 == count).then_some(count)?)
        }
        _ => return None,
    };
    let body = place + 1..usize::MAX;
    Some(Preamble {
        format: "Qhull",
        line: place + 1,
        count,
        coordinates: 0..d,
        has_extras: false,
        body,
    })
}
