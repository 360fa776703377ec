//! Tables of w and of P as people have them.

use sagenet_cosmology::constants::HZ_PER_INVERSE_MPC;
use sagenet_tables::{ReadError, read_primordial, read_w_table};
use std::path::Path;

fn read<T>(reader: fn(&Path) -> Result<T, ReadError>, text: &str) -> Result<T, String> {
    let file = tempfile::NamedTempFile::new().unwrap();
    std::fs::write(&file, text).unwrap();
    reader(file.path()).map_err(|error| error.to_string())
}

#[test]
fn every_form_of_a_w_table_gives_the_same_rows() {
    for text in [
        "0,0\n2,0.5\n",
        "# From our lattice run\n0 0\n2 0.5",
        "w;N\n0;0\n0,5;2\n",
        ",e_folds,w\n0,0,0\n1,2,0.5\n",
        "[[0, 0], [2, 0.5]]",
        "N_forward w\n60 0.5\n62 0\n",
    ] {
        assert_eq!(read(read_w_table, text).expect(text).rows(), [[0.0, 0.0], [2.0, 0.5]], "{text}");
    }
}

#[test]
fn every_form_of_a_primordial_table_gives_the_same_rows() {
    let [low, high] = [1e-3, 10.0].map(|k| k * HZ_PER_INVERSE_MPC);
    for text in [
        &format!("{low:e} 1e-11\n{high:e} 1e-10\n"),
        &format!("P_t,f [Hz]\n1e-11,{low:e}\n1e-10,{high:e}\n"),
        "k [1/Mpc],P\n1e-3,1e-11\n10,1e-10\n",
        "# k in 1/Mpc against the tensor power\n1e-3 1e-11\n10 1e-10\n",
        "log10_k log10_P\n-3 -11\n1 -10\n",
        "1e-3 2e-9 1e-11\n10 2e-9 1e-10\n",
        "# Dimensionless primordial spectrum, equal to [k^3/2pi^2] P(k)\n#  1:k [1/Mpc]   2:P_scalar(k)   3:P_tensor(k)\n 1e-3 2e-9 1e-11\n 10 2e-9 1e-10\n",
    ] {
        let table = read(read_primordial, text).expect(text);
        let mut pairs = table.rows().as_flattened().iter().zip([low, 1e-11, high, 1e-10]);
        assert!(pairs.all(|(found, expected)| (found / expected - 1.0).abs() < 1e-12), "{text}");
    }
}

#[test]
fn faults_are_named_with_their_line() {
    for (text, message) in [
        ("N,w\n0,0\n\n2,1.5\n", "line 4: w = 1.5"),
        ("0 0\n2 0\n1 0\n", "line 3: 1 e-folds follow 2"),
        ("# N sigma\n0 1\n1 1\n", "name its columns"),
    ] {
        assert!(read(read_w_table, text).unwrap_err().contains(message), "{text}");
    }
    for (text, message) in [
        ("f,P\n1e-18,1e-11\n1,0\n", "line 3: P = 0"),
        ("f,P\n1,1e-11\n1e-18,1e-11\n", "line 3: 1e-18 Hz follows 1 Hz"),
        ("1e-3 1e-11\n10 1e-10\n", "does not say whether it holds f or k"),
        ("k [h/Mpc],P\n1e-3,1e-11\n10,1e-10\n", "k is in h/Mpc"),
        ("# 1:k [1/Mpc]   2:P_scalar(k)\n1e-3 2e-9\n10 2e-9\n", "tensor power"),
        ("f,ln_P\n1e-18,1\n1,2\n", "logarithm"),
    ] {
        let found = read(read_primordial, text).expect_err(text);
        assert!(found.contains(message), "{text}: {found}");
    }
}
