//! After a match: the ledger of the evening, chat, and playing again.

use insta::assert_snapshot;
use nodealer_poker::SeatSet;
use nodealer_table::{Company, PostMatchCommand, PostMatchEvent};
use rust_decimal::Decimal;

use super::*;
use crate::commands::play::series::{Account, Accounts, Payment};
use crate::front::narrate::Standing;
use crate::front::scripted_hands::{lineup, seat};

const HISTORY: &str =
    "/home/a-rather-long-name/.local/share/nodealer/histories/2026-03-06T211502.123Z-41234.phhs";

/// We are first, and each of the others is paid by the one before.
fn evening(nets: &[i64], scale: u32) -> Accounts {
    let all = lineup(nets.len());
    let name = |index| (index > 0).then(|| all.names[seat(index + 1)].to_string());
    let account = |index| Account {
        key: all.keys[seat(index + 1)],
        name: name(index).unwrap_or_default(),
        is_you: index == 0,
        net: Decimal::new(nets[index], scale),
    };
    let payment = |index| Payment {
        from: name(index - 1),
        to: name(index),
        amount: Decimal::new(-nets[..index].iter().sum::<i64>(), scale),
    };
    let (players, payments) = ((0..nets.len()).map(account), (1..nets.len()).map(payment));
    Accounts { matches: 2, players: players.collect(), payments: payments.collect(), caveat: None }
}

impl Rig {
    fn finished() -> Self {
        let mut rig = Self::shown_down();
        rig.hear(Update::Ended(Ended {
            headline: "The match is over after 1 hand. You lost 4 chips.".to_owned(),
            evening: evening(&[-24, 24], 0),
            history: Some(HISTORY.into()),
            ..Ended::default()
        }));
        rig
    }

    fn nine_finished() -> Self {
        let (mut rig, all) = (Self::ring_hand(Game::Holdem, 9, &[200; 9]), lineup(9));
        let standing = |(place, number)| Standing {
            place: Some(place),
            who: rig.table().narrator().who(seat(number)),
            key: Some(all.keys[seat(number)]),
            stack: if place == 1 { 1800 } else { 0 },
            net: if place == 1 { 1600 } else { -200 },
        };
        let standings = (1..).zip((1..=9).rev()).map(standing).collect();
        rig.hear(Update::Ended(Ended {
            headline: "The match is over after 141 hands. You lost 200 chips. You came 9th.".into(),
            standings,
            evening: evening(&[-400, -400, -400, -400, -400, -400, -400, 1400, 1400], 2),
            history: Some(HISTORY.into()),
            ..Ended::default()
        }));
        rig.wait(3000);
        rig
    }

    fn after(&mut self, event: PostMatchEvent) {
        self.app.notice(Notice::PostMatch(event), self.now);
        self.wait(0);
    }

    fn company(&mut self, present: usize, awaited: SeatSet, asked: SeatSet) {
        let mut company = Company::default();
        (company.present, company.awaited, company.asked) =
            (SeatSet::first(present), awaited, asked);
        self.after(PostMatchEvent::Company(company));
    }

    fn asked(&mut self) -> Vec<PostMatchCommand> {
        let effects = self.app.take_effects().into_iter();
        effects
            .filter_map(|it| if let Effect::PostMatch(it) = it { Some(it) } else { None })
            .collect()
    }
}

#[test]
fn a_rematch_and_chat_are_offered_just_while_the_opponent_is_there() {
    let mut rig = Rig::finished();
    for (present, awaited, shown) in [
        (1, guest().into(), "Seeing who stays"),
        (2, SeatSet::EMPTY, "[r] Rematch   [t] Chat"),
        (1, SeatSet::EMPTY, "Ada has gone"),
    ] {
        rig.company(present, awaited, SeatSet::EMPTY);
        rig.shows(shown);
        rig.press("r");
        assert_eq!(rig.asked().len(), present - 1);
        rig.press("tgg\n");
        assert_eq!(rig.sent().len(), present - 1);
    }
}

#[test]
fn a_request_is_seen_beside_the_ledger_and_the_chat() {
    let mut rig = Rig::finished();
    rig.company(2, SeatSet::EMPTY, SeatSet::EMPTY);
    rig.after(PostMatchEvent::Chat(guest(), "One more?".to_owned()));
    rig.company(2, SeatSet::EMPTY, guest().into());
    assert_snapshot!("asked", rig.text());
    let parting = rig.app.exit_lines().join("\n");
    for line in ["Over 2 matches you are down 24.", "You pay Bo 24.", HISTORY] {
        assert!(parting.contains(line), "{parting}");
    }
}

#[test]
fn a_line_of_chat_outlasts_the_match() {
    let mut rig = Rig::shown_down();
    rig.press("twell ");
    rig.end(None);
    rig.company(2, SeatSet::EMPTY, SeatSet::EMPTY);
    rig.press("rq\n");
    assert_eq!(rig.sent(), [Command::Chat("well rq".to_owned())]);
}

#[test]
fn nine_players_and_their_payments_fit_with_the_chat() {
    let mut rig = Rig::nine_finished();
    rig.company(9, SeatSet::EMPTY, SeatSet::EMPTY);
    rig.after(PostMatchEvent::Chat(seat(9), "Thanks, all".to_owned()));
    rig.company(8, SeatSet::EMPTY, SeatSet::first(3));
    assert_snapshot!("nine", rig.text());
    rig.press("rs");
    assert_eq!(rig.asked(), [PostMatchCommand::Start]);
}

#[test]
fn a_new_ring_table_forgets_the_last_ones_hands() {
    let mut rig = Rig::nine_finished();
    rig.after(PostMatchEvent::Rematch(SeatSet::first(9)));
    rig.event(TableEvent::Start(crate::front::scripted_hands::ring_start(Some(HOST), 9)));
    rig.see(HandEvent::Start(terms(1, Game::Holdem, &[200; 9])));
    rig.lacks("told again");
    rig.shows("A new match begins.");
}
