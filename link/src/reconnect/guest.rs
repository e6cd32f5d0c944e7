//! The guest's side of a reconnection: dialling until the host answers.

use std::ops::ControlFlow::{self, Break, Continue};
use std::time::Duration;

use tokio::time::sleep;

use super::Reconnection;
use crate::dial::race::Race;
use crate::handshake::known_keys::verify_host;
use crate::handshake::session::Introduced;
use crate::handshake::within;
use crate::invite::route::Routes;
use crate::notice::VersionNotices;
use crate::timing::Backoff;
use crate::transport::iroh::{Endpoint, EndpointId};
use crate::transport::stream::Stream;
use crate::{JoinError, MeetError, Notice};

const LONGEST_STEP: Duration = Duration::from_secs(5);
/// QUIC's retries grow further apart, so a new dial finds a late host sooner than an old one.
const LONGEST_QUIC_DIAL: Duration = Duration::from_secs(4);

impl Reconnection<'_> {
    /// Each route is dialled again on its own, so a dead one delays no other. Handshakes take
    /// turns, so the host is never offered two.
    pub(super) async fn dial_routes(
        self,
        routes: &Routes,
        mut on_notice: impl FnMut(Notice),
    ) -> Result<Introduced, MeetError> {
        let mut race = Race::start(routes, self.step_timeout());
        let versions = VersionNotices::default();
        loop {
            let (candidate, stream) = race.next().await.expect("every failed route is retried");
            match self.try_host(stream, routes.0.len() == 1).await {
                Break(outcome) => return outcome,
                Continue(failure) => {
                    if let Some(notice) = versions.of_host(&failure) {
                        on_notice(notice);
                    }
                    race.retry(candidate);
                }
            }
        }
    }

    pub(super) async fn dial_endpoint(
        self,
        endpoint: &Endpoint,
        host: EndpointId,
    ) -> Result<Introduced, MeetError> {
        let mut backoff = Backoff::default();
        loop {
            let stream = within(LONGEST_QUIC_DIAL, endpoint.dial(host)).await;
            match self.try_host(stream, true).await {
                Break(outcome) => return outcome,
                Continue(_) => sleep(backoff.next()).await,
            }
        }
    }

    /// Runs the handshake on the result of one dial. `Continue` is a failure worth another dial.
    async fn try_host(
        self,
        stream: Result<Stream, JoinError>,
        is_only_route: bool,
    ) -> ControlFlow<Result<Introduced, MeetError>, JoinError> {
        let (Reconnection { ticket, identity, timeout }, step) = (self, self.step_timeout());
        let handshake = async {
            let mut host = within(step, verify_host(stream?, ticket, identity, timeout)).await?;
            let accepts_us = within(step, host.accepts_us()).await?;
            Ok(accepts_us.then_some(host).ok_or(MeetError::KeyRefused))
        };
        match handshake.await {
            Ok(outcome) => Break(outcome),
            // At one route of several, the program that answered may not be our host.
            Err(JoinError::Version { ours, theirs }) if is_only_route => {
                Break(Err(MeetError::Version { ours, theirs }))
            }
            Err(failure) => Continue(failure),
        }
    }

    /// Bounds the dial and each half of the handshake. Even if all three are slow, `timeout` has
    /// room for another try.
    fn step_timeout(self) -> Duration {
        LONGEST_STEP.min(self.timeout / 4)
    }
}
