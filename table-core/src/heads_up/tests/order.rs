//! An opponent who sends what the match has no place for.

use nodealer_mpc::Seat::{Guest, Host};
use nodealer_poker::Move;

use super::rogue::{deck, greeted, in_hand, ready, seated};
use crate::codec::encode;
use crate::heads_up::harness::{Setup, Side, key};
use crate::heads_up::wire::{Message, Step};
use crate::{Command, Ending, Fault, Input};

fn after(mut honest: Side, messages: impl IntoIterator<Item = Message>) -> Side {
    for message in messages {
        assert!(honest.outcome.is_none(), "{:?}", honest.outcome);
        honest.hear(message);
    }
    honest
}

fn guest_ready(hand: u64, deal: u64) -> Message {
    Message::Ready(ready(Guest, hand, deal))
}

#[test]
fn a_move_out_of_order_ends_the_match() {
    let between = || seated(Guest, &Setup::default());
    let close = Step::Close(key(Guest).sign("nodealer 2 close", &between().chain().0));
    let opening = Step::Open(deck(Guest, 0).reveal(&[0]).unwrap());
    let receipt = greeted(Guest, &Setup::default()).terms_signed_by_peer();
    assert_fault!(after(between(), [guest_ready(2, 0)]), Fault::ReadyForAnotherHand);
    assert_fault!(after(between(), [guest_ready(1, 0), guest_ready(1, 0)]), Fault::ReadyNotDue);
    assert_fault!(after(between(), [Message::Step(Step::Goodbye)]), Fault::GoodbyeNotDue);
    assert_fault!(after(between(), [Message::Step(close)]), Fault::CloseNotDue);
    assert_fault!(after(between(), [receipt]), Fault::ReceiptNotDue);
    assert_fault!(after(between(), [Message::Step(opening)]), Fault::OutOfOrder);
    assert_fault!(after(between(), [between().peer_decision(Move::Fold)]), Fault::OutOfOrder);
}

#[test]
fn a_ready_cannot_be_changed_before_the_hand_starts() {
    let undealt = seated(Guest, &Setup { deals_at_once: false, ..Setup::default() });
    assert_fault!(after(undealt, [guest_ready(1, 0), guest_ready(1, 1)]), Fault::ReadyNotDue);
}

#[test]
fn no_hand_starts_without_the_last_receipt_or_on_another_deal() {
    let unsigned = after(greeted(Guest, &Setup::default()), [guest_ready(1, 0)]);
    assert_fault!(unsigned, Fault::ReadyBeforeReceipt);
    let other_deal = after(seated(Guest, &Setup::default()), [guest_ready(1, 1)]);
    assert_fault!(other_deal, Fault::ReadyForAnotherDeal);
    for honest in [unsigned, other_deal] {
        assert!(!honest.sent().any(|sent| matches!(sent, Message::Step(Step::Open(_)))));
    }
    let mut lost = in_hand(Host, &Setup::default());
    lost.peer_plays(Move::Fold);
    assert_fault!(after(lost, [Message::Ready(ready(Host, 2, 1))]), Fault::ReadyBeforeReceipt);
}

#[test]
fn a_match_is_adjourned_only_when_all_is_signed_and_the_peer_is_not_ready() {
    let undealt = Setup { deals_at_once: false, ..Setup::default() };
    let adjourned = after(seated(Guest, &undealt), [Message::Adjourn]);
    assert_ending!(adjourned, Ending::Adjourned(Guest));
    assert!(adjourned.has_save());
    assert_fault!(after(greeted(Guest, &undealt), [Message::Adjourn]), Fault::AdjournedInHand);
    let committed = after(seated(Guest, &undealt), [guest_ready(1, 0), Message::Adjourn]);
    assert_fault!(committed, Fault::AdjournedInHand);
}

#[test]
fn a_peer_who_has_left_cannot_start_a_hand_or_leave_again() {
    let both_left = || {
        let mut honest = seated(Guest, &Setup::default());
        honest.command(Command::Quit);
        after(honest, [Message::Step(Step::Leave)])
    };
    assert_fault!(after(both_left(), [guest_ready(1, 0)]), Fault::ReadyNotDue);
    for last in [Step::Leave, Step::Goodbye] {
        assert_fault!(after(both_left(), [Message::Step(last)]), Fault::LeftTwice);
    }
}

#[test]
fn a_malformed_message_forfeits_the_hand() {
    let trailing = [encode(&Message::Step(Step::Leave)), vec![0]].concat();
    let endless_chat = [&[1, 253][..], &[0x7f; 8]].concat();
    let long_chat = encode(&Message::Chat("a".repeat(281)));
    for bytes in [vec![], vec![200], trailing, endless_chat, long_chat] {
        let mut honest = in_hand(Guest, &Setup::default());
        honest.give(Input::Message(bytes));
        assert_fault!(honest, Fault::Malformed);
        assert_eq!(honest.end().net[Host.into()], 2);
    }
}
