//! What depends on how the processor encodes its instructions.

use cranelift_codegen::binemit::Reloc;

/// Does nothing. Quick code starts with it, to leave room for a [`jump`]. Its length keeps the
/// constants after the code aligned.
pub fn room() -> Vec<u8> {
    if cfg!(target_arch = "x86_64") {
        [0x0f, 0x1f, 0x84, 0, 0, 0, 0, 0].repeat(2)
    } else {
        0xd503_201f_u32.to_le_bytes().repeat(4)
    }
}

/// An instruction that leads from the address `place` to `target`.
pub fn jump(place: usize, target: usize) -> Vec<u8> {
    let distance = target.wrapping_sub(place) as i32;
    if cfg!(target_arch = "x86_64") {
        [&[0xe9][..], &(distance - 5).to_le_bytes()].concat()
    } else {
        arm_branch(0x1400_0000, distance).to_vec()
    }
}

/// Fills in the reference to `target` that `code`, at the address `place`, starts with.
pub fn relocate(code: &mut [u8], place: usize, kind: Reloc, target: i64) -> Result<(), String> {
    let distance = (target - place as i64) as i32;
    match kind {
        Reloc::Abs8 => code[..8].copy_from_slice(&target.to_le_bytes()),
        Reloc::X86CallPCRel4 | Reloc::X86PCRel4 => {
            code[..4].copy_from_slice(&distance.to_le_bytes())
        }
        Reloc::Arm64Call => {
            let instruction = i32::from_le_bytes([code[0], code[1], code[2], code[3]]);
            code[..4].copy_from_slice(&arm_branch(instruction, distance));
        }
        kind => return Err(format!("this processor needs the relocation {kind}")),
    }
    Ok(())
}

fn arm_branch(instruction: i32, distance: i32) -> [u8; 4] {
    (instruction | (distance >> 2) & 0x03ff_ffff).to_le_bytes()
}
