//! `cargo xtask evaluate`.

use crate::{
    TrainingError,
    evaluation::{Evaluation, Selection},
    model::{Origin, first_draw, require_learnable},
    recipe::Architecture,
    split::Split,
    train::{MODEL, default_folder},
};
use sagenet_dataset::{
    DataSet,
    program::{DEFAULT_DATA, Threads},
};
use sagenet_emulator::Emulator;
use sagenet_files::Existing;
use sagenet_plot::FigureFile;
use std::path::PathBuf;

#[derive(Clone, Copy, Debug, clap::ValueEnum)]
enum Format {
    Table,
    Json,
}

/// Scores an emulator against the solver. On the model's own data set, only the test split counts.
#[derive(clap::Parser, Debug)]
#[command(
    name = "evaluate",
    bin_name = "cargo xtask evaluate",
    version,
    after_help = "Example:\n  cargo xtask evaluate --model lstm --plot runs/lstm.png"
)]
pub struct Evaluate {
    /// The data set, from gen-data
    #[arg(long, default_value = DEFAULT_DATA, value_name = "FILE.h5")]
    data: PathBuf,
    /// A shipped model, or a model file [default: runs/lstm/model.safetensors if train has made it, else lstm]
    #[arg(long, value_name = "lstm|compact|FILE")]
    model: Option<PathBuf>,
    /// The most curves to score
    #[arg(long, default_value_t = 50_000, value_name = "N", value_parser = clap::value_parser!(u32).range(1..))]
    rows: u32,
    /// Also search the prior for the worst corner: seconds for the compact model, minutes for the LSTM
    #[arg(long)]
    search: bool,
    /// How to print the scores
    #[arg(long, value_enum, default_value = "table")]
    format: Format,
    /// Draw the errors and example curves, as .svg, .pdf or .png
    #[arg(long, value_name = "FILE")]
    plot: Option<PathBuf>,
    /// Replace the figure if it exists
    #[arg(long)]
    force: bool,
    #[doc(hidden)]
    #[command(flatten)]
    pub threads: Threads,
}

impl Evaluate {
    /// Scores the model on rayon's current pool, and returns the report.
    pub fn run(&self) -> Result<String, TrainingError> {
        let figure_file = self
            .plot
            .as_ref()
            .map(|path| FigureFile::new(path, Existing::replace_if(self.force)))
            .transpose()?;
        let trained = Some(default_folder(Architecture::Lstm).join(MODEL)).filter(|path| path.exists());
        let model = self.model.clone().or(trained).unwrap_or_else(|| "lstm".into());
        let (emulator, data) = (Emulator::named_or_file(&model)?, DataSet::open(&self.data)?);
        require_learnable(&data, None)?;

        let origin = emulator.metadata("data").and_then(|json| serde_json::from_str::<Origin>(json).ok());
        let own = origin.filter(|origin| {
            origin.draws == data.design().draws() && origin.first_draw == first_draw(data.design())
        });
        let rows = own.as_ref().map_or_else(
            || (0..data.points().len()).collect(),
            |origin| Split::new(data.points(), origin.split_seed).test,
        );
        let mut selection = match own {
            Some(_) => Selection::test_split(&data, &rows),
            None => Selection {
                description: "a data set that the model has not seen",
                rows: &rows,
                left_out: data.left_out(),
            },
        };
        if rows.len() > self.rows as usize {
            selection.rows = &rows[..self.rows as usize];
            selection.left_out =
                &selection.left_out[..selection.left_out.len() * self.rows as usize / rows.len()];
        }

        let evaluation = Evaluation::run(&emulator, &data, &selection)?;
        let (mut report, name) = (evaluation.report(), model.display().to_string());
        evaluation.add_times(&mut report);
        if self.search {
            evaluation.add_search(&mut report);
        }
        if let Some(file) = figure_file {
            file.save(&evaluation.figure(&name)?)?;
        }
        Ok(match self.format {
            Format::Table => format!("Model {name}: {report}"),
            Format::Json => {
                let mut object = serde_json::json!(report);
                object["model"] = name.into();
                object["data"] = self.data.display().to_string().into();
                object.to_string()
            }
        })
    }
}
