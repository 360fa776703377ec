//! `sagenet data`, and the progress of a download.

use crate::{Failure, input::progress_bar, tell};
use indicatif::{HumanBytes, ProgressBar};
use sagenet_fetch::{PUBLIC_DATA, Progress, PublicData, Store};
use sagenet_output::{catch_interrupts, interrupted};
use std::io::{self, Write};

/// Names each address once, and shows the bytes on a terminal. Ctrl-C then removes the unfinished file.
pub(crate) fn show_progress() -> impl FnMut(Progress<'_>) -> bool {
    let (mut bar, mut last) = (ProgressBar::hidden(), String::new());
    move |Progress { address, bytes, total, .. }| {
        if address != last {
            catch_interrupts();
            bar.finish_and_clear();
            tell("note", format!("fetching {address}"));
            (bar, last) = (progress_bar(None), address.into());
        }
        let of_total = total.map(|total| format!(" of {}", HumanBytes(total))).unwrap_or_default();
        bar.set_message(format!("{}{of_total}", HumanBytes(bytes)));
        !interrupted()
    }
}

fn list(store: &Store) -> io::Result<()> {
    let mut out = io::stdout().lock();
    for data in PUBLIC_DATA {
        let flag = if data.is_of_pulsars() { "--pta" } else { "--lvk" };
        let state = if store.holds(data) { "is in" } else { "is not yet in" };
        writeln!(
            out,
            "{flag} {:<10} {}. It {state} {}",
            data.name,
            data.title,
            store.folder_of(data).display()
        )?;
        store.addresses_of(data).iter().try_for_each(|address| writeln!(out, "{:17}{address}", ""))?;
    }
    Ok(())
}

pub(crate) fn public_data(name: &str) -> Result<&'static PublicData, String> {
    let names = || PUBLIC_DATA.iter().map(|data| data.name).collect::<Vec<_>>().join(", ");
    PublicData::named(name).ok_or_else(|| format!("give one of {}", names()))
}

pub(crate) fn run(named: &[&PublicData]) -> Result<bool, Failure> {
    let store = Store::from_environment();
    if named.is_empty() {
        list(&store).map_err(Failure::Output)?;
    }
    for data in named {
        store.fetch(data, show_progress())?;
        writeln!(io::stdout(), "{} is in {}", data.name, store.folder_of(data).display())
            .map_err(Failure::Output)?;
    }
    Ok(true)
}
