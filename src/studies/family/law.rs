//! The addition law of a model, carried back to the original curve.
//!
//! It is always there as a short program through the model. A closed form replaces that when a short one is found.

use super::closed_form::closed_forms;
use super::findings::{AdditionLaw, Formula, Step};
use super::notation::Notation;
use crate::algebra::Ring;
use crate::curves::plane::{Model, RationalMap, complexity};
use crate::curves::weierstrass::Point;

/// When the maps and the model together are longer than this, no closed form is short, and none is looked for.
const CLOSED_FORM_INPUT_MAX: u64 = 200;
/// The same for the formula of the negative.
const NEGATION_INPUT_MAX: u64 = 700;

pub(super) fn carried_back(model: &Model, notation: &Notation) -> AdditionLaw {
    let own = notation.coordinates();
    let summands = [1, 2].map(|i| own.each_ref().map(|name| notation.unused(&format!("{name}{i}"))));
    let formulas = model.maps.to().0.iter().chain(&model.maps.back().0).chain(model.curve.coefficients());
    let length: u64 = formulas.map(complexity).sum();
    let (steps, sum) = match (length <= CLOSED_FORM_INPUT_MAX).then(|| closed_forms(model)).flatten() {
        Some(closed) => {
            let [first, [x2, y2]] = &summands;
            (Vec::new(), notation.renamed(first.clone()).extended(&[x2, y2]).pair(&closed))
        }
        None => through_the_model(model, notation, &summands),
    };
    let negative = (length <= NEGATION_INPUT_MAX).then(|| negation(model)).flatten();
    AdditionLaw { summands, steps, sum, negative: negative.map(|negation| notation.pair(&negation.0)) }
}

fn negation(model: &Model) -> Option<RationalMap> {
    let curve = model.maps.source();
    let [x, y] = model.maps.to().0.clone();
    let Point::Affine { x, y } = model.curve.negate(&Point::Affine { x, y }) else { return None };
    curve.simplified(RationalMap(model.maps.back().apply(curve, &[x, y])?)).ok()
}

/// Both points go to the model, the chord gives their sum, and that comes back.
fn through_the_model(model: &Model, notation: &Notation, summands: &[[String; 2]; 2]) -> (Vec<Step>, [Formula; 2]) {
    let on_model = notation.for_model().coordinates();
    let [[x1, y1], [x2, y2], [x3, y3]] =
        [1, 2, 3].map(|i| on_model.each_ref().map(|name| notation.unused(&format!("{name}{i}"))));
    let (curve, slope) = (&model.curve, notation.unused("L"));
    let mut steps = Vec::new();
    for (summand, image) in summands.iter().zip([[&x1, &y1], [&x2, &y2]]) {
        let values = notation.renamed(summand.clone()).pair(&model.maps.to().0);
        steps.extend(image.into_iter().zip(values).map(|(name, value)| Step { name: name.clone(), value }));
    }
    let one = curve.a1.int(1);
    let abscissa = [
        (one.clone(), format!("{slope}^2")),
        (curve.a1.clone(), slope.clone()),
        (-&one, x1.clone()),
        (-&one, x2.clone()),
        (-&curve.a2, String::new()),
    ];
    let ordinate = [
        (one.clone(), format!("{slope}*({x1} - {x3})")),
        (-one, y1.clone()),
        (-&curve.a1, x3.clone()),
        (-&curve.a3, String::new()),
    ];
    steps.push(Step { name: slope, value: format!("({y2} - {y1})/({x2} - {x1})") });
    steps.push(Step { name: x3.clone(), value: notation.sum(&abscissa) });
    steps.push(Step { name: y3.clone(), value: notation.sum(&ordinate) });
    (steps, notation.renamed([x3, y3]).pair(&model.maps.back().0))
}
