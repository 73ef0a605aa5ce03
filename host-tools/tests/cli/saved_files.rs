//! Files as editors, spreadsheets, MATLAB and NumPy save them read like clean ones.

use crate::support::{Folder, feed, modulate, run, vector};

/// The same text in other encodings, and with other line ends.
fn encodings(text: &str) -> Vec<Vec<u8>> {
    let marked = format!("\u{feff}{}", text.replace('\n', "\r\n"));
    vec![
        marked.clone().into(),
        marked.encode_utf16().flat_map(u16::to_le_bytes).collect(),
        marked.encode_utf16().flat_map(u16::to_be_bytes).collect(),
        text.encode_utf16().flat_map(u16::to_le_bytes).collect(),
        text.replace('\n', "\r").into(),
        text.trim_end().into(),
        format!("{text}\u{1a}").into(),
        [
            b"# r\xe9sum\xe9\n\n",
            text.replace('\n', "  # note\n\n").as_bytes(),
        ]
        .concat(),
    ]
}

/// The same comma-separated numbers, laid out in other ways.
fn layouts(csv: &str) -> Vec<String> {
    let width = csv.lines().next().unwrap().split(',').count();
    let rows = |row: &dyn Fn(usize, &str) -> String| -> String {
        csv.lines()
            .enumerate()
            .map(|(i, line)| row(i, line) + "\n")
            .collect()
    };
    let cells = |cell: &dyn Fn(&str) -> String, separator: &str| {
        rows(&|_, line| {
            line.split(',')
                .map(cell)
                .collect::<Vec<_>>()
                .join(separator)
        })
    };
    let heading = |prefix: &str| {
        (0..width)
            .map(|i| format!("{prefix}{i}"))
            .collect::<Vec<_>>()
            .join(",")
    };
    let all = || csv.lines().flat_map(|line| line.split(','));
    let indexed = |first: usize, separator: &str| -> String {
        let lines = (first..)
            .zip(all())
            .map(|(i, cell)| format!("{i}{separator}{cell}\n"));
        lines.collect()
    };
    let wrapped = |line: &str, separator: &str| {
        let cells: Vec<_> = line.split(',').collect();
        let parts: Vec<_> = cells.chunks(7).map(|part| part.join(separator)).collect();
        parts.join(&format!("{separator}\n  "))
    };
    let decimal_comma = |cell: &str| cell.replace('.', ",");
    vec![
        csv.replace(',', "\t"),
        csv.replace(',', "   "),
        csv.replace(',', ", "),
        csv.replace(',', "\n"),
        csv.replace('-', "\u{2212}").replace(',', "\u{a0}"),
        cells(&decimal_comma, ";"),
        cells(&decimal_comma, "\t"),
        cells(&decimal_comma, "\n"),
        cells(&|cell| format!("\"{}\"", decimal_comma(cell)), ","),
        cells(
            &|cell| format!("{:+.7E}", cell.parse::<f64>().unwrap()),
            " ",
        ),
        rows(&|_, line| format!("[{line}]; % a row")),
        rows(&|_, line| format!("{line},,\n,,,")),
        format!("Capture 3 at 2.5 dB,,,\n{}\n{csv}", heading("x")),
        format!(
            "[{}]",
            rows(&|_, line| format!(" [{}]", wrapped(line, " "))).trim()
        ),
        format!(
            "array([{}],\n  dtype=float32)",
            rows(&|_, line| format!("[{}],", wrapped(line, ", ")))
        ),
        format!(
            "[{}]",
            rows(&|_, line| format!("[{line}],")).replace('\n', "")
        ),
        format!(
            "[\n{}]",
            rows(&|_, line| format!("[\n{}\n],", line.replace(',', ",\n")))
        ),
        format!(
            "[{}]",
            all()
                .map(|cell| format!("np.float64({cell})"))
                .collect::<Vec<_>>()
                .join(", ")
        ),
        format!(
            "[{}]",
            all().map(|cell| format!("[{cell}]\n")).collect::<String>()
        ),
        format!("x = [{}];", rows(&|_, line| format!("{line};"))),
        format!(
            "const float x[16][{width}] = {{\n{}}};",
            cells(
                &|cell| format!("{:.3}f", cell.parse::<f64>().unwrap()),
                ", "
            )
            .lines()
            .map(|line| format!("{{{}}},\n", wrapped(line, ",")))
            .collect::<String>()
        ),
        format!(",0\n{}", indexed(0, ",")),
        format!("index,value\n{}", indexed(1, ",")),
        indexed(0, "\t") + "Name: x, dtype: float64",
        format!("{{\"x\": [{}]}}", rows(&|_, line| format!("[{line}],"))),
        format!("value\n{}", csv.replace(',', "\n")),
        format!("shape = [16, {width}]\n{csv}"),
        format!("sep=;\n{}", cells(&decimal_comma, ";")),
        format!("{}\n{csv}", heading("")),
        format!(
            ",{}\n{}",
            heading(""),
            rows(&|i, line| format!("{i},{line}"))
        ),
    ]
}

#[test]
fn llr_files() {
    let (csv, sent) = (vector("drpo-64-32.llr.csv"), vector("drpo-64-32.sent.txt"));
    for saved in encodings(&csv)
        .into_iter()
        .chain(layouts(&csv).into_iter().map(Vec::from))
    {
        let decoded = feed("decode drpo-64-32", &saved).ok();
        assert_eq!(decoded, sent, "{}", String::from_utf8_lossy(&saved));
    }
}

#[test]
fn message_files() {
    let messages = vector("drpo-64-32.sent.txt");
    let codewords = feed("encode drpo-64-32", &messages).quiet();
    let csv = messages
        .replace('0', "0,")
        .replace('1', "1,")
        .replace(",\n", "\n");
    let as_text: String = messages
        .lines()
        .map(|line| format!("=\"{line}\"\n"))
        .collect();
    let others = layouts(&csv)
        .into_iter()
        .chain([csv, as_text, format!("message\n{messages}")]);
    for saved in encodings(&messages)
        .into_iter()
        .chain(others.map(Vec::from))
    {
        let encoded = feed("encode drpo-64-32", &saved).ok();
        assert_eq!(encoded, codewords, "{}", String::from_utf8_lossy(&saved));
    }
}

#[test]
fn code_files() {
    let clean = run("emit drpo-64-32 --crc crc6 --lang toml").quiet();
    let typed = clean
        .replace("000A467F9CCE937F", "0x000a467f 9cce937f")
        .replace("\"11010001001\"", "11010001001");
    let folder = Folder::new();
    for saved in encodings(&clean)
        .into_iter()
        .chain([typed.replace(" =", "\u{a0}=").into()])
    {
        folder.write("code.toml", saved);
        assert_eq!(folder.run("emit code.toml --lang toml").quiet(), clean);
    }
}

#[test]
fn a_skipped_heading_is_reported() {
    let titled = format!("\nBench 2\n{}", vector("drpo-64-32.llr.csv"));
    feed("decode drpo-64-32", titled).ends(0, "line 2 is skipped as a heading: `Bench 2`");
}

#[test]
fn a_damaged_first_line_is_no_heading_and_no_comment() {
    for (first, cause) in [
        ("oops", "`oops`, is not a number"),
        ("#N/A", "`#N/A`, is not a number"),
    ] {
        let csv = vector("drpo-64-32.llr.csv").replacen("-7.362", first, 1);
        feed("decode drpo-64-32", csv)
            .refused("line 1: value 1")
            .refused(cause);
    }
    let messages = vector("drpo-64-32.sent.txt");
    feed("encode drpo-64-32", messages.replacen('1', "l", 1)).refused("line 1: `l111");
    feed("encode drpo-64-32", format!("DEADBEEF\n{messages}"))
        .refused("line 1: `DEADBEEF`")
        .refused("--hex");
}

#[test]
fn a_remark_or_a_missing_value_does_not_make_a_heading() {
    feed("encode 17:1", "0101,checked\n0110\n").refused("line 1: `checked`");
    feed("encode 17:1", "0x50 checked\n0x60\n").refused("line 1: `checked`");
    feed("decode 17:1", format!("NA\n{}", "5\n".repeat(8))).refused("line 1: value 1, `NA`");
}

#[test]
fn a_damaged_array_or_index_is_refused() {
    for (input, cause) in [
        (
            "[[1 1 1 1\n1 1 1]\n[1 1 1 1 1\n1 1 1 1]]",
            "line 2: found 7 LLRs",
        ),
        ("[[1 1 1 ... 1 1 1]]", "`...`, is not a number"),
        ("[1] 5 5 5 5 5 5 5", "`5` is outside the brackets"),
        ("[[1 1 1 1 1 1 1 1]\n[1 1 1", "truncated"),
        (
            "a = [1 1 1 1 1 1 1 1]\nb = [1 1 1 1 1 1 1 1]",
            "`a` and `b`",
        ),
        (
            "{\n\"a\": [1,1,1,1,1,1,1,1],\n\"b\": [1,1,1,1,1,1,1,1]}",
            "`a` and `b`",
        ),
        ("0 2.5\n1 2.5\n3 2.5\n", "line 3: expected the index 2"),
    ] {
        feed("decode 17:1", input).refused(cause);
    }
    let bytes = feed("encode drpo-64-32 --hex", "{{0x80, 0x00,\n0x00, 0x00}}");
    assert_eq!(bytes.quiet(), "0xE1BB5A0000000000\n");
}

#[test]
fn reordered_columns_are_refused() {
    feed("encode 17:1", "x1,x10,x2,x3\n0,1,1,0\n").refused("column `x10` comes before `x2`");
}

#[test]
fn ambiguous_numbers_are_refused() {
    let decode = |line: &str| feed("decode 17:1", line);
    decode("1,5;2.5;1;1;1;1;1;1").refused("both decimal points and decimal commas");
    decode("1.234,5;2;1;1;1;1;1;1").refused("`1.234,5`, is not a number");
    decode(&["1,5"; 8].join(",")).refused("found 16 LLRs, but the code needs 8");
    decode("2,3,,4,5,6,7,8").refused("is a cell empty?");
    feed("encode drpo-64-32", "1.11E+31").refused("a spreadsheet rounds");
}

#[test]
fn input_that_is_not_llrs_in_nats_is_warned_of() {
    let codewords = feed("encode drpo-64-32", vector("drpo-64-32.sent.txt")).quiet();
    let spaced = codewords.replace('0', "0 ").replace('1', "1 ");
    feed("decode drpo-64-32 --budget 999", &spaced).ends(0, "only 0 and 1, which are hard bits");
    feed("decode drpo-64-32", &codewords).refused("hard bits, not an LLR; pass --hard-bits");
    assert_eq!(
        feed("decode drpo-64-32 --hard-bits", spaced).quiet(),
        vector("drpo-64-32.sent.txt")
    );

    let llrs = modulate(&codewords);
    feed("decode drpo-64-32 --scale 100", &llrs).quiet();
    let noisy = vector("drpo-64-32.llr.csv");
    feed("decode drpo-64-32 --scale 100 --budget 999", noisy).ends(0, "% of the LLRs clip");
    feed("decode drpo-64-32 --scale 0.001", &llrs).ends(0, "100% of the LLRs round to zero");
}

#[test]
fn extreme_values_decode() {
    let sent = vector("drpo-64-32.sent.txt");
    let llrs = modulate(&feed("encode drpo-64-32", &sent).quiet());
    for decoder in ["fano", "fano-exact", "list", "hybrid"] {
        for large in ["Inf", "3.4028235e38", "1e999"] {
            let extreme = llrs
                .replacen("-9", "NaN", 1)
                .replacen("-9", "-0.0", 1)
                .replace('9', large);
            let decoded = feed(&format!("decode drpo-64-32 --decoder {decoder}"), extreme);
            assert_eq!(
                decoded.ends(0, "NaN, which counts as an erased bit").stdout,
                sent
            );
        }
    }
}
