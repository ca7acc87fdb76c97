//! `report.md`, in GitHub's Markdown.

use super::document::{Block, Cell, Document, Image, PLOTS, Tone};
use crate::report::markup::{escape_html, escape_markdown, superscripts};

pub(in crate::report) fn page(document: &Document) -> String {
    let blocks: Vec<String> = document.blocks.iter().map(block).collect();
    format!("# {}\n\n{}\n", text(&document.title), blocks.join("\n\n"))
}

fn text(plain: &str) -> String {
    superscripts(plain, escape_markdown, ["<sup>", "</sup>"])
}

fn block(block: &Block) -> String {
    let line = |cells: Vec<String>| format!("| {} |", cells.join(" | "));
    match block {
        Block::Heading { anchor, text: heading } => {
            format!("## <a id=\"{anchor}\"></a>{}", text(heading))
        }
        Block::Paragraph(paragraph) => text(paragraph),
        Block::Callout(callout) => format!("> {}", text(callout)),
        // Indented, since a command may hold the backticks of a fence.
        Block::Command(command) => format!("    {command}"),
        Block::Links(links) => {
            let link = |(label, address): &(&str, String)| format!("[{}]({address})", text(label));
            Vec::from_iter(links.iter().map(link)).join(" · ")
        }
        Block::Fold { anchor, summary, is_open, blocks } => format!(
            "<details{}><summary><a id=\"{anchor}\"></a>{}</summary>\n\n{}\n\n</details>",
            if *is_open { " open" } else { "" },
            // Markdown is not read within this tag.
            superscripts(summary, escape_html, ["<sup>", "</sup>"]),
            blocks.iter().map(self::block).collect::<Vec<_>>().join("\n\n"),
        ),
        Block::Images(images) => images.iter().map(image).collect::<Vec<_>>().join("\n\n"),
        Block::Table { header, rows } => {
            let top = [
                header.iter().map(|name| text(name)).collect(),
                vec!["---".to_owned(); header.len()],
            ];
            let body = rows.iter().map(|cells| cells.iter().map(cell).collect());
            top.into_iter().chain(body).map(line).collect::<Vec<_>>().join("\n")
        }
    }
}

fn image(Image { file, title, caption, .. }: &Image) -> String {
    let image = format!("![{}]({PLOTS}/{file})\n\n{}", escape_markdown(title), text(caption));
    image.trim_end().to_owned()
}

fn cell(cell: &Cell) -> String {
    let mark = |(tone, label): &(Tone, String)| match tone {
        Tone::Confirmed | Tone::Expected => text(label),
        Tone::Unclear | Tone::Unexpected => format!("**{}**", text(label)),
    };
    match cell {
        Cell::Text(plain) | Cell::Figures(plain) => text(plain),
        Cell::Command(command) => format!("<code>{}</code>", escape_markdown(command)),
        Cell::Link(label, anchor) => format!("[{}](#{anchor})", text(label)),
        Cell::Valued(shown, _) => self::cell(shown),
        Cell::Noted(main, note) => format!("{}<br>{}", self::cell(main), text(note)),
        Cell::Outcomes(outcomes) => outcomes.iter().map(mark).collect::<Vec<_>>().join(", "),
    }
}
