//! Where burn runs.

use crate::{TrainingError, task::Task};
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
    /// burn-wgpu, on Vulkan, Metal or DirectX: needs the cargo feature `gpu`
    #[value(alias = "wgpu")]
    Gpu,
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
            Self::Cuda => crate::gpu::open_cuda(),
            #[cfg(not(feature = "cuda"))]
            Self::Cuda => Err(TrainingError::DeviceNotBuilt { device: "cuda" }),
            #[cfg(feature = "gpu")]
            Self::Gpu => crate::gpu::open_wgpu(),
            #[cfg(not(feature = "gpu"))]
            Self::Gpu => Err(TrainingError::DeviceNotBuilt { device: "gpu" }),
        }
    }

    /// Opens the device, and says which adapter it is if it is a GPU.
    pub(crate) fn announce(self) -> Result<(), TrainingError> {
        self.open().map(|_device| {
            #[cfg(any(feature = "cuda", feature = "gpu"))]
            crate::gpu::announce(&_device);
        })
    }

    /// On a GPU, a panic inside burn becomes the error of the step that caused it.
    pub(crate) fn guard(self, task: Box<dyn Task>) -> Box<dyn Task> {
        #[cfg(any(feature = "cuda", feature = "gpu"))]
        if matches!(self, Self::Cuda | Self::Gpu) {
            return Box::new(crate::gpu::Guarded(task.into()));
        }
        task
    }
}
