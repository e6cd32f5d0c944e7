//! One invite for many guests.

use std::sync::Arc;
use std::time::Duration;

use nodealer_link::{
    Connection, Hosting, Identity, Invite, JoinError, Listener, ListenerEvent, MeetError,
    MergedLanes, Notice, Relay, RelayLimits, SavedListener, TableListener, Ticket, join,
    join_table,
};
use nodealer_mpc::LinkError;
use tokio::sync::mpsc;
use tokio::task::JoinHandle;

use crate::TIMEOUT;

/// A host who answers in the background.
struct Table {
    invite: Invite,
    stored: String,
    callers: mpsc::UnboundedReceiver<ListenerEvent>,
    task: JoinHandle<()>,
}

impl Table {
    async fn open(relay: Option<String>, host: &Arc<Identity>) -> Table {
        let mut hosting = Hosting::default();
        (hosting.listen, hosting.relay_only) = ("127.0.0.1:0".parse().ok(), true);
        hosting.relay = relay;
        Table::serve(TableListener::open(&hosting).await.unwrap(), host)
    }

    fn serve(mut listener: TableListener, host: &Arc<Identity>) -> Table {
        let stored = serde_json::to_string(&listener.saved()).unwrap();
        let (invite, host) = (listener.invite().clone(), host.clone());
        let (sender, callers) = mpsc::unbounded_channel();
        let task = tokio::spawn(async move {
            while sender.send(listener.next(&host, TIMEOUT).await).is_ok() {}
        });
        Table { invite, stored, callers, task }
    }

    async fn crash(self) -> SavedListener {
        self.task.abort();
        self.task.await.unwrap_err();
        serde_json::from_str(&self.stored).unwrap()
    }

    /// The host's end and the guest's, which have passed a message each way.
    async fn pair(&mut self, guest: Connection, who: &Identity) -> (MergedLanes, MergedLanes) {
        let Some(ListenerEvent::Admitted(host)) = self.callers.recv().await else {
            panic!("no guest")
        };
        assert_eq!((host.id, host.peer_key), (guest.id, who.public_key()));
        assert!(guest.ticket.is_for_table());
        let ends = (MergedLanes::from(*host), MergedLanes::from(guest));
        talk(&ends).await;
        ends
    }

    async fn seat(&mut self, who: &Identity) -> (Ticket, (MergedLanes, MergedLanes)) {
        let guest = join_table(&self.invite, who, TIMEOUT).await.unwrap();
        let stored = serde_json::to_string(&guest.ticket).unwrap();
        (serde_json::from_str(&stored).unwrap(), self.pair(guest, who).await)
    }
}

async fn talk((host, guest): &(MergedLanes, MergedLanes)) {
    host.send_deal(b"deck".to_vec());
    guest.send_play(b"call".to_vec());
    assert_eq!(guest.receive(4).await.unwrap(), b"deck");
    assert_eq!(host.receive(4).await.unwrap(), b"call");
}

#[tokio::test]
async fn guests_join_and_come_back_at_a_port_or_a_relay_even_after_the_host_crashes() {
    let relay = Relay::bind("127.0.0.1:0".parse().ok(), RelayLimits::default()).await.unwrap();
    let address = relay.address().to_string();
    tokio::spawn(relay.run());
    for relay in [None, Some(address)] {
        let (host, guests) = (Identity::generate().into(), [(); 8].map(|()| Identity::generate()));
        let mut table = Table::open(relay, &host).await;
        let mut seated = Vec::new();
        for guest in &guests {
            seated.push(table.seat(guest).await);
        }
        let again = seated[0].0.meet(&guests[0], TIMEOUT).await.unwrap();
        table.pair(again, &guests[0]).await;
        for (_, ends) in &seated {
            talk(ends).await;
        }

        let invite = table.invite.to_string();
        let mut table = Table::serve(TableListener::reopen(table.crash().await), &host);
        for ((ticket, _), guest) in seated.iter().zip(&guests) {
            table.pair(ticket.meet(guest, TIMEOUT).await.unwrap(), guest).await;
        }
        assert_eq!(table.invite.to_string(), invite);
        table.seat(&Identity::generate()).await;
    }
}

#[tokio::test]
async fn five_wrong_codes_withdraw_the_invite_but_no_ticket() {
    let (host, guest) = (Identity::generate().into(), Identity::generate());
    let mut table = Table::open(None, &host).await;
    let invite = table.invite.to_string();
    let wrong = format!("wrong@{}", invite.split_once('@').unwrap().1).parse().unwrap();
    let mut ticket = None;
    for tries_left in (0..5).rev() {
        // A right code in between gives no try back.
        ticket = Some(table.seat(&guest).await.0);
        join(&wrong, &guest, TIMEOUT).await.unwrap_err();
        let told =
            if tries_left > 0 { Notice::WrongCode { tries_left } } else { Notice::Withdrawn };
        assert!(
            matches!(table.callers.recv().await, Some(ListenerEvent::Notice(it)) if it == told)
        );
    }
    for _ in 0..2 {
        table.pair(ticket.as_ref().unwrap().meet(&guest, TIMEOUT).await.unwrap(), &guest).await;
        assert!(matches!(join(&table.invite, &guest, TIMEOUT).await, Err(JoinError::Withdrawn)));
        let mut listener = TableListener::reopen(table.crash().await);
        listener.withdraw();
        table = Table::serve(listener, &host);
    }
}

#[tokio::test]
async fn a_ticket_joins_only_the_same_two_keys() {
    let (host, guest) = (Identity::generate().into(), Identity::generate());
    let mut table = Table::open(None, &host).await;
    let (ticket, _) = table.seat(&guest).await;
    let thief = ticket.meet(&Identity::generate(), TIMEOUT).await;
    assert!(matches!(thief, Err(MeetError::KeyRefused)), "{thief:?}");
    assert!(table.callers.is_empty());

    let listener = TableListener::reopen(table.crash().await);
    let impostor = Table::serve(listener, &Identity::generate().into());
    let met = tokio::time::timeout(Duration::from_millis(500), ticket.meet(&guest, TIMEOUT)).await;
    assert!(met.is_err() && impostor.callers.is_empty());
}

#[tokio::test]
async fn a_table_moves_to_a_relay_with_its_tickets_and_its_code() {
    let relay = Relay::bind("127.0.0.1:0".parse().ok(), RelayLimits::default()).await.unwrap();
    let address = format!("{}/", relay.address());
    tokio::spawn(relay.run());
    let (host, guest) = (Identity::generate().into(), Identity::generate());
    let mut table = Table::open(None, &host).await;
    let (mut ticket, _) = table.seat(&guest).await;
    let mut saved = table.crash().await;
    saved.set_address(&address).unwrap();
    ticket.set_address(&address).unwrap();
    let mut table = Table::serve(TableListener::reopen(saved), &host);
    table.pair(ticket.meet(&guest, TIMEOUT).await.unwrap(), &guest).await;
    table.seat(&Identity::generate()).await;
}

#[tokio::test]
async fn local_guests_take_a_burst_and_hear_both_lanes_to_the_end() {
    let (listener, guest) = (TableListener::local(), Identity::generate());
    let end = listener.local_end();
    let mut table = Table::serve(listener, &Identity::generate().into());
    let connection = end.connect(&guest, TIMEOUT).await.unwrap();
    assert!(!connection.ticket.can_meet() && table.stored == "null");
    let (host, guest) = table.pair(connection, &guest).await;
    (0..128).for_each(|_| host.send_play(vec![1; 1 << 16]));
    host.send_deal(vec![2]);
    assert_eq!(host.unsent(), 128 * ((1 << 16) + 64) + 65);
    while host.unsent() > 0 {
        tokio::task::yield_now().await;
    }
    host.close().await;
    for first in [1; 128].into_iter().chain([2]) {
        assert_eq!(guest.receive(1 << 16).await.unwrap()[0], first);
    }
    assert_eq!(guest.receive(1).await, Err(LinkError::Closed));
}

#[tokio::test]
async fn a_guest_who_wants_a_table_leaves_a_match_its_invite() {
    let mut listener = Listener::bind("127.0.0.1:0".parse().ok(), None).await.unwrap();
    let (invite, me) = (listener.invite().clone(), Identity::generate());
    let guest = async {
        assert!(matches!(join_table(&invite, &me, TIMEOUT).await, Err(JoinError::NotTable)));
        join(&invite, &me, TIMEOUT).await.unwrap()
    };
    let (host, guest) = tokio::join!(listener.accept(&me, TIMEOUT, |_| panic!("a try")), guest);
    assert!(host.is_ok() && !guest.ticket.is_for_table());
}

#[tokio::test]
async fn a_finished_table_says_so_to_an_invite_and_still_takes_tickets() {
    let (host, guest) = (Arc::new(Identity::generate()), Identity::generate());
    let mut table = Table::open(None, &host).await;
    let (ticket, _ends) = table.seat(&guest).await;
    let mut listener = TableListener::reopen(table.crash().await);
    listener.turn_away_latecomers();
    let mut table = Table::serve(listener, &host);
    table.pair(ticket.meet(&guest, TIMEOUT).await.unwrap(), &guest).await;
    let late = join(&table.invite, &Identity::generate(), TIMEOUT).await;
    assert!(matches!(late, Err(JoinError::Finished)), "{late:?}");
}
