//! Formulas as people type them, against values worked out in Rust.

use sagenet_formula::{Formula, MOST_CHARACTERS, MOST_DEPTH};
use std::f64::consts::{LN_2, PI};

fn value(text: &str, phi: f64) -> f64 {
    Formula::parse(text).unwrap_or_else(|error| panic!("{text}: {error}")).curve("phi", &[3.0]).value(phi)
}

#[test]
fn each_spelling_has_its_value() {
    let tanh2 = 0.8f64.tanh().powi(2);
    for (text, expected) in [
        ("tanh(phi*2*0.2)^2", tanh2),
        ("(1-exp(phi*-0.8))^2", (1.0 - (-1.6f64).exp()).powi(2)),
        ("ln(phi+phi^2+1)", 7f64.ln()),
        ("-phi^2", -4.0),
        ("1/-phi^2", -0.25),
        ("phi^-2*3", 0.75),
        ("8/phi/2*3", 6.0),
        ("phi**3**2", 512.0),
        ("np.power(numpy.tanh(.4*phi), 2.)", tanh2),
        ("DTANH(4.d-1*phi)**2.0_dp", tanh2),
        ("Tanh[0.4*phi]^2", tanh2),
        ("tanh^2(0.4×φ)", tanh2),
        ("tanh²(0.4·ϕ)", tanh2),
        (r"\tanh^{2}\left(\frac{1.2 \cdot \phi}{M_{\rm Pl}}\right)", tanh2),
        ("|1 − φ²|·α⁻¹", 1.0),
        ("e^{-phi} * math.e**phi * π / np.pi", 1.0),
        ("√(phi)*sec(0)*min(phi, pi)/pi", 8f64.sqrt() / PI),
        ("heaviside(phi-2) + np.heaviside(phi-2, 1) + heaviside(-phi) + sign(-phi)", 0.5),
        ("abs*phi", 6.0),
    ] {
        assert!((value(text, 2.0) / expected - 1.0).abs() < 1e-14, "{text}: {}", value(text, 2.0));
    }
}

#[test]
fn what_is_unclear_is_refused_with_its_place() {
    for (text, message) in [
        ("phi^2^3", "two ways"),
        ("1/2 phi", "missing before `phi`, at character 5"),
        ("2(phi)", "such as `*`"),
        ("a(phi)", "`a` is no function"),
        ("phi +", "missing at its end"),
        ("(phi]", "`)` is missing before `]`"),
        ("phi)", "closes no bracket"),
        ("(1,5*phi)", "decimals with a point"),
        ("log(phi, 2)", "one argument"),
        ("tanh^-1(phi)", "in brackets"),
        ("phi;", "at character 4, `;`"),
        ("1e999*phi", "no finite number"),
        ("", "missing"),
    ] {
        let error = Formula::parse(text).unwrap_err().to_string();
        assert!(error.contains(message), "{text}: {error}");
    }
}

#[test]
fn far_out_the_digits_are_kept() {
    let slope = |text: &str, phi: f64| Formula::parse(text).unwrap().curve("phi", &[]).log_slope(phi).slope;
    for (found, expected) in [
        (slope("tanh(phi)^2", 100.0), 8.0 * (-200f64).exp()),
        (slope("1/cosh(phi)^2", 5000.0), -2.0),
        (slope("1-tanh(phi)", 30.0), -2.0),
        (slope("1+tanh(phi)", -900.0), 2.0),
        (slope("sqrt(1-tanh(phi)^2)", 900.0), -1.0),
        (slope("phi^2*(1+1/cosh(phi/0.001))", 4.0), 0.5),
        (slope("exp(-phi^2)", 100.0), -200.0),
        (value("ln(cosh(phi))", 1e4), 1e4 - LN_2),
        (value("exp(phi)/(1+exp(phi+10))", 705.0), (-10f64).exp()),
        (value("1+exp(-phi)^0.001", 1000.0), 1.0 + (-1f64).exp()),
    ] {
        assert!((found / expected - 1.0).abs() < 1e-11, "{found} for {expected}");
    }
    assert!(
        slope("tanh(phi)", 1e4) > 0.0 && slope("tanh(phi)^2", -1e4) < 0.0 && slope("1+0*phi", 1.0) == 0.0
    );
}

#[test]
fn the_longest_and_deepest_formulas_fit_a_small_stack() {
    let check = || {
        let factors = (MOST_CHARACTERS - 3) / 2;
        assert!(
            (value(&format!("phi{}", "*a".repeat(factors)), 1.0) / 3f64.powi(factors as i32) - 1.0).abs()
                < 1e-12
        );
        assert_eq!(value(&format!("{}phi", "-".repeat(MOST_CHARACTERS - 3)), 2.0), -2.0);
        let nest = |depth: usize| format!("{}phi{}", "0+1*abs(".repeat(depth), ")".repeat(depth));
        assert_eq!(value(&nest(MOST_DEPTH), 2.0), 2.0);
        for text in [nest(MOST_DEPTH + 1), "1**".repeat(300) + "1", "|".repeat(900), "phi+".repeat(251)] {
            assert!(Formula::parse(&text).unwrap_err().to_string().contains("limit"));
        }
    };
    std::thread::Builder::new().stack_size(128 << 10).spawn(check).unwrap().join().unwrap();
}

#[test]
fn a_mere_factor_is_told_from_a_shape() {
    let scales = |text: &str| Formula::parse(text).unwrap().is_only_scaled_by("m", "x");
    for text in ["m*tanh(x)", "m^2*x^2/2", "(m*x)^p", "x^2*exp(m)", "m - m*cos(x)", "10^m/sqrt(x/m)"] {
        assert!(scales(text), "{text}");
    }
    for text in
        ["m+x", "x^m", "m^x", "m*tanh(x/m)", "m^2*x^2 + m*x^4", "x*(1+m*tanh((x-5)/1e-3))", "exp(m)*x+ln(m)"]
    {
        assert!(!scales(text), "{text}");
    }
}
