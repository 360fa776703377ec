//! What the two GPU back ends need: opening an adapter, surviving its failures, and counting its kernels.

mod guard;

pub(crate) use guard::Guarded;

use crate::TrainingError;
use burn::{
    cubecl::{
        dry_run::DryRun,
        logging::{LaunchObservation, LaunchObserver},
    },
    tensor::{Device, Tensor},
};
use sagenet_dataset::program;
use std::sync::{
    Arc,
    atomic::{AtomicUsize, Ordering},
};

/// The device, if it can hold and give back one number. A device that is only full is not `missing`.
fn probe(open: fn() -> Device, missing: TrainingError) -> Result<Device, TrainingError> {
    let outcome = guard::guard(move || {
        let device = open();
        crate::weights::values(Tensor::<1>::zeros([1], &device)).map(|_| device)
    });
    outcome.map_err(|error| match &error {
        TrainingError::DeviceFailed { problem } if problem.to_lowercase().contains("memory") => error,
        _ => missing,
    })
}

#[cfg(feature = "cuda")]
pub(crate) fn open_cuda() -> Result<Device, TrainingError> {
    probe(|| Device::cuda(0), TrainingError::NoCudaDevice)
}

#[cfg(feature = "gpu")]
pub(crate) fn open_wgpu() -> Result<Device, TrainingError> {
    probe(|| Device::wgpu(Default::default()), TrainingError::NoGpuAdapter)
}

pub(crate) fn announce(device: &Device) {
    let Some(identity) = device.identity() else { return };
    program::tell(format!("adapter: {}", identity.name));
    if identity.physical.is_none() {
        program::tell("warning: this adapter is software that runs on the CPU. --device cpu is much faster");
    }
}

#[derive(Default)]
struct Launches(AtomicUsize);

impl LaunchObserver for Launches {
    fn launched(&self, _kernel: &'static str) {
        self.0.fetch_add(1, Ordering::Relaxed);
    }
}

/// How many kernels `work` launches. They are compiled and tuned but not run, so it must not trust their values.
pub(crate) fn count_launches(work: impl Fn() -> Result<(), TrainingError>) -> Result<usize, TrainingError> {
    let _dry_run = DryRun::new();
    // The first time, burn also launches the kernels that it chooses from.
    work()?;
    let launches = Arc::new(Launches::default());
    let _observation = LaunchObservation::new(launches.clone());
    work().map(|()| launches.0.load(Ordering::Relaxed))
}
