//! Stands in for the Vulkan loader, and gives the GPU only `SMALL_GPU_MEGABYTES` of memory.
//!
//! Every call goes on to the real loader, which is at `SMALL_GPU_LOADER`. tests/gpu.rs builds this file.
#![cfg(target_os = "linux")]
#![expect(unsafe_code, reason = "it sits between two C interfaces, and keeps the signatures of both")]

use std::{
    env,
    ffi::{CStr, CString, c_char, c_int, c_void},
    mem::transmute,
    sync::atomic::{AtomicPtr, AtomicU64, Ordering::SeqCst},
};

type Pointer = *mut c_void;
type GetProcAddr = unsafe extern "C" fn(Pointer, *const c_char) -> Pointer;
type AllocateMemory = unsafe extern "C" fn(Pointer, &MemoryAllocateInfo, Pointer, Pointer) -> c_int;

const RTLD_NOW: c_int = 2;
const VK_ERROR_OUT_OF_DEVICE_MEMORY: c_int = -2;

static REAL_GET_DEVICE_PROC_ADDR: AtomicPtr<c_void> = AtomicPtr::new(std::ptr::null_mut());
static REAL_ALLOCATE_MEMORY: AtomicPtr<c_void> = AtomicPtr::new(std::ptr::null_mut());
static BYTES_ASKED: AtomicU64 = AtomicU64::new(0);

/// The start of `VkMemoryAllocateInfo`.
#[repr(C)]
struct MemoryAllocateInfo {
    kind: u32,
    next: Pointer,
    bytes: u64,
}

unsafe extern "C" {
    fn dlopen(path: *const c_char, flags: c_int) -> Pointer;
    fn dlsym(library: Pointer, name: *const c_char) -> Pointer;
}

#[unsafe(export_name = "vkGetInstanceProcAddr")]
unsafe extern "C" fn get_instance_proc_addr(instance: Pointer, name: *const c_char) -> Pointer {
    let loader = CString::new(env::var("SMALL_GPU_LOADER").unwrap()).unwrap();
    unsafe {
        let real = dlsym(dlopen(loader.as_ptr(), RTLD_NOW), c"vkGetInstanceProcAddr".as_ptr());
        let function = transmute::<Pointer, GetProcAddr>(real)(instance, name);
        if CStr::from_ptr(name) != c"vkGetDeviceProcAddr" {
            return function;
        }
        REAL_GET_DEVICE_PROC_ADDR.store(function, SeqCst);
    }
    get_device_proc_addr as Pointer
}

unsafe extern "C" fn get_device_proc_addr(device: Pointer, name: *const c_char) -> Pointer {
    unsafe {
        let function =
            transmute::<Pointer, GetProcAddr>(REAL_GET_DEVICE_PROC_ADDR.load(SeqCst))(device, name);
        if CStr::from_ptr(name) != c"vkAllocateMemory" {
            return function;
        }
        REAL_ALLOCATE_MEMORY.store(function, SeqCst);
    }
    allocate_memory as Pointer
}

/// Memory that is freed does not come back, as if another program took it.
unsafe extern "C" fn allocate_memory(
    device: Pointer,
    info: &MemoryAllocateInfo,
    allocator: Pointer,
    memory: Pointer,
) -> c_int {
    let megabytes: u64 = env::var("SMALL_GPU_MEGABYTES").unwrap().parse().unwrap();
    if BYTES_ASKED.fetch_add(info.bytes, SeqCst) + info.bytes > megabytes << 20 {
        return VK_ERROR_OUT_OF_DEVICE_MEMORY;
    }
    unsafe {
        transmute::<Pointer, AllocateMemory>(REAL_ALLOCATE_MEMORY.load(SeqCst))(
            device, info, allocator, memory,
        )
    }
}
