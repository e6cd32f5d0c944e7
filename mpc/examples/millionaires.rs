//! Yao's millionaires learn who is richer, and nothing else.
//!
//!     cargo run --example millionaires -- 3000000 5000000

use std::error::Error;

use nodealer_circuit_gen::{Builder, Player};
use nodealer_mpc::{Link, Program, Seat, Session, memory};
use rand::SeedableRng;
use rand_chacha::ChaCha20Rng;

const BITS: usize = u64::BITS as usize;

fn main() -> Result<(), Box<dyn Error>> {
    let fortunes: Vec<u64> =
        std::env::args().skip(1).map(|arg| arg.parse()).collect::<Result<_, _>>()?;
    let [hosts, guests] = fortunes[..] else { return Err("give two fortunes".into()) };

    let mut builder = Builder::new([BITS, BITS]);
    let (host, guest) = (builder.inputs(Player::Host), builder.inputs(Player::Guest));
    let host_is_poorer = builder.less_than(&host, &guest);
    let program = Program::new(&builder.finish(&[host_is_poorer])?);

    // Over a network, each player runs their half, and the id is the hash of the handshake.
    let ((a, b), id) = (memory::pair(), random()?);
    let (host, guest) = memory::run_both(
        compare(a, Seat::Host, id, &program, hosts),
        compare(b, Seat::Guest, id, &program, guests),
    );
    let (mut host, mut guest) = (host?, guest?);

    // The answer is sealed until one player reveals their share of it to the other.
    let (for_guest, for_host) = (host.reveal(&[0])?, guest.reveal(&[0])?);
    for (seat, poorer) in
        [(Seat::Host, host.read(&[0], &for_host)?), (Seat::Guest, guest.read(&[0], &for_guest)?)]
    {
        let answer = if poorer[0] { "the guest is richer" } else { "the host is at least as rich" };
        println!("The {seat} learns that {answer}.");
    }
    Ok(())
}

/// One player's half.
async fn compare(
    mut link: impl Link,
    seat: Seat,
    id: [u8; 32],
    program: &Program,
    fortune: u64,
) -> Result<nodealer_mpc::Deal, Box<dyn Error>> {
    let rng = &mut ChaCha20Rng::from_seed(random()?);
    let input: Vec<bool> = (0..BITS).map(|place| fortune >> place & 1 == 1).collect();
    let mut session = Session::setup(&mut link, seat, id, rng).await?;
    Ok(session.run(&mut link, program, &[input], rng).await?.remove(0))
}

fn random() -> Result<[u8; 32], String> {
    let mut bytes = [0; 32];
    getrandom::fill(&mut bytes).map(|()| bytes).map_err(|error| error.to_string())
}
