use nodealer_link::{HostError, Invite, InviteError, Listener};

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
