//! One emulated curve against the solver.

use super::metrics::{delta_neff_error, smape};
use sagenet_cosmology::{
    Engine, NoSpectrum, Parameters, Spectrum, Summary,
    constants::{LIGO_BAND_HZ, PTA_BIN_HZ},
};
use std::sync::LazyLock;

/// Below this log10 f the spectrum is, or is turning into, today's oscillating value.
const LOG10_F_AVERAGED: f64 = -16.0;

/// Fixed frequencies to a decade: overall, and in the decade each side of f_re.
const PER_DECADE: [f64; 2] = [20.0, 100.0];

/// Fixed frequencies at which errors are taken.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Band {
    Overall,
    Pta,
    Ligo,
    Reheating,
    Lowest,
}

impl Band {
    pub(super) const ALL: [Self; 5] = [Self::Overall, Self::Pta, Self::Ligo, Self::Reheating, Self::Lowest];

    /// The key in JSON, and the words in the table.
    pub(super) fn names(self) -> (&'static str, &'static str) {
        match self {
            Self::Overall => ("overall", "1e-16 Hz to f_max"),
            Self::Pta => ("pta", "PTA band"),
            Self::Ligo => ("ligo", "LIGO band"),
            Self::Reheating => ("near_f_re", "within a decade of f_re"),
            Self::Lowest => ("below_1e-16_hz", "below 1e-16 Hz"),
        }
    }

    fn log10_f(self, exact: &Summary) -> Vec<f64> {
        static LIGO: LazyLock<Vec<f64>> = LazyLock::new(|| {
            (LIGO_BAND_HZ[0] as u32..=LIGO_BAND_HZ[1] as u32).map(|hz| f64::from(hz).log10()).collect()
        });
        let grid = |from: f64, to: f64, per_decade: f64| {
            ((from * per_decade).ceil() as i32..=(to * per_decade).floor() as i32)
                .map(|step| f64::from(step) / per_decade)
                .collect()
        };
        match self {
            Self::Overall => grid(LOG10_F_AVERAGED, exact.log10_f_max, PER_DECADE[0]),
            Self::Pta => (1..=14).map(|bin| (f64::from(bin) * PTA_BIN_HZ).log10()).collect(),
            Self::Ligo => LIGO.clone(),
            Self::Reheating => grid(exact.log10_f_re - 1.0, exact.log10_f_re + 1.0, PER_DECADE[1]),
            Self::Lowest => grid(exact.log10_f_min, LOG10_F_AVERAGED - 0.01, PER_DECADE[0]),
        }
    }
}

#[derive(Clone, Debug, Default)]
pub(super) struct BandErrors {
    /// log10 f and the error in dex, wherever both curves have waves.
    pub(super) dex: Vec<(f32, f32)>,
    /// The paper's SMAPE_Omega, if the true curve spans the whole band.
    pub(super) smape: Option<f64>,
}

#[derive(Clone, Debug)]
pub(super) struct Comparison {
    pub(super) point: Parameters,
    /// In the order of [`Band::ALL`].
    pub(super) bands: [BandErrors; 5],
    pub(super) log10_f_max_error: f64,
    pub(super) delta_neff_error: f64,
}

/// The curve at these frequencies, holding its end values beyond its ends.
pub(super) fn held_at_the_ends(curve: &Spectrum, log10_f: &[f64]) -> Vec<f64> {
    let Summary { log10_f_min, log10_f_max, .. } = *curve.summary();
    curve
        .sample(&log10_f.iter().map(|log10_f| log10_f.clamp(log10_f_min, log10_f_max)).collect::<Vec<_>>())
        .log10_omega_gw
}

impl Comparison {
    pub(super) fn new(
        solver: &dyn Engine,
        point: &Parameters,
        emulated: &Spectrum,
    ) -> Result<Self, NoSpectrum> {
        let (exact, found) = (solver.sample(point, &[])?.summary, emulated.summary());
        let mut bands: [BandErrors; 5] = Default::default();
        for (band, errors) in Band::ALL.into_iter().zip(&mut bands) {
            let mut log10_f = band.log10_f(&exact);
            let whole = log10_f.len();
            log10_f.retain(|&log10_f| exact.covers(log10_f));
            if log10_f.is_empty() {
                continue;
            }
            let (actual, forecast) =
                (solver.sample(point, &log10_f)?.log10_omega_gw, held_at_the_ends(emulated, &log10_f));
            let shared = (0..log10_f.len()).filter(|&index| found.covers(log10_f[index]));
            errors.dex = shared
                .map(|index| (log10_f[index] as f32, (forecast[index] - actual[index]).abs() as f32))
                .collect();
            errors.smape = (log10_f.len() == whole).then(|| smape(&actual, &forecast));
        }
        Ok(Self {
            point: *point,
            bands,
            log10_f_max_error: (found.log10_f_max - exact.log10_f_max).abs(),
            delta_neff_error: delta_neff_error(exact.delta_neff_gw, found.delta_neff_gw),
        })
    }

    pub(super) fn band(&self, band: Band) -> &BandErrors {
        &self.bands[band as usize]
    }

    /// log10 f and the error in dex, where that is largest from 1e-16 Hz up.
    pub(super) fn worst(&self) -> (f32, f32) {
        let errors =
            Band::ALL.iter().filter(|&&band| band != Band::Lowest).flat_map(|&band| &self.band(band).dex);
        errors.copied().max_by(|left, right| left.1.total_cmp(&right.1)).unwrap_or_default()
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use sagenet_cosmology::{Background, Interpolation};

    /// A spectrum that is level from 1e-18 Hz up to a cutoff.
    struct Level {
        log10_omega_gw: f64,
        log10_f_max: f64,
        delta_neff_gw: f64,
    }

    impl Engine for Level {
        fn spectrum(&self, point: &Parameters) -> Result<Spectrum, NoSpectrum> {
            let summary = Background::new(point)?.with_waves(self.delta_neff_gw)?.summary();
            Spectrum::new(
                summary,
                vec![-18.0, self.log10_f_max],
                vec![self.log10_omega_gw; 2],
                Interpolation::Linear,
            )
        }
    }

    #[test]
    fn two_level_curves_differ_as_worked_out() {
        let point = Parameters::from_names([("r", 0.1)]).unwrap();
        let truth = Level { log10_omega_gw: -9.0, log10_f_max: 2.0, delta_neff_gw: 0.999 };
        let guess = Level { log10_omega_gw: -11.0, log10_f_max: -8.0, delta_neff_gw: 1.099 }
            .spectrum(&point)
            .unwrap();
        let comparison = Comparison::new(&truth, &point, &guess).unwrap();
        assert_eq!((comparison.log10_f_max_error, comparison.worst().1), (10.0, 2.0));
        assert!((comparison.delta_neff_error - 0.1).abs() < 1e-12);
        // The guess ends after the fifth PTA bin, and is held from there for SMAPE. The truth ends inside LIGO's band.
        assert_eq!(Band::ALL.map(|band| comparison.band(band).dex.len()), [161, 5, 0, 0, 40]);
        assert!((comparison.band(Band::Pta).smape.unwrap() - 20.0).abs() < 1e-7);
        assert_eq!(comparison.band(Band::Ligo).smape, None);
    }
}
