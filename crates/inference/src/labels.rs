//! A figure's label, where `⟦` and `⟧` enclose a subscript, in LaTeX.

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
