//! The waves that scalar perturbations induce at second order, on the expansion history after reheating.
#![allow(dead_code)]

mod history;
mod lagrange;
mod level;
mod modes;
mod plasma;
mod tensor;

mod far;
mod near;
mod pairs;

mod kernel;
mod lattice;
mod quadrature;

#[cfg(test)]
mod closed_form;
