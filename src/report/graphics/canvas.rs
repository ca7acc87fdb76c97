//! An image as a list of shapes, which grows downward from its title, and the pens that draw curves,
//! points and legends on it.

use plotters::style::{Color, RGBAColor, RGBColor, WHITE};

use super::font;
use crate::report::markup::printable;

/// Coordinates are whole numbers, so each displayed pixel is this many units.
pub(super) const UNIT: i32 = 8;

pub(super) const WIDTH: i32 = 600 * UNIT;

/// Okabe and Ito's colours, then some of Paul Tol's; all stay apart for colour-blind readers.
pub(in crate::report) const PALETTE: [RGBColor; 8] = [
    RGBColor(0, 114, 178),
    RGBColor(0, 158, 115),
    RGBColor(230, 159, 0),
    RGBColor(204, 121, 167),
    RGBColor(86, 180, 233),
    RGBColor(51, 34, 136),
    RGBColor(153, 153, 51),
    RGBColor(136, 34, 85),
];
pub(in crate::report) const VERMILION: RGBColor = RGBColor(213, 94, 0);
pub(in crate::report) const GREY: RGBColor = RGBColor(130, 130, 130);
pub(in crate::report) const INK: RGBColor = RGBColor(27, 31, 36);

/// To the right and down, in units.
pub(super) type Pixel = (i32, i32);

#[derive(Clone, Copy, Default, PartialEq)]
pub(super) struct Style {
    /// A path with a fill is closed.
    pub fill: Option<RGBAColor>,
    /// Its colour and width.
    pub outline: Option<(RGBAColor, i32)>,
    /// The lengths of a dash and of a gap.
    pub dashes: Option<(i32, i32)>,
}

impl Style {
    pub fn filled(colour: impl Color) -> Self {
        Self { fill: Some(colour.to_rgba()), ..Self::default() }
    }

    pub fn line(colour: impl Color, width: i32) -> Self {
        Self { outline: Some((colour.to_rgba(), width)), ..Self::default() }
    }
}

pub(super) enum Shape {
    /// A line through two points or more.
    Path(Vec<Pixel>),
    Dot {
        centre: Pixel,
        radius: i32,
    },
}

/// Which part of a text's baseline is at its position.
#[derive(Clone, Copy)]
pub(super) enum Anchor {
    Start,
    Middle,
    End,
    /// The middle, of a text that reads upward.
    Upward,
}

/// One line, in which `^(…)` is a superscript.
pub(super) struct Label {
    pub text: String,
    pub at: Pixel,
    pub anchor: Anchor,
}

pub(in crate::report) struct Canvas {
    pub(super) title: String,
    pub(super) height: i32,
    /// The title takes so much of the height, and so many of the first labels.
    pub(super) heading: (i32, usize),
    /// From back to front.
    pub(super) shapes: Vec<(Shape, Style)>,
    /// In front of the shapes.
    pub(super) labels: Vec<Label>,
}

impl Canvas {
    pub(super) fn new(title: &str) -> Self {
        let title = printable(title);
        let mut canvas = Self {
            title,
            height: 4 * UNIT,
            heading: (0, 0),
            shapes: Vec::new(),
            labels: Vec::new(),
        };
        canvas.centred(&canvas.title.clone(), WIDTH / 2, WIDTH - 12 * UNIT);
        canvas.heading = (canvas.height, canvas.labels.len());
        canvas
    }

    /// Adds room at the bottom, and returns where it starts.
    pub(super) fn extend(&mut self, height: i32) -> i32 {
        self.height += height;
        self.height - height
    }

    /// Adds a text at the bottom, in as many lines of this width as it takes.
    pub(super) fn centred(&mut self, text: &str, x: i32, width: i32) {
        for line in font::wrap(text, width) {
            let top = self.extend(font::LINE);
            self.label(&line, (x, top + font::SIZE), Anchor::Middle);
        }
    }

    pub(super) fn label(&mut self, text: &str, at: Pixel, anchor: Anchor) {
        self.labels.push(Label { text: printable(text), at, anchor });
    }

    pub(super) fn path(&mut self, points: Vec<Pixel>, style: Style) {
        self.shapes.extend((points.len() > 1).then_some((Shape::Path(points), style)));
    }

    pub(super) fn dot(&mut self, centre: Pixel, radius: i32, style: Style) {
        self.shapes.push((Shape::Dot { centre, radius }, style));
    }
}

/// Marker and dashes differ too, not only the colour.
#[derive(Clone, Copy)]
pub(super) struct Pen {
    pub colour: RGBColor,
    pub line: Stroke,
    pub marker: Marker,
}

#[derive(Clone, Copy)]
pub(super) enum Stroke {
    None,
    Solid,
    /// The lengths of a dash and of a gap, in pixels.
    Dashed(i32, i32),
}

#[derive(Clone, Copy)]
pub(super) enum Marker {
    None,
    /// The n-th of a few shapes.
    Filled(usize),
    Hollow(usize),
    /// Points up from a figure that is only a lower bound.
    Caret,
}

impl Pen {
    pub fn stroke(self, canvas: &mut Canvas, path: Vec<Pixel>) {
        let dashes = match self.line {
            Stroke::None => return,
            Stroke::Solid => None,
            Stroke::Dashed(dash, gap) => Some((dash * UNIT, gap * UNIT)),
        };
        canvas.path(path, Style { dashes, ..Style::line(self.colour, 2 * UNIT) });
    }

    pub fn mark(self, canvas: &mut Canvas, (x, y): Pixel) {
        /// Regular polygons: corners, turn in half steps, and radius in pixels. The first is a disc.
        const SHAPES: [(usize, f64, f64); 5] =
            [(0, 0.0, 4.3), (4, 1.0, 5.4), (3, 0.0, 5.8), (4, 0.0, 5.6), (3, 1.0, 5.8)];
        let outline = Style::line(self.colour, 3 * UNIT / 2);
        let (shape, fill) = match self.marker {
            Marker::None => return,
            Marker::Filled(shape) => (shape, self.colour),
            Marker::Hollow(shape) => (shape, WHITE),
            Marker::Caret => {
                let (half, foot) = (5 * UNIT, y + 2 * UNIT);
                let path = vec![(x - half, foot), (x, foot - half), (x + half, foot)];
                return canvas.path(path, outline);
            }
        };
        let (corners, turn, radius) = SHAPES[shape % SHAPES.len()];
        let radius = radius * f64::from(UNIT);
        let corner = |place: usize| {
            let (sin, cos) =
                libm::sincos(std::f64::consts::PI * (2.0 * place as f64 + turn) / corners as f64);
            (x + (radius * sin).round() as i32, y - (radius * cos).round() as i32)
        };
        let style = Style { fill: Some(fill.to_rgba()), ..outline };
        match corners {
            0 => canvas.dot((x, y), radius as i32, style),
            _ => canvas.path((0..corners).map(corner).collect(), style),
        }
    }
}

/// Adds the entries at the bottom. Two short ones share a line.
pub(super) fn legend(canvas: &mut Canvas, entries: &[(Pen, String)]) {
    const MARGIN: i32 = 10 * UNIT;
    const SAMPLE: i32 = 36 * UNIT;
    const INDENT: i32 = SAMPLE + 7 * UNIT;
    let mut free_half = None;
    for (pen, label) in entries {
        let is_short = font::room(label) <= WIDTH / 2 - MARGIN - INDENT;
        let lines = font::wrap(label, WIDTH - 2 * MARGIN - INDENT);
        let (x, top) = match free_half.take().filter(|_| is_short) {
            Some(top) => (WIDTH / 2 + MARGIN / 2, top),
            None => {
                let top = canvas.extend(lines.len() as i32 * font::LINE);
                free_half = is_short.then_some(top);
                (MARGIN, top)
            }
        };
        let y = top + font::SIZE * 7 / 10;
        pen.stroke(canvas, vec![(x, y), (x + SAMPLE, y)]);
        pen.mark(canvas, (x + SAMPLE / 2, y));
        for (place, line) in (0..).zip(lines) {
            canvas.label(&line, (x + INDENT, top + font::SIZE + place * font::LINE), Anchor::Start);
        }
    }
    canvas.extend(6 * UNIT);
}
