//! A fit stops when it is told to, also after its sampling.

use sagenet_emulator::Emulator;
use sagenet_inference::{Derived, Fit, FitError, Prior};
use sagenet_observations::{Input, Likelihood, Neff};
use std::sync::atomic::{AtomicUsize, Ordering};

#[test]
fn ctrl_c_is_heard_while_the_chain_is_made() {
    static ROWS: AtomicUsize = AtomicUsize::new(0);
    let counted = Derived::new(Input::named("counted"), |_| Ok(ROWS.fetch_add(1, Ordering::Relaxed) as f64));
    let fit =
        Fit::new(Prior::named_or_file("paper").unwrap(), vec![Likelihood::Neff(Neff::default())]).unwrap();
    let outcome =
        fit.with_derived(counted).run(&Emulator::compact().unwrap(), |_| ROWS.load(Ordering::Relaxed) < 100);
    assert!(matches!(outcome, Err(FitError::Interrupted)) && ROWS.load(Ordering::Relaxed) < 2000);
}
