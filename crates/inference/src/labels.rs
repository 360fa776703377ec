//! A figure's label, where `⟦` and `⟧` enclose a subscript, in LaTeX.

const COMMANDS: [(&str, &str); 13] = [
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

pub(crate) fn as_latex(label: &str) -> String {
    COMMANDS.into_iter().fold(label.into(), |label, (plain, command)| label.replace(plain, command))
}

/// The label that gave this.
pub(crate) fn from_latex(latex: &str) -> String {
    COMMANDS.into_iter().rev().fold(latex.into(), |label, (plain, command)| label.replace(command, plain))
}
