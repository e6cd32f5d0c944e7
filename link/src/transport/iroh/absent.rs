//! What takes iroh's place in a build without it. No endpoint can be opened.

use std::convert::Infallible;

use super::{EndpointId, EndpointKey, Reach};
use crate::transport::stream::Stream;
use crate::{InternetError, JoinError};

#[derive(Clone)]
pub(crate) struct Endpoint(Infallible);

pub(crate) struct Incoming(Infallible);

pub(crate) fn id_of(key: &EndpointKey) -> EndpointId {
    nodealer_table_core::SigningKey::from_secret(&key.0).public_key().to_bytes()
}

impl Endpoint {
    pub(crate) async fn open(
        _: &EndpointKey,
        _: Reach,
        _: Option<&str>,
    ) -> Result<Endpoint, InternetError> {
        Err(InternetError::NotBuilt)
    }

    pub(crate) async fn online(&self) -> Result<(), InternetError> {
        match self.0 {}
    }

    pub(crate) fn private_relays(&self) -> Option<String> {
        match self.0 {}
    }

    pub(crate) fn admit_only(&self, _: EndpointId) {
        match self.0 {}
    }

    pub(crate) async fn accept(&self) -> Incoming {
        match self.0 {}
    }

    pub(crate) async fn dial(&self, _: EndpointId) -> Result<Stream, JoinError> {
        match self.0 {}
    }
}

impl Incoming {
    pub(crate) async fn stream(self) -> Result<Stream, JoinError> {
        match self.0 {}
    }
}
