//! Labels for figures, where `⟦` and `⟧` enclose a subscript, and the same in LaTeX.

use sagenet_cosmology::Parameter;

pub(crate) fn label_of(parameter: Parameter) -> &'static str {
    match parameter {
        Parameter::Nt => "n⟦t⟧",
        Parameter::Kappa10 => "κ⟦10⟧",
        Parameter::TRe => "T⟦re⟧/GeV",
        Parameter::DnRe => "ΔN⟦re⟧",
        Parameter::DnEff => "ΔN⟦eff⟧",
        Parameter::OmegaBh2 => "ω⟦b⟧",
        Parameter::OmegaCh2 => "ω⟦c⟧",
        Parameter::H0 => "H⟦0⟧",
        Parameter::As => "A⟦s⟧",
        Parameter::WStiff => "w⟦stiff⟧",
        Parameter::WRe => "w⟦re⟧",
        Parameter::WEarly => "w⟦early⟧",
        Parameter::DnEarly => "ΔN⟦early⟧",
        Parameter::NtRun => "α⟦t⟧",
        other => other.name(),
    }
}

pub(crate) fn as_latex(label: &str) -> String {
    let commands = [
        ("_", r"\_"),
        ("log⟦", r"\log⟦"),
        ("⟦", r"_\mathrm{"),
        ("⟧", "}"),
        ("κ", r"\kappa"),
        ("Δ", r"\Delta "),
        ("Ω", r"\Omega"),
        ("ω", r"\omega"),
        ("α", r"\alpha"),
        ("γ", r"\gamma"),
        ("μ", r"\mu"),
        ("GeV", r"\mathrm{GeV}"),
        ("Hz", r"\mathrm{Hz}"),
    ];
    commands.into_iter().fold(label.into(), |label, (plain, command)| label.replace(plain, command))
}
