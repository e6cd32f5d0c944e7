//! An opponent who lies about the terms.

use nodealer_mpc::Seat;

use super::rogue::terms;
use crate::codec::encode;
use crate::heads_up::harness::{Setup, Side};
use crate::heads_up::terms::Terms;
use crate::{Fault, Input, Output, Settings, SettingsError};

fn offered(seat: Seat, alter: impl FnOnce(&mut Terms)) -> Side {
    let mut terms = terms(&Settings::default());
    alter(&mut terms);
    let mut honest = Side::new(seat.peer(), &Setup::default());
    honest.give(Input::Message(encode(&("rogue", terms))));
    let is_harmless =
        |output: &Output| matches!(output, Output::Send(_) | Output::Deal(..) | Output::HangUp);
    assert!(honest.done.iter().all(is_harmless));
    honest
}

fn offered_settings(seat: Seat, alter: fn(&mut Settings)) -> Side {
    let mut settings = Settings::default();
    alter(&mut settings);
    offered(seat, |terms| terms.settings = settings)
}

#[test]
fn both_must_run_the_same_circuit_with_the_same_parameters() {
    let lies: [fn(&mut Terms); 3] = [
        |terms| terms.circuit[0] ^= 1,
        |terms| terms.digit_bits += 1,
        |terms| terms.batches[1] = u64::MAX,
    ];
    for seat in Seat::BOTH {
        for lie in lies {
            assert_fault!(offered(seat, lie), Fault::Terms);
        }
    }
    assert_fault!(offered_settings(Seat::Guest, |settings| settings.stack = 7), Fault::Terms);
}

#[test]
fn a_guest_refuses_a_biased_shuffle() {
    let honest = offered_settings(Seat::Host, |settings| settings.shuffle = "naive".parse().ok());
    assert_fault!(honest, Fault::Settings(SettingsError::BiasedShuffle(_)));
}

#[test]
fn a_guest_refuses_amounts_that_could_overflow() {
    let honest = offered_settings(Seat::Host, |settings| settings.stack = u64::MAX);
    assert_fault!(honest, Fault::Settings(SettingsError::Stack));
    let honest = offered_settings(Seat::Host, |settings| settings.blinds = [0, 0]);
    assert_fault!(honest, Fault::Settings(SettingsError::Blinds));
}
