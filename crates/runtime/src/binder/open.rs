//! The stack of open binders.

use bindery_core::tree::DataId;

use super::Nominal;
use super::escape::Memo;

/// A hash table threaded through the stack. Serial numbers are consecutive, so they hash well as
/// they are, and the nominal that is closed is always the first of its chain.
pub struct Binders {
    /// Each with the depth, plus one, of the next in its chain.
    stack: Vec<(Nominal, u32)>,
    chains: Vec<u32>,
    /// How many open nominals have each bit.
    users: [u32; 16],
    bits: u16,
    serial: u64,
    pub(super) memo: Memo,
}

impl Default for Binders {
    fn default() -> Self {
        let (stack, chains) = (Vec::new(), vec![0; 256]);
        Binders { stack, chains, users: [0; 16], bits: 0, serial: 0, memo: Memo::default() }
    }
}

impl Binders {
    pub fn depth(&self) -> usize {
        self.stack.len()
    }

    /// How many binders lie outside this nominal's, if it is open.
    #[inline]
    pub fn depth_of(&self, nominal: Nominal) -> Option<usize> {
        let mut link = self.chains[self.chain(nominal)];
        loop {
            let depth = (link as usize).checked_sub(1)?;
            if self.stack[depth].0 == nominal {
                return Some(depth);
            }
            link = self.stack[depth].1;
        }
    }

    #[inline]
    pub(super) fn is_open(&self, nominal: Nominal) -> bool {
        self.bits & nominal.bit() != 0 && self.depth_of(nominal).is_some()
    }

    /// The bits of the open nominals.
    #[inline]
    pub(super) fn bits(&self) -> u16 {
        self.bits
    }

    #[inline]
    pub(super) fn bits_besides(&self, nominal: Nominal) -> u16 {
        let alone = self.users[nominal.bit_number()] == 1 && self.is_open(nominal);
        if alone { self.bits & !nominal.bit() } else { self.bits }
    }

    /// A nominal never seen before. If it can, it takes a bit that is not open or to be avoided.
    #[inline]
    pub(super) fn fresh(&mut self, data: DataId, avoid: u16) -> Nominal {
        self.serial += 1;
        let start = self.serial as u32 % 16;
        let skipped = (self.bits | avoid).rotate_right(start).trailing_ones();
        Nominal::new(self.serial, data, (start + skipped) % 16)
    }

    #[inline]
    pub(super) fn push(&mut self, nominal: Nominal) {
        if 2 * self.stack.len() > self.chains.len() {
            self.grow();
        }
        self.link(nominal);
        self.users[nominal.bit_number()] += 1;
        self.bits |= nominal.bit();
    }

    #[inline]
    pub(super) fn pop(&mut self) -> Nominal {
        let (nominal, next) = self.stack.pop().expect("a binder is open");
        let chain = self.chain(nominal);
        self.chains[chain] = next;
        self.users[nominal.bit_number()] -= 1;
        if self.users[nominal.bit_number()] == 0 {
            self.bits &= !nominal.bit();
        }
        if self.stack.is_empty() {
            self.memo.clear();
        }
        nominal
    }

    pub fn reset(&mut self) {
        while !self.stack.is_empty() {
            self.pop();
        }
        self.memo.clear();
    }

    #[inline]
    fn chain(&self, nominal: Nominal) -> usize {
        let serial = nominal.serial();
        // Folding in the high bits spreads serial numbers that are a power of two apart.
        (serial + (serial >> self.chains.len().trailing_zeros())) & (self.chains.len() - 1)
    }

    #[inline]
    fn link(&mut self, nominal: Nominal) {
        let chain = self.chain(nominal);
        self.stack.push((nominal, self.chains[chain]));
        self.chains[chain] = self.stack.len() as u32;
    }

    #[cold]
    fn grow(&mut self) {
        self.chains = vec![0; 4 * self.chains.len()];
        for (nominal, _) in std::mem::take(&mut self.stack) {
            self.link(nominal);
        }
    }
}
