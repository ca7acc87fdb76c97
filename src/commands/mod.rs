//! What the command and the Python package both do, so that they need only parse and print.
//!
//! Messages name the command's flags, which the package respells as its keywords.

mod check;
mod measure;

use std::path::Path;

use serde::Serialize;

pub use self::check::{Check, Checked, Frontend};
pub use self::measure::{Measure, Measured, draw_worst};
use crate::approximate::{Approximation, Target, approximate};
use crate::claims::builtin;
use crate::construct::{
    BuildOrder, Construction, CountingAlgorithm, PartitionAlgorithm, Provenance, TreeAlgorithm,
};
use crate::error::{Error, Result, check_fraction};
use crate::families::recipe::Surface;
use crate::families::{Family, Generated, HyperplaneFamily, Parameters, Recipe};
use crate::geometry::RangeShape;
use crate::measure::{Criterion, Deviation, Referee};
use crate::structure::{Goal, Partition, RangeSpace, Structure};

/// The dimension of a family that exists in several, unless another is asked for.
const USUAL_DIMENSION: usize = 3;

/// What `kshallow list` prints.
#[derive(Serialize)]
pub struct Catalog {
    pub families: Vec<Entry>,
    pub arrangements: Vec<Entry>,
    pub algorithms: Vec<Entry>,
    pub claims: Vec<Entry>,
}

#[derive(Serialize)]
pub struct Entry {
    /// The subcommand that takes an algorithm.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub command: Option<&'static str>,
    pub name: &'static str,
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub dimensions: Vec<usize>,
    pub summary: &'static str,
}

pub fn catalog() -> Catalog {
    let entry = |command, name, dimensions: Vec<usize>, summary| Entry {
        command,
        name,
        dimensions,
        summary,
    };
    macro_rules! entries {
        ($kind:ty, $command:expr) => {
            <$kind>::all()
                .iter()
                .map(|it| entry($command, it.name(), it.dimensions().collect(), it.summary()))
        };
    }
    let algorithms = entries!(PartitionAlgorithm, Some("partition"))
        .chain(entries!(TreeAlgorithm, Some("tree")));
    let claims = builtin::definitions()
        .iter()
        .map(|claim| entry(None, &claim.id, Vec::new(), &claim.summary));
    Catalog {
        families: entries!(Family, None).collect(),
        arrangements: entries!(HyperplaneFamily, None).collect(),
        algorithms: algorithms.chain(entries!(CountingAlgorithm, Some("count"))).collect(),
        claims: claims.collect(),
    }
}

/// What `kshallow generate` draws from.
#[derive(Clone, Copy)]
pub enum Generator<'a> {
    Family(&'a str),
    Recipe(&'a Path),
}

/// `kshallow generate`. Returns a warning for each parameter that the generator does not take.
pub fn generate(
    generator: Generator,
    n: usize,
    [d, k, c]: [Option<usize>; 3],
    seed: u64,
) -> Result<(Generated, Vec<String>)> {
    let given = |usual: Parameters| Parameters {
        d: d.unwrap_or(usual.d),
        k: k.unwrap_or(usual.k),
        c: c.unwrap_or(usual.c),
        n,
    };
    let (generated, name, takes_k, takes_c) = match generator {
        Generator::Family(name) => {
            let family = Family::named(name)?;
            let (least, most) = family.dimensions().into_inner();
            let usual = family.parameters(n, USUAL_DIMENSION.clamp(least, most));
            let generated = family.generate(&given(usual), seed)?;
            (generated, format!("`{name}`"), family.takes_k, family.usual_c.is_some())
        }
        Generator::Recipe(path) => {
            let recipe = Recipe::parse(&path.display().to_string(), &crate::io::read_text(path)?)?;
            let nearest =
                recipe.dimensions().into_iter().min_by_key(|d| d.abs_diff(USUAL_DIMENSION));
            let usual = Parameters::new(n, nearest.unwrap_or(USUAL_DIMENSION));
            let generated = recipe.generate(&given(usual), seed)?;
            (generated, "the recipe".to_owned(), recipe.onto == Some(Surface::Shell), false)
        }
    };
    let idle = [k.filter(|_| !takes_k).and(Some("-k")), c.filter(|_| !takes_c).and(Some("-c"))];
    let warning = |flag| format!("{name} takes no {flag}, so it changes nothing");
    Ok((generated, idle.into_iter().flatten().map(warning).collect()))
}

pub struct Built {
    pub structure: Structure,
    pub provenance: Provenance,
    /// Where the structure is not what the user would expect.
    pub notes: Vec<String>,
}

/// `kshallow partition`, `tree`, `matching` and `color`.
pub fn build(
    space: RangeSpace,
    goal: Goal,
    algorithm: &str,
    effort: f64,
    seed: u64,
) -> Result<Built> {
    let mut construction = Construction::new(space, seed);
    let structure = BuildOrder::new(goal, algorithm, effort)?.build(space, &mut construction)?;
    let structure = match structure {
        // Simplices around the lifted points mean nothing beside the user's.
        Structure::Classes(all) if space.shape() == RangeShape::Ball => {
            Structure::Classes(Partition::from_classes(&all.classes(), None))
        }
        other => other,
    };
    let mut built = Built::new(structure, construction.provenance);
    if let (Goal::Partition { k }, Structure::Classes(partition)) = (goal, &built.structure) {
        let (count, usual) = (partition.class_count(), space.element_count() / k);
        let note = format!("`{algorithm}` made {count} classes, not ⌊n/k⌋ = {usual}");
        built.notes.extend((count != usual).then_some(note));
    }
    Ok(built)
}

impl Built {
    fn new(structure: Structure, provenance: Provenance) -> Self {
        let count = provenance.recursive_partitions;
        let note = format!(
            "partitions too large to build directly, and so built by `paper-recursive` with higher crossing: {count}"
        );
        Self { structure, provenance, notes: Vec::from_iter((count > 0).then_some(note)) }
    }
}

/// `kshallow approx`.
pub struct Approx {
    pub p: Option<f64>,
    pub eps: Option<f64>,
    pub size: Option<usize>,
    pub search: bool,
}

pub struct Approximated {
    pub built: Built,
    pub size: usize,
    pub error: Deviation,
    /// Whether `eps` is proved, if there is one.
    pub is_proved: Option<bool>,
    pub warning: Option<String>,
}

impl Approx {
    pub fn target(&self) -> Result<Target> {
        let criterion = self.p.map_or(Criterion::Additive, |p| Criterion::Relative { p });
        match (self.p, self.eps, self.size) {
            (Some(p), Some(epsilon), None) => Ok(Target::Error { p, epsilon }),
            (_, None, Some(size)) => Ok(Target::Size { size, criterion }),
            _ => Err(Error::argument("give -p and --eps, or --size with or without -p")),
        }
    }

    /// The sample of [`Self::run`] with its warning, for a caller that has no use for its error.
    pub fn sample(
        self,
        space: RangeSpace,
        algorithm: &str,
        effort: f64,
        seed: u64,
    ) -> Result<(Built, Option<String>)> {
        let is_tuned = TreeAlgorithm::named(algorithm)?.effort().is_some();
        // The other algorithms make a few samples, among which a search chooses.
        if let (Target::Size { size, .. }, true) = (self.target()?, is_tuned) {
            let p = self.p.map_or(Ok(1.0), |p| check_fraction("p", p))?;
            return Ok((build(space, Goal::Sample { size, p }, algorithm, effort, seed)?, None));
        }
        let search = self.search || self.size.is_some();
        let found = Self { search, ..self }.run(space, algorithm, effort, seed)?;
        Ok((found.built, found.warning))
    }

    pub fn run(
        &self,
        space: RangeSpace,
        algorithm: &str,
        effort: f64,
        seed: u64,
    ) -> Result<Approximated> {
        // The searches have a use for the effort even if the algorithm has none.
        let algorithm = TreeAlgorithm::named(algorithm)?;
        let algorithm = algorithm.with_effort(algorithm.effort().map_or(1.0, |_| effort))?;
        let mut referee = Referee { effort, seed, ..Referee::default() };
        referee.proof_steps *= effort.max(1.0);
        if self.search {
            (referee.sweep_steps, referee.proof_steps) = (0.0, 0.0);
        }
        let Approximation { sample, error, provenance } =
            approximate(space, self.target()?, &algorithm, &referee, seed)?;
        let is_proved = self.eps.map(|eps| error.upper.is_some_and(|upper| upper <= eps));
        let warning = self.eps.filter(|_| is_proved == Some(false)).map(|eps| {
            format!("ε ≤ {eps} is not proved; no range was found that errs more, but that gives only a lower bound")
        });
        let (size, built) =
            (sample.indices().len(), Built::new(Structure::Sample(sample), provenance));
        Ok(Approximated { built, size, error, is_proved, warning })
    }
}
