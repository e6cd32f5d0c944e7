//! What a connection can run over.

pub(crate) mod iroh;
pub(crate) mod local;
pub(crate) mod meter;
pub(crate) mod origin;
pub(crate) mod port_map;
pub(crate) mod relay;
pub(crate) mod stream;
pub(crate) mod tcp;
