//! The decoders and kernels on each back end, to compare with one another. For tests and fuzzing
//! only: this is no part of the stable API.

use crate::batch::{BatchDecoder, Group};
use crate::code::Code;
use crate::error::Error;
use crate::fano::Fano;
use crate::frame::Received;
pub use crate::lanes::Backend;
use crate::lanes::{Job, Kernels, Lanes, Octet, Span, Stage, Vector};
use crate::list::{self, Candidates};
use crate::report::{Budget, Report};
use crate::target::{apply, inlined};

/// Every back end but the one that the decoders choose.
pub const OTHERS: [Backend; 3] = [Backend::Narrow, Backend::Baseline, Backend::Scalar];

/// [`Fano::decode`] on a back end.
pub fn fano<S: AsMut<[u8]>>(
    backend: Backend,
    decoder: &mut Fano<S>,
    code: &Code,
    llrs: &[i8],
    budget: Budget,
    payload: &mut [u8],
) -> Result<Report, Error> {
    decoder.receive_on(
        backend,
        &mut [],
        code,
        &Received::soft(llrs),
        budget,
        payload,
    )
}

/// [`List::candidates`](crate::decoders::List::candidates) on a back end.
pub fn candidates<'a>(
    backend: Backend,
    storage: &'a mut [u8],
    code: &'a Code<'a>,
    llrs: &[i8],
    list_size: usize,
) -> Result<Candidates<'a>, Error> {
    list::candidates(backend, storage, code, llrs, list_size)
}

/// [`BatchDecoder::decode`] on a back end.
pub fn batch<const N: usize>(
    backend: Backend,
    decoder: &mut BatchDecoder<N>,
    (code, llrs, budget): (&Code, &[i8], Budget),
    payloads: &mut [u8],
    results: &mut [Result<Report, Error>],
) -> Result<(), Error> {
    decoder.decode_on(
        backend,
        Group {
            code,
            llrs,
            budget,
            payloads,
            results,
        },
    )
}

/// What every kernel of a back end makes of these inputs.
pub fn kernels(backend: Backend, a: [i16; 8], b: [i16; 8], bits: u8, rows: u32) -> [[i16; 8]; 13] {
    backend.run(AllKernels(Octet(a), Octet(b), bits, rows))
}

struct AllKernels(Octet, Octet, u8, u32);

#[apply(inlined)]
impl Job for AllKernels {
    type Output = [[i16; 8]; 13];

    fn run<K: Kernels>(self) -> Self::Output {
        let Self(a, b, bits, rows) = self;
        let (x, y) = (K::Lanes::load(&a), K::Lanes::load(&b));
        let (mut f, mut g, mut wide) = (a, a, a);
        let [first, second] = [a, b].map(|octet| Octet(octet.0.map(|llr| llr.max(-i16::MAX))));
        K::f(&first, &second, &mut f);
        K::g(&first, &second, bits, &mut g);
        let sent: [i8; 32] = bytemuck::must_cast([a, b]);
        K::widen(&sent.as_chunks().0[0], &mut wide);
        let mut signs = [0; 4];
        K::sent_signs(&sent, &mut signs);

        let bits_of_span = u32::from(b.0[0].unsigned_abs() % 5);
        let span = Span {
            rows: rows & !u32::MAX.unbounded_shl(8 * bits_of_span),
            words: 1 << bits_of_span,
        };
        let (rank, from) = (
            |stage, from| K::rank(&a, stage, bits, span, from),
            if span.words > 1 { b.0[1] & i16::MAX } else { 0 },
        );
        let ranks =
            [Stage::Preview, Stage::Finish].map(|stage| [rank(stage, 0), rank(stage, from)]);
        let [first_signs, second_signs] = bytemuck::must_cast(signs);
        let reductions = [
            x.least(),
            x.and(K::Lanes::splat(0xFFF)).sum(),
            K::Lanes::sign_bits([x, y]) as i16,
            K::signs(&a).into(),
            K::weakest(&a),
            first_signs,
            second_signs,
            0,
        ];
        let mut rows = [
            x.add(y),
            x.sub(y),
            x.min(y),
            x.max(y),
            x.less(y),
            x.flip(bits),
            x.xor(y).doubled(),
            y.count(x.less(y)),
        ];
        K::Lanes::transpose(&mut rows);
        let mut outputs = [f.0; 13];
        outputs[1..5].copy_from_slice(&[g.0, wide.0, bytemuck::must_cast(ranks), reductions]);
        for (output, column) in outputs.iter_mut().skip(5).zip(rows) {
            *output = column.stored().0;
        }
        outputs
    }
}

/// One step down the tree from a block of LLRs, with both f and g, for benchmarks.
pub fn f_and_g(backend: Backend, llrs: &[i8]) {
    backend.run(BothHalves(llrs));
}

struct BothHalves<'a>(&'a [i8]);

#[apply(inlined)]
impl Job for BothHalves<'_> {
    type Output = ();

    fn run<K: Kernels>(self) {
        let [mut a, mut b, mut out] = [Octet::default(); 3];
        for [first, second] in self.0.as_chunks().0.as_chunks().0 {
            K::widen(first, &mut a);
            K::widen(second, &mut b);
            K::f(&a, &b, core::hint::black_box(&mut out));
            K::g(&a, &b, first[0] as u8, core::hint::black_box(&mut out));
        }
    }
}
