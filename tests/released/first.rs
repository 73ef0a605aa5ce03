//! A program written against release e25315a, and the codewords of every released code.

use pac_fec::{
    BatchDecoder, Budget, Candidate, Candidates, Channel, Code, Crc, Definition, Error, ExactFano,
    Fano, FanoDecoder, FanoStorage, Hybrid, HybridDecoder, Length, List, ListDecoder, ListStorage,
    MAX_LIST_SIZE, Profile, Report, Taps, bias, codes, const_code, fano_storage_bytes,
    list_storage_bytes, llr,
};

static CHECKED: Code = const_code!(codes::find("rm-128-64").unwrap().with_crc(Crc::CRC16));
const BUDGET: Budget = Budget::visits(Budget::DEFAULT.get() / 10);

fn hex(code: &Code, payload: &[u8]) -> String {
    let mut frame = vec![0; code.sent_bytes()];
    code.encode(payload, &mut frame).unwrap();
    frame.iter().map(|byte| format!("{byte:02X}")).collect()
}

/// A code is affine, so the frames of no bit and of each single bit fix all the others.
#[test]
fn no_codeword_has_changed() {
    let digest = |code: &Code| {
        let frames = (0..=code.payload_bits()).map(|bit| {
            let mut payload = vec![0; code.payload_bytes()];
            if bit < code.payload_bits() {
                payload[bit / 8] = 0x80 >> (bit % 8);
            }
            hex(code, &payload)
        });
        let fnv = |hash: u64, byte| (hash ^ u64::from(byte)).wrapping_mul(0x100_0000_01B3);
        frames
            .collect::<String>()
            .bytes()
            .fold(0xCBF2_9CE4_8422_2325, fnv)
    };
    let found =
        codes::all().map(|(name, code)| format!("{name} {:016X}", digest(&code.build().unwrap())));
    assert_eq!(
        found.collect::<Vec<_>>(),
        include_str!("../vectors/digests.txt")
            .lines()
            .collect::<Vec<_>>()
    );
}

#[test]
fn codes_are_built_as_they_were() -> Result<(), Error> {
    let (taps, mut table) = (Taps::parse("1011011")?, [0; 32]);
    assert_eq!(
        [Taps::from_bits(taps.bits())?, Taps::POLAR].map(|taps| taps.to_string()),
        ["1011011", "1"]
    );
    let mut frames = Vec::new();
    for (k, sent) in [(16, 32), (16, 27), (9, 27), (16, 40)] {
        let length = Length::choose(32, k, sent)?;
        let profile = Profile::reed_muller(32, k)?.adapted_to(length)?;
        assert_eq!(
            Profile::from_hex(&profile.to_string())?,
            Profile::from_bytes(profile.as_bytes())?
        );
        assert_eq!(
            (0..profile.n()).filter(|&at| profile.is_data(at)).count(),
            profile.k()
        );
        bias::table(length, bias::default_esn0_db(sent, k), &mut table)?;
        let definition = Definition::new(profile.as_bytes(), "1011011", &table)
            .with_length(length)
            .with_crc(Crc::new(3, 3, 7)?);
        assert_eq!(
            (
                definition.profile().len(),
                definition.taps(),
                definition.bias().len()
            ),
            (4, "1011011", 32)
        );
        let mut code = Code::PLACEHOLDER;
        definition.build_into(&mut code)?;
        assert_eq!(
            (code.crc(), code.length()),
            (definition.crc(), definition.length())
        );
        assert_eq!(
            (
                code.profile(),
                code.taps(),
                code.k(),
                length.sent_bits(code.n())
            ),
            (profile.clone(), taps, k, sent)
        );

        let mut rows = vec![0; code.systematic_table_len()];
        code.write_systematic_table(&mut rows)?;
        let systematic = definition.with_systematic(&rows).build()?;
        assert!(systematic.systematic_positions().is_some());
        frames.extend(
            [&code, &systematic].map(|code| hex(code, &[0xB4, 0xD0][..code.payload_bytes()])),
        );
    }
    assert_eq!(
        frames.join(" "),
        "BAC4F879 1FA691D7 9F155520 B7CD9AE0 83187CE0 5DA25DA0 BAC4F879BA 1FA691D71F"
    );
    let named = [Crc::CRC6, Crc::CRC11, Crc::CRC16, Crc::CRC24C];
    assert_eq!(
        named.map(|crc| (crc.width(), crc.polynomial(), crc.initial())),
        [
            (6, 0x21, 0x3F),
            (11, 0x621, 0x7FF),
            (16, 0x1021, 0xFFFF),
            (24, 0xB2_B117, 0xFF_FFFF)
        ]
    );
    Ok(())
}

#[test]
fn every_decoder_is_called_as_it_was() -> Result<(), Box<dyn std::error::Error>> {
    let (code, mut channel) = (&CHECKED, Channel::new(1.0, 5)?);
    let (mut sent, mut frame, mut soft, mut llrs) = ([0; 6], [0; 16], [0.0; 128], [0; 128]);
    channel.seek(3);
    channel.random_payload(code.payload_bits(), &mut sent);
    code.encode(&sent, &mut frame)?;
    channel.transmit(&frame, &mut soft)?;
    llr::quantise(&soft, 1.0, &mut llrs)?;
    llr::rescale(&mut llrs, 1.0)?;
    assert_eq!(
        (
            hex(code, &sent).as_str(),
            code.corrected_bits(&llrs, &sent)?
        ),
        ("ECF9B0D790587CBAB15D0CEA2AE4279F", 4)
    );

    let mut fano: Fano<FanoStorage<128>> = FanoDecoder::new();
    let mut list: List<ListStorage<128, 8>> = ListDecoder::default();
    let mut hybrid: Hybrid<FanoStorage<128>, ListStorage<128, 8>> = HybridDecoder::new();
    let mut lent = Hybrid::from_parts(
        Fano::with_storage(vec![0; fano_storage_bytes(128)]),
        List::with_storage(vec![0; list_storage_bytes(128, 8)]),
    );
    let mut rates = [0.0; 128];
    bias::cutoff_rates(Length::Full, 7, 1.0, &mut rates)?;

    let cut = fano
        .decode(code, &llrs, Budget::visits(8), &mut [0; 6])
        .unwrap_err();
    assert!(matches!(cut, Error::BudgetExhausted { visits, .. } if cut.visits() == Some(visits)));
    assert!(cut.gave_up() && !cut.summary().is_empty());
    let (mut got, mut batched) = ([[0; 6]; 6], [Ok(Report::default())]);
    let [a, b, c, d, e, f] = &mut got;
    BatchDecoder::<128>::new().decode(code, &llrs, BUDGET, a, &mut batched)?;
    let reports = [
        batched[0]?,
        fano.resume(code, BUDGET, b)?,
        list.decode(code, &llrs, 8, c)?,
        hybrid.decode(code, &llrs, BUDGET, 8, d)?,
        lent.decode(code, &llrs, Budget::visits(8), 8, e)?,
    ];
    assert!(
        ExactFano::<128>::new()
            .decode(code, &soft, &rates, BUDGET, f)?
            .visits()
            >= 128
    );
    assert_eq!(got, [sent; 6]);

    let mut candidates: Candidates = list.candidates(code, &llrs, 8)?;
    let best: Candidate = candidates.next().unwrap();
    best.payload(&mut got[0])?;
    assert!(
        reports
            .iter()
            .all(|report| report.verified() && report.metric() == best.metric())
    );
    let refused = list.decode(code, &llrs, MAX_LIST_SIZE + 1, &mut got[0]);
    assert!(matches!(
        refused,
        Err(Error::ListSize { size: 262_145, .. })
    ));

    let levels = [
        llr::UNITS_PER_NAT,
        llr::ERASED,
        llr::CERTAIN_ZERO,
        llr::CERTAIN_ONE,
        llr::from_hard_bit(true),
    ];
    assert_eq!(levels, [4, 0, 127, -127, -16]);
    assert!(!pac_fec::backend().is_empty() && !BatchDecoder::<8>::backend().is_empty());
    Ok(())
}
