//! Telling when two likelihoods hold the same data.

use crate::ObservationError;

/// One observation of the sky, which may count only once.
#[derive(Clone, Debug)]
pub struct Measurement {
    key: String,
    name: String,
    /// The number that it is a measurement of, and those whose measurements it is already made from.
    quantity: Option<String>,
    includes: &'static [&'static str],
}

impl Measurement {
    /// Whether it has this key.
    #[doc(hidden)]
    pub fn is(&self, key: &str) -> bool {
        self.key == key
    }

    /// Two with one `key` are the same. `name` is for the message that says so.
    pub fn new(key: &str, name: &str) -> Self {
        Self { key: key.into(), name: name.into(), quantity: None, includes: &[] }
    }

    /// A Gaussian measurement of one number.
    pub(crate) fn gaussian(quantity: &str, mean: f64, sigma: f64) -> Self {
        let name = format!("{quantity} = {mean} +- {sigma}");
        Self { quantity: Some(quantity.into()), ..Self::new(&name, &name) }
    }

    /// Says that other measurements of these numbers come from the same data.
    pub(crate) fn including(self, includes: &'static [&'static str]) -> Self {
        Self { includes, ..self }
    }

    fn holds(&self, other: &Self) -> bool {
        other.quantity.as_deref().is_some_and(|quantity| self.includes.contains(&quantity))
    }

    /// Refuses a list that holds one twice.
    pub fn require_distinct(all: impl IntoIterator<Item = Self>) -> Result<(), ObservationError> {
        let all: Vec<Self> = all.into_iter().collect();
        for (index, one) in all.iter().enumerate() {
            let refuse = |reason: &str| {
                Err(ObservationError::Setting(format!(
                    "{} would count twice{reason}: leave one out",
                    one.name
                )))
            };
            if all[..index].iter().any(|earlier| earlier.key == one.key) {
                return refuse("");
            }
            if let Some(other) = all.iter().find(|other| other.holds(one)) {
                return refuse(&format!(", since {} measures that too", other.name));
            }
        }
        Ok(())
    }
}
