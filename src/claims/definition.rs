//! A claim as an experiment file states it: its words, and the tests that judge it.

use super::checks::{self, Check};
use super::judge::{GrowthClaim, Tables};
use super::{Findings, Origin, Outcome, Verdict};
use crate::error::{Result, lookup};
use crate::rows::{Metric, Record, Stored};
use crate::support::toml_tree::{Node, Source};

const WORDS: [&str; 5] = ["id", "source", "summary", "statement", "method"];

/// In its texts `^(…)` is a superscript. All but the id may be empty.
#[derive(Debug)]
pub(crate) struct Definition {
    pub id: String,
    /// Where it is stated, such as `Theorem 4.3`.
    pub source: String,
    pub summary: String,
    pub statement: String,
    /// What is measured, and what the control is.
    pub method: String,
    pub origin: Origin,
    pub parts: Vec<GrowthClaim>,
    /// The code that judges a claim which is no growth rate.
    check: Option<Check>,
    pub lead: Option<Lead>,
}

/// How one of the paper's main results appears at the top of a report.
#[derive(Debug)]
pub(crate) struct Lead {
    /// Its row, from the top.
    pub place: usize,
    /// The result, for a reader who has not seen the paper.
    pub words: String,
    /// Some of the parts between the commas of a case's name. The row speaks of the cases that have them all.
    pub case: String,
    /// The bound to print for a claim that has no formula.
    pub bound: Option<String>,
    /// Whether the row stands in the second table, after the constructions.
    pub is_further: bool,
    /// What its plot shows, if that is one of the report's first pictures.
    pub picture: Option<String>,
    /// A known weakness of our code, which the row names if the bound is not shown to hold.
    pub caveat: Option<String>,
}

impl Lead {
    fn parse(node: Node) -> Result<Self> {
        node.check_keys(&["place", "words", "case", "bound", "further", "picture", "caveat"])?;
        let text = |node: Node| node.text().map(str::to_owned);
        Ok(Self {
            place: node.require("place")?.whole()?,
            words: text(node.require("words")?)?,
            case: text(node.require("case")?)?,
            bound: node.get("bound").map(text).transpose()?,
            is_further: node.get("further").map_or(Ok(false), Node::flag)?,
            picture: node.get("picture").map(text).transpose()?,
            caveat: node.get("caveat").map(text).transpose()?,
        })
    }
}

impl Definition {
    /// The claims of an experiment file. Those of a user's file have the origin `own`.
    /// `built_in` has the paper's claims, whose ids are taken; it is `None` for the paper's own files.
    pub fn all_in(source: Source, built_in: Option<&[Self]>) -> Result<Vec<Self>> {
        let tree = source.parse()?;
        let claims = Node { source, key: "the file", value: &tree }.get("claim");
        let mut all: Vec<Self> = Vec::new();
        for node in claims.map(Node::items).unwrap_or_default() {
            let claim = Self::parse(node, built_in.is_none())?;
            if all.iter().chain(built_in.unwrap_or_default()).any(|other| other.id == claim.id) {
                let cause = format!("there is already a claim `{}`; choose another id", claim.id);
                return Err(node.require("id")?.fault(cause));
            }
            all.push(claim);
        }
        Ok(all)
    }

    fn parse(claim: Node, is_built_in: bool) -> Result<Self> {
        let tables: &[&str] = if is_built_in { &["part", "lead"] } else { &["part"] };
        claim.check_keys(&[&WORDS[..], &GrowthClaim::KEYS, tables].concat())?;
        let id = claim.require("id")?;
        let is_plain = |letter: char| letter.is_alphanumeric() || "-_.".contains(letter);
        if !id.text()?.starts_with(char::is_alphanumeric) || !id.text()?.chars().all(is_plain) {
            return Err(id.fault("an `id` is one word of letters, digits and hyphens"));
        }
        let [id, source, summary, statement, method] =
            WORDS.map(|key| claim.get(key).map_or(Ok(""), Node::text).map(str::to_owned));
        let (id, source, summary, statement, method) =
            (id?, source?, summary?, statement?, method?);
        let origin = |part: Node| match (Tables { part, claim }).get("origin") {
            Some(node) => {
                let found = lookup("origin", node.text()?, &Origin::ALL, |origin| origin.name());
                found.copied().map_err(|cause| node.fault(cause))
            }
            None => Ok(if is_built_in { Origin::Known } else { Origin::Own }),
        };
        let check = checks::named(&id).filter(|_| is_built_in);
        let part = |part: Node| GrowthClaim::parse(Tables { part, claim }, origin(part)?);
        let parts = match claim.get("part") {
            Some(parts) => parts
                .each(|table| table.check_keys(&GrowthClaim::KEYS).and_then(|()| part(table)))?,
            None if check.is_some() && claim.get("metric").is_none() => Vec::new(),
            None => vec![part(claim)?],
        };
        let (origin, lead) = (origin(claim)?, claim.get("lead").map(Lead::parse).transpose()?);
        Ok(Self { id, source, summary, statement, method, origin, parts, check, lead })
    }

    /// The first place that states it.
    pub fn short_source(&self) -> &str {
        self.source.split(", ").next().unwrap_or_default()
    }

    /// The statement, or for a claim that has none, its formulas in a sentence.
    pub fn statement_or_formulas(&self) -> String {
        let sentence = |GrowthClaim { metric, size, bound, is_lower_bound, .. }: &GrowthClaim| {
            let word = if *is_lower_bound { "slower" } else { "faster" };
            format!("As a function of {size}, {metric} grows no {word} than {bound}.")
        };
        if self.statement.is_empty() {
            self.parts.iter().map(sentence).collect::<Vec<_>>().join(" ")
        } else {
            self.statement.clone()
        }
    }

    /// `None` if no record names this claim. `is_own_experiment` says whether the jobs come from the
    /// file that states it.
    pub fn assess(&self, run: &Stored, is_own_experiment: bool) -> Option<Findings> {
        let served: Vec<&Record> =
            run.records.iter().filter(|record| record.is_for(&self.id)).collect();
        if served.is_empty() {
            return None;
        }
        let mut findings = Findings::default();
        self.parts.iter().for_each(|part| {
            part.assess(&served, &run.failed_keys, is_own_experiment, &mut findings)
        });
        let judged = findings.verdicts.len();
        self.check.inspect(|check| check.assess(&served, &mut findings));
        if findings.verdicts.iter().all(|verdict| verdict.control) {
            let reason = "no job fits the claim's task, sizes and assumptions".to_owned();
            findings.verdicts.push(Verdict::new(
                "all jobs".to_owned(),
                Outcome::Inconclusive,
                reason,
            ));
        }
        findings.verdicts[judged..].iter_mut().for_each(|verdict| verdict.origin = self.origin);
        findings.verdicts.iter_mut().for_each(|verdict| verdict.claim = self.id.clone());
        let mut metrics: Vec<Metric> = self.parts.iter().map(|part| part.metric).collect();
        metrics.dedup();
        metrics.into_iter().for_each(|metric| findings.note_search_quality(&served, metric));
        findings.note_provenance(&served);
        Some(findings)
    }
}
