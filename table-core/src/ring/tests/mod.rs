//! Ring tables on the real cryptography, with cheats. The simulator tries the schedules.

mod absence;
mod cash;
mod cheating_guests;
mod cheating_host;
mod forgeries;
mod forms;
mod misled_host;
mod play;
mod rare_orders;
mod receipts;
mod returning;
mod rolls;
mod secrecy;
mod stakes;

use nodealer_poker::{Action, Card, Game, HandEvent, HandResult, HandView, SeatId, SeatSet};

use super::harness::{TIMEOUT, TestTable, key_of, seat_of, settings, signed_by};
use super::requests::Proposal;
use super::signed::{Bytes, Hash, Signed};
use super::standing::Standing;
use super::wire::{Announcement, Down, Entry, Statement, Step, Up};
use crate::codec::encode;
use crate::{Cheat, Command, Config, Ending, Fault, Receipts, Settings, TableEvent, VerifiedTable};

/// The first hand is dealt. Player 0 hosts and has the button.
fn dealt(game: Game, players: usize, hands: u64) -> TestTable {
    started(settings(game, hands), players)
}

fn started(settings: Settings, players: usize) -> TestTable {
    let mut table = TestTable::new(settings, players);
    table.command(0, Command::Start);
    table
}

fn cash(players: usize, configure: fn(&mut Config)) -> TestTable {
    let terms = Settings { buy_in: Some([100, 400]), ..settings(Game::Holdem, 0) };
    let mut table = TestTable::with_config(terms, players, configure);
    table.command(0, Command::Start);
    table
}

fn move_chips(standing: &mut Standing, from: usize, to: usize, chips: u32) {
    for (index, change) in [(from, -i64::from(chips)), (to, chips.into())] {
        let member = &mut standing.members[index];
        (member.stack, member.net) =
            (member.stack.saturating_add_signed(change), member.net + change);
    }
}

fn lineup(base: Standing) -> Down {
    let proposal =
        Proposal { amendments: base.amendments, base, requests: Vec::new(), away: SeatSet::EMPTY };
    Down::Lineup(Box::new(Announcement {
        proposal,
        is_gathering: false,
        is_last: false,
        call: None,
    }))
}

fn step_in(message: &mut Up) -> Option<(Hash, &mut Step)> {
    match message {
        Up::Entry(Entry::Said(Signed { on, body: Statement::Step(step), .. })) => Some((*on, step)),
        _ => None,
    }
}

fn said(index: usize, on: Hash, statement: Statement) -> Entry {
    Entry::Said(signed_by(index, on, statement))
}

impl TestTable {
    fn hand(&self, index: usize) -> &HandView {
        self.players[index].view.as_ref().unwrap().hand().unwrap()
    }

    /// The history that the hand waits at, as player `index` has it.
    fn history(&self, index: usize) -> Hash {
        self.participant(index).unwrap().hand.as_ref().unwrap().wait().unwrap().history
    }

    fn results(&self, index: usize) -> Vec<&HandResult> {
        let result = |event| match event {
            &TableEvent::Hand(HandEvent::End(ref result)) => Some(result),
            _ => None,
        };
        self.players[index].events.iter().filter_map(result).collect()
    }

    fn count(&self, index: usize, test: impl Fn(&TableEvent) -> bool) -> usize {
        self.players[index].events.iter().filter(|event| test(event)).count()
    }

    fn stubs(&self, index: usize) -> usize {
        self.count(index, |event| matches!(event, TableEvent::Hand(HandEvent::FreshStub)))
    }

    fn convictions(&self, index: usize) -> Vec<(SeatId, Cheat)> {
        let conviction = |event: &TableEvent| match *event {
            TableEvent::Convicted { seat, cheat } => Some((seat, cheat)),
            _ => None,
        };
        self.players[index].events.iter().filter_map(conviction).collect()
    }

    fn ending(&self, index: usize) -> Option<&Ending> {
        self.players[index].outcome.as_ref().map(|outcome| &outcome.ending)
    }

    /// What player `index` blames its host for.
    fn fault(&self, index: usize) -> &Fault {
        match self.ending(index) {
            Some(Ending::Cheating(fault)) => fault,
            other => panic!("player {index} ended with {other:?}"),
        }
    }

    fn verified(&self, index: usize) -> VerifiedTable {
        match Receipts::verify(&self.players[index].disk.receipts[..]).unwrap() {
            Receipts::Ring(table) => *table,
            other => panic!("{other:?}"),
        }
    }

    /// Has player `index` sign each of its steps as `change` leaves it.
    fn falsify_steps(&mut self, index: usize, mut change: impl FnMut(&mut Step) + 'static) {
        self.on_up = Box::new(move |from, mut message| {
            let Some((on, step)) = step_in(&mut message).filter(|_| from == index) else {
                return vec![message];
            };
            change(step);
            vec![Up::Entry(said(index, on, Statement::Step(step.clone())))]
        });
    }

    fn vote_out(&mut self, absent: usize, voters: &[usize]) {
        self.wait(TIMEOUT);
        voters.iter().for_each(|&voter| self.command(voter, Command::Vote(seat_of(absent))));
    }

    fn tell(&mut self, index: usize, message: &Down) {
        self.inject(index, true, encode(message));
    }

    /// Tells guest `to` that each of `signers` has signed `statement`.
    fn show(&mut self, to: usize, on: Hash, statement: &Statement, signers: &[usize]) {
        for &signer in signers {
            self.tell(to, &Down::Entry(said(signer, on, statement.clone())));
        }
    }

    /// Everyone folds until the hand is over.
    fn fold_around(&mut self) {
        let results = self.results(self.host).len();
        while self.results(self.host).len() == results {
            assert!(self.act(Action::Fold));
        }
    }

    /// These players have finished, with the same stacks and no chip lost.
    fn assert_finished(&self, players: &[usize]) {
        let first = self.players[players[0]].outcome.as_ref().expect("the table has ended");
        assert_eq!(first.net.values().sum::<i64>(), 0);
        for &index in players {
            let outcome = self.players[index].outcome.as_ref();
            let outcome = outcome.unwrap_or_else(|| panic!("player {index} is still waiting"));
            assert!(matches!(outcome.ending, Ending::Finished), "{index}: {outcome:?}");
            assert_eq!((outcome.hands, outcome.stacks), (first.hands, first.stacks));
            let net =
                |seat| self.verified(index).players.iter().rfind(|it| it.seat == seat).unwrap().net;
            assert_eq!(outcome.net.seats().map(net), first.net);
        }
    }
}
