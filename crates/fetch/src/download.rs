//! One file over HTTP.

use crate::{error::Fault, request};
use std::{
    fs::File,
    io::{Read, Write},
    path::Path,
    thread,
    time::Duration,
};

/// The real files have a few MB each.
pub(crate) const MOST_BYTES: u64 = 128 << 20;

/// The pause before each try.
const PAUSES: [Duration; 3] = [Duration::ZERO, Duration::from_millis(500), Duration::from_secs(2)];

/// How far a download has come.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub struct Progress<'a> {
    /// What is being fetched.
    pub address: &'a str,
    /// The bytes so far. It is 0 once at the start of each try.
    pub bytes: u64,
    /// All the bytes, if the server says.
    pub total: Option<u64>,
}

/// Takes the progress, and stops the download by returning `false`.
pub(crate) type Report<'a> = dyn FnMut(Progress<'_>) -> bool + 'a;

fn try_once(address: &str, to: &Path, report: &mut Report<'_>) -> Result<(), Fault> {
    let mut go_on =
        |bytes, total| report(Progress { address, bytes, total }).then_some(()).ok_or(Fault::Interrupted);
    go_on(0, None)?;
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
    let (mut body, mut file) = (response.body_mut().as_reader(), File::create(to).map_err(Fault::Disk)?);
    let (mut buffer, mut bytes) = (vec![0; 1 << 16], 0);
    loop {
        let count = body
            .read(&mut buffer)
            .map_err(|cause| Fault::Passing(format!("the connection was cut ({cause})")))?;
        if count == 0 {
            return file.sync_all().map_err(Fault::Disk);
        }
        bytes += count as u64;
        if bytes > MOST_BYTES {
            return Err(too_large());
        }
        file.write_all(&buffer[..count]).map_err(Fault::Disk)?;
        go_on(bytes, total)?;
    }
}

/// Writes the whole file to `to`, or fails after a few tries.
pub(crate) fn download(address: &str, to: &Path, report: &mut Report<'_>) -> Result<(), Fault> {
    let mut outcome = Ok(());
    for pause in PAUSES {
        thread::sleep(pause);
        outcome = try_once(address, to, report);
        if !matches!(outcome, Err(Fault::Passing(_))) {
            break;
        }
    }
    outcome
}
