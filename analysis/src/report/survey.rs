//! Builds the circuits that the report compares, counts their gates and times their deals.

use std::thread;

use nodealer_circuit_gen::{Shuffle, ShuffleError, ShuffleKind};
use nodealer_mpc::Program;
use serde::{Serialize, Serializer};

use crate::Error;
use crate::subject::Subject;

type Progress<'a> = &'a (dyn Fn(String) + Sync);

pub(super) const DECK: usize = 52;
/// The cards that a hand of five-card draw can need.
pub(super) const DRAW_CARDS: usize = 20;
/// Hold'em, five-card draw, a larger game, and the whole deck.
const DEALS: [usize; 4] = [9, DRAW_CARDS, 30, DECK];
/// From half a deck to eight decks.
pub(super) const DECK_SIZES: [usize; 5] = [26, 52, 104, 208, 416];
/// Bitonic keys to compare with the safe width.
const NARROW_KEYS: [usize; 4] = [4, 8, 16, 32];
/// Each circuit is timed over whole batches, with at least this many AND gates in all.
const TIMED_GATES: usize = 60_000;

/// All that is counted in one circuit.
#[derive(Serialize)]
pub(super) struct Counts {
    #[serde(serialize_with = "by_name")]
    pub(super) shuffle: ShuffleKind,
    pub(super) deck: usize,
    pub(super) cards: usize,
    pub(super) key_bits: Option<usize>,
    pub(super) exact: bool,
    pub(super) and: usize,
    pub(super) xor: usize,
    pub(super) not: usize,
    pub(super) and_depth: usize,
    pub(super) host_input_bits: usize,
    pub(super) guest_input_bits: usize,
    pub(super) and_combining: usize,
    pub(super) and_reducing: usize,
    pub(super) and_swapping: usize,
}

/// One secure deal, as measured.
#[derive(Serialize)]
pub struct Cost {
    pub(super) batch: usize,
    pub(super) bytes_per_deal: u64,
    pub(super) deal_ms: f64,
}

impl Cost {
    /// The deals in a batch, and the bytes and milliseconds of each deal.
    pub fn new(batch: usize, bytes_per_deal: u64, deal_ms: f64) -> Self {
        Self { batch, bytes_per_deal, deal_ms }
    }
}

/// A point of a plot.
#[derive(Serialize)]
pub(super) struct Point {
    #[serde(serialize_with = "by_name")]
    pub(super) shuffle: ShuffleKind,
    pub(super) deck: usize,
    pub(super) cards: usize,
    pub(super) key_bits: Option<usize>,
    /// `None` if the circuit is too large to build.
    pub(super) and: Option<usize>,
}

/// The counts for a standard deck, which are the same on every machine.
pub(super) struct Survey {
    /// Every shuffle at each of [`DEALS`].
    pub(super) deals: Vec<Counts>,
    /// Each plotted shuffle at every number of cards, but bitonic at a few.
    pub(super) by_cards: Vec<Point>,
    /// Bitonic sorts of the whole deck, with ever wider keys up to the safe width.
    pub(super) sorts: Vec<Counts>,
}

impl Survey {
    pub(super) fn take(progress: Progress<'_>) -> Result<Self, Error> {
        let (mut deals, mut by_cards, mut sorts) = (Vec::new(), Vec::new(), Vec::new());
        for cards in DEALS {
            for &kind in ShuffleKind::ALL {
                deals.push(Counts::of(build(kind, DECK, cards, progress))?);
            }
        }
        for kind in plotted_kinds() {
            // A sort is slow to build, and changes little with the cards dealt.
            let wanted = |cards: &usize| {
                kind != ShuffleKind::Bitonic || *cards == 1 || DEALS.contains(cards)
            };
            for cards in (1..=DECK).filter(wanted) {
                by_cards.push(Point::at(kind, DECK, cards, progress)?);
            }
        }
        for key_bits in NARROW_KEYS.into_iter().chain([Shuffle::safe_key_bits(DECK)]) {
            sorts.push(Counts::of(Shuffle::bitonic(DECK, DECK, key_bits))?);
        }
        Ok(Self { deals, by_cards, sorts })
    }

    /// Runs each of [`Survey::deals`] through the real protocol.
    pub(super) fn measure<E: From<Error>>(
        &self,
        progress: Progress<'_>,
        time: impl Fn(&Subject, usize) -> Result<Cost, E>,
    ) -> Result<Vec<Cost>, E> {
        let measure = |&Counts { shuffle: kind, deck, cards, and, .. }: &Counts| {
            progress(format!("Dealing securely: {kind}, {cards} of {deck}"));
            let shuffle = Shuffle::new(kind, deck, cards).map_err(Error::usage)?;
            let batch = Program::new(shuffle.circuit()).batch_size();
            let deals = TIMED_GATES.div_ceil(and.max(1)).next_multiple_of(batch);
            time(&Subject::from(shuffle), deals)
        };
        self.deals.iter().map(measure).collect()
    }

    /// The AND gates of an exact shuffle at any number of cards, or of any at one of [`DEALS`].
    pub(super) fn and(&self, kind: ShuffleKind, cards: usize) -> usize {
        let deals = self.deals.iter().map(|deal| (deal.shuffle, deal.cards, Some(deal.and)));
        let points = self.by_cards.iter().map(|point| (point.shuffle, point.cards, point.and));
        let found = deals.chain(points).find(|entry| (entry.0, entry.1) == (kind, cards));
        found.and_then(|entry| entry.2).expect("the survey covers this deal")
    }
}

/// The plotted shuffles at each of [`DECK_SIZES`], dealing [`DRAW_CARDS`] and the whole deck.
pub(super) fn by_deck(progress: Progress<'_>) -> Result<Vec<Point>, Error> {
    let sweep = |kinds: &[ShuffleKind]| {
        let mut points = Vec::new();
        for &kind in kinds {
            for deck in DECK_SIZES {
                for cards in [DRAW_CARDS, deck] {
                    points.push(Point::at(kind, deck, cards, progress)?);
                }
            }
        }
        Ok::<_, Error>(points)
    };
    // The sorts take as long to build as all the rest.
    thread::scope(|scope| {
        let sorts = scope.spawn(|| sweep(&[ShuffleKind::Bitonic]));
        let mut points = sweep(ShuffleKind::EXACT)?;
        points.extend(sorts.join().expect("building does not panic")?);
        points.extend(sweep(&[ShuffleKind::ProvedDeck])?);
        Ok(points)
    })
}

/// The shuffles that could deal a fair game: the exact ones, a sort by wide keys, and a proved deck.
pub(super) fn plotted_kinds() -> impl Iterator<Item = ShuffleKind> {
    ShuffleKind::EXACT.iter().copied().chain([ShuffleKind::Bitonic, ShuffleKind::ProvedDeck])
}

pub(super) fn by_name<S: Serializer>(kind: &ShuffleKind, to: S) -> Result<S::Ok, S::Error> {
    to.collect_str(kind)
}

fn build(
    kind: ShuffleKind,
    deck: usize,
    cards: usize,
    progress: Progress<'_>,
) -> Result<Shuffle, ShuffleError> {
    progress(format!("Counting gates: {kind}, {cards} of {deck}"));
    Shuffle::new(kind, deck, cards)
}

impl Counts {
    fn of(built: Result<Shuffle, ShuffleError>) -> Result<Self, Error> {
        let shuffle = built.map_err(Error::usage)?;
        let (stats, split) = (shuffle.circuit().stats(), shuffle.and_split());
        let [host_input_bits, guest_input_bits] = shuffle.circuit().inputs();
        Ok(Self {
            shuffle: shuffle.kind(),
            deck: shuffle.deck(),
            cards: shuffle.cards(),
            key_bits: shuffle.key_bits(),
            exact: shuffle.kind().is_exact(),
            and: stats.and,
            xor: stats.xor,
            not: stats.not,
            and_depth: stats.and_depth,
            host_input_bits,
            guest_input_bits,
            and_combining: split.combining,
            and_reducing: split.reducing,
            and_swapping: split.swapping,
        })
    }
}

impl Point {
    fn at(
        shuffle: ShuffleKind,
        deck: usize,
        cards: usize,
        progress: Progress<'_>,
    ) -> Result<Self, Error> {
        let (key_bits, and) = match build(shuffle, deck, cards, progress) {
            Ok(built) => (built.key_bits(), Some(built.circuit().stats().and)),
            Err(ShuffleError::TooLarge(_)) => (None, None),
            Err(error) => return Err(Error::usage(error)),
        };
        Ok(Self { shuffle, deck, cards, key_bits, and })
    }
}
