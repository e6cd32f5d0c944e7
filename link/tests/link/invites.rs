use nodealer_link::{FindError, HostError, Invite, InviteError, Listener};

#[test]
fn copying_and_retyping_are_forgiven() {
    for typed in [
        "acid-otter@example.org:7452",
        "  \"Acid Otter@Example.ORG:7452\"\r\n",
        "“acid–otter @ example.org:7452”.",
        "`nodealer join 'acid--otter@example.org:7452'`",
    ] {
        assert_eq!(typed.parse::<Invite>().unwrap().to_string(), "acid-otter@example.org:7452");
    }
    for exact in [
        "a@192.0.2.1:1",
        "a-b2@[2001:db8::1]:65535",
        "a@my_pc.local.:80",
        "a@192.0.2.1:1,[2001:db8::1]:2,relay:3/0123456789abcdef0123",
    ] {
        assert_eq!(exact.parse::<Invite>().unwrap().to_string(), exact);
    }
}

#[test]
fn each_fault_is_named() {
    use InviteError::*;
    for (typed, fault) in [
        ("", Incomplete),
        ("acid-otter", Incomplete),
        ("@host:1", Incomplete),
        ("acid@", Incomplete),
        ("--@host:1", BadCode),
        ("a\x1b[2J@host:1", BadCode),
        (&format!("{}@host:1", "a".repeat(129)), BadCode),
        ("a@:1", BadHost),
        ("a@b@host:1", BadHost),
        ("a@ho\u{202e}st:1", BadHost),
        ("a@ho\nst:1", BadHost),
        ("a@192.168.120:1", BadHost),
        ("a@192.168.1.300:1", BadHost),
        ("a@0.0.0.0:1", BadHost),
        ("a@[::1:1", BadHost),
        ("a@http://host:1", BadHost),
        (&format!("a@{}:1", "h".repeat(64)), BadHost),
        (&format!("a@{}:1", "h.".repeat(128)), BadHost),
        ("a@::1:7452", BareIpv6),
        ("a@host", NoPort),
        ("a@[::1]", NoPort),
        ("a@host:", BadPort),
        ("a@host:0", BadPort),
        ("a@host:65536", BadPort),
        ("a@host:1,", BadHost),
        ("a@a:1,b:1,c:1,d:1,e:1,f:1,g:1", TooManyAddresses),
        ("a@relay:1/", BadRoom),
        ("a@relay:1/0123456789abcdef012", BadRoom),
        (&"a".repeat(2049), TooLong),
    ] {
        assert_eq!(typed.parse::<Invite>().unwrap_err(), fault, "{typed:?}");
    }
}

#[test]
fn debug_hides_the_code() {
    let shown = format!("{:?}", "acid-otter@host:1".parse::<Invite>().unwrap());
    assert!(shown.contains("host") && !shown.contains("otter"), "{shown}");
}

#[tokio::test]
async fn the_advertised_address_goes_in_the_invite() {
    let loopback = Some("127.0.0.1:0".parse().unwrap());
    for (advertise, expected) in [
        ("Example.org:9", "@example.org:9"),
        ("[2001:db8::1]:9", "@[2001:db8::1]:9"),
        ("example.org", "@example.org:"),
        ("2001:db8::1", "@[2001:db8::1]:"),
        ("[2001:db8::1]", "@[2001:db8::1]:"),
    ] {
        let invite = Listener::bind(loopback, Some(advertise)).await.unwrap().invite().to_string();
        assert!(invite.contains(expected), "{invite}");
        assert_eq!(invite.parse::<Invite>().unwrap().to_string(), invite);
    }
    let refused = Listener::bind(loopback, Some("two words")).await;
    assert!(matches!(refused, Err(HostError::Advertise(InviteError::BadHost))));
}

const CODE: &str = "acorn-otter-lamp-river-toast";

fn found(text: &str) -> Result<String, FindError> {
    Invite::find(text).map(|invite| invite.to_string())
}

#[test]
fn an_invite_is_found_in_whatever_surrounds_it() {
    for routes in ["192.0.2.1:7452", "[2001:db8::1]:2,relay.example:3/0123456789abcdef0123"] {
        let invite = format!("{CODE}@{routes}");
        for form in [
            "Nodealer join {}",
            "ada@box:~$ ./nodealer.exe join '{}' --name Bo",
            "\u{2068}\u{200e}{}\u{200b}\u{2069}",
            "hey-there, my table - {}, see you at 10:30!",
            "@bo **{}**。",
            "请用{}加入",
            "_{}_",
            "[{}](http://{}/)",
            "<mailto:{}|{}>",
            "\x1b[1m{}\x1b[0m",
            "Send this.\n\n    nodealer join \"{}\"\n\nIf they cannot reach you, host again.",
            "{}\n1:05 PM",
        ] {
            assert_eq!(found(&form.replace("{}", &invite)).as_ref(), Ok(&invite), "{form:?}");
        }
    }
}

#[test]
fn an_invite_is_found_whatever_is_done_inside_it() {
    let invite =
        format!("{CODE}@192.0.2.1:7452,[2001:db8::1]:7452,r.example:3/0123456789abcdef0123");
    let wide = |c| char::from_u32(c as u32 + 0xfee0).unwrap();
    let mut forms = vec![invite.to_uppercase(), invite.chars().map(wide).collect()];
    forms.extend(
        ["_", " ", " – ", "\u{2212}", "\\-", "", "%20"].map(|gap| invite.replace('-', gap)),
    );
    forms.extend([
        invite.replace('@', "%40"),
        invite.replace('.', ". "),
        invite.replace(',', ", "),
    ]);
    for at in 0..invite.len() {
        for inserted in ["\n", "\r\n> ", " │\n│ ", "\\\n", "\u{ad}", "\u{202e}", "\u{fe0f}"] {
            forms.push(format!("{}{inserted}{}", &invite[..at], &invite[at..]));
        }
    }
    for form in forms {
        assert_eq!(found(&form).as_ref(), Ok(&invite), "{form:?}");
    }
}

#[test]
fn a_code_that_no_host_made_is_refused() {
    for (code, message) in [
        (
            "acorn-otter-lamb-river-toast",
            "\"lamb\" is not a word of any invite. The nearest is \"lamp\"",
        ),
        ("xacorn-otter-lamp-river-toast", "\"xacorn\""),
        ("acorn-otter-lamp-river-t0ast", "\"toast\""),
        ("otter-lamp-river-toast", "has 4"),
        ("nodealer join otter-lamp-river-toast", "has 4"),
        ("acorn-otter-lamp-river-toast-toast", "has 6"),
        ("acorn-otter-lamp-river-toast@h:1 or apple-otter-lamp-river-toast", "more than one"),
    ] {
        let error = found(&format!("{code}@h:1")).unwrap_err().to_string();
        assert!(error.contains(message), "{code}: {error}");
    }
    for (routes, fault) in [
        ("192.0.2.1 at 10:30", InviteError::NoPort),
        ("2001:db8::1:7452", InviteError::BareIpv6),
        ("relay:1/0123", InviteError::BadRoom),
        ("", InviteError::Incomplete),
    ] {
        assert_eq!(found(&format!("{CODE}@{routes}")), Err(fault.into()), "{routes}");
    }
}

const WORDS: &str = "walrus-tulip-canyon-pretzel-dolphin-magnet-violin-cactus";

#[test]
fn eight_words_are_found_however_they_are_written() {
    let mut forms = vec![WORDS.to_uppercase()];
    forms.extend(["-", " ", ", ", "\n", " – ", "_"].map(|gap| WORDS.replace('-', gap)));
    forms.extend((0..WORDS.len()).map(|at| format!("{}\n{}", &WORDS[..at], &WORDS[at..])));
    for around in [
        "nodealer join {}",
        "@bo my garden: **{}**, see you at 10:30!",
        "ada@box:~$ nodealer join {} --name Bo",
        "{}\n\nOn this network:\n  acorn-otter-lamp-river-toast@192.0.2.1:7452",
        "acorn-otter-lamp-river-toast@192.0.2.1:7452 or {}, again {}",
    ] {
        forms.extend(["-", " "].map(|gap| around.replace("{}", &WORDS.replace('-', gap))));
    }
    forms.push(format!("garden {WORDS} rocket"));
    for form in forms {
        assert_eq!(found(&form).as_deref(), Ok(WORDS), "{form:?}");
        assert_eq!(form.parse::<Invite>().unwrap().to_string(), WORDS, "{form:?}");
    }
    let shown = format!("{:?}", WORDS.parse::<Invite>().unwrap());
    assert!(WORDS.split('-').all(|word| !shown.contains(word)), "{shown}");
}

#[test]
fn chat_before_a_five_word_code_does_not_make_eight_words() {
    let invite = format!("{CODE}@192.0.2.1:7452");
    assert_eq!(found(&format!("walrus tulip canyon {invite}")), Ok(invite));
}

#[test]
fn a_fault_in_eight_words_is_named() {
    for gap in ["-", " "] {
        for (right, word) in [("walrus", "walruss"), ("pretzel", "pretsel"), ("cactus", "kactus")] {
            let typed = format!("try {} please", WORDS.replace(right, word).replace('-', gap));
            let fault = FindError::UnknownWord { word: word.to_owned(), nearest: right };
            assert_eq!(found(&typed), Err(fault), "{typed}");
        }
        for (typed, count) in [(WORDS.replace("tulip-", ""), 7), (format!("{WORDS}-otter"), 9)] {
            let typed = format!("nodealer join {}", typed.replace('-', gap));
            assert_eq!(found(&typed), Err(FindError::NotEightWords(count)), "{typed}");
        }
    }
    let short = format!("garden {}", WORDS.replace("tulip-", ""));
    assert_eq!(found(&short), Err(FindError::NotEightWords(7)));
    let two = format!("{WORDS} or {}", WORDS.replace("tulip", "otter"));
    assert_eq!(found(&two), Err(FindError::Several));
    assert_eq!(
        WORDS.replace("tulip", "tulpi").parse::<Invite>().unwrap_err(),
        InviteError::NotEightWords
    );
}
