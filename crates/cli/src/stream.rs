//! Points in and text out, in order and in flat memory.

use crate::{
    Failure,
    common_flags::Common,
    input::{Input, Points, SourceColumns, Weighted},
};
use rayon::prelude::*;
use sagenet_cosmology::{Parameter, Point, Summary};
use std::{
    collections::BTreeMap,
    io::{self, Write},
};

/// Batches that each thread gets from one block of points, so that all finish at about the same time.
const BATCHES_A_THREAD: usize = 8;

/// How results are laid out.
pub(crate) struct Layout {
    /// Whether there is only one point.
    pub(crate) lone: bool,
    /// The parameters beyond the paper's that the input names, which get columns in CSV.
    pub(crate) extended: Vec<Parameter>,
    /// If the input has potentials, the numbers of their shapes, which do too.
    pub(crate) shape: Option<Vec<String>>,
    /// Whether any of those is a formula.
    pub(crate) has_formulas: bool,
    /// If the input has sources: their parameters, and the names of the parts.
    pub(crate) sources: Option<SourceColumns>,
    /// Whether the points have weights, which then get a column too.
    pub(crate) weighted: bool,
}

/// What a subcommand does with points.
pub(crate) trait Job: Sync {
    /// How many points to hand a thread at once.
    fn batch_size(&self) -> usize;

    /// Whether every point's scalar power is in the output.
    fn wants_p_zeta(&self) -> bool {
        false
    }

    /// What comes before the first point.
    fn heading(&self, layout: &Layout) -> String;

    /// Works out the points, numbered from `first`, appends their text, and gives the summary of each that has a spectrum.
    fn work(
        &self,
        first: usize,
        points: &[Weighted],
        layout: &Layout,
        out: &mut Vec<u8>,
    ) -> Result<Vec<Option<Summary>>, Failure>;
}

/// What went through.
#[derive(Default)]
pub(crate) struct Tally {
    pub(crate) points: usize,
    pub(crate) with_spectrum: usize,
    /// The first few of those, for a figure.
    pub(crate) first_with_spectrum: Vec<Point>,
    /// What spectra leave out, and how many do.
    warnings: BTreeMap<&'static str, usize>,
}

impl Tally {
    fn count(&mut self, point: &Point, summary: &Summary) {
        self.with_spectrum += 1;
        if self.with_spectrum <= sagenet_plot::COLOURS.len() {
            self.first_with_spectrum.push(point.clone());
        }
        if let Some(warning) = summary.warning() {
            *self.warnings.entry(warning).or_default() += 1;
        }
    }

    fn tell_warnings(&self) {
        for (warning, count) in &self.warnings {
            let which = if self.points > 1 {
                format!("at {count} of {} points, ", self.points)
            } else {
                String::new()
            };
            crate::tell("warning", which + warning);
        }
    }

    /// False if the only point has no spectrum.
    pub(crate) fn is_success(&self) -> bool {
        self.points > 1 || self.with_spectrum == 1
    }
}

/// Up to `count` points. A fault ends the block, so that the points before it are still answered.
fn take(points: &mut Points, count: usize) -> (Vec<Weighted>, Option<Failure>) {
    let mut block = Vec::new();
    let fault = points.take(count).try_for_each(|point| point.map(|point| block.push(point))).err();
    (block, fault)
}

pub(crate) fn run(common: &Common, job: &dyn Job) -> Result<Tally, Failure> {
    let Input { mut points, bar, extended, shape, has_formulas, sources } = Input::open(common)?;
    let print = |text: &[u8]| {
        let mut stdout = io::stdout().lock();
        bar.suspend(|| stdout.write_all(text).and_then(|()| stdout.flush())).map_err(Failure::Output)
    };
    let (mut block, mut fault) = take(&mut points, 2);
    let weighted = block.first().is_some_and(|point| point.weight.is_some());
    let layout = Layout {
        lone: block.len() == 1 && fault.is_none(),
        extended,
        shape,
        has_formulas,
        sources: if job.wants_p_zeta() { Some(sources.unwrap_or_default().with_a_power()) } else { sources },
        weighted,
    };
    if !block.is_empty() {
        print(job.heading(&layout).as_bytes())?;
    }
    // A lone point starts no threads.
    let threads = rayon::ThreadPoolBuilder::new().num_threads(common.threads.map_or(0, usize::from));
    let pool = (block.len() > 1).then(|| threads.build()).transpose()?;
    let (batch_size, mut tally) = (job.batch_size(), Tally::default());
    while !block.is_empty() {
        let work = |(index, batch): (usize, &[Weighted])| {
            let mut text = Vec::new();
            job.work(tally.points + index * batch_size, batch, &layout, &mut text).map(|found| (text, found))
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
            let (text, found) = done?;
            print(&text)?;
            let with_spectrum =
                batch.iter().zip(found).filter_map(|(point, found)| Some((&point.point, found?)));
            with_spectrum.for_each(|(point, summary)| tally.count(point, &summary));
        }
        tally.points += block.len();
        bar.set_message(format!("{} points", indicatif::HumanCount(tally.points as u64)));
        (block, fault) = next;
    }
    bar.suspend(|| tally.tell_warnings());
    fault.map_or(Ok(tally), Err)
}
