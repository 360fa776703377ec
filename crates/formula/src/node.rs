//! What a formula is made of.

/// One step of a formula. An operand is the place of an earlier node.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Node {
    Constant(f64),
    Variable(usize),
    Call(Function, usize),
    Binary(Operator, usize, usize),
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Function {
    Negate,
    Abs,
    Sign,
    Sqrt,
    Cbrt,
    Exp,
    ExpM1,
    Ln,
    Ln1P,
    Sin,
    Cos,
    Tan,
    Asin,
    Acos,
    Atan,
    Sinh,
    Cosh,
    Tanh,
    /// 1 - tanh, without the cancellation.
    TanhDeficit,
    Asinh,
    Acosh,
    Atanh,
    Erf,
    Erfc,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Operator {
    Add,
    Subtract,
    Multiply,
    Divide,
    Power,
    Min,
    Max,
    /// 0 below zero, 1 above, and the second operand at zero.
    Heaviside,
}
