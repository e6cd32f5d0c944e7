//! The fewest payments that settle a list of results.
//!
//! A group whose results sum to zero settles with one payment fewer than it has members, so the
//! task is to split the players into as many such groups as possible.

use rust_decimal::Decimal;

/// The search takes time and memory of 2 to this power. More players settle as one group.
const MOST_TO_SEARCH: usize = 16;

/// Payer, payee and amount, with players by their place in `nets`, which sum to zero.
pub(super) fn payments(nets: &[Decimal]) -> Vec<(usize, usize, Decimal)> {
    let open: Vec<_> = nets.iter().copied().enumerate().filter(|(_, net)| !net.is_zero()).collect();
    let groups = if open.len() <= MOST_TO_SEARCH { zero_sum_groups(&open) } else { vec![open] };
    groups.into_iter().flat_map(settle_group).collect()
}

type Group = Vec<(usize, Decimal)>;

fn zero_sum_groups(players: &[(usize, Decimal)]) -> Vec<Group> {
    let members = |set: usize| (0..players.len()).filter(move |member| set >> member & 1 == 1);
    let everyone = (1_usize << players.len()) - 1;
    // For each set of players: its sum, and the most groups that it holds.
    let (mut sums, mut groups) = (vec![Decimal::ZERO; everyone + 1], vec![0_u8; everyone + 1]);
    for set in 1..=everyone {
        let first = set.trailing_zeros() as usize;
        sums[set] = sums[set ^ 1 << first].saturating_add(players[first].1);
        let most = members(set).map(|member| groups[set ^ 1 << member]).max().unwrap_or(0);
        groups[set] = most + u8::from(sums[set].is_zero());
    }
    let (mut found, mut group, mut rest) = (Vec::new(), Group::new(), everyone);
    while let Some(member) = members(rest).max_by_key(|member| groups[rest ^ 1 << member]) {
        group.push(players[member]);
        rest ^= 1 << member;
        if sums[rest].is_zero() {
            found.push(std::mem::take(&mut group));
        }
    }
    found
}

/// The biggest loser pays the biggest winner, until all are even.
fn settle_group(mut group: Group) -> Vec<(usize, usize, Decimal)> {
    let mut payments = Vec::new();
    loop {
        group.sort_by_key(|&(player, net)| (net, player));
        let [(from, owed), .., (to, due)] = &mut group[..] else { return payments };
        let amount = (-*owed).min(*due);
        if amount <= Decimal::ZERO {
            return payments;
        }
        (*owed, *due) = (*owed + amount, *due - amount);
        payments.push((*from, *to, amount));
    }
}

#[cfg(test)]
mod tests {
    use rand::{RngExt, SeedableRng};
    use rand_chacha::ChaCha8Rng;

    use super::*;

    /// How many payments there are, once they are seen to leave everyone even.
    fn count(nets: &[i64]) -> usize {
        let mut nets: Vec<_> = nets.iter().copied().map(Decimal::from).collect();
        let payments = payments(&nets);
        for &(from, to, amount) in &payments {
            assert!(amount > Decimal::ZERO && nets[from] <= -amount && nets[to] >= amount);
            nets[from] += amount;
            nets[to] -= amount;
        }
        assert!(nets.iter().all(Decimal::is_zero), "{nets:?}");
        payments.len()
    }

    #[test]
    fn groups_that_cancel_settle_among_themselves() {
        assert_eq!([count(&[]), count(&[0, 0]), count(&[5, 0, -5])], [0, 0, 1]);
        // Biggest to biggest would take four.
        assert_eq!(count(&[6, 4, -4, -3, -3]), 3);
        assert_eq!(count(&[9, 8, 7, -7, -5, -4, -6, -2]), 5);
    }

    #[test]
    fn any_results_are_settled_with_fewer_payments_than_players() {
        let mut rng = ChaCha8Rng::seed_from_u64(16);
        for players in (2..12).chain([MOST_TO_SEARCH + 1, 40]) {
            let mut nets: Vec<i64> = (1..players).map(|_| rng.random_range(-50..=50)).collect();
            nets.push(-nets.iter().sum::<i64>());
            assert!(count(&nets) < players);
        }
    }
}
