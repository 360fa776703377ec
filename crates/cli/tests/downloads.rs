//! Downloads as on a cluster: through proxies, with a site's own certificates, and from busy or stalled servers.

mod common;
mod mirror;

use common::{Run, finish};
use mirror::{Mirror, ng15, ok};
use std::{
    io::{Read, Write},
    net::TcpListener,
    thread,
};

fn serving() -> Mirror {
    Mirror::new(|_, _| ok(&ng15()))
}

fn fetch(mirror: &Mirror, settings: &[(&str, &str)]) -> Run {
    finish(mirror.command("data ng15").envs(settings.iter().copied()).spawn().unwrap(), "")
}

#[test]
fn each_kind_of_address_has_its_own_proxy_and_its_exceptions() {
    for (name, no_proxy, is_used) in [
        ("https_proxy", "", false),
        ("http_proxy", "example.org", true),
        ("ALL_PROXY", "", true),
        ("http_proxy", "localhost, 127.0.0.1", false),
        ("all_proxy", "127.0.0.0/8", false),
    ] {
        let (mirror, proxy) = (serving(), serving());
        let run =
            fetch(&mirror, &[(name, &proxy.address.replace("//", "//me:secret@")), ("NO_PROXY", no_proxy)]);
        assert!(
            run.code == 0 && [proxy.requests(), mirror.requests()] == [is_used, !is_used].map(usize::from),
            "{name}"
        );
        for head in proxy.asked.lock().unwrap().iter() {
            assert!(head.starts_with(&format!("GET {}/records/", mirror.address)), "{head}");
            assert!(
                head.contains("Basic bWU6c2VjcmV0")
                    && head.contains(&mirror.address.replace("http://", "host: "))
            );
        }
    }
    fetch(&serving(), &[("all_proxy", "gopher://127.0.0.1")]).assert_refused("all_proxy is no proxy");
}

#[test]
fn a_socks_proxy_is_used() {
    let (mirror, listener) = (serving(), TcpListener::bind("127.0.0.1:0").unwrap());
    let proxy = format!("socks5://{}", listener.local_addr().unwrap());
    thread::spawn(move || {
        // The greeting, the order to connect, and then the request, which it answers itself.
        let mut stream = listener.accept().unwrap().0;
        for answer in [vec![5, 0], vec![5, 0, 0, 1, 0, 0, 0, 0, 0, 0], ok(&ng15())] {
            assert!(stream.read(&mut [0; 1024]).unwrap() > 0);
            stream.write_all(&answer).unwrap();
        }
    });
    let run = fetch(&mirror, &[("ALL_PROXY", &proxy)]);
    assert!(run.code == 0 && mirror.requests() == 0, "{}", run.stderr);
}

#[test]
fn redirections_are_followed_but_not_for_ever() {
    let moved =
        |to: &str| format!("HTTP/1.1 302 Found\r\nLocation: {to}\r\nContent-Length: 0\r\n\r\n").into_bytes();
    let elsewhere = Mirror::new(move |path, _| match path {
        "/a/b" => moved("c?d"),
        "/a/c?d" => ok(&ng15()),
        _ => moved("/a/b"),
    });
    assert_eq!(fetch(&Mirror::new(move |_, _| moved(&elsewhere.address)), &[]).code, 0);
    fetch(&Mirror::new(move |_, _| moved("/again")), &[]).assert_refused("redirected");
}

/// The address of a server whose certificate comes from a new root, and that root as PEM.
fn serving_over_tls() -> (String, String) {
    let mut root = rcgen::CertificateParams::default();
    root.is_ca = rcgen::IsCa::Ca(rcgen::BasicConstraints::Unconstrained);
    root.distinguished_name.push(rcgen::DnType::CommonName, "a site's root");
    let root = rcgen::CertifiedIssuer::self_signed(root, rcgen::KeyPair::generate().unwrap()).unwrap();
    let key = rcgen::KeyPair::generate().unwrap();
    let certificate =
        rcgen::CertificateParams::new(["127.0.0.1".into()]).unwrap().signed_by(&key, &root).unwrap();
    #[expect(deprecated, reason = "it is the provider that the program has")]
    let config = rustls::ServerConfig::builder_with_provider(rustls::crypto::ring::default_provider().into())
        .with_safe_default_protocol_versions()
        .unwrap()
        .with_no_client_auth()
        .with_single_cert(vec![certificate.der().clone()], key.serialize_der().try_into().unwrap());
    let (config, listener) =
        (std::sync::Arc::new(config.unwrap()), TcpListener::bind("127.0.0.1:0").unwrap());
    let address = format!("https://{}", listener.local_addr().unwrap());
    thread::spawn(move || {
        for stream in listener.incoming().flatten() {
            let mut tls =
                rustls::StreamOwned::new(rustls::ServerConnection::new(config.clone()).unwrap(), stream);
            tls.read(&mut [0; 1024]).and_then(|_| tls.write_all(&ok(&ng15()))).ok();
        }
    });
    (address, root.pem())
}

#[test]
fn a_sites_own_root_is_trusted_only_when_it_is_named() {
    let ((address, root), folder) = (serving_over_tls(), tempfile::tempdir().unwrap());
    let file = folder.path().join("site.pem");
    std::fs::write(&file, root).unwrap();
    fetch(&serving(), &[("SAGENET_MIRROR", &address)]).assert_refused("name that file in SSL_CERT_FILE");
    for (name, path) in [("SSL_CERT_FILE", &*file), ("SSL_CERT_DIR", folder.path())] {
        let run = fetch(&serving(), &[("SAGENET_MIRROR", &address), (name, path.to_str().unwrap())]);
        assert_eq!(run.code, 0, "{}", run.stderr);
    }
}

#[test]
fn a_busy_server_gets_the_time_that_it_asks_for() {
    let busy = |delay: &str| {
        format!("HTTP/1.1 429 No\r\nRetry-After: {delay}\r\nContent-Length: 0\r\n\r\n").into_bytes()
    };
    // Our own pauses add up to 2.5 s.
    let first = std::sync::OnceLock::new();
    let mirror = Mirror::new(move |_, _| {
        if first.get_or_init(std::time::Instant::now).elapsed().as_secs() < 3 {
            busy("3")
        } else {
            ok(&ng15())
        }
    });
    assert!(fetch(&mirror, &[]).code == 0 && mirror.requests() == 2);
    fetch(&Mirror::new(move |_, _| busy("Fri, 31 Dec 2100 23:59:59 GMT")), &[])
        .assert_refused("asks us to wait");
}

#[cfg(unix)]
#[test]
fn ctrl_c_stops_a_download_from_a_stalled_server() {
    let (mut mirror, listener) = (serving(), TcpListener::bind("127.0.0.1:0").unwrap());
    mirror.address = format!("http://{}", listener.local_addr().unwrap());
    let child = mirror.command("data ng15").spawn().unwrap();
    let _silent = listener.accept().unwrap();
    common::interrupt(&child);
    assert!(finish(child, "").code == 130 && mirror.kept("ng15").is_empty());
    // It did not go on to another try.
    listener.set_nonblocking(true).unwrap();
    assert!(listener.accept().is_err());
}

#[test]
fn a_lost_temporary_folder_does_no_harm_and_killed_downloads_are_cleared() {
    let mirror = serving();
    for _ in ["fetched", "kept"] {
        std::fs::create_dir_all(mirror.home.path().join("cache/ng15/.tmpAbc.partial/half")).unwrap();
        let run = fetch(&mirror, &[("TMPDIR", "gone")]);
        assert!(run.code == 0 && mirror.requests() == 1 && mirror.kept("ng15").len() == 2, "{}", run.stderr);
    }
}
