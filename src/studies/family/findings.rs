//! What a study of a family finds. Formulas are text in the claim language, and the whole is the JSON of `family`.

use serde::Serialize;

use crate::curves::plane::Exponent;

/// A formula that the claim language and PARI/GP both read.
pub(crate) type Formula = String;

#[derive(Debug, Default, Serialize)]
pub(crate) struct Findings {
    /// The curve is where this vanishes.
    pub equation: Formula,
    pub field: String,
    pub coordinates: [String; 2],
    pub parameters: Vec<String>,
    /// Geometric; none for a curve that is reducible over the algebraic closure.
    pub genus: Option<u64>,
    pub reducible: bool,
    /// Over the base field. Empty when there is only the curve itself.
    pub components: Vec<Component>,
    pub singular_points: Vec<SingularPoint>,
    pub newton_polygon: NewtonPolygon,
    pub tempered: bool,
    pub parametrisation: Option<Parametrisation>,
    /// Completions of Q over which a curve of genus 0 has no smooth point.
    pub obstructions: Vec<String>,
    pub jacobian: Option<Weierstrass>,
    pub model: Option<Model>,
    /// Of the model, or of the Jacobian when there is none.
    pub discriminant: Option<Formula>,
    pub j: Option<Formula>,
    pub degenerate: Degenerate,
    pub fibres: Vec<Fibre>,
    /// The sum over all singular fibres, when there is one parameter.
    pub euler_number: Option<u64>,
    pub points: Vec<EvidentPoint>,
    pub addition: Option<AdditionLaw>,
    /// Theorems taken on trust.
    pub theorems: Vec<String>,
    /// Remarks, such as that no point was found.
    pub notes: Vec<String>,
    /// What was beyond the methods or their limits.
    pub undecided: Vec<String>,
}

#[derive(Debug, Serialize)]
pub(crate) struct Component {
    pub equation: Formula,
    pub multiplicity: u64,
}

#[derive(Debug, Serialize)]
pub(crate) struct SingularPoint {
    pub point: Formula,
    pub kind: String,
    pub multiplicity: u64,
    pub delta: u64,
    /// How many conjugate points it stands for.
    pub conjugates: u64,
    /// Polynomials that vanish at the algebraic numbers in `point`.
    pub relations: Vec<Formula>,
}

#[derive(Debug, Default, Serialize)]
pub(crate) struct NewtonPolygon {
    pub vertices: Vec<Exponent>,
    pub interior_points: i64,
    pub faces: Vec<Face>,
}

#[derive(Debug, Serialize)]
pub(crate) struct Face {
    pub from: Exponent,
    pub to: Exponent,
    pub polynomial: Formula,
    pub roots_of_unity: bool,
}

#[derive(Debug, Serialize)]
pub(crate) struct Parametrisation {
    pub variable: String,
    pub point: [Formula; 2],
    pub inverse: Formula,
    /// One smooth point over the base field.
    pub example: Option<Formula>,
}

#[derive(Debug, Serialize)]
pub(crate) struct Weierstrass {
    pub ainvs: [Formula; 5],
    pub coordinates: [String; 2],
    pub equation: Formula,
}

#[derive(Debug, Serialize)]
pub(crate) struct Model {
    #[serde(flatten)]
    pub curve: Weierstrass,
    pub method: String,
    /// The point of the curve that goes to O.
    pub origin: Location,
    /// These two were proved inverse to each other.
    pub to: [Formula; 2],
    pub back: [Formula; 2],
}

/// A point of the smooth completion of the curve.
#[derive(Clone, Debug, Serialize)]
pub(crate) struct Location {
    /// x and y, each possibly `oo`.
    pub coordinates: [Formula; 2],
    /// The value of a monomial, which tells apart the points where both coordinates are 0 or `oo`.
    pub direction: Option<Formula>,
    /// As a point of the projective plane.
    pub in_plane: Formula,
}

#[derive(Debug, Default, Serialize)]
pub(crate) struct Degenerate {
    /// Where the curve is singular or reducible.
    pub curve: Vec<Condition>,
    /// Where the curve stays smooth, but the model or the formulas of the maps break down.
    pub maps: Vec<Condition>,
}

#[derive(Clone, Debug, Serialize)]
pub(crate) struct Condition {
    /// What vanishes: an irreducible polynomial, or `1/k`.
    pub place: Formula,
    /// The same as an equation, solved when it is linear in a single parameter.
    pub equation: Formula,
}

#[derive(Debug, Serialize)]
pub(crate) struct Fibre {
    #[serde(flatten)]
    pub at: Condition,
    /// How many conjugate fibres there are; none with several parameters.
    pub degree: Option<u64>,
    pub kodaira: String,
    pub discriminant_valuation: u64,
}

#[derive(Debug, Serialize)]
pub(crate) struct EvidentPoint {
    /// A letter, or a combination of letters that were given earlier.
    pub name: String,
    /// The weights of those letters; empty for a point with a letter of its own.
    pub combination: Vec<(String, i64)>,
    pub on_curve: Location,
    pub on_model: [Formula; 2],
    /// 0 when infinite; none when it is only known to exceed `order_above`.
    pub order: Option<u64>,
    pub order_above: Option<u64>,
    pub multiples: Vec<Multiple>,
    /// For a point of infinite order in a family over Q with one parameter.
    pub torsion_parameters: Option<Vec<TorsionValue>>,
}

#[derive(Debug, Serialize)]
pub(crate) struct Multiple {
    pub n: i64,
    /// None for O.
    pub on_model: Option<[Formula; 2]>,
    pub on_curve: Location,
}

#[derive(Clone, Debug, Serialize)]
pub(crate) struct TorsionValue {
    pub value: Formula,
    pub order: u64,
}

#[derive(Debug, Serialize)]
pub(crate) struct AdditionLaw {
    /// The names of the coordinates of the two summands.
    pub summands: [[String; 2]; 2],
    /// Assignments that the formulas of the sum refer to: both images on the model, the slope of the chord, and the sum
    /// there. Empty when it has a short closed form.
    pub steps: Vec<Step>,
    pub sum: [Formula; 2],
    /// In the curve's own coordinates; none when it is too long.
    pub negative: Option<[Formula; 2]>,
}

#[derive(Debug, Serialize)]
pub(crate) struct Step {
    pub name: String,
    pub value: Formula,
}
