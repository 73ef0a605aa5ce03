//! Adds shards up to the result of one run.

use std::collections::BTreeMap;

use serde_json::{Value, json};

use super::Tally;
use super::record::{Record, ShardCounts};
use crate::error::{Error, Result};

#[derive(Default)]
pub struct Merger {
    /// The first shard seen, and its file.
    first: Option<(ShardCounts, String)>,
    points: BTreeMap<usize, Point>,
}

struct Point {
    first: Record,
    tally: Tally,
    seconds: f64,
    /// For each shard seen, its file and whether it ran to its end.
    shards: BTreeMap<u64, (String, bool)>,
}

impl Merger {
    pub fn add(&mut self, record: Record, file: &str) -> Result<()> {
        let not_a_shard =
            || Error::input("this is not a shard; merge reads the output of `simulate --shard`");
        let part = record.shard.clone().ok_or_else(not_a_shard)?;
        let damaged = || Error::input("the shard is damaged: its counts contradict each other");
        let tally = record.tally().ok_or_else(damaged)?;

        let (first, first_file) = self
            .first
            .get_or_insert_with(|| (part.clone(), file.to_owned()));
        let run = |part: &ShardCounts| json!({"the shard count": part.shard.count, "--frames": part.run_frames, "the number of points": part.points});
        check_same(&run(&part), &run(first), first_file)?;

        let point = self.points.entry(part.point).or_insert_with(|| Point {
            first: record.clone(),
            tally: Tally::default(),
            seconds: 0.0,
            shards: BTreeMap::new(),
        });
        if let Some((other_file, _)) = point.shards.values().next() {
            check_same(&json!(record.setup), &json!(point.first.setup), other_file)?;
            let ebn0 = |record: &Record| json!({"Eb/N0": record.ebn0_db});
            check_same(&ebn0(&record), &ebn0(&point.first), other_file)?;
        }
        let (index, count) = (part.shard.index, part.shard.count);
        if let Some((other_file, _)) = point
            .shards
            .insert(index, (file.to_owned(), record.complete))
        {
            return Err(Error::input(format!(
                "shard {index}/{count} is repeated: it is also in {other_file}"
            )));
        }
        point.tally = point.tally.plus(&tally).ok_or_else(damaged)?;
        point.seconds += record.seconds;
        if point.first.backend != record.backend {
            point.first.backend = "mixed".to_owned();
        }
        Ok(())
    }

    /// Says which shards are missing or were interrupted, if any are.
    pub fn gaps(&self) -> Option<String> {
        const SHOWN: usize = 10;
        let (first, _) = self.first.as_ref()?;
        let count = first.shard.count;
        let is_whole = |index: &u64| {
            let has = |point: &Point| {
                point
                    .shards
                    .get(index)
                    .is_some_and(|(_, complete)| *complete)
            };
            self.points.len() == first.points && self.points.values().all(has)
        };
        let lacking = (1..=count).filter(|index| !is_whole(index)).take(SHOWN + 1);
        let mut lacking: Vec<_> = lacking.map(|index| index.to_string()).collect();
        if let Some(last) = lacking.get_mut(SHOWN) {
            *last = "...".to_owned();
        }
        (!lacking.is_empty()).then(|| {
            format!(
                "of {count} shards, these are missing or unfinished: {}",
                lacking.join(", ")
            )
        })
    }

    pub fn finish(self) -> Vec<Record> {
        let run_frames = self.first.map(|(first, _)| first.run_frames);
        let merge = |Point {
                         first,
                         tally,
                         seconds,
                         ..
                     }| {
            let complete = Some(tally.frames) == run_frames;
            let mut record = Record::new(first.setup, first.ebn0_db, &tally, seconds, complete);
            record.backend = first.backend;
            record
        };
        self.points.into_values().map(merge).collect()
    }
}

/// Names the first field in which two objects differ.
fn check_same(here: &Value, there: &Value, other_file: &str) -> Result<()> {
    let objects = [here, there].into_iter().filter_map(Value::as_object);
    let mut keys = objects.flat_map(|object| object.keys());
    match keys.find(|&key| here[key] != there[key]) {
        None => Ok(()),
        Some(key) => Err(Error::input(format!(
            "the shards are mismatched: {key} is {} here, but {} in {other_file}",
            here[key], there[key]
        ))),
    }
}
