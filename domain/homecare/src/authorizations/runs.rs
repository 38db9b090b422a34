use almoner_core::prelude::*;

/// Splits some days wherever one of some dated facts starts or ends.
pub(crate) fn runs(days: Days, facts: impl IntoIterator<Item = Days>) -> Vec<Days> {
    let edges = facts.into_iter().flat_map(|fact| [fact.first, fact.last.plus_days(1)]);
    let starts =
        Document::set(edges.chain([days.first]).filter(|day| days.contains(*day)).collect()).0;
    let ends = starts.iter().skip(1).map(|next| next.plus_days(-1)).chain([days.last]);
    starts.iter().zip(ends).map(|(first, last)| Days { first: *first, last }).collect()
}
