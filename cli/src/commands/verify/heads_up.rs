//! What the receipts of a heads-up match prove.

use nodealer_poker::{Move, Seat};
use nodealer_table::Verified;
use serde_json::{Value, json};

use crate::output::{count, game_title, short_id};

pub(super) fn json(verified: &Verified) -> Value {
    let Verified { id, keys, names, hands, stacks, bought, net, unsettled, .. } = verified;
    json!({
        "valid": true, "hands": hands, "stacks": stacks, "bought": bought, "net": net,
        "match": id, "keys": keys, "names": names, "unsettled_actions": unsettled.len(),
    })
}

pub(super) fn report(verified: &Verified) -> String {
    let Verified { keys, names, settings, hands, stacks, net, unsettled, .. } = verified;
    let mut text = format!(
        "Valid: both players signed {} of {} {}, in match {}.\n",
        count(*hands, "hand"),
        settings.betting,
        game_title(settings.game),
        short_id(&verified.id),
    );
    for seat in Seat::BOTH {
        text += &format!(
            "\n{} ({seat})\n  key    {}\n  stack  {}\n  net    {:+}\n",
            names[seat], keys[seat], stacks[seat], net[seat]
        );
        if settings.is_cash() {
            text += &format!("  bought {}\n", verified.bought[seat]);
        }
    }
    if !unsettled.is_empty() {
        let actions: Vec<_> = unsettled
            .iter()
            .map(|&(seat, chosen)| format!("{seat} {}", describe(chosen)))
            .collect();
        text += &format!(
            "\nHand {} is unsettled, and not in the score: {}.\nThat does not show who left.\n",
            hands + 1,
            actions.join(", ")
        );
    }
    text
}

fn describe(chosen: Move) -> String {
    match chosen {
        Move::Fold => "folds".to_owned(),
        Move::Check => "checks".to_owned(),
        Move::Call => "calls".to_owned(),
        Move::Raise { to } => format!("raises to {to}"),
        Move::Draw { places } => format!("draws {}", places.count_ones()),
        Move::Show => "shows".to_owned(),
        Move::Muck => "mucks".to_owned(),
    }
}
