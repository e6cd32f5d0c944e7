//! Counts a deal's flights: the longest chain of messages in which each waits for the one before.

use nodealer_analysis::Subject;
use nodealer_mpc::memory::{self, MemoryLink};
use nodealer_mpc::{Error, Link, LinkError, Program, Seat, Session};
use nodealer_table::os_rng;

use crate::failure::Failure;

/// Ends each message with its place in the chain.
struct Counting {
    link: MemoryLink,
    longest_chain: u8,
}

impl Link for Counting {
    async fn send(&mut self, mut message: Vec<u8>) -> Result<(), LinkError> {
        message.push(self.longest_chain + 1);
        self.link.send(message).await
    }

    async fn receive(&mut self, limit: usize) -> Result<Vec<u8>, LinkError> {
        let mut message = self.link.receive(limit + 1).await?;
        self.longest_chain = self.longest_chain.max(message.pop().unwrap_or(0));
        Ok(message)
    }
}

/// The flights of one deal on its own, without setup or openings.
pub(super) fn count(subject: &Subject, program: &Program) -> Result<u8, Failure> {
    let play = async |mut link: MemoryLink, seat| -> Result<u8, Error> {
        let mut rng = os_rng();
        let mut session = Session::setup(&mut link, seat, [0; 32], &mut rng).await?;
        let mut link = Counting { link, longest_chain: 0 };
        let input = subject.sample_input(seat, &mut rng);
        session.run(&mut link, program, &[input], &mut rng).await?;
        Ok(link.longest_chain)
    };
    let (host, guest) = memory::pair();
    let (host, guest) = memory::run_both(play(host, Seat::Host), play(guest, Seat::Guest));
    Ok(host.map_err(Failure::connection)?.max(guest.map_err(Failure::connection)?))
}
