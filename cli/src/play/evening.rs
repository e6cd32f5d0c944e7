//! The matches of one run of the program, and what their receipts add up to.

use nodealer_link::PublicKey;
use rust_decimal::Decimal;

/// The ledger of an evening, as one player reads it.
#[derive(Clone, Default)]
pub(crate) struct Accounts {
    pub(crate) matches: usize,
    /// The biggest winner first.
    pub(crate) players: Vec<Account>,
    /// None in practice.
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

/// "+24", "-0.50", "0".
pub(crate) fn signed(net: Decimal) -> String {
    if net > Decimal::ZERO { format!("+{net}") } else { net.to_string() }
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

impl Accounts {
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
