//! BibTeX for the papers that fits cite.

use crate::{Posterior, latex::escaped};

/// Entries in BibTeX's own form. Each follows a comment with words that a citation of it holds.
const KNOWN: &str = include_str!("../data/papers.bib");

/// Each entry's key and text.
fn entries_for(reference: &str) -> Vec<(String, String)> {
    let known = KNOWN.split("% cited as: ").skip(1).filter_map(|block| {
        let (words, entry) = block.split_once('\n')?;
        let key = entry.split_once('{')?.1.split_once(',')?.0;
        reference.contains(words.trim()).then(|| (key.into(), entry.trim().into()))
    });
    let found: Vec<(String, String)> = known.collect();
    // A reminder to cite the source of one's own files is no paper.
    if !found.is_empty() || reference.starts_with("the source of your files") {
        return found;
    }
    let key: String = reference.chars().filter(char::is_ascii_alphanumeric).take(32).collect();
    vec![(key.clone(), format!("@misc{{{key},\n  key = {{{key}}},\n  note = {{{}}}\n}}", escaped(reference)))]
}

pub(crate) fn keys_of(reference: &str) -> impl Iterator<Item = String> + use<> {
    entries_for(reference).into_iter().map(|entry| entry.0)
}

impl Posterior {
    /// An entry for each paper that these fits cite, under the keys of [`latex_table`](Self::latex_table).
    pub fn bibtex(fits: &[&Self]) -> String {
        let mut blocks: Vec<String> = Vec::new();
        for paper in fits.iter().flat_map(|fit| &fit.setup.papers) {
            let mut entries: Vec<String> =
                entries_for(&paper.reference).into_iter().map(|entry| entry.1).collect();
            if entries.is_empty() {
                entries.push(format!("% Add {}.", paper.reference));
            }
            entries.retain(|entry| !blocks.contains(entry));
            blocks.extend(entries);
        }
        blocks.join("\n\n")
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_citation_finds_its_entries_and_an_unknown_one_is_kept_as_a_note() {
        let keys = |reference: &str| keys_of(reference).collect::<Vec<_>>();
        assert_eq!(
            keys("Agazie et al. 2023, ApJL 951, L8, and its erratum, ApJL 1006, L67"),
            ["Agazie2023", "Agazie2026"]
        );
        assert_eq!(keys("Afzal et al. 2023, ApJL 951, L11"), ["Afzal2023"]);
        assert!(entries_for("ApJL 1006, L67")[0].1.contains("annote = {Not checked: the title}"));
        assert!(entries_for("Our own 2026, A&A 1, 1")[0].1.contains(r"note = {Our own 2026, A\&A 1, 1}"));
    }
}
