//! Each call of the library, counted and compared with its bound.

use core::hint::black_box;

use pac_fec::{
    AutoGain, Batch, Budget, Code, CompactHybrid, Fano, List, Received, Report, Sample, WorstCase,
    batch_storage_bytes,
};
use pac_fec_firmware::board::{RESOLUTION, instructions};
use pac_fec_firmware::println;
use pac_fec_firmware::random::Random;

use crate::CORE;
use crate::frames::{Frame, KINDS, MAX_SENT, Options};

pub const MEMORY: usize = 112 * 1024;
const _: () = assert!(MEMORY >= batch_storage_bytes(1024));

#[derive(Clone, Copy, Debug)]
enum Call {
    Encode,
    Gain,
    FanoInWork,
    FanoInVisits,
    Slice,
    List,
    Hybrid,
    Batch,
}

/// The nearest that one kind of call has come to its bound.
#[derive(Clone, Copy)]
struct Record {
    call: Call,
    percent: u64,
    name: &'static str,
    /// The sent bits and K.
    size: (usize, usize),
}

pub struct Bench<'a> {
    memory: &'a mut [u8],
    random: Random,
    records: [Option<Record>; Call::Batch as usize + 1],
    name: &'static str,
}

impl<'a> Bench<'a> {
    pub fn new(memory: &'a mut [u8]) -> Self {
        Self {
            memory,
            random: Random::new(1),
            records: [None; _],
            name: "",
        }
    }

    /// Prints the records, and fails if one is over its bound.
    pub fn report(&self) {
        let records = self.records.map(Option::unwrap);
        for Record {
            call,
            percent,
            name,
            size,
        } in records
        {
            println!("{call:?}: {percent}% of its bound, on {name} {size:?}");
        }
        assert!(
            records.iter().all(|record| record.percent <= 100),
            "a bound does not hold"
        );
    }

    fn record(&mut self, call: Call, code: &Code, spent: u32, most: u64) {
        let percent = (100 * u64::from(spent + RESOLUTION)).div_ceil(most);
        let record = &mut self.records[call as usize];
        if record.is_none_or(|record| percent > record.percent) {
            let (name, size) = (self.name, (code.sent_bits(), code.k()));
            *record = Some(Record {
                call,
                percent,
                name,
                size,
            });
        }
    }

    /// Every call, so many times on each kind of frame.
    #[inline(never)]
    pub fn check_all(&mut self, name: &'static str, code: &Code, rounds: usize) {
        self.name = name;
        let frame = &mut { Frame::EMPTY };
        for (index, &kind) in KINDS.iter().cycle().take(rounds * KINDS.len()).enumerate() {
            frame.draw(code, kind, &mut self.random);
            let options = Options::random(code, &mut self.random);
            let (received, worst) = (frame.received(code, options), worst_case(code, options));
            let n = code.n() as u32;
            let work = Budget::work([0, 40 * n, 150 * n, 400 * n][self.random.below(4)]);
            let visits = Budget::visits([0, 8, n, 2 * n][self.random.below(4)]);
            self.fano(code, received, &worst, work);
            self.fano(code, received, &worst, visits);
            self.slices(code, received, &worst, Budget::work(150 * n));
            // The dear ones take turns.
            match (index + code.k()) % 4 {
                0 => self.encoder_and_gain(code, frame.llrs(code)),
                1 => self.hybrid(code, received, &worst, work),
                _ => self.list(code, received, &worst),
            }
        }
        if code.n() <= 128 || self.random.below(8) == 0 || rounds > 1 {
            self.batch(code, frame);
        }
        self.check_search(name, code);
    }

    pub fn check_search(&mut self, name: &'static str, code: &Code) {
        self.slowest(name, code, Budget::work(40_000 + 200 * code.n() as u32), 8);
    }

    /// Takes the dearest kind of frame, then keeps each random change that costs more still.
    #[inline(never)]
    pub fn slowest(
        &mut self,
        name: &'static str,
        code: &Code,
        budget: Budget,
        mutations: usize,
    ) -> u64 {
        self.name = name;
        let options = Options {
            hard: false,
            erasures: false,
            either_polarity: code.crc().is_some(),
            evidence: 4000,
        };
        let worst = worst_case(code, options);
        let (mut dearest, mut frame, mut highest) = (Frame::EMPTY, Frame::EMPTY, 0);
        for trial in 0..KINDS.len() + mutations {
            match KINDS.get(trial) {
                Some(&kind) => frame.draw(code, kind, &mut self.random),
                None => {
                    frame.clone_from(&dearest);
                    frame.mutate(code, &mut self.random);
                }
            }
            let spent = self.fano(code, frame.received(code, options), &worst, budget);
            if spent >= highest {
                highest = spent;
                dearest.clone_from(&frame);
            }
        }
        highest.into()
    }

    fn fano(&mut self, code: &Code, frame: Received, worst: &WorstCase, budget: Budget) -> u32 {
        let (mut fano, payload) = (
            Fano::with_storage(&mut *self.memory),
            &mut [0; 128][..code.payload_bytes()],
        );
        let mut result = Ok(Report::default());
        let spent = instructions(&mut || result = fano.receive(code, frame, budget, payload));
        assert!(result.err().is_none_or(|error| error.gave_up()));
        let is_short = u64::from(budget.get()) < 50 * code.n() as u64;
        let resumed = instructions(&mut || {
            if is_short {
                result = fano.resume(code, budget, payload);
            }
        });
        let call = if budget.is_work() {
            Call::FanoInWork
        } else {
            Call::FanoInVisits
        };
        self.record(call, code, spent.max(resumed), worst.fano(budget));
        spent
    }

    fn slices(&mut self, code: &Code, frame: Received, worst: &WorstCase, budget: Budget) {
        let (mut fano, payload) = (
            Fano::with_storage(&mut *self.memory),
            &mut [0; 128][..code.payload_bytes()],
        );
        let work = [0, 500, 3000, 12_000][self.random.below(4)];
        let mut longest = instructions(&mut || fano.begin(code, frame, budget).unwrap());
        let mut is_pending = true;
        while is_pending {
            let spent = instructions(&mut || {
                is_pending = fano.poll(code, frame, work, payload).is_pending()
            });
            longest = longest.max(spent);
        }
        self.record(Call::Slice, code, longest, worst.slice(work));
    }

    fn list(&mut self, code: &Code, frame: Received, worst: &WorstCase) {
        // As a hybrid's, the longest lists go with the shorter codes, to save the emulator's time.
        let size = [1, 2, 5, 8, 32][self.random.below(5)]
            .min(4096 / code.n())
            .max(1);
        let size = if self.random.below(40) == 0 { 32 } else { size };
        let (mut list, payload) = (
            List::with_storage(&mut *self.memory),
            &mut [0; 128][..code.payload_bytes()],
        );
        let spent = instructions(&mut || _ = black_box(list.receive(code, frame, size, payload)));
        self.record(Call::List, code, spent, worst.list(size));
    }

    fn hybrid(&mut self, code: &Code, frame: Received, worst: &WorstCase, budget: Budget) {
        let (size, payload) = (
            1 + self.random.below(3),
            &mut [0; 128][..code.payload_bytes()],
        );
        let mut hybrid = CompactHybrid::with_storage(&mut *self.memory);
        let spent =
            instructions(&mut || _ = black_box(hybrid.receive(code, frame, budget, size, payload)));
        self.record(Call::Hybrid, code, spent, worst.hybrid(budget, size));
    }

    #[inline(never)]
    fn batch(&mut self, code: &Code, frame: &mut Frame) {
        const MOST: usize = 9;
        let (count, budget) = (
            [1, 7, MOST][self.random.below(3)],
            Budget::work(20 * code.n() as u32),
        );
        let llrs = &mut [0; MOST * MAX_SENT][..count * code.sent_bits()];
        for (own, &kind) in llrs.chunks_mut(code.sent_bits()).zip(KINDS.iter().rev()) {
            frame.draw(code, kind, &mut self.random);
            own.copy_from_slice(frame.llrs(code));
        }
        let payloads = &mut [0; MOST * 128][..count * code.payload_bytes()];
        let (mut batch, results) = (
            Batch::with_storage(&mut *self.memory),
            &mut [Ok(Report::default()); MOST][..count],
        );
        let spent =
            instructions(&mut || batch.decode(code, llrs, budget, payloads, results).unwrap());
        self.record(
            Call::Batch,
            code,
            spent,
            WorstCase::new(CORE, code).batch(budget, count),
        );
    }

    #[inline(never)]
    fn encoder_and_gain(&mut self, code: &Code, llrs: &[i8]) {
        let (payload, frame) = (
            &mut [0xFF; 128][..code.payload_bytes()],
            &mut [0; 256][..code.sent_bytes()],
        );
        if self.random.below(2) == 0 {
            self.random.fill(payload);
        }
        let spent = instructions(&mut || code.encode_lsb_first(black_box(payload), frame).unwrap());
        self.record(
            Call::Encode,
            code,
            spent,
            WorstCase::new(CORE, code).encode(),
        );
        match self.random.below(5) {
            0 => self.gain(code, llrs, |llr| llr),
            1 => self.gain(code, llrs, |llr| llr as u8),
            2 => self.gain(code, llrs, |llr| i16::from(llr) * 255),
            3 => self.gain(code, llrs, |llr| (i16::from(llr) * 31 + 4000) as u16),
            _ => self.gain(code, llrs, f32::from),
        }
    }

    #[inline(never)]
    fn gain<S: Sample>(&mut self, code: &Code, llrs: &[i8], convert: fn(i8) -> S) {
        let (samples, out) = (
            &mut [convert(0); MAX_SENT][..llrs.len()],
            &mut [0; MAX_SENT][..llrs.len()],
        );
        samples
            .iter_mut()
            .zip(llrs)
            .for_each(|(sample, &llr)| *sample = convert(llr));
        let gain = black_box(
            [
                AutoGain::new(),
                AutoGain::new().with_auto_offset().with_limiter().inverted(),
            ][self.random.below(2)],
        );
        let spent = instructions(&mut || gain.apply(code, samples, out).unwrap());
        self.record(
            Call::Gain,
            code,
            spent,
            WorstCase::new(CORE, code).gain::<S>(),
        );
    }
}

fn worst_case<'a>(code: &'a Code, options: Options) -> WorstCase<'a> {
    let worst = WorstCase::new(CORE, code);
    if options.either_polarity {
        worst.either_polarity()
    } else {
        worst
    }
}
