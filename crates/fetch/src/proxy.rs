//! The proxy for an address, from the environment, by curl's rules.

use std::{env, net::IpAddr};
use ureq::{Proxy, http::Uri};

/// The first of a name in lower and in upper case that is set, with its value.
fn variable(name: &str) -> Option<(String, String)> {
    let value = |name: String| {
        env::var(&name).ok().filter(|value| !value.trim().is_empty()).map(|value| (name, value))
    };
    value(name.into()).or_else(|| value(name.to_uppercase()))
}

/// Whether an address lies in a network such as `127.0.0.0/8`, or is the one that is given.
fn is_in_network(address: IpAddr, network: &str) -> Option<bool> {
    let (base, length) = network.split_once('/').map_or((network, None), |parts| (parts.0, Some(parts.1)));
    let (differing, bits) = match (address, base.trim_matches(['[', ']']).parse().ok()?) {
        (IpAddr::V4(one), IpAddr::V4(other)) => (u128::from(one.to_bits() ^ other.to_bits()) << 96, 32),
        (IpAddr::V6(one), IpAddr::V6(other)) => (one.to_bits() ^ other.to_bits(), 128),
        _ => return None,
    };
    Some(differing.leading_zeros() >= length.map_or(Some(bits), |length| length.parse().ok())?)
}

fn is_exempt(host: &str, no_proxy: &str) -> bool {
    let host = host.trim_matches(['[', ']', '.']).to_lowercase();
    let covers = |entry: &str| match host.parse() {
        _ if entry == "*" => true,
        Ok(address) => is_in_network(address, entry) == Some(true),
        Err(_) => {
            let domain = entry.trim_start_matches('*').trim_matches('.').to_lowercase();
            host == domain || host.ends_with(&format!(".{domain}"))
        }
    };
    no_proxy.split([',', ' ', '\t']).filter(|entry| !entry.is_empty()).any(covers)
}

/// A setting that we cannot use is refused, so that nothing goes past a proxy in silence.
pub(crate) fn proxy_for(address: &Uri) -> Result<Option<Proxy>, String> {
    let own = format!("{}_proxy", address.scheme_str().unwrap_or("http"));
    let Some((name, value)) = variable(&own).or_else(|| variable("all_proxy")) else { return Ok(None) };
    if variable("no_proxy").is_some_and(|(_, list)| is_exempt(address.host().unwrap_or_default(), &list)) {
        return Ok(None);
    }
    // The value may hold a password, so it is not shown.
    let refusal = |_| {
        format!("{name} is no proxy that we can use: write it like http://host:3128 or socks5://host:1080")
    };
    Proxy::new(value.trim()).map(Some).map_err(refusal)
}

#[cfg(test)]
mod tests {
    #[test]
    fn no_proxy_takes_names_domains_and_networks() {
        for (host, list, is_exempt) in [
            ("127.0.0.1", "localhost, 127.0.0.1", true),
            ("127.3.0.1", "10.0.0.0/8 127.0.0.0/8", true),
            ("128.0.0.1", "127.0.0.0/8,0.0.1", false),
            ("[::1]", "::1", true),
            ("Data.Example.org", ".example.org", true),
            ("example.org", "example.org.", true),
            ("badexample.org", "example.org,,", false),
            ("example.org", "*", true),
        ] {
            assert_eq!(super::is_exempt(host, list), is_exempt, "{host} in {list}");
        }
    }
}
