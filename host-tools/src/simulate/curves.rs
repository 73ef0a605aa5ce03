//! Results as the curves of a plot.

use super::record::Record;
use super::setup::Setup;
use crate::error::{Error, Result};
use crate::plot::{self, Curve, Point};

#[derive(Default)]
pub struct Captions {
    pub title: Option<String>,
    /// One for each curve, in the order that they first appear; or none.
    pub labels: Vec<String>,
    /// Adds each decoder's time at this Eb/N0 to its label.
    pub time_at_db: Option<f64>,
}

/// An SVG plot with a curve for each code, decoder and channel.
pub fn draw(records: &[Record], captions: &Captions) -> Result<String> {
    let mut groups: Vec<Vec<&Record>> = Vec::new();
    for record in records.iter().filter(|record| record.frames > 0) {
        match groups
            .iter_mut()
            .find(|group| same_curve(&group[0].setup, &record.setup))
        {
            Some(group) => group.push(record),
            None => groups.push(vec![record]),
        }
    }
    if !captions.labels.is_empty() && captions.labels.len() != groups.len() {
        let (labels, curves) = (captions.labels.len(), groups.len());
        return Err(Error::input(format!(
            "there are {labels} labels for {curves} curves"
        )));
    }
    let decoders_differ = records
        .iter()
        .any(|record| record.setup.decoder_label() != records[0].setup.decoder_label());
    let conditions_differ = records
        .iter()
        .any(|record| record.setup.conditions() != records[0].setup.conditions());
    let mut curves = Vec::new();
    for (index, mut group) in groups.into_iter().enumerate() {
        group.sort_by(|a, b| a.ebn0_db.total_cmp(&b.ebn0_db));
        let setup = &group[0].setup;
        let mut label = match captions.labels.get(index) {
            Some(label) => label.clone(),
            None => {
                let mut parts = vec![setup.code.clone()];
                parts.extend(decoders_differ.then(|| setup.decoder_label()));
                parts.extend(setup.conditions().into_iter().filter(|_| conditions_differ));
                parts.join(", ")
            }
        };
        if let Some(ebn0_db) = captions.time_at_db {
            let missing = || Error::input(format!("{label} has no result at {ebn0_db} dB"));
            let record = group
                .iter()
                .find(|record| record.ebn0_db == ebn0_db)
                .ok_or_else(missing)?;
            label += &format!(": {:.1} µs at {ebn0_db} dB", record.decode_ns / 1e3);
        }
        let point = |record: &&Record| Point {
            ebn0_db: record.ebn0_db,
            fer: record.fer,
            anv: record.anv,
        };
        curves.push(Curve {
            label,
            sent_bits: setup.sent_bits,
            payload_bits: setup.payload_bits,
            has_bounds: setup.has_bounds(),
            points: group.iter().map(point).collect(),
        });
    }
    let mut title = match (&captions.title, records.first()) {
        (Some(title), _) => title.clone(),
        (None, Some(record)) if !decoders_differ => {
            format!("Decoder: {}", record.setup.decoder_label())
        }
        (None, _) => "Frame error rate".to_owned(),
    };
    if let (None, Some(record), false) = (&captions.title, records.first(), conditions_differ) {
        for condition in record.setup.conditions() {
            title += &format!("; {condition}");
        }
    }
    let has_frames = records.iter().any(|record| record.setup.coding().is_some());
    let losses = ["packet loss", "frame error rate"][usize::from(has_frames)];
    Ok(plot::error_rates(&title, losses, &curves))
}

/// Points of one curve may come from runs with different seeds.
fn same_curve(a: &Setup, b: &Setup) -> bool {
    let mut a = a.clone();
    a.seed = b.seed;
    a == *b
}
