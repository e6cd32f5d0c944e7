//! The terms of a match, as a player reads them before playing.

use nodealer_poker::{Chips, Stakes};

use super::Narrator;
use crate::output::{count, game_title};

/// "pot-limit Omaha, blinds 2/4, ante 1".
pub(crate) fn stakes_phrase(stakes: Stakes) -> String {
    format!("{} {}, blinds {}", stakes.betting, stakes.game.spec().title, forced_bets(stakes))
}

/// "2/4", or "2/4, ante 1".
pub(crate) fn forced_bets(stakes: Stakes) -> String {
    let Stakes { blinds: [small, big], ante, .. } = stakes;
    if ante > 0 { format!("{small}/{big}, ante {ante}") } else { format!("{small}/{big}") }
}

/// "10 min", "90 s".
pub(super) fn time(seconds: u64) -> String {
    if seconds >= 60 && seconds.is_multiple_of(60) {
        format!("{} min", seconds / 60)
    } else {
        format!("{seconds} s")
    }
}

impl Narrator<'_> {
    /// A sentence on who plays what.
    pub(crate) fn game(self) -> String {
        let settings = &self.0.start().settings;
        let game = format!("{} {}", settings.betting, game_title(settings.game));
        let others = self.names(self.0.others());
        let seats = self.0.start().seats;
        match self.0.you() {
            Some(_) if self.0.is_ring() => format!("You play {game} at a table of {seats} seats."),
            Some(_) => format!("You play {game} against {others}."),
            None => format!("You watch {game} at a table of {seats} seats."),
        }
    }

    /// Each term of the match, as a phrase.
    pub(crate) fn stakes(self) -> Vec<String> {
        let settings = &self.0.start().settings;
        let [small, big] = settings.blinds;
        let terms = [
            Some(format!("{} chips each", settings.stack)),
            settings
                .buy_in
                .map(|[least, most]| format!("cash game with buy-ins of {least}-{most}")),
            settings.reset_stacks.then(|| "afresh every hand".to_owned()),
            Some(format!("blinds {small}/{big}")),
            settings
                .blinds_up
                .map(|hands| format!("doubling every {}", count(hands.get(), "hand"))),
            settings
                .level_seconds
                .map(|every| format!("doubling every {}", time(every.get().into()))),
            (settings.ante > 0).then(|| format!("ante {}", settings.ante)),
            settings.hands.map(|hands| count(hands.get(), "hand")),
            (settings.clock > 0).then(|| format!("{} s a decision", settings.clock)),
            (settings.clock > 0 && settings.time_bank > 0)
                .then(|| format!("a time bank of {}", time(settings.time_bank.into()))),
        ];
        terms.into_iter().flatten().collect()
    }

    /// The game, then the stakes.
    pub(crate) fn terms(self) -> [String; 2] {
        [self.game(), format!("{}.", self.stakes().join(", "))]
    }

    /// What a chip counts for, unless that is 1.
    pub(crate) fn chip_value(self) -> Option<String> {
        let settings = &self.0.start().settings;
        let (value, stack) = (settings.chip_value, settings.stack);
        let worth = value.of(stack.cast_signed());
        (!value.is_one())
            .then(|| format!("Each chip counts for {value}, so {stack} are worth {worth}."))
    }

    /// "200 chips", or "200 chips (worth 2.00)".
    pub(crate) fn priced(self, chips: Chips) -> String {
        match self.0.start().settings.chip_value {
            value if value.is_one() => count(chips, "chip"),
            value => format!("{} (worth {})", count(chips, "chip"), value.of(chips.cast_signed())),
        }
    }

    /// Where the blinds rise by hands: the next ones, and the first hand to post them.
    pub(crate) fn next_level(self) -> Option<([Chips; 2], u64)> {
        let last = self.0.start().settings.hands.map_or(u64::MAX, u64::from);
        let posted = self.0.hand()?.terms().stakes().blinds;
        self.0.next_level().filter(|&(blinds, first)| first <= last && blinds != posted)
    }
}
