//! Codes: building one from a table, and encoding.

use core::ffi::{c_char, c_void};
use core::{slice, str};

use pac_fec::{Code, Crc, Definition, Length};

use super::handle::{Handle, Kind};
use super::region::Region;
use super::status::Status;

const NEWEST_TABLE: u32 = 2;
/// In `length_kind`: a new field would make every stored table a compiler warning.
const INTERLEAVED: u32 = 0x100;
/// So is the threshold step, in the third byte; zero stands for the usual one.
const STEP_SHIFT: u32 = 16;
const MAX_N: usize = 1024;
const MAX_TAPS: usize = 32;

/// `pacfec_code`.
pub type CodeHandle = Handle<Code<'static>>;

impl Kind for Code<'_> {
    const MARK: usize = 0x5043_4F45;
}

/// `pacfec_table`.
#[allow(missing_docs, reason = "the header describes the fields")]
#[derive(Clone, Copy)]
#[repr(C)]
pub struct Table {
    pub version: u32,
    pub n: u32,
    pub profile: *const u8,
    pub bias: *const u8,
    pub taps: *const c_char,
    pub length_kind: u32,
    pub sent_bits: u32,
    pub crc_width: u32,
    pub crc_polynomial: u32,
    pub crc_initial: u32,
    pub systematic_bytes: u32,
    pub systematic: *const u8,
}

impl Table {
    /// Reads the table's arrays, which must lie outside `memory`.
    unsafe fn definition(&self, memory: Region) -> Result<Definition<'_, 'static>, Status> {
        let bytes = |pointer: *const u8, count| {
            memory.apart_from(&[Region::of(pointer, count)?])?;
            // SAFETY: checked; the caller vouches for the lengths, and for the lifetime of the one
            // array that a code keeps.
            Ok::<&'static [u8], Status>(unsafe { slice::from_raw_parts(pointer, count) })
        };
        // A damaged N must not decide how much is read.
        let n = self.n as usize;
        if !n.is_power_of_two() || n > MAX_N {
            return Err(Status::BAD_TABLE);
        }
        // SAFETY: the caller's contract.
        let taps = bytes(self.taps.cast(), unsafe { self.tap_count() }?)?;
        // SAFETY: `tap_count` saw only ASCII. The checked form would cost flash.
        let taps = unsafe { str::from_utf8_unchecked(taps) };

        let mut definition =
            Definition::new(bytes(self.profile, n / 8)?, taps, bytes(self.bias, n)?)
                .with_length(self.length()?);
        if self.crc_width | self.crc_polynomial | self.crc_initial != 0 {
            let crc = Crc::new(self.crc_width, self.crc_polynomial, self.crc_initial)?;
            definition = definition.with_crc(crc);
        }
        if self.systematic_bytes != 0 || !self.systematic.is_null() {
            let table = bytes(self.systematic, self.systematic_bytes as usize)?;
            definition = definition.with_systematic(table);
        }
        if self.options() & INTERLEAVED != 0 {
            definition = definition.with_interleaving();
        }
        Ok(match (self.options() >> STEP_SHIFT) as u8 {
            0 => definition,
            units => definition.with_threshold_step(units),
        })
    }

    unsafe fn tap_count(&self) -> Result<usize, Status> {
        Region::of(self.taps, 1)?;
        for count in 0..=MAX_TAPS {
            // SAFETY: no terminator came before this character.
            match unsafe { self.taps.cast::<u8>().add(count).read() } {
                0 => return Ok(count),
                b'0' | b'1' => {}
                _ => break,
            }
        }
        Err(Status::BAD_TABLE)
    }

    /// What version 2 adds to `length_kind`.
    fn options(&self) -> u32 {
        match self.version {
            1 => 0,
            _ => self.length_kind & (INTERLEAVED | 0xFF << STEP_SHIFT),
        }
    }

    fn length(&self) -> Result<Length, Status> {
        let sent = self.sent_bits as usize;
        match self.length_kind - self.options() {
            0 if self.sent_bits == self.n => Ok(Length::Full),
            1 => Ok(Length::Shortened(sent)),
            2 => Ok(Length::Punctured(sent)),
            3 => Ok(Length::Repeated(sent)),
            _ => Err(Status::BAD_TABLE),
        }
    }
}

/// Checks a table and builds its code in `memory`.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn pacfec_code_init(
    memory: *mut c_void,
    memory_bytes: usize,
    table: *const Table,
    code: *mut *const CodeHandle,
) -> Status {
    Status::of(|| {
        let (handle, _) = CodeHandle::place(memory.cast(), memory_bytes)?;
        let region = Region::of(handle, 1)?;
        region.apart_from(&[Region::of(table, 1)?, Region::of(code, 1)?])?;
        // SAFETY: every pointer is checked and apart from the handle, whose value is written before
        // a reference to it is made. The version comes first and is read alone, since another
        // version's table may have another size.
        unsafe {
            Handle::set_ready(handle, false);
            match table.cast::<u32>().read() {
                1..=NEWEST_TABLE => {}
                0 => return Err(Status::BAD_TABLE),
                _ => return Err(Status::TABLE_TOO_NEW),
            }
            let definition = (*table).definition(region)?;
            let value = &raw mut (*handle).value;
            // Straight from flash: a code is larger than a small stack.
            value.copy_from_nonoverlapping(const { &Code::PLACEHOLDER }, 1);
            definition.build_into(&mut *value)?;
            Handle::set_ready(handle, true);
            code.write(handle);
        }
        Ok(())
    })
}

/// The code behind a handle, which none of the `written` regions may overlap.
pub(super) unsafe fn open<'a>(
    handle: *const CodeHandle,
    written: &[Region],
) -> Result<&'a Code<'static>, Status> {
    // SAFETY: the caller's contract; a sealed handle holds a code.
    unsafe {
        Handle::check(handle)?.apart_from(written)?;
        Ok(&(*handle).value)
    }
}

/// `pacfec_sizes`.
#[allow(missing_docs, reason = "the header describes the fields")]
#[repr(C)]
pub struct Sizes {
    pub n: u32,
    pub k: u32,
    pub payload_bits: u32,
    pub payload_bytes: u32,
    pub sent_bits: u32,
    pub sent_bytes: u32,
}

/// Writes a code's sizes.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn pacfec_code_sizes(code: *const CodeHandle, sizes: *mut Sizes) -> Status {
    // SAFETY: both are checked, and apart.
    Status::of(|| unsafe {
        let code = open(code, &[Region::of(sizes, 1)?])?;
        sizes.write(Sizes {
            n: code.n() as u32,
            k: code.k() as u32,
            payload_bits: code.payload_bits() as u32,
            payload_bytes: code.payload_bytes() as u32,
            sent_bits: code.sent_bits() as u32,
            sent_bytes: code.sent_bytes() as u32,
        });
        Ok(())
    })
}

/// One function an order, so that a linker keeps only the one that is used.
macro_rules! encoders {
    ($($name:ident => $method:ident;)*) => {$(
        /// Encodes one payload.
        #[unsafe(no_mangle)]
        pub unsafe extern "C" fn $name(
            code: *const CodeHandle,
            payload: *const u8,
            payload_bytes: usize,
            frame: *mut u8,
            frame_bytes: usize,
        ) -> Status {
            // SAFETY: all are checked, and the frame is apart from the others.
            Status::of(|| unsafe {
                let written = Region::of(frame, frame_bytes)?;
                written.apart_from(&[Region::of(payload, payload_bytes)?])?;
                Ok(open(code, &[written])?.$method(
                    slice::from_raw_parts(payload, payload_bytes),
                    slice::from_raw_parts_mut(frame, frame_bytes),
                )?)
            })
        }
    )*};
}

encoders! {
    pacfec_encode => encode;
    pacfec_encode_lsb_first => encode_lsb_first;
}

/// Counts the LLRs whose sign is against the payload's frame.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn pacfec_corrected_bits(
    code: *const CodeHandle,
    llrs: *const i8,
    llr_count: usize,
    payload: *const u8,
    payload_bytes: usize,
    corrected: *mut u32,
) -> Status {
    // SAFETY: all are checked, and the count is apart from the others.
    Status::of(|| unsafe {
        let written = Region::of(corrected, 1)?;
        written.apart_from(&[
            Region::of(llrs, llr_count)?,
            Region::of(payload, payload_bytes)?,
        ])?;
        corrected.write(open(code, &[written])?.corrected_bits(
            slice::from_raw_parts(llrs, llr_count),
            slice::from_raw_parts(payload, payload_bytes),
        )?);
        Ok(())
    })
}
