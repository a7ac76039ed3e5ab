//! The tables of a scene file that mirror a struct's fields.

/// Declares a table whose keys mirror fields of a `$target`: first plain ones, then those that are left out at their
/// defaults, then those that are options there too. The keys after `own` are filled in by hand.
macro_rules! table {
    ($name:ident of $target:ty { $($key:ident: $type:ty = $($field:ident).+),* }
        sparse { $($sparse_key:ident: $sparse_type:ty = $($sparse_field:ident).+),* }
        optional { $($optional_key:ident: $optional_type:ty = $($optional_field:ident).+),* }
        own { $($own_key:ident: $own_type:ty),* }) => {
        #[derive(Default, serde::Serialize, serde::Deserialize)]
        #[serde(deny_unknown_fields, rename_all = "kebab-case")]
        pub(super) struct $name {
            $(pub $own_key: Option<$own_type>,)*
            $($key: Option<$type>,)*
            $($sparse_key: Option<$sparse_type>,)*
            $($optional_key: Option<$optional_type>,)*
        }

        impl $name {
            pub fn of(target: &$target, _default: &$target) -> Self {
                Self {
                    $($own_key: None,)*
                    $($key: Some(target.$($field).+.clone()),)*
                    $($sparse_key: Some(target.$($sparse_field).+.clone()).filter(|it| *it != _default.$($sparse_field).+),)*
                    $($optional_key: target.$($optional_field).+.clone(),)*
                }
            }

            pub fn apply(&self, target: &mut $target) {
                $(if let Some(value) = &self.$key { target.$($field).+.clone_from(value); })*
                $(if let Some(value) = &self.$sparse_key { target.$($sparse_field).+.clone_from(value); })*
                $(target.$($optional_field).+.clone_from(&self.$optional_key);)*
            }
        }
    };
}
pub(super) use table;

/// The keys of a struct that serde derives.
pub(super) fn keys<T: serde::de::DeserializeOwned>() -> &'static [&'static str] {
    use serde::de::value::Error;
    use serde::de::{Error as _, Visitor};

    struct Probe<'a>(&'a mut &'static [&'static str]);
    impl<'de> serde::Deserializer<'de> for Probe<'_> {
        type Error = Error;

        fn deserialize_any<V: Visitor<'de>>(self, _: V) -> Result<V::Value, Error> {
            Err(Error::custom("only its keys are asked for"))
        }

        fn deserialize_struct<V: Visitor<'de>>(
            self,
            _: &str,
            keys: &'static [&'static str],
            visitor: V,
        ) -> Result<V::Value, Error> {
            *self.0 = keys;
            self.deserialize_any(visitor)
        }

        serde::forward_to_deserialize_any! {
            bool i8 i16 i32 i64 u8 u16 u32 u64 f32 f64 char str string bytes byte_buf option unit unit_struct
            newtype_struct seq tuple tuple_struct map enum identifier ignored_any
        }
    }
    let mut keys = &[][..];
    drop(T::deserialize(Probe(&mut keys)));
    keys
}
