//! What can stop training or evaluation.

use std::path::PathBuf;

/// Training or evaluation could not go on.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
#[expect(missing_docs, reason = "the messages describe the variants and their fields")]
pub enum TrainingError {
    #[error(transparent)]
    DataSet(#[from] sagenet_dataset::DataSetError),
    #[error(transparent)]
    Write(#[from] sagenet_files::WriteError),
    #[error(transparent)]
    Model(#[from] sagenet_emulator::ModelError),
    #[error(transparent)]
    Plot(#[from] sagenet_plot::PlotError),
    #[error("recipe {name}: {problem}")]
    Recipe { name: String, problem: String },
    #[error("this build has no {device} device: build with `--features {device}`, or use --device cpu")]
    DeviceNotBuilt { device: &'static str },
    #[error("no CUDA device answered: check the driver with nvidia-smi, or use --device cpu")]
    NoCudaDevice,
    #[error(
        "no GPU adapter answered: install your card's Vulkan, Metal or DirectX driver, or use --device cpu"
    )]
    NoGpuAdapter,
    #[error(
        "the device failed, perhaps for too little memory ({problem}). Free its memory, use --device cpu, or start again with a smaller batch_size. Any checkpoint is kept for --resume"
    )]
    DeviceFailed { problem: String },
    #[error("the data set cannot be used: {problem}")]
    UnfitData { problem: String },
    #[error("{} holds an earlier run: add --resume to go on with it, or --force to replace it", folder.display())]
    EarlierRun { folder: PathBuf },
    #[error("cannot resume from {}: {problem}", path.display())]
    Checkpoint { path: PathBuf, problem: String },
    #[error("cannot store the weights: {problem}")]
    Weights { problem: String },
    #[error(
        "the loss is not finite at step {step}; the checkpoint of step {kept} is kept. Lower learning_rate in the recipe"
    )]
    Diverged { step: usize, kept: usize },
    #[error("interrupted at step {step}; add --resume to go on from there")]
    Interrupted { step: usize },
}

impl TrainingError {
    /// burn's messages run over many lines, and end in a backtrace.
    pub(crate) fn device_failed(message: &str) -> Self {
        let lines = message.lines().take_while(|line| !line.to_lowercase().contains("backtrace"));
        let words: Vec<&str> = lines.flat_map(str::split_whitespace).take(40).collect();
        Self::DeviceFailed { problem: words.join(" ") }
    }
}

impl From<sagenet_emulator::file::FileProblem> for TrainingError {
    fn from(problem: sagenet_emulator::file::FileProblem) -> Self {
        Self::Weights { problem: problem.to_string() }
    }
}
