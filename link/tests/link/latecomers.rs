use nodealer_link::{Connection, Identity, Invite, JoinError, Listener, Notice, Refusal, join};
use tokio::sync::oneshot;
use tokio::task::yield_now;

use crate::TIMEOUT;

/// The host's connection, and the invite that its guest has used.
async fn seated(host: &Identity) -> (Connection, Invite) {
    let mut listener = Listener::bind("127.0.0.1:0".parse().ok(), None).await.unwrap();
    let (invite, guest) = (listener.invite().clone(), Identity::generate());
    let (accepted, _) =
        tokio::join!(listener.accept(host, TIMEOUT, |_| ()), join(&invite, &guest, TIMEOUT));
    (accepted.unwrap(), invite)
}

/// Comes again until the port, which is being handed over, gives a reason.
async fn reason(invite: &Invite, is_expected: fn(&JoinError) -> bool) {
    let come = async {
        while !is_expected(&join(invite, &Identity::generate(), TIMEOUT).await.unwrap_err()) {
            yield_now().await;
        }
    };
    tokio::time::timeout(TIMEOUT, come).await.expect("the reason was never given");
}

#[tokio::test]
async fn a_latecomer_hears_whether_the_table_is_full_or_finished() {
    let (connection, invite) = seated(&Identity::generate()).await;
    let full = connection.ticket.turn_away_latecomers(Refusal::Full);
    reason(&invite, |error| matches!(error, JoinError::Full)).await;
    drop(full);
    let finished = connection.ticket.turn_away_latecomers(Refusal::Finished);
    reason(&invite, |error| matches!(error, JoinError::Finished)).await;
    drop(finished);
    reason(&invite, |error| matches!(error, JoinError::Refused(_))).await;
}

#[tokio::test]
async fn a_host_whose_port_is_taken_is_told_so() {
    let host = Identity::generate();
    let (connection, invite) = seated(&host).await;
    let _holder = connection.ticket.turn_away_latecomers(Refusal::Full);
    reason(&invite, |error| matches!(error, JoinError::Full)).await;
    let (sender, told) = oneshot::channel();
    let mut sender = Some(sender);
    let tell = |notice| _ = sender.take().map(|sender| sender.send(notice));
    tokio::select! {
        met = connection.ticket.meet_with_notices(&host, TIMEOUT, tell) => panic!("{met:?}"),
        notice = tokio::time::timeout(TIMEOUT, told) => {
            assert!(matches!(notice, Ok(Ok(Notice::PortUnavailable(_)))), "{notice:?}");
        }
    }
}
