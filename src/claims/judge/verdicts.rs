//! The verdicts of one setting, and their reasons in words.

use super::fit::{Fit, Unfit, rounded};
use super::formula::Formula;
use super::growth::Reference;
use super::rule::{BOUND_RISK, Excess, GAIN_RISK, RivalComparison};
use super::setting::{JobGroup, Setting};
use crate::claims::figure::Role;
use crate::claims::verdict::{Outcome, Rival, SlopeTest, Verdict, rough, with_interval};
use crate::rows::Key;

/// One series against one bound.
struct Test {
    bound: String,
    /// Of measured / bound; of bound / measured if the claim is a lower bound.
    ratio: Fit,
    excess: Excess,
}

impl Setting<'_> {
    /// The cases, then the controls. A group with a single size is only there to be drawn.
    pub fn verdicts(&self, failed: &[Key]) -> Vec<Verdict> {
        let has_sizes =
            |group: &&JobGroup| group.observations().worst(|_| 1.0).by_size().count() > 1;
        let cases =
            self.of_role(Role::Case).filter(has_sizes).map(|case| self.judge_case(case, failed));
        let mut verdicts: Vec<Verdict> = cases.collect();
        if !verdicts.is_empty() {
            verdicts.extend(
                self.controls().filter(has_sizes).map(|control| self.judge_control(control)),
            );
        }
        verdicts
    }

    fn tests(&self, group: &JobGroup) -> Result<Vec<Test>, Unfit> {
        let (observations, sign) = (group.observations(), self.sign());
        let test = |bound: Formula| {
            let ratios =
                observations.tested(|row| libm::pow(row.value / row.evaluate(&bound), sign));
            let ratio = Fit::of(&ratios)?;
            Ok(Test { bound: bound.to_string(), excess: Excess::of(&ratio), ratio })
        };
        self.bounds().into_iter().map(test).collect()
    }

    fn sign(&self) -> f64 {
        if self.claim.is_lower_bound { -1.0 } else { 1.0 }
    }

    fn beyond(&self, test: &Test) -> String {
        let word = if self.claim.is_lower_bound { "slower" } else { "faster" };
        format!("{word} than {}", test.bound)
    }

    /// A control is inconsistent if it outgrows any bound, and consistent if it passes every test.
    fn judge_control(&self, control: &JobGroup) -> Verdict {
        let decide = |tests: &[Test]| match tests.iter().find(|test| test.excess.is_shown()) {
            Some(failed) => (Outcome::Inconsistent, format!("grows {}", self.beyond(failed))),
            None => {
                let passes = tests.iter().all(|test| test.excess == Excess::None);
                (Outcome::from_checks(passes, false), "fails no test".to_owned())
            }
        };
        self.judge(control, Excess::is_shown, decide).into_control()
    }

    fn judge_case(&self, case: &JobGroup, failed: &[Key]) -> Verdict {
        let others: Vec<Vec<Test>> = self
            .controls()
            .chain(self.rivals(case))
            .filter_map(|other| self.tests(other).ok())
            .collect();
        let is_lasting = |excess: Excess| excess == Excess::Lasting;
        let mut verdict = self.judge(case, is_lasting, |tests| self.decide(tests, &others));
        let is_theirs = |key: &&Key| {
            case.would_hold(key) || self.rivals(case).any(|rival| rival.would_hold(key))
        };
        let failures = failed.iter().filter(is_theirs).count();
        if failures == 0 {
            return self.confirm(case, verdict);
        }
        // The jobs that fail are often the largest, or those with the worst figures.
        verdict.reason +=
            &format!("; this leaves out {failures} failed jobs, so it confirms nothing");
        verdict
    }

    /// Only the printed bound can be contradicted. A pass counts on a test that a control or a rival
    /// fails, and the sharpest such test is named.
    fn decide(&self, tests: &[Test], others: &[Vec<Test>]) -> (Outcome, String) {
        let counts = |&(place, test): &(usize, &Test)| {
            test.excess == Excess::None && others.iter().any(|tests| tests[place].excess.is_shown())
        };
        let beyond = self.beyond(&tests[0]);
        let why = match (tests[0].excess, tests.iter().enumerate().rfind(counts)) {
            (Excess::Lasting, _) => return (Outcome::Inconsistent, format!("grows {beyond}")),
            (_, Some((_, passed))) => {
                return (Outcome::Consistent, format!("grows no {}", self.beyond(passed)));
            }
            (Excess::Bending, None) => {
                format!("grows {beyond} at these sizes, but may be still bending toward it")
            }
            (Excess::Unclear, None) => format!("cannot be told from growth {beyond}"),
            (Excess::None, None) if others.is_empty() => {
                format!("grows no {beyond}, but there is no control")
            }
            (Excess::None, None) => {
                format!("grows no {beyond}, but the control does not fail that test")
            }
        };
        (Outcome::Inconclusive, why)
    }

    fn judge(
        &self,
        group: &JobGroup,
        fails: fn(Excess) -> bool,
        decide: impl Fn(&[Test]) -> (Outcome, String),
    ) -> Verdict {
        let case = self.name_of(group);
        let values = group.observations().on_line(|row| row.value);
        let slope_test = |Test { bound, ratio, excess }: &Test| {
            let slope = ratio.slope().interval(BOUND_RISK);
            SlopeTest {
                bound: bound.clone(),
                slope: if self.claim.is_lower_bound { slope.negated() } else { slope },
                verdict: Outcome::from_checks(*excess == Excess::None, fails(*excess)),
            }
        };
        let fitted = self.tests(group).and_then(|tests| {
            let growth = Fit::of(&values)?;
            let growth = if self.claim.bounds_only_profile() { &tests[0].ratio } else { &growth };
            let exponent = growth.slope().interval(BOUND_RISK);
            let (outcome, why) = decide(&tests);
            let place = match group.observations().tested_over() {
                Some(parameter) => format!("at its worst {parameter} it "),
                None => String::new(),
            };
            let reason = format!("exponent {}; {place}{why}", with_interval(exponent, 2));
            Ok(Verdict {
                exponent: Some(exponent),
                constant: Some(rounded(libm::exp(self.sign() * tests[0].ratio.level()))),
                tests: tests.iter().map(slope_test).collect(),
                ..Verdict::new(case.clone(), outcome, reason)
            })
        });
        let verdict = fitted
            .unwrap_or_else(|unfit| Verdict::new(case, Outcome::Inconclusive, unfit.to_string()));
        let earlier_bound =
            self.claim.earlier.as_ref().map(|bound| bound.in_dimension(self.d).to_string());
        Verdict { origin: self.claim.origin, setting: self.title.clone(), earlier_bound, ..verdict }
            .resting_on(values.evidence())
    }

    fn compare(
        &self,
        case: &JobGroup,
        rival: &Reference,
    ) -> Result<(String, RivalComparison), String> {
        let algorithm = rival.algorithm.as_ref().unwrap_or(&case.key().algorithm);
        let name = match &rival.family {
            Some(family) => format!("{algorithm} on {family}"),
            None => algorithm.to_string(),
        };
        let rival = self.rival(rival, case).ok_or_else(|| format!("{name} was not run"))?;
        let (own, theirs) = (case.observations_beside(rival), rival.observations_beside(case));
        let earlier = self.claim.earlier.as_ref();
        let earlier = earlier.map(|earlier| own.on_line(|at| at.evaluate(earlier)));
        let [own, theirs] = [own, theirs].map(|all| all.on_line(|at| at.value));
        match RivalComparison::of(&own, &theirs, earlier.as_ref()) {
            Ok(comparison) => Ok((name, comparison)),
            Err(unfit) => Err(format!("beside {name}, {unfit}")),
        }
    }

    /// A consistent case is confirmed if it beats every rival. The verdict names the first that it does
    /// not beat, or else the one that comes closest.
    fn confirm(&self, case: &JobGroup, mut verdict: Verdict) -> Verdict {
        let outcomes = self.claim.rivals.iter().map(|rival| self.compare(case, rival));
        let outcomes: Vec<_> = outcomes.collect();
        let compared = || outcomes.iter().flatten();
        let closest = || compared().min_by(|a, b| a.1.gap.value.total_cmp(&b.1.gap.value));
        let mut obstacle = outcomes.iter().find_map(|outcome| outcome.as_ref().err().cloned());
        if let Some((name, found)) =
            compared().find(|outcome| outcome.1.obstacle.is_some()).or_else(closest)
        {
            let [own, exponent, gap] = [found.exponent, found.rival_exponent, found.gap]
                .map(|slope| slope.interval(GAIN_RISK));
            let earlier = found.earlier_exponent.map(rounded);
            verdict.reason += &format!(
                "; with 99 % intervals {} against {} for {name}{}, a gap of {}, and at the largest \
                 size the rival has {} times its figure",
                with_interval(own, 2),
                with_interval(exponent, 2),
                earlier
                    .map(|exponent| format!(" and {exponent:.2} for the earlier bound"))
                    .unwrap_or_default()
                    .replace('-', "−"),
                with_interval(gap, 2),
                with_interval(found.lead, 2),
            );
            verdict.rival = Some(Rival { name: name.clone(), exponent, gap });
            verdict.earlier_exponent = earlier;
            let remedy = match found.telling_size {
                Some(size) => {
                    format!("the fit would tell from {} ≈ {}", self.claim.size, rough(size))
                }
                None => "no size would tell at these slopes".to_owned(),
            };
            obstacle = found.obstacle.map(|why| format!("{why}; {remedy}")).or(obstacle);
        }
        if !outcomes.is_empty() && verdict.verdict == Outcome::Consistent {
            verdict.confirmed = obstacle.is_none();
            verdict.reason +=
                &obstacle.map_or("; confirmed".into(), |why| format!("; not confirmed: {why}"));
        }
        verdict
    }
}
