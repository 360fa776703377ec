//! The settings of a training run.

use crate::TrainingError;
use sagenet_files::internal::{parse_toml, read_text};
use serde::{Deserialize, Serialize};
use std::path::Path;

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, clap::ValueEnum, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
pub(crate) enum Architecture {
    /// The paper's network
    #[default]
    Lstm,
    /// Three small networks on top of the closed-form physics
    Compact,
}

impl Architecture {
    pub(crate) fn name(self) -> &'static str {
        match self {
            Self::Lstm => "lstm",
            Self::Compact => "compact",
        }
    }

    fn recipes(self) -> &'static [(&'static str, &'static str)] {
        match self {
            Self::Lstm => &[
                ("default", include_str!("../recipes/lstm-default.toml")),
                ("long", include_str!("../recipes/lstm-long.toml")),
                ("paper", include_str!("../recipes/lstm-paper.toml")),
                ("quick", include_str!("../recipes/lstm-quick.toml")),
            ],
            Self::Compact => &[
                ("default", include_str!("../recipes/compact-default.toml")),
                ("quick", include_str!("../recipes/compact-quick.toml")),
            ],
        }
    }
}

/// docs/training.md describes each field.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub(crate) struct Recipe {
    pub(crate) steps: usize,
    pub(crate) batch_size: usize,
    pub(crate) seed: u64,
    pub(crate) learning_rate: f64,
    pub(crate) warm_up_share: f64,
    pub(crate) decay: bool,
    pub(crate) betas: [f64; 2],
    pub(crate) weight_decay: f64,
    pub(crate) clip_norm: Option<f64>,
    pub(crate) end_point_weight: Option<f64>,
    #[serde(default)]
    pub(crate) spread_memories: bool,
    pub(crate) checkpoint_every: usize,
    pub(crate) validation_rows: usize,
}

impl Recipe {
    /// A built-in recipe or a TOML file, with `steps` in place of its own if given.
    pub(crate) fn named_or_file(
        architecture: Architecture,
        name: &str,
        steps: Option<usize>,
    ) -> Result<Self, TrainingError> {
        let refuse = |problem: String| TrainingError::Recipe { name: name.into(), problem };
        let built_in = architecture.recipes();
        let text = match built_in.iter().find(|(known, _)| *known == name) {
            Some((_, text)) => (*text).into(),
            None => read_text(Path::new(name)).map_err(|cause| {
                let names: Vec<_> = built_in.iter().map(|(name, _)| *name).collect();
                refuse(format!(
                    "{cause}; give a TOML file, or for {} one of {}",
                    architecture.name(),
                    names.join(", ")
                ))
            })?,
        };
        let mut recipe: Self = parse_toml(&text).map_err(refuse)?;
        recipe.steps = steps.unwrap_or(recipe.steps);
        recipe.check().map_err(refuse)?;
        Ok(recipe)
    }

    fn check(&self) -> Result<(), String> {
        let limits = [
            ("steps", self.steps as f64, 1.0, 1e9),
            ("batch_size", self.batch_size as f64, 1.0, 4096.0),
            ("learning_rate", self.learning_rate, 1e-12, f64::from(f32::MAX)),
            ("warm_up_share", self.warm_up_share, 0.0, 0.99),
            ("betas", self.betas[0], 0.0, 0.99999),
            ("betas", self.betas[1], 0.0, 0.99999),
            ("weight_decay", self.weight_decay, 0.0, 10.0),
            ("clip_norm", self.clip_norm.unwrap_or(1.0), 1e-9, 1e9),
            ("end_point_weight", self.end_point_weight.unwrap_or(1.0), 1.0, 1e4),
            ("checkpoint_every", self.checkpoint_every as f64, 1.0, 1e9),
            ("validation_rows", self.validation_rows as f64, 1.0, 1e9),
        ];
        match limits.iter().find(|(_, value, least, most)| !(least..=most).contains(&value)) {
            Some((field, value, least, most)) => {
                Err(format!("{field} = {value} is not allowed: it must be from {least:e} to {most:.5e}"))
            }
            None => Ok(()),
        }
    }

    /// The rate rises linearly through the warm-up. With `decay` it then falls linearly to nothing.
    pub(crate) fn rate_at(&self, step: usize) -> f64 {
        let (step, steps) = (step as f64, self.steps as f64);
        let warm_up = self.warm_up_share * steps;
        let falling = if self.decay { (steps - step) / (steps - warm_up) } else { 1.0 };
        self.learning_rate * ((step + 1.0) / warm_up).min(falling).min(1.0)
    }

    /// The curriculum: the two ends of a curve count extra at first, and like any point from halfway on.
    pub(crate) fn end_point_weight_at(&self, step: usize) -> f64 {
        let remaining = (1.0 - 2.0 * step as f64 / self.steps as f64).max(0.0);
        1.0 + (self.end_point_weight.unwrap_or(1.0) - 1.0) * remaining
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_built_in_recipe_is_accepted() {
        for architecture in [Architecture::Lstm, Architecture::Compact] {
            for (name, _) in architecture.recipes() {
                assert!(Recipe::named_or_file(architecture, name, None).is_ok(), "{name}");
            }
        }
    }

    #[test]
    fn the_schedules_pass_their_landmarks() {
        let default = Recipe::named_or_file(Architecture::Lstm, "default", None).unwrap();
        assert_eq!([74, 149, 1575].map(|step| default.rate_at(step)), [1.5e-3, 3e-3, 1.5e-3]);
        assert_eq!([0, 750, 1500, 2999].map(|step| default.end_point_weight_at(step)), [10.0, 5.5, 1.0, 1.0]);
        let paper = Recipe::named_or_file(Architecture::Lstm, "paper", None).unwrap();
        assert_eq!([0, 50_000].map(|step| paper.rate_at(step)), [1e-4; 2]);
    }
}
