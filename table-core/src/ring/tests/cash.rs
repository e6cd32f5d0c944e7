//! Buying chips, and what the receipts hold when players come and go.

use std::cell::Cell;
use std::rc::Rc;

use super::*;
use crate::ring::crypto::Real;
use crate::ring::receipts::head;
use crate::ring::requests::{Request, RequestKind};
use crate::ring::wire::Ready;

impl TestTable {
    /// The first hand is played all in by the two blinds. Gives the loser.
    fn bust(&mut self) -> usize {
        self.act(Action::Fold);
        self.act(Action::Raise { to: 200 });
        while self.results(0).is_empty() {
            assert!(self.stay_in());
        }
        let stacks = self.results(0)[0].stacks;
        (0..3).find(|&index| stacks[seat_of(index)] == 0).expect("the pot was not split")
    }

    fn stack(&self, index: usize) -> Option<u64> {
        self.hand(0).terms().stacks().get(seat_of(index)).copied()
    }

    /// Has the host add what `make` gives to its next line-up for guest 1.
    fn tamper_with_lineup(&mut self, make: impl Fn(&mut Announcement) + 'static) {
        self.on_down = Box::new(move |to, mut down| {
            if let (1, Down::Lineup(announcement)) = (to, &mut down) {
                make(announcement);
            }
            vec![down]
        });
        self.fold_around();
    }
}

#[test]
fn a_broke_player_keeps_the_seat_and_plays_again_after_buying() {
    let mut table = cash(3, |_| ());
    let loser = table.bust();
    assert_eq!((table.hand(0).terms().number(), table.stack(loser)), (2, None));
    let view = table.players[loser].view.as_ref().unwrap();
    assert!(view.must_buy() && view.lineup().unwrap().places.seats().is_empty());
    assert_eq!(view.purchases(), Some(100..=400));
    table.command(loser, Command::Buy(150));
    table.fold_around();
    assert_eq!(table.stack(loser), Some(150));
    assert_eq!(table.count(0, |event| matches!(event, TableEvent::Bought { chips: 150, .. })), 1);
    assert!(!table.players[loser].view.as_ref().unwrap().must_buy());
    let record = &table.verified(0).players[loser];
    assert_eq!((record.bought, record.net), (350, -200));
}

#[test]
fn a_broke_program_buys_again_without_missing_a_hand_or_else_leaves() {
    let mut table = cash(3, |config| config.preferences.rebuy = true);
    let loser = table.bust();
    assert_eq!((table.hand(0).terms().number(), table.stack(loser)), (2, Some(200)));
    let mut table = cash(3, |config| config.preferences.leave_when_broke = true);
    let loser = table.bust();
    assert!(matches!(table.ending(loser), Some(Ending::LeftTable)));
}

#[test]
fn a_purchase_counts_once_whoever_loses_the_connection() {
    for case in 0..3 {
        let mut table = cash(3, |_| ());
        table.command(1, Command::Buy(50));
        match case {
            0 => table.cut(1),
            1 => table.command(1, Command::SitOut),
            _ => {
                table.crash(0);
                table.resume(0, true);
                table.reconnect(2);
            }
        }
        match case {
            1 => table.command(1, Command::SitIn),
            _ => table.reconnect(1),
        }
        (0..3).for_each(|_| table.fold_around());
        assert_eq!(table.verified(2).players[1].bought, 250, "{case}");
        assert_eq!(table.players[1].view.as_ref().unwrap().buying(), 0);
    }
}

#[test]
fn a_purchase_that_no_longer_fits_is_dropped_and_the_player_told() {
    let mut table = cash(3, |_| ());
    table.command(2, Command::Buy(200));
    table.fold_around();
    assert_eq!(table.stack(2), Some(400));
    table.command(1, Command::Buy(401));
    assert!(matches!(table.players[1].events.iter().rev().nth(1), Some(TableEvent::Rejected(_))));

    let mut table = cash(3, |_| ());
    [1, 2].into_iter().for_each(|index| table.command(index, Command::Buy(5)));
    let loser = table.bust();
    assert_eq!(table.count(loser, |event| matches!(event, TableEvent::Buying(0))), 1);
    assert!(table.players[loser].view.as_ref().unwrap().must_buy());
}

#[test]
fn a_host_cannot_forge_replay_or_invent_a_purchase() {
    let bought = || {
        let mut table = cash(3, |_| ());
        table.command(2, Command::Buy(10));
        table.fold_around();
        let log = table.participant(0).unwrap().hand.as_ref().unwrap().log();
        let Entry::Opening(opening) = &log[0] else { unreachable!() };
        let request = opening.proposal.requests[0].clone();
        (table, request)
    };
    let (mut table, request) = bought();
    table.tamper_with_lineup(move |it| it.proposal.requests.push(request.clone()));
    assert!(matches!(table.fault(1), Fault::ReplayedRequest));
    let (mut table, request) = bought();
    table.tamper_with_lineup(move |it| {
        it.proposal.requests.push(Request { number: 9, ..request.clone() })
    });
    assert!(matches!(table.fault(1), Fault::ForgedRequest));
    let (mut table, _) = bought();
    table.tamper_with_lineup(|it| it.proposal.base.members[0].stack += 10);
    assert!(matches!(table.fault(1), Fault::InventedStack));

    let mut table = dealt(Game::Holdem, 3, 9);
    let host = table.participant(0).unwrap();
    let request =
        Request::new::<Real>(&host.table, &key_of(0), host.id().unwrap(), 9, RequestKind::Buy(1));
    table.tamper_with_lineup(move |it| it.proposal.requests.push(request.clone()));
    assert!(matches!(table.fault(1), Fault::ImpossibleRequest));
}

#[test]
fn a_host_cannot_wind_back_our_requests_to_grant_a_purchase_again() {
    let mut table = cash(3, |_| ());
    table.command(1, Command::Buy(10));
    table.command(1, Command::SitOut);
    (0..2).for_each(|_| table.fold_around());
    let mut base = table.participant(0).unwrap().record().clone();
    (base.hands, base.members[1].last_request) = (base.hands + 5, 1);
    table.cut(1);
    table.reconnect(1);
    table.tell(1, &lineup(base));
    assert!(matches!(table.fault(1), Fault::RequestsWoundBack));
}

#[test]
fn a_purchase_in_a_dropped_hand_is_wound_back_only_with_its_chips() {
    for keeps_chips in [false, true] {
        let mut table = cash(3, |_| ());
        table.command(1, Command::Buy(10));
        let purchases =
            |table: &TestTable| table.count(1, |it| matches!(it, TableEvent::Bought { .. }));
        while purchases(&table) == 0 {
            table.fold_around();
        }
        let mut base = table.participant(1).unwrap().record().clone();
        base.hands += 5;
        base.members[1].stack += if keeps_chips { 10 } else { 0 };
        table.cut(1);
        table.reconnect(1);
        table.tell(1, &lineup(base));
        let is_refused =
            matches!(table.ending(1), Some(Ending::Cheating(Fault::RequestsWoundBack)));
        assert_eq!(is_refused, keeps_chips);
    }
}

#[test]
fn a_player_cannot_sign_their_own_debt_away() {
    let mut table = cash(3, |_| ());
    table.fold_around();
    table.command(1, Command::SitOut);
    (0..2).for_each(|_| table.fold_around());
    let guest = table.participant(1).unwrap();
    let kind = RequestKind::SignNet(3, 1_000_000);
    let claim = Request::new::<Real>(&guest.table, &key_of(1), guest.id().unwrap(), 9, kind);
    table.on_up = Box::new(move |from, up| match (from, &up) {
        (1, Up::Side(_)) => vec![Up::Request(Box::new(claim.clone()))],
        _ => vec![up],
    });
    table.command(1, Command::Chat("hi".to_owned()));
    (0..3).for_each(|_| table.fold_around());
    let player = &table.verified(0).players[1];
    assert_eq!((player.signed_hands, player.signed_net, player.disputed), (3, player.net, 0));
}

#[test]
fn chips_bought_in_our_name_while_we_were_away_need_our_consent() {
    let mut table = cash(3, |_| ());
    table.command(1, Command::SitOut);
    table.fold_around();
    let mut base = table.participant(0).unwrap().standing_now().clone();
    base.hands += 5;
    base.members[1].stack += 100;
    table.cut(1);
    table.reconnect(1);
    table.tell(1, &lineup(base));
    let is_warned =
        |event: &_| matches!(event, TableEvent::Warning(text) if text.contains("buying 100"));
    assert_eq!(table.count(1, is_warned), 1);
}

#[test]
fn a_forged_or_replayed_purchase_fails_verification() {
    let mut table = cash(3, |_| ());
    table.command(1, Command::Buy(50));
    (0..2).for_each(|_| table.fold_around());
    let text = String::from_utf8(table.players[2].disk.receipts.clone()).unwrap();
    let refusal = |text: String| Receipts::verify(text.as_bytes()).unwrap_err().to_string();
    assert!(refusal(text.replace("\"buy\":50", "\"buy\":60")).contains("forged"));
    let line = text.lines().find(|line| line.contains("\"buy\"")).unwrap();
    let line: serde_json::Value = serde_json::from_str(line).unwrap();
    let requests = format!("\"requests\":{}", line["opening"]["proposal"]["requests"]);
    assert!(refusal(text.replace("\"requests\":[]", &requests)).contains("replayed"));
}

#[test]
fn one_who_comes_later_holds_a_leavers_signature_on_their_loss() {
    let mut table = cash(3, |_| ());
    table.command(1, Command::Quit);
    table.fold_around();
    table.fold_around();
    table.join(false);
    (0..2).for_each(|_| table.fold_around());
    let leaver = &table.verified(3).players[0];
    assert_eq!((leaver.has_left, leaver.net, leaver.disputed), (true, -1, 0));

    // All who were dealt in could sign a standing in which the leaver lost more.
    let mut table = cash(3, |_| ());
    table.command(1, Command::Quit);
    (0..2).for_each(|_| table.fold_around());
    let host = table.participant(0).unwrap();
    let Entry::Opening(mut opening) = host.hand.as_ref().unwrap().log()[0].clone() else {
        unreachable!()
    };
    opening.proposal.base.gone[0].signed_net.as_mut().unwrap().net = -100;
    let history = opening.history(host.table.id);
    opening.readies =
        opening.readies.map(|seat, _| signed_by(seat.index(), history, Ready).signature);
    let text = format!("{}{}", head(&host.table), serde_json::json!({"opening": opening}));
    let error = Receipts::verify(text.as_bytes()).unwrap_err().to_string();
    assert!(error.contains("p1 did not sign for that loss"), "{error}");
}

#[test]
fn a_showdown_is_signed_before_its_winner_or_the_host_goes() {
    for leaver in [0, 1] {
        let mut table = cash(3, |config| config.pause = TIMEOUT);
        while table.results(0).is_empty() {
            table.stay_in();
        }
        table.command(leaver, Command::Quit);
        assert!(table.ending(leaver).is_some());
        assert!(table.verified(leaver).players.iter().all(|it| it.disputed == 0), "{leaver}");
    }
}

#[test]
fn a_host_who_goes_does_not_wait_long_for_a_signature() {
    let mut table = cash(3, |config| config.pause = TIMEOUT);
    let was_asked = Rc::new(Cell::new(false));
    let asked = was_asked.clone();
    table.on_up = Box::new(move |_, up| match up {
        Up::Side(_) => (asked.set(true), vec![]).1,
        up => vec![up],
    });
    table.fold_around();
    table.command(0, Command::Quit);
    assert!(was_asked.get() && table.ending(0).is_none());
    table.wait(TIMEOUT / 10);
    assert!(table.ending(0).is_some());
}
