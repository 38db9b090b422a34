use std::fmt::{self, Debug};
use std::hash::Hash;
use std::str::FromStr;

use async_graphql::ID;
use base64::Engine;
use base64::engine::general_purpose::URL_SAFE_NO_PAD;
use sea_orm::DeriveValueType;
use sea_orm::sea_query::ValueTypeErr;

/// The key of one kind of record. Declare one with [`crate::id!`].
pub trait Key: Copy + Debug + Ord + Hash + Into<sea_orm::Value> + Send + Sync + 'static {
    /// The record's GraphQL type.
    const KIND: &'static str;

    fn from_number(number: i64) -> Self;

    fn number(self) -> i64;

    fn reference(self) -> Reference {
        Reference { kind: Self::KIND.to_owned(), number: self.number() }
    }

    fn global(self) -> ID {
        self.reference().global()
    }
}

/// Points at a record of any kind. Stored as `Timesheet:12`.
#[derive(Clone, Debug, PartialEq, Eq, Hash, DeriveValueType)]
#[sea_orm(value_type = "String")]
pub struct Reference {
    pub kind: String,
    pub number: i64,
}

crate::serde_as_text!(Reference);

impl Reference {
    /// The opaque form that the API uses.
    pub fn global(&self) -> ID {
        ID(URL_SAFE_NO_PAD.encode(self.to_string()))
    }

    pub fn from_global(id: &str) -> Option<Self> {
        String::from_utf8(URL_SAFE_NO_PAD.decode(id).ok()?).ok()?.parse().ok()
    }

    /// The key, if this points at a record of that kind.
    pub fn key<K: Key>(&self) -> Option<K> {
        (self.kind == K::KIND).then(|| K::from_number(self.number))
    }
}

impl fmt::Display for Reference {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}:{}", self.kind, self.number)
    }
}

impl FromStr for Reference {
    type Err = ValueTypeErr;

    fn from_str(text: &str) -> Result<Self, Self::Err> {
        text.split_once(':')
            .filter(|(kind, _)| kind.bytes().all(|byte| byte.is_ascii_alphanumeric()))
            .and_then(|(kind, n)| Some(Self { kind: kind.to_owned(), number: n.parse().ok()? }))
            .ok_or(ValueTypeErr)
    }
}

/// Declares a key type. As a GraphQL input it is an `ID` that must be of the right kind.
#[macro_export]
macro_rules! id {
    ($name:ident, $kind:literal) => {
        #[derive(
            Clone,
            Copy,
            Debug,
            Default,
            PartialEq,
            Eq,
            PartialOrd,
            Ord,
            Hash,
            serde::Serialize,
            serde::Deserialize,
            sea_orm::DeriveValueType,
        )]
        pub struct $name(pub i64);

        impl $crate::values::Key for $name {
            const KIND: &'static str = $kind;

            fn from_number(number: i64) -> Self {
                Self(number)
            }

            fn number(self) -> i64 {
                self.0
            }
        }

        impl async_graphql::InputType for $name {
            type RawValueType = Self;

            fn type_name() -> std::borrow::Cow<'static, str> {
                "ID".into()
            }

            fn create_type_info(registry: &mut async_graphql::registry::Registry) -> String {
                <async_graphql::ID as async_graphql::InputType>::create_type_info(registry)
            }

            fn parse(value: Option<async_graphql::Value>) -> async_graphql::InputValueResult<Self> {
                let reference = match value {
                    Some(async_graphql::Value::String(id)) => {
                        $crate::values::Reference::from_global(&id)
                    }
                    _ => None,
                };
                reference
                    .and_then(|reference| reference.key())
                    .ok_or_else(|| concat!("send the `id` of a record of type ", $kind).into())
            }

            fn to_value(&self) -> async_graphql::Value {
                $crate::values::Key::global(*self).0.into()
            }

            fn as_raw_value(&self) -> Option<&Self> {
                Some(self)
            }
        }
    };
}
