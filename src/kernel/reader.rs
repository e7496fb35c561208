//! Reads a certificate, one directive to a line. docs/certificates.md describes the format.

use num_bigint::BigInt;

use super::expression::Parser;
use super::poly::{MAX_VARIABLES, ROOT};
use super::syntax::{Branch, Certificate, Claim, Cofactor, Content, Fact, Hypothesis, Id, Line, Method, Node, Point};
use super::syntax::{Row, Rule, Side, Statement, Variable};
use super::{Checked, Fault, Rejection, require};

pub(crate) const HEADER: &str = "ellproof certificate 1";
const MAX_BYTES: usize = 16 << 20;

pub(crate) fn read(text: &str) -> Result<Certificate, Rejection> {
    let mut reader = Reader { lines: text.lines(), number: 0, line: "", parser: Parser::default() };
    let certificate = require(text.len() <= MAX_BYTES, Fault::TooLarge).and_then(|()| reader.certificate());
    certificate.map_err(|fault| Rejection { line: reader.number, fault })
}

struct Reader<'a> {
    lines: std::str::Lines<'a>,
    number: usize,
    line: &'a str,
    parser: Parser<'a>,
}

impl Reader<'_> {
    /// Leaves the present line, which must be used up, for the next one that is not blank or a comment.
    fn advance(&mut self) -> Checked<()> {
        if !self.parser.rest.is_empty() {
            return self.parser.expected("the end of the line");
        }
        while self.parser.rest.is_empty() || self.parser.rest.starts_with('#') {
            self.line = self.lines.next().ok_or(Fault::Truncated)?.trim();
            (self.number, self.parser.rest) = (self.number + 1, self.line);
        }
        // What is shown to the user must be what was read, with no two names that look alike.
        let is_plain = self.parser.peek() == "title" || self.line.bytes().all(|byte| matches!(byte, b' '..=b'~'));
        require(is_plain, Fault::Syntax("a character that is not printable ASCII".into()))
    }

    fn certificate(&mut self) -> Checked<Certificate> {
        self.advance()?;
        self.parser.expect("ellproof certificate")?;
        require(self.parser.accept("1"), Fault::Version)?;
        self.advance()?;
        self.parser.expect("title")?;
        let title = std::mem::take(&mut self.parser.rest).to_owned();
        self.advance()?;
        self.parser.expect("statement 1 of")?;
        let count: usize = self.parser.number()?;
        let mut statements = vec![self.statement()?];
        while statements.len() != count {
            self.parser.expect(&format!("statement {} of {count}", statements.len() + 1))?;
            statements.push(self.statement()?);
        }
        self.parser.expect("end")?;
        match self.advance() {
            Err(Fault::Truncated) => Ok(Certificate { title, statements }),
            _ => self.parser.expected("nothing after `end`"),
        }
    }

    fn statement(&mut self) -> Checked<Statement> {
        let (line, mut text) = (self.number, Vec::new());
        self.parser.names.clear();
        self.advance()?;
        text.push(self.line.to_owned());
        let content = if self.parser.accept("row") { self.row()? } else { self.claim(&mut text)? };
        Ok(Statement { line, text, program: std::mem::take(&mut self.parser.program), content })
    }

    fn row(&mut self) -> Checked<Content> {
        let m = self.parser.number()?;
        self.parser.expect(": disc ==")?;
        let constant = self.parser.power(0).map(|factor| self.parser.program.push(Node::Product(vec![factor])))?;
        self.parser.expect("* Delta ^")?;
        let mut row = Row { m, constant, exponent: self.parser.number()?, sides: Vec::new() };
        while self.advance().map(|()| self.parser.accept("side"))? {
            let start = self.parser.number()?;
            let height = self.parser.expect("height").and_then(|()| self.parser.number())?;
            self.parser.expect("face")?;
            let face = self.parser.list(|parser| Ok(parser.sign() * parser.number::<BigInt>()?))?;
            row.sides.push(Side { start, height, face });
        }
        Ok(Content::Row(row))
    }

    fn claim(&mut self, text: &mut Vec<String>) -> Checked<Content> {
        let mut claim = Claim::default();
        self.parser.expect("field")?;
        if !self.parser.accept("Q") {
            self.parser.expect("GF (")?;
            claim.characteristic = self.parser.number()?;
            require(claim.characteristic != BigInt::ZERO, Fault::NotPrime)?;
            self.parser.expect(")")?;
        }
        let (mut block, mut branch) = (0, Branch::default());
        let method = loop {
            self.advance()?;
            let parser = &mut self.parser;
            match parser.take() {
                word @ ("generic" | "every") if block == 0 || claim.everywhere == (word == "every") => {
                    (block, claim.everywhere) = (block + 1, word == "every");
                    parser.list(|parser| {
                        require(claim.variables.len() < MAX_VARIABLES, Fault::TooLarge)?;
                        let name = parser.new_name()?;
                        parser.names.insert(name, parser.program.push(Node::Variable(claim.variables.len())));
                        claim.variables.push(Variable { name: name.to_owned(), block });
                        Ok(())
                    })?;
                }
                "let" => definition("=", parser).map(drop)?,
                "assume" => claim.hypotheses.push(Hypothesis { fact: fact(parser)?, block }),
                "nonsquare" if claim.everywhere => claim.nonsquares.push(definition(":", parser)?),
                "when" => branch.guards.push(fact(parser)?),
                "show" => branch.goals.push(fact(parser)?),
                "or" => claim.branches.push(std::mem::take(&mut branch)),
                "proof" => break Method::Proof,
                "disproof" => break Method::Disproof,
                "witness" => break Method::Witness,
                _ => return Err(Fault::Syntax("this line cannot stand in a statement".into())),
            }
            text.push(self.line.to_owned());
        };
        claim.branches.push(branch);
        require(claim.branches.iter().all(|branch| !branch.goals.is_empty()), Fault::NoGoal)?;
        let mut evidence = Vec::new();
        while self.advance().map(|()| !matches!(self.parser.peek(), "statement" | "end"))? {
            if self.parser.peek() == "at" {
                text.push(self.line.to_owned());
            }
            if self.parser.accept("let") {
                definition("=", &mut self.parser)?;
            } else {
                evidence.push(Line { number: self.number, rule: rule(&mut self.parser)? });
            }
        }
        Ok(Content::Claim { claim, method, evidence })
    }
}

fn definition(sign: &str, parser: &mut Parser) -> Checked<Id> {
    let (name, value) = (parser.new_name()?, after(sign, parser)?);
    parser.names.insert(name, value);
    Ok(value)
}

fn after(token: &str, parser: &mut Parser) -> Checked<Id> {
    parser.expect(token)?;
    parser.expression()
}

/// `label: left == right`; the label then names the difference.
fn fact(parser: &mut Parser) -> Checked<Fact> {
    let label = parser.new_name()?;
    let left = after(":", parser)?;
    let equal = !parser.accept("!=");
    let right = if equal { after("==", parser)? } else { parser.expression()? };
    let fact = parser.program.fact(left, equal, right);
    parser.names.insert(label, fact.difference);
    Ok(fact)
}

fn rule(parser: &mut Parser) -> Checked<Rule> {
    Ok(match parser.take() {
        "case" => Rule::Case(parser.name().and_then(|node| parser.expect("== 0").map(|()| node))?),
        "suppose" => Rule::Suppose(parser.name().and_then(|node| parser.expect("!= 0").map(|()| node))?),
        "derive" => {
            let (node, power) = parser.power(0)?;
            parser.expect("== 0")?;
            Rule::Derive { node, power, by: cofactors(parser)? }
        }
        "absurd" => Rule::Absurd(cofactors(parser)?),
        "square" => Rule::Square { node: parser.name()?, root: after("of", parser)? },
        "chain" => {
            let relation = parser.name()?;
            parser.expect("in")?;
            Rule::Chain { relation, main: parser.variable()?, initial: after("initial", parser)? }
        }
        "special" => Rule::Special,
        "sample" => Rule::Sample(point(parser)?),
        "at" => Rule::At(point(parser)?),
        "step" => {
            let (node, value) = (parser.name()?, after("=", parser)?);
            let reduces = parser.accept("modulo") && parser.expect("chain").map(|()| true)?;
            Rule::Step { node, value, by: if reduces { None } else { Some(cofactors(parser)?) } }
        }
        "holds" => Rule::Holds(parser.expect("branch").and_then(|()| parser.number::<usize>())?.wrapping_sub(1)),
        "fails" => Rule::Fails(parser.expect("goal").and_then(|()| parser.number::<usize>())?.wrapping_sub(1)),
        _ => return Err(Fault::Syntax("this line cannot stand in the evidence".into())),
    })
}

/// Nothing, or `by relation: multiplier, ...`.
fn cofactors(parser: &mut Parser) -> Checked<Vec<Cofactor>> {
    let cofactor = |parser: &mut Parser| Ok(Cofactor { relation: parser.name()?, multiplier: after(":", parser)? });
    if parser.accept("by") { parser.list(cofactor) } else { Ok(Vec::new()) }
}

/// `[modulo 2 [root g of g^2 + g + 1]] (x = g, y = 1)`. The root's name lasts for this line only.
fn point(parser: &mut Parser) -> Checked<Point> {
    let mut point = Point { modulus: BigInt::ZERO, root: None, values: Vec::new() };
    let mut root_name = "";
    if parser.accept("modulo") {
        point.modulus = parser.number()?;
        require(point.modulus != BigInt::ZERO, Fault::NotPrime)?;
        if parser.accept("root") {
            root_name = parser.new_name()?;
            parser.names.insert(root_name, parser.program.push(Node::Variable(ROOT)));
            point.root = Some(after("of", parser)?);
        }
    }
    parser.expect("(")?;
    if parser.peek() != ")" {
        point.values = parser.list(|parser| Ok((parser.variable()?, after("=", parser)?)))?;
    }
    parser.names.remove(root_name);
    parser.expect(")").map(|()| point)
}
