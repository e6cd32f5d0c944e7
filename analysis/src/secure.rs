//! Both players of the real protocol on one thread, for commands that check its results.

use nodealer_circuit_gen::Circuit;
use nodealer_mpc::memory::{self, MemoryLink};
use nodealer_mpc::{Deal, Error as MpcError, Program, Seat, Session};
use nodealer_table::os_rng;
use rand::RngExt;
use rand_chacha::ChaCha20Rng;

use crate::Error;

/// Evaluates `circuit` through the real protocol, playing both seats.
///
/// # Errors
/// If the protocol fails. The inputs must have the circuit's lengths.
pub fn evaluate_securely(
    circuit: &Circuit,
    host: &[bool],
    guest: &[bool],
) -> Result<Vec<bool>, Error> {
    Ok(Sessions::new()?.run(&Program::new(circuit), &[host], &[guest])?.concat())
}

/// The host's session and the guest's, set up with each other.
pub(crate) struct Sessions {
    host: Side,
    guest: Side,
}

struct Side {
    session: Session,
    rng: ChaCha20Rng,
}

impl Side {
    async fn setup(mut link: MemoryLink, seat: Seat, id: [u8; 32]) -> Result<Self, MpcError> {
        let mut rng = os_rng();
        Ok(Self { session: Session::setup(&mut link, seat, id, &mut rng).await?, rng })
    }

    /// Owns its link, so that the other side is not left waiting if this one fails.
    async fn run(
        &mut self,
        mut link: MemoryLink,
        program: &Program,
        inputs: &[impl AsRef<[bool]> + Sync],
    ) -> Result<Vec<Deal>, MpcError> {
        self.session.run(&mut link, program, inputs, &mut self.rng).await
    }
}

impl Sessions {
    pub(crate) fn new() -> Result<Self, Error> {
        let ((a, b), id) = (memory::pair(), os_rng().random());
        let (host, guest) =
            memory::run_both(Side::setup(a, Seat::Host, id), Side::setup(b, Seat::Guest, id));
        Ok(Self {
            host: host.map_err(Error::secure_run)?,
            guest: guest.map_err(Error::secure_run)?,
        })
    }

    /// Runs one batch, and opens each deal's outputs to both players.
    pub(crate) fn run(
        &mut self,
        program: &Program,
        host_inputs: &[impl AsRef<[bool]> + Sync],
        guest_inputs: &[impl AsRef<[bool]> + Sync],
    ) -> Result<Vec<Vec<bool>>, Error> {
        let (a, b) = memory::pair();
        let (host, guest) = memory::run_both(
            self.host.run(a, program, host_inputs),
            self.guest.run(b, program, guest_inputs),
        );
        let deals =
            host.map_err(Error::secure_run)?.into_iter().zip(guest.map_err(Error::secure_run)?);
        deals.map(|(host, guest)| open(host, guest).map_err(Error::secure_run)).collect()
    }
}

fn open(mut host: Deal, mut guest: Deal) -> Result<Vec<bool>, MpcError> {
    let all: Vec<usize> = (0..host.outputs()).collect();
    let outputs = host.read(&all, &guest.reveal(&all)?)?;
    assert!(
        outputs == guest.read(&all, &host.reveal(&all)?)?,
        "two honest players read the same outputs"
    );
    Ok(outputs.to_vec())
}
