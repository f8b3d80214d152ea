//! Bounds on what hostile input can cost.

/// Each default is far above real use.
#[derive(Clone, Copy, Debug)]
pub struct Limits {
    /// How deeply elements may nest.
    pub depth: usize,
    /// How deeply entities may nest.
    pub entity_depth: usize,
    /// How many bytes entities may expand to, beyond `amplification` times the bytes read.
    pub expansion: usize,
    pub amplification: usize,
    /// The bytes in one tag, processing instruction, DOCTYPE or DTD file.
    pub markup: usize,
}

impl Default for Limits {
    fn default() -> Self {
        Limits {
            depth: 100_000,
            entity_depth: 100,
            expansion: 10 << 20,
            amplification: 10,
            markup: 64 << 20,
        }
    }
}
