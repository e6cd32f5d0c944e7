//! Choosing among the saved matches and ring tables.

use std::path::Path;

use nodealer_poker::Seat;
use nodealer_table::{SavedMatch, SavedMatchError, SavedTable};

use crate::failure::Failure;
use crate::home::Home;
use crate::output;

/// A save of either kind.
pub(super) enum Save {
    Match(Box<SavedMatch>),
    Table(Box<SavedTable>),
}

type Listed = (String, Result<Save, SavedMatchError>);

/// Oldest first.
fn list(folder: &Path) -> Result<Vec<Listed>, Failure> {
    let unreadable = |error| Failure::file("read", folder, error);
    let matches = SavedMatch::list(folder).map_err(unreadable)?.into_iter();
    let tables = SavedTable::list(folder).map_err(unreadable)?.into_iter();
    let mut all: Vec<Listed> = matches
        .map(|(name, saved)| (name, saved.map(Box::new).map(Save::Match)))
        .chain(tables.map(|(name, saved)| (name, saved.map(Box::new).map(Save::Table))))
        .collect();
    all.sort_by_cached_key(|(name, _)| {
        folder.join(name).metadata().and_then(|it| it.modified()).ok()
    });
    Ok(all)
}

/// One line on who is playing what, and the score.
fn describe(saved: &Save) -> String {
    match saved {
        Save::Match(saved) => describe_match(saved),
        Save::Table(saved) => describe_table(saved),
    }
}

fn describe_table(saved: &SavedTable) -> String {
    let (hands, stacks) = saved.standing();
    let ours = stacks.get(saved.you()).copied().unwrap_or_default();
    format!(
        "{} for {}, {} after {}",
        output::game_title(saved.settings().game),
        output::count(saved.names().iter().count() as u64, "player"),
        output::count(ours, "chip"),
        output::count(hands, "hand"),
    )
}

fn describe_match(saved: &SavedMatch) -> String {
    let (you, settings, (hands, stacks)) = (saved.seat(), saved.settings(), saved.standing());
    format!(
        "{} against {}, {} to {} after {}",
        output::game_title(settings.game),
        saved.names()[you.peer()],
        stacks[you],
        stacks[you.peer()],
        output::count(hands, "hand"),
    )
}

/// How we meet the other players of a save.
pub(crate) enum Route {
    Internet,
    /// We listen at these addresses.
    Listen(String),
    /// We dial these addresses.
    Dial(String),
}

impl Route {
    pub(super) fn of_match(saved: &SavedMatch) -> Self {
        match saved.seat() {
            _ if saved.is_over_internet() => Self::Internet,
            Seat::Host => Self::Listen(saved.place()),
            Seat::Guest => Self::Dial(saved.place()),
        }
    }

    pub(super) fn of_table(saved: &SavedTable) -> Self {
        match saved.is_host() {
            _ if saved.is_over_internet() => Self::Internet,
            true => Self::Listen(saved.place()),
            false => Self::Dial(saved.place()),
        }
    }
}

/// A saved match, as a list shows it.
pub(crate) struct SaveSummary {
    pub(crate) name: String,
    /// The players and the score, or what is wrong with it.
    pub(crate) description: String,
    /// `None` if the save cannot be read.
    pub(crate) route: Option<Route>,
    /// Whether it is a ring table, which any of its players can take over.
    pub(crate) is_ring: bool,
}

/// The matches to choose from, newest first.
pub(crate) fn choices() -> Result<Vec<SaveSummary>, Failure> {
    let found = list(&Home::find()?.matches())?.into_iter().rev();
    let open = found.filter(|(_, saved)| !matches!(saved, Err(SavedMatchError::Barred(_))));
    let choices = open.map(|(name, saved)| SaveSummary {
        name,
        description: saved.as_ref().map_or_else(ToString::to_string, describe),
        is_ring: matches!(saved, Ok(Save::Table(_))),
        route: saved.ok().map(|saved| match saved {
            Save::Match(saved) => Route::of_match(&saved),
            Save::Table(saved) => Route::of_table(&saved),
        }),
    });
    Ok(choices.collect())
}

/// The match whose name starts with `name`, or the only one.
pub(super) fn choose(home: &Home, name: Option<&str>) -> Result<(String, Save), Failure> {
    let (name, saved) = find(home, name)?;
    let saved = saved.map_err(|error| cannot_resume(&name, &error))?;
    Ok((name, saved))
}

/// Erases the match whose name starts with `name`, even if it is damaged.
pub(super) fn discard(name: &str) -> Result<(), Failure> {
    let home = Home::find()?;
    let (name, saved) = find(&home, Some(name))?;
    // The record of cheating must stay: it also bars a copy that is restored from a backup.
    if let Err(error @ SavedMatchError::Barred(_)) = &saved {
        return Err(Failure::File(format!("{name} is erased already: {error}.")));
    }
    SavedMatch::discard(&home.matches(), &name)
        .map_err(|error| Failure::File(format!("Cannot discard {name}: {error}.")))?;
    let what = saved.map(|saved| format!(": {}", describe(&saved))).unwrap_or_default();
    Ok(output::line(format_args!("Discarded {name}{what}."))?)
}

fn find(home: &Home, name: Option<&str>) -> Result<Listed, Failure> {
    let folder = home.matches();
    let mut found = list(&folder)?;
    found.retain(|(full, _)| full.starts_with(name.unwrap_or_default()));
    // Records of cheating stay for ever, and must not get in the way of a later match.
    let is_barred = |(_, saved): &Listed| matches!(saved, Err(SavedMatchError::Barred(_)));
    if !found.iter().all(is_barred) {
        found.retain(|listed| !is_barred(listed));
    }
    if found.len() > 1 {
        let line = |(name, saved): &Listed| {
            format!("\n  {name:14}  {}", saved.as_ref().map_or_else(ToString::to_string, describe))
        };
        let lines: String = found.iter().map(line).collect();
        return Err(Failure::Usage(format!(
            "There are several saved matches. Name one, as in `nodealer resume {}`:{lines}",
            found[0].0
        )));
    }
    let named = name.map(|name| format!(" named {name:?}")).unwrap_or_default();
    found.pop().ok_or_else(|| {
        Failure::File(format!("There is no saved match{named} in {}.", folder.display()))
    })
}

pub(super) fn cannot_resume(name: &str, error: &SavedMatchError) -> Failure {
    let message = format!("Cannot resume {name}: {error}.");
    match error {
        SavedMatchError::Barred(_) => Failure::Cheating(message),
        SavedMatchError::OtherKey => Failure::Connection(message),
        _ => Failure::File(message),
    }
}
