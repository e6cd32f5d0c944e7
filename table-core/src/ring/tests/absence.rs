//! Seats that do not answer, and hosts that go.

use super::*;

#[test]
fn a_seat_that_resumes_has_the_same_cards() {
    let mut room = dealt(Game::Draw, 3, 1);
    let cards = room.hand(1).cards().to_vec();
    room.crash(1);
    room.play_on();
    room.resume(1, false);
    assert_eq!(room.hand(1).cards(), cards);
    room.play_on();
    room.assert_finished(&[0, 1, 2]);
}

#[test]
fn a_hand_goes_on_from_a_fresh_stub_and_the_absent_seat_learns_its_loss() {
    for game in [Game::Holdem, Game::Draw] {
        let mut room = dealt(game, 4, 2);
        (0..3).for_each(|_| _ = room.stay_in());
        room.crash(3);
        room.play_on();
        room.vote_out(3, &[0, 1]);
        assert!(room.hand(0).contenders().contains(seat_of(3)), "two of four are no majority");
        room.command(2, Command::Vote(seat_of(3)));
        while room.results(0).is_empty() && room.stay_in() {}
        assert_eq!((room.stubs(0), room.results(0)[0].net[seat_of(3)]), (1, -2));
        room.resume(3, false);
        assert_eq!(room.results(3), room.results(0));
        room.play_on();
        room.assert_finished(&[0, 1, 2, 3]);
    }
}

#[test]
fn a_seat_that_withholds_the_first_cards_pays_both_blinds() {
    let mut room = Room::new(settings(Game::Holdem, 1), 3);
    room.on_up = Box::new(
        |from, mut up| if from == 2 && step_in(&mut up).is_some() { vec![] } else { vec![up] },
    );
    room.command(0, Command::Start);
    room.vote_out(2, &[0, 1]);
    assert_eq!(room.results(1)[0].void, Some(seat_of(2).into()));
    assert!(room.results(1)[0].net.values().eq(&[1, 2, -3]));
}

#[test]
fn a_saved_table_is_listed_with_its_last_result() {
    let mut room = dealt(Game::Holdem, 3, 9);
    [0, 1].into_iter().for_each(|index| room.command(index, Command::SitOut));
    (0..2).for_each(|_| _ = room.act(Action::Fold));
    room.command(2, Command::Suspend);
    let [first, second] = &room.players[2].disk.synced;
    let (hands, stacks) = crate::RingSave::read([first, second]).unwrap().standing();
    assert!(hands == 1 && stacks.values().eq(&[200, 199, 201]));
}

#[test]
fn a_vote_comes_only_after_the_time_has_run_out() {
    let mut room = dealt(Game::Holdem, 3, 1);
    room.command(1, Command::Vote(seat_of(0)));
    assert!(matches!(room.players[1].events.last(), Some(TableEvent::Rejected(_))));
}

#[test]
fn a_player_takes_over_and_the_old_host_is_voted_out() {
    let mut room = dealt(Game::Holdem, 4, 1);
    room.stay_in();
    room.crash(0);
    room.crash(2);
    room.resume(2, true);
    [1, 3].into_iter().for_each(|index| room.reconnect(index));
    room.vote_out(0, &[1, 2, 3]);
    room.play_on();
    room.assert_finished(&[1, 2, 3]);
}

#[test]
fn with_no_majority_a_hand_is_set_aside_or_the_table_adjourned() {
    let stuck = || {
        let mut room = dealt(Game::Holdem, 4, 1);
        [2, 3].into_iter().for_each(|index| room.crash(index));
        room.vote_out(3, &[0, 1]);
        room
    };
    let mut room = stuck();
    room.command(0, Command::SetAside);
    assert!(room.results(1).is_empty());
    room.command(1, Command::SetAside);
    assert!(room.results(1)[0].net.values().eq(&[0; 4]));
    room.wait(TIMEOUT);
    assert_eq!(room.verified(1).unfinished, [(1, vec!["p3".parse().unwrap()])]);

    let mut room = stuck();
    room.wait(10 * TIMEOUT);
    assert!(matches!(room.ending(0), Some(Ending::Stalled)));
    assert!(!room.players[0].disk.save.concat().is_empty());
}
