//! What a contest shows, in words. Every claim here is a verdict of the contest, and no more.

use schedlab_analysis::contest::{Pair, Verdict};

use super::event::Event;
use crate::typeset::{counted, listed, number, p_value, whole};

/// More algorithms than this are counted, not named.
const MOST_NAMED: usize = 5;

pub(super) fn finding(event: &Event<'_>) -> Option<String> {
    let contenders = event.contenders();
    let claim = match contenders[..] {
        [] | [_] => return None,
        [one, other] => of_pair(event, event.contest.pair(one, other)?)?,
        _ if event.contest.has_too_few_instances() => too_few(event),
        [leader, ref rivals @ ..] => of_leader(event, leader, rivals)?,
    };
    Some(format!("On {}, {claim}.", event.scope.shown))
}

fn too_few(event: &Event<'_>) -> String {
    let contest = &event.contest;
    format!(
        "there are too few instances to rank by {}: with {} and {}, no test can be significant, and it takes at least {}",
        event.by.title,
        counted(contest.instances(), "instance"),
        counted(contest.corrected_tests, "pair"),
        counted(contest.instances_needed, "instance"),
    )
}

fn of_pair(event: &Event<'_>, pair: &Pair) -> Option<String> {
    let verdict = event.contest.verdict(pair.first, pair.second)?;
    let is_first_ahead = match verdict {
        Verdict::Better => true,
        Verdict::Worse => false,
        Verdict::Indistinct | Verdict::TooFewInstances => {
            pair.wins_of(pair.first) >= pair.wins_of(pair.second)
        }
    };
    let (ahead, behind) = match is_first_ahead {
        true => (pair.first, pair.second),
        false => (pair.second, pair.first),
    };
    let wins = pair.wins_of(ahead);
    let losses = pair.wins_of(behind);
    let [ahead, behind] = [ahead, behind].map(|algorithm| &event.names[algorithm]);
    let measure = event.by.title;
    let instances = counted(pair.test.count(), "instance");
    if wins + losses == 0 {
        return Some(format!(
            "{ahead} and {behind} tie in {measure} on {instances}"
        ));
    }
    let certainty = p_value(pair.adjusted_p);
    let conclusion = match verdict {
        Verdict::Better | Verdict::Worse => format!("it is significantly better ({certainty})"),
        Verdict::Indistinct => format!("the two cannot be told apart ({certainty})"),
        Verdict::TooFewInstances => format!(
            "these are too few instances for a test, which takes at least {}",
            counted(event.contest.instances_needed, "instance")
        ),
    };
    Some(format!(
        "{ahead} has a better {measure} than {behind} on {} of {instances} and a worse one on {}; {conclusion}",
        whole(wins),
        whole(losses)
    ))
}

/// `leader` has the best mean rank. That counts how often it wins, while a test also weighs by how much.
fn of_leader(event: &Event<'_>, leader: usize, rivals: &[usize]) -> Option<String> {
    let contest = &event.contest;
    let name = &event.names[leader];
    let measure = event.by.title;
    let rank = event.mean_rank(leader)?;
    let standing = format!(
        "{} on {}",
        number(rank),
        counted(contest.ranking.as_ref()?.instances, "instance")
    );
    let whom_it_is = |verdict: Verdict| -> Vec<usize> {
        let rivals = rivals.iter().copied();
        rivals
            .filter(|&rival| contest.verdict(leader, rival) == Some(verdict))
            .collect()
    };
    if let Some(&rival) = whom_it_is(Verdict::Worse).first() {
        return Some(format!(
            "the tests and the mean ranks by {measure} disagree: {} is significantly better than {name} ({}), though \
             the latter's mean rank ({standing}) is at least as good",
            event.names[rival],
            p_value(contest.pair(leader, rival)?.adjusted_p),
        ));
    }
    let clauses = [
        (Verdict::Better, "is significantly better than"),
        (Verdict::Indistinct, "cannot be told apart from"),
        (
            Verdict::TooFewInstances,
            "shares too few instances for a test with",
        ),
    ];
    let clause = |(verdict, words): (Verdict, &str)| {
        let rivals = whom_it_is(verdict);
        let names: Vec<&String> = rivals.iter().map(|&rival| &event.names[rival]).collect();
        match names.len() {
            0 => None,
            1..=MOST_NAMED => Some(format!("{words} {}", listed(&names))),
            count => Some(format!("{words} {}", counted(count, "other heuristic"))),
        }
    };
    let clauses: Vec<String> = clauses.into_iter().filter_map(clause).collect();
    let is_alone = event.mean_rank(rivals[0])? > rank;
    let has_exact = event.standings().len() > rivals.len() + 1;
    (!clauses.is_empty()).then(|| {
        format!(
            "{name} {}{} by {measure} (mean rank {standing}); it {}",
            if is_alone {
                "ranks first"
            } else {
                "shares the first rank"
            },
            if has_exact {
                " among the heuristics"
            } else {
                ""
            },
            clauses.join(", and ")
        )
    })
}

/// On the best two heuristics of which one indicator shows one to be better, while the other prefers the other.
pub(super) fn disagreement(main: &Event<'_>, second: &Event<'_>) -> Option<String> {
    let contenders = main.contenders();
    let mut places = contenders.iter().enumerate();
    places.find_map(|(place, &one)| {
        contenders[place + 1..].iter().find_map(|&other| {
            let either_way = |shown, opposed| {
                dissent(shown, opposed, one, other).or_else(|| dissent(shown, opposed, other, one))
            };
            either_way(main, second).or_else(|| either_way(second, main))
        })
    })
}

fn dissent(shown: &Event<'_>, opposed: &Event<'_>, winner: usize, loser: usize) -> Option<String> {
    shown
        .contest
        .verdict(winner, loser)
        .filter(|&verdict| verdict == Verdict::Better)?;
    let pair = opposed.contest.pair(winner, loser)?;
    let name = &shown.names[loser];
    let measure = opposed.by.title;
    let objection = match opposed.contest.verdict(loser, winner)? {
        Verdict::Better => format!("by {measure} it is significantly worse"),
        Verdict::Indistinct if pair.wins_of(loser) > pair.wins_of(winner) => format!(
            "{name} has the better {measure} on {} and the worse on {}, which is not significant",
            counted(pair.wins_of(loser), "instance"),
            whole(pair.wins_of(winner))
        ),
        _ => return None,
    };
    Some(format!(
        "On {}, the indicators disagree: by {} {} is significantly better than {name}, but {objection}.",
        shown.scope.shown, shown.by.title, shown.names[winner]
    ))
}
