use super::*;
use crate::commands::ledger::tests::keys;

impl Score {
    /// A ring table. Each player has a key, a name, a net, and the hand and net that they signed.
    pub(in crate::commands::ledger) fn ring(
        id: &str,
        hands: u64,
        players: &[(PublicKey, &str, i64, (u64, i64))],
    ) -> Self {
        let players = players.iter().map(|&(key, name, net, signed)| {
            let name = name.to_owned();
            PlayerScore {
                key,
                copy: 0,
                name,
                first_net: 0,
                net,
                folded: 0,
                signed,
                lost_to: Vec::new(),
            }
        });
        let (id, players, unfinished) = (id.to_owned(), players.collect(), Vec::new());
        let (openings, chip_value) = ([[0; 32]].into(), ChipValue::default());
        Self { id, pair: None, openings, skipped: 0, chip_value, hands, players, unfinished }
    }
}

#[test]
fn a_loss_that_nobody_signed_is_taken_back_from_its_winners() {
    let [a, b, c] = keys();
    let players = [(a, "A", 20, (9, 20)), (b, "B", 10, (9, 10)), (c, "C", -30, (4, -20))];
    let mut score = Score::ring("t", 9, &players);
    let loss = |winner, chips| Unsigned { loser: 2, winner, chips };
    assert_eq!(score.unsigned_losses(), [loss(0, 6), loss(1, 4)]);
    score.players[2].lost_to = vec![(1, 11)];
    assert_eq!(score.unsigned_losses(), [loss(1, 10)]);
}

#[test]
fn a_shorter_copy_can_supply_a_signature_but_never_lessen_a_debt() {
    let [a, b] = keys();
    let longer = Score::ring("t", 9, &[(a, "A", 30, (9, 30)), (b, "B", -30, (2, -10))]);
    for (signed_net, disputed) in [(-30, None), (1000, Some(20))] {
        let mut merged = longer.clone();
        merged.merge(Score::ring("t", 5, &[(b, "B", 0, (5, signed_net))]), Some(a));
        assert_eq!(merged.hands, 9);
        assert_eq!(merged.unsigned_losses().first().map(|loss| loss.chips), disputed);
    }
}

#[test]
fn strangers_cannot_displace_a_match_by_taking_its_id() {
    let [a, b, c] = keys();
    let of = |pair| Score { pair, ..Score::ring("same", 1, &[]) };
    assert!(of(Some([a, b])).includes(&of(Some([a, b])), None));
    assert!(!of(Some([a, b])).includes(&of(Some([a, c])), None));
    assert!(!of(None).includes(&of(Some([a, c])), None));
}

#[test]
fn a_host_cannot_erase_an_evening_by_using_its_id_again() {
    let [us, host] = keys();
    let evening = |hands, net| {
        Score::ring("t", hands, &[(us, "A", net, (hands, net)), (host, "B", -net, (hands, -net))])
    };
    let (monday, mut tuesday) = (evening(10, 500), evening(30, 0));
    assert!(tuesday.includes(&monday, Some(us)));
    tuesday.openings = [[1; 32]].into();
    tuesday.players[0].first_net = 500;
    assert!(!tuesday.includes(&monday, Some(us)));
    // This is one table, to which we came back.
    tuesday.skipped = 20;
    assert!(tuesday.includes(&monday, Some(us)));
    tuesday.players[0].first_net = 0;
    assert!(!tuesday.includes(&monday, Some(us)));
}

#[test]
fn a_longer_copy_that_drops_our_signatures_does_not_displace_ours() {
    let [us, cheat] = keys();
    let ours = Score::ring("t", 10, &[(us, "A", 500, (10, 500)), (cheat, "B", -500, (10, -500))]);
    let mut forged = Score::ring("t", 99, &[(us, "A", -5, (2, -5)), (cheat, "B", 5, (99, 5))]);
    forged.merge(ours, Some(us));
    assert_eq!((forged.hands, forged.players[0].net, forged.unsigned_losses()), (10, 500, vec![]));
}
