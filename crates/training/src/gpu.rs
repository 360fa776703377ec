//! What the two GPU back ends need: opening an adapter, surviving its failures, and counting its kernels.

use crate::TrainingError;
use burn::{
    cubecl::{
        dry_run::DryRun,
        logging::{LaunchObservation, LaunchObserver},
    },
    tensor::{Device, Tensor},
};
use sagenet_dataset::program;
use std::{
    panic::{self, AssertUnwindSafe},
    sync::{
        Arc, OnceLock,
        atomic::{AtomicUsize, Ordering},
    },
};

/// burn reports a missing driver or a full memory by panicking, often on a thread of its own. The first
/// message is the cause, and none is printed.
pub(crate) fn guard<T>(work: impl FnOnce() -> Result<T, TrainingError>) -> Result<T, TrainingError> {
    let first_message = Arc::new(OnceLock::new());
    let (usual_hook, heard) = (panic::take_hook(), Arc::clone(&first_message));
    panic::set_hook(Box::new(move |panic| {
        heard.get_or_init(|| panic.payload_as_str().unwrap_or("no reason was given").to_owned());
    }));
    let outcome = panic::catch_unwind(AssertUnwindSafe(work));
    panic::set_hook(usual_hook);
    match (outcome, first_message.get()) {
        (Ok(outcome), None) => outcome,
        (_, message) => Err(TrainingError::device_failed(message.map_or("", String::as_str))),
    }
}

/// The device, if it can hold and give back one number.
fn probe(open: impl FnOnce() -> Device) -> Option<Device> {
    guard(|| {
        let device = open();
        crate::weights::values(Tensor::<1>::zeros([1], &device)).map(|_| device)
    })
    .ok()
}

#[cfg(feature = "cuda")]
pub(crate) fn open_cuda() -> Result<Device, TrainingError> {
    probe(|| Device::cuda(0)).ok_or(TrainingError::NoCudaDevice)
}

#[cfg(feature = "gpu")]
pub(crate) fn open_wgpu() -> Result<Device, TrainingError> {
    probe(|| Device::wgpu(Default::default())).ok_or(TrainingError::NoGpuAdapter)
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
