almoner_core::policy_tables! {
    /// The days before a cut or stop on which its notice is last mailed. The key is a program, or empty for all others.
    NOTICE_DAYS: u16 = "notice_days";
    /// The days after Medi-Cal ends for failure to respond within which it can be restored.
    MEDI_CAL_CURE_DAYS: u16 = "medi_cal_cure_days";
    /// The days from mailing to return a Medi-Cal packet after a missed CalWORKs interview.
    MEDI_CAL_PACKET_DAYS: u16 = "medi_cal_packet_days";
    /// The days after it is sent through which a signature request can be answered.
    SIGNATURE_DAYS: u16 = "signature_days";
    /// A transfer's time limits: INITIATE in business days; PERIOD, DISPOSITION, CLAIM_DOCUMENTS and COMPLETE in days.
    TRANSFER_DAYS: u16 = "transfer_days";
}
