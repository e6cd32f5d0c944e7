//! Another game on the secure deck: twelve of Set's 81 cards are dealt face up, and a solver finds
//! the sets among them.
//!
//!     cargo run --example set

use std::error::Error;

use nodealer_circuit_gen::{Player, Shuffle};
use nodealer_mpc::{Link, Program, Seat, Session, memory};
use nodealer_poker::Deck;
use rand::SeedableRng;
use rand_chacha::ChaCha20Rng;

const DECK: u16 = 81;
const FACE_UP: usize = 12;
const FEATURES: [[&str; 3]; 4] = [
    ["one", "two", "three"],
    ["solid", "striped", "open"],
    ["red", "green", "purple"],
    ["diamond", "oval", "squiggle"],
];

fn main() -> Result<(), Box<dyn Error>> {
    let shuffle = Shuffle::cheapest(DECK.into(), FACE_UP)?;
    let ((a, b), id) = (memory::pair(), random()?);
    let (host, guest) = memory::run_both(
        deal(a, Seat::Host, Player::Host, id, &shuffle),
        deal(b, Seat::Guest, Player::Guest, id, &shuffle),
    );
    let (mut host, mut guest) = (host?, guest?);

    // A card is face up when each player has revealed it to the other.
    let positions: Vec<usize> = (0..FACE_UP).collect();
    let cards = host.read(&positions, &guest.reveal(&positions)?)?;
    assert_eq!(cards, guest.read(&positions, &host.reveal(&positions)?)?);

    for (place, &card) in (1..).zip(cards.iter()) {
        let words: Vec<_> =
            FEATURES.iter().zip(features(card)).map(|(names, value)| names[value]).collect();
        println!("{place:2}  {}", words.join(" "));
    }
    let triples =
        (0..FACE_UP).flat_map(|c| (0..c).flat_map(move |b| (0..b).map(move |a| [a, b, c])));
    let sets: Vec<_> = triples.filter(|triple| is_set(triple.map(|place| cards[place]))).collect();
    println!("Sets: {:?}", sets.iter().map(|set| set.map(|place| place + 1)).collect::<Vec<_>>());
    Ok(())
}

/// One player's half of the shuffle.
async fn deal(
    mut link: impl Link,
    seat: Seat,
    player: Player,
    id: [u8; 32],
    shuffle: &Shuffle,
) -> Result<Deck, Box<dyn Error>> {
    let rng = &mut ChaCha20Rng::from_seed(random()?);
    let mut session = Session::setup(&mut link, seat, id, rng).await?;
    let input = shuffle.sample_input(player, rng);
    let mut deals = session.run(&mut link, &Program::new(shuffle.circuit()), &[input], rng).await?;
    Ok(Deck::new(deals.remove(0), DECK, FACE_UP)?)
}

/// A card's number, in base three.
fn features(card: u16) -> [usize; 4] {
    [27, 9, 3, 1].map(|unit| usize::from(card / unit % 3))
}

/// Each feature must be all alike or all different, which is when its values add up to 0, 3 or 6.
fn is_set(cards: [u16; 3]) -> bool {
    let [a, b, c] = cards.map(features);
    (0..4).all(|i| (a[i] + b[i] + c[i]).is_multiple_of(3))
}

fn random() -> Result<[u8; 32], String> {
    let mut bytes = [0; 32];
    getrandom::fill(&mut bytes).map(|()| bytes).map_err(|error| error.to_string())
}
