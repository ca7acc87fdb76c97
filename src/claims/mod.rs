//! The paper's claims, and the rules by which stored rows are judged against them.
//!
//! `docs/method.md` gives the rules. A new claim is one file here and one line in the table.

mod binomial_tail;
mod contest;
mod convex_lower_bound;
mod counting;
mod cuttings;
mod envelope;
mod exponential_decay;
pub(crate) mod figure;
mod fit;
mod general_partition;
mod growth;
mod hull_check;
mod hull_fraction;
mod hull_probability;
mod inequality;
mod partition_time;
mod planar_partition;
mod relative_approximation;
mod sampling;
mod separation;
mod series;
mod shallow_hyperplane_partition;
mod shallow_partition;
mod sheffer;
mod test_set;
mod trees;
mod verdict;

pub use hull_check::HullCheck;
pub(crate) use series::{Series, describe};
pub(crate) use verdict::with_interval;
pub use verdict::{Outcome, SlopeTest, Verdict};

use crate::error::{Result, lookup};
use crate::rows::Record;
use figure::Figure;

/// A statement of the paper that the harness tests.
///
/// In its texts `^(…)` is a superscript.
#[derive(Debug)]
pub struct Claim {
    id: &'static str,
    /// Where the paper states it.
    pub(crate) source: &'static str,
    summary: &'static str,
    pub(crate) statement: &'static str,
    /// What is measured, and what the control is.
    pub(crate) method: &'static str,
    /// Judges the records that name this claim.
    judge: fn(&[&Record], &mut Findings),
}

static CLAIMS: &[Claim] = &[
    // Sections 1 and 2
    sampling::SAMPLE_APPROXIMATION,
    sampling::SHALLOW_NET,
    hull_fraction::CLAIM,
    hull_probability::CLAIM,
    sheffer::CLAIM,
    binomial_tail::CLAIM,
    // Section 3
    cuttings::CUTTING,
    cuttings::ZONE_CUTTING,
    exponential_decay::CLAIM,
    cuttings::ZONE_COMPLEXITY,
    // Section 4
    general_partition::CLAIM,
    shallow_hyperplane_partition::CLAIM,
    shallow_partition::CLAIM,
    separation::CLAIM,
    partition_time::CLAIM,
    test_set::CLAIM,
    trees::CONVEX_MATCHING,
    planar_partition::CLAIM,
    convex_lower_bound::CLAIM,
    // Section 5.1
    trees::WELZL_TREE,
    trees::SHALLOW_TREE,
    trees::RELATIVE_TREE,
    trees::DISCREPANCY,
    relative_approximation::CLAIM,
    // Section 5.2
    counting::LAYERS,
    counting::QUERY,
    counting::SPACE,
];

/// What the rows say about one claim.
#[derive(Default)]
pub(crate) struct Findings {
    pub verdicts: Vec<Verdict>,
    pub figures: Vec<Figure>,
    /// Sentences for the report, below the verdicts.
    pub notes: Vec<String>,
}

impl Findings {
    /// Says how close the referee's search came where the truth is known or bounded too, which is
    /// the evidence that its lower bounds may stand in for crossing numbers.
    fn note_search_quality(&mut self, records: &[&Record], metric: &str) {
        let upper = format!("{metric}-upper");
        let gap = |record: &&Record| Some(record.value(&upper)? / record.value(metric)?);
        let gaps: Vec<f64> = records.iter().filter_map(gap).filter(|gap| gap.is_finite()).collect();
        if let Some(widest) = gaps.iter().copied().reduce(f64::max) {
            self.notes.push(format!(
                "On the {} bracketed instances the true figure is proved to be at most {:.1} % above \
                 the one used on average, and {:.1} % at worst.",
                gaps.len(),
                100.0 * (series::mean(gaps.iter().copied()) - 1.0),
                100.0 * (widest - 1.0),
            ));
        }
        let searched = format!("{metric}-searched");
        let share = |record: &&Record| Some(record.value(&searched)? / record.value(metric)?);
        let shares: Vec<f64> =
            records.iter().filter_map(share).filter(|share| share.is_finite()).collect();
        let Some(worst) = shares.iter().copied().reduce(f64::min) else { return };
        let (count, average) = (shares.len(), 100.0 * series::mean(shares.iter().copied()));
        self.notes.push(format!(
            "On the {count} instances that were also swept exactly, the search that supplies the lower \
             bounds reached {average:.1} % of the exact figure on average and {:.1} % at worst. It may miss more on larger ones.",
            100.0 * worst,
        ));
    }
}

impl Claim {
    /// Every claim, in the paper's order.
    pub fn all() -> &'static [Self] {
        CLAIMS
    }

    /// The claim with this id, such as `hull-probability`.
    pub fn named(id: &str) -> Result<&'static Self> {
        lookup("claim", id, CLAIMS, |claim| claim.id)
    }

    /// Its name in `--only`, in experiment files and in `verdicts.json`.
    pub fn id(&self) -> &'static str {
        self.id
    }

    /// One line on what it says.
    pub fn summary(&self) -> &'static str {
        self.summary
    }

    /// `None` if no record names this claim.
    pub(crate) fn assess(&self, records: &[Record]) -> Option<Findings> {
        let own: Vec<&Record> = records.iter().filter(|record| record.is_for(self.id)).collect();
        if own.is_empty() {
            return None;
        }
        let mut findings = Findings::default();
        (self.judge)(&own, &mut findings);
        if findings.verdicts.iter().all(|verdict| verdict.control) {
            let reason = "no job fits the claim's task, algorithm and assumptions".to_owned();
            findings.verdicts.push(Verdict::new(
                "all jobs".to_owned(),
                Outcome::Inconclusive,
                reason,
            ));
        }
        findings.verdicts.iter_mut().for_each(|verdict| verdict.claim = self.id.to_owned());
        Some(findings)
    }
}
