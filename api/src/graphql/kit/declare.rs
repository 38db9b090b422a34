//! Short forms of the parts that every feature has.

/// Declares a record's object: its id, its own fields, any links in brackets, and other resolvers.
macro_rules! object {
    (
        $(#[doc = $about:literal])+ $name:ident: $module:ident::$record:ident
        $([ $($(#[doc = $meaning:literal])+ $link:ident: $target:ident = $column:ident;)+ ])?
        { $($resolvers:tt)* }
    ) => {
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

            $($(
                $(#[doc = $meaning])+
                async fn $link(&self, ctx: &Context<'_>) -> Result<Option<$target>> {
                    ctx.link(self.0.$column).await
                }
            )+)?

            $($resolvers)*
        }
    };
}
pub(crate) use object;

/// Declares a list's filter. Each field is optional, and has a function from its value to its test.
/// A name in parentheses is given today's date.
macro_rules! filter {
    ($(#[doc = $about:literal])+ $name:ident $(($today:ident))? { $($(#[doc = $meaning:literal])+ $field:ident: $type:ty => $test:expr,)+ }) => {
        $(#[doc = $about])+
        #[derive(InputObject)]
        pub struct $name {
            $($(#[doc = $meaning])+ $field: Option<$type>,)+
        }

        impl Filter for $name {
            fn condition(self, _today: Date) -> Condition {
                $(let $today = _today;)?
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

/// Declares a feature's mutations, each of which is one service, then any other resolvers.
macro_rules! mutations {
    ($name:ident { $($(#[doc = $about:literal])+ $field:ident($input:ident) -> $payload:ident = $service:expr;)+ } $($resolvers:tt)*) => {
        #[derive(Default)]
        pub struct $name;

        #[Object]
        impl $name {
            $(
                $(#[doc = $about])+
                async fn $field(&self, ctx: &Context<'_>, input: $input) -> Result<Option<$payload>> {
                    mutate(ctx, input, $service).await
                }
            )+

            $($resolvers)*
        }
    };
}
pub(crate) use mutations;
