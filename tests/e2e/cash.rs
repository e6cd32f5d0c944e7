//! A heads-up cash table, through JSON.

use std::fs;

use serde_json::json;

use crate::process::{pair, run};
use crate::resume::receipts;

#[test]
fn a_purchase_and_a_change_of_game_are_signed_and_cannot_be_altered() {
    let (mut host, guest) = pair("--buy-in 100-500 --hands 4", "--bot call");
    assert_eq!(host.until("start")["buy_in"], json!([100, 500]));
    let turn = host.until("turn");
    host.send(&json!({"action": "buy", "chips": 9000}));
    assert!(host.until("rejected")["message"].as_str().unwrap().contains("you can buy from"));
    assert_eq!(host.until("turn")["id"], turn["id"]);
    let stakes = json!({"game": "omaha", "betting": "pot-limit", "blinds": [2, 4], "ante": 0});
    host.send(&json!({"action": "buy", "chips": 37}));
    host.send(&json!({"action": "propose", "stakes": stakes}));
    host.send(&crate::process::passive(&turn));
    host.play_until("end");
    let [host, guest] = [host, guest].map(|player| player.wait().ok());
    for exit in [&host, &guest] {
        let bought = json!({"event": "bought", "seat": "host", "chips": 37, "total": 237});
        assert_eq!(exit.events("bought"), [bought]);
        assert_eq!(exit.events("stakes")[0]["stakes"], stakes);
        assert_eq!(exit.events("hand")[3]["game"], "omaha");
        let end = exit.end();
        assert_eq!(end["net"]["host"], end["stacks"]["host"].as_i64().unwrap() - 237);
    }

    let file = receipts(&guest.home);
    let verify = || run(&format!("verify --json {}", file.display()), "");
    assert_eq!(verify().ok().json()[0]["bought"], json!({"host": 237, "guest": 200}));
    let text = fs::read_to_string(&file).unwrap();
    let purchase = text.split_inclusive('\n').find(|line| line.contains(r#""host":37"#)).unwrap();
    for altered in [purchase.replace(r#""host":37"#, r#""host":137"#), purchase.repeat(2)] {
        fs::write(&file, text.replace(purchase, &altered)).unwrap();
        verify().expect(1, "did not sign");
    }
}
