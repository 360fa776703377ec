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
