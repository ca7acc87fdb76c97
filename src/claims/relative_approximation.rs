//! Theorem 5.6: the size of a relative (p,ε)-approximation by halving, beside random sampling.

use libm::{exp, log, log2, pow};

use super::envelope::{Bound, Entrant, Envelope, Parameter};
use super::figure::{Axis, Curve, Figure, Role};
use super::growth::raised;
use super::series::{Sample, Series};
use super::trees::halving_log_power;
use super::{Claim, Findings};
use crate::geometry::linear::extent;
use crate::measure::Interval;
use crate::rows::{Key, Record, group_by};

pub(super) const CLAIM: Claim = Claim {
    id: "relative-approximation",
    source: "Theorem 5.6",
    summary: "halving gives relative approximations of size about 1/(ε^(μ) p^(γ))",
    statement: "Any points in d ≥ 3 dimensions have a relative (p,ε)-approximation of size O(ε^(−μ) p^(−γ) log^(η)(1/εp)), with μ = 2d/(d+1), γ = (2d(d−1)−1)/(d^(2)−1) and η = d/(d−1). This beats a random sample when ε < p^(d(d−2)/2(d−1)).",
    method: "The bound is tested as the proof has it, solved for the ε of a sample of m points. Each set is halved a fixed number of times, and the referee finds the smallest ε for p = 1/2, 1/4, …. At each m the largest measured / bound over p is taken, and that is fitted in m. The control is a random sample. At feasible sizes its error falls about as fast as the bound with its logarithm, so a pass of that test alone is weak evidence.",
    judge,
};

const ENVELOPE: Envelope = Envelope {
    case: "paper",
    control: "random",
    covers: |run| run.key.d >= 3,
    metric: "epsilon",
    value_label: "smallest ε",
    size_label: "sample size m",
    size: Key::r,
    parameter: Parameter::At("p"),
    bounds,
};

fn bounds(d: usize) -> Vec<Bound> {
    fn power(d: f64, m: f64, p: f64) -> f64 {
        pow(m, -(d + 1.0) / (2.0 * d)) * pow(p, 1.0 / (2.0 * d * (d - 1.0)) - 1.0)
    }
    let text = |base: &str, power| raised(base, power).unwrap_or_default();
    let (twice, log) = (2 * d * (d - 1), text("log", (d + 1, 2 * (d - 1))));
    let powers = format!("({} {})", text("m", (d + 1, 2 * d)), text("p", (twice - 1, twice)));
    let logged = |d, m, p| power(d, m, p) * pow(log2(m), halving_log_power(d));
    vec![
        Bound { text: format!("{log} m / {powers}"), d: d as f64, formula: logged },
        Bound { text: format!("1 / {powers}"), d: d as f64, formula: power },
    ]
}

/// The sizes of Theorem 5.6, of Li et al. and of Ezra, as functions of d, p and ε.
type SizeBound = (&'static str, fn(f64, f64, f64) -> f64);
const SIZE_BOUNDS: [SizeBound; 3] = [
    ("Theorem 5.6", |d, p, epsilon| {
        let gamma = (2.0 * d * (d - 1.0) - 1.0) / (d * d - 1.0);
        halving_size(d, p, epsilon, gamma, d / (d - 1.0))
    }),
    ("Li et al.", |_, p, epsilon| log2(1.0 / p).max(1.0) / (epsilon * epsilon * p)),
    ("Ezra", |d, p, epsilon| {
        let gamma = (d + (d / 2.0).floor()) / (d + 1.0);
        halving_size(d, p, epsilon, gamma, (3.0 * d + 1.0) / (d + 1.0))
    }),
];

fn halving_size(d: f64, p: f64, epsilon: f64, gamma: f64, eta: f64) -> f64 {
    pow(log2(1.0 / (epsilon * p)).max(1.0), eta) / pow(epsilon, 2.0 * d / (d + 1.0)) / pow(p, gamma)
}

fn judge(records: &[&Record], findings: &mut Findings) {
    ENVELOPE.assess(records, findings);
    for (d, records) in group_by(records.iter().copied(), |record| record.key.d) {
        let entrants = ENVELOPE.entrants(&records);
        for case in entrants.iter().filter(|entrant| entrant.role == Role::Case) {
            let is_rival = |own: &&Entrant| own.role == Role::Control && own.family == case.family;
            let Some(random) = entrants.iter().find(is_rival) else { continue };
            let tables = [Errors::of(case), Errors::of(random)];
            let duel = Duel { d: d as f64, setting: format!("{}, d = {d}", case.family), tables };
            findings.figures.extend(duel.figures().into_iter().flatten());
            findings.notes.push(duel.note());
        }
    }
}

/// For each p, ascending, the curve of ε against the sample's size.
struct Errors(Vec<(f64, Curve)>);

impl Errors {
    fn of(entrant: &Entrant) -> Self {
        let mut samples = entrant.samples.clone();
        samples.sort_by(|a, b| a.0.total_cmp(&b.0));
        let curve = |own: &[(f64, Sample)]| {
            let series = Series::new(&entrant.label, own.iter().map(|sample| sample.1));
            (own[0].0, series.curve(entrant.role))
        };
        Self(samples.chunk_by(|a, b| a.0 == b.0).map(curve).collect())
    }

    fn at(&self, p: f64) -> Option<&Curve> {
        self.0.iter().find(|own| own.0 == p).map(|own| &own.1)
    }

    /// The size that reaches ε at each p, interpolated between the measured ones.
    fn sizes_for(&self, epsilon: f64) -> Option<Curve> {
        let size = |(p, curve): &(f64, Curve)| {
            let between = |pair: &[(f64, Interval)]| {
                let (above, below) = (pair[0].1.estimate, pair[1].1.estimate);
                let share = log(above / epsilon) / log(above / below);
                (above >= epsilon && epsilon >= below && above > below)
                    .then(|| pair[0].0 * exp(share * log(pair[1].0 / pair[0].0)))
            };
            Some((*p, Interval::exactly(curve.points.windows(2).find_map(between)?)))
        };
        let Curve { label, role, .. } = &self.0.first()?.1;
        let points = self.0.iter().filter_map(size).collect();
        Some(Curve { label: label.clone(), role: *role, points })
    }
}

/// Halving against random sampling on one family.
struct Duel {
    d: f64,
    setting: String,
    tables: [Errors; 2],
}

impl Duel {
    /// The paper expects to win where ε is below p to this power.
    fn line_power(&self) -> f64 {
        self.d * (self.d - 2.0) / (2.0 * (self.d - 1.0))
    }

    /// Size against ε at the middle p, and against p at the ε that the middle size reaches there.
    fn figures(&self) -> Option<[Figure; 2]> {
        let (p, curve) = self.tables[0].0.get(self.tables[0].0.len() / 2)?;
        let reached = curve.points.get(curve.points.len() / 2)?.1.estimate;
        let epsilon: f64 = format!("{reached:.0e}").parse().ok()?;
        let turned = |Curve { label, role, points }: &Curve| {
            let points = points.iter().rev().map(|at| (at.1.estimate, Interval::exactly(at.0)));
            Curve { label: label.clone(), role: *role, points: points.collect() }
        };
        let by_epsilon = self.tables.iter().filter_map(|table| table.at(*p)).map(turned).collect();
        let by_p = self.tables.iter().filter_map(|table| table.sizes_for(epsilon)).collect();
        let (line_epsilon, line_p) =
            (pow(*p, self.line_power()), pow(epsilon, 1.0 / self.line_power()));
        Some([
            self.figure(["ε", &format!("p = {p}"), "left"], by_epsilon, line_epsilon, |x| {
                (*p, x)
            })?,
            self.figure(["p", &format!("ε = {epsilon}"), "right"], by_p, line_p, |x| {
                (x, epsilon)
            })?,
        ])
    }

    fn figure(
        &self,
        [variable, fixed, side]: [&str; 3],
        curves: Vec<Curve>,
        line: f64,
        p_and_epsilon: impl Fn(f64) -> (f64, f64),
    ) -> Option<Figure> {
        let &(anchor, size) = curves.first()?.points.last()?;
        let sizes = extent(curves.iter().flat_map(|curve| &curve.points).map(|at| at.1.estimate));
        let mut figure = Figure {
            title: format!("size against {variable}: {}, {fixed}", self.setting),
            caption: format!(
                "From geometric means over the seeds. Each bound is scaled to meet the halving at its right end; only its slope matters. The paper expects to win {side} of the vertical line."
            ),
            x: Axis::log(variable),
            y: Axis::log("sample size"),
            curves,
        };
        for (name, formula) in SIZE_BOUNDS {
            let at = |x: f64| formula(self.d, p_and_epsilon(x).0, p_and_epsilon(x).1);
            figure.add_bound(name, |x| size.estimate * at(x) / at(anchor));
        }
        let points = [sizes.0, sizes.1].map(|size| (line, Interval::exactly(size))).to_vec();
        let label = format!("ε = p^({:.2})", self.line_power());
        figure.curves.push(Curve { label, role: Role::Bound, points });
        Some(figure)
    }

    /// Compares the errors at equal size and p, on each side of the line.
    fn note(&self) -> String {
        let mut ratios: [Vec<f64>; 2] = Default::default();
        for (p, curve) in &self.tables[0].0 {
            let rivals = self.tables[1].at(*p).map_or(&[][..], |random| &random.points);
            for (size, own) in &curve.points {
                let rival = rivals.iter().find(|rival| rival.0 == *size);
                let side = usize::from(own.estimate >= pow(*p, self.line_power()));
                ratios[side].extend(rival.map(|rival| own.estimate / rival.1.estimate));
            }
        }
        let [below, above] = ratios.map(|ratios| {
            let wins = ratios.iter().filter(|&&ratio| ratio < 1.0).count();
            match extent(ratios.iter().copied()) {
                _ if ratios.is_empty() => "nothing was measured".to_owned(),
                (low, high) => format!(
                    "halving has the lower mean error at {wins} of {} pairs of size and p, with \
                     {low:.2} to {high:.2} times a random sample's",
                    ratios.len()
                ),
            }
        });
        format!(
            "On {}: below the line ε = p^({:.2}), where the paper expects to win, {below}. Above it, {above}.",
            self.setting,
            self.line_power()
        )
    }
}
