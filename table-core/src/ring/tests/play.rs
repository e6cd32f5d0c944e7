//! A table of honest players.

use std::num::NonZeroU64;

use super::*;
use crate::Settings;

#[test]
fn every_game_is_played_to_its_end_and_signed() {
    for (game, players) in [(Game::Draw, 5), (Game::Holdem, 3), (Game::Omaha, 4)] {
        let mut room = dealt(game, players, 2);
        room.play_on();
        room.assert_finished(&(0..players).collect::<Vec<_>>());
        for (index, player) in room.players.iter().enumerate() {
            assert_eq!(player.outcome.as_ref().unwrap().signed_hands, 2);
            assert!(room.verified(index).players.iter().all(|player| player.signed_hands == 2));
            assert_eq!(room.count(index, |event| matches!(event, TableEvent::Shuffled { .. })), 2);
            assert!(player.disk.save.concat().is_empty(), "the save is erased");
        }
    }
}

#[test]
fn a_watcher_sees_the_hand_and_no_hidden_card() {
    let mut room = dealt(Game::Holdem, 3, 1);
    room.join(true);
    room.command(3, Command::Chat("fold".into()));
    assert!(matches!(room.players[3].events.last(), Some(TableEvent::Rejected(_))));
    room.play_on();
    room.assert_finished(&[0, 1, 2, 3]);
    assert_eq!((room.hand(3).you(), room.hand(3).cards()), (None, &[][..]));
    assert_eq!(room.hand(3).board(), room.hand(0).board());
}

#[test]
fn a_newcomer_is_dealt_in_and_a_player_who_sits_out_is_not() {
    let mut room = dealt(Game::Holdem, 3, 3);
    room.join(false);
    room.command(1, Command::SitOut);
    (0..2).for_each(|_| _ = room.act(Action::Fold));
    assert!(room.hand(0).terms().seats().iter().eq([0, 2, 3].map(seat_of)));
    room.command(1, Command::SitIn);
    room.play_on();
    assert_eq!(room.hand(0).terms().seats().len(), 4);
    room.assert_finished(&[0, 1, 2, 3]);
}

#[test]
fn a_player_who_leaves_folds_and_the_host_goes_on_without_cards() {
    let mut room = dealt(Game::Holdem, 4, 2);
    room.command(0, Command::SitOut);
    room.command(2, Command::Quit);
    room.play_on();
    let left = room.players[2].outcome.as_ref().unwrap();
    assert!(matches!(left.ending, Ending::LeftTable) && left.net[seat_of(2)] == -2, "{left:?}");
    assert!(room.hand(1).terms().seats().iter().eq([1, 3].map(seat_of)));
    room.assert_finished(&[0, 1, 3]);
}

#[test]
fn the_host_can_turn_a_guest_away_for_good() {
    let mut room = Room::new(settings(Game::Holdem, 1), 3);
    room.command(1, Command::TurnAway(seat_of(2)));
    assert!(room.ending(2).is_none());
    room.command(0, Command::TurnAway(seat_of(2)));
    assert!(matches!(room.ending(2), Some(Ending::TurnedAway(_))));
    assert_eq!(room.players[1].view.as_ref().unwrap().names().seats().len(), 2);
}

#[test]
fn a_tournament_has_places_and_blinds_an_absent_seat() {
    let terms = Settings { blinds_up: NonZeroU64::new(1), stack: 8, ..settings(Game::Holdem, 0) };
    let mut room = Room::new(terms, 3);
    room.command(2, Command::SitOut);
    room.command(0, Command::Start);
    assert!(!room.hand(0).contenders().contains(seat_of(2)));
    assert_eq!(room.hand(0).chips().bets[seat_of(2)], 2);
    room.play_on();
    room.command(2, Command::SitIn);
    room.play_on();
    room.assert_finished(&[0, 1, 2]);
    let outcome = room.players[1].outcome.as_ref().unwrap();
    let winner = outcome.places.seats().filter(|seat| outcome.places[seat] == 1).sole().unwrap();
    assert_eq!(outcome.stacks[winner], 24);
}

#[test]
fn a_winner_by_a_fold_can_show_and_nobody_else() {
    let mut room = Room::new(settings(Game::Holdem, 2), 3);
    room.command(0, Command::Start);
    let cards = room.hand(2).cards().to_vec();
    (0..2).for_each(|index| room.command(index, Command::SitOut));
    (0..2).for_each(|_| _ = room.act(Action::Fold));
    room.command(1, Command::Reveal);
    room.command(2, Command::Reveal);
    let is_shown = |event: &TableEvent| matches!(event, TableEvent::Revealed { cards: shown, .. } if *shown == cards);
    assert_eq!(room.count(0, is_shown), 1);
    assert_eq!(room.count(0, |event| matches!(event, TableEvent::Revealed { .. })), 1);
}
