//! The corners of the rules for two players. The host, `s1`, has the button throughout.

use super::*;

/// Hold'em decks: the host's cards, the guest's, then the board.
const HOST_WINS: &str = "As Ad 7c 2h Kd 9s 4c Jh 3d";
const GUEST_WINS: &str = "7c 2h As Ad Kd 9s 4c Jh 3d";
const BOARD_PLAYS: &str = "2c 2d 3c 4d Ah Ks Qd Jc Th";

fn deep(game: Game, betting: Betting) -> Terms {
    terms(game, betting, [2, 5], 0, [500, 500])
}

#[test]
fn the_button_opens_the_first_round_only() {
    let due = |moves: &[Move]| play(deep(Holdem, NoLimit), moves).due();
    assert_eq!(due(&[]), "s1: fold, call 3 or raise to between 10 and 500");
    assert_eq!(due(&[Call]), "s2: check or raise to between 10 and 500");
    assert_eq!(due(&[Call, Check]), "s2: check or raise to between 5 and 495");
    assert_eq!(play(deep(Draw, NoLimit), &[Call, Check]).due(), "s2: draw");
}

#[test]
fn the_minimum_follows_the_last_full_raise_and_restarts_each_round() {
    let due = |moves: &[Move]| play(deep(Holdem, NoLimit), moves).due();
    assert_eq!(due(&[raise(21)]), "s2: fold, call 16 or raise to between 37 and 500");
    assert_eq!(due(&[raise(21), raise(60)]), "s1: fold, call 39 or raise to between 99 and 500");
    assert_eq!(due(&[raise(21), Call]), "s2: check or raise to between 5 and 479");
}

#[test]
fn a_short_stack_may_go_all_in_below_the_minimum_and_is_not_raised() {
    let due = |moves: &[Move]| play(terms(Holdem, NoLimit, [2, 5], 0, [500, 26]), moves).due();
    assert_eq!(due(&[raise(20)]), "s2: fold, call 15 or raise to 26");
    assert_eq!(due(&[raise(20), raise(26)]), "s1: fold or call 6");
    assert_eq!(due(&[raise(40)]), "s2: fold or call 21");
    // The minimum holds although the guest cannot cover it.
    assert_eq!(due(&[raise(10), raise(24)]), "s1: fold, call 14 or raise to between 38 and 500");
}

#[test]
fn the_pot_limit_counts_antes_earlier_rounds_and_the_call() {
    let due = |moves: &[Move]| play(terms(Holdem, PotLimit, [2, 5], 1, [200, 200]), moves).due();
    assert_eq!(due(&[]), "s1: fold, call 3 or raise to between 10 and 17");
    assert_eq!(due(&[raise(17)]), "s2: fold, call 12 or raise to between 29 and 53");
    let flop_bet = [raise(17), Call, raise(36), raise(144)];
    assert_eq!(due(&flop_bet[..2]), "s2: check or raise to between 5 and 36");
    assert_eq!(due(&flop_bet[..3]), "s1: fold, call 36 or raise to between 72 and 144");
    assert_eq!(due(&flop_bet), "s2: fold, call 108 or raise to 182");
}

#[test]
fn fixed_limit_caps_at_four_and_doubles_late() {
    let due = |game, moves: &[Move]| play(deep(game, FixedLimit), moves).due();
    let capped = [10, 15, 20, 25].map(raise);
    assert_eq!(due(Holdem, &capped[..3]), "s2: fold, call 5 or raise to 25");
    assert_eq!(due(Holdem, &capped), "s1: fold or call 5");
    assert_eq!(due(Holdem, &[Call, Check]), "s2: check or raise to 5");
    assert_eq!(due(Holdem, &[Call, Check, Check, Check]), "s2: check or raise to 10");
    assert_eq!(due(Draw, &[Call, Check, PAT, PAT]), "s2: check or raise to 10");
}

#[test]
fn short_blinds_skip_players_with_nothing_to_decide() {
    let short = |stacks, moves: &[Move]| play(terms(Holdem, NoLimit, [4, 9], 0, stacks), moves);
    assert_eq!(short([50, 6], &[]).due(), "s1: fold or call 2");
    assert_eq!(short([50, 6], &[Call]).showers(), [s(1), s(2)]);
    assert_eq!(short([50, 4], &[]).showers(), [s(2), s(1)]);
    assert_eq!(short([50, 3], &[]).stacks(GUEST_WINS), [47, 6]);
    assert_eq!(short([3, 50], &[]).showers(), [s(1), s(2)]);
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
    assert_eq!(folded.stacks, by_seat([485, 515]));
    assert_eq!(folded.pots, [Pot { amount: 30, seats: s(2).into() }]);
    let called = play(terms(Holdem, NoLimit, [2, 5], 0, [500, 80]), &[raise(500), Call]);
    assert_eq!(called.stacks(GUEST_WINS), [420, 160]);
}

#[test]
fn the_last_rounds_raiser_shows_first_and_a_muck_loses() {
    let river = |moves: &[Move]| {
        let checked_down = [raise(10), Call, Check, Check, Check, Check];
        play(deep(Holdem, NoLimit), &[&checked_down, moves].concat())
    };
    assert_eq!(river(&[Check, Check]).showers(), [s(2)]);
    assert_eq!(river(&[Check, raise(5), Call]).showers(), [s(1)]);
    assert_eq!(river(&[Check, raise(5), Call]).due(), "s2: show or muck");
    assert_eq!(river(&[Check, Check, Show]).stacks(HOST_WINS), [510, 490]);
    assert_eq!(river(&[Check, Check, Muck]).stacks(HOST_WINS), [490, 510]);
    assert_eq!(river(&[Check, Check, Show]).rules.outcome(), None, "no card is known");
}

#[test]
fn all_in_holdem_shows_before_the_rest_of_the_board() {
    let hand = play(deep(Holdem, NoLimit), &[Call, Check, Check, raise(495), Call]);
    let shows = [Reveal::Show(s(1), vec![0, 1]), Reveal::Show(s(2), vec![2, 3])];
    assert_eq!(hand.reveals, [shows, [Reveal::Board(7..8), Reveal::Board(8..9)]].concat());
    assert_eq!(hand.due(), "over");
}

#[test]
fn all_in_players_draw_and_then_show_only_what_they_hold() {
    let moves = [raise(500), Call, Move::Draw { places: 0b10010 }, Move::Draw { places: 0b00001 }];
    assert_eq!(play(deep(Draw, NoLimit), &moves[..3]).reveals, []);
    let expected = [
        Reveal::Deal(s(2), 15..17),
        Reveal::Deal(s(1), 10..11),
        Reveal::Show(s(2), vec![5, 7, 8, 15, 16]),
        Reveal::Show(s(1), vec![1, 2, 3, 4, 10]),
    ];
    assert_eq!(play(deep(Draw, NoLimit), &moves).reveals, expected);
}

#[test]
fn leaving_loses_only_what_was_matched() {
    let host_keeps = |stacks, moves: &[Move], leaver| {
        let hand = play(terms(Draw, NoLimit, [2, 5], 3, stacks), moves);
        hand.rules.outcome_of_leaving(leaver).stacks[s(1)]
    };
    assert_eq!(host_keeps([90, 90], &[], s(1)), 85);
    assert_eq!(host_keeps([90, 90], &[], s(2)), 95);
    assert_eq!(host_keeps([90, 90], &[raise(40)], s(1)), 82);
    assert_eq!(host_keeps([90, 30], &[raise(40), Call], s(2)), 120);
    assert_eq!(host_keeps([90, 1], &[], s(1)), 89);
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
    assert_eq!(refusal(&[], s(2), Call), "it is not your turn");
    assert_eq!(refusal(&[Fold], s(2), Check), "it is not your turn");
    assert_eq!(refusal(&[Call, Check], s(1), PAT), "it is not your turn");
    for to in [0, 9, 16, Chips::MAX] {
        let expected =
            format!("cannot raise to {to}: the total for this round must be between 10 and 15");
        assert_eq!(refusal(&[], s(1), raise(to)), expected);
    }
    let verbs = [(Fold, "fold"), (Call, "call"), (PAT, "draw"), (Show, "show"), (Muck, "muck")];
    for (chosen, verb) in verbs {
        let expected = format!("cannot {verb} now, only check or raise to between 10 and 15");
        assert_eq!(refusal(&[Call], s(2), chosen), expected);
    }
    assert_eq!(refusal(&[Call, Check], s(2), Check), "cannot check now, only draw");
    assert_eq!(refusal(&[Call, Check], s(2), raise(10)), "cannot raise now, only draw");
    let sixth = Move::Draw { places: 0b100000 };
    assert_eq!(refusal(&[Call, Check], s(2), sixth), "cannot discard from beyond the 5 cards held");
}

#[test]
fn the_largest_stacks_are_counted_exactly() {
    let huge = terms(Holdem, PotLimit, [1, MAX_STACK / 2], 0, [MAX_STACK; 2]);
    assert_eq!(play(huge, &[raise(MAX_STACK), Call]).stacks(HOST_WINS), [2 * MAX_STACK, 0]);
}
