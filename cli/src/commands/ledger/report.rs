//! A ledger as text and as JSON.

use std::fmt;

use rust_decimal::Decimal;
use rust_decimal::prelude::ToPrimitive;
use serde_json::{Value, json};

use super::{Dispute, Ledger, Payment, Who};
use crate::output::{count, short_id, signed};

impl Ledger {
    /// A name, with the start of its key if another key has that name too.
    pub(crate) fn label(&self, who: &Who) -> String {
        let is_shared = self.players.iter().any(|it| it.who.name == who.name && it.who != *who);
        match is_shared {
            true => format!("{} ({:.8})", who.name, who.key),
            false => who.name.clone(),
        }
    }

    pub(super) fn json(&self) -> Value {
        let players = self.players.iter().map(|player| {
            json!({"key": player.who.key, "name": player.who.name, "net": number(player.net)})
        });
        let disputes = self.disputes.iter().map(|dispute| match dispute {
            Dispute::Unfinished { id, hand } => json!({"match": id, "hand": hand}),
            Dispute::Folded { id, player } => {
                let Who { key, name } = &player.who;
                json!({"match": id, "from": name, "from_key": key, "chips": number(-player.net)})
            }
            Dispute::Unsigned { id, loss } => {
                let mut line = payment(loss);
                line["match"] = json!(id);
                line
            }
        });
        json!({
            "players": Value::from_iter(players),
            "payments": Value::from_iter(self.payments.iter().map(payment)),
            "disputed": Value::from_iter(disputes),
            "conflicts": self.conflicts, "matches": self.matches, "hands": self.hands,
        })
    }
}

fn payment(Payment { from, to, amount }: &Payment) -> Value {
    json!({
        "from": from.name, "to": to.name, "chips": number(*amount),
        "from_key": from.key, "to_key": to.key,
    })
}

fn number(amount: Decimal) -> Value {
    amount.to_i64().filter(|_| amount.is_integer()).map_or(json!(amount.to_f64()), Value::from)
}

impl fmt::Display for Ledger {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let matches = if self.matches == 1 { "match" } else { "matches" };
        writeln!(f, "{} in {} {matches}.\n", count(self.hands, "hand"), self.matches)?;
        for player in &self.players {
            writeln!(f, "{:>12}  {:.8}  {}", signed(player.net), player.who.key, player.who.name)?;
        }
        writeln!(f, "\n{}", if self.payments.is_empty() { "Nobody owes." } else { "To settle:" })?;
        for Payment { from, to, amount } in &self.payments {
            writeln!(f, "  {} pays {} {amount}", self.label(from), self.label(to))?;
        }
        for id in &self.conflicts {
            writeln!(
                f,
                "\nTwo files have the id {}, but do not fit together. Both count.",
                short_id(id)
            )?;
        }
        if !self.disputes.is_empty() {
            writeln!(f, "\nDisputed, and not counted above:")?;
        }
        self.disputes.iter().try_for_each(|dispute| match dispute {
            Dispute::Unfinished { id, hand } => {
                writeln!(f, "  Match {}: hand {hand} is unfinished.", short_id(id))
            }
            Dispute::Folded { id, player } => {
                let (id, name, amount) = (short_id(id), self.label(&player.who), -player.net);
                writeln!(f, "  Match {id}: {name} folded it, and owes its winner {amount} more.")
            }
            Dispute::Unsigned { id, loss } => {
                let Payment { from, to, amount } = &**loss;
                let (id, from, to) = (short_id(id), self.label(from), self.label(to));
                writeln!(
                    f,
                    "  Match {id}: {from} lost {amount} to {to}, and has not signed for it."
                )
            }
        })
    }
}
