use std::cmp::Reverse;

use rand::SeedableRng;
use rand::seq::SliceRandom;
use rand_chacha::ChaCha20Rng;

use crate::{Card, Game};

/// Ranks five cards from first principles: the category, then the ranks that break ties.
fn plain_rank(five: [Card; 5]) -> (usize, Vec<u8>) {
    let copies = |rank: u8| five.iter().filter(|card| card.rank() == rank).count();
    let mut ranks: Vec<u8> = (0..13).filter(|&rank| copies(rank) > 0).collect();
    ranks.sort_by_key(|&rank| Reverse((copies(rank), rank)));
    let is_wheel = ranks == [12, 3, 2, 1, 0];
    let is_straight = is_wheel || ranks.len() == 5 && ranks[0] - ranks[4] == 4;
    let is_flush = five.iter().all(|card| card.suit() == five[0].suit());
    let category = match (copies(ranks[0]), copies(ranks[1])) {
        _ if is_straight && is_flush => 8,
        (4, _) => 7,
        (3, 2) => 6,
        _ if is_flush => 5,
        _ if is_straight => 4,
        (3, _) => 3,
        (2, 2) => 2,
        (most, _) => most - 1,
    };
    (category, if is_wheel { vec![3] } else { ranks })
}

fn plain_omaha_rank(hole: &[Card], board: &[Card]) -> (usize, Vec<u8>) {
    let subsets = |cards: &[Card], size| {
        let picked = |mask: u32| cards.iter().zip(0..).filter(move |(_, i)| mask >> i & 1 == 1);
        let masks = (0..1u32 << cards.len()).filter(|mask| mask.count_ones() == size);
        masks.map(|mask| picked(mask).map(|(&card, _)| card).collect()).collect::<Vec<Vec<_>>>()
    };
    let (pairs, triples) = (subsets(hole, 2), subsets(board, 3));
    assert_eq!(pairs.len() * triples.len(), 60);
    let hands =
        pairs.iter().flat_map(|two| triples.iter().map(move |three| [&two[..], three].concat()));
    hands.map(|five| plain_rank(five.try_into().unwrap())).max().unwrap()
}

#[test]
fn omahas_ranking_is_a_plain_search_of_the_60_combinations() {
    let (spec, rng) = (Game::Omaha.spec(), &mut ChaCha20Rng::seed_from_u64(60));
    let (mut categories, mut ties) = ([0; 9], 0);
    // The short decks make the best hands, and ties, common.
    for lowest in [0, 24, 32] {
        let mut deck: Vec<Card> = (lowest..52).filter_map(Card::from_number).collect();
        for _ in 0..3_000 {
            deck.shuffle(rng);
            let (holes, board) = ([&deck[..4], &deck[4..8]], &deck[8..13]);
            let [ours, theirs] = holes.map(|hole| plain_omaha_rank(hole, board));
            let strengths = holes.map(|hole| spec.strength(hole, board));
            assert_eq!(strengths[0].cmp(&strengths[1]), ours.cmp(&theirs), "{holes:?} {board:?}");
            assert_eq!(spec.category(holes[0], board) as usize, ours.0, "{holes:?} {board:?}");
            categories[ours.0] += 1;
            ties += u32::from(ours == theirs);
        }
    }
    assert!(categories.iter().all(|&count| count > 20) && ties > 100, "{categories:?}, {ties}");
}

#[test]
fn only_two_omaha_cards_count_before_the_flop() {
    let hole = ["As", "Ad", "Ah", "Kc"].map(|card| card.parse().unwrap());
    assert_eq!(Game::Omaha.spec().describe(&hole, &[]), "pair of aces");
    assert_eq!(Game::Omaha.spec().describe(&[], &[]), "no cards");
}

#[test]
fn one_deck_serves_five_at_draw_and_a_full_table_otherwise() {
    let sizes = |game: &Game| (game.cards(), game.spec().max_players());
    assert_eq!(Game::ALL.iter().map(sizes).collect::<Vec<_>>(), [(20, 5), (9, 10), (13, 10)]);
}
