//! Public data, from a mirror on the loopback address that serves archives of the real layout.

mod common;
mod mirror;

use common::finish;
use mirror::{Mirror, ceffyl, ng15, ok, real_layout, status, zip};
use sha2::{Digest, Sha256};
use std::{fs, net::TcpListener};

#[test]
fn a_fit_fetches_what_it_needs_once_and_records_where_from() {
    let mirror = Mirror::new(real_layout);
    let fit = "fit --pta ng15 --lvk o4a --cbc --planck --bmodes --bbn --samples 1000 --format json";
    let runs = [0, 1].map(|_| mirror.command(fit).spawn().unwrap()).map(|child| finish(child, ""));
    assert!(runs.iter().all(|run| run.code == 0) && mirror.requests() == 7, "{}", runs[0].stderr);
    let summary = runs[0].lines().remove(0);
    let archive = &summary["data"][0]["files"][0];
    assert_eq!(archive["address"], format!("{}/records/21844115/files/ceffyl_data.zip", mirror.address));
    assert_eq!(archive["sha256"], format!("{:x}", Sha256::digest(ng15())));
    assert!(
        summary["data"][1]["likelihood"].as_str().unwrap().contains("6 rows")
            && summary["cite"].to_string().contains("erratum")
    );
    assert_eq!(fs::read_dir(mirror.home.path().join("runs")).unwrap().count(), 2);
    // A rerun finds them by their names, even beside a file that has one.
    fs::write(mirror.home.path().join("runs/o4a"), "20 0 1e-7\n21 0 1e-7\n").unwrap();
    assert_eq!(mirror.run("fit --from runs/fit-1 --format json").lines()[0]["ln_z"], summary["ln_z"]);
    mirror.run("fit --lvk o3 --lvk o4a").assert_refused("count twice");
}

#[test]
fn data_are_listed_and_fetched_ahead_after_a_passing_fault() {
    let mirror = Mirror::new(|path, count| if count == 0 { status(503) } else { real_layout(path, count) });
    assert_eq!(mirror.run("data").stdout.matches("is not yet in").count(), 5);
    assert!(mirror.run("data ipta2 o3").code == 0 && mirror.requests() == 7);
    assert_eq!(mirror.run("data").stdout.matches("is not yet in").count(), 3);
    assert!(
        mirror.run("fit --pta ipta2 --lvk o3 --samples 1000").stdout.contains("13 bins")
            && mirror.requests() == 7
    );
    mirror.run("data ng16").assert_refused("ng15-2023");
    mirror.run("fit --pta o3").assert_refused("or one of ng15");
}

#[test]
fn a_bad_download_ends_cleanly_and_keeps_nothing() {
    let folder = "ceffyl_data/30f_fs{hd}_ceffyl ";
    let with = |name: &str, bytes: Vec<u8>| {
        ok(&zip(&[ceffyl(folder)[..2].to_vec(), vec![(name.to_owned(), bytes)]].concat()))
    };
    let density = format!("{folder}/density.npy");
    for (name, response, message) in [
        ("ng15", ok(&ng15())[..500].to_vec(), "the connection was cut"),
        ("ng15", ok(b"<!DOCTYPE html><p>Down for repairs"), "a web page"),
        ("o3", ok(b"\n<html>20 1 1"), "a web page"),
        ("o3", b"HTTP/1.0 200 OK\r\n\r\n20 0 1e-7\n".to_vec(), "does not say how long"),
        ("o3", ok(b"Please log in\n"), "no rows"),
        ("ng15", status(404), "answers 404"),
        ("ng15", b"HTTP/1.1 200 OK\r\nContent-Length: 9999999999\r\n\r\n".to_vec(), "larger than the limit"),
        ("ng15", with(&density, vec![0; 129 << 20]), "larger than the limit"),
        ("ng15", with("../../density.npy", Vec::new()), "outside itself"),
        ("ng15", with(&density, b"damaged".to_vec()), "density.npy"),
    ] {
        let mirror = Mirror::new(move |_, _| response.clone());
        let run = mirror.run(&format!("data {name}"));
        run.assert_refused(message);
        let error = run.stderr.lines().last().unwrap();
        assert!(
            error.contains(&mirror.address) && error.ends_with(name) && mirror.kept(name).is_empty(),
            "{error}"
        );
    }
}

#[test]
fn without_a_network_a_file_put_there_by_hand_serves_and_a_path_comes_first() {
    let mut mirror = Mirror::new(real_layout);
    // Nothing listens there once the listener is dropped.
    mirror.address = format!("http://{}", TcpListener::bind("127.0.0.1:0").unwrap().local_addr().unwrap());
    mirror.run("fit --pta ng15").assert_refused("no connection");
    let by_hand = mirror.home.path().join("cache/ng15/ceffyl_data.zip");
    fs::write(&by_hand, &ng15()[..900]).unwrap();
    mirror.run("fit --pta ng15").assert_refused("Delete it");
    fs::write(&by_hand, ng15()).unwrap();
    fs::write(mirror.home.path().join("o3"), "20 0 1e-7\n").unwrap();
    assert!(mirror.run("fit --pta ng15 --lvk o3 --samples 1000").stdout.contains("(1 rows)"));
}
