//! Two numbers on a grid, with the rest fixed: what each detector reaches, and what the data exclude.
//!
//! The axes are a prior and the grid's points are its quantiles, so names mean what they do in a fit.

mod axis;
mod figure;
mod grid;
mod output;

pub use axis::MapAxis;
pub use grid::{Grid, Reach};

use crate::{
    Distributions, FitError,
    prior::is_log10_of,
    problem::Problem,
    space::{Sample, Space},
    spec::prior_and_model,
};
use grid::{Cell, Gap};
use rayon::{ThreadPoolBuilder, prelude::*};
use sagenet_cosmology::{DefaultPrior, Engine, Input, Parameter, Waves};
use sagenet_inflation::ModelSpec;
use sagenet_observations::{DataSet, Detector, Network, ObservationError};
use std::sync::Arc;

/// A map, ready to run.
#[derive(Debug)]
pub struct Map {
    axes: [MapAxis; 2],
    problem: Problem,
    fixed: String,
    network: Network,
    threads: usize,
}

/// A map has no prior to speak of.
fn in_a_maps_words(error: FitError) -> FitError {
    match error {
        FitError::Prior(error) => FitError::Setting(format!("the map's point: {}", error.problem)),
        other => other,
    }
}

fn check_axes(axes: &[MapAxis; 2], fixed: &ModelSpec) -> Result<(), FitError> {
    if axes[0].varies(axes[1].name()) {
        return Err(FitError::Setting(format!("both axes vary {}: give another for one", axes[0].name())));
    }
    // A default prior would be taken at its median, which nobody has asked for.
    let is_open = |input: &&Input| {
        let is_given = fixed.choice.shape.iter().any(|one| is_log10_of(&one.0, &input.name).is_some());
        !is_given
            && !axes.iter().any(|axis| axis.varies(&input.name))
            && !matches!(input.default_prior, Some(DefaultPrior::Fixed(_)))
    };
    if let Some(Input { name, .. }) = fixed.choice.sources.inputs().iter().find(is_open) {
        return Err(FitError::Setting(format!("{name} has no value: give it one in the shape, or an axis")));
    }
    for axis in axes {
        let is_a_fixed_parameter =
            axis.parameter().is_some_and(|parameter| fixed.values.get(parameter).is_some());
        if is_a_fixed_parameter || fixed.choice.shape.iter().any(|number| axis.varies(&number.0)) {
            return Err(FitError::Setting(format!("{} is an axis, and is fixed too: keep one", axis.name())));
        }
    }
    let has_r = fixed.values.get(Parameter::R).is_some()
        || axes.iter().any(|axis| axis.parameter() == Some(Parameter::R));
    if !has_r && fixed.choice.potential.is_none() && fixed.choice.sources.is_empty() {
        return Err(FitError::Setting(
            "r has no default: give it a value or an axis, or give a potential or a source".into(),
        ));
    }
    Ok(())
}

impl Map {
    /// A map of x and y, with a thread for each core.
    pub fn new(
        axes: [MapAxis; 2],
        fixed: &ModelSpec,
        detectors: Vec<Detector>,
        data: Vec<Arc<dyn DataSet>>,
    ) -> Result<Self, FitError> {
        check_axes(&axes, fixed)?;
        for (index, one) in detectors.iter().enumerate() {
            if detectors[..index].iter().any(|earlier| earlier.name() == one.name()) {
                return Err(FitError::Setting(format!(
                    "two detectors are named {}: leave one out",
                    one.name()
                )));
            }
        }
        let problem = || {
            let prior = Distributions::of_defaults("of the map", axes.iter().map(MapAxis::entry));
            let (prior, model) = prior_and_model(Some(prior.without_giving_way()), fixed)?;
            Problem::new(prior, model, fixed.choice.sources.clone(), data)
        };
        let problem = problem().map_err(in_a_maps_words)?;
        Ok(Self { axes, problem, fixed: fixed.to_string(), network: Network::new(detectors), threads: 0 })
    }

    /// Sets the threads, or with 0 one for each core. None outlives the run.
    #[must_use]
    pub fn with_threads(self, threads: usize) -> Self {
        Self { threads, ..self }
    }

    /// Solves every point. `progress` gets the fraction that is done, on this thread, and stops the map by returning `false`.
    pub fn run(&self, engine: &dyn Engine, mut progress: impl FnMut(f64) -> bool) -> Result<Grid, FitError> {
        let work = |pool: &rayon::ThreadPool| {
            let mut space = pool.install(|| Space::new(&self.problem, false)).map_err(in_a_maps_words)?;
            let reading = self.problem.reading().and(self.network.reading());
            let notes = reading.warnings(&self.problem.sources);
            pool.install(|| space.plan_the_sources(reading))?;
            let places = [self.place_of(&space, &self.axes[0])?, self.place_of(&space, &self.axes[1])?];
            let labels = space.terms.iter().map(|term| term.data.label()).collect();
            let mut grid = Grid::new(self.axes.clone(), self.network.detectors(), labels, self.fixed.clone());
            grid.notes = notes;
            // Along a line the potential keeps its shape if it can, so that its field is followed only once.
            let across = usize::from(self.axes[0].parameter().is_some());
            for line in 0..self.axes[across].len() {
                if !progress(line as f64 / self.axes[across].len() as f64) {
                    return Err(FitError::Interrupted);
                }
                let node = |step: usize| if across == 0 { [line, step] } else { [step, line] };
                let position = |step: usize| {
                    let mut position = vec![0.5; space.dimensions];
                    (0..2)
                        .for_each(|axis| position[places[axis]] = self.axes[axis].fraction(node(step)[axis]));
                    position
                };
                let positions: Vec<_> = (0..self.axes[1 - across].len()).map(position).collect();
                let cells: Vec<_> = pool.install(|| {
                    let cell = |sample: &Sample| self.cell(&space, engine, sample).map_err(Box::new);
                    space
                        .samples(&positions)
                        .map(|samples| samples.par_iter().with_max_len(4).map(cell).collect())
                })?;
                for (step, cell) in cells.into_iter().enumerate() {
                    grid.set(node(step), &cell.map_err(|error| *error)?);
                }
            }
            Ok(grid)
        };
        let outcome =
            ThreadPoolBuilder::new().num_threads(self.threads).build_scoped(|thread| thread.run(), work);
        outcome.map_err(|cause| FitError::Threads(cause.to_string()))?
    }

    /// The axis of the unit cube that this one is.
    fn place_of(&self, space: &Space<'_>, axis: &MapAxis) -> Result<usize, FitError> {
        let place = match axis.parameter() {
            Some(parameter) => space.axis_of(parameter),
            None => space.extras[..space.of_sources().end]
                .iter()
                .find(|one| axis.varies(&one.input.name))
                .and_then(|one| one.axis),
        };
        place.ok_or_else(|| {
            let reason = axis.parameter().and_then(|parameter| self.problem.prior.why_inactive(parameter));
            let reason = reason.map_or(String::new(), |reason| format!(" {reason}"));
            FitError::Setting(format!(
                "{} has no effect on the spectrum{reason}: give another axis",
                axis.name()
            ))
        })
    }

    fn cell(
        &self,
        space: &Space<'_>,
        engine: &dyn Engine,
        sample: &Sample,
    ) -> Result<Result<Cell, Gap>, FitError> {
        let of_waves = |mut waves: Waves<'_>| -> Result<Cell, ObservationError> {
            let mut exclusions = Vec::with_capacity(space.terms.len());
            for term in &space.terms {
                let inputs = space.inputs_of(term, &sample.numbers, &mut waves)?;
                exclusions.push(term.data.exclusion(&mut waves, &inputs)?);
            }
            Ok(Cell { summary: *waves.summary(), snr: self.network.snr(&mut waves)?, exclusions })
        };
        let failed = |cause| FitError::Likelihood { point: sample.point.to_string(), cause };
        match sample.point.waves(engine) {
            Ok(waves) => of_waves(waves).map(Ok).map_err(failed),
            Err(reason) => Gap::of(&reason).map(Err).ok_or_else(|| failed(reason.into())),
        }
    }
}
