//! A breadth-first search of every state, so that a counterexample has the fewest signatures.

use std::fmt;

use indexmap::{IndexMap, IndexSet};
use rustc_hash::FxBuildHasher;

use crate::hand::{Hand, Table};
use crate::liveness::Ending;
use crate::properties::Property;
use crate::rules::{Rule, Rules};
use crate::seat::Seat;
use crate::statement::{MAX_SEATS, Statement, each, letters, only};
use crate::views::{View, Views};
use crate::world::World;

/// What a search saw. The last three count the states from which, under some honest host, the hand
/// can only be set aside. They are counted if [`Property::CanFinish`] is checked.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Report {
    /// The states that can be reached.
    pub states: usize,
    /// The pending verdict names every seat still in.
    pub nobody_left: usize,
    /// A cheat has put honest seats on different branches: it gave two steps and someone signed on
    /// from one, or it both completed a roll and overtook it.
    pub forked: usize,
    /// A majority is needed, and there is none without a cheat.
    pub no_majority: usize,
}

/// A shortest way to break a property.
#[derive(Debug)]
pub struct Counterexample {
    /// What was broken.
    pub property: Property,
    /// The moves, in words.
    pub trace: Vec<String>,
}

impl fmt::Display for Counterexample {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{:?} fails after:", self.property)?;
        self.trace.iter().try_for_each(|line| write!(f, "\n  {line}"))
    }
}

/// Checks properties in every state of a table, with some rules switched off.
///
/// # Errors
///
/// A shortest counterexample, if there is one.
///
/// # Panics
///
/// If the table has more than five seats, or no honest one.
pub fn check(
    table: Table,
    without: &[Rule],
    properties: &[Property],
) -> Result<Report, Counterexample> {
    let hand = Hand::new(table, Rules::without(without));
    let seats: IndexSet<_, _> = each(hand.honest).map(|me| Seat::new(&hand, only(me))).collect();
    let first = State { seats: std::array::from_fn(|place| place as u32), charges: 0, pauses: 0 };
    let mut search = Search {
        hand: &hand,
        honest: seats.len(),
        seats,
        charges: [Vec::new()].into_iter().collect(),
        states: [(first, 0)].into_iter().collect(),
    };
    let mut report = Report::default();
    let mut index = 0;
    while let Some((&state, _)) = search.states.get_index(index) {
        for place in 0..search.honest {
            let views = Views::new(&search.world(state), place);
            if let Some((view, property)) = search.judge(state, &views, properties, &mut report) {
                let mut trace = search.trace(index);
                trace.extend(views.describe(&hand, view));
                return Err(Counterexample { property, trace });
            }
            for (view, signature) in search.moves(state, &views) {
                let next = search.apply(state, &views, view, signature);
                search.states.entry(next).or_insert(index as u32);
            }
        }
        index += 1;
    }
    Ok(report)
}

/// A [`World`] in which a seat has just signed or paused, as indices into the search's tables.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
struct State {
    seats: [u32; MAX_SEATS],
    charges: u32,
    pauses: u8,
}

struct Search<'a> {
    hand: &'a Hand,
    honest: usize,
    seats: IndexSet<Seat, FxBuildHasher>,
    charges: IndexSet<Vec<Statement>, FxBuildHasher>,
    /// Each state, with the index of the one from which it was first reached.
    states: IndexMap<State, u32, FxBuildHasher>,
}

impl Search<'_> {
    fn world(&self, state: State) -> World<'_> {
        let seats = state.seats[..self.honest].iter().map(|&id| &self.seats[id as usize]).collect();
        World { hand: self.hand, seats, charges: &self.charges[state.charges as usize] }
    }

    /// The first view that breaks a property.
    fn judge(
        &self,
        state: State,
        views: &Views,
        properties: &[Property],
        report: &mut Report,
    ) -> Option<(usize, Property)> {
        let mut world = self.world(state);
        views.iter().enumerate().find_map(|(index, view)| {
            world.seats[views.place] = &view.seat;
            world.charges = &view.charges;
            if let Some(&broken) = properties.iter().find(|&&one| !world.is_safe(one, &view.seat)) {
                return Some((index, broken));
            }
            // Every seat's first view is the same world.
            if index == 0 && views.place != 0 {
                return None;
            }
            report.states += 1;
            let hosts = (0..self.honest).filter(|_| properties.contains(&Property::CanFinish));
            let endings: Vec<_> = hosts.map(|host| world.play_out(host)).collect();
            report.nobody_left += usize::from(endings.contains(&Ending::NobodyLeft));
            report.forked += usize::from(endings.contains(&Ending::Forked));
            report.no_majority += usize::from(endings.contains(&Ending::NoMajority));
            endings.contains(&Ending::Stuck).then_some((index, Property::CanFinish))
        })
    }

    /// The views in which a seat stops, each with what it signs there unless it pauses.
    fn moves(&self, state: State, views: &Views) -> Vec<(usize, Option<Statement>)> {
        let mut moves: Vec<_> = views.signatures().map(|(view, what)| (view, Some(what))).collect();
        if state.pauses < self.hand.table.pauses {
            moves.extend((1..views.iter().len()).map(|view| (view, None)));
        }
        moves
    }

    fn apply(
        &mut self,
        mut state: State,
        views: &Views,
        view: usize,
        signature: Option<Statement>,
    ) -> State {
        let View { mut seat, charges } = views.get(view).clone();
        match signature {
            Some(statement) => seat.sign(statement),
            None => state.pauses += 1,
        }
        state.seats[views.place] = self.seats.insert_full(seat).0 as u32;
        state.charges = self.charges.insert_full(charges).0 as u32;
        state
    }

    fn trace(&mut self, index: usize) -> Vec<String> {
        if index == 0 {
            return Vec::new();
        }
        let (&state, &parent) = self.states.get_index(index).expect("it was reached");
        let before = *self.states.get_index(parent as usize).expect("it was reached").0;
        let mut trace = self.trace(parent as usize);
        for place in 0..self.honest {
            let views = Views::new(&self.world(before), place);
            for (view, signature) in self.moves(before, &views) {
                if self.apply(before, &views, view, signature) == state {
                    let who = letters(self.seats[place].me);
                    trace.extend(views.describe(self.hand, view));
                    trace.extend(
                        signature.map(|s| format!("{who} signs {}", s.describe(self.hand))),
                    );
                    return trace;
                }
            }
        }
        unreachable!("some move led to each state")
    }
}
