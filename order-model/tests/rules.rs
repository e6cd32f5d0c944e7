//! Without any one rule, a property fails, at a table where `tables.rs` finds that it holds with
//! them all. `--nocapture` shows how.

use nodealer_order_model::Round::{Board, Decision, Show};
use nodealer_order_model::{Property, Rule, Table, check};

const B: u8 = 2;
const C: u8 = 4;

const SHOWDOWN: Table = Table::new(3, &[Show]);
const TWO_CHARGES: Table = Table { charges: 2, ..SHOWDOWN };
const A_FOLDED_VOTER: Table =
    Table { folded: C, charges: 2, ..Table::new(3, &[Decision(0), Decision(1)]) };
const A_CHEAT: Table = Table { cheats: C, ..Table::new(3, &[Decision(0), Board]) };
const TWO_CHEATS: Table = Table { cheats: B | C, ..A_CHEAT };
const A_CHEATS_TURN: Table = Table { cheats: C, pauses: 1, ..Table::new(3, &[Decision(2)]) };

macro_rules! needed {
    ($($name:ident: $rule:ident, $table:expr, $property:ident;)*) => {$(
        #[test]
        fn $name() {
            let outcome = check($table, &[Rule::$rule], &[Property::$property]);
            println!("Without {:?}, {}", Rule::$rule, outcome.expect_err("the rule is needed"));
        }
    )*};
}

needed! {
    a_replayed_step_convicts: StepsSignHistory, A_CHEAT, NeverConvicted;
    a_forgetful_seat_signs_twice: OneStep, A_CHEAT, OneStepAHistory;
    a_cheat_votes_a_seat_out_alone: MajorityVotes, A_CHEAT, OutOnlyByMajority;
    each_branch_calls_its_own_roll: ConvictedFromOffence, A_CHEATS_TURN, CanFinish;
    a_roll_undoes_later_steps: AllLeftInSign, TWO_CHEATS, OneChain;
    a_roll_undoes_a_result: AllLeftInSign, SHOWDOWN, ResultStands;
    two_seats_put_each_other_out: MajoritySigns, A_FOLDED_VOTER, LogsAgree;
    a_convicted_cheat_blocks_its_roll: ProofNeedsNoMajority, Table { folded: B, ..A_CHEAT }, CanFinish;
    too_few_are_left_to_sign: NamedSeatsSign, TWO_CHARGES, CanFinish;
    a_dropped_fold_gives_the_board_away: FreshStub, TWO_CHEATS, NoEarlyShare;
    a_late_step_parts_the_chains: Rewind, SHOWDOWN, LogsAgree;
    a_roll_waits_for_a_seat_that_went_on: Overtaking, SHOWDOWN, CanFinish;
    a_larger_roll_waits_for_a_seat_that_went_on: OvertakingAfterRoll, TWO_CHARGES, CanFinish;
    a_roll_waits_for_voters_who_went_on: OvertakingByVoters, A_FOLDED_VOTER, CanFinish;
    a_seat_signs_a_roll_and_goes_on: PendingStopsSteps, SHOWDOWN, OneResult;
    a_seat_goes_on_and_signs_a_roll: NoRollBehindOwnSignature, SHOWDOWN, OneResult;
    a_late_last_step_gives_a_second_result: ResultIsAStep, SHOWDOWN, OneResult;
    the_step_that_would_overtake_is_lost: EveryStepPassed, A_FOLDED_VOTER, CanFinish;
    the_host_never_hears_of_the_votes: SendingLogs, SHOWDOWN, CanFinish;
    a_lost_step_is_never_sent_again: Resending, SHOWDOWN, CanFinish;
}
