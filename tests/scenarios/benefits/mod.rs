//! Eligibility and issuance. The amounts are worked by hand from FFY 2026's tables: for three
//! people with $2,000 of wages and no rent, 785 − 30% of (2,000 − 400 − 209), rounded up, is $367.

mod auxiliary;
mod calfresh;
mod capi;
mod cf_18;
mod disaster;
mod recovery;
mod sites;
mod support;
