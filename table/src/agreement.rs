//! The first exchange on a connection: the players' names, the settings, and what will be computed.

use nodealer_circuit_gen::Shuffle;
use nodealer_mpc::{DIGIT_BITS, Link, Program, Seat};
use nodealer_poker::PerSeat;
use serde::{Deserialize, Serialize};

use crate::outcome::{Ending, Fault};
use crate::settings::Settings;
use crate::text::Name;
use crate::wire::{MAX_MESSAGE_BYTES, decode, encode};

/// The first hand is dealt alone, so that it appears as soon as it can.
const FIRST_BATCH: usize = 1;

/// The host sends this first, and the guest answers with its own.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub(crate) struct Greeting {
    pub(crate) name: Name,
    pub(crate) terms: Terms,
}

/// All that the two programs must agree on.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub(crate) struct Terms {
    pub(crate) settings: Settings,
    pub(crate) digit_bits: u64,
    pub(crate) batches: [u64; 2],
    pub(crate) circuit: [u8; 32],
}

/// The shuffle, built here: a circuit is never taken from the peer.
pub(crate) struct Plan {
    pub(crate) shuffle: Shuffle,
    pub(crate) program: Program,
    pub(crate) terms: Terms,
}

impl Plan {
    pub(crate) fn new(settings: Settings) -> Self {
        let shuffle = settings.build_shuffle();
        let program = Program::new(shuffle.circuit());
        let terms = Terms {
            settings,
            digit_bits: DIGIT_BITS as u64,
            batches: [FIRST_BATCH as u64, program.batch_size() as u64],
            circuit: shuffle.circuit().digest(),
        };
        Self { shuffle, program, terms }
    }

    fn greeting(&self, name: &Name) -> Vec<u8> {
        encode(&Greeting { name: name.clone(), terms: self.terms.clone() })
    }

    fn confirm(
        self,
        you: Seat,
        name: &Name,
        theirs: Greeting,
    ) -> Result<(PerSeat<Name>, Plan), Ending> {
        if theirs.terms != self.terms {
            return Err(Fault::Terms.into());
        }
        let names = PerSeat::from_fn(|seat| if seat == you { name } else { &theirs.name }.clone());
        Ok((names, self))
    }
}

/// The host's side, with settings that are already validated.
pub(crate) async fn offer(
    link: &mut impl Link,
    name: &Name,
    settings: Settings,
) -> Result<(PerSeat<Name>, Plan), Ending> {
    let plan = Plan::new(settings);
    let theirs = decode(&link.exchange(plan.greeting(name), MAX_MESSAGE_BYTES).await?)?;
    plan.confirm(Seat::Host, name, theirs)
}

/// The guest's side.
pub(crate) async fn accept(
    link: &mut impl Link,
    name: &Name,
) -> Result<(PerSeat<Name>, Plan), Ending> {
    let theirs: Greeting = decode(&link.receive(MAX_MESSAGE_BYTES).await?)?;
    // Stops a host who asks for a biased shuffle, or for amounts that overflow.
    theirs.terms.settings.validate().map_err(Fault::from)?;
    let plan = Plan::new(theirs.terms.settings.clone());
    link.send(plan.greeting(name)).await?;
    plan.confirm(Seat::Guest, name, theirs)
}
