//! A sheet as a page that prints on US Letter, with nothing to fetch and nothing to run.

use super::sheet::{Block, Sheet, Style};

const STYLE: &str = "@page{size:letter;margin:.75in}\
body{font:12pt/1.4 'DejaVu Sans Condensed',Arial,sans-serif;max-width:7in;margin:0 auto;overflow-wrap:anywhere}\
@media screen{body{padding:.75in 1em}}\
header{display:flex;justify-content:space-between;gap:2em;font-size:10pt;min-height:1.4in}\
header div{flex:1}header p,address p,footer p{margin:0}header div:first-child p:first-child{font-weight:bold;font-size:13pt}\
address{font-style:normal;min-height:1in;padding:0 .25in}\
h1{font-size:16pt;border-bottom:1px solid;padding-bottom:.2em}h2{font-size:13pt;margin:1em 0 .3em;break-after:avoid}\
p,ul{margin:.5em 0}section+section{break-before:page}\
table{width:100%;font-size:10pt}th{padding-top:1em;border-bottom:1px solid;text-align:start}td+td,th+th{width:1.1in;text-align:end}\
    footer{border-top:1px solid;margin-top:2em;padding-top:.3em;font-size:8pt}";

fn escaped(text: &str) -> String {
    text.replace('&', "&amp;")
        .replace('<', "&lt;")
        .replace('>', "&gt;")
        .replace('"', "&quot;")
        .replace('\'', "&#39;")
}

fn tagged<'a>(tag: &str, texts: impl IntoIterator<Item = &'a String>) -> String {
    texts
        .into_iter()
        .map(|text| format!("<{tag}>{}</{tag}>\n", escaped(text)))
        .collect::<Vec<_>>()
        .concat()
}

/// Each row is a table of its own, since rows differ in how many figures they have.
fn row(tag: &str, text: &str) -> String {
    format!(
        "<table><tr>\n{}</tr></table>\n",
        tagged(tag, &text.split('\t').map(String::from).collect::<Vec<_>>())
    )
}

fn section(blocks: &[Block]) -> String {
    let run = |run: &[Block]| {
        let texts = run.iter().map(|block| &block.text);
        match run[0].style {
            Style::Heading => tagged("h2", texts),
            Style::Paragraph => tagged("p", texts),
            Style::Row => texts.map(|text| row("td", text)).collect(),
            Style::HeaderRow => texts.map(|text| row("th", text)).collect(),
            Style::Item => format!("<ul>\n{}</ul>\n", tagged("li", texts)),
        }
    };
    format!(
        "<section>\n{}</section>\n",
        blocks.chunk_by(|a, b| a.style == b.style).map(run).collect::<String>()
    )
}

pub(super) fn render(sheet: &Sheet) -> String {
    let (language, title) = (sheet.language.tag(), escaped(&sheet.title));
    let direction = if sheet.language.is_right_to_left() { "rtl" } else { "ltr" };
    let [sender, details, addressee, footer] =
        [&sheet.sender, &sheet.details, &sheet.addressee, &sheet.footer]
            .map(|lines| tagged("p", lines));
    let body: String = sheet.parts.iter().map(|part| section(part)).collect();
    // The addresses are for the post office and the envelope's window, so they never change sides.
    format!(
        "<!doctype html>\n<html lang=\"{language}\" dir=\"{direction}\">\n<head>\n<meta charset=\"utf-8\">\n\
         <meta name=\"viewport\" content=\"width=device-width\">\n<title>{title}</title>\n<style>{STYLE}</style>\n</head>\n<body>\n\
         <header dir=\"ltr\">\n<div>\n{sender}</div>\n<div dir=\"{direction}\">\n{details}</div>\n</header>\n\
         <address dir=\"ltr\">\n{addressee}</address>\n<main>\n<h1>{title}</h1>\n{body}</main>\n\
         <footer>\n{footer}</footer>\n</body>\n</html>\n"
    )
}
