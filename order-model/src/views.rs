//! All that one seat can come to know before anyone signs again.
//!
//! What a seat learns concerns nobody else until it signs, so it can always be put off until a
//! signature needs it. One seat therefore learns at a time, and signs a statement only in the
//! earliest views that allow it.

use indexmap::IndexMap;
use rustc_hash::FxBuildHasher;

use crate::hand::Hand;
use crate::seat::Seat;
use crate::statement::{Statement, letters};
use crate::world::{Delivery, World};

#[derive(Clone, PartialEq, Eq, Hash)]
pub(crate) struct View {
    pub(crate) seat: Seat,
    pub(crate) charges: Vec<Statement>,
}

struct Arrival {
    /// The view and the delivery that first led here.
    from: Option<(usize, Delivery)>,
    choices: Vec<Statement>,
    /// The choices that no view just before this one had.
    new_choices: Vec<Statement>,
}

pub(crate) struct Views {
    /// The seat's index among the honest ones.
    pub(crate) place: usize,
    views: IndexMap<View, Arrival, FxBuildHasher>,
}

impl Views {
    pub(crate) fn new(world: &World, place: usize) -> Self {
        let hand = world.hand;
        let arrival = |view: &View, from| {
            let choices = view.seat.choices(hand);
            Arrival { from, new_choices: choices.clone(), choices }
        };
        let first = View { seat: world.seats[place].clone(), charges: world.charges.to_vec() };
        let mut views = IndexMap::default();
        views.insert(first.clone(), arrival(&first, None));
        let mut index = 0;
        while let Some((view, Arrival { choices, .. })) = views.get_index(index) {
            let (view, choices) = (view.clone(), choices.clone());
            let world = World { hand, seats: world.seats.clone(), charges: &view.charges };
            for delivery in world.deliveries(&view.seat.replica) {
                if let Some(next) = view.after(hand, delivery) {
                    let from = Some((index, delivery));
                    let next = views.entry(next).or_insert_with_key(|next| arrival(next, from));
                    next.new_choices.retain(|choice| !choices.contains(choice));
                }
            }
            index += 1;
        }
        Self { place, views }
    }

    /// The first is the view before anything is learnt.
    pub(crate) fn iter(&self) -> impl ExactSizeIterator<Item = &View> {
        self.views.keys()
    }

    pub(crate) fn get(&self, index: usize) -> &View {
        self.views.get_index(index).expect("it is one of ours").0
    }

    pub(crate) fn signatures(&self) -> impl Iterator<Item = (usize, Statement)> {
        self.views.values().enumerate().flat_map(|(index, arrival)| {
            arrival.new_choices.iter().map(move |&choice| (index, choice))
        })
    }

    /// The deliveries that lead to a view, in words.
    pub(crate) fn describe(&self, hand: &Hand, index: usize) -> Vec<String> {
        let Some((before, delivery)) = self.views[index].from else { return Vec::new() };
        let who = letters(self.get(index).seat.me);
        let mut lines = self.describe(hand, before);
        lines.extend(delivery.statements().map(|s| format!("{who} learns {}", s.describe(hand))));
        lines
    }
}

impl View {
    /// The next view, if the delivery holds anything new.
    fn after(&self, hand: &Hand, delivery: Delivery) -> Option<Self> {
        let mut next = self.clone();
        let taken = delivery.statements().filter(|&one| next.seat.replica.take(hand, one)).count();
        if let Delivery::NewCharge(charge) = delivery {
            next.charges.push(charge);
            next.charges.sort_unstable();
        }
        (taken > 0).then_some(next)
    }
}
