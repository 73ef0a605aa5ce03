//! A sender written from `docs/link-format.md` alone, a bit at a time. It takes its constants from
//! that page, and nothing from the library.

use crate::air::{bits, packed};

const PAGE: &str = include_str!("../../docs/link-format.md");

/// The cells of the table rows that start with these.
pub fn rows(first_cells: &str) -> impl Iterator<Item = Vec<&'static str>> {
    let rows = PAGE.lines().filter(move |row| row.starts_with(first_cells));
    rows.map(|row| {
        row.split('|')
            .map(|cell| cell.trim_matches([' ', '`']))
            .collect()
    })
}

pub fn hex(digits: &str) -> Vec<u8> {
    let byte = |at| u8::from_str_radix(&digits[at..at + 2], 16).unwrap();
    (0..digits.len()).step_by(2).map(byte).collect()
}

/// The items of the code span that follows `label`.
fn listed(label: &str) -> impl Iterator<Item = &'static str> {
    let (_, after) = PAGE.split_once(label).unwrap();
    after.split('`').nth(1).unwrap().split_whitespace()
}

/// The header's profile, and then the blocks'.
pub fn profiles(rate: &str) -> Vec<Vec<bool>> {
    let (_, after) = PAGE.split_once(&format!("### Rate {rate}")).unwrap();
    let lines = after
        .split("```")
        .nth(1)
        .unwrap()
        .split_whitespace()
        .skip(1);
    lines.map(|line| bits(&hex(line))).collect()
}

fn data_bits(profile: &[bool]) -> usize {
    profile.iter().filter(|&&is_data| is_data).count()
}

pub fn whitening(count: usize) -> Vec<bool> {
    let mut w: Vec<bool> = "11001010100".chars().map(|digit| digit == '1').collect();
    (11..count).for_each(|i| w.push(w[i - 9] ^ w[i - 11]));
    w
}

fn encode(profile: &[bool], data: &mut impl Iterator<Item = bool>) -> Vec<bool> {
    let sent = profile.len();
    let v: Vec<bool> = profile
        .iter()
        .map(|&is_data| is_data && data.next().unwrap())
        .collect();
    let u = |i: usize| {
        [0, 1, 3, 7, 10]
            .iter()
            .filter(|&&j| j <= i && v[i - j])
            .count()
            % 2
            == 1
    };
    let u: Vec<bool> = (0..sent).map(u).collect();
    let x = |j: usize| (j..sent).filter(|&i| i & j == j && u[i]).count() % 2 == 1;
    (0..sent)
        .zip(whitening(sent))
        .map(|(j, w)| x(j) ^ w)
        .collect()
}

fn blocks(codes: &[Vec<bool>], most_shared: usize, needed: usize) -> Vec<&[bool]> {
    let fits_one = codes.iter().any(|code| data_bits(code) >= needed);
    let count = if fits_one {
        1
    } else {
        needed.div_ceil(most_shared)
    };
    let large = codes
        .iter()
        .position(|code| count * data_bits(code) >= needed)
        .unwrap();
    let mut blocks = vec![&codes[large][..]; count];
    for last in (1..count).rev() {
        blocks[last] = &codes[large - 1];
        if blocks.iter().map(|block| data_bits(block)).sum::<usize>() < needed {
            blocks[last] = &codes[large];
        }
    }
    blocks
}

pub fn send(rate: &str, payload: &[u8]) -> Vec<u8> {
    send_padded(rate, payload, false)
}

/// With a `padding` of ones the packet is not valid, though its CRC is right.
pub fn send_padded(rate: &str, payload: &[u8], padding: bool) -> Vec<u8> {
    let row = rows(&format!("| {rate} | `")).next().unwrap();
    let (profiles, length) = (profiles(rate), bits(&[payload.len() as u8]));
    let blocks = blocks(
        &profiles[1..],
        row[4].parse().unwrap(),
        8 * payload.len() + 18,
    );

    let mut message = bits(payload);
    message.resize(
        blocks.iter().map(|block| data_bits(block)).sum::<usize>() - 18,
        padding,
    );
    let crc = length
        .iter()
        .chain(&message)
        .fold(0x3FFFF, |register: u32, &bit| {
            let feedback = (register >> 17 == 1) != bit;
            register << 1 & 0x3FFFF ^ if feedback { 0x072F3 } else { 0 }
        });
    let mut message = message
        .into_iter()
        .chain((0..18).rev().map(|bit| crc >> bit & 1 == 1));
    let coded: Vec<bool> = blocks
        .iter()
        .flat_map(|block| encode(block, &mut message))
        .collect();

    let mut primes = listed("above T in").map(|prime| prime.parse::<usize>().unwrap());
    let prime = primes.find(|&prime| prime > coded.len()).unwrap();
    let powers = std::iter::successors(Some(2), |power| Some(2 * power % prime));
    let places = powers
        .map(|power| power - 1)
        .filter(|&place| place < coded.len());
    let mut body = vec![None; coded.len()];
    for (&bit, place) in coded.iter().zip(places) {
        body[place] = Some(bit);
    }

    let mut air = bits(&hex(row[2]));
    air.extend(encode(&profiles[0], &mut length.into_iter()));
    air.extend(body.into_iter().map(Option::unwrap));
    packed(&air)
}
