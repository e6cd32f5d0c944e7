//! A recorded hand as the events that a table gives out, so that a screen can show it again.

use rust_decimal::prelude::ToPrimitive;

use super::{Amount, Play, RecordedHand, Step};
use crate::rules::{Bank, Terms};
use crate::{
    Act, Card, Chips, HandEvent, HandResult, HandTerms, Pot, SeatId, SeatSet, Seats, Stakes,
};

impl RecordedHand {
    /// The hand as its [`writer`](Self::writer) saw it, or else as a watcher would, with the players
    /// in their [`seats`](super::HandNotes::seats).
    ///
    /// It is `None` if no table of ours could have dealt the hand, which takes whole chips, two
    /// blinds and equal antes, or if the file does not give its board or its result.
    pub fn events(&self) -> Option<Vec<HandEvent>> {
        let terms = self.terms()?;
        let mut builder = EventBuilder {
            hand: self,
            bank: Terms::from(&terms).post(),
            held: Vec::new(),
            stood_pat: SeatSet::EMPTY,
            board: Vec::new(),
            events: vec![HandEvent::Start(terms)],
        };
        let is_deal = |step: &Step| matches!(step.play, Play::Deal(_));
        let is_one_deal = |a: &Step, b: &Step| is_deal(a) && is_deal(b) && a.street == b.street;
        for steps in self.steps.chunk_by(is_one_deal) {
            match steps {
                [step] if !is_deal(step) => builder.act(step)?,
                _ => builder.deal(steps)?,
            }
        }
        builder.events.push(HandEvent::End(self.result(&terms)?));
        Some(builder.events)
    }

    fn seat(&self, player: usize) -> Option<SeatId> {
        self.notes.seats.get(player).copied()
    }

    fn seats_of(&self, players: &[usize]) -> Option<SeatSet> {
        players.iter().map(|&player| self.seat(player)).collect()
    }

    fn chips_of(&self, amount: impl Fn(usize) -> Option<Amount>) -> Option<Seats<Chips>> {
        let seated = |player| Some((self.seat(player)?, chips(amount(player)?)?));
        (0..self.players.len()).map(seated).collect()
    }

    fn terms(&self) -> Option<HandTerms> {
        let blinds = self.chips_of(|player| Some(self.players[player].blind))?;
        let antes = self.chips_of(|player| Some(self.players[player].ante))?;
        let stacks = self.chips_of(|player| self.players[player].starting_stack)?;
        let (first, second) = (self.seat(0)?, self.seat(1)?);
        let posting = if self.players.len() == 2 { [second, first] } else { [first, second] };
        let stakes = Stakes::new(self.game, self.betting, posting.map(|s| blinds[s]), antes[first]);
        let is_usual = antes.values().all(|&ante| ante == stakes.ante)
            && blinds.iter().all(|(seat, &blind)| blind == 0 || posting.contains(&seat));
        let (number, button) = (self.notes.number.unwrap_or(1), *self.notes.seats.last()?);
        HandTerms::new(number, stakes, button, stacks).ok().filter(|_| is_usual)
    }

    fn result(&self, terms: &HandTerms) -> Option<HandResult> {
        let stacks = self.chips_of(|player| self.players[player].finishing_stack)?;
        let net = stacks.map(|seat, stack| stack.cast_signed() - terms.stacks[seat].cast_signed());
        let (mut pots, mut won) = (Vec::new(), Seats::<Chips>::default());
        for pot in &self.pots {
            pots.push(Pot { amount: chips(pot.amount)?, seats: self.seats_of(&pot.winners)? });
            for (&winner, &share) in pot.winners.iter().zip(&pot.shares) {
                let seat = self.seat(winner)?;
                won.insert(seat, won.of(seat) + chips(share)?);
            }
        }
        let void = self.steps.is_empty().then_some(self.seats_of(&self.voided_by)?);
        // A void hand has no pot in the file, so what its payers lost stands for one.
        if void.is_some_and(|payers| !payers.is_empty()) {
            won = net.seats().filter(|seat| net[seat] > 0).map(|seat| net[seat].cast_unsigned());
            pots.push(Pot { amount: won.values().sum(), seats: won.seats() });
        }
        let leaver = self.steps.last().filter(|step| step.play == Play::Forfeit);
        let left = leaver.and_then(|step| self.seat(step.player?));
        Some(HandResult { number: terms.number, stacks, net, pots, won, left, void })
    }
}

/// Turns a hand's steps into events, one after another.
struct EventBuilder<'a> {
    hand: &'a RecordedHand,
    bank: Bank,
    /// The writer's cards.
    held: Vec<Card>,
    /// Who is dealt no card in the draw to come, which a file does not write.
    stood_pat: SeatSet,
    board: Vec<Card>,
    events: Vec<HandEvent>,
}

impl EventBuilder<'_> {
    fn deal(&mut self, steps: &[Step]) -> Option<()> {
        let mut counts = std::mem::take(&mut self.stood_pat).map(|_| 0);
        let you = self.hand.writer.and_then(|writer| self.hand.seat(writer));
        let mut is_ours = you.is_some_and(|you| counts.get(you).is_some()) && !self.held.is_empty();
        for step in steps {
            let Play::Deal(cards) = &step.play else { continue };
            let Some(player) = step.player else {
                self.board.extend(known(cards)?);
                continue;
            };
            let seat = self.hand.seat(player)?;
            counts.insert(seat, counts.of(seat) + cards.len());
            if step.player == self.hand.writer {
                self.held.extend(cards.iter().flatten());
                is_ours |= cards.iter().any(Option::is_some);
            }
        }
        self.events.push(if counts.seats().is_empty() {
            self.bank.collect();
            HandEvent::Board { cards: self.board.clone() }
        } else {
            HandEvent::Dealt { counts, cards: is_ours.then(|| self.held.clone()) }
        });
        Some(())
    }

    fn act(&mut self, step: &Step) -> Option<()> {
        let seat = self.hand.seat(step.player?)?;
        let is_after_draw = !matches!(step.play, Play::Discard(_) | Play::PutOut | Play::Forfeit);
        if is_after_draw && !self.stood_pat.is_empty() {
            self.deal(&[])?;
        }
        let act = match &step.play {
            Play::Fold => Act::Fold,
            Play::Check => Act::Check,
            Play::Call { amount, .. } => {
                self.bank.bet_to(seat, self.bank.counts.current_bet());
                Act::Call(chips(*amount)?)
            }
            Play::Raise { to, opening, .. } => {
                let to = chips(*to)?;
                self.bank.bet_to(seat, to);
                if *opening { Act::Bet(to) } else { Act::Raise(to) }
            }
            Play::Discard(cards) => {
                self.bank.collect();
                if cards.is_empty() {
                    self.stood_pat.insert(seat);
                }
                self.held.retain(|&card| !cards.contains(&Some(card)));
                let discard = known(cards).filter(|_| step.player == self.hand.writer);
                Act::Draw { count: cards.len(), discard }
            }
            Play::Muck => {
                self.bank.collect();
                Act::Muck
            }
            Play::Show(cards) => {
                self.bank.collect();
                self.events.extend(known(cards).map(|cards| HandEvent::Show { seat, cards }));
                return Some(());
            }
            Play::PutOut => {
                self.events.push(HandEvent::Out(seat.into()));
                return Some(());
            }
            Play::Deal(_) | Play::Forfeit => return Some(()),
        };
        self.events.push(HandEvent::Acted { seat, act, chips: self.bank.counts });
        Some(())
    }
}

fn chips(Amount(amount): Amount) -> Option<Chips> {
    amount.to_u64().filter(|_| amount.is_integer())
}

fn known(cards: &[Option<Card>]) -> Option<Vec<Card>> {
    cards.iter().copied().collect()
}
