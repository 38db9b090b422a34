//! An IHSS case, from referral to termination.
