//! Seats that do not answer, and hosts that go.

use super::*;

#[test]
fn a_seat_that_resumes_has_the_same_cards() {
    let mut table = dealt(Game::Draw, 3, 1);
    let cards = table.hand(1).cards().to_vec();
    table.crash(1);
    table.play_on();
    table.resume(1, false);
    assert_eq!(table.hand(1).cards(), cards);
    table.play_on();
    table.assert_finished(&[0, 1, 2]);
}

#[test]
fn a_hand_goes_on_from_a_fresh_stub_and_the_absent_seat_learns_its_loss() {
    for game in [Game::Holdem, Game::Draw] {
        let mut table = dealt(game, 4, 2);
        (0..3).for_each(|_| _ = table.stay_in());
        table.crash(3);
        table.play_on();
        table.vote_out(3, &[0, 1]);
        assert!(table.hand(0).contenders().contains(seat_of(3)), "two of four are no majority");
        table.command(2, Command::Vote(seat_of(3)));
        while table.results(0).is_empty() && table.stay_in() {}
        assert_eq!((table.stubs(0), table.results(0)[0].net[seat_of(3)]), (1, -2));
        table.resume(3, false);
        assert_eq!(table.results(3), table.results(0));
        table.play_on();
        table.assert_finished(&[0, 1, 2, 3]);
    }
}

#[test]
fn a_seat_that_withholds_the_first_cards_pays_both_blinds() {
    let mut table = TestTable::new(settings(Game::Holdem, 1), 3);
    table.on_up = Box::new(
        |from, mut up| if from == 2 && step_in(&mut up).is_some() { vec![] } else { vec![up] },
    );
    table.command(0, Command::Start);
    table.vote_out(2, &[0, 1]);
    assert_eq!(table.results(1)[0].void, Some(seat_of(2).into()));
    assert!(table.results(1)[0].net.values().eq(&[1, 2, -3]));
}

#[test]
fn a_saved_table_is_listed_with_its_last_result() {
    let mut table = dealt(Game::Holdem, 3, 9);
    [0, 1].into_iter().for_each(|index| table.command(index, Command::SitOut));
    (0..2).for_each(|_| _ = table.act(Action::Fold));
    table.command(2, Command::Suspend);
    let [first, second] = &table.players[2].disk.synced;
    let (hands, stacks) = crate::RingSave::read([first, second]).unwrap().standing();
    assert!(hands == 1 && stacks.values().eq(&[200, 199, 201]));
}

#[test]
fn a_vote_comes_only_after_the_time_has_run_out() {
    let mut table = dealt(Game::Holdem, 3, 1);
    table.command(1, Command::Vote(seat_of(0)));
    assert!(matches!(table.players[1].events.last(), Some(TableEvent::Rejected(_))));
}

#[test]
fn a_player_takes_over_and_the_old_host_is_voted_out() {
    let mut table = dealt(Game::Holdem, 4, 1);
    table.stay_in();
    table.crash(0);
    table.crash(2);
    table.resume(2, true);
    [1, 3].into_iter().for_each(|index| table.reconnect(index));
    table.vote_out(0, &[1, 2, 3]);
    table.play_on();
    table.assert_finished(&[1, 2, 3]);
}

#[test]
fn with_no_majority_a_hand_is_set_aside_or_the_table_adjourned() {
    let stuck = || {
        let mut table = dealt(Game::Holdem, 4, 1);
        [2, 3].into_iter().for_each(|index| table.crash(index));
        table.vote_out(3, &[0, 1]);
        table
    };
    let mut table = stuck();
    table.command(0, Command::SetAside);
    assert!(table.results(1).is_empty());
    table.command(1, Command::SetAside);
    assert!(table.results(1)[0].net.values().eq(&[0; 4]));
    table.wait(TIMEOUT);
    assert_eq!(table.verified(1).unfinished, [(1, vec!["p3".parse().unwrap()])]);

    let mut table = stuck();
    table.wait(10 * TIMEOUT);
    assert!(matches!(table.ending(0), Some(Ending::Stalled)));
    assert!(!table.players[0].disk.save.concat().is_empty());
}
