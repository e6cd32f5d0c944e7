//! A peer who sends what the rules do not allow.

use nodealer_poker::{
    Action, Card, Deck, DeckError, Game, Hand, HandError, IllegalAction, Message, Move, Output,
    PerSeat, Seat,
};

use crate::table::{Table, discard, setup, stacked, stacked_numbers};

/// The host, having played `actions` and read all that the guest sent.
fn host_after(actions: &[Action]) -> Hand {
    let mut table = Table::scripted(Game::Draw, actions);
    table.deliver_all();
    table.hands.host
}

/// The guest's true shares of `positions`. Deals are seeded, so these fit any scripted hand.
fn guest_opens(positions: &[usize]) -> Message {
    let deck = Deck::new(stacked(Game::Draw).guest, Card::COUNT, 20).unwrap();
    Message::Open(deck.reveal(positions).unwrap())
}

/// Returns the host's error, having checked that the hand has stopped for good.
fn refusal(mut host: Hand, message: Message) -> HandError {
    let error = host.receive(message).unwrap_err();
    assert!(matches!(host.receive(Message::Move(Move::Check)), Err(HandError::Stopped)));
    assert_eq!(host.act(Action::Call), Err(IllegalAction::OutOfTurn));
    assert!(!host.peer_is_deciding());
    while let Some(output) = host.next_output() {
        assert!(matches!(output, Output::Event(_)));
    }
    error
}

#[test]
fn a_move_out_of_turn_is_refused() {
    for actions in [&[][..], &[Action::Fold]] {
        let error = refusal(host_after(actions), Message::Move(Move::Check));
        assert!(matches!(error, HandError::OutOfTurn));
    }
}

#[test]
fn a_move_after_leaving_is_refused() {
    let mut host = host_after(&[Action::Call]);
    host.forfeit(Seat::Guest);
    assert!(matches!(refusal(host, Message::Move(Move::Check)), HandError::OutOfTurn));
}

#[test]
fn an_illegal_move_is_named() {
    let error = |actions: &[Action], chosen| refusal(host_after(actions), Message::Move(chosen));
    assert_eq!(
        error(&[Action::Call], Move::Raise { to: 101 }).to_string(),
        "the other player broke a rule: cannot raise to 101: \
         the total for this round must be between 4 and 100"
    );
    assert!(matches!(
        error(&[Action::Call], Move::Draw { places: 1 }),
        HandError::Illegal(IllegalAction::NotOffered { verb: "draw", .. })
    ));
    assert!(matches!(
        error(&[Action::Call, Action::Check], Move::Draw { places: 0xff }),
        HandError::Illegal(IllegalAction::BeyondHand(5))
    ));
}

#[test]
fn playing_on_without_dealing_is_refused_and_recalls_our_unsent_opening() {
    let host = Hand::start(setup(Game::Draw), stacked(Game::Draw).host).unwrap();
    assert!(matches!(refusal(host, Message::Move(Move::Fold)), HandError::OpeningWithheld));
}

#[test]
fn an_opening_that_is_not_due_is_refused() {
    let error = refusal(host_after(&[Action::Call]), guest_opens(&[10]));
    assert!(matches!(error, HandError::UnexpectedOpening));
}

#[test]
fn only_the_cards_held_can_be_shown() {
    use Action::{Call, Check};
    let showdown = || {
        let script = [Call, Check, discard("3c"), discard(""), Check, Check];
        Table::scripted(Game::Draw, &script).hands.host
    };
    showdown().receive(guest_opens(&[5, 6, 8, 9, 15])).unwrap();
    let (discarded, undrawn, too_few) = ([5, 6, 7, 8, 9], [5, 6, 8, 9, 16], [5, 6, 8, 9]);
    for positions in [&discarded[..], &undrawn, &too_few] {
        let error = refusal(showdown(), guest_opens(positions));
        assert!(matches!(error, HandError::Deck(DeckError::Opening(_))));
    }
}

#[test]
fn an_all_in_player_cannot_muck_and_forfeits() {
    let script = [Action::Raise { to: 100 }, Action::Call, discard(""), discard("")];
    let mut host = Table::scripted(Game::Draw, &script).hands.host;
    assert!(matches!(host.receive(Message::Move(Move::Muck)), Err(HandError::OpeningWithheld)));
    host.forfeit(Seat::Guest);
    assert_eq!(host.result(), Some(PerSeat { host: 200, guest: 0 }));
}

#[test]
fn a_cheat_caught_in_another_deal_stops_this_hand_from_opening() {
    let mut deals = stacked_numbers(6, &[(0..9).collect(), (0..9).collect()]);
    let mut next = deals.remove(1);
    let mut table = Table::start(Game::Holdem, setup(Game::Holdem), deals.remove(0));
    table.deliver_all();
    table.hands.host.act(Action::Call).unwrap();
    table.drain();
    table.deliver_all();

    next.guest.read(&[0], &next.host.reveal(&[1]).unwrap()).unwrap_err();
    table.hands.guest.act(Action::Check).unwrap();
    table.drain();
    assert!(table.inboxes.host.is_empty());
    assert_eq!(table.hands.guest.turn(), None);
}

/// The events could hide a card that the messages give away, so read the messages themselves.
#[test]
fn the_guest_is_sent_shares_of_only_the_cards_that_it_is_due() {
    use Action::{Call, Check, Muck};
    let script = [Call, Check, discard("3c 6s"), discard("2s"), Check, Check, Muck];
    let mut spy = Deck::new(stacked(Game::Draw).guest, Card::COUNT, 20).unwrap();
    let mut due = [&[5, 6, 7, 8, 9][..], &[15, 16]].into_iter();
    let mut table = Table::scripted(Game::Draw, &[]);
    let mut script = script.into_iter();
    while table.hands.guest.result().is_none() {
        if let Some(Message::Open(opening)) = table.inboxes.guest.front() {
            spy.read(due.next().unwrap(), opening).unwrap();
        }
        if !table.deliver(Seat::Guest) && !table.deliver(Seat::Host) {
            let seat = table.actor().unwrap();
            table.hands[seat].act(script.next().unwrap()).unwrap();
            table.drain();
        }
    }
    assert!(due.next().is_none() && table.inboxes.guest.is_empty());
}
