use super::*;
use crate::recipe::Architecture;
use rand::SeedableRng;
use sagenet_dataset::{Design, Prior, generate};
use sagenet_files::Existing;

fn small_task() -> (LstmTask, Vec<f32>) {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("data.h5");
    generate(
        &Design::new(Prior::named_or_file("paper").unwrap(), 30, 1).unwrap(),
        &path,
        Existing::Keep,
        |_| true,
    )
    .unwrap();
    let data = DataSet::open(&path).unwrap();
    let recipe = Recipe::named_or_file(Architecture::Lstm, "quick", None).unwrap();
    let task = LstmTask::new(&data, &Split::new(data.points(), 0), &recipe, DeviceName::Cpu).unwrap();
    let weights = task.initial_weights(&mut ChaCha8Rng::seed_from_u64(4));
    (task, weights)
}

#[test]
fn the_fused_kernel_gives_burns_gradient() {
    let (task, weights) = small_task();
    let rows = [0, 5, 3];
    let (fused, plain) = (
        task.loss_and_gradient(&weights, &rows, 0).unwrap(),
        task.plain(&weights, &rows, rows.len(), 0).unwrap(),
    );
    assert!((fused.0 / plain.0 - 1.0).abs() < 1e-5);
    for (name, _, place) in weights::places(&task.layout) {
        let (fused, plain) = (&fused.1[place.clone()], &plain.1[place]);
        let largest = plain.iter().fold(0f32, |largest, value| largest.max(value.abs()));
        assert!(
            largest > 0.0
                && fused.iter().zip(plain).all(|(left, right)| (left - right).abs() < 1e-4 * largest),
            "{name}"
        );
    }
}

#[test]
fn the_inference_kernel_agrees_with_burns_forward_pass() {
    let (task, weights) = small_task();
    let rows: Vec<usize> = (0..13).collect();
    let mut graph = Graph::new(&task.layout, &weights, &task.device);
    let projected = task.encode(&mut graph, &rows);
    let hidden = network::recur(&mut graph, projected);
    let expected = weights::values(network::decode(&mut graph, hidden)).unwrap();

    let stored = TensorFile::from_bytes(&task.model(&weights).to_bytes().unwrap(), "model").unwrap();
    for instructions in Instructions::available() {
        let curves = Lstm::read(&stored).unwrap().forward(instructions, &task.training.points[..rows.len()]);
        for (index, pair) in expected.chunks(2).enumerate() {
            let found = curves[index % rows.len()][index / rows.len()];
            assert!(
                (found[0] - pair[0]).abs() < 1e-5 && (found[1] - pair[1]).abs() < 1e-5,
                "{found:?} against {pair:?}"
            );
        }
    }
}

#[test]
fn scalers_are_fitted_on_the_training_split_alone() {
    let (task, _) = small_task();
    let mean = |examples: &Examples| {
        examples.targets.iter().map(|pair| f64::from(pair[1])).sum::<f64>() / examples.targets.len() as f64
    };
    assert!(mean(&task.training).abs() < 1e-6 && mean(&task.validation).abs() > 1e-3);
}
