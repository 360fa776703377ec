//! Lists and files of frequencies.

use sagenet_tables::read_frequencies;

fn read(text: &str) -> Result<Vec<f64>, String> {
    let file = tempfile::NamedTempFile::new().unwrap();
    std::fs::write(&file, text).unwrap();
    read_frequencies(file.path().to_str().unwrap()).map_err(|error| error.to_string())
}

#[test]
fn every_form_gives_the_same_frequencies_in_their_order() {
    assert_eq!(read_frequencies("100, 1d-1,1e3").unwrap(), [2.0, -1.0, 3.0]);
    for text in [
        "100\n0.1\n1000\n",
        "\u{feff}# Bins\r\n1e2\r\n\r\n1d-1\r\n1.0e+3",
        "100,0.1,1000\n",
        "[100,\n 0.1, 1000]",
        "f\n100\n0,1\n1000\n",
        ",Frequency (Hz),sigma\n0,100,1\n1,0.1,1\n2,1000,1\n",
        "# Frequency [Hz]\t\tC(f)\t\tsigma(f)\n100\t1\t2\n0.1\t1\t2\n1000\t1\tinf\n",
        "f [mHz]\n1e5\n100\n1e6\n",
        "# log10(f/kHz)\n-1\n-4\n0\n",
        "# Column 1: Log10 of the wave's frequency f, in units of Hz\n2\n-1\n3\n",
        "name;log10_f\na;2\nb;\u{2212}1\nc;3\n",
    ] {
        assert_eq!(read(text), Ok(vec![2.0, -1.0, 3.0]), "{text}");
    }
}

#[test]
fn faults_are_named_with_their_line() {
    for (text, message) in [
        ("1\n-9\n", "line 2: the frequency -9 is not allowed"),
        ("1\ninf\n", "line 2: the frequency inf is not allowed"),
        ("1\nten\n", "line 2: column 1 is `ten`"),
        ("1,5\n2,5\n", "line 1: `1,5` is ambiguous"),
        ("log_f\n2\n", "line 1: `log_f` is not a frequency in Hz"),
        ("# ln f\n2\n", "line 1: `ln f` is not a frequency in Hz"),
        ("f (rad/s)\n2\n", "is not a frequency in Hz"),
        ("f_mhz\n2\n", "is not a frequency in Hz"),
        ("# k\n2\n", "is not a frequency in Hz"),
        ("period\n2\n", "is not a frequency in Hz"),
        ("# All values are in nHz\nf\n2\n", "line 1: `nHz` is not a frequency in Hz"),
        ("# Bins, in units of 1/yr\n2\n", "is not a frequency in Hz"),
        (
            "# The logarithm of the wave's frequency, and strain\n1.5 -22\n1.6 -23\n",
            "line 1: `logarithm` is not",
        ),
        ("3 mHz\n", "column 2 is `mHz`"),
        ("1 2e-9\n2 4e-9\n", "not clear which column"),
        ("2e-22 10\n1e-22 20\n", "not clear which column"),
        ("f,asd\n1,2e-22\n#N/A,1e-22\n", "line 3"),
        ("# (*) one year\n# Column 1: Log10 of f\n1 -9 -20\n2 -8 -21\n", "line 2"),
        ("[1, 2", "cut short"),
        ("# nothing\n", "no frequencies"),
        (&"1\n".repeat(1_000_001), "over the limit of 1000000"),
    ] {
        let found = read(text).unwrap_err();
        assert!(found.contains(message), "{found}");
    }
    assert!(read_frequencies("1,,2").unwrap_err().to_string().contains("empty"));
}

#[test]
fn a_noise_curve_gives_its_first_column() {
    for above in [
        "",
        "# Design curve\n",
        "% Made in 2019, for a 2 kHz tuning\n% on log-spaced frequencies\n",
        "Strain noise of the detector, in 1/sqrt(Hz)\n\n",
        "# freq [Hz]   ASD [1/sqrt Hz]\n",
    ] {
        for rows in
            ["10 2e-22\n100 1e-23\n", "  1.0e+01\t2e-22\r\n  1.0e+02\t1e-23", "10.0,2e-22\n100.0,1e-23\n"]
        {
            assert_eq!(read(&format!("{above}{rows}")), Ok(vec![1.0, 2.0]), "{above}{rows}");
        }
    }
}

#[test]
fn numpy_arrays_are_read_in_either_order_and_damage_is_refused() {
    let read = |shape: &str, fortran: &str, values: &[f64]| {
        let header = format!("{{'descr': '<f8', 'fortran_order': {fortran}, 'shape': {shape}, }}");
        let mut bytes = [b"\x93NUMPY\x01\x00\x76\x00", format!("{header:<117}\n").as_bytes()].concat();
        bytes.extend(values.iter().flat_map(|value| value.to_le_bytes()));
        let file = tempfile::NamedTempFile::new().unwrap();
        std::fs::write(&file, bytes).unwrap();
        read_frequencies(file.path().to_str().unwrap()).map_err(|error| error.to_string())
    };
    assert_eq!(read("(2,)", "False", &[100.0, 0.1]), Ok(vec![2.0, -1.0]));
    assert_eq!(read("(3, 2)", "False", &[1.0, 7.0, 10.0, 7.0, 100.0, 7.0]), Ok(vec![0.0, 1.0, 2.0]));
    assert_eq!(read("(3, 2)", "True", &[1.0, 10.0, 100.0, 7.0, 7.0, 7.0]), Ok(vec![0.0, 1.0, 2.0]));
    assert!(read("(16777216,)", "False", &[1.0]).unwrap_err().contains("limit of 1000000 rows"));
    assert!(read("(3,)", "False", &[1.0]).unwrap_err().contains("cut short"));
    assert!(read("(99999999999, 99999999999)", "False", &[1.0]).unwrap_err().contains("over the limit"));
}

#[test]
fn a_column_described_in_prose_is_read_under_a_list() {
    let text =
        "# (*) at design\n# Column 1: Log10 of the frequency f, in units of Hz\n-5 -6 -17\n-4 -9 -19\n";
    assert_eq!(read(text), Ok(vec![-5.0, -4.0]));
}
