//! Interpolation on even steps, by the polynomial through the nearest nodes.

/// Nodes in the polynomial.
pub(crate) const STENCIL: usize = 8;

/// The weights of nodes at 0, 1, ... for the value at `place`.
pub(crate) fn weights<const NODES: usize>(place: f64) -> [f64; NODES] {
    // Products from the left and from the right give each weight without a division by zero.
    let (mut weights, mut product) = ([1.0; NODES], 1.0);
    for (node, weight) in weights.iter_mut().enumerate().skip(1) {
        product *= (place - (node - 1) as f64) * (1.0 / node as f64);
        *weight = product;
    }
    product = 1.0;
    for node in (0..NODES - 1).rev() {
        product *= ((node + 1) as f64 - place) * (1.0 / (NODES - 1 - node) as f64);
        weights[node] *= product;
    }
    weights
}

/// The first of the nodes around `place`, and their weights.
pub(crate) fn centred<const NODES: usize>(place: f64) -> (i32, [f64; NODES]) {
    let first = place.floor() as i32 + 1 - (NODES / 2) as i32;
    (first, weights(place - f64::from(first)))
}

/// The same among `count` nodes from 0 on. Beyond the ends it gives the end's value.
pub(crate) fn within(place: f64, count: usize) -> (usize, [f64; STENCIL]) {
    let place = place.clamp(0.0, (count - 1) as f64);
    let first = (place as usize + 1).saturating_sub(STENCIL / 2).min(count - STENCIL);
    (first, weights(place - first as f64))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_polynomial_of_the_seventh_degree_is_reproduced() {
        let curve = |x: f64| (x - 2.5).powi(7) - 3.0 * x * x;
        let sum = |first: f64, weights: [f64; STENCIL]| {
            (0..STENCIL).map(|node| weights[node] * curve(first + node as f64)).sum::<f64>()
        };
        for place in [0.0, 0.3, 4.0, 5.7, 10.9] {
            let ((first, around), (start, inside)) = (centred(place), within(place, 12));
            for found in [sum(f64::from(first), around), sum(start as f64, inside)] {
                assert!((found - curve(place)).abs() < 1e-6, "at {place}");
            }
        }
    }
}
