//! What there is to tell besides the play of a hand: timeouts, purchases and changing stakes.

use nodealer_poker::{Chips, HandEvent, HandTerms};
use nodealer_table::{Lineup, MatchView, Offer, TableEvent};

use super::terms::time;
use super::{Narrator, ring, stakes_phrase};

/// Remembers enough of a table to say what has changed.
#[derive(Default)]
pub(crate) struct Commentator {
    lineup: Option<Lineup>,
    last_hand: Option<HandTerms>,
    offer: Option<Offer>,
    /// The coming blinds, as last announced.
    next_blinds: Option<[Chips; 2]>,
}

impl Commentator {
    /// The sentences for an event that `view` has just taken in. They go before the narrator's.
    pub(crate) fn tell(&mut self, view: &MatchView, event: &TableEvent) -> Vec<String> {
        let narrator = Narrator(view);
        let told = match *event {
            TableEvent::Lineup(ref now) => {
                let before = self.lineup.replace((**now).clone());
                return before
                    .map(|before| ring::changes(narrator, &before, now))
                    .unwrap_or_default();
            }
            TableEvent::Hand(HandEvent::Start(terms)) => {
                let change =
                    self.last_hand.replace(terms).and_then(|last| new_hand(view, last, terms));
                let level = narrator.next_level();
                let level =
                    level.and_then(|(next, first)| self.level(next, format!("with hand {first}")));
                return change.into_iter().chain(level).collect();
            }
            TableEvent::Level { next, time_left, .. } => {
                let seconds = time_left.as_secs().saturating_add(1);
                let rounded =
                    if seconds > 90 { seconds.saturating_add(30) / 60 * 60 } else { seconds };
                self.level(next, format!("in about {}", time(rounded)))
            }
            TableEvent::TimedOut { seat, .. } => {
                Some(format!("{} out of time.", narrator.does(seat, "run")))
            }
            TableEvent::Idle => Some("Your time ran out twice running, so you sit out.".to_owned()),
            TableEvent::Broke => Some("You have no chips left.".to_owned()),
            TableEvent::Buying(0) => {
                Some("Your stack no longer allows the chips that you asked for.".to_owned())
            }
            TableEvent::Buying(chips) => {
                Some(format!("You have asked for {}.", narrator.priced(chips)))
            }
            TableEvent::Bought { seat, chips, total, .. } => Some(format!(
                "{} {}, which makes {total} bought in all.",
                narrator.does(seat, "buy"),
                narrator.priced(chips)
            )),
            TableEvent::Offered(offer) => offered(narrator, self.offer.replace(offer), offer),
            TableEvent::Declined { seat, .. } => {
                self.offer = None;
                let verb = if seat == narrator.host() { "withdraw" } else { "decline" };
                Some(format!("{} the proposal, so the stakes stay.", narrator.does(seat, verb)))
            }
            TableEvent::NewStakes(stakes) => {
                self.offer.take_if(|offer| offer.stakes == stakes);
                // The next hand need not announce higher blinds as well.
                self.last_hand = None;
                Some(format!("The game is now {}.", stakes_phrase(stakes)))
            }
            _ => ring::tell(narrator, event),
        };
        told.into_iter().collect()
    }

    fn level(&mut self, next: [Chips; 2], when: String) -> Option<String> {
        let [small, big] = next;
        (self.next_blinds.replace(next) != Some(next))
            .then(|| format!("Blinds of {small}/{big} come {when}."))
    }
}

fn new_hand(view: &MatchView, last: HandTerms, terms: HandTerms) -> Option<String> {
    let [small, big] = terms.stakes().blinds;
    if terms.number() == last.number() && view.is_ring() {
        return Some(format!("Hand {} is told again, as it now stands.", terms.number()));
    }
    (big > last.stakes().blinds[1]).then(|| format!("The blinds rise to {small}/{big}."))
}

fn offered(narrator: Narrator, before: Option<Offer>, now: Offer) -> Option<String> {
    let Some(before) = before.filter(|before| before.stakes == now.stakes) else {
        let proposes = narrator.does(narrator.host(), "propose");
        return Some(format!("{proposes} {}.", stakes_phrase(now.stakes)));
    };
    // One who has left is no longer awaited either.
    let agreed = (before.awaited - now.awaited) & narrator.0.names().seats();
    (!agreed.is_empty()).then(|| format!("{}.", narrator.all_do(agreed, "agree")))
}
