//! Plain mode, from a script.

use serde_json::json;

use crate::process::{Process, host, run};

#[test]
fn a_hand_is_played_and_a_typo_costs_nothing() {
    let script = "cal\nraise 3\nraise 6\ndiscard 9\ndiscard 4 5\ncheck\nshow\n";
    let text = run("practice --opponent call --hands 1 --clock 0", script).ok().text();
    let first_prompt = "Pot 3. Stacks: you 199, call bot 198.\n  \
        Your turn: fold | call (costs 1) | raise N (4 to 200) | say TEXT | quit";
    assert_eq!(text.matches(first_prompt).count(), 3, "{text}");
    for expected in [
        "You play no-limit five-card draw against call bot.",
        "Your cards: ",
        "That is not one of your choices",
        "Cannot raise to 3",
        "You raise to 6.\ncall bot calls 4.\ncall bot stands pat.",
        "Name the cards to give up",
        "You discard ",
        "call bot shows ",
        "pot of 12",
        "The match is over after 1 hand.",
    ] {
        assert!(text.contains(expected), "{expected:?} is not in {text}");
    }
}

#[test]
fn the_end_of_input_leaves_the_match() {
    let text = run("practice", "").ok().text();
    assert!(text.contains("You left after 1 hand. You lost 1 chip."), "{text}");
}

#[test]
fn a_script_buys_chips_and_changes_the_game() {
    let script =
        "buy 9999\nbuy 100\npropose holdem 2/4\nfold\n".to_owned() + &"check\nfold\n".repeat(9);
    let text = run("practice --opponent call --cash --hands 3 --clock 0", &script).ok().text();
    for expected in [
        "cash game with buy-ins of 50-400",
        "You can buy from 1 to 200 chips.",
        "You buy 100 chips, which makes 300 bought in all.",
        "You propose no-limit hold'em, blinds 2/4.",
        "The game is now no-limit hold'em, blinds 2/4.",
    ] {
        assert!(text.contains(expected), "{expected:?} is not in {text}");
    }
}

#[test]
fn nobody_has_won_an_adjourned_match() {
    let (mut host, invite) = host("");
    let guest = Process::start(&format!("join {invite}"));
    let turn = host.until("turn");
    host.send(&json!({"action": "adjourn"}));
    host.send(&json!({"action": "fold", "id": turn["id"]}));
    let text = guest.wait().ok().text();
    assert!(text.contains("adjourned after 1 hand. You are 1 chip ahead so far."), "{text}");
}
