//! Steps and derivations as a LaTeX document.

use super::parts::{Page, Tree, parts};
use super::text::{Piece, Style};
use super::{Derivation, Text};

pub(super) const PREAMBLE: &str = r"\documentclass{article}
\usepackage[a4paper,landscape,margin=15mm]{geometry}
\usepackage{amsmath,amssymb,bussproofs,graphicx,xcolor}
\pagestyle{empty}
\setlength{\parindent}{0pt}
\setlength{\parskip}{4pt}
\definecolor{redex}{RGB}{168,72,15}
\newcommand{\Rule}[1]{\mbox{\footnotesize\textsc{#1}}}
\newcommand{\Step}[3]{{\raggedright\hangindent2em\makebox[2em][l]{$#1$}$#2$\qquad#3\par}}
\newcommand{\Ending}[1]{{\leftskip2em\footnotesize#1\par}\bigskip}
\newcommand{\Long}[1]{\parbox[t]{.8\linewidth}{\centering$#1$}}
\newsavebox{\Tree}
\newcommand{\ShowTree}{\begin{center}\ifdim\wd\Tree>\linewidth
  \resizebox{\linewidth}{!}{\usebox{\Tree}}\else\usebox{\Tree}\fi\end{center}}
\begin{document}
";

const PAGE: Page = Page { width: 180, height: 24 };
/// `bussproofs` has an inference for each number of premises up to five.
const INFERENCES: [&str; 5] = ["Unary", "Binary", "Trinary", "Quaternary", "Quinary"];

pub(super) fn line(is_first: bool, term: &Text, rule: Option<&str>) -> String {
    let arrow = if is_first { "" } else { r"\to" };
    let rule = rule.map_or(String::new(), |rule| format!(r"\Rule{{{}}}", words(rule)));
    format!(r"\Step{{{arrow}}}{{{}}}{{{rule}}}", math(term))
}

pub(super) fn statement(
    lines: &[Text],
    derivation: Option<&Derivation>,
    count: &mut usize,
) -> String {
    let mut out: String = lines
        .iter()
        .map(|line| format!("{{\\raggedright${}$\\par}}\\nopagebreak\n", math(line)))
        .collect();
    for (number, part) in derivation.map_or(Vec::new(), |derivation| parts(derivation, PAGE, count))
    {
        let title = number.map_or(String::new(), |number| format!("${}$:\\quad", name(number)));
        out.push_str(&format!(
            "\\sbox{{\\Tree}}{{{title}%\n{}\\DisplayProof}}\\ShowTree\n",
            commands(&part)
        ));
    }
    out + "\\bigskip\n"
}

/// Commands that leave one proof on the stack of `bussproofs`.
fn commands(tree: &Tree) -> String {
    let (derivation, premises) = match tree {
        Tree::Named(number) => return format!("\\AxiomC{{${}$}}\n", name(*number)),
        Tree::Shown(derivation, premises) => (derivation, premises),
    };
    let conclusion = match math(&derivation.conclusion) {
        formula if derivation.conclusion.width() > PAGE.width => format!(r"\Long{{{formula}}}"),
        formula => format!("${formula}$"),
    };
    if derivation.rule.is_empty() {
        return format!("\\AxiomC{{{conclusion}}}\n");
    }
    let label = format!("\\RightLabel{{\\Rule{{{}}}}}", words(derivation.rule));
    infer(premises.iter().map(commands).collect(), &label, &conclusion)
}

fn infer(mut premises: Vec<String>, label: &str, conclusion: &str) -> String {
    while premises.len() > INFERENCES.len() {
        let groups = premises.chunks(INFERENCES.len());
        premises = groups.map(|group| infer(group.to_vec(), r"\noLine", "")).collect();
    }
    if premises.is_empty() {
        premises.push("\\AxiomC{}\n".into());
    }
    format!(
        "{}{label}\\{}InfC{{{conclusion}}}\n",
        premises.concat(),
        INFERENCES[premises.len() - 1]
    )
}

fn name(number: usize) -> String {
    format!(r"\mathcal{{D}}_{{{number}}}")
}

fn math(text: &Text) -> String {
    let mut out = String::new();
    let mut line_start = 0;
    for piece in &text.0 {
        // TeX reads lines of limited length.
        if out.len() - line_start > 400 {
            out.push_str("%\n");
            line_start = out.len();
        }
        out.push_str(&match piece {
            Piece::Plain(" : ") => r"\mathrel{:}".into(),
            Piece::Plain(" | ") => r"\mid ".into(),
            Piece::Plain(plain) => plain.chars().map(punctuation).collect(),
            Piece::Break => punctuation(' '),
            Piece::Glyph(glyph) => glyph.latex.into(),
            Piece::Keyword(keyword) => format!(r"\mathbf{{{keyword}}}"),
            Piece::Word(Style::Number, digits) => format!("{{{digits}}}"),
            Piece::Word(Style::Variable, name) if name.len() == 1 && **name != *"_" => {
                name.to_string()
            }
            Piece::Word(Style::Variable, name) => format!(r"\textit{{{}}}", words(name)),
            Piece::Word(Style::Constant, name) => format!(r"\textsf{{{}}}", words(name)),
            Piece::Word(Style::Literal, literal) => format!(r"\texttt{{{}}}", verbatim(literal)),
            Piece::Word(Style::Prose, prose) => format!(r"\text{{{}}}", words(prose)),
            Piece::Open(_) => r"\color{redex}".into(),
            Piece::Close => r"\color{black}".into(),
            Piece::Raise => "^{".into(),
            Piece::Lower => "}".into(),
            Piece::Indent(_) => String::new(),
        });
    }
    out
}

fn punctuation(character: char) -> String {
    match character {
        ' ' => r"\;\allowbreak ".into(),
        '{' | '}' | '_' => format!("\\{character}"),
        '.' => r".\allowbreak ".into(),
        // In braces, TeX adds no space of its own around it.
        _ => format!("{{{character}}}"),
    }
}

/// Prose in which backquotes enclose code.
pub(super) fn words(text: &str) -> String {
    let part = |(index, part): (usize, &str)| match index % 2 {
        1 => format!(r"\texttt{{{}}}", verbatim(part)),
        _ => part.chars().map(|character| letter(character, false)).collect(),
    };
    text.split('`').enumerate().map(part).collect()
}

/// Text for the typewriter font.
fn verbatim(text: &str) -> String {
    text.chars().map(|character| letter(character, true)).collect()
}

fn letter(character: char, is_typewriter: bool) -> String {
    const GREEK: &str = "alpha beta gamma delta varepsilon zeta eta theta iota kappa lambda mu nu xi \
                         circ pi rho varsigma sigma tau upsilon varphi chi psi omega";
    match character {
        ' ' => r"\ ".into(),
        'a'..='z' | 'A'..='Z' | '0'..='9' | '\'' | ',' | '.' | ':' | '-' | '(' | ')' => {
            character.into()
        }
        '!'..='~' if is_typewriter => format!(r"\symbol{{{}}}", character as u32),
        '_' => r"\_".into(),
        '!'..='~' => format!(r"\texttt{{\symbol{{{}}}}}", character as u32),
        'α'..='ω' => {
            let name = GREEK.split(' ').nth(character as usize - 'α' as usize).unwrap_or_default();
            format!(r"\ensuremath{{\{name}}}")
        }
        'À'..='ÿ' if !"ÐÞðþ×÷".contains(character) => character.into(),
        _ => format!(r"\textsuperscript{{U+{:04X}}}", character as u32),
    }
}
