//! The report on a family, for people.

mod claims;

pub(crate) use claims::claims;

use super::document::{Document, Markup, Phrase};
use super::plot::{self, Panel, TooLarge};
use crate::studies::family::findings::{Condition, EvidentPoint, Formula, Location};
use crate::studies::family::{Findings, Study};
use crate::text::counted;

pub(crate) fn written(findings: &Findings, markup: Markup) -> String {
    let mut document = Document::default();
    for section in [curve, genus_zero, model, invariants, fibres, polygon, points, addition, remarks] {
        section(&mut document, findings);
    }
    document.written(markup)
}

/// The real locus of a typical member, its model with the chord and the tangent, and the Newton polygon.
pub(crate) fn picture(study: &Study) -> Result<String, TooLarge> {
    let (findings, mut panels) = (&study.findings, Vec::new());
    if let Some(scene) = study.scene() {
        let at = if scene.values.is_empty() { String::new() } else { format!(" at {}", scene.values.join(", ")) };
        let mut locus = plot::Locus::new(format!("The curve{at}"), findings.coordinates.clone(), scene.equation);
        locus.points = scene.on_curve;
        locus.subtitle = format!("{} = 0", findings.equation);
        panels.push(Panel::Locus(locus));
        if let (Some(curve), Some(model)) = (&scene.model, &findings.model) {
            let mut locus = plot::Locus::with_group_law(
                format!("Its model{at}"),
                model.curve.coordinates.clone(),
                curve,
                &scene.on_model,
            );
            locus.subtitle.clone_from(&model.curve.equation);
            panels.push(Panel::Locus(locus));
        }
    }
    let labels = findings.newton_polygon.faces.iter().map(|face| face.polynomial.clone()).collect();
    panels.push(Panel::Polygon { support: study.support(), labels });
    plot::svg(&panels)
}

fn pair([x, y]: &[Formula; 2]) -> Formula {
    format!("({x}, {y})")
}

fn location(location: &Location) -> Phrase {
    let direction = location.direction.as_ref().map_or_else(String::new, |direction| format!(" with ${direction}$"));
    format!("${}${direction}", pair(&location.coordinates))
}

fn conditions(conditions: &[Condition]) -> Phrase {
    conditions.iter().map(|condition| format!("${}$", condition.equation)).collect::<Vec<_>>().join("; ")
}

fn curve(document: &mut Document, findings: &Findings) {
    document.heading("Curve");
    let parameters =
        if findings.parameters.is_empty() { String::new() } else { format!("({})", findings.parameters.join(", ")) };
    document.line(format!("${} = 0$ over {}{parameters}", findings.equation, findings.field));
    match findings.genus {
        Some(genus) if findings.singular_points.is_empty() => document.line(format!("genus {genus}, smooth")),
        Some(genus) => document.line(format!("genus {genus}, singular in the projective plane")),
        None if !findings.components.is_empty() => document.line("reducible"),
        None if findings.reducible => {
            document.line("reducible over an extension of the field, into conjugate components")
        }
        None => {}
    }
    for component in &findings.components {
        let times =
            if component.multiplicity > 1 { format!(", {} times", component.multiplicity) } else { String::new() };
        document.line(format!("component ${} = 0${times}", component.equation));
    }
    for singular in &findings.singular_points {
        let relations: Vec<Phrase> = singular.relations.iter().map(|relation| format!("${relation} = 0$")).collect();
        let defined = if relations.is_empty() {
            String::new()
        } else {
            format!(", where {} ({})", relations.join(" and "), counted(singular.conjugates as usize, "point"))
        };
        document.line(format!("singular point ${}$: {}{defined}", singular.point, singular.kind));
    }
}

fn genus_zero(document: &mut Document, findings: &Findings) {
    if let Some(lines) = &findings.parametrisation {
        document.heading("Parametrisation");
        for (name, formula) in findings.coordinates.iter().zip(&lines.point) {
            document.line(format!("${name} = {formula}$"));
        }
        document.line(format!("inverse: ${} = {}$ (proved)", lines.variable, lines.inverse));
        lines.example.iter().for_each(|point| document.line(format!("a point: ${point}$")));
    } else if !findings.obstructions.is_empty() {
        document.heading("Legendre's test");
        let smooth = if findings.singular_points.is_empty() { "" } else { "smooth " };
        document
            .line(format!("no {smooth}rational point, since there is none over {}", findings.obstructions.join(", ")));
    }
}

fn model(document: &mut Document, findings: &Findings) {
    let Some(model) = &findings.model else {
        if let Some(jacobian) = &findings.jacobian {
            document.heading("Jacobian");
            document.line(format!("${}$", jacobian.equation));
            document.line(format!("$[{}]$", jacobian.ainvs.join(", ")));
        }
        return;
    };
    document.heading("Weierstrass model");
    document.line(format!("${}$", model.curve.equation));
    document.line(format!("$[{}]$", model.curve.ainvs.join(", ")));
    document.line(format!("method: {}", model.method));
    document.line(format!("sent to $O$: {}", location(&model.origin)));
    document.heading("Maps, proved inverse to each other");
    for (name, formula) in
        model.curve.coordinates.iter().zip(&model.to).chain(findings.coordinates.iter().zip(&model.back))
    {
        document.line(format!("${name} = {formula}$"));
    }
}

fn invariants(document: &mut Document, findings: &Findings) {
    let (Some(discriminant), Some(j)) = (&findings.discriminant, &findings.j) else { return };
    document.heading("Invariants");
    document.line(format!("discriminant: ${discriminant}$"));
    document.line(format!("j-invariant: ${j}$"));
    let degenerate = &findings.degenerate;
    if !degenerate.curve.is_empty() {
        document.line(format!("the curve degenerates at {}", conditions(&degenerate.curve)));
    }
    if !degenerate.maps.is_empty() {
        document.line(format!("the maps also degenerate at {}", conditions(&degenerate.maps)));
    } else if findings.model.is_some() && !findings.parameters.is_empty() {
        document.line("the maps hold wherever the curve does not degenerate");
    }
}

fn fibres(document: &mut Document, findings: &Findings) {
    if findings.fibres.is_empty() && findings.euler_number.is_none() {
        return;
    }
    let Some(total) = findings.euler_number else {
        document.heading("Singular fibres, at the generic point of each divisor");
        document.table(
            ["type", "at"],
            findings.fibres.iter().map(|fibre| [fibre.kodaira.clone(), format!("${}$", fibre.at.equation)]),
        );
        return;
    };
    document.heading("Singular fibres");
    let rows = findings.fibres.iter().map(|fibre| {
        [
            fibre.kodaira.clone(),
            fibre.degree.unwrap_or(1).to_string(),
            fibre.discriminant_valuation.to_string(),
            format!("${}$", fibre.at.equation),
        ]
    });
    document.table(["type", "fibres", "Euler number", "at"], rows);
    let surface = match total {
        0 => "no singular fibre",
        12 => "a rational surface",
        24 => "a K3 surface",
        _ if total % 12 == 0 => "a multiple of 12, as it must be",
        _ => "not a multiple of 12",
    };
    document.line(format!("Euler number {total}: {surface}"));
}

fn polygon(document: &mut Document, findings: &Findings) {
    let polygon = &findings.newton_polygon;
    document.heading("Newton polygon");
    let rows = polygon.faces.iter().map(|face| {
        let [from, to] = [face.from, face.to].map(|[i, j]| format!("$({i}, {j})$"));
        [from, to, format!("${}$", face.polynomial), if face.roots_of_unity { "yes" } else { "no" }.into()]
    });
    document.table(["from", "to", "face polynomial", "roots of unity"], rows);
    let tempered = if findings.tempered { "tempered" } else { "not tempered" };
    document.line(format!("{}; {tempered}", counted(polygon.interior_points as usize, "interior point")));
}

fn order(point: &EvidentPoint) -> String {
    match point.order {
        Some(0) => "infinite".into(),
        Some(order) => order.to_string(),
        None => format!("above {}", point.order_above.unwrap_or(0)),
    }
}

fn points(document: &mut Document, findings: &Findings) {
    if findings.points.is_empty() {
        return;
    }
    document.heading("Evident points");
    let rows = findings.points.iter().map(|point| {
        [format!("${}$", point.name), order(point), location(&point.on_curve), format!("${}$", pair(&point.on_model))]
    });
    document.table(["point", "order", "on the curve", "on the model"], rows);
    if findings.points.iter().any(|point| !point.multiples.is_empty()) {
        document.heading("Multiples on the model");
    }
    for point in &findings.points {
        for multiple in &point.multiples {
            document.line(format!(
                "${}*{} = {}$",
                multiple.n,
                point.name,
                multiple.on_model.as_ref().map_or("O".into(), pair)
            ));
        }
    }
    let with_values = || findings.points.iter().filter_map(|point| Some((point, point.torsion_parameters.as_ref()?)));
    if with_values().next().is_some() {
        document.heading("Every rational parameter at which a point is torsion");
    }
    for (point, values) in with_values() {
        let values: Vec<Phrase> = values
            .iter()
            .map(|at| format!("order {} at ${} = {}$", at.order, findings.parameters[0], at.value))
            .collect();
        document.line(format!(
            "${}$: {}",
            point.name,
            if values.is_empty() { "none".into() } else { values.join(", ") }
        ));
    }
}

fn addition(document: &mut Document, findings: &Findings) {
    let (Some(law), Some(model)) = (&findings.addition, &findings.model) else { return };
    document.heading("Addition law on the curve");
    document.line(format!("the neutral element is {}", location(&model.origin)));
    document.line(format!(
        "the sum of generic points ${}$ and ${}$ is",
        pair(&law.summands[0]),
        pair(&law.summands[1])
    ));
    for step in &law.steps {
        document.line(format!("${} = {}$", step.name, step.value));
    }
    for (name, formula) in findings.coordinates.iter().zip(&law.sum) {
        document.line(format!("${name} = {formula}$"));
    }
    if let Some(negative) = &law.negative {
        document.line(format!("the negative of ${}$ is ${}$", pair(&findings.coordinates), pair(negative)));
    }
}

fn remarks(document: &mut Document, findings: &Findings) {
    let labelled =
        [("", &findings.notes), ("taken on trust: ", &findings.theorems), ("undecided: ", &findings.undecided)];
    if labelled.iter().any(|(_, lines)| !lines.is_empty()) {
        document.heading("Notes");
    }
    for (label, lines) in labelled {
        lines.iter().for_each(|line| document.line(format!("{label}{line}")));
    }
}
