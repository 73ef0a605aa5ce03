//! A textbook list decoder: floating point, exact LLR updates and metric, one bit at a time.

use pac_fec::Code;

use crate::textbook::pack;

#[derive(Clone)]
struct Path {
    metric: f32,
    history: u32,
    message: u128,
    /// Level s is at 2^s in both.
    llrs: [f32; 256],
    sums: [bool; 256],
}

fn softplus(x: f32) -> f32 {
    if x.abs() > 12.0 {
        x.max(0.0)
    } else {
        x.exp().ln_1p()
    }
}

impl Path {
    fn llr(&mut self, position: usize, n: usize) -> f32 {
        let mut size = 1 << (position | n).trailing_zeros();
        for i in (size..2 * size).filter(|_| position > 0) {
            let (a, b) = (self.llrs[size + i], self.llrs[2 * size + i]);
            self.llrs[i] = if self.sums[i] { b - a } else { b + a };
        }
        while size > 1 {
            size /= 2;
            for i in size..2 * size {
                let (a, b) = (self.llrs[size + i], self.llrs[2 * size + i]);
                self.llrs[i] = softplus(a + b) - a - softplus(b - a);
            }
        }
        self.llrs[1]
    }

    fn decide(&mut self, position: usize, u: bool) {
        let size = 1 << position.trailing_ones();
        self.sums[2 * size - 1] = u;
        for half in (0..size.ilog2()).map(|s| 1 << s) {
            for i in 0..half {
                self.sums[2 * size - 2 * half + i] =
                    self.sums[half + i] ^ self.sums[2 * size - half + i];
            }
        }
    }
}

/// For N up to 128.
pub fn decode(code: &Code, llrs: &[f32], size: usize) -> Vec<u8> {
    let (n, profile) = (code.n(), code.profile());
    let mut paths = vec![Path {
        metric: 0.0,
        history: 0,
        message: 0,
        llrs: [0.0; 256],
        sums: [false; 256],
    }];
    paths[0].llrs[n..2 * n].copy_from_slice(llrs);
    for position in 0..n {
        let data = u32::from(profile.is_data(position));
        let mut children = vec![];
        for (parent, path) in paths.iter_mut().enumerate() {
            let llr = path.llr(position, n);
            for v in 0..=data {
                let u = ((path.history << 1 | v) & code.taps().bits()).count_ones() % 2 == 1;
                children.push((
                    path.metric + softplus(if u { llr } else { -llr }),
                    parent,
                    v,
                    u,
                ));
            }
        }
        children.sort_by(|a, b| a.0.total_cmp(&b.0));
        let child = |&(metric, parent, v, u): &(f32, usize, u32, bool)| {
            let mut path = Path {
                metric,
                ..paths[parent].clone()
            };
            (path.history, path.message) =
                (path.history << 1 | v, path.message << data | u128::from(v));
            path.decide(position, u);
            path
        };
        paths = children.iter().take(size).map(child).collect();
    }
    pack(
        &(0..code.k())
            .rev()
            .map(|i| paths[0].message >> i & 1 == 1)
            .collect::<Vec<_>>(),
    )
}
