//! The four levels, worked out from a provider's history.

use almoner_core::prelude::*;

use crate::policy::VIOLATION_DAYS;

pub const TOP: i32 = 4;

/// A violation that was upheld and has not been overturned.
#[derive(Clone, Copy, Debug)]
pub struct Upheld {
    pub month: Month,
    pub on: Date,
    pub trained_on: Option<Date>,
}

code_enum! {
    pub enum Effect { Counted, RemovedByTraining, SameMonth }
}

#[derive(Clone, Copy, Debug)]
pub struct Rung {
    pub on: Date,
    pub effect: Effect,
    /// The provider's level afterwards.
    pub level: i32,
    pub train_by: Option<Date>,
    pub suspension: Option<Days>,
}

/// One rung for each violation. They are given in the order in which they were upheld.
pub fn climb(policy: &Policy, history: &[Upheld]) -> Result<Vec<Rung>> {
    let mut rungs: Vec<Rung> = Vec::new();
    for (index, upheld) in history.iter().enumerate() {
        let after = |from: Date, key| {
            policy
                .entry(&VIOLATION_DAYS, key, upheld.on)
                .map(|days| from.plus_days(days.value.into()))
        };
        let before = level_on(&rungs, upheld.on);
        let mut rung = Rung {
            on: upheld.on,
            effect: Effect::SameMonth,
            level: before,
            train_by: None,
            suspension: None,
        };
        if history[..index].iter().all(|earlier| earlier.month != upheld.month) {
            let level = TOP.min(before + 1);
            let may_train = level == 2 && rungs.iter().all(|earlier| earlier.train_by.is_none());
            rung.train_by = may_train.then(|| after(upheld.on, "TRAINING")).transpose()?;
            let is_removed =
                upheld.trained_on.zip(rung.train_by).is_some_and(|(done, due)| done <= due);
            (rung.effect, rung.level) = if is_removed {
                (Effect::RemovedByTraining, before)
            } else {
                (Effect::Counted, level)
            };
            if level > 2 {
                let first = after(upheld.on, "NOTICE")?;
                rung.suspension = Some(Days {
                    first,
                    last: after(first, if level == TOP { "FOURTH" } else { "THIRD" })?
                        .plus_days(-1),
                });
            }
        }
        rungs.push(rung);
    }
    Ok(rungs)
}

/// It drops by one on each anniversary of the last violation, and starts again after the fourth's suspension.
pub fn level_on(rungs: &[Rung], day: Date) -> i32 {
    match rungs.iter().rfind(|rung| rung.effect == Effect::Counted && rung.on <= day) {
        None => 0,
        Some(Rung { level: TOP, suspension: Some(days), .. }) => {
            if day > days.last {
                0
            } else {
                TOP
            }
        }
        Some(last) => (last.level - day.age_since(last.on) as i32).max(0),
    }
}
