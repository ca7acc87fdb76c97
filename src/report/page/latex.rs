//! A table in LaTeX that fits the width of an `article`. It needs only the package booktabs, and compiles with pdfLaTeX.
//!
//! 1. Estimate the width of each column, and the least to which wrapping its cells could bring it. A column
//!    of texts longer than a line goes below each row instead.
//! 2. Take the largest type in which the columns fit, without wrapping or else with it.
//! 3. If none is small enough, continue the columns in a further `tabular`, which repeats the labels of the rows.

use crate::report::markup::{printable, superscripts};

/// The `\linewidth` of an `article` in points.
const LINE: f64 = 345.0;

/// The `\tabcolsep` on each side of a column, in points.
const PADDING: f64 = 3.0;

/// Each size of type, with its width as a share of the 10 pt type's.
const SIZES: [(&str, f64); 3] = [("normalsize", 1.0), ("footnotesize", 0.86), ("scriptsize", 0.8)];

/// A column of long cells is not wrapped to fewer points than this in 10 pt type, if any size allows it.
const LEAST_PARAGRAPH: f64 = 75.0;

/// A longer word may break anywhere.
const LONGEST_WORD: usize = 14;

/// A column's widths in 10 pt type.
#[derive(Clone, Copy)]
struct Column {
    index: usize,
    natural: f64,
    /// That of its widest word.
    least: f64,
    /// The least at which it reads well.
    wanted: f64,
    is_numeric: bool,
}

/// One of those widths.
type Width = fn(&Column) -> f64;

/// `comment` goes above the table, and the `legend` below it. The first row is the header.
pub(in crate::report) fn table(comment: &str, rows: &[Vec<String>], legend: &[String]) -> String {
    let all = (0..rows[0].len()).map(|index| Column::of(rows, index));
    let (prose, columns): (Vec<_>, Vec<_>) = all.partition(|it| it.index > 0 && it.natural > LINE);
    let fits = |columns: &[Column], scale: f64, width: Width| {
        columns.iter().map(|column| scale * width(column) + 2.0 * PADDING).sum::<f64>() <= LINE
    };
    let choices: [(usize, Width); 4] =
        [(0, |it| it.natural), (1, |it| it.natural), (1, |it| it.wanted), (2, |it| it.wanted)];
    let chosen = choices.into_iter().find(|&(size, width)| fits(&columns, SIZES[size].1, width));
    let (size, scale) = SIZES[chosen.map_or(2, |choice| choice.0)];
    let labels = columns.iter().take(2).take_while(|it| it.index == 0 || !it.is_numeric).count();
    let (mut parts, mut part) = (Vec::new(), columns[..labels].to_vec());
    for &column in &columns[labels..] {
        let is_full = !fits(&[&part[..], &[column]].concat(), scale, |it| {
            if it.is_numeric { it.wanted } else { it.least }
        });
        if is_full && part.len() > labels {
            parts.push(std::mem::replace(&mut part, columns[..labels].to_vec()));
        }
        part.push(column);
    }
    parts.push(part);
    let tabulars = Vec::from_iter(
        parts
            .iter()
            .enumerate()
            .map(|(at, part)| tabular(rows, part, if at == 0 { &prose } else { &[] }, scale)),
    );
    let lines = legend.iter().map(|line| format!("{}\\par\n", text(line)));
    let legend = if legend.is_empty() {
        String::new()
    } else {
        format!("\\par\\smallskip\\raggedright\\scriptsize\n{}", String::from_iter(lines))
    };
    format!(
        "% {}\n\\noindent\\begin{{minipage}}{{\\linewidth}}\\centering\\{size}\\setlength{{\\tabcolsep}}{{{PADDING}pt}}\n{}{legend}\\end{{minipage}}\n",
        // TeX reads ^^M as the end of a line, even in a comment.
        printable(comment).replace("^^", "^ ^ "),
        tabulars.join("\\par\\medskip\n"),
    )
}

fn tabular(rows: &[Vec<String>], columns: &[Column], prose: &[Column], scale: f64) -> String {
    // From the least widths through the wanted to the natural ones, all columns grow by one share of what they lack.
    let room = (LINE - 2.0 * PADDING * columns.len() as f64) / scale;
    let mut widths = Vec::from_iter(columns.iter().map(|column| column.least));
    for goal in [|it: &Column| it.wanted, |it: &Column| it.natural] {
        let (used, lacking) = (widths.iter().sum::<f64>(), columns.iter().map(goal).sum::<f64>());
        let share = if lacking > room { ((room - used) / (lacking - used)).max(0.0) } else { 1.0 };
        widths
            .iter_mut()
            .zip(columns)
            .for_each(|(width, column)| *width += share * (goal(column) - *width));
    }
    let line = |row: &Vec<String>| {
        let cell = |(column, &most): (&Column, &f64)| match &row[column.index] {
            cell if width(cell) <= most + 1e-6 => text(cell),
            cell => {
                let (share, side) = (
                    (1e3 * scale * most / LINE).floor() / 1e3,
                    if column.is_numeric { "left" } else { "right" },
                );
                format!(
                    "\\parbox[t]{{{share}\\linewidth}}{{\\ragged{side} {}\\strut}}",
                    breakable(cell)
                )
            }
        };
        columns.iter().zip(&widths).map(cell).collect::<Vec<_>>().join(" & ") + " \\\\\n"
    };
    let below = |row: &Vec<String>, column: &Column| match &row[column.index] {
        cell if cell.is_empty() => String::new(),
        cell => format!(
            "\\multicolumn{{{}}}{{l}}{{\\parbox[t]{{0.95\\linewidth}}{{\\raggedright\\leftskip=1em \\emph{{{}:}} {}\\strut}}}} \\\\\n",
            columns.len(),
            text(&rows[0][column.index]),
            breakable(cell)
        ),
    };
    format!(
        "\\begin{{tabular}}{{{}}}\n\\toprule\n{}\\midrule\n{}\\bottomrule\n\\end{{tabular}}\n",
        String::from_iter(columns.iter().map(|column| if column.is_numeric { 'r' } else { 'l' })),
        line(&rows[0]),
        rows[1..]
            .iter()
            .map(|row| line(row) + &String::from_iter(prose.iter().map(|it| below(row, it))))
            .collect::<String>(),
    )
}

impl Column {
    fn of(rows: &[Vec<String>], index: usize) -> Self {
        let cells = || rows.iter().map(|row| row[index].as_str());
        let of_word = |word: &str| width(&String::from_iter(word.chars().take(LONGEST_WORD)));
        let least = cells().flat_map(|cell| cell.split(' ')).map(of_word).fold(0.0, f64::max);
        let [natural, body] =
            [0, 1].map(|first| cells().skip(first).map(width).fold(least, f64::max));
        let is_numeric = cells()
            .skip(1)
            .all(|cell| cell == "best" || !cell.contains(|c: char| c.is_alphabetic() && c != 'e'));
        Self {
            index,
            natural,
            least,
            wanted: if is_numeric { body } else { body.min(LEAST_PARAGRAPH).max(least) },
            is_numeric,
        }
    }
}

/// At least the width of a text in 10 pt Computer Modern, in points.
fn width(text: &str) -> f64 {
    let of_letter = |letter: char| match letter {
        'i' | 'j' | 'l' | 'f' | ' ' | '.' | ',' | ':' | ';' | '[' | ']' | '-' | '\'' => 3.4,
        'r' | 's' | 't' | '(' | ')' => 4.0,
        '0'..='9' | 'a' | 'c' | 'e' | 'g' | 'o' | 'z' | '/' => 5.0,
        'm' | 'w' => 8.4,
        'a'..='z' => 5.6,
        'M' | 'W' => 10.3,
        _ if letter.is_ascii() || SIGNS.iter().any(|sign| sign.0 == letter) => 8.4,
        _ if escape(&letter.to_string()).starts_with("{[}") => 54.0,
        _ => 10.3,
    };
    text.chars().map(of_letter).sum()
}

fn text(plain: &str) -> String {
    superscripts(plain, escape, ["\\textsuperscript{", "}"])
}

/// The text, with breaks allowed within its long words. A superscript cannot break, so a long one is not raised.
fn breakable(plain: &str) -> String {
    let word = |word: &str| match word.chars().count() {
        ..=LONGEST_WORD => text(word),
        _ if word.contains("^(")
            && width(&word.replace(['^', '(', ')'], "")) * 0.8
                <= width(&String::from_iter(word.chars().take(LONGEST_WORD))) =>
        {
            text(word)
        }
        _ => {
            let letter = |c: char| {
                format!(
                    "{}\\penalty{} ",
                    escape(&c.to_string()),
                    if c.is_alphanumeric() { 5000 } else { 0 }
                )
            };
            word.chars().map(letter).collect::<String>() + "{}"
        }
    };
    plain.split(' ').map(word).collect::<Vec<_>>().join(" ")
}

/// The signs that need mathematical type.
#[rustfmt::skip]
const SIGNS: [(char, &str); 40] = [
    ('<', "<"), ('>', ">"), ('|', "|"), ('\\', "\\backslash"), ('~', "\\sim"), ('−', "-"),
    ('≤', "\\le"), ('≥', "\\ge"), ('≈', "\\approx"), ('≠', "\\ne"), ('×', "\\times"), ('·', "\\cdot"),
    ('±', "\\pm"), ('√', "\\surd"), ('∞', "\\infty"), ('→', "\\to"), ('′', "'"), ('⌊', "\\lfloor"),
    ('⌋', "\\rfloor"), ('⌈', "\\lceil"), ('⌉', "\\rceil"), ('α', "\\alpha"), ('β', "\\beta"),
    ('γ', "\\gamma"), ('δ', "\\delta"), ('ε', "\\varepsilon"), ('κ', "\\kappa"), ('λ', "\\lambda"),
    ('μ', "\\mu"), ('ν', "\\nu"), ('π', "\\pi"), ('σ', "\\sigma"), ('Θ', "\\Theta"), ('Ω', "\\Omega"),
    ('²', "^2"), ('³', "^3"), ('₀', "_0"), ('₁', "_1"), ('₂', "_2"), ('₃', "_3"),
];

/// Of the Latin letters up to U+017F, those that LaTeX's default fonts lack.
const MISSING: &str = "ÐðÞþ÷ĄąĐđĘęĦħĮįĸĿŀŉŊŋŦŧŲųſ";

/// A letter that LaTeX could not set is given by its code, as in [U+4E2D].
fn escape(text: &str) -> String {
    let of_letter = |letter: char| match (letter, SIGNS.iter().find(|sign| sign.0 == letter)) {
        (_, Some((_, sign))) => format!("${sign}$"),
        ('&' | '%' | '$' | '#' | '_' | '{' | '}', _) => format!("\\{letter}"),
        ('^', _) => "\\^{}".to_owned(),
        ('"', _) => "\\texttt{\\char34}".to_owned(),
        // These could be read as the end of the row above, or form a ligature.
        ('[' | '*' | '`', _) => format!("{{{letter}}}"),
        (' '..='~' | 'À'..='ſ' | '–' | '—' | '‘' | '’' | '“' | '”', _)
            if !MISSING.contains(letter) =>
        {
            letter.to_string()
        }
        _ => format!("{{[}}U+{:04X}]", u32::from(letter)),
    };
    let escaped: String = printable(text).chars().map(of_letter).collect();
    escaped.replace("--", "{-}{-}")
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_name_stays_text_and_an_exponent_is_raised() {
        let rows = [["name", "x"], ["[\\input{a}] 5%_&\n中š", "≥ 2"], ["r^(1−a)", "3"]];
        let text = table("a\n^^Mb", &rows.map(|row| row.map(str::to_owned).into()), &[]);
        let lines: Vec<&str> = text.lines().collect();
        assert_eq!([lines[0], lines[2]], ["% a ^ ^ Mb", "\\begin{tabular}{lr}"]);
        assert_eq!(lines[6], r"{[}$\backslash$input\{a\}] 5\%\_\& {[}U+4E2D]š & $\ge$ 2 \\");
        assert_eq!(lines[7], r"r\textsuperscript{1$-$a} & 3 \\");
    }
}
