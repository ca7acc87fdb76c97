//! `index.html`: one file that needs nothing else, not even a script.

use super::document::{Block, Cell, Document, Image, Tone};
use super::markup::{escape_html, superscripts};

const STYLE: &str = include_str!("style.css");

pub(super) fn page(document: &Document) -> String {
    let title = escape_html(&document.title);
    let body: String = document.blocks.iter().map(block).collect();
    format!(
        "<!doctype html>\n<html lang=\"en\">\n<head>\n<meta charset=\"utf-8\">\n\
         <meta name=\"viewport\" content=\"width=device-width, initial-scale=1\">\n\
         <title>{title}</title>\n<style>\n{STYLE}</style>\n</head>\n\
         <body>\n<main>\n<h1>{title}</h1>\n{body}</main>\n</body>\n</html>\n"
    )
}

fn text(plain: &str) -> String {
    // An equation stays on one line.
    superscripts(&escape_html(plain).replace(" = ", "&nbsp;=&nbsp;"), "<sup>", "</sup>")
}

fn block(block: &Block) -> String {
    match block {
        Block::Heading { anchor, text: heading } => {
            format!("<h2 id=\"{}\">{}</h2>\n", escape_html(anchor), text(heading))
        }
        Block::Paragraph(paragraph) => format!("<p>{}</p>\n", text(paragraph)),
        Block::Callout(callout) => format!("<blockquote>{}</blockquote>\n", text(callout)),
        Block::Command(command) => format!("<pre><code>{}</code></pre>\n", escape_html(command)),
        Block::Images(images) => format!(
            "<div class=\"images\">\n{}</div>\n",
            images.iter().map(image).collect::<String>()
        ),
        Block::Table { header, rows } => {
            let header: String =
                header.iter().map(|name| format!("<th>{}</th>", text(name))).collect();
            let row = |cells: &Vec<Cell>| {
                format!("<tr>{}</tr>\n", cells.iter().map(cell).collect::<String>())
            };
            let rows: String = rows.iter().map(row).collect();
            format!("<div class=\"table\"><table>\n<tr>{header}</tr>\n{rows}</table></div>\n")
        }
    }
}

fn image(Image { title, caption, svg, .. }: &Image) -> String {
    let (label, caption) = (escape_html(title), text(caption));
    format!("<figure aria-label=\"{label}\">\n{svg}<figcaption>{caption}</figcaption>\n</figure>\n")
}

fn cell(cell: &Cell) -> String {
    let chip = |(tone, label): &(Tone, String)| {
        let class = match tone {
            Tone::Expected => "expected",
            Tone::Unclear => "unclear",
            Tone::Unexpected => "unexpected",
        };
        format!("<span class=\"{class}\">{}</span>", text(label))
    };
    match cell {
        Cell::Text(plain) => format!("<td>{}</td>", text(plain)),
        Cell::Figures(plain) => format!("<td class=\"tight\">{}</td>", text(plain)),
        Cell::Link(anchor) => {
            format!("<td class=\"tight\"><a href=\"#{0}\">{0}</a></td>", escape_html(anchor))
        }
        Cell::Outcomes(chips) => {
            format!("<td>{}</td>", chips.iter().map(chip).collect::<Vec<_>>().join(" "))
        }
    }
}
