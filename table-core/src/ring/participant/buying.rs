//! Buying chips at a cash table.

use nodealer_poker::Chips;

use super::{Intent, Participant};
use crate::TableEvent;
use crate::ring::crypto::Crypto;
use crate::ring::requests::{Request, RequestKind};
use crate::ring::standing::{Member, Standing};
use crate::ring::wire::Up;

#[derive(Default)]
pub(super) struct Buying {
    /// The chips that our player has asked for and not yet got.
    chips: Chips,
    /// It is signed once and repeated as it is, so that it cannot be granted twice.
    request: Option<Box<Request>>,
    /// Whether the present host has been sent the request.
    pub(super) is_sent: bool,
    has_told_broke: bool,
}

impl<C: Crypto> Participant<C> {
    pub(super) fn buy(&mut self, chips: Chips) -> Result<(), String> {
        if self.buying.chips > 0 {
            return Err(format!("you have asked for {} chips already", self.buying.chips));
        }
        let (settings, entry) =
            (self.table.settings(), self.id().and_then(|id| self.roster.find(&id)));
        let (stack, net) = entry.map_or((settings.stack, 0), |entry| (entry.stack, entry.net));
        settings.check_purchase(stack, net, chips)?;
        self.buying.chips = chips;
        self.tell(TableEvent::Buying(chips));
        Ok(())
    }

    pub(super) fn repeat_purchase(&mut self) {
        if let Some(request) = self.buying.request.clone()
            && !std::mem::replace(&mut self.buying.is_sent, true)
        {
            self.send(Up::Request(request));
        }
    }

    /// Handles an empty stack, and signs a request for any chips that our player wants.
    pub(super) fn sign_purchase(&mut self) {
        let is_open = self.table.settings().is_cash() && !self.is_over() && !self.is_going();
        let Some(&Member { stack, net, .. }) = self.our_member().filter(|_| is_open) else {
            return;
        };
        let before =
            self.id().and_then(|id| self.record().find(&id)).map(|it| it.bought(&self.table));
        let has_no_more = self.table.settings().bought(stack, net)
            == before.unwrap_or(self.table.settings().stack);
        if has_no_more && self.is_purchase_answered(&self.roster) {
            self.buying = Buying::default();
            self.tell(TableEvent::Buying(0));
        }
        self.buying.has_told_broke &= stack == 0;
        if stack == 0 && self.buying.chips == 0 {
            self.on_broke();
        }
        if self.buying.chips > 0 && self.buying.request.is_none() {
            self.buying.request = self.ask(RequestKind::Buy(self.buying.chips));
            self.buying.is_sent = true;
        }
    }

    fn is_purchase_answered(&self, standing: &Standing) -> bool {
        let has_passed = |request: &Request| {
            Some(standing.find(&request.player)?.last_request >= request.number)
        };
        self.buying.request.as_deref().and_then(has_passed) == Some(true)
    }

    fn on_broke(&mut self) {
        if self.config.preferences.rebuy && self.buy(self.table.settings().stack).is_ok() {
            return;
        }
        // A host stays for as long as two others could play on.
        if self.config.preferences.leave_when_broke
            && (!self.is_host() || self.roster.members.len() <= 2)
        {
            self.intent = Intent::Leave;
        } else if !std::mem::replace(&mut self.buying.has_told_broke, true) {
            self.tell(TableEvent::Broke);
        }
    }

    /// Tells our player what was bought for the hand that has just opened.
    pub(super) fn tell_purchases(&mut self) {
        let starting = self.table.settings().stack;
        let purchase = |member: &Member| {
            let total = member.bought(&self.table);
            let before = self.base.find(&member.id).map_or(starting, |it| it.bought(&self.table));
            (total > before).then(|| TableEvent::Bought {
                seat: member.seat,
                chips: total - before,
                total,
            })
        };
        let ours = self.our_member().and_then(purchase);
        let all: Vec<_> = self.roster.members.iter().filter_map(purchase).collect();
        all.into_iter().for_each(|event| self.tell(event));
        if self.is_purchase_answered(&self.roster) {
            self.buying = Buying::default();
            ours.is_none().then(|| self.tell(TableEvent::Buying(0)));
        }
    }
}
