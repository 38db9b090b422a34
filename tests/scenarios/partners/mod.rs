mod claims;
mod hhaexchange;
mod sandata;
mod sending;
