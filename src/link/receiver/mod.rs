//! From a stream of samples to packets.
//!
//! `stream` keeps the samples. `search` finds a sync word in them, behind the `sieve`; `head` reads
//! the length; the packet is `waiting` until its last sample is in; and `body` decodes it at its own
//! `level`. The `machine` orders those steps in the caller's `memory`, and charges each its `work`.

mod body;
mod fit;
mod head;
mod level;
mod machine;
mod memory;
mod packet;
mod sample;
mod search;
mod sieve;
mod stream;
mod waiting;
pub(super) mod work;

use core::fmt;
use core::task::Poll;

pub use packet::{Counters, Packet};
pub use sample::{Input, Sample};

use super::error::Error;
use super::settings::Link;
use machine::Machine;
use memory::Plan;
use stream::Stream;

/// Finds and decodes the packets in an endless stream, with the same results however it is cut.
///
/// Each packet may have its own gain, offset and polarity, and may begin inside a broken one.
#[cfg_attr(not(small_core), repr(align(16)))] // A move must not shift the data in a storage that is held inline.
pub struct Receiver<S> {
    machine: Machine,
    storage: S,
}

impl<S: AsMut<[u8]>> Receiver<S> {
    /// A receiver in at least [`Link::storage_bytes`] of the caller's memory, whatever they hold.
    ///
    /// # Errors
    /// [`Error::StorageTooSmall`].
    #[inline(always)] // So that it is built where it is wanted, and not copied there.
    pub fn new(link: Link, input: Input, mut storage: S) -> Result<Self, Error> {
        let (needed, lent) = (link.storage_bytes(input), storage.as_mut().len());
        if lent < needed {
            return Err(Error::StorageTooSmall { needed });
        }
        let (plan, capacity) = Plan::new(&link, input, lent);
        if let Some((memory, _)) = plan.divide(storage.as_mut()) {
            link.format().header.columns(&mut memory.buffers.columns);
        }
        Ok(Self {
            machine: Machine::new(link, Stream::new(input, capacity), plan),
            storage,
        })
    }

    /// Takes from the front of `samples` until a packet is whole. Returns none once all are taken
    /// and nothing is left to do. It has no deadline, and so overwrites nothing that it needs.
    ///
    /// # Errors
    /// [`Error::WrongInput`].
    pub fn receive<T: Sample>(&mut self, samples: &mut &[T]) -> Result<Option<Packet<'_>>, Error> {
        self.machine.check::<T>()?;
        let (machine, storage) = (&mut self.machine, self.storage.as_mut());
        loop {
            match machine.poll(storage, u32::MAX) {
                Poll::Ready(Some(arrival)) => return Ok(machine.packet(storage, arrival)),
                Poll::Ready(None) if samples.is_empty() => return Ok(None),
                Poll::Ready(None) => {
                    let room = (machine.room() / T::INPUT.samples_per_item()).max(1);
                    let (now, later) = samples.split_at(room.min(samples.len()));
                    machine.push(storage, now);
                    *samples = later;
                }
                Poll::Pending => {}
            }
        }
    }

    /// Only stores `samples`, at a fixed cost for each. Those that [`poll`](Self::poll) has not
    /// reached in time are overwritten, and counted.
    ///
    /// # Errors
    /// [`Error::WrongInput`].
    pub fn push<T: Sample>(&mut self, samples: &[T]) -> Result<(), Error> {
        self.machine.check::<T>()?;
        self.machine.push(self.storage.as_mut(), samples);
        Ok(())
    }

    /// Searches and decodes for about `work`, and for at least one step. It is pending if there is
    /// more to do, and ready with a packet, or with none if it must wait for samples.
    pub fn poll(&mut self, work: u32) -> Poll<Option<Packet<'_>>> {
        let (machine, storage) = (&mut self.machine, self.storage.as_mut());
        let progress = machine.poll(storage, work);
        progress.map(|arrival| machine.packet(storage, arrival?))
    }

    /// Says that the radio has just matched the first `bits` of the sync word, and will pass on
    /// only what follows. They count as samples. The packet is taken as not inverted, so a 0 must
    /// be the higher sample.
    ///
    /// # Errors
    /// [`Error::SyncBits`] unless they are one or more whole bytes of it.
    pub fn sync_matched(&mut self, bits: usize) -> Result<(), Error> {
        if !bits.is_multiple_of(8) || !(1..=self.link().sync_word().len()).contains(&(bits / 8)) {
            return Err(Error::SyncBits);
        }
        self.machine
            .announce(self.storage.as_mut(), bits as u8, None);
        Ok(())
    }

    /// Says that the next sample begins such a packet, and ends all searching for good. This is the
    /// yardstick for what finding packets costs.
    #[doc(hidden)]
    pub fn announce_packet(&mut self, payload_bytes: u8, inverted: bool) {
        let told = Some((payload_bytes.max(1), inverted));
        self.machine.announce(self.storage.as_mut(), 0, told);
    }
}

impl<S> Receiver<S> {
    /// What it has heard so far.
    pub fn counters(&self) -> Counters {
        self.machine.counters()
    }

    /// Its settings.
    pub const fn link(&self) -> Link {
        self.machine.link
    }
}

impl<S> fmt::Debug for Receiver<S> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let mut fields = f.debug_struct("Receiver");
        fields.field("link", &self.link()).finish_non_exhaustive()
    }
}

#[cfg(feature = "defmt")]
impl<S> defmt::Format for Receiver<S> {
    fn format(&self, f: defmt::Formatter) {
        defmt::write!(f, "Receiver {{ link: {} }}", self.link());
    }
}
