//! One step of the field's equation: eq. 22 of docs/methods.md.
//!
//! With a prime for d/dN, p = phi' and epsilon = p^2 / 2, it is p' = -(3 - epsilon)(p + v'/v). The friction makes
//! that stiff. In u = phi + p/3 it splits into u' = G and p' = 3 (G - p), where G = -v'/v + epsilon (p + v'/v) / 3
//! varies slowly. An exponential Runge-Kutta step (Cox and Matthews 2002) then takes the friction exactly.

use crate::landscape::{Fault, Landscape};

#[derive(Clone, Copy)]
pub(crate) struct State {
    pub(crate) u: f64,
    pub(crate) p: f64,
    /// G.
    pub(crate) drift: f64,
}

/// What a step of `h` e-folds needs, whatever the potential.
#[derive(Clone, Copy)]
pub(crate) struct Stride {
    pub(crate) h: f64,
    /// exp(-3 h / 2).
    half_decay: f64,
    /// What p gains from G at the start, in the middle and at the end.
    pulls: [f64; 3],
}

impl Stride {
    #[inline]
    pub(crate) fn new(h: f64) -> Self {
        Self::with_decay(h, (-1.5 * h).exp())
    }

    #[inline]
    pub(crate) fn doubled(&self) -> Self {
        Self::with_decay(2.0 * self.h, self.half_decay * self.half_decay)
    }

    #[inline]
    fn with_decay(h: f64, half_decay: f64) -> Self {
        // phi_k(z) = Sum z^n / (n + k)!, from its series where the recurrence would lose its digits.
        let z = -3.0 * h;
        let [phi_1, phi_2, phi_3] = if z > -0.02 {
            let phi_3 = 1.0 / 6.0 + z * (1.0 / 24.0 + z * (1.0 / 120.0 + z * (1.0 / 720.0 + z / 5040.0)));
            [1.0 + z * (0.5 + z * phi_3), 0.5 + z * phi_3, phi_3]
        } else {
            let inverse = 1.0 / z;
            let phi_1 = (half_decay * half_decay - 1.0) * inverse;
            let phi_2 = (phi_1 - 1.0) * inverse;
            [phi_1, phi_2, (phi_2 - 0.5) * inverse]
        };
        let pulls = [phi_1 - 3.0 * phi_2 + 4.0 * phi_3, 2.0 * phi_2 - 4.0 * phi_3, 4.0 * phi_3 - phi_2];
        Self { h, half_decay, pulls: pulls.map(|pull| -z * pull) }
    }
}

/// Where a step ends, and G in its middle.
pub(crate) struct Arrival {
    pub(crate) u: f64,
    pub(crate) p: f64,
    middle_drift: f64,
}

impl State {
    #[inline(always)]
    fn new(landscape: &mut impl Landscape, u: f64, p: f64) -> Result<Self, Fault> {
        let slope = landscape.slope(u - p * (1.0 / 3.0))?;
        Ok(Self { u, p, drift: p * p * (1.0 / 6.0) * (p + slope) - slope })
    }

    /// Slow roll to second order: p = -g (1 + g'/3), with g = v'/v.
    pub(crate) fn on_the_attractor(landscape: &mut impl Landscape, phi: f64) -> Result<Self, Fault> {
        let slope = landscape.slope(phi)?;
        let step = (1e-5 * phi.abs().max(1e-100)).copysign(slope);
        let bend = landscape.slope(phi - step).map_or(0.0, |next| (slope - next) / step);
        let p = -slope * (1.0 + (bend / 3.0).clamp(-0.5, 0.5));
        Self::new(landscape, phi + p / 3.0, p)
    }

    pub(crate) fn phi(&self) -> f64 {
        self.u - self.p / 3.0
    }

    pub(crate) fn epsilon(&self) -> f64 {
        0.5 * self.p * self.p
    }

    /// d epsilon / dN.
    pub(crate) fn epsilon_rate(&self) -> f64 {
        3.0 * self.p * (self.drift - self.p)
    }

    /// The scale of p, which is not zero where the field turns.
    pub(crate) fn speed(&self) -> f64 {
        0.5 * (self.p.abs() + self.drift.abs())
    }

    #[inline]
    pub(crate) fn arrival(&self, landscape: &mut impl Landscape, stride: &Stride) -> Result<Arrival, Fault> {
        let Stride { h, half_decay, pulls } = *stride;
        let relaxed = |from: f64, toward: f64| toward + (from - toward) * half_decay;
        let a = Self::new(landscape, self.u + 0.5 * h * self.drift, relaxed(self.p, self.drift))?;
        let b = Self::new(landscape, self.u + 0.5 * h * a.drift, relaxed(self.p, a.drift))?;
        let c = Self::new(landscape, self.u + h * b.drift, relaxed(a.p, 2.0 * b.drift - self.drift))?;
        let middle = a.drift + b.drift;
        Ok(Arrival {
            u: self.u + h / 6.0 * (self.drift + 2.0 * middle + c.drift),
            p: half_decay * half_decay * self.p
                + pulls[0] * self.drift
                + pulls[1] * middle
                + pulls[2] * c.drift,
            middle_drift: b.drift,
        })
    }

    /// The state after a step, and how much ln p and ln H change on the way.
    #[inline]
    pub(crate) fn step(&self, landscape: &mut impl Landscape, stride: &Stride) -> Result<(Self, f64), Fault> {
        let Arrival { u, p, middle_drift } = self.arrival(landscape, stride)?;
        let next = Self::new(landscape, u, p)?;
        let largest =
            (middle_drift - self.drift).abs().max((next.drift - self.drift).abs()).max((p - self.p).abs());
        Ok((next, largest / self.speed() + stride.h * self.epsilon()))
    }
}
