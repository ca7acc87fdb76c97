//! Sorting a claim's jobs into plots, and those of one plot into cases, rivals and controls.

use std::collections::BTreeSet;

use super::observations::{Observations, RowSource};
use crate::claims::{Formula, GrowthClaim, Reference, Role, describe};
use crate::rows::{Dimension, Key, Metric, OptionScope, Record, TaskOption, Variable, group_by};

/// The jobs that are compared with each other: they share the task, d and the fixed variables.
pub(super) struct Setting<'a> {
    pub claim: &'a GrowthClaim,
    /// What they share, such as `d = 3, k = 8`.
    pub title: String,
    pub d: usize,
    pub groups: Vec<JobGroup<'a>>,
    /// Whether the jobs come from the file that states the claim.
    pub is_own_experiment: bool,
}

/// The jobs of one algorithm on one family.
pub(super) struct JobGroup<'a> {
    claim: &'a GrowthClaim,
    /// The algorithm, then the family.
    pub label: String,
    pub records: Vec<&'a Record>,
    /// The claim's, except that a partition without simplices is judged on its classes.
    pub metric: Metric,
    pub role: Role,
}

impl<'a> Setting<'a> {
    /// Groups the records into settings, dropping any with nothing to judge.
    pub fn all(
        claim: &'a GrowthClaim,
        records: &[&'a Record],
        is_own_experiment: bool,
    ) -> Vec<Self> {
        let is_measured = |record: &&Record| {
            metric_of(claim, record).is_some()
                && (claim.applies_to(&record.key) || claim.is_control(&record.key))
        };
        let measured: Vec<&Record> = records.iter().copied().filter(is_measured).collect();
        let cases =
            measured.iter().filter(|record| claim.is_candidate(&record.key, is_own_experiment));
        let by_setting =
            group_by(cases.copied(), |record| (record.key.d, shared(claim, &record.key)));
        let setting = |(d, values): &(usize, Vec<Shared>)| {
            let belongs = |record: &&Record| {
                let mut elsewhere = claim.controls.iter().filter(|control| control.d.is_some());
                (record.key.d == *d || elsewhere.any(|control| control.matches(&record.key)))
                    && shared(claim, &record.key) == *values
            };
            let jobs: Vec<&Record> = measured.iter().copied().filter(belongs).collect();
            let variants = group_by(jobs.iter().copied(), |record| {
                (&record.key.algorithm, algorithm(&record.key))
            });
            let groups = group_by(jobs.iter().copied(), |Record { key, .. }| {
                let is_alone =
                    variants.iter().filter(|((name, _), _)| **name == key.algorithm).count() == 1;
                let name = if is_alone { key.algorithm.to_string() } else { algorithm(key) };
                // The setting's title follows, with the dimension of its cases.
                let place = if key.d == *d { String::new() } else { format!(" in d = {}", key.d) };
                format!("{name}, {}{place}", describe(key))
            });
            let group = |(label, records)| JobGroup::new(claim, label, records, is_own_experiment);
            let varies = |value: &Shared| {
                by_setting.iter().any(|(other, _)| other.0 == *d && !other.1.contains(value))
            };
            let shown = values.iter().filter(|value| value.is_always_shown || varies(value));
            let line = claim
                .line
                .iter()
                .map(|line| format!("{} = {}", line.variable, line.formula.in_dimension(*d)));
            let words = [Dimension(*d).to_string()]
                .into_iter()
                .chain(shown.map(|shared| shared.text.clone()));
            let title = words.chain(line).chain(claim.name.clone()).collect::<Vec<_>>().join(", ");
            Self {
                claim,
                title,
                is_own_experiment,
                d: *d,
                groups: groups.into_iter().map(group).collect(),
            }
        };
        let all = by_setting.iter().map(|group| &group.0).map(setting);
        all.filter(|setting| setting.of_role(Role::Case).next().is_some()).collect()
    }

    pub fn of_role(&self, role: Role) -> impl Iterator<Item = &JobGroup<'a>> {
        self.groups.iter().filter(move |group| group.role == role)
    }

    /// A control may be a rival too, and then has the role of one.
    pub fn controls(&self) -> impl Iterator<Item = &JobGroup<'a>> {
        self.groups.iter().filter(|group| self.claim.is_control(group.key()))
    }

    /// The jobs that are this rival of this case.
    pub fn rival(&self, rival: &Reference, case: &JobGroup) -> Option<&JobGroup<'a>> {
        let is_rival = |group: &&JobGroup| {
            let (key, case) = (group.key(), case.key());
            rival.matches(key)
                && (rival.algorithm.is_some() || algorithm(key) == algorithm(case))
                && (rival.family.is_some() || describe(key) == describe(case))
        };
        self.groups.iter().filter(is_rival).max_by_key(|group| group.records.len())
    }

    /// The jobs of each of the case's rivals that was run.
    pub fn rivals(&self, case: &JobGroup) -> impl Iterator<Item = &JobGroup<'a>> {
        self.claim
            .all_rivals(self.is_own_experiment)
            .filter_map(move |rival| self.rival(rival, case))
    }

    /// The name of a group of jobs in its verdict.
    pub fn name_of(&self, group: &JobGroup) -> String {
        format!("{}, {}", group.label, self.title)
    }

    /// The bound as printed, then its power alone if that differs.
    pub fn bounds(&self) -> Vec<Formula> {
        let printed = self.claim.bound.in_dimension(self.d);
        let power = Some(printed.power_alone()).filter(|power| *power != printed);
        [printed].into_iter().chain(power).collect()
    }
}

impl<'a> JobGroup<'a> {
    fn new(
        claim: &'a GrowthClaim,
        label: String,
        records: Vec<&'a Record>,
        is_own_experiment: bool,
    ) -> Self {
        let (key, metric) = (&records[0].key, metric_of(claim, records[0]).unwrap_or(claim.metric));
        let is_as_assumed =
            !claim.needs_shallow || records.iter().all(|record| record.is_shallow());
        let role = match () {
            () if claim.is_rival(key, is_own_experiment) => Role::Rival,
            () if claim.is_control(key) => Role::Control,
            () if is_as_assumed && claim.is_candidate(key, is_own_experiment) => Role::Case,
            () => Role::Beside,
        };
        Self { claim, label, records, metric, role }
    }

    /// The key of any one of its jobs.
    pub fn key(&self) -> &'a Key {
        &self.records[0].key
    }

    pub fn observations(&self) -> Observations<'_> {
        self.observations_of(self.metric, RowSource::Referee)
    }

    pub fn observations_of(&self, metric: Metric, source: RowSource) -> Observations<'_> {
        Observations::new(self.claim, &self.label, &self.records, metric, source)
    }

    /// Those of its jobs that the other has too, and that the referee examined just as closely.
    /// Otherwise a longer search could pose as a difference between the algorithms.
    pub fn observations_beside(&self, other: &Self) -> Observations<'_> {
        let instance = |Record { key, .. }: &Record| {
            let options = key.options.with(TaskOption::OPTIMUM.key, None);
            let options = options.of_scope(OptionScope::Measuring).map(|option| option.1.to_bits());
            (key.n, key.k, key.seed, options.collect::<Vec<_>>())
        };
        let theirs: BTreeSet<_> = other.records.iter().map(|record| instance(record)).collect();
        let mut records = self.records.clone();
        records.retain(|record| theirs.contains(&instance(record)));
        Observations::new(
            self.claim,
            &self.label,
            &records,
            self.metric_beside(other),
            RowSource::Referee,
        )
    }

    /// A crossing number is the largest of many counts, and so lies about this factor times √μ above their
    /// mean μ. That term fades so slowly that it lowers an exponent by up to 0.2 at the usual sizes.
    ///
    /// The factor is 2.3 (d − 1) / √s for groups of s points. It is fitted to builders on a cube, whose
    /// exponent is known to be 1 − 1/d; `docs/method.md` has the figures.
    pub fn fluctuation(&self) -> f64 {
        let class_sizes = self.records.iter().filter_map(|record| record.key.value(Variable::S));
        let group_size = match self.metric {
            Metric::Crossing => 2.0,
            Metric::ClassCrossing | Metric::SimplexCrossing | Metric::ShallowCrossing => {
                class_sizes.fold(f64::INFINITY, f64::min)
            }
            _ => return 0.0,
        };
        2.3 * (self.key().d as f64 - 1.0) / group_size.sqrt()
    }

    /// Whether a job that gave no rows would have been among these.
    pub fn would_hold(&self, job: &Key) -> bool {
        self.kind(job) == self.kind(self.key())
    }

    /// All that tells a job's group from the others of its claim. A label has only what differs among
    /// the jobs of one run.
    pub fn kind(&self, job: &Key) -> String {
        let GrowthClaim { name, line, .. } = self.claim;
        let shared = shared(self.claim, job);
        format!("{:?}", (name, line, job.d, algorithm(job), describe(job), shared))
    }

    /// The metric on which it is compared with another: classes, unless both have simplices.
    pub fn metric_beside(&self, other: &Self) -> Metric {
        if self.metric == self.claim.metric { other.metric } else { self.metric }
    }
}

fn metric_of(claim: &GrowthClaim, record: &Record) -> Option<Metric> {
    let has = |metric: &Metric| {
        record.measurements.iter().any(|measurement| measurement.metric == (*metric).into())
    };
    let instead = (claim.metric == Metric::SimplexCrossing).then_some(Metric::ClassCrossing);
    [claim.metric].into_iter().chain(instead).find(has)
}

/// Its name, with any of its options that the job changes.
fn algorithm(key: &Key) -> String {
    format!("{}{}", key.algorithm, key.options.changes(OptionScope::Algorithm))
}

/// One thing that the jobs of a setting share.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct Shared {
    /// The bits of a number that is not negative, which sort as it does.
    order: u64,
    text: String,
    /// Whether every title has it, and not only where it tells two settings apart.
    is_always_shown: bool,
}

/// What the jobs of one setting share besides d.
pub(crate) fn shared(claim: &GrowthClaim, key: &Key) -> Vec<Shared> {
    let entry = |name: &str, value: f64, is_always_shown| Shared {
        order: value.to_bits(),
        text: format!("{name} = {value}"),
        is_always_shown,
    };
    let (used, size) = (claim.variables(), claim.size.variables());
    let uses_k = [Variable::K, Variable::R].iter().any(|variable| used.contains(variable));
    let fixed = claim.fixed.iter().filter_map(|&variable| {
        Some(entry(variable.name(), key.value(variable)?, variable != Variable::K || uses_k))
    });
    let is_size = |option| size.iter().any(|variable| variable.option() == Some(option));
    let options = key.options.of_scope(OptionScope::Problem).filter(|option| !is_size(option.0));
    let options = options.map(|(option, value)| Shared {
        text: format!("{option} = {}", option.text(value)),
        ..entry(option.name, value, option.default != Some(value))
    });
    let task = Shared { order: 0, text: key.task.to_string(), is_always_shown: false };
    [task].into_iter().chain(fixed).chain(options).collect()
}
