//! The ledger of a series of matches, as one player reads it.

use nodealer_link::PublicKey;
use rust_decimal::Decimal;

use crate::commands::ledger::{Dispute, Ledger, Who};
use crate::output::signed;

const DISPUTED: &str = "Disputed hands are left out: `nodealer ledger` lists them.";

#[derive(Clone, Default)]
pub(crate) struct Accounts {
    pub(crate) matches: usize,
    /// The biggest winner first.
    pub(crate) players: Vec<Account>,
    /// Empty after practice.
    pub(crate) payments: Vec<Payment>,
    /// What the figures leave out.
    pub(crate) caveat: Option<String>,
}

#[derive(Clone)]
pub(crate) struct Account {
    pub(crate) key: PublicKey,
    pub(crate) name: String,
    pub(crate) is_you: bool,
    pub(crate) net: Decimal,
}

#[derive(Clone)]
pub(crate) struct Payment {
    /// Each is `None` for us.
    pub(crate) from: Option<String>,
    pub(crate) to: Option<String>,
    pub(crate) amount: Decimal,
}

impl Account {
    pub(crate) fn who(&self) -> &str {
        if self.is_you { "You" } else { &self.name }
    }
}

impl Payment {
    /// `fit` shortens a name.
    pub(crate) fn tell(&self, fit: impl Fn(&str) -> String) -> String {
        let from = self.from.as_deref().map_or("You pay".to_owned(), |name| fit(name) + " pays");
        format!("{from} {} {}", self.to.as_deref().map_or("you".to_owned(), &fit), self.amount)
    }
}

/// Which of a ledger's players we are. Two who share a key differ by name.
fn find<'a>(ledger: &'a Ledger, us: &Who) -> Option<&'a Who> {
    let holders = ledger.players.iter().map(|player| &player.who).filter(|who| who.key == us.key);
    holders.min_by_key(|who| who.name != us.name)
}

fn caveat(ledger: &Ledger, us: Option<&Who>) -> Option<String> {
    let folded = ledger.disputes.iter().find_map(|dispute| match dispute {
        Dispute::Folded { player, .. } if Some(&player.who) == us => Some(-player.net),
        _ => None,
    });
    match folded {
        Some(amount) => {
            Some(format!("You owe {amount} more from the last hand. Ask the others whom to pay."))
        }
        None => (!ledger.disputes.is_empty()).then(|| DISPUTED.to_owned()),
    }
}

impl Accounts {
    pub(super) fn of(ledger: &Ledger, us: Option<&Who>, is_practice: bool) -> Self {
        let us = us.and_then(|us| find(ledger, us));
        // Otherwise "You pays Bo" could pass for a debt of ours.
        let label = |who: &Who| match who.name.eq_ignore_ascii_case("you") {
            true => format!("{:.8} ({})", who.key, who.name),
            false => ledger.label(who),
        };
        let other = |who: &Who| (Some(who) != us).then(|| label(who));
        let players = ledger.players.iter().map(|player| Account {
            key: player.who.key,
            name: label(&player.who),
            is_you: Some(&player.who) == us,
            net: player.net,
        });
        let payments = ledger.payments.iter().filter(|_| !is_practice).map(|payment| Payment {
            from: other(&payment.from),
            to: other(&payment.to),
            amount: payment.amount,
        });
        Self {
            matches: ledger.matches,
            players: players.collect(),
            payments: payments.collect(),
            caveat: caveat(ledger, us),
        }
    }

    /// Our own result, once it is more than one match's.
    pub(crate) fn headline(&self) -> Option<String> {
        let net =
            self.players.iter().find(|player| player.is_you).filter(|_| self.matches > 1)?.net;
        let result = match net {
            _ if net.is_zero() => "even".to_owned(),
            _ if net.is_sign_positive() => format!("up {net}"),
            _ => format!("down {}", -net),
        };
        Some(format!("Over {} matches you are {result}.", self.matches))
    }

    /// All of it, as lines of text.
    pub(crate) fn lines(&self) -> Vec<String> {
        let mut lines = Vec::from_iter(self.headline());
        lines.extend((!self.players.is_empty()).then(|| "The evening:".to_owned()));
        lines.extend(self.players.iter().map(|it| format!("{:>10}  {}", signed(it.net), it.who())));
        lines.extend(self.payments.iter().map(|payment| payment.tell(str::to_owned) + "."));
        lines.extend(self.caveat.clone());
        lines
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::commands::ledger::{self, Player};
    use crate::front::scripted_hands::{lineup, seat};

    /// What Ada reads if `loser`, with the key of this seat, owes Bo 5 and she is even.
    fn lines(loser: &str, key_of: usize, is_practice: bool) -> String {
        let who = |number, name: &str| Who { key: lineup(3).keys[seat(number)], name: name.into() };
        let (from, to, amount) = (who(key_of, loser), who(2, "Bo"), Decimal::from(5));
        let nets = [(to.clone(), amount), (from.clone(), -amount), (who(1, "Ada"), Decimal::ZERO)];
        let ledger = Ledger {
            matches: 2,
            hands: 9,
            players: nets.map(|(who, net)| Player { who, net }).into(),
            payments: vec![ledger::Payment { from, to, amount }],
            disputes: Vec::new(),
            conflicts: Vec::new(),
        };
        Accounts::of(&ledger, Some(&who(1, "Ada")), is_practice).lines().join("\n")
    }

    #[test]
    fn nobody_passes_for_us_by_a_name_or_a_shared_key() {
        for (loser, key_of) in [("You", 3), ("Ada", 3), ("Cy", 1)] {
            let text = lines(loser, key_of, false);
            assert!(text.starts_with("Over 2 matches you are even."), "{text}");
            assert!(text.ends_with(" pays Bo 5.") && !text.contains("You pay"), "{text}");
        }
    }

    #[test]
    fn nobody_pays_for_practice() {
        assert!(!lines("Cy", 3, true).contains("pay"));
    }
}
