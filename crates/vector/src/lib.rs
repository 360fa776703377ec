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
#[doc(hidden)]
pub mod elementary;
mod matrix;

#[doc(hidden)]
pub use fearless_simd::{Level, dispatch, f32x16, f64x8, mask64x8, prelude};
#[doc(hidden)]
pub use matrix::Matrix;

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
        let mut levels = vec![Level::fallback(), widest];
        #[cfg(target_arch = "x86_64")]
        levels.extend(widest.as_avx2().map(Level::Avx2));
        levels.into_iter().map(Self).collect()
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
