//! Potentials as people type them.

mod common;

use common::found;

#[test]
fn a_formula_is_read_as_it_is_written() {
    for (formula, r) in [("tanh(phi*2*0.2)^2", 0.004666), ("(1-exp(phi*-0.8))^2", 0.004269)] {
        assert!((found(formula, &[], Some(20.0), &[("T_re", 1e9)]).r - r).abs() < 1e-6, "{formula}");
    }
    let n_s = |formula: &str| found(formula, &[], Some(17.0), &[]).n_s;
    assert!((n_s("ln(phi+phi^2+1)") - n_s("ln((phi+0.5)^2+0.75)")).abs() < 1e-8);
    let many_factors = found(&format!("phi{}", "*a".repeat(100)), &[("a", 1e4)], Some(17.0), &[]);
    assert!((many_factors.n_s - found("monomial", &[("p", 1.0)], None, &[]).n_s).abs() < 1e-5);
}

#[test]
fn other_spellings_give_their_tilts() {
    for (formula, phi_start, n_s) in [
        ("abs(phi)^(2/3)", 10.0, 0.97518),
        ("(1-np.exp(-np.sqrt(2/3)*phi))**2", 6.5, 0.96372),
        ("1-sech(phi/2)", 11.0, 0.96515),
        ("1.d0-1.d0/Cosh(0.5d0*Phi)", 11.0, 0.96515),
        ("φ²/(φ²+2²)", 7.0, 0.97027),
    ] {
        assert!((found(formula, &[], Some(phi_start), &[]).n_s - n_s).abs() < 1e-5, "{formula}");
    }
}
