//! Choosing the cells to hide.
//!
//! For each small count, this finds another table that adds up in the same ways and in which that
//! count is not small, and hides every cell in which the two differ. A reader cannot then tell
//! the tables apart. Of the tables that it tries, it takes the one that hides the least.

use std::collections::{BTreeMap, BTreeSet};

/// The least count that may be shown, other than zero.
pub const LEAST_SHOWN: i64 = 11;
/// A sum of more cells than this is not searched for ones to take from.
const WIDEST_SEARCH: usize = 200;
/// The cost of moving a total that may be known from elsewhere.
const KNOWN: i64 = 1 << 40;

/// A table's counts, and all that a reader knows of how they are related. A cell is its index.
#[derive(Clone, Debug, Default)]
pub struct Figures {
    pub values: Vec<i64>,
    /// A total and its parts.
    pub sums: Vec<(usize, Vec<usize>)>,
    /// A count of some of the people in another.
    pub subsets: Vec<(usize, usize)>,
    /// Ways of splitting one total that is not in the table.
    pub splits: Vec<Vec<Vec<usize>>>,
}

#[derive(Clone, Copy, PartialEq)]
enum Seen {
    Shown,
    Hidden,
    /// It is not in the table, and a reader may know it all the same.
    Known,
}

/// What to add to each cell to make the other table.
type Shift = BTreeMap<usize, i64>;

/// The figures, with a cell added for each remainder and each split's total.
struct Table {
    values: Vec<i64>,
    seen: Vec<Seen>,
    /// For each cell, the cells within it that have no parts.
    atoms: Vec<Vec<usize>>,
    /// For each of those, the cells that count it, itself among them.
    above: Vec<Vec<usize>>,
    /// For a split's total, the totals of the other splits that equal it.
    twins: BTreeMap<usize, Vec<usize>>,
    /// For a cell, the counts of some of its people.
    subsets: BTreeMap<usize, Vec<usize>>,
}

impl Figures {
    /// Whether to hide each cell.
    pub fn hidden(&self) -> Vec<bool> {
        let mut table = Table::of(self);
        let small: Vec<_> = (0..self.values.len())
            .filter(|cell| (1..LEAST_SHOWN).contains(&self.values[*cell]))
            .collect();
        small.iter().for_each(|cell| table.seen[*cell] = Seen::Hidden);
        small.iter().for_each(|cell| table.protect(*cell));
        table.seen[..self.values.len()].iter().map(|seen| *seen == Seen::Hidden).collect()
    }
}

impl Table {
    fn of(figures: &Figures) -> Self {
        let (mut values, mut parts) = (figures.values.clone(), BTreeMap::new());
        let mut seen = vec![Seen::Shown; values.len()];
        let mut add = |value, how| {
            values.push(value);
            seen.push(how);
            values.len() - 1
        };
        let sum = |cells: &[usize]| cells.iter().map(|cell| figures.values[*cell]).sum::<i64>();
        // A sum that does not hold tells a reader nothing.
        for (total, cells) in
            figures.sums.iter().filter(|(total, cells)| figures.values[*total] == sum(cells))
        {
            parts.entry(*total).or_insert_with(|| cells.clone());
        }
        for &(some, all) in figures
            .subsets
            .iter()
            .filter(|(some, all)| figures.values[*some] <= figures.values[*all])
        {
            parts.entry(all).or_insert_with(|| {
                vec![some, add(figures.values[all] - figures.values[some], Seen::Hidden)]
            });
        }
        let mut twins = BTreeMap::new();
        for ways in &figures.splits {
            let totals: Vec<_> =
                ways.iter().map(|cells| (add(sum(cells), Seen::Known), cells)).collect();
            for (total, cells) in &totals {
                parts.insert(*total, cells.to_vec());
                twins.insert(
                    *total,
                    totals
                        .iter()
                        .filter(|(_, others)| sum(others) == sum(cells))
                        .map(|(twin, _)| *twin)
                        .collect(),
                );
            }
        }

        let atoms: Vec<_> = (0..values.len()).map(|cell| atoms_of(cell, &parts)).collect();
        let mut above = vec![Vec::new(); values.len()];
        for (cell, atoms) in atoms.iter().enumerate() {
            atoms.iter().for_each(|atom| above[*atom].push(cell));
        }
        let mut subsets = BTreeMap::<_, Vec<_>>::new();
        figures.subsets.iter().for_each(|(some, all)| subsets.entry(*all).or_default().push(*some));
        Self { values, seen, atoms, above, twins, subsets }
    }

    fn protect(&mut self, cell: usize) {
        let Some(raised) = self.cheapest_in(cell) else { return };
        let need = LEAST_SHOWN - self.values[cell];
        let alone = self.shifted(Shift::new(), raised, need);
        let sums = self.above[raised]
            .iter()
            .filter(|sum| self.atoms[**sum].len() <= WIDEST_SEARCH && self.cost(&alone) > 0);
        let balanced = sums
            .filter_map(|sum| self.balance(alone.clone(), *sum, (cell, need)))
            .filter(|shift| self.is_possible(shift));
        let mut best = std::iter::once(alone.clone())
            .chain(balanced)
            .min_by_key(|shift| self.cost(shift))
            .unwrap_or_default();

        for (total, by) in best.clone() {
            for twin in self.twins.get(&total).into_iter().flatten().filter(|twin| **twin != total)
            {
                if let Some(atom) = self.cheapest_in(*twin) {
                    best = self.shifted(best, atom, by);
                }
            }
        }
        for cell in best.into_keys() {
            if self.seen[cell] == Seen::Shown {
                self.seen[cell] = Seen::Hidden;
            }
        }
    }

    /// Takes what was added to a cell from the rest of a sum, if that has enough. Zeros are shown,
    /// so none may be left at zero.
    fn balance(
        &self,
        mut shift: Shift,
        sum: usize,
        (cell, mut need): (usize, i64),
    ) -> Option<Shift> {
        let own: BTreeSet<_> = self.atoms[cell].iter().collect();
        let mut donors: Vec<_> = self.atoms[sum]
            .iter()
            .copied()
            .filter(|atom| !own.contains(atom) && self.values[*atom] > 1)
            .collect();
        donors.sort_by_cached_key(|atom| {
            let new = self.above[*atom].iter().filter(|cell| !shift.contains_key(cell));
            new.map(|cell| self.weight(*cell)).sum::<i64>() / need.min(self.values[*atom] - 1)
        });
        for donor in donors {
            let taken = need.min(self.values[donor] - 1);
            (shift, need) = (self.shifted(shift, donor, -taken), need - taken);
            if need == 0 {
                return Some(shift);
            }
        }
        None
    }

    /// No count may fall below that of some of its people.
    fn is_possible(&self, shift: &Shift) -> bool {
        let value = |cell: &usize| self.values[*cell] + shift.get(cell).unwrap_or(&0);
        let mut lowered = shift.iter().filter(|(_, by)| **by < 0);
        lowered.all(|(all, _)| {
            self.subsets.get(all).into_iter().flatten().all(|some| value(some) <= value(all))
        })
    }

    fn shifted(&self, mut shift: Shift, atom: usize, by: i64) -> Shift {
        self.above[atom].iter().for_each(|cell| *shift.entry(*cell).or_default() += by);
        shift.retain(|_, by| *by != 0);
        shift
    }

    fn cheapest_in(&self, cell: usize) -> Option<usize> {
        let filled = self.atoms[cell].iter().copied().filter(|atom| self.values[*atom] > 0);
        filled
            .min_by_key(|atom| self.above[*atom].iter().map(|cell| self.weight(*cell)).sum::<i64>())
    }

    fn cost(&self, shift: &Shift) -> i64 {
        shift.keys().map(|cell| self.weight(*cell)).sum()
    }

    /// A large count is a greater loss than a small one.
    fn weight(&self, cell: usize) -> i64 {
        match self.seen[cell] {
            Seen::Shown => self.values[cell],
            Seen::Hidden => 0,
            Seen::Known => KNOWN,
        }
    }
}

fn atoms_of(cell: usize, parts: &BTreeMap<usize, Vec<usize>>) -> Vec<usize> {
    parts.get(&cell).map_or(vec![cell], |within| {
        within.iter().flat_map(|part| atoms_of(*part, parts)).collect()
    })
}
