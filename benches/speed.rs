//! criterion benchmarks of the encoder, the kernels and the decoders, a frame at a time.

mod frames;

use std::hint::black_box;

use criterion::{Criterion, Throughput};
use frames::{Frames, esn0_db};
use pac_fec::{
    BatchDecoder, Budget, Channel, Code, ExactFano, FanoDecoder, HybridDecoder, Length,
    ListDecoder, Report,
    back_ends::{self, Backend},
    bias, codes, llr,
};

const CODE: &Code = &codes::RM_128_64;
const COUNT: usize = 20_000;

/// Gives `work` the next `size` of `all` in each iteration.
fn over<T, R>(
    c: &mut Criterion,
    name: &str,
    all: &[T],
    size: usize,
    mut work: impl FnMut(&[T]) -> R,
) {
    let mut inputs = all.chunks_exact(size).cycle();
    c.bench_function(name, |b| b.iter(|| work(black_box(inputs.next().unwrap()))));
}

fn kernels(c: &mut Criterion) {
    let frames = Frames::new(CODE, 3.5, COUNT);
    let (mut sent, mut soft, mut llrs) = ([0; 16], [0.0; 128], [0; 128]);
    over(c, "encode", &frames.payloads, 8, |payload| {
        black_box(CODE).encode(payload, black_box(&mut sent))
    });
    over(c, "quantise", &frames.soft[..128 * 100], 128, |soft| {
        llr::quantise(soft, 1.0, black_box(&mut llrs))
    });
    let mut channel = Channel::new(0.5, 1).unwrap();
    over(c, "channel", &frames.payloads, 16, |bits| {
        channel.transmit(bits, black_box(&mut soft))
    });
    for (name, backend) in [
        ("f and g/native", Backend::Fastest),
        ("f and g/scalar", Backend::Scalar),
    ] {
        over(c, name, &frames.llrs[..128 * 100], 128, |llrs| {
            back_ends::f_and_g(backend, llrs)
        });
    }
}

fn decoders(c: &mut Criterion) {
    let (budget, payload) = (Budget::DEFAULT, &mut [0; 8]);
    let (mut fano, mut list) = (FanoDecoder::<128>::new(), ListDecoder::<128, 32>::new());
    let (mut hybrid, mut exact) = (HybridDecoder::<128, 32>::new(), ExactFano::<128>::new());
    for ebn0_db in [2.5, 3.5, 10.0] {
        let Frames { soft, llrs, .. } = Frames::new(CODE, ebn0_db, COUNT);
        let name = |decoder: &str| format!("{decoder}/{ebn0_db} dB");
        over(c, &name("fano"), &llrs, 128, |llrs| {
            fano.decode(CODE, llrs, budget, payload)
        });
        over(c, &name("hybrid"), &llrs, 128, |llrs| {
            hybrid.decode(CODE, llrs, Budget::visits(4000), 32, payload)
        });
        for size in [8, 32] {
            over(c, &name(&format!("list {size}")), &llrs, 128, |llrs| {
                list.decode(CODE, llrs, size, payload)
            });
        }
        let mut rates = [0.0; 128];
        bias::cutoff_rates(Length::Full, 7, esn0_db(CODE, ebn0_db), &mut rates).unwrap();
        over(c, &name("fano-exact"), &soft, 128, |soft| {
            exact.decode(CODE, soft, &rates, budget, payload)
        });
    }
}

fn batch(c: &mut Criterion) {
    let (frames, mut decoder) = (Frames::new(CODE, 4.0, COUNT), BatchDecoder::<128>::new());
    let (mut payloads, mut results) = (frames.payloads.clone(), vec![Ok(Report::default()); COUNT]);
    c.benchmark_group("batch")
        .throughput(Throughput::Elements(COUNT as u64))
        .bench_function("4 dB", |b| {
            b.iter(|| {
                decoder.decode(
                    CODE,
                    &frames.llrs,
                    Budget::DEFAULT,
                    &mut payloads,
                    &mut results,
                )
            });
        });
}

fn main() {
    let mut criterion = Criterion::default().configure_from_args();
    kernels(&mut criterion);
    decoders(&mut criterion);
    batch(&mut criterion);
    criterion.final_summary();
}
