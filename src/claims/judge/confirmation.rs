//! When a consistent case is confirmed: the four conditions of `docs/method.md`, in its order.

use super::fit::{Fit, Unfit, rounded};
use super::observations::Observation;
use super::rule::{Excess, RISK};
use super::setting::{JobGroup, Setting};
use crate::claims::verdict::{Outcome, Rival, Verdict, rough, with_interval};
use crate::claims::{Formula, Reference, describe};

/// The least ratio of the largest size to the smallest. Builders that halve repeat their quirks with
/// each doubling, and over fewer than three doublings a quirk can pass for a trend.
const LEAST_SPAN: f64 = 8.0;

/// A case beside one rival, on the sizes and seeds that both have.
struct Comparison {
    rival: Rival,
    /// The parts of the third condition that fail, in words.
    obstacles: Vec<String>,
}

impl Setting<'_> {
    /// Adds the comparison with the first rival that is not beaten, or else with the closest. If the case
    /// is consistent, it also adds each condition that fails, or else confirms the case.
    pub fn confirm(&self, case: &JobGroup, mut verdict: Verdict) -> Verdict {
        let (mut compared, mut obstacles) = (Vec::new(), Vec::new());
        for rival in self.claim.all_rivals(self.is_own_experiment) {
            match self.compare(case, rival) {
                Ok(comparison) => compared.push(comparison),
                Err(cause) => obstacles.push(cause),
            }
        }
        let gap = |found: &Comparison| found.rival.gap.estimate;
        let closest = || compared.iter().min_by(|a, b| gap(a).total_cmp(&gap(b)));
        if let Some(found) = compared.iter().find(|one| !one.obstacles.is_empty()).or_else(closest)
        {
            verdict.reason += &format!(
                "; {} has the exponent {}, a gap of {}, and {} times its figure at the largest size",
                found.rival.name,
                with_interval(found.rival.exponent, 2),
                with_interval(found.rival.gap, 2),
                with_interval(found.rival.ratio, 2),
            );
            verdict.rival = Some(found.rival.clone());
            verdict.earlier_exponent = self.claim.earlier.as_ref().and_then(|earlier| {
                let values = case.observations().on_line(|row| row.evaluate(earlier));
                Some(rounded(Fit::of(&values).ok()?.slope().value))
            });
            let against_bounds = self.against_bounds(case);
            obstacles.extend(against_bounds.unwrap_or_else(|unfit| vec![unfit.to_string()]));
            obstacles.extend(found.obstacles.iter().cloned().chain(self.weak_rivals(case)));
        }
        verdict.rivals = compared.into_iter().map(|found| found.rival).collect();
        if !self.claim.rivals.is_empty() && verdict.verdict == Outcome::Consistent {
            verdict.confirmed = obstacles.is_empty();
            verdict.reason += &match verdict.confirmed {
                true => "; confirmed".to_owned(),
                false => format!("; not confirmed: {}", obstacles.join(", and ")),
            };
        }
        verdict
    }

    /// The first two conditions: the case keeps to the bound's power, and the earlier power outgrows it.
    fn against_bounds(&self, case: &JobGroup) -> Result<Vec<String>, Unfit> {
        let (rows, factor) = (case.observations(), case.fluctuation());
        let power_of = |bound: &Formula| bound.in_dimension(self.d).power_alone();
        let power = power_of(&self.claim.bound);
        let ratio = Fit::of(&rows.tested(|row| row.value / row.evaluate(&power)))?;
        let span = |fit: &Fit| libm::exp(fit.xs()[fit.xs().len() - 1] - fit.xs()[0]);
        let allowance = ratio.without_fluctuation(factor).slope().value - ratio.slope().value;
        let aside = match allowance >= 0.005 {
            true => format!(" once {allowance:.2} is added for its small counts"),
            false => String::new(),
        };
        let mut obstacles = vec![
            self.unless(
                &ratio,
                |fit| rounded(span(fit)) >= LEAST_SPAN,
                format!("its sizes span less than a factor of {LEAST_SPAN}"),
            ),
            self.unless(
                &ratio,
                |fit| Excess::of(&fit.without_fluctuation(factor)) == Excess::None,
                format!("it is not shown to keep to the bound's power {power}{aside}"),
            ),
        ];
        if let Some(earlier) = self.claim.earlier.as_ref().map(power_of) {
            let over_earlier = |value: &dyn Fn(&Observation) -> f64| {
                Fit::of(&rows.on_line(|row| value(row) / row.evaluate(&earlier)))
            };
            let is_lower = rounded(over_earlier(&|row| row.evaluate(&power))?.slope().value) < 0.0;
            obstacles.push(match is_lower {
                true => self.unless(
                    &over_earlier(&|row| row.value)?,
                    |fit| Excess::of(&fit.without_fluctuation(factor).inverse()) == Excess::Lasting,
                    format!("the earlier power {earlier} is not shown to outgrow it"),
                ),
                false => Some(format!("the earlier power {earlier} is no higher than {power}")),
            });
        }
        Ok(obstacles.into_iter().flatten().collect())
    }

    /// The third condition: the rival outgrows the case, and is above it at the largest size.
    fn compare(&self, case: &JobGroup, rival: &Reference) -> Result<Comparison, String> {
        let algorithm = rival.algorithm.as_ref().unwrap_or(&case.key().algorithm);
        let name = match &rival.family {
            Some(family) => format!("{algorithm} on {family}"),
            None => algorithm.to_string(),
        };
        let rival = self.rival(rival, case).ok_or_else(|| format!("{name} was not run"))?;
        let same_input = describe(rival.key()) == describe(case.key());
        let [ours, theirs] = [case.observations_beside(rival), rival.observations_beside(case)]
            .map(|rows| rows.on_line(|row| row.value));
        let fit = |series| Fit::of(&series).map_err(|unfit| format!("beside {name}, {unfit}"));
        let (ratio, growth) = (fit(ours.over(&theirs))?.inverse(), fit(theirs.shared_with(&ours))?);
        let obstacles = [
            self.unless(
                &ratio,
                |fit| Excess::of(fit) == Excess::Lasting,
                format!("{name} is not shown to outgrow it"),
            ),
            self.unless(
                &ratio,
                |fit| fit.last().interval(RISK).low > 0.0,
                format!("{name} is not shown to be above it at the largest size"),
            ),
        ];
        let [exponent, gap] = [&growth, &ratio].map(|fit| fit.slope().interval(RISK));
        let obstacles: Vec<String> = obstacles.into_iter().flatten().collect();
        let ratio = ratio.last().interval(RISK).map(|log| rounded(libm::exp(log)));
        let rival = Rival { name, exponent, gap, ratio, same_input, beaten: obstacles.is_empty() };
        Ok(Comparison { rival, obstacles })
    }

    /// The fourth condition: a rival that grows faster than the earlier bound does not stand for it.
    fn weak_rivals(&self, case: &JobGroup) -> Option<String> {
        let earlier = self.claim.earlier.as_ref()?.in_dimension(self.d);
        let is_weak = |rival: &JobGroup| {
            let ratios = rival.observations().on_line(|row| row.value / row.evaluate(&earlier));
            Fit::of(&ratios).map_or(true, |ratio| Excess::of(&ratio).is_shown())
        };
        self.claim.rivals.iter().filter_map(|rival| self.rival(rival, case)).all(is_weak).then(
            || {
                format!(
                    "no rival stands for the earlier bound, as each grows faster than {earlier}"
                )
            },
        )
    }

    /// `None` if the condition holds. Otherwise its failure, with the size that would mend it.
    fn unless(&self, fit: &Fit, holds: impl Fn(&Fit) -> bool, failure: String) -> Option<String> {
        (!holds(fit)).then(|| failure + &self.remedy(fit.size_at_which(holds)))
    }

    /// The words for the size that a run would have to reach.
    pub fn remedy(&self, size: Option<f64>) -> String {
        match size {
            Some(size) => format!(" ({} ≈ {} would tell)", self.claim.size, rough(size)),
            None => " (no size would change that at these slopes)".to_owned(),
        }
    }
}
