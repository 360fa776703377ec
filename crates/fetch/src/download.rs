//! One file over HTTP.

use crate::{error::Fault, request};
use std::{
    fs::File,
    io::{Read, Write},
    path::Path,
    sync::mpsc::{self, RecvTimeoutError, SyncSender},
    thread,
    time::{Duration, Instant},
};

/// The real files have a few MB each.
pub(crate) const MOST_BYTES: u64 = 128 << 20;

/// The pause after each try but the last, and the longest that a server may ask for.
const PAUSES: [Duration; 2] = [Duration::from_millis(500), Duration::from_secs(2)];
const LONGEST_PAUSE: Duration = Duration::from_secs(120);
const BETWEEN_REPORTS: Duration = Duration::from_millis(100);

/// How far a download has come.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub struct Progress<'a> {
    /// What is being fetched.
    pub address: &'a str,
    /// The bytes so far. It is 0 at the start of each try, and while we wait for the server.
    pub bytes: u64,
    /// All the bytes, if the server says.
    pub total: Option<u64>,
}

/// Takes the progress, and stops the download by returning `false`.
pub(crate) type Report<'a> = dyn FnMut(Progress<'_>) -> bool + 'a;

/// What the thread that waits for the server sends on.
enum Piece {
    Bytes(Vec<u8>, Option<u64>),
    End,
}

fn receive(address: &str, pieces: &SyncSender<Result<Piece, Fault>>) -> Result<Piece, Fault> {
    let mut response = request::get(address)?;
    let total = response.body().content_length();
    let too_large = || Fault::Lasting(format!("it is larger than the limit of {} MB", MOST_BYTES >> 20));
    if total.is_some_and(|total| total > MOST_BYTES) {
        return Err(too_large());
    }
    // A table that is cut between two rows looks whole. A zip file ends with its own index.
    if total.is_none() && !response.headers().contains_key("transfer-encoding") && !address.ends_with(".zip")
    {
        return Err(Fault::Lasting(
            "the server does not say how long it is, so a cut would go unseen".into(),
        ));
    }
    let (mut body, mut buffer, mut bytes) = (response.body_mut().as_reader(), vec![0; 1 << 16], 0);
    loop {
        let count = body
            .read(&mut buffer)
            .map_err(|cause| Fault::Passing(format!("the connection was cut ({cause})")))?;
        bytes += count as u64;
        match count {
            0 => return Ok(Piece::End),
            _ if bytes > MOST_BYTES => return Err(too_large()),
            _ => pieces
                .send(Ok(Piece::Bytes(buffer[..count].into(), total)))
                .map_err(|_| Fault::Interrupted)?,
        }
    }
}

/// A stalled server blocks whoever reads from it, so another thread does that. It holds no file, and if we are
/// interrupted it ends at its next bytes or its timeout.
fn try_once(address: &str, to: &Path, report: &mut Report<'_>) -> Result<(), Fault> {
    let mut file = File::create(to).map_err(Fault::Disk)?;
    let ((sender, pieces), own_address) = (mpsc::sync_channel(4), address.to_owned());
    let reader = thread::Builder::new().spawn(move || sender.send(receive(&own_address, &sender)).ok());
    let reader = reader.map_err(|cause| Fault::Lasting(format!("cannot start a thread ({cause})")))?;
    let mut progress = Progress { address, bytes: 0, total: None };
    let outcome = loop {
        report(progress).then_some(()).ok_or(Fault::Interrupted)?;
        match pieces.recv_timeout(BETWEEN_REPORTS) {
            Ok(Ok(Piece::Bytes(bytes, total))) => {
                file.write_all(&bytes).map_err(Fault::Disk)?;
                progress = Progress { address, bytes: progress.bytes + bytes.len() as u64, total };
            }
            Ok(Ok(Piece::End)) => break file.sync_all().map_err(Fault::Disk),
            Ok(Err(fault)) => break Err(fault),
            Err(RecvTimeoutError::Timeout) => {}
            Err(RecvTimeoutError::Disconnected) => {
                break Err(Fault::Lasting("the download broke down".into()));
            }
        }
    };
    reader.join().ok();
    outcome
}

fn wait(pause: Duration, address: &str, report: &mut Report<'_>) -> Result<(), Fault> {
    let start = Instant::now();
    while start.elapsed() < pause {
        report(Progress { address, bytes: 0, total: None }).then_some(()).ok_or(Fault::Interrupted)?;
        thread::sleep(BETWEEN_REPORTS);
    }
    Ok(())
}

/// Writes the whole file to `to`, or fails after a few tries.
pub(crate) fn download(address: &str, to: &Path, report: &mut Report<'_>) -> Result<(), Fault> {
    for pause in PAUSES {
        match try_once(address, to, report) {
            Err(Fault::Passing(_)) => wait(pause, address, report)?,
            Err(Fault::Busy(_, delay)) if delay <= LONGEST_PAUSE => wait(pause.max(delay), address, report)?,
            outcome => return outcome,
        }
    }
    try_once(address, to, report)
}
