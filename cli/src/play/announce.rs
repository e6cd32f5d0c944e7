//! Shows a waiting host's invites: the one with addresses at once, and the words when they come.

use std::fmt::Display;
use std::io;
use std::pin::pin;
use std::time::Duration;

use nodealer_link::Invite;
use nodealer_poker::{Chips, printable};

use super::front::Front;
use super::json;
use super::screen::Notice;
use crate::output;

/// How long `listening` is held back, so that most programs need read only one.
const WAIT_FOR_WORDS: Duration = Duration::from_secs(2);
const OTHER_WAYS: &str = "If they cannot reach you, host again with --map-port or --relay ADDR.";

/// Shows the invites, and returns if the player stops waiting for a guest.
pub(super) async fn until_left(
    front: &mut Front,
    invite: &Invite,
    words: Option<impl Future<Output = Result<Invite, impl Display>>>,
    stack: Chips,
) -> io::Result<()> {
    let invite = invite.to_string();
    let Some(words) = words else {
        show_addresses(front, &invite, OTHER_WAYS)?;
        return front.leave_before_start(stack).await;
    };
    let mut words = pin!(async {
        words.await.map(|words| words.to_string()).map_err(|why| {
            let why: Vec<_> = why.to_string().lines().map(printable).collect();
            format!("There are no words for the internet. {}", output::sentence(why.join(" ")))
        })
    });
    let early = match front {
        Front::Json(_) => tokio::time::timeout(WAIT_FOR_WORDS, &mut words).await.ok(),
        _ => None,
    };
    if !matches!(early, Some(Ok(_))) {
        show_addresses(front, &invite, "Asking a relay for eight words that work from anywhere.")?;
    }
    let words = match early {
        Some(words) => words,
        None => tokio::select! {
            biased;
            words = words => words,
            left = front.leave_before_start(stack) => return left,
        },
    };
    show_words(front, &invite, words)?;
    front.leave_before_start(stack).await
}

fn show_addresses(front: &Front, invite: &str, remark: &str) -> io::Result<()> {
    match front {
        Front::Json(_) => output::json(&json::Line::Listening { invite, words: None })?,
        Front::Plain(..) => {
            // Shells have their own uses for brackets and commas.
            let quote = if invite.contains(['[', ',']) { "\"" } else { "" };
            output::line(format_args!(
                "Send your friend this command. It works once.\n\n    \
                 nodealer join {quote}{invite}{quote}\n\n\
                 {remark}\n\
                 Waiting for them to join (Ctrl-C gives up)."
            ))?;
        }
        Front::FullScreen(screen) => {
            (screen.notify)(Notice::Listening { invite: invite.to_owned() });
        }
    }
    Ok(())
}

fn show_words(front: &Front, invite: &str, words: Result<String, String>) -> io::Result<()> {
    match (front, words) {
        (Front::FullScreen(screen), words) => (screen.notify)(Notice::Words(words)),
        (Front::Json(_), Ok(words)) => {
            output::json(&json::Line::Listening { invite, words: Some(&words) })?;
        }
        (Front::Json(_), Err(why)) => output::note(why),
        (Front::Plain(..), Ok(words)) => output::line(format_args!(
            "\nSend this one instead. It works from anywhere, once.\n\n    nodealer join {words}\n"
        ))?,
        (Front::Plain(..), Err(why)) => {
            output::line(format_args!("\n{why}\nThe command above still works. {OTHER_WAYS}"))?
        }
    }
    Ok(())
}
