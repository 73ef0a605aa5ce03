//! SVG plots.

mod panel;

use plotters::prelude::*;

use crate::bounds::{normal_approximation, random_coding_union};
use panel::{Line, Panel, Stroke, render};

/// Colours that stay apart for colour-blind readers (Okabe and Ito).
const COLOURS: [RGBColor; 7] = [
    RGBColor(0, 114, 178),
    RGBColor(213, 94, 0),
    RGBColor(0, 158, 115),
    RGBColor(204, 121, 167),
    RGBColor(230, 159, 0),
    RGBColor(86, 180, 233),
    RGBColor(0, 0, 0),
];

/// One simulated point.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Point {
    pub(crate) ebn0_db: f64,
    pub(crate) fer: f64,
    pub(crate) anv: Option<f64>,
}

/// The points of one code under one decoder.
#[derive(Clone, Debug)]
pub(crate) struct Curve {
    pub(crate) label: String,
    pub(crate) sent_bits: usize,
    pub(crate) payload_bits: usize,
    /// The bounds are those of white noise, and say nothing of other channels.
    pub(crate) has_bounds: bool,
    pub(crate) points: Vec<Point>,
}

/// FER against Eb/N0 with the bounds for each size of code, and ANV beside it if any was measured.
pub(crate) fn error_rates(title: &str, losses: &'static str, curves: &[Curve]) -> String {
    let measured = |value: fn(&Point) -> Option<f64>| -> Vec<Line> {
        let line = |(curve, &colour): (&Curve, _)| {
            let points = curve
                .points
                .iter()
                .filter_map(|point| Some((point.ebn0_db, value(point)?)));
            Line::new(&curve.label, colour, Stroke::Marked, points)
        };
        curves
            .iter()
            .zip(COLOURS.iter().cycle())
            .map(line)
            .collect()
    };
    let mut fer = Panel::new("Eb/N0 (dB)", losses, measured(|point| Some(point.fer)));
    let anv = Panel::new(
        "Eb/N0 (dB)",
        "visits per bit (ANV)",
        measured(|point| point.anv),
    );

    let size = |curve: &Curve| (curve.sent_bits, curve.payload_bits);
    let one_size = curves.iter().all(|curve| size(curve) == size(&curves[0]));
    for (index, curve) in curves.iter().enumerate() {
        if !curve.has_bounds
            || curves[..index]
                .iter()
                .any(|earlier| earlier.has_bounds && size(earlier) == size(curve))
        {
            continue;
        }
        let (sent, payload) = size(curve);
        let colour = if one_size {
            RGBColor(90, 90, 90)
        } else {
            COLOURS[index % COLOURS.len()]
        };
        fer.add_guide(
            &format!("normal approximation ({sent},{payload})"),
            colour,
            Stroke::Dashed,
            |ebn0_db| normal_approximation(sent, payload, ebn0_db),
        );
        fer.add_guide(
            &format!("RCU bound ({sent},{payload})"),
            colour,
            Stroke::Dotted,
            |ebn0_db| random_coding_union(sent, payload, ebn0_db),
        );
    }
    let panels = if anv.is_empty() {
        vec![fer]
    } else {
        vec![fer, anv]
    };
    render(title, &panels)
}

/// The best fitness after each iteration of a search, from the first.
pub(crate) fn fitness(title: &str, label: &str, history: &[f64]) -> String {
    // Only the corners of the staircase are drawn, which keeps a long search's plot small.
    let is_corner = |&i: &usize| {
        i == 0 || history.get(i + 1) != Some(&history[i]) || history[i - 1] != history[i]
    };
    let points = (0..history.len())
        .filter(is_corner)
        .map(|i| (i as f64 + 1.0, history[i]));
    let line = Line::new(label, COLOURS[0], Stroke::Solid, points);
    render(title, &[Panel::new("iteration", "fitness", vec![line])])
}

#[cfg(test)]
mod tests {
    use super::*;

    fn curve(label: &str, points: &[(f64, f64, Option<f64>)]) -> Curve {
        let point = |&(ebn0_db, fer, anv)| Point { ebn0_db, fer, anv };
        Curve {
            label: label.into(),
            sent_bits: 128,
            payload_bits: 64,
            has_bounds: true,
            points: points.iter().map(point).collect(),
        }
    }

    fn texts(svg: &str) -> Vec<String> {
        let document = roxmltree::Document::parse(svg).expect("well-formed XML");
        assert!(
            !document
                .descendants()
                .any(|node| node.has_tag_name("script"))
        );
        let texts = document
            .descendants()
            .filter(|node| node.has_tag_name("text"));
        texts
            .filter_map(|node| Some(node.text()?.trim().to_owned()))
            .collect()
    }

    #[test]
    fn names_stay_text() {
        let name = "</text><script>a&b</script>]]>\"";
        let svg = error_rates(
            &format!("{name}\0\u{1b}\u{ffff}"),
            "",
            &[curve(name, &[(2.0, 1e-2, Some(4.0))])],
        );
        assert_eq!(
            texts(&svg)
                .iter()
                .filter(|text| text.starts_with(name))
                .count(),
            2
        );
    }

    #[test]
    fn bounds_are_drawn_once_a_size_and_anv_only_when_measured() {
        let fano = curve("fano", &[(2.0, 1e-2, Some(4.0)), (3.0, 1e-4, Some(1.7))]);
        let list = curve("list", &[(2.0, 2e-2, None), (3.0, 6e-4, None)]);
        let count =
            |svg: &str, part: &str| texts(svg).iter().filter(|text| text.contains(part)).count();
        let both = error_rates("", "", &[fano, list.clone()]);
        assert_eq!(
            [
                count(&both, "RCU"),
                count(&both, "normal"),
                count(&both, "ANV")
            ],
            [1, 1, 1]
        );
        assert_eq!(count(&error_rates("", "", &[list]), "ANV"), 0);
    }

    #[test]
    fn points_that_a_log_axis_cannot_show_are_left_out() {
        let no_errors = curve("clean", &[(9.0, 0.0, Some(1.0)), (10.0, f64::NAN, None)]);
        for svg in [
            error_rates("title", "", &[]),
            error_rates("title", "", &[no_errors]),
            fitness("title", "", &[]),
            fitness("title", "", &[0.0, 1e-300]),
        ] {
            assert!(texts(&svg).contains(&"title".to_owned()));
            assert!(!svg.contains("NaN"));
        }
    }
}
