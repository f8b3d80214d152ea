//! Inside an arm of `match x with`, `x` has the type of what reaches that arm.

use super::Inference;
use crate::typed::BindingId;
use crate::types::Type;

pub(super) struct Narrowed {
    variable: BindingId,
    declared: Type,
    reach: Type,
    /// Open code is checked again when it is loaded, without the match around it.
    unbinds: usize,
}

impl Inference {
    pub(super) fn narrow(&mut self, variable: BindingId, declared: Type, reach: Type) {
        let is_closed = self.binding(variable).scheme.variables.is_empty()
            && self.types.free_variables(declared).is_empty();
        let is_informative = ![declared, Type::NOTHING].contains(&reach);
        if is_informative && is_closed && !self.in_xhaskell() && self.is_regular(declared) {
            let unbinds = self.file.captures.len();
            self.file.narrowed.push(Narrowed { variable, declared, reach, unbinds });
        }
    }

    /// The type that a narrowed variable has outside the matches on it.
    pub(super) fn unnarrowed(&self, variable: BindingId) -> Option<Type> {
        self.file.narrowed.iter().find(|own| own.variable == variable).map(|own| own.declared)
    }

    /// Worked out only here, since most arms never mention the variable.
    pub(super) fn narrowed(&mut self, variable: BindingId) -> Option<Type> {
        let own = self.file.narrowed.iter().rfind(|own| own.variable == variable)?;
        (own.unbinds == self.file.captures.len())
            .then(|| self.types.narrow(own.declared, own.reach))
    }
}
