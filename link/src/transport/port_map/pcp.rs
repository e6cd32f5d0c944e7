//! A port from the default gateway, by PCP (RFC 6887) or its forerunner NAT-PMP (RFC 6886).

use std::net::{IpAddr, Ipv4Addr, SocketAddr, SocketAddrV4};
use std::num::NonZeroU16;
use std::time::Duration;

use crab_nat::InternetProtocol::Tcp;
use crab_nat::{
    GATEWAY_PORT, GatewayAddress, PortMapping, PortMappingOptions, PortMappingType, TimeoutConfig,
    natpmp, pcp,
};

use super::{LEASE_SECONDS, MapError, address_facing, check_outside};

/// Three tries in 1.75 s. Many routers ignore both protocols, and the player is waiting.
const TRIES: TimeoutConfig = TimeoutConfig {
    initial_timeout: Duration::from_millis(250),
    max_retries: 2,
    max_retry_timeout: None,
};

pub(super) struct Lease {
    mapping: PortMapping,
    /// The outside address when the port was granted. NAT-PMP does not repeat it at a renewal.
    first_ip: IpAddr,
}

struct Request {
    router: GatewayAddress,
    inside: IpAddr,
    port: NonZeroU16,
    options: PortMappingOptions,
}

impl Request {
    fn new(bound: SocketAddrV4) -> Result<Request, MapError> {
        let port = NonZeroU16::new(bound.port()).ok_or(MapError::NoAnswer)?;
        let options = PortMappingOptions {
            external_port: Some(port),
            lifetime_seconds: Some(LEASE_SECONDS),
            timeout_config: Some(TRIES),
        };
        let mut interfaces = netdev::get_interfaces();
        interfaces.sort_by_key(|interface| !interface.default);
        let routers = interfaces.into_iter().filter_map(|it| it.gateway).flat_map(|it| it.ipv4);
        routers
            .filter(|router| !router.is_unspecified())
            .find_map(|router| {
                // The router forwards to the address that asks, which the library leaves to the
                // system. That must be one that we listen on.
                let inside =
                    address_facing((router, GATEWAY_PORT).into(), Ipv4Addr::UNSPECIFIED).ok()?;
                let is_bound = bound.ip().is_unspecified() || inside == *bound.ip();
                is_bound.then(|| Request { router: router.into(), inside, port, options })
            })
            .ok_or(MapError::NoAnswer)
    }
}

impl Lease {
    pub(super) async fn by_pcp(bound: SocketAddrV4) -> Result<Lease, MapError> {
        use pcp::Failure::{Socket, Timeout, UnsupportedVersion};
        let Request { router, inside, port, options } = Request::new(bound)?;
        let request = pcp::BaseMapRequest::new(router, inside, Tcp, port);
        match pcp::port_mapping(request, None, None, options).await {
            Ok(mapping) => Lease::checked(mapping, Ipv4Addr::UNSPECIFIED.into()).await,
            Err(Socket(_) | Timeout | UnsupportedVersion(_)) => Err(MapError::NoAnswer),
            Err(refusal) => Err(MapError::from_cause(format!("PCP failed ({refusal})"))),
        }
    }

    pub(super) async fn by_nat_pmp(bound: SocketAddrV4) -> Result<Lease, MapError> {
        use natpmp::Failure::{Socket, Timeout, UnsupportedVersion};
        let explain = |failure: natpmp::Failure| match failure {
            Socket(_) | Timeout | UnsupportedVersion(_) => MapError::NoAnswer,
            refusal => MapError::from_cause(format!("NAT-PMP failed ({refusal})")),
        };
        let Request { router, port, options, .. } = Request::new(bound)?;
        let ip = natpmp::external_address(router, Some(TRIES)).await.map_err(explain)?;
        let ip = check_outside(ip.into())?;
        let mapping = natpmp::port_mapping(router, Tcp, port, options).await.map_err(explain)?;
        Lease::checked(mapping, ip).await
    }

    /// Gives back a port that is of no use, before another protocol is tried.
    async fn checked(mapping: PortMapping, first_ip: IpAddr) -> Result<Lease, MapError> {
        let lease = Lease { mapping, first_ip };
        if let Err(failure) = lease.check() {
            let _ = lease.give_back().await;
            return Err(failure);
        }
        Ok(lease)
    }

    fn check(&self) -> Result<(), MapError> {
        check_outside(self.outside().ip())?;
        // The library renews for as long as was last granted, and zero would mean "delete".
        if self.lifetime().is_zero() {
            return Err(MapError::from_cause("the router granted the port for no time"));
        }
        Ok(())
    }

    pub(super) fn outside(&self) -> SocketAddr {
        let ip = match self.mapping.mapping_type() {
            PortMappingType::Pcp { external_ip, .. } => external_ip.to_canonical(),
            PortMappingType::NatPmp => self.first_ip,
        };
        SocketAddr::new(ip, self.mapping.external_port().get())
    }

    pub(super) fn lifetime(&self) -> Duration {
        Duration::from_secs(self.mapping.lifetime().into())
    }

    pub(super) async fn renew(&mut self) -> Result<(), MapError> {
        let mut renewed = Lease { mapping: self.mapping.clone(), ..*self };
        renewed.mapping.renew().await.map_err(MapError::from_cause)?;
        renewed.check()?;
        *self = renewed;
        Ok(())
    }

    pub(super) async fn give_back(self) -> Result<(), MapError> {
        self.mapping.try_drop().await.map_err(|(cause, _)| MapError::from_cause(cause))
    }
}
