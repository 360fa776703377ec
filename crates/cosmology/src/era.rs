//! The eras between inflation and a_re, in which dln H/dln a = -(3/2)(1 + w).

/// A span of ln a over which w is constant or linear.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Era {
    /// ln a at its end.
    pub ln_a_end: f64,
    /// ln(a h) at its end.
    pub ln_k_end: f64,
    /// Its length.
    pub e_folds: f64,
    /// w at its start and at its end.
    pub w: [f64; 2],
}

/// epsilon = -dln(aH)/dln a = (1 + 3w)/2.
pub fn horizon_rate(w: f64) -> f64 {
    0.5 + 1.5 * w
}

impl Era {
    /// ln a at its start.
    pub fn ln_a_start(&self) -> f64 {
        self.ln_a_end - self.e_folds
    }

    /// ln(a h) at its start.
    pub fn ln_k_start(&self) -> f64 {
        self.ln_k_end + self.e_folds * horizon_rate(0.5 * (self.w[0] + self.w[1]))
    }

    /// dw/dln a.
    pub fn w_slope(&self) -> f64 {
        if self.w[0] == self.w[1] { 0.0 } else { (self.w[1] - self.w[0]) / self.e_folds }
    }

    /// w, which keeps its value beyond the ends.
    pub fn w_at(&self, ln_a: f64) -> f64 {
        self.w[1] - self.w_slope() * (self.ln_a_end - ln_a).clamp(0.0, self.e_folds)
    }

    /// ln(a h).
    pub fn ln_k_at(&self, ln_a: f64) -> f64 {
        self.ln_k_end + (self.ln_a_end - ln_a) * horizon_rate(0.5 * (self.w_at(ln_a) + self.w[1]))
    }

    /// The era in `count` equal parts, the earliest first.
    pub fn parts(self, count: usize) -> impl Iterator<Item = Self> {
        let (e_folds, change) = (self.e_folds / count as f64, (self.w[1] - self.w[0]) / count as f64);
        (0..count).rev().map(move |later| {
            let (before_end, w_end) = (later as f64 * e_folds, self.w[1] - later as f64 * change);
            let ln_k_end = self.ln_k_end + before_end * horizon_rate(0.5 * (w_end + self.w[1]));
            Self { ln_a_end: self.ln_a_end - before_end, ln_k_end, e_folds, w: [w_end - change, w_end] }
        })
    }
}
