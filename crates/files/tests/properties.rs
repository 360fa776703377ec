//! Seeded property tests of both readers.

use rand::{RngExt, SeedableRng, rngs::ChaCha8Rng, seq::IndexedRandom};
use sagenet_cosmology::Parameters;
use sagenet_files::{PointReader, read_frequencies};
use std::io::Cursor;

const SAMPLES: [&str; 7] = [
    "Title\n,r,n_t,label\n0,0.01,-0.5,\"a,b\"\n1,1e-3,2,c\n",
    "r;T_re [GeV];f\r\n0,01;1000;2,5\r\n",
    "#  weight  log10r  n_t  f\n 1  -2  0.5  3\n",
    "# A model\nr: &a 1e-2\nn_t: *a\n---\n- {r: 0.1}\n",
    "[{\"r\": 0.01, \"n_t\": 2},\n {\"params\": {\"r\": 1}, \"log10_f\": [1, 2]}]",
    "# Frequency [Hz]\tC\n20\t1e-7\n21\t2e-7\n",
    "[1e-9,\n 2]",
];

#[test]
fn damaged_files_are_read_or_refused_in_one_line() {
    const MARKS: &[u8] = b"\n\r\t ,;:#\"'[]{}-.e01r&*|\\\0\xff\xfe\xe2";
    let (mut random, file) = (ChaCha8Rng::seed_from_u64(1), tempfile::NamedTempFile::new().unwrap());
    let mut outcomes = [0; 2];
    for _ in 0..20_000 {
        let mut bytes = SAMPLES.choose(&mut random).unwrap().as_bytes().to_vec();
        for _ in 0..random.random_range(1..6) {
            let at = random.random_range(0..=bytes.len());
            match random.random_range(0..10) {
                0 => bytes.truncate(at),
                1..4 => drop(bytes.drain(at..bytes.len().min(at + 2))),
                _ => bytes.insert(at, *MARKS.choose(&mut random).unwrap()),
            }
        }
        std::fs::write(&file, &bytes).unwrap();
        let frequencies = read_frequencies(file.path().to_str().unwrap());
        assert!(frequencies.iter().flatten().all(|log10_f| log10_f.is_finite()));
        let points = PointReader::new("file", Cursor::new(bytes))
            .and_then(|mut reader| reader.try_for_each(|row| row?.point(&Default::default()).map(drop)));
        outcomes[usize::from(points.is_ok())] += 1;
        for error in [frequencies.err(), points.err()].into_iter().flatten() {
            assert!(!error.to_string().contains(['\n', '\r']), "{error}");
        }
    }
    assert!(outcomes.iter().all(|&count| count > 1000), "{outcomes:?}");
}

#[test]
fn any_numbers_survive_any_dialect() {
    let mut random = ChaCha8Rng::seed_from_u64(2);
    for _ in 0..2000 {
        let (delimiter, mark) =
            *[(",", "."), (";", ","), ("\t", ","), ("\t", "."), ("  ", ".")].choose(&mut random).unwrap();
        let (ending, exponent) = (
            ["\n", "\r\n", "\r", "\n\n"].choose(&mut random).unwrap(),
            ["e", "E", "d"].choose(&mut random).unwrap(),
        );
        let (mut text, mut expected) = (["r", "n_t"].join(delimiter), Vec::new());
        for _ in 0..random.random_range(1..4) {
            let values = [10f64.powf(random.random_range(-40.0..0.0)), random.random_range(-1.0..6.0)];
            let cells = values.map(|value| format!("{value:e}").replace('.', mark).replace('e', exponent));
            text = text + ending + &cells.join(delimiter);
            expected.push(Parameters::from_names(["r", "n_t"].into_iter().zip(values)).unwrap());
        }
        let rows = PointReader::new("file", Cursor::new(text.clone())).unwrap();
        let found: Vec<_> = rows.map(|row| row.unwrap().point(&Default::default()).unwrap()).collect();
        assert_eq!(found, expected, "{text}");
    }
}
