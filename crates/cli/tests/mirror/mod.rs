//! A server on the loopback address, with archives of the real layout.

#![allow(dead_code, reason = "each test program uses its own part")]

use crate::common::{Run, command, finish};
use std::{
    fs,
    io::{BufRead, BufReader, Cursor, Write},
    net::TcpListener,
    process::Command,
    sync::{Arc, Mutex},
    thread,
};
use tempfile::TempDir;

pub(crate) struct Mirror {
    pub(crate) address: String,
    /// The head of each request.
    pub(crate) asked: Arc<Mutex<Vec<String>>>,
    pub(crate) home: TempDir,
}

impl Mirror {
    /// `answer` gives the whole response, from the path and the number of requests before it.
    pub(crate) fn new(answer: impl Fn(&str, usize) -> Vec<u8> + Send + 'static) -> Self {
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
                log.lock().unwrap().push(head.join("\n"));
                stream.write_all(&answer(path, count)).ok();
            }
        });
        Self { address, asked, home: tempfile::tempdir().unwrap() }
    }

    pub(crate) fn command(&self, arguments: &str) -> Command {
        let mut command = command(self.home.path(), arguments);
        command.env_clear().env("SAGENET_MIRROR", &self.address).env("SAGENET_DATA", "cache");
        command
    }

    pub(crate) fn run(&self, arguments: &str) -> Run {
        finish(self.command(arguments).spawn().unwrap(), "")
    }

    pub(crate) fn requests(&self) -> usize {
        self.asked.lock().unwrap().len()
    }

    pub(crate) fn kept(&self, name: &str) -> Vec<String> {
        let names = fs::read_dir(self.home.path().join("cache").join(name))
            .unwrap()
            .map(|entry| entry.unwrap().file_name());
        names.map(|name| name.into_string().unwrap()).filter(|name| name != ".lock").collect()
    }
}

pub(crate) fn ok(body: &[u8]) -> Vec<u8> {
    [
        format!("HTTP/1.1 200 OK\r\nContent-Length: {}\r\nConnection: close\r\n\r\n", body.len()).as_bytes(),
        body,
    ]
    .concat()
}

pub(crate) fn status(code: u32) -> Vec<u8> {
    format!("HTTP/1.1 {code} No\r\nContent-Length: 0\r\nConnection: close\r\n\r\n").into()
}

pub(crate) fn npy(shape: &str, values: impl Iterator<Item = f64>) -> Vec<u8> {
    let header = format!("{{'descr': '<f8', 'fortran_order': False, 'shape': {shape}, }}");
    let start = [b"\x93NUMPY\x01\x00\x76\x00", format!("{header:<117}\n").as_bytes()].concat();
    start.into_iter().chain(values.flat_map(f64::to_le_bytes)).collect()
}

pub(crate) fn zip(members: &[(String, Vec<u8>)]) -> Vec<u8> {
    let mut archive = zip::ZipWriter::new(Cursor::new(Vec::new()));
    for (name, bytes) in members {
        archive.start_file(name, zip::write::SimpleFileOptions::default()).unwrap();
        archive.write_all(bytes).unwrap();
    }
    archive.finish().unwrap().into_inner()
}

/// A Ceffyl folder whose densities are flat.
pub(crate) fn ceffyl(folder: &str) -> Vec<(String, Vec<u8>)> {
    vec![
        (format!("{folder}/freqs.npy"), npy("(30,)", (1..=30).map(|bin| 2e-9 * f64::from(bin)))),
        (format!("{folder}/log10rhogrid.npy"), npy("(6,)", (-9..=-4).map(f64::from))),
        (format!("{folder}/density.npy"), npy("(1, 30, 6)", std::iter::repeat_n(0.2f64.ln(), 180))),
    ]
}

pub(crate) fn ng15() -> Vec<u8> {
    let other = ("ceffyl_data/30f_fs{cp}_ceffyl/density.npy".to_owned(), b"another analysis".to_vec());
    zip(&[vec![other], ceffyl("ceffyl_data/30f_fs{hd}_ceffyl ")].concat())
}

pub(crate) fn real_layout(path: &str, _: usize) -> Vec<u8> {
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
