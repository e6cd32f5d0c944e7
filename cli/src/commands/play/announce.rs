//! Shows a waiting host's invites: the one with addresses at once, and the words when they come.

use std::fmt::Display;
use std::io;
use std::sync::Arc;
use std::time::Duration;

use nodealer_link::Invite;
use nodealer_poker::{Chips, printable};

use crate::front::screen_channel::Notice;
use crate::front::{FrontEnd, json};
use crate::output;

/// How long the `listening` line waits for the words, so that a program usually gets just one.
const WAIT_FOR_WORDS: Duration = Duration::from_secs(2);
const ASKING: &str = "Asking a relay for eight words that work from anywhere.";
const OTHER_WAYS: &str = "If they cannot reach you, host again with --map-port or --relay ADDR.";

/// Where invites are shown. It does not borrow the [`FrontEnd`], which a running table needs.
pub(super) struct Announcer {
    medium: Medium,
    is_table: bool,
}

enum Medium {
    Json,
    Plain,
    FullScreen(Arc<dyn Fn(Notice) + Send + Sync>),
}

/// Shows a heads-up host's invites, and returns if the player stops waiting for a guest.
pub(super) async fn until_left(
    front: &mut FrontEnd,
    invite: &Invite,
    words: Option<impl Future<Output = Result<Invite, impl Display>>>,
    stack: Chips,
) -> io::Result<()> {
    let later = Announcer::new(front, false).begin(invite.to_string(), words).await?;
    tokio::select! {
        biased;
        Err(error) = later => Err(error),
        left = front.leave_before_start(stack) => left,
    }
}

impl Announcer {
    pub(super) fn new(front: &FrontEnd, is_table: bool) -> Self {
        let medium = match front {
            FrontEnd::Json(_) => Medium::Json,
            FrontEnd::Plain(..) => Medium::Plain,
            FrontEnd::FullScreen(screen) => Medium::FullScreen(screen.notify.clone()),
        };
        Self { medium, is_table }
    }

    /// Shows the invite. The future that it returns shows the words, if they come later.
    pub(super) async fn begin(
        self,
        invite: String,
        words: Option<impl Future<Output = Result<Invite, impl Display>>>,
    ) -> io::Result<impl Future<Output = io::Result<()>>> {
        let mut words = words.map(|words| Box::pin(in_text(words)));
        let early = match (&self.medium, &mut words) {
            (Medium::Json, Some(words)) => tokio::time::timeout(WAIT_FOR_WORDS, words).await.ok(),
            _ => None,
        };
        if !matches!(early, Some(Ok(_))) {
            self.show_addresses(&invite, if words.is_some() { ASKING } else { OTHER_WAYS })?;
        }
        if let Some(early) = early {
            words = None;
            self.show_words(&invite, early)?;
        }
        Ok(async move {
            let Some(words) = words else { return Ok(()) };
            self.show_words(&invite, words.await)
        })
    }

    fn show_addresses(&self, invite: &str, remark: &str) -> io::Result<()> {
        match &self.medium {
            Medium::Json => output::json(&json::OutputLine::Listening { invite, words: None })?,
            Medium::Plain => {
                // Shells have their own uses for brackets and commas.
                let quote = if invite.contains(['[', ',']) { "\"" } else { "" };
                let (advice, wait) = match self.is_table {
                    true => ("Send your friends this command. It works for them all.", ""),
                    false => (
                        "Send your friend this command. It works once.",
                        "\nWaiting for them to join (Ctrl-C gives up).",
                    ),
                };
                output::line(format_args!(
                    "{advice}\n\n    nodealer join {quote}{invite}{quote}\n\n{remark}{wait}"
                ))?;
            }
            Medium::FullScreen(notify) => notify(Notice::Listening { invite: invite.to_owned() }),
        }
        Ok(())
    }

    fn show_words(&self, invite: &str, words: Result<String, String>) -> io::Result<()> {
        let once = if self.is_table { "" } else { ", once" };
        match (&self.medium, words) {
            (Medium::FullScreen(notify), words) => notify(Notice::Words(words)),
            (Medium::Json, Ok(words)) => {
                output::json(&json::OutputLine::Listening { invite, words: Some(&words) })?;
            }
            (Medium::Json, Err(why)) => output::note(why),
            (Medium::Plain, Ok(words)) => output::line(format_args!(
                "\nSend this one instead. It works from anywhere{once}.\n\n    nodealer join {words}\n"
            ))?,
            (Medium::Plain, Err(why)) => {
                output::line(format_args!("\n{why}\nThe command above still works. {OTHER_WAYS}"))?
            }
        }
        Ok(())
    }
}

/// The words, or a sentence on why there are none.
async fn in_text(
    words: impl Future<Output = Result<Invite, impl Display>>,
) -> Result<String, String> {
    words.await.map(|words| words.to_string()).map_err(|why| {
        let why: Vec<_> = why.to_string().lines().map(printable).collect();
        format!("There are no words for the internet. {}", output::sentence(why.join(" ")))
    })
}
