//! Plain mode, from a script.

use crate::process::run;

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
