//! Short forms of the parts that every feature has.

/// Declares a record's object: its id, its own fields and any other resolvers.
macro_rules! object {
    ($(#[doc = $about:literal])+ $name:ident: $module:ident::$record:ident { $($resolvers:tt)* }) => {
        shown!($name, $module::$record);

        $(#[doc = $about])+
        #[Object]
        impl $name {
            /// Its id.
            pub async fn id(&self) -> ID {
                self.0.id.global()
            }

            #[graphql(flatten)]
            async fn fields(&self) -> &$module::$record {
                &self.0
            }

            $($resolvers)*
        }
    };
}
pub(crate) use object;

/// Declares a list's filter. Each field is optional, and has a function from its value to its test.
macro_rules! filter {
    ($(#[doc = $about:literal])+ $name:ident { $($(#[doc = $meaning:literal])+ $field:ident: $type:ty => $test:expr,)+ }) => {
        $(#[doc = $about])+
        #[derive(InputObject)]
        pub struct $name {
            $($(#[doc = $meaning])+ $field: Option<$type>,)+
        }

        impl Filter for $name {
            fn condition(self) -> Condition {
                all([$(self.$field.map($test)),+])
            }
        }
    };
}
pub(crate) use filter;

/// Declares a feature's queries: its root lists, then any other resolvers.
macro_rules! lists {
    ($name:ident { $($(#[doc = $about:literal])+ $field:ident: $node:ident, $filter:ident, $order:ident;)+ } $($resolvers:tt)*) => {
        #[derive(Default)]
        pub struct $name;

        #[Object]
        impl $name {
            $(
                $(#[doc = $about])+
                #[graphql(complexity = "cost(first, last, child_complexity)")]
                async fn $field(
                    &self,
                    ctx: &Context<'_>,
                    filter: Option<$filter>,
                    #[graphql(default)] order: $order,
                    first: Option<i32>,
                    after: Option<String>,
                    last: Option<i32>,
                    before: Option<String>,
                ) -> Result<Connection<$node>> {
                    Connection::root(ctx, filter, order, Window { first, after, last, before })
                }
            )+

            $($resolvers)*
        }
    };
}
pub(crate) use lists;

/// Declares a feature's mutations, each of which is one service.
macro_rules! mutations {
    ($name:ident { $($(#[doc = $about:literal])+ $field:ident($input:ident) -> $payload:ident = $service:expr;)+ }) => {
        #[derive(Default)]
        pub struct $name;

        #[Object]
        impl $name {$(
            $(#[doc = $about])+
            async fn $field(&self, ctx: &Context<'_>, input: $input) -> Result<Option<$payload>> {
                mutate(ctx, input, $service).await
            }
        )+}
    };
}
pub(crate) use mutations;
