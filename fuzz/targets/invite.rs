//! An invite that parses is shown in a form that is safe to print and that parses to the same.

#![no_main]

use nodealer_link::Invite;

libfuzzer_sys::fuzz_target!(|text: &str| {
    let shown = match text.parse::<Invite>() {
        Ok(invite) => {
            let shown = invite.to_string();
            assert_eq!(shown.parse::<Invite>().expect("it parses again").to_string(), shown);
            shown
        }
        Err(error) => error.to_string(),
    };
    assert!(!shown.contains(|c: char| c.is_control() && c != '\n'), "{shown:?}");
});
