use almoner_core::values::Percent;

use crate::bank_accounts::RoutingNumber;
use crate::bank_files::nacha::CompanyId;

almoner_core::policy_tables! {
    /// Banking days that a prenote must go unreturned before an account takes deposits.
    PRENOTE_DAYS: u16 = "prenote_days";
    /// Months from its date until an uncashed warrant is stale.
    WARRANT_MONTHS: u16 = "warrant_months";
    /// Days in which a warrant may still be in the mail, and is replaced only on request.
    WARRANT_MAIL_DAYS: u16 = "warrant_mail_days";
    /// The routing number of the bank that sends your deposits. No row is shipped.
    ACH_BANK_ROUTING: RoutingNumber = "ach_bank_routing";
    /// That bank's name. No row is shipped.
    ACH_BANK_NAME: String = "ach_bank_name";
    /// The ten-character company id that the bank gave you. No row is shipped.
    ACH_COMPANY_ID: CompanyId = "ach_company_id";
    /// Your name as it appears on payees' statements. No row is shipped.
    ACH_COMPANY_NAME: String = "ach_company_name";
    /// The federal share of a payment's cost, keyed by funding program.
    FEDERAL_SHARE: Percent = "federal_share";
    /// The county's share of what the federal share leaves, keyed by funding program.
    COUNTY_SHARE: Percent = "county_share";
}
