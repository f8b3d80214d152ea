//! Haskell's bindings may come in any order. Here each group comes after those that it uses.

use std::sync::Arc;

use rustc_hash::{FxHashMap, FxHashSet};

use super::build;
use super::declaration::variable_of;
use crate::ast::{
    Binding, Bindings, Expression, ExpressionKind, Name, Pattern, Signature, Type, TypeKind,
};
use crate::nesting::with_stack;
use crate::walk::{self, Scope, Visitor};

/// Bindings that depend on one another.
pub struct Group {
    pub bindings: Bindings,
    pub defines: Vec<Arc<str>>,
    pub uses: Vec<Arc<str>>,
    /// A measure of what a copy costs.
    pub size: usize,
}

/// `methods` are the definitions in classes and instances. What one of them uses is put before
/// any use of the method, where that can be done, so that it has been evaluated.
pub fn sort(mut bindings: Vec<Binding>, methods: Vec<&mut Binding>) -> Vec<Group> {
    let count = bindings.len();
    let (mut defines, mut uses) = (Vec::new(), Vec::new());
    let mut definers: FxHashMap<Arc<str>, Vec<usize>> = FxHashMap::default();
    for (index, binding) in
        bindings.iter_mut().chain(methods.into_iter().map(|it| &mut *it)).enumerate()
    {
        defines.push(bound_by(&mut binding.pattern));
        defines[index]
            .iter()
            .for_each(|name| definers.entry(name.clone()).or_default().push(index));
        let mut free = Free::default();
        walk::definition(&mut free, binding);
        uses.push(free);
    }
    // A method's name is a node of its own, between its uses and its many definitions.
    let mut edges = vec![Vec::new(); uses.len()];
    let mut nodes = FxHashMap::default();
    for (name, all) in definers {
        nodes.insert(name, if all[0] < count { all[0] } else { edges.len() });
        edges.push(all);
    }
    for (targets, free) in edges.iter_mut().zip(&uses) {
        targets.extend(free.names.iter().filter_map(|name| nodes.get(name)));
        targets.sort_unstable();
    }
    let mut order = components(&edges, 0..count).concat();
    order.retain(|node| *node < count);
    edges.truncate(count);
    edges.iter_mut().for_each(|targets| targets.retain(|node| *node < count));

    let mut bindings: Vec<Option<Binding>> = bindings.into_iter().map(Some).collect();
    let mut groups = Vec::new();
    for members in components(&edges, order) {
        let recursive = members.len() > 1 || edges[members[0]].contains(&members[0]);
        let taken = members.iter().filter_map(|index| bindings[*index].take()).collect();
        let group = Group {
            bindings: Bindings { recursive, bindings: taken },
            defines: members.iter().flat_map(|index| defines[*index].clone()).collect(),
            uses: members.iter().flat_map(|index| uses[*index].names.iter().cloned()).collect(),
            size: members.iter().map(|index| uses[*index].size).sum(),
        };
        groups.extend(delay_recursive_values(group));
    }
    groups
}

/// Tarjan's strongly connected components, each after those that it reaches.
fn components(edges: &[Vec<usize>], roots: impl IntoIterator<Item = usize>) -> Vec<Vec<usize>> {
    const DONE: usize = usize::MAX;
    struct Search<'a> {
        edges: &'a [Vec<usize>],
        positions: Vec<Option<usize>>,
        stack: Vec<usize>,
        found: Vec<Vec<usize>>,
    }
    fn visit(search: &mut Search, node: usize) -> usize {
        if let Some(position) = search.positions[node] {
            return position;
        }
        let position = search.stack.len();
        search.positions[node] = Some(position);
        search.stack.push(node);
        let reached = search.edges[node].iter().map(|next| with_stack(|| visit(search, *next)));
        let lowest = reached.fold(position, usize::min);
        if lowest == position {
            let mut members = search.stack.split_off(position);
            members.iter().for_each(|member| search.positions[*member] = Some(DONE));
            members.sort_unstable();
            search.found.push(members);
            return DONE;
        }
        lowest
    }
    let mut search =
        Search { edges, positions: vec![None; edges.len()], stack: Vec::new(), found: Vec::new() };
    for root in roots {
        visit(&mut search, root);
    }
    search.found
}

/// Only functions can be recursive. So `loop = do { step; loop }` becomes
/// `%loop () = do { step; %loop () }`, and then `loop = %loop ()`.
fn delay_recursive_values(mut group: Group) -> Vec<Group> {
    let mut values = Vec::new();
    for binding in group.bindings.bindings.iter_mut().filter(|_| group.bindings.recursive) {
        let is_function =
            matches!(binding.value.kind, ExpressionKind::Function(..) | ExpressionKind::Cases(_));
        let Some(Name { text, span }) = variable_of(&binding.pattern).cloned() else { continue };
        if is_function || !binding.parameters.is_empty() {
            continue;
        }
        let value = build::binding(binding.pattern.clone(), Vec::new(), force(&text, span));
        values.push((text.clone(), Binding { signature: binding.signature.clone(), ..value }));
        binding.pattern = build::variable_pattern(&format!("%{text}"), span);
        binding.parameters.push(build::any(span));
        binding.signature = binding.signature.take().map(|Signature { context, declared }| {
            let (span, unit) = (declared.span, Type { kind: TypeKind::Sequence(Vec::new()), span });
            Signature {
                context,
                declared: Type { kind: TypeKind::Function(unit.into(), declared.into()), span },
            }
        });
    }
    if values.is_empty() {
        return vec![group];
    }
    let mut forcer =
        Free { delayed: values.iter().map(|(name, _)| name.clone()).collect(), ..Free::default() };
    group.bindings.bindings.iter_mut().for_each(|binding| walk::definition(&mut forcer, binding));
    group.uses = forcer.names.into_iter().collect();
    group.defines =
        group.bindings.bindings.iter_mut().flat_map(|it| bound_by(&mut it.pattern)).collect();
    let forced = values.into_iter().map(|(name, binding)| Group {
        bindings: Bindings { recursive: false, bindings: vec![binding] },
        uses: vec![format!("%{name}").into()],
        defines: vec![name],
        size: 1,
    });
    [group].into_iter().chain(forced).collect()
}

fn force(name: &str, span: crate::Span) -> Expression {
    build::apply(build::variable(&format!("%{name}"), span), vec![build::empty(span)], span)
}

pub fn bound_by(pattern: &mut Pattern) -> Vec<Arc<str>> {
    let mut free = Free::default();
    free.pattern(pattern);
    let mut names = free.scope.into_names();
    names.sort();
    names.dedup();
    names
}

pub fn free_in(expression: &mut Expression) -> Vec<Arc<str>> {
    let mut free = Free::default();
    free.expression(expression);
    free.names.into_iter().collect()
}

/// Collects free variables, and forces those that are `delayed`.
#[derive(Default)]
struct Free {
    scope: Scope,
    names: FxHashSet<Arc<str>>,
    delayed: FxHashSet<Arc<str>>,
    size: usize,
}

impl Visitor for Free {
    fn scope(&mut self) -> &mut Scope {
        &mut self.scope
    }

    fn expression(&mut self, expression: &mut Expression) {
        self.size += 1;
        let is_delayed = |name: &Name| {
            self.delayed.contains(&name.text) && self.scope.depth_of(&name.text).is_none()
        };
        match &mut expression.kind {
            ExpressionKind::Variable(path) if path.modules.is_empty() => {
                if !is_delayed(&path.name) {
                    return self.operator(&mut path.name);
                }
                *expression = force(&path.name.text, expression.span);
            }
            ExpressionKind::Binary(operator, left, right) if is_delayed(operator) => {
                let operands = [left, right]
                    .map(|it| std::mem::replace(&mut **it, build::empty(operator.span)));
                *expression = build::apply(
                    force(&operator.text, operator.span),
                    operands.into(),
                    expression.span,
                );
            }
            _ => {}
        }
        walk::expression(self, expression);
    }

    fn operator(&mut self, name: &mut Name) {
        if self.scope.depth_of(&name.text).is_none() {
            self.names.insert(name.text.clone());
        }
    }
}
