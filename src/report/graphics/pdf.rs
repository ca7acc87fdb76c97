//! A canvas as a PDF of one page, as wide as a column of a paper, with its font embedded. It has no title on the
//! page, since a paper gives it a caption.

use std::collections::BTreeMap;
use std::io::Write;

use flate2::write::ZlibEncoder;
use pdf_writer::types::{CidFontType, FontFlags, LineJoinStyle, SystemInfo, UnicodeCmap};
use pdf_writer::{Content, Filter, Name, Pdf, Rect, Ref, Str, TextStr};
use plotters::style::{Color, RGBAColor};
use subsetter::GlyphRemapper;

use super::canvas::{Anchor, Canvas, INK, Label, Pixel, Shape, Style, WIDTH};
use super::font;
use crate::error::{Error, Result};
use crate::report::markup::spans;

/// 8.5 cm in points.
const COLUMN: f32 = 241.0;

/// The six capitals mark a subset.
const FONT_NAME: Name = Name(b"KSHALL+DejaVuSansCondensed");

const FONT_KEY: Name = Name(b"F");

const IDENTITY: SystemInfo =
    SystemInfo { registry: Str(b"Adobe"), ordering: Str(b"Identity"), supplement: 0 };

pub(in crate::report) fn file(canvas: &Canvas) -> Result<Vec<u8>> {
    let scale = COLUMN / WIDTH as f32;
    let (top, titles) = canvas.heading;
    let height = scale * (canvas.height - top) as f32;
    let mut page = Page::new([scale, 0.0, 0.0, -scale, 0.0, scale * canvas.height as f32]);
    for shapes in canvas.shapes.chunk_by(|a, b| a.1 == b.1) {
        page.set_style(shapes[0].1);
        shapes.iter().for_each(|(shape, style)| page.shape(shape, *style));
    }
    page.set_style(Style::filled(INK.to_rgba()));
    canvas.labels[titles..].iter().for_each(|label| page.label(label));

    let mut pdf = Pdf::new();
    // pdfLaTeX warns of any later version, and nothing here needs one.
    pdf.set_version(1, 5);
    let [catalog, pages, only, stream, info, font] = [1, 2, 3, 4, 5, 6].map(Ref::new);
    pdf.catalog(catalog).pages(pages);
    pdf.pages(pages).kids([only]).count(1);
    pdf.document_info(info).title(TextStr(&canvas.title));
    {
        let mut writer = pdf.page(only);
        writer.parent(pages).media_box(Rect::new(0.0, 0.0, COLUMN, height)).contents(stream);
        let mut resources = writer.resources();
        resources.fonts().pair(FONT_KEY, font);
        let mut states = resources.ext_g_states();
        for (index, &[fill, stroke]) in page.opacities.iter().enumerate() {
            let mut state = states.insert(Name(state_key(index).as_bytes())).dict();
            state.pair(Name(b"ca"), fill).pair(Name(b"CA"), stroke);
        }
    }
    embed_font(&mut pdf, font, &page.glyphs, &page.letters)
        .map_err(|cause| Error::argument(format!("cannot draw `{}`: {cause}", canvas.title)))?;
    pdf.stream(stream, &deflated(&page.content.finish())).filter(Filter::FlateDecode);
    Ok(pdf.finish())
}

fn state_key(index: usize) -> String {
    format!("G{index}")
}

/// The drawing commands, and the resources that they have used.
struct Page {
    content: Content,
    /// The opacities of the fill and of the outline.
    opacities: Vec<[f32; 2]>,
    glyphs: GlyphRemapper,
    /// By the number of its glyph in the subset.
    letters: BTreeMap<u16, char>,
}

impl Page {
    fn new(transform: [f32; 6]) -> Self {
        let mut content = Content::new();
        content.transform(transform).set_line_join(LineJoinStyle::RoundJoin);
        Self {
            content,
            opacities: Vec::new(),
            glyphs: GlyphRemapper::new(),
            letters: BTreeMap::new(),
        }
    }

    fn set_style(&mut self, Style { fill, outline, dashes }: Style) {
        let shares =
            |RGBAColor(red, green, blue, _)| [red, green, blue].map(|x| f32::from(x) / 255.0);
        if let Some([red, green, blue]) = fill.map(shares) {
            self.content.set_fill_rgb(red, green, blue);
        }
        if let Some((colour, width)) = outline {
            let [red, green, blue] = shares(colour);
            self.content.set_stroke_rgb(red, green, blue).set_line_width(width as f32);
        }
        let pattern = dashes.into_iter().flat_map(|(dash, gap)| [dash as f32, gap as f32]);
        self.content.set_dash_pattern(pattern, 0.0);
        let opacity = [fill, outline.map(|outline| outline.0)]
            .map(|colour| colour.map_or(1.0, |colour| colour.3 as f32));
        let known = self.opacities.iter().position(|known| *known == opacity);
        let index = known.unwrap_or(self.opacities.len());
        self.opacities.extend(known.is_none().then_some(opacity));
        self.content.set_parameters(Name(state_key(index).as_bytes()));
    }

    fn shape(&mut self, shape: &Shape, style: Style) {
        match shape {
            Shape::Path(points) => {
                self.content.move_to(points[0].0 as f32, points[0].1 as f32);
                points[1..].iter().for_each(|&(x, y)| _ = self.content.line_to(x as f32, y as f32));
            }
            Shape::Dot { centre, radius } => self.circle(*centre, *radius as f32),
        }
        match (style.fill, style.outline) {
            (Some(_), Some(_)) => self.content.close_fill_nonzero_and_stroke(),
            (Some(_), None) => self.content.fill_nonzero(),
            (None, _) => self.content.stroke(),
        };
    }

    /// Four Bézier curves.
    fn circle(&mut self, (x, y): Pixel, radius: f32) {
        const HANDLE: f32 = 0.5523;
        let (x, y, mut from) = (x as f32, y as f32, (radius, 0.0));
        self.content.move_to(x + radius, y);
        for _ in 0..4 {
            let to = (-from.1, from.0);
            let at = |a: f32, b: f32| (x + a * from.0 + b * to.0, y + a * from.1 + b * to.1);
            let (first, second) = (at(1.0, HANDLE), at(HANDLE, 1.0));
            self.content.cubic_to(first.0, first.1, second.0, second.1, x + to.0, y + to.1);
            from = to;
        }
    }

    fn label(&mut self, Label { text, at, anchor }: &Label) {
        let (x, y, width) = (at.0 as f32, at.1 as f32, font::width(text) as f32);
        self.content.begin_text().set_text_matrix(match anchor {
            Anchor::Start => [1.0, 0.0, 0.0, -1.0, x, y],
            Anchor::Middle => [1.0, 0.0, 0.0, -1.0, x - width / 2.0, y],
            Anchor::End => [1.0, 0.0, 0.0, -1.0, x - width, y],
            Anchor::Upward => [0.0, -1.0, -1.0, 0.0, x, y + width / 2.0],
        });
        for (span, is_raised) in spans(text) {
            let (size, rise) = if is_raised { font::SUPERSCRIPT } else { (1.0, 0.0) };
            let [size, rise] = [size, rise].map(|share| share as f32 * font::SIZE as f32);
            let mut codes = Vec::new();
            for letter in span.chars() {
                let code = self.glyphs.remap(font::glyph(letter).0);
                self.letters.insert(code, letter);
                codes.extend(code.to_be_bytes());
            }
            self.content.set_font(FONT_KEY, size).set_rise(rise).show(Str(&codes));
        }
        self.content.end_text();
    }
}

/// Writes the font as the object `id`. It takes the four next numbers too.
fn embed_font(
    pdf: &mut Pdf,
    id: Ref,
    glyphs: &GlyphRemapper,
    letters: &BTreeMap<u16, char>,
) -> std::result::Result<(), subsetter::Error> {
    let [descendant, descriptor, program, to_unicode] =
        [1, 2, 3, 4].map(|at| Ref::new(id.get() + at));
    pdf.type0_font(id)
        .base_font(FONT_NAME)
        .encoding_predefined(Name(b"Identity-H"))
        .descendant_font(descendant)
        .to_unicode(to_unicode);
    let mut map = UnicodeCmap::new(Name(b"Custom"), IDENTITY);
    {
        let mut writer = pdf.cid_font(descendant);
        writer.subtype(CidFontType::Type2).base_font(FONT_NAME).system_info(IDENTITY);
        writer.font_descriptor(descriptor).cid_to_gid_map_predefined(Name(b"Identity"));
        let mut widths = writer.widths();
        for (&code, &letter) in letters {
            widths.consecutive(code, [1000.0 * font::glyph(letter).1 as f32]);
            map.pair(code, letter);
        }
    }
    // The font's measures, in thousandths of its size.
    pdf.font_descriptor(descriptor)
        .name(FONT_NAME)
        .flags(FontFlags::SYMBOLIC)
        .bbox(Rect::new(-920.0, -470.0, 1620.0, 1240.0))
        .italic_angle(0.0)
        .ascent(760.0)
        .descent(-240.0)
        .cap_height(730.0)
        .stem_v(90.0)
        .font_file2(program);
    let subset = subsetter::subset(font::file(), 0, glyphs)?;
    pdf.stream(program, &deflated(&subset))
        .filter(Filter::FlateDecode)
        .pair(Name(b"Length1"), subset.len() as i32);
    pdf.cmap(to_unicode, &deflated(&map.finish())).filter(Filter::FlateDecode);
    Ok(())
}

fn deflated(bytes: &[u8]) -> Vec<u8> {
    let mut encoder = ZlibEncoder::new(Vec::new(), flate2::Compression::default());
    // Writing to memory cannot fail.
    encoder.write_all(bytes).and_then(|()| encoder.finish()).unwrap_or_default()
}
