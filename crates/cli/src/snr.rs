//! `sagenet snr`.

use crate::{
    Failure,
    common_flags::{Common, Format},
    detector_flags::{self, DetectorFlags},
    figures,
    input::Weighted,
    output::{self, Ratios},
    stream::{self, Job, Layout},
};
use sagenet_cosmology::{Engine, Summary};
use sagenet_observations::Network;
use sagenet_solver::Solver;

struct Forecast {
    solver: Solver,
    network: Network,
    format: Format,
}

impl Job for Forecast {
    fn batch_size(&self) -> usize {
        self.solver.batch_size()
    }

    fn heading(&self, layout: &Layout) -> String {
        match self.format {
            Format::Table if !layout.lone => output::table::snr_heading(self.network.detectors(), layout),
            Format::Csv => output::csv::snr_heading(self.network.detectors(), layout),
            _ => String::new(),
        }
    }

    fn work(
        &self,
        first: usize,
        points: &[Weighted],
        layout: &Layout,
        out: &mut Vec<u8>,
    ) -> Result<Vec<Option<Summary>>, Failure> {
        let detectors = self.network.detectors();
        let one = |(number, point): (usize, &Weighted)| {
            let found = point.point.waves(&self.solver).and_then(|mut waves| {
                Ok(Ratios { summary: *waves.summary(), each: self.network.snr(&mut waves)? })
            });
            Failure::of_a_source(number, found.as_ref().err())?;
            match self.format {
                Format::Table if layout.lone => {
                    output::table::snr_summary(out, &point.point, detectors, found.as_ref())
                }
                Format::Table => output::table::snr_row(out, number, point, found.as_ref()),
                Format::Csv => output::csv::snr(out, number, point, layout, detectors.len(), found.as_ref()),
                Format::Json => output::json::snr(out, point, detectors, found.as_ref()),
            }?;
            Ok(found.ok().map(|found| found.summary))
        };
        (first..).zip(points).map(one).collect()
    }
}

pub(crate) fn run(common: &Common, detectors: &DetectorFlags) -> Result<bool, Failure> {
    if common.frequencies.is_some() {
        return Err(Failure::Usage("an SNR is over a detector's whole band: leave out --frequencies".into()));
    }
    let figure_file = common.figure_file()?;
    let job = Forecast {
        solver: Solver::new(),
        network: Network::new(detectors.named_or_all()?),
        format: common.format,
    };
    let tally = stream::run(common, &job)?;
    let sources = tally.first_with_spectrum.first().map(|point| point.sources.sources());
    sources
        .into_iter()
        .flat_map(|sources| job.network.reading().warnings(sources))
        .for_each(|line| crate::tell("warning", line));
    // The summary of one point has this line already.
    if tally.points > 1 || common.format != Format::Table {
        detector_flags::tell_of_subtraction(job.network.detectors());
    }
    if let Some(file) = figure_file {
        figures::save_spectra(
            &file,
            "Gravitational-wave background and planned detectors",
            &job.solver,
            &tally,
            job.network.detectors(),
            figures::Frame::Detectors,
        )?;
    }
    Ok(tally.is_success())
}
