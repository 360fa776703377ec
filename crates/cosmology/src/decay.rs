//! Gradual reheating: the inflaton decays at the rate Gamma = 3 H_re into the rest. It is eq. 32 of docs/methods.md.
//!
//! The result is a row of short eras, in each of which w is linear, up to the time when the inflaton is gone. The standard
//! history holds from then on, which fixes a. The rest has the w that the standard history has at the same density.

use crate::{Background, Parameter, era::Era};

/// The decay is followed from where Gamma/H is this, until the inflaton holds this share of the density.
const FIRST_RATE: f64 = 2e-4;
const LAST_SHARE: f64 = 3e-4;

/// A stiff inflaton's early products last, so its decay is followed from where exp(-this) of the radiation has been made.
const LN_FIRST_YIELD: f64 = 5.0;

/// The longest and the shortest era, in the change of ln H.
const LONGEST: f64 = 1.1;
const SHORTEST: f64 = 0.3;

/// What the decay does to a background.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Decay {
    /// How much larger ln a is when reheating begins, at the same H, than under sudden reheating.
    pub(crate) shift: f64,
    /// When the inflaton is gone.
    pub(crate) ln_a_end: f64,
}

/// ln of the inflaton's density and of the whole density, each as H^2 / H_re^2.
type State = [f64; 2];

struct Fluids<'a> {
    background: &'a Background,
    inflaton_sigma: f64,
    /// The last place on the standard history: ln a, ln(H / H_re) and sigma.
    standard: [f64; 3],
}

/// The fluids at one time.
#[derive(Clone, Copy)]
struct Moment {
    rates: State,
    ln_h: f64,
    sigma: f64,
    inflaton_share: f64,
}

impl Fluids<'_> {
    /// Moves to where the standard history has this ln(H / H_re), by one of Newton's steps from the last place.
    fn follow(&mut self, ln_h: f64) {
        let [ln_a, last, sigma] = self.standard;
        let ln_a = ln_a + (last - ln_h) / (1.5 * sigma);
        let [found, sigma] = self.background.standard_at(ln_a);
        self.standard = [ln_a, found - self.background.ln_h_re(), sigma];
    }

    /// `is_new` says that the rest's density may have moved since the last call.
    fn at(&mut self, [ln_inflaton, ln_sum]: State, is_new: bool) -> Moment {
        // The rest has no density at the very start, and its w then does not matter.
        const LEAST_SHARE: f64 = 1e-9;
        let (share, ln_h) = ((ln_inflaton - ln_sum).exp().min(1.0), 0.5 * ln_sum);
        if is_new {
            self.follow(ln_h + 0.5 * (1.0 - share).max(LEAST_SHARE).ln());
        }
        let sigma = share * self.inflaton_sigma + (1.0 - share) * self.standard[2];
        let rates = [-3.0 * self.inflaton_sigma - 3.0 * (-ln_h).exp(), -3.0 * sigma];
        Moment { rates, ln_h, sigma, inflaton_share: share }
    }

    /// The state at this ln(H / H_re), after `e_folds` in which Gamma/H was small: the closed form of first order in it.
    fn first_state(&mut self, ln_h: f64, e_folds: f64) -> State {
        const LEAST_APPROACH: f64 = 1e-3;
        if e_folds == 0.0 {
            return [2.0 * ln_h; 2];
        }
        let rate = 3.0 * (-ln_h).exp();
        (0..2).for_each(|_| self.follow(ln_h + 0.5 * rate.ln()));
        let approach = (3.0 * self.standard[2] - 1.5 * self.inflaton_sigma).max(LEAST_APPROACH);
        let share = -rate * (-approach * e_folds).exp_m1() / approach;
        [2.0 * ln_h + (-share).ln_1p(), 2.0 * ln_h]
    }

    /// One step of Runge and Kutta's fourth-order rule.
    fn step(&mut self, state: State, first: State, length: f64) -> State {
        let moved = |by: State, share: f64| [0, 1].map(|part| state[part] + share * length * by[part]);
        let second = self.at(moved(first, 0.5), true).rates;
        let third = self.at(moved(second, 0.5), false).rates;
        let fourth = self.at(moved(third, 1.0), true).rates;
        moved([0, 1].map(|part| first[part] + 2.0 * (second[part] + third[part]) + fourth[part]), 1.0 / 6.0)
    }
}

/// The eras from the start of reheating until the inflaton is gone, the earliest first.
pub(crate) fn eras(background: &Background) -> (Decay, Vec<Era>) {
    let (w, ln_h_re) = (background.parameters()[Parameter::WRe], background.ln_h_re());
    let fall = 1.5 * (1.0 + w);
    let ln_h_start = fall * background.dn_re().max(0.0);
    let ln_h_first = ln_h_start.min((3.0 / FIRST_RATE).ln().max(LN_FIRST_YIELD * fall / (4.0 - fall)));
    let sigma_re = background.standard_at(background.ln_a_re())[1];
    let mut fluids =
        Fluids { background, inflaton_sigma: 1.0 + w, standard: [background.ln_a_re(), 0.0, sigma_re] };
    let early_e_folds = (ln_h_start - ln_h_first) / fall;
    let mut state = fluids.first_state(ln_h_first, early_e_folds);
    // Each era's length, and the moment at its end.
    let (mut now, mut steps) = (fluids.at(state, true), Vec::with_capacity(24));
    let start = now;
    // The more the two fluids differ in w, the more it bends within an era.
    let contrast = (3.0 * (sigma_re - 1.0 - w).abs()).max(1.0).powf(0.25);
    while now.inflaton_share > LAST_SHARE {
        // The rest grows fastest at the start, and the inflaton goes fastest at the end.
        let early = SHORTEST * (1.0 + steps.len() as f64).max(0.5 * now.ln_h);
        let late = (SHORTEST * (0.35 * now.ln_h).exp()).max(0.7 * SHORTEST) / contrast;
        let length = late.min(LONGEST).min(early) / (1.5 * now.sigma);
        state = fluids.step(state, now.rates, length);
        now = fluids.at(state, false);
        steps.push((length, now));
    }
    (0..2).for_each(|_| fluids.follow(now.ln_h));

    // Each era keeps its own mean w, and so its fall in H, with the slope of the true w.
    let (ln_a_end, mut eras) = (fluids.standard[0], Vec::with_capacity(steps.len() + 1));
    let mut ln_a = ln_a_end;
    for (index, &(e_folds, end)) in steps.iter().enumerate().rev() {
        let before = index.checked_sub(1).map_or(start, |before| steps[before].1);
        let (mean, half) =
            ((before.ln_h - end.ln_h) / (1.5 * e_folds) - 1.0, 0.5 * (end.sigma - before.sigma));
        eras.push(Era {
            ln_a_end: ln_a,
            ln_k_end: ln_a + end.ln_h + ln_h_re,
            e_folds,
            w: [mean - half, mean + half],
        });
        ln_a -= e_folds;
    }
    eras.push(Era {
        ln_a_end: ln_a,
        ln_k_end: ln_a + ln_h_first + ln_h_re,
        e_folds: early_e_folds,
        w: [w; 2],
    });
    eras.reverse();
    (Decay { shift: ln_a + ln_h_first / fall - background.ln_a_re(), ln_a_end }, eras)
}
