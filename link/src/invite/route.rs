//! The ways to a host, as an invite or a ticket lists them.

use std::fmt;

use crate::invite::address::Address;
use crate::invite::limits::MAX_ROUTES;
use crate::transport::relay::room_key::RoomName;
use crate::{InviteError, hex};

/// The host's own `HOST:PORT`, or a relay's `HOST:PORT/ROOM`. It is safe to print.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Route {
    pub(crate) address: Address,
    pub(crate) room: Option<RoomName>,
}

/// One or more routes with commas between them, the likeliest first.
#[derive(Clone, Debug)]
pub(crate) struct Routes(pub(crate) Vec<Route>);

impl Route {
    fn parse(text: &str) -> Result<Route, InviteError> {
        match text.trim().split_once('/') {
            None => Address::parse(text, None).map(Route::from),
            Some(_) if text.contains("//") => Err(InviteError::BadHost),
            Some((relay, room)) => {
                let address = Address::parse(relay, None)?;
                let room = hex::decode(&room.to_ascii_lowercase());
                Ok(Route { address, room: Some(*room.map_err(|_| InviteError::BadRoom)?) })
            }
        }
    }
}

impl From<Address> for Route {
    fn from(address: Address) -> Route {
        Route { address, room: None }
    }
}

impl fmt::Display for Route {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.address.fmt(f)?;
        self.room.map_or(Ok(()), |room| write!(f, "/{}", *hex::encode(&room)))
    }
}

impl Routes {
    pub(crate) fn parse(text: &str) -> Result<Routes, InviteError> {
        if text.split(',').count() > MAX_ROUTES {
            return Err(InviteError::TooManyAddresses);
        }
        text.split(',').map(Route::parse).collect::<Result<_, _>>().map(Routes)
    }
}

impl fmt::Display for Routes {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.0.iter().map(Route::to_string).collect::<Vec<_>>().join(","))
    }
}
