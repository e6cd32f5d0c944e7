//! The corners of the rules for three players and more. `s2` and `s3` post the blinds.

use super::*;
use crate::{Position, next_button};

/// `s1` has the best hand, then `s2`, `s3` and `s4`.
const IN_SEAT_ORDER: &str = "As Ad Ks Kd Qs Qd Js Jd 2c 7h 8c 3h 4d";
const BOARD_PLAYS: &str = "2c 2d 3c 4d 5c 6d Ah Ks Qd Jc Th";

fn four(stacks: [Chips; 4], moves: &[Move]) -> Played {
    play(terms(Holdem, NoLimit, [5, 10], 0, stacks), moves)
}

#[test]
fn the_seat_after_the_big_blind_opens_and_later_the_first_after_the_button() {
    let due = |moves: &[Move]| four([500; 4], moves).due();
    assert_eq!(due(&[]), "s4: fold, call 10 or raise to between 20 and 500");
    assert_eq!(due(&[Call, Call, Fold]), "s3: check or raise to between 20 and 500");
    assert_eq!(due(&[Call, Call, Fold, Check]), "s3: check or raise to between 10 and 490");
    let draw = play(terms(Draw, NoLimit, [5, 10], 0, [500; 3]), &[Call, Fold, Check]);
    assert_eq!(draw.due(), "s3: draw");
}

#[test]
fn a_straddle_moves_the_opener_and_a_post_does_not() {
    let mut terms = terms(Holdem, NoLimit, [5, 10], 0, [500; 5]);
    terms.blinds.insert(s(4), 20);
    assert!(play(terms, &[]).due().starts_with("s5: fold, call 20"));
    terms.posts.insert(s(4));
    assert!(play(terms, &[]).due().starts_with("s4: check"));
}

#[test]
fn a_short_all_in_reopens_the_betting_only_for_those_yet_to_act() {
    let due = |moves: &[Move]| four([40, 500, 500, 500], moves).due();
    let short = [raise(30), raise(40), Call, Call];
    assert_eq!(due(&short[..2]), "s2: fold, call 35 or raise to between 60 and 500");
    assert_eq!(due(&short), "s4: fold or call 10");
}

#[test]
fn short_all_ins_that_add_up_to_a_raise_reopen_it() {
    let due = |last| four([40, last, 500, 500], &[raise(30), raise(40), raise(last), Call]).due();
    assert_eq!(due(49), "s4: fold or call 19");
    assert_eq!(due(50), "s4: fold, call 20 or raise to between 70 and 500");
}

#[test]
fn nobody_raises_unless_another_could_put_in_more() {
    assert_eq!(four([500, 60, 90, 90], &[raise(90)]).due(), "s1: fold or call 90");
    assert!(four([500, 60, 91, 90], &[raise(90)]).due().contains("raise"));
}

#[test]
fn each_wins_only_what_they_matched() {
    let hand = four([20, 50, 300, 100], &[raise(100), Call, Call, Call]);
    assert_eq!(hand.showers(), [s(4), s(1), s(2), s(3)]);
    assert_eq!(hand.stacks(IN_SEAT_ORDER), [80, 90, 300, 0]);
}

#[test]
fn odd_chips_go_to_the_first_winner_after_the_button() {
    let mut terms = terms(Holdem, NoLimit, [1, 2], 0, [10; 3]);
    terms.antes.insert(s(3), 2);
    let checked_down = [[Call, Call].as_slice(), &[Check; 10], &[Show, Show]].concat();
    assert_eq!(play(terms, &checked_down).stacks(BOARD_PLAYS), [10, 12, 8]);
}

#[test]
fn players_show_or_muck_in_turn_unless_one_is_all_in() {
    let river = |stacks, last: &[Move]| {
        four(stacks, &[[Call, Call, Fold].as_slice(), &[Check; 7], last].concat())
    };
    let bet = [Check, raise(10), Call, Call, Muck, Show];
    assert_eq!(river([500; 4], &bet[..4]).showers(), [s(4)]);
    assert_eq!(river([500; 4], &bet[..4]).due(), "s1: show or muck");
    assert_eq!(river([500; 4], &bet).stacks(IN_SEAT_ORDER), [480, 495, 545, 480]);
    assert_eq!(river([20, 500, 500, 500], &bet[..4]).showers(), [s(4), s(1), s(3)]);
}

#[test]
fn a_seat_that_is_put_out_keeps_only_a_pot_that_nobody_else_contests() {
    let stacks = |out: &[usize]| {
        let mut hand = four([20, 50, 100, 100], &[raise(100), Call, Call, Call]);
        out.iter().for_each(|&seat| hand.rules.put_out(s(seat)));
        hand.stacks(IN_SEAT_ORDER)
    };
    assert_eq!(stacks(&[]), [80, 90, 100, 0]);
    assert_eq!(stacks(&[1]), [0, 170, 100, 0]);
    assert_eq!(stacks(&[3, 4]), [80, 90, 0, 100]);
    assert_eq!(stacks(&[2, 3, 4]), [80, 0, 0, 190]);
}

#[test]
fn a_player_left_alone_before_acting_wins_the_blinds() {
    let mut hand = four([500; 4], &[Fold]);
    [2, 3].into_iter().for_each(|seat| hand.rules.put_out(s(seat)));
    assert_eq!(hand.stacks(""), [515, 495, 490, 500]);
}

#[test]
fn nobody_posts_the_big_blind_twice_when_a_table_falls_to_two() {
    let next = |seats: &[usize]| next_button(s(1), s(3), seats.iter().map(|&n| s(n)).collect());
    assert_eq!(next(&[1, 2, 3]), Some(s(2)));
    assert_eq!(next(&[1, 3, 4]), Some(s(3)));
    assert_eq!(next(&[2, 3]), Some(s(3)));
    assert_eq!(next(&[1, 3]), Some(s(3)));
    assert_eq!(next(&[1, 2]), Some(s(2)));
}

#[test]
fn positions_are_named_from_both_ends() {
    let names = |players| {
        let name = |place| Position::new(place, players).name();
        (0..players).map(name).collect::<Vec<_>>().join(", ")
    };
    assert_eq!(names(2), "big blind, button");
    assert_eq!(names(4), "small blind, big blind, cutoff, button");
    assert_eq!(names(6), "small blind, big blind, early, middle, cutoff, button");
    assert!(names(9).ends_with("blind, early, early, early, middle, middle, cutoff, button"));
}
