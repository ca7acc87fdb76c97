//! The rule for claims of the form "measured = O(bound)".
//!
//! "measured ≤ C × bound" with a fitted C cannot fail, so the slope of their ratio is tested:
//! once against the bound as printed, and once against its power alone, since at feasible sizes
//! a logarithm grows as fast as the powers that the paper tells apart.

use super::Findings;
use super::figure::{Axis, Figure, Role};
use super::fit::{Slope, rounded};
use super::series::{Sample, Series, mean};
use super::verdict::{Outcome, SlopeTest, Verdict, with_interval};

/// A slope up to this much counts as none.
pub(super) const TOLERANCE: f64 = 0.05;

/// A function of the size, and how it is written.
pub(super) struct Formula {
    text: String,
    value: Box<dyn Fn(f64) -> f64>,
}

impl Formula {
    pub fn new(text: &str, value: impl Fn(f64) -> f64 + 'static) -> Self {
        Self { text: text.to_owned(), value: Box::new(value) }
    }

    /// `variable^power × log^log_power variable`, with exponents as fractions. Logarithms are binary.
    pub fn power(variable: &str, power: (usize, usize), log_power: (usize, usize)) -> Self {
        let factors = [
            raised(variable, power),
            raised("log", log_power).map(|log| format!("{log} {variable}")),
        ];
        let text = factors.into_iter().flatten().reduce(|a, b| format!("{a} {b}"));
        let ratio = |(top, bottom): (usize, usize)| top as f64 / bottom as f64;
        Self::new(text.as_deref().unwrap_or("1"), move |x| {
            libm::pow(x, ratio(power)) * libm::pow(libm::log2(x), ratio(log_power))
        })
    }

    pub fn text(&self) -> &str {
        &self.text
    }

    pub fn at(&self, size: f64) -> f64 {
        (self.value)(size)
    }

    /// Adds the formula to a figure, scaled to start at the highest of some series.
    pub fn draw(&self, figure: &mut Figure, kind: &str, anchors: &[Series]) {
        let starts =
            anchors.iter().filter_map(|series| Some(constant(series.by_size().next()?, self)));
        let scale = starts.fold(0.0, f64::max);
        figure.add_bound(&format!("{kind}: {}", self.text), |size| scale * (self.value)(size));
    }
}

/// `None` for the exponent 0.
pub(super) fn raised(base: &str, (top, bottom): (usize, usize)) -> Option<String> {
    let common = (1..=bottom).rev().find(|factor| top % factor == 0 && bottom % factor == 0)?;
    match (top / common, bottom / common) {
        (0, _) => None,
        (1, 1) => Some(base.to_owned()),
        (top, 1) => Some(format!("{base}^({top})")),
        (top, bottom) => Some(format!("{base}^({top}/{bottom})")),
    }
}

/// What stands for a series in the test against the bound at some place.
type Tested<'a> = &'a dyn Fn(&Series, usize) -> Series;

/// The series of one plot, and the bounds that they are tested against.
pub(super) struct Growth {
    /// What the series share, such as `d = 3, k = 8`.
    pub setting: String,
    pub size_label: &'static str,
    pub value_label: &'static str,
    /// The bound as printed, then its power alone if that differs.
    pub bounds: Vec<Formula>,
    pub cases: Vec<Series>,
    pub control: Option<Series>,
    /// Drawn, but not judged.
    pub beside: Vec<Series>,
}

impl Growth {
    /// Adds a verdict for each case and for the control, and the plot.
    pub fn assess(&self, findings: &mut Findings) {
        self.assess_as(findings, &|series, _| series.clone());
    }

    /// The same, but the slope tests and the constant are of `tested`.
    pub fn assess_as(&self, findings: &mut Findings, tested: Tested) {
        if self.cases.is_empty() {
            return;
        }
        let control =
            self.control.as_ref().map(|series| self.judge(series, tested, None).into_control());
        let control_tests = control.as_ref().map_or(&[][..], |control| &control.tests);
        findings.verdicts.extend(
            self.cases.iter().map(|series| self.judge(series, tested, Some(control_tests))),
        );
        findings.verdicts.extend(control);
        findings.figures.push(self.figure());
    }

    /// Without the control's tests, judges the series as the control.
    fn judge(&self, series: &Series, tested: Tested, control: Option<&[SlopeTest]>) -> Verdict {
        let case = format!("{}, {}", series.label, self.setting);
        let fitted = || -> Result<Verdict, String> {
            let tests: Vec<SlopeTest> = self
                .bounds
                .iter()
                .enumerate()
                .map(|(at, bound)| test(&tested(series, at), bound))
                .collect::<Result<_, _>>()?;
            let (outcome, why) =
                control.map_or_else(|| as_control(&tests), |control| as_case(&tests, control));
            let exponent = Slope::exponent(series)?.interval();
            let reason = format!("exponent {}; {why}", with_interval(exponent, 2));
            let constant = self
                .bounds
                .first()
                .map(|bound| rounded(constant(&tested(series, 0).samples, bound)));
            Ok(Verdict {
                exponent: Some(exponent),
                constant,
                tests,
                ..Verdict::new(case.clone(), outcome, reason)
            })
        };
        let verdict =
            fitted().unwrap_or_else(|why| Verdict::new(case.clone(), Outcome::Inconclusive, why));
        verdict.resting_on(series.evidence())
    }

    fn figure(&self) -> Figure {
        let roles = [
            (&self.cases[..], Role::Case),
            (&self.beside, Role::Beside),
            (self.control.as_slice(), Role::Control),
        ];
        let curves = roles
            .into_iter()
            .flat_map(|(all, role)| all.iter().map(move |series| series.curve(role)));
        let mut figure = Figure {
            title: self.setting.clone(),
            caption: "Geometric means with 95 % intervals over the seeds. Each bound is scaled to start at the highest case; only its slope matters.".to_owned(),
            x: Axis::log(self.size_label),
            y: Axis::log(self.value_label),
            curves: curves.collect(),
        };
        for (bound, kind) in self.bounds.iter().zip(["bound", "power alone"]) {
            bound.draw(&mut figure, kind, &self.cases);
        }
        figure
    }
}

fn test(series: &Series, bound: &Formula) -> Result<SlopeTest, String> {
    let slope = Slope::fit(series, &bound.value)?.interval();
    let verdict = Outcome::from_checks(slope.high <= TOLERANCE, slope.low > TOLERANCE);
    Ok(SlopeTest { bound: bound.text.clone(), slope, verdict })
}

/// Only the printed bound can be contradicted; the sharpest test that counts is the one named.
fn as_case(tests: &[SlopeTest], control: &[SlopeTest]) -> (Outcome, String) {
    let Some(printed) = tests.first() else {
        return (Outcome::Inconclusive, "there is no bound".to_owned());
    };
    let counts = |(own, control): &(&SlopeTest, &SlopeTest)| {
        own.verdict == Outcome::Consistent && control.verdict == Outcome::Inconsistent
    };
    let bound = &printed.bound;
    match (printed.verdict, tests.iter().zip(control).rfind(counts)) {
        (Outcome::Inconsistent, _) => (Outcome::Inconsistent, format!("grows faster than {bound}")),
        (_, Some((passed, _))) => {
            (Outcome::Consistent, format!("grows no faster than {}", passed.bound))
        }
        (Outcome::Consistent, None) => {
            let why = if control.is_empty() {
                "there is no control"
            } else {
                "the control does not fail that test"
            };
            (Outcome::Inconclusive, format!("grows no faster than {bound}, but {why}"))
        }
        (Outcome::Inconclusive, None) => {
            (Outcome::Inconclusive, format!("cannot be told from growth faster than {bound}"))
        }
    }
}

/// A control is inconsistent if it fails any test, and consistent if it passes all.
fn as_control(tests: &[SlopeTest]) -> (Outcome, String) {
    match tests.iter().find(|test| test.verdict == Outcome::Inconsistent) {
        Some(failed) => (Outcome::Inconsistent, format!("grows faster than {}", failed.bound)),
        None => {
            let passes = tests.iter().all(|test| test.verdict == Outcome::Consistent);
            (Outcome::from_checks(passes, false), "fails no test".to_owned())
        }
    }
}

fn constant(samples: &[Sample], bound: &Formula) -> f64 {
    libm::exp(mean(
        samples.iter().map(|sample| libm::log(sample.value / (bound.value)(sample.size))),
    ))
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::claims::fit::tests::noisy;

    /// The verdicts on a case and a control with these exponents, against √r log r.
    fn outcomes(case: f64, control: Option<f64>, noise: f64) -> Vec<Outcome> {
        let mut findings = Findings::default();
        let growth = Growth {
            setting: String::new(),
            size_label: "r",
            value_label: "crossing",
            bounds: vec![Formula::power("r", (1, 2), (1, 1)), Formula::power("r", (1, 2), (0, 1))],
            cases: vec![noisy("case", noise, |r| 1e3 * r.powf(case))],
            control: control.map(|exponent| noisy("control", 0.01, |r| r.powf(exponent))),
            beside: Vec::new(),
        };
        growth.assess(&mut findings);
        findings.verdicts.iter().map(|verdict| verdict.verdict).collect()
    }

    #[test]
    fn the_slope_decides_and_the_constant_does_not() {
        use Outcome::*;
        assert_eq!(outcomes(0.5, Some(1.0), 0.01), [Consistent, Inconsistent]);
        assert_eq!(outcomes(0.66, Some(1.0), 0.01), [Consistent, Inconsistent], "within the log");
        assert_eq!(outcomes(0.8, Some(1.0), 0.01), [Inconsistent, Inconsistent]);
        assert_eq!(outcomes(0.73, Some(1.0), 0.5), [Inconclusive, Inconsistent], "too noisy");
    }

    #[test]
    fn a_pass_counts_only_on_a_test_that_the_control_fails() {
        use Outcome::*;
        assert_eq!(outcomes(0.5, None, 0.01), [Inconclusive]);
        assert_eq!(outcomes(0.5, Some(0.5), 0.01), [Inconclusive, Consistent]);
        assert_eq!(outcomes(0.66, Some(0.66), 0.01), [Inconclusive, Inconsistent]);
        assert_eq!(outcomes(0.5, Some(0.66), 0.01), [Consistent, Inconsistent]);
    }

    #[test]
    fn formulas_are_written_in_lowest_terms() {
        assert_eq!(Formula::power("r", (1, 2), (2, 2)).text, "r^(1/2) log r");
        assert_eq!(Formula::power("r", (0, 1), (2, 1)).text, "log^(2) r");
        assert_eq!(Formula::power("n", (0, 3), (0, 1)).text, "1");
        assert_eq!((Formula::power("r", (1, 2), (2, 1)).value)(16.0), 64.0);
    }
}
