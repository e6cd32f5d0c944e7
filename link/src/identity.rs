//! A player's long-term key, and the file that keeps it.
//!
//! The file has three lines: `nodealer key 1`, then `secret` and `public`, each followed by a
//! space and 64 hex digits. The public key is there to detect a damaged secret.

use std::fmt;
use std::fs::{DirBuilder, File};
use std::io::{self, ErrorKind, Read, Write};
use std::path::Path;
use std::sync::Arc;

use nodealer_table_core::SigningKey;
use zeroize::Zeroizing;

use crate::random::random;
use crate::{KeyFileError, PublicKey, Signature, hex};

const HEADER: &str = "nodealer key ";
const FORMAT_VERSION: u32 = 1;
const MAX_FILE: usize = 1024;

/// A player's long-term Ed25519 key. `Debug` shows only its public half.
pub struct Identity(Arc<SigningKey>);

impl Identity {
    /// Makes a new key.
    ///
    /// # Panics
    ///
    /// If the operating system's random generator fails.
    pub fn generate() -> Identity {
        Identity::from_secret(&random())
    }

    fn from_secret(secret: &[u8; 32]) -> Identity {
        Identity(Arc::new(SigningKey::from_secret(secret)))
    }

    /// Loads the key at `path`. If there is none, makes one that only its owner can read, along
    /// with any missing folders. Processes that race to do so all get the same key.
    ///
    /// # Errors
    ///
    /// If the file cannot be read, understood or created. An existing file is never replaced.
    pub fn load_or_create(path: &Path) -> Result<Identity, KeyFileError> {
        match Identity::load(path) {
            Err(KeyFileError::Read(_, error)) if error.kind() == ErrorKind::NotFound => {}
            loaded => return loaded,
        }
        let secret = random();
        let identity = Identity::from_secret(&secret);
        match identity.store_new(&secret, path) {
            Ok(()) => Ok(identity),
            Err(error) if error.kind() == ErrorKind::AlreadyExists => Identity::load(path),
            Err(error) => Err(KeyFileError::Create(path.into(), error)),
        }
    }

    /// The key that the peer sees.
    pub fn public_key(&self) -> PublicKey {
        self.0.public_key()
    }

    /// Signs `message` for the one use that `context` names. The signature is good in no other
    /// context.
    pub fn sign(&self, context: &str, message: &[u8]) -> Signature {
        self.0.sign(context, message)
    }

    /// The key itself, for a match to sign with.
    pub fn signing_key(&self) -> Arc<SigningKey> {
        self.0.clone()
    }

    /// A second handle, for tasks that cannot borrow.
    pub(crate) fn duplicate(&self) -> Identity {
        Identity(self.0.clone())
    }

    fn load(path: &Path) -> Result<Identity, KeyFileError> {
        let mut bytes = Zeroizing::new(Vec::with_capacity(MAX_FILE));
        File::open(path)
            .and_then(|file| file.take(MAX_FILE as u64).read_to_end(&mut bytes))
            .map_err(|error| KeyFileError::Read(path.into(), error))?;
        let damaged = || KeyFileError::Damaged(path.into());
        let mut lines = str::from_utf8(&bytes).map_err(|_| damaged())?.trim_end().lines();
        match lines.next().and_then(|line| line.strip_prefix(HEADER)?.parse().ok()) {
            Some(FORMAT_VERSION) => Identity::parse(lines).ok_or_else(damaged),
            Some(version) if version > FORMAT_VERSION => Err(KeyFileError::Newer(path.into())),
            _ => Err(damaged()),
        }
    }

    fn parse(mut lines: std::str::Lines<'_>) -> Option<Identity> {
        let mut field = |name| hex::decode::<32>(lines.next()?.strip_prefix(name)?).ok();
        let identity = Identity::from_secret(&*field("secret ")?);
        let public = PublicKey::from_bytes(&*field("public ")?).ok()?;
        (identity.public_key() == public && lines.next().is_none()).then_some(identity)
    }

    /// The file appears whole or not at all, and only if `path` is free.
    fn store_new(&self, secret: &[u8; 32], path: &Path) -> io::Result<()> {
        let parent = path.parent().filter(|parent| !parent.as_os_str().is_empty());
        let folder = parent.unwrap_or(Path::new("."));
        let mut builder = DirBuilder::new();
        #[cfg(unix)]
        std::os::unix::fs::DirBuilderExt::mode(&mut builder, 0o700);
        builder.recursive(true).create(folder)?;

        let secret = hex::encode(secret);
        let secret = secret.as_str();
        let public = self.public_key();
        // On Unix a temporary file is created with mode 0600.
        let mut file = tempfile::NamedTempFile::new_in(folder)?;
        write!(file, "{HEADER}{FORMAT_VERSION}\nsecret {secret}\npublic {public}\n")?;
        file.as_file().sync_all()?;
        file.persist_noclobber(path)?;
        // Not every platform can sync a folder, and the key is in place either way.
        let _ = File::open(folder).and_then(|folder| folder.sync_all());
        Ok(())
    }
}

impl fmt::Debug for Identity {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_tuple("Identity").field(&self.public_key()).finish()
    }
}
