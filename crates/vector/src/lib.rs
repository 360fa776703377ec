//! Vector kernels shared by SageNet's solver, emulators and training. It knows no physics.
//!
//! This crate is a building block of the other `sagenet-*` crates. Of its names only [`Instructions`]
//! is meant for users; the rest may change in any release.
//!
//! ```
//! use sagenet_vector::{Instructions, Matrix};
//!
//! let weights = Matrix::pack(2, 1, |row, _| [3.0, 4.0][row]);
//! let mut sum = vec![0.0; weights.padded_columns()];
//! weights.multiply_add(Instructions::detect(), &[1.0, 2.0], 2, &mut sum);
//! assert_eq!(sum[0], 11.0);
//! ```

#[doc(hidden)]
pub mod activation;
mod cholesky;
#[doc(hidden)]
pub mod elementary;
mod matrix;
#[doc(hidden)]
pub mod scratch;
#[doc(hidden)]
pub mod single;
#[doc(hidden)]
pub mod spline;

#[doc(hidden)]
pub use cholesky::Cholesky;
#[doc(hidden)]
pub use fearless_simd::{Fallback, Level, f32x16, f64x8, mask64x8, prelude};
#[doc(hidden)]
pub use matrix::Matrix;

/// Runs a kernel with AVX-512, AVX2 or NEON, or else with the portable code.
///
/// `fearless_simd`'s own macro builds every kernel twice more, for SSE2 and SSE4.2. The portable code serves those
/// processors, as the compiler turns it into SSE2.
#[doc(hidden)]
#[macro_export]
macro_rules! dispatch {
    (@with $token:expr, $simd:pat => $kernel:expr) => {{
        let token = $token;
        let $simd = token;
        $crate::prelude::Simd::vectorize(token, #[inline(always)] || $kernel)
    }};
    ($level:expr, $simd:pat => $kernel:expr) => {
        match $level {
            #[cfg(any(target_arch = "x86", target_arch = "x86_64"))]
            $crate::Level::Avx512(token) => $crate::dispatch!(@with token, $simd => $kernel),
            #[cfg(any(target_arch = "x86", target_arch = "x86_64"))]
            $crate::Level::Avx2(token) => $crate::dispatch!(@with token, $simd => $kernel),
            #[cfg(target_arch = "aarch64")]
            $crate::Level::Neon(token) => $crate::dispatch!(@with token, $simd => $kernel),
            _ => $crate::dispatch!(@with $crate::Fallback::new(), $simd => $kernel),
        }
    };
}

/// The machine instructions that the kernels use.
#[derive(Clone, Copy, Debug)]
pub struct Instructions(Level);

impl Instructions {
    /// The widest vector instructions that this processor has.
    pub fn detect() -> Self {
        Self(Level::new())
    }

    /// Plain scalar code, the same on every processor.
    pub fn portable() -> Self {
        Self(Level::fallback())
    }

    /// Every choice that this processor can run, the portable one first.
    pub fn available() -> Vec<Self> {
        let widest = Level::new();
        #[cfg(target_arch = "x86_64")]
        let narrower = widest.as_avx2().map(Level::Avx2);
        #[cfg(not(target_arch = "x86_64"))]
        let narrower = None;
        [Level::fallback(), widest].into_iter().chain(narrower).map(Self).collect()
    }

    #[doc(hidden)]
    pub fn level(self) -> Level {
        self.0
    }
}

impl Default for Instructions {
    fn default() -> Self {
        Self::detect()
    }
}

#[cfg(all(test, target_arch = "aarch64"))]
mod tests {
    use super::*;

    #[test]
    fn kernels_use_neon() {
        let token = dispatch!(Instructions::detect().level(), simd => std::any::type_name_of_val(&simd));
        assert!(token.ends_with("Neon"), "{token}");
    }
}
