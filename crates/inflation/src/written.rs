//! A model as plain data, under the keys of a parameter file and of JSON output.

use crate::{ModelSpec, Potential, SpecError, WrittenSource, written_source::WrittenScalar};
use sagenet_cosmology::{
    Backreaction, Extensions, Point, PrimordialTable, Reheating, Saturation, Sources, WTable,
};
use serde::{Deserialize, Deserializer, Serialize, Serializer};
use serde_json::{Map, Value};

/// Values by name, in their order.
#[derive(Clone, Debug, Default)]
struct Named(Vec<(String, f64)>);

impl<'a> FromIterator<(&'a str, f64)> for Named {
    fn from_iter<Values: IntoIterator<Item = (&'a str, f64)>>(values: Values) -> Self {
        Self(values.into_iter().map(|(name, value)| (name.into(), value)).collect())
    }
}

impl Serialize for Named {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.collect_map(self.0.iter().map(|(name, value)| (name, value)))
    }
}

impl<'de> Deserialize<'de> for Named {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        let number = |(name, value): (String, Value)| Ok((name, f64::deserialize(value)?));
        let values: serde_json::Result<_> = Map::deserialize(deserializer)?.into_iter().map(number).collect();
        values.map(Self).map_err(serde::de::Error::custom)
    }
}

/// What serde makes of a [`ModelSpec`].
#[derive(Clone, Debug, Default, Serialize, Deserialize)]
#[serde(default, deny_unknown_fields)]
pub struct Written {
    #[serde(skip_serializing_if = "Option::is_none")]
    params: Option<Named>,
    #[serde(skip_serializing_if = "Option::is_none")]
    w_table: Option<Vec<[f64; 2]>>,
    #[serde(skip_serializing_if = "Option::is_none")]
    primordial: Option<Vec<[f64; 2]>>,
    #[serde(skip_serializing_if = "std::ops::Not::not")]
    neutrino_damping: bool,
    #[serde(skip_serializing_if = "Option::is_none")]
    saturation: Option<String>,
    #[serde(skip_serializing_if = "Option::is_none")]
    reheating: Option<String>,
    #[serde(skip_serializing_if = "Option::is_none")]
    backreaction: Option<String>,
    #[serde(skip_serializing_if = "std::ops::Not::not")]
    w_re_from_the_potential: bool,
    #[serde(skip_serializing_if = "Option::is_none")]
    potential: Option<String>,
    #[serde(skip_serializing_if = "Option::is_none")]
    shape: Option<Named>,
    #[serde(skip_serializing_if = "Option::is_none")]
    phi_start: Option<f64>,
    #[serde(skip_serializing_if = "Vec::is_empty")]
    sources: Vec<WrittenSource>,
    #[serde(skip_serializing_if = "Option::is_none")]
    scalar: Option<WrittenScalar>,
}

impl Written {
    fn of_parts(extensions: &Extensions, sources: &Sources) -> Self {
        Self {
            w_table: extensions.w_table.as_ref().map(|table| table.rows().into()),
            primordial: extensions.primordial.as_ref().map(|table| table.rows().into()),
            neutrino_damping: extensions.neutrino_damping,
            saturation: (extensions.saturation != Saturation::Cut).then(|| extensions.saturation.to_string()),
            reheating: (extensions.reheating != Reheating::Sudden).then(|| extensions.reheating.to_string()),
            backreaction: (extensions.backreaction != Backreaction::On)
                .then(|| extensions.backreaction.to_string()),
            ..Self::of_sources(sources)
        }
    }

    /// Only the keys `sources` and `scalar`.
    pub fn of_sources(sources: &Sources) -> Self {
        let others = sources.declarations().filter(|one| !one.is_scalar());
        Self {
            sources: others.map(Into::into).collect(),
            scalar: sources.scalar().map(Into::into),
            ..Self::default()
        }
    }

    /// All of a point but its `params`.
    pub fn beside_the_parameters(point: &Point) -> Self {
        let inflaton = point.extensions.potential.as_ref();
        Self {
            potential: inflaton.map(|one| one.potential.clone()),
            shape: (inflaton.is_some() || !point.sources.is_empty()).then(|| point.shape().collect()),
            phi_start: inflaton.and_then(|one| one.phi_start),
            ..Self::of_parts(&point.extensions, point.sources.sources())
        }
    }
}

impl From<ModelSpec> for Written {
    fn from(spec: ModelSpec) -> Self {
        Self {
            params: Some(spec.given().collect()),
            potential: spec.choice.potential.map(|potential| potential.text().into()),
            shape: Some(Named(spec.choice.shape)),
            phi_start: spec.choice.phi_start,
            w_re_from_the_potential: spec.choice.w_re_from_the_potential,
            ..Self::of_parts(&spec.extensions, &spec.choice.sources)
        }
    }
}

impl TryFrom<Written> for ModelSpec {
    type Error = SpecError;

    fn try_from(written: Written) -> Result<Self, SpecError> {
        let mut spec = Self::default();
        for (name, value) in written.params.unwrap_or_default().0 {
            spec.values.insert(name.parse()?, value)?;
        }
        spec.extensions.w_table = written.w_table.map(WTable::new).transpose()?.map(Into::into);
        spec.extensions.primordial =
            written.primordial.map(PrimordialTable::new).transpose()?.map(Into::into);
        spec.extensions.neutrino_damping = written.neutrino_damping;
        spec.extensions.saturation =
            written.saturation.map(|rule| rule.parse()).transpose()?.unwrap_or_default();
        spec.extensions.reheating =
            written.reheating.map(|word| word.parse()).transpose()?.unwrap_or_default();
        spec.extensions.backreaction =
            written.backreaction.map(|word| word.parse()).transpose()?.unwrap_or_default();
        spec.choice.w_re_from_the_potential = written.w_re_from_the_potential;
        spec.choice.potential =
            written.potential.map(|text| Potential::parse(&text)).transpose()?.map(Into::into);
        (spec.choice.shape, spec.choice.phi_start) = (written.shape.unwrap_or_default().0, written.phi_start);
        spec.choice.sources = written
            .scalar
            .map(Into::into)
            .into_iter()
            .chain(written.sources)
            .try_fold(Sources::default(), |all, one| one.added_to(all))?;
        Ok(spec)
    }
}
