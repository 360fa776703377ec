//! Names and numbers as a paper would print them.

use sagenet_cosmology::Parameter;

/// The symbols of quantities that the registry of parameters lacks.
const OTHER_SYMBOLS: &[(&str, &str)] = &[
    ("N_eff", "N⟦eff⟧"),
    ("delta_neff_gw", "ΔN⟦eff,GW⟧"),
    ("n_s", "n⟦s⟧"),
    ("N_star", "N⟦*⟧"),
    ("alpha", "α"),
    ("mu", "μ"),
];

/// The symbol of a parameter or another number, and its unit, which may be empty. An unknown name is its own symbol.
pub fn symbol_of(name: &str) -> (&str, &'static str) {
    match Parameter::every().find(|parameter| parameter.name() == name) {
        Some(parameter) => (parameter.definition().symbol, parameter.definition().unit),
        None => (OTHER_SYMBOLS.iter().find(|known| known.0 == name).map_or(name, |known| known.1), ""),
    }
}

/// That symbol with its unit, for an axis.
pub fn axis_label(name: &str) -> String {
    match symbol_of(name) {
        (symbol, "") => symbol.into(),
        (symbol, unit) => format!("{symbol} ({unit})"),
    }
}

pub(crate) fn power_of_ten(exponent: i32) -> String {
    let raised = |digit: char| {
        digit.to_digit(10).and_then(|digit| "⁰¹²³⁴⁵⁶⁷⁸⁹".chars().nth(digit as usize)).unwrap_or('⁻')
    };
    match exponent {
        0 => "1".into(),
        1 => "10".into(),
        _ => format!("10{}", exponent.to_string().chars().map(raised).collect::<String>()),
    }
}

/// 2.5×10⁻³ for `2.5e-3`. What is no number stays as it is.
pub(crate) fn typeset_number(text: &str) -> String {
    if text.parse::<f64>().is_err() {
        return text.into();
    }
    match text.split_once('e').and_then(|(digits, exponent)| Some((digits, exponent.parse().ok()?))) {
        Some(("1", exponent)) => power_of_ten(exponent),
        Some((digits, exponent)) => format!("{}×{}", digits.replace('-', "−"), power_of_ten(exponent)),
        None => text.replace('-', "−"),
    }
}

/// A text such as `T_re=1e7 w_re=1` or `N_eff = 3 +- 0.2`, with its symbols, numbers and units.
pub fn typeset(text: &str) -> String {
    let (mut line, mut follows_a_value) = (String::new(), false);
    for word in text.split(' ') {
        let setting = word.split_once('=').filter(|(name, value)| !name.is_empty() && !value.is_empty());
        line += match (line.is_empty(), follows_a_value || setting.is_some()) {
            (true, _) => "",
            (false, true) => ", ",
            (false, false) => " ",
        };
        follows_a_value = setting.is_some_and(|(name, _)| name != "potential");
        line += &match (setting, word) {
            (Some(("potential", value)), _) => format!("potential {value}"),
            (Some(("cr", "1")), _) => "consistency relation".into(),
            (Some((name, value)), _) => {
                let (symbol, unit) = symbol_of(name);
                format!("{symbol} = {} {unit}", typeset_number(value)).trim_end().into()
            }
            (None, "+-") => "±".into(),
            (None, "neutrino_damping") => "neutrino damping".into(),
            (None, _) => typeset_number(symbol_of(word).0),
        };
    }
    line
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn points_and_measurements_are_typeset() {
        assert_eq!(typeset("n_t=-0.5 T_re=1e7 A_s=2.1e-9"), "n⟦t⟧ = −0.5, T⟦re⟧ = 10⁷ GeV, A⟦s⟧ = 2.1×10⁻⁹");
        assert_eq!(typeset("N_eff = 2.99 +- 0.17"), "N⟦eff⟧ = 2.99 ± 0.17");
        assert_eq!(typeset("potential=t-model alpha=2"), "potential t-model, α = 2");
    }
}
