//! The three ways to sit down: as the host, as the guest, and again.

use std::time::Duration;

use nodealer_link::Connection;
use nodealer_mpc::Seat;
use nodealer_poker::PerSeat;

use crate::agreement::{self, Plan};
use crate::file_error::SavedMatchError;
use crate::ledger::Ledger;
use crate::outcome::{Ending, Summary};
use crate::player::{Player, Seating};
use crate::receipts::Header;
use crate::score::Score;
use crate::settings::{Settings, SettingsError};
use crate::store::{SavedMatch, Store};
use crate::table::{Match, Table, overdue_or_silent};

/// Plays the host's seat of a match on `settings`.
///
/// # Errors
///
/// If the settings fail [`Settings::validate`]. Whatever happens later is in the [`Summary`].
///
/// # Panics
///
/// If `connection` is a guest's.
pub async fn host(
    connection: Connection,
    settings: Settings,
    seating: &Seating,
    player: &mut impl Player,
) -> Result<Summary, SettingsError> {
    assert_eq!(connection.seat, Seat::Host, "only the host sets the terms");
    settings.validate()?;
    Ok(play(connection, Some(settings), seating, player).await)
}

/// Plays the guest's seat of a match, on the host's terms.
///
/// # Panics
///
/// If `connection` is a host's.
pub async fn join(connection: Connection, seating: &Seating, player: &mut impl Player) -> Summary {
    assert_eq!(connection.seat, Seat::Guest, "only the guest accepts the terms");
    play(connection, None, seating, player).await
}

/// Waits up to `patience` for the same opponent, and goes on from where the match stopped. The
/// player then gets [`Event::Start`](crate::Event::Start), and the events of the last hand again.
///
/// The match keeps its own names and files: of [`Seating::storage`], only `sync` is read.
///
/// # Errors
///
/// If the saved match cannot be used. Whatever happens later is in the [`Summary`].
pub async fn resume(
    saved: SavedMatch,
    patience: Duration,
    seating: &Seating,
    player: &mut impl Player,
) -> Result<Summary, SavedMatchError> {
    let (header, ticket, ledger, store) = saved.restore(&seating.identity, seating.storage.sync)?;
    let plan = Plan::new(header.settings.clone());
    Ok(Table::new(Match { header, plan, ticket, ledger, store }, seating, player)
        .resume(patience)
        .await)
}

async fn play(
    mut connection: Connection,
    offer: Option<Settings>,
    seating: &Seating,
    player: &mut impl Player,
) -> Summary {
    let Score { hands, stacks, net } =
        Score::new(offer.as_ref().map_or(0, |settings| settings.stack));
    match open(&mut connection, offer, seating).await {
        Ok(opened) => Table::new(opened, seating, player).begin(connection).await,
        Err(ending) => {
            let ending = overdue_or_silent(ending, &connection.line, seating.timeout);
            Summary {
                ending,
                hands,
                stacks,
                net,
                traffic: connection.line.close().await,
                saved_as: None,
            }
        }
    }
}

pub(crate) async fn open(
    connection: &mut Connection,
    offer: Option<Settings>,
    seating: &Seating,
) -> Result<Match, Ending> {
    let (names, plan) = match offer {
        Some(settings) => agreement::offer(&mut connection.play, &seating.name, settings).await?,
        None => agreement::accept(&mut connection.play, &seating.name).await?,
    };
    let (seat, ticket) = (connection.seat, connection.ticket.clone());
    let header = Header {
        id: blake3::Hash::from(connection.id).to_string(),
        keys: PerSeat::from_fn(|owner| {
            if owner == seat { seating.identity.public_key() } else { connection.peer_key }
        }),
        names,
        settings: plan.terms.settings.clone(),
    };
    let store = Store::create(&seating.storage, &header, &ticket)?;
    let ledger = Ledger::new(seat, seating.identity.clone(), header.clone(), None);
    Ok(Match { header, plan, ticket, ledger, store })
}
