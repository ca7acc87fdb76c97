//! `index.html`: one file that needs nothing else, not even a script.

use super::document::{Block, Cell, Document, Image, Tone};
use crate::report::markup::{escape_html, superscripts};

const STYLE: &str = include_str!("style.css");

pub(in crate::report) fn page(document: &Document) -> String {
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
    // An equation or a factor stays on one line.
    superscripts(plain, escape_html, ["<sup>", "</sup>"])
        .replace(" = ", "&nbsp;=&nbsp;")
        .replace("× ", "×&nbsp;")
}

fn block(block: &Block) -> String {
    match block {
        Block::Heading { anchor, text: heading } => {
            format!("<h2 id=\"{}\">{}</h2>\n", escape_html(anchor), text(heading))
        }
        Block::Paragraph(paragraph) => format!("<p>{}</p>\n", text(paragraph)),
        Block::Callout(callout) => format!("<blockquote>{}</blockquote>\n", text(callout)),
        Block::Command(command) => format!("<pre><code>{}</code></pre>\n", escape_html(command)),
        Block::Links(links) => {
            let link = |(label, address): &(&str, String)| {
                format!("<a href=\"{}\">{}</a>", escape_html(address), text(label))
            };
            format!("<nav>{}</nav>\n", Vec::from_iter(links.iter().map(link)).join(" · "))
        }
        // A browser opens a fold if the target of a link is within it.
        Block::Fold { anchor, summary, is_open, blocks } => format!(
            "<details{}>\n<summary>{}</summary>\n<section id=\"{}\">\n{}</section>\n</details>\n",
            if *is_open { " open" } else { "" },
            text(summary),
            escape_html(anchor),
            blocks.iter().map(self::block).collect::<String>(),
        ),
        Block::Images(images) => format!(
            "<div class=\"images\">\n{}</div>\n",
            images.iter().map(image).collect::<String>()
        ),
        Block::Table { header, rows } => {
            let row = |cells: &Vec<Cell>| {
                let cells = cells.iter().zip(header).map(|(content, column)| cell(content, column));
                format!("<tr>{}</tr>\n", cells.collect::<String>())
            };
            let rows: String = rows.iter().map(row).collect();
            let header: String =
                header.iter().map(|name| format!("<th>{}</th>", text(name))).collect();
            format!("<div class=\"table\"><table>\n<tr>{header}</tr>\n{rows}</table></div>\n")
        }
    }
}

fn image(Image { title, caption, svg, .. }: &Image) -> String {
    let caption = match caption.is_empty() {
        true => String::new(),
        false => format!("<figcaption>{}</figcaption>\n", text(caption)),
    };
    format!("<figure aria-label=\"{}\">\n{svg}{caption}</figure>\n", escape_html(title))
}

/// On a narrow screen a row is a list, and each cell shows the name of its column.
fn cell(cell: &Cell, column: &str) -> String {
    let cell = if let Cell::Valued(shown, _) = cell { shown } else { cell };
    let class = match cell {
        Cell::Figures(_) | Cell::Link(..) => " class=\"tight\"",
        Cell::Text(words) if words.len() > 160 => " class=\"prose\"",
        _ => "",
    };
    format!("<td{class} data-column=\"{}\">{}</td>", escape_html(column), content(cell))
}

fn content(cell: &Cell) -> String {
    let chip = |(tone, label): &(Tone, String)| {
        let class = match tone {
            Tone::Confirmed => "confirmed",
            Tone::Expected => "expected",
            Tone::Unclear => "unclear",
            Tone::Unexpected => "unexpected",
        };
        format!("<span class=\"{class}\">{}</span>", text(label))
    };
    match cell {
        Cell::Text(plain) | Cell::Figures(plain) => text(plain),
        // A line may break only between the words.
        Cell::Command(command) => {
            format!("<code>{}</code>", escape_html(command).replace(' ', "</code> <code>"))
        }
        Cell::Link(label, anchor) => {
            format!("<a href=\"#{}\">{}</a>", escape_html(anchor), text(label))
        }
        Cell::Valued(shown, _) => content(shown),
        Cell::Noted(cell, note) => format!("{} <small>{}</small>", content(cell), text(note)),
        Cell::Outcomes(chips) => chips.iter().map(chip).collect::<Vec<_>>().join(" "),
    }
}
