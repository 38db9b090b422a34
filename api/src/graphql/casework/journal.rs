use almoner_casework::journal::entry::Column;
use almoner_casework::journal::{self, *};

use super::prelude::*;

object! {
    /// One entry of a case's journal. It is added to, and never changed.
    JournalEntry: journal::JournalEntry [
        /// The case.
        case: Case = case_id;
    ] {}
}

filter! {
    /// Which journal entries to list.
    JournalEntryFilter {
        /// On this case.
        case_id: CaseId => |id| Column::CaseId.eq(id),
        /// In this category.
        category: JournalCategory => |category| Column::Category.eq(category),
        /// Of this type.
        kind: JournalType => |kind| Column::Kind.eq(kind),
        /// Written for this event.
        event: JournalEvent => |event| Column::Event.eq(event),
        /// Written by a user, or by the system.
        initiator: Initiator => |initiator| Column::Initiator.eq(initiator),
        /// With this in its text or notes, in either case.
        keyword: String => |keyword| having(&keyword),
        /// Written on or after this day.
        from: Date => |day| Column::WrittenOn.gte(day),
        /// Written on or before this day.
        to: Date => |day| Column::WrittenOn.lte(day),
    }
}

orders!(JournalEntryOrder for journal::JournalEntry {
    /// Latest first.
    Newest => descending(Column::Id),
    /// Earliest first.
    Oldest => ascending(Column::Id),
});

lists! {
    JournalQuery {
        /// The journals of the cases in your scope. A suppressed entry needs `SUPPRESS_JOURNAL`.
        journal_entries: JournalEntry, JournalEntryFilter, JournalEntryOrder;
    }
}

payloads!(journal_entry: JournalEntry => WriteJournalPayload, AppendJournalPayload, SuppressJournalPayload);

mutations! {
    JournalMutation {
        /// Writes an entry in a case's journal.
        write_journal(WriteJournalInput) -> WriteJournalPayload = write;
        /// Adds a dated note to an entry.
        append_journal(AppendJournalInput) -> AppendJournalPayload = append;
        /// Hides an entry from those who may not suppress one.
        suppress_journal(SuppressJournalInput) -> SuppressJournalPayload = suppress;
    }
}
