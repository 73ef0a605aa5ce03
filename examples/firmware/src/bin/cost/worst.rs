//! The longest calls that can be found, held to the bounds.

use core::hint::black_box;
use pac_fec::{Budget, Channel, Code, Error};
use pac_fec_firmware::board::{RESOLUTION, instructions};
use pac_fec_firmware::{bound, println};

use crate::{Fano, LIST_SIZE, List, for_each_hard_frame};

/// A budget, the calls made with it on each frame, the frames of each kind, and the mutations tried.
const TRIALS: [(u32, u32, u32, u32); 7] = [
    (0, 2, 2, 0),
    (4, 150, 10, 200),
    (32, 20, 10, 200),
    (256, 2, 20, 1_000),
    (1_000, 2, 20, 300),
    (4_000, 2, 5, 30),
    (20_000, 1, 3, 0),
];

pub fn print(code: &Code, fano: &mut Fano, list: &mut List) {
    for (visits, calls, frames, mutations) in TRIALS {
        let worst = search(code, frames, mutations, &mut |llrs| {
            longest_slice(code, fano, llrs, Budget::visits(visits), calls)
        });
        let most = bound::fano(code, visits);
        println!("# budget {visits}: at most {most}, slowest found {worst}");
        assert!(worst <= most);
    }
    let worst = search(code, 10, 200, &mut |llrs| {
        instructions(&mut || _ = black_box(list.decode(code, llrs, LIST_SIZE, &mut [0; 8])))
    });
    println!("worst.list_8 {worst}");
    assert!(worst <= bound::list(code, LIST_SIZE as u32));
}

/// Takes the costliest of the hard frames, then keeps each random change that costs more still.
fn search(code: &Code, frames: u32, mutations: u32, cost: &mut dyn FnMut(&[i8]) -> u32) -> u32 {
    let (mut highest, mut costliest) = (0, [0; 128]);
    let mut consider = |llrs: &[i8], costliest: &mut [i8; 128]| {
        let spent = cost(llrs);
        if spent >= highest {
            highest = spent;
            costliest.copy_from_slice(llrs);
        }
    };
    for_each_hard_frame(code, frames, &mut |frame| {
        consider(frame.llrs, &mut costliest)
    });
    let mut random = Channel::new(0.0, 2).unwrap();
    for _ in 0..mutations {
        let (mut llrs, mut draw) = (costliest, [0; 3]);
        random.random_payload(24, &mut draw);
        llrs[usize::from(draw[0] % 128)] = draw[1] as i8 >> (draw[2] % 6);
        consider(&llrs, &mut costliest);
    }
    highest + RESOLUTION
}

/// The longest of a decode and its resumptions.
fn longest_slice(code: &Code, fano: &mut Fano, llrs: &[i8], budget: Budget, calls: u32) -> u32 {
    let (payload, mut result) = (&mut [0; 8], Err(Error::Silent));
    let mut longest = instructions(&mut || result = fano.decode(code, llrs, budget, payload));
    for _ in 1..calls {
        if result.is_ok() {
            break;
        }
        longest = longest.max(instructions(&mut || {
            result = fano.resume(code, budget, payload)
        }));
    }
    assert!(matches!(result, Ok(_) | Err(Error::BudgetExhausted { .. })));
    longest
}
