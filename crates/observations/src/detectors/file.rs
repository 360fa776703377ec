//! A user's own detector, from a table of frequency against noise.

use super::{
    DESIGNS, Detector, Factors, Noise,
    curve::{Curve, Geometry, NoiseKind},
};
use crate::{ObservationError, Provenance};
use sagenet_cosmology::internal::{readable, rounded};
use sagenet_tables::{
    ReadError,
    internal::{Layout, Quantity, Remarks, Request, Selected, Selection},
};
use std::{ops::Range, path::Path};

const KINDS: [(Quantity, NoiseKind); 5] = [
    (Quantity::Psd, NoiseKind::Psd),
    (Quantity::Asd, NoiseKind::Asd),
    (Quantity::CharacteristicStrain, NoiseKind::CharacteristicStrain),
    (Quantity::H2Omega, NoiseKind::H2Omega),
    (Quantity::Omega, NoiseKind::Omega),
];

const LAYOUT: Layout = Layout {
    row: Some("f and the noise"),
    quantities: &[Quantity::Frequency, KINDS[0].0, KINDS[1].0, KINDS[2].0, KINDS[3].0, KINDS[4].0],
    options: &[
        "l",
        "hl",
        "averaged",
        "fmin",
        "fmax",
        "noise",
        "galactic",
        "extragalactic",
        "stellar",
        "supermassive",
    ],
};

/// Below this, measured curves on the ground show their filters and not their noise.
const LOWEST_ON_THE_GROUND_HZ: f64 = 10.0;

const MAY_BE_INTEGRATED: &str = "most published curves of Omega are power-law-integrated. Such a curve is no noise, \
    and gives an SNR that is hundreds of times too high. If this one is the noise itself, add :noise, or name its column Omega_n";

fn says_it_is_noise(columns: &Selection, noise: &Selected) -> bool {
    let name = columns.describe(noise.index).to_lowercase();
    ["noise", "omega_n`", "omega_n[", "omega_n("].iter().any(|word| name.contains(word))
        || columns.prose_with(&["noise"]).is_some() && columns.prose_with(&["to noise"]).is_none()
}

pub(super) fn parse(text: &str) -> Result<Detector, ObservationError> {
    let request = Request::parse(Path::new(text));
    if !request.path.exists() {
        let names = DESIGNS.map(|design| design.name).join(", ");
        return Err(ObservationError::Setting(format!(
            "unknown detector `{text}`: give one of {names}, litebird, so, or a file, as FILE:psd, FILE:asd or FILE:h2omega"
        )));
    }
    Detector::of_request(&request)
}

fn geometry(request: &Request, kind: NoiseKind) -> Result<Geometry, ReadError> {
    let known =
        [("averaged", Geometry::SkyAveraged), ("l", Geometry::OneL), ("hl", Geometry::HanfordAndLivingston)];
    let chosen: Vec<_> = known.into_iter().filter(|one| request.has(one.0)).collect();
    match chosen[..] {
        [] => Ok(Geometry::SkyAveraged),
        [(_, geometry)] if kind.is_strain() => Ok(geometry),
        [(name, _)] => Err(ReadError::of(
            &request.path,
            format!("`:{name}` needs a strain, such as a PSD or an ASD: leave it out"),
        )),
        _ => Err(ReadError::of(&request.path, "choose one of :averaged, :l and :hl")),
    }
}

/// The rows that the band needs. One on each side is kept to interpolate from, if it can be used.
fn rows_in(band: [f64; 2], hertz: &[f64], noise: &[f64]) -> Range<usize> {
    let is_usable = |row: usize| hertz[row] > 0.0 && noise[row] > 0.0 && noise[row].is_finite();
    let start = hertz.iter().take_while(|&&f| f < band[0]).count();
    let end = hertz.len() - hertz[start..].iter().rev().take_while(|&&f| f > band[1]).count();
    start - usize::from(start > 0 && is_usable(start - 1))
        ..end + usize::from(end < hertz.len() && is_usable(end))
}

fn fault_of(row: usize, first: usize, hertz: &[f64], noise: &[f64]) -> Option<String> {
    const HERTZ: Range<f64> = 1e-15..1e15;
    const NOISE: Range<f64> = 1e-70..1e40;
    const BAND: &str = "or leave such rows out of the band, as FILE:fmin=10:fmax=1000";
    if !HERTZ.contains(&hertz[row]) {
        return Some(format!("{} Hz is not allowed: give 1e-15 to 1e15, {BAND}", readable(hertz[row])));
    }
    if row > first && hertz[row].log10() <= hertz[row - 1].log10() {
        return Some("put the frequencies in ascending order, without repeats".into());
    }
    let noise = Some(noise[row]).filter(|noise| !NOISE.contains(noise)).map(readable)?;
    Some(format!("the noise {noise} is not allowed: give a finite number above 0, not its logarithm, {BAND}"))
}

/// The rows by ascending frequency. A curve may be given downward, and one that was traced from a figure may step
/// back a little. A long way back may start another curve, so then the rows stay as they are, to be refused.
fn ascending_order(hertz: &[f64]) -> Vec<usize> {
    const LARGEST_SLIP: f64 = 0.05;
    let mut order: Vec<usize> = (0..hertz.len()).collect();
    if hertz.is_sorted_by(|left, right| left > right) {
        order.reverse();
    }
    let mut highest = 0.0f64;
    let has_only_slips = order.iter().all(|&row| {
        highest = highest.max(hertz[row]);
        hertz[row] >= (1.0 - LARGEST_SLIP) * highest
    });
    if has_only_slips {
        order.sort_by(|&left, &right| hertz[left].total_cmp(&hertz[right]));
    }
    order
}

/// The checked curve, and its band in Hz.
fn curve(
    request: &Request,
    columns: &Selection,
    [hertz, noise]: [&Selected; 2],
) -> Result<(Curve, [f64; 2]), ReadError> {
    let kind = KINDS.iter().find(|kind| kind.0 == noise.quantity()).map_or(NoiseKind::Psd, |kind| kind.1);
    let asked = [
        request.number("fmin")?.unwrap_or(f64::NEG_INFINITY),
        request.number("fmax")?.unwrap_or(f64::INFINITY),
    ];
    let order = ascending_order(&hertz.values);
    let [hertz, noise] =
        &[hertz, noise].map(|column| order.iter().map(|&row| column.values[row]).collect::<Vec<_>>());
    let rows = rows_in(asked, hertz, noise);
    if let Some((row, fault)) =
        rows.clone().find_map(|row| Some((row, fault_of(row, rows.start, hertz, noise)?)))
    {
        return Err(columns.table.error(Some(order[row]), fault));
    }
    let (hertz, noise) = (&hertz[rows.clone()], &noise[rows]);
    let band = match hertz {
        [first, .., last] if first.max(asked[0]) < last.min(asked[1]) => {
            [first.max(asked[0]), last.min(asked[1])]
        }
        _ => {
            return Err(columns
                .table
                .error(None, "a noise curve needs two rows or more, within any fmin and fmax"));
        }
    };
    let curve = Curve::new(hertz, noise, kind, geometry(request, kind)?);
    match curve.impossibility() {
        Some(problem) => Err(columns.table.error(None, format!("{problem}: check what the column holds"))),
        None => Ok((curve, band)),
    }
}

impl Detector {
    /// A detector that observes for a year, from a file of frequency against noise. What the noise is
    /// comes from `kind` or from the column's name, and is never guessed.
    ///
    /// It is one sky-averaged channel, correlated with itself. With `is_pair`, two interferometers with that
    /// strain stand as Hanford and Livingston do. [`named_or_file`](Self::named_or_file) has more choices.
    pub fn from_file(path: &Path, kind: Option<NoiseKind>, is_pair: bool) -> Result<Self, ObservationError> {
        let kind = KINDS.iter().find(|known| Some(known.1) == kind).map(|known| known.0.name());
        let choices = kind.into_iter().chain(is_pair.then_some("hl")).map(String::from).collect();
        Self::of_request(&Request { path: path.into(), arrays: None, choices })
    }

    /// The same from a file or from arrays, with any choices.
    #[doc(hidden)]
    pub fn of_request(request: &Request) -> Result<Self, ObservationError> {
        let mut columns = Selection::open(request, &LAYOUT)?;
        columns.table.require_whole()?;
        if let Some(line) = columns.prose_with(&[
            "power law integrated",
            "power law sensitivity",
            "pls",
            "pli",
            "plis",
            "plisc",
            "pi curve",
        ]) {
            let problem = "a power-law-integrated curve is no noise curve, as it holds the time and the bandwidth already: give the noise itself";
            return Err(columns.table.on_line(Some(line), problem).into());
        }
        let hertz = columns.frequencies()?;
        let Some(noise) = columns.select(&LAYOUT.quantities[1..], None)? else {
            return Ok(columns.refuse(
                "say what it holds, as FILE:psd, :asd, :hc, :h2omega or :omega, or name its column so",
            )?);
        };
        let may_be_integrated = !request.has("noise") && !says_it_is_noise(&columns, &noise);
        let (curve, band_hz) = curve(request, &columns, [&hertz, &noise])?;
        let sorted = if hertz.values.is_sorted() {
            ""
        } else {
            "; its rows were out of order, and are sorted by frequency"
        };
        let source = match request.arrays {
            Some(_) => {
                Provenance::of_numbers("arrays of f and the noise", &[hertz.values, noise.values].concat())
            }
            None => Provenance::of_file(&request.path)?,
        };
        let name = request.path.file_stem().unwrap_or_default().to_string_lossy().into_owned();
        let curve = std::sync::Arc::new(curve);
        let mut detector = Self {
            label: name.clone(),
            name,
            channels: if curve.geometry == Geometry::HanfordAndLivingston { 2.0 } else { 1.0 },
            years: 1.0,
            band_hz,
            noise: Noise::Table(curve.clone()),
            foreground_factors: Factors::USUAL.chosen(request)?,
            source: Some(source),
            remarks: None,
        };
        let ([from, to], threshold) = (band_hz.map(rounded), rounded(detector.threshold()));
        let note = format!(
            "{}{sorted}; {from} to {to} Hz, as {}; a flat h^2 Omega_GW of {threshold} has an SNR of 1 in a year",
            columns.summary(),
            curve.in_words()
        );
        let integrated = (may_be_integrated && !curve.kind.is_strain()).then(|| MAY_BE_INTEGRATED.into());
        let warnings = integrated.into_iter().chain(detector.warnings(&curve, request));
        let warnings = warnings.map(|warning| format!("{}: {warning}", request.path.display())).collect();
        detector.remarks = Some(Remarks { note, warnings });
        Ok(detector)
    }

    /// What may make the SNRs of a user's curve wrong.
    fn warnings(&self, curve: &Curve, request: &Request) -> Vec<String> {
        // BBN bounds h^2 Omega_GW to about a tenth of this.
        const DEAF: f64 = 1e-5;
        let mut warnings = Vec::new();
        let has_geometry = ["l", "hl", "averaged"].iter().any(|one| request.has(one));
        if curve.is_on_the_ground() && curve.kind.is_strain() && !has_geometry {
            warnings.push("this strain in the ground band is taken as sky-averaged. One L-shaped detector's own noise gives an SNR 5 times lower: add :l for that, :hl for a pair, or :averaged".into());
        }
        if self.threshold() > DEAF {
            warnings.push(
                "read so, it is too noisy to see any background that BBN allows: check what the column holds"
                    .into(),
            );
        }
        if !request.has("fmin") {
            warnings.extend(self.low_frequency_warning(curve));
        }
        warnings
    }

    fn low_frequency_warning(&self, curve: &Curve) -> Option<String> {
        const FIRST_ROWS: usize = 3;
        const MUCH: f64 = 0.3;
        // Above f_re, matter-like reheating gives this slope. It weighs the lowest rows more than a flat spectrum.
        const SLOPE: f64 = -2.0;
        let cells = self.cells(&[], |_| 0.0);
        let squared_snr_below = |end: f64| -> f64 {
            let below = cells.iter().filter(|cell| cell.middle() < end);
            below.map(|cell| cell.weight * 10f64.powf(2.0 * SLOPE * cell.middle())).sum()
        };
        let (end, place) = if curve.is_on_the_ground() && self.band_hz[0] < LOWEST_ON_THE_GROUND_HZ {
            (LOWEST_ON_THE_GROUND_HZ.log10(), "under 10 Hz")
        } else if curve.log10_f.len() > 5 * FIRST_ROWS {
            (curve.log10_f[FIRST_ROWS], "its first rows")
        } else {
            return None;
        };
        let fraction = squared_snr_below(end) / squared_snr_below(f64::INFINITY);
        (fraction > MUCH).then(|| {
            format!(
                "for a spectrum that falls as f^-2, {:.0}% of SNR^2 comes from {place}, where a measured curve may show its filter and not its noise: give the band, as :fmin=HZ",
                100.0 * fraction
            )
        })
    }
}
