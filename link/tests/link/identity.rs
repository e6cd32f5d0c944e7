use std::sync::Barrier;
use std::{fs, thread};

use nodealer_link::{Identity, KeyFileError};

/// The first test key of RFC 8032, in version 1 of the file format.
const SECRET: &str = "9d61b19deffd5a60ba844af492ec2cc44449c5697b326919703bac031cae7f60";
const PUBLIC: &str = "d75a980182b10ab7d54bfed3c964073a0ee172f3daa62325af021a68f707511a";

fn sample() -> String {
    format!("nodealer key 1\nsecret {SECRET}\npublic {PUBLIC}\n")
}

fn load(contents: &[u8]) -> Result<Identity, KeyFileError> {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("key");
    fs::write(&path, contents).unwrap();
    let loaded = Identity::load_or_create(&path);
    assert_eq!(fs::read(&path).unwrap(), contents, "the file is never rewritten");
    loaded
}

#[test]
fn a_version_1_file_opens() {
    for text in [sample(), sample().replace('\n', "\r\n")] {
        let identity = load(text.as_bytes()).unwrap();
        assert_eq!(identity.public_key().to_string(), PUBLIC);
        assert_eq!(format!("{identity:?}"), format!("Identity(PublicKey({PUBLIC}))"));
    }
}

#[test]
fn damage_anywhere_is_reported() {
    let good = sample().into_bytes();
    for offset in 0..good.len() - 1 {
        let mut flipped = good.clone();
        flipped[offset] ^= 1;
        for bad in [&flipped, &good[..offset]] {
            assert!(matches!(load(bad), Err(KeyFileError::Damaged(_))), "byte {offset}");
        }
    }
    assert!(matches!(load(sample().repeat(99).as_bytes()), Err(KeyFileError::Damaged(_))));
    assert!(matches!(load(b"nodealer key 2\n"), Err(KeyFileError::Newer(_))));
}

#[test]
fn a_folder_in_the_way_is_reported() {
    let folder = tempfile::tempdir().unwrap();
    assert!(matches!(Identity::load_or_create(folder.path()), Err(KeyFileError::Read(..))));
}

#[test]
fn racing_first_uses_agree_on_one_private_file() {
    let folder = tempfile::tempdir().unwrap();
    let home = folder.path().join("new/home");
    let (path, start) = (home.join("key"), Barrier::new(8));
    let first_use = || {
        start.wait();
        Identity::load_or_create(&path).unwrap().public_key()
    };
    let keys = thread::scope(|scope| {
        [(); 8].map(|()| scope.spawn(first_use)).map(|racer| racer.join().unwrap())
    });
    assert_eq!(keys, [Identity::load_or_create(&path).unwrap().public_key(); 8]);
    assert_eq!(fs::read_dir(&home).unwrap().count(), 1);
    #[cfg(unix)]
    for private in [&path, &home] {
        use std::os::unix::fs::PermissionsExt;
        assert_eq!(fs::metadata(private).unwrap().permissions().mode() & 0o077, 0);
    }
}
