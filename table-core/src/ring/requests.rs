//! What players ask for between hands, and the line-up that the host proposes from that.

use nodealer_poker::{Chips, HandTerms, SeatId, SeatSet};
use serde::{Deserialize, Serialize};

use super::crypto::Crypto;
use super::signed::Hash;
use super::standing::{MAX_PLAYERS, Member, PlayerId, Standing};
use super::terms::Table;
use crate::settings::Amendments;
use crate::{Fault, Name, Signature, SigningKey};

const CONTEXT: &str = "nodealer ring 1 request";
/// The most requests between two hands.
pub(super) const MAX_REQUESTS: usize = 64;
/// How far a request's number may be beyond the player's last, so that none can overflow.
const MAX_NUMBER_GAP: u64 = 1 << 20;

#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub(super) enum RequestKind {
    Sit(SeatId, Name),
    SitOut,
    SitIn,
    Leave,
    /// To buy this many chips, or as many as the table then allows.
    Buy(Chips),
    /// To record a number of hands and the player's net after them. A loser signs it on leaving.
    SignNet(u64, i64),
}

/// A granted [`RequestKind::SignNet`].
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub(super) struct SignedNet {
    pub(super) hands: u64,
    pub(super) net: i64,
    number: u64,
    signature: Signature,
}

impl SignedNet {
    pub(super) fn is_of<C: Crypto>(&self, table: &Table, player: PlayerId) -> bool {
        let Self { hands, net, number, signature } = *self;
        Request { player, number, kind: RequestKind::SignNet(hands, net), signature }
            .is_genuine::<C>(table)
    }
}

impl RequestKind {
    /// Whether it is about having a seat or being dealt in, and not about chips.
    pub(super) fn is_about_seat(&self) -> bool {
        !matches!(self, Self::Buy(_) | Self::SignNet(..))
    }
}

#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub(super) struct Request {
    pub(super) player: PlayerId,
    /// Higher than that of any request of theirs that was granted.
    pub(super) number: u64,
    #[serde(rename = "wish")]
    pub(super) kind: RequestKind,
    pub(super) signature: Signature,
}

fn digest(table: &Table, player: &PlayerId, number: u64, kind: &RequestKind) -> Hash {
    Hash::of("request", &(table.id, player, number, kind))
}

impl Request {
    pub(super) fn new<C: Crypto>(
        table: &Table,
        key: &SigningKey,
        player: PlayerId,
        number: u64,
        kind: RequestKind,
    ) -> Self {
        let signature = C::sign(key, CONTEXT, &digest(table, &player, number, &kind));
        Self { player, number, kind, signature }
    }

    pub(super) fn is_genuine<C: Crypto>(&self, table: &Table) -> bool {
        let Self { player, number, kind, signature } = self;
        C::verify(&player.key, CONTEXT, &digest(table, player, *number, kind), signature)
    }

    /// Whether `player`, who was given `seat`, may make this request.
    pub(super) fn is_of(&self, seat: SeatId, player: &PlayerId) -> bool {
        self.player == *player && !matches!(self.kind, RequestKind::Sit(other, _) if other != seat)
    }

    /// Changes `standing` as asked, or else not at all. It does not check the signature.
    pub(super) fn grant(&self, table: &Table, standing: &mut Standing) -> Result<(), Fault> {
        let last = standing.find(&self.player).map_or(0, |member| member.last_request);
        if self.number <= last || self.number - last > MAX_NUMBER_GAP {
            return Err(Fault::ReplayedRequest);
        }
        let Standing { members, gone, .. } = standing;
        let gone = gone.iter_mut().filter(|_| matches!(self.kind, RequestKind::SignNet(..)));
        let member = members.iter_mut().chain(gone).find(|member| member.id == self.player);
        match (&self.kind, member) {
            (RequestKind::Sit(seat, name), None) => return self.seat(table, standing, *seat, name),
            (RequestKind::Sit(..), Some(_)) | (_, None) => return Err(Fault::ImpossibleRequest),
            (RequestKind::SitOut | RequestKind::SitIn, Some(member)) => {
                (member.last_request, member.sits_out) =
                    (self.number, self.kind == RequestKind::SitOut);
                member.signed_net.take_if(|_| self.kind == RequestKind::SitIn);
            }
            (RequestKind::Buy(_), _) if !table.settings().is_cash() => {
                return Err(Fault::ImpossibleRequest);
            }
            (&RequestKind::Buy(chips), Some(member)) => {
                member.last_request = self.number;
                member.stack += table.settings().granted(member.stack, member.net, chips);
            }
            (&RequestKind::SignNet(hands, net), Some(member)) => {
                let Self { number, signature, .. } = *self;
                member.last_request = number;
                member.signed_net = Some(Box::new(SignedNet { hands, net, number, signature }));
            }
            (RequestKind::Leave, Some(member)) => {
                member.last_request = self.number;
                let seat = member.seat;
                standing.remove(seat);
            }
        }
        Ok(())
    }

    fn seat(
        &self,
        table: &Table,
        standing: &mut Standing,
        seat: SeatId,
        name: &Name,
    ) -> Result<(), Fault> {
        let earlier = standing.gone.iter().position(|member| member.id == self.player);
        let has_room = earlier.is_some() || standing.everyone().count() < MAX_PLAYERS;
        if !has_room || !table.seats().contains(seat) || standing.at(seat).is_some() {
            return Err(Fault::ImpossibleRequest);
        }
        let earlier = earlier.map(|index| standing.gone.remove(index));
        let (stack, net) =
            earlier.as_ref().map_or((table.settings().stack, 0), |old| (old.stack, old.net));
        let member = Member {
            id: self.player,
            name: name.clone(),
            seat,
            stack,
            net,
            sits_out: false,
            last_request: self.number,
            last_hand: 0,
            exit: earlier
                .and_then(|old| old.exit)
                .filter(|_| stack == 0 && table.settings().ends_at_bust()),
            signed_net: None,
        };
        standing
            .members
            .insert(standing.members.partition_point(|other| other.seat < seat), member);
        Ok(())
    }
}

/// The next line-up: the last result, the requests that explain each change, and who is left out.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub(super) struct Proposal {
    pub(super) base: Standing,
    pub(super) requests: Vec<Request>,
    /// The seats that the host leaves out for not answering.
    pub(super) away: SeatSet,
    /// The level and the stakes of the next hand.
    pub(super) amendments: Amendments,
}

/// The line-up that results from a [`Proposal`].
#[derive(Clone, Debug)]
pub(super) struct Roster {
    /// The base, with the requests granted.
    pub(super) standing: Standing,
    /// Who holds a key of the deck.
    pub(super) players: SeatSet,
}

impl Proposal {
    /// Checks the requests. The base is the caller's to check.
    pub(super) fn roster<C: Crypto>(&self, table: &Table) -> Result<Roster, Fault> {
        if self.requests.len() > MAX_REQUESTS {
            return Err(Fault::ImpossibleRequest);
        }
        if !table.settings().allows(self.base.amendments, self.amendments, table.terms.seats) {
            return Err(Fault::ImpossibleStakes);
        }
        let mut standing = Standing { amendments: self.amendments, ..self.base.clone() };
        for request in &self.requests {
            // Otherwise the host could sit a player out, send them home, or buy chips in their name.
            if !request.is_genuine::<C>(table) {
                return Err(Fault::ForgedRequest);
            }
            request.grant(table, &mut standing)?;
        }
        Ok(Roster { players: standing.willing(table) - self.away, standing })
    }
}

impl Roster {
    pub(super) fn hand_terms(&self, table: &Table) -> Option<HandTerms> {
        self.standing.next_hand(table, self.players)
    }
}
