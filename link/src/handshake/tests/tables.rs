//! What keeps a ring table's invite apart from a match's.

use zeroize::Zeroizing;

use super::*;
use crate::handshake::table::{TableKey, greet_at_table};

/// Whether a host and a guest connect, when the host's kind arrives as `kind`.
async fn connects(is_table: bool, kind: PasswordKind) -> bool {
    let ((near, mut guest_side), (mut host_side, far)) = (pipe(), pipe());
    tokio::spawn(async move {
        let (key, me) = (TableKey(Zeroizing::new([7; 32])), Identity::generate());
        if !is_table {
            return spawn_host(far).await.unwrap().map(drop);
        }
        let caller = greet_at_table(far, Some(PASSWORD), &key, false).await?;
        caller.admit_to_table(&GuessLimit::new(|_| ()), &key, &me, TIMEOUT).await.map(drop)
    });
    tokio::spawn(async move {
        let first: [u8; 12 + SPAKE_MESSAGE] = read(&mut guest_side).await.unwrap();
        write(&mut host_side, &first).await.unwrap();
        let mut second: [u8; 12 + SPAKE_MESSAGE] = read(&mut host_side).await.unwrap();
        second[11] = kind as u8;
        write(&mut guest_side, &second).await.unwrap();
        tokio::io::copy_bidirectional(&mut guest_side, &mut host_side).await
    });
    let connection = spawn_guest(near).await.unwrap();
    connection.inspect(|it| assert_eq!(it.ticket.is_for_table(), is_table)).is_ok()
}

#[tokio::test]
async fn nobody_between_can_pass_a_table_off_as_a_match_or_the_reverse() {
    use PasswordKind::{Invite, TableInvite};
    assert!(connects(true, TableInvite).await && connects(false, Invite).await);
    assert!(!connects(true, Invite).await && !connects(false, TableInvite).await);
}
