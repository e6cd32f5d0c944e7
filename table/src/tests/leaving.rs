//! Both seats agree on the score however a `Leave` crosses the other messages.

use std::collections::VecDeque;

use nodealer_mpc::{Deal, Seat, Session, memory};
use nodealer_poker::Action;
use rand::{RngExt, SeedableRng};
use rand_chacha::ChaCha20Rng;

use super::rogue::check_or_call;
use crate::agreement::Plan;
use crate::game::{Awaiting, Game, Move, Output};
use crate::score::Score;
use crate::{Ending, Settings, shuffle_input};

const MATCHES: usize = 150;
const DEALS_EACH: usize = 2;

pub(super) fn deals(count: usize) -> [Vec<Deal>; 2] {
    let plan = Plan::new(Settings::default());
    let deal = async |mut link: memory::MemoryLink, seat: Seat| {
        let mut rng = ChaCha20Rng::seed_from_u64(seat.index() as u64);
        let mut session = Session::setup(&mut link, seat, [0; 32], &mut rng).await.unwrap();
        let mut deals = Vec::new();
        while deals.len() < count {
            let inputs = [(); 4].map(|()| shuffle_input(&plan.shuffle, seat, &mut rng));
            deals.extend(session.run(&mut link, &plan.program, &inputs, &mut rng).await.unwrap());
        }
        deals
    };
    let (host, guest) = memory::pair();
    memory::run_both(deal(host, Seat::Host), deal(guest, Seat::Guest)).into()
}

#[test]
fn a_leave_may_cross_any_message() {
    let mut rng = ChaCha20Rng::seed_from_u64(7);
    let mut deals = deals(MATCHES * DEALS_EACH);
    for _ in 0..MATCHES {
        let mut games =
            Seat::BOTH.map(|seat| Game::new(seat, Settings::default(), Score::new(200)));
        let mut inboxes: [VecDeque<Move>; 2] = Default::default();
        let mut stocks = deals.each_mut().map(|deals| deals.drain(..DEALS_EACH));
        let leave_at = [rng.random_range(0..60), rng.random_range(0..60)];
        for step in 0..1000 {
            let index = rng.random_range(0..2);
            let game = &mut games[index];
            match game.awaiting() {
                _ if game.ending().is_some() => {}
                _ if step >= leave_at[index] && game.leaver().is_none() => game.leave(),
                Awaiting::Deal if let Some(deal) = stocks[index].next() => {
                    game.supply(deal).unwrap()
                }
                Awaiting::OurDecision(turn) if rng.random() => {
                    let shove = turn
                        .options
                        .raise
                        .filter(|_| rng.random())
                        .map(|range| Action::Raise { to: range.max });
                    game.act(shove.unwrap_or(check_or_call(&turn.options))).unwrap();
                }
                _ => inboxes[index]
                    .pop_front()
                    .into_iter()
                    .for_each(|theirs| game.receive(theirs).unwrap()),
            }
            while let Some(output) = game.next_output() {
                if let Output::Send(ours) = output {
                    inboxes[1 - index].push_back(ours);
                }
            }
        }
        let scores = games.map(|mut game| {
            if let Ending::Left(seat) = game.ending().expect("the match has ended") {
                game.forfeit(seat);
            }
            (game.score().hands, game.score().stacks)
        });
        assert_eq!(scores[0], scores[1]);
    }
}
