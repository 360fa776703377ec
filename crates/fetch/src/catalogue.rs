//! What there is, and where. The addresses and layouts are as PTArcade and other public codes have them.

/// A public data set.
#[derive(Debug)]
#[non_exhaustive]
pub struct PublicData {
    /// Its name for `--pta` or `--lvk`.
    pub name: &'static str,
    /// What it is.
    pub title: &'static str,
    /// Its name in figures.
    pub(crate) label: &'static str,
    pub(crate) reference: &'static str,
    /// The start of each file's address.
    host: &'static str,
    folder: &'static str,
    pub(crate) files: &'static [&'static str],
    pub(crate) kind: Kind,
}

#[derive(Clone, Copy, Debug)]
pub(crate) enum Kind {
    /// A zip file, with the name of the Ceffyl folder in it and the usual number of bins.
    Pulsars { inner_folder: &'static str, bins: usize },
    /// A table for each run or baseline.
    Lvk,
}

const ZENODO: &str = "https://zenodo.org";
const DCC: &str = "https://dcc.ligo.org";

/// Every data set that has a name.
pub const PUBLIC_DATA: &[PublicData] = &[
    PublicData {
        name: "ng15",
        title: "NANOGrav 15 yr, as corrected in 2026",
        label: "NANOGrav 15 yr",
        reference: "Agazie et al. 2023, ApJL 951, L8, and its erratum, ApJL 1006, L67",
        host: ZENODO,
        folder: "/records/21844115/files/",
        files: &["ceffyl_data.zip"],
        kind: Kind::Pulsars { inner_folder: "30f_fs{hd}_ceffyl", bins: 14 },
    },
    PublicData {
        name: "ng15-2023",
        title: "NANOGrav 15 yr, before its erratum",
        label: "NANOGrav 15 yr (2023)",
        reference: "Agazie et al. 2023, ApJL 951, L8",
        host: ZENODO,
        folder: "/records/10495907/files/",
        files: &["ng15_30f_fs{hd}_ceffyl.zip"],
        kind: Kind::Pulsars { inner_folder: "ng15_30f_fs{hd}_ceffyl", bins: 14 },
    },
    PublicData {
        name: "ipta2",
        title: "IPTA's second data release",
        label: "IPTA DR2",
        reference: "Antoniadis et al. 2022, MNRAS 510, 4873",
        host: ZENODO,
        folder: "/records/10495907/files/",
        files: &["ipta2_30f_fs{cp}_ceffyl.zip"],
        kind: Kind::Pulsars { inner_folder: "ipta2_30f_fs{cp}_ceffyl", bins: 13 },
    },
    PublicData {
        name: "o3",
        title: "LIGO and Virgo, from O1 to O3",
        label: "LIGO–Virgo O1–O3",
        reference: "Abbott et al. 2021, PRD 104, 022004 (DCC G2001287)",
        host: DCC,
        folder: "/public/0169/G2001287/005/",
        files: &["C_O1.dat", "C_O2.dat", "C_O3_HL.dat", "C_O3_HV.dat", "C_O3_LV.dat"],
        kind: Kind::Lvk,
    },
    PublicData {
        name: "o4a",
        title: "LIGO and Virgo, from O1 to O4a",
        label: "LIGO–Virgo O1–O4a",
        reference: "the LVK's O4a search, arXiv:2508.20721 (DCC G2502630)",
        host: DCC,
        folder: "/public/0204/G2502630/001/",
        files: &["C_O1.txt", "C_O2.txt", "C_O3_HL.txt", "C_O3_HV.txt", "C_O3_LV.txt", "C_O4a_HL.txt"],
        kind: Kind::Lvk,
    },
];

impl PublicData {
    /// The data set of this name.
    pub fn named(name: &str) -> Option<&'static Self> {
        PUBLIC_DATA.iter().find(|data| data.name == name)
    }

    /// Whether it is a pulsar-timing array's, and not the LVK's.
    pub fn is_of_pulsars(&self) -> bool {
        matches!(self.kind, Kind::Pulsars { .. })
    }

    /// A mirror takes the place of the host, and keeps the path.
    pub(crate) fn address_of(&self, file: &str, mirror: Option<&str>) -> String {
        let host = mirror.map_or(self.host, |mirror| mirror.trim_end_matches('/'));
        format!("{host}{}{}", self.folder, file.replace('{', "%7B").replace('}', "%7D"))
    }
}
