//! Signatures that inference relies on.
#![allow(unused_variables)]

use std::sync::Arc;

use bindery_core::tree::{self, Local, Name, Test};
use bindery_syntax::ast::Dialect;
use bindery_xml::Dtd;

use super::{Arm, ElementType, Pattern, TooLarge, Type, Types};

/// A smallest value that proves a point.
#[derive(Clone, Debug)]
pub struct Witness {}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct SchemaId(pub u32);

/// Why a pattern or a run-time check cannot be compiled.
#[derive(Clone, Debug)]
pub enum Refusal {
    TooLarge(TooLarge),
    /// It would have to tell these two apart by a function (or code, or abstraction) type.
    ByFunction(Type, Type),
    /// It would have to tell these two apart by a type argument alone.
    ByArgument(Type, Type),
}

#[derive(Clone, Debug)]
pub struct Analysis {
    pub arms: Vec<ArmAnalysis>,
    /// A value that no arm takes.
    pub missing: Option<Witness>,
}

#[derive(Clone, Debug)]
pub struct ArmAnalysis {
    pub reachable: bool,
    /// What can reach each variable. In an unreachable arm: its annotation, or `Type::NOTHING`.
    pub variables: Vec<(Local, Type)>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Overlap {
    Always,
    Sometimes,
    Never,
}

#[derive(Clone, Copy, Debug)]
pub enum Selector {
    Tag(Name),
    AnyElement,
    Type(Type),
}

/// Every method resolves the types that it is given.
impl Types {
    /// `None` if every value of `smaller` is a value of `larger`. Cached.
    pub fn counterexample(
        &mut self,
        smaller: Type,
        larger: Type,
    ) -> Result<Option<Witness>, TooLarge> {
        todo!()
    }
    /// The same question, without the cost of a witness.
    pub fn is_subtype(&mut self, smaller: Type, larger: Type) -> Result<bool, TooLarge> {
        todo!()
    }
    /// In source syntax; cut short if it is very long.
    pub fn show_witness(&mut self, witness: &Witness, dialect: Dialect) -> String {
        todo!()
    }
    /// For example `<ol/>`, from a witness of its content.
    pub fn show_witness_inside(
        &mut self,
        tag: Name,
        witness: &Witness,
        dialect: Dialect,
    ) -> String {
        todo!()
    }
    /// Where inside the witness it goes wrong, in a sentence, if that is not plain to see:
    /// "<p> does not allow <div> here", "<img> needs the attribute alt".
    pub fn explain(&mut self, witness: &Witness, larger: Type, dialect: Dialect) -> Option<String> {
        todo!()
    }

    /// For a message: short, under the user's names, with the variables named consistently.
    pub fn show_all(&mut self, subjects: &[Type], dialect: Dialect) -> Vec<String> {
        todo!()
    }
    /// Never cut short, so that it reads back. Variables are named as `show_all` names them.
    pub fn show_whole(&mut self, subjects: &[Type], dialect: Dialect) -> Vec<String> {
        todo!()
    }

    /// Makes an alias `Name.<tag>` for each element. Adding one `Arc` twice gives one schema.
    pub fn add_schema(&mut self, name: &str, dtd: Arc<Dtd>) -> SchemaId {
        todo!()
    }
    pub fn schema_element(&mut self, schema: SchemaId, tag: &str) -> Option<Type> {
        todo!()
    }
    pub fn schema_dtd(&self, schema: SchemaId) -> &Arc<Dtd> {
        todo!()
    }
    /// Where a DTD declares this element type, seen through aliases.
    pub fn declared_at(&mut self, element: Type) -> Option<bindery_xml::Place> {
        todo!()
    }
    /// The alias `xml`.
    pub fn any_xml(&mut self) -> Type {
        todo!()
    }
    /// `t content`, printing as such. `None` unless `t` is an element type or a union of them.
    pub fn content(&mut self, element: Type) -> Option<Type> {
        todo!()
    }
    /// `None` unless every value is one element of text and elements.
    pub fn document(&mut self, subject: Type) -> Option<tree::Document> {
        todo!()
    }

    /// The distinct item types (and variables) in a type, each under its own alias if it has one.
    pub fn items(&mut self, subject: Type) -> Vec<Type> {
        todo!()
    }
    /// The same shape, with each of the `items` replaced.
    pub fn map_items(
        &mut self,
        subject: Type,
        change: &mut dyn FnMut(&mut Types, Type) -> Type,
    ) -> Type {
        todo!()
    }
    /// Whether every value is one item. A variable counts as one.
    pub fn is_item(&mut self, subject: Type) -> bool {
        todo!()
    }
    /// An item type's form, if it is an element type (or a refinement of one).
    pub fn as_element(&mut self, item: Type) -> Option<Arc<ElementType>> {
        todo!()
    }
    /// The `items` of `subject` that can be an element with this tag. Cached.
    pub fn elements_tagged(&mut self, subject: Type, tag: Name) -> Vec<Type> {
        todo!()
    }

    /// The types of paths. They keep the counts that the schema gives.
    pub fn children(&mut self, subject: Type, selector: Selector) -> Result<Type, TooLarge> {
        todo!()
    }
    pub fn descendants(&mut self, subject: Type, selector: Selector) -> Result<Type, TooLarge> {
        todo!()
    }
    pub fn attribute(&mut self, subject: Type, name: Name) -> Type {
        todo!()
    }

    /// Exhaustiveness, reachability and the types of the variables.
    pub fn analyse(&mut self, input: Type, arms: &[Arm]) -> Result<Analysis, TooLarge> {
        todo!()
    }
    /// Whether the values of `input` match.
    pub fn overlap(&mut self, input: Type, pattern: &Pattern) -> Result<Overlap, TooLarge> {
        todo!()
    }
    /// One core pattern for each arm, which may assume `input` and that earlier unguarded arms
    /// failed. The error has the arm's index. Automata go into `self.tables.states`.
    pub fn compile(
        &mut self,
        input: Type,
        arms: &[Arm],
    ) -> Result<Vec<tree::Pattern>, (usize, Refusal)> {
        todo!()
    }
    /// A test that a value of `input` passes if it is a value of `target`.
    pub fn compile_test(&mut self, input: Type, target: Type) -> Result<Test, Refusal> {
        todo!()
    }
    /// The core form of a selector that is applied below `subject`.
    pub fn compile_selector(
        &mut self,
        subject: Type,
        selector: Selector,
    ) -> Result<tree::Selector, Refusal> {
        todo!()
    }
}
