//! The verdicts of a run in a few lines, for a terminal.

use std::collections::BTreeSet;

use super::listing::{Listing, printed, two_decimals};
use crate::claims::{Origin, Outcome, Verdict, with_interval};
use crate::report::page::document::Cell;
use crate::support::sorting;

/// With the lines of progress and the path of the report, `reproduce` then prints at most 30.
const MAX_LINES: usize = 24;

const HEADER: [&str; 7] =
    ["Claim", "Case", "Exponent", "Rival's", "Earlier bound's", "Proved", "Verdict"];

/// A row for each comparison, the new results first; then one line for each origin's other cases.
pub(in crate::report) fn text(verdicts: &[Verdict]) -> String {
    let (controls, cases): (Vec<&Verdict>, Vec<&Verdict>) =
        verdicts.iter().partition(|verdict| verdict.control);
    let rows = featured(&cases, MAX_LINES - Origin::ALL.len() - 3);
    let cells = rows.iter().map(|found| row(found).map(Cell::Text).into()).collect();
    let mut lines = Listing::new(String::new(), &HEADER, cells).lines();
    lines.extend(tallies(&cases));
    if !verdicts.is_empty() {
        let failed =
            controls.iter().filter(|verdict| verdict.verdict == Outcome::Inconsistent).count();
        let count = controls.len();
        lines.push(format!(
            "Controls, which must fail: {failed} of {count} do. Cases shown: {} of {}; --verbose \
             gives all, with reasons.",
            rows.len(),
            cases.len(),
        ));
    }
    lines.extend(request_for_second_batch(&cases));
    printed(&lines)
}

/// `None` if every strong verdict has been tried on a second batch of seeds.
pub(in crate::report) fn request_for_second_batch(verdicts: &[&Verdict]) -> Option<String> {
    let is_untried = |verdict: &&&Verdict| verdict.is_strong() && verdict.repeated.is_none();
    let count = verdicts.iter().filter(is_untried).count();
    (count > 0).then(|| {
        format!(
            "Confirmed or inconsistent on one batch of seeds only: {count}. Run a second batch, with \
             another --seed and --out FOLDER/repeat, then report FOLDER."
        )
    })
}

/// Who gets a row when not all cases fit, from the first.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Priority {
    Inconsistent,
    Own,
    /// Among the cases that are confirmed, have a rival or are our additions.
    FirstOfClaim,
    FirstOfSetting,
    None,
}

fn featured<'a>(cases: &[&'a Verdict], room: usize) -> Vec<&'a Verdict> {
    let (mut claims, mut settings) = (BTreeSet::new(), BTreeSet::new());
    let mut rank = |verdict: &'a Verdict| match verdict {
        _ if verdict.verdict == Outcome::Inconsistent => Priority::Inconsistent,
        _ if verdict.origin == Origin::Own => Priority::Own,
        _ if !(verdict.confirmed || verdict.rival.is_some() || verdict.origin == Origin::Added) => {
            Priority::None
        }
        _ => match (
            claims.insert((&verdict.claim, verdict.origin)),
            settings.insert((&verdict.claim, &verdict.setting)),
        ) {
            (true, _) => Priority::FirstOfClaim,
            (_, true) if verdict.rival.is_some() => Priority::FirstOfSetting,
            _ => Priority::None,
        },
    };
    // In d = 3 the gains are widest among the new results, so that setting goes first, with its worst family.
    let mut order: Vec<usize> = (0..cases.len()).collect();
    sorting::sort_by(&mut order, |&a, &b| {
        let is_elsewhere = |place: usize| !cases[place].setting.starts_with("d = 3");
        is_elsewhere(a).cmp(&is_elsewhere(b)).then(cases[a].worse_first(cases[b]))
    });
    let mut ranked: Vec<(Priority, usize)> =
        order.into_iter().map(|place| (rank(cases[place]), place)).collect();
    ranked.retain(|entry| cases.len() <= room || entry.0 != Priority::None);
    sorting::sort_by(&mut ranked, Ord::cmp);
    ranked.truncate(room);
    sorting::sort_by_key(&mut ranked, |&(_, place)| (cases[place].origin, place));
    ranked.into_iter().map(|(_, place)| cases[place]).collect()
}

fn row(case: &Verdict) -> [String; 7] {
    let rival = case.rival.as_ref();
    let origin = if case.origin == Origin::Known { " (known)" } else { "" };
    let word = case.remarks().iter().fold(case.word(), |all, remark| all + ", " + remark) + origin;
    [
        case.claim.clone(),
        case.case.clone(),
        case.exponent.map(|interval| with_interval(interval, 2)).unwrap_or_default(),
        rival
            .map(|compared| {
                format!("{} {}", two_decimals(compared.exponent.estimate), compared.name)
            })
            .unwrap_or_default(),
        case.earlier_exponent.map(two_decimals).unwrap_or_default(),
        if case.proved { "yes" } else { "no" }.to_owned(),
        word,
    ]
}

/// A sentence for each origin that has cases.
pub(in crate::report) fn tallies(cases: &[&Verdict]) -> Vec<String> {
    let names = [
        (Origin::Own, "Your claims"),
        (Origin::New, "New results"),
        (Origin::Added, "Our additions"),
        (Origin::Known, "Known results"),
    ];
    let sentence = |(origin, name): (Origin, &str)| {
        let chosen = Vec::from_iter(cases.iter().copied().filter(|case| case.origin == origin));
        (!chosen.is_empty()).then(|| format!("{name}: {}.", tally(&chosen)))
    };
    names.into_iter().filter_map(sentence).collect()
}

fn tally(cases: &[&Verdict]) -> String {
    let count =
        |outcome: Outcome| cases.iter().filter(|verdict| verdict.verdict == outcome).count();
    let confirmed = || cases.iter().filter(|verdict| verdict.confirmed);
    let hulls = match confirmed().filter(|verdict| verdict.rivals.is_empty()).count() {
        0 => String::new(),
        count => format!(
            " ({} against rivals, {count} on hulls without a rival)",
            confirmed().count() - count
        ),
    };
    format!(
        "{} consistent, {} of them confirmed{hulls}; {} inconclusive; {} inconsistent",
        count(Outcome::Consistent),
        confirmed().count(),
        count(Outcome::Inconclusive),
        count(Outcome::Inconsistent),
    )
}
