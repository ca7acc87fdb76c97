//! What the report says, and in which order: the answers first, and what supports them folded away.

use std::path::Path;

use super::exports::{self, Exports};
use super::lead::{self, Headline, answers, legend};
use super::markup::shell_word;
use super::page::document::{Block, Cell, Document, Image};
use super::pictures::gallery;
use super::text::listing::{Listing, Notes};
use super::text::overview::Overview;
use super::verdict_tables::{Table, details, overview};
use super::{text, tradeoff};
use crate::claims::{
    Assessment, Definition, Figure, Findings, Origin, Standing, Verdict, comparison,
};
use crate::error::Result;
use crate::rows::{Failure, Manifest, Metric, Record, Stored};

const PLOTS: &str = "Unless a plot's caption says otherwise, a point is the geometric mean over the seeds, with its 95 % interval. A bound is scaled to start at a measured curve, and only its slope matters.";

const OWN_TERMS: &str = "An exponent is a curve's slope on logarithmic axes, with its 95 % interval. Consistent means that the case passes a test which the claim's control fails.";

const READING: &str = "A verdict describes the measured range and proves nothing about the limit. Each claim has a control, an input or a method that breaks its assumptions; a case is consistent only on a test that its control fails. It is also confirmed if it keeps to the bound's power, without the logarithms; the earlier bound's power outgrows it; each rival outgrows it and is above it at the largest size; and some rival does not break the earlier bound. Small crossing numbers grow more slowly than their law, so a confirmation allows for that. The rivals run on the same points, unless their name says otherwise. Brackets are confidence intervals. Where the basis is a lower bound, the figures come from a search: they are attained, but alone cannot confirm an upper bound. Bracketed figures come from a search too, and have a proved upper bound beside them.";

const SLOPES: &str = "The slopes are those of log(measured / bound) against log(size), for the bound as printed and for its power alone. A case keeps to a bound if the interval ends at or below 0.05. It outgrows the bound if the interval starts above 0.05 and the slope is not dying away. It is inconsistent if it outgrows both the bound and its power. The constant is the geometric mean of measured / bound, with binary logarithms.";

pub(super) fn document(
    run: &Stored,
    assessment: &Assessment,
    standings: &[Standing],
    folder: &Path,
) -> Result<(Document, Exports)> {
    let claims = &assessment.claims().collect::<Vec<_>>();
    let is_reproduction = run.manifest.experiment_file.is_none();
    let mut writer =
        Writer { run, is_reproduction, exports: Exports::default(), shared_caption: Some(PLOTS) };
    let headlines = Headline::all(claims, is_reproduction);

    let verdicts = Vec::from_iter(assessment.verdicts());

    let mut blocks = Vec::from_iter(is_reproduction.then(|| legend::links(folder)));
    blocks.extend(warnings(run));
    blocks.extend(match is_reproduction {
        _ if headlines.is_empty() => Vec::new(),
        true => writer.answers(&headlines, &verdicts)?,
        false => writer.lead(&headlines, &verdicts)?,
    });
    blocks.extend(writer.claims(claims, headlines.is_empty())?);
    blocks.extend(writer.compared(&assessment.compared(run), standings)?);
    blocks.extend([
        heading("run", "This run"),
        Block::Paragraph(provenance(&run.manifest)),
        Block::Command(command(&run.manifest, None)),
    ]);
    blocks.extend(assessment.repeat.iter().map(|repeat| Block::Paragraph(repetition(repeat))));
    let title = match is_reproduction {
        true => "Sharir and Zaban's bounds for k-shallow points, measured".to_owned(),
        false => format!("kshallow: {}", run.manifest.name),
    };
    Ok((Document { title, blocks }, writer.exports))
}

fn warnings(run: &Stored) -> Vec<Block> {
    let shard = |index: &usize| format!("{index}/{}", run.manifest.shards);
    let missing = run.missing_shards.iter().map(shard).collect::<Vec<_>>().join(", ");
    let incomplete =
        Block::Callout(format!("This report is incomplete. Missing shards: {missing}."));
    let incomplete = (!missing.is_empty()).then_some(incomplete);
    incomplete.into_iter().chain(blocks(&run.failures)).collect()
}

fn heading(anchor: &str, text: &str) -> Block {
    Block::Heading { anchor: anchor.to_owned(), text: text.to_owned() }
}

fn fold(anchor: &str, summary: &str, is_open: bool, blocks: Vec<Block>) -> Block {
    Block::Fold { anchor: anchor.to_owned(), summary: summary.to_owned(), is_open, blocks }
}

/// Makes blocks, and exports each plot and table among them.
struct Writer<'a> {
    run: &'a Stored,
    is_reproduction: bool,
    exports: Exports,
    /// Until the first plot takes it.
    shared_caption: Option<&'static str>,
}

impl Writer<'_> {
    /// The top of a reproduction: the constructions, the pictures, the further results, and the constructions' plots.
    fn answers(&mut self, headlines: &[Headline], verdicts: &[&Verdict]) -> Result<Vec<Block>> {
        let (further, main): (Vec<_>, Vec<_>) = headlines
            .iter()
            .partition(|it| it.claim.lead.as_ref().is_some_and(|lead| lead.is_further));
        let range = if self.run.manifest.profile == "quick" { legend::QUICK } else { legend::FULL };
        let mut blocks = vec![Block::Paragraph(legend::NOTATION.to_owned())];
        if !main.is_empty() {
            blocks.push(Block::Callout(answers::summary(&main, &further)));
            blocks.push(self.answer_table("headline", &main));
        }
        blocks.push(Block::Paragraph(format!("{} {range}", legend::TERMS)));
        blocks.push(Block::Paragraph(legend::census(verdicts)));
        let names = vec![
            Block::Paragraph(legend::ALGORITHMS.to_owned()),
            legend::families(&self.run.records),
        ];
        blocks.push(fold(
            "names",
            "The algorithms and families that this page names",
            false,
            names,
        ));
        blocks.extend(text::verdicts::request_for_second_batch(verdicts).map(Block::Callout));
        if !further.is_empty() {
            blocks.push(heading("further", "Hard inputs, and the hull of a sample"));
            let is_pictured = |it: &&Headline| picture(it).is_some();
            blocks.extend(self.leading_plots(further.iter().copied().filter(is_pictured))?);
            blocks.push(self.answer_table("further-results", &further));
        }
        if !main.is_empty() {
            blocks.push(heading("worst", "Each main result on its worst family"));
            blocks.extend(self.leading_plots(main.into_iter())?);
        }
        Ok(blocks)
    }

    fn answer_table(&mut self, title: &str, headlines: &[&Headline]) -> Block {
        let row = |headline: &&Headline| {
            let jobs = self.run.timings.iter().filter(|job| job.is_for(&headline.claim.id));
            let seconds = jobs.filter_map(|job| job.value(Metric::JobSeconds)).sum();
            headline.answers(command(&self.run.manifest, Some(headline.claim)), seconds)
        };
        let Listing { header, rows, .. } =
            Listing::new(String::new(), &answers::HEADER, headlines.iter().map(row).collect());
        self.table(title, (header, rows))
    }

    /// The top of the report on a user's claims.
    fn lead(&mut self, headlines: &[Headline], verdicts: &[&Verdict]) -> Result<Vec<Block>> {
        let rows = headlines.iter().map(Headline::row).collect();
        let table = self.table("headline", (lead::HEADER.into(), rows));
        let mut blocks = vec![Block::Paragraph(OWN_TERMS.to_owned()), table];
        blocks.extend(text::verdicts::request_for_second_batch(verdicts).map(Block::Callout));
        blocks.extend(self.leading_plots(headlines.iter())?);
        Ok(blocks)
    }

    fn leading_plots<'a>(
        &mut self,
        headlines: impl Iterator<Item = &'a Headline<'a>>,
    ) -> Result<Vec<Block>> {
        /// A user's claims may have any number of cases. Their folds have the other plots.
        const MAX_PLOTS: usize = 12;
        let mut figures = Vec::from_iter(headlines.filter_map(|one| Some((one, one.figure()?))));
        figures.dedup_by(|a, b| a.0.claim.id == b.0.claim.id && a.1.title == b.1.title);
        let mut images = Vec::new();
        for &(headline, figure) in figures.iter().take(MAX_PLOTS) {
            let claim = headline.claim;
            let name = if self.is_reproduction { claim.short_source() } else { &claim.id };
            let image = self.exports.plot(name, figure)?;
            let caption = [picture(headline).unwrap_or_default(), &image.caption].join(" ");
            images.push(Image { caption: caption.trim().to_owned(), ..image });
        }
        Ok(self.with_shared_caption(images, !figures.is_empty()))
    }

    fn with_shared_caption(&mut self, images: Vec<Image>, has_plots: bool) -> Vec<Block> {
        let caption = self.shared_caption.take_if(|_| has_plots);
        let caption = caption.map(|text| Block::Paragraph(text.to_owned()));
        caption.into_iter().chain([Block::Images(images)]).collect()
    }

    /// `is_open` unfolds the table of all the claims, and a lone claim.
    fn claims(&mut self, claims: &[(&Definition, &Findings)], is_open: bool) -> Result<Vec<Block>> {
        if claims.is_empty() {
            return Ok(Vec::new());
        }
        let table = self.table("claims", overview(claims));
        let method = [READING, SLOPES].map(|text| Block::Paragraph(text.to_owned()));
        let mut blocks = vec![
            fold(
                "all-claims",
                "Every claim, with all its cases and controls counted",
                is_open,
                vec![table],
            ),
            fold("how-to-read", "Method: how to read a verdict", false, method.into()),
        ];
        for (origin, anchor, title) in [
            (Origin::Own, "own-claims", "Your claims in detail"),
            (Origin::New, "new-results", "New results in detail"),
            (Origin::Added, "additions", "What we add to the paper"),
            (Origin::Known, "known-results", "Known results, which calibrate the harness"),
        ] {
            let chosen: Vec<_> = claims.iter().filter(|claim| claim.0.origin == origin).collect();
            blocks.extend((!chosen.is_empty()).then(|| heading(anchor, title)));
            for (claim, found) in chosen {
                let source =
                    if claim.source.is_empty() { "no source given" } else { &claim.source };
                let colon = if claim.summary.is_empty() { "" } else { ": " };
                let summary = format!("{} ({source}){colon}{}", claim.id, claim.summary);
                let content = self.claim(claim, found)?;
                blocks.push(fold(&claim.id, &summary, is_open && claims.len() == 1, content));
            }
        }
        Ok(blocks)
    }

    fn claim(&mut self, claim: &Definition, found: &Findings) -> Result<Vec<Block>> {
        let records = self.run.records.iter().filter(|record| record.is_for(&claim.id));
        let mut blocks = vec![Block::Callout(claim.statement_or_formulas())];
        blocks.extend((!claim.method.is_empty()).then(|| Block::Paragraph(claim.method.clone())));
        blocks.push(self.table(&format!("{}: verdicts", claim.id), details(&found.verdicts)));
        blocks.extend(self.images(&claim.id, &found.figures, &records.collect::<Vec<_>>())?);
        blocks.extend(found.notes.iter().cloned().map(Block::Paragraph));
        blocks.push(Block::Paragraph("To run it again:".to_owned()));
        blocks.push(Block::Command(command(&self.run.manifest, Some(claim))));
        Ok(blocks)
    }

    /// How the algorithms stand. It is folded only in a reproduction, where it is a sideline.
    fn compared(&mut self, records: &[&Record], standings: &[Standing]) -> Result<Vec<Block>> {
        let (mut blocks, mut notes) = (Vec::new(), Notes::default());
        if let Some(overview) = Overview::of(standings) {
            let ((header, timed), (columns, list)) =
                (overview.matrix(&mut notes, true), overview.list());
            let legend = [vec![text::overview::READING.to_owned()], notes.legend(&timed)].concat();
            self.exports.add_table(
                "overview",
                exports::values(&columns, &list),
                exports::texts(&header, &timed),
                &legend,
            );
            let (rows, words) = (
                overview.matrix(&mut notes, false).1,
                format!("{} {}", legend.join(" "), text::overview::TIMES),
            );
            blocks.extend([Block::Table { header, rows }, Block::Paragraph(words)]);
        }
        for chosen in text::standings::by_quantity(standings) {
            let Listing { title, header, rows } = text::standings::listing(chosen, &mut notes);
            self.exports.table(
                &format!("standings: {title}"),
                &header,
                &rows,
                &notes.legend(&rows),
            );
            blocks.extend([Block::Paragraph(title), Block::table(&header, rows)]);
        }
        blocks.extend(
            (!blocks.is_empty()).then(|| Block::Paragraph(text::standings::READING.to_owned())),
        );
        blocks.extend(notes.lines().into_iter().map(Block::Paragraph));
        let (timed, others) = tradeoff::figures(records, &self.run.timings);
        if !timed.is_empty() {
            blocks.push(heading("build-time", "Quality against build time"));
            blocks.extend(self.images("build-time", &timed, &[])?);
        }
        if !others.is_empty() {
            blocks.push(heading("measurements", "Measurements"));
            blocks.extend(self.images("measurements", &comparison::figures(&others), &others)?);
        }
        if blocks.is_empty() {
            return Ok(blocks);
        }
        if self.is_reproduction {
            blocks = vec![fold("standings", "Our own builders beside the others", false, blocks)];
        }
        Ok([heading("algorithms", "How the algorithms stand")].into_iter().chain(blocks).collect())
    }

    fn table(&mut self, title: &str, (header, rows): Table) -> Block {
        self.exports.table(title, &header, &rows, &[]);
        Block::table(&header, rows)
    }

    /// The plots, then the pictures among the records.
    fn images(
        &mut self,
        section: &str,
        figures: &[Figure],
        records: &[&Record],
    ) -> Result<Vec<Block>> {
        let plots = figures.iter().map(|figure| self.exports.plot(section, figure));
        let mut images = plots.collect::<Result<Vec<_>>>()?;
        for picture in gallery::pictures(records)? {
            let title = format!("{section}: {}", picture.title);
            images.push(self.exports.picture(&title, &picture.caption, &picture.canvas())?);
        }
        Ok(self.with_shared_caption(images, !figures.is_empty()))
    }
}

fn picture<'a>(headline: &Headline<'a>) -> Option<&'a str> {
    headline.claim.lead.as_ref()?.picture.as_deref()
}

fn repetition(manifest: &Manifest) -> String {
    let outdated = match manifest.outdated.is_empty() {
        true => "",
        false => {
            " Those of its jobs whose code or points have changed since are left out; run it again."
        }
    };
    format!(
        "The folder repeat holds a second batch: {} jobs on other seeds, from --seed {}. A case counts as \
         confirmed only if it is so in both batches. The figures here are those of the first.{outdated}",
        manifest.jobs, manifest.batch,
    )
}

fn provenance(manifest: &Manifest) -> String {
    let Manifest { version, profile, jobs, .. } = manifest;
    let seeds: Vec<String> = manifest.seeds.iter().map(u64::to_string).collect();
    format!(
        "kshallow {version}, {profile} profile: {jobs} jobs with seeds {}. Every figure here but a time comes \
         from the rows in this folder, which are the same on any machine. The folders plots and \
         tables have each plot as SVG and PDF, and its data as CSV and LaTeX.",
        seeds.join(", "),
    )
}

fn command(manifest: &Manifest, claim: Option<&Definition>) -> String {
    let mut profile = shell_word(&manifest.profile);
    if manifest.batch != 0 {
        profile += &format!(" --seed {}", manifest.batch);
    }
    match (&manifest.experiment_file, claim) {
        (Some(file), _) => {
            format!("kshallow run {} --profile {profile} --out runs/again", shell_word(file))
        }
        (None, Some(claim)) => {
            format!("kshallow reproduce --profile {profile} --only {}", claim.id)
        }
        (None, None) => format!("kshallow reproduce --profile {profile}"),
    }
}

/// A broken program fails every job, all for one cause.
const MAX_LISTED: usize = 50;

pub(super) fn blocks(failures: &[Failure]) -> Vec<Block> {
    let warning = Block::Callout(format!(
        "Failed jobs: {}. The plots and verdicts below leave them out; failures.csv lists them all.",
        failures.len()
    ));
    table(failures).map_or_else(Vec::new, |table| vec![warning, table])
}

pub(super) fn table(failures: &[Failure]) -> Option<Block> {
    let row = |Failure { job, cause }: &Failure| [job, cause].map(|text| Cell::Text(text.clone()));
    let rows = failures.iter().take(MAX_LISTED).map(|failure| row(failure).into()).collect();
    (!failures.is_empty()).then(|| Block::table(&["Failed job", "Cause"], rows))
}
