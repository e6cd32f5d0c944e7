//! Stands in for the deal protocol: its flights cross the connection, and its deals come from the pool.

use std::sync::Arc;
use std::time::Duration;

use nodealer_mpc::Seat;
use nodealer_table_core::{DealCircuit, Input};

use crate::connection::Connection;
use crate::deals::Batch;
use crate::world::World;

/// The guest sends the first, so the host has its deals while the last is still on its way.
const FLIGHTS: usize = 4;

/// One seat's dealer on one connection.
#[derive(Default)]
pub(super) struct Dealer {
    pub(super) batches_started: usize,
    batch: Option<(Arc<DealCircuit>, Batch)>,
    flights: usize,
}

impl Dealer {
    pub(super) fn start(&mut self, circuit: Arc<DealCircuit>, batch: Batch) {
        assert!(self.batch.replace((circuit, batch)).is_none(), "two batches were ordered at once");
        (self.batches_started, self.flights) = (self.batches_started + 1, 0);
    }

    /// Goes as far as the flights that have arrived allow.
    pub(super) fn run(&mut self, seat: Seat, connection: &mut Connection, world: &mut World) {
        while self.batch.is_some() && self.flights < FLIGHTS {
            if self.flights.is_multiple_of(2) == (seat == Seat::Guest) {
                connection.send_flight(seat.index(), world);
            } else if !connection.receive_flight(seat.index()) {
                return;
            }
            self.flights += 1;
        }
    }

    pub(super) fn is_on_first_batch(&self) -> bool {
        self.batch.is_some() && self.batches_started == 1
    }

    pub(super) fn is_done(&self) -> bool {
        self.batch.is_some() && self.flights == FLIGHTS
    }

    pub(super) fn finish(&mut self, seat: Seat) -> Input {
        let (circuit, batch) = self.batch.take().expect("a batch is done");
        Input::Dealt { deals: batch.halves(&circuit, seat), bytes: 0, time: Duration::ZERO }
    }
}
