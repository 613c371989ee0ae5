//! Sorting by a number. Each comparison that `sort_by` is given compiles the whole sort anew.

pub trait SortByNumber<T> {
    /// Ascending, and stable.
    fn sort_by_number(&mut self, number: impl Fn(&T) -> f64);
}

impl<T> SortByNumber<T> for [T] {
    fn sort_by_number(&mut self, number: impl Fn(&T) -> f64) {
        let mut order: Vec<(f64, usize)> = self.iter().map(number).zip(0..).collect();
        sort(&mut order);

        // Each cycle of the order is followed once, and marked as it goes.
        for start in 0..order.len() {
            let mut place = start;
            loop {
                let source = std::mem::replace(&mut order[place].1, place);
                if source == start || source == place {
                    break;
                }
                self.swap(place, source);
                place = source;
            }
        }
    }
}

fn sort(order: &mut [(f64, usize)]) {
    order.sort_by(|a, b| a.0.total_cmp(&b.0));
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn it_sorts_as_the_standard_library_does() {
        for count in [0, 1, 2, 7, 100] {
            let mut own: Vec<(i32, i32)> = (0..count).map(|i| (i * 37 % 11 - 5, i)).collect();
            let mut expected = own.clone();
            own.sort_by_number(|item| item.0.into());
            expected.sort_by_key(|item| item.0);
            assert_eq!(own, expected);
        }
    }
}
