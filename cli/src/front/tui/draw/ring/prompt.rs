//! What a ring table is waiting for, and which keys work.

use nodealer_poker::SeatId;
use ratatui::style::Stylize;
use ratatui::text::Span;

use crate::front::narrate::ordinal;
use crate::front::tui::draw::buttons::{Button, bell_key, enter, hint, letter};
use crate::front::tui::draw::colours::{AMBER, GREY, RED};
use crate::front::tui::draw::controls::{Prompt, ROW_WIDTH, turn};
use crate::front::tui::draw::text::truncated;
use crate::front::tui::lobby::Words;
use crate::front::tui::table::{Confirmation, Intent, LeaveQuestion, Table};
use crate::output::count;

const NAME_WIDTH: usize = 20;

fn name(table: &Table, seat: SeatId) -> String {
    let title = table.narrator().who(seat);
    match truncated(&title, NAME_WIDTH) {
        short if short == title => short,
        short => format!("{short} ({seat})"),
    }
}

pub(crate) fn footer_keys(table: &Table, bell: bool) -> Vec<Button> {
    let mut keys = vec![letter('?', "help"), letter('i', "fairness")];
    if table.ended.is_some() {
        return keys;
    }
    let is_seated = table.view.you().is_some();
    let sit = if table.ring.wants_out { "sit in" } else { "sit out" };
    let adjourn = match table.intent {
        Intent::Adjourn => "stay",
        _ if table.view.is_hosting() => "adjourn",
        _ => "step away",
    };
    keys.extend((!table.is_gathering()).then(|| letter('w', "who")));
    keys.extend(is_seated.then(|| letter('t', "chat")));
    keys.extend(table.can_sit().then(|| letter('z', sit)));
    keys.extend((table.may_adjourn() && table.offline.is_none()).then(|| letter('j', adjourn)));
    keys.extend([
        bell_key(bell),
        letter('q', if table.offline.is_some() { "stop" } else { "leave" }),
    ]);
    keys
}

/// The keys of the list of players.
pub(crate) fn players_keys(table: &Table) -> Vec<Button> {
    let lobby = &table.ring.lobby;
    let mut keys = match (&lobby.words, &lobby.invite) {
        (Words::Ready(_), _) => {
            vec![letter('c', "copy the words"), letter('a', "copy the local invite")]
        }
        (_, Some(_)) => vec![letter('c', "copy the invite")],
        (_, None) => Vec::new(),
    };
    if table.view.is_hosting() && !table.view.others().is_empty() {
        keys.push(hint("1-9", "turn a player away"));
    }
    keys
}

pub(crate) fn confirm(table: &Table, confirmation: Confirmation) -> Prompt {
    let (question, yes) = match confirmation {
        Confirmation::Vote(seat) => (
            format!("Go on without {}? They lose this hand.", name(table, seat)),
            "Vote them out of it",
        ),
        Confirmation::SetAside => (
            "Set this hand aside? If all here agree, every bet goes back.".to_owned(),
            "Set it aside",
        ),
        Confirmation::TurnAway(seat) => {
            (format!("Turn {} away? They cannot come back.", name(table, seat)), "Turn them away")
        }
    };
    Prompt::new(question.fg(RED).bold(), [letter('y', yes), letter('n', "Back")])
}

pub(crate) fn leaving(table: &Table, asked: LeaveQuestion) -> Prompt {
    let stay = letter('n', "Stay");
    if table.offline.is_some() {
        return Prompt::new(
            "Stop for now? Your seat is saved.".bold(),
            [letter('y', "Stop"), stay],
        );
    }
    let fold = if table.leaving_folds() { ", and fold" } else { "" };
    let others = match (table.view.is_hosting() && table.can_adjourn, table.is_gathering()) {
        (true, true) => " That closes it.",
        (true, false) => " Another player must then host.",
        (false, _) => "",
    };
    let key = if asked == LeaveQuestion::AsAsked { 'y' } else { 'l' };
    let instead = table.may_adjourn().then(|| letter('j', "Step away, and keep your seat"));
    Prompt::new(
        format!("Leave the table for good{fold}?{others}").fg(RED).bold(),
        [Some(letter(key, "Leave")), instead, Some(stay)].into_iter().flatten(),
    )
}

pub(crate) fn situation(table: &Table) -> Prompt {
    match (&table.ended, &table.decision) {
        (Some(ended), _) => {
            let take_over = (!table.view.is_hosting()).then(|| letter('h', "Take over as host"));
            let ways =
                [Some(letter('r', "Resume")), take_over, Some(letter('n', "Join a new host"))];
            let ways = ways.into_iter().flatten().filter(|_| ended.saved_as.is_some());
            Prompt::new(result(table).unwrap_or_default(), ways)
        }
        (_, Some(decision)) => turn(decision),
        _ if table.offline.is_some() => {
            Prompt::new("Looking for the host.", [letter('q', "Stop, to resume or take over")])
        }
        _ if table.is_gathering() => lobby(table),
        _ if !table.view.absent().is_empty() => absence(table),
        _ => waiting(table),
    }
}

fn lobby(table: &Table) -> Prompt {
    let players = count(table.view.names().seats().len() as u64, "player");
    let mut prompt = match (table.view.is_hosting(), table.can_start()) {
        (_, true) => Prompt::new(
            "Start when everyone is here.",
            [letter('s', format!("Start with {players}"))],
        ),
        (true, _) => Prompt::new("Waiting for your friends to join.", []),
        _ => Prompt::new("Waiting for the host to start.", []),
    };
    if table.view.start().resumed {
        prompt.status = "Waiting for the other players to come back.".into();
    }
    prompt.minor = players_keys(table);
    prompt
}

fn absence(table: &Table) -> Prompt {
    let (absent, ballot) = (table.view.absent(), &table.ring.ballot);
    let seat = table.vote_on_offer().or(absent.iter().next()).unwrap_or(table.you());
    let mut status = match absent.len() {
        _ if table.view.you() == Some(seat) => "The table has not heard from you.".to_owned(),
        1 => format!("{} has not answered in time.", name(table, seat)),
        all => format!("{} and {} more have not answered.", name(table, seat), all - 1),
    };
    if let Some((votes, needed)) = ballot.votes.get(seat) {
        status += &format!(" {votes} of {needed} votes to go on.");
    }
    let vote = table
        .vote_on_offer()
        .map(|seat| letter('v', format!("Go on without {}", name(table, seat))));
    let set_aside = ballot.may_set_aside.then(|| letter('x', "Set the hand aside"));
    let mut prompt = Prompt::new(status.fg(RED).bold(), vote.into_iter().chain(set_aside));
    if table.vote_on_offer().is_some() {
        prompt.minor.push(hint("", "Or wait, and ask them: the host could be cutting them off."));
    }
    prompt
}

/// Who won, in fewer words if the whole story has no room.
fn result(table: &Table) -> Option<Span<'static>> {
    let (mut told, result) = (table.narrator().outcome()?, table.result()?);
    if told.chars().count() > ROW_WIDTH && result.void.is_none() {
        let winner = |(seat, won)| format!("{} {won}", name(table, seat));
        told =
            format!("Winners: {}.", result.won.iter().map(winner).collect::<Vec<_>>().join(", "));
    }
    Some(truncated(&told, ROW_WIDTH).fg(AMBER).bold())
}

fn waiting(table: &Table) -> Prompt {
    let lineup = table.view.lineup();
    let ready = lineup
        .map(|all| (all.names.seats() - all.sitting_out).filter(|seat| all.stacks.of(seat) > 0));
    let status = match (result(table), table.acting) {
        _ if !table.in_hand()
            && ready.is_some_and(|ready| ready.len() < 2)
            && !table.hand.paused =>
        {
            "Waiting for two players with chips to sit in.".into()
        }
        (Some(result), _) => result,
        (None, Some((seat, _))) => format!("Waiting for {}.", name(table, seat)).fg(GREY),
        _ if table.view.hand().is_none() => "Shuffling.".fg(GREY),
        _ => "".into(),
    };
    let mut prompt = Prompt::new(status, []);
    prompt.main.extend(table.hand.paused.then(|| enter("Next hand")));
    prompt.main.extend(table.hand.may_reveal.then(|| letter('s', "Show your cards")));
    let is_out = (table.is_sitting_out() || table.is_idle) && table.ring.wants_out;
    prompt.main.extend((is_out && table.can_sit()).then(|| letter('z', "Sit in")));
    let part = match table.place() {
        _ if table.view.you().is_none() => {
            "You are watching, and see only what everyone sees.".to_owned()
        }
        _ if table.intent == Intent::Adjourn && table.view.is_hosting() => {
            "The table stops after this hand, until you resume or another takes over.".to_owned()
        }
        _ if table.intent == Intent::Adjourn => "You step away after this hand.".to_owned(),
        Some(place) if table.view.is_hosting() && table.can_adjourn => {
            format!("You came {}. Stay if you can: you are the host.", ordinal(place))
        }
        Some(place) => format!("You came {}. You can stay and watch.", ordinal(place)),
        None if table.is_idle => "You timed out twice, and sit out.".to_owned(),
        None if is_out => "You are sitting out.".to_owned(),
        None if table.is_sitting_out() => "You will be dealt into the next hand.".to_owned(),
        None => return prompt,
    };
    prompt.minor.push(hint("", part));
    prompt
}
