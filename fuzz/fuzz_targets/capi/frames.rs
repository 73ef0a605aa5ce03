//! From samples to a payload, its evidence and its worst case, beside the same calls in Rust.

use std::ptr::null_mut;

use pac_fec::{AutoGain, Budget, Code, Fano, Hybrid, List, WorstCase};
use pac_fec::{fano_storage_bytes, list_storage_bytes};
use pac_fec_fuzz::{Buffer, Frame, Heard, Input, decoded};

use crate::api::code::CodeHandle;
use crate::api::decoder::{DecoderHandle, pacfec_decoder_init, pacfec_fano_work};
use crate::api::llr::{pacfec_auto_gain_i8, pacfec_combine_i8};
use crate::api::received::{self, Reception};
use crate::api::status::Status;
use crate::api::worst_case::{CORES, Priced, pacfec_most_work, pacfec_worst_case};

pub unsafe fn gain(code: &Code, handle: *const CodeHandle, input: &mut Input) {
    let (options, combines, copies) = (input.below(8), input.byte() >= 128, input.below(4));
    let frames = (0..copies).flat_map(|_| Frame::new(code, input).llrs);
    let samples: Vec<_> = frames.collect();
    let builders = [
        AutoGain::with_limiter,
        AutoGain::inverted,
        AutoGain::with_auto_offset,
    ];
    let asked = (0..3).filter(|bit| options >> bit & 1 == 1);
    let gain = asked.fold(AutoGain::new(), |gain, bit| builders[bit](gain));

    let (llrs, mut expected) = (Buffer::new(code.sent_bits(), 7), vec![7; code.sent_bits()]);
    let way = usize::from(combines);
    let result = [AutoGain::apply, AutoGain::combine][way](&gain, code, &samples, &mut expected);
    let call = [pacfec_auto_gain_i8, pacfec_combine_i8][way];
    let status = unsafe {
        call(
            handle,
            samples.as_ptr(),
            samples.len(),
            options as u32,
            llrs.at(0),
        )
    };
    assert_eq!(status, result.map_or(Status::WRONG_LENGTH, |()| Status::OK));
    assert!(expected.iter().map(|&llr| llr as u8).eq(llrs.contents()));
}

/// The frame's bytes as C takes them, and its options.
fn spelled(heard: &Heard) -> (Vec<u8>, u32) {
    let polarity = 2 * u32::from(heard.either_polarity);
    let Some(packed) = &heard.packed else {
        return (
            heard.frame.llrs.iter().map(|&llr| llr as u8).collect(),
            polarity,
        );
    };
    let data = packed.bits.iter().chain(packed.erasures.iter().flatten());
    let hard = 1 + 4 * u32::from(heard.lsb_first) + 8 * u32::from(packed.erasures.is_some());
    (data.copied().collect(), hard + polarity)
}

pub unsafe fn receive(code: &Code, handle: *const CodeHandle, input: &mut Input) {
    let (budget, slice, way) = (input.any_budget(), input.budget(), input.below(3));
    let heard = Heard::new(code, input);
    let (frame, (data, options)) = (heard.received(), spelled(&heard));
    let c_frame = &received::Frame {
        data: data.as_ptr().cast(),
        bytes: data.len(),
        options,
        min_evidence: heard.min_evidence,
    };

    let (fano_bytes, list_bytes) = (
        fano_storage_bytes(code.n()),
        list_storage_bytes(code.n(), 2),
    );
    let mut fano = Fano::with_storage(vec![0; fano_bytes]);
    let (result, expected) = decoded(code, |out| match way {
        0 => Hybrid::from_parts(fano.clone(), List::with_storage(vec![0; list_bytes]))
            .receive(code, frame, budget, 2, out),
        _ => fano.receive(code, frame, budget, out),
    });

    let memory = Buffer::new(size_of::<DecoderHandle>() + fano_bytes + list_bytes, 0);
    let (mut decoder, mut reception, mut bits, mut work) = (null_mut(), Reception::default(), 0, 0);
    let payload = Buffer::new(code.payload_bytes(), 0xA5);
    let (out, count, answer) = (payload.at(0), payload.len, &raw mut reception);
    let (unit, amount) = (usize::from(budget.is_work()), budget.get());
    let status = unsafe {
        use received::*;
        let ready = pacfec_decoder_init(memory.at(0), memory.len, &mut decoder);
        assert_eq!(ready, Status::OK);
        match way {
            0 => [pacfec_hybrid_receive, pacfec_hybrid_receive_within][unit](
                decoder, handle, c_frame, amount, 2, out, count, answer,
            ),
            1 => [pacfec_fano_receive, pacfec_fano_receive_within][unit](
                decoder, handle, c_frame, amount, out, count, answer,
            ),
            _ => match [pacfec_fano_begin, pacfec_fano_begin_within][unit](
                decoder, handle, c_frame, amount,
            ) {
                Status::OK => loop {
                    match pacfec_fano_poll(decoder, handle, c_frame, slice, out, count, answer) {
                        Status::PENDING => assert_eq!(*answer, Reception::default()),
                        settled => break settled,
                    }
                },
                refused => refused,
            },
        }
    };
    assert_eq!(status, result.map_or_else(Status::from, |_| Status::OK));
    assert_eq!(payload.contents(), expected);
    assert_eq!(
        reception.inverted == 1,
        result.is_ok_and(|report| report.inverted())
    );
    unsafe {
        pacfec_fano_work(decoder, &mut work);
        received::pacfec_evidence(handle, c_frame, out, count, &mut bits);
    }
    assert_eq!(
        (work, bits),
        (fano.work(), code.evidence(frame, &expected).unwrap_or(0))
    );
}

/// Any call is priced or refused, and the work for a deadline is the most that fits it.
pub unsafe fn worst_case(code: &Code, handle: *const CodeHandle, input: &mut Input) {
    let call = Priced {
        core: input.below(9) as u32,
        kind: input.below(9) as u32,
        options: input.pick(&[0, 0, 2, 0x100, 0x102, 13, 4]),
        samples: input.below(7) as u32 * input.below(2) as u32,
        list_size: input.word() >> input.below(32),
        frames: input.word() >> input.below(32),
    };
    let price = |budget| {
        let mut instructions = 0;
        let status = unsafe { pacfec_worst_case(handle, &call, budget, &mut instructions) };
        (status == Status::OK).then_some(instructions)
    };
    let budget = input.word() >> input.below(32);
    if let (Some(instructions), 3, 0, 0) = (price(budget), call.kind, call.options, call.samples) {
        let worst = WorstCase::new(CORES[call.core as usize].unwrap(), code);
        assert_eq!(instructions, worst.fano(Budget::work(budget)));
    }
    let (deadline, mut work) = (u64::from(input.word()) << input.below(32) >> 8, 0);
    if unsafe { pacfec_most_work(handle, &call, deadline, &mut work) } == Status::OK {
        assert!(price(work).unwrap() <= deadline, "the work does not fit");
        assert!(
            work == u32::MAX || price(work + 1).unwrap() > deadline,
            "more would fit"
        );
    }
}
