//! Encryption at rest and keyed hashes, all derived from one secret key.

use std::fmt;
use std::io::Write;
use std::path::Path;

use aes_gcm::Aes256Gcm;
use aes_gcm::aead::{Aead, KeyInit};
use base64::Engine;
use base64::engine::general_purpose::URL_SAFE_NO_PAD;
use hmac::{Hmac, Mac};
use sha2::{Digest, Sha256};

use crate::prelude::*;

const NONCE_BYTES: usize = 12;

pub struct Vault {
    secret: [u8; 32],
    cipher: Aes256Gcm,
}

/// Encrypted text. It prints, and appears in the audit trail, only as a mark that changes with it.
#[derive(Clone, PartialEq, Eq, DeriveValueType)]
pub struct Sealed(String);

impl fmt::Debug for Sealed {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "[encrypted {}]", &checksum(self.0.as_bytes())[..6])
    }
}

impl Serialize for Sealed {
    fn serialize<S: serde::Serializer>(&self, to: S) -> Result<S::Ok, S::Error> {
        to.collect_str(&format_args!("{self:?}"))
    }
}

impl Vault {
    pub fn from_hex(text: &str) -> Result<Self> {
        let mut secret = [0; 32];
        hex::decode_to_slice(text.trim(), &mut secret).map_err(|_| {
            refuse(ErrorCode::NotReady, "", "the secret key must be 64 hexadecimal digits")
        })?;
        Ok(Self { secret, cipher: Aes256Gcm::new(&mac(&secret, b"encryption").into()) })
    }

    /// Reads the key file, first creating it, readable by its owner alone, if there is none.
    pub fn from_file(path: &Path) -> Result<Self> {
        if !path.exists() {
            let mut file = tempfile::NamedTempFile::new_in(path.parent().unwrap_or(path))?;
            writeln!(file, "{}", hex::encode(rand::random::<[u8; 32]>()))?;
            file.as_file().sync_all()?;
            // If another process wins the race, its key is the one read below.
            let _ = file.persist_noclobber(path);
        }
        Self::from_hex(&std::fs::read_to_string(path)?)
    }

    /// A key of its own for each purpose.
    pub fn key_for(&self, purpose: &str) -> [u8; 32] {
        mac(&self.secret, purpose.as_bytes())
    }

    /// Finds a secret value again without storing it, and cannot be reversed without the key.
    pub fn hash(&self, purpose: &str, text: &str) -> String {
        URL_SAFE_NO_PAD.encode(mac(&self.key_for(purpose), text.as_bytes()))
    }

    pub fn encrypt(&self, plain: &[u8]) -> Result<Vec<u8>> {
        let nonce: [u8; NONCE_BYTES] = rand::random();
        let body = self.cipher.encrypt(&nonce.into(), plain).map_err(Error::fault)?;
        Ok([nonce.as_slice(), &body].concat())
    }

    pub fn decrypt(&self, sealed: &[u8]) -> Result<Vec<u8>> {
        sealed
            .split_first_chunk::<NONCE_BYTES>()
            .and_then(|(nonce, body)| self.cipher.decrypt(&(*nonce).into(), body).ok())
            .ok_or_else(|| Error::fault("encrypted data is damaged, or was sealed by another key"))
    }

    pub fn seal(&self, text: &str) -> Result<Sealed> {
        Ok(Sealed(URL_SAFE_NO_PAD.encode(self.encrypt(text.as_bytes())?)))
    }

    pub fn open(&self, sealed: &Sealed) -> Result<String> {
        let bytes = URL_SAFE_NO_PAD.decode(&sealed.0).map_err(Error::fault)?;
        String::from_utf8(self.decrypt(&bytes)?).map_err(Error::fault)
    }
}

fn mac(key: &[u8; 32], message: &[u8]) -> [u8; 32] {
    let mut mac = Hmac::<Sha256>::new_from_slice(key).expect("HMAC takes a key of any length");
    mac.update(message);
    mac.finalize().into_bytes().into()
}

/// 256 random bits as text.
pub fn random_token() -> String {
    URL_SAFE_NO_PAD.encode(rand::random::<[u8; 32]>())
}

/// SHA-256, in hexadecimal.
pub fn checksum(bytes: &[u8]) -> String {
    hex::encode(Sha256::digest(bytes))
}

/// The SHA-256 of a file, read in pieces.
pub fn file_checksum(path: &Path) -> Result<String> {
    use std::io::BufRead;
    let mut file = std::io::BufReader::with_capacity(1 << 16, std::fs::File::open(path)?);
    let mut digest = Sha256::new();
    loop {
        let piece = file.fill_buf()?;
        let length = piece.len();
        if length == 0 {
            return Ok(hex::encode(digest.finalize()));
        }
        digest.update(piece);
        file.consume(length);
    }
}
