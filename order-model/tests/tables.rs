//! With every rule in force, every property holds at each of these tables.

use nodealer_order_model::Round::{Board, Deal, Decision, Show};
use nodealer_order_model::{Property, Report, Rule, Table, check};

const A: u8 = 1;
const B: u8 = 2;
const C: u8 = 4;
const D: u8 = 8;

fn search(table: Table) -> Report {
    let report = check(table, &[], &Property::ALL).unwrap_or_else(|fault| panic!("{fault}"));
    println!("{}: {report:?}", std::thread::current().name().unwrap_or_default());
    report
}

fn always_finishes(table: Table) {
    let report = search(table);
    assert_eq!(report, Report { states: report.states, ..Report::default() });
}

#[test]
fn three_honest_seats_finish_a_whole_hand() {
    always_finishes(Table::new(3, &[Deal, Decision(0), Decision(1), Board, Show]));
}

#[test]
fn three_honest_seats_finish_though_folders_leave() {
    always_finishes(Table { leaving: true, ..Table::new(3, &[Decision(0), Decision(1), Board]) });
}

#[test]
fn three_seats_with_a_cheat() {
    let report = search(Table { cheats: C, ..Table::new(3, &[Decision(0), Board]) });
    assert!(report.forked > 0 && report.no_majority > 0);
}

#[test]
fn three_seats_with_a_cheat_and_a_folded_voter() {
    search(Table { cheats: C, folded: B, ..Table::new(3, &[Decision(0), Board]) });
}

#[test]
fn three_seats_of_which_two_are_given_different_steps() {
    assert!(search(Table { cheats: C, pauses: 1, ..Table::new(3, &[Decision(2)]) }).forked > 0);
}

#[test]
fn three_seats_with_two_cheats() {
    search(Table { cheats: B | C, ..Table::new(3, &[Deal, Decision(0), Board, Show]) });
}

#[test]
fn four_honest_seats() {
    always_finishes(Table { accused: A, ..Table::new(4, &[Board]) });
}

#[test]
fn four_seats_with_two_cheats() {
    search(Table { cheats: C | D, ..Table::new(4, &[Board]) });
}

/// Checks the rules with a hand that ends at its last step, whatever roll is pending.
fn loses_only_one_result(table: Table) {
    let rest: Vec<_> = Property::ALL.into_iter().filter(|&it| it != Property::OneResult).collect();
    check(table, &[Rule::ResultIsAStep], &rest).unwrap_or_else(|fault| panic!("{fault}"));
}

#[test]
fn a_result_that_does_not_wait_for_a_roll() {
    loses_only_one_result(Table::new(3, &[Decision(0), Board]));
    loses_only_one_result(Table { cheats: C, ..Table::new(3, &[Decision(0), Board]) });
}

mod large {
    use super::*;

    #[test]
    #[ignore = "a long search"]
    fn a_result_that_does_not_wait_for_a_roll() {
        let decisions = Table::new(3, &[Decision(0), Decision(1)]);
        loses_only_one_result(Table { folded: C, charges: 2, ..decisions });
        loses_only_one_result(Table { charges: 2, ..Table::new(3, &[Show]) });
        loses_only_one_result(Table { accused: A, ..Table::new(4, &[Decision(0), Board]) });
        loses_only_one_result(Table { cheats: C | D, ..Table::new(4, &[Decision(0), Board]) });
    }

    #[test]
    #[ignore = "a long search"]
    fn three_honest_seats_with_two_charges() {
        always_finishes(Table { charges: 2, ..Table::new(3, &[Show]) });
    }

    #[test]
    #[ignore = "a long search"]
    fn three_honest_seats_with_two_charges_and_a_folded_voter() {
        let hand = Table::new(3, &[Decision(0), Decision(1)]);
        assert!(search(Table { folded: C, charges: 2, ..hand }).nobody_left > 0);
    }

    #[test]
    #[ignore = "a long search"]
    fn three_seats_with_a_cheat_play_a_whole_hand() {
        search(Table {
            cheats: C,
            ..Table::new(3, &[Deal, Decision(2), Decision(0), Board, Show])
        });
    }

    #[test]
    #[ignore = "a long search"]
    fn three_seats_with_a_cheat_and_two_charges() {
        search(Table { cheats: C, charges: 2, pauses: 1, ..Table::new(3, &[Decision(2)]) });
    }

    #[test]
    #[ignore = "a long search"]
    fn three_seats_with_two_cheats_and_two_charges() {
        search(Table { cheats: B | C, charges: 2, ..Table::new(3, &[Decision(0), Board]) });
    }

    #[test]
    #[ignore = "a long search"]
    fn four_honest_seats_finish_a_whole_hand() {
        let hand = Table::new(4, &[Deal, Decision(0), Board, Show]);
        always_finishes(Table { accused: A | B, ..hand });
    }

    #[test]
    #[ignore = "a long search"]
    fn four_seats_with_a_cheat_and_two_charges() {
        let hand = Table::new(4, &[Decision(3)]);
        search(Table { cheats: D, charges: 2, accused: A | D, ..hand });
    }

    #[test]
    #[ignore = "a long search"]
    fn four_seats_with_a_cheat() {
        search(Table { cheats: D, accused: A | D, ..Table::new(4, &[Decision(3), Board]) });
    }

    #[test]
    #[ignore = "a long search"]
    fn four_seats_with_two_cheats_and_a_fold() {
        search(Table { cheats: C | D, ..Table::new(4, &[Decision(0), Board, Show]) });
    }

    #[test]
    #[ignore = "a long search"]
    fn four_seats_with_two_cheats_and_two_charges_on_one_round() {
        let hand = Table::new(4, &[Show]);
        search(Table { cheats: C | D, charges: 2, accused: A | C, charged_rounds: 1, ..hand });
    }
}
