//! Buying chips and changing the stakes.

use nodealer_mpc::Seat::{self, Guest, Host};
use nodealer_poker::{Action, Betting, Game, HandEvent, HandTerms, MAX_STACK, PerSeat, Stakes};

use super::rogue::{deck, positions, seated};
use crate::heads_up::harness::{Pair, Setup, Side, key};
use crate::heads_up::wire::{ChangeRequest, Claim, Message, Ready, Step};
use crate::score::Change;
use crate::settings::Amendments;
use crate::{Command, Ending, Fault, Settings, TableEvent, verify};

fn cash() -> Setup {
    Settings { buy_in: Some([100, 400]), clock: 0, ..Settings::default() }.into()
}

fn omaha() -> Stakes {
    Stakes::new(Game::Omaha, Betting::PotLimit, [5, 10], 1)
}

pub(super) fn begun(setup: &Setup) -> Pair {
    let mut pair = Pair::new(setup);
    pair.settle();
    pair
}

impl Pair {
    pub(super) fn ask(&mut self, seat: Seat, command: Command) {
        self.sides[seat].command(command);
        self.settle();
    }

    pub(super) fn fold(&mut self) {
        let seat = if self.sides.host.turn().is_some() { Host } else { Guest };
        self.ask(seat, Command::Act { id: None, action: Action::Fold });
    }

    /// The last hand to start, which must be the same for both.
    pub(super) fn terms(&self) -> HandTerms {
        let last = |side: &Side| {
            let starts = side.hand_events().filter_map(|event| match event {
                HandEvent::Start(terms) => Some(*terms),
                _ => None,
            });
            starts.last().unwrap()
        };
        assert_eq!(last(&self.sides.host), last(&self.sides.guest));
        last(&self.sides.host)
    }

    /// Plays the first hand all in, and gives the loser.
    fn bust(&mut self) -> Seat {
        self.ask(Host, Command::Act { id: None, action: Action::Raise { to: 200 } });
        while self.sides.host.disk.receipts.windows(10).all(|it| it != b"{\"receipt\"") {
            assert!(Seat::BOTH.into_iter().any(|seat| self.sides[seat].check_or_call()));
            self.settle();
        }
        let stacks = verify(&self.sides.host.disk.receipts[..]).unwrap().stacks;
        Seat::BOTH.into_iter().find(|&seat| stacks[seat] == 0).expect("the pot was not split")
    }

    fn receipts(&self) -> String {
        assert_eq!(self.sides.host.disk.receipts, self.sides.guest.disk.receipts);
        String::from_utf8(self.sides.host.disk.receipts.clone()).unwrap()
    }
}

impl Side {
    pub(super) fn count(&self, test: fn(&TableEvent) -> bool) -> usize {
        self.events().filter(|event| test(event)).count()
    }

    fn last_rejection(&self) -> &str {
        let reasons = self.events().filter_map(|event| match event {
            TableEvent::Rejected(reason) => Some(reason),
            _ => None,
        });
        reasons.last().unwrap()
    }

    fn hear_request(&mut self, request: ChangeRequest) {
        let claim = Claim { hand: 1, connection: [0; 32], deal: 0 };
        self.hear(Message::Ready(Ready::sign(claim, request, &key(self.seat.peer()))));
    }
}

#[test]
fn a_broke_player_is_asked_to_buy_and_the_match_goes_on() {
    let mut pair = begun(&cash());
    let loser = pair.bust();
    assert_eq!(pair.sides[loser].count(|event| matches!(event, TableEvent::Broke)), 1);
    for (command, reason) in [(Command::Next, "no chips"), (Command::Buy(99), "from 100 to 400")] {
        pair.ask(loser, command);
        assert!(pair.sides[loser].last_rejection().contains(reason));
    }
    assert_eq!(pair.terms().number(), 1);
    pair.ask(loser, Command::Buy(150));
    assert_eq!((pair.terms().number(), pair.terms().stacks()[loser.into()]), (2, 150));
    pair.fold();
    let verified = verify(pair.receipts().as_bytes()).unwrap();
    assert_eq!((verified.bought[loser], verified.net.host + verified.net.guest), (350, 0));
    assert_eq!(verified.stacks[loser].cast_signed(), 350 + verified.net[loser]);
}

#[test]
fn a_broke_program_buys_again_or_leaves_as_it_was_told() {
    let mut pair = begun(&Setup { choose: |config| config.preferences.rebuy = true, ..cash() });
    let loser = pair.bust();
    assert_eq!((pair.terms().number(), pair.terms().stacks()[loser.into()]), (2, 200));
    let mut pair =
        begun(&Setup { choose: |config| config.preferences.leave_when_broke = true, ..cash() });
    let loser = pair.bust();
    assert_ending!(pair.sides[loser.peer()], Ending::Left(seat) if *seat == loser);
}

#[test]
fn a_top_up_waits_for_the_next_hand_and_shrinks_to_fit() {
    let mut pair = begun(&cash());
    pair.ask(Guest, Command::Buy(200));
    pair.ask(Guest, Command::Buy(1));
    assert!(pair.sides.guest.last_rejection().contains("already"));
    pair.fold();
    assert_eq!(PerSeat::from(&pair.terms().stacks()), PerSeat { host: 199, guest: 400 });
    let is_told = |event: &_| matches!(event, TableEvent::Bought { chips: 199, total: 399, .. });
    assert_eq!(pair.sides.host.count(is_told), 1);
}

#[test]
fn a_purchase_survives_a_crash_at_any_message_and_counts_once() {
    for (seat, delivered) in Seat::BOTH.into_iter().flat_map(|seat| (0..6).map(move |n| (seat, n)))
    {
        let mut pair = begun(&cash());
        pair.ask(Guest, Command::Buy(50));
        pair.sides.host.act(Action::Fold);
        (0..delivered).for_each(|_| Seat::BOTH.into_iter().for_each(|to| _ = pair.deliver_to(to)));
        pair.crash(seat);
        pair.reconnect();
        pair.settle();
        let stack = pair.terms().stacks()[Guest.into()];
        // A purchase is not saved until a ready asks for it.
        assert!(stack == 251 || stack == 201 && seat == Guest, "{seat} {delivered}: {stack}");
        pair.fold();
        assert_eq!(verify(pair.receipts().as_bytes()).unwrap().bought.guest, stack - 1);
    }
}

#[test]
fn the_game_changes_once_the_guest_agrees() {
    let mut pair = begun(&cash());
    pair.ask(Guest, Command::Propose(omaha()));
    assert!(pair.sides.guest.last_rejection().contains("only the host"));
    pair.ask(Host, Command::Propose(omaha()));
    pair.fold();
    assert_eq!(pair.terms().stakes(), cash().settings.stakes());
    pair.ask(Guest, Command::Agree(omaha()));
    pair.fold();
    assert_eq!(pair.terms().stakes(), omaha());
    pair.crash(Guest);
    pair.reconnect();
    pair.settle();
    while pair.terms().number() == 3 {
        assert!(Seat::BOTH.into_iter().any(|seat| pair.sides[seat].check_or_call()));
        pair.settle();
    }
    assert_eq!(pair.terms().stakes(), omaha());
    assert_eq!(verify(pair.receipts().as_bytes()).unwrap().hands, 3);
}

#[test]
fn an_offer_that_is_declined_or_swapped_changes_nothing() {
    let mut pair = begun(&cash());
    pair.ask(Host, Command::Propose(omaha()));
    pair.ask(Guest, Command::Decline);
    assert_eq!(pair.sides.host.count(|event| matches!(event, TableEvent::Declined { .. })), 1);
    pair.ask(Host, Command::Propose(Stakes::new(Game::Omaha, Betting::NoLimit, [50, 100], 0)));
    pair.ask(Guest, Command::Agree(omaha()));
    assert!(pair.sides.guest.last_rejection().contains("no offer of those stakes"));
    pair.fold();
    assert_eq!(pair.terms().stakes(), cash().settings.stakes());
}

#[test]
fn one_seat_alone_cannot_raise_the_stakes() {
    let levels = Settings { level_seconds: 60.try_into().ok(), ..Settings::default() }.into();
    for (setup, rogue) in [(cash(), Host), (cash(), Guest), (levels, Host)] {
        let mut honest = seated(rogue, &setup);
        honest.hear_request(ChangeRequest { buy: 0, next_level: true, stakes: Some(omaha()) });
        let first = honest.hand_events().next();
        assert!(matches!(first, Some(HandEvent::Start(terms)) if terms.stakes().blinds == [1, 2]));
    }
}

#[test]
fn stakes_that_cannot_be_played_are_never_offered_to_our_player() {
    let mut honest = seated(Host, &cash());
    honest.hear(Message::Offer(Stakes::new(Game::Draw, Betting::NoLimit, [1, u64::MAX], 0)));
    assert_fault!(honest, Fault::Settings(_));
}

#[test]
fn a_peer_cannot_buy_outside_the_range() {
    for (setup, buy) in
        [(cash(), 201), (cash(), MAX_STACK), (cash(), u64::MAX), (Setup::default(), 1)]
    {
        let mut honest = seated(Guest, &setup);
        honest.hear_request(ChangeRequest { buy, ..ChangeRequest::default() });
        assert_fault!(honest, Fault::ImpossiblePurchase);
    }
}

#[test]
fn a_peer_must_sign_for_its_purchase_before_any_card() {
    let after = |step| {
        let mut honest = seated(Guest, &cash());
        honest.hear_request(ChangeRequest { buy: 100, ..ChangeRequest::default() });
        honest.hear(Message::Step(step));
        honest
    };
    let cards = deck(Guest, 0).reveal(&positions(Host)[..5]).unwrap();
    assert_fault!(after(Step::Open(cards)), Fault::ChangeNotSigned);
    let false_step = Step::Change(key(Guest).sign("other", b""));
    assert_fault!(after(false_step.clone()), Fault::BadSignature);
    let mut honest = seated(Guest, &cash());
    honest.hear_request(ChangeRequest::default());
    honest.hear(Message::Step(false_step));
    assert_fault!(honest, Fault::ChangeNotDue);
}

#[test]
fn a_forged_or_replayed_purchase_fails_verification() {
    let mut pair = begun(&cash());
    pair.ask(Guest, Command::Buy(50));
    (0..3).for_each(|_| pair.fold());
    let text = pair.receipts();
    let purchase = text.split_inclusive('\n').find(|line| line.contains("bought")).unwrap();
    let refused = |text: String, cause| {
        let error = verify(text.as_bytes()).unwrap_err().to_string();
        assert!(error.contains(cause), "{error}");
    };
    refused(text.replace("\"guest\":50", "\"guest\":60"), "did not sign");
    refused(text.replace(purchase, ""), "did not sign");
    refused(text.replace(purchase, &purchase.repeat(2)), "did not sign");
    refused(text.clone() + purchase, "out of order");
    refused(text.clone() + &purchase.replace("\"before\":2", "\"before\":4"), "did not sign");
    refused(text.replace("receipts 3", "receipts 1"), "format version");

    // Both signatures do not make a change that the table forbids.
    let with = |changes: &[(u64, Amendments)]| {
        let mut chain = pair.sides.host.chain();
        changes.iter().fold(text.clone(), |text, &(guest, amendments)| {
            let line =
                chain.add(&Change { before: 4, bought: PerSeat { host: 0, guest }, amendments });
            let signatures = Seat::BOTH.map(|seat| line.sign(&key(seat)));
            text + &line.into_text(&signatures)
        })
    };
    let same = Amendments::default();
    assert!(verify(with(&[(10, same)]).as_bytes()).is_ok());
    refused(with(&[(10, same), (10, same)]), "does not allow");
    refused(with(&[(400, same)]), "does not allow");
    refused(with(&[(0, Amendments { level: 1, ..same })]), "does not allow");
}
