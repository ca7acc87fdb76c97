//! A claim that a metric grows no faster than a formula, as a `[[claim]]` states it.
//! `docs/experiments.md` describes the keys.

use std::collections::BTreeSet;

use super::formula::{Condition, Formula};
use crate::claims::Origin;
use crate::error::Result;
use crate::rows::{AlgorithmName, FamilyName, Key, Metric, Variable};
use crate::support::toml_tree::Node;

#[derive(Debug)]
pub(crate) struct GrowthClaim {
    /// Tells the parts of one claim apart.
    pub name: Option<String>,
    pub origin: Origin,
    pub metric: Metric,
    /// A metric by which it is divided.
    pub per: Option<Metric>,
    /// What the fit runs over.
    pub size: Formula,
    /// What stays the same along one curve, besides d.
    pub fixed: Vec<Variable>,
    pub line: Option<Line>,
    pub bound: Formula,
    /// Whether the metric is said to grow at least as fast as the bound, instead of at most.
    pub is_lower_bound: bool,
    /// The claim speaks only of the jobs and rows that meet these.
    pub when: Vec<Condition>,
    /// Whether it speaks only of points that are proved k-shallow.
    pub needs_shallow: bool,
    /// The claim speaks only of these families; of all if there are none.
    pub families: Vec<FamilyName>,
    /// The bound that it improves on.
    pub earlier: Option<Formula>,
    pub rivals: Vec<Reference>,
    /// Further rivals, which only the claim's own experiment runs. They do not stand for the earlier bound.
    pub baselines: Vec<Reference>,
    pub controls: Vec<Reference>,
    /// Algorithms that the claim's own experiment draws and does not judge.
    pub beside: Vec<AlgorithmName>,
    /// Further bounds to draw, with their names.
    pub other_bounds: Vec<(String, Formula)>,
    /// Further metrics to draw.
    pub other_metrics: Vec<Metric>,
}

/// A second parameter as a function of the size, such as w = n^(2/3).
#[derive(Debug)]
pub(crate) struct Line {
    pub variable: Variable,
    pub formula: Formula,
}

/// The jobs that serve as a rival or a control. What it leaves open is as in the case.
#[derive(Clone, Debug, Default, PartialEq)]
pub(crate) struct Reference {
    pub algorithm: Option<AlgorithmName>,
    pub family: Option<FamilyName>,
    pub d: Option<usize>,
}

impl Reference {
    pub fn matches(&self, key: &Key) -> bool {
        self.algorithm.as_ref().is_none_or(|name| *name == key.algorithm)
            && self.family.as_ref().is_none_or(|name| *name == key.family)
            && self.d.is_none_or(|d| d == key.d)
    }

    /// An algorithm's name, or a table of those of `keys` that differ from the case.
    fn parse(node: Node, keys: &[&str]) -> Result<Self> {
        if !node.is_table() {
            return Ok(Self { algorithm: Some(node.text()?.into()), ..Self::default() });
        }
        node.check_keys(keys)?;
        let text = |key| node.get(key).map(Node::text).transpose();
        let (algorithm, family) =
            (text("algorithm")?.map(Into::into), text("family")?.map(Into::into));
        if algorithm.is_none() && family.is_none() {
            return Err(node.fault(format!("`{}` needs an `algorithm` or a `family`", node.key)));
        }
        Ok(Self { algorithm, family, d: node.get("d").map(Node::whole).transpose()? })
    }
}

/// A `[[claim.part]]`, which takes from its `[[claim]]` the keys that it does not have.
#[derive(Clone, Copy)]
pub(crate) struct Tables<'a> {
    pub part: Node<'a>,
    pub claim: Node<'a>,
}

impl<'a> Tables<'a> {
    pub fn get(self, key: &'a str) -> Option<Node<'a>> {
        self.part.get(key).or_else(|| self.claim.get(key))
    }

    fn require(self, key: &'a str) -> Result<Node<'a>> {
        self.get(key).map_or_else(|| self.part.require(key), Ok)
    }

    fn optional<T>(self, key: &'a str, read: fn(Node<'a>) -> Result<T>) -> Result<Option<T>> {
        self.get(key).map(read).transpose()
    }

    /// An empty list is allowed, so that a part can drop what its claim has.
    fn list<T>(self, key: &'a str, read: fn(Node<'a>) -> Result<T>) -> Result<Option<Vec<T>>> {
        self.get(key).map(|node| node.items().into_iter().map(read).collect()).transpose()
    }
}

impl GrowthClaim {
    pub const KEYS: [&str; 19] = [
        "name",
        "origin",
        "metric",
        "per",
        "size",
        "fixed",
        "line",
        "bound",
        "lower_bound",
        "when",
        "shallow",
        "families",
        "earlier",
        "rival",
        "baselines",
        "control",
        "beside",
        "other_bounds",
        "other_metrics",
    ];

    pub fn parse(tables: Tables, origin: Origin) -> Result<Self> {
        let text = |node: Node| node.text().map(str::to_owned);
        let named = |node: Node| Ok((node.key.to_owned(), node.parsed()?));
        let other_bounds = tables.optional("other_bounds", Node::entries)?.unwrap_or_default();
        let random =
            || vec![Reference { algorithm: Some(AlgorithmName::RANDOM), ..Default::default() }];
        let mut claim = Self {
            name: tables.optional("name", text)?,
            origin,
            metric: tables.require("metric")?.parsed()?,
            per: tables.optional("per", Node::parsed)?,
            size: tables.require("size")?.parsed()?,
            fixed: Vec::new(),
            line: tables.optional("line", Line::parse)?,
            bound: tables.require("bound")?.parsed()?,
            is_lower_bound: tables.optional("lower_bound", Node::flag)?.unwrap_or(false),
            when: tables.list("when", Node::parsed)?.unwrap_or_default(),
            needs_shallow: tables.optional("shallow", Node::flag)?.unwrap_or(false),
            families: tables.list("families", |node| Ok(node.text()?.into()))?.unwrap_or_default(),
            earlier: tables.optional("earlier", Node::parsed)?,
            rivals: tables
                .list("rival", |node| Reference::parse(node, &["algorithm", "family"]))?
                .unwrap_or_default(),
            baselines: tables
                .list("baselines", |node| Reference::parse(node, &["algorithm"]))?
                .unwrap_or_default(),
            controls: tables
                .list("control", |node| Reference::parse(node, &["algorithm", "family", "d"]))?
                .unwrap_or_else(random),
            beside: tables.list("beside", |node| Ok(node.text()?.into()))?.unwrap_or_default(),
            other_bounds: other_bounds.into_iter().map(named).collect::<Result<_>>()?,
            other_metrics: tables.list("other_metrics", Node::parsed)?.unwrap_or_default(),
        };
        claim.fixed = tables.list("fixed", Node::parsed)?.unwrap_or_else(|| claim.usually_fixed());
        let (key, cause) = match &claim {
            Self { earlier: Some(_), rivals, .. } if rivals.is_empty() => {
                ("earlier", "`earlier` needs a `rival`: the algorithm that has the earlier bound")
            }
            Self { baselines, rivals, .. } if rivals.is_empty() && !baselines.is_empty() => {
                ("baselines", "`baselines` go beside a `rival`")
            }
            Self { is_lower_bound: true, rivals, .. } if !rivals.is_empty() => {
                ("rival", "a claim with `lower_bound` has no rival")
            }
            Self { controls, .. } if controls.is_empty() => {
                ("control", "a claim needs a control, or no test of it could fail")
            }
            _ => return Ok(claim),
        };
        Err(tables.require(key)?.fault(cause))
    }

    fn usually_fixed(&self) -> Vec<Variable> {
        use Variable::*;
        let size = self.size.variables();
        match self.line_in(K) {
            _ if size.contains(&W) || size.contains(&P) || size.contains(&T) => vec![N, K],
            Some(_) => Vec::new(),
            None if size == BTreeSet::from([K]) => vec![N],
            None => vec![K],
        }
    }

    /// The formula of the line, if the line gives this variable.
    pub fn line_in(&self, variable: Variable) -> Option<&Formula> {
        self.line.as_ref().filter(|line| line.variable == variable).map(|line| &line.formula)
    }

    /// Whether the bound gives the shape of a profile, as 2^(−t) does, and no growth with the size.
    /// The exponent that matters is then that of the worst ratio to the bound.
    pub fn bounds_only_profile(&self) -> bool {
        self.line.is_none()
            && !self.is_lower_bound
            && self.bound.variables() == BTreeSet::from([Variable::T])
            && !self.size.variables().contains(&Variable::T)
    }

    /// All that its formulas name.
    pub fn variables(&self) -> BTreeSet<Variable> {
        let conditions = self.when.iter().flat_map(|condition| [&condition.left, &condition.right]);
        let formulas = [&self.size, &self.bound].into_iter().chain(&self.earlier).chain(conditions);
        let line = self
            .line
            .iter()
            .flat_map(|line| line.formula.variables().into_iter().chain([line.variable]));
        formulas.flat_map(Formula::variables).chain(line).collect()
    }

    /// Whether a job meets those conditions that do not depend on a row, and lies on a line in k.
    pub fn applies_to(&self, key: &Key) -> bool {
        let values = |variable| key.value(variable);
        // A grid rounds k, and may give it by an equivalent formula in n or in r.
        let is_near =
            |line: &Formula| line.value(&values).is_some_and(|k| (k - key.k as f64).abs() < 0.999);
        self.when.iter().all(|condition| condition.holds(&values) != Some(false))
            && self.line_in(Variable::K).is_none_or(is_near)
    }

    pub fn is_control(&self, key: &Key) -> bool {
        self.controls.iter().any(|control| control.matches(key))
    }

    /// What a case must beat. In another experiment a baseline may be a case itself.
    pub fn all_rivals(&self, is_own_experiment: bool) -> impl Iterator<Item = &Reference> {
        self.rivals.iter().chain(self.baselines.iter().filter(move |_| is_own_experiment))
    }

    pub fn is_rival(&self, key: &Key, is_own_experiment: bool) -> bool {
        self.all_rivals(is_own_experiment).any(|rival| rival.matches(key))
    }

    /// Whether the job is to be judged, provided that its points are as the claim assumes.
    pub fn is_candidate(&self, key: &Key, is_own_experiment: bool) -> bool {
        let is_beside = is_own_experiment && self.beside.contains(&key.algorithm);
        (self.families.is_empty() || self.families.contains(&key.family))
            && self.applies_to(key)
            && !(is_beside || self.is_control(key) || self.is_rival(key, is_own_experiment))
    }
}

impl Line {
    fn parse(node: Node) -> Result<Self> {
        use Variable::*;
        let equation: Condition = node.parsed()?;
        match equation.left {
            Formula::Variable(variable @ (K | W | P)) if equation.is_equation() => {
                Ok(Self { variable, formula: equation.right })
            }
            _ => Err(node.fault("a `line` gives k, w or p by a formula, such as \"w = n^(2/3)\"")),
        }
    }
}
