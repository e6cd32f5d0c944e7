//! A table of honest players.

use std::num::NonZeroU64;

use super::*;

#[test]
fn every_game_is_played_to_its_end_and_signed() {
    for (game, players) in [(Game::Draw, 5), (Game::Holdem, 3), (Game::Omaha, 4)] {
        let mut table = dealt(game, players, 2);
        table.play_on();
        table.assert_finished(&(0..players).collect::<Vec<_>>());
        for (index, player) in table.players.iter().enumerate() {
            assert_eq!(player.outcome.as_ref().unwrap().signed_hands, 2);
            assert!(table.verified(index).players.iter().all(|player| player.signed_hands == 2));
            assert_eq!(table.count(index, |event| matches!(event, TableEvent::Shuffled { .. })), 2);
            assert!(player.disk.save.concat().is_empty(), "the save is erased");
        }
    }
}

#[test]
fn a_watcher_sees_the_hand_and_no_hidden_card() {
    let mut table = dealt(Game::Holdem, 3, 1);
    table.join(true);
    table.command(3, Command::Chat("fold".into()));
    assert!(matches!(table.players[3].events.last(), Some(TableEvent::Rejected(_))));
    table.play_on();
    table.assert_finished(&[0, 1, 2, 3]);
    assert_eq!((table.hand(3).you(), table.hand(3).cards()), (None, &[][..]));
    assert_eq!(table.hand(3).board(), table.hand(0).board());
}

#[test]
fn a_newcomer_is_dealt_in_and_a_player_who_sits_out_is_not() {
    let mut table = dealt(Game::Holdem, 3, 3);
    table.join(false);
    table.command(1, Command::SitOut);
    (0..2).for_each(|_| _ = table.act(Action::Fold));
    assert!(table.hand(0).terms().seats().iter().eq([0, 2, 3].map(seat_of)));
    table.command(1, Command::SitIn);
    table.play_on();
    assert_eq!(table.hand(0).terms().seats().len(), 4);
    table.assert_finished(&[0, 1, 2, 3]);
}

#[test]
fn a_player_who_leaves_folds_and_the_host_goes_on_without_cards() {
    let mut table = dealt(Game::Holdem, 4, 2);
    table.command(0, Command::SitOut);
    table.command(2, Command::Quit);
    table.play_on();
    let left = table.players[2].outcome.as_ref().unwrap();
    assert!(matches!(left.ending, Ending::LeftTable) && left.net[seat_of(2)] == -2, "{left:?}");
    assert!(table.hand(1).terms().seats().iter().eq([1, 3].map(seat_of)));
    table.assert_finished(&[0, 1, 3]);
}

#[test]
fn the_host_can_turn_a_guest_away_for_good() {
    let mut table = TestTable::new(settings(Game::Holdem, 1), 3);
    table.command(1, Command::TurnAway(seat_of(2)));
    assert!(table.ending(2).is_none());
    table.command(0, Command::TurnAway(seat_of(2)));
    assert!(matches!(table.ending(2), Some(Ending::TurnedAway(_))));
    assert_eq!(table.players[1].view.as_ref().unwrap().names().seats().len(), 2);
}

#[test]
fn a_tournament_has_places_and_blinds_an_absent_seat() {
    let terms = Settings { blinds_up: NonZeroU64::new(1), stack: 8, ..settings(Game::Holdem, 0) };
    let mut table = TestTable::new(terms, 3);
    table.command(2, Command::SitOut);
    table.command(0, Command::Start);
    assert!(!table.hand(0).contenders().contains(seat_of(2)));
    assert_eq!(table.hand(0).chips().bets[seat_of(2)], 2);
    table.play_on();
    table.command(2, Command::SitIn);
    table.play_on();
    table.assert_finished(&[0, 1, 2]);
    let outcome = table.players[1].outcome.as_ref().unwrap();
    let winner = outcome.places.seats().filter(|seat| outcome.places[seat] == 1).sole().unwrap();
    assert_eq!(outcome.stacks[winner], 24);
}

#[test]
fn a_winner_by_a_fold_can_show_and_nobody_else() {
    let mut table = dealt(Game::Holdem, 3, 2);
    let cards = table.hand(2).cards().to_vec();
    (0..2).for_each(|index| table.command(index, Command::SitOut));
    (0..2).for_each(|_| _ = table.act(Action::Fold));
    table.command(1, Command::Reveal);
    table.command(2, Command::Reveal);
    let is_shown = |event: &TableEvent| matches!(event, TableEvent::Revealed { cards: shown, .. } if *shown == cards);
    assert_eq!(table.count(0, is_shown), 1);
    assert_eq!(table.count(0, |event| matches!(event, TableEvent::Revealed { .. })), 1);
}
