//! Lists and files of frequencies.

use sagenet_files::read_frequencies;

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
        ("1\nten\n", "line 2: a frequency is `ten`"),
        ("1,5\n2,5\n", "line 1: `1,5` is ambiguous"),
        ("f (nHz)\n2\n", "is not in Hz"),
        ("# nothing\n", "no frequencies"),
        (&"1\n".repeat(1_000_001), "over the limit of 1000000"),
    ] {
        let found = read(text).unwrap_err();
        assert!(found.contains(message), "{found}");
    }
    assert!(read_frequencies("1,,2").unwrap_err().to_string().contains("empty"));
}
