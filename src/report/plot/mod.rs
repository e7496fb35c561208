//! Pictures as SVG: real loci with marked points and the chord-and-tangent construction, and Newton polygons.

mod canvas;
mod trace;

use canvas::{Canvas, PANEL, Stroke};
use trace::{RealEquation, Spot, Window, real};

use crate::algebra::{Field, Rational, Ring};
use crate::curves::plane::{Bivariate, Exponent, Polygon};
use crate::curves::weierstrass::{Point, Weierstrass};
use crate::studies::curve::Study;
use crate::studies::family::point_name;

pub(crate) type Labelled = (String, [Rational; 2]);

pub(crate) enum Panel {
    Locus(Locus),
    /// The exponents of an equation, and a label for each edge in clockwise order.
    Polygon {
        support: Vec<Exponent>,
        labels: Vec<String>,
    },
}

pub(crate) struct Locus {
    title: String,
    /// The equation as the reader knows it; it may be empty.
    pub subtitle: String,
    axes: [String; 2],
    equation: Bivariate<Rational>,
    pub points: Vec<Labelled>,
    constructions: Vec<Construction>,
}

/// A chord or tangent from a point to its third meeting with the curve, which is then reflected to the sum.
struct Construction {
    stroke: Stroke,
    key: String,
    from: [Rational; 2],
    slope: Option<Rational>,
    /// The third point and the sum; none when the line is vertical.
    reflection: Option<[[Rational; 2]; 2]>,
}

#[derive(Clone, Copy, Debug, thiserror::Error)]
#[error("the numbers are too large to plot")]
pub(crate) struct TooLarge;

impl Locus {
    pub fn new(title: String, axes: [String; 2], equation: Bivariate<Rational>) -> Locus {
        Locus { title, subtitle: String::new(), axes, equation, points: Vec::new(), constructions: Vec::new() }
    }

    /// A Weierstrass curve with the tangent at the first point, and the chord from there to the second or to its double.
    pub fn with_group_law(
        title: String,
        axes: [String; 2],
        curve: &Weierstrass<Rational>,
        points: &[Labelled],
    ) -> Locus {
        let mut locus = Locus { points: points.to_vec(), ..Locus::new(title, axes, Bivariate::weierstrass(curve)) };
        let Some(first @ (name, _)) = points.first() else { return locus };
        let double = locus.construct(curve, Stroke::Tangent, [first, first], format!("2{name}"));
        match (points.get(1), double) {
            (Some(second), _) => {
                locus.construct(curve, Stroke::Chord, [first, second], format!("{name} + {}", second.0))
            }
            (None, Some(double)) => locus.construct(curve, Stroke::Chord, [first, &double], format!("3{name}")),
            (None, None) => None,
        };
        locus
    }

    /// The same picture in coordinates that are `ratio` times the present ones.
    pub fn scaled(mut self, ratio: &Rational) -> Locus {
        let inverse = ratio.inverse().expect("a ratio is not zero");
        let terms = self.equation.terms().map(|([i, j], c)| ([i, j], c * inverse.pow((i + j) as u64)));
        self.equation = Bivariate::new(ratio.int(0), terms);
        let constructed = self
            .constructions
            .iter_mut()
            .flat_map(|line| std::iter::once(&mut line.from).chain(line.reflection.iter_mut().flatten()));
        for coordinate in self.points.iter_mut().map(|(_, point)| point).chain(constructed).flatten() {
            *coordinate *= ratio;
        }
        self
    }

    /// Adds the construction of a sum, and returns that unless it is O.
    fn construct(
        &mut self,
        curve: &Weierstrass<Rational>,
        stroke: Stroke,
        summands: [&Labelled; 2],
        name: String,
    ) -> Option<Labelled> {
        let [[x1, y1], [x2, y2]] = summands.map(|(_, point)| point);
        let slope = if (x1, y1) == (x2, y2) {
            curve.tangent_rise(x1, y1).over(&curve.psi2(x1, y1))
        } else {
            (y2 - y1).over(&(x2 - x1))
        };
        let sum =
            curve.add(&Point::Affine { x: x1.clone(), y: y1.clone() }, &Point::Affine { x: x2.clone(), y: y2.clone() });
        let coordinates = |point: Point<Rational>| if let Point::Affine { x, y } = point { Some([x, y]) } else { None };
        let reflection = coordinates(curve.negate(&sum)).zip(coordinates(sum.clone())).map(<[_; 2]>::from);
        let key = match summands.map(|(name, _)| name) {
            [first, _] if (x1, y1) == (x2, y2) => format!("tangent at {first}"),
            [first, second] => format!("chord from {first} to {second}"),
        };
        self.constructions.push(Construction { stroke, key, from: [x1.clone(), y1.clone()], slope, reflection });
        let sum = (name, coordinates(sum)?);
        self.points.push(sum.clone());
        Some(sum)
    }

    fn draw(&self, index: usize) -> Result<String, TooLarge> {
        let spot = |point: &[Rational; 2]| point.each_ref().map(real);
        let thirds = self.constructions.iter().filter_map(|construction| Some(&construction.reflection.as_ref()?[0]));
        let spots: Vec<Spot> = self.points.iter().map(|(_, point)| point).chain(thirds).map(spot).collect();
        let equation = RealEquation::new(&self.equation);
        if !equation.is_finite() {
            return Err(TooLarge);
        }
        let window = Window::around(&self.equation, &spots);
        if !window.0.iter().all(|[low, high]| (high - low).is_normal()) {
            return Err(TooLarge);
        }
        let mut canvas = Canvas::new(index, window);
        canvas.axes(&self.axes);
        let arcs = equation.arcs(window);
        arcs.iter().for_each(|arc| canvas.path(arc, Stroke::Curve));
        for Construction { stroke, key, from, slope, reflection } in &self.constructions {
            let ([x, y], [across, up]) = (spot(from), window.0);
            let ends = slope
                .as_ref()
                .map_or(up.map(|end| [x, end]), |slope| across.map(|end| [end, y + real(slope) * (end - x)]));
            canvas.path(&ends, *stroke);
            canvas.key(*stroke, key);
            if let Some(ends) = reflection {
                canvas.path(&ends.each_ref().map(spot), Stroke::Reflection);
                canvas.dot(spot(&ends[0]), false);
            }
        }
        self.points.iter().for_each(|(_, point)| canvas.dot(spot(point), true));
        self.points.iter().for_each(|(name, point)| canvas.label(spot(point), name));
        Ok(canvas.finished(&self.title, if arcs.is_empty() { "no real arc was found" } else { &self.subtitle }))
    }
}

fn draw_polygon(index: usize, support: &[Exponent], labels: &[String]) -> String {
    /// A larger lattice would be a grey wash.
    const LATTICE_MAX: i64 = 24;
    const LABEL_MAX_LENGTH: usize = 22;
    let one = Rational::from(1);
    let polygon = Polygon::of(&Bivariate::new(one.int(0), support.iter().map(|&exponent| (exponent, one.clone()))));
    let degrees = [0, 1].map(|axis| support.iter().map(|exponent| exponent[axis]).max().unwrap_or(0));
    let reach = degrees[0].max(degrees[1]).max(2);
    let is_at_a_side =
        |edge: &usize| polygon.vertices[*edge][1] != polygon.vertices[(edge + 1) % polygon.vertices.len()][1];
    let lengths = (0..labels.len()).filter(is_at_a_side).map(|edge| labels[edge].len());
    let longest = lengths.filter(|&length| length <= LABEL_MAX_LENGTH).max().unwrap_or(0);
    let radius = (0.65 + 0.02 * longest as f64) * reach as f64;
    let mut canvas =
        Canvas::new(index, Window(degrees.map(|degree| [-radius, radius].map(|end| degree as f64 / 2.0 + end))));
    let spot = |exponent: &Exponent| exponent.map(|coordinate| coordinate as f64);
    let outline: Vec<Spot> = polygon.vertices.iter().chain(polygon.vertices.first()).map(spot).collect();
    canvas.path(&outline, Stroke::Polygon);
    for point in (0..=degrees[0]).flat_map(|i| (0..=degrees[1]).map(move |j| [i, j])) {
        if support.contains(&point) || polygon.holds(point) && reach <= LATTICE_MAX {
            canvas.dot(spot(&point), support.contains(&point));
        } else if reach <= LATTICE_MAX {
            canvas.speck(spot(&point));
        }
    }
    for (edge, label) in outline.windows(2).zip(labels).filter(|(_, label)| label.len() <= LABEL_MAX_LENGTH) {
        canvas.edge_label([edge[0], edge[1]], label);
    }
    canvas.finished("Newton polygon", if labels.is_empty() { "" } else { "with the polynomial of each face" })
}

/// The real locus of one curve with the chord and the tangent at its chosen points, and its Newton polygon.
pub(crate) fn of_curve(study: &Study) -> Result<String, TooLarge> {
    let affine = |point| if let Point::Affine { x, y } = point { Some([x, y]) } else { None };
    let points: Vec<Labelled> =
        (0..).map(point_name).zip(study.chosen_points().into_iter().filter_map(affine)).collect();
    let mut locus = Locus::with_group_law("The curve".into(), ["x".into(), "y".into()], study.curve(), &points);
    if *study.scale() == Rational::from(1) {
        locus.subtitle = super::curve::equation(study.curve());
    }
    let support = locus.equation.support().collect();
    let ratio = study.scale().inverse().expect("the scale is not zero");
    svg(&[Panel::Locus(locus.scaled(&ratio)), Panel::Polygon { support, labels: Vec::new() }])
}

/// The panels side by side.
pub(crate) fn svg(panels: &[Panel]) -> Result<String, TooLarge> {
    let draw = |(index, panel): (usize, &Panel)| match panel {
        Panel::Locus(locus) => locus.draw(index),
        Panel::Polygon { support, labels } => Ok(draw_polygon(index, support, labels)),
    };
    let body: String = panels.iter().enumerate().map(draw).collect::<Result<_, _>>()?;
    let (width, height) = (PANEL[0] * panels.len() as f64, PANEL[1]);
    Ok(format!(
        "<svg xmlns=\"http://www.w3.org/2000/svg\" width=\"{width}\" height=\"{height}\" viewBox=\"0 0 {width} {height}\" \
         font-family=\"sans-serif\" font-size=\"13\">\n<rect width=\"100%\" height=\"100%\" fill=\"white\"/>\n{body}</svg>\n"
    ))
}
