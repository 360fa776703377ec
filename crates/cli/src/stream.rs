//! Points in and text out, in order and in flat memory.

use crate::{Failure, arguments::Common, tell};
use indicatif::{ProgressBar, ProgressFinish, ProgressStyle};
use rayon::prelude::*;
use sagenet_cosmology::{Parameter, ParameterError, Parameters};
use sagenet_files::PointReader;
use std::{
    fs::File,
    io::{self, Write},
    path::Path,
};

/// Batches that each thread gets from one block of points, so that all finish at about the same time.
const BATCHES_A_THREAD: usize = 8;

/// What a subcommand does with points.
pub(crate) trait Job: Sync {
    /// How many points to hand a thread at once.
    fn batch_size(&self) -> usize;

    /// What comes before the first point.
    fn heading(&self, lone: bool) -> String;

    /// Works out the points, numbered from `first`, appends their text, and says which have a spectrum.
    fn work(
        &self,
        first: usize,
        points: &[Parameters],
        lone: bool,
        out: &mut Vec<u8>,
    ) -> io::Result<Vec<bool>>;
}

/// What went through.
#[derive(Default)]
pub(crate) struct Tally {
    pub(crate) points: usize,
    pub(crate) with_spectrum: usize,
    /// The first few of those, for a figure.
    pub(crate) first_with_spectrum: Vec<Parameters>,
}

impl Tally {
    /// False if the only point has no spectrum.
    pub(crate) fn is_success(&self) -> bool {
        self.points > 1 || self.with_spectrum == 1
    }
}

type Points = Box<dyn Iterator<Item = Result<Parameters, Failure>> + Send>;

fn open(common: &Common) -> Result<(Points, ProgressBar), Failure> {
    let flags = common.flags.0;
    let Some(path) = &common.params else {
        let missing_r = |error: ParameterError| {
            if error == (ParameterError::Missing { parameter: Parameter::R }) {
                Failure::NoPoint
            } else {
                error.into()
            }
        };
        return Ok((Box::new([flags.build().map_err(missing_r)].into_iter()), ProgressBar::hidden()));
    };
    // A bad flag is the flag's fault, and must not be blamed on a line of the file.
    if let Err(error @ ParameterError::NotAllowed { .. }) =
        Parameters::builder().with(Parameter::R, 1e-9).overridden_by(&flags).build()
    {
        return Err(error.into());
    }
    let (bar, reader);
    if path == Path::new("-") {
        bar = progress_bar(None);
        reader = PointReader::new("standard input", io::stdin())?;
    } else {
        let file = File::open(path).map_err(|cause| Failure::Open { path: path.clone(), cause })?;
        bar = progress_bar(file.metadata().ok().map(|found| found.len()).filter(|&bytes| bytes > 0));
        reader = PointReader::new(&path.display().to_string(), bar.wrap_read(file))?;
    }
    if let Some(note) = reader.note() {
        bar.suspend(|| tell("note", note));
    }
    Ok((Box::new(reader.map(move |row| Ok(row?.point(&flags)?))), bar))
}

/// On standard error, and only if that is a terminal. It measures the bytes read, if their total is known.
fn progress_bar(bytes: Option<u64>) -> ProgressBar {
    let template = if bytes.is_some() { "{bar:30} {msg}, {eta} left" } else { "{spinner} {msg}" };
    let bar =
        bytes.map_or_else(ProgressBar::no_length, ProgressBar::new).with_finish(ProgressFinish::AndClear);
    bar.with_style(ProgressStyle::with_template(template).unwrap_or_else(|_| ProgressStyle::default_bar()))
}

/// Up to `count` points. A fault ends the block, so that the points before it are still answered.
fn take(points: &mut Points, count: usize) -> (Vec<Parameters>, Option<Failure>) {
    let mut block = Vec::new();
    let fault = points.take(count).try_for_each(|point| point.map(|point| block.push(point))).err();
    (block, fault)
}

pub(crate) fn run(common: &Common, job: &dyn Job) -> Result<Tally, Failure> {
    let (mut points, bar) = open(common)?;
    let print = |text: &[u8]| {
        let mut stdout = io::stdout().lock();
        bar.suspend(|| stdout.write_all(text).and_then(|()| stdout.flush())).map_err(Failure::Output)
    };
    let (mut block, mut fault) = take(&mut points, 2);
    let lone = block.len() == 1 && fault.is_none();
    if !block.is_empty() {
        print(job.heading(lone).as_bytes())?;
    }
    // A lone point starts no threads.
    let threads = rayon::ThreadPoolBuilder::new().num_threads(common.threads.map_or(0, usize::from));
    let pool = (block.len() > 1).then(|| threads.build()).transpose()?;
    let (batch_size, mut tally) = (job.batch_size(), Tally::default());
    while !block.is_empty() {
        let work = |(index, batch): (usize, &[Parameters])| {
            let mut text = Vec::new();
            job.work(tally.points + index * batch_size, batch, lone, &mut text).map(|found| (text, found))
        };
        let (done, next): (Vec<_>, _) = match &pool {
            None => (vec![work((0, &block))], (Vec::new(), fault)),
            Some(pool) => pool.join(
                || block.par_chunks(batch_size).enumerate().map(work).collect(),
                || {
                    if fault.is_some() {
                        (Vec::new(), fault)
                    } else {
                        take(&mut points, batch_size * BATCHES_A_THREAD * pool.current_num_threads())
                    }
                },
            ),
        };
        for (done, batch) in done.into_iter().zip(block.chunks(batch_size)) {
            let (text, found) = done.map_err(Failure::Output)?;
            print(&text)?;
            let with_spectrum = batch.iter().zip(found).filter_map(|(point, found)| found.then_some(*point));
            tally.first_with_spectrum.extend(with_spectrum.inspect(|_| tally.with_spectrum += 1));
            tally.first_with_spectrum.truncate(sagenet_plot::COLOURS.len());
        }
        tally.points += block.len();
        bar.set_message(format!("{} points", indicatif::HumanCount(tally.points as u64)));
        (block, fault) = next;
    }
    fault.map_or(Ok(tally), Err)
}
