//! One square panel of an SVG picture, drawn on in the coordinates of a window.

use std::fmt::Write;

use super::trace::{Spot, Window};
use crate::text::escape;

/// The width and height of a panel, in pixels.
pub(super) const PANEL: [f64; 2] = [420.0, 430.0];
/// The top left corner and the side of the framed square.
const CORNER: Spot = [48.0, 40.0];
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
    /// The centres of the labels so far.
    taken: Vec<Spot>,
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
        Canvas { index, window, lines: String::new(), marks: String::new(), taken: Vec::new() }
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
            escape::xml(text)
        );
    }

    pub fn path(&mut self, spots: &[Spot], stroke: Stroke) {
        /// Vertices closer than this many pixels add bytes and no detail.
        const SPACING: f64 = 2.0;
        let mut pixels: Vec<Spot> = spots.iter().map(|spot| self.pixel(*spot)).collect();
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
        let _ = writeln!(self.marks, r#"<circle cx="{x:.1}" cy="{y:.1}" r="3.6" fill="{fill}" stroke="{INK}"/>"#);
    }

    pub fn speck(&mut self, spot: Spot) {
        let [x, y] = self.pixel(spot);
        let _ = writeln!(self.marks, r#"<circle cx="{x:.1}" cy="{y:.1}" r="2" fill="{FAINT}"/>"#);
    }

    /// Beside a point, in the first corner that no other label is near.
    pub fn label(&mut self, spot: Spot, text: &str) {
        let ([x, y], half_width) = (self.pixel(spot), 4.0 * text.len() as f64 + 7.0);
        let corners =
            [[1.0, -1.0], [-1.0, -1.0], [1.0, 1.0], [-1.0, 1.0]].map(|[dx, dy]| [x + dx * half_width, y + dy * 11.0]);
        let is_clear =
            |[x, y]: &Spot| self.taken.iter().all(|[u, v]| (x - u).abs() > 2.0 * half_width || (y - v).abs() > 14.0);
        let centre = corners.into_iter().find(is_clear).unwrap_or(corners[0]);
        self.taken.push(centre);
        for style in [r#"stroke="white" stroke-width="4" stroke-linejoin="round""#, ""] {
            self.text([centre[0], centre[1] + 4.0], "middle", style, text);
        }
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

    pub fn finished(mut self, title: &str) -> String {
        self.text([CORNER[0] + SIDE / 2.0, CORNER[1] - 14.0], "middle", r#"font-size="15""#, title);
        let (Canvas { index, lines, marks, .. }, [x, y]) = (self, CORNER);
        let square = format!(r#"x="{x}" y="{y}" width="{SIDE}" height="{SIDE}""#);
        format!(
            "<g transform=\"translate({})\">\n<clipPath id=\"panel{index}\"><rect {square}/></clipPath>\n\
             <g clip-path=\"url(#panel{index})\">\n{lines}</g>\n<rect {square} fill=\"none\" stroke=\"{FAINT}\"/>\n{marks}</g>\n",
            PANEL[0] * index as f64
        )
    }
}
