//! What a hunt has found, in words and in two pictures.

use super::graphics::{plot, svg};
use super::page::document::Cell;
use super::pictures::edge_on;
use super::text::listing::{Listing, Notes, printed};
use crate::claims::{Axis, Figure, Role};
use crate::error::Result;
use crate::io;
use crate::rows::Metric;
use crate::runner::{Hunted, Scored, hunt_pictures};

/// Draws a hunt's winner with its worst hyperplane, and plots its growth. For `recipe.toml` the files are
/// `recipe.set.svg` and `recipe.growth.svg`. Returns what `kshallow hunt` prints.
///
/// # Errors
///
/// If a file cannot be written.
pub fn write_hunt(hunted: &Hunted) -> Result<String> {
    let [set, growth] = hunt_pictures(&hunted.file);
    let mut lines = failures(hunted);
    let (Some(recipe), Some(grid)) = (&hunted.recipe, &hunted.grid) else {
        lines.push(match hunted.failures.is_empty() {
            true => format!("`{}` did not fail on any of {} sets.", hunted.algorithm, hunted.sets),
            false => "No set gave a figure, so there is no recipe.".to_owned(),
        });
        lines.push(format!("Nothing was written to {}.", hunted.file.display()));
        return Ok(printed(&lines));
    };
    let mut files = vec![hunted.file.display().to_string()];
    if let Some(case) = &hunted.worst_case {
        io::write_file(&set, svg::image(&edge_on::picture(case)?.canvas()).as_bytes())?;
        files.push(set.display().to_string());
    }
    if !hunted.scores.is_empty() {
        let figure = figure(hunted);
        io::write_file(
            &growth,
            svg::image(&plot::canvas(&figure.title, &figure, &[])?).as_bytes(),
        )?;
        files.push(growth.display().to_string());
        lines.extend(table(hunted));
    }
    let indented = |text: &str| {
        Vec::from_iter(text.lines().map(|line| format!("  {line}").trim_end().to_owned()))
    };
    lines.extend([String::new(), "The recipe:".to_owned()]);
    lines.extend(indented(&recipe.to_string()));
    lines.extend([
        String::new(),
        "To keep it, paste this into an experiment or a gate beside its file:".to_owned(),
    ]);
    lines.extend(indented(grid));
    lines.extend([String::new(), format!("Files: {}", files.join(", "))]);
    Ok(printed(&lines))
}

fn failures(hunted: &Hunted) -> Vec<String> {
    let mut lines = Vec::new();
    for failure in &hunted.failures {
        let recipe =
            failure.recipe.iter().map(|file| format!(", and their recipe in {}", file.display()));
        lines.extend([
            format!("FAILED: {}", failure.job),
            format!("  {}", failure.cause),
            format!(
                "  The points are in {}{}.",
                failure.points.display(),
                String::from_iter(recipe)
            ),
        ]);
    }
    lines
        .extend(hunted.has_timed_out.then(|| "The search ended at the first time-out.".to_owned()));
    if !lines.is_empty() {
        let Hunted { failed_sets, sets, .. } = hunted;
        lines.extend([format!("Sets with a failure: {failed_sets} of {sets}."), String::new()]);
    }
    lines
}

/// The figure that was hunted, such as `crossing of kd / tuned, weight ≤ 64`.
fn quantity(hunted: &Hunted) -> String {
    let against = hunted.against.iter().map(|other| format!(" / {other}"));
    let light = hunted.max_weight.iter().map(|weight| format!(", weight ≤ {weight}"));
    format!("{} of {}{}", hunted.metric, hunted.algorithm, String::from_iter(against.chain(light)))
}

fn title(hunted: &Hunted) -> String {
    format!("{}: {}, d = {}, k = {}", quantity(hunted), hunted.task, hunted.d, hunted.k)
}

fn table(hunted: &Hunted) -> Vec<String> {
    let mut notes = Notes::default();
    let row = |scored: &Scored| {
        let groups = match (hunted.metric, &*hunted.task) {
            (Metric::ClassCrossing, _) => Some(scored.n / hunted.k),
            (Metric::Crossing, "tree") => Some(scored.n - 1),
            (Metric::Crossing, _) => Some(scored.n / 2),
            _ => None,
        };
        let share =
            |all: usize| format!("{:.0} % of {all}", 100.0 * scored.figure.estimate / all as f64);
        vec![
            Cell::Text(scored.family.to_owned()),
            Cell::Text(scored.n.to_string()),
            notes.figure(Some(scored.figure)),
            Cell::Text(groups.filter(|_| hunted.against.is_none()).map(share).unwrap_or_default()),
            notes.exponent(scored.exponent),
            notes.figure(scored.lead),
        ]
    };
    let header = ["Family", "n", "Figure", "Crossed", "Exponent", "The recipe's lead"];
    let mut lines =
        Listing::new(title(hunted), &header, hunted.scores.iter().map(row).collect()).lines();
    let verdict = match hunted.beats_stock {
        true => "The recipe beats the hardest stock families by more than noise.",
        false => "Nothing that was found beats the stock families by more than noise.",
    };
    let is_harder =
        |other: &&Scored| other.lead.and_then(|lead| lead.high).is_some_and(|high| high < 1.0);
    let advice = hunted
        .scores
        .iter()
        .find(is_harder)
        .map(|it| format!(" `{}` is harder than the recipe, so use that.", it.family));
    lines.extend([
        String::new(),
        verdict.to_owned() + &advice.unwrap_or_default(),
        format!("Sets tried: {}. The figures are from seeds that the search never saw, with 95 % intervals.", hunted.sets),
    ]);
    lines.push(
        "The lead is the recipe's figure over the family's, at the two largest sizes.".to_owned(),
    );
    lines.extend(notes.lines());
    lines
}

fn figure(hunted: &Hunted) -> Figure {
    let ratio = hunted.against.iter().map(|other| format!("{} / {other}", hunted.algorithm)).next();
    let y = Axis::log(ratio.as_deref().unwrap_or(hunted.metric.label()));
    let mut figure = Figure::new(title(hunted), "", Axis::log("n"), y);
    for scored in &hunted.scores {
        let mut curve =
            scored.series.curve(if scored.lead.is_none() { Role::Case } else { Role::Beside });
        curve.lower_bounds.retain(|_| ratio.is_none());
        figure.curves.push(curve);
    }
    figure
}
