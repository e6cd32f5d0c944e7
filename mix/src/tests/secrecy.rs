//! Two players pool all their secrets against the third, and try each way that those offer to open
//! a card. Each attack is also shown to work once it has the one secret that it lacks.

use curve25519_dalek::{RistrettoPoint, Scalar};

use super::{key_of, shuffle_of};
use crate::group::{Element, Pair, card, random_scalar};
use crate::harness::{Table, labels};
use crate::mixer::Round;
use crate::rounds::announce;
use crate::shuffle::Witness;
use crate::{Deck, Held, Mixer, Progress, wire};

const CARDS: u16 = 6;

/// The honest player shuffles between the two others.
const HONEST: usize = 1;

/// What the two others know.
#[derive(Default)]
struct Coalition {
    /// The sum of their keys, for each deck.
    keys: Vec<Scalar>,
    /// The ρ of each of their shuffles.
    rho: Vec<Vec<Scalar>>,
    /// The sum of their blindings.
    t: Scalar,
    /// Every point that the honest player has sent, and zero.
    heard: Vec<RistrettoPoint>,
}

fn label(point: RistrettoPoint) -> Option<u16> {
    (0..CARDS).find(|&label| card(label).point == point)
}

impl Coalition {
    fn hear(&mut self, message: &[u8]) {
        let fields = message.as_chunks().0.iter().chain([&[0; 32]]);
        self.heard.extend(fields.filter_map(|field| Some(wire::element(field).ok()?.point)));
    }

    /// Plays a round, and keeps the coalition's secrets. An honest player who `is_lazy` adds no ρ to
    /// the cards, and tells them its blinding.
    fn round(&mut self, table: &mut Table, mixer: Mixer, is_lazy: bool) -> Progress {
        let mut checked = Vec::new();
        for player in mixer.owing() {
            let message = match &*mixer.round {
                Round::Shuffle(_) if player != HONEST || is_lazy => {
                    let mut witness = Witness::random(CARDS.into(), &mut table.rng);
                    match player {
                        HONEST => witness.rho.fill(Scalar::ZERO),
                        _ => self.rho.push(witness.rho.to_vec()),
                    }
                    let shuffle = shuffle_of(&mixer);
                    shuffle.prove(&shuffle.apply(&witness), witness, &mut table.rng)
                }
                Round::Blinding(round) if player != HONEST || is_lazy => {
                    let t = random_scalar(&mut table.rng);
                    self.t += *t;
                    let multiples = round.multiples(mixer.sender(player).unwrap());
                    announce(&multiples, &key_of(*t), &mut table.rng)
                }
                _ => table.message(&mixer, player),
            };
            if player == HONEST {
                self.hear(&message);
            }
            checked.push(mixer.check(player, &message).unwrap());
        }
        mixer.close_round(checked).unwrap()
    }

    /// Returns the deck, and its last round.
    fn make(&mut self, table: &mut Table, mut mixer: Mixer, is_lazy: bool) -> (Deck, Mixer) {
        self.keys.push(*table.keys[0].secret + *table.keys[2].secret);
        loop {
            match self.round(table, mixer.clone(), is_lazy) {
                Progress::Next(next) => mixer = next,
                Progress::Done(deck) => return (deck, mixer),
            }
        }
    }

    fn hear_share(&mut self, table: &mut Table, deck: &Deck, position: usize) {
        self.hear(&deck.share(HONEST, &table.keys[HONEST], &[position], &mut table.rng).unwrap());
    }

    /// Takes off their own shares, and then tries each point that they heard as the last one.
    fn open_by_keys(&self, [a, b]: Pair) -> Option<u16> {
        let mut rests = self.keys.iter().map(|key| b.point - key * a.point);
        rests.find_map(|rest| self.heard.iter().find_map(|share| label(rest - share)))
    }

    /// Takes off what their last two shuffles added, along every path that the card could take.
    fn open_by_shuffles(&self, deck: &Deck, position: usize) -> Option<u16> {
        let key: RistrettoPoint = deck.pile().keys.iter().map(|key| key.point).sum();
        let [first, last] = self.rho.last_chunk().unwrap();
        let mut sums = first.iter().flat_map(|first| last.iter().map(move |last| first + last));
        sums.find_map(|rho| label(deck.pile().pairs[position][1].point - rho * key))
    }

    /// Takes their blinding off a tag, for each share of it that they may have heard.
    fn open_by_tag(&self, blinded: &Element) -> Option<u16> {
        let tags: Vec<_> = (0..CARDS).map(|label| self.t * card(label).point).collect();
        let found = |share| tags.iter().position(|&tag| tag == blinded.point - share);
        self.heard.iter().find_map(found).map(|label| label as u16)
    }

    #[track_caller]
    fn assert_closed(&self, deck: &Deck, position: usize) {
        assert_eq!(self.open_by_keys(deck.pile().pairs[position]), None);
        assert_eq!(self.open_by_shuffles(deck, position), None);
    }
}

/// Position 0 is the honest player's, and 1 is a common card. The rest go to the coalition.
fn deal(coalition: &mut Coalition, table: &mut Table, is_lazy: bool) -> (Deck, u16) {
    let (mut deck, _) = coalition.make(table, table.mixer(&labels(CARDS)), is_lazy);
    let own = table.deal(&mut deck, HONEST, 0);
    for position in 2..deck.len() {
        coalition.hear_share(table, &deck, position);
    }
    (deck, own)
}

/// The stub, and the blinded B of the honest player's held card.
fn stub(coalition: &mut Coalition, rest: &mut Table, old: &Deck, is_lazy: bool) -> (Deck, Element) {
    let held = [Held { player: HONEST, old_player: HONEST, position: 0 }];
    let mixer = Mixer::stub(rest.context.clone(), &labels(CARDS), old, &held).unwrap();
    let (stub, last) = coalition.make(rest, mixer, is_lazy);
    let Round::Tags(round) = &*last.round else { panic!("a stub ends with its tags") };
    (stub, round.held[0].pair[1])
}

#[test]
fn all_the_others_cannot_open_an_honest_card_or_an_early_common_card() {
    let (coalition, table) = (&mut Coalition::default(), &mut Table::new(3, 1));
    let (mut deck, own) = deal(coalition, table, false);
    coalition.assert_closed(&deck, 0);
    coalition.assert_closed(&deck, 1);

    let cards = table.open_all(&mut deck);
    assert_eq!(cards[0], own);
    for position in [0, 1] {
        coalition.hear_share(table, &deck, position);
        assert_eq!(coalition.open_by_keys(deck.pile().pairs[position]), Some(cards[position]));
    }
}

#[test]
fn all_the_others_cannot_open_a_held_card_or_a_common_card_across_a_stub() {
    let (coalition, table) = (&mut Coalition::default(), &mut Table::new(3, 2));
    let (old, own) = deal(coalition, table, false);
    let rest = &mut table.of(&[0, 1, 2], 3);
    let (mut stub, blinded) = stub(coalition, rest, &old, false);
    assert_eq!(coalition.open_by_tag(&blinded), None);
    for position in [0, 1] {
        assert_eq!(coalition.open_by_keys(old.pile().pairs[position]), None);
    }
    (0..stub.len()).for_each(|position| coalition.assert_closed(&stub, position));

    coalition.hear_share(table, &old, 0);
    assert_eq!(coalition.open_by_keys(old.pile().pairs[0]), Some(own));
    coalition.hear_share(rest, &stub, 0);
    assert_eq!(coalition.open_by_keys(stub.pile().pairs[0]), Some(rest.open_all(&mut stub)[0]));
}

#[test]
fn the_attacks_work_on_a_player_who_keeps_no_secret() {
    let (coalition, table) = (&mut Coalition::default(), &mut Table::new(3, 4));
    let (old, own) = deal(coalition, table, true);
    assert_eq!(coalition.open_by_shuffles(&old, 0), Some(own));
    let (_, blinded) = stub(coalition, &mut table.of(&[0, 1, 2], 5), &old, true);
    assert_eq!(coalition.open_by_tag(&blinded), Some(own));
}
