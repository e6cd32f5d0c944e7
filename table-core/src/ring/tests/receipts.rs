//! What a ring table's receipts prove, and what they cannot be changed to say.

use super::*;

fn text(table: &TestTable) -> String {
    String::from_utf8(table.players[1].disk.receipts.clone()).unwrap()
}

fn refusal(text: &str) -> String {
    Receipts::verify(text.as_bytes()).unwrap_err().to_string()
}

#[test]
fn receipts_that_were_changed_are_refused() {
    let mut table = dealt(Game::Holdem, 3, 2);
    table.act(Action::Raise { to: 7 });
    table.play_on();
    let text = text(&table);
    let changed = |from, to| refusal(&text.replacen(from, to, 1));
    assert!(changed("\"to\":7", "\"to\":8").contains("did not sign"));
    assert!(changed("\"stack\":200", "\"stack\":300").contains("forged a player's request"));
    assert!(
        changed("\"stacks\":{\"s1\":", "\"stacks\":{\"s1\":1").contains("not what the hand gives")
    );
    let lines: Vec<_> = text.split_inclusive('\n').collect();
    let without = |index: usize| [&lines[..index], &lines[index + 1..]].concat().concat();
    assert!(refusal(&without(2)).contains("missing"));
    assert!(refusal(&without(4)).contains("did not sign"));
    let closing =
        lines.iter().rposition(|line| line.contains("\"closing\":{\"seat\":\"s1\"")).unwrap();
    let forged = text.replace(lines[closing], &lines[closing].replace("\"s1\"", "\"s2\""));
    assert!(refusal(&forged).contains("did not sign"));
    assert!(Receipts::verify(text.replace('\n', "\r\n").as_bytes()).is_ok());
}

#[test]
fn a_loss_that_its_player_never_signed_is_disputed() {
    let mut table = dealt(Game::Holdem, 3, 1);
    table.crash(2);
    table.play_on();
    table.vote_out(2, &[0, 1]);
    table.play_on();
    let players = table.verified(1).players;
    assert!(players.iter().map(|it| (it.signed_hands, it.disputed)).eq([(1, 0), (1, 0), (0, 2)]));
    assert_eq!(table.players[1].outcome.as_ref().unwrap().signed_hands, 0);
}

#[test]
fn a_resumed_table_writes_each_hand_once() {
    let mut table = dealt(Game::Holdem, 3, 3);
    (0..3).for_each(|_| _ = table.act(Action::Fold));
    assert!(table.verified(1).players.iter().all(|player| player.signed_hands == 1));
    table.command(1, Command::Suspend);
    assert_eq!(table.verified(1).unfinished.len(), 1);
    table.resume(1, false);
    table.play_on();
    table.assert_finished(&[0, 1, 2]);
    assert_eq!(text(&table).matches("{\"receipt\":").count(), 3);
}
