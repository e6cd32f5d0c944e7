//! The first exchange of a match: the players' names, the settings, and what will be computed.

use std::sync::Arc;
use std::time::Duration;

use nodealer_mpc::{LinkError, Seat};
use nodealer_poker::PerSeat;

use super::conclusion::Conclusion;
use super::play::Match;
use super::wire::Greeting;
use super::{DealCircuit, Stage};
use crate::codec::{decode, encode};
use crate::machine::Outputs;
use crate::receipts::Header;
use crate::score::Score;
use crate::{Config, Ending, Fault, FirstConnection, Input, Outcome, Output, Settings};

pub(super) struct AwaitingGreeting {
    config: Config,
    connection: FirstConnection,
    /// The host's terms, if we are the host.
    offer: Option<(Settings, Arc<DealCircuit>)>,
    /// The host's first batch, if it has come before the guest's greeting.
    dealt: Option<Input>,
    pub(super) deadline: Duration,
}

impl AwaitingGreeting {
    pub(super) fn new(
        config: Config,
        offer: Option<Settings>,
        connection: FirstConnection,
        now: Duration,
        outputs: &mut Outputs,
    ) -> Self {
        let offer = offer.map(|settings| greet(&config, settings, outputs));
        // Dealing opens no card, so the host need not wait a round trip for the guest to agree.
        if let Some((_, circuit)) = &offer {
            outputs.push_back(Output::Deal(circuit.clone(), circuit.batches()[0] as usize));
        }
        let deadline = now.saturating_add(config.timeout);
        Self { deadline, config, connection, offer, dealt: None }
    }

    pub(super) fn handle(
        mut self: Box<Self>,
        input: Input,
        now: Duration,
        outputs: &mut Outputs,
    ) -> Stage {
        let seat = if self.offer.is_some() { Seat::Host } else { Seat::Guest };
        let score = Score::new(self.offer.as_ref().map_or(0, |(settings, _)| settings.stack));
        let ending = match input {
            Input::Message(bytes) => {
                let first = self.dealt.take().unwrap_or(Input::Timeout);
                match self.agree(&bytes, outputs) {
                    Ok(begun) => return Box::new(begun).handle(first, now, outputs),
                    Err(fault) => fault.into(),
                }
            }
            Input::Dealt { .. } => {
                self.dealt = Some(input);
                return Stage::Greeting(self);
            }
            Input::DealFailed(error) if error.is_cheating() => error.into(),
            Input::Disconnected(cause) => cause.into(),
            // Nothing shows that our own greeting has arrived, so the peer is not called late.
            Input::Timeout if now >= self.deadline => Ending::Disconnected(LinkError::Stalled),
            _ => return Stage::Greeting(self),
        };
        Stage::Ending(Box::new(Conclusion::unsaved(Outcome::new(seat, ending, &score, 0))))
    }

    fn agree(self, bytes: &[u8], outputs: &mut Outputs) -> Result<Match, Fault> {
        let Self { config, connection, offer, .. } = self;
        let theirs: Greeting = decode(bytes).ok_or(Fault::Malformed)?;
        let (seat, (settings, circuit)) = match offer {
            Some(offer) => (Seat::Host, offer),
            None => {
                let settings = theirs.terms.settings.clone();
                // Stops a host who asks for a biased shuffle, or for amounts that overflow.
                settings.validate()?;
                (Seat::Guest, greet(&config, settings, outputs))
            }
        };
        if theirs.terms != circuit.terms(&settings) {
            return Err(Fault::Terms);
        }
        let (key, name) = (config.key.public_key(), &config.name);
        let header = Header {
            id: blake3::Hash::from(connection.id).to_string(),
            keys: PerSeat::from_fn(|owner| if owner == seat { key } else { connection.peer_key }),
            names: PerSeat::from_fn(|owner| {
                if owner == seat { name } else { &theirs.name }.clone()
            }),
            settings,
        };
        let mut begun = Match::begin(config, seat, header, circuit, connection, outputs);
        if let (Seat::Host, Some(up)) = (seat, begun.connection.up()) {
            up.deals.note_order(begun.circuit.batches()[0]);
        }
        Ok(begun)
    }
}

fn greet(
    config: &Config,
    settings: Settings,
    outputs: &mut Outputs,
) -> (Settings, Arc<DealCircuit>) {
    let circuit = Arc::new(DealCircuit::new(&settings));
    let greeting = Greeting { name: config.name.clone(), terms: circuit.terms(&settings) };
    outputs.push_back(Output::Send(encode(&greeting)));
    (settings, circuit)
}
