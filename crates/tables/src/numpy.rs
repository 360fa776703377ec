//! NumPy's `.npy` and `.npz` files.

use crate::{ReadError, limits};
use npyz::{DType, NpyFile, Order, TypeChar, num_complex::Complex};
use std::{
    fs::File,
    io::{self, BufReader, Read},
    path::Path,
};

pub(crate) const MAGIC: &[u8] = b"\x93NUMPY";

/// An array of real numbers. Of complex ones it holds the real parts.
#[derive(Clone, Debug, PartialEq)]
pub struct Array {
    /// The length of each dimension.
    pub shape: Vec<usize>,
    /// With the last index changing fastest.
    pub values: Vec<f64>,
}

fn unreadable(cause: impl ToString) -> String {
    let cause = cause.to_string();
    format!(
        "it is cut short, or is not a NumPy array ({}): download or save it again",
        cause.lines().next().unwrap_or_default().chars().take(60).collect::<String>()
    )
}

/// Refuses a header that claims more than can be held, before the library trusts it.
fn check_claims(start: &[u8], most_numbers: usize) -> Result<(), String> {
    let is_long = start.starts_with(MAGIC) && start.get(6) != Some(&1) && start.get(10..12) != Some(&[0, 0]);
    let header = start.get(10..).unwrap_or_default().split(|&byte| byte == b'\n').next().unwrap_or_default();
    let header = String::from_utf8_lossy(header);
    let shape = header.split_once("shape").and_then(|(_, rest)| rest.split(')').next()).unwrap_or_default();
    let lengths = shape
        .split(|character: char| !character.is_ascii_digit())
        .filter_map(|digits| digits.parse::<f64>().ok());
    let over = |limit: usize, what: &str| {
        Err(format!("it is damaged or cut short, or is over the limit of {limit} {what}"))
    };
    if lengths.clone().any(|length| length > limits::ROWS as f64) {
        return over(limits::ROWS, "rows");
    }
    if lengths.map(|length| length.max(1.0)).product::<f64>() > most_numbers as f64 {
        return over(most_numbers, "numbers");
    }
    // The header's parser takes exponential time on nested brackets.
    let is_nested = header.matches(['(', '[', '{']).count() > 4;
    if is_long || is_nested || !start.iter().skip(10).any(|&byte| byte == b'\n') {
        Err(unreadable("no header of a plain array"))
    } else {
        Ok(())
    }
}

fn array(source: impl Read, most_numbers: usize) -> Result<Array, String> {
    fn read<T: npyz::Deserialize>(file: NpyFile<impl Read>, real: fn(T) -> f64) -> io::Result<Vec<f64>> {
        file.data::<T>().map_err(io::Error::other)?.map(|value| value.map(real)).collect()
    }
    const LONGEST_HEADER: u64 = 1024;
    let (mut source, mut start) = (BufReader::new(source), Vec::new());
    source.by_ref().take(LONGEST_HEADER).read_to_end(&mut start).map_err(unreadable)?;
    check_claims(&start, most_numbers)?;
    let file = NpyFile::new(start.chain(source)).map_err(unreadable)?;
    let (shape, order): (Vec<usize>, _) =
        (file.shape().iter().map(|&length| length as usize).collect(), file.order());
    let DType::Plain(kind) = file.dtype() else { return Err("it holds records: save plain numbers".into()) };
    let values = match (kind.type_char(), kind.size_field()) {
        (TypeChar::Float, 8) => read::<f64>(file, |value| value),
        (TypeChar::Float, 4) => read::<f32>(file, f64::from),
        (TypeChar::Complex, 16) => read::<Complex<f64>>(file, |value| value.re),
        (TypeChar::Complex, 8) => read::<Complex<f32>>(file, |value| value.re.into()),
        (TypeChar::Int, 8) => read::<i64>(file, |value| value as f64),
        (TypeChar::Int, 4) => read::<i32>(file, f64::from),
        (TypeChar::Int, 2) => read::<i16>(file, f64::from),
        (TypeChar::Int, 1) => read::<i8>(file, f64::from),
        (TypeChar::Uint, 8) => read::<u64>(file, |value| value as f64),
        (TypeChar::Uint, 4) => read::<u32>(file, f64::from),
        (TypeChar::Uint, 2) => read::<u16>(file, f64::from),
        (TypeChar::Uint, 1) => read::<u8>(file, f64::from),
        (TypeChar::Bool, _) => read::<bool>(file, f64::from),
        _ => return Err(format!("it holds the type {kind}: save it as float64")),
    };
    let values = values.map_err(unreadable)?;
    if order == Order::C {
        return Ok(Array { shape, values });
    }
    // In Fortran's order the first index changes fastest.
    let stored_at = |place: usize| {
        shape
            .iter()
            .rev()
            .fold((place, 0), |(rest, at), length| (rest / length, at * length + rest % length))
            .1
    };
    Ok(Array { values: (0..values.len()).map(|place| values[stored_at(place)]).collect(), shape })
}

/// The array in a `.npy` file.
pub fn read_npy(path: &Path) -> Result<Array, ReadError> {
    File::open(path)
        .map_err(|cause| cause.to_string())
        .and_then(|file| array(file, limits::NUMBERS))
        .map_err(|problem| ReadError::of(path, problem))
}

/// The arrays of these names in a `.npz` file, where it has them. Each is one column of a table.
pub fn read_npz<const N: usize>(path: &Path, names: [&str; N]) -> Result<[Option<Array>; N], ReadError> {
    let file = File::open(path).map_err(|cause| ReadError::of(path, cause))?;
    let mut archive = zip::ZipArchive::new(file).map_err(|cause| ReadError::of(path, unreadable(cause)))?;
    let mut arrays = [const { None }; N];
    for (slot, name) in arrays.iter_mut().zip(names) {
        let read = match archive.by_name(&format!("{name}.npy")) {
            Err(zip::result::ZipError::FileNotFound) => continue,
            // The checksum is verified only at the member's end.
            member => member.map_err(unreadable).and_then(|mut member| {
                let found = array(&mut member, limits::ROWS)?;
                member.read(&mut [0]).map(|_| found).map_err(unreadable)
            }),
        };
        *slot = Some(read.map_err(|problem| ReadError::of(path, format!("{name}: {problem}")))?);
    }
    Ok(arrays)
}
