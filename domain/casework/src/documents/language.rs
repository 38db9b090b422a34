use almoner_core::intake::{Cell, FromCell, Unreadable};
use strum::VariantArray;

use crate::prelude::*;

code_enum! {
    /// A language that documents are written in.
    pub enum Language {
        /// English.
        En,
        /// Spanish.
        Es,
        /// Arabic.
        Ar,
        /// Armenian.
        Hy,
        /// Cambodian.
        Km,
        /// Chinese, for speakers of Cantonese and Mandarin.
        Zh,
        /// Farsi.
        Fa,
        /// Hmong.
        Hmn,
        /// Korean.
        Ko,
        /// Lao.
        Lo,
        /// Russian.
        Ru,
        /// Tagalog.
        Tl,
        /// Vietnamese.
        Vi,
    }
}

impl Language {
    /// Its BCP 47 tag.
    pub fn tag(self) -> String {
        self.to_string().to_lowercase()
    }

    pub(super) fn is_right_to_left(self) -> bool {
        matches!(self, Self::Ar | Self::Fa)
    }

    fn names(self) -> &'static [&'static str] {
        match self {
            Self::En => &["english"],
            Self::Es => &["spanish", "español"],
            Self::Ar => &["arabic"],
            Self::Hy => &["armenian"],
            Self::Km => &["cambodian", "khmer"],
            Self::Zh => &["chinese", "cantonese", "mandarin", "yue", "cmn"],
            Self::Fa => &["farsi", "persian"],
            Self::Hmn => &["hmong"],
            Self::Ko => &["korean"],
            Self::Lo => &["lao", "laotian"],
            Self::Ru => &["russian"],
            Self::Tl => &["tagalog", "filipino", "fil"],
            Self::Vi => &["vietnamese"],
        }
    }

    /// From a tag such as `es-MX`, or a name such as `Cantonese (Chinese)`.
    pub fn named(text: &str) -> Option<Self> {
        let text = text.trim().to_lowercase();
        let word = text.split(['-', '_', ' ']).next()?;
        Self::VARIANTS
            .iter()
            .copied()
            .find(|known| known.tag() == word || known.names().contains(&word))
    }

    /// None if they read a language that no document is written in.
    pub fn of(person: &Person) -> Option<Self> {
        person.language.as_deref().map_or(Some(Self::En), Self::named)
    }
}

impl FromCell for Language {
    fn from_cell(cell: &Cell) -> Result<Self, Unreadable> {
        Self::named(&cell.text).map_or_else(|| almoner_core::intake::code(cell), Ok)
    }
}
