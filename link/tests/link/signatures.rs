use nodealer_link::{Identity, ParseError, PublicKey, Signature};
use serde_test::{Compact, Configure, Token, assert_de_tokens_error, assert_tokens};

#[test]
fn a_signature_binds_the_key_the_context_and_the_message() {
    let me = Identity::generate();
    let (key, signature) = (me.public_key(), me.sign("receipt", b"hand 1"));
    assert!(key.verify("receipt", b"hand 1", &signature));
    assert!(!key.verify("receipt", b"hand 2", &signature));
    assert!(!key.verify("actions", b"hand 1", &signature));
    assert!(!key.verify("receipth", b"and 1", &signature));
    assert!(!Identity::generate().public_key().verify("receipt", b"hand 1", &signature));
}

#[test]
fn a_key_that_anyone_can_sign_for_verifies_nothing() {
    let neutral: PublicKey = format!("01{:062}", 0).parse().unwrap();
    let forged: Signature = format!("01{:0126}", 0).parse().unwrap();
    assert!(!neutral.verify("receipt", b"hand 1", &forged));
}

#[test]
fn text_is_lower_case_hex_of_one_length() {
    let me = Identity::generate();
    let (key, signature) = (me.public_key(), me.sign("", b""));
    assert_eq!(key.to_string().parse(), Ok(key));
    assert_eq!(signature.to_string().parse(), Ok(signature));
    let json = serde_json::to_string(&(key, signature)).unwrap();
    assert_eq!(json, format!(r#"["{key}","{signature}"]"#));
    assert_eq!(serde_json::from_str::<(PublicKey, Signature)>(&json).unwrap(), (key, signature));
    assert!(serde_json::from_str::<(PublicKey, Signature)>(&json.to_uppercase()).is_err());

    let spoilt = |text: String| [text.to_uppercase(), text[2..].to_owned(), text + "00"];
    for text in spoilt(key.to_string()) {
        assert_eq!(text.parse::<PublicKey>(), Err(ParseError::NotHex { digits: 64 }));
    }
    for text in spoilt(signature.to_string()) {
        assert_eq!(text.parse::<Signature>(), Err(ParseError::NotHex { digits: 128 }));
    }
    assert_eq!(format!("02{:062}", 0).parse::<PublicKey>(), Err(ParseError::NotAKey));
}

#[test]
fn a_binary_format_gets_bytes() {
    let key: PublicKey = "62".repeat(32).parse().unwrap();
    let signature: Signature = "07".repeat(64).parse().unwrap();
    assert_tokens(&key.compact(), &[Token::Bytes(&[0x62; 32])]);
    assert_tokens(&signature.compact(), &[Token::Bytes(&[7; 64])]);
    let message = "invalid length 63, expected 64 bytes";
    assert_de_tokens_error::<Compact<Signature>>(&[Token::Bytes(&[7; 63])], message);
}
