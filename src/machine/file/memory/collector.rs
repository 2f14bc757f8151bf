//! A generational collector that slides the live nodes down in order. Old nodes stay where they are
//! while nothing before them dies, so checkpoints go on sharing their pages.

use super::{ARITY_SHIFT, HEADER, Heap, Word};
use crate::machine::limits::{Tick, listening};

/// In words.
const NURSERY: usize = if cfg!(test) { 1 << 9 } else { 1 << 17 };
const NODES_BETWEEN_PAUSES: usize = 1 << 18;
const WORDS_BETWEEN_TICKS: usize = 1 << 20;

/// A bit for each word from an address on. A live node has all of its words marked, so its new address
/// is the number of marks before it.
struct Marks {
    from: usize,
    bits: Vec<u64>,
    before: Vec<usize>,
}

impl Marks {
    #[inline(always)]
    fn has(&self, address: usize) -> bool {
        let offset = address - self.from;
        self.bits[offset / 64] >> (offset % 64) & 1 == 1
    }

    #[inline(always)]
    fn set(&mut self, address: usize, mut words: usize) {
        let mut offset = address - self.from;
        while words > 0 {
            let here = words.min(64 - offset % 64);
            self.bits[offset / 64] |= u64::MAX >> (64 - here) << (offset % 64);
            offset += here;
            words -= here;
        }
    }

    /// Gives the total.
    fn count(&mut self) -> usize {
        let mut total = 0;
        for bits in &self.bits {
            self.before.push(total);
            total += bits.count_ones() as usize;
        }
        total
    }

    #[inline(always)]
    fn forward(&self, word: Word) -> Word {
        let Some(offset) = word.address().and_then(|address| address.checked_sub(self.from)) else {
            return word;
        };
        let earlier = self.bits[offset / 64] & !(u64::MAX << (offset % 64));
        Word::node(self.from + self.before[offset / 64] + earlier.count_ones() as usize)
    }

    /// The first address from this one on that is marked, or else that is not.
    #[inline(always)]
    fn next(&self, address: usize, is_marked: bool) -> Option<usize> {
        let offset = address - self.from;
        let flip = if is_marked { 0 } else { u64::MAX };
        let mut block = offset / 64;
        let mut bits = (self.bits.get(block)? ^ flip) & u64::MAX << (offset % 64);
        while bits == 0 {
            block += 1;
            bits = self.bits.get(block)? ^ flip;
        }
        Some(self.from + 64 * block + bits.trailing_zeros() as usize)
    }
}

impl Heap {
    #[inline(always)]
    pub fn is_nursery_full(&self) -> bool {
        self.len() - self.ages.young + self.written.len() >= NURSERY
    }

    pub fn is_due_for_collection(&self) -> bool {
        self.ages.young > 2 * self.ages.survivors.max(self.ages.program_end)
    }

    /// Whether the old nodes have grown so much that a collection should not wait for the end of a lap.
    pub fn is_overdue_for_collection(&self) -> bool {
        self.ages.young > 3 * self.ages.survivors.max(self.ages.program_end) + 256 * NURSERY
    }

    pub fn collect_young(&mut self, roots: &mut [Word]) {
        let Ok(()) = self
            .collect_from(self.ages.young, roots, &mut || Ok::<_, std::convert::Infallible>(()));
    }

    /// Gives up if `pause` fails, but not once the nodes have started to slide.
    pub fn collect_all<E>(
        &mut self,
        roots: &mut [Word],
        pause: &mut dyn FnMut() -> Result<(), E>,
    ) -> Result<(), E> {
        self.collect_young(roots);
        self.collect_from(self.ages.program_end, roots, pause)?;
        self.ages.survivors = self.len();
        Ok(())
    }

    fn collect_from<E>(
        &mut self,
        from: usize,
        roots: &mut [Word],
        pause: &mut dyn FnMut() -> Result<(), E>,
    ) -> Result<(), E> {
        // A location may have been written many times, and must be forwarded once.
        self.written.sort_unstable();
        self.written.dedup();
        let mut marks = self.mark(from, roots, pause)?;
        let live = marks.count();
        let dead = self.len() - from - live;
        let mut outcome = Ok(());
        // Moving old nodes ends their sharing with checkpoints, which a little garbage is not worth.
        if dead > 0 && (from == self.ages.young || dead > live / 8) {
            for root in roots {
                *root = marks.forward(*root);
            }
            for position in 0..self.written.len() {
                let content = self.written[position] + HEADER;
                self.words.set(content, marks.forward(Word(self.words[content])).0);
            }
            outcome = listening(pause, |tick| self.slide(&marks, tick));
            self.truncate(from + live);
        }
        self.written.clear();
        self.ages.young = self.len();
        self.is_exhausted = false;
        outcome
    }

    fn mark<E>(
        &self,
        from: usize,
        roots: &[Word],
        pause: &mut dyn FnMut() -> Result<(), E>,
    ) -> Result<Marks, E> {
        let mut marks =
            Marks { from, bits: vec![0; (self.len() - from).div_ceil(64)], before: Vec::new() };
        let contents = self.written.iter().map(|&location| self.part_at(location, 0));
        let is_collected = |word: &Word| word.address().is_some_and(|address| address >= from);
        let mut pending: Vec<_> =
            roots.iter().copied().chain(contents).filter(is_collected).collect();
        let mut marked = 0_usize;
        while let Some(node) = pending.pop() {
            let address = node.as_count() as usize;
            if marks.has(address) {
                continue;
            }
            marks.set(address, HEADER + self.arity(node));
            // The last part is mostly the rest of a list. It waits, so that the work list stays short.
            pending.extend(self.parts(node).rev().filter(is_collected));
            marked += 1;
            if marked.is_multiple_of(NODES_BETWEEN_PAUSES) {
                pause()?;
            }
        }
        Ok(marks)
    }

    fn slide(&mut self, marks: &Marks, tick: Tick) {
        let Some(first_gap) = marks.next(marks.from, false) else { return };
        // Before the first gap nothing moves, and only a location can point to what does.
        let mut address = marks.from;
        while address < first_gap {
            let node = Word::node(address);
            if self.as_node_of(node, crate::language::Symbol::LOCATION).is_some() {
                let content = self.part(node, 0);
                if marks.forward(content) != content {
                    self.words.set(address + HEADER, marks.forward(content).0);
                }
            }
            let size = HEADER + self.arity(node);
            address += size;
            if address % WORDS_BETWEEN_TICKS < size {
                tick();
            }
        }
        let words = self.words.edit_from(first_gap, tick);
        let mut to = first_gap;
        let mut next_tick = to + WORDS_BETWEEN_TICKS;
        while let Some(from) = marks.next(address, true) {
            let size = HEADER + usize::from((words[from] >> ARITY_SHIFT) as u8);
            for offset in 0..HEADER {
                words[to + offset] = words[from + offset];
            }
            for offset in HEADER..size {
                words[to + offset] = marks.forward(Word(words[from + offset])).0;
            }
            address = from + size;
            to += size;
            if to >= next_tick {
                next_tick = to + WORDS_BETWEEN_TICKS;
                tick();
            }
        }
    }
}
