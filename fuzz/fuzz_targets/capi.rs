//! The C interface answers as the Rust one does, refuses every faulty argument, and writes nowhere
//! but to its outputs.
#![no_main]

#[path = "../../capi/src/api/mod.rs"]
pub mod api;
#[path = "capi/frames.rs"]
mod frames;
#[path = "capi/packets.rs"]
mod packets;

use std::ffi::{CStr, CString};
use std::ptr::{null, null_mut};

use api::batch::{pacfec_batch_decode, pacfec_batch_decode_within};
use api::code::{CodeHandle, Table, pacfec_code_init, pacfec_corrected_bits, pacfec_encode};
use api::decoder::{DecoderHandle, Report, pacfec_decoder_init};
use api::decoder::{
    pacfec_fano_decode, pacfec_fano_resume, pacfec_hybrid_decode, pacfec_list_decode,
};
use api::{pacfec_status_text, status::Status};
use pac_fec::batch_storage_bytes;
use pac_fec::{Budget, Code, Fano, Hybrid, Length, List, fano_storage_bytes, list_storage_bytes};
use pac_fec_fuzz::{Buffer, Frame, Input, Recipe, decoded};

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    let input = &mut Input(bytes);
    if bytes.last().is_some_and(|last| last % 4 == 3) {
        // SAFETY: it makes all its own pointers.
        return unsafe { packets::run(input) };
    }
    let recipe = Recipe::new(input);
    let code = &recipe.code();
    let taps = CString::new(recipe.taps.as_str()).unwrap();
    let table = table_of(&recipe, &taps);
    let memory = Buffer::new(size_of::<CodeHandle>() + 8, input.byte());
    let mut handle = null();
    // SAFETY: here and below, a pointer is null, misaligned, or valid for the length given.
    unsafe {
        damaged_table(table, &memory, input);
        assert_eq!(
            pacfec_code_init(memory.at(0), memory.len, &table, &mut handle),
            Status::OK
        );
        encode(code, handle, input);
        decode(code, handle, input);
        frames::gain(code, handle, input);
        frames::receive(code, handle, input);
        frames::worst_case(code, handle, input);
        batch(code, handle, input);
        assert!(!CStr::from_ptr(pacfec_status_text(Status(input.byte() as i8 as i32))).is_empty());
    }
});

fn table_of(recipe: &Recipe, taps: &CStr) -> Table {
    let n = recipe.profile.n();
    let step = Some(recipe.threshold_step).filter(|&step| step != 6);
    let options = u32::from(recipe.interleaved) << 8 | step.map_or(0, u32::from) << 16;
    Table {
        version: 1 + u32::from(options != 0),
        n: n as u32,
        profile: recipe.profile.as_bytes().as_ptr(),
        bias: recipe.bias.as_ptr(),
        taps: taps.as_ptr(),
        length_kind: options
            | match recipe.length {
                Length::Shortened(_) => 1,
                Length::Punctured(_) => 2,
                Length::Repeated(_) => 3,
                _ => 0,
            },
        sent_bits: recipe.length.sent_bits(n) as u32,
        crc_width: recipe.crc.map_or(0, |crc| crc.width()),
        crc_polynomial: recipe.crc.map_or(0, |crc| crc.polynomial()),
        crc_initial: recipe.crc.map_or(0, |crc| crc.initial()),
        systematic_bytes: recipe
            .systematic
            .as_ref()
            .map_or(0, |table| table.len() as u32),
        systematic: recipe
            .systematic
            .as_ref()
            .map_or(null(), |table| table.as_ptr()),
    }
}

/// A damaged table may still be some code, but a handle is written only on success.
unsafe fn damaged_table(mut table: Table, memory: &Buffer, input: &mut Input) {
    let (mut offset, mut len, mut expected) = (0, memory.len, None);
    let value = input.word() >> input.below(32);
    let mut taps = input.bytes(value as usize % 40);
    taps.push(0);
    match input.below(12) {
        0 => (table.version, expected) = (value.max(3), Some(Status::TABLE_TOO_NEW)),
        1 => {
            table.n = if value.is_power_of_two() {
                value.min(table.n)
            } else {
                value
            }
        }
        2 => table.taps = taps.as_ptr().cast(),
        3 => (table.length_kind, table.sent_bits) = (input.below(5) as u32, value),
        4 => table.crc_width = value,
        5 => (table.crc_polynomial, table.crc_initial) = (value, input.word()),
        6 => table.systematic_bytes = table.systematic_bytes.min(value),
        7 => (table.bias, expected) = (null(), Some(Status::NULL_POINTER)),
        8 => (table.profile, expected) = (memory.at(16), Some(Status::OVERLAP)),
        9 => (offset, len, expected) = (1 + input.below(7), len - 8, Some(Status::MISALIGNED)),
        10 => {
            (len, expected) = (
                input.below(size_of::<CodeHandle>()),
                Some(Status::SHORT_MEMORY),
            )
        }
        _ => return,
    }
    let mut handle = null();
    let status = unsafe { pacfec_code_init(memory.at(offset), len, &table, &mut handle) };
    assert_eq!(status, expected.unwrap_or(status));
    assert_eq!(status == Status::OK, !handle.is_null());
}

unsafe fn encode(code: &Code, handle: *const CodeHandle, input: &mut Input) {
    let (payload, llrs) = (
        input.bytes(code.payload_bytes()),
        Frame::new(code, input).llrs,
    );
    let frame = Buffer::new(code.sent_bytes() + input.pick(&[1, 1, 0, 2]) - 1, 0x5A);
    let mut expected = frame.contents();
    let order = input.below(2);
    let result = [Code::encode, Code::encode_lsb_first][order](code, &payload, &mut expected);
    let encode = [pacfec_encode, api::code::pacfec_encode_lsb_first][order];
    let (from, bytes, mut count) = (payload.as_ptr(), payload.len(), 0);
    let status = unsafe { encode(handle, from, bytes, frame.at(0), frame.len) };
    assert_eq!(status, result.map_or(Status::WRONG_LENGTH, |()| Status::OK));
    assert_eq!(frame.contents(), expected);
    let status = unsafe {
        pacfec_corrected_bits(handle, llrs.as_ptr(), llrs.len(), from, bytes, &mut count)
    };
    assert_eq!(
        (status, Ok(count)),
        (Status::OK, code.corrected_bits(&llrs, &payload))
    );
}

#[derive(Clone, Copy, PartialEq)]
enum Operation {
    Fano,
    Resume,
    List,
    Hybrid,
}

#[derive(Clone, Copy)]
struct Call {
    operation: Operation,
    decoder: *mut DecoderHandle,
    code: *const CodeHandle,
    llrs: (*const i8, usize),
    budget: u32,
    list_size: u32,
    payload: (*mut u8, usize),
    report: *mut Report,
}

impl Call {
    unsafe fn run(self) -> Status {
        let Self {
            decoder,
            code,
            budget,
            list_size,
            report,
            ..
        } = self;
        let ((llrs, count), (out, bytes)) = (self.llrs, self.payload);
        unsafe {
            match self.operation {
                Operation::Fano => {
                    pacfec_fano_decode(decoder, code, llrs, count, budget, out, bytes, report)
                }
                Operation::Resume => pacfec_fano_resume(decoder, code, budget, out, bytes, report),
                Operation::List => {
                    pacfec_list_decode(decoder, code, llrs, count, list_size, out, bytes, report)
                }
                Operation::Hybrid => pacfec_hybrid_decode(
                    decoder, code, llrs, count, budget, list_size, out, bytes, report,
                ),
            }
        }
    }

    /// Spoils one argument, and returns the status that must result.
    fn spoil(&mut self, memory: &Buffer, input: &mut Input) -> Status {
        match input.below(10) {
            0 => set(&mut self.decoder, null_mut(), Status::NULL_POINTER),
            1 => set(&mut self.code, null(), Status::NULL_POINTER),
            2 => set(&mut self.payload.0, null_mut(), Status::NULL_POINTER),
            3 => set(&mut self.decoder, memory.at(1), Status::MISALIGNED),
            4 => set(&mut self.report, memory.at(2), Status::MISALIGNED),
            5 => set(
                &mut self.decoder,
                self.code.cast_mut().cast(),
                Status::BAD_HANDLE,
            ),
            6 => set(
                &mut self.payload.1,
                usize::MAX - input.below(256),
                Status::WRONG_LENGTH,
            ),
            7 => set(
                &mut self.payload.0,
                self.code.cast_mut().cast(),
                Status::OVERLAP,
            ),
            8 => set(&mut self.report, memory.at(8), Status::OVERLAP),
            _ => set(
                &mut self.payload.0,
                memory.at(input.below(64)),
                Status::OVERLAP,
            ),
        }
    }
}

fn set<T>(argument: &mut T, value: T, status: Status) -> Status {
    *argument = value;
    status
}

/// A few calls on one decoder, beside the same calls in Rust.
unsafe fn decode(code: &Code, handle: *const CodeHandle, input: &mut Input) {
    let (n, list_size) = (code.n(), input.list_size(code.n()));
    let (fano_bytes, list_bytes) = (fano_storage_bytes(n), list_storage_bytes(n, list_size));
    let enough = size_of::<DecoderHandle>() + fano_bytes + list_bytes;
    let len = if input.byte() < 224 {
        enough
    } else {
        enough * input.below(256) / 256
    };
    let (memory, mut decoder) = (Buffer::new(len, input.byte()), null_mut());
    let status = unsafe { pacfec_decoder_init(memory.at(0), len, &mut decoder) };
    if status != Status::OK {
        return assert_eq!(
            (
                status,
                len < size_of::<DecoderHandle>() + fano_storage_bytes(8)
            ),
            (Status::SHORT_MEMORY, true)
        );
    }

    let new_fano = || Fano::with_storage(vec![0; fano_bytes]);
    let new_list = || List::with_storage(vec![0; list_bytes]);
    let mut fano = new_fano();
    for _ in 0..4 {
        let operation = input.pick(&[
            Operation::Fano,
            Operation::Resume,
            Operation::List,
            Operation::Hybrid,
        ]);
        let (budget, llrs) = (
            Budget::visits(input.budget() / 4),
            &Frame::new(code, input).llrs,
        );
        let (payload, mut report) = (Buffer::new(code.payload_bytes(), 0xA5), Report::default());
        let mut call = Call {
            operation,
            decoder,
            code: handle,
            llrs: (llrs.as_ptr(), llrs.len()),
            budget: budget.get(),
            list_size: list_size as u32,
            payload: (payload.at(0), payload.len),
            report: &raw mut report,
        };
        if input.byte() >= 192 {
            let (expected, before) = (call.spoil(&memory, input), payload.contents());
            assert_eq!(unsafe { call.run() }, expected);
            assert_eq!((payload.contents(), report), (before, Report::default()));
            continue;
        }

        let status = unsafe { call.run() };
        if operation != Operation::Resume {
            fano = new_fano();
        }
        if status == Status::SHORT_MEMORY && len < enough {
            continue;
        }
        let (result, expected) = decoded(code, |out| match operation {
            Operation::Fano => fano.decode(code, llrs, budget, out),
            Operation::Resume => fano.resume(code, budget, out),
            Operation::List => new_list().decode(code, llrs, list_size, out),
            Operation::Hybrid => Hybrid::from_parts(new_fano(), new_list())
                .decode(code, llrs, budget, list_size, out),
        });
        assert_eq!(status, result.map_or_else(Status::from, |_| Status::OK));
        assert_eq!(payload.contents(), expected);
        let expected = match result {
            Ok(report) => (report.visits(), report.metric(), report.verified().into()),
            Err(error) => (error.visits().unwrap_or(0), 0, 0),
        };
        assert_eq!((report.visits, report.metric, report.verified), expected);
    }
}

/// Some frames in one call, beside single decodes in Rust.
unsafe fn batch(code: &Code, handle: *const CodeHandle, input: &mut Input) {
    let (count, budget, is_short) = (input.below(36), input.any_budget(), input.below(8) == 0);
    let frames: Vec<_> = (0..count).map(|_| Frame::new(code, input).llrs).collect();
    let (llrs, bytes) = (frames.concat(), code.payload_bytes());
    let needed = size_of::<DecoderHandle>() + batch_storage_bytes(code.n());
    let memory = Buffer::new(needed - usize::from(is_short), 0);
    let payloads = Buffer::new(count * bytes, 0xA5);
    let (mut decoder, mut statuses) = (null_mut(), vec![Status(99); count]);
    let status = unsafe {
        assert_eq!(
            pacfec_decoder_init(memory.at(0), memory.len, &mut decoder),
            Status::OK
        );
        [pacfec_batch_decode, pacfec_batch_decode_within][usize::from(budget.is_work())](
            decoder,
            handle,
            llrs.as_ptr(),
            llrs.len(),
            budget.get(),
            payloads.at(0),
            payloads.len,
            statuses.as_mut_ptr(),
            null_mut(),
            count,
        )
    };
    if is_short {
        assert!(status == Status::SHORT_MEMORY && payloads.contents() == vec![0xA5; payloads.len]);
        return;
    }
    let mut fano = Fano::with_storage(vec![0; fano_storage_bytes(code.n())]);
    for ((llrs, payload), status) in frames
        .iter()
        .zip(payloads.contents().chunks(bytes))
        .zip(statuses)
    {
        let (result, expected) = decoded(code, |out| fano.decode(code, llrs, budget, out));
        assert_eq!(
            (status, payload),
            (
                result.map_or_else(Status::from, |_| Status::OK),
                &expected[..]
            )
        );
    }
}
