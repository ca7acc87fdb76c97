//! A search over recipes for the input on which an algorithm does worst. `docs/families.md` is the user's account.
//!
//! 1. Survey the stock families, to find the hardest.
//! 2. Climb from random recipes and from those of the hard families, on n points. Then climb on from the leaders on 4n,
//!    and try the best on 16n. So a recipe wins by how it grows.
//! 3. Shrink the winner on 4n points, and check on 16n that its figure has held.
//! 4. Score it, the hardest stock families and the plain one at five sizes, on seeds that steps 1 to 3 never use.
//!
//! Each set is a job of the runner, whose referee gives its figure. A job that fails is a find too.

mod climb;
mod failures;
mod keeper;
mod mutation;
mod outcome;
mod settings;
mod shrink;
mod trials;

use std::path::Path;
use std::sync::Arc;

use rand::RngExt;

use self::climb::Climb;
use self::keeper::Keeper;
pub(crate) use self::keeper::hunt_pictures;
use self::mutation::Species;
pub use self::outcome::{Hunted, KeptFailure, Scored};
pub use self::settings::Hunt;
use self::settings::{Care, Settings};
use self::trials::{Source, Trials};
use crate::claims::three_digits;
use crate::error::{Error, Result};
use crate::families::{Family, Recipe, hard};
use crate::support::{Stage, random, sorting};

/// The stock families that are tried again on 4n points, and those that are scored.
const STOCK: (usize, usize) = (4, 2);

/// The leaders that go on to 4n points, and to 16n.
const LEADERS: (usize, usize) = (4, 3);

/// The seeds on which two recipes are compared in steps 1 to 3, and those of step 4.
const SEEDS: (usize, usize) = (2, 3);

/// The climb on 4n points gets one trial for so many on n, and so does the shrinking.
const TRIALS_PER_LARGER: usize = 10;

/// The shrinking asks about at least and at most so many recipes.
const SHRINKING: (usize, usize) = (12, 200);

/// A simpler recipe may always lose this much of the logarithm of the score.
const NEGLIGIBLE: f64 = 0.02;

impl Hunt {
    /// Hunts on rayon's threads, and writes the winner to `output`. `log` gets a line for each step.
    ///
    /// That file holds the best recipe so far from the start of the climb, so an interrupted hunt leaves it behind.
    /// The input of a failure is written beside it as soon as it has been shrunk.
    ///
    /// # Errors
    ///
    /// If a name is unknown, a setting is out of range or past an algorithm's limit at 16n points, a
    /// program cannot be started, `output` holds something other than a recipe, or a file cannot be read or written. A failure of the victim is no error.
    pub fn run(&self, output: &Path, mut log: impl FnMut(&str)) -> Result<Hunted> {
        let settings = Settings::of(self)?;
        let species = Species { d: self.d, is_shallow: self.shallow };
        let keeper = Keeper::new(output, &mut log)?;
        Hunter { trials: Trials::new(&settings), species, keeper }.run()
    }
}

struct Hunter<'a> {
    trials: Trials<'a>,
    species: Species,
    keeper: Keeper<'a>,
}

impl Hunter<'_> {
    fn run(mut self) -> Result<Hunted> {
        let settings = self.trials.settings;
        let hunt = settings.hunt;
        self.trials.stage = Some(Stage::begin("hunting", self.work()));
        let first_seed = random::stream(hunt.seed, "scoring").random_range(1..1_000_000);
        let seeds = Vec::from_iter((first_seed..).take(SEEDS.1));
        let stock = self.survey()?;
        let winner = if stock.is_empty() && settings.has_figure() { None } else { self.search()? };
        let (mut scores, mut grid, mut worst_case) = (Vec::new(), None, None);
        if let Some(recipe) = &winner {
            let against = hunt.against.iter().map(|other| format!(" against `{other}`"));
            let (task, against) = (&settings.task.name, String::from_iter(against));
            let comment = format!("Hunted for the {task} of `{}`{against}", hunt.algorithm);
            self.keeper.write(recipe, &comment.replace(char::is_control, " "))?;
            (self.keeper.log)("scoring the winner on fresh seeds");
            let source = Source::Recipe(Arc::new(recipe.clone()));
            let sources = Vec::from_iter([source.clone()].into_iter().chain(stock));
            scores = outcome::scores(&mut self.trials, &sources, &seeds)?;
            let file_name = self.keeper.output.file_name().unwrap_or_default().to_string_lossy();
            grid = Some(outcome::grid(settings, &file_name, &seeds));
            let jobs =
                settings.jobs("recipe", &source.input(), settings.n, seeds[0], Care::Scoring)?;
            let max_weight = settings.max_weight(settings.n).map(|weight| weight as usize);
            // A job that fails here has failed in the scoring, and is reported.
            let has_figure = |scored: &Scored| scored.series.samples[0].seed == seeds[0];
            if scores.first().is_some_and(has_figure) {
                worst_case = jobs[0].worst_case(max_weight).ok().flatten();
            }
        }
        self.keeper.keep_failures(&mut self.trials)?;
        let is_beaten = |other: &Scored| other.lead.and_then(|lead| lead.low) > Some(1.0);
        Ok(Hunted {
            task: settings.task.name.to_string(),
            algorithm: hunt.algorithm.clone(),
            against: hunt.against.clone(),
            d: hunt.d,
            k: hunt.k,
            max_weight: hunt.max_weight.clone(),
            sets: self.trials.count,
            recipe: winner,
            file: self.keeper.output.to_owned(),
            beats_stock: scores.len() > 1 && scores[1..].iter().all(is_beaten),
            scores,
            grid,
            failures: self.keeper.failures,
            failed_sets: self.trials.failure_count,
            has_timed_out: self.trials.has_timed_out,
            metric: settings.metric(),
            worst_case,
        })
    }

    /// About how many sets of n points the hunt will amount to.
    fn work(&self) -> f64 {
        let trials = self.trials.settings.trials;
        let larger = (STOCK.0 + LEADERS.0) * SEEDS.0 + 2 * trials / TRIALS_PER_LARGER;
        let largest = (LEADERS.1 + 2) * SEEDS.0;
        let scoring = (STOCK.1 + 2) * SEEDS.1 * settings::GROWTH.iter().sum::<usize>();
        let later =
            usize::from(self.trials.settings.has_figure()) * (4 * larger + 16 * largest + scoring);
        (Family::all().len() + trials + later) as f64
    }

    /// Step 1. Returns the hardest stock families, and then the plain one; none if no family gave a figure.
    fn survey(&mut self) -> Result<Vec<Source>> {
        let settings = self.trials.settings;
        let plain = if self.species.is_shallow { Family::SPHERE } else { Family::CUBE };
        let has_all_sizes = |family: &&Family| {
            let jobs = |n| {
                settings.jobs(family.name, &Source::Stock(plain).input(), n, 1, Care::Searching)
            };
            settings.sizes().into_iter().all(|n| jobs(n).is_ok())
        };
        let suits = |family: &&Family| {
            let depth = if family.name == Family::CITIES.name { 2 } else { 1 };
            !self.species.is_shallow || family.is_shallow() && depth <= settings.hunt.k
        };
        let families =
            Vec::from_iter(Family::all().iter().copied().filter(suits).filter(has_all_sizes));
        // The plain family goes first, so that a victim which cannot run at all fails just once.
        let is_sound = !self.ranked(&[plain], settings.n, 1)?.is_empty();
        let cannot_run =
            self.trials.failures.first().filter(|it| it.cause.contains("` could not be run: "));
        if let Some(failed) = cannot_run {
            return Err(Error::argument(&failed.cause));
        }
        let mut ranked = self.ranked(&families, settings.n, 1)?;
        ranked.truncate(STOCK.0);
        let leaders = Vec::from_iter(ranked.iter().map(|entry| entry.0));
        let larger = self.ranked(&leaders, 4 * settings.n, SEEDS.0)?;
        let (n, hardest) =
            if larger.is_empty() { (settings.n, ranked) } else { (4 * settings.n, larger) };
        if let Some((family, score)) = hardest.first() {
            let (name, score) = (family.name, three_digits(libm::exp(*score)));
            (self.keeper.log)(&format!(
                "the hardest stock family is {name}, with {score} on {n} points"
            ));
        }
        self.keeper.keep_failures(&mut self.trials)?;
        let mut scored = Vec::from_iter(hardest.iter().take(STOCK.1).map(|entry| entry.0));
        if is_sound && scored.iter().all(|family| family.name != plain.name) {
            scored.push(plain);
        }
        Ok(scored.into_iter().map(Source::Stock).collect())
    }

    /// The families that give figures, from the highest mean logarithm down.
    fn ranked(
        &mut self,
        families: &[&'static Family],
        n: usize,
        seed_count: usize,
    ) -> Result<Vec<(&'static Family, f64)>> {
        let seeds = Vec::from_iter((0..seed_count).map(|_| self.trials.search_seed()));
        let mut ranked = Vec::new();
        for some in families.chunks(STOCK.0) {
            let sources = Vec::from_iter(some.iter().map(|&family| Source::Stock(family)));
            let means = self.trials.means(&sources, n, &seeds)?;
            ranked
                .extend(some.iter().zip(means).filter_map(|(&family, mean)| Some((family, mean?))));
        }
        sorting::sort_by(&mut ranked, |a, b| b.1.total_cmp(&a.1));
        Ok(ranked)
    }

    /// Steps 2 and 3.
    fn search(&mut self) -> Result<Option<Recipe>> {
        let Self { trials, species, keeper } = self;
        let (settings, species) = (trials.settings, *species);
        let (n, count) = (settings.n, settings.trials);
        let known = hard::recipes()?.into_iter().filter_map(|recipe| species.adopt(recipe));
        let starts = [species.plain()].into_iter().chain(known).map(Arc::new).collect();
        let file = keeper.output.display();
        (keeper.log)(&format!(
            "trying {count} sets of {n} points; the best so far is kept in {file}"
        ));
        let mut climb = Climb::start(trials, starts, n, 1)?;
        keeper.keep_best(&climb, trials)?;
        let mut keep = |climb: &Climb, trials: &mut Trials| keeper.keep_best(climb, trials);
        climb.go_on(trials, species, [count, count / 4], &mut keep)?;
        let (noise, later) = (climb.noise(), count / TRIALS_PER_LARGER);
        for (size, leaders, count) in [(4 * n, LEADERS.0, later), (16 * n, LEADERS.1, 0)] {
            let Some((_, score)) = climb.best() else { break };
            let (score, last) = (three_digits(score), climb.n);
            (keeper.log)(&format!(
                "the best recipe has {score} on {last} points; going on with {size}"
            ));
            let scalable = climb.leaders().filter(|recipe| trials.scales(recipe)).take(leaders);
            let starts = Vec::from_iter(scalable);
            let mut larger = Climb::start(trials, starts, size, SEEDS.0)?;
            let mut keep = |climb: &Climb, trials: &mut Trials| keeper.keep_best(climb, trials);
            larger.go_on(trials, species, [count, 0], &mut keep)?;
            if larger.best().is_some() {
                climb = larger;
            }
            keeper.keep_best(&climb, trials)?;
        }
        let Some((best, _)) = climb.best() else { return Ok(None) };
        (keeper.log)("shrinking the winner");
        let tolerance = NEGLIGIBLE.max(noise / 2.0);
        let budget = (later / SEEDS.0).clamp(SHRINKING.0, SHRINKING.1);
        let mut steps = shrink::shrink(
            best,
            species.is_shallow,
            budget,
            &mut holds(trials, best, 4 * n, tolerance)?,
        )?;
        // A step may have removed what only a larger set needs. Then half of the steps are taken back.
        let mut holds = holds(trials, best, 16 * n, 2.0 * tolerance)?;
        while steps.len() > 1 && !holds(&steps[steps.len() - 1])? {
            steps.truncate(steps.len().div_ceil(2));
        }
        Ok(steps.pop())
    }
}

/// A test of whether a recipe scores about as high as `best` does on n points.
fn holds<'a>(
    trials: &'a mut Trials,
    best: &Recipe,
    n: usize,
    tolerance: f64,
) -> Result<impl FnMut(&Recipe) -> Result<bool> + 'a> {
    let seeds = Vec::from_iter((0..SEEDS.0).map(|_| trials.search_seed()));
    let mut score = move |recipe: &Recipe| -> Result<Option<f64>> {
        let source = trials.scales(recipe).then(|| Source::Recipe(Arc::new(recipe.clone())));
        Ok(trials.means(source.as_slice(), n, &seeds)?.pop().flatten())
    };
    let least = score(best)?.map_or(f64::INFINITY, |score| score - tolerance);
    Ok(move |recipe: &Recipe| Ok(score(recipe)?.is_some_and(|score| score >= least)))
}
