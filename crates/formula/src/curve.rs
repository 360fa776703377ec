//! A formula as a function of one variable.
//!
//! It is evaluated with floats, and again with `Wide` numbers if any part left their range.

use crate::{
    node::{Node, Operator},
    operations::{Dual, call, operate},
    real::{Real, Wide},
};

/// A formula whose other variables have their values. It holds the scratch space for its own evaluation.
#[derive(Clone, Debug)]
pub struct Curve {
    nodes: Vec<Node>,
    plain: Vec<Dual<f64>>,
    /// Empty unless the last evaluation needed it.
    wide: Vec<Dual<Wide>>,
}

/// A formula v at one place, in terms that do not overflow.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub struct LogSlope {
    /// 1, 0 or -1, or NaN if v or its derivative is not finite.
    pub sign: f64,
    /// v'/v. One that is too small for a float keeps its sign.
    pub slope: f64,
}

/// The value of a node whose operands are constants, if a float can hold it.
fn folded(node: Node, earlier: &[Node]) -> Option<f64> {
    let constant = |place: usize| if let Node::Constant(value) = earlier[place] { Some(value) } else { None };
    let value = match node {
        Node::Call(function, operand) => call(function, constant(operand)?).0,
        Node::Binary(operator, left, right) => operate(operator, constant(left)?, constant(right)?).0,
        Node::Constant(_) | Node::Variable(_) => return None,
    };
    value.is_normal().then_some(value)
}

#[inline(always)]
fn evaluate<T: Real>(nodes: &[Node], x: f64, results: &mut [Dual<T>]) {
    for (place, node) in nodes.iter().enumerate() {
        results[place] = match *node {
            Node::Constant(value) => Dual::constant(value),
            Node::Variable(_) => Dual { value: T::of(x), slope: T::of(1.0) },
            Node::Call(function, operand) => results[operand].called(function),
            Node::Binary(operator, left, right) => results[left].combined(operator, results[right]),
        };
    }
}

fn push_marks<T: Real>(nodes: &[Node], results: &[Dual<T>], marks: &mut Vec<bool>) {
    let is_positive = |value: T| value.mantissa() > 0.0;
    for (node, result) in nodes.iter().zip(results) {
        match *node {
            Node::Constant(_) => continue,
            Node::Binary(Operator::Add | Operator::Subtract, left, right) => {
                marks.push(is_positive(results[left].value.abs() - results[right].value.abs()));
            }
            Node::Binary(Operator::Min | Operator::Max, left, right) => {
                marks.push(is_positive(results[left].value - results[right].value));
            }
            _ => {}
        }
        marks.extend([is_positive(result.value), is_positive(result.slope)]);
    }
}

impl Curve {
    pub(crate) fn new(formula: &[Node], argument: Option<usize>, others: &[f64]) -> Self {
        let value_of = |variable: usize| {
            let place = variable - usize::from(argument.is_some_and(|argument| argument < variable));
            others.get(place).copied().unwrap_or(f64::NAN)
        };
        let mut nodes: Vec<Node> = Vec::with_capacity(formula.len());
        for &node in formula {
            nodes.push(match node {
                Node::Variable(variable) if Some(variable) != argument => Node::Constant(value_of(variable)),
                _ => folded(node, &nodes).map_or(node, Node::Constant),
            });
        }
        Self { plain: vec![Dual::constant(0.0); nodes.len()], wide: Vec::new(), nodes }
    }

    fn evaluate_wide(&mut self, x: f64) -> Dual<Wide> {
        self.wide.resize(self.nodes.len(), Dual::constant(0.0));
        evaluate(&self.nodes, x, &mut self.wide);
        self.wide[self.nodes.len() - 1]
    }

    /// Its value, which is NaN where it has none.
    pub fn value(&mut self, x: f64) -> f64 {
        let (results, mut is_in_range) = (&mut self.plain, true);
        for (place, node) in self.nodes.iter().enumerate() {
            results[place].value = match *node {
                Node::Constant(value) => value,
                Node::Variable(_) => x,
                Node::Call(function, operand) => call(function, results[operand].value).0,
                Node::Binary(operator, left, right) => {
                    operate(operator, results[left].value, results[right].value).0
                }
            };
            is_in_range &= results[place].value.is_finite();
        }
        let value = results[results.len() - 1].value;
        if is_in_range && value.is_normal() { value } else { self.evaluate_wide(x).value.float() }
    }

    /// Its sign and its logarithmic derivative.
    pub fn log_slope(&mut self, x: f64) -> LogSlope {
        const LEAST_SLOPE: f64 = 1e-100;
        self.wide.clear();
        evaluate(&self.nodes, x, &mut self.plain);
        let Dual { value, slope } = self.plain[self.plain.len() - 1];
        let is_in_range = self.plain.iter().fold(true, |all, result| all & result.value.is_finite());
        let ratio = slope / value;
        if is_in_range
            && value.is_normal()
            && slope.is_normal()
            && (LEAST_SLOPE..f64::MAX).contains(&ratio.abs())
        {
            return LogSlope { sign: value.signum(), slope: ratio };
        }
        let Dual { value, slope } = self.evaluate_wide(x);
        let ratio = slope / value;
        let sign = match value.mantissa() {
            0.0 => 0.0,
            mantissa if mantissa.is_finite() && ratio.float().is_finite() => mantissa.signum(),
            _ => f64::NAN,
        };
        let size = if slope.mantissa() == 0.0 { 0.0 } else { ratio.float().abs().max(LEAST_SLOPE) };
        LogSlope { sign, slope: size.copysign(ratio.mantissa()) }
    }

    /// ln |v| at the place of the last [`log_slope`](Self::log_slope).
    pub fn last_ln_value(&self) -> f64 {
        match self.wide.last() {
            Some(result) => result.value.abs().ln().float(),
            None => self.plain[self.plain.len() - 1].value.abs().ln(),
        }
    }

    /// Facts about its parts at the place of the last [`log_slope`](Self::log_slope): the sign of each part and of its
    /// slope, and which term of each sum is the larger.
    ///
    /// A narrow feature, such as a bump or a step, lies where one of these changes. Unlike the feature itself, that
    /// change shows from any distance.
    pub fn last_marks(&self) -> Vec<bool> {
        let mut marks = Vec::with_capacity(3 * self.nodes.len());
        if self.wide.is_empty() {
            push_marks(&self.nodes, &self.plain, &mut marks);
        } else {
            push_marks(&self.nodes, &self.wide, &mut marks);
        }
        marks
    }
}
