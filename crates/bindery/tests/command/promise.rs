//! What an accepted program writes is valid: random converters, on random schemas and documents.

use fastrand::Rng;

use crate::support::Folder;

const TAGS: usize = 4;

/// A content model over the elements `e0`, `e1` and so on.
enum Model {
    Text,
    Element(usize),
    Sequence(Vec<Model>),
    Choice(Vec<Model>),
    /// With its suffix, and the least and the most times to repeat it here.
    Repeat(Box<Model>, (char, usize, usize)),
}

const REPEATS: [(char, usize, usize); 3] = [('?', 0, 1), ('*', 0, 3), ('+', 1, 3)];
const ATTRIBUTES: [&str; 4] = ["CDATA #REQUIRED", "CDATA #IMPLIED", "(x|y) #REQUIRED", "(x|y) 'x'"];

struct Schema {
    models: Vec<Model>,
    /// The declaration of each element's attribute `k`.
    attributes: Vec<&'static str>,
}

impl Model {
    /// Names each element once, so that it is deterministic.
    fn random(elements: &[usize], random: &mut Rng) -> Model {
        let model = if let [only] = elements {
            Model::Element(*only)
        } else {
            let (left, right) = elements.split_at(random.usize(1..elements.len()));
            let parts = vec![Model::random(left, random), Model::random(right, random)];
            if random.bool() { Model::Sequence(parts) } else { Model::Choice(parts) }
        };
        match REPEATS.get(random.usize(..5)) {
            Some(&repeat) => Model::Repeat(Box::new(model), repeat),
            None => model,
        }
    }

    fn declaration(&self) -> String {
        let join =
            |parts: &[Model], by| Vec::from_iter(parts.iter().map(Self::declaration)).join(by);
        match self {
            Model::Text => "#PCDATA".into(),
            Model::Element(tag) => format!("e{tag}"),
            Model::Sequence(parts) => format!("({})", join(parts, ",")),
            Model::Choice(parts) => format!("({})", join(parts, "|")),
            Model::Repeat(part, (suffix, ..)) => format!("({}){suffix}", part.declaration()),
        }
    }
}

impl Schema {
    /// Each element holds only later ones, so that documents end.
    fn random(random: &mut Rng) -> Schema {
        let model = |tag| {
            let mut later: Vec<_> = (tag + 1..TAGS).collect();
            random.shuffle(&mut later);
            if later.is_empty() { Model::Text } else { Model::random(&later, random) }
        };
        let models = (0..TAGS).map(model).collect();
        Schema { models, attributes: (0..TAGS).map(|_| ATTRIBUTES[random.usize(..4)]).collect() }
    }

    fn dtd(&self) -> String {
        let declare = |tag: usize| {
            let (model, attribute) = (self.models[tag].declaration(), self.attributes[tag]);
            format!("<!ELEMENT e{tag} ({model})>\n<!ATTLIST e{tag} k {attribute}>\n")
        };
        (0..TAGS).map(declare).collect()
    }

    fn document(&self, model: &Model, random: &mut Rng) -> String {
        match model {
            Model::Text => ["", "a &lt; b"][random.usize(..2)].into(),
            Model::Element(tag) => {
                let values = if self.attributes[*tag].starts_with("CDATA") { 3 } else { 2 };
                let given = self.attributes[*tag].ends_with("REQUIRED") || random.bool();
                let value = format!(" k='{}'", ["x", "y", "z"][random.usize(..values)]);
                let content = self.document(&self.models[*tag], random);
                format!("<e{tag}{}>{content}</e{tag}>", if given { &value } else { "" })
            }
            Model::Sequence(parts) => {
                parts.iter().map(|part| self.document(part, random)).collect()
            }
            Model::Choice(parts) => self.document(&parts[random.usize(..parts.len())], random),
            Model::Repeat(part, (_, least, most)) => {
                (0..random.usize(*least..=*most)).map(|_| self.document(part, random)).collect()
            }
        }
    }

    /// An expression that often, but not always, fits `model`. `x` is an input element.
    fn expression(&self, model: &Model, random: &mut Rng) -> String {
        let tag = if let Model::Element(tag) = model { *tag } else { random.usize(1..TAGS) };
        let path = format!("x{}<e{}>", ["/", "//"][random.usize(..2)], random.usize(1..TAGS));
        match model {
            Model::Text => "text x".into(),
            Model::Element(_) if tag > 0 && random.u8(..4) == 0 => {
                let pattern = [
                    format!("y : In.<e{tag}>"),
                    format!("{{_, y : Out.<e{tag}>, _}}"),
                    format!("{{<e{tag} k=\"x\">{{_}}</> as y, _}}"),
                ];
                let pattern = &pattern[random.usize(..3)];
                format!(
                    "(match x//<_> with {pattern} -> y | _ -> {})",
                    self.expression(model, random)
                )
            }
            Model::Element(_) => {
                let values = ["x/@k", "(match x/@k with \"y\" as k -> k | _ -> \"x\")", "\"y\""];
                let value = values[random.usize(..12).min(2)];
                format!(
                    "<e{tag} k={{{value}}}>{{{}}}</>",
                    self.expression(&self.models[tag], random)
                )
            }
            Model::Sequence(parts) => {
                let parts = parts.iter().map(|part| self.expression(part, random));
                format!("{{{}}}", Vec::from_iter(parts).join(", "))
            }
            Model::Choice(parts) => {
                let [yes, no] = [0, 1].map(|side| self.expression(&parts[side], random));
                format!("(if text x = \"\" then {{{yes}}} else {{{no}}})")
            }
            Model::Repeat(part, _) => {
                let [one, other] = [0, 1].map(|_| self.expression(part, random));
                match random.u8(..8) {
                    0 | 1 => format!("{{for x in {path} -> {one}}}"),
                    2 => format!("{{for <_ k=\"x\">{{_}}</> as x in {path} -> {one}}}"),
                    3 | 4 => format!(
                        "(match {path} with {{}} -> {other} | all -> for x in all -> {one})"
                    ),
                    5 => format!("(match {path} with {{_, x : In.<_>}} -> {one} | _ -> {other})"),
                    6 if let Model::Element(tag) = **part => format!("x/<e{tag}>"),
                    _ => one,
                }
            }
        }
    }
}

#[test]
fn what_an_accepted_program_writes_is_valid() {
    let seeds = std::env::var("BINDERY_SEEDS").map_or(24, |count| count.parse().unwrap());
    let mut accepted = 0;
    for seed in 0..seeds {
        let (random, root) = (&mut Rng::with_seed(seed), &Model::Element(0));
        let input = Schema::random(&mut Rng::with_seed(seed));
        let output = Schema::random(&mut Rng::with_seed(seed + seed % 2));
        let program = format!(
            "schema In = \"in.dtd\"\nschema Out = \"out.dtd\"\nlet main (x : In.<e0>) : Out.<e0> = {}",
            output.expression(root, random)
        );
        let files = [("in.dtd", &*input.dtd()), ("out.dtd", &output.dtd()), ("main.bdy", &program)];
        let folder = Folder::with(&files);
        let checked = folder.run("check main.bdy");
        if checked.status != 0 {
            assert!(checked.stderr.contains("for example"), "{files:?}\n{}", checked.stderr);
            continue;
        }
        accepted += 1;
        (0..20).for_each(|number| {
            folder.write(&format!("in/{number}.xml"), input.document(root, random))
        });
        let engine = if seed / 2 % 2 == 0 { "native" } else { "reference" };
        let ran = folder.run(&format!("run main.bdy in --out-dir out --engine {engine}"));
        assert_eq!(ran.status, 0, "{files:?}\n{}", ran.stderr);
        let validated = folder.run("validate --dtd out.dtd out");
        assert_eq!(validated.status, 0, "{files:?}\n{}", validated.stderr);
    }
    assert!((seeds / 8..seeds).contains(&accepted), "{accepted} of {seeds} were accepted");
}
