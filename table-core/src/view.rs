//! A match as one seat sees it, kept up to date from that seat's events.

use nodealer_poker::{Chips, Decision, HandEvent, HandView, SeatId, SeatSet, Seats};

use crate::{Lineup, Name, Path, TableEvent, TableStart};

/// All that a front end shows of a match. It is built from [`TableEvent`]s alone.
#[derive(Clone, Debug)]
pub struct MatchView {
    start: TableStart,
    hand: Option<HandView>,
    stacks: Seats<Chips>,
    net: Seats<i64>,
    hands: u64,
    turn: Option<(u64, Decision)>,
    deciding: Option<SeatId>,
    on_break: SeatSet,
    may_reveal: bool,
    is_connected: bool,
    path: Option<Path>,
    lineup: Option<Box<Lineup>>,
    absent: SeatSet,
}

impl MatchView {
    /// The table before the first hand.
    pub fn new(start: TableStart) -> Self {
        Self {
            hand: None,
            stacks: start.names.map(|_, _| start.settings.stack),
            net: start.names.map(|_, _| 0),
            hands: 0,
            turn: None,
            deciding: None,
            on_break: SeatSet::EMPTY,
            may_reveal: false,
            is_connected: true,
            path: None,
            lineup: None,
            absent: SeatSet::EMPTY,
            start,
        }
    }

    /// Takes the next event into `view`, which is `None` until the match starts.
    pub fn follow(view: &mut Option<Self>, event: &TableEvent) {
        match (event, view) {
            (TableEvent::Start(start), view) => *view = Some(Self::new(start.clone())),
            (_, Some(view)) => view.apply(event),
            (_, None) => {}
        }
    }

    /// Takes in the next event.
    pub fn apply(&mut self, event: &TableEvent) {
        match event {
            TableEvent::Start(start) => *self = Self::new(start.clone()),
            TableEvent::Hand(event) => self.apply_to_hand(event),
            TableEvent::Turn { id, decision, .. } => {
                (self.turn, self.deciding) = (Some((*id, *decision)), Some(decision.seat));
            }
            TableEvent::OtherTurn { seat, .. } => (self.turn, self.deciding) = (None, Some(*seat)),
            TableEvent::Break { seat, .. } => self.on_break.insert(*seat),
            TableEvent::MayReveal => self.may_reveal = true,
            TableEvent::Revealed { seat, .. } if Some(*seat) == self.you() => {
                self.may_reveal = false;
            }
            TableEvent::Reconnecting { .. } => (self.is_connected, self.path) = (false, None),
            TableEvent::Reconnected => self.is_connected = true,
            TableEvent::Lineup(lineup) => self.apply_lineup(lineup),
            TableEvent::Absent { seat, .. } => self.absent.insert(*seat),
            TableEvent::Back { seat } => self.absent.remove(*seat),
            TableEvent::Path(path) => self.path = Some(*path),
            _ => {}
        }
    }

    fn apply_lineup(&mut self, lineup: &Lineup) {
        self.start.names.clone_from(&lineup.names);
        *self.start.keys = lineup.keys;
        let is_in_hand =
            |hand: &HandView| hand.result().is_none() && hand.terms().number() > lineup.hands;
        if !self.hand.as_ref().is_some_and(is_in_hand) {
            (self.stacks, self.net, self.hands) = (lineup.stacks, lineup.net, lineup.hands);
        }
        self.lineup = Some(Box::new(lineup.clone()));
    }

    fn apply_to_hand(&mut self, event: &HandEvent) {
        HandView::follow(&mut self.hand, self.start.you, event);
        (self.turn, self.deciding) = (None, None);
        match event {
            HandEvent::Start(_) => self.on_break = SeatSet::EMPTY,
            HandEvent::End(result) => {
                (self.hands, self.may_reveal) = (result.number, false);
                for (seat, &won) in result.net.iter() {
                    self.net.insert(seat, self.net.of(seat).saturating_add(won));
                }
            }
            _ => {}
        }
        let stacks = self.hand.iter().flat_map(|hand| hand.chips().stacks.iter());
        self.stacks.extend(stacks.map(|(seat, &stack)| (seat, stack)));
    }

    /// The terms, and who sat down.
    pub fn start(&self) -> &TableStart {
        &self.start
    }

    /// Our seat, or `None` if we only watch.
    pub fn you(&self) -> Option<SeatId> {
        self.start.you
    }

    /// The name of each player at the table.
    pub fn names(&self) -> &Seats<Name> {
        &self.start.names
    }

    /// The seats of the players other than us.
    pub fn others(&self) -> SeatSet {
        self.names().seats().filter(|seat| Some(seat) != self.you())
    }

    /// The hand in play, or else the last one.
    pub fn hand(&self) -> Option<&HandView> {
        self.hand.as_ref()
    }

    /// What each player at the table has, less any chips in the pot.
    pub fn stacks(&self) -> &Seats<Chips> {
        &self.stacks
    }

    /// What each has won in the hands that this view has seen.
    pub fn net(&self) -> &Seats<i64> {
        &self.net
    }

    /// What `seat` has won in the whole match. Of one that was resumed, only the stacks of a hand
    /// tell that, and not even they if stacks are reset.
    pub fn total_net(&self, seat: SeatId) -> Option<i64> {
        let TableStart { resumed, settings, .. } = &self.start;
        if !resumed {
            return Some(self.net.of(seat));
        }
        let hand = self.hand().filter(|_| !settings.reset_stacks)?;
        let stacks = hand.result().map_or(hand.terms().stacks(), |result| result.stacks);
        Some(stacks.get(seat)?.cast_signed() - settings.stack.cast_signed())
    }

    /// The number of the last hand that ended, or 0.
    pub fn hands(&self) -> u64 {
        self.hands
    }

    /// Our open decision, with its id.
    pub fn turn(&self) -> Option<(u64, &Decision)> {
        self.turn.as_ref().map(|(id, decision)| (*id, decision))
    }

    /// Whose decision the table is waiting for.
    pub fn deciding(&self) -> Option<SeatId> {
        self.deciding
    }

    /// Who is holding up the next hand with a break.
    pub fn on_break(&self) -> SeatSet {
        self.on_break
    }

    /// Whether we may still [show](crate::Command::Reveal) the last hand that we won by a fold.
    pub fn may_reveal(&self) -> bool {
        self.may_reveal
    }

    /// Who sits at a ring table.
    pub fn lineup(&self) -> Option<&Lineup> {
        self.lineup.as_deref()
    }

    /// The seats of a ring table whose time has run out.
    pub fn absent(&self) -> SeatSet {
        self.absent
    }

    /// Whether there is a connection just now.
    pub fn is_connected(&self) -> bool {
        self.is_connected
    }

    /// How the connection travels, once that is known.
    pub fn path(&self) -> Option<Path> {
        self.path
    }
}
