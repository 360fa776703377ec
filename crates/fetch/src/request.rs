//! One GET, through any proxy and any redirections.

use crate::{error::Fault, forward::WholeAddress, proxy::proxy_for};
use base64::{Engine, prelude::BASE64_STANDARD};
use std::time::{Duration, SystemTime};
use ureq::{
    Agent, Body, Proxy, ProxyProtocol,
    config::Config,
    http::{Response, Uri, header},
    tls::{Certificate, RootCerts, TlsConfig},
    unversioned::{
        resolver::DefaultResolver,
        transport::{Connector, DefaultConnector},
    },
};

const TO_CONNECT: Duration = Duration::from_secs(15);
const TO_ANSWER: Duration = Duration::from_secs(30);
const TO_FINISH: Duration = Duration::from_secs(180);
const MOST_REDIRECTIONS: usize = 10;

/// Mozilla's, and the system's or those that `SSL_CERT_FILE` and `SSL_CERT_DIR` name.
fn roots() -> RootCerts {
    let system = rustls_native_certs::load_native_certs().certs;
    let all = webpki_root_certs::TLS_SERVER_ROOT_CERTS.iter().chain(&system);
    all.map(|root| Certificate::from_der(root).to_owned()).into()
}

fn is_untrusted(error: &ureq::Error) -> bool {
    let of_tls = match error {
        ureq::Error::Rustls(cause) => Some(cause),
        ureq::Error::Io(cause) => cause.get_ref().and_then(|cause| cause.downcast_ref()),
        _ => None,
    };
    matches!(of_tls, Some(rustls::Error::InvalidCertificate(_)))
}

fn config(proxy: Option<Proxy>) -> Config {
    #[expect(deprecated, reason = "ring builds in seconds, and public data need no post-quantum secrecy")]
    let tls = TlsConfig::builder()
        .unversioned_rustls_crypto_provider(rustls::crypto::ring::default_provider().into());
    Agent::config_builder()
        .tls_config(tls.root_certs(roots()).build())
        .proxy(proxy)
        // Each address may have another proxy, so the redirections are ours to follow.
        .max_redirects(0)
        .http_status_as_error(false)
        .user_agent(concat!("sagenet/", env!("CARGO_PKG_VERSION")))
        .timeout_resolve(Some(TO_CONNECT))
        .timeout_connect(Some(TO_CONNECT))
        .timeout_recv_response(Some(TO_ANSWER))
        .timeout_recv_body(Some(TO_FINISH))
        .build()
}

fn forwarded(address: &Uri, proxy: &Proxy) -> Result<Response<Body>, ureq::Error> {
    let authority = address.authority().map_or("", |authority| authority.as_str());
    let connector = DefaultConnector::new().chain(WholeAddress(format!("http://{authority}")));
    let scheme = if proxy.protocol() == ProxyProtocol::Https { "https" } else { "http" };
    let path = address.path_and_query().map_or("/", |path| path.as_str());
    let mut request = Agent::with_parts(config(None), connector, DefaultResolver::default())
        .get(format!("{scheme}://{}:{}{path}", proxy.host(), proxy.port()))
        .header(header::HOST, authority.rsplit('@').next().unwrap_or_default());
    if let Some(user) = proxy.username() {
        let credentials = BASE64_STANDARD.encode(format!("{user}:{}", proxy.password().unwrap_or_default()));
        request = request.header(header::PROXY_AUTHORIZATION, format!("Basic {credentials}"));
    }
    request.call()
}

fn no_address() -> Fault {
    Fault::Lasting("that is no web address".into())
}

fn send(address: &Uri) -> Result<Response<Body>, Fault> {
    let proxy = proxy_for(address).map_err(Fault::Lasting)?;
    let route =
        proxy.as_ref().map(|proxy| format!(" through the proxy {}", proxy.host())).unwrap_or_default();
    let speaks_http = |proxy: &Proxy| matches!(proxy.protocol(), ProxyProtocol::Http | ProxyProtocol::Https);
    let outcome = match proxy {
        Some(proxy) if address.scheme_str() == Some("http") && speaks_http(&proxy) => {
            forwarded(address, &proxy)
        }
        _ => Agent::from(config(proxy)).get(address).call(),
    };
    outcome.map_err(|error| match error {
        ureq::Error::BadUri(_) | ureq::Error::Http(_) => no_address(),
        other if is_untrusted(&other) => Fault::Lasting(format!(
            "the server's certificate is not trusted ({other}). If your site has its own root, name that file in SSL_CERT_FILE"
        )),
        other => Fault::Passing(format!("there is no connection{route} ({other})")),
    })
}

/// The address that a redirection leads to.
fn followed(from: &Uri, location: &str) -> Option<Uri> {
    let (scheme, authority) = (from.scheme_str()?, from.authority()?);
    let whole = match location {
        _ if location.starts_with("http://") || location.starts_with("https://") => location.into(),
        _ if location.starts_with("//") => format!("{scheme}:{location}"),
        _ if location.starts_with('/') => format!("{scheme}://{authority}{location}"),
        _ => format!("{scheme}://{authority}{}/{location}", from.path().rsplit_once('/')?.0),
    };
    whole.parse().ok()
}

/// `Retry-After` is a number of seconds, or a date.
fn delay_of(text: &str) -> Option<Duration> {
    let until = |date: SystemTime| date.duration_since(SystemTime::now()).unwrap_or_default();
    text.trim()
        .parse()
        .ok()
        .map(Duration::from_secs)
        .or_else(|| httpdate::parse_http_date(text).ok().map(until))
}

/// The answer, if it is the file.
pub(crate) fn get(address: &str) -> Result<Response<Body>, Fault> {
    let mut address: Uri = address.parse().map_err(|_| no_address())?;
    for _ in 0..=MOST_REDIRECTIONS {
        let response = send(&address)?;
        let header = |name| response.headers().get(name).and_then(|value| value.to_str().ok());
        let answer = format!("the server answers {}", response.status().as_u16());
        match (response.status().as_u16(), header(header::LOCATION)) {
            (200, _) => return Ok(response),
            (300..400, Some(location)) => address = followed(&address, location).ok_or_else(no_address)?,
            (408 | 429 | 500.., _) => {
                return Err(match header(header::RETRY_AFTER).and_then(delay_of) {
                    Some(delay) => {
                        Fault::Busy(format!("{answer}, and asks us to wait {} s", delay.as_secs()), delay)
                    }
                    None => Fault::Passing(answer),
                });
            }
            _ => return Err(Fault::Lasting(answer)),
        }
    }
    Err(Fault::Lasting(format!("it is redirected more than {MOST_REDIRECTIONS} times")))
}
