//! Every back end that this CPU can run gives the same results.

use pac_fec::{
    BatchDecoder, Budget, Code, Error, FanoDecoder, Report, back_ends, list_storage_bytes,
};

use crate::decoding::{for_many_codes, ranked};
use crate::support::*;

#[test]
fn every_back_end_agrees_in_the_decoders() {
    for_many_codes(6, 40, |code, random| {
        let (llrs, size) = (random.llrs(code), 1 + random.below(40));
        let mut decoder = FanoDecoder::<1024>::new();
        let mut storage = vec![0; list_storage_bytes(code.n(), size)];
        let by_fano = fano(code, &llrs, 9000);
        let by_list = ranked(
            code,
            lent_list(code.n(), size)
                .candidates(code, &llrs, size)
                .unwrap(),
        );
        for backend in back_ends::OTHERS {
            let other = decoded(code, |out| {
                back_ends::fano(
                    backend,
                    &mut decoder,
                    code,
                    &llrs,
                    Budget::visits(9000),
                    out,
                )
            });
            assert_eq!(other, by_fano, "{backend:?}: {code:?}");
            let other = back_ends::candidates(backend, &mut storage, code, &llrs, size);
            assert_eq!(
                ranked(code, other.unwrap()),
                by_list,
                "{backend:?}: {code:?}"
            );
        }
    });
}

#[test]
fn every_back_end_agrees_in_the_kernels_at_extreme_values() {
    const EDGES: [i16; 10] = [
        i16::MIN,
        -i16::MAX,
        -256,
        -255,
        -1,
        0,
        1,
        255,
        256,
        i16::MAX,
    ];
    let mut random = Random::new(7);
    for round in 0..100_000 {
        let mut value = |_| match round % 3 {
            0 => EDGES[random.below(EDGES.len())],
            1 => random.below(600) as i16 - 300,
            _ => random.below(1 << 16) as i16,
        };
        let (a, b) = (
            std::array::from_fn(&mut value),
            std::array::from_fn(&mut value),
        );
        let (bits, rows) = (random.below(256) as u8, random.below(1 << 32) as u32);
        let [narrow, baseline, scalar] =
            back_ends::OTHERS.map(|backend| back_ends::kernels(backend, a, b, bits, rows));
        assert!(narrow == scalar && baseline == scalar, "{a:?} {b:?}");
    }
}

pub fn check_batch(
    input: (&Code, &[i8], Budget),
    payloads: &[u8],
    results: &[Result<Report, Error>],
) {
    let mut decoder = BatchDecoder::<1024>::new();
    for backend in back_ends::OTHERS {
        let (mut own_payloads, mut own_results) = (
            vec![0; payloads.len()],
            vec![Err(Error::Silent); results.len()],
        );
        back_ends::batch(
            backend,
            &mut decoder,
            input,
            &mut own_payloads,
            &mut own_results,
        )
        .unwrap();
        assert!(
            own_payloads == payloads && own_results == results,
            "{backend:?}: {:?}",
            input.0
        );
    }
}
