//! A user's own detector, from a file of frequency against noise.

use super::{DESIGNS, Detector, Noise, ground, omega_of_psd};
use crate::{Lvk, ObservationError, Source};
use sagenet_cosmology::internal::{interval_of, readable};
use sagenet_files::internal::Columns;
use std::path::Path;

/// What a noise file's second column holds.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum NoiseKind {
    /// A one-sided strain PSD, in 1/Hz.
    Psd,
    /// Its square root.
    Asd,
    /// Omega_n as h^2 Omega.
    H2Omega,
    /// Omega_n for H0 = 67.9 km/s/Mpc.
    Omega,
}

impl NoiseKind {
    fn named(word: &str) -> Option<Self> {
        let kinds =
            [("psd", Self::Psd), ("asd", Self::Asd), ("h2omega", Self::H2Omega), ("omega", Self::Omega)];
        kinds.into_iter().find(|kind| kind.0.eq_ignore_ascii_case(word)).map(|kind| kind.1)
    }

    /// The kind that a column's name states, as in `ASD [1/sqrt Hz]` or `h^2 Omega_n`.
    fn of_column(name: &str) -> Option<Self> {
        let stem = name.split(['[', '(']).next()?.replace(|character: char| !character.is_alphanumeric(), "");
        let stem = stem
            .trim_start_matches("strain")
            .replace("noise", "")
            .replace("omegan", "omega")
            .replace("omegah2", "h2omega");
        Self::named(&stem)
    }
}

/// Noise that is straight in log-log between rows.
#[derive(Debug)]
pub(super) struct Curve {
    pub(super) log10_f: Vec<f64>,
    log10_noise: Vec<f64>,
    kind: NoiseKind,
    is_pair: bool,
}

impl Curve {
    pub(super) fn omega(&self, f: f64) -> f64 {
        let (x, y, row) = (&self.log10_f, &self.log10_noise, interval_of(&self.log10_f, f.log10()));
        let value = 10f64.powf(y[row] + (y[row + 1] - y[row]) * (f.log10() - x[row]) / (x[row + 1] - x[row]));
        let psd = match self.kind {
            NoiseKind::H2Omega => return value,
            NoiseKind::Omega => return value * (Lvk::DEFAULT_REFERENCE_H0 / 100.0).powi(2),
            NoiseKind::Psd => value,
            NoiseKind::Asd => value * value,
        };
        if self.is_pair { ground::hanford_and_livingston(f, psd * psd) } else { omega_of_psd(f, psd) }
    }
}

pub(super) fn parse(text: &str) -> Result<Detector, ObservationError> {
    let (rest, is_pair) = text.strip_suffix(":hl").map_or((text, false), |rest| (rest, true));
    let with_kind =
        rest.rsplit_once(':').and_then(|(path, kind)| Some((path, Some(NoiseKind::named(kind)?))));
    let (path, kind) = with_kind.unwrap_or((rest, None));
    if !Path::new(path).exists() {
        let names = DESIGNS.map(|design| design.0).join(", ");
        return Err(ObservationError::Setting(format!(
            "unknown detector `{text}`: give one of {names}, or a file, as FILE:psd, FILE:asd or FILE:h2omega"
        )));
    }
    Detector::from_file(Path::new(path), kind, is_pair)
}

impl Detector {
    /// A detector that observes for a year, from a file of frequency against noise. What the noise is
    /// comes from `kind` or from the column's name, and is never guessed.
    ///
    /// It is one channel, correlated with itself. With `is_pair`, two interferometers with that PSD or
    /// ASD stand as Hanford and Livingston do, and are cross-correlated.
    pub fn from_file(path: &Path, kind: Option<NoiseKind>, is_pair: bool) -> Result<Self, ObservationError> {
        const HERTZ: [f64; 2] = [1e-15, 1e15];
        const NOISE: [f64; 2] = [1e-70, 1e40];
        let table = Columns::read(path, Some("f and the noise"))?;
        table.require_whole()?;
        let (axis, names) = (table.frequency_index().unwrap_or(0), table.names());
        let hertz = table.hertz(axis)?;
        let named =
            names.iter().enumerate().filter_map(|(index, name)| Some((index, NoiseKind::of_column(name)?)));
        let is_logarithm = names.iter().any(|name| name.starts_with("log") || name.starts_with("ln"));
        let (index, kind) =
            match (named.clone().find(|column| kind.is_none_or(|kind| kind == column.1)), kind) {
                (Some(column), _) => Ok(column),
                (None, Some(_)) if named.count() > 0 => {
                    Err("its header names another kind of noise than you gave: leave one out".to_owned())
                }
                (None, Some(kind)) if table.width() == 2 && !is_logarithm => Ok((1 - axis, kind)),
                (None, Some(_)) => {
                    Err("give two columns, without logarithms, or name one of them `psd`, `asd` or `h2omega`"
                        .to_owned())
                }
                (None, None) => Err(format!(
                    "say what it holds, as {}:psd, :asd, :h2omega or :omega, or name its column so",
                    path.display()
                )),
            }
            .map_err(|problem| table.error(None, problem))?;
        if is_pair && !matches!(kind, NoiseKind::Psd | NoiseKind::Asd) {
            return Err(table.error(None, "a pair needs a PSD or an ASD: leave out :hl").into());
        }
        let (noise, log10_f): (_, Vec<f64>) =
            (table.column(index)?, hertz.iter().map(|f| f.log10()).collect());
        let fault = |row: usize| match row.checked_sub(1) {
            Some(before) if log10_f[row] <= log10_f[before] => {
                Some("put the frequencies in ascending order, without repeats".into())
            }
            _ if !(HERTZ[0]..HERTZ[1]).contains(&hertz[row]) => {
                Some(format!("{} Hz is not allowed: give 1e-15 to 1e15", readable(hertz[row])))
            }
            _ if !(NOISE[0]..NOISE[1]).contains(&noise[row]) => Some(format!(
                "the noise {} is not allowed: give a finite number above 0, not its logarithm",
                readable(noise[row])
            )),
            _ => (noise.len() < 2).then(|| "a noise curve needs two rows or more".into()),
        };
        if let Some((row, problem)) = (0..noise.len()).find_map(|row| Some((row, fault(row)?))) {
            return Err(table.error(Some(row), problem).into());
        }
        let name = path.file_stem().unwrap_or_default().to_string_lossy().into_owned();
        Ok(Self {
            label: name.clone(),
            name,
            channels: if is_pair { 2.0 } else { 1.0 },
            years: 1.0,
            band_hz: [hertz[0], hertz[hertz.len() - 1]],
            noise: Noise::Table(
                Curve {
                    log10_f,
                    log10_noise: noise.iter().map(|value| value.log10()).collect(),
                    kind,
                    is_pair,
                }
                .into(),
            ),
            source: Some(Source::of_file(path)?),
        })
    }
}
