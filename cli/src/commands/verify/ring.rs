//! What the receipts of a ring table prove.

use nodealer_poker::{SeatId, Seats};
use nodealer_table::{PlayerRecord, VerifiedTable};
use serde_json::{Value, json};

use crate::output::{count, game_title, short_id};

pub(super) fn json(table: &VerifiedTable) -> Value {
    // Of several who had one seat, the last is named, and the seat's net is that of them all.
    let last = |field: fn(&PlayerRecord) -> Value| -> Seats<Value> {
        table.players.iter().map(|player| (player.seat, field(player))).collect()
    };
    let net_of = |seat: SeatId| {
        let players = table.players.iter().filter(|player| player.seat == seat);
        players.fold(0_i64, |net, player| net.saturating_add(player.net))
    };
    let names = last(|player| json!(player.name));
    let player = |player: &PlayerRecord| {
        json!({
            "key": player.key, "name": player.name, "seat": player.seat, "left": player.has_left,
            "stack": player.stack, "bought": player.bought, "net": player.net, "signed_hands": player.signed_hands,
            "disputed": player.disputed, "convicted": player.cheat.map(|cheat| cheat.to_string()),
        })
    };
    let unfinished =
        table.unfinished.iter().map(|(hand, owing)| json!({"hand": hand, "owing": owing}));
    json!({
        "valid": true, "hands": table.hands, "hands_checked": table.hands_checked,
        "match": table.id, "seats": table.seats, "net": names.seats().map(net_of), "names": names,
        "keys": last(|player| json!(player.key)), "stacks": last(|player| json!(player.stack)),
        "players": table.players.iter().map(player).collect::<Vec<_>>(),
        "unfinished": unfinished.collect::<Vec<_>>(),
    })
}

pub(super) fn report(table: &VerifiedTable) -> String {
    let mut text = format!(
        "Valid: {} of {} {}, at table {} of {} seats.\n",
        count(table.hands, "hand"),
        table.settings.betting,
        game_title(table.settings.game),
        short_id(&table.id),
        table.seats,
    );
    if table.hands_checked < table.hands {
        let held = table.hands_checked;
        text += &format!("The file holds {held} of them: its writer was away for the rest.\n");
    }
    text.extend(table.players.iter().map(|player| player_report(player, table)));
    for (hand, owing) in &table.unfinished {
        let owing: Vec<_> = owing.iter().map(ToString::to_string).collect();
        let waited = match owing.is_empty() {
            true => String::new(),
            false => format!(" It waited for {}, who may have been cut off.", owing.join(", ")),
        };
        text += &format!("\nHand {hand} is unfinished, and not in the score.{waited}\n");
    }
    text
}

fn player_report(player: &PlayerRecord, table: &VerifiedTable) -> String {
    let PlayerRecord { name, seat, key, stack, net, .. } = player;
    let left = if player.has_left { ", left" } else { "" };
    let signed = match player.signed_hands {
        0 => "no hand".to_owned(),
        signed if signed == table.hands => "every hand".to_owned(),
        signed => format!("up to hand {signed}"),
    };
    let mut text = format!(
        "\n{name} ({seat}{left})\n  key       {key}\n  stack     {stack}\n  net       {net:+}\n  signed    {signed}\n"
    );
    if table.settings.is_cash() {
        text += &format!("  bought    {}\n", player.bought);
    }
    if player.disputed > 0 {
        text += &format!("  disputed  {} lost after that\n", count(player.disputed, "chip"));
    }
    text.extend(player.cheat.map(|cheat| format!("  cheated   {cheat}\n")));
    text
}
