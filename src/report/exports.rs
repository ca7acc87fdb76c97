//! The files that a report leaves for a paper: each plot as SVG and PDF, each table as CSV and LaTeX.

use std::collections::{BTreeMap, BTreeSet};

use super::graphics::{Canvas, pdf, plot, svg};
use super::markup::slug;
use super::page::document::{Cell, Image, Value};
use super::page::latex;
use super::text::listing::{LOWER_BOUND, significant, size};
use crate::claims::{Curve, Figure, Role};
use crate::error::Result;
use crate::io;
use crate::rows::report_files::{PLOTS, TABLES};
use crate::support::sorting;

/// These families keep their colour and marker from plot to plot.
const STEADY_FAMILIES: [&str; 6] = ["sphere", "layered", "shell", "cities", "cube", "sheffer"];

#[derive(Default)]
pub(super) struct Exports {
    /// The content of each file, by its path from the run's folder.
    pub files: BTreeMap<String, Vec<u8>>,
    stems: BTreeSet<String>,
}

impl Exports {
    /// A plot, and its data under the same name.
    pub fn plot(&mut self, section: &str, figure: &Figure) -> Result<Image> {
        let title = format!("{section}: {}", figure.title);
        let image = self.picture(
            &title,
            &figure.caption,
            &plot::canvas(&title, figure, &STEADY_FAMILIES)?,
        )?;
        let stem = image.file.trim_end_matches(".svg");
        let comment = format!(
            "{title}. {} against {}. {stem}.csv has the intervals and the bounds too.",
            figure.y.label, figure.x.label
        );
        let has_bounds = figure.curves.iter().any(|curve| !curve.lower_bounds.is_empty());
        let legend = Vec::from_iter(has_bounds.then(|| format!("≥ {LOWER_BOUND}")));
        self.add_files(
            stem,
            &every_point(figure),
            &latex::table(&comment, &means(figure), &legend),
        );
        Ok(image)
    }

    pub fn picture(&mut self, title: &str, caption: &str, canvas: &Canvas) -> Result<Image> {
        let (stem, svg) = (self.stem(title), svg::image(canvas));
        let file = format!("{stem}.svg");
        self.files.insert(format!("{PLOTS}/{file}"), svg.clone().into_bytes());
        self.files.insert(format!("{PLOTS}/{stem}.pdf"), pdf::file(canvas)?);
        Ok(Image { file, title: title.to_owned(), caption: caption.to_owned(), svg })
    }

    /// A table of the page, and the lines that explain its marks.
    pub fn table(&mut self, title: &str, header: &[&str], rows: &[Vec<Cell>], legend: &[String]) {
        self.add_table(title, values(header, rows), texts(header, rows), legend);
    }

    /// A table with these rows in CSV and those in LaTeX. Each begins with its header.
    pub fn add_table(
        &mut self,
        title: &str,
        csv: Vec<Vec<String>>,
        shown: Vec<Vec<String>>,
        legend: &[String],
    ) {
        let stem = self.stem(title);
        self.add_files(&stem, &csv, &latex::table(title, &shown, legend));
    }

    fn add_files(&mut self, stem: &str, csv_rows: &[Vec<String>], latex: &str) {
        let mut writer = csv::Writer::from_writer(Vec::new());
        // Rows of one length are written to memory, which cannot fail.
        csv_rows.iter().for_each(|row| _ = writer.write_record(row));
        self.files.insert(format!("{TABLES}/{stem}.csv"), writer.into_inner().unwrap_or_default());
        self.files.insert(format!("{TABLES}/{stem}.tex"), latex.into());
    }

    /// A name that no other plot or table has.
    fn stem(&mut self, title: &str) -> String {
        let mut stem = slug(title);
        let plain = stem.clone();
        for copy in 2.. {
            if self.stems.insert(stem.clone()) {
                break;
            }
            stem = format!("{plain}-{copy}");
        }
        stem
    }
}

/// The header and the rows, as people read them.
pub(super) fn texts(header: &[impl ToString], rows: &[Vec<Cell>]) -> Vec<Vec<String>> {
    let body = rows.iter().map(|row| row.iter().map(Cell::plain).collect());
    [header.iter().map(ToString::to_string).collect()].into_iter().chain(body).collect()
}

/// The header and the rows, with a column for each value that a cell holds.
pub(super) fn values(header: &[&str], rows: &[Vec<Cell>]) -> Vec<Vec<String>> {
    let mut table = vec![Vec::new(); rows.len() + 1];
    for (column, name) in header.iter().enumerate() {
        let (cells, mut endings) =
            (Vec::from_iter(rows.iter().map(|row| row[column].values())), Vec::new());
        for &(ending, _) in cells.iter().flatten() {
            endings.extend((!endings.contains(&ending)).then_some(ending));
        }
        endings.extend(endings.is_empty().then_some(""));
        for ending in endings {
            table[0].push(format!("{name} {ending}").trim_end().to_owned());
            for (row, cell) in table[1..].iter_mut().zip(&cells) {
                row.push(match cell.iter().find(|value| value.0 == ending) {
                    Some((_, Value::Number(number))) => number.to_string(),
                    Some((_, Value::Text(text))) => io::text_cell(text),
                    None => String::new(),
                });
            }
        }
    }
    table
}

/// A header, and a row for each point that is drawn.
fn every_point(figure: &Figure) -> Vec<Vec<String>> {
    let header = ["curve", "role", "x", "y", "low", "high", "lower_bound", "x_label", "y_label"];
    let mut rows = vec![header.map(str::to_owned).to_vec()];
    for curve in &figure.curves {
        for &(x, y) in &curve.points {
            let mut row = vec![io::text_cell(&curve.label), curve.role.name().to_owned()];
            row.extend([x, y.estimate, y.low, y.high].map(|number| number.to_string()));
            row.push(curve.lower_bounds.contains(&x).to_string());
            row.extend([&figure.x, &figure.y].map(|axis| io::text_cell(&axis.label)));
            rows.push(row);
        }
    }
    rows
}

/// The measured curves against x, turned so that it has no more columns than rows.
fn means(figure: &Figure) -> Vec<Vec<String>> {
    let curves: Vec<&Curve> =
        figure.curves.iter().filter(|curve| curve.role != Role::Bound).collect();
    let mut sizes: Vec<f64> =
        curves.iter().flat_map(|curve| &curve.points).map(|at| at.0).collect();
    sorting::sort_by(&mut sizes, f64::total_cmp);
    sizes.dedup();
    let cell = |curve: &Curve, x: f64| {
        let found = curve.points.iter().find(|point| point.0 == x);
        let mark = if curve.lower_bounds.contains(&x) { "≥ " } else { "" };
        found.map(|point| format!("{mark}{}", significant(point.1.estimate))).unwrap_or_default()
    };
    let label = |x: f64| if x < 1.0 { significant(x) } else { size(x) };
    let names = curves.iter().map(|curve| curve.name());
    let mut rows: Vec<Vec<String>> =
        vec![[figure.x.label.clone()].into_iter().chain(names).collect()];
    for &x in &sizes {
        rows.push(
            [label(x)].into_iter().chain(curves.iter().map(|curve| cell(curve, x))).collect(),
        );
    }
    // The names are long, so they go down the side wherever the sizes fit across.
    if sizes.len() > curves.len().max(8) {
        return rows;
    }
    (0..=curves.len()).map(|at| rows.iter().map(|row| row[at].clone()).collect()).collect()
}
