//! The packet layer, beside the same calls in Rust.

use std::ptr::null_mut;

use pac_fec::link::{Input as Kind, Rate, Receiver};
use pac_fec_fuzz::{Buffer, Input, Stream};

use crate::api::link::{HALF, Settings, THREE_QUARTERS, pacfec_link_send};
use crate::api::receiver::{self, Counters, Packet, ReceiverHandle};
use crate::api::status::Status;

pub unsafe fn run(input: &mut Input) {
    let stream = Stream::new(input, false);
    let settings = Settings {
        rate: [&THREE_QUARTERS, &HALF][usize::from(stream.link.rate() == Rate::HALF)],
        max_payload: stream.link.max_payload() as u32,
        options: 4 * u32::from(stream.lsb_first),
        work: stream.work,
    };
    unsafe {
        send(&stream, &settings, input);
        receive(&stream, &settings, input);
    }
}

unsafe fn send(stream: &Stream, settings: &Settings, input: &mut Input) {
    let length = input.below(stream.link.max_payload() + 2);
    let capacity = (stream.link.air_bytes(length) + input.below(3)).saturating_sub(1);
    let (payload, air, mut written) = (input.bytes(length), Buffer::new(capacity, 0x5A), 0);
    let mut expected = air.contents();
    let result = stream.link.send(&payload, &mut expected);
    let status = unsafe {
        pacfec_link_send(
            settings,
            payload.as_ptr(),
            length,
            air.at(0),
            capacity,
            &mut written,
        )
    };
    assert_eq!(status, result.map_or_else(Status::from, |_| Status::OK));
    assert_eq!((air.contents(), written), (expected, result.unwrap_or(0)));
}

unsafe fn receive(stream: &Stream, settings: &Settings, input: &mut Input) {
    let storage = stream.link.storage_bytes(Kind::Integers);
    let mut twin = Receiver::new(stream.link, Kind::Integers, vec![0; storage]).unwrap();
    let padding = align_of::<ReceiverHandle>() - 8;
    let memory = Buffer::new(
        size_of::<ReceiverHandle>() + padding + storage,
        input.byte(),
    );
    let (place, mut handle) = (Buffer::new(size_of::<Packet>(), 0xA5), null_mut());
    let (packet, chunk, slice) = (place.at::<Packet>(0), 1 + input.below(64), input.budget());
    let status =
        unsafe { receiver::pacfec_link_init(memory.at(0), memory.len, settings, 2, &mut handle) };
    assert_eq!(status, Status::OK);

    for mut rest in stream.samples.chunks(chunk) {
        let (mut samples, mut count, in_halves) = (rest.as_ptr(), rest.len(), input.byte() >= 128);
        if in_halves {
            let status = unsafe { receiver::pacfec_link_push_i16(handle, samples, count) };
            assert_eq!(status, Status::OK);
        }
        loop {
            let status = unsafe {
                match in_halves {
                    true => receiver::pacfec_link_poll(handle, slice, packet),
                    false => {
                        receiver::pacfec_link_receive_i16(handle, &mut samples, &mut count, packet)
                    }
                }
            };
            if status == Status::PENDING {
                continue;
            }
            let Some(expected) = twin.receive(&mut rest).unwrap() else {
                assert_eq!(status, Status::NO_PACKET);
                break;
            };
            let found = unsafe { &*packet };
            assert_eq!((status, found.position), (Status::OK, expected.position()));
            assert_eq!(
                found.payload[..found.payload_bytes as usize],
                *expected.payload()
            );
        }
    }
    let mut counters = Counters::default();
    unsafe { receiver::pacfec_link_counters(handle, &mut counters) };
    assert_eq!(counters, twin.counters().into());
}
