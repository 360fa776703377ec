//! From tokens to nodes, by Python's rules of precedence:
//!
//! ```text
//! sum     = product { ("+" | "-") product }
//! product = signed { ("*" | "/") signed }
//! signed  = { "+" | "-" } power
//! power   = operand [ ("^" | "**") signed ]
//! ```
//!
//! What can be read in two ways is refused: `a^b^c`, and a product without its `*`, as in `1/2 x`.

use crate::{
    Formula, MOST_DEPTH,
    node::{Function, Node, Operator},
    spelling::{Callee, FUNCTION_NAMES, callee},
    tokens::{Kind, Token},
};
use std::f64::consts::{E, PI};

/// The place of a node.
type Parsed = Result<usize, String>;

struct Parser<'a> {
    tokens: &'a [Token<'a>],
    nodes: Vec<Node>,
    names: Vec<String>,
    depth: usize,
}

fn closing(opening: char) -> Option<char> {
    [('(', ')'), ('[', ']'), ('{', '}')].into_iter().find(|pair| pair.0 == opening).map(|pair| pair.1)
}

pub(crate) fn parse(tokens: &[Token<'_>]) -> Result<Formula, String> {
    let mut parser = Parser { tokens, nodes: Vec::new(), names: Vec::new(), depth: 0 };
    parser.sum()?;
    if !parser.tokens.is_empty() {
        return Err(parser.unexpected("an operator, such as `*`,"));
    }
    let mut names = parser.names.clone();
    names.sort();
    for node in &mut parser.nodes {
        if let Node::Variable(index) = node {
            *index = names.partition_point(|name| *name < parser.names[*index]);
        }
    }
    Ok(Formula { nodes: parser.nodes, names })
}

impl<'a> Parser<'a> {
    fn next(&self) -> Option<&'a Kind> {
        self.tokens.first().map(|token| &token.kind)
    }

    fn skip(&mut self) {
        self.tokens = &self.tokens[1..];
    }

    fn take(&mut self, mark: char) -> bool {
        let is_next = self.next() == Some(&Kind::Mark(mark));
        self.tokens = &self.tokens[usize::from(is_next)..];
        is_next
    }

    fn unexpected(&self, wanted: &str) -> String {
        match self.tokens.first() {
            Some(Token { kind: Kind::Mark(')' | ']' | '}'), text, column }) if self.depth == 0 => {
                format!("the `{text}` at character {column} closes no bracket")
            }
            Some(Token { text, column, .. }) => {
                format!("{wanted} is missing before `{text}`, at character {column}")
            }
            None => format!("{wanted} is missing at its end"),
        }
    }

    fn close(&mut self, mark: char) -> Result<(), String> {
        if self.take(mark) { Ok(()) } else { Err(self.unexpected(&format!("an operator or `{mark}`"))) }
    }

    fn push(&mut self, node: Node) -> usize {
        self.nodes.push(node);
        self.nodes.len() - 1
    }

    /// All recursion goes through here, so the stack is bounded.
    fn nested<T>(&mut self, parse: impl FnOnce(&mut Self) -> Result<T, String>) -> Result<T, String> {
        if self.depth == MOST_DEPTH {
            return Err(format!("its brackets and powers lie deeper than the limit of {MOST_DEPTH}"));
        }
        self.depth += 1;
        let parsed = parse(self);
        self.depth -= 1;
        parsed
    }

    fn sum(&mut self) -> Parsed {
        let mut left = self.product()?;
        while let Some(Kind::Mark(mark @ ('+' | '-'))) = self.next() {
            self.skip();
            let (operator, right) =
                (if *mark == '+' { Operator::Add } else { Operator::Subtract }, self.product()?);
            left = self
                .tail_of_tanh(operator, left, right)
                .unwrap_or_else(|| self.push(Node::Binary(operator, left, right)));
        }
        Ok(left)
    }

    /// 1 - tanh x, 1 + tanh x and 1 - tanh^2 x, which as sums would lose all their digits far out.
    fn tail_of_tanh(&mut self, operator: Operator, left: usize, right: usize) -> Option<usize> {
        let tanh_of = |node: Node| if let Node::Call(Function::Tanh, x) = node { Some(x) } else { None };
        let rise = |parser: &mut Self, x: usize| {
            let mirrored = parser.push(Node::Call(Function::Negate, x));
            parser.push(Node::Call(Function::TanhDeficit, mirrored))
        };
        match (operator, self.nodes[left], self.nodes[right]) {
            (Operator::Add, Node::Constant(1.0), other) | (Operator::Add, other, Node::Constant(1.0)) => {
                Some(rise(self, tanh_of(other)?))
            }
            (_, Node::Constant(1.0), Node::Binary(Operator::Power, base, two))
                if self.nodes[two] == Node::Constant(2.0) =>
            {
                let x = tanh_of(self.nodes[base])?;
                let (fall, rise) = (self.push(Node::Call(Function::TanhDeficit, x)), rise(self, x));
                Some(self.push(Node::Binary(Operator::Multiply, fall, rise)))
            }
            (_, Node::Constant(1.0), other) => {
                Some(self.push(Node::Call(Function::TanhDeficit, tanh_of(other)?)))
            }
            _ => None,
        }
    }

    fn product(&mut self) -> Parsed {
        let mut left = self.signed(false)?;
        while let Some(Kind::Mark(mark @ ('*' | '/'))) = self.next() {
            self.skip();
            let (operator, right) =
                (if *mark == '*' { Operator::Multiply } else { Operator::Divide }, self.signed(false)?);
            left = self.push(Node::Binary(operator, left, right));
        }
        Ok(left)
    }

    fn signed(&mut self, follows_a_caret: bool) -> Parsed {
        let mut is_negative = false;
        while let Some(Kind::Mark(mark @ ('+' | '-'))) = self.next() {
            self.skip();
            is_negative ^= *mark == '-';
        }
        let power = self.power(follows_a_caret)?;
        Ok(if is_negative { self.push(Node::Call(Function::Negate, power)) } else { power })
    }

    fn power(&mut self, follows_a_caret: bool) -> Parsed {
        let base = self.operand()?;
        let exponent = match self.next() {
            Some(Kind::Mark('^') | Kind::Stars) if follows_a_caret => {
                return Err("a^b^c can be read in two ways: add brackets".into());
            }
            Some(mark @ (Kind::Mark('^') | Kind::Stars)) => {
                self.skip();
                self.nested(|parser| parser.signed(*mark != Kind::Stars))?
            }
            Some(&Kind::Superscript(power)) => {
                self.skip();
                self.push(Node::Constant(power))
            }
            _ => return Ok(base),
        };
        Ok(self.push(Node::Binary(Operator::Power, base, exponent)))
    }

    /// What stands in the next brackets, between commas.
    fn bracketed(&mut self) -> Result<Vec<usize>, String> {
        let end = if let Some(&Kind::Mark(mark)) = self.next() { closing(mark) } else { None };
        let end = end.ok_or_else(|| self.unexpected("a bracket"))?;
        self.skip();
        self.nested(|parser| {
            let mut items = vec![parser.sum()?];
            while parser.take(',') {
                items.push(parser.sum()?);
            }
            parser.close(end).map(|()| items)
        })
    }

    fn group(&mut self) -> Parsed {
        match self.bracketed()?[..] {
            [only] => Ok(only),
            _ => Err("a comma stands outside a function: write decimals with a point".into()),
        }
    }

    fn operand(&mut self) -> Parsed {
        match self.next() {
            Some(&Kind::Number(value)) => {
                self.skip();
                Ok(self.push(Node::Constant(value)))
            }
            Some(Kind::Name(name)) => {
                self.skip();
                self.named(name)
            }
            Some(Kind::Mark('(' | '[' | '{')) => self.group(),
            Some(Kind::Mark('|')) => {
                self.skip();
                let inside =
                    self.nested(|parser| parser.sum().and_then(|sum| parser.close('|').map(|()| sum)))?;
                Ok(self.push(Node::Call(Function::Abs, inside)))
            }
            Some(Kind::Fraction) => {
                self.skip();
                let fraction = Node::Binary(Operator::Divide, self.group()?, self.group()?);
                Ok(self.push(fraction))
            }
            _ => Err(self.unexpected("a number or a name")),
        }
    }

    /// The 2 of `tanh^2(x)` or `tanh^{2}(x)`, which is then taken. A power of -1 may mean the inverse function, and is left.
    fn power_of_a_function(&mut self) -> Option<f64> {
        let kinds: Vec<&Kind> = self.tokens.iter().take(5).map(|token| &token.kind).collect();
        let (power, length) = match kinds[..] {
            [&Kind::Superscript(power), ..] => (power, 1),
            [Kind::Mark('^'), &Kind::Number(power), ..] => (power, 2),
            [Kind::Mark('^'), Kind::Mark('{'), &Kind::Number(power), Kind::Mark('}'), ..] => (power, 4),
            _ => return None,
        };
        let is_called = matches!(kinds.get(length), Some(Kind::Mark('(' | '[' | '{'))) && power > 0.0;
        is_called.then(|| self.tokens = &self.tokens[length..]).map(|()| power)
    }

    fn named(&mut self, name: &str) -> Parsed {
        let function = callee(name);
        let power = function.and_then(|_| self.power_of_a_function());
        if matches!(self.next(), Some(Kind::Mark('(' | '[' | '{'))) {
            let unknown =
                || format!("`{name}` is no function: put `*` after it, or use one of {FUNCTION_NAMES}");
            let called = self.call(name, function.ok_or_else(unknown)?)?;
            return Ok(power.map_or(called, |power| self.with_constant(Operator::Power, called, power)));
        }
        let node = match name {
            "pi" => Node::Constant(PI),
            "e" => Node::Constant(E),
            "exp" | "ln" | "log" | "sqrt" | "sin" | "cos" | "tan" | "sinh" | "cosh" | "tanh" => {
                return Err(format!("{name} needs its argument in brackets, as in {name}(x)"));
            }
            _ => Node::Variable(self.names.iter().position(|known| known == name).unwrap_or_else(|| {
                self.names.push(name.into());
                self.names.len() - 1
            })),
        };
        Ok(self.push(node))
    }

    fn with_constant(&mut self, operator: Operator, left: usize, constant: f64) -> usize {
        let right = self.push(Node::Constant(constant));
        self.push(Node::Binary(operator, left, right))
    }

    fn call(&mut self, name: &str, function: Callee) -> Parsed {
        Ok(match (function, &self.bracketed()?[..]) {
            (Callee::Plain(function), &[x]) => self.push(Node::Call(function, x)),
            (Callee::Reciprocal(function), &[x]) => {
                let called = self.push(Node::Call(function, x));
                self.with_constant(Operator::Power, called, -1.0)
            }
            (Callee::Logarithm(factor), &[x]) => {
                let ln = self.push(Node::Call(Function::Ln, x));
                self.with_constant(Operator::Multiply, ln, factor)
            }
            (Callee::Square, &[x]) => self.with_constant(Operator::Power, x, 2.0),
            (Callee::OfTwo(Operator::Heaviside), &[x]) => self.with_constant(Operator::Heaviside, x, 0.5),
            (Callee::OfTwo(operator), &[left, right]) => self.push(Node::Binary(operator, left, right)),
            (Callee::OfTwo(_), _) => return Err(format!("{name} takes two arguments")),
            _ => return Err(format!("{name} takes one argument")),
        })
    }
}
