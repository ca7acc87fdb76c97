//! When a rise is more than noise. `docs/reports.md` states the rule, and its measured rates of error.
//!
//! 1. A change is the mean of ln(now / baseline) over the jobs of a group, or of one case.
//! 2. Its limit is Student's bound, from the smaller of two estimates of the noise. The spread of the
//!    baseline's seeds cannot be inflated by a few broken jobs. The spread of the ratios ignores how
//!    much the inputs differ among themselves.
//! 3. Each job is also held against its case's baseline, since a mean dilutes one broken job.
//! 4. Few seeds make Student's bound huge, so every limit has a ceiling.

use super::figures::{FigureGroup, logarithms};
use crate::measure::Interval;
use crate::support::{mean, variance};

/// The chances of a false alarm that all the groups share, all the cases and bands, and all the jobs.
/// Noise is estimated from few seeds, so they are set to about a third of the 3 % that is promised.
const GROUPS_RISK: f64 = 0.006;
const CASES_RISK: f64 = 0.003;
const JOBS_RISK: f64 = 0.001;

/// A rise by this factor always passes.
const FLOOR: f64 = 1.02;

/// The greatest factor by which a group can rise and pass: just short of a fifth.
const GROUP_CEILING: f64 = 1.19;

/// The greatest factor by which a band of weights can rise and pass. It may rise by 1 more, as the light bands have small counts.
const BAND_CEILING: f64 = 1.3;

/// The greatest factor for a case, and for a job over the highest figure of its case.
const PART_CEILING: f64 = 1.5;

/// A rise this many standard errors beyond its limit is caught 95 times in 100.
const POWER_QUANTILE: f64 = 1.645;

/// One case's figures, seed by seed.
#[derive(Clone)]
pub(super) struct PairedFigures {
    pub baseline: Vec<f64>,
    pub now: Vec<f64>,
    /// Whether all its seeds read one file.
    pub is_one_input: bool,
}

/// A change and its limit, in natural logarithms.
#[derive(Clone, Copy)]
pub(super) struct Shift {
    pub mean: f64,
    pub limit: f64,
}

impl Shift {
    pub fn is_regression(self) -> bool {
        self.mean > self.limit
    }
}

/// The shifts of a group: as a whole, of each case, and of each case's jobs.
pub(super) struct Shifts {
    pub whole: Shift,
    pub cases: Vec<(Shift, Vec<Shift>)>,
}

impl Shifts {
    pub fn has_regression(&self) -> bool {
        let parts = self.cases.iter().flat_map(|(case, jobs)| jobs.iter().chain([case]));
        parts.chain([&self.whole]).any(|shift| shift.is_regression())
    }
}

/// The tests of one group. Each quantile is that of Student's t, for the test's share of the risk.
pub(super) struct Rule {
    group_risk: f64,
    is_band: bool,
    of_group: f64,
    of_case: f64,
    of_job: f64,
}

impl Rule {
    /// The rule for each of a suite's groups.
    pub fn for_each(groups: &[FigureGroup]) -> Vec<Self> {
        let count = |size: &dyn Fn(&FigureGroup) -> usize| groups.iter().map(size).sum::<usize>();
        let bands = count(&|group| usize::from(group.band.is_some()));
        // Halved, since either estimate of the noise can raise the alarm.
        let share = |risk: f64, tests: usize| risk / (2 * tests.max(1)) as f64;
        let group_risk = share(GROUPS_RISK, groups.len() - bands);
        let case_risk = share(CASES_RISK, bands + count(&|group| group.cases.len()));
        let job_risk = JOBS_RISK / count(&|group| group.job_count()) as f64;
        let rule = |group: &FigureGroup| {
            let risk = if group.band.is_some() { case_risk } else { group_risk };
            let freedom = group.job_count() - group.cases.len();
            Self::new(freedom, [risk, case_risk, job_risk], group.band.is_some())
        };
        groups.iter().map(rule).collect()
    }

    fn new(freedom: usize, risks: [f64; 3], is_band: bool) -> Self {
        let [of_group, of_case, of_job] = risks.map(|risk| student(freedom, risk));
        Self { group_risk: risks[0], is_band, of_group, of_case, of_job }
    }

    pub fn shifts(&self, pairs: &[PairedFigures]) -> Shifts {
        let cases: Vec<Moments> = pairs.iter().map(Moments::of).collect();
        let (jobs, pooled) = (cases.iter().map(|case| case.jobs).sum::<f64>(), pooled(&cases));
        let mean = cases.iter().map(|case| case.mean * case.jobs).sum::<f64>() / jobs;
        let never_varied = pairs.iter().all(PairedFigures::is_constant);
        let of_case = |(pair, case): (&PairedFigures, &Moments)| {
            // Seeds often agree by chance, so a case is held to no less noise than its group has.
            let variances = [0, 1].map(|estimate| case.variances[estimate].max(pooled[estimate]));
            // Of a dozen bands one ties by chance. Where none varies, their mean is steady instead.
            let is_no_chance = !self.is_band && (never_varied || pair.is_one_input);
            let is_steady = case.jobs > 1.0 && pair.is_constant() && is_no_chance;
            let has_risen = is_steady && pair.now.iter().all(|&now| now > pair.baseline[0]);
            let quantile = if has_risen { 0.0 } else { self.of_case };
            let limit = limit(quantile, variances, case.jobs, PART_CEILING);
            (Shift { mean: case.mean, limit }, self.job_shifts(pair, variances[0], is_steady))
        };
        let level = pairs.iter().flat_map(|pair| &pair.baseline).sum::<f64>() / jobs;
        let ceiling = if self.is_band { BAND_CEILING + 1.0 / level } else { GROUP_CEILING };
        Shifts {
            whole: Shift { mean, limit: limit(self.of_group, pooled, jobs, ceiling) },
            cases: pairs.iter().zip(&cases).map(of_case).collect(),
        }
    }

    /// `variance` is that of the difference of two seeds' logarithms.
    fn job_shifts(&self, pair: &PairedFigures, variance: f64, is_steady: bool) -> Vec<Shift> {
        let (before, now) = pair.logarithms();
        let highest = pair.baseline.iter().copied().fold(0.0, f64::max);
        let spread = (variance / 2.0 * (1.0 + 1.0 / before.len() as f64)).sqrt();
        let by_noise = libm::exp(mean(&before) + self.of_job * spread).min(PART_CEILING * highest);
        // A count is a step higher on some seed now and then, and two steps if its seeds differ.
        let step = if pair.is_whole() { 1.0 } else { 0.0 };
        let allowed = if is_steady { highest + step } else { by_noise.max(highest + 2.0 * step) };
        let shift = |(before, now): (&f64, &f64)| Shift {
            mean: now - before,
            limit: match highest > 0.0 {
                true => libm::log(allowed.max(FLOOR * highest)) - before,
                false => 0.0,
            },
        };
        before.iter().zip(&now).map(shift).collect()
    }

    /// The factor by which a group's figures must rise to fail 95 times in 100, if each of its cases had
    /// this many seeds, or as many as now. The noise is that of the baselines in `pairs`.
    pub fn caught_rise(&self, pairs: &[PairedFigures], seeds: Option<usize>) -> f64 {
        let cases: Vec<Moments> = pairs.iter().map(Moments::of).collect();
        let jobs: usize = pairs.iter().map(|pair| seeds.unwrap_or(pair.baseline.len())).sum();
        let (variance, quantile) =
            (pooled(&cases)[0], student(jobs - pairs.len(), self.group_risk));
        let limit = limit(quantile, [variance; 2], jobs as f64, GROUP_CEILING);
        libm::exp(limit + POWER_QUANTILE * (variance / jobs as f64).sqrt())
    }
}

fn limit(quantile: f64, [first, second]: [f64; 2], jobs: f64, ceiling: f64) -> f64 {
    (quantile * (first.min(second) / jobs).sqrt()).clamp(libm::log(FLOOR), libm::log(ceiling))
}

impl PairedFigures {
    fn is_constant(&self) -> bool {
        self.baseline.iter().all(|&figure| figure == self.baseline[0])
    }

    pub fn is_whole(&self) -> bool {
        self.baseline.iter().chain(&self.now).all(|figure| figure.fract() == 0.0)
    }

    /// The logarithms of the baseline's figures, and of those now.
    fn logarithms(&self) -> (Vec<f64>, Vec<f64>) {
        let mut before = logarithms(&[&self.baseline[..], &self.now].concat());
        let now = before.split_off(self.baseline.len());
        (before, now)
    }
}

struct Moments {
    jobs: f64,
    mean: f64,
    /// The variance of one job's log ratio: from the baseline's seeds, and from the ratios themselves.
    variances: [f64; 2],
}

impl Moments {
    fn of(pair: &PairedFigures) -> Self {
        let (before, now) = pair.logarithms();
        let ratios: Vec<f64> = now.iter().zip(&before).map(|(now, before)| now - before).collect();
        // Counts that agree on every seed still carry the noise of their rounding. A zero has none.
        let is_rounded = pair.is_whole() && pair.baseline.iter().any(|&figure| figure > 0.0);
        let rounding = if is_rounded { libm::exp(-2.0 * mean(&before)) / 6.0 } else { 0.0 };
        let variances =
            [2.0 * variance(&before), variance(&ratios)].map(|spread| spread.max(rounding));
        Self { jobs: ratios.len() as f64, mean: mean(&ratios), variances }
    }
}

/// Each estimate of the variance, pooled over the cases.
fn pooled(cases: &[Moments]) -> [f64; 2] {
    let freedom: f64 = cases.iter().map(|case| case.jobs - 1.0).sum();
    [0, 1].map(|estimate| {
        let squares = cases.iter().map(|case| case.variances[estimate] * (case.jobs - 1.0));
        squares.sum::<f64>() / freedom.max(1.0)
    })
}

/// The value that Student's t exceeds with probability `risk`. With one seed for each case there is no
/// freedom: nothing is known of the noise, and none is allowed for.
fn student(freedom: usize, risk: f64) -> f64 {
    let trials = freedom as f64 + 1.0;
    if freedom == 0 { 0.0 } else { Interval::mean(0.0, trials.sqrt(), trials, 2.0 * risk).high }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::support::random::{self, Stream};

    /// The rule of a suite that has only these cases.
    fn rule(cases: &[PairedFigures]) -> Rule {
        let jobs: usize = cases.iter().map(|case| case.now.len()).sum();
        let risks =
            [GROUPS_RISK / 2.0, CASES_RISK / (2 * cases.len()) as f64, JOBS_RISK / jobs as f64];
        Rule::new(jobs - cases.len(), risks, false)
    }

    fn fires(cases: &[PairedFigures]) -> bool {
        rule(cases).shifts(cases).has_regression()
    }

    fn case(baseline: &[f64], now: &[f64]) -> PairedFigures {
        PairedFigures { baseline: baseline.to_vec(), now: now.to_vec(), is_one_input: false }
    }

    fn noisy(noise: f64, seeds: usize, factor: f64, rng: &mut Stream) -> PairedFigures {
        let [baseline, now] = [50.0, 50.0 * factor].map(|scale: f64| {
            Vec::from_iter((0..seeds).map(|_| scale * libm::exp(noise * random::normal(rng))))
        });
        case(&baseline, &now)
    }

    #[test]
    fn normal_noise_raises_few_alarms_and_hides_few_regressions() {
        let rng = &mut random::stream(1, "test");
        let mut alarms = |factor: f64| {
            let noises = [0.02, 0.03, 0.04, 0.04, 0.05, 0.06];
            (0..2000).filter(|_| fires(&noises.map(|noise| noisy(noise, 4, factor, rng)))).count()
        };
        assert!((1..=60).contains(&alarms(1.0)));
        assert!(alarms(1.1) >= 1990);
    }

    #[test]
    fn the_rise_that_is_said_to_be_caught_is_caught_95_times_in_100() {
        let rng = &mut random::stream(1, "caught");
        let large = [noisy(0.05, 4000, 1.0, rng)];
        let factor = rule(&large).caught_rise(&large, Some(12));
        let caught = (0..2000).filter(|_| fires(&[noisy(0.05, 12, factor, rng)])).count();
        assert!((1880..1990).contains(&caught), "{factor}: {caught}");
    }

    #[test]
    fn no_noise_hides_a_broken_job_or_a_fifth_more() {
        let others = case(&[40.0; 4], &[40.0; 4]);
        for (baseline, now) in [
            (&[16., 19., 17., 15.][..], &[62., 19., 17., 15.][..]),
            (&[16., 19., 17., 15.], &[30., 15., 14., 13.]),
            (&[50., 51., 49., 50., 50.], &[50., 51., 49., 50., 100.]),
            (&[0., 0., 0., 0.], &[1., 0., 0., 0.]),
            (&[0., 0.], &[0., 0.01]),
            (&[0., 1., 0., 0.], &[10., 0., 0., 0.]),
        ] {
            assert!(fires(&[case(baseline, now)]), "{now:?}");
            assert!(fires(&[others.clone(), case(baseline, now)]), "{now:?} among others");
        }
        assert!(fires(&[case(&[100., 400., 900., 200.], &[110., 440., 990., 220.])]));
        assert!(fires(&[case(&[10., 90.], &[12., 108.])]));
        assert!(fires(&[case(&[20., 30., 40.], &[36., 48., 24.])]));
    }

    #[test]
    fn figures_that_never_varied_may_not_rise() {
        for now in [[14., 14.], [11., 11.], [10., 12.]] {
            assert!(fires(&[case(&[10., 10.], &now)]), "{now:?}");
            // Beside a case that varies, only one file shows that the seeds did not agree by chance.
            let steady = PairedFigures { is_one_input: true, ..case(&[10., 10.], &now) };
            assert!(fires(&[case(&[9., 12.], &[9., 12.]), steady]), "{now:?}");
        }
        assert!(!fires(&[case(&[9., 12.], &[9., 12.]), case(&[10., 10.], &[11., 11.])]));
    }

    #[test]
    fn rounding_zeros_and_lone_seeds_are_judged_soundly() {
        assert!(!fires(&[case(&[12., 12., 12.], &[12., 13., 12.])]));
        assert!(!fires(&[case(&[0., 0.], &[0., 0.])]));
        assert!(!fires(&[case(&[5., 5., 5., 90.], &[5., 5., 5., 90.])]));
        assert!(!fires(&[case(&[100.], &[101.])]));
        assert!(fires(&[case(&[100.], &[103.])]));
    }
}
