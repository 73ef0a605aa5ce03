//! The packets that have begun and are not yet decoded. Any of them may be false or cut off, so none
//! keeps the search from finding another inside it.

use super::head::{Head, Start};

const PLACES: usize = 8;

/// Heads this close are one packet's: a sync word resembles itself a few bits on.
const SAME_PACKET: u64 = 16;

#[derive(Clone, Copy)]
pub(super) enum Awaited {
    /// The rest of a head that was announced.
    Head(Start),
    Body(Head),
}

#[derive(Clone, Copy)]
pub(super) struct Entry {
    pub(super) awaited: Awaited,
    /// The samples from its position to the end of what is awaited.
    pub(super) span: u16,
}

impl Entry {
    pub(super) fn position(&self) -> u64 {
        match self.awaited {
            Awaited::Head(start) => start.position,
            Awaited::Body(head) => head.position,
        }
    }

    pub(super) fn end(&self) -> u64 {
        self.position() + u64::from(self.span)
    }
}

pub(super) struct Waiting([Option<Entry>; PLACES]);

impl Waiting {
    pub(super) const NONE: Self = Self([None; PLACES]);

    pub(super) fn entries(&self) -> impl Iterator<Item = &Entry> {
        self.0.iter().flatten()
    }

    /// The place of the entry that ends first, and that end.
    pub(super) fn first_due(&mut self) -> Option<(&mut Option<Entry>, u64)> {
        let mut first = None;
        for place in &mut self.0 {
            if let Some(end) = place.as_ref().map(Entry::end)
                && first.as_ref().is_none_or(|&(_, least)| end < least)
            {
                first = Some((place, end));
            }
        }
        first
    }

    /// Returns whether the oldest entry had to make room, which keeps a run of false heads from
    /// shutting out the packet after it.
    #[inline(never)]
    pub(super) fn add(&mut self, entry: Entry) -> bool {
        for place in self.0.iter_mut().flatten() {
            if let (Awaited::Body(old), Awaited::Body(new)) = (&place.awaited, &entry.awaited)
                && old.position.abs_diff(new.position) <= SAME_PACKET
            {
                if new.misfit < old.misfit {
                    *place = entry;
                }
                return false;
            }
        }
        let age = |place: &&mut Option<Entry>| place.as_ref().map(Entry::position);
        let place = self.0.iter_mut().min_by_key(age);
        place.is_some_and(|place| place.replace(entry).is_some())
    }
}
