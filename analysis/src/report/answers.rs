//! Works out the report's answers from the gate counts.

use nodealer_circuit_gen::ShuffleKind::{self, ConditionalSwap, FisherYates, StrikeOut, Waksman};
use serde::Serialize;

use super::survey::{DECK, DRAW_CARDS, Survey, by_name};

/// The shuffles whose work stops with the last card dealt.
pub(super) const PARTIAL: [ShuffleKind; 3] = [FisherYates, ConditionalSwap, StrikeOut];

/// AND gates of a plain optimising builder, by cards dealt. It folds constants, merges equal
/// gates, cancels XORs and drops dead gates.
const REFERENCE: [(ShuffleKind, [usize; 4]); 4] = [
    (FisherYates, [1937, 4692, 6646, 8505]),
    (ConditionalSwap, [2918, 5963, 7982, 9842]),
    (StrikeOut, [599, 2558, 5418, 14795]),
    (Waksman, [1784, 1994, 2204, 2474]),
];
const REFERENCE_CARDS: [usize; 4] = [9, 20, 30, 51];

/// Non-free gates for 20 cards in Bobach, *Secure Distributed Poker using MPC* (Aarhus, 2017).
const THESIS: [(ShuffleKind, usize); 2] = [(FisherYates, 22357), (ConditionalSwap, 18363)];

#[derive(Serialize)]
pub(super) struct Answers {
    pub(super) cheapest: Vec<Cheapest>,
    pub(super) stopping_early: Vec<Saving>,
    pub(super) contests: Vec<Contest>,
    pub(super) bitonic_keys: Vec<Keys>,
    pub(super) published: Vec<Published>,
}

/// The numbers of cards at which no exact shuffle has fewer AND gates than this one.
#[derive(Serialize)]
pub(super) struct Cheapest {
    #[serde(serialize_with = "by_name")]
    pub(super) shuffle: ShuffleKind,
    pub(super) at_cards: Runs,
}

/// AND gates when the shuffle stops after `cards`, and when it deals the whole deck.
#[derive(Serialize)]
pub(super) struct Saving {
    #[serde(serialize_with = "by_name")]
    pub(super) shuffle: ShuffleKind,
    cards: usize,
    pub(super) and: usize,
    pub(super) and_whole_deck: usize,
}

/// The numbers of cards at which each of [`PARTIAL`] has fewer AND gates than a rival.
#[derive(Serialize)]
pub(super) struct Contest {
    pub(super) rival: String,
    pub(super) challengers: [Challenger; 3],
}

#[derive(Serialize)]
pub(super) struct Challenger {
    #[serde(serialize_with = "by_name")]
    shuffle: ShuffleKind,
    pub(super) wins_at_cards: Runs,
}

/// A bitonic sort of the whole deck.
#[derive(Serialize)]
pub(super) struct Keys {
    pub(super) key_bits: usize,
    pub(super) and: usize,
    /// The base-2 logarithm of a bound on the chance that any two keys tie.
    pub(super) log2_bias_bound: f64,
}

/// Someone else's count of AND gates, beside ours.
#[derive(Serialize)]
pub(super) struct Published {
    pub(super) source: &'static str,
    #[serde(serialize_with = "by_name")]
    pub(super) shuffle: ShuffleKind,
    pub(super) cards: usize,
    pub(super) theirs: usize,
    pub(super) ours: usize,
}

/// Numbers of cards, as the first and last of each unbroken run.
#[derive(Serialize)]
pub(super) struct Runs(Vec<[usize; 2]>);

impl Runs {
    fn of(holds: impl Fn(usize) -> bool) -> Self {
        let cards: Vec<usize> = (1..=DECK).filter(|&cards| holds(cards)).collect();
        Self(cards.chunk_by(|a, b| a + 1 == *b).map(|run| [run[0], run[run.len() - 1]]).collect())
    }

    pub(super) fn in_words(&self) -> String {
        let words = |run: &[usize; 2]| match *run {
            [1, DECK] => "always".to_owned(),
            [first, last] if first == last => format!("at {first}"),
            [1, last] => format!("up to {last}"),
            [first, last] => format!("{first} to {last}"),
        };
        if self.0.is_empty() {
            return "never".to_owned();
        }
        self.0.iter().map(words).collect::<Vec<_>>().join(", ")
    }
}

impl From<&Survey> for Answers {
    fn from(survey: &Survey) -> Self {
        let saving = |shuffle| Saving {
            shuffle,
            cards: DRAW_CARDS,
            and: survey.and(shuffle, DRAW_CARDS),
            and_whole_deck: survey.and(shuffle, DECK),
        };
        let bitonic_keys = bitonic_keys(survey);
        Self {
            cheapest: cheapest(survey),
            stopping_early: ShuffleKind::ALL.iter().copied().map(saving).collect(),
            contests: contests(survey, &bitonic_keys),
            bitonic_keys,
            published: published(survey),
        }
    }
}

fn cheapest(survey: &Survey) -> Vec<Cheapest> {
    let exact = || ShuffleKind::EXACT.iter().copied();
    let unbeaten =
        |kind, cards| exact().all(|rival| survey.and(kind, cards) <= survey.and(rival, cards));
    exact()
        .map(|shuffle| Cheapest { shuffle, at_cards: Runs::of(|cards| unbeaten(shuffle, cards)) })
        .collect()
}

fn bitonic_keys(survey: &Survey) -> Vec<Keys> {
    let pairs = (DECK * (DECK - 1) / 2) as f64;
    let keys = survey.sorts.iter().filter_map(|sort| {
        let key_bits = sort.key_bits?;
        let log2_bias_bound = (pairs.log2() - key_bits as f64).min(0.0);
        Some(Keys { key_bits, and: sort.and, log2_bias_bound })
    });
    keys.collect()
}

fn contests(survey: &Survey, sorts: &[Keys]) -> Vec<Contest> {
    let contest = |rival: String, to_beat: &dyn Fn(usize) -> usize| Contest {
        rival,
        challengers: PARTIAL.map(|shuffle| Challenger {
            shuffle,
            wins_at_cards: Runs::of(|cards| survey.and(shuffle, cards) < to_beat(cards)),
        }),
    };
    let mut contests = vec![
        contest("waksman, same cards".to_owned(), &|cards| survey.and(Waksman, cards)),
        contest("waksman, whole deck".to_owned(), &|_| survey.and(Waksman, DECK)),
    ];
    contests.extend(sorts.iter().map(|sort| {
        contest(format!("bitonic, whole deck, {}-bit keys", sort.key_bits), &|_| sort.and)
    }));
    contests
}

fn published(survey: &Survey) -> Vec<Published> {
    let beside_ours = |source, shuffle, cards, theirs| Published {
        source,
        shuffle,
        cards,
        theirs,
        ours: survey.and(shuffle, cards),
    };
    let mut published: Vec<_> =
        THESIS.map(|(kind, theirs)| beside_ours("Bobach 2017", kind, 20, theirs)).into();
    for (kind, counts) in REFERENCE {
        for (cards, theirs) in REFERENCE_CARDS.into_iter().zip(counts) {
            published.push(beside_ours("plain builder", kind, cards, theirs));
        }
    }
    published
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn runs_are_put_in_words() {
        assert_eq!(Runs::of(|_| false).in_words(), "never");
        assert_eq!(Runs::of(|_| true).in_words(), "always");
        let broken = Runs::of(|cards| cards <= 8 || cards == 10 || cards >= 50);
        assert_eq!(broken.in_words(), "up to 8, at 10, 50 to 52");
    }
}
