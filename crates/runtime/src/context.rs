//! The state of one running program.

use std::cell::{Cell, Ref, RefCell, UnsafeCell};
use std::io::{BufWriter, Write};
use std::mem;
use std::sync::Arc;
use std::sync::atomic::Ordering;

use bindery_core::tree::{Global, Host, Site, Tables, Unit};

use crate::binder::Binders;
use crate::layout::{Shape, Word};
use crate::memory::Heap;
use crate::primitive::Caches;
use crate::{Backend, Error, Fault, Options, Outcome, Stopped, Value};

/// Generated code gets its address, and finds the first fields at the offsets in [`crate::abi`].
#[repr(C)]
pub struct Context {
    pub(crate) stack_limit: Cell<usize>,
    /// The stack pointer that [`crate::abi::unwind`] returns to.
    pub(crate) landing: Cell<usize>,
    pub(crate) heap: Heap,
    /// Whether frames were abandoned, so that counts are too high.
    pub(crate) unwound: Cell<bool>,
    /// Whether printing, to either stream, is dropped.
    pub(crate) muted: Cell<bool>,
    /// Whether the program has changed a file or taken from standard input.
    pub(crate) has_acted: Cell<bool>,
    pub(crate) binders: RefCell<Binders>,
    /// The items of the sequences that are being built, the innermost last.
    pub(crate) gathered: RefCell<Vec<Value>>,
    pub(crate) caches: Caches,
    pub(crate) backend: Box<dyn Backend>,
    pub(crate) host: Arc<dyn Host>,
    pub(crate) options: Options,
    pub(crate) units: RefCell<Vec<Arc<Unit>>>,
    tables: RefCell<Arc<Tables>>,
    /// In pages, so that a slot never moves. One that is not set is `None`.
    globals: RefCell<Vec<Page>>,
    pinned: RefCell<Vec<Value>>,
    error: RefCell<Option<Error>>,
    output: RefCell<BufWriter<Box<dyn Write>>>,
}

type Page = Box<[UnsafeCell<Option<Value>>]>;

const GLOBALS_PER_PAGE: usize = 256;

impl Context {
    pub(crate) fn new(
        backend: Box<dyn Backend>,
        host: Arc<dyn Host>,
        mut options: Options,
    ) -> Self {
        let output = mem::replace(&mut options.output, Box::new(std::io::sink()));
        let context = Context {
            stack_limit: Cell::new(0),
            landing: Cell::new(0),
            heap: Heap::new(options.memory_limit),
            unwound: Cell::new(false),
            muted: Cell::new(false),
            has_acted: Cell::new(false),
            binders: RefCell::default(),
            gathered: RefCell::default(),
            caches: Caches::default(),
            backend,
            host,
            options,
            units: RefCell::default(),
            tables: RefCell::default(),
            globals: RefCell::default(),
            pinned: RefCell::default(),
            error: RefCell::default(),
            output: RefCell::new(BufWriter::with_capacity(32 << 10, output)),
        };
        context.declare_shapes(0);
        context
    }

    #[inline]
    pub fn tables(&self) -> Ref<'_, Tables> {
        Ref::map(self.tables.borrow(), |tables| &**tables)
    }

    /// Hands the host's new units to the back end.
    pub(crate) fn load_units(&self) -> Outcome<()> {
        let known = self.units.borrow().len();
        for unit in self.host.units(known) {
            if unit.tables.constructors.len() > Shape::MAX_CONSTRUCTORS {
                let limit = Shape::MAX_CONSTRUCTORS;
                return self.fail(format!("the program has more than {limit} constructors"));
            }
            let declared = self.tables.replace(unit.tables.clone()).constructors.len();
            self.declare_shapes(declared);
            self.units.borrow_mut().push(unit.clone());
            self.backend.load(self, &unit)?;
        }
        Ok(())
    }

    fn declare_shapes(&self, first: usize) {
        for (index, constructor) in self.tables().constructors.iter().enumerate().skip(first) {
            let shape = Shape(Shape::FIRST_CONSTRUCTOR.0 + index as u16);
            self.heap.declare(shape, constructor.arity.try_into().expect("under 65,536 fields"));
        }
    }

    /// Where a step's result is kept. It never moves, and holds zero until it is set.
    pub fn global_slot(&self, global: Global) -> *const Word {
        let (page, index) =
            (global.0 as usize / GLOBALS_PER_PAGE, global.0 as usize % GLOBALS_PER_PAGE);
        let mut pages = self.globals.borrow_mut();
        while pages.len() <= page {
            pages.push((0..GLOBALS_PER_PAGE).map(|_| UnsafeCell::new(None)).collect());
        }
        pages[page][index].get().cast()
    }

    /// The value of a step, or the closure of a top-level function.
    pub fn global(&self, global: Global) -> Outcome {
        // SAFETY: the slot is an `Option<Value>`, and nothing writes it during this read.
        match unsafe { &*self.global_slot(global).cast::<Option<Value>>() } {
            Some(value) => Ok(value.clone()),
            None => self.backend.function(self, global),
        }
    }

    pub(crate) fn set_global(&self, global: Global, value: Value) {
        // SAFETY: the slot is an `Option<Value>` in a cell, and no reference to it is alive.
        unsafe { *self.global_slot(global).cast::<Option<Value>>().cast_mut() = Some(value) };
    }

    /// Whether generated code may put a cell straight on a free list.
    pub fn is_pooled(&self) -> bool {
        !self.heap.unpooled
    }

    /// Keeps a constant alive as long as the engine.
    pub fn pin(&self, value: Value) -> Word {
        let word = value.word();
        if value.block().is_some() {
            self.pinned.borrow_mut().push(value);
        }
        word
    }

    /// The items gathered since there were `mark` of them, as a sequence.
    #[inline]
    pub(crate) fn finish_gathering(&self, mark: usize) -> Value {
        Value::sequence(self.gathered.borrow_mut().drain(mark..))
    }

    /// Drops what a run left half done.
    pub(crate) fn settle(&self) {
        self.binders.borrow_mut().reset();
        self.gathered.borrow_mut().clear();
        self.caches.release();
        self.heap.budget.forgive();
        if self.unwound.take() {
            let (pages, pinned) = (self.globals.borrow(), self.pinned.borrow());
            // SAFETY: no run is under way, so nothing writes the slots or holds other values.
            unsafe {
                let globals = pages.iter().flatten().filter_map(|slot| (*slot.get()).as_ref());
                self.heap.recover(globals.chain(pinned.iter()));
            }
        }
    }

    /// Drops the globals and constants.
    pub(crate) fn release(&self) {
        self.globals.take();
        self.pinned.take();
    }

    /// Forgets the globals and constants, which go with the heap.
    pub(crate) fn abandon(&self) {
        let globals = self.globals.take().into_iter().flatten().filter_map(UnsafeCell::into_inner);
        globals.chain(self.pinned.take()).for_each(mem::forget);
    }

    #[cold]
    pub fn stop(&self, error: Error) -> Stopped {
        self.error.replace(Some(error));
        Stopped
    }

    #[cold]
    pub fn fault(&self, fault: Fault) -> Stopped {
        self.stop(fault.into())
    }

    #[cold]
    pub fn fail<T>(&self, message: impl Into<String>) -> Outcome<T> {
        Err(self.stop(Error::Failure { message: message.into(), site: None }))
    }

    #[cold]
    pub(crate) fn too_long<T>(&self) -> Outcome<T> {
        self.fail("the string would be longer than 4 GiB")
    }

    /// Offers a place for the failure, from the inside out. The first outside the library is kept,
    /// and the result says whether there is no use in offering more.
    #[cold]
    pub fn locate(&self, place: Site) -> bool {
        let mut error = self.error.borrow_mut();
        let Some(Error::Failure { site, .. }) = &mut *error else { return true };
        if site.is_none_or(|site| site.library && !place.library) {
            *site = Some(place);
        }
        site.is_some_and(|site| !site.library)
    }

    pub(crate) fn take_error(&self) -> Error {
        self.error.take().expect("a stopped run has an error")
    }

    #[inline(always)]
    pub(crate) fn check_stack(&self) -> Outcome<()> {
        if self.is_stack_full() { Err(self.fault(Fault::Stack)) } else { Ok(()) }
    }

    #[inline(always)]
    pub(crate) fn is_stack_full(&self) -> bool {
        let marker = 0u8;
        (&raw const marker).addr() < self.stack_limit.get()
    }

    #[inline(always)]
    pub(crate) fn check_memory(&self) -> Outcome<()> {
        if self.heap.budget.is_exceeded() { Err(self.out_of_memory()) } else { Ok(()) }
    }

    #[cold]
    fn out_of_memory(&self) -> Stopped {
        let limit = self.heap.budget.limit() >> 20;
        let message = format!("out of memory: the program's values take more than {limit} MiB");
        self.stop(Error::Failure { message, site: None })
    }

    /// A byte that is not zero when the run should stop with [`Fault::Interrupted`].
    pub fn interrupt_flag(&self) -> Option<*const u8> {
        self.options.interrupt.as_ref().map(|flag| flag.as_ptr().cast_const().cast())
    }

    pub(crate) fn check_interrupt(&self) -> Outcome<()> {
        match &self.options.interrupt {
            Some(flag) if flag.load(Ordering::Relaxed) => Err(self.fault(Fault::Interrupted)),
            _ => Ok(()),
        }
    }

    pub(crate) fn print(&self, text: &str) -> Outcome<()> {
        if self.muted.get() {
            return Ok(());
        }
        let written = self.output.borrow_mut().write_all(text.as_bytes());
        written.map_err(|error| self.stop(Error::Output(error)))?;
        if self.options.interactive { self.flush() } else { Ok(()) }
    }

    pub(crate) fn flush(&self) -> Outcome<()> {
        self.output.borrow_mut().flush().map_err(|error| self.stop(Error::Output(error)))
    }
}
