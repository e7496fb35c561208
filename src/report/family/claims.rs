//! The findings on a family as a claim file.

use std::fmt::Write;

use super::pair;
use crate::studies::family::Findings;
use crate::studies::family::findings::{AdditionLaw, EvidentPoint, Model};

/// The built-ins that the claims call.
const BUILTINS: &str = "O birational disc genus isomorphic j jacobian kodaira multiple obstructions order reducible singularity sum tempered torsion_parameters weierstrass";

struct File<'a> {
    findings: &'a Findings,
    text: String,
}

pub(crate) fn claims(findings: &Findings) -> String {
    let mut file = File { findings, text: String::new() };
    file.declarations();
    file.geometry();
    file.weierstrass();
    if let Some(model) = &findings.model {
        file.points(model);
        findings.addition.iter().for_each(|law| file.addition(law));
    }
    file.text
}

impl File<'_> {
    /// A name of the file's own or of a built-in, moved aside if the user has taken it.
    fn own(&self, name: &str) -> String {
        let is_taken = self.findings.parameters.iter().chain(&self.findings.coordinates).any(|taken| taken == name);
        if is_taken { self.own(&format!("{name}_")) } else { name.into() }
    }

    fn line(&mut self, line: impl AsRef<str>) {
        let _ = writeln!(self.text, "{}", line.as_ref());
    }

    /// `@name` in the statement stands for [`File::own`] of that name.
    fn expand(&self, template: &str) -> String {
        let mut pieces = template.split('@');
        let first = pieces.next().unwrap_or_default().to_owned();
        pieces.fold(first, |text, piece| {
            let end = piece.find(|letter: char| !letter.is_alphanumeric() && letter != '_').unwrap_or(piece.len());
            text + &self.own(&piece[..end]) + &piece[end..]
        })
    }

    fn declare(&mut self, template: impl AsRef<str>) {
        self.line(self.expand(template.as_ref()));
    }

    fn claim(&mut self, title: impl AsRef<str>, statement: impl AsRef<str>) {
        self.declare(format!("claim \"{}\": {}", title.as_ref(), statement.as_ref()));
    }

    fn declarations(&mut self) {
        let findings = self.findings;
        self.line("# Written by `ellproof family`. Check it with `ellproof verify`.");
        self.line(format!("field {}", findings.field));
        for builtin in BUILTINS.split(' ') {
            if self.own(builtin) != builtin {
                self.declare(format!("let @{builtin} = {builtin}"));
            }
        }
        if !findings.parameters.is_empty() {
            self.line(format!("param {}", findings.parameters.join(", ")));
        }
        self.declare(format!("curve @C{}: {} = 0\n", pair(&findings.coordinates), findings.equation));
    }

    fn geometry(&mut self) {
        let findings = self.findings;
        match findings.genus {
            Some(genus) => self.claim("genus", format!("@genus(@C) == {genus}")),
            None if findings.reducible => self.claim("reducible", "@reducible(@C)"),
            None => {}
        }
        let is_reduced = findings.components.iter().all(|component| component.multiplicity == 1);
        for singular in findings.singular_points.iter().filter(|singular| is_reduced && singular.relations.is_empty()) {
            self.claim(
                format!("singular at {}", singular.point),
                format!("@singularity(@C, {}) == \"{}\"", singular.point, singular.kind),
            );
        }
        let not = if findings.tempered { "" } else { "not " };
        self.claim(format!("{not}tempered"), format!("{not}@tempered(@C)"));
        if let Some(lines) = &findings.parametrisation {
            let (t, point) = (&lines.variable, pair(&findings.coordinates));
            self.declare(format!("\ncurve @Line({t}, @unused): @unused = 0"));
            self.declare(format!("let @parameter({point}) = ({}, 0)", lines.inverse));
            self.declare(format!("let @point(({t}, @unused)) = {}", pair(&lines.point)));
            self.claim("parametrisation", "@birational(@C, @Line, @parameter, @point)");
        }
        if !findings.obstructions.is_empty() && findings.notes.is_empty() {
            let places: Vec<&str> =
                findings.obstructions.iter().map(|place| place.strip_prefix("Q_").unwrap_or("-1")).collect();
            self.claim("no rational point", format!("@obstructions(@C) == [{}]", places.join(", ")));
        }
    }

    fn weierstrass(&mut self) {
        let findings = self.findings;
        let Some(curve) = findings.model.as_ref().map(|model| &model.curve).or(findings.jacobian.as_ref()) else {
            return;
        };
        self.declare(format!("\nlet @E = @weierstrass({})", curve.ainvs.join(", ")));
        if let Some(model) = &findings.model {
            self.declare(format!("let @to({}) = {}", pair(&findings.coordinates), pair(&model.to)));
            self.declare(format!("let @back({}) = {}", pair(&curve.coordinates), pair(&model.back)));
            self.claim("the maps are inverse to each other", "@birational(@C, @E, @to, @back)");
        }
        self.claim("Jacobian", "@isomorphic(@jacobian(@C), @E)");
        if let (Some(discriminant), Some(j)) = (&findings.discriminant, &findings.j) {
            self.claim("discriminant", format!("@disc(@E) == {discriminant}"));
            self.claim("j-invariant", format!("@j(@E) == {j}"));
        }
        for fibre in &findings.fibres {
            self.claim(
                format!("fibre at {}", fibre.at.equation),
                format!("@kodaira(@E, {}) == \"{}\"", fibre.at.place, fibre.kodaira),
            );
        }
    }

    fn points(&mut self, model: &Model) {
        for point in &self.findings.points {
            if point.combination.is_empty() {
                self.letter(point);
            } else {
                let terms = point.combination.iter().map(|(letter, n)| format!("@multiple(@E, {n}, {letter})"));
                let sum = terms.reduce(|sum, term| format!("@sum(@E, {sum}, {term})")).unwrap_or_default();
                self.claim(&point.name, format!("{sum} == {}", pair(&point.on_model)));
            }
            self.claim(format!("{} comes from the curve", point.name), format!("{} in @C", point.on_curve.in_plane));
            let written = if point.combination.is_empty() { point.name.clone() } else { pair(&point.on_model) };
            if let Some(order) = point.order {
                self.claim(format!("order of {}", point.name), format!("@order(@E, {written}) == {order}"));
            }
            if let Some(values) = &point.torsion_parameters {
                let values: Vec<String> = values.iter().map(|at| format!("[{}, {}]", at.value, at.order)).collect();
                let statement = format!(
                    "@torsion_parameters(@E, {written}, {}) == [{}]",
                    self.findings.parameters[0],
                    values.join(", ")
                );
                self.claim(format!("where {} is torsion", point.name), statement);
            }
        }
        self.declare(format!("\nlet @origin = {}", model.origin.in_plane));
        self.claim("the origin is on the curve", "@origin in @C");
    }

    fn letter(&mut self, point: &EvidentPoint) {
        let name = &point.name;
        self.line(format!("\nlet {name} = {}", pair(&point.on_model)));
        self.claim(format!("{name} is on the model"), format!("{name} in @E"));
        for multiple in &point.multiples {
            let value = multiple.on_model.as_ref().map_or("@O".into(), pair);
            self.claim(format!("{}*{name}", multiple.n), format!("@multiple(@E, {}, {name}) == {value}", multiple.n));
        }
    }

    /// The claims take their points on the model, where the algebra is lightest. The maps carry them to the curve.
    fn addition(&mut self, law: &AdditionLaw) {
        if law.steps.is_empty() {
            self.declare(format!(
                "let @add({}, {}) = {}",
                pair(&law.summands[0]),
                pair(&law.summands[1]),
                pair(&law.sum)
            ));
            self.claim("addition law", "for @A, @B in @E: @add(@back(@A), @back(@B)) == @back(@sum(@E, @A, @B))");
        } else {
            // The steps give the two images, the slope of the chord, and the sum on the model.
            let name = |index: usize| law.steps[index].name.clone();
            let [first, second, sum] = [0, 2, 5].map(|index| pair(&[name(index), name(index + 1)]));
            self.declare(format!("let @chord({first}, {second}) = {{"));
            for step in &law.steps[4..] {
                self.line(format!("    let {} = {}", step.name, step.value));
            }
            self.line(format!("    {sum}\n}}"));
            self.declare("let @add(@A, @B) = @back(@chord(@to(@A), @to(@B)))");
            self.claim("addition law, between the maps", "for @A, @B in @E: @chord(@A, @B) == @sum(@E, @A, @B)");
        }
        if let Some(negative) = &law.negative {
            self.declare(format!("let @negative({}) = {}", pair(&self.findings.coordinates), pair(negative)));
            self.claim("negation", "for @A in @E: @negative(@back(@A)) == @back(@multiple(@E, -1, @A))");
        }
    }
}
