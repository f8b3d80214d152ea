//! Sets of characters, and the classes of ASCII characters that no set tells apart.

/// Names one of an expression's [`CharSet`]s.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct SetId(pub(super) u32);

/// What a literal, a dot, an escape or a bracket expression matches.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct CharSet {
    pub(super) members: Vec<Member>,
    pub(super) negated: bool,
    pub(super) ignore_case: bool,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) enum Member {
    Range(char, char),
    Class(Class),
    Outside(Class),
}

/// An index into `CLASSES`.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) struct Class(usize);

type Test = fn(char) -> bool;

/// Letters, cases and spaces are Unicode's; digits are ASCII, so that they can be read as numbers.
const CLASSES: [(&str, Test); 13] = [
    ("alnum", |c| c.is_alphabetic() || c.is_ascii_digit()),
    ("alpha", char::is_alphabetic),
    ("blank", |c| c == ' ' || c == '\t'),
    ("cntrl", char::is_control),
    ("digit", |c| c.is_ascii_digit()),
    ("graph", |c| !c.is_control() && !c.is_whitespace()),
    ("lower", char::is_lowercase),
    ("print", |c| !c.is_control()),
    ("punct", |c| c.is_ascii_punctuation()),
    ("space", char::is_whitespace),
    ("upper", char::is_uppercase),
    ("word", |c| c.is_alphanumeric() || c == '_'),
    ("xdigit", |c| c.is_ascii_hexdigit()),
];

impl Class {
    pub fn named(name: &str) -> Option<Class> {
        CLASSES.iter().position(|class| class.0 == name).map(Class)
    }
}

impl CharSet {
    pub fn contains(&self, character: char) -> bool {
        let listed = |character: char| {
            self.members.iter().any(|member| match *member {
                Member::Range(low, high) => (low..=high).contains(&character),
                Member::Class(class) => CLASSES[class.0].1(character),
                Member::Outside(class) => !CLASSES[class.0].1(character),
            })
        };
        let in_other_case = || {
            let cases = [single(character.to_lowercase()), single(character.to_uppercase())];
            cases.into_iter().flatten().any(listed)
        };
        (listed(character) || self.ignore_case && in_other_case()) != self.negated
    }
}

fn single(mut characters: impl ExactSizeIterator<Item = char>) -> Option<char> {
    characters.next().filter(|_| characters.len() == 0)
}

/// The sets of one expression.
#[derive(Debug)]
pub(super) struct Alphabet {
    sets: Vec<CharSet>,
    /// For each set, a bit for each ASCII character.
    ascii: Vec<u128>,
    /// The class of each ASCII character. Every other byte is in class 0, and no ASCII one is.
    pub byte_classes: [u8; 256],
    pub class_count: usize,
}

impl Alphabet {
    pub fn new(sets: Vec<CharSet>) -> Self {
        let bits = |set: &CharSet| {
            let members = (0..128u8).filter(|&byte| set.contains(byte.into()));
            members.fold(0u128, |bits, byte| bits | 1 << byte)
        };
        let ascii: Vec<u128> = sets.iter().map(bits).collect();
        let mut classes = vec![u128::MAX];
        for set in &ascii {
            let halves = classes.iter().flat_map(|class| [class & set, class & !set]);
            classes = halves.filter(|&half| half != 0).collect();
        }
        let byte_classes = std::array::from_fn(|byte| {
            let class = classes.iter().position(|class| byte < 128 && class >> byte & 1 == 1);
            class.map_or(0, |class| class as u8 + 1)
        });
        Alphabet { sets, ascii, byte_classes, class_count: classes.len() + 1 }
    }

    pub fn set(&self, id: SetId) -> &CharSet {
        &self.sets[id.0 as usize]
    }

    #[inline]
    pub fn contains(&self, id: SetId, character: char) -> bool {
        if character.is_ascii() {
            self.ascii[id.0 as usize] >> character as u32 & 1 == 1
        } else {
            self.set(id).contains(character)
        }
    }
}
