//! Blocks, and the heap that they come from.

mod block;
mod budget;
mod destroy;
mod heap;
mod recover;
pub mod space;

pub use block::Block;
pub use heap::Heap;
