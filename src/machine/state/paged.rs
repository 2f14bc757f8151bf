//! A flat vector whose snapshots share the pages that did not change between them.

use std::cell::Cell;
use std::collections::TryReserveError;
use std::rc::{Rc, Weak};

const PAGE: usize = if cfg!(test) { 8 } else { 4096 };

/// Counts the bytes of the pages that are alive, each page once however many snapshots hold it.
#[derive(Clone, Default)]
pub(crate) struct Meter(Rc<Cell<usize>>);

impl Meter {
    pub fn bytes(&self) -> usize {
        self.0.get()
    }

    fn charge(&self, bytes: usize) -> Charge {
        self.0.set(self.0.get() + bytes);
        Charge { meter: self.clone(), bytes }
    }
}

struct Charge {
    meter: Meter,
    bytes: usize,
}

impl Drop for Charge {
    fn drop(&mut self) {
        self.meter.0.set(self.meter.0.get() - self.bytes);
    }
}

struct Page<T> {
    items: Box<[T]>,
    _charge: Charge,
}

/// The contents of a [`Paged`] at one moment.
pub(super) struct Pages<T> {
    pages: Vec<Rc<Page<T>>>,
    _charge: Charge,
}

#[derive(Default)]
pub(super) struct Paged<T> {
    /// Filled beyond `len`, so that a hot loop can write there with no more than a bounds check.
    items: Vec<T>,
    len: usize,
    /// The pages of the last snapshot taken or restored. They match `items` below `unchanged`.
    saved: Vec<Weak<Page<T>>>,
    unchanged: usize,
}

impl<T: Copy + Default> Paged<T> {
    #[inline(always)]
    pub fn len(&self) -> usize {
        self.len
    }

    pub fn as_slice(&self) -> &[T] {
        &self.items[..self.len]
    }

    pub fn bytes(&self) -> usize {
        self.len * size_of::<T>()
    }

    #[inline(always)]
    pub fn push(&mut self, item: T) {
        match self.items.get_mut(self.len) {
            Some(slot) => *slot = item,
            None => self.push_at_end(item),
        }
        self.len += 1;
    }

    #[cold]
    fn push_at_end(&mut self, item: T) {
        self.items.push(item);
        let spare = self.items.capacity() - self.items.len();
        self.items.resize(self.items.len() + spare.min(PAGE), T::default());
    }

    #[inline(always)]
    pub fn last(&self) -> Option<T> {
        self.items.get(self.len.wrapping_sub(1)).copied()
    }

    /// Changes the length. After a shrink, call [`Paged::changed_from`] before the next snapshot.
    #[inline(always)]
    pub fn set_len(&mut self, len: usize) {
        self.len = len;
    }

    pub fn changed_from(&mut self, position: usize) {
        self.unchanged = self.unchanged.min(position);
    }

    pub fn set(&mut self, position: usize, item: T) {
        self.items[position] = item;
        if let Some(page) = self.saved.get_mut(position / PAGE) {
            *page = Weak::new();
        }
    }

    /// All the items, of which those from `position` on may be changed.
    pub fn edit_from(&mut self, position: usize) -> &mut [T] {
        self.changed_from(position);
        &mut self.items[..self.len]
    }

    /// Makes sure that `extra` pushes cannot fail. Growth is modest, to stay near a memory limit.
    pub fn try_reserve(&mut self, extra: usize) -> Result<(), TryReserveError> {
        if self.len + extra <= self.items.capacity() {
            return Ok(());
        }
        self.items.try_reserve_exact(self.len + self.len / 8 + 2 * extra - self.items.len())
    }

    pub fn snapshot(&mut self, meter: &Meter) -> Pages<T> {
        self.saved.truncate(self.unchanged / PAGE);
        let copy = |items: &[T]| {
            let _charge = meter.charge(size_of_val(items) + size_of::<Page<T>>());
            Rc::new(Page { items: items.into(), _charge })
        };
        let pages: Vec<_> = (self.as_slice().chunks(PAGE).enumerate())
            .map(|(n, items)| {
                self.saved.get(n).and_then(Weak::upgrade).unwrap_or_else(|| copy(items))
            })
            .collect();
        self.remember(&pages);
        Pages { _charge: meter.charge(size_of_val(&*pages)), pages }
    }

    pub fn restore(&mut self, Pages { pages, .. }: &Pages<T>) {
        self.saved.truncate(self.unchanged / PAGE);
        self.len = pages.last().map_or(0, |last| (pages.len() - 1) * PAGE + last.items.len());
        if self.items.len() < self.len {
            self.items.resize(self.len, T::default());
        }
        for (n, page) in pages.iter().enumerate() {
            if self.saved.get(n).is_none_or(|saved| saved.as_ptr() != Rc::as_ptr(page)) {
                self.items[n * PAGE..][..page.items.len()].copy_from_slice(&page.items);
            }
        }
        self.remember(pages);
    }

    fn remember(&mut self, pages: &[Rc<Page<T>>]) {
        self.saved.truncate(pages.len());
        self.saved.resize_with(pages.len(), Weak::new);
        for (saved, page) in self.saved.iter_mut().zip(pages) {
            if saved.as_ptr() != Rc::as_ptr(page) {
                *saved = Rc::downgrade(page);
            }
        }
        self.unchanged = self.len;
    }
}

impl<T> std::ops::Index<usize> for Paged<T> {
    type Output = T;

    #[inline(always)]
    fn index(&self, position: usize) -> &T {
        &self.items[position]
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn counting(len: usize) -> Paged<usize> {
        let mut paged = Paged::default();
        (0..len).for_each(|n| paged.push(n));
        paged
    }

    #[test]
    fn snapshots_share_unchanged_pages_and_return_their_bytes() {
        let (mut paged, meter) = (counting(100 * PAGE), Meter::default());
        let first = paged.snapshot(&meter);
        let one = meter.bytes();
        paged.set(3, 0);
        let second = paged.snapshot(&meter);
        assert!(meter.bytes() < one + one / 8);
        drop((first, second));
        assert_eq!(meter.bytes(), 0);
    }

    #[test]
    fn a_restore_undoes_writes_shrinking_and_growth() {
        let (mut paged, meter) = (counting(5 * PAGE + 1), Meter::default());
        let before = paged.snapshot(&meter);
        paged.set(1, 99);
        paged.set_len(3 * PAGE);
        paged.changed_from(3 * PAGE);
        (0..4 * PAGE).for_each(|_| paged.push(7));
        let (changed, after) = (paged.as_slice().to_vec(), paged.snapshot(&meter));
        paged.restore(&before);
        assert_eq!(paged.as_slice(), counting(5 * PAGE + 1).as_slice());
        paged.restore(&after);
        assert_eq!(paged.as_slice(), changed);
    }
}
