//! Training through wgpu, on a card or on Mesa's software device: `cargo xtask test-gpu`.
#![cfg(feature = "gpu")]

mod workshop;

use safetensors::SafeTensors;
use std::fs;
use workshop::{TRAIN, Workshop};

/// On a software device, most of the time would go into timing kernels. Here each is timed once.
fn workshop(steps: usize, checkpoint_every: usize) -> Workshop {
    let workshop = Workshop::new(steps, checkpoint_every, 1e-3);
    let settings = "[autotune.bench]\nmin_samples = 1\nmax_samples = 1\nshort_circuit_samples = 1\n";
    fs::write(workshop.path("cubecl.toml"), settings).unwrap();
    workshop
}

fn losses(workshop: &Workshop, run: &str, column: usize) -> Vec<f64> {
    let log = fs::read_to_string(workshop.path(&format!("{run}/loss.csv"))).unwrap();
    log.lines().skip(1).map(|row| row.split(',').nth(column).unwrap().parse().unwrap()).collect()
}

/// After one step, AdamW's first moment is a tenth of the gradient.
fn gradient(workshop: &Workshop, run: &str) -> Vec<f32> {
    let bytes = fs::read(workshop.path(&format!("{run}/checkpoint.safetensors"))).unwrap();
    let moment = SafeTensors::deserialize(&bytes).unwrap().tensor("first_moment").unwrap();
    moment.data().as_chunks().0.iter().map(|&bytes| 10.0 * f32::from_le_bytes(bytes)).collect()
}

#[test]
fn both_networks_have_the_cpus_loss_and_gradient() {
    for (model, layout) in
        [("compact", sagenet_emulator::compact::layout()), ("lstm", sagenet_emulator::lstm::layout(5))]
    {
        let workshop = workshop(1, 1);
        let [cpu, gpu] = ["cpu", "gpu"].map(|device| {
            workshop
                .run(TRAIN, &format!("--model {model} --recipe recipe.toml --device {device} --out {device}"))
                .unwrap();
            (losses(&workshop, device, 1)[0], gradient(&workshop, device))
        });
        assert!((gpu.0 / cpu.0 - 1.0).abs() < 1e-5, "{} against {}", gpu.0, cpu.0);
        let mut end = 0;
        for (name, shape) in layout {
            let place = end..end + shape.iter().product::<usize>();
            end = place.end;
            let (gpu, cpu) = (&gpu.1[place.clone()], &cpu.1[place]);
            let largest = cpu.iter().fold(0f32, |largest, value| largest.max(value.abs()));
            let error = gpu
                .iter()
                .zip(cpu)
                .map(|(gpu, cpu)| (gpu - cpu).abs() / largest)
                .max_by(f32::total_cmp)
                .unwrap();
            assert!(error < 1e-4, "{name}: {error}");
        }
        assert_eq!(end, gpu.1.len());
    }
}

#[test]
fn a_run_on_the_gpu_follows_the_cpus_and_resumes_there() {
    let (workshop, train) = (workshop(30, 10), "--model compact --recipe recipe.toml");
    let output = workshop.command(TRAIN, &format!("{train} --out gpu --device gpu")).output().unwrap();
    let told = String::from_utf8(output.stderr).unwrap();
    assert!(output.status.success() && told.starts_with("adapter: "), "{told}");
    assert_eq!(told.contains("llvmpipe"), told.contains("warning: this adapter is software"), "{told}");
    workshop.run(TRAIN, &format!("{train} --out cpu")).unwrap();
    let [gpu, cpu] = ["gpu", "cpu"].map(|run| {
        workshop.run(TRAIN, &format!("{train} --out {run} --resume --steps 40")).unwrap();
        losses(&workshop, run, 2)
    });
    assert!(
        gpu.len() == 4 && gpu.iter().zip(&cpu).all(|(gpu, cpu)| (gpu / cpu - 1.0).abs() < 1e-4),
        "{gpu:?} {cpu:?}"
    );
}

#[cfg(target_os = "linux")]
#[test]
fn without_a_gpu_adapter_there_is_one_line_and_the_checkpoint_stays() {
    let (workshop, train) = (workshop(10, 10), "--model compact --recipe recipe.toml --out run");
    workshop.run(TRAIN, train).unwrap();
    let before = workshop.fingerprint("run/checkpoint.safetensors");
    let mut resume = workshop.command(TRAIN, &format!("{train} --resume --steps 20 --device gpu"));
    let no_driver = workshop.path("none.json");
    let output = resume
        .env("VK_DRIVER_FILES", &no_driver)
        .env("VK_ICD_FILENAMES", &no_driver)
        .env("__EGL_VENDOR_LIBRARY_FILENAMES", &no_driver)
        .output()
        .unwrap();
    let told = String::from_utf8(output.stderr).unwrap();
    assert!(output.status.code() == Some(2) && told.lines().count() == 1, "{told}");
    assert!(told.contains("no GPU adapter") && workshop.fingerprint("run/checkpoint.safetensors") == before);
}

/// Builds tests/small_gpu/loader.rs as the workshop's libvulkan.so.1, and returns the path of the real one.
#[cfg(target_os = "linux")]
fn install_small_gpu(workshop: &Workshop) -> String {
    // Without `nodelete` it would be unloaded, and the real loader would answer to its name.
    let options = "--edition 2024 --crate-type cdylib -C link-arg=-Wl,-z,nodelete -o libvulkan.so.1";
    let source = concat!(env!("CARGO_MANIFEST_DIR"), "/tests/small_gpu/loader.rs");
    assert!(workshop.command("rustc", options).arg(source).status().unwrap().success());
    let libraries = workshop.run("/sbin/ldconfig", "-p").unwrap();
    let loader = libraries.lines().find(|line| line.contains("libvulkan.so.1 ") && line.contains("64"));
    loader.unwrap().split("=> ").nth(1).unwrap().into()
}

#[cfg(target_os = "linux")]
#[test]
fn too_little_memory_stops_the_run_with_one_line_and_the_checkpoint_stays() {
    let (workshop, train) = (workshop(10, 1), "--model compact --recipe recipe.toml --out run");
    let real_loader = install_small_gpu(&workshop);
    workshop.run(TRAIN, train).unwrap();
    let resume = format!("{train} --resume --steps 20");
    // Too little to open the device, to hold the weights, and to tune the kernels.
    for megabytes in ["0", "20", "100"] {
        let output = workshop
            .command(TRAIN, &format!("{resume} --device gpu"))
            .env("LD_LIBRARY_PATH", workshop.path(""))
            .env("SMALL_GPU_LOADER", &real_loader)
            .env("SMALL_GPU_MEGABYTES", megabytes)
            .output()
            .unwrap();
        let told = String::from_utf8(output.stderr).unwrap();
        let is_news = |line: &&str| !line.starts_with("adapter: ") && !line.starts_with("warning: ");
        let news: Vec<&str> = told.lines().filter(is_news).collect();
        assert_eq!(output.status.code(), Some(2), "{told}");
        assert!(matches!(news[..], [line] if line.contains("too little memory")), "{told}");
    }
    // The failed runs left no trace.
    workshop.run(TRAIN, &resume).unwrap();
    workshop.run(TRAIN, "--model compact --recipe recipe.toml --out unbroken").unwrap();
    workshop.run(TRAIN, "--model compact --recipe recipe.toml --out unbroken --resume --steps 20").unwrap();
    assert_eq!(
        workshop.fingerprint("run/checkpoint.safetensors"),
        workshop.fingerprint("unbroken/checkpoint.safetensors")
    );
}
