//! The checks on results and endings, and on whether the table could have gone on.
//!
//! The rules of order leave two ways for honest players to disagree, and both need a second host. A
//! hand can have *two results*, when those who missed its end close it by a roll or set it aside.
//! And a table can *split*, when players who missed a hand play another in its place.

use std::collections::BTreeMap;
use std::collections::btree_map::Entry;

use nodealer_poker::{HandResult, HandView, SeatId, SeatSet, Seats};

use super::ideal::Ideal;
use super::observer::ToldHand;
use super::simulation::Simulation;
use super::world::World;
use crate::ring::hand::{Hand, Wait};
use crate::ring::participant::TIMEOUTS_TO_STALL;
use crate::ring::receipts;
use crate::ring::signed::Hash;
use crate::ring::standing::PlayerId;
use crate::ring::wire::Refusal;
use crate::{Ending, Fault, MatchView, Outcome};

#[derive(Default)]
pub(super) struct Results {
    /// Who was dealt in, by each hand's first history.
    players: BTreeMap<[u8; 32], Vec<(SeatId, PlayerId)>>,
    /// By hand number.
    settled: BTreeMap<u64, Settled>,
    /// Who was willing to go on without whom, in each hand.
    votes: BTreeMap<[u8; 32], Seats<SeatSet>>,
    has_two_results: bool,
    /// Who has played as whom. A program can take the seat of another that has its key.
    programs: Vec<(usize, PlayerId)>,
    has_shared_seat: bool,
    is_split: bool,
    /// Whether a result was first told by a machine that had ended, so that its hand is unknown.
    has_unknown_result: bool,
    pub(super) has_turned_away: bool,
    /// The stacks of the first who finished.
    finish: Option<(u64, Seats<u64>)>,
}

struct Settled {
    hand: Hash,
    last: Option<Hash>,
    result: HandResult,
    /// Whether every round closed by its steps.
    is_plain: bool,
}

impl Results {
    pub(super) fn note_start(&mut self, hand: &Hand<Ideal>) {
        if let Entry::Vacant(new) = self.players.entry(hand.first_history().0) {
            let members = hand.roster().standing.members.iter();
            new.insert(members.map(|it| (it.seat, it.id)).collect());
            self.is_split |= self.settled.contains_key(&hand.number());
        }
    }

    pub(super) fn note_program(&mut self, person: usize, id: Option<PlayerId>) {
        self.has_shared_seat |= self.programs.iter().any(|it| it.0 != person && Some(it.1) == id);
        self.programs.extend(id.map(|id| (person, id)));
    }

    pub(super) fn note_vote(&mut self, hand: Hash, voter: SeatId, against: SeatId) {
        let votes = self.votes.entry(hand.0).or_default();
        votes.insert(against, votes.of(against) | voter);
    }

    pub(super) fn check_majority(&self, told: &ToldHand, out: SeatSet, left: SeatSet) {
        let voters = told.players - told.out;
        for seat in out.iter() {
            let votes = self.votes.get(&told.hand.0).map_or(SeatSet::EMPTY, |it| it.of(seat));
            let has_majority = 2 * (votes & voters).len() > (voters - left).len();
            assert!(has_majority, "{seat} is put out by {votes:?} of {voters:?}");
        }
    }

    /// A roll in a hand that others ended by its steps gives it a second result, even if that is
    /// never reached.
    pub(super) fn note_roll(&mut self, told: &ToldHand) {
        let earlier = self.settled.get(&told.number);
        self.has_two_results |= earlier.is_some_and(|it| it.hand == told.hand && it.is_plain);
    }

    pub(super) fn note_end(&mut self, number: u64, is_known: bool) {
        self.has_unknown_result |= !is_known && !self.settled.contains_key(&number);
    }

    pub(super) fn note_result(
        &mut self,
        told: &ToldHand,
        view: &HandView,
        result: &HandResult,
        last: Option<Hash>,
        world: &mut World,
    ) {
        let before: u64 = view.terms().stacks().values().sum();
        assert_eq!(result.stacks.values().sum::<u64>(), before, "chips are made or lost");
        if let Some(culprits) = result.void {
            world.count(if culprits.is_empty() {
                "a hand was set aside"
            } else {
                "a hand was void"
            });
        }
        let is_plain = told.out.is_empty() && result.void.is_none();
        let new = Settled { hand: told.hand, last, result: result.clone(), is_plain };
        let Some(old) = self.settled.get(&result.number) else {
            self.settled.insert(result.number, new);
            return;
        };
        if old.hand != new.hand {
            self.is_split = true;
        } else if old.result != new.result || old.last.zip(last).is_some_and(|(a, b)| a != b) {
            assert!(!old.is_plain || !is_plain, "the same steps have given two results");
            self.has_two_results = true;
        }
    }

    /// What the players who pass `test` won in the first `hands` hands.
    fn net(&self, hands: u64, test: impl Fn(&PlayerId) -> bool) -> i64 {
        let won = |number| {
            let settled = self.settled.get(&number).expect("somebody was told of each hand");
            let players = self.players[&settled.hand.0].iter().filter(|(_, id)| test(id));
            players.map(|(seat, _)| settled.result.net.of(*seat)).sum::<i64>()
        };
        (1..=hands).map(won).sum()
    }
}

impl Simulation<'_> {
    /// Whether honest players have cause to disagree.
    fn is_disputed(&mut self) -> bool {
        let Results { has_two_results, is_split, .. } = self.results;
        self.world.count_if(has_two_results, "a hand had two results");
        self.world.count_if(is_split, "a table split");
        self.has_changed_hosts && (has_two_results || is_split) || self.results.has_shared_seat
    }

    pub(super) fn check_outcome(&mut self, person: usize, outcome: &Outcome) {
        let (is_disputed, is_host) = (self.is_disputed(), self.process(person).host == person);
        let is_deleted = self.people[person].disk.is_deleted();
        let has_quit = self.people[person].has_quit;
        let (case, is_gone) = match &outcome.ending {
            Ending::Finished => {
                self.check_finish(person, outcome);
                self.is_closed |= is_host;

                ("ended: finished", true)
            }
            Ending::LeftTable => {
                assert!(has_quit, "p{person} leaves unasked");
                ("ended: left", !self.world.one_in(4))
            }
            Ending::Cheating(Fault::OlderRecord) if !is_disputed => self.replace_host_of(person),
            Ending::TurnedAway(reason) if *reason == Refusal::Behind.to_string() => {
                if is_disputed {
                    ("ended: turned away", true)
                } else {
                    self.replace_host_of(person)
                }
            }
            Ending::Cheating(Fault::LossNotShown)
                if self.has_host_missed(person, outcome.hands + 1) =>
            {
                ("ended: the host could not show a lost hand", true)
            }
            Ending::Cheating(fault) => {
                assert!(is_disputed, "p{person} blames an honest host: {fault}");
                ("ended: a host was blamed for a dispute", true)
            }
            Ending::TurnedAway(reason) => {
                let has_cause = match reason {
                    _ if *reason == Refusal::Replaced.to_string() => self.scenario.has_shared_keys,
                    _ if *reason == Refusal::TurnedAway.to_string() => self.results.has_turned_away,
                    _ => true,
                };
                assert!(has_cause, "p{person} is turned away: {reason}");
                ("ended: turned away", true)
            }
            Ending::Stalled => {
                let patience = self.scenario.configs[person].timeout * TIMEOUTS_TO_STALL;
                if is_host && self.world.now >= self.calm_at.max(self.troubled_until) + patience {
                    self.check_nothing_is_left_to_play();
                    self.is_closed = true;
                }
                ("ended: stalled", false)
            }
            Ending::Disconnected(_) => ("ended: disconnected", false),
            Ending::Suspended => ("ended: suspended", false),
            Ending::SteppedAway => ("ended: stepped away", false),
            Ending::HostLeft => ("ended: the host left", false),
            Ending::Storage(_) => ("ended: a write failed", false),
            Ending::PlayerFailed(_) => ("ended: the player failed", is_deleted),
            other => panic!("{other:?} is no ending of a ring table"),
        };
        self.world.count(case);
        self.people[person].is_gone |= is_gone;
        let is_true_end = matches!(outcome.ending, Ending::Finished)
            || has_quit && is_gone
            || matches!(outcome.ending, Ending::LeftTable);
        assert!(!is_deleted || is_true_end, "p{person}'s save is deleted too soon");
        // Reading receipts costs as much as playing.
        if !matches!(outcome.ending, Ending::Storage(_))
            && self.world.one_in(self.scenario.seats as u64)
        {
            self.check_receipts(person, outcome);
        }
    }

    /// The remedy for a host that is behind is that the player who is ahead takes over.
    fn replace_host_of(&mut self, person: usize) -> (&'static str, bool) {
        let host = self.process(person).host;
        assert!(self.has_changed_hosts, "p{person} is ahead of the only host");
        if self.is_calm && self.is_hosting(host) {
            self.stop(host);
            self.people[host].comes_at =
                self.people[host].comes_at.map(|at| at + self.scenario.timeout);
        }
        ("ended: the host was behind", false)
    }

    /// Whether a person's host did not see this hand end, and so has no log of it to show.
    fn has_host_missed(&mut self, person: usize, hand: u64) -> bool {
        let host = self.process(person).host;
        !self.people[host].ended_hands.contains(&hand)
    }

    fn is_agreed(&self) -> bool {
        !self.results.has_two_results && !self.results.is_split && !self.results.has_unknown_result
    }

    fn check_finish(&mut self, person: usize, outcome: &Outcome) {
        let settings = &self.scenario.settings;
        let quitters = self.people.iter().filter(|person| person.has_quit).count();
        let with_chips = outcome.stacks.values().filter(|&&it| settings.reset_stacks || it > 0);
        let is_last = settings.hands.is_some_and(|hands| hands.get() == outcome.hands);
        assert!(
            is_last || outcome.hands > 0 && with_chips.count() < 2 + quitters,
            "p{person} finishes too soon"
        );
        if !self.is_agreed() {
            return;
        }
        let id = self.process(person).observer.id;
        if let Some((seat, id)) = outcome.you.zip(id).filter(|_| quitters == 0) {
            let net = self.results.net(outcome.hands, |other| *other == id);
            let is_seated = outcome.net.get(seat).is_some();
            assert!(!is_seated || outcome.net[seat] == net, "p{person} has won {net}");
        }
        if quitters == 0 {
            assert_eq!(outcome.net.values().sum::<i64>(), 0, "chips are made or lost");
            let (hands, stacks) =
                *self.results.finish.get_or_insert((outcome.hands, outcome.stacks));
            let both = stacks.seats() & outcome.stacks.seats();
            let agree = both.iter().all(|seat| stacks[seat] == outcome.stacks[seat]);
            assert!(agree && hands == outcome.hands, "p{person} finishes with another score");
        }
    }

    fn check_receipts(&mut self, person: usize, outcome: &Outcome) {
        let file = self.people[person].disk.receipts();
        if file.is_empty() {
            return;
        }
        let verified = receipts::verify::<Ideal>(file)
            .unwrap_or_else(|error| panic!("p{person}'s receipts fail: {error}"));
        self.world.count("receipts were verified");
        assert!(verified.players.iter().all(|it| it.cheat.is_none()), "receipts convict");
        if !self.is_agreed() {
            return;
        }
        assert!(verified.hands <= outcome.hands, "p{person}'s receipts are ahead");
        let told = self.process(person).observer.view.as_ref().and_then(|view| view.hand());
        let told = told.and_then(HandView::result).map_or(0, |result| result.number);
        assert!(verified.hands >= told, "p{person}'s receipts lack hand {told}");
        for player in &verified.players {
            let copies = verified.players.iter().filter(|other| other.key == player.key);
            let net = self.results.net(verified.hands, |id| id.key == player.key);
            assert_eq!(
                copies.map(|it| it.net).sum::<i64>(),
                net,
                "receipts misjudge {}",
                player.name
            );
        }
    }

    /// With everyone back, only a lost key or a verdict against all who are in stops a hand.
    pub(super) fn check_setting_aside_is_needed(&mut self, person: usize) {
        let is_anyone_missing = self.people.iter().any(|it| it.is_gone || it.has_quit);
        let is_troubled = self.world.now < self.troubled_until + 3 * self.scenario.timeout;
        let is_excused = is_anyone_missing || is_troubled || self.scenario.has_shared_keys;
        if is_excused || self.is_closed || self.is_disputed() {
            return;
        }
        if let Some(wait) = self.wait_of(person) {
            let lacks_a_key = !self.key_holders().includes(wait.voters);
            assert!(
                wait.roll == wait.in_hand || lacks_a_key,
                "all are back, and p{person} is stuck: {wait:?}"
            );
        }
    }

    fn wait_of(&self, person: usize) -> Option<Wait> {
        self.people[person].process.as_ref()?.observer.wait
    }

    /// A seat gives up its key when it is ready for another deck, of a host that lacked this hand.
    fn key_holders(&self) -> SeatSet {
        let processes = self.people.iter().filter_map(|person| person.process.as_ref());
        processes
            .filter(|it| it.observer.wait.is_some())
            .filter_map(|it| it.observer.told?.you)
            .collect()
    }

    /// A table that has stopped short of its end must lack a host, or a second player.
    pub(super) fn check_nothing_is_left_to_play(&mut self) {
        if self.is_disputed() || self.is_closed || self.people[self.inviter].process.is_none() {
            return;
        }
        if self
            .wait_of(self.inviter)
            .is_some_and(|wait| (wait.voters & self.key_holders()).is_empty())
        {
            return self.world.count("a hand lost all its voters");
        }
        let can_play = |view: &&MatchView| {
            let stack = view.you().zip(view.lineup()).map(|(you, lineup)| lineup.stacks.of(you));
            stack.is_some_and(|stack| stack > 0 || !self.scenario.settings.ends_at_bust())
        };
        let processes = self.people.iter().filter_map(|person| person.process.as_ref());
        let players = processes.filter_map(|it| it.observer.view.as_ref()).filter(can_play).count();
        assert!(players < 2, "{players} could play, and the table stands still");
        self.world.count("a table lacked players");
    }
}
