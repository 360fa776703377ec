//! Where burn runs.

use crate::TrainingError;
use burn::tensor::Device;

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, clap::ValueEnum)]
pub(crate) enum DeviceName {
    /// burn-flex, with the LSTM's recurrence in one fused kernel
    #[default]
    #[value(alias = "flex")]
    Cpu,
    /// burn-ndarray: needs the cargo feature `ndarray`
    Ndarray,
    /// burn-cuda: needs the cargo feature `cuda`
    Cuda,
}

impl DeviceName {
    pub(crate) fn open(self) -> Result<Device, TrainingError> {
        match self {
            Self::Cpu => Ok(Device::flex()),
            #[cfg(feature = "ndarray")]
            #[expect(deprecated, reason = "burn prefers flex, which is the default here too")]
            Self::Ndarray => Ok(Device::ndarray()),
            #[cfg(not(feature = "ndarray"))]
            Self::Ndarray => Err(TrainingError::DeviceNotBuilt { device: "ndarray" }),
            #[cfg(feature = "cuda")]
            Self::Cuda => open_cuda(),
            #[cfg(not(feature = "cuda"))]
            Self::Cuda => Err(TrainingError::DeviceNotBuilt { device: "cuda" }),
        }
    }
}

/// burn panics when the driver or the card is missing, so the first use is a guarded probe.
#[cfg(feature = "cuda")]
fn open_cuda() -> Result<Device, TrainingError> {
    let hook = std::panic::take_hook();
    std::panic::set_hook(Box::new(|_| {}));
    let probe = std::panic::catch_unwind(|| {
        let device = Device::cuda(0);
        burn::tensor::Tensor::<1>::zeros([1], &device).try_into_data().is_ok().then_some(device)
    });
    std::panic::set_hook(hook);
    probe.ok().flatten().ok_or(TrainingError::NoCudaDevice)
}
