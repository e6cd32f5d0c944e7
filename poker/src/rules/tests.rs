//! The corners of the rules. The host has the button throughout.

use Betting::{FixedLimit, NoLimit, PotLimit};
use Game::{Draw, Holdem};
use Move::{Call, Check, Fold, Muck, Show};
use Seat::{Guest, Host};

use super::*;
use crate::MAX_STACK;

const PAT: Move = Move::Draw { places: 0 };
/// Hold'em decks: the host's cards, the guest's, then the board.
const HOST_WINS: &str = "As Ad 7c 2h Kd 9s 4c Jh 3d";
const GUEST_WINS: &str = "7c 2h As Ad Kd 9s 4c Jh 3d";
const BOARD_PLAYS: &str = "2c 2d 3c 4d Ah Ks Qd Jc Th";

fn raise(to: Chips) -> Move {
    Move::Raise { to }
}

fn terms(
    game: Game,
    betting: Betting,
    blinds: [Chips; 2],
    ante: Chips,
    stacks: [Chips; 2],
) -> Terms {
    let stacks = PerSeat::from_fn(|seat| stacks[seat.index()]);
    HandSetup::new(1, game, betting, Host, blinds, ante, stacks).unwrap().into()
}

fn deep(game: Game, betting: Betting) -> Terms {
    terms(game, betting, [2, 5], 0, [500, 500])
}

/// A hand, and what its last move turned up.
struct Played {
    rules: Rules,
    reveals: Vec<Reveal>,
}

/// Makes each move for whoever is due.
fn play(terms: Terms, moves: &[Move]) -> Played {
    let mut rules = Rules::new(terms);
    let mut reveals = rules.advance();
    for &chosen in moves {
        let (seat, _) = rules.decision().unwrap();
        rules.play(seat, chosen).unwrap();
        reveals = rules.advance();
    }
    Played { rules, reveals }
}

impl Played {
    fn due(&self) -> String {
        self.rules.decision().map_or("over".into(), |(seat, options)| format!("{seat}: {options}"))
    }

    fn showers(&self) -> Vec<Seat> {
        let shower = |reveal: &Reveal| match *reveal {
            Reveal::Show(seat, _) => Some(seat),
            _ => None,
        };
        self.reveals.iter().filter_map(shower).collect()
    }

    fn stacks(mut self, deck: &str) -> [Chips; 2] {
        for (position, card) in deck.split_whitespace().enumerate() {
            self.rules.learn(position, card.parse().unwrap());
        }
        let stacks = self.rules.outcome().unwrap().stacks;
        [stacks.host, stacks.guest]
    }
}

#[test]
fn the_button_opens_the_first_round_only() {
    let due = |moves: &[Move]| play(deep(Holdem, NoLimit), moves).due();
    assert_eq!(due(&[]), "host: fold, call 3 or raise to between 10 and 500");
    assert_eq!(due(&[Call]), "guest: check or raise to between 10 and 500");
    assert_eq!(due(&[Call, Check]), "guest: check or raise to between 5 and 495");
    assert_eq!(play(deep(Draw, NoLimit), &[Call, Check]).due(), "guest: draw");
}

#[test]
fn the_minimum_follows_the_last_full_raise_and_restarts_each_round() {
    let due = |moves: &[Move]| play(deep(Holdem, NoLimit), moves).due();
    assert_eq!(due(&[raise(21)]), "guest: fold, call 16 or raise to between 37 and 500");
    assert_eq!(due(&[raise(21), raise(60)]), "host: fold, call 39 or raise to between 99 and 500");
    assert_eq!(due(&[raise(21), Call]), "guest: check or raise to between 5 and 479");
}

#[test]
fn a_short_stack_may_go_all_in_below_the_minimum_and_is_not_raised() {
    let due = |moves: &[Move]| play(terms(Holdem, NoLimit, [2, 5], 0, [500, 26]), moves).due();
    assert_eq!(due(&[raise(20)]), "guest: fold, call 15 or raise to 26");
    assert_eq!(due(&[raise(20), raise(26)]), "host: fold or call 6");
    assert_eq!(due(&[raise(40)]), "guest: fold or call 21");
    // The minimum holds although the guest cannot cover it.
    assert_eq!(due(&[raise(10), raise(24)]), "host: fold, call 14 or raise to between 38 and 500");
}

#[test]
fn the_pot_limit_counts_antes_earlier_rounds_and_the_call() {
    let due = |moves: &[Move]| play(terms(Holdem, PotLimit, [2, 5], 1, [200, 200]), moves).due();
    assert_eq!(due(&[]), "host: fold, call 3 or raise to between 10 and 17");
    assert_eq!(due(&[raise(17)]), "guest: fold, call 12 or raise to between 29 and 53");
    let flop_bet = [raise(17), Call, raise(36), raise(144)];
    assert_eq!(due(&flop_bet[..2]), "guest: check or raise to between 5 and 36");
    assert_eq!(due(&flop_bet[..3]), "host: fold, call 36 or raise to between 72 and 144");
    assert_eq!(due(&flop_bet), "guest: fold, call 108 or raise to 182");
}

#[test]
fn fixed_limit_caps_at_four_and_doubles_late() {
    let due = |game, moves: &[Move]| play(deep(game, FixedLimit), moves).due();
    let capped = [10, 15, 20, 25].map(raise);
    assert_eq!(due(Holdem, &capped[..3]), "guest: fold, call 5 or raise to 25");
    assert_eq!(due(Holdem, &capped), "host: fold or call 5");
    assert_eq!(due(Holdem, &[Call, Check]), "guest: check or raise to 5");
    assert_eq!(due(Holdem, &[Call, Check, Check, Check]), "guest: check or raise to 10");
    assert_eq!(due(Draw, &[Call, Check, PAT, PAT]), "guest: check or raise to 10");
}

#[test]
fn short_blinds_skip_players_with_nothing_to_decide() {
    let short = |stacks, moves: &[Move]| play(terms(Holdem, NoLimit, [4, 9], 0, stacks), moves);
    assert_eq!(short([50, 6], &[]).due(), "host: fold or call 2");
    assert_eq!(short([50, 6], &[Call]).showers(), [Host, Guest]);
    assert_eq!(short([50, 4], &[]).showers(), [Guest, Host]);
    assert_eq!(short([50, 3], &[]).stacks(GUEST_WINS), [47, 6]);
    assert_eq!(short([3, 50], &[]).showers(), [Host, Guest]);
    assert_eq!(short([7, 50], &[Call]).stacks(HOST_WINS), [14, 43]);
}

#[test]
fn antes_are_won_whole_and_an_odd_chip_goes_to_the_big_blind() {
    let short = |stacks| play(terms(Holdem, NoLimit, [1, 2], 5, stacks), &[]);
    assert_eq!(short([2, 50]).stacks(HOST_WINS), [7, 45]);
    assert_eq!(short([2, 50]).stacks(BOARD_PLAYS), [3, 49]);
    assert_eq!(short([50, 2]).stacks(BOARD_PLAYS), [48, 4]);
}

#[test]
fn an_uncalled_bet_goes_back() {
    let folded = play(deep(Draw, NoLimit), &[raise(15), raise(300), Fold]).rules.outcome().unwrap();
    let stacks = PerSeat { host: 485, guest: 515 };
    assert_eq!(folded, Outcome { stacks, pot: 30, winner: Some(Guest) });
    let called = play(terms(Holdem, NoLimit, [2, 5], 0, [500, 80]), &[raise(500), Call]);
    assert_eq!(called.stacks(GUEST_WINS), [420, 160]);
}

#[test]
fn the_last_rounds_raiser_shows_first_and_a_muck_loses() {
    let river = |moves: &[Move]| {
        let checked_down = [raise(10), Call, Check, Check, Check, Check];
        play(deep(Holdem, NoLimit), &[&checked_down, moves].concat())
    };
    assert_eq!(river(&[Check, Check]).showers(), [Guest]);
    assert_eq!(river(&[Check, raise(5), Call]).showers(), [Host]);
    assert_eq!(river(&[Check, raise(5), Call]).due(), "guest: show or muck");
    assert_eq!(river(&[Check, Check, Show]).stacks(HOST_WINS), [510, 490]);
    assert_eq!(river(&[Check, Check, Muck]).stacks(HOST_WINS), [490, 510]);
    assert_eq!(river(&[Check, Check, Show]).rules.outcome(), None, "no card is known");
}

#[test]
fn all_in_holdem_shows_before_the_rest_of_the_board() {
    let hand = play(deep(Holdem, NoLimit), &[Call, Check, Check, raise(495), Call]);
    let shows = [Reveal::Show(Host, vec![0, 1]), Reveal::Show(Guest, vec![2, 3])];
    assert_eq!(hand.reveals, [shows, [Reveal::Board(7..8), Reveal::Board(8..9)]].concat());
    assert_eq!(hand.due(), "over");
}

#[test]
fn all_in_players_draw_and_then_show_only_what_they_hold() {
    let moves = [raise(500), Call, Move::Draw { places: 0b10010 }, Move::Draw { places: 0b00001 }];
    assert_eq!(play(deep(Draw, NoLimit), &moves[..3]).reveals, []);
    let expected = [
        Reveal::Deal(Guest, 15..17),
        Reveal::Deal(Host, 10..11),
        Reveal::Show(Guest, vec![5, 7, 8, 15, 16]),
        Reveal::Show(Host, vec![1, 2, 3, 4, 10]),
    ];
    assert_eq!(play(deep(Draw, NoLimit), &moves).reveals, expected);
}

#[test]
fn leaving_loses_only_what_was_matched() {
    let host_keeps = |stacks, moves: &[Move], leaver| {
        let hand = play(terms(Draw, NoLimit, [2, 5], 3, stacks), moves);
        hand.rules.outcome_of_leaving(leaver).stacks.host
    };
    assert_eq!(host_keeps([90, 90], &[], Host), 85);
    assert_eq!(host_keeps([90, 90], &[], Guest), 95);
    assert_eq!(host_keeps([90, 90], &[raise(40)], Host), 82);
    assert_eq!(host_keeps([90, 30], &[raise(40), Call], Guest), 120);
    assert_eq!(host_keeps([90, 1], &[], Host), 89);
}

#[test]
fn an_illegal_move_names_its_cause_and_changes_nothing() {
    let refusal = |moves: &[Move], seat, chosen| {
        let mut rules = play(deep(Draw, PotLimit), moves).rules;
        let before = format!("{rules:?}");
        let error = rules.play(seat, chosen).unwrap_err();
        assert_eq!(format!("{rules:?}"), before);
        error.to_string()
    };
    assert_eq!(refusal(&[], Guest, Call), "it is not your turn");
    assert_eq!(refusal(&[Fold], Guest, Check), "it is not your turn");
    assert_eq!(refusal(&[Call, Check], Host, PAT), "it is not your turn");
    for to in [0, 9, 16, Chips::MAX] {
        let expected =
            format!("cannot raise to {to}: the total for this round must be between 10 and 15");
        assert_eq!(refusal(&[], Host, raise(to)), expected);
    }
    let verbs = [(Fold, "fold"), (Call, "call"), (PAT, "draw"), (Show, "show"), (Muck, "muck")];
    for (chosen, verb) in verbs {
        let expected = format!("cannot {verb} now, only check or raise to between 10 and 15");
        assert_eq!(refusal(&[Call], Guest, chosen), expected);
    }
    assert_eq!(refusal(&[Call, Check], Guest, Check), "cannot check now, only draw");
    assert_eq!(refusal(&[Call, Check], Guest, raise(10)), "cannot raise now, only draw");
    let sixth = Move::Draw { places: 0b100000 };
    assert_eq!(
        refusal(&[Call, Check], Guest, sixth),
        "cannot discard from beyond the 5 cards held"
    );
}

#[test]
fn the_largest_stacks_are_counted_exactly() {
    let huge = terms(Holdem, PotLimit, [1, MAX_STACK / 2], 0, [MAX_STACK; 2]);
    assert_eq!(play(huge, &[raise(MAX_STACK), Call]).stacks(HOST_WINS), [2 * MAX_STACK, 0]);
}
