//! `cargo xtask train`.

use crate::{
    TrainingError, benchmark,
    checkpoint::{Checkpoint, Identity},
    compact::CompactTask,
    device::DeviceName,
    evaluation::{Evaluation, Selection},
    lstm::LstmTask,
    model::{best_model, require_learnable},
    recipe::{Architecture, Recipe},
    split::Split,
    task::Task,
    trainer,
};
use rand::{SeedableRng, rngs::ChaCha8Rng};
use sagenet_dataset::{
    DataSet,
    program::{self, DEFAULT_DATA, Threads},
};
use sagenet_emulator::Emulator;
use sagenet_files::Existing;
use sagenet_plot::FigureFile;
use std::path::{Path, PathBuf};

/// The files of a run. The model appears only when the run has ended and been scored.
pub(crate) const MODEL: &str = "model.safetensors";
const BEST_SO_FAR: &str = "best-so-far.safetensors";
const CHECKPOINT: &str = "checkpoint.safetensors";
const LOSS_LOG: &str = "loss.csv";

pub(crate) fn default_folder(architecture: Architecture) -> PathBuf {
    Path::new("runs").join(architecture.name())
}

/// Trains an emulator on a data set, and scores it on the tenth that it never saw.
#[derive(clap::Parser, Debug)]
#[command(
    name = "train",
    bin_name = "cargo xtask train",
    version,
    after_help = "Example:\n  cargo xtask train --model compact --data runs/wide.h5"
)]
pub struct Train {
    /// The data set, from gen-data
    #[arg(long, default_value = DEFAULT_DATA, value_name = "FILE.h5")]
    data: PathBuf,
    /// The network
    #[arg(long, value_enum, default_value_t)]
    model: Architecture,
    /// default, quick, a TOML file, or for the LSTM long or paper
    #[arg(long, default_value = "default", value_name = "NAME|FILE")]
    recipe: String,
    /// Steps in all, in place of the recipe's. With --resume, this lengthens a run
    #[arg(long, value_name = "N")]
    steps: Option<usize>,
    /// Where burn runs
    #[arg(long, value_enum, default_value_t)]
    device: DeviceName,
    /// The folder for the model, the checkpoint and the loss log [default: runs/lstm or runs/compact]
    #[arg(long, value_name = "DIR")]
    out: Option<PathBuf>,
    /// The figure of the loss, .svg, .pdf or .png [default: loss.svg in the folder]
    #[arg(long, value_name = "FILE")]
    plot: Option<PathBuf>,
    /// Go on from the folder's checkpoint, with the same data set and recipe
    #[arg(long)]
    resume: bool,
    /// Replace an earlier run
    #[arg(long)]
    force: bool,
    /// Train nothing, but time a few steps on --device and on the CPU
    #[arg(long, conflicts_with_all = ["out", "plot", "resume", "force", "steps"])]
    benchmark: bool,
    #[doc(hidden)]
    #[command(flatten)]
    pub threads: Threads,
}

impl Train {
    /// Trains on rayon's current pool, and returns the report on the test split.
    pub fn run(&self) -> Result<String, TrainingError> {
        self.device.announce()?;
        let recipe = Recipe::named_or_file(self.model, &self.recipe, self.steps)?;
        if self.benchmark {
            return self.benchmark(&recipe);
        }
        let folder = self.out.clone().unwrap_or_else(|| default_folder(self.model));
        if !self.resume
            && !self.force
            && [MODEL, BEST_SO_FAR, CHECKPOINT, LOSS_LOG].iter().any(|name| folder.join(name).exists())
        {
            return Err(TrainingError::EarlierRun { folder });
        }
        if self.resume && !folder.join(CHECKPOINT).exists() {
            let problem = "there is no such file; leave out --resume to start a run".into();
            return Err(TrainingError::Checkpoint { path: folder.join(CHECKPOINT), problem });
        }
        // The figure is drawn again at each checkpoint. A resumed run owns only its own folder's.
        let plot = self.plot.clone().unwrap_or_else(|| folder.join("loss.svg"));
        Existing::replace_if(self.force || (self.resume && plot.starts_with(&folder))).check(&plot)?;
        let figure_file = FigureFile::new(&plot, Existing::Replace)?;

        let (data, split) = self.data(&recipe)?;
        let task = self.task(&data, &split, &recipe, self.device)?;
        let weights = task.initial_weights(&mut ChaCha8Rng::seed_from_u64(recipe.seed));
        let identity = Identity {
            architecture: self.model,
            recipe,
            data_command: data.design().command(),
            data_checksum: task.checksum(),
        };
        let mut state = Checkpoint::new(identity, weights);
        if self.resume {
            state = state.resumed_from(&folder.join(CHECKPOINT), self.steps.is_some())?;
        }

        let write =
            |name: &str, bytes: &[u8]| sagenet_files::write(&folder.join(name), bytes, Existing::Replace);
        let save = |state: &Checkpoint| {
            state.write(&folder.join(CHECKPOINT))?;
            if state.log.best().is_some() {
                write(BEST_SO_FAR, &best_model(&*task, state, &data, &self.command()).to_bytes()?)?;
                figure_file.save(&state.log.figure(self.model))?;
            }
            Ok(write(LOSS_LOG, state.log.to_csv().as_bytes())?)
        };
        trainer::run(&*task, &mut state, save)?;

        let mut model = best_model(&*task, &state, &data, &self.command());
        let emulator = Emulator::from_bytes(&model.to_bytes()?)?;
        let report = Evaluation::run(&emulator, &data, &Selection::test_split(&data, &split.test))?.report();
        model.set("test_scores", &report);
        write(MODEL, &model.to_bytes()?)?;
        // The finished model holds the same weights.
        std::fs::remove_file(folder.join(BEST_SO_FAR)).ok();
        let path = folder.join(MODEL);
        program::tell(format!(
            "wrote {0}; try it with `cargo xtask predict --model {0} ...`",
            path.display()
        ));
        Ok(report.to_string())
    }

    fn data(&self, recipe: &Recipe) -> Result<(DataSet, Split), TrainingError> {
        let data = DataSet::open(&self.data)?;
        require_learnable(&data, Some(self.model))?;
        let split = Split::new(data.points(), recipe.seed);
        if split.test.is_empty() {
            return Err(TrainingError::UnfitData {
                problem: format!("it has {} curves, and the split needs 10 or more", data.points().len()),
            });
        }
        Ok((data, split))
    }

    fn task(
        &self,
        data: &DataSet,
        split: &Split,
        recipe: &Recipe,
        device: DeviceName,
    ) -> Result<Box<dyn Task>, TrainingError> {
        Ok(device.guard(match self.model {
            Architecture::Lstm => Box::new(LstmTask::new(data, split, recipe, device)?),
            Architecture::Compact => Box::new(CompactTask::new(data, split, recipe, device)?),
        }))
    }

    fn benchmark(&self, recipe: &Recipe) -> Result<String, TrainingError> {
        let (data, split) = self.data(recipe)?;
        let measure = |device: DeviceName| {
            let task = self.task(&data, &split, recipe, device)?;
            benchmark::curves_a_second(&*task, recipe)
        };
        let (chosen, cpu) = (measure(self.device)?, measure(DeviceName::Cpu)?);
        Ok(format!(
            "{}, in batches of {}: {chosen:.1} curves/s, which is {:.3} times the CPU's {cpu:.1}\n",
            self.model.name(),
            recipe.batch_size,
            chosen / cpu
        ))
    }

    fn command(&self) -> String {
        let steps = self.steps.map(|steps| format!(" --steps {steps}")).unwrap_or_default();
        format!("cargo xtask train --model {} --recipe {}{steps}", self.model.name(), self.recipe)
    }
}
