//! What hands that are face up are worth, while board cards are still to come.

use rand::{RngExt, SeedableRng};
use rand_chacha::ChaCha8Rng;

use crate::card::{cards_in, mask};
use crate::{Card, GameSpec, Pot, Seats};

impl GameSpec {
    /// Each hand's chance of winning once `board` is completed from the cards that are in none of
    /// them. A tie counts as its share of the pot, so the chances add up to 1.
    ///
    /// Every board is tried if there are no more than 10,000, or 2,000 in Omaha, which covers all
    /// hands from the flop on. Otherwise that many are sampled, for a standard error of at most
    /// 0.005, or 0.012 in Omaha. The same cards always give the same figures.
    ///
    /// ```
    /// use nodealer_poker::{Card, Game, SeatSet};
    /// let cards = |text: &str| -> Vec<Card> { text.split(' ').map(|c| c.parse().unwrap()).collect() };
    /// let hands = SeatSet::first(2).map(|seat| cards(["As Ah", "Ks Kh"][seat.index()]));
    /// let chances = Game::Holdem.spec().chances(&hands, &cards("2c 7d 9c Jd"));
    /// assert_eq!(chances.values().last(), Some(&(2.0 / 44.0)));
    /// ```
    pub fn chances(&self, hands: &Seats<Vec<Card>>, board: &[Card]) -> Seats<f64> {
        self.expected_winnings(hands, board, &[Pot { amount: 1, seats: hands.seats() }])
    }

    /// The mean of what each hand takes from `pots`, over the boards that [`GameSpec::chances`]
    /// tries. Each pot goes to the best hands among its own seats.
    pub fn expected_winnings(
        &self,
        hands: &Seats<Vec<Card>>,
        board: &[Card],
        pots: &[Pot],
    ) -> Seats<f64> {
        let (mut won, mut boards) = (hands.map(|_, _| 0.0), 0_u32);
        self.each_board(hands, board, |board| {
            let strengths = hands.map(|_, hole| self.strength(hole, board));
            for pot in pots {
                let rivals = strengths.iter().filter(|&(seat, _)| pot.seats.contains(seat));
                let best = rivals.clone().map(|(_, strength)| strength).max();
                let winners = rivals.filter(|&(_, strength)| Some(strength) == best);
                let share = pot.amount as f64 / winners.clone().count() as f64;
                winners.for_each(|(seat, _)| won[seat] += share);
            }
            boards += 1;
        });
        won.map(|_, total| total / f64::from(boards))
    }

    /// An Omaha hand is the best of 60, so it gets fewer boards.
    fn most_boards(&self) -> usize {
        if self.hole_cards_played.is_some() { 2_000 } else { 10_000 }
    }

    fn each_board(&self, hands: &Seats<Vec<Card>>, dealt: &[Card], mut visit: impl FnMut(&[Card])) {
        let seen = hands.values().fold(mask(dealt), |seen, hole| seen | mask(hole));
        let mut deck = cards_in(!seen);
        let missing = self.board_cards().saturating_sub(dealt.len()).min(deck.len());
        let ways = (0..missing).fold(1, |ways, taken| ways * (deck.len() - taken) / (taken + 1));
        let mut board = dealt.to_vec();
        if ways <= self.most_boards() {
            return each_way(&mut board, &deck, missing, &mut visit);
        }
        // These cards are public and nothing is dealt by this, so the seed need not be secret.
        let mut rng = ChaCha8Rng::seed_from_u64(seen);
        for _ in 0..self.most_boards() {
            board.truncate(dealt.len());
            for taken in 0..missing {
                let next = rng.random_range(taken..deck.len());
                deck.swap(taken, next);
                board.push(deck[taken]);
            }
            visit(&board);
        }
    }
}

/// Visits `board` with each choice of `missing` cards from `deck` added.
fn each_way(board: &mut Vec<Card>, deck: &[Card], missing: usize, visit: &mut impl FnMut(&[Card])) {
    if missing == 0 {
        return visit(board);
    }
    for (index, &card) in deck.iter().enumerate() {
        board.push(card);
        each_way(board, &deck[index + 1..], missing - 1, visit);
        board.pop();
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::{Game, SeatId, SeatSet};

    fn cards(text: &str) -> Vec<Card> {
        text.split_whitespace().map(|card| card.parse().unwrap()).collect()
    }

    fn seated(hands: &[&str]) -> Seats<Vec<Card>> {
        SeatSet::first(hands.len()).map(|seat| cards(hands[seat.index()]))
    }

    fn chances(game: Game, hands: &[&str], board: &str) -> Vec<f64> {
        game.spec().chances(&seated(hands), &cards(board)).values().copied().collect()
    }

    #[test]
    fn from_the_flop_on_the_chances_are_exact() {
        // Of 990 boards, 87 have a king, and 4 of those have an ace too.
        let flop = chances(Game::Holdem, &["As Ah", "Ks Kh"], "2c 7d 8c");
        assert_eq!(flop, [907.0 / 990.0, 83.0 / 990.0]);
        assert_eq!(chances(Game::Holdem, &["As Kh", "Ah Ks"], "2c 7d 8c 8d"), [0.5, 0.5]);
        assert_eq!(chances(Game::Draw, &["As Ah 2c 3c 4d", "Ks Kh 2d 3d 4c"], ""), [1.0, 0.0]);
    }

    #[test]
    fn one_heart_makes_no_flush_in_omaha() {
        let hands = ["Ah 3c 3d 4c", "Ks Kd Qs Qd"];
        assert_eq!(chances(Game::Omaha, &hands, "2h 9h 8h 7h Jh"), [0.0, 1.0]);
    }

    #[test]
    fn a_sample_is_near_the_whole_count_and_repeats() {
        let hands = seated(&["As Ah", "9d 8d"]);
        let (spec, [first, second]) =
            (Game::Holdem.spec(), [0, 1].map(|i| SeatId::new(i).unwrap()));
        let deck = (0..Card::COUNT).filter_map(Card::from_number);
        let deck: Vec<_> = deck.filter(|card| hands.values().all(|h| !h.contains(card))).collect();
        let (mut halves, mut boards) = (0, 0);
        each_way(&mut Vec::new(), &deck, 5, &mut |board| {
            let strength = |seat| spec.strength(&hands[seat], board);
            halves += strength(first).cmp(&strength(second)) as i32 + 1;
            boards += 1;
        });
        assert_eq!(boards, 1_712_304);
        let sampled = spec.chances(&hands, &[]);
        assert!((sampled[first] - f64::from(halves) / f64::from(2 * boards)).abs() < 0.015);
        assert_eq!(sampled, spec.chances(&hands, &[]));
    }

    #[test]
    fn each_pot_goes_to_the_best_of_its_own_seats() {
        let (hands, all) = (seated(&["As Ah", "Ks Kh", "Qs Qh"]), SeatSet::first(3));
        let pots = [Pot { amount: 42, seats: all }, Pot { amount: 84, seats: all - SeatId::FIRST }];
        let won = Game::Holdem.spec().expected_winnings(&hands, &cards("2c 7d 8c 3d"), &pots);
        // Two of the 42 rivers are kings, and two are queens.
        assert_eq!(won.values().copied().collect::<Vec<_>>(), [38.0, 2.0 + 80.0, 2.0 + 4.0]);
    }
}
