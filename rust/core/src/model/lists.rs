//! Many short lists in one block of memory.

use std::ops::Index;

#[derive(Clone, Debug)]
pub struct Lists<T> {
    /// Where each list begins, and where the last one ends.
    offsets: Vec<u32>,
    items: Vec<T>,
}

impl<T> Default for Lists<T> {
    fn default() -> Self {
        Self { offsets: vec![0], items: Vec::new() }
    }
}

impl<T: Copy + Default> Lists<T> {
    /// `count` lists, from items that each name their list. Items keep their order.
    pub fn grouped(count: usize, items: impl Iterator<Item = (usize, T)> + Clone) -> Self {
        let mut offsets = vec![0_u32; count + 2];
        items.clone().for_each(|(list, _)| offsets[list + 2] += 1);
        for list in 2..offsets.len() {
            offsets[list] += offsets[list - 1];
        }
        let mut sorted = vec![T::default(); offsets[count + 1] as usize];
        for (list, item) in items {
            sorted[offsets[list + 1] as usize] = item;
            offsets[list + 1] += 1;
        }
        offsets.pop();
        Self { offsets, items: sorted }
    }
}

impl<T> Lists<T> {
    /// Adds a list after the last.
    pub fn push(&mut self, items: impl IntoIterator<Item = T>) {
        self.items.extend(items);
        self.offsets.push(self.items.len() as u32);
    }

    pub fn clear(&mut self) {
        self.offsets.truncate(1);
        self.items.clear();
    }

    pub fn count(&self) -> usize {
        self.offsets.len() - 1
    }

    /// The items of all lists.
    pub fn items(&self) -> &[T] {
        &self.items
    }
}

impl<T> Index<usize> for Lists<T> {
    type Output = [T];

    #[inline]
    fn index(&self, list: usize) -> &[T] {
        &self.items[self.offsets[list] as usize..self.offsets[list + 1] as usize]
    }
}
