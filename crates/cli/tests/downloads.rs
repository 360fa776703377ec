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
