//! Steps and derivations as HTML, without scripts.

use super::parts::{Page, Tree, parts};
use super::text::{Piece, Style};
use super::{Derivation, Text};

/// The style sheet that the HTML needs.
pub const STYLE: &str = include_str!("style.css");

const PAGE: Page = Page { width: 130, height: 16 };

pub(super) fn head(title: &str) -> String {
    format!(
        "<!DOCTYPE html>\n<html lang=\"en\">\n<head>\n<meta charset=\"utf-8\">\n<meta \
         name=\"viewport\" content=\"width=device-width, \
         initial-scale=1\">\n<title>{title}</title>\n<style>\n{STYLE}</style>\n</head>\n<body \
         class=\"calculus page\">\n<h1>{title}</h1>\n"
    )
}

pub(super) fn line(is_first: bool, term: &Text, rule: Option<&str>) -> String {
    format!(
        "<div class=\"step\"><span class=\"arrow\">{}</span><span class=\"term\">{}</span><span \
         class=\"rule\">{}</span></div>",
        if is_first { "" } else { "→" },
        text(term),
        escape(rule.unwrap_or_default()),
    )
}

pub(super) fn statement(
    lines: &[Text],
    derivation: Option<&Derivation>,
    count: &mut usize,
) -> String {
    let mut out = String::from("<section class=\"statement\">\n");
    for line in lines {
        out.push_str(&format!("<p class=\"term\">{}</p>\n", text(line)));
    }
    for (number, part) in derivation.map_or(Vec::new(), |derivation| parts(derivation, PAGE, count))
    {
        out.push_str("<div class=\"proof\">");
        out.extend(number.map(name));
        tree(&part, &mut out);
        out.push_str("</div>\n");
    }
    out + "</section>\n"
}

fn name(number: usize) -> String {
    format!("<div class=\"part\">D<sub>{number}</sub></div>")
}

fn tree(part: &Tree, out: &mut String) {
    let (derivation, premises) = match part {
        Tree::Named(number) => return out.push_str(&name(*number)),
        Tree::Shown(derivation, premises) => (derivation, premises),
    };
    let conclusion = text(&derivation.conclusion);
    if derivation.rule.is_empty() {
        return out.push_str(&format!("<div class=\"term condition\">{conclusion}</div>"));
    }
    out.push_str("<div class=\"inference\"><div class=\"premises\">");
    premises.iter().for_each(|premise| tree(premise, out));
    out.push_str(&format!(
        "</div><div class=\"term conclusion\"><span>{conclusion}</span></div><div \
         class=\"rule\">{}</div></div>\n",
        escape(derivation.rule)
    ));
}

pub(crate) fn text(text: &Text) -> String {
    let mut out = String::new();
    let word = |class: &str, word: &str| format!("<span class=\"{class}\">{}</span>", escape(word));
    for piece in &text.0 {
        out.push_str(&match piece {
            Piece::Glyph(glyph) => glyph.unicode.into(),
            Piece::Keyword(keyword) => word("keyword", keyword),
            Piece::Word(Style::Constant, name) => word("constant", name),
            Piece::Word(Style::Number, digits) => word("number", digits),
            Piece::Word(Style::Literal, literal) => word("literal", literal),
            Piece::Word(Style::Prose, words) => word("prose", words),
            Piece::Open(mark) => format!(
                "<span class=\"redex{}\" data-position=\"{}\">",
                if mark.is_next { " next" } else { "" },
                mark.position
            ),
            Piece::Close => "</span>".into(),
            Piece::Raise => "<sup>".into(),
            Piece::Lower => "</sup>".into(),
            _ => escape(piece.ascii()),
        });
    }
    out
}

pub(super) fn escape(text: &str) -> String {
    text.replace('&', "&amp;").replace('<', "&lt;").replace('>', "&gt;")
}
