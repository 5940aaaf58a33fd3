//! Names things by their content.

use std::fmt;
use std::str::FromStr;

use sha2::{Digest, Sha256};

/// The first 128 bits of a SHA-256 digest.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub struct Key([u8; 16]);

/// Makes a [`Key`] of a sequence of parts.
#[derive(Default)]
pub struct KeyMaker(Sha256);

impl KeyMaker {
    pub fn add(&mut self, part: &[u8]) {
        self.0.update((part.len() as u64).to_le_bytes());
        self.0.update(part);
    }

    pub fn finish(self) -> Key {
        let digest = self.0.finalize();
        Key(std::array::from_fn(|place| digest[place]))
    }
}

impl Key {
    pub fn of(parts: &[&[u8]]) -> Self {
        let mut maker = KeyMaker::default();
        parts.iter().for_each(|part| maker.add(part));
        maker.finish()
    }

    pub fn bytes(&self) -> &[u8] {
        &self.0
    }

    pub fn leading_bits(self, count: u32) -> u64 {
        (u128::from_be_bytes(self.0) >> (128 - count)) as u64
    }
}

impl fmt::Display for Key {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(formatter, "{:032x}", u128::from_be_bytes(self.0))
    }
}

impl FromStr for Key {
    type Err = std::num::ParseIntError;

    fn from_str(text: &str) -> Result<Self, Self::Err> {
        Ok(Self(u128::from_str_radix(text, 16)?.to_be_bytes()))
    }
}
