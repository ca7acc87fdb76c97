//! Files of halfspaces.

use std::path::Path;

use super::table::Table;
use crate::error::Result;
use crate::geometry::Hyperplane;

/// Reads rows `a1,…,ad,b`: the closed halfspaces a·x ≤ b in this dimension.
///
/// A header with those names chooses the columns. Otherwise they are the columns of numbers, in order.
pub fn read_queries(path: &Path, dimension: usize) -> Result<Vec<Hyperplane>> {
    let table = Table::read(path)?;
    if table.rows.is_empty() {
        // A header alone lists no queries. A file without even that is more likely a mishap.
        return table.has_header().then(Vec::new).ok_or_else(|| table.fault(None, "it is empty"));
    }
    let (columns, wanted) = (columns(&table), dimension.saturating_add(1));
    if columns.len() != wanted {
        // A column with a slip in it is better named than counted out.
        let present = table.data_columns();
        if present.len() == wanted {
            table.numbers(&present)?;
        }
        let cause = format!(
            "{} numbers, but a query on points in dimension {dimension} has {wanted}: \
             a, then b, for the halfspace a·x ≤ b",
            columns.len()
        );
        return Err(table.fault(Some(table.rows.start), cause));
    }
    let query = |(numbers, row): (&[f64], usize)| {
        Hyperplane::new(numbers[..dimension].to_vec(), numbers[dimension])
            .map_err(|cause| table.fault(Some(row), cause))
    };
    table.numbers(&columns)?.chunks(wanted).zip(table.rows.clone()).map(query).collect()
}

fn columns(table: &Table) -> Vec<usize> {
    let normal: Vec<usize> = (1..).map_while(|axis| table.named(&format!("a{axis}"))).collect();
    match table.named("b").filter(|_| !normal.is_empty()) {
        Some(offset) => [normal, vec![offset]].concat(),
        None => table.numeric_columns(),
    }
}
