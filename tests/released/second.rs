//! A program written against release 496119a, for what that added.

use std::fmt::Debug;

use pac_fec::{
    AutoGain, Batch, Budget, Channel, Code, CompactHybrid, Definition, Error, FanoDecoder,
    HybridDecoder, ListDecoder, Received, Report, Sample, batch_storage_bytes, codes, const_code,
    hybrid_storage_bytes,
};

static CODE: Code = codes::LINK_512_256_CRC16;
const BUDGET: Budget = Budget::visits(8192);
const SENT: &[u8; 32] = b"thirty-two bytes for the radio..";
const GAIN: AutoGain = AutoGain::new();

fn frame() -> [u8; 64] {
    let mut frame = [0; 64];
    CODE.encode(SENT, &mut frame).unwrap();
    frame
}

fn samples() -> [f32; 512] {
    let (mut channel, mut samples) = (Channel::new(2.0, 3).unwrap(), [0.0; 512]);
    channel.transmit(&frame(), &mut samples).unwrap();
    samples
}

fn llrs<S: Sample>(gain: AutoGain, convert: impl Fn(f32) -> S) -> [i8; 512] {
    let mut llrs = [0; 512];
    gain.apply(&CODE, &samples().map(convert), &mut llrs)
        .unwrap();
    llrs
}

#[test]
fn every_kind_of_sample_is_taken_as_it_was() -> Result<(), Error> {
    for llrs in [
        llrs(GAIN, |x| x),
        llrs(AutoGain::default(), |x| (4.0 * x) as i8),
        llrs(GAIN.with_limiter(), |x| (500.0 * x) as i16),
        llrs(GAIN.inverted(), |x| -x),
        llrs(GAIN, |x| (128.0 - 4.0 * x) as u8),
        llrs(GAIN.with_top(4095), |x| (2048.0 - 60.0 * x) as u16),
    ] {
        let (frame, mut payload) = (Received::soft(&llrs).min_evidence(8), [0; 32]);
        let report = FanoDecoder::<512>::new().receive(&CODE, frame, BUDGET, &mut payload)?;
        assert!(&payload == SENT && report.verified() && !report.inverted());
        assert!(CODE.evidence(frame, SENT)? >= 8);
    }
    Ok(())
}

#[test]
fn every_decoder_receives_as_it_did() -> Result<(), Error> {
    let mut bytes = frame().map(|byte| !byte);
    bytes[20] ^= 0xFF;
    let frame = Received::hard(&bytes).either_polarity();

    const BYTES: usize = hybrid_storage_bytes(512, 4);
    let mut compact: CompactHybrid<[u8; BYTES]> = CompactHybrid::with_storage([0; BYTES]);
    let mut got = [[0; 32]; 4];
    let [a, b, c, d] = &mut got;
    let reports = [
        FanoDecoder::<512>::new().receive(&CODE, frame, BUDGET, a)?,
        ListDecoder::<512, 4>::new().receive(&CODE, frame, 4, b)?,
        HybridDecoder::<512, 4>::new().receive(&CODE, frame, BUDGET, 4, c)?,
        compact.receive(&CODE, frame, Budget::visits(8), 4, d)?,
    ];
    assert!(got == [*SENT; 4] && reports.iter().all(Report::inverted));

    let mut batch: Batch<Vec<u8>> = Batch::with_storage(vec![0; batch_storage_bytes(512)]);
    let (mut payload, mut results) = ([0; 32], [Ok(Report::default())]);
    let llrs = llrs(GAIN, |x| x);
    batch.decode(&CODE, &llrs, BUDGET, &mut payload, &mut results)?;
    assert!(&payload == SENT && results[0]?.verified());
    Ok(())
}

#[test]
fn options_and_errors_are_as_they_were() {
    const TUNED: Definition = codes::find("rm-128-64")
        .unwrap()
        .with_interleaving()
        .with_threshold_step(9);
    static WHITENED: Code = const_code!(TUNED);
    assert!(TUNED.is_interleaved() && WHITENED.is_interleaved() && TUNED.threshold_step() == 9);
    let refused = TUNED.with_threshold_step(0).build();
    assert!(matches!(refused, Err(Error::ThresholdStep)));

    let mut bytes = [0; 16];
    WHITENED.encode(&[0; 8], &mut bytes).unwrap();
    assert_eq!(
        u128::from_be_bytes(bytes),
        0x8F7D_C9E3_5415_AAE8_81F6_21FE_050A_ADA1
    );
    let receive = |frame| FanoDecoder::<128>::new().receive(&WHITENED, frame, BUDGET, &mut [0; 8]);
    assert!(matches!(
        receive(Received::hard(&bytes).min_evidence(100)),
        Err(error @ Error::WeakEvidence { visits, .. })
            if error.gave_up() && error.visits() == Some(visits)
    ));
    assert_eq!(
        receive(Received::hard(&bytes).either_polarity()),
        Err(Error::PolarityNeedsCrc)
    );
}

#[test]
fn a_const_code_may_depend_on_a_generic() {
    const fn stepped<const STEP: u8>() -> Code<'static> {
        const_code!(
            codes::find("link-128-64")
                .unwrap()
                .with_threshold_step(STEP)
        )
    }
    assert!(stepped::<5>().is_interleaved() && stepped::<5>() != stepped::<9>());
}

// The traits that these types had.
const _: () = {
    const fn plain<T: Copy + Debug + Send + Sync + Unpin>() {}
    const fn comparable<T: Clone + Debug + Eq + Send + Sync>() {}
    const fn scratch<T: Clone + Debug + Default + Send + Sync>() {}
    plain::<(Received, AutoGain, Budget, Report, Error, Definition)>();
    comparable::<(AutoGain, Budget, Report, Error, Definition, Code)>();
    scratch::<(FanoDecoder<8>, ListDecoder<8, 2>, HybridDecoder<8, 2>)>();
};
