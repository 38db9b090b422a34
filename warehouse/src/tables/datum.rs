//! From domain values to Arrow arrays.

use std::sync::Arc;

use almoner_core::prelude::*;
use almoner_core::values::Hours;
use almoner_evv::billing::Quantity;
use datafusion::arrow::array::{
    ArrayRef, BooleanArray, Date32Array, Decimal128Array, Int64Array, StringArray,
    TimestampMicrosecondArray,
};
use datafusion::arrow::datatypes::{DataType, TimeUnit};

code_enum! {
    /// What a warehouse column holds.
    #[graphql(name = "WarehouseColumnType")]
    pub enum ColumnType {
        /// A 64-bit integer.
        Integer,
        /// UTF-8 text.
        Text,
        /// True or false.
        Boolean,
        /// An exact decimal with two places, such as dollars.
        Decimal,
        /// A calendar day.
        Date,
        /// An instant, in UTC microseconds.
        Timestamp,
    }
}

impl ColumnType {
    pub(crate) fn arrow(self) -> DataType {
        match self {
            Self::Integer => DataType::Int64,
            Self::Text => DataType::Utf8,
            Self::Boolean => DataType::Boolean,
            Self::Decimal => DataType::Decimal128(18, 2),
            Self::Date => DataType::Date32,
            Self::Timestamp => DataType::Timestamp(TimeUnit::Microsecond, Some("UTC".into())),
        }
    }
}

/// A value that can fill a column.
pub(super) trait Datum: Sized {
    const TYPE: ColumnType;
    fn array(values: impl Iterator<Item = Option<Self>>) -> ArrayRef;
}

impl<T: Datum> Datum for Option<T> {
    const TYPE: ColumnType = T::TYPE;
    fn array(values: impl Iterator<Item = Option<Self>>) -> ArrayRef {
        T::array(values.map(Option::flatten))
    }
}

macro_rules! datum {
    ($($type:ty => $kind:ident, $array:ty, $convert:expr $(, $retype:ident)?;)*) => {$(
        impl Datum for $type {
            const TYPE: ColumnType = ColumnType::$kind;
            fn array(values: impl Iterator<Item = Option<Self>>) -> ArrayRef {
                let array: $array = values.map(|value| value.map($convert)).collect();
                Arc::new(array $(.$retype(Self::TYPE.arrow()))?)
            }
        }
    )*};
}

datum! {
    i64 => Integer, Int64Array, i64::from;
    i32 => Integer, Int64Array, i64::from;
    Minutes => Integer, Int64Array, |minutes| minutes.0;
    String => Text, StringArray, String::from;
    bool => Boolean, BooleanArray, bool::from;
    Cents => Decimal, Decimal128Array, |cents| i128::from(cents.0), with_data_type;
    Hours => Decimal, Decimal128Array, |hours| i128::from(hours.0), with_data_type;
    Quantity => Decimal, Decimal128Array, |quantity| i128::from(quantity.0), with_data_type;
    Date => Date, Date32Array, epoch_days;
    Month => Date, Date32Array, |month| epoch_days(month.first_day());
    Instant => Timestamp, TimestampMicrosecondArray, |at| at.0.timestamp_micros(), with_data_type;
}

pub(crate) fn epoch_days(day: Date) -> i32 {
    day.days_since(Date(chrono::DateTime::UNIX_EPOCH.date_naive())) as i32
}
