//! Deals of a ring table: the real verifiable shuffle, with all its players on one thread.

use nodealer_mix::{Context, Deck, Error as MixError, Mixer, Progress, SecretKey};
use nodealer_mpc::Seat;
use rand::{RngExt, SeedableRng};
use rand_chacha::ChaCha20Rng;

use super::checks::Shape;
use super::dealing::Batch;
use crate::Error;

pub(super) struct RingDealer {
    shape: Shape,
    /// For each seat, the seed that it uses for every deal, if it is fixed.
    fixed_seeds: Vec<Option<[u8; 32]>>,
}

struct Player {
    key: SecretKey,
    rng: ChaCha20Rng,
}

impl RingDealer {
    /// The host has the first seat. Fixing the guest fixes all the others.
    pub(super) fn new(
        shape: Shape,
        seats: usize,
        fixed: Option<Seat>,
        rng: &mut ChaCha20Rng,
    ) -> Self {
        let role = |seat| if seat == 0 { Seat::Host } else { Seat::Guest };
        let seed = |seat| (fixed == Some(role(seat))).then(|| rng.random());
        Self { shape, fixed_seeds: (0..seats).map(seed).collect() }
    }

    /// The top cards of a new deck.
    pub(super) fn deal(&self, rng: &mut ChaCha20Rng) -> Result<Batch, Error> {
        let mut players: Vec<_> = (self.fixed_seeds.iter())
            .map(|seed| {
                let mut rng = ChaCha20Rng::from_seed(seed.unwrap_or_else(|| rng.random()));
                Player { key: SecretKey::random(&mut rng), rng }
            })
            .collect();
        let identities: Vec<_> = players.iter().map(|_| rng.random()).collect();
        let context = Context::new(rng.random(), rng.random(), &identities);
        self.shuffle(context, &mut players)
            .and_then(|deck| self.open(deck, &mut players))
            .map_err(Error::secure_run)
    }

    fn shuffle(&self, context: Context, players: &mut [Player]) -> Result<Deck, MixError> {
        let mut mixer = Mixer::new(context, &(0..self.shape.deck as u16).collect::<Vec<_>>())?;
        loop {
            let mut checked = Vec::new();
            for seat in mixer.owing() {
                let Player { key, rng } = &mut players[seat];
                // A mixer does not check the shuffle that it made itself, so a copy makes it.
                checked.push(mixer.check(seat, &mixer.clone().message(seat, key, None, rng)?)?);
            }
            match mixer.close_round(checked)? {
                Progress::Next(next) => mixer = next,
                Progress::Done(deck) => return Ok(deck),
            }
        }
    }

    fn open(&self, mut deck: Deck, players: &mut [Player]) -> Result<Batch, MixError> {
        let positions: Vec<_> = (0..self.shape.cards).collect();
        for (seat, Player { key, rng }) in players.iter_mut().enumerate() {
            let message = deck.share(seat, key, &positions, rng)?;
            deck.add(&deck.check(seat, &positions, &message)?);
        }
        positions.iter().map(|&position| deck.open(position).map(u64::from)).collect()
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::audit::battery::Battery;

    const SHAPE: Shape = Shape { deck: 3, cards: 3 };

    #[test]
    fn the_host_alone_makes_the_deals_uniform() {
        let rng = &mut ChaCha20Rng::seed_from_u64(1);
        let dealer = RingDealer::new(SHAPE, 3, Some(Seat::Guest), rng);
        let mut battery = Battery::new(SHAPE);
        for _ in 0..500 {
            assert!(battery.add(&dealer.deal(rng).unwrap(), None).is_continue());
        }
        assert_eq!(battery.judge("", Vec::new()).failure(), None);
    }

    #[test]
    fn a_fixed_seat_shuffles_alike_in_every_deal() {
        let rng = &mut ChaCha20Rng::seed_from_u64(2);
        let mut fixed = |seat| {
            let seeds = RingDealer::new(SHAPE, 3, seat, rng).fixed_seeds;
            seeds.iter().map(Option::is_some).collect::<Vec<_>>()
        };
        assert_eq!(fixed(None), [false; 3]);
        assert_eq!(fixed(Some(Seat::Host)), [true, false, false]);
        assert_eq!(fixed(Some(Seat::Guest)), [false, true, true]);

        let alone = RingDealer::new(Shape { deck: 9, cards: 9 }, 1, Some(Seat::Host), rng);
        assert_eq!(alone.deal(rng).unwrap(), alone.deal(rng).unwrap());
    }
}
