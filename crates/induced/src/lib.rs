//! The waves that scalar perturbations induce at second order, on the expansion history after reheating.
#![allow(dead_code)]

mod history;
mod modes;
mod tensor;
