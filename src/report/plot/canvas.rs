//! One square panel of an SVG picture, drawn on in the coordinates of a window.

use std::fmt::Write;

use super::trace::{Spot, Window};
use crate::text::escape;

/// The width and height of a panel, in pixels.
pub(super) const PANEL: [f64; 2] = [420.0, 456.0];
/// The top left corner and the side of the framed square.
const CORNER: Spot = [48.0, 58.0];
const SIDE: f64 = 356.0;
const INK: &str = "#1f2328";
const FAINT: &str = "#c4c9cf";

#[derive(Clone, Copy)]
pub(super) enum Stroke {
    Axis,
    Curve,
    Tangent,
    Chord,
    Reflection,
    Polygon,
}

pub(super) struct Canvas {
    index: usize,
    window: Window,
    /// What is clipped to the square.
    lines: String,
    /// What goes on top.
    marks: String,
    /// Pixels along the lines, dots and labels so far.
    inked: Vec<Spot>,
    keys: usize,
}

impl Stroke {
    fn style(self) -> &'static str {
        match self {
            Stroke::Axis => r##"fill="none" stroke="#c4c9cf""##,
            Stroke::Curve => r##"fill="none" stroke="#0b5cad" stroke-width="2.2" stroke-linejoin="round""##,
            Stroke::Tangent => r##"fill="none" stroke="#d1560f" stroke-width="1.3""##,
            Stroke::Chord => r##"fill="none" stroke="#1a7f4b" stroke-width="1.3""##,
            Stroke::Reflection => r##"fill="none" stroke="#57606a" stroke-dasharray="4 3""##,
            Stroke::Polygon => r##"fill="#e3effb" stroke="#0b5cad" stroke-width="2.2" stroke-linejoin="round""##,
        }
    }
}

/// A formula with raised exponents, true minus signs, and no sign for a product unless a digit follows.
fn typeset(formula: &str) -> String {
    const RAISED: [char; 10] = ['⁰', '¹', '²', '³', '⁴', '⁵', '⁶', '⁷', '⁸', '⁹'];
    let (mut text, mut is_exponent, mut letters) = (String::new(), false, formula.chars().peekable());
    while let Some(letter) = letters.next() {
        let raised = letter.to_digit(10).filter(|_| is_exponent).map(|digit| RAISED[digit as usize]);
        is_exponent = letter == '^' || raised.is_some();
        text.extend(match letter {
            '^' => None,
            '*' => letters.peek().is_some_and(char::is_ascii_digit).then_some('·'),
            '-' => Some('−'),
            _ => raised.or(Some(letter)),
        });
    }
    text
}

/// About five round values in a range, each with its text.
fn ticks([low, high]: [f64; 2]) -> Vec<(f64, String)> {
    let exponent = ((high - low) / 6.0).log10().floor();
    let unit = 10f64.powf(exponent);
    let step =
        [1.0, 2.0, 5.0].map(|n| n * unit).into_iter().find(|step| (high - low) / step <= 7.0).unwrap_or(10.0 * unit);
    let decimals = (-step.log10().floor()).max(0.0) as usize;
    let text =
        |value: f64| if value.abs() >= 1e5 { format!("{value:.1e}") } else { format!("{:.decimals$}", value + 0.0) };
    (0..8)
        .map(|i| ((low / step).ceil() + f64::from(i)) * step)
        .filter(|value| *value <= high)
        .map(|value| (value, text(value)))
        .collect()
}

impl Canvas {
    pub fn new(index: usize, window: Window) -> Canvas {
        Canvas { index, window, lines: String::new(), marks: String::new(), inked: Vec::new(), keys: 0 }
    }

    fn pixel(&self, spot: Spot) -> Spot {
        let share =
            |axis: usize| (spot[axis] - self.window.0[axis][0]) / (self.window.0[axis][1] - self.window.0[axis][0]);
        [CORNER[0] + SIDE * share(0), CORNER[1] + SIDE * (1.0 - share(1))]
    }

    fn text(&mut self, [x, y]: Spot, anchor: &str, style: &str, text: &str) {
        let _ = writeln!(
            self.marks,
            r#"<text x="{x:.1}" y="{y:.1}" text-anchor="{anchor}" {style}>{}</text>"#,
            escape::xml(&typeset(text))
        );
    }

    pub fn path(&mut self, spots: &[Spot], stroke: Stroke) {
        /// Vertices closer than this many pixels add bytes and no detail.
        const SPACING: f64 = 2.0;
        let mut pixels: Vec<Spot> = spots.iter().map(|spot| self.pixel(*spot)).collect();
        if !matches!(stroke, Stroke::Axis) {
            pixels.windows(2).for_each(|ends| self.ink(ends[0], ends[1]));
        }
        let last = pixels.pop();
        pixels.dedup_by(|next, kept| (next[0] - kept[0]).hypot(next[1] - kept[1]) < SPACING);
        let points: Vec<String> = pixels.into_iter().chain(last).map(|[x, y]| format!("{x:.1},{y:.1}")).collect();
        let _ = writeln!(self.lines, r#"<polyline points="{}" {}/>"#, points.join(" "), stroke.style());
    }

    pub fn axes(&mut self, names: &[String; 2]) {
        let ([across, up], small) = (self.window.0, r##"font-size="11" fill="#57606a""##);
        self.path(&across.map(|x| [x, 0.0]), Stroke::Axis);
        self.path(&up.map(|y| [0.0, y]), Stroke::Axis);
        for (x, text) in ticks(across) {
            self.text([self.pixel([x, 0.0])[0], CORNER[1] + SIDE + 15.0], "middle", small, &text);
        }
        for (y, text) in ticks(up) {
            self.text([CORNER[0] - 5.0, self.pixel([0.0, y])[1] + 4.0], "end", small, &text);
        }
        self.text([CORNER[0] + SIDE, CORNER[1] + SIDE + 29.0], "end", r#"font-style="italic""#, &names[0]);
        self.text([CORNER[0] - 5.0, CORNER[1] - 6.0], "end", r#"font-style="italic""#, &names[1]);
    }

    pub fn dot(&mut self, spot: Spot, filled: bool) {
        let ([x, y], fill) = (self.pixel(spot), if filled { INK } else { "white" });
        self.ink([x - 4.0, y - 4.0], [x + 4.0, y + 4.0]);
        self.ink([x - 4.0, y + 4.0], [x + 4.0, y - 4.0]);
        let _ = writeln!(self.marks, r#"<circle cx="{x:.1}" cy="{y:.1}" r="3.6" fill="{fill}" stroke="{INK}"/>"#);
    }

    pub fn speck(&mut self, spot: Spot) {
        let [x, y] = self.pixel(spot);
        let _ = writeln!(self.marks, r#"<circle cx="{x:.1}" cy="{y:.1}" r="2" fill="{FAINT}"/>"#);
    }

    /// Beside a point, where it covers least of what has been drawn.
    pub fn label(&mut self, spot: Spot, text: &str) {
        /// In pixels, from the point to the edge of the text.
        const GAP: f64 = 6.0;
        const DIRECTIONS: [Spot; 8] =
            [[0.8, -0.8], [-0.8, -0.8], [0.8, 0.8], [-0.8, 0.8], [0.0, -1.1], [0.0, 1.1], [1.1, 0.0], [-1.1, 0.0]];
        let (text, [x, y]) = (typeset(text), self.pixel(spot));
        let half = [4.4 * text.chars().count() as f64 + 1.0, 7.0];
        let covered = |centre: &Spot| {
            let is_under = |ink: &&Spot| (0..2).all(|axis| (ink[axis] - centre[axis]).abs() < half[axis] + 1.5);
            let is_framed = (0..2)
                .all(|axis| (CORNER[axis] + half[axis]..CORNER[axis] + SIDE - half[axis]).contains(&centre[axis]));
            (!is_framed, self.inked.iter().filter(is_under).count())
        };
        let centres = DIRECTIONS.map(|[dx, dy]| [x + dx * (half[0] + GAP), y + dy * (half[1] + GAP)]);
        let centre = centres.into_iter().min_by_key(covered).unwrap_or(centres[0]);
        for dy in [-half[1], 0.0, half[1]] {
            self.ink([centre[0] - half[0], centre[1] + dy], [centre[0] + half[0], centre[1] + dy]);
        }
        for style in [r#"stroke="white" stroke-width="3" stroke-linejoin="round""#, ""] {
            self.text([centre[0], centre[1] + 4.5], "middle", style, &text);
        }
    }

    /// Notes that a segment, in pixels, is taken.
    fn ink(&mut self, [x0, y0]: Spot, [x1, y1]: Spot) {
        let steps = (x1 - x0).hypot(y1 - y0).clamp(1.0, 4.0 * SIDE).ceil();
        let shares = (0..steps as u32).map(|step| f64::from(step) / steps);
        self.inked.extend(shares.map(|share| [x0 + share * (x1 - x0), y0 + share * (y1 - y0)]));
    }

    /// The name of a line and a sample of it, in the next place under the square.
    pub fn key(&mut self, stroke: Stroke, text: &str) {
        let [x, y] = [CORNER[0] + 150.0 * self.keys as f64, CORNER[1] + SIDE + 31.0];
        let _ = writeln!(self.marks, r#"<path d="M{x:.1} {:.1}h18" {}/>"#, y - 4.0, stroke.style());
        self.text([x + 24.0, y], "start", r#"font-size="12""#, text);
        self.keys += 1;
    }

    /// Outside the middle of an edge of a clockwise polygon.
    pub fn edge_label(&mut self, edge: [Spot; 2], text: &str) {
        let [[x0, y0], [x1, y1]] = edge.map(|spot| self.pixel(spot));
        let [dx, dy] = [y1 - y0, x0 - x1].map(|part| part / (x1 - x0).hypot(y1 - y0));
        let anchor = if dx.abs() < 0.2 {
            "middle"
        } else if dx > 0.0 {
            "start"
        } else {
            "end"
        };
        self.text([x0.midpoint(x1) + 10.0 * dx, y0.midpoint(y1) + 15.0 * dy + 4.0], anchor, r#"font-size="12""#, text);
    }

    /// A subtitle that is too long for the panel is left out.
    pub fn finished(mut self, title: &str, subtitle: &str) -> String {
        const SUBTITLE_MAX_LENGTH: usize = 48;
        let middle = CORNER[0] + SIDE / 2.0;
        self.text([middle, CORNER[1] - 32.0], "middle", r#"font-size="15" font-weight="bold""#, title);
        if (1..=SUBTITLE_MAX_LENGTH).contains(&typeset(subtitle).chars().count()) {
            self.text([middle, CORNER[1] - 12.0], "middle", r##"font-size="12" fill="#57606a""##, subtitle);
        }
        let (Canvas { index, lines, marks, .. }, [x, y]) = (self, CORNER);
        let square = format!(r#"x="{x}" y="{y}" width="{SIDE}" height="{SIDE}""#);
        format!(
            "<g transform=\"translate({})\">\n<clipPath id=\"panel{index}\"><rect {square}/></clipPath>\n\
             <g clip-path=\"url(#panel{index})\">\n{lines}</g>\n<rect {square} fill=\"none\" stroke=\"{FAINT}\"/>\n{marks}</g>\n",
            PANEL[0] * index as f64
        )
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn formulas_keep_their_meaning() {
        assert_eq!(typeset("-2^4*3*t^12 - 10*x"), "−2⁴·3t¹² − 10x");
    }

    #[test]
    fn a_label_keeps_off_a_line_through_its_point() {
        let mut canvas = Canvas::new(0, Window([[-1.0, 1.0]; 2]));
        canvas.path(&[[-1.0, -1.0], [1.0, 1.0]], Stroke::Curve);
        let on_the_line = canvas.inked.len();
        canvas.label([0.0, 0.0], "P");
        let [x, y] = canvas.pixel([0.0, 0.0]);
        assert!(canvas.inked[on_the_line..].iter().all(|ink| ink[0] < x && ink[1] < y));
    }
}
