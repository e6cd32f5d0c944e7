//! Messages: a known number of points and scalars, each of 32 bytes and with one encoding.

use curve25519_dalek::ristretto::CompressedRistretto;
use curve25519_dalek::{RistrettoPoint, Scalar};
use nodealer_declassify::declassify_bytes;

use crate::Error;
use crate::error::require;
use crate::group::{Element, Encoding, publish};

/// Splits a message into exactly `count` fields, after which slicing them cannot panic.
pub(crate) fn fields(message: &[u8], count: usize) -> Result<&[Encoding], Error> {
    let (fields, rest) = message.as_chunks();
    require(fields.len() == count && rest.is_empty(), Error::Malformed)?;
    Ok(fields)
}

pub(crate) fn element(bytes: &Encoding) -> Result<Element, Error> {
    let point = CompressedRistretto(*bytes).decompress().ok_or(Error::BadPoint)?;
    Ok(Element { point, bytes: *bytes })
}

pub(crate) fn elements(fields: &[Encoding]) -> Result<Vec<Element>, Error> {
    fields.iter().map(element).collect()
}

/// Refuses a scalar that is not reduced, which would give one proof a second encoding.
pub(crate) fn scalar(bytes: &Encoding) -> Result<Scalar, Error> {
    Scalar::from_canonical_bytes(*bytes).into_option().ok_or(Error::BadScalar)
}

pub(crate) fn scalars(fields: &[Encoding]) -> Result<Vec<Scalar>, Error> {
    fields.iter().map(scalar).collect()
}

/// A message being written. All that goes into it is public, since every player is sent it.
#[derive(Default)]
pub(crate) struct Writer(Vec<Encoding>);

impl Writer {
    pub(crate) fn field(&mut self, mut bytes: Encoding) {
        declassify_bytes(&mut bytes);
        self.0.push(bytes);
    }

    pub(crate) fn point(&mut self, point: &RistrettoPoint) {
        self.0.push(publish(point));
    }

    /// Writes twice each point. Unlike the points themselves, their doubles share one inversion.
    pub(crate) fn doubles(&mut self, halves: &[RistrettoPoint]) {
        for double in RistrettoPoint::double_and_compress_batch(halves) {
            self.field(double.to_bytes());
        }
    }

    pub(crate) fn scalar(&mut self, scalar: &Scalar) {
        self.field(scalar.to_bytes());
    }

    pub(crate) fn fields(&self) -> &[Encoding] {
        &self.0
    }

    pub(crate) fn finish(self) -> Vec<u8> {
        self.0.into_flattened()
    }
}
