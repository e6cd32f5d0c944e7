//! Which relays to use, and which certificates to trust for them.

use std::env;
use std::time::Duration;

use iroh::tls::CaTlsConfig;
use iroh::{RelayMode, RelayUrl};
use nodealer_table_core::printable;
use rustls_pki_types::CertificateDer;
use rustls_pki_types::pem::PemObject;
use tokio::task::JoinSet;

use crate::invite::address::Address;
use crate::transport::tcp::connect::connect;
use crate::{InternetError, JoinError};

/// Bounds the connections that one invite opens.
const MAX_RELAYS: usize = 8;

pub(super) struct Relays {
    pub(super) urls: Vec<RelayUrl>,
    pub(super) are_public: bool,
}

impl Relays {
    /// Those of `NODEALER_RELAYS`, or else those that a match was saved with, or else iroh's.
    pub(super) fn choose(saved: Option<&str>) -> Result<Relays, InternetError> {
        let set = env::var_os("NODEALER_RELAYS");
        Relays::parse(set.as_ref().map(|list| list.to_string_lossy()).as_deref().or(saved))
    }

    fn parse(list: Option<&str>) -> Result<Relays, InternetError> {
        let Some(list) = list else {
            return Ok(Relays { urls: RelayMode::Default.relay_map().urls(), are_public: true });
        };
        let parse = |text: &str| {
            let url = text.parse::<RelayUrl>().ok();
            url.filter(|url| matches!(url.scheme(), "http" | "https") && address(url).is_some())
                .ok_or_else(|| InternetError::BadRelay(printable(text)))
        };
        // Windows' shells cannot set a variable to nothing.
        let texts = list.split(',').map(str::trim).filter(|text| !matches!(*text, "" | "none"));
        let urls: Vec<_> = texts.map(parse).collect::<Result<_, _>>()?;
        match urls.len() {
            0 => Err(InternetError::NoRelays),
            1..=MAX_RELAYS => Ok(Relays { urls, are_public: false }),
            _ => Err(InternetError::TooManyRelays(MAX_RELAYS)),
        }
    }

    /// Returns only if no relay takes a TCP connection. iroh itself would retry and say nothing.
    pub(super) async fn all_unreachable(&self, patience: Duration) -> InternetError {
        let mut attempts = JoinSet::new();
        for address in self.urls.iter().filter_map(address) {
            attempts.spawn(async move { connect(&address, patience).await.map(drop) });
        }
        let mut cause = String::new();
        while let Some(attempt) = attempts.join_next().await {
            cause = match attempt.expect("dialling does not panic") {
                Ok(()) => return std::future::pending().await,
                Err(JoinError::UnknownHost(name)) => format!("the name {name} was not found"),
                Err(JoinError::Refused(address)) => format!("{address} refused the connection"),
                Err(JoinError::Unreachable(address, error)) => format!("{address}: {error}"),
                Err(other) => other.to_string(),
            };
        }
        InternetError::Unreachable(cause)
    }
}

fn address(url: &RelayUrl) -> Option<Address> {
    Address::parse(url.host_str()?, Some(url.port_or_known_default()?)).ok()
}

/// The usual roots, and any in the file that `NODEALER_RELAY_CA` names.
pub(super) fn trusted_roots() -> Result<CaTlsConfig, InternetError> {
    let Some(path) = env::var_os("NODEALER_RELAY_CA").filter(|path| !path.is_empty()) else {
        return Ok(CaTlsConfig::embedded());
    };
    let read =
        CertificateDer::pem_file_iter(&path).and_then(Iterator::collect::<Result<Vec<_>, _>>);
    let cause = match read {
        Ok(extra) if !extra.is_empty() => {
            return Ok(CaTlsConfig::embedded().with_extra_roots(extra));
        }
        Ok(_) => "it holds no certificate".to_owned(),
        Err(error) => error.to_string(),
    };
    Err(InternetError::BadCertificates(printable(&format!("{}: {cause}", path.display()))))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn only_an_unset_list_means_the_public_relays() {
        assert!(Relays::parse(None).is_ok_and(|relays| relays.are_public));
        for empty in ["", " ", ",", "none"] {
            assert!(matches!(Relays::parse(Some(empty)), Err(InternetError::NoRelays)));
        }
        let own = Relays::parse(Some("https://relay.example, http://[::1]:3340,")).unwrap();
        let addresses: Vec<_> =
            own.urls.iter().map(|url| address(url).unwrap().to_string()).collect();
        assert_eq!(addresses, ["relay.example:443", "[::1]:3340"]);
        assert!(!own.are_public);
    }

    #[test]
    fn a_list_with_one_bad_url_or_too_many_is_refused() {
        for bad in ["relay.example", "relay.example:443", "ftp://relay.example", "https://\u{1b}"] {
            let list = format!("https://good.example,{bad}");
            assert!(matches!(Relays::parse(Some(&list)), Err(InternetError::BadRelay(_))), "{bad}");
        }
        let nine = ["https://relay.example"; 9].join(",");
        assert!(matches!(Relays::parse(Some(&nine)), Err(InternetError::TooManyRelays(8))));
    }
}
