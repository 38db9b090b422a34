//! The typeface that PDFs embed. Its licence is beside the files.

pub static REGULAR: &[u8] = include_bytes!("../fonts/DejaVuSansCondensed.ttf");
pub static BOLD: &[u8] = include_bytes!("../fonts/DejaVuSansCondensed-Bold.ttf");
