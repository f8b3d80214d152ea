//! Runs Cranelift, on several threads when there is enough to do.

use std::sync::LazyLock;
use std::sync::atomic::{AtomicUsize, Ordering};
use std::thread;

use bindery_core::ir::{Function, FunctionId};
use bindery_core::tree::Site;
use cranelift_codegen::binemit::Reloc;
use cranelift_codegen::control::ControlPlane;
use cranelift_codegen::ir::ExternalName;
use cranelift_codegen::isa::OwnedTargetIsa;
use cranelift_codegen::settings::{self, Configurable};
use cranelift_codegen::{Context, FinalizedRelocTarget};

use crate::dump::Dump;
use crate::emit::{self, Environment, Stub, Symbol};
use crate::patch;
use crate::tier::Tier;

/// A thread pays for itself on this much IR, in the units of [`Function::size`].
const WORK_PER_THREAD: usize = 60;
const MAX_THREADS: usize = 8;

#[derive(Clone, Copy)]
pub enum Job<'a> {
    Function(FunctionId, &'a Function, Tier),
    Stub(Stub),
}

/// Machine code that has no address yet.
pub struct Compiled {
    pub symbol: Symbol,
    pub code: Vec<u8>,
    pub relocations: Vec<Relocation>,
    /// The offsets of the calls that may fail, in order.
    pub sites: Vec<(u32, u32, Site)>,
}

pub struct Relocation {
    pub offset: usize,
    pub kind: Reloc,
    pub target: Symbol,
    pub addend: i64,
}

pub fn compile(jobs: &[Job], environment: &Environment) -> Result<Vec<Compiled>, String> {
    let size = |job: &Job| match job {
        Job::Function(_, function, _) => function.size() + 4,
        Job::Stub(_) => 8,
    };
    // The largest go first, so that the threads finish together.
    let mut order: Vec<usize> = (0..jobs.len()).collect();
    order.sort_by_cached_key(|&index| std::cmp::Reverse(size(&jobs[index])));
    let next = AtomicUsize::new(0);
    let work = || {
        let mut context = Context::new();
        std::iter::from_fn(|| order.get(next.fetch_add(1, Ordering::Relaxed)))
            .map(|&index| (index, compile_one(&mut context, jobs[index], environment)))
            .collect::<Vec<_>>()
    };
    let threads = (jobs.iter().map(size).sum::<usize>() / WORK_PER_THREAD).min(jobs.len());
    let threads = if threads < 2 { 1 } else { threads.min(*PROCESSORS) };
    let mut results = thread::scope(|scope| {
        // If a thread cannot be started, the others do its share.
        let spawn = |_| thread::Builder::new().stack_size(16 << 20).spawn_scoped(scope, work).ok();
        let helpers: Vec<_> = (1..threads).filter_map(spawn).collect();
        let mut results = work();
        for helper in helpers {
            results.extend(helper.join().unwrap_or_else(|panic| std::panic::resume_unwind(panic)));
        }
        results
    });
    results.sort_by_key(|(index, _)| *index);
    results.into_iter().map(|(_, result)| result).collect()
}

static PROCESSORS: LazyLock<usize> =
    LazyLock::new(|| thread::available_parallelism().map_or(1, |it| it.get().min(MAX_THREADS)));

fn compile_one(
    context: &mut Context,
    job: Job,
    environment: &Environment,
) -> Result<Compiled, String> {
    static CAREFUL: Target = LazyLock::new(|| target("backtracking"));
    static QUICK: Target = LazyLock::new(|| target("single_pass"));
    let (symbol, target) = match job {
        Job::Function(id, _, Tier::Hot) => (Symbol::Function(id), &CAREFUL),
        Job::Function(id, ..) => (Symbol::Function(id), &QUICK),
        Job::Stub(stub) => (Symbol::Stub(stub), &CAREFUL),
    };
    let target = target.as_ref().map_err(String::clone)?;
    context.clear();
    let emitted = emit::emit(&mut context.func, job, environment, target.default_call_conv());
    context.set_disasm(Dump::Assembly.is_wanted());
    if let Err(error) = context.compile(&**target, &mut ControlPlane::default()) {
        return Err(format!("{:?}", error.inner));
    }
    let output = context.compiled_code().expect("it has just been compiled");
    if let Some(assembly) = &output.vcode {
        eprintln!("{symbol:?}\n{assembly}");
    }
    let room = if let Job::Function(.., Tier::Quick(_)) = job { patch::room() } else { Vec::new() };
    let placed = |offset: u32| offset + room.len() as u32;
    let relocation = |it: &cranelift_codegen::FinalizedMachReloc| {
        let target = match &it.target {
            FinalizedRelocTarget::ExternalName(ExternalName::User(name)) => {
                emitted.symbols[context.func.params.user_named_funcs()[*name].index as usize]
            }
            other => return Err(format!("this processor needs {other:?}")),
        };
        Ok(Relocation {
            offset: placed(it.offset) as usize,
            kind: it.kind,
            target,
            addend: it.addend,
        })
    };
    let located = output.buffer.get_srclocs_sorted().iter().filter(|it| !it.loc.is_default());
    Ok(Compiled {
        symbol,
        code: [&room, output.code_buffer()].concat(),
        relocations: output.buffer.relocs().iter().map(relocation).collect::<Result<_, _>>()?,
        sites: located
            .map(|it| (placed(it.start), placed(it.end), emitted.sites[it.loc.bits() as usize]))
            .collect(),
    })
}

type Target = LazyLock<Result<OwnedTargetIsa, String>>;

/// Cranelift's optimiser is off. The passes before it leave it little to find, and it made loops
/// slower by keeping more values in registers.
fn target(allocator: &str) -> Result<OwnedTargetIsa, String> {
    let mut flags = settings::builder();
    for (name, value) in [
        ("opt_level", "none"),
        ("regalloc_algorithm", allocator),
        ("enable_verifier", if cfg!(debug_assertions) { "true" } else { "false" }),
        ("preserve_frame_pointers", "true"),
        ("unwind_info", "false"),
    ] {
        flags.set(name, value).expect("Cranelift has this setting");
    }
    let target = cranelift_native::builder().map_err(str::to_owned)?;
    target.finish(settings::Flags::new(flags)).map_err(|error| error.to_string())
}
