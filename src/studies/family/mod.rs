//! The study of a plane curve with parameters: all that `ellproof family` reports.

mod closed_form;
mod degeneration;
pub(crate) mod findings;
mod input;
mod law;
mod notation;
mod points;
mod scene;

pub(crate) use findings::Findings;
pub(crate) use input::{Family, InputError, Request};
pub(crate) use points::point_name;

use crate::algebra::function_field::Element;
use crate::algebra::{Ring, Variable};
use crate::curves::plane::{
    Component, Exponent, Method, Model, Obstacle, PlaneCurve, Polygon, Rationality, SEARCH_HEIGHT, Shape,
};
use crate::curves::weierstrass::{Point, Weierstrass};

/// A family with what has been found about it.
pub(crate) struct Study {
    pub findings: Findings,
    family: Family,
    model: Option<Model>,
    points: Vec<points::Evident>,
}

impl Study {
    pub fn new(family: Family) -> Study {
        let (curve, notation) = (&family.curve, &family.notation);
        let findings = Findings {
            equation: notation.equation(&curve.poly()),
            field: curve.frame.tower.ground().to_string(),
            coordinates: notation.coordinates(),
            parameters: family.parameters().into_iter().map(|k| notation.name(k)).collect(),
            ..Findings::default()
        };
        let mut study = Study { findings, family, model: None, points: Vec::new() };
        study.newton_polygon();
        if let Err(obstacle) = study.geometry() {
            study.findings.undecided.push(obstacle.to_string());
        }
        study
    }

    fn newton_polygon(&mut self) {
        let (curve, notation) = (&self.family.curve, &self.family.notation);
        let (frame, polygon) = (&curve.frame, Polygon::of(&curve.equation));
        let faces = curve.faces().into_iter().map(|face| findings::Face {
            polynomial: notation.univariate(frame, &face.polynomial),
            roots_of_unity: frame.has_only_roots_of_unity(&face.polynomial),
            from: face.from,
            to: face.to,
        });
        let faces: Vec<findings::Face> = faces.collect();
        self.findings.tempered = faces.iter().all(|face| face.roots_of_unity);
        self.findings.newton_polygon =
            findings::NewtonPolygon { interior_points: polygon.interior_count(), vertices: polygon.vertices, faces };
    }

    fn geometry(&mut self) -> Result<(), Obstacle> {
        let (curve, notation, findings) = (&self.family.curve, &self.family.notation, &mut self.findings);
        let mut reduced = curve.clone();
        match curve.shape()? {
            Shape::Irreducible { genus } => findings.genus = Some(genus),
            Shape::Conjugates => findings.reducible = true,
            Shape::Reducible(components) => {
                findings.reducible = true;
                reduced.equation =
                    components.iter().fold(curve.equation.int(1), |product, part| product * &part.curve.equation);
                let describe = |part: &Component| findings::Component {
                    equation: notation.equation(&part.curve.poly()),
                    multiplicity: part.multiplicity,
                };
                findings.components = components.iter().map(describe).collect();
            }
        }
        if let Err(unsolved) = self.singular_points(&reduced) {
            self.findings.undecided.push(format!("the singular points were not found: {unsolved}"));
        }
        match self.findings.genus {
            Some(0) => self.rational(),
            Some(1) => self.elliptic(),
            _ => Ok(()),
        }
    }

    fn singular_points(&mut self, reduced: &PlaneCurve) -> Result<(), Obstacle> {
        let notation = self.family.notation.extended(&["r", "s"]);
        for singular in reduced.singular_points()? {
            let tower =
                singular.point.iter().fold(&reduced.frame.tower, |tower, coordinate| tower.join(coordinate.tower()));
            self.findings.singular_points.push(findings::SingularPoint {
                point: notation.point(&singular.point),
                kind: singular.kind.to_string(),
                multiplicity: singular.kind.multiplicity,
                delta: singular.kind.delta,
                conjugates: singular.conjugates,
                relations: tower.chain().iter().map(|relation| notation.equation(relation.poly())).collect(),
            });
        }
        Ok(())
    }

    fn rational(&mut self) -> Result<(), Obstacle> {
        let (Family { curve, notation, origin, .. }, findings) = (&self.family, &mut self.findings);
        match curve.rationality(origin.as_ref())? {
            Rationality::Parametrised(lines) => {
                let variable = notation.unused("t");
                findings.parametrisation = Some(findings::Parametrisation {
                    point: notation.renamed([variable.clone(), String::new()]).pair(lines.formulas()),
                    inverse: notation.formula(lines.inverse()),
                    example: origin.clone().or_else(|| lines.some_point()).map(|point| notation.point(&point)),
                    variable,
                });
            }
            Rationality::Obstructed { places, complete } => {
                findings.obstructions = places.iter().map(ToString::to_string).collect();
                findings.notes.extend(
                    (!complete)
                        .then(|| "the determinant was not fully factored, so other primes may obstruct too".into()),
                );
            }
            Rationality::Unfactored(number) => {
                findings.undecided.push(format!("Legendre's test needs the factors of {number}"))
            }
            Rationality::NoPointFound => {
                findings.notes.push("no point was found; with one (--point X,Y) the curve can be parametrised".into())
            }
        }
        Ok(())
    }

    fn elliptic(&mut self) -> Result<(), Obstacle> {
        let (curve, on_model) = (&self.family.curve, self.family.notation.for_model());
        let jacobian = curve.jacobian()?;
        self.findings.jacobian = Some(on_model.weierstrass(&jacobian));
        let model = match curve.model(self.family.origin.as_ref()) {
            Err(Obstacle::NoPoint) if !self.family.marked.is_empty() => curve.model(self.family.marked.first()),
            found => found,
        };
        self.invariants(model.as_ref().map_or(&jacobian, |model| &model.curve), &jacobian);
        match model {
            Ok(model) => self.modelled(model),
            Err(Obstacle::NoPoint) => {
                let searched = format!("corners, points at infinity, coordinates of height up to {SEARCH_HEIGHT}");
                self.findings
                    .notes
                    .push(format!("no point was found ({searched}), so there is no model; give one with --point X,Y"));
                Ok(())
            }
            Err(obstacle) => Err(obstacle),
        }
    }

    fn invariants(&mut self, curve: &Weierstrass<Element>, jacobian: &Weierstrass<Element>) {
        let notation = &self.family.notation;
        self.findings.discriminant = Some(notation.factored(&curve.discriminant()));
        self.findings.j = curve.j().map(|j| notation.factored(&j));
        self.findings.degenerate.curve = self.conditions(&degeneration::primes([&jacobian.discriminant()]));
        self.fibres(curve);
    }

    fn modelled(&mut self, model: Model) -> Result<(), Obstacle> {
        let (frame, notation) = (&self.family.curve.frame, &self.family.notation);
        let on_model = notation.for_model();
        self.findings.model = Some(findings::Model {
            curve: on_model.weierstrass(&model.curve),
            method: describe(model.method).into(),
            origin: notation.location(frame, &model.preimage(&Point::Infinity)?),
            to: notation.pair(&model.maps.to().0),
            back: on_model.pair(&model.maps.back().0),
        });
        self.findings.degenerate.maps = self.conditions(&degeneration::of_maps(&model)?);
        self.findings.addition = Some(law::carried_back(&model, notation));
        let found = self.evident_points(&model);
        self.model = Some(model);
        found
    }

    /// The exponents of the terms of the equation.
    pub fn support(&self) -> Vec<Exponent> {
        self.family.curve.equation.support().collect()
    }

    /// The parameter, if there is exactly one.
    fn only_parameter(&self) -> Option<Variable> {
        <[Variable; 1]>::try_from(self.family.parameters()).ok().map(|[k]| k)
    }
}

fn describe(method: Method) -> &'static str {
    match method {
        Method::QuarticAtRoot => "a double cover of the line, from a branch point",
        Method::Cassels => "a quartic, by Cassels' transform",
        Method::CubicAtFlex => "a cubic, from a flex",
        Method::CubicByTangent => "a cubic, from the tangent at a point",
        Method::BiquadraticFlat => "bidegree (2,2), by case I of Harrache and Touafek",
        Method::BiquadraticSlanted => "bidegree (2,2), by case II of Harrache and Touafek",
    }
}
