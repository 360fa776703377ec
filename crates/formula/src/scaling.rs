//! Telling whether a variable is only a factor of the whole formula, as m is of m^2 x^2 / 2.

use crate::node::{Function, Node, Operator};

/// How a part of a formula depends on the variable.
#[derive(Clone, Copy, PartialEq)]
enum Dependence {
    /// It is proportional to this power of it, which is 0 if it is absent.
    Power(f64),
    /// It is proportional to some function of it.
    Factor,
    Mixed,
}

const ABSENT: Dependence = Dependence::Power(0.0);

impl Dependence {
    fn raised_to(self, exponent: Option<f64>) -> Self {
        match (self, exponent) {
            (Self::Power(power), Some(exponent)) => Self::Power(power * exponent),
            (Self::Power(power), None) if power != 0.0 => Self::Factor,
            _ => self,
        }
    }

    fn times(self, other: Self) -> Self {
        match (self, other) {
            (Self::Power(left), Self::Power(right)) => Self::Power(left + right),
            (Self::Mixed, _) | (_, Self::Mixed) => Self::Mixed,
            _ => Self::Factor,
        }
    }
}

pub(crate) fn only_scales(nodes: &[Node], variable: usize, argument: Option<usize>) -> bool {
    let (mut found, mut has_argument): (Vec<Dependence>, Vec<bool>) = (Vec::new(), Vec::new());
    for &node in nodes {
        let varies = match node {
            Node::Constant(_) => false,
            Node::Variable(index) => Some(index) == argument,
            Node::Call(_, x) => has_argument[x],
            Node::Binary(_, left, right) => has_argument[left] || has_argument[right],
        };
        let dependence = match node {
            Node::Variable(index) if index == variable => Dependence::Power(1.0),
            Node::Constant(_) | Node::Variable(_) => ABSENT,
            Node::Call(Function::Negate | Function::Abs, x) => found[x],
            Node::Call(Function::Sqrt, x) => found[x].raised_to(Some(0.5)),
            Node::Call(_, x) if found[x] == ABSENT => ABSENT,
            Node::Binary(_, left, right) if [found[left], found[right]] == [ABSENT; 2] => ABSENT,
            Node::Binary(Operator::Multiply, left, right) => found[left].times(found[right]),
            Node::Binary(Operator::Divide, left, right) => {
                found[left].times(found[right].raised_to(Some(-1.0)))
            }
            Node::Binary(Operator::Power, base, exponent)
                if found[exponent] == ABSENT && !has_argument[exponent] =>
            {
                found[base].raised_to(if let Node::Constant(value) = nodes[exponent] {
                    Some(value)
                } else {
                    None
                })
            }
            Node::Binary(Operator::Add | Operator::Subtract, left, right)
                if found[left] == found[right] && found[left] != Dependence::Factor =>
            {
                found[left]
            }
            _ => Dependence::Mixed,
        };
        found.push(if dependence == Dependence::Mixed && !varies { Dependence::Factor } else { dependence });
        has_argument.push(varies);
    }
    found.last() != Some(&Dependence::Mixed)
}
