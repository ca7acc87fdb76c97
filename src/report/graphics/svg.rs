//! A canvas as SVG. It is kept short, since a report holds every plot twice: in its page and in a file.

use plotters::style::{Color, RGBAColor};

use super::canvas::{Anchor, Canvas, INK, Label, Pixel, Shape, Style, UNIT, WIDTH};
use super::font;
use crate::report::markup::{escape_html, superscripts};

pub(in crate::report) fn image(canvas: &Canvas) -> String {
    let Canvas { title, height, shapes, labels, .. } = canvas;
    let groups: String = shapes.chunk_by(|a, b| a.1 == b.1).map(group).collect();
    format!(
        "<svg width=\"{}\" height=\"{}\" viewBox=\"0 0 {WIDTH} {height}\" \
         xmlns=\"http://www.w3.org/2000/svg\">\n<title>{}</title>\n\
         <rect width=\"100%\" height=\"100%\" fill=\"#fff\"/>\n\
         <g fill=\"none\" stroke-linejoin=\"round\">\n{groups}</g>\n\
         <g font-family=\"Helvetica,Arial,DejaVu Sans Condensed,sans-serif\" font-size=\"{}\"{}>\n\
         {}</g>\n</svg>\n",
        WIDTH / UNIT,
        height / UNIT,
        escape_html(title),
        font::SIZE,
        paint("fill", INK.to_rgba()),
        labels.iter().map(label).collect::<String>(),
    )
}

fn paint(name: &str, RGBAColor(red, green, blue, opacity): RGBAColor) -> String {
    let colour = format!(" {name}=\"#{red:02x}{green:02x}{blue:02x}\"");
    if opacity < 1.0 { format!("{colour} {name}-opacity=\"{opacity:.3}\"") } else { colour }
}

/// Shapes of one style. Unfilled paths become one element.
fn group(shapes: &[(Shape, Style)]) -> String {
    let Style { fill, outline, dashes } = shapes[0].1;
    let attributes = [
        fill.map(|colour| paint("fill", colour)),
        outline
            .map(|(colour, width)| paint("stroke", colour) + &format!(" stroke-width=\"{width}\"")),
        dashes.map(|(dash, gap)| format!(" stroke-dasharray=\"{dash} {gap}\"")),
    ];
    let attributes: String = attributes.into_iter().flatten().collect();
    let (mut elements, mut strokes) = (Vec::new(), String::new());
    for (shape, _) in shapes {
        match shape {
            Shape::Path(points) if fill.is_none() => strokes += &steps(points),
            Shape::Path(points) => elements.push(format!("<path d=\"{}z\"", steps(points))),
            Shape::Dot { centre: (x, y), radius } => {
                elements.push(format!("<circle cx=\"{x}\" cy=\"{y}\" r=\"{radius}\""));
            }
        }
    }
    elements.extend((!strokes.is_empty()).then(|| format!("<path d=\"{strokes}\"")));
    match &elements[..] {
        [only] => format!("{only}{attributes}/>\n"),
        _ => format!("<g{attributes}>{}/></g>\n", elements.join("/>")),
    }
}

fn steps(points: &[Pixel]) -> String {
    let step = |[from, to]: &[Pixel; 2]| format!("{} {}", to.0 - from.0, to.1 - from.1);
    let steps: Vec<String> = points.array_windows().map(step).collect();
    format!("M{} {}l{}", points[0].0, points[0].1, steps.join(" ")).replace(" -", "-")
}

fn label(Label { text, at: (x, y), anchor }: &Label) -> String {
    let placing = match anchor {
        Anchor::Start => String::new(),
        Anchor::Middle => " text-anchor=\"middle\"".to_owned(),
        Anchor::End => " text-anchor=\"end\"".to_owned(),
        Anchor::Upward => format!(" text-anchor=\"middle\" transform=\"rotate(-90 {x} {y})\""),
    };
    let [size, rise] =
        <[f64; 2]>::from(font::SUPERSCRIPT).map(|share| (share * f64::from(font::SIZE)) as i32);
    // The zero-width space carries the shift back to the baseline.
    let up = format!("<tspan dy=\"-{rise}\" font-size=\"{size}\">");
    let down = format!("</tspan><tspan dy=\"{rise}\">&#8203;</tspan>");
    let text = superscripts(text, escape_html, [&up, &down]);
    format!("<text x=\"{x}\" y=\"{y}\"{placing}>{text}</text>\n")
}
