//! XHaskell's data types as types of documents: `Title "x"` is `<title>x</title>`.

use bindery_core::tree::{
    AttributeRule, Child, ConstructorId, ContentState, DataId, Document, FieldForm, Form, Grammar,
    Name, Rule, Scalar,
};

use super::document::Numbering;
use super::{Node, Type, Types};

/// Each rule is one constructor of one data type.
type Rules = Numbering<(Type, ConstructorId)>;

impl Types {
    /// `None` unless every field is a regular expression over data types, strings and numbers.
    pub(super) fn data_document(&mut self, subject: Type) -> Option<Document> {
        // This refuses a nested type, which has no end of rules.
        self.items_below(subject).ok()?;
        let mut rules = Rules::new();
        let (mut grammar, mut forms) = (Grammar::default(), Vec::new());
        for root in self.items(subject) {
            grammar.roots.extend(self.rules_of(root, &mut rules)?);
        }
        while let Some(&(data, constructor)) = rules.members.get(forms.len()) {
            let (rule, form) = self.constructor_rule(data, constructor, &mut rules)?;
            grammar.rules.push(rule);
            forms.push(form);
        }
        Some(Document::Data { grammar, forms })
    }

    fn rules_of(&mut self, item: Type, rules: &mut Rules) -> Option<Vec<u32>> {
        let Node::Data(data, _) = self.form(item) else { return None };
        let item = self.unalias(item);
        let constructors = self.data(data).constructors.iter();
        (data > DataId::CODE)
            .then(|| constructors.map(|&own| rules.number((item, own)) as u32).collect())
    }

    fn constructor_rule(
        &mut self,
        data: Type,
        constructor: ConstructorId,
        rules: &mut Rules,
    ) -> Option<(Rule, Form)> {
        let Node::Data(_, arguments) = self.form(data) else { return None };
        let mut fields = self.fields(constructor, &arguments);
        let mut rule = Rule {
            tag: Some(self.tag_of(constructor)),
            attributes: Vec::new(),
            open: false,
            content: Vec::new(),
        };
        let mut form = Form { constructor, attributes: None, fields: Vec::new() };
        if let Some(set) = fields.first().and_then(|&first| self.as_element(first)) {
            fields.remove(0);
            let scalars = form.attributes.insert(Vec::new());
            for &(name, value) in &set.attributes {
                scalars.push(self.scalar_in(value)?);
                rule.attributes.push(AttributeRule {
                    name,
                    required: !self.is_nullable(value),
                    values: None,
                });
            }
        }
        for field in &mut fields {
            let is_joined = self.scalar(*field) == Some(Scalar::Characters);
            if is_joined {
                *field = self.star(*field);
            }
            let text = self.scalar_in(*field).unwrap_or(Scalar::Characters);
            form.fields.push(FieldForm {
                content: self.data_content(*field, rules)?,
                text,
                is_joined,
            });
        }
        let content = self.concat(fields);
        rule.content = self.data_content(content, rules)?;
        Some((rule, form))
    }

    fn data_content(&mut self, content: Type, rules: &mut Rules) -> Option<Vec<ContentState>> {
        let mut is_readable = true;
        let states = self.content_states(content, |types, item| {
            if types.scalar(item).is_some() {
                return vec![Child::AnyText];
            }
            let numbers = types.rules_of(item, rules);
            is_readable &= numbers.is_some();
            numbers.into_iter().flatten().map(Child::Element).collect()
        });
        is_readable.then_some(states)
    }

    /// The constructor's name with a small first letter, unless it has been given a tag.
    fn tag_of(&self, constructor: ConstructorId) -> Name {
        self.tags.get(&constructor).copied().unwrap_or_else(|| {
            let mut letters = self.constructor(constructor).name.chars();
            let first = letters.next().into_iter().flat_map(char::to_lowercase);
            Name::new(&first.chain(letters).collect::<String>())
        })
    }

    fn scalar(&mut self, item: Type) -> Option<Scalar> {
        match self.form(item) {
            Node::Int => Some(Scalar::Int),
            Node::Float => Some(Scalar::Float),
            Node::Data(DataId::LIST, member) if self.form(member[0]) == Node::Char => {
                Some(Scalar::Characters)
            }
            _ => None,
        }
    }

    fn scalar_in(&mut self, subject: Type) -> Option<Scalar> {
        self.items(subject).into_iter().find_map(|item| self.scalar(item))
    }
}
