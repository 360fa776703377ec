//! Parameter files as people save them.

use sagenet_cosmology::{Parameter, Parameters};
use sagenet_files::PointReader;
use std::io::Cursor;

fn read(bytes: impl Into<Vec<u8>>) -> Result<Vec<Parameters>, String> {
    let points = PointReader::new("file", Cursor::new(bytes.into()))
        .and_then(|reader| reader.map(|row| row?.point(&Default::default())).collect());
    points.map_err(|error| error.to_string())
}

fn expected() -> Vec<Parameters> {
    [[0.01, -0.5, 1000.0], [0.001, 2.0, 10.0]]
        .map(|values| Parameters::from_names(["r", "n_t", "T_re"].into_iter().zip(values)).unwrap())
        .into()
}

const CLEAN: &str = "r,n_t,T_re\n0.01,-0.5,1000\n0.001,2,10\n";

#[test]
fn every_form_gives_the_same_points() {
    for text in [
        CLEAN,
        "r\tn_t\tT_re\r\n1e-2\t-0.5\t1.0e+3\r\n1E-3\t+2\t10",
        "r,n_t,T_re\r0.01,-0.5,1000\r0.001,2,10\r",
        "\u{feff}\"r\",\"n_t\",\"T_re\"\n\"0.01\",\"-0.5\",\"1000\"\n\"0.001\",\"2\",\"10\"\n",
        "r;n_t;T_re\n0,01;-0,5;1000\n0,001;2;10\n",
        "r,n_t,T_re\n\"0,01\",\"-0,5\",1000\n\"0,001\",2,10\n",
        " R , N_T ,t_re \n\n0.01, \u{2212}0.5, 1d3\n,,\n1D-3,2,10\n\n",
        "Scan of r, 3 May\n\nr,n_t,T_re\n0.01,-0.5,1000\n0.001,2,10\n",
        ",r,n_t,T_re\n0,0.01,-0.5,1000\n1,0.001,2,10\n",
        "       r  n_t  T_re\n0  0.010 -0.5  1000\n1  0.001  2.0    10\n",
        "log10r,n_t,log10T_re,label\n-2,-0.5,3,\"a, b\nc\"\n-3,2,1,#2\n",
        "# r n_t T_re\n1.000000000000000021e-02 -5.0e-01 1.0e+03\n1.0e-03 2.0e+00 1.0e+01\n",
        "#  weight  minuslogpost  log10r  n_t  T_re  r  chi2__PTA\n 1  3.2  -2  -0.5  1000  0.01  7\n 4  2.9  -3  2  10  0.001  6\n",
        "[{\"r\": 0.01, \"n_t\": -0.5, \"T_re\": 1e3},\n {\"r\": 1e-3,\n  \"n_t\": 2, \"T_re\": 10}]",
        "{\"r\": 0.01, \"n_t\": -0.5, \"T_re\": 1000}\n\n{\"log10r\": -3, \"N_t\": 2, \"T_re\": \"10\"}\n",
        "{\"params\": {\"r\": 0.01, \"n_t\": -0.5, \"T_re\": 1000}, \"status\": \"ok\"}\n{\"r\": 0.001, \"n_t\": 2, \"T_re\": 10}",
        "# Two models\n- r: 1e-2  # at the pivot\n  n_t: -0.5\n  T_re: 1.0e+3\n- {r: 1e-3, n_t: 2, T_re: 10}\n",
        "r,n_t,T_re_GeV\n0.01,-0.5,1000\n0.001,2,10\n",
        "r n_t logT_re T_re\n0.01 -0.5 3 1000\n0.001 2 1 10\n",
        ",r,n_t,T_re\n#0,0.5,1,1\n1,0.01,-0.5,1000\n#2,0.5,1,1\n3,0.001,2,10\n",
        "run,r,n_t,T_re\n1,0.01,-0.5,1000\n#2,0.5,1,1\n3,0.001,2,10\n",
        "run,r,n_t,T_re\n#1,0.01,-0.5,1000\n#2,0.001,2,10\n",
        "params:\n  r: {value: 0.01, latex: r}\n  n_t: -0.5\n  T_re:\n    value: 1000\n  f_end:\n---\n{r: {value: 1e-3}, n_t: 2, T_re: 10}",
        "r: 1e-2\nn_t: -0.5\nT_re: 1.0e+3\n---\nr: 1e-3\nn_t: 2\nT_re: 10\n",
    ] {
        assert_eq!(read(text), Ok(expected()), "{text}");
    }
}

#[test]
fn every_encoding_gives_the_same_points() {
    for mark in ["", "\u{feff}"] {
        for to_bytes in [u16::to_le_bytes, u16::to_be_bytes] {
            let bytes: Vec<u8> = format!("{mark}{CLEAN}").encode_utf16().flat_map(to_bytes).collect();
            assert_eq!(read(bytes), Ok(expected()));
        }
    }
    let windows_1252 = b"Mod\xe8les\r\nr;n_t;T_re;r\xe9f\r\n0,01;\x960,5;1000;\xe9\r\n0,001;2;10;x\r\n";
    assert_eq!(read(windows_1252), Ok(expected()));
}

#[test]
fn faults_are_named_with_their_line() {
    for (text, message) in [
        ("r,kapa10\n0.1,1\n", "line 1: unknown parameter `kapa10`: did you mean `kappa10`?"),
        ("r: 0.1\nkapa10: 1\n", "line 2: unknown parameter `kapa10`: did you mean `kappa10`?"),
        ("{\"r\": 0.1, \"colour\": 1}", "unknown parameter `colour`"),
        ("r,log10r\n0.1,-1\n0.1,-2\n", "line 3: r is given twice"),
        ("r: 0.1\nr: 0.2\n", "line 2: r is given twice"),
        ("{\"r\": 0.1, \"r\": 0.2}", "r is given twice"),
        ("r,n_t\n0.1,1\n0.1,\n", "line 3: n_t is empty"),
        ("r: 0.1\nn_t:\n", "line 2: n_t is empty"),
        ("r,n_t\n0,1,0,5\n", "line 2: the row has 4 cells"),
        ("r,T_re\n0.1,\"1,500\"\n", "line 2: T_re is `1,500`, which is ambiguous"),
        ("r,T_re\n0.1,5 GeV\n", "line 2: T_re is `5 GeV`, which is not a number"),
        ("r,T_re [MeV]\n0.1,5\n", "is not in GeV"),
        ("r,T_re_MeV\n0.1,5\n", "line 1: `T_re_MeV` may stand for T_re: convert it to GeV"),
        ("r,ln_Treh\n0.1,5\n", "may stand for T_re"),
        ("r,T_re/K\n0.1,5\n", "is not in GeV"),
        ("r,ombh2\n0.1,0.02\n", "did you mean `Omega_bh2`?"),
        ("r = 0.1\nh=0.7\n", "line 2: unknown parameter `h`: did you mean `H0`? (H0 = 100 h)"),
        ("r: {prior: {min: 0, max: 1}}", "r must be one number"),
        ("{\"params\": {\"r\": 0.1}, \"neutrino_damping\": true}", "neutrino_damping cannot be used here"),
        ("{\"params\": {\"r\": 0.1}, \"w_tabel\": []}", "unknown parameter `w_tabel`"),
        ("r: 0.1\nw_table:\n- [0, 0]\n- [1, 2]\n", "line 4: w_table, row 1: w = 2"),
        ("run,r\n#1,0.1\n2,0.2\n", "as a label or as a comment"),
        ("r\nnan\n", "line 2: r = NaN is not allowed"),
        ("{\"r\": Infinity}", "r = inf is not allowed"),
        ("r,Omega_ch2\n0.1,-1\n", "Omega_ch2 = -1 is not allowed: it must be a number from 0 to 2"),
        ("r\n1e9\n", "r * A_s"),
        ("[{\"r\": 0.1},", "cut short"),
        ("0.1 2\n0.2 3\n", "no line names a parameter"),
        ("r,n_t\n", "no points"),
        ("", "no points"),
        ("PK\u{3}\u{4}\0\0", "not a text file"),
    ] {
        let found = read(text).expect_err(text);
        assert!(found.contains(message) && !found.contains('\n'), "{text}: {found}");
    }
}

#[test]
fn endless_input_is_refused_at_a_limit() {
    use std::io::{Read, repeat};
    for (start, filler) in
        [("r\n", b'1'), ("{\"r\": ", b'['), ("{\"r\": \"", b'x'), ("r: 1\n", b'\n'), ("", b'a')]
    {
        let mut rows = PointReader::new("file", start.as_bytes().chain(repeat(filler)));
        let error = rows
            .as_mut()
            .map_or_else(|error| error.to_string(), |rows| rows.next().unwrap().unwrap_err().to_string());
        assert!(error.contains("over the limit"), "{error}");
    }
    assert!(read(format!("r: {}", "[".repeat(100))).unwrap_err().contains("nesting"));
}

#[test]
fn other_columns_get_one_note_and_overrides_win() {
    let mut reader = PointReader::new("file", &b"weight,r,chi2\n1,0.1,3\n"[..]).unwrap();
    assert!(reader.note().unwrap().ends_with("parameters: `chi2`"));
    let point = reader.next().unwrap().unwrap().point(&Parameters::builder().with(Parameter::R, 0.5));
    assert_eq!(point.unwrap()[Parameter::R], 0.5);
}

#[test]
fn assignments_are_one_point() {
    for text in [
        "r = 0.01\nn_t=-0.5\nT_re = 1e3 # GeV: hot\n",
        "; A model\n[cosmology]\nr = 0.01\n\nn_t = -0.5\nT_re = 1000",
    ] {
        assert_eq!(read(text), Ok(expected()[..1].into()), "{text}");
    }
}

#[test]
fn a_chain_gets_its_fixed_parameters_from_the_run() {
    let folder = tempfile::tempdir().unwrap();
    let chain = folder.path().join("run.1.txt");
    std::fs::write(&chain, "# weight r omch2 Delta_Neff_GW\n1 0.01 0.1 0.002263\n").unwrap();
    let with = |params: &str| {
        let run = format!(
            "theory:\n  ours: {{neutrino_damping: true, w_table: null}}\nparams:\n  r: {{prior: {{min: 0, max: 1}}}}\n{params}"
        );
        std::fs::write(folder.path().join("run.updated.yaml"), run).unwrap();
        let mut reader = PointReader::open(&chain).unwrap();
        (
            reader.notes(&Default::default()).join("\n"),
            reader.next().unwrap().unwrap().point_with(&Default::default(), &Default::default()),
        )
    };
    let (notes, found) = with("  cr: {value: 1}\n  log10T_re: 3\n  h: {value: 0.75}\n  A_BBH: 3\n");
    let (point, extensions) = found.unwrap();
    assert_eq!(
        point,
        Parameters::from_names([("r", 0.01), ("cr", 1.0), ("T_re", 1e3), ("H0", 75.0), ("Omega_ch2", 0.1)])
            .unwrap()
    );
    assert!(extensions.neutrino_damping && extensions.w_table.is_none());
    assert!(
        notes.contains("taking T_re=1000 cr=1 H0=75 neutrino_damping")
            && notes.contains("using the defaults n_t=0 kappa10=0 DN_re=0"),
        "{notes}"
    );
    let hidden = with("  T_re: {value: 'lambda x: 10**x', derived: false}\n").1.unwrap_err();
    assert!(hidden.to_string().contains("sets T_re through `T_re`, and the chain lacks it"), "{hidden}");
}
