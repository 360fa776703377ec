//! Public data, from a mirror on the loopback address that serves archives of the real layout.

mod common;

use common::{Run, command, finish};
use sha2::{Digest, Sha256};
use std::{
    fs,
    io::{BufRead, BufReader, Cursor, Write},
    net::TcpListener,
    process::Command,
    sync::{Arc, Mutex},
    thread,
};
use tempfile::TempDir;

struct Mirror {
    address: String,
    asked: Arc<Mutex<Vec<String>>>,
    home: TempDir,
}

impl Mirror {
    /// `answer` gives the whole response, from the path and the number of requests before it.
    fn new(answer: impl Fn(&str, usize) -> Vec<u8> + Send + 'static) -> Self {
        let (listener, asked) = (TcpListener::bind("127.0.0.1:0").unwrap(), Arc::new(Mutex::new(Vec::new())));
        let (address, log) = (format!("http://{}", listener.local_addr().unwrap()), asked.clone());
        thread::spawn(move || {
            for (count, mut stream) in listener.incoming().flatten().enumerate() {
                let head: Vec<String> = BufReader::new(&stream)
                    .lines()
                    .map_while(Result::ok)
                    .take_while(|line| !line.is_empty())
                    .collect();
                let path = head[0].split(' ').nth(1).unwrap();
                log.lock().unwrap().push(path.to_owned());
                stream.write_all(&answer(path, count)).ok();
            }
        });
        Self { address, asked, home: tempfile::tempdir().unwrap() }
    }

    fn command(&self, arguments: &str) -> Command {
        let mut command = command(self.home.path(), arguments);
        command.env_clear().env("SAGENET_MIRROR", &self.address).env("SAGENET_DATA", "cache");
        command
    }

    fn run(&self, arguments: &str) -> Run {
        finish(self.command(arguments).spawn().unwrap(), "")
    }

    fn requests(&self) -> usize {
        self.asked.lock().unwrap().len()
    }

    fn kept(&self, name: &str) -> Vec<String> {
        let names = fs::read_dir(self.home.path().join("cache").join(name))
            .unwrap()
            .map(|entry| entry.unwrap().file_name());
        names.map(|name| name.into_string().unwrap()).filter(|name| name != ".lock").collect()
    }
}

fn ok(body: &[u8]) -> Vec<u8> {
    [
        format!("HTTP/1.1 200 OK\r\nContent-Length: {}\r\nConnection: close\r\n\r\n", body.len()).as_bytes(),
        body,
    ]
    .concat()
}

fn status(code: u32) -> Vec<u8> {
    format!("HTTP/1.1 {code} No\r\nContent-Length: 0\r\nConnection: close\r\n\r\n").into()
}

fn npy(shape: &str, values: impl Iterator<Item = f64>) -> Vec<u8> {
    let header = format!("{{'descr': '<f8', 'fortran_order': False, 'shape': {shape}, }}");
    let start = [b"\x93NUMPY\x01\x00\x76\x00", format!("{header:<117}\n").as_bytes()].concat();
    start.into_iter().chain(values.flat_map(f64::to_le_bytes)).collect()
}

fn zip(members: &[(String, Vec<u8>)]) -> Vec<u8> {
    let mut archive = zip::ZipWriter::new(Cursor::new(Vec::new()));
    for (name, bytes) in members {
        archive.start_file(name, zip::write::SimpleFileOptions::default()).unwrap();
        archive.write_all(bytes).unwrap();
    }
    archive.finish().unwrap().into_inner()
}

/// A Ceffyl folder whose densities are flat.
fn ceffyl(folder: &str) -> Vec<(String, Vec<u8>)> {
    vec![
        (format!("{folder}/freqs.npy"), npy("(30,)", (1..=30).map(|bin| 2e-9 * f64::from(bin)))),
        (format!("{folder}/log10rhogrid.npy"), npy("(6,)", (-9..=-4).map(f64::from))),
        (format!("{folder}/density.npy"), npy("(1, 30, 6)", std::iter::repeat_n(0.2f64.ln(), 180))),
    ]
}

fn ng15() -> Vec<u8> {
    let other = ("ceffyl_data/30f_fs{cp}_ceffyl/density.npy".to_owned(), b"another analysis".to_vec());
    zip(&[vec![other], ceffyl("ceffyl_data/30f_fs{hd}_ceffyl ")].concat())
}

fn real_layout(path: &str, _: usize) -> Vec<u8> {
    let estimate: u32 = path.bytes().map(u32::from).sum();
    match path {
        "/records/21844115/files/ceffyl_data.zip" => ok(&ng15()),
        "/records/10495907/files/ipta2_30f_fs%7Bcp%7D_ceffyl.zip" => {
            ok(&zip(&ceffyl("ipta2_30f_fs{cp}_ceffyl")))
        }
        _ if path.starts_with("/public/0169/G2001287/005/C_O") => {
            ok(format!("20 {estimate}e-11 1e-7\n21 0 inf\n").as_bytes())
        }
        _ if path.starts_with("/public/0204/G2502630/001/C_O") => {
            ok(format!("# f_bin  Chat  sigma  good\n20 {estimate}e-11 1e-7 1\n21 1e-3 1e-7 0\n").as_bytes())
        }
        _ => status(404),
    }
}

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
