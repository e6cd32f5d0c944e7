//! A match as one seat sees it, kept up to date from that seat's events.

use std::ops::RangeInclusive;

use nodealer_poker::{Chips, Decision, HandEvent, HandView, SeatId, SeatSet, Seats};

use crate::{Lineup, Name, Offer, TableEvent, TableStart};

/// All that a front end shows of a match. It is built from [`TableEvent`]s alone.
#[derive(Clone, Debug)]
pub struct MatchView {
    start: TableStart,
    hand: Option<HandView>,
    stacks: Seats<Chips>,
    net: Seats<i64>,
    hands: u64,
    turn: Option<(u64, Decision)>,
    is_connected: bool,
    lineup: Option<Box<Lineup>>,
    absent: SeatSet,
    convicted: SeatSet,
    bought_before_hand: Seats<Chips>,
    buying: Chips,
    is_broke: bool,
    offer: Option<Offer>,
    /// The last name in each seat, also of one who has left it.
    last_names: Seats<Name>,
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
            is_connected: true,
            lineup: None,
            absent: SeatSet::EMPTY,
            convicted: SeatSet::EMPTY,
            bought_before_hand: start.bought,
            buying: 0,
            is_broke: false,
            offer: None,
            last_names: start.names.clone(),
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
            TableEvent::Turn { id, decision, .. } => self.turn = Some((*id, *decision)),
            TableEvent::OtherTurn { .. } => self.turn = None,
            TableEvent::Reconnecting { .. } => self.is_connected = false,
            TableEvent::Reconnected => self.is_connected = true,
            TableEvent::Lineup(lineup) => self.apply_lineup(lineup),
            TableEvent::Absent { seat, .. } => self.absent.insert(*seat),
            TableEvent::Back { seat } => self.absent.remove(*seat),
            TableEvent::Convicted { seat, .. } => self.convicted.insert(*seat),
            TableEvent::Broke => self.is_broke = true,
            TableEvent::Buying(chips) => self.buying = *chips,
            TableEvent::Bought { seat, total, .. } => {
                self.start.bought.insert(*seat, *total);
                if Some(*seat) == self.you() {
                    (self.buying, self.is_broke) = (0, false);
                }
            }
            TableEvent::Offered(offer) => self.offer = Some(*offer),
            TableEvent::Declined { .. } => self.offer = None,
            TableEvent::NewStakes(stakes) => {
                self.start.settings = self.start.settings.with_stakes(*stakes);
                self.offer.take_if(|offer| offer.stakes == *stakes);
            }
            _ => {}
        }
    }

    fn apply_lineup(&mut self, lineup: &Lineup) {
        let newcomers =
            lineup.keys.seats().filter(|seat| self.start.keys.get(seat) != lineup.keys.get(seat));
        self.convicted = self.convicted - newcomers;
        self.last_names.extend(lineup.names.iter().map(|(seat, name)| (seat, name.clone())));
        self.start.names.clone_from(&lineup.names);
        *self.start.keys = lineup.keys;
        let is_in_hand =
            |hand: &HandView| hand.result().is_none() && hand.terms().number() > lineup.hands;
        if !self.hand.as_ref().is_some_and(is_in_hand) {
            (self.stacks, self.net, self.hands) = (lineup.stacks, lineup.net, lineup.hands);
            // A newcomer must not seem to have played the last hand in that seat.
            self.hand.take_if(|hand| !(hand.terms().seats() & newcomers).is_empty());
        }
        let unseen = lineup.stacks.seats() - self.stacks.seats();
        self.stacks.extend(unseen.iter().map(|seat| (seat, lineup.stacks[seat])));
        self.lineup = Some(Box::new(lineup.clone()));
    }

    /// Takes back the result of the hand in view, if that is hand `number`, which is told again.
    fn take_back(&mut self, number: u64) {
        let told = self.hand.as_ref().and_then(HandView::result);
        if let Some(result) = told.filter(|result| (result.number, self.hands) == (number, number))
        {
            self.hands = number.saturating_sub(1);
            for (seat, &won) in result.net.iter() {
                self.net.insert(seat, self.net.of(seat).saturating_sub(won));
            }
        }
    }

    fn apply_to_hand(&mut self, event: &HandEvent) {
        match event {
            HandEvent::Start(terms) => {
                self.bought_before_hand = self.start.bought;
                self.take_back(terms.number());
            }
            HandEvent::End(result) => {
                // A line-up may have counted the hand already.
                for (seat, &won) in result.net.iter().filter(|_| result.number > self.hands) {
                    self.net.insert(seat, self.net.of(seat).saturating_add(won));
                }
                (self.hands, self.absent) = (result.number, SeatSet::EMPTY);
            }
            _ => {}
        }
        HandView::follow(&mut self.hand, self.start.you, event);
        self.turn = None;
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

    /// The name of the player in `seat`, or of the last who sat there.
    pub fn name(&self, seat: SeatId) -> Option<&Name> {
        self.last_names.get(seat)
    }

    /// Whether the table has more than two seats.
    pub fn is_ring(&self) -> bool {
        self.start.seats > 2
    }

    /// Whether a ring table waits for its players, with no hand in play.
    pub fn is_gathering(&self) -> bool {
        self.lineup().is_some_and(|lineup| lineup.is_gathering)
            && self.hand().is_none_or(|hand| hand.result().is_some())
    }

    /// Whether we host a ring table.
    pub fn is_hosting(&self) -> bool {
        self.you().is_some() && self.lineup().is_some_and(|lineup| lineup.host == self.you())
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

    /// What `seat` has won in the whole match. Of a resumed match of two, only the stacks of a hand
    /// tell that, and not even they if stacks are reset.
    pub fn total_net(&self, seat: SeatId) -> Option<i64> {
        let TableStart { resumed, settings, .. } = &self.start;
        if !resumed || self.lineup.is_some() {
            return Some(self.net.of(seat));
        }
        let hand = self.hand().filter(|_| !settings.reset_stacks)?;
        let stacks = hand.result().map_or(hand.terms().stacks(), |result| result.stacks);
        Some(stacks.get(seat)?.cast_signed() - self.bought_before_hand.get(seat)?.cast_signed())
    }

    /// How many chips we may [buy](crate::Command::Buy), by our stack between hands.
    pub fn purchases(&self) -> Option<RangeInclusive<Chips>> {
        let you = self.you()?;
        let in_play = self.hand().filter(|hand| hand.result().is_none());
        let stack = in_play.and_then(|hand| hand.terms().stacks().get(you).copied());
        let stack = stack.or(self.stacks.get(you).copied())?;
        self.start.settings.purchases(stack, self.total_net(you).unwrap_or(0))
    }

    /// The chips that we have asked for and not yet got.
    pub fn buying(&self) -> Chips {
        self.buying
    }

    /// Whether we are broke at a cash table, and have not asked for more chips.
    pub fn must_buy(&self) -> bool {
        self.is_broke && self.buying == 0
    }

    /// The host's proposal of other stakes, until it takes effect or is off.
    pub fn offer(&self) -> Option<Offer> {
        self.offer
    }

    /// Where the blinds rise by hands: those of the next level, and the first hand to post them.
    pub fn next_level(&self) -> Option<([Chips; 2], u64)> {
        let every = self.start.settings.blinds_up?.get();
        let level =
            self.hand().map_or(0, |hand| hand.terms().number().saturating_sub(1)) / every + 1;
        Some((self.start.settings.blinds_at(level), level.saturating_mul(every).saturating_add(1)))
    }

    /// The number of the last hand that ended, or 0.
    pub fn hands(&self) -> u64 {
        self.hands
    }

    /// Our open decision, with its id.
    pub fn turn(&self) -> Option<(u64, &Decision)> {
        self.turn.as_ref().map(|(id, decision)| (*id, decision))
    }

    /// Who sits at a ring table.
    pub fn lineup(&self) -> Option<&Lineup> {
        self.lineup.as_deref()
    }

    /// The seats of a ring table whose time has run out.
    pub fn absent(&self) -> SeatSet {
        self.absent
    }

    /// The seats of a ring table that we have seen convicted.
    pub fn convicted(&self) -> SeatSet {
        self.convicted
    }

    /// Whether there is a connection just now.
    pub fn is_connected(&self) -> bool {
        self.is_connected
    }
}
